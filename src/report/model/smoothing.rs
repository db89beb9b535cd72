//! The Smoothing sheet: Nelson-Siegel's or Svensson's curve against the quotes, with Solver set up.

use crate::estimation::SmoothCurve;
use crate::rates::Quoting;
use crate::report::common::curve::{BOOTSTRAP_HEADERS, bootstrap_rows};
use crate::report::common::{BASIS_POINTS, Builder, CheckList, points, widths};
use crate::xlsx::functions::*;
use crate::xlsx::{
    Address, Axis, Cell, Chart, Expr, Kind, Line, Look, Range, Rule, Sheet, Solver, Stroke,
};

pub const NAME: &str = "Smoothing";
const HEADERS: [&str; 4] = [
    "Maturity (years)",
    "Quoted zero rate",
    "Smooth zero rate",
    "Error (bp)",
];
const COLUMNS: u32 = HEADERS.len() as u32;
const CHART_PIXELS: u32 = 280;
const BETA_LABELS: [&str; 4] = ["Level β0", "Slope β1", "Hump β2", "Second hump β3"];
const TAU_LABELS: [&str; 2] = ["Decay time τ1 (years)", "Decay time τ2 (years)"];
/// The figures of the fit take this many rows.
const FIGURE_ROWS: u32 = 4;

/// The input cells of a smooth curve.
pub struct SmoothCells {
    betas: Vec<Cell>,
    taus: Vec<Cell>,
}

impl SmoothCells {
    /// Returns the continuously compounded zero rate at a maturity.
    pub fn zero(&self, years: &Cell) -> Expr {
        let fading = |tau: &Cell| exp(-years / tau);
        let slope = |tau: &Cell| (1.0 - fading(tau)) * tau / years;
        let humps = self.betas[2..].iter().zip(&self.taus);
        let humps = humps.map(|(beta, tau)| beta * (slope(tau) - fading(tau)));
        &self.betas[0] + &self.betas[1] * slope(&self.taus[0]) + added(humps)
    }

    fn write(sheet: &mut Sheet, smooth: &SmoothCurve, checks: &mut CheckList) -> Self {
        sheet.heading("Parameters");
        let mut inputs = |labels: &[&str], values: &[f64], kind: Kind, rule: Rule| -> Vec<Cell> {
            let input = |(label, value): (&&str, &f64)| {
                let cell = sheet.line(label).input(*value, kind, rule.clone()).pinned();
                checks.input(label, &cell, *value, kind);
                cell
            };
            labels.iter().zip(values).map(input).collect()
        };
        Self {
            betas: inputs(
                &BETA_LABELS,
                &smooth.betas,
                Kind::Rate,
                Rule::Between(-1e12, 1e12),
            ),
            taus: inputs(
                &TAU_LABELS,
                &smooth.taus,
                Kind::Factor,
                Rule::Between(0.001, 1000.0),
            ),
        }
    }
}

