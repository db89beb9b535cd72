//! The simulations of a job: its forecast, and one for each model of a ranking.

use crate::error::{Error, Result};
use crate::estimation::{CalibratedModel, ParameterDraws, Prediction, RateForecast};
use crate::models::{Model, Parameters};
use crate::pricing::{Plausible, term_structure};
use crate::request::{Measure, ModelRequest, SimulationRequest, blame};
use crate::simulation::{Simulation, TimeGrid};

/// Every model of a ranking is simulated, so each gets fewer paths unless more are asked for.
const PATHS_IN_A_RANKING: u64 = 10_000;

pub fn measure(calibrated: &CalibratedModel, request: &SimulationRequest) -> Result<Measure> {
    if !calibrated.is_risk_neutral_only() {
        return Ok(request.measure.unwrap_or(Measure::RealWorld));
    }
    if *request.measure == Some(Measure::RealWorld) {
        let error = Error::usage(if calibrated.plan.model.reprices_curve() {
            "--measure: a curve gives only a risk-neutral drift. For real-world scenarios, \
                 state a price of risk too, as in --risk-price=-0.1, or 0 for none."
        } else {
            "--measure: a model that only comes near a curve has only a risk-neutral drift. \
                 For real-world paths, fit it to a history, or use hull-white with --risk-price."
        });
        return Err(blame(error, &[&request.measure.from]));
    }
    Ok(Measure::RiskNeutral)
}

/// A workbook's formulas, and any price, have the risk-neutral drift of such a model.
pub fn refuse_real_world_from_curve(
    calibrated: &CalibratedModel,
    request: &ModelRequest,
) -> Result<()> {
    if !calibrated.has_added_drift {
        return Ok(());
    }
    let error = Error::usage(
        "--measure: only simulate and project give real-world paths from today's curve. Here, \
         leave it out, with the price of risk.",
    );
    Err(blame(error, &[&request.simulation.measure.from]))
}

pub fn of_model(
    model: &dyn Model,
    parameters: &Parameters,
    request: &SimulationRequest,
) -> Simulation {
    let process = model.process(parameters);
    let grid = TimeGrid::even(process, request.scheme, request.horizon, request.steps);
    Simulation::new(grid, *request.draws)
}

/// Gives the parameters under the measure that the paths are to have.
pub fn path_parameters(
    calibrated: &CalibratedModel,
    request: &SimulationRequest,
) -> Result<Parameters> {
    Ok(Parameters {
        risk_neutral: measure(calibrated, request)? == Measure::RiskNeutral,
        ..calibrated.parameters.clone()
    })
}

/// Gives each path its own parameters, if the request asks for that.
pub fn with_uncertainty(
    mut simulation: Simulation,
    calibrated: &CalibratedModel,
    request: &ModelRequest,
    parameters: &Parameters,
) -> Result<Simulation> {
    let wanted = &request.simulation.parameter_uncertainty;
    if !**wanted {
        return Ok(simulation);
    }
    simulation.parameter_uncertainty = calibrated
        .fit()
        .filter(|_| !calibrated.plan.model.reprices_curve())
        .and_then(|fit| ParameterDraws::normal(calibrated.plan.model, fit))
        .map(|draws| draws.for_paths(parameters));
    if simulation.parameter_uncertainty.is_none() {
        let error = Error::usage(
            "--parameter-uncertainty needs a real-world model with parameters fitted to a \
             history. Name an input, and leave some of them out of --params.",
        );
        return Err(blame(error, &[&wanted.from, &request.fit.fixed.from]));
    }
    Ok(simulation)
}

pub fn forecast(
    calibrated: &CalibratedModel,
    request: &ModelRequest,
    plausible: Plausible,
) -> Result<RateForecast> {
    let parameters = path_parameters(calibrated, &request.simulation)?;
    let simulation = of_model(calibrated.plan.model, &parameters, &request.simulation);
    let simulation = with_uncertainty(simulation, calibrated, request, &parameters)?;

    let grid = &simulation.grid;
    let at_horizon = term_structure(&*grid.process, &[grid.horizon()]);
    let bond = at_horizon.first().filter(|_| !calibrated.has_added_drift);
    let predict =
        |draws| Prediction::simulate(&draws, &parameters, grid.horizon(), simulation.draws);
    Ok(RateForecast {
        prediction: calibrated
            .prediction_draws()
            .filter(|_| !parameters.risk_neutral)
            .map(predict),
        forecast: simulation.forecast(),
        mean_path: match calibrated.has_added_drift {
            true => simulation.fan(&round_steps(grid)),
            false => Vec::new(),
        },
        simulation,
        parameters,
        bond_formula: bond.map(|point| point.price),
        plausible,
        fan: Vec::new(),
    })
}

/// Finds the first step at or after each of some round years, and the last.
fn round_steps(grid: &TimeGrid) -> Vec<usize> {
    let years = [1.0, 2.0, 5.0, 10.0, 20.0, 30.0, 50.0, f64::MAX];
    let step = |year: f64| {
        grid.times
            .partition_point(|time| *time < year - 1e-9)
            .min(grid.steps())
    };
    let mut steps = years.map(step).to_vec();
    steps.dedup();
    steps
}

/// Gives each model of a ranking its real-world forecast, on the same draws.
pub fn forecast_ranking(calibrated: &mut CalibratedModel, request: &SimulationRequest) {
    let Some(ranking) = &mut calibrated.ranking else {
        return;
    };
    ranking.horizon = request.horizon;

    for ranked in &mut ranking.models {
        let parameters = Parameters {
            values: ranked.fit.params.clone(),
            r0: calibrated.parameters.r0,
            ..Parameters::default()
        };
        let mut simulation = of_model(ranked.plan.model, &parameters, request);
        if request.draws.is_default() {
            simulation.draws.paths = PATHS_IN_A_RANKING;
        }

        let floor = simulation.grid.process.floor();
        let can_start = floor.is_none_or(|floor| parameters.r0 >= floor);
        ranked.forecast = can_start.then(|| simulation.forecast());
    }
}
