//! The lower bounds on the parameters, and the set-up of Excel's Solver.

use crate::math::stats;
use crate::models::{Model, Role};
use crate::report::common::CheckList;
use crate::report::formulas::Live;
use crate::report::model::residuals::ResidualCells;
use crate::xlsx::functions::{at_least, greater, lowest};
use crate::xlsx::{Cell, Kind, Look, Sheet, Solver};

/// A bound that a search must keep to.
pub struct LowerBound {
    /// The index of the parameter, whose bound Solver needs only if it is free.
    pub parameter: usize,
    pub cell: Cell,
    pub bound: Cell,
}

#[derive(PartialEq, Eq)]
pub enum Goal {
    Maximise,
    Minimise,
}

/// Counts the lines that the bounds of a fit to a history take.
pub fn rows(model: &dyn Model) -> u32 {
    model.bounded().len() as u32 + u32::from(model.index_of(Role::Floor).is_some())
}

/// A floor must stay below every rate of the history, and by as much as in ratebook's search.
pub fn write_floor_bound(
    sheet: &mut Sheet,
    live: &Live,
    residuals: &ResidualCells,
) -> Option<LowerBound> {
    let calibrated = live.calibrated();
    let history = calibrated.sample()?.history();
    let likelihood = live
        .model()
        .likelihood(history, calibrated.plan.method.scheme())?;
    let (index, [_, highest]) = likelihood.limits()?;

    let lowest_rate = lowest(&residuals.data_rates);
    let mut row = sheet.line("Floor's depth, and its lower bound");
    let cell = row.formula(lowest_rate - &live.parameters.values[index], Kind::Rate);
    Some(LowerBound {
        parameter: index,
        cell,
        bound: row.engine(stats::min(history.rates) - highest, Kind::Rate),
    })
}

/// Returns the model's bounds, and writes a line for each one that is 0.
pub fn write_bounds(sheet: &mut Sheet, live: &Live) -> Vec<LowerBound> {
    let model = live.model();
    let mut bounds = Vec::new();
    for (index, parameter) in model.parameters().iter().enumerate() {
        if model.likelihood_needs_positive(parameter.role) {
            bounds.push(LowerBound {
                parameter: index,
                cell: live.parameters.values[index].clone(),
                bound: live.parameters.least_volatility.clone(),
            });
        }
    }
    for index in model.bounded() {
        bounds.push(write_zero_bound(sheet, live, index));
    }
    bounds
}

fn write_zero_bound(sheet: &mut Sheet, live: &Live, index: usize) -> LowerBound {
    let parameter = &live.model().parameters()[index];
    let value = &live.parameters.values[index];
    // It is the drift at a rate of 0 that must not be negative, and not the level itself.
    let speed = live
        .parameter(Role::Speed)
        .filter(|_| parameter.role == Role::Level);

    let floor = live
        .model()
        .bounded_by(index)
        .map(|floor| &live.parameters.values[floor]);
    let name = match (speed, floor) {
        (Some(_), Some(_)) => "Drift at the floor",
        (Some(_), None) => "Speed × level",
        (None, _) => parameter.name,
    };
    let mut row = sheet.line(&format!("{name}, and its lower bound"));
    let cell = match speed {
        Some(speed) => row.formula(
            speed * floor.map_or(value.into(), |floor| value - floor),
            Kind::Small,
        ),
        None => {
            row.formula(value, Kind::Small);
            value.clone()
        }
    };
    LowerBound {
        parameter: index,
        cell,
        bound: row.put(0.0, Look::Plain, Kind::General),
    }
}

pub fn check_bounds(checks: &mut CheckList, live: &Live, bounds: &[LowerBound]) {
    for bound in bounds {
        let parameter = &live.model().parameters()[bound.parameter];
        let name = match parameter.role {
            Role::Level if live.parameter(Role::Floor).is_some() => "drift at the floor",
            Role::Level => "speed × level",
            Role::Floor => "floor's depth under the lowest rate",
            _ => parameter.name,
        };
        if matches!(parameter.role, Role::Volatility | Role::Speed) {
            checks.rule(&format!("The {name} is above 0"), greater(&bound.cell, 0.0));
        } else {
            let holds = at_least(&bound.cell, 0.0);
            checks.rule(&format!("The {name} is not below 0"), holds);
        }
    }
}

/// With every parameter held fixed there is nothing to solve for, and Solver is not set up.
pub fn set_up(
    sheet: &mut Sheet,
    live: &Live,
    objective: Cell,
    goal: Goal,
    bounds: Vec<LowerBound>,
) {
    let free = live.calibrated().plan.free();
    if free.is_empty() {
        return;
    }

    let changing = free
        .iter()
        .map(|index| live.parameters.values[*index].clone())
        .collect();
    let at_least = bounds
        .into_iter()
        .filter(|bound| free.contains(&bound.parameter))
        .map(|bound| (bound.cell, bound.bound))
        .collect();
    sheet.solver(Solver {
        objective,
        maximise: goal == Goal::Maximise,
        changing,
        at_least,
    });
}
