//! From settings to the simulations of a job: the forecast and the bootstraps.

use super::plan::lacks;
use crate::analysis::{BootstrapPlan, Outlook, Study, Uncertainty};
use crate::error::{Error, Result};
use crate::models::{Ability, Model, Scheme, Setup};
use crate::pricing::{Plausible, term_structure};
use crate::settings::{Key, Settings, Value};
use crate::simulation::{Course, Draws, Simulation};

/// The models of a ranking are each simulated, so with fewer paths unless more are asked for.
const PATHS_OF_A_RIVAL: u64 = 10_000;

fn scheme(settings: &Settings) -> Scheme {
    if settings.is(Key::Scheme, "euler") { Scheme::Euler } else { Scheme::Exact }
}

pub fn measure(study: &Study, settings: &Settings) -> Result<&'static str> {
    match (study.is_risk_neutral_only(), settings.text(Key::Measure).as_deref()) {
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

pub fn simulation(model: &dyn Model, setup: &Setup, settings: &Settings) -> Simulation {
    let (horizon, steps) = (settings.number(Key::Horizon).unwrap_or(1.0), settings.count(Key::Steps).unwrap_or(1));
    Simulation::new(Course::even(model.process(setup), scheme(settings), horizon, steps as usize), draws(settings))
}

pub fn outlook(study: &Study, used: &Settings, plausible: Plausible) -> Result<Outlook> {
    let (model, setup) =
        (study.plan.model, Setup { risk_neutral: used.is(Key::Measure, "risk-neutral"), ..study.setup.clone() });
    let mut simulation = simulation(model, &setup, used);
    if used.is_on(Key::ParameterUncertainty) {
        let spread = study
            .fit()
            .filter(|_| !model.can(Ability::ExactCurve))
            .and_then(|fit| Outlook::spread(&study.plan, fit, &setup));
        let problem = "--parameter-uncertainty needs a real-world model with parameters fitted to a history. Name an input, and leave some of them out of --params.";
        simulation.spread = Some(spread.ok_or_else(|| Error::usage(problem))?);
    }
    let course = &simulation.course;
    let bond_formula = term_structure(&*course.process, &[course.horizon()]).first().map(|point| point.price);
    Ok(Outlook { forecast: simulation.forecast(), simulation, setup, bond_formula, plausible, fan: Vec::new() })
}

/// The real-world forecast of each model in a ranking, on the same draws.
pub fn rivals(study: &mut Study, settings: &Settings) {
    let Some(ranking) = &mut study.ranking else { return };
    ranking.horizon = settings.number(Key::Horizon).unwrap_or(1.0);
    for ranked in &mut ranking.models {
        let setup = Setup { params: ranked.fit.params.clone(), r0: study.setup.r0, ..Setup::default() };
        let mut simulation = simulation(ranked.plan.model, &setup, settings);
        if settings.is_default(Key::Paths) {
            simulation.draws.paths = PATHS_OF_A_RIVAL;
        }
        let floor = simulation.course.process.diffusion().and_then(|(state, _)| state.floor);
        ranked.forecast = floor.is_none_or(|floor| setup.r0 >= floor).then(|| simulation.forecast());
    }
}

/// Without data there is a bootstrap only if its samples are described. `required` makes that a condition.
pub fn uncertainty(
    study: &Study,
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
    let uncertainty = match (&study.fitted, settings.number(Key::Dt), plan.length) {
        (Some((sample, fit)), ..) => plan.around(&study.plan, sample.history(), fit),
        _ if let Some(found) = &study.panel => plan.of_panel(&study.plan, found),
        _ if study.market.is_some() => None,
        _ if !study.plan.model.can(Ability::History) && (required || plan.length.is_some()) => {
            return Err(lacks(study.plan.model, Ability::History, "cannot be studied without data"));
        }
        (None, Some(dt), Some(_)) => plan.study(&study.plan, &study.setup.params, study.setup.r0, dt),
        (None, _, None) if !required && plan.replications.is_none_or(|count| count == 0) => None,
        _ => {
            return Err(Error::usage(
                "Without data, a bootstrap needs the step and length of its samples, as in --dt 1/260 --bootstrap-length 1230.",
            ));
        }
    };
    used.put(Key::Bootstrap, Value::Count(uncertainty.as_ref().map_or(0, |found| found.bootstrap.replications as u64)));
    if let Some(found) = &uncertainty {
        used.put(Key::BootstrapLength, Value::Count(found.bootstrap.length as u64));
    }
    Ok(uncertainty)
}
