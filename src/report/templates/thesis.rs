//! One sheet laid out as picture 4.1 of Herrala's thesis: the parameter estimation program.

use super::sample_rows;
use crate::report::names;
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Book, Cell, Expr, Kind, Look, Range, Row, Rule, Sheet, Solver};

/// The thesis has its labels in column B and its values in column E.
fn line<'a>(sheet: &'a mut Sheet, row_number: u32, label: &str) -> Row<'a> {
    let mut row = sheet.row_at(Address::new(row_number - 1, 1));
    row.label(label);
    row.skip(2);
    row
}

pub fn build() -> Book {
    let mut sheet = Sheet::new("Estimation", &[3.0, 14.0, 14.0, 14.0, 14.0, 30.0]);
    sheet.title(
        "Vasicek parameter estimation",
        &format!("The formulas assume equal steps. {}", super::SAMPLE_NOTE),
    );
    let dt = line(&mut sheet, 5, "Time step Δt").engine(0.25, Kind::Factor);
    let dt = sheet.define("rb_dt", dt);
    let pi = line(&mut sheet, 7, "π")
        .formula(pi(), Kind::Factor)
        .pinned();
    let parameter = |(row, label, name, start, kind): (u32, &str, &str, f64, Kind)| {
        let cell =
            line(&mut sheet, row, label).input(start, kind, Rule::Between(-10_000.0, 10_000.0));
        sheet.define(name, cell)
    };
    let starts = [
        (10, "Speed α", "rb_speed", 0.02, Kind::Factor),
        (11, "Level γ", "rb_level", 0.03, Kind::Rate),
        (12, "Volatility σ", "rb_volatility", 0.01, Kind::Rate),
    ];
    let [speed, level, volatility] = starts.map(parameter);
    let variance = power(&volatility, 2.0) * (1.0 - exp(-2.0 * &speed * &dt)) / (2.0 * &speed);
    let variance = line(&mut sheet, 13, "Variance of a step")
        .formula(variance, Kind::Scientific)
        .pinned();
    let least =
        line(&mut sheet, 18, "Solver's least volatility").put(1e-9, Look::Plain, Kind::Scientific);

    sheet.skip_to(23);
    sheet
        .row()
        .skip(1)
        .headers(0, ["Date", "Rate (% p.a.)", "v", "v²"]);
    let write = |(date, rate)| {
        let mut row = sheet.row();
        (
            row.skip(1).put(date, Look::Input, Kind::Date),
            row.put(rate, Look::Input, Kind::Rate),
        )
    };
    let (dates, rates): (Vec<Cell>, Vec<Cell>) = sample_rows().map(write).unzip();
    let square = |pair: &[Cell]| {
        let expected: Expr = &level + (&pair[0] - &level) * exp(-&speed * &dt);
        let mut row = sheet.row_at(pair[0].at().offset(0, 1));
        let v = row.formula((&pair[1] - expected) / sqrt(&variance), Kind::Statistic);
        row.formula(power(v, 2.0), Kind::Statistic)
    };
    let squares = Range::of(&rates.windows(2).map(square).collect::<Vec<_>>());
    sheet.define_range(names::DATES, Range::of(&dates));
    let rates = sheet.define_range(names::RATES, Range::of(&rates));

    let observations = line(&mut sheet, 6, "Observations N").formula(count(&rates), Kind::Count);
    let sum_v2 = line(&mut sheet, 14, "Σv²").formula(sum(&squares), Kind::Statistic);
    let log_likelihood = -(observations - 1.0) / 2.0 * ln(2.0 * pi * variance) - sum_v2 / 2.0;
    let objective =
        line(&mut sheet, 15, "Log-likelihood ln L").formula(log_likelihood, Kind::Statistic);
    let engine =
        line(&mut sheet, 16, "ln L from ratebook, to compare").engine(0.0, Kind::Statistic);
    sheet.define("rb_log_likelihood", engine);
    line(&mut sheet, 20, "Sample mean").formula(average(&rates), Kind::Rate);
    line(&mut sheet, 21, "Sample standard deviation").formula(stdev(&rates), Kind::Rate);
    sheet.solver(Solver {
        maximise: true,
        objective,
        at_least: vec![(volatility.clone(), least)],
        changing: vec![speed, level, volatility],
    });
    Book::new("Vasicek parameter estimation", vec![sheet])
}
