//! The Curve sheet: today's quotes, and the forward rates that they imply, in live formulas.

use super::smoothing::{self, SmoothCells};
use crate::estimation::{CalibratedModel, Market};
use crate::input::TableKind;
use crate::report::common::curve::{self, BOOTSTRAP_HEADERS, MarketCells, NAME, PAR_HEADERS};
use crate::report::common::{Builder, unprinted_title, write_source};
use crate::results::ModelRun;
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Axis, Cell, Chart, Kind, Line, Look, Sheet, Stroke};

/// A prescribed curve stands between the quotes that it is made from and its own forward rates.
const PRESCRIBED_HEADERS: [&str; 2] = ["Year", "Risk-free rate (annual)"];
const SMOOTH_HEADERS: [&str; 2] = ["Smooth curve's maturity", "Its rate (continuous)"];
/// More markers than this would hide the line.
const MOST_MARKED_POINTS: usize = 40;

pub fn add(book: &mut Builder, run: &ModelRun) -> Option<MarketCells> {
    let market = run.calibrated.market.as_ref()?;
    let reading = run
        .tables
        .curve
        .as_ref()
        .expect("a market comes from a curve");

    let mut more_headers = Vec::new();
    if market.is_prescribed {
        more_headers.extend(PRESCRIBED_HEADERS);
    }
    if market.smoothing.is_some() {
        more_headers.extend(SMOOTH_HEADERS);
    }
    more_headers.extend(BOOTSTRAP_HEADERS);

    // The table is followed by the chart and the source, and then by the working columns.
    let quote_columns = 2 + reading.extra_columns() as u32;
    let table_columns = quote_columns + more_headers.len() as u32;
    let side_column = table_columns + 1;
    let printed_columns = side_column + 2;

    let widths = [
        vec![13.0; table_columns as usize],
        vec![2.0, 22.0, 67.0],
        vec![12.0; 1 + PAR_HEADERS.len()],
    ];
    let mut sheet = Sheet::new(NAME, &widths.concat());
    sheet.landscape();
    sheet.span(printed_columns);
    sheet.title(NAME, &subtitle(market));
    sheet.gap();

    let top = sheet.next_row();
    let table = curve::QuoteTable {
        kind: TableKind::Curve,
        more_headers: &more_headers,
        follows_published_va: false,
    };
    let mut rows = curve::quotes(&mut sheet, reading, table, &mut book.checks);
    if market.is_prescribed {
        rows = write_prescribed(&mut sheet, market, Address::new(top + 1, quote_columns));
    }
    if let Some((smooth, quoting)) = &market.smoothing {
        let formula = smoothing::add(book, smooth, *quoting, &rows);
        rows = write_smooth(
            &mut sheet,
            market,
            &formula,
            Address::new(top + 1, quote_columns),
        );
    }
    let working = Address::new(top, printed_columns);
    let mut cells =
        curve::bootstrap_rows(&mut sheet, market.quoting, &market.curve, &rows, working);

    let last_discount = market.curve.discount(market.curve.last_maturity());
    book.checks.engine(
        "The curve's last discount factor",
        &cells.discounts.last(),
        last_discount,
        Kind::Factor,
    );
    sheet.define_area("rb_market_maturity", cells.maturities.area());
    sheet.define_area("rb_market_yield", cells.yields.area());
    sheet.define_area("rb_market_price", cells.discounts.area());

    let below_chart = write_chart(&mut sheet, &cells, Address::new(top + 1, side_column));
    let source_at = write_fitted(&mut sheet, &run.calibrated, &mut cells, below_chart);
    let last_row = write_source(&mut sheet, source_at, reading.origin.facts());
    sheet.skip_to(last_row + 1);
    sheet.end_print(printed_columns);

    book.add(sheet);
    Some(cells)
}

fn subtitle(market: &Market) -> String {
    let prescribed = if market.is_prescribed {
        ", and Solvency II's risk-free curve, which a rerun makes from them"
    } else if market.smoothing.is_some() {
        ", and the smooth curve that Smoothing fits to them, which the model takes"
    } else {
        ""
    };
    format!(
        "Today's quotes{prescribed}. Between maturities the forward rate is constant, and the \
            last one goes on."
    )
}

/// Returns rows of a maturity and a rate, which the bootstrap takes in place of the quotes.
fn write_prescribed(sheet: &mut Sheet, market: &Market, first: Address) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    for (index, quote) in (0..).zip(&market.quotes) {
        let mut row = sheet.row_at(first.offset(index, 0));
        rows.push(vec![
            row.engine(quote.maturity, Kind::Count),
            row.engine(quote.rate, Kind::Rate),
        ]);
    }
    sheet.skip_to(first.row + rows.len() as u32);
    rows
}

/// Returns rows of a maturity and the smooth curve's rate, for the bootstrap likewise.
fn write_smooth(
    sheet: &mut Sheet,
    market: &Market,
    formula: &SmoothCells,
    first: Address,
) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    for (index, quote) in (0..).zip(&market.quotes) {
        let mut row = sheet.row_at(first.offset(index, 0));
        let maturity = row.put(quote.maturity, Look::Plain, Kind::Term);
        let rate = row.model(formula.zero(&maturity), quote.rate, Kind::Rate);
        rows.push(vec![maturity, rate]);
    }
    sheet.skip_to(first.row + rows.len() as u32);
    rows
}

/// Returns the first place below the chart.
fn write_chart(sheet: &mut Sheet, cells: &MarketCells, at: Address) -> Address {
    let title = join([
        "Zero rates run from ".into(),
        percent_text(lowest(&cells.yields), 2),
        " to ".into(),
        percent_text(highest(&cells.yields), 2),
    ]);
    let title = unprinted_title(sheet, at.row, title);

    let maturities = &cells.maturities;
    let stroke = if maturities.count() > MOST_MARKED_POINTS {
        Stroke::Solid
    } else {
        Stroke::Marked
    };
    let lines = vec![
        Line::new("Zero rate", maturities, &cells.yields, 0, stroke),
        Line::new(
            "Forward rate up to the maturity",
            maturities,
            &cells.forwards,
            1,
            Stroke::Dashed,
        ),
    ];
    let chart = Chart::new(
        &title,
        Axis::FromZero("Maturity (years)"),
        Axis::Percent("Rate (% p.a., continuous)"),
        lines,
    );
    Address::new(sheet.charts_beside(at, [chart]), at.column)
}

/// Writes the settings that were fitted to the curve, and returns the first place below them.
fn write_fitted(
    sheet: &mut Sheet,
    calibrated: &CalibratedModel,
    cells: &mut MarketCells,
    mut at: Address,
) -> Address {
    let Some(fit) = &calibrated.curve_fit else {
        return at;
    };
    let mut write = |label: &str, value: f64, kind: Kind| {
        let mut row = sheet.row_at(at);
        at.row += 2;
        row.label(label);
        row.engine(value, kind).pinned()
    };

    let parameters = &calibrated.parameters;
    if fit.r0_fitted {
        cells.fitted_r0 = Some(write("Fitted r0", parameters.r0, Kind::Rate));
    }
    if fit.risk_price_fitted {
        let cell = write("Fitted price of risk", parameters.risk_price, Kind::Factor);
        cells.fitted_risk_price = Some(cell);
    }
    at
}
