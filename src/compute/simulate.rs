//! From settings to the simulations of a job: the forecast and the bootstraps.

use super::plan::lacks;
use crate::error::{Error, Result};
use crate::estimation::{BootstrapPlan, CalibratedModel, RateForecast, Uncertainty};
use crate::models::{Ability, Model, Parameters, Scheme};
use crate::pricing::{Plausible, term_structure};
use crate::request::{Key, Settings, Value};
use crate::simulation::{Draws, Simulation, TimeGrid};

/// The models of a ranking are each simulated, so with fewer paths unless more are asked for.
const PATHS_OF_A_RIVAL: u64 = 10_000;

fn scheme(settings: &Settings) -> Scheme {
    if settings.is(Key::Scheme, "euler") {
        Scheme::Euler
    } else {
        Scheme::Exact
    }
}

pub fn measure(calibrated: &CalibratedModel, settings: &Settings) -> Result<&'static str> {
    match (
        calibrated.is_risk_neutral_only(),
        settings.text(Key::Measure).as_deref(),
    ) {
        (true, Some("real-world")) => Err(Error::usage(
            "--measure: a model that is fitted to a curve has only a risk-neutral drift. For real-world paths, fit vasicek or cir to a history.",
        )),
        (true, _) | (_, Some("risk-neutral")) => Ok("risk-neutral"),
        _ => Ok("real-world"),
    }
}

pub fn draws(settings: &Settings) -> Draws {
    let count = |key: Key| settings.count(key).unwrap_or(1);
    Draws {
        first_path: count(Key::FirstPath),
        antithetic: settings.is_on(Key::Antithetic),
        ..Draws::new(count(Key::Paths), count(Key::Seed))
    }
}

pub fn simulation(model: &dyn Model, parameters: &Parameters, settings: &Settings) -> Simulation {
    let (horizon, steps) = (
        settings.number(Key::Horizon).unwrap_or(1.0),
        settings.count(Key::Steps).unwrap_or(1),
    );
    Simulation::new(
        TimeGrid::even(
            model.process(parameters),
            scheme(settings),
            horizon,
            steps as usize,
        ),
        draws(settings),
    )
}

pub fn rate_forecast(
    calibrated: &CalibratedModel,
    used: &Settings,
    plausible: Plausible,
) -> Result<RateForecast> {
    let (model, parameters) = (
        calibrated.plan.model,
        Parameters {
            risk_neutral: used.is(Key::Measure, "risk-neutral"),
            ..calibrated.parameters.clone()
        },
    );
    let mut simulation = simulation(model, &parameters, used);
    if used.is_on(Key::ParameterUncertainty) {
        let spread = calibrated
            .fit()
            .filter(|_| !model.can(Ability::ExactCurve))
            .and_then(|fit| RateForecast::spread(&calibrated.plan, fit, &parameters));
        let problem = "--parameter-uncertainty needs a real-world model with parameters fitted to a history. Name an input, and leave some of them out of --params.";
        simulation.spread = Some(spread.ok_or_else(|| Error::usage(problem))?);
    }
    let grid = &simulation.grid;
    let bond_formula = term_structure(&*grid.process, &[grid.horizon()])
        .first()
        .map(|point| point.price);
    Ok(RateForecast {
        forecast: simulation.forecast(),
        simulation,
        parameters,
        bond_formula,
        plausible,
        fan: Vec::new(),
    })
}

/// The real-world forecast of each model in a ranking, on the same draws.
pub fn rivals(calibrated: &mut CalibratedModel, settings: &Settings) {
    let Some(ranking) = &mut calibrated.ranking else {
        return;
    };
    ranking.horizon = settings.number(Key::Horizon).unwrap_or(1.0);
    for ranked in &mut ranking.models {
        let parameters = Parameters {
            values: ranked.fit.params.clone(),
            r0: calibrated.parameters.r0,
            ..Parameters::default()
        };
        let mut simulation = simulation(ranked.plan.model, &parameters, settings);
        if settings.is_default(Key::Paths) {
            simulation.draws.paths = PATHS_OF_A_RIVAL;
        }
        let floor = simulation
            .grid
            .process
            .diffusion()
            .and_then(|(state, _)| state.floor);
        ranked.forecast = floor
            .is_none_or(|floor| parameters.r0 >= floor)
            .then(|| simulation.forecast());
    }
}

/// Without data there is a bootstrap only if its samples are described. `required` makes that a condition.
pub fn uncertainty(
    calibrated: &CalibratedModel,
    settings: &Settings,
    used: &mut Settings,
    required: bool,
) -> Result<Option<Uncertainty>> {
    let size = |key: Key| settings.count(key).map(|count| count as usize);
    let plan = BootstrapPlan {
        replications: size(Key::Bootstrap),
        length: size(Key::BootstrapLength),
        scheme: scheme(settings),
        seed: settings.count(Key::Seed).unwrap_or(1),
    };
    let uncertainty = match (&calibrated.fitted, settings.number(Key::Dt), plan.length) {
        (Some((sample, fit)), ..) => plan.around(&calibrated.plan, sample.history(), fit),
        _ if let Some(found) = &calibrated.panel => plan.of_panel(&calibrated.plan, found),
        _ if calibrated.market.is_some() => None,
        _ if !calibrated.plan.model.can(Ability::History)
            && (required || plan.length.is_some()) =>
        {
            return Err(lacks(
                calibrated.plan.model,
                Ability::History,
                "cannot be studied without data",
            ));
        }
        (None, Some(dt), Some(_)) => plan.study(
            &calibrated.plan,
            &calibrated.parameters.values,
            calibrated.parameters.r0,
            dt,
        ),
        (None, _, None) if !required && plan.replications.is_none_or(|count| count == 0) => None,
        _ => {
            return Err(Error::usage(
                "Without data, a bootstrap needs the step and length of its samples, as in --dt 1/260 --bootstrap-length 1230.",
            ));
        }
    };
    used.put(
        Key::Bootstrap,
        Value::Count(
            uncertainty
                .as_ref()
                .map_or(0, |found| found.bootstrap.replications as u64),
        ),
    );
    if let Some(found) = &uncertainty {
        used.put(
            Key::BootstrapLength,
            Value::Count(found.bootstrap.length as u64),
        );
    }
    Ok(uncertainty)
}
