//! The lower bounds on the parameters, and the set-up of Excel's Solver.

use crate::models::Role;
use crate::report::common::CheckList;
use crate::report::formulas::Live;
use crate::xlsx::functions::{at_least, greater};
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

    let name = speed.map_or(parameter.name, |_| "Speed × level");
    let mut row = sheet.line(&format!("{name}, and its lower bound"));
    let cell = match speed {
        Some(speed) => row.formula(speed * value, Kind::Small),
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
            Role::Level => "speed × level",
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
