//! The block of the Parameters sheet that a fit optimises: a likelihood, or a sum of squares.

use super::moments;
use super::solver::{self, Goal, LowerBound};
use crate::estimation::{CalibratedModel, Fit, Method, ParameterSource, SPEEDS};
use crate::models::Role;
use crate::report::common::{Builder, model_or_engine};
use crate::report::formulas::{self, Live};
use crate::report::model::filter::FilterCells;
use crate::report::model::residuals::ResidualCells;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Look, Sheet};

const LIKELIHOOD_ROWS: u32 = 13;
const LEAST_SQUARES_ROWS: u32 = 6;
const LOG_LIKELIHOOD: &str = "Log-likelihood ln L";

/// The cells of other sheets that an objective is made from.
pub struct ObjectiveTerms<'a> {
    pub residuals: Option<&'a ResidualCells>,
    pub filter: Option<&'a FilterCells>,
    /// The sum of the squared errors against the curve.
    pub squared_errors: Option<Cell>,
}

/// Returns how many rows to keep for the block.
pub fn rows(calibrated: &CalibratedModel) -> u32 {
    if let Some(fit) = calibrated.fit() {
        LIKELIHOOD_ROWS + solver::rows(calibrated.plan.model) + moments::rows(fit)
    } else if calibrated.source == ParameterSource::Curve {
        LEAST_SQUARES_ROWS
            + calibrated
                .plan
                .model
                .factor_fit()
                .map_or(0, |fit| fit.ranges().len() as u32)
    } else {
        0
    }
}

pub fn write(book: &mut Builder, sheet: &mut Sheet, live: &Live, terms: &ObjectiveTerms) {
    let calibrated = live.calibrated();
    if let Some(fit) = calibrated.fit() {
        write_likelihood(book, sheet, live, fit, terms);
    } else if calibrated.source == ParameterSource::Curve
        && let Some(squared_errors) = &terms.squared_errors
    {
        write_least_squares(sheet, live, squared_errors);
    }
}

struct Likelihood {
    observations: Cell,
    /// A panel without a live filter has no formula for ln L.
    formula: Option<Expr>,
}

fn write_likelihood(
    book: &mut Builder,
    sheet: &mut Sheet,
    live: &Live,
    fit: &Fit,
    terms: &ObjectiveTerms,
) {
    sheet.heading("Likelihood");
    let Likelihood {
        observations,
        formula,
    } = match terms.residuals {
        Some(residuals) => write_series_sums(book, sheet, fit, residuals),
        None => write_panel_count(sheet, fit, terms.filter),
    };
    let is_live = formula.is_some();

    let start = Some(fit.start_log_likelihood);
    let objective = write_searched(sheet, LOG_LIKELIHOOD, formula, start, fit.log_likelihood);
    let objective = sheet.define("rb_log_likelihood", objective);
    book.highlights
        .figure(LOG_LIKELIHOOD, &objective, Kind::Statistic);
    write_criteria(sheet, fit, &objective, &observations);

    let mut bounds = solver::write_bounds(sheet, live);
    bounds.extend(
        terms
            .residuals
            .and_then(|residuals| solver::write_floor_bound(sheet, live, residuals)),
    );
    solver::check_bounds(&mut book.checks, live, &bounds);
    let j_statistic = fit
        .moment_fit
        .as_ref()
        .zip(terms.residuals)
        .map(|(moments, residuals)| moments::write(book, sheet, live, moments, residuals));
    sheet.gap();
    for note in search_notes(live, fit, is_live) {
        sheet.paragraph(&note, Look::Note);
    }

    if is_live {
        book.checks.engine(
            LOG_LIKELIHOOD,
            &objective,
            fit.log_likelihood,
            Kind::Statistic,
        );
        match j_statistic {
            Some(statistic) => solver::set_up(sheet, live, statistic, Goal::Minimise, bounds),
            None => solver::set_up(sheet, live, objective, Goal::Maximise, bounds),
        }
    }
}

/// Writes a figure, beside the engine's at the start and at the end of the search.
fn write_searched(
    sheet: &mut Sheet,
    label: &str,
    formula: Option<Expr>,
    at_start: Option<f64>,
    at_end: f64,
) -> Cell {
    let mut row = sheet.line(label);
    let cell = model_or_engine(&mut row, formula, at_end, Kind::Statistic);
    row.engine(at_start.filter(|value| value.is_finite()), Kind::Statistic);
    row.engine(at_end, Kind::Statistic);
    cell
}

fn write_series_sums(
    book: &mut Builder,
    sheet: &mut Sheet,
    fit: &Fit,
    residuals: &ResidualCells,
) -> Likelihood {
    let mut row = sheet.line("Steps N");
    let steps = row.model(count(&residuals.v), fit.observations as f64, Kind::Count);
    let sum_v2 = write_searched(sheet, "Σv²", Some(sum(&residuals.v2)), None, fit.sum_v2);
    let formula = match &residuals.log_densities {
        Some(log_densities) => sum(log_densities),
        None => {
            let formula = Some(sum_of_logs(&residuals.sd));
            let engine = fit.moments.iter().map(|step| libm::log(step.sd)).sum();
            let sum_ln_sd = write_searched(sheet, "Σ ln(sd)", formula, None, engine);
            -&steps * ln(2.0 * pi()) / 2.0 - sum_ln_sd - &sum_v2 / 2.0
        }
    };

    let sum_v2 = sheet.define("rb_sum_v2", sum_v2);
    book.highlights
        .figure("Sum of squared residuals", &sum_v2, Kind::Statistic);

    let checks = &mut book.checks;
    checks.engine("Σv²", &sum_v2, fit.sum_v2, Kind::Statistic);
    let moves_forward = greater(lowest(&residuals.years), 0.0);
    checks.rule("Every step moves forward in time", moves_forward);
    let has_every_rate = equal(count(&residuals.data_rates), &steps + 1.0);
    checks.rule("Every row of the data has a rate", has_every_rate);

    Likelihood {
        observations: steps,
        formula: Some(formula),
    }
}

