//! The Curve fit sheet: the model's yields against the market's.

use crate::estimation::CurveFit;
use crate::report::common::curve::MarketCells;
use crate::report::common::{
    BASIS_POINTS, Builder, ENGINE_NOTE, columns_of, or_words, points, widths,
};
use crate::report::formulas::{self, Live, Measure};
use crate::results::figures::values::finite_or_words;
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Axis, Cell, Chart, Expr, Kind, Line, Range, Sheet, Stroke};

pub const NAME: &str = "Curve fit";
const HEADERS: [&str; 4] = ["Maturity (years)", "Market", "Model", "Error (bp)"];
const COLUMNS: u32 = HEADERS.len() as u32;
const FIGURE_ROWS: u32 = 5;
const CHART_PIXELS: u32 = 280;

struct Columns {
    maturities: Range,
    market: Range,
    model: Range,
    errors: Range,
}

impl Columns {
    fn largest_error(&self) -> Expr {
        max([highest(&self.errors), -lowest(&self.errors)])
    }
}

/// Returns the cell of the sum of the squared errors.
pub fn add(book: &mut Builder, live: &Live) -> Option<Cell> {
    let fit = live.calibrated().curve_fit.as_ref()?;
    let market = live.market?;

    let working = formulas::of(live.model()).rates_headers(live);
    let widths = widths(&[36.0, 26.0, 26.0, 26.0], 12.0, working.len());
    let subtitle =
        format!("The model's continuously compounded yields against the market's. {ENGINE_NOTE}");
    let mut sheet = Sheet::new(NAME, &widths);
    sheet.span(COLUMNS);
    sheet.title(NAME, &subtitle);
    sheet.gap();
    let figures_row = sheet.next_row();
    sheet.skip_to(figures_row + FIGURE_ROWS);
    let charts_row = sheet.leave_room_for_charts(1, CHART_PIXELS);

    let mut row = sheet.row();
    row.headers(0, HEADERS);
    row.headers(0, working);
    let columns = write_yields(&mut sheet, live, fit, market);

    points::begin(&mut sheet, COLUMNS);
    let title = points::title(&mut sheet, finding(live, &columns));

    sheet.go_back_to(figures_row);
    let squared_errors = write_figures(book, &mut sheet, live, fit, &columns);

    let [yields, errors] = charts(&title, &columns);
    sheet.go_back_to(charts_row);
    sheet.charts_across(vec![yields.clone(), errors], CHART_PIXELS);
    book.highlights.charts.push(yields);
    book.add(sheet);
    Some(squared_errors)
}

fn write_yields(sheet: &mut Sheet, live: &Live, fit: &CurveFit, market: &MarketCells) -> Columns {
    let formulas = formulas::of(live.model());
    let mut rows = Vec::new();
    for (index, gap) in fit.gaps.iter().enumerate() {
        let mut row = sheet.row();
        let maturity = row.formula(market.maturities.cell(index), Kind::Term);
        let quoted = row.formula(market.yields.cell(index), Kind::Rate);
        let model_at = row.at();

        let mut working = sheet.row_at(Address::new(model_at.row, COLUMNS));
        let rates = formulas.rates(live, &mut working, &maturity, Measure::RiskNeutral);

        let mut row = sheet.row_at(model_at);
        let model = match rates {
            Some(rates) => row.model(or_words(rates.zero_yield), gap.model, Kind::Rate),
            None => row.engine(finite_or_words(gap.model), Kind::Rate),
        };
        // The error is rounded, as its last digits differ between spreadsheet programs.
        let error = round(BASIS_POINTS * (&model - &quoted), 7);
        let error = row.formula(or_words(error), Kind::BasisPoints);
        rows.push(vec![maturity, quoted, model, error]);
    }

    let [maturities, market, model, errors] = columns_of(&rows);
    Columns {
        maturities,
        market,
        model,
        errors,
    }
}

/// Returns the cell of the sum of the squared errors.
fn write_figures(
    book: &mut Builder,
    sheet: &mut Sheet,
    live: &Live,
    fit: &CurveFit,
    columns: &Columns,
) -> Cell {
    let mut line =
        |label: &str, formula: Expr, kind: Kind| sheet.line(label).formula(formula, kind);
    let squares = or_words(sumproduct(power(&columns.errors, 2.0)));
    let squares = line("Sum of squared errors (bp²)", squares, Kind::Statistic);
    let rmse = or_words(sqrt(&squares / count(&columns.maturities)) / BASIS_POINTS);
    let rmse = line("Root mean squared error", rmse, Kind::Rate);
    line(
        "Largest error (bp)",
        columns.largest_error(),
        Kind::BasisPoints,
    );
    let risk_price = &live.settings.risk_price;
    line("Market price of risk λ", risk_price.into(), Kind::Factor);

    let rmse = sheet.define("rb_curve_rmse", rmse);
    let Builder {
        checks, highlights, ..
    } = book;
    checks.engine("Error against the curve", &rmse, fit.rmse(), Kind::Rate);
    highlights.figure("Error against the curve (rms)", &rmse, Kind::Rate);
    if fit.risk_price_fitted {
        highlights.figure("Market price of risk λ", risk_price, Kind::Factor);
    }
    squares
}

fn finding(live: &Live, columns: &Columns) -> Expr {
    let opening = format!("{} fits within ", live.model().title());
    join([
        opening.as_str().into(),
        fixed(columns.largest_error(), 1),
        " bp out to ".into(),
        fixed(columns.maturities.last(), 0),
        " years".into(),
    ])
}

/// Returns the chart of the yields and the chart of their errors.
fn charts(title: &Cell, columns: &Columns) -> [Chart; 2] {
    let maturities = &columns.maturities;
    let x_axis = Axis::FromZero("Maturity (years)");
    let yields = vec![
        Line::new("Market", maturities, &columns.market, 1, Stroke::Points),
        Line::new("Model", maturities, &columns.model, 0, Stroke::Solid),
    ];
    let errors = Line::new("Error", maturities, &columns.errors, 0, Stroke::Marked);
    [
        Chart::new(
            title,
            x_axis,
            Axis::Percent("Yield (% p.a., continuous)"),
            yields,
        ),
        Chart::new(
            "Model less market",
            x_axis,
            Axis::Number("Error (bp)"),
            vec![errors],
        ),
    ]
}
