//! The block of the Parameters sheet for a fit by moments: their means, their weights and J.

use crate::estimation::{Fit, Method, MomentFit};
use crate::report::common::{Builder, figure_or_none};
use crate::report::formulas::Live;
use crate::report::model::residuals::ResidualCells;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Look, Range, Sheet};

/// The block takes this many rows besides those of the moments and the nested models.
const FIXED_ROWS: u32 = 10;

pub fn rows(fit: &Fit) -> u32 {
    let rows =
        |moments: &MomentFit| FIXED_ROWS + (moments.weights.len() + moments.nested.len()) as u32;
    fit.moment_fit.as_ref().map_or(0, rows)
}

/// Returns the cell of J.
pub fn write(
    book: &mut Builder,
    sheet: &mut Sheet,
    live: &Live,
    fit: &MomentFit,
    residuals: &ResidualCells,
) -> Cell {
    sheet.heading("Moments");
    let mut row = sheet.row();
    row.headers(1, ["Function of a step", "Mean"]);
    row.headers(
        0,
        (1..=fit.weights.len()).map(|term| format!("Weight in term {term}")),
    );

    let mut rows = Vec::new();
    for (index, (label, function)) in functions(live.calibrated().plan.method, residuals)
        .into_iter()
        .enumerate()
    {
        let mut row = sheet.line(label);
        let mut cells =
            vec![row.formula(sumproduct(function) / count(&residuals.v), Kind::Scientific)];
        cells.extend(
            fit.weights
                .iter()
                .map(|weights| row.engine(weights[index], Kind::Scientific)),
        );
        rows.push(cells);
    }

    let means = Range::column(&rows, 0);
    let term = |column: usize| power(sum_of_products(&Range::column(&rows, column), &means), 2.0);
    let test = fit.j_test;
    let formula = added((1..=rows.len()).map(term));
    let statistic = sheet
        .line("J")
        .model(formula, test.statistic, Kind::Statistic);
    let statistic = sheet.define("rb_j_statistic", statistic);
    // J is 0 where every moment is matched, and then has no digits to compare.
    book.checks.formula(
        "1 + J",
        1.0 + &statistic,
        1.0 + test.statistic,
        Kind::Statistic,
    );
    if test.degrees > 0 {
        let degrees = sheet
            .line("Restrictions")
            .engine(test.degrees as f64, Kind::Count);
        let p = sheet
            .line("p-value of J")
            .formula(chidist(&statistic, degrees), Kind::Factor);
        book.highlights
            .figure("p-value of the J test", &p, Kind::Factor);
    }
    sheet.paragraph(
        "e is the next rate less its mean, and u is e² less its variance. Each term is the sum of \
         the means times its weights, and J is the sum of the squared terms. The weights come from \
         the covariance of the functions under the widest model, and stay as they are.",
        Look::Note,
    );
    write_nested(sheet, fit);
    statistic
}

fn functions(method: Method, residuals: &ResidualCells) -> Vec<(&'static str, Expr)> {
    let rates = &residuals.rates();
    let error = Expr::from(&residuals.v) * &residuals.sd;
    let excess = (Expr::from(&residuals.v2) - 1.0) * power(&residuals.sd, 2.0);
    match method {
        Method::Martingale => vec![
            ("e / r", &error / rates),
            ("e", error),
            ("u / r", excess / rates),
        ],
        _ => vec![
            ("e", error.clone()),
            ("e × r", error * rates),
            ("u", excess.clone()),
            ("u × r", excess * rates),
        ],
    }
}

fn write_nested(sheet: &mut Sheet, fit: &MomentFit) {
    if fit.nested.is_empty() {
        return;
    }
    sheet.heading("Each model against the same moments");
    sheet
        .row()
        .headers(1, ["Model", "J", "Restrictions", "p-value"]);
    for (model, _, test) in &fit.nested {
        let mut row = sheet.line(model.title());
        row.engine(test.statistic, Kind::Statistic);
        row.engine(test.degrees as f64, Kind::Count);
        row.engine(figure_or_none(test.p), Kind::Factor);
    }
}
