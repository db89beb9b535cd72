//! The layout for a closed form: one bond in live formulas, repeated by real data tables.

use super::data_tables::{ByMaturity, ByShortRate, PricedBond};
use super::layout::{CurveSheet, LONG_RATE, NAME, Wording, subtitle};
use crate::models::Role;
use crate::report::common::points::{self, GuardedLines};
use crate::report::common::{CheckList, widths};
use crate::report::formulas::{ClosedCurve, Live};
use crate::xlsx::functions::*;
use crate::xlsx::{Axis, Cell, Chart, Expr, Kind, Line, Range, Sheet, Stroke};

/// The two columns after these only feed the chart.
const COLUMNS: u32 = 8;
const CHART_PIXELS: u32 = 320;
const STROKES: [Stroke; 5] = [
    Stroke::Solid,
    Stroke::Dashed,
    Stroke::Dotted,
    Stroke::DashDot,
    Stroke::LongDash,
];

pub fn write(live: &Live, closed: &dyn ClosedCurve, checks: &mut CheckList) -> CurveSheet {
    let mut sheet = Sheet::new(NAME, &widths(&[30.0], 12.0, 16));
    sheet.span(COLUMNS);
    sheet.title(NAME, &subtitle(live.calibrated()));

    sheet.heading("The curve");
    let mut row = sheet.line("Market price of risk λ");
    row.formula(&live.settings.risk_price, Kind::Factor);
    let mut row = sheet.line(LONG_RATE);
    let long_rate = row.model(closed.long_rate(live), engine_long_rate(live), Kind::Rate);
    let long_rate = sheet.define("rb_long_rate", long_rate);
    let shape = sheet.line("Shape").formula(closed.shape(live), Kind::Word);
    let shape = sheet.define("rb_shape", shape);
    sheet.gap();
    let charts_row = sheet.leave_room_for_charts(1, CHART_PIXELS);

    let bond = PricedBond::write(&mut sheet, live, closed);
    sheet.break_page();
    let by_maturity = bond.write_by_maturity(&mut sheet, &long_rate);
    let by_short_rate = bond.write_by_short_rate(&mut sheet);
    add_checks(checks, live, &bond, &by_maturity, &long_rate);

    points::begin(&mut sheet, COLUMNS);
    let curve_title = points::title(&mut sheet, curve_finding(live, &by_maturity, &shape));
    let family_title = points::title(&mut sheet, family_finding(live));
    let mut guarded = GuardedLines::new(&mut sheet, &by_maturity.curve.maturities);
    let lines = curve_lines(&mut guarded, &by_maturity, &long_rate, &live.settings.r0);
    let chart = yield_chart(&curve_title, lines);
    let family = yield_chart(&family_title, family_lines(&mut guarded, &by_short_rate));

    sheet.go_back_to(charts_row);
    sheet.charts_across(vec![chart.clone(), family], CHART_PIXELS);
    CurveSheet {
        sheet,
        long_rate: Some(long_rate),
        shape,
        chart,
    }
}

/// Returns NaN where there is no long rate, and the formula gives words.
fn engine_long_rate(live: &Live) -> f64 {
    let curve = live.run.curve.as_ref();
    curve.and_then(|curve| curve.long_rate).unwrap_or(f64::NAN)
}

fn add_checks(
    checks: &mut CheckList,
    live: &Live,
    bond: &PricedBond,
    table: &ByMaturity,
    long_rate: &Cell,
) {
    let r0 = live.calibrated().parameters.r0;
    checks.engine("Short rate of the bond", &bond.rate, r0, Kind::Rate);

    let engine = live.run.curve.as_ref();
    let Some(last) = engine.and_then(|curve| curve.points.last()) else {
        return;
    };
    checks.engine(
        "Price at the last maturity",
        &table.curve.prices.last(),
        last.price,
        Kind::Factor,
    );
    checks.engine(
        "Yield at the last maturity",
        &table.curve.yields.last(),
        last.zero_yield,
        Kind::Rate,
    );
    checks.engine("Long rate", long_rate, engine_long_rate(live), Kind::Rate);
}

fn curve_finding(live: &Live, table: &ByMaturity, shape: &Cell) -> Expr {
    let Wording { source, caution } = Wording::of(live.calibrated());
    join([
        "A ".into(),
        if_(isnumber(table.curve.yields.last()), shape, "runaway"),
        format!(" curve {source} (λ = ").as_str().into(),
        fixed(&live.settings.risk_price, 2),
        format!("){caution}").as_str().into(),
    ])
}

fn family_finding(live: &Live) -> Expr {
    let speed = live.parameter(Role::Speed).map_or(0.0.into(), Expr::from);
    if_(
        greater(speed, 0.0),
        "Today's rate matters less as maturity grows",
        "Without mean reversion, today's rate never fades",
    )
}

fn curve_lines(
    guarded: &mut GuardedLines,
    table: &ByMaturity,
    long_rate: &Cell,
    r0: &Cell,
) -> Vec<Line> {
    let has_level = isnumber(table.levels.cell(0));
    let level_name = if_(has_level, "Level", "Level (not drawn)");
    let long_rate_name = if_(isnumber(long_rate), "Long rate", "Long rate (not drawn)");
    let mut line = |name: Expr, values: &Range, colour: usize, stroke: Stroke| {
        guarded.line(name, values, r0, colour, stroke)
    };
    vec![
        line("Yield".into(), &table.curve.yields, 0, Stroke::Marked),
        line(level_name, &table.levels, 2, Stroke::Dotted),
        line(long_rate_name, &table.long_rates, 1, Stroke::Dashed),
    ]
}

/// Returns a curve for each short rate of the two-way table.
fn family_lines(guarded: &mut GuardedLines, table: &ByShortRate) -> Vec<Line> {
    let mut lines = Vec::new();
    for (index, rate) in table.short_rates.iter().enumerate() {
        let name = join(["r0 ".into(), percent_text(rate, 1)]);
        lines.push(guarded.line(name, &table.yields[index], rate, index, STROKES[index]));
    }
    lines
}

fn yield_chart(title: &Cell, lines: Vec<Line>) -> Chart {
    Chart::new(
        title,
        Axis::FromZero("Maturity (years)"),
        Axis::Percent("Yield (% p.a., continuous)"),
        lines,
    )
}
