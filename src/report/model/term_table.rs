//! The Term structure sheet of a model whose curve is no closed form in today's rate: a row for each maturity.

use super::term_structure::{Curve, NAME, source};
use crate::report::common::CheckList as List;
use crate::report::common::points;
use crate::report::common::points::{Guarded, figure};
use crate::report::common::{ENGINE_NOTE, OUT_OF_RANGE, or_words};
use crate::report::formulas::{Live, Measure};
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Axis, Cell, Chart, Kind, Range, Sheet, Stroke, Value};

const COLUMNS: u32 = 4;
const CHART_PIXELS: u32 = 300;

pub fn write(live: &Live, checks: &mut List) -> (Sheet, Curve) {
    let (calibrated, working) = (&live.run.calibrated, live.model.rates_headers(live));
    let (engine, (source, use_for)) = (
        live.run
            .curve
            .as_ref()
            .expect("a run for a workbook has a curve"),
        source(calibrated),
    );
    let mut sheet = Sheet::new(
        NAME,
        &[vec![30.0, 24.0, 24.0, 24.0], vec![12.0; working.len()]].concat(),
    );
    sheet.span(COLUMNS);
    sheet.print_on_one_page();
    sheet.title(
        "Term structure",
        &format!(
            "The model's yield curve {source}. {} {ENGINE_NOTE}",
            calibrated.standing()
        ),
    );
    sheet.heading("The curve");
    let in_range = |rate: f64| {
        if engine.plausible.holds(rate) {
            Value::from(rate)
        } else {
            OUT_OF_RANGE.into()
        }
    };
    let long_rate = engine.long_rate.map(|rate| {
        sheet
            .line("Long rate (% p.a., continuous)")
            .engine(in_range(rate), Kind::Rate)
    });
    let long_rate = long_rate.map(|cell| sheet.define("rb_long_rate", cell));
    let shape = sheet
        .line("Shape, over these maturities")
        .engine(engine.shape.name(), Kind::Word);
    let shape = sheet.define("rb_shape", shape);
    sheet.gap();
    let charts_row = sheet.leave_room_for_charts(1, CHART_PIXELS);
    let headers = [
        "Maturity (years)",
        "Bond price",
        "Yield (% p.a., continuous)",
        "Forward rate",
    ]
    .map(String::from);
    sheet.row().headers(0, headers.into_iter().chain(working));
    let (mut rows, mut is_live): (Vec<Vec<Cell>>, bool) = (Vec::new(), false);
    for (maturity, point) in live.inputs.maturities.iter().zip(&engine.points) {
        let at = sheet.row().at();
        let Some(rates) = live.model.rates(
            live,
            &mut sheet.row_at(Address::new(at.row, COLUMNS)),
            maturity,
            Measure::RiskNeutral,
        ) else {
            let (mut row, price) = (
                sheet.row_at(at),
                if engine.plausible.holds(point.zero_yield) {
                    point.price
                } else {
                    f64::NAN
                },
            );
            let (maturity, price) = (
                row.engine(point.maturity, Kind::Term),
                row.engine(figure(price), Kind::Factor),
            );
            rows.push(vec![
                maturity,
                price,
                row.engine(in_range(point.zero_yield), Kind::Rate),
                row.engine(in_range(point.forward), Kind::Rate),
            ]);
            continue;
        };
        let (mut row, bounds) = (sheet.row_at(at.offset(0, 2)), &live.parameters.bounds);
        let zero_yield = row.model(bounds.guard(rates.zero_yield), point.zero_yield, Kind::Rate);
        let forward = row.model(bounds.guard(rates.forward), point.forward, Kind::Rate);
        let mut row = sheet.row_at(at);
        let years = row.formula(maturity, Kind::Term);
        let price = row.model(
            or_words(exp(-&zero_yield * &years)),
            point.price,
            Kind::Factor,
        );
        rows.push(vec![years, price, zero_yield, forward]);
        is_live = true;
    }
    let columns: [Range; 4] = std::array::from_fn(|column| Range::column(&rows, column));
    for (name, column) in [
        "rb_curve_maturity",
        "rb_curve_price",
        "rb_curve_yield",
        "rb_curve_forward",
    ]
    .into_iter()
    .zip(&columns)
    {
        sheet.define_area(name, column.area());
    }
    if let Some(last) = engine.points.last().filter(|_| is_live) {
        checks.engine(
            "Yield at the last maturity",
            &columns[2].last(),
            last.zero_yield,
            Kind::Rate,
        );
    }
    points::begin(&mut sheet, COLUMNS);
    let mut guarded = Guarded::new(&mut sheet, &columns[0]);
    let lines = vec![
        guarded.line(
            "Yield".into(),
            &columns[2],
            &live.inputs.r0,
            0,
            Stroke::Marked,
        ),
        guarded.line(
            "Forward rate".into(),
            &columns[3],
            &live.inputs.r0,
            1,
            Stroke::Dashed,
        ),
    ];
    let title = format!("A curve {source}{use_for}");
    let chart = Chart::new(
        title.as_str(),
        Axis::FromZero("Maturity (years)"),
        Axis::Percent("Rate (% p.a., continuous)"),
        lines,
    );
    sheet.go_back_to(charts_row);
    sheet.charts_across(vec![chart.clone()], CHART_PIXELS);
    (
        sheet,
        Curve {
            long_rate,
            shape,
            chart,
        },
    )
}
