//! One sheet laid out as picture 4.1 of Herrala's thesis: the parameter estimation program.

use super::sample;
use crate::results::names;
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Book, Cell, Kind, Look, Range, Row, Rule, Sheet, Solver};

const TITLE: &str = "Vasicek parameter estimation";
const TABLE_ROW: u32 = 23;

/// The cells above the table that each step refers to.
struct Inputs {
    dt: Cell,
    pi: Cell,
    speed: Cell,
    level: Cell,
    volatility: Cell,
    variance: Cell,
}

/// Starts a line at the thesis's row number. It has its labels in column B and its values in E.
fn line<'a>(sheet: &'a mut Sheet, row_number: u32, label: &str) -> Row<'a> {
    let mut row = sheet.row_at(Address::new(row_number - 1, 1));
    row.label(label);
    row.skip(2);
    row
}

pub fn build() -> Book {
    let subtitle = format!("The formulas assume equal steps. {}", sample::NOTE);
    let mut sheet = Sheet::new("Estimation", &[3.0, 14.0, 14.0, 14.0, 14.0, 30.0]);
    sheet.title(TITLE, &subtitle);

    let inputs = write_inputs(&mut sheet);
    let mut row = line(&mut sheet, 18, "Solver's least volatility");
    let least_volatility = row.put(1e-9, Look::Plain, Kind::Scientific);

    let rates = write_history(&mut sheet);
    let squares = write_residuals(&mut sheet, &inputs, &rates);
    let objective = write_likelihood(&mut sheet, &inputs, &rates, &squares);
    line(&mut sheet, 20, "Sample mean").formula(average(&rates), Kind::Rate);
    line(&mut sheet, 21, "Sample standard deviation").formula(stdev(&rates), Kind::Rate);

    sheet.solver(Solver {
        maximise: true,
        objective,
        at_least: vec![(inputs.volatility.clone(), least_volatility)],
        changing: vec![inputs.speed, inputs.level, inputs.volatility],
    });
    Book::new(TITLE, vec![sheet])
}

fn write_inputs(sheet: &mut Sheet) -> Inputs {
    let dt = line(sheet, 5, "Time step Δt").engine(0.25, Kind::Factor);
    let dt = sheet.define("rb_dt", dt);
    let pi = line(sheet, 7, "π").formula(pi(), Kind::Factor).pinned();

    let mut parameter = |row_number: u32, label: &str, name: &str, start: f64, kind: Kind| {
        let allowed = Rule::Between(-10_000.0, 10_000.0);
        let cell = line(sheet, row_number, label).input(start, kind, allowed);
        sheet.define(name, cell)
    };
    let speed = parameter(10, "Speed α", "rb_speed", 0.02, Kind::Factor);
    let level = parameter(11, "Level γ", "rb_level", 0.03, Kind::Rate);
    let volatility = parameter(12, "Volatility σ", "rb_volatility", 0.01, Kind::Rate);

    let variance = power(&volatility, 2.0) * (1.0 - exp(-2.0 * &speed * &dt)) / (2.0 * &speed);
    let mut row = line(sheet, 13, "Variance of a step");
    let variance = row.formula(variance, Kind::Scientific).pinned();
    Inputs {
        dt,
        pi,
        speed,
        level,
        volatility,
        variance,
    }
}

/// Returns the column of rates.
fn write_history(sheet: &mut Sheet) -> Range {
    sheet.skip_to(TABLE_ROW);
    let headers = ["Date", "Rate (% p.a.)", "v", "v²"];
    sheet.row().skip(1).headers(0, headers);

    let mut dates = Vec::new();
    let mut rates = Vec::new();
    for (date, rate) in sample::rows() {
        let mut row = sheet.row();
        dates.push(row.skip(1).put(date, Look::Input, Kind::Date));
        rates.push(row.put(rate, Look::Input, Kind::Rate));
    }
    sheet.define_range(names::DATES, Range::of(&dates));
    sheet.define_range(names::RATES, Range::of(&rates))
}

/// Writes each step's residual beside the rate that it starts from, and returns their squares.
fn write_residuals(sheet: &mut Sheet, inputs: &Inputs, rates: &Range) -> Range {
    let Inputs {
        dt, speed, level, ..
    } = inputs;
    let mut squares = Vec::new();
    for index in 1..rates.count() {
        let rate = rates.cell(index - 1);
        let expected = level + (&rate - level) * exp(-speed * dt);
        let residual = (rates.cell(index) - expected) / sqrt(&inputs.variance);

        let mut row = sheet.row_at(rate.at().offset(0, 1));
        let v = row.formula(residual, Kind::Statistic);
        squares.push(row.formula(power(v, 2.0), Kind::Statistic));
    }
    Range::of(&squares)
}

/// Returns the cell of the live log-likelihood.
fn write_likelihood(sheet: &mut Sheet, inputs: &Inputs, rates: &Range, squares: &Range) -> Cell {
    let observations = line(sheet, 6, "Observations N").formula(count(rates), Kind::Count);
    let sum_v2 = line(sheet, 14, "Σv²").formula(sum(squares), Kind::Statistic);
    let formula =
        -(observations - 1.0) / 2.0 * ln(2.0 * &inputs.pi * &inputs.variance) - sum_v2 / 2.0;
    let live = line(sheet, 15, "Log-likelihood ln L").formula(formula, Kind::Statistic);

    let engine = line(sheet, 16, "ln L from ratebook, to compare").engine(0.0, Kind::Statistic);
    sheet.define("rb_log_likelihood", engine);
    live
}
