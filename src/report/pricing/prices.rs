//! The Prices sheet, and the sheet of option quotes with their repricing errors.

use super::payments::{Terms, Workings};
use crate::estimation::Repricing;
use crate::input::TableKind;
use crate::pricing::{Engine, Instrument, Valuer};
use crate::report::common::BASIS_POINTS;
use crate::report::common::CheckList as List;
use crate::report::common::Highlights;
use crate::report::common::points::figure;
use crate::report::common::record::EmbeddedTable;
use crate::report::common::{ENGINE_NOTE, or_words};
use crate::report::formulas::Live;
use crate::xlsx::functions::*;
use crate::xlsx::{Axis, Cell, Chart, Kind, Line, Look, Range, Row, Sheet, Stroke};

pub const NAME: &str = "Prices";
pub const QUOTES: &str = "Option quotes";
const WIDTHS: [f64; 8] = [20.0, 17.0, 10.0, 10.0, 10.0, 11.0, 10.0, 16.0];

fn money(instruments: &[&Instrument]) -> Kind {
    Kind::of_amounts(
        instruments
            .iter()
            .map(|instrument| instrument.notional.abs())
            .fold(0.0, f64::max),
    )
}

fn headers(money: Kind) -> Vec<(String, Kind)> {
    let headers = [
        ("Id", Kind::Text),
        ("Type", Kind::Text),
        ("Maturity (years)", Kind::Term),
        ("Expiry (years)", Kind::Term),
        ("Coupon", Kind::Rate),
        ("Frequency", Kind::Count),
        ("Strike", Kind::Rate),
        (
            "Notional",
            if money == Kind::Factor {
                Kind::Cents
            } else {
                money
            },
        ),
    ];
    headers
        .map(|(header, kind)| (header.to_owned(), kind))
        .into()
}

/// The workings are laid out for its dates, so only its amounts are inputs, and only where a formula follows them.
fn describe(row: &mut Row, instrument: &Instrument, money: Kind, is_live: bool) -> Vec<Cell> {
    let (kind, amounts) = (
        instrument.kind,
        if is_live { Look::Input } else { Look::Plain },
    );
    let mut figure = |applies: bool, value: f64, look: Look, kind: Kind| {
        row.put(
            applies.then_some(value),
            if applies { look } else { Look::Plain },
            kind,
        )
    };
    vec![
        figure(true, instrument.maturity, Look::Plain, Kind::Term),
        figure(kind.is_option(), instrument.expiry, Look::Plain, Kind::Term),
        figure(kind.has_coupon(), instrument.coupon, amounts, Kind::Rate),
        figure(
            kind.has_coupon() || kind.is_on_a_rate(),
            instrument.frequency.into(),
            Look::Plain,
            Kind::Count,
        ),
        figure(
            kind.is_option(),
            instrument.strike,
            amounts,
            if kind.is_on_a_rate() {
                Kind::Rate
            } else {
                Kind::Statistic
            },
        ),
        figure(true, instrument.notional, amounts, headers(money)[7].1),
    ]
}

fn line(sheet: &mut Sheet, instrument: &Instrument, money: Kind, is_live: bool) -> Vec<Cell> {
    let mut row = sheet.row();
    let names = vec![row.label(&instrument.id), row.label(instrument.kind.name())];
    [names, describe(&mut row, instrument, money, is_live)].concat()
}

/// The sheet and its workings; none for a run without instruments.
pub fn write(live: &Live, checks: &mut List, shown: &mut Highlights) -> Vec<Sheet> {
    let (calibrated, prices) = (&live.run.calibrated, &live.run.prices);
    if prices.is_empty() {
        return Vec::new();
    }
    let instruments: Vec<&Instrument> = prices.iter().map(|(instrument, _)| instrument).collect();
    let (money, mut workings) = (money(&instruments), Workings::new(live, &instruments));
    let mut sheet = Sheet::new(NAME, &[&WIDTHS[..], &[17.0, 12.0, 14.0, 14.0]].concat());
    sheet.landscape();
    let moves = Valuer::what_moves(calibrated.plan.model);
    sheet.title("Prices", &format!(
        "{} A black value is a live formula; see Payments. The last column is its change when {moves} rises by 1 bp. A bond's value includes accrued \
         interest, and a cap's expiry is its first fixing. {ENGINE_NOTE}",
        calibrated.standing()
    ));
    sheet.gap();
    let total_at = sheet
        .row()
        .put("Total", Look::Strong, Kind::Text)
        .at()
        .offset(0, WIDTHS.len() as u32);
    let own = headers(money);
    sheet.row().headers(
        2,
        own.iter().map(|(header, _)| header.as_str()).chain([
            "Value",
            "Engine",
            "Standard error",
            "For +1 bp",
        ]),
    );
    sheet.freeze();
    let mut rows = Vec::new();
    for (instrument, price) in prices {
        let is_live = price.engine == Engine::Formula && workings.covers(instrument);
        let mut cells = line(&mut sheet, instrument, money, is_live);
        let terms = Terms {
            coupon: &cells[4],
            strike: &cells[6],
        };
        let formula = is_live.then(|| or_words(&cells[7] * workings.value(instrument, &terms)));
        let mut row = sheet.row_at(cells[7].at().offset(0, 1));
        cells.push(match formula {
            Some(formula) => row.model(formula, price.value, money),
            None => row.engine(price.value, money),
        });
        row.put(price.engine.name(), Look::Note, Kind::Word);
        let small = if money == Kind::Factor {
            money
        } else {
            Kind::Cents
        };
        row.engine(price.std_error.map(figure), small);
        cells.push(row.engine(price.sensitivity, small));
        rows.push(cells);
    }
    checks.table(EmbeddedTable::new(
        &mut sheet,
        TableKind::Instruments,
        own,
        &rows,
    ));
    for (name, column) in [
        ("rb_instrument_id", 0),
        ("rb_instrument_value", 8),
        ("rb_instrument_sensitivity", 9),
    ] {
        sheet.define_area(name, Range::column(&rows, column).area());
    }
    let sum_of_values = sheet.row_at(total_at).styled(
        or_words(sumproduct(1.0 * &Range::column(&rows, 8))),
        Look::Strong,
        money,
    );
    let sum_of_values = sheet.define("rb_total_value", sum_of_values);
    checks.engine(
        "Total value of the instruments",
        &sum_of_values,
        prices.iter().map(|(_, price)| price.value).sum(),
        money,
    );
    shown.figure("Total value of the instruments", &sum_of_values, money);
    [sheet].into_iter().chain(workings.sheets()).collect()
}

