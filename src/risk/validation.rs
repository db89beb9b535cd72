//! Are risk-neutral scenarios sound? Deflated prices must average to today's.

use crate::error::Warning;
use crate::math::simd::LANES;
use crate::math::special::normal_quantile;
use crate::models::{Dynamics, Model, Parameters};
use crate::pricing::{Bachelier, Engine, Instrument, InstrumentType, Valuer};
use crate::rates::ZeroCurve;
use crate::simulation::{Draws, Estimate, Simulation, Yields};
use rayon::prelude::*;

/// The chance that sound scenarios fail any test at all. Bonferroni's rule shares it among them.
pub const FAMILY_LEVEL: f64 = 0.001;
const WIDE_BAND: f64 = 0.1;
const DATES: usize = 10;
const TENORS: [f64; 3] = [1.0, 5.0, 10.0];
/// Expiry and maturity of the swaptions that are tested when none is quoted.
const USUAL_SWAPTIONS: [(f64, f64); 3] = [(1.0, 6.0), (5.0, 10.0), (5.0, 15.0)];
/// Fixed, so that sums do not depend on the number of threads.
const BLOCKS_PER_TASK: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Deflator,
    Bond,
    Option,
}

impl Subject {
    pub const ALL: [Self; 3] = [Self::Deflator, Self::Bond, Self::Option];

    /// What its tests show when they pass.
    pub fn claim(self) -> &'static str {
        [
            "Mean deflators match the curve",
            "Deflated bonds match the curve",
            "Simulated options match the model",
        ][self as usize]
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
    /// The mean deflator at the horizon from the first so many paths, with its standard error.
    pub convergence: Vec<(f64, f64, f64)>,
    /// At each date of the deflators.
    pub negative_shares: Vec<f64>,
}

impl Validation {
    /// A lattice's own error, as a share of a price, which no number of paths removes.
    pub const NUMERICAL_ERROR: f64 = 1e-5;

    /// `simulation` is of `parameters`, and `curve` is what it should reprice. `None` for too many steps.
    pub fn of(
        model: &dyn Model,
        parameters: &Parameters,
        simulation: &Simulation,
        curve: &ZeroCurve,
        quoted: Vec<Instrument>,
    ) -> Option<Self> {
        let (grid, draws) = (&simulation.grid, simulation.draws);
        let first_year = grid
            .times
            .partition_point(|time| *time < 1.0 - 1e-9)
            .min(grid.steps());
        let mut steps: Vec<usize> = (1..=DATES)
            .map(|date| (grid.steps() * date).div_ceil(DATES))
            .chain([first_year])
            .collect();
        steps.sort_unstable();
        steps.dedup();
        let times: Vec<f64> = steps.iter().map(|step| grid.times[*step]).collect();
        let yields = TENORS
            .par_iter()
            .map(|tenor| Yields::new(&*grid.process, &times, *tenor))
            .collect::<Option<Vec<_>>>()?;
        // For each date: the deflator and each deflated bond, their logarithms, and whether the rate is negative.
        const PRICES: usize = TENORS.len() + 1;
        const WIDTH: usize = 2 * PRICES + 1;
        let task = |first: u64| {
            let mut values = vec![Vec::with_capacity(BLOCKS_PER_TASK * LANES); steps.len() * WIDTH];
            for block in (first..draws.blocks().end).take(BLOCKS_PER_TASK) {
                let mut walker = simulation.start(block);
                for (date, (step, columns)) in
                    steps.iter().zip(values.chunks_mut(WIDTH)).enumerate()
                {
                    walker.advance_to(*step);
                    for lane in draws.lanes(block) {
                        let (integral, factors) = (walker.integrals.0[lane], walker.factors(lane));
                        let mut logs = [-integral; PRICES];
                        logs[1..]
                            .iter_mut()
                            .zip(&yields)
                            .for_each(|(log, own)| *log -= own.tenor * own.at(date, factors));
                        let row = logs
                            .map(libm::exp)
                            .into_iter()
                            .chain(logs)
                            .chain([f64::from(walker.rates.0[lane] < 0.0)]);
                        columns
                            .iter_mut()
                            .zip(row)
                            .for_each(|(column, value)| column.push(value));
                    }
                }
            }
            values
                .iter()
                .map(|column| {
                    Estimate::of(column, draws.antithetic, draws.lanes(first).start % 2 == 1)
                })
                .collect::<Vec<_>>()
        };
        let firsts: Vec<u64> = draws.blocks().step_by(BLOCKS_PER_TASK).collect();
        let (mut totals, mut convergence) =
            (vec![Estimate::default(); steps.len() * WIDTH], Vec::new());
        let parts = firsts.chunks(256).flat_map(|firsts| {
            firsts
                .par_iter()
                .map(|first| task(*first))
                .collect::<Vec<_>>()
        });
        for (done, part) in (1usize..).zip(parts) {
            totals
                .iter_mut()
                .zip(part)
                .for_each(|(total, part)| *total = total.merged(part));
            let last = totals[totals.len() - WIDTH];
            convergence.extend(
                (done.is_power_of_two() || done == firsts.len())
                    .then(|| (last.paths.count, last.paths.mean, last.std_error())),
            );
        }
        let (mut comparisons, is_lognormal) = (
            Vec::new(),
            matches!(grid.process.dynamics(), Dynamics::Gaussian(_)),
        );
        for (column, tenor) in [0.0].into_iter().chain(TENORS).enumerate() {
            let (subject, name) = if column == 0 {
                (Subject::Deflator, "Deflator".to_owned())
            } else {
                (Subject::Bond, format!("{tenor}-year bond"))
            };
            comparisons.extend(times.iter().zip(totals.chunks(WIDTH)).map(|(time, found)| {
                let (simulated, expected) =
                    (found[column].paths.mean, curve.discount(time + tenor));
                let least = if is_lognormal {
                    expected * lognormal_error(found[PRICES + column], draws)
                } else {
                    0.0
                };
                Comparison {
                    subject,
                    name: name.clone(),
                    time: *time,
                    expected,
                    simulated,
                    std_error: found[column].std_error().max(least),
                }
            }));
        }
        comparisons.extend(options(
            model,
            parameters,
            simulation,
            if quoted.is_empty() {
                usual_swaptions(curve)
            } else {
                quoted
            },
        ));
        let negative_shares = totals
            .chunks(WIDTH)
            .map(|found| found[WIDTH - 1].paths.mean)
            .collect();
        Some(Self {
            paths: draws.paths,
            steps: grid.steps(),
            comparisons,
            convergence,
            negative_shares,
        })
    }

