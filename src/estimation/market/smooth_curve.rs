//! Nelson and Siegel's (1987) curve, and Svensson's (1994), by least squares on zero yields.
//!
//! At given decay times τ the βs are a regression. The error can have several dips in τ, and is
//! singular where a β is 0, so the times are scanned before any is refined.

use crate::math::linear::{self, dot};
use crate::math::search::{self, Bounded};
use crate::math::{decay, roots, stats};
use crate::rates::ZeroCurve;
use std::sync::Arc;

const SCANNED_TIMES: usize = 200;
/// Svensson's two times are scanned on a square with this many to a side.
const SCANNED_PAIRS: usize = 48;
const REFINED_DIPS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SmoothForm {
    NelsonSiegel,
    Svensson,
}

impl SmoothForm {
    pub const ALL: [Self; 2] = [Self::NelsonSiegel, Self::Svensson];

    pub fn name(self) -> &'static str {
        match self {
            Self::NelsonSiegel => "nelson-siegel",
            Self::Svensson => "svensson",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::NelsonSiegel => "Nelson-Siegel",
            Self::Svensson => "Svensson",
        }
    }

    pub fn parameter_count(self) -> usize {
        match self {
            Self::NelsonSiegel => 4,
            Self::Svensson => 6,
        }
    }
}

/// A continuously compounded zero rate of β₀ + β₁s(τ₁) + β₂h(τ₁) + β₃h(τ₂).
#[derive(Clone, Debug)]
pub struct SmoothCurve {
    pub form: SmoothForm,
    pub betas: Vec<f64>,
    pub taus: Vec<f64>,
    /// This is the curve of the quotes, which it was fitted to.
    pub quoted: Arc<ZeroCurve>,
}

/// Gives what each β adds to the zero rate at a maturity.
fn loadings(taus: &[f64], years: f64) -> Vec<f64> {
    let slope = |tau: f64| decay::average(years / tau);
    let humps = taus.iter().map(|tau| slope(*tau) - libm::exp(-years / tau));
    [1.0, slope(taus[0])].into_iter().chain(humps).collect()
}

impl SmoothCurve {
    /// A decay time lies between these years.
    pub const TAUS: [f64; 2] = [0.05, 30.0];

    pub fn fit(form: SmoothForm, quoted: Arc<ZeroCurve>) -> Self {
        let at = |ln_taus: &[f64]| {
            let taus = ln_taus.iter().map(|ln_tau| libm::exp(*ln_tau)).collect();
            Self::at_taus(form, taus, &quoted)
        };
        let [low, high] = Self::TAUS.map(libm::log);
        match form {
            SmoothForm::NelsonSiegel => {
                at(&[roots::lowest(|ln_tau| at(&[ln_tau]).rmse(), low, high, SCANNED_TIMES).0])
            }
            SmoothForm::Svensson => Self::best_of_two_times(&at, Bounded { low, high }),
        }
    }

    fn at_taus(form: SmoothForm, taus: Vec<f64>, quoted: &Arc<ZeroCurve>) -> Self {
        let mut columns = vec![Vec::new(); 2 + taus.len()];
        let mut yields = Vec::new();
        for segment in quoted.segments() {
            for (column, loading) in columns.iter_mut().zip(loadings(&taus, segment.end)) {
                column.push(loading);
            }
            yields.push(quoted.zero(segment.end));
        }
        Self {
            form,
            betas: linear::least_squares(&columns, &yields).weights,
            taus,
            quoted: quoted.clone(),
        }
    }

    fn best_of_two_times(at: &dyn Fn(&[f64]) -> Self, range: Bounded) -> Self {
        let ln_tau =
            |k: usize| range.low + (range.high - range.low) * k as f64 / SCANNED_PAIRS as f64;
        let row = |i| {
            (0..=SCANNED_PAIRS)
                .map(|j| at(&[ln_tau(i), ln_tau(j)]).rmse())
                .collect()
        };
        let errors: Vec<Vec<f64>> = (0..=SCANNED_PAIRS).map(row).collect();

        let around = |k: usize| k.saturating_sub(1)..=(k + 1).min(SCANNED_PAIRS);
        let is_dip = |&(i, j): &(usize, usize)| {
            around(i).all(|a| around(j).all(|b| errors[i][j] <= errors[a][b]))
        };
        let pairs = (0..=SCANNED_PAIRS).flat_map(|i| (0..=SCANNED_PAIRS).map(move |j| (i, j)));
        let mut dips: Vec<(usize, usize)> = pairs.filter(is_dip).collect();
        dips.sort_by(|a, b| errors[a.0][a.1].total_cmp(&errors[b.0][b.1]));

        let at_angles = |angles: &[f64]| at(&[range.value(angles[0]), range.value(angles[1])]);
        let in_basis_points = |angles: &[f64]| {
            at_angles(angles)
                .errors()
                .map(|error| 1e4 * error)
                .collect()
        };
        let refine = |(i, j): (usize, usize)| {
            let start = [i, j].map(|k| range.angle(ln_tau(k)));
            at_angles(&search::least_squares_for(&in_basis_points, &start, 1e-13, 100).point)
        };
        let refined = dips.into_iter().take(REFINED_DIPS).map(refine);
        refined
            .min_by(|a, b| a.rmse().total_cmp(&b.rmse()))
            .unwrap_or_else(|| at_angles(&[0.5, 1.0]))
    }

    pub fn zero(&self, years: f64) -> f64 {
        dot(&self.betas, &loadings(&self.taus, years))
    }

    pub fn forward(&self, years: f64) -> f64 {
        let fading = |tau: f64| libm::exp(-years / tau);
        let humps = self.taus.iter().map(|tau| years / tau * fading(*tau));
        let loadings: Vec<f64> = [1.0, fading(self.taus[0])]
            .into_iter()
            .chain(humps)
            .collect();
        dot(&self.betas, &loadings)
    }

    pub fn quoted_maturities(&self) -> impl Iterator<Item = f64> {
        self.quoted.segments().iter().map(|segment| segment.end)
    }

    /// Gives the smooth yield less the quoted one, at each quoted maturity.
    pub fn errors(&self) -> impl Iterator<Item = f64> {
        self.quoted_maturities()
            .map(|years| self.zero(years) - self.quoted.zero(years))
    }

    pub fn rmse(&self) -> f64 {
        stats::root_mean_square(self.errors())
    }

    pub fn largest_error(&self) -> f64 {
        self.errors().map(f64::abs).fold(0.0, f64::max)
    }

    /// Lists the maturities at which models take the curve: the quoted ones, each month to a year,
    /// each quarter to 30 years, and each year after that.
    pub fn maturities(&self) -> Vec<f64> {
        let months = (1..12)
            .chain((12..360).step_by(3))
            .chain((360..).step_by(12));
        let is_new = |years: &f64| {
            self.quoted_maturities()
                .all(|quoted| (quoted - years).abs() > 0.01)
        };
        let mut maturities: Vec<f64> = months
            .map(|months| f64::from(months) / 12.0)
            .take_while(|years| *years < self.quoted.last_maturity())
            .filter(is_new)
            .chain(self.quoted_maturities())
            .collect();
        maturities.sort_by(f64::total_cmp);
        maturities
    }
}
