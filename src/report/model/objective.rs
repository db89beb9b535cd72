//! The block of the Parameters sheet that a fit optimises, with Solver set up on it.

use super::filter::Filtered;
use super::residuals::Residuals;
use crate::estimation::{CalibratedModel, Fit, Method, ParameterSource, SPEEDS};
use crate::models::{Ability, Role};
use crate::report::common::CheckList as List;
use crate::report::common::Highlights;
use crate::report::common::data::Data;
use crate::report::common::kind_of;
use crate::report::formulas::Live;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Look, Sheet, Solver};

/// The cells of other sheets that an objective is made from.
pub struct Terms<'a> {
    pub fitted: Option<(&'a Data, &'a Residuals)>,
    pub filtered: Option<&'a Filtered>,
    /// The sum of the squared errors against the curve.
    pub squares: Option<Cell>,
}

/// The rows to keep for the block, which is written once the other sheets exist.
pub fn rows(calibrated: &CalibratedModel) -> u32 {
    match calibrated.fit() {
        Some(_) => 13 + calibrated.plan.model.bounded().len() as u32,
        None if calibrated.basis == ParameterSource::Curve => 6,
        None => 0,
    }
}

pub fn write(
    sheet: &mut Sheet,
    live: &Live,
    terms: Terms,
    checks: &mut List,
    shown: &mut Highlights,
) {
    let (calibrated, parameters) = (&live.run.calibrated, live.parameters);
    for (index, parameter) in calibrated.plan.model.parameters().iter().enumerate() {
        checks.input(
            parameter.label,
            &parameters.values[index],
            calibrated.parameters.values[index],
            kind_of(parameter.role),
        );
    }
    checks.input(
        "Today's short rate r0",
        &live.inputs.r0,
        calibrated.parameters.r0,
        Kind::Rate,
    );
    checks.rule(
        "Every parameter is a number",
        all(parameters.values.iter().map(is_number)),
    );
    sheet.go_back_to(parameters.objective_row);
    match (calibrated.fit(), &terms.squares) {
        (Some(fit), _) => likelihood(sheet, live, fit, &terms, checks, shown),
        (None, Some(squares)) if calibrated.basis == ParameterSource::Curve => {
            least_squares(sheet, live, squares)
        }
        _ => {}
    }
    debug_assert!(sheet.next_row() <= parameters.objective_row + rows(calibrated));
}

/// A live figure, beside the engine's at the start and at the end of the search.
fn with_final(
    sheet: &mut Sheet,
    label: &str,
    formula: Option<Expr>,
    start: Option<f64>,
    value: f64,
) -> Cell {
    let mut row = sheet.line(label);
    let cell = match formula {
        Some(formula) => row.model(formula, value, Kind::Statistic),
        None => row.engine(value, Kind::Statistic),
    };
    row.engine(start.filter(|start| start.is_finite()), Kind::Statistic);
    row.engine(value, Kind::Statistic);
    cell
}

/// The count of steps, and the formula of ln L.
fn of_a_series(
    sheet: &mut Sheet,
    fit: &Fit,
    (data, residuals): (&Data, &Residuals),
    checks: &mut List,
    shown: &mut Highlights,
) -> (Cell, Option<Expr>) {
    let steps =
        sheet
            .line("Steps N")
            .model(count(&residuals.v), fit.observations as f64, Kind::Count);
    let sum_v2 = with_final(sheet, "Σv²", Some(sum(&residuals.v2)), None, fit.sum_v2);
    let formula = residuals
        .log_densities
        .as_ref()
        .map(sum)
        .unwrap_or_else(|| {
            let engine = fit.moments.iter().map(|step| libm::log(step.sd)).sum();
            let sum_ln_sd = with_final(
                sheet,
                "Σ ln(sd)",
                Some(sum_of_logs(&residuals.sd)),
                None,
                engine,
            );
            -&steps * ln(2.0 * pi()) / 2.0 - sum_ln_sd - &sum_v2 / 2.0
        });
    let sum_v2 = sheet.define("rb_sum_v2", sum_v2);
    shown.figure("Σv²", &sum_v2, Kind::Statistic);
    checks.engine("Σv²", &sum_v2, fit.sum_v2, Kind::Statistic);
    checks.rule(
        "Every step moves forward in time",
        greater(lowest(&residuals.years), 0.0),
    );
    checks.rule(
        "Every row of the data has a rate",
        equal(count(&data.rates), &steps + 1.0),
    );
    (steps, Some(formula))
}