    /// How many standard errors a test allows.
    pub fn limit(&self) -> f64 {
        -normal_quantile(FAMILY_LEVEL / 2.0 / self.comparisons.len() as f64)
    }

    /// Where a band is so wide that passing shows little.
    pub fn warning(&self) -> Option<Warning> {
        let is_wide = |test: &&Comparison| {
            test.subject == Subject::Deflator
                && self.limit() * test.std_error > WIDE_BAND * test.expected
        };
        let message = format!(
            "From year {:.0} a few paths carry the mean deflator, so its test allows a gap of over 10%. Use more paths, or a shorter horizon.",
            self.comparisons.iter().find(is_wide)?.time
        );
        Some(Warning::new("unstable-mean", message))
    }

    pub fn passes(&self, subject: Subject) -> bool {
        let is_close = |test: &Comparison| {
            (test.simulated - test.expected).abs()
                <= self.limit() * test.std_error + Self::NUMERICAL_ERROR * test.expected.abs()
        };
        self.comparisons
            .iter()
            .filter(|test| test.subject == subject)
            .all(is_close)
    }
}

/// The relative error of a lognormal's mean, from its logarithms. A sample that misses the long tail has both a low
/// mean and a low spread, so by its own error sound 100-year scenarios fail one run in fifteen.
fn lognormal_error(logarithms: Estimate, draws: Draws) -> f64 {
    let variance = logarithms.paths.standard_deviation().powi(2).min(100.0);
    let spread = if draws.antithetic {
        2.0 * (libm::cosh(variance) - 1.0)
    } else {
        libm::expm1(variance)
    };
    (spread / logarithms.paths.count).sqrt()
}

fn usual_swaptions(curve: &ZeroCurve) -> Vec<Instrument> {
    let swaption = |(expiry, maturity): (f64, f64)| {
        let id = format!("{expiry}y into {}y", maturity - expiry);
        let swaption = Instrument {
            id,
            kind: InstrumentType::PayerSwaption,
            maturity,
            expiry,
            coupon: 0.0,
            frequency: 1,
            strike: 0.0,
            notional: 1.0,
        };
        Instrument {
            strike: Bachelier::of(&swaption, curve).at_the_money(),
            ..swaption
        }
    };
    USUAL_SWAPTIONS.map(swaption).into()
}

/// A value, with its Monte Carlo error.
type Valued = (f64, Option<f64>);

/// Against the model's own value. One that hardly a path pays has no error to judge it by, and is left out.
fn options(
    model: &dyn Model,
    parameters: &Parameters,
    simulation: &Simulation,
    instruments: Vec<Instrument>,
) -> Vec<Comparison> {
    let instruments: Vec<Instrument> = instruments
        .into_iter()
        .map(|instrument| Instrument {
            notional: 1.0,
            ..instrument
        })
        .collect();
    let by = |engine| {
        Valuer {
            model,
            parameters,
            engine,
            draws: simulation.draws,
        }
        .values_with_errors(&instruments)
        .unwrap_or_default()
    };
    let compare =
        |((instrument, (expected, _)), (simulated, error)): ((&Instrument, Valued), Valued)| {
            let std_error = error.filter(|error| *error < 0.1 * simulated)?;
            Some(Comparison {
                subject: Subject::Option,
                name: instrument.id.clone(),
                time: instrument.expiry,
                expected,
                simulated,
                std_error,
            })
        };
    instruments
        .iter()
        .zip(by(None))
        .zip(by(Some(Engine::MonteCarlo)))
        .filter_map(compare)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::{self, Scheme};
    use crate::simulation::{Draws, TimeGrid};

    fn validate(drift_error: f64, seed: u64) -> Validation {
        let (model, curve) = (
            models::find("hull-white").unwrap(),
            ZeroCurve::through([(1.0, 0.02), (5.0, 0.03), (10.0, 0.035)]),
        );
        let parameters = Parameters {
            values: vec![0.05, 0.01],
            curve: curve.shifted(drift_error).into(),
            risk_neutral: true,
            ..Parameters::default()
        };
        let simulation = Simulation::new(
            TimeGrid::even(model.process(&parameters), Scheme::Exact, 10.0, 20),
            Draws::new(5000, seed),
        );
        Validation::of(model, &parameters, &simulation, &curve, Vec::new()).unwrap()
    }

    #[test]
    fn a_drift_error_of_ten_basis_points_fails_and_sound_scenarios_do_not() {
        for seed in 1..=30 {
            let sound = validate(0.0, seed);
            assert!(
                Subject::ALL
                    .into_iter()
                    .all(|subject| sound.passes(subject)),
                "seed {seed}"
            );
        }
        assert!(
            !validate(0.001, 1).passes(Subject::Deflator)
                && !validate(-0.001, 1).passes(Subject::Bond)
        );
    }
}
