//! The layout for a model whose curve is no closed form in today's rate: a row for each maturity.

use super::layout::{CurveColumns, CurveSheet, LONG_RATE, NAME, Wording, subtitle};
use crate::pricing::Curve;
use crate::report::common::points::{self, GuardedLines};
use crate::report::common::{CheckList, ENGINE_NOTE, columns_of, or_words, rate_or_words, widths};
use crate::report::formulas::{self, Live, Measure};
use crate::results::figures::values::{OUT_OF_RANGE, finite_or_words};
use crate::xlsx::functions::exp;
use crate::xlsx::{Address, Axis, Cell, Chart, Kind, Row, Sheet, Stroke};

const HEADERS: [&str; 4] = [
    "Maturity (years)",
    "Bond price",
    "Yield (% p.a., continuous)",
    "Forward rate",
];
const COLUMNS: u32 = HEADERS.len() as u32;
const CHART_PIXELS: u32 = 300;

pub fn write(live: &Live, checks: &mut CheckList) -> CurveSheet {
    let engine = live
        .run
        .curve
        .as_ref()
        .expect("a run for a workbook has a curve");
    let working = formulas::of(live.model()).rates_headers(live);
    let widths = widths(&[30.0, 24.0, 24.0, 24.0], 12.0, working.len());
    let subtitle = format!("{} {ENGINE_NOTE}", subtitle(live.calibrated()));
    let mut sheet = Sheet::new(NAME, &widths);
    sheet.span(COLUMNS);
    sheet.print_on_one_page();
    sheet.title(NAME, &subtitle);

    sheet.heading("The curve");
    let long_rate = engine.long_rate.map(|rate| {
        let rate = rate_or_words(&engine.plausible, rate);
        let cell = sheet.line(LONG_RATE).engine(rate, Kind::Rate);
        sheet.define("rb_long_rate", cell)
    });
    let mut row = sheet.line("Shape, over these maturities");
    let shape = row.engine(engine.shape.name(), Kind::Word);
    let shape = sheet.define("rb_shape", shape);
    sheet.gap();
    let charts_row = sheet.leave_room_for_charts(1, CHART_PIXELS);

    let mut row = sheet.row();
    row.headers(0, HEADERS);
    row.headers(0, working);
    let columns = write_table(&mut sheet, live, engine, checks);
    columns.define_names(&mut sheet);

    points::begin(&mut sheet, COLUMNS);
    let chart = write_chart(&mut sheet, live, &columns);
    sheet.go_back_to(charts_row);
    sheet.charts_across(vec![chart.clone()], CHART_PIXELS);
    CurveSheet {
        sheet,
        long_rate,
        shape,
        chart,
    }
}

fn write_table(
    sheet: &mut Sheet,
    live: &Live,
    engine: &Curve,
    checks: &mut CheckList,
) -> CurveColumns {
    let mut rows = Vec::new();
    let mut is_live = false;
    for index in 0..engine.points.len().min(live.settings.maturities.len()) {
        let at = sheet.row().at();
        let live_row = write_live_row(sheet, at, live, engine, index);
        is_live |= live_row.is_some();
        rows.push(
            live_row.unwrap_or_else(|| write_engine_row(&mut sheet.row_at(at), engine, index)),
        );
    }

    let [maturities, prices, yields, forwards] = columns_of(&rows);
    if is_live && let Some(last) = engine.points.last() {
        let label = "Yield at the last maturity";
        checks.engine(label, &yields.last(), last.zero_yield, Kind::Rate);
    }
    CurveColumns {
        maturities,
        prices,
        yields,
        forwards,
    }
}

/// Writes nothing for a model without formulas for its rates.
fn write_live_row(
    sheet: &mut Sheet,
    at: Address,
    live: &Live,
    engine: &Curve,
    index: usize,
) -> Option<Vec<Cell>> {
    let maturity = &live.settings.maturities[index];
    let point = &engine.points[index];
    let bounds = &live.parameters.bounds;
    let formulas = formulas::of(live.model());
    let mut working = sheet.row_at(at.offset(0, COLUMNS));
    let rates = formulas.rates(live, &mut working, maturity, Measure::RiskNeutral)?;

    let mut row = sheet.row_at(at.offset(0, 2));
    let zero_yield = row.model(bounds.guard(rates.zero_yield), point.zero_yield, Kind::Rate);
    let forward = row.model(bounds.guard(rates.forward), point.forward, Kind::Rate);

    let mut row = sheet.row_at(at);
    let years = row.formula(maturity, Kind::Term);
    let price = or_words(exp(-&zero_yield * &years));
    let price = row.model(price, point.price, Kind::Factor);
    Some(vec![years, price, zero_yield, forward])
}

fn write_engine_row(row: &mut Row, engine: &Curve, index: usize) -> Vec<Cell> {
    let point = &engine.points[index];
    let plausible = &engine.plausible;
    let price = if plausible.contains(point.zero_yield) {
        finite_or_words(point.price)
    } else {
        OUT_OF_RANGE.into()
    };
    vec![
        row.engine(point.maturity, Kind::Term),
        row.engine(price, Kind::Factor),
        row.engine(rate_or_words(plausible, point.zero_yield), Kind::Rate),
        row.engine(rate_or_words(plausible, point.forward), Kind::Rate),
    ]
}

fn write_chart(sheet: &mut Sheet, live: &Live, columns: &CurveColumns) -> Chart {
    let r0 = &live.settings.r0;
    let CurveColumns {
        yields, forwards, ..
    } = columns;
    let mut guarded = GuardedLines::new(sheet, &columns.maturities);
    let lines = vec![
        guarded.line("Yield".into(), yields, r0, 0, Stroke::Marked),
        guarded.line("Forward rate".into(), forwards, r0, 1, Stroke::Dashed),
    ];

    let Wording { source, caution } = Wording::of(live.calibrated());
    let title = format!("A curve {source}{caution}");
    Chart::new(
        title.as_str(),
        Axis::FromZero("Maturity (years)"),
        Axis::Percent("Rate (% p.a., continuous)"),
        lines,
    )
}
