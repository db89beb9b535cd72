//! The one-year loss in net value under a real-world model.
//!
//! A path's move is the change in the model's continuously compounded zero yield at each term, from today to one year
//! on. It is added to today's base curve at once, with the cash flows left where they are, as the standard formula's
//! shocks are.

use crate::error::Warning;
use crate::estimation::{CalibratedModel, PanelFit, RateForecast};
use crate::math::special::normal_quantile;
use crate::math::stats;
use crate::models::{Factors, Model, Parameters, Role, Scheme};
use crate::regulation::solvency2::{CashFlow, Curves};
use crate::simulation::{Draws, Simulation, TimeGrid, Yields};
use rayon::prelude::*;
use std::f64::consts::PI;

pub const CONFIDENCE: f64 = 0.995;
const TENORS: [f64; 7] = [1.0, 2.0, 5.0, 10.0, 20.0, 30.0, 50.0];
const LONG_FROM: f64 = 20.0;
/// More cash flows than this are replaced by this many of equal value under every smooth move.
const NODES: usize = 32;

#[derive(Clone, Copy, Debug)]
pub struct Loss {
    pub value_at_risk: f64,
    /// The simulation's.
    pub std_error: f64,
    /// The mean loss beyond the value at risk.
    pub expected_shortfall: f64,
}

/// The rise and the fall of one continuously compounded yield.
#[derive(Clone, Copy, Debug)]
pub struct Shock {
    pub tenor: f64,
    /// At 99.5% and 0.5%.
    pub model: [f64; 2],
    pub standard: [f64; 2],
}

/// How often a yield's real change over a year lay outside the model's 0.5% and 99.5% points.
#[derive(Clone, Copy, Debug)]
pub struct YearlyTest {
    pub tenor: f64,
    /// They overlap.
    pub years: usize,
    pub breaches: usize,
}

pub struct ValueAtRisk {
    pub paths: u64,
    /// `None` without cash flows.
    pub loss: Option<Loss>,
    /// With each path's own draw of the parameters.
    pub uncertain: Option<Loss>,
    pub shocks: Vec<Shock>,
    pub backtests: Vec<YearlyTest>,
}

/// Times, each with the net present value that stands there.
///
/// A move multiplies a value by a factor that is smooth in √time, so a polynomial through Chebyshev's nodes gives it
/// to about ten digits, and each flow can hand its value to the nodes.
fn exposures(curves: &Curves, flows: &[CashFlow]) -> Vec<(f64, f64)> {
    let [for_assets, for_liabilities] = curves.discounting(0);
    let net = |flow: &CashFlow| {
        (
            flow.time,
            flow.assets * for_assets.discount(flow.time)
                - flow.liabilities * for_liabilities.discount(flow.time),
        )
    };
    let mut values: Vec<(f64, f64)> = flows
        .iter()
        .filter(|flow| flow.time > 0.0)
        .map(net)
        .collect();
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    if values.len() <= NODES {
        return values;
    }
    let (reach, angle) = (values[values.len() - 1].0.sqrt(), |node: usize| {
        PI * (node as f64 + 0.5) / NODES as f64
    });
    let roots: [f64; NODES] =
        std::array::from_fn(|node| reach * (1.0 - libm::cos(angle(node))) / 2.0);
    let weights: [f64; NODES] =
        std::array::from_fn(|node| libm::sin(angle(node)) * if node % 2 == 0 { 1.0 } else { -1.0 });
    let mut nodes = roots.map(|root| (root * root, 0.0));
    for (time, value) in values {
        let shares: [f64; NODES] =
            std::array::from_fn(|node| weights[node] / (time.sqrt() - roots[node] + 1e-200));
        let total: f64 = shares.iter().sum();
        nodes
            .iter_mut()
            .zip(shares)
            .for_each(|((_, sum), share)| *sum += value * (share / total));
    }
    nodes.into()
}

/// Below a speed of 0 a long yield would move by a multiple of the short rate that grows without limit.
fn responding(model: &dyn Model, mut parameters: Parameters) -> Parameters {
    let speeds = parameters
        .values
        .iter_mut()
        .zip(model.parameters())
        .filter(|(_, parameter)| parameter.role == Role::Speed);
    speeds.for_each(|(speed, _)| *speed = speed.max(0.0));
    parameters
}

