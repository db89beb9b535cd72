//! A worked quarterly assumptions report: an example of a firm's own template, built on `rb_` names.

use super::sample_rows;
use crate::report::names;
use crate::xlsx::functions::*;
use crate::xlsx::{Axis, Book, Cell, Chart, Kind, Line, Look, Range, Rule, Sheet, Stroke};

const MATURITIES: [f64; 6] = [1.0, 2.0, 5.0, 10.0, 20.0, 30.0];

/// A cell that `fill` writes.
fn result(sheet: &mut Sheet, label: &str, name: &str, kind: Kind) -> Cell {
    let cell = sheet.line(label).engine(0.0, kind);
    sheet.define(name, cell)
}

pub fn build() -> Book {
    let (history, dates, rates) = history();
    let mut sheet = Sheet::new("Report", &[36.0, 16.0, 16.0, 16.0, 16.0]);
    sheet.print_on_one_page();
    sheet.title(
        "Interest rate assumptions",
        "Grey figures come from ratebook fill; black ones are this report's own formulas.",
    );
    sheet.heading("Basis");
    result(&mut sheet, "Series", "rb_series", Kind::Text);
    result(&mut sheet, "Data up to", "rb_last_date", Kind::Date);
    result(&mut sheet, "Observations", "rb_count", Kind::Count);
    let r0 = result(&mut sheet, "Latest rate", "rb_r0", Kind::Rate);
    sheet
        .line("Average rate")
        .formula(average(&rates), Kind::Rate);
    let settings = [
        (
            "Market price of risk",
            "rb_set_risk_price",
            0.0,
            Rule::Between(-10.0, 10.0),
        ),
        (
            "Stress horizon (years)",
            "rb_set_horizon",
            1.0,
            Rule::Between(0.01, 100.0),
        ),
    ];
    for (label, name, value, rule) in settings {
        let cell = sheet.line(label).input(value, Kind::General, rule);
        sheet.define(name, cell);
    }
    let cell = sheet.line("Maturities (years)").put(
        MATURITIES.map(|years| years.to_string()).join(", "),
        Look::Input,
        Kind::Word,
    );
    sheet.define("rb_set_maturities", cell);

    sheet.heading("Vasicek parameters");
    sheet
        .row()
        .headers(1, ["Parameter", "Estimate", "95% low", "95% high"]);
    for (label, name, kind) in [
        ("Speed (per year)", "speed", Kind::Factor),
        ("Level", "level", Kind::Rate),
        ("Volatility", "volatility", Kind::Rate),
    ] {
        let mut row = sheet.line(label);
        let cells = ["", "_low", "_high"]
            .map(|suffix| (format!("rb_{name}{suffix}"), row.engine(0.0, kind)));
        cells
            .into_iter()
            .for_each(|(name, cell)| drop(sheet.define(&name, cell)));
    }
    result(&mut sheet, "Half-life (years)", "rb_half_life", Kind::Years);

    sheet.heading("1-in-200 stresses at the horizon");
    sheet
        .row()
        .headers(1, ["Direction", "Stressed rate", "Shock"]);
    for (label, name) in [("Up", "rb_forecast_q995"), ("Down", "rb_forecast_q005")] {
        let stressed = result(&mut sheet, label, name, Kind::Rate);
        sheet
            .row_at(stressed.at().offset(0, 1))
            .formula(if_error(&stressed - &r0, "none"), Kind::Rate);
    }
    sheet.heading("Warnings");
    let warnings = sheet.paragraph(&" ".repeat(1100), Look::Engine);
    sheet.define(names::WARNINGS, warnings);
    sheet.gap();
    let (curve, curve_chart) = curve();
    let line = Line::new("Rate", &dates, &rates, 0, Stroke::Solid);
    sheet.charts_across(
        vec![
            Chart::new(
                "History",
                Axis::Dates,
                Axis::Percent("Rate (% p.a.)"),
                vec![line],
            )
            .of_any_span(),
            curve_chart,
        ],
        260,
    );
    Book::new("Interest rate assumptions", vec![sheet, history, curve])
}

fn history() -> (Sheet, Range, Range) {
    let mut sheet = Sheet::new("History", &[14.0, 14.0, 14.0, 40.0]);
    sheet.title("History", super::SAMPLE_NOTE);
    sheet.gap();
    sheet.row().headers(0, ["Date", "Rate (% p.a.)", "Change"]);
    sheet.freeze();
    let (mut dates, mut rates): (Vec<Cell>, Vec<Cell>) = (Vec::new(), Vec::new());
    for (date, rate) in sample_rows() {
        let mut row = sheet.row();
        dates.push(row.put(date, Look::Input, Kind::Date));
        let rate = row.put(rate, Look::Input, Kind::Rate);
        rates
            .last()
            .into_iter()
            .for_each(|previous| drop(row.formula(&rate - previous, Kind::Rate)));
        rates.push(rate);
    }
    let (dates, rates) = (
        sheet.define_range(names::DATES, Range::of(&dates)),
        sheet.define_range(names::RATES, Range::of(&rates)),
    );
    (sheet, dates, rates)
}

fn curve() -> (Sheet, Chart) {
    let mut sheet = Sheet::new("Curve", &[14.0, 14.0, 16.0, 16.0]);
    sheet.title("Curve", "From history, and so not for valuation.");
    sheet.gap();
    sheet.row().headers(
        0,
        [
            "Maturity (years)",
            "Discount factor",
            "Yield (continuous)",
            "Yield (annual)",
        ],
    );
    let write = |years: f64| {
        let mut row = sheet.row();
        let cells = [
            row.engine(years, Kind::Years),
            row.engine(1.0, Kind::Factor),
            row.engine(0.0, Kind::Rate),
        ];
        row.formula(if_error(exp(&cells[2]) - 1.0, "none"), Kind::Rate);
        cells
    };
    let rows = MATURITIES.map(write);
    let column = |(index, name): (usize, &str)| {
        sheet.define_range(name, Range::of(rows.iter().map(|row| &row[index])))
    };
    let [maturities, _, yields] = [
        (0, "rb_curve_maturity"),
        (1, "rb_curve_price"),
        (2, "rb_curve_yield"),
    ]
    .map(column);
    let line = Line::new("Yield", &maturities, &yields, 0, Stroke::Marked);
    (
        sheet,
        Chart::new(
            "Model yields, not for valuation",
            Axis::FromZero("Maturity (years)"),
            Axis::Percent("Yield (% p.a., continuous)"),
            vec![line],
        ),
    )
}