fn write_panel_count(sheet: &mut Sheet, fit: &Fit, filter: Option<&FilterCells>) -> Likelihood {
    let mut row = sheet.line("Yields N");
    Likelihood {
        observations: row.engine(fit.observations as f64, Kind::Count),
        formula: filter.map(|filter| sum(&filter.log_densities)),
    }
}

fn write_criteria(sheet: &mut Sheet, fit: &Fit, log_likelihood: &Cell, observations: &Cell) {
    let mut row = sheet.line("Parameters fitted");
    let estimated = row.engine(fit.estimated as f64, Kind::Count);

    let mut criterion = |label: &str, name: &str, penalty: Expr, engine: f64| {
        let formula = penalty - 2.0 * log_likelihood;
        let cell = sheet.line(label).model(formula, engine, Kind::Statistic);
        sheet.define(name, cell);
    };
    criterion("AIC", "rb_aic", 2.0 * &estimated, fit.aic());
    criterion("BIC", "rb_bic", &estimated * ln(observations), fit.bic());
}

/// Returns the paragraphs that say how the fit was found and how to repeat it.
fn search_notes(live: &Live, fit: &Fit, is_live: bool) -> Vec<String> {
    if fit.estimated == 0 {
        let note = "Every parameter is held fixed, so there was no search and Solver is not set \
            up.";
        return vec![note.to_owned()];
    }

    let plan = &live.calibrated().plan;
    let (method, search) = match live.calibrated().panel {
        Some(_) => ("Kalman filter", "BFGS"),
        None => (plan.method.description(), plan.search().title()),
    };
    let iterations = fit.iterations;
    let how_found = format!("Fitted by {method}. {search} converged in {iterations} iterations.");

    let how_to_repeat = if is_live {
        solver_note(live)
    } else {
        "The panel has too many dates for a live filter, so ln L is ratebook's and Solver is not \
            set up. Resample it for one."
            .to_owned()
    };
    vec![how_found, how_to_repeat]
}

fn solver_note(live: &Live) -> String {
    let goal = match live.calibrated().plan.method.is_by_moments() {
        true => "minimise J",
        false => "maximise ln L",
    };
    let mut note = format!("Solver is set up to {goal}: on this sheet choose Data, Solver, Solve.");
    if live.calibrated().panel.is_some() {
        note += " Today's factors do not follow it: copy them from the last row of Factors.";
    } else if live.parameter(Role::Level).is_some() {
        note += " Start it on the same side of speed 0 as the final value, since it moves the \
            level and may stall where the speed changes sign.";
    }
    if live.calibrated().plan.method == Method::Ols {
        note += " It will find a slightly lower volatility than least squares, whose divisor is \
            smaller.";
    }
    note
}

fn write_least_squares(sheet: &mut Sheet, live: &Live, squared_errors: &Cell) {
    sheet.heading("Fit to the curve");
    let objective = sheet.derived(
        "Sum of squared errors (bp²)",
        squared_errors,
        Kind::Statistic,
        "Over the quoted maturities, on Curve fit",
    );
    if formulas::of(live.model()).rates_headers(live).is_empty() {
        let note = "This model's yields are ratebook's and not formulas, so Solver is not set up.";
        sheet.paragraph(note, Look::Note);
        return;
    }
    let note = "The lower end of ratebook's search";
    if let Some(fit) = live.model().factor_fit() {
        let mut bounds = Vec::new();
        for (index, parameter) in live.model().parameters().iter().enumerate() {
            bounds.extend(fit.ranges()[index].map(|[low, _]| LowerBound {
                parameter: index,
                cell: live.parameters.values[index].clone(),
                bound: sheet.constant(
                    &format!("Least {}", parameter.name),
                    low,
                    Kind::General,
                    note,
                ),
            }));
        }
        let note =
            "Solver is set up to minimise the errors: on this sheet choose Data, Solver, Solve.";
        sheet.paragraph(note, Look::Note);
        return solver::set_up(sheet, live, objective, Goal::Minimise, bounds);
    }
    let least_speed = sheet.constant("Least speed", SPEEDS[0], Kind::General, note);

    let mut bounds = solver::write_bounds(sheet, live);
    if let Some(speed) = live.model().index_of(Role::Speed) {
        bounds.push(LowerBound {
            parameter: speed,
            cell: live.parameters.values[speed].clone(),
            bound: least_speed,
        });
    }

    sheet.paragraph(
        "Solver is set up to minimise the errors: on this sheet choose Data, Solver, Solve. It \
            leaves r0 as it is.",
        Look::Note,
    );
    solver::set_up(sheet, live, objective, Goal::Minimise, bounds);
}