fn likelihood(
    sheet: &mut Sheet,
    live: &Live,
    fit: &Fit,
    terms: &Terms,
    checks: &mut List,
    shown: &mut Highlights,
) {
    sheet.heading("Likelihood");
    let (observations, formula) = match terms.fitted {
        Some(fitted) => of_a_series(sheet, fit, fitted, checks, shown),
        None => (
            sheet
                .line("Yields N")
                .engine(fit.observations as f64, Kind::Count),
            terms.filtered.map(|found| sum(&found.log_densities)),
        ),
    };
    let is_live = formula.is_some();
    let objective = with_final(
        sheet,
        "Log-likelihood ln L",
        formula,
        Some(fit.start_log_likelihood),
        fit.log_likelihood,
    );
    let objective = sheet.define("rb_log_likelihood", objective);
    shown.figure("Log-likelihood ln L", &objective, Kind::Statistic);
    let estimated = sheet
        .line("Parameters fitted")
        .engine(fit.estimated as f64, Kind::Count);
    let criteria = [
        ("AIC", "rb_aic", 2.0 * &estimated, fit.aic()),
        ("BIC", "rb_bic", &estimated * ln(observations), fit.bic()),
    ];
    for (label, name, penalty, value) in criteria {
        let cell = sheet
            .line(label)
            .model(penalty - 2.0 * &objective, value, Kind::Statistic);
        sheet.define(name, cell);
    }
    let bounds = bounds(sheet, live);
    for (index, value, _) in &bounds {
        let parameter = &live.run.calibrated.plan.model.parameters()[*index];
        let (strict, what) = (
            matches!(parameter.role, Role::Volatility | Role::Speed),
            if parameter.role == Role::Level {
                "speed × level"
            } else {
                parameter.name
            },
        );
        let (holds, relation) = if strict {
            (greater(value, 0.0), "is above 0")
        } else {
            (at_least(value, 0.0), "is not below 0")
        };
        checks.rule(&format!("The {what} {relation}"), holds);
    }
    sheet.gap();
    describe_search(sheet, live, fit, is_live);
    if is_live {
        checks.engine(
            "Log-likelihood ln L",
            &objective,
            fit.log_likelihood,
            Kind::Statistic,
        );
        set_up_solver(sheet, live, objective, true, bounds);
    }
}

/// For each parameter that has a bound: its index, the cell that must keep to it, and the bound's cell.
fn bounds(sheet: &mut Sheet, live: &Live) -> Vec<(usize, Cell, Cell)> {
    let (model, values) = (live.run.calibrated.plan.model, &live.parameters.values);
    let needs_noise =
        |role: Role| role == Role::Volatility || role == Role::Speed && model.can(Ability::Panel);
    let positive = (0..values.len()).filter(|index| needs_noise(model.parameters()[*index].role));
    let mut bounds: Vec<_> = positive
        .map(|index| {
            (
                index,
                values[index].clone(),
                live.parameters.least_volatility.clone(),
            )
        })
        .collect();
    for index in model.bounded() {
        let speed = live
            .parameter(Role::Speed)
            .filter(|_| model.parameters()[index].role == Role::Level);
        let name = if speed.is_some() {
            "Speed × level"
        } else {
            model.parameters()[index].name
        };
        let mut row = sheet.line(&format!("{name}, and its lower bound"));
        let shown = row.formula(
            speed.map_or((&values[index]).into(), |speed| speed * &values[index]),
            Kind::Small,
        );
        bounds.push((
            index,
            if speed.is_some() {
                shown
            } else {
                values[index].clone()
            },
            row.put(0.0, Look::Plain, Kind::General),
        ));
    }
    bounds
}

/// With every parameter held fixed there is nothing to solve for.
fn set_up_solver(
    sheet: &mut Sheet,
    live: &Live,
    objective: Cell,
    maximise: bool,
    bounds: Vec<(usize, Cell, Cell)>,
) {
    let free = live.run.calibrated.plan.free();
    let at_least = bounds
        .into_iter()
        .filter(|(index, ..)| free.contains(index))
        .map(|(_, cell, bound)| (cell, bound))
        .collect();
    if !free.is_empty() {
        let changing = free
            .iter()
            .map(|index| live.parameters.values[*index].clone())
            .collect();
        sheet.solver(Solver {
            objective,
            maximise,
            changing,
            at_least,
        });
    }
}

fn least_squares(sheet: &mut Sheet, live: &Live, squares: &Cell) {
    sheet.heading("Fit to the curve");
    let objective = sheet.derived(
        "Sum of squared errors (bp²)",
        squares,
        Kind::Statistic,
        "Over the quoted maturities, on Curve fit",
    );
    let slowest = sheet.constant(
        "Least speed",
        SPEEDS[0],
        Kind::General,
        "The lower end of ratebook's search",
    );
    let bounds = [
        bounds(sheet, live),
        vec![(0, live.parameters.values[0].clone(), slowest)],
    ]
    .concat();
    sheet.paragraph(
        "Solver is set up to minimise the errors: on this sheet choose Data, Solver, Solve. It leaves r0 as it is.",
        Look::Note,
    );
    set_up_solver(sheet, live, objective, false, bounds);
}

fn describe_search(sheet: &mut Sheet, live: &Live, fit: &Fit, is_live: bool) {
    let (plan, is_panel) = (
        &live.run.calibrated.plan,
        live.run.calibrated.panel.is_some(),
    );
    if fit.estimated == 0 {
        sheet.paragraph(
            "Every parameter is held fixed, so there was no search and Solver is not set up.",
            Look::Note,
        );
        return;
    }
    let (method, search) = if is_panel {
        ("Kalman filter", "BFGS")
    } else {
        (plan.method.description(), plan.optimizer.title())
    };
    sheet.paragraph(
        &format!(
            "Fitted by {method}. {search} converged in {} iterations.",
            fit.iterations
        ),
        Look::Note,
    );
    let more = match () {
        () if !is_live => return drop(sheet.paragraph("The panel has too many dates for a live filter, so ln L is ratebook's and Solver is not set up. Resample it for one.", Look::Note)),
        () if is_panel => " Today's factors do not follow it: copy them from the last row of Factors.",
        () if live.parameter(Role::Level).is_none() => "",
        () => " Start it on the same side of speed 0 as the final value, since it moves the level and may stall where the speed changes sign.",
    };
    let divisor = if plan.method == Method::Ols {
        " It will find a slightly lower volatility than least squares, whose divisor is smaller."
    } else {
        ""
    };
    sheet.paragraph(
        &format!("Solver is set up to maximise ln L: on this sheet choose Data, Solver, Solve.{more}{divisor}"),
        Look::Note,
    );
}