/// Each of `quotes` starts with a maturity and its rate, on the Curve sheet.
pub fn add(
    book: &mut Builder,
    smooth: &SmoothCurve,
    quoting: Quoting,
    quotes: &[Vec<Cell>],
) -> SmoothCells {
    let subtitle = format!(
        "{}'s zero rate is β0 + β1·s(τ1), plus each hump's β times s(τ) − exp(−T/τ), where s(τ) = \
         (1 − exp(−T/τ))τ/T. It is fitted by least squares to the quotes' continuously compounded \
         zero rates, which the columns to the right work out.",
        smooth.form.title()
    );
    let mut sheet = Sheet::new(NAME, &widths(&[34.0, 24.0, 24.0, 24.0], 13.0, 16));
    sheet.span(COLUMNS);
    sheet.title(NAME, &subtitle);

    let cells = SmoothCells::write(&mut sheet, smooth, &mut book.checks);
    let note = "The lower end of ratebook's search";
    let least_tau = sheet.constant(
        "Least decay time",
        SmoothCurve::TAUS[0],
        Kind::General,
        note,
    );
    let figures_row = sheet.next_row();
    sheet.skip_to(figures_row + FIGURE_ROWS);
    let charts_row = sheet.leave_room_for_charts(1, CHART_PIXELS);

    let [maturities, quoted, fitted, errors] =
        write_table(&mut sheet, smooth, quoting, quotes, &cells);
    points::begin(&mut sheet, COLUMNS);
    let largest = max([highest(&errors), -lowest(&errors)]);
    let opening = format!("{} fits within ", smooth.form.title());
    let title = points::title(
        &mut sheet,
        join([opening.as_str().into(), fixed(largest, 1), " bp".into()]),
    );

    sheet.go_back_to(figures_row);
    let squares = sumproduct(power(BASIS_POINTS * (Expr::from(&fitted) - &quoted), 2.0));
    let squares = sheet
        .line("Sum of squared errors (bp²)")
        .formula(round(squares, 9), Kind::Statistic);
    let rmse = sqrt(&squares / count(&maturities)) / BASIS_POINTS;
    let rmse = sheet
        .line("Root mean squared error")
        .formula(rmse, Kind::Rate);
    let rmse = sheet.define("rb_smoothing_rmse", rmse);
    book.checks.formula(
        "1 + the smooth curve's error",
        1.0 + &rmse,
        1.0 + smooth.rmse(),
        Kind::Factor,
    );
    book.highlights
        .figure("Error of the smoothing (rms)", &rmse, Kind::Rate);
    sheet.paragraph(
        "Solver is set up to minimise the errors: on this sheet choose Data, Solver, Solve. The \
         errors can have several dips in τ, and Solver finds the nearest.",
        Look::Note,
    );
    sheet.solver(Solver {
        objective: squares,
        maximise: false,
        changing: [&cells.betas[..], &cells.taus].concat(),
        at_least: cells
            .taus
            .iter()
            .map(|tau| (tau.clone(), least_tau.clone()))
            .collect(),
    });

    let lines = vec![
        Line::new("Quoted", &maturities, &quoted, 1, Stroke::Points),
        Line::new("Smooth", &maturities, &fitted, 0, Stroke::Solid),
    ];
    let y_axis = Axis::Percent("Zero rate (% p.a., continuous)");
    let chart = Chart::new(&title, Axis::FromZero("Maturity (years)"), y_axis, lines);
    sheet.go_back_to(charts_row);
    sheet.charts_across(vec![chart], CHART_PIXELS);
    book.add(sheet);
    cells
}

/// Returns the columns of `HEADERS`.
fn write_table(
    sheet: &mut Sheet,
    smooth: &SmoothCurve,
    quoting: Quoting,
    quotes: &[Vec<Cell>],
    cells: &SmoothCells,
) -> [Range; 4] {
    let top = sheet.next_row();
    let mut row = sheet.row();
    row.headers(0, HEADERS);
    row.headers(0, ["Maturity", "Quote"]);
    row.headers(0, BOOTSTRAP_HEADERS);
    let working = row.at();

    let mut copies = Vec::new();
    for quote in quotes {
        let mut row = sheet.row();
        row.skip(COLUMNS);
        copies.push(vec![
            row.formula(&quote[0], Kind::Term),
            row.formula(&quote[1], Kind::Rate),
        ]);
    }
    let market = bootstrap_rows(sheet, quoting, &smooth.quoted, &copies, working);

    let mut rows = Vec::new();
    for (index, years) in smooth.quoted_maturities().enumerate() {
        let mut row = sheet.row_at(Address::new(top + 1 + index as u32, 0));
        let maturity = row.formula(market.maturities.cell(index), Kind::Term);
        let quoted = row.formula(market.yields.cell(index), Kind::Rate);
        let fitted = row.model(cells.zero(&maturity), smooth.zero(years), Kind::Rate);
        // The error is rounded, as its last digits differ between spreadsheet programs.
        let error = row.formula(
            round(BASIS_POINTS * (&fitted - &quoted), 5),
            Kind::BasisPoints,
        );
        rows.push(vec![maturity, quoted, fitted, error]);
    }
    std::array::from_fn(|column| Range::column(&rows, column))
}