pub fn quotes(found: &Repricing, checks: &mut List, shown: &mut Highlights) -> Sheet {
    let money = money(
        &found
            .quotes
            .iter()
            .map(|line| &line.quote.instrument)
            .collect::<Vec<_>>(),
    );
    let mut sheet = Sheet::new(QUOTES, &[&WIDTHS[..], &[13.0; 7]].concat());
    sheet.landscape();
    sheet.title(
        QUOTES,
        &format!(
            "Each quote as a price and as a normal volatility, beside the model's. {ENGINE_NOTE}"
        ),
    );
    sheet.gap();
    let rmse_at = sheet
        .row()
        .put("Root mean squared error", Look::Strong, Kind::Text)
        .at()
        .offset(0, 2);
    sheet.gap();
    let charts_row = sheet.leave_room_for_charts(1, 260);
    let own = [
        headers(money),
        vec![
            ("Price".to_owned(), money),
            ("Normal volatility".to_owned(), Kind::Rate),
        ],
    ]
    .concat();
    let results = [
        "Market price",
        "Model price",
        "Market (bp)",
        "Model (bp)",
        "Error (bp)",
    ];
    sheet.row().headers(
        2,
        own.iter().map(|(header, _)| header.as_str()).chain(results),
    );
    let mut rows = Vec::new();
    for repriced in &found.quotes {
        let quote = &repriced.quote;
        let mut cells = line(&mut sheet, &quote.instrument, money, false);
        let mut row = sheet.row_at(cells[7].at().offset(0, 1));
        let mut given = |value: Option<f64>, kind: Kind| {
            row.put(
                value,
                if value.is_some() {
                    Look::Input
                } else {
                    Look::Plain
                },
                kind,
            )
        };
        cells.extend([
            given(quote.by_price.then_some(quote.price), money),
            given((!quote.by_price).then_some(quote.volatility), Kind::Rate),
        ]);
        cells.extend([quote.price, repriced.price].map(|price| row.engine(figure(price), money)));
        cells.extend(
            [quote.volatility, repriced.volatility]
                .map(|volatility| row.engine(BASIS_POINTS * volatility, Kind::BasisPoints)),
        );
        cells.push(row.formula(round(&cells[13] - &cells[12], 6), Kind::BasisPoints));
        rows.push(cells);
    }
    checks.table(EmbeddedTable::new(
        &mut sheet,
        TableKind::OptionQuotes,
        own,
        &rows,
    ));
    let [ids, market, model, errors] = [0, 12, 13, 14].map(|column| Range::column(&rows, column));
    let rmse = sheet.row_at(rmse_at).styled(
        sqrt(sumproduct(power(&errors, 2.0)) / count(&errors)) / BASIS_POINTS,
        Look::Strong,
        Kind::Rate,
    );
    shown.figure(
        "Error in normal volatility (rms)",
        &sheet.define("rb_option_rmse", rmse),
        Kind::Rate,
    );
    let lines = vec![
        Line::new("Market", &ids, &market, 1, Stroke::Points),
        Line::new("Model", &ids, &model, 0, Stroke::Marked),
    ];
    let title = format!(
        "The model misses the quotes by {:.1} bp, as a root mean square",
        BASIS_POINTS * found.rmse()
    );
    let chart = Chart::new(
        title.as_str(),
        Axis::Labels("Option"),
        Axis::Number("Normal volatility (bp)"),
        lines,
    );
    sheet.go_back_to(charts_row);
    sheet.charts_across(vec![chart.clone()], 260);
    shown.charts.push(chart);
    sheet
}
