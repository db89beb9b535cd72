//! Tests of whether risk-neutral scenarios are sound: deflated prices must average to today's.

use super::martingale::{ASSET_TENORS, DeflatedPrices};
use crate::error::Warning;
use crate::math::special::normal_quantile;
use crate::models::{Dynamics, Model, Parameters};
use crate::pricing::{Bachelier, Engine, Instrument, InstrumentType, Valuer};
use crate::rates::ZeroCurve;
use crate::simulation::{Draws, Estimate, Simulation};

/// Sound scenarios fail any test at all with this chance. Bonferroni's rule shares it among them.
pub const FAMILY_LEVEL: f64 = 0.001;
/// A test that allows a larger relative gap than this shows little by passing.
const WIDE_BAND: f64 = 0.1;
/// Swaptions with these expiries and maturities are tested when none is quoted.
const USUAL_SWAPTIONS: [(f64, f64); 3] = [(1.0, 6.0), (5.0, 10.0), (5.0, 15.0)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Deflator,
    Bond,
    Option,
}

impl Subject {
    pub const ALL: [Self; 3] = [Self::Deflator, Self::Bond, Self::Option];

    /// Says what its tests show when they pass.
    pub fn claim(self) -> &'static str {
        match self {
            Self::Deflator => "Mean deflators match the curve",
            Self::Bond => "Deflated bonds match the curve",
            Self::Option => "Simulated options match the model",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Comparison {
    pub subject: Subject,
    pub name: String,
    pub time: f64,
    pub expected: f64,
    pub simulated: f64,
    pub std_error: f64,
}

pub struct Validation {
    pub paths: u64,
    pub steps: usize,
    pub comparisons: Vec<Comparison>,
    /// Each entry is a number of paths, their mean deflator at the horizon, and its standard error.
    pub convergence: Vec<(f64, f64, f64)>,
    /// These are the shares of paths with a negative rate, at each date of the deflators.
    pub negative_shares: Vec<f64>,
}

impl Validation {
    /// A lattice may miss a price by this share of it, which no number of paths removes.
    pub const NUMERICAL_ERROR: f64 = 1e-5;

    /// Tests a `simulation` of `parameters` against the `curve` that it should reprice. The result
    /// is `None` if the bonds cannot be priced along the paths.
    pub fn of(
        model: &dyn Model,
        parameters: &Parameters,
        simulation: &Simulation,
        curve: &ZeroCurve,
        quoted: Vec<Instrument>,
    ) -> Option<Self> {
        let prices = DeflatedPrices::simulate(simulation)?;
        let options = if quoted.is_empty() {
            usual_swaptions(curve)
        } else {
            quoted
        };
        let mut comparisons = compare_with_curve(&prices, simulation, curve);
        comparisons.extend(compare_options(
            model,
            parameters,
            simulation.draws,
            options,
        ));

        let point = |mean: &Estimate| (mean.paths.count, mean.paths.mean, mean.std_error());
        let dates = prices.by_date.iter();
        Some(Self {
            paths: simulation.draws.paths,
            steps: simulation.grid.steps(),
            comparisons,
            convergence: prices.convergence.iter().map(point).collect(),
            negative_shares: dates.map(|date| date.is_negative.paths.mean).collect(),
        })
    }

    /// Each test allows this many standard errors.
    pub fn limit(&self) -> f64 {
        -normal_quantile(FAMILY_LEVEL / 2.0 / self.comparisons.len() as f64)
    }

    pub fn passes(&self, subject: Subject) -> bool {
        self.tests_of(subject).all(|test| {
            let allowed =
                self.limit() * test.std_error + Self::NUMERICAL_ERROR * test.expected.abs();
            (test.simulated - test.expected).abs() <= allowed
        })
    }

    /// Warns of the first deflator whose band is so wide that passing shows little.
    pub fn warning(&self) -> Option<Warning> {
        let first_wide = self
            .tests_of(Subject::Deflator)
            .find(|test| self.limit() * test.std_error > WIDE_BAND * test.expected)?;
        let message = format!(
            "From year {:.0} a few paths carry the mean deflator, so its test allows a gap of \
             over 10%. Use more paths, or a shorter horizon.",
            first_wide.time
        );
        Some(Warning::new("unstable-mean", message))
    }

    fn tests_of(&self, subject: Subject) -> impl Iterator<Item = &Comparison> {
        self.comparisons
            .iter()
            .filter(move |test| test.subject == subject)
    }
}

fn compare_with_curve(
    prices: &DeflatedPrices,
    simulation: &Simulation,
    curve: &ZeroCurve,
) -> Vec<Comparison> {
    let prices_are_lognormal = matches!(simulation.grid.process.dynamics(), Dynamics::Gaussian(_));
    let mut comparisons = Vec::new();

    for (asset, tenor) in ASSET_TENORS.into_iter().enumerate() {
        let (subject, name) = if tenor == 0.0 {
            (Subject::Deflator, "Deflator".to_owned())
        } else {
            (Subject::Bond, format!("{tenor}-year bond"))
        };
        for (&time, date) in prices.times.iter().zip(&prices.by_date) {
            let expected = curve.discount(time + tenor);
            let simulated = date.deflated_prices[asset];
            let least_error = if prices_are_lognormal {
                expected * lognormal_error(date.log_deflated_prices[asset], simulation.draws)
            } else {
                0.0
            };
            comparisons.push(Comparison {
                subject,
                name: name.clone(),
                time,
                expected,
                simulated: simulated.paths.mean,
                std_error: simulated.std_error().max(least_error),
            });
        }
    }
    comparisons
}

/// Gives the relative error of a lognormal's mean, from its logarithms.
///
/// A sample that misses the long tail has both a low mean and a low variance. Judged by their own
/// error, sound 100-year scenarios would fail one run in fifteen.
fn lognormal_error(logarithms: Estimate, draws: Draws) -> f64 {
    let variance_of_logs = logarithms.paths.standard_deviation().powi(2).min(100.0);
    let relative_variance = if draws.antithetic {
        2.0 * (libm::cosh(variance_of_logs) - 1.0)
    } else {
        libm::expm1(variance_of_logs)
    };
    (relative_variance / logarithms.paths.count).sqrt()
}

fn usual_swaptions(curve: &ZeroCurve) -> Vec<Instrument> {
    let at_the_money = |(expiry, maturity): (f64, f64)| {
        let mut swaption = Instrument {
            id: format!("{expiry}y into {}y", maturity - expiry),
            kind: InstrumentType::PayerSwaption,
            maturity,
            expiry,
            coupon: 0.0,
            frequency: 1,
            strike: 0.0,
            notional: 1.0,
        };
        swaption.strike = Bachelier::of(&swaption, curve).at_the_money();
        swaption
    };
    USUAL_SWAPTIONS.map(at_the_money).into()
}

/// Compares each option's simulated value with the model's own, for a notional of 1.
fn compare_options(
    model: &dyn Model,
    parameters: &Parameters,
    draws: Draws,
    mut options: Vec<Instrument>,
) -> Vec<Comparison> {
    for option in &mut options {
        option.notional = 1.0;
    }
    let value_by = |engine: Option<Engine>| {
        let valuer = Valuer {
            model,
            parameters,
            engine,
            draws,
        };
        valuer.valuations(&options).unwrap_or_default()
    };
    let valuations = value_by(None)
        .into_iter()
        .zip(value_by(Some(Engine::MonteCarlo)));

    let mut comparisons = Vec::new();
    for (option, (expected, simulated)) in options.iter().zip(valuations) {
        // An option that hardly any path pays has no error to judge it by, so it is left out.
        let is_reliable = |error: &f64| *error < 0.1 * simulated.value;
        if let Some(std_error) = simulated.std_error.filter(is_reliable) {
            comparisons.push(Comparison {
                subject: Subject::Option,
                name: option.id.clone(),
                time: option.expiry,
                expected: expected.value,
                simulated: simulated.value,
                std_error,
            });
        }
    }
    comparisons
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::{self, Scheme};
    use crate::simulation::TimeGrid;

    fn validate(drift_error: f64, seed: u64) -> Validation {
        let model = models::find("hull-white").unwrap();
        let curve = ZeroCurve::through([(1.0, 0.02), (5.0, 0.03), (10.0, 0.035)]);
        let parameters = Parameters {
            values: vec![0.05, 0.01],
            curve: curve.shifted(drift_error).into(),
            risk_neutral: true,
            ..Parameters::default()
        };
        let grid = TimeGrid::even(model.process(&parameters), Scheme::Exact, 10.0, 20);
        let simulation = Simulation::new(grid, Draws::new(5000, seed));
        Validation::of(model, &parameters, &simulation, &curve, Vec::new()).unwrap()
    }

    #[test]
    fn a_drift_error_of_ten_basis_points_fails_and_sound_scenarios_do_not() {
        for seed in 1..=30 {
            let sound = validate(0.0, seed);
            for subject in Subject::ALL {
                assert!(sound.passes(subject), "seed {seed}");
            }
        }
        assert!(!validate(0.001, 1).passes(Subject::Deflator));
        assert!(!validate(-0.001, 1).passes(Subject::Bond));
    }
}
