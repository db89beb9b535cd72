//! The one-year loss in net value under a real-world model.
//!
//! A path's move is the change in the model's continuously compounded zero yield at each term, from
//! today to one year on. It is added to today's base curve at once, with the cash flows left where
//! they are, as the standard formula's shocks are.

use super::exposures::{self, Exposure};
use super::yearly_backtest::{self, YearlyTest};
use crate::error::Warning;
use crate::estimation::{CalibratedModel, ParameterDraws};
use crate::math::stats;
use crate::models::{Factors, Process, Role, Scheme};
use crate::regulation::CashFlow;
use crate::regulation::solvency2::Curves;
use crate::simulation::{Draws, Simulation, TimeGrid, Yields};
use rayon::prelude::*;
use std::sync::Arc;

const CONFIDENCE: f64 = 0.995;
/// The model's shocks are set beside the standard formula's at these tenors.
const TENORS: [f64; 7] = [1.0, 2.0, 5.0, 10.0, 20.0, 30.0, 50.0];
const SHORTEST_LONG_TENOR: f64 = 20.0;
/// A value at risk of more than this multiple of the standard formula's needs explaining.
const FAR_ABOVE: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub struct Loss {
    pub value_at_risk: f64,
    /// This is the Monte Carlo error of the value at risk.
    pub std_error: f64,
    /// This is the mean loss beyond the value at risk.
    pub expected_shortfall: f64,
}

impl Loss {
    fn of(mut losses: Vec<f64>) -> Self {
        // The error comes from the order statistics that lie two binomial errors to each side.
        let reach = 2.0 * (CONFIDENCE * (1.0 - CONFIDENCE) / losses.len() as f64).sqrt();
        let levels = [
            CONFIDENCE - reach,
            CONFIDENCE,
            (CONFIDENCE + reach).min(1.0),
        ];
        let [low, value_at_risk, high] = stats::quantiles(&mut losses, levels);

        losses.retain(|loss| *loss >= value_at_risk);
        losses.sort_by(f64::total_cmp);
        Self {
            value_at_risk,
            std_error: (high - low) / 4.0,
            expected_shortfall: stats::mean(&losses),
        }
    }
}

/// The rise and then the fall of one continuously compounded yield.
#[derive(Clone, Copy, Debug)]
pub struct YieldShock {
    pub tenor: f64,
    /// These are the model's changes at 99.5% and at 0.5%.
    pub model: [f64; 2],
    /// These are the standard formula's changes.
    pub standard: [f64; 2],
}

impl YieldShock {
    fn largest_move(&self) -> f64 {
        let [rise, fall] = self.model;
        rise.max(-fall)
    }

    fn standard_rise(&self) -> f64 {
        let [rise, _] = self.standard;
        rise
    }
}

pub struct ValueAtRisk {
    pub paths: u64,
    /// There is no loss without cash flows.
    pub loss: Option<Loss>,
    /// For this loss, each path draws its own parameters.
    pub uncertain: Option<Loss>,
    /// Here those draws also allow for the bias of the speed, as the prediction range does.
    pub predicted: Option<Loss>,
    pub shocks: Vec<YieldShock>,
    pub backtests: Vec<YearlyTest>,
    /// The standard formula requires this for the same cash flows.
    pub standard_formula: Option<f64>,
}

impl ValueAtRisk {
    pub fn of(
        calibrated: &CalibratedModel,
        curves: &Curves,
        flows: &[CashFlow],
        draws: Draws,
    ) -> Self {
        let year = OneYear::simulate(calibrated, draws);
        let portfolio =
            (!flows.is_empty()).then(|| Portfolio::new(&year, exposures::of(curves, flows)));
        let shown_yields = Yields::of_tenors(&*year.response, &TENORS);

        let real_world = calibrated.parameters.real_world();
        let backtests = match &calibrated.panel {
            Some(fit) => {
                yearly_backtest::of_panel(calibrated.plan.model, &real_world, fit, CONFIDENCE)
            }
            None => Vec::new(),
        };
        let loss_under =
            |draws: Option<ParameterDraws>| Some(portfolio.as_ref()?.loss_under(&draws?));
        let normal_draws = calibrated
            .fit()
            .and_then(|fit| ParameterDraws::normal(calibrated.plan.model, fit));
        Self {
            paths: draws.paths,
            loss: portfolio.as_ref().map(Portfolio::loss),
            uncertain: loss_under(normal_draws),
            predicted: loss_under(calibrated.prediction_draws()),
            shocks: shown_yields
                .par_iter()
                .map(|yields| year.shock(yields, curves))
                .collect(),
            backtests,
            standard_formula: None,
        }
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();

        let understated = self.shocks.iter().find(|shock| {
            shock.tenor >= SHORTEST_LONG_TENOR && shock.largest_move() < shock.standard_rise()
        });
        let compared = self.loss.zip(self.standard_formula);
        let multiple = compared.map(|(loss, standard)| loss.value_at_risk / standard);
        if let Some(multiple) =
            multiple.filter(|multiple| multiple.is_finite() && *multiple > FAR_ABOVE)
        {
            let message = format!(
                "The value at risk is {multiple:.1} times the standard formula's requirement. Compare \
                 their shocks by tenor, and check that the model describes today's market."
            );
            warnings.push(Warning::new("var-above-requirement", message));
        }
        if let Some(shock) =
            understated.filter(|_| !multiple.is_some_and(|multiple| multiple > 1.0))
        {
            let message = format!(
                "At {} years the model moves the yield by {:.0} bp, against the standard \
                 formula's rise of {:.0} bp. Its value at risk is likely too low for long cash \
                 flows. A history of several tenors with vasicek2 or vasicek3 measures long \
                 yields.",
                shock.tenor,
                1e4 * shock.largest_move(),
                1e4 * shock.standard_rise()
            );
            warnings.push(Warning::new("long-rate-risk-understated", message));
        }

        if let Some(test) = self.backtests.iter().rfind(|test| test.fails()) {
            let message = format!(
                "The {:.2}-year yield moved beyond the model's 99% range in {} of {} overlapping \
                 years, where 1% is expected.",
                test.tenor, test.breaches, test.years
            );
            warnings.push(Warning::new("backtest-failed", message));
        }
        warnings
    }
}

