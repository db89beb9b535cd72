//! The Option quotes sheet: each quote, with the error that the model makes in repricing it.

use super::instrument_columns::{self, WIDTHS, money_kind, write_optional};
use crate::estimation::Repricing;
use crate::input::TableKind;
use crate::report::common::{BASIS_POINTS, Builder, ENGINE_NOTE, EmbeddedTable, widths};
use crate::results::figures::values::finite_or_words;
use crate::xlsx::functions::*;
use crate::xlsx::{Axis, Cell, Chart, Kind, Line, Look, Range, Sheet, Stroke};

pub const NAME: &str = "Option quotes";
const CHART_PIXELS: u32 = 260;
const RESULT_HEADERS: [&str; 5] = [
    "Market price",
    "Model price",
    "Market (bp)",
    "Model (bp)",
    "Error (bp)",
];

/// The cells of one quote, whose normal volatilities are in basis points.
struct QuoteRow {
    id: Cell,
    inputs: Vec<Cell>,
    market: Cell,
    model: Cell,
    error: Cell,
}

pub fn add(book: &mut Builder, repricing: &Repricing) {
    let instruments = repricing
        .quotes
        .iter()
        .map(|repriced| &repriced.quote.instrument);
    let money = money_kind(instruments);
    let subtitle = format!(
        "Each quote as a price and as a normal volatility, beside the model's. {ENGINE_NOTE}"
    );
    let mut sheet = Sheet::new(NAME, &widths(&WIDTHS, 13.0, 7));
    sheet.landscape();
    sheet.title(NAME, &subtitle);
    sheet.gap();
    let rmse_label = sheet
        .row()
        .put("Root mean squared error", Look::Strong, Kind::Text);
    sheet.gap();
    let charts_row = sheet.leave_room_for_charts(1, CHART_PIXELS);

    let mut input_headers = instrument_columns::headers(money);
    input_headers.push(("Price".to_owned(), money));
    input_headers.push(("Normal volatility".to_owned(), Kind::Rate));
    let headers = input_headers.iter().map(|(header, _)| header.as_str());
    sheet.row().headers(2, headers.chain(RESULT_HEADERS));

    let rows = write_quotes(&mut sheet, repricing, money);
    let inputs: Vec<Vec<Cell>> = rows.iter().map(|row| row.inputs.clone()).collect();
    let table = EmbeddedTable::new(&mut sheet, TableKind::OptionQuotes, input_headers, &inputs);
    book.checks.table(table);

    let errors = Range::of(rows.iter().map(|row| &row.error));
    let rmse = sqrt(sumproduct(power(&errors, 2.0)) / count(&errors)) / BASIS_POINTS;
    let rmse_at = rmse_label.at().offset(0, 2);
    let rmse = sheet.row_at(rmse_at).styled(rmse, Look::Strong, Kind::Rate);
    let rmse = sheet.define("rb_option_rmse", rmse);
    book.highlights
        .figure("Error in normal volatility (rms)", &rmse, Kind::Rate);

    let chart = chart(&rows, repricing.rmse());
    sheet.go_back_to(charts_row);
    sheet.charts_across(vec![chart.clone()], CHART_PIXELS);
    book.highlights.charts.push(chart);
    book.add(sheet);
}

fn write_quotes(sheet: &mut Sheet, repricing: &Repricing, money: Kind) -> Vec<QuoteRow> {
    let mut rows = Vec::new();
    for repriced in &repricing.quotes {
        let quote = &repriced.quote;
        let mut row = sheet.row();
        let instrument = instrument_columns::write(&mut row, &quote.instrument, money, false);

        let price = quote.by_price.then_some(quote.price);
        let volatility = (!quote.by_price).then_some(quote.volatility);
        let mut inputs = instrument.all;
        inputs.push(write_optional(&mut row, price, Look::Input, money));
        inputs.push(write_optional(
            &mut row,
            volatility,
            Look::Input,
            Kind::Rate,
        ));

        row.engine(finite_or_words(quote.price), money);
        row.engine(finite_or_words(repriced.price), money);
        let market = row.engine(BASIS_POINTS * quote.volatility, Kind::BasisPoints);
        let model = row.engine(BASIS_POINTS * repriced.volatility, Kind::BasisPoints);
        let error = row.formula(round(&model - &market, 6), Kind::BasisPoints);
        rows.push(QuoteRow {
            id: instrument.id,
            inputs,
            market,
            model,
            error,
        });
    }
    rows
}

fn chart(rows: &[QuoteRow], rmse: f64) -> Chart {
    let ids = Range::of(rows.iter().map(|row| &row.id));
    let market = Range::of(rows.iter().map(|row| &row.market));
    let model = Range::of(rows.iter().map(|row| &row.model));
    let lines = vec![
        Line::new("Market", &ids, &market, 1, Stroke::Points),
        Line::new("Model", &ids, &model, 0, Stroke::Marked),
    ];
    let title = format!(
        "The model misses the quotes by {:.1} bp, as a root mean square",
        BASIS_POINTS * rmse
    );
    Chart::new(
        title.as_str(),
        Axis::Labels("Option"),
        Axis::Number("Normal volatility (bp)"),
        lines,
    )
}
