//! The Curve fit sheet: the model's yields against the market's.

use crate::estimation::CurveFit;
use crate::report::common::CheckList as List;
use crate::report::common::Highlights;
use crate::report::common::points;
use crate::report::common::points::figure;
use crate::report::common::{ENGINE_NOTE, or_words};
use crate::report::formulas::{Live, Measure};
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Axis, Cell, Chart, Kind, Line, Range, Sheet, Stroke};

pub const NAME: &str = "Curve fit";
const COLUMNS: u32 = 4;
const CHART_PIXELS: u32 = 280;
use crate::report::common::BASIS_POINTS;

/// Also returns the sum of the squared errors.
pub fn write(
    live: &Live,
    found: &CurveFit,
    checks: &mut List,
    shown: &mut Highlights,
) -> Option<(Sheet, Cell)> {
    let (market, working) = (live.market?, live.model.rates_headers(live));
    let mut sheet = Sheet::new(
        NAME,
        &[vec![36.0, 26.0, 26.0, 26.0], vec![12.0; working.len()]].concat(),
    );
    sheet.span(COLUMNS);
    sheet.title(
        "Curve fit",
        &format!("The model's continuously compounded yields against the market's. {ENGINE_NOTE}"),
    );
    sheet.gap();
    let figures_row = sheet.next_row();
    sheet.skip_to(figures_row + 5);
    let charts_row = sheet.leave_room_for_charts(1, CHART_PIXELS);
    let headers = ["Maturity (years)", "Market", "Model", "Error (bp)"].map(String::from);
    sheet.row().headers(0, headers.into_iter().chain(working));
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for (index, gap) in found.gaps.iter().enumerate() {
        let mut row = sheet.row();
        let (maturity, quoted) = (
            row.formula(market.maturities.cell(index), Kind::Term),
            row.formula(market.yields.cell(index), Kind::Rate),
        );
        let at = row.at();
        let rates = live.model.rates(
            live,
            &mut sheet.row_at(Address::new(at.row, COLUMNS)),
            &maturity,
            Measure::RiskNeutral,
        );
        let mut row = sheet.row_at(at);
        let model = match rates {
            Some(rates) => row.model(or_words(rates.zero_yield), gap.model, Kind::Rate),
            None => row.engine(figure(gap.model), Kind::Rate),
        };
        // Rounded, as the last digits of a close fit differ between spreadsheet programs.
        let error = row.formula(
            or_words(round(BASIS_POINTS * (&model - &quoted), 7)),
            Kind::BasisPoints,
        );
        rows.push(vec![maturity, quoted, model, error]);
    }
    let [maturities, quoted, model, errors] =
        std::array::from_fn(|column| Range::column(&rows, column));
    points::begin(&mut sheet, COLUMNS);
    let largest = max([highest(&errors), -lowest(&errors)]);
    let title = format!("{} fits within ", live.run.calibrated.plan.model.title());
    let title = points::title(
        &mut sheet,
        join([
            title.as_str().into(),
            fixed(&largest, 1),
            " bp out to ".into(),
            fixed(maturities.last(), 0),
            " years".into(),
        ]),
    );

    sheet.go_back_to(figures_row);
    let squares = sheet
        .line("Sum of squared errors (bp²)")
        .formula(or_words(sumproduct(power(&errors, 2.0))), Kind::Statistic);
    let rmse = sheet.line("Root mean squared error").formula(
        or_words(sqrt(&squares / count(&maturities)) / BASIS_POINTS),
        Kind::Rate,
    );
    let rmse = sheet.define("rb_curve_rmse", rmse);
    sheet
        .line("Largest error (bp)")
        .formula(largest, Kind::BasisPoints);
    sheet
        .line("Market price of risk λ")
        .formula(&live.inputs.risk_price, Kind::Factor);
    checks.engine("Error against the curve", &rmse, found.rmse(), Kind::Rate);
    shown.figure("Error against the curve (rms)", &rmse, Kind::Rate);
    if found.risk_price_fitted {
        shown.figure(
            "Market price of risk λ",
            &live.inputs.risk_price,
            Kind::Factor,
        );
    }
    let x = Axis::FromZero("Maturity (years)");
    let lines = vec![
        Line::new("Market", &maturities, &quoted, 1, Stroke::Points),
        Line::new("Model", &maturities, &model, 0, Stroke::Solid),
    ];
    let chart = Chart::new(
        &title,
        x,
        Axis::Percent("Yield (% p.a., continuous)"),
        lines,
    );
    let gaps = Chart::new(
        "Model less market",
        x,
        Axis::Number("Error (bp)"),
        vec![Line::new("Error", &maturities, &errors, 0, Stroke::Marked)],
    );
    sheet.go_back_to(charts_row);
    sheet.charts_across(vec![chart.clone(), gaps], CHART_PIXELS);
    shown.charts.push(chart);
    Some((sheet, squares))
}
