//! Smith and Wilson's curve: exact on its instruments, with forward rates that tend to the ultimate one.

use crate::rates::{Quote, Quoting, SAME_TIME, schedule};
use nalgebra::{DMatrix, DVector};

/// α is counted in millionths, from 0.05.
const MILLIONTHS: f64 = 1e6;
const LEAST_ALPHA: u32 = 50_000;
const HIGHEST_ALPHA: u32 = 2_000_000;

#[derive(Clone, Debug)]
pub struct SmithWilson {
    pub ufr: f64,
    pub alpha: f64,
    pub convergence_point: f64,
    /// The payment dates u, each with its weight Qb.
    pub weights: Vec<(f64, f64)>,
    /// Among the instruments, in price.
    pub largest_error: f64,
}

fn kernel(alpha: f64, t: f64, u: f64) -> f64 {
    let (near, far) = (alpha * t.min(u), alpha * t.max(u));
    near - 0.5 * (libm::exp(near - far) - libm::exp(-near - far))
}

impl SmithWilson {
    /// How close the forward intensity must come to the ultimate one at the convergence point.
    pub const TOLERANCE: f64 = 1e-4;
    /// The curve must give the price of each instrument to within this.
    pub const PRICE_TOLERANCE: f64 = 1e-9;

    /// With the smallest α that converges. `None` when none does.
    pub fn fit(
        quoting: Quoting,
        quotes: &[Quote],
        ufr: f64,
        convergence_point: f64,
    ) -> Option<Self> {
        let instrument = |quote: &Quote| match quoting {
            Quoting::Zero(compounding) => (
                libm::exp(-quote.maturity * compounding.to_continuous(quote.rate)),
                vec![(quote.maturity, 1.0)],
            ),
            Quoting::Par(per_year) => {
                let coupons = schedule(0.0, quote.maturity, per_year)
                    .into_iter()
                    .map(|(time, years)| (time, quote.rate * years));
                (1.0, coupons.chain([(quote.maturity, 1.0)]).collect())
            }
        };
        let instruments: Vec<(f64, Vec<(f64, f64)>)> = quotes.iter().map(instrument).collect();
        let converged = |millionths: u32| {
            Self::with_alpha(
                &instruments,
                ufr,
                f64::from(millionths) / MILLIONTHS,
                convergence_point,
            )
            .filter(|curve| curve.gap() <= Self::TOLERANCE)
        };
        const STRIDE: u32 = 10_000;
        let mut high = (LEAST_ALPHA..=HIGHEST_ALPHA)
            .step_by(STRIDE as usize)
            .find(|alpha| converged(*alpha).is_some())?;
        let mut low = high.saturating_sub(STRIDE).max(LEAST_ALPHA - 1);
        while high - low > 1 {
            let middle = low.midpoint(high);
            *if converged(middle).is_some() {
                &mut high
            } else {
                &mut low
            } = middle;
        }
        converged(high)
    }

    fn with_alpha(
        instruments: &[(f64, Vec<(f64, f64)>)],
        ufr: f64,
        alpha: f64,
        convergence_point: f64,
    ) -> Option<Self> {
        let mut dates: Vec<f64> = instruments
            .iter()
            .flat_map(|(_, flows)| flows)
            .map(|(time, _)| *time)
            .collect();
        dates.sort_by(f64::total_cmp);
        dates.dedup_by(|a, b| *a - *b < SAME_TIME);
        let discounted = |(_, flows): &(f64, Vec<(f64, f64)>)| {
            let mut row = vec![0.0; dates.len()];
            for (time, amount) in flows {
                row[dates.partition_point(|date| *date < time - SAME_TIME)] +=
                    amount * libm::pow(1.0 + ufr, -time);
            }
            row
        };
        // Written out, as nalgebra's products choose their instructions by machine.
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let q: Vec<Vec<f64>> = instruments.iter().map(discounted).collect();
        let h: Vec<Vec<f64>> = dates
            .iter()
            .map(|t| dates.iter().map(|u| kernel(alpha, *t, *u)).collect())
            .collect();
        let hq: Vec<Vec<f64>> = q
            .iter()
            .map(|row| h.iter().map(|h| dot(h, row)).collect())
            .collect();
        let missing = DVector::from_fn(q.len(), |i, _| instruments[i].0 - q[i].iter().sum::<f64>());
        let b = DMatrix::from_fn(q.len(), q.len(), |i, j| dot(&q[i], &hq[j]))
            .lu()
            .solve(&missing)?;
        let weight = |(index, date): (usize, &f64)| {
            (
                *date,
                q.iter().zip(b.iter()).map(|(row, b)| row[index] * b).sum(),
            )
        };
        let mut curve = Self {
            ufr,
            alpha,
            convergence_point,
            weights: dates.iter().enumerate().map(weight).collect(),
            largest_error: 0.0,
        };
        let discounts: Vec<f64> = dates
            .iter()
            .map(|date| curve.discount(*date) * libm::pow(1.0 + ufr, *date))
            .collect();
        curve.largest_error = q
            .iter()
            .zip(instruments)
            .map(|(row, (price, _))| (dot(row, &discounts) - price).abs())
            .fold(0.0, f64::max);
        Some(curve)
    }

    fn correction(&self, years: f64) -> f64 {
        1.0 + self
            .weights
            .iter()
            .map(|(date, weight)| kernel(self.alpha, years, *date) * weight)
            .sum::<f64>()
    }

    fn discount(&self, years: f64) -> f64 {
        libm::pow(1.0 + self.ufr, -years) * self.correction(years)
    }

    pub fn spot(&self, years: f64) -> f64 {
        (1.0 + self.ufr) * libm::pow(self.correction(years), -1.0 / years) - 1.0
    }

    /// Between the forward intensity at the convergence point and the ultimate one. NaN where a price is below 0.
    pub fn gap(&self) -> f64 {
        let (alpha, years) = (self.alpha, self.convergence_point);
        let slope = |(date, weight): &(f64, f64)| {
            0.5 * alpha
                * (libm::exp(alpha * (date - years)) - libm::exp(-alpha * (date + years)))
                * weight
        };
        let correction = self.correction(years);
        if correction > 0.0 {
            (self.weights.iter().map(slope).sum::<f64>() / correction).abs()
        } else {
            f64::NAN
        }
    }
}