impl Loss {
    fn of(mut losses: Vec<f64>) -> Self {
        // The quantile's error, from the order statistics that lie two binomial errors to each side.
        let reach = 2.0 * (CONFIDENCE * (1.0 - CONFIDENCE) / losses.len() as f64).sqrt();
        let [low, value_at_risk, high] = stats::quantiles(
            &mut losses,
            [
                CONFIDENCE - reach,
                CONFIDENCE,
                (CONFIDENCE + reach).min(1.0),
            ],
        );
        losses.retain(|loss| *loss >= value_at_risk);
        losses.sort_by(f64::total_cmp);
        Self {
            value_at_risk,
            std_error: (high - low) / 4.0,
            expected_shortfall: stats::mean(&losses),
        }
    }
}

impl ValueAtRisk {
    pub fn of(
        calibrated: &CalibratedModel,
        curves: &Curves,
        flows: &[CashFlow],
        draws: Draws,
    ) -> Self {
        let (model, real) = (
            calibrated.plan.model,
            Parameters {
                risk_neutral: false,
                ..calibrated.parameters.clone()
            },
        );
        let simulation = Simulation::new(
            TimeGrid::even(model.process(&real), Scheme::Exact, 1.0, 1),
            draws,
        );
        let (start, exposures) = (simulation.grid.process.start(), exposures(curves, flows));
        let responding_with = |params: Vec<f64>| {
            model.process(&responding(
                model,
                Parameters {
                    values: params,
                    ..calibrated.parameters.clone()
                },
            ))
        };
        let response = responding_with(calibrated.parameters.values.clone());
        let times: Vec<f64> = exposures.iter().map(|(time, _)| *time).collect();
        let (yields, shown) = (
            Yields::of_tenors(&*response, &times),
            Yields::of_tenors(&*response, &TENORS),
        );
        let today: Vec<f64> = yields.iter().map(|own| own.at(0, start)).collect();
        let loss_of = |change: &dyn Fn(usize) -> f64| -> f64 {
            exposures
                .iter()
                .enumerate()
                .map(|(index, (time, value))| {
                    -value * libm::expm1((-time * change(index)).min(600.0))
                })
                .sum()
        };
        let known = |end: &Factors| loss_of(&|index| yields[index].at(0, *end) - today[index]);
        let ends = year_ends(&simulation, |_, end| end);
        let loss = (!flows.is_empty()).then(|| Loss::of(ends.par_iter().map(known).collect()));

        let with_own_parameters = |fit: &crate::estimation::Fit| {
            let (scatter, spread) = (
                fit.scatter.as_ref()?,
                RateForecast::spread(&calibrated.plan, fit, &real),
            );
            let loss = |normals: &[f64], end: Factors| {
                let own = responding_with(RateForecast::drawn(model, scatter, normals));
                // Without a closed form, yields respond as at the fitted parameters.
                let change = |index: usize| {
                    own.future_yield(0.0, times[index]).map_or_else(
                        || yields[index].at(0, end) - today[index],
                        |line| line.at(end) - line.at(start),
                    )
                };
                loss_of(&change)
            };
            Some(Loss::of(year_ends(
                &Simulation {
                    spread,
                    ..simulation.clone()
                },
                loss,
            )))
        };
        let uncertain = calibrated
            .fit()
            .filter(|_| !flows.is_empty())
            .and_then(with_own_parameters);
        let shock = |own: &Yields| {
            let mut changes: Vec<f64> = ends
                .iter()
                .map(|end| own.at(0, *end) - own.at(0, start))
                .collect();
            let [fall, rise] = stats::quantiles(&mut changes, [1.0 - CONFIDENCE, CONFIDENCE]);
            let [base, up, down] = curves
                .spots
                .each_ref()
                .map(|spots| libm::log1p(spots[own.tenor as usize - 1]));
            Shock {
                tenor: own.tenor,
                model: [rise, fall],
                standard: [up - base, down - base],
            }
        };
        let backtests = calibrated
            .panel
            .as_ref()
            .map(|found| backtests(model, &real, found))
            .unwrap_or_default();
        Self {
            paths: draws.paths,
            loss,
            uncertain,
            shocks: shown.par_iter().map(shock).collect(),
            backtests,
        }
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let size = |shock: &Shock| shock.model[0].max(-shock.model[1]);
        let understated = self.shocks.iter().find(|shock| shock.tenor >= LONG_FROM && size(shock) < shock.standard[0]).map(|shock| {
            let (tenor, model, standard) = (shock.tenor, 1e4 * size(shock), 1e4 * shock.standard[0]);
            let message = format!(
                "At {tenor} years the model moves the yield by {model:.0} bp, against the standard formula's rise of {standard:.0} bp. Its value at \
                 risk is likely too low for long cash flows. A history of several tenors with vasicek2 or vasicek3 measures long yields."
            );
            Warning::new("long-rate-risk-understated", message)
        });
        // Overlapping years make breaches come in runs, so only several times the expected 1% counts.
        let breached = self.backtests.iter().rfind(|test| test.breaches * 25 > test.years && test.breaches > 3).map(|test| {
            let YearlyTest { tenor, years, breaches } = test;
            let message = format!("The {tenor:.2}-year yield moved beyond the model's 99% range in {breaches} of {years} overlapping years, where 1% is expected.");
            Warning::new("backtest-failed", message)
        });
        understated.into_iter().chain(breached).collect()
    }
}