/// The factors today and, on each real-world path, one year on.
struct OneYear<'a> {
    calibrated: &'a CalibratedModel,
    simulation: Simulation,
    start: Factors,
    ends: Vec<Factors>,
    /// This process turns factors into yields.
    response: Arc<dyn Process>,
}

impl<'a> OneYear<'a> {
    fn simulate(calibrated: &'a CalibratedModel, draws: Draws) -> Self {
        let process = calibrated
            .plan
            .model
            .process(&calibrated.parameters.real_world());
        let simulation = Simulation::new(TimeGrid::even(process, Scheme::Exact, 1.0, 1), draws);
        Self {
            calibrated,
            start: simulation.grid.process.start(),
            ends: map_year_ends(&simulation, |_, end| end),
            response: response(calibrated, calibrated.parameters.values.clone()),
            simulation,
        }
    }

    fn shock(&self, yields: &Yields, curves: &Curves) -> YieldShock {
        let today = yields.at(0, self.start);
        let mut changes: Vec<f64> = self
            .ends
            .iter()
            .map(|end| yields.at(0, *end) - today)
            .collect();
        let [fall, rise] = stats::quantiles(&mut changes, [1.0 - CONFIDENCE, CONFIDENCE]);

        let continuous = |spots: &[f64]| libm::log1p(spots[yields.tenor as usize - 1]);
        let base = continuous(&curves.spots.base);
        YieldShock {
            tenor: yields.tenor,
            model: [rise, fall],
            standard: [
                continuous(&curves.spots.up) - base,
                continuous(&curves.spots.down) - base,
            ],
        }
    }
}

/// Exposures, each with the yield that it depends on.
struct Portfolio<'a> {
    year: &'a OneYear<'a>,
    exposures: Vec<Exposure>,
    yields: Vec<Yields>,
    yields_today: Vec<f64>,
}

impl<'a> Portfolio<'a> {
    fn new(year: &'a OneYear<'a>, exposures: Vec<Exposure>) -> Self {
        let times: Vec<f64> = exposures.iter().map(|exposure| exposure.time).collect();
        let yields = Yields::of_tenors(&*year.response, &times);
        let yields_today = yields.iter().map(|table| table.at(0, year.start)).collect();
        Self {
            year,
            exposures,
            yields,
            yields_today,
        }
    }

    fn loss(&self) -> Loss {
        let on_path = |end: &Factors| self.total_loss(|index| self.yield_change(index, *end));
        Loss::of(self.year.ends.par_iter().map(on_path).collect())
    }

    /// Gives the loss when each path draws its own parameters.
    fn loss_under(&self, draws: &ParameterDraws) -> Loss {
        let calibrated = self.year.calibrated;
        let mut simulation = self.year.simulation.clone();
        simulation.parameter_uncertainty =
            Some(draws.for_paths(&calibrated.parameters.real_world()));

        let on_path = |normals: &[f64], end: Factors| {
            let process = response(calibrated, draws.values(normals));
            self.total_loss(
                |index| match process.yield_rule(0.0, self.exposures[index].time) {
                    Some(rule) => rule.at(end) - rule.at(self.year.start),
                    // Without a closed form, yields respond as at the fitted parameters.
                    None => self.yield_change(index, end),
                },
            )
        };
        Loss::of(map_year_ends(&simulation, on_path))
    }

    fn yield_change(&self, index: usize, end: Factors) -> f64 {
        self.yields[index].at(0, end) - self.yields_today[index]
    }

    /// `change` gives the change in the yield of the exposure with that index.
    fn total_loss(&self, change: impl Fn(usize) -> f64) -> f64 {
        let exposures = self.exposures.iter().enumerate();
        exposures
            .map(|(index, exposure)| exposure.loss(change(index)))
            .sum()
    }
}

/// Gives the risk-neutral process at these values, with no speed below 0. Below it, a long yield
/// would move by a multiple of the short rate that grows without limit.
fn response(calibrated: &CalibratedModel, mut values: Vec<f64>) -> Arc<dyn Process> {
    let model = calibrated.plan.model;
    for (value, parameter) in values.iter_mut().zip(model.parameters()) {
        if parameter.role == Role::Speed {
            *value = value.max(0.0);
        }
    }
    model.process(&calibrated.parameters.with_values(values))
}

/// Calls `visit` for each path, with the draws behind its parameters and its factors after a year.
fn map_year_ends<T: Send>(
    simulation: &Simulation,
    visit: impl Fn(&[f64], Factors) -> T + Sync,
) -> Vec<T> {
    let of_block = |block: u64| -> Vec<T> {
        let normals = simulation.parameter_draws(block);
        let mut walker = simulation.start(block);
        walker.advance(1);

        let of_lane = |lane: usize| {
            let normals = normals.get(lane).map(Vec::as_slice).unwrap_or_default();
            visit(normals, walker.factors(lane))
        };
        simulation.draws.lanes(block).map(of_lane).collect()
    };
    let blocks = simulation.draws.blocks().into_par_iter();
    blocks.flat_map_iter(of_block).collect()
}
