//! The Smith-Wilson sheet: the fitted weights, of which the 2015 base curve is a formula.

use super::tabs;
use crate::math::stats;
use crate::regulation::solvency2::SmithWilson;
use crate::report::common::Builder;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Look, Range, Sheet};

pub struct SmithWilsonCells {
    ufr: Cell,
    alpha: Cell,
    dates: Range,
    weights: Range,
}

impl SmithWilsonCells {
    pub fn spot(&self, years: &Cell) -> Expr {
        let far = &self.alpha * (&self.dates + years);
        let near = &self.alpha * abs(&self.dates - years);
        let kernel = (&far + exp(-&far) - &near - exp(-&near)) / 2.0;
        let correction = 1.0 + sumproduct(kernel * &self.weights);
        (1.0 + &self.ufr) * power(correction, -1.0 / years) - 1.0
    }
}

pub fn add(book: &mut Builder, curve: &SmithWilson) -> SmithWilsonCells {
    let mut sheet = Sheet::new(tabs::SMITH_WILSON, &[38.0, 16.0, 16.0, 24.0]);
    sheet.title(
        tabs::SMITH_WILSON,
        "ratebook solves for α and the weights Qb. The 2015 base curve is a formula of them: P(t) \
         = (1 + UFR)^−t × (1 + Σ H(t, u) Qb).",
    );
    sheet.gap();

    let ufr = sheet
        .line("Ultimate forward rate")
        .engine(curve.ufr, Kind::Rate)
        .pinned();
    let alpha = sheet.line("α").engine(curve.alpha, Kind::Factor);
    let alpha = sheet.define("rb_alpha", alpha);
    sheet
        .line("Convergence point (years)")
        .engine(curve.convergence_point, Kind::Count);

    let label = "Gap to the ultimate rate there";
    let converges = write_limit(&mut sheet, label, curve.gap(), SmithWilson::TOLERANCE);
    book.checks
        .rule("Smith-Wilson converges to the UFR", converges);

    let label = "Largest error in a quote's price";
    let error = stats::rounded(curve.largest_error, 11);
    let reprices = write_limit(&mut sheet, label, error, SmithWilson::PRICE_TOLERANCE);
    book.checks
        .rule("Smith-Wilson reprices the liquid quotes", reprices);

    sheet.gap();
    sheet
        .row()
        .headers(0, ["Payment date u (years)", "Weight Qb"]);
    let mut dates = Vec::new();
    let mut weights = Vec::new();
    for (date, weight) in &curve.weights {
        let mut row = sheet.row();
        dates.push(row.engine(*date, Kind::Term));
        weights.push(row.engine(*weight, Kind::Factor));
    }

    book.add(sheet);
    SmithWilsonCells {
        ufr,
        alpha,
        dates: Range::of(&dates),
        weights: Range::of(&weights),
    }
}

/// Writes a figure beside its limit, and returns the condition that it keeps within it.
fn write_limit(sheet: &mut Sheet, label: &str, figure: f64, limit: f64) -> Expr {
    let mut row = sheet.line(&format!("{label}, and its limit"));
    let figure = row.engine(figure, Kind::Small);
    let limit = row.put(limit, Look::Plain, Kind::Small);
    at_most(figure, limit)
}