/// What `visit` makes of each path's draws for its parameters and its factors after the year.
fn year_ends<T: Send>(
    simulation: &Simulation,
    visit: impl Fn(&[f64], Factors) -> T + Sync,
) -> Vec<T> {
    let of_block = |block: u64| {
        let (mut walker, normals) = (simulation.start(block), simulation.parameter_draws(block));
        walker.advance(1);
        simulation
            .draws
            .lanes(block)
            .map(|lane| {
                visit(
                    normals.get(lane).map_or(&[], Vec::as_slice),
                    walker.factors(lane),
                )
            })
            .collect::<Vec<T>>()
    };
    simulation
        .draws
        .blocks()
        .into_par_iter()
        .flat_map_iter(of_block)
        .collect()
}

/// With the parameters of the whole sample, from the factors that were filtered at each year's start.
fn backtests(model: &dyn Model, real: &Parameters, found: &PanelFit) -> Vec<YearlyTest> {
    let crate::models::Dynamics::Gaussian(factors) = model.process(real).dynamics() else {
        return Vec::new();
    };
    let (dates, tenors) = (&found.panel.quoted.dates, &found.panel.quoted.tenors);
    let year_later = |start: usize| {
        let wanted = dates[start].checked_add_months(chrono::Months::new(12))?;
        let end = dates.partition_point(|date| crate::rates::days_between(*date, wanted) > 4);
        (crate::rates::days_between(wanted, *dates.get(end)?) <= 4).then_some((start, end))
    };
    let pairs: Vec<(usize, usize)> = (0..dates.len()).filter_map(year_later).collect();
    let test = |(column, line): (usize, crate::models::Affine)| {
        let is_breach = |(start, end): &(usize, usize)| {
            let change = found.panel.yields[*end][column]? - found.panel.yields[*start][column]?;
            let moves = factors
                .iter()
                .zip(found.factors[*start])
                .zip(line.slopes)
                .map(|((factor, state), slope)| {
                    let next = factor.moments(state, 1.0, Scheme::Exact);
                    (slope * (next.mean - state), (slope * next.sd).powi(2))
                });
            let (mean, variance) =
                moves.fold((0.0, 0.0), |sum, term| (sum.0 + term.0, sum.1 + term.1));
            Some((change - mean).abs() > normal_quantile(CONFIDENCE) * f64::sqrt(variance))
        };
        let results: Vec<bool> = pairs.iter().filter_map(is_breach).collect();
        YearlyTest {
            tenor: tenors[column],
            years: results.len(),
            breaches: results.iter().filter(|breach| **breach).count(),
        }
    };
    model
        .panel()
        .map(|panel| panel.loadings(&real.values, tenors))
        .unwrap_or_default()
        .into_iter()
        .enumerate()
        .map(test)
        .filter(|test| test.years > 0)
        .collect()
}
