//! Today's curve: a table of maturities and rates, one date of a table of tenors, or a column of
//! EIOPA's workbook.

use super::curve_reading::CurveReading;
use super::eiopa;
use super::reader::TableOptions;
use super::reader::{Column, Table, size_of_market_rates};
use crate::error::{Place, Result};
use crate::input::file::Source;
use crate::input::options::SeriesOptions;
use crate::input::origin::Origin;
use crate::input::series::{PanelReading, SeriesList};
use crate::input::statement::Statement;
use crate::input::text::unit::Unit;
use crate::input::text::words::mentions;
use crate::input::text::{cell, number, tenor};
use crate::rates::{Quote, Quoting, days_between};
use crate::words::{folded, listed, quoted, suggestion, tenor_name};
use crate::xlsx::{Content, Grid, Shown};
use chrono::NaiveDate;
use std::rc::Rc;

const MATURITY: &str = "maturity|maturities|tenor|tenors|term|years|year|months|t|time|\
    time to maturity|laufzeit|restlaufzeit|maturité|échéance|plazo|looptijd";
const WEIGHT: &str = "weight|weights|llfr weight";
const VOLATILITY: &str = "volatility|vol|yield volatility|yield vol";
const WITH_VA: &str = "with va";
const COMPOUNDING: &str = "compounding";
const FREQUENCY: &str = "frequency|coupon frequency|payment frequency";
const MOST_QUOTES: usize = 2000;
/// A valuation date may fall on a weekend or a holiday.
const LONGEST_CLOSURE: i32 = 7;

impl CurveReading {
    pub fn read(source: &mut Source, options: &TableOptions) -> Result<Self> {
        if let Some(reading) = eiopa::read(source, options)? {
            if options
                .sheet
                .as_ref()
                .is_some_and(|sheet| folded(sheet) != folded(eiopa::WITHOUT_VA))
            {
                let problem = "ratebook chooses the sheets of EIOPA's workbook itself. Leave out \
                    --sheet, and give --va published for the curve with the volatility adjustment.";
                return Err(source.place.refuse("quotes-conflict", problem));
            }
            return Ok(reading);
        }
        let on_sheet = |grid: &Rc<Grid>| {
            options
                .sheet
                .as_ref()
                .zip(grid.sheet.as_deref())
                .is_none_or(|(a, b)| folded(a) == folded(b))
        };
        let mut find = |find: fn(&Rc<Grid>, &Place) -> Result<Option<Table>>| {
            Table::only(source, "curves", |grid, place| {
                if on_sheet(grid) {
                    find(grid, place)
                } else {
                    Ok(None)
                }
            })
        };
        let mut table =
            find(
                |grid, place| Ok(Table::headed(grid, place, &[MATURITY])?.filter(has_maturities)),
            )?;
        if table.is_none() {
            if let Some(reading) = Self::of_dated(source, options)? {
                return Ok(reading);
            }
            table = Table::only(source, "curves", |grid, place| {
                if on_sheet(grid) {
                    unusual_table(grid, place)
                } else {
                    Ok(None)
                }
            })?;
        }
        let problem = "no curve was found. It needs the columns maturity and rate, or a column of \
            dates with a column for each tenor, headed like 3M or 10Y.";
        let table = table.ok_or_else(|| source.place.refuse("no-curve", problem))?;
        let mut origin = table.origin(&source.file_name);
        if let Some(date) = date_in(&table) {
            origin.add(Origin::DATE, date.to_string());
        }
        Self::of_table(&table, options, origin)
    }

    fn of_dated(source: &mut Source, options: &TableOptions) -> Result<Option<Self>> {
        let survey = match SeriesList::of(source, options.sheet.as_deref()) {
            Err(error) if error.code() == "no-data" => return Ok(None),
            survey => survey?,
        };
        let without_order = SeriesOptions {
            unit: options.unit,
            ..SeriesOptions::default()
        };
        let with_order = SeriesOptions {
            date_order: options.date_order.or(options.usual_date_order),
            ..without_order.clone()
        };
        let reading = survey.panel(source, &without_order).or_else(|error| {
            if error.code() == "ambiguous-dates" {
                survey.panel(source, &with_order)
            } else {
                Err(error)
            }
        });
        let Some(PanelReading {
            panel,
            statement,
            mut origin,
            names,
            place,
            ..
        }) = reading?
        else {
            return Ok(None);
        };
        let (first, last) = (panel.dates[0], panel.dates[panel.dates.len() - 1]);
        let wanted = options.valuation_date.unwrap_or(last);
        let row = panel
            .dates
            .iter()
            .rposition(|date| *date <= wanted)
            .filter(|row| days_between(panel.dates[*row], wanted) <= LONGEST_CLOSURE);
        let problem = format!(
            "there are no quotes in the week up to {wanted}. \
             The dates run from {first} to {last}: give a --valuation-date among them."
        );
        let row = row.ok_or_else(|| place.refuse("no-data", problem))?;
        origin
            .lines
            .retain(|(label, _)| ![Origin::DATES, Origin::SELECTION].contains(&label.as_str()));
        origin.add(Origin::DATE, panel.dates[row].to_string());
        let quoted_names = names
            .iter()
            .zip(&panel.rates[row])
            .filter(|(_, rate)| rate.is_some());
        let places = quoted_names
            .map(|(name, _)| place.series_on(name, panel.dates[row]))
            .collect();
        if let Some(longest) = panel.rates[row.saturating_sub(1)]
            .iter()
            .rposition(Option::is_some)
            .filter(|column| panel.rates[row][*column].is_none())
        {
            origin.warn(
                "quotes-missing",
                format!(
                    "On {} the curve has no quote for {}, which it had the day before.",
                    panel.dates[row],
                    quoted(&names[longest])
                ),
            );
        }
        let quoting = quoting(statement, options.quoting, &place, &mut origin)?;
        let is_treasurys = ["1 Mo", "10 Yr"]
            .iter()
            .all(|name| names.iter().any(|other| other == name));
        if is_treasurys && quoting == Quoting::Par(1) && options.quoting.coupons.is_none() {
            origin.warn(
                "frequency-assumed",
                "The par rates were taken to pay once a year. \
                 If this is the US Treasury's table, give --coupon-frequency 2.",
            );
        }
        Ok(Some(Self {
            quoting,
            quotes: panel.quotes(row),
            places,
            published: None,
            discount_factors: None,
            columns: Default::default(),
            origin,
            file: place,
        }))
    }

    pub fn of_table(table: &Table, options: &TableOptions, mut origin: Origin) -> Result<Self> {
        let no_rates = || {
            table.place.refuse(
                "no-curve",
                "the table has no maturity with a rate. \
                 Enter them under the headers maturity and rate.",
            )
        };
        let maturity = table
            .column_headed(MATURITY)?
            .or(table.columns.first())
            .ok_or_else(no_rates)?;
        let rate =
            rate_column(table, maturity, options.curve_name.clone())?.ok_or_else(no_rates)?;
        let rows: Vec<u32> = table
            .rows
            .iter()
            .copied()
            .filter(|row| !table.is_note(*row))
            .collect();
        let unit = options.unit;
        let rates = table.rates(&rows, rate, unit, size_of_market_rates, &mut origin)?;
        let mut shares = |names: &'static str, by_size| match table.column_headed(names)? {
            Some(column) => table.rates(&rows, column, None, by_size, &mut origin),
            None => Ok(vec![None; rows.len()]),
        };
        let as_shares = |values: &[f64]| {
            (
                if values.iter().any(|value| *value > 1.0) {
                    Unit::Percent
                } else {
                    Unit::Decimal
                },
                false,
            )
        };
        let (weights, volatilities, with_va) = (
            shares(WEIGHT, as_shares)?,
            shares(VOLATILITY, as_shares)?,
            shares(WITH_VA, as_shares)?,
        );
        let (mut quoted_rows, mut unquoted) = (Vec::new(), Vec::new());
        for (index, row) in rows.iter().copied().enumerate() {
            match (table.years(row, maturity)?, rates[index]) {
                (Some(0.0), _) => {
                    origin.add(
                        Origin::LEFT_OUT,
                        format!("No term: {}", table.grid.address(row, rate.index)),
                    );
                }
                (Some(years), None) => {
                    unquoted.push(format!(
                        "{} ({})",
                        tenor_name(years),
                        table.grid.address(row, rate.index)
                    ));
                }
                (Some(years), Some(value)) => quoted_rows.push((
                    Quote {
                        maturity: years,
                        rate: value,
                        weight: weights[index],
                        volatility: volatilities[index],
                    },
                    row,
                )),
                (None, Some(_)) => {
                    return Err(table.refuse_number(
                        row,
                        maturity,
                        "this rate's maturity, such as 10 or 10Y",
                    ));
                }
                (None, None) => {}
            }
        }
        if !unquoted.is_empty() {
            let message = format!(
                "The curve lists maturities with no rate, and is built without them: {}.",
                listed(unquoted, 5)
            );
            origin.warn("quotes-missing", message);
        }
        quoted_rows.sort_by(|a, b| a.0.maturity.total_cmp(&b.0.maturity));
        quoted_rows.dedup_by(|a, b| a.0 == b.0);
        if let Some(pair) = quoted_rows
            .windows(2)
            .find(|pair| pair[1].0.maturity - pair[0].0.maturity < 1e-6)
        {
            let other = table.grid.address(pair[0].1, maturity.index);
            return Err(table.cell(pair[1].1, maturity).refuse(
                "duplicate-maturity",
                format!("this maturity is also in {other}, with other figures. Keep one."),
            ));
        } else if quoted_rows.len() > MOST_QUOTES {
            return Err(table.place.refuse(
                "limit",
                "the curve is past the limit of 2,000 maturities. Keep fewer.",
            ));
        } else if quoted_rows.is_empty() {
            return Err(no_rates());
        }
        let (quotes, places): (Vec<Quote>, Vec<Place>) = quoted_rows
            .iter()
            .map(|(quote, row)| (*quote, table.cell(*row, rate)))
            .unzip();
        warn_of_spikes(&quotes, &mut origin);
        let stated = conventions(table, &rows)?;
        let statement = Statement::of(
            stated
                .iter()
                .chain([&rate.header, &maturity.header])
                .chain(&table.notes),
        );
        let published = eiopa::recorded(&origin, with_va.into_iter().flatten().collect());
        Ok(Self {
            quoting: quoting(statement, options.quoting, &table.place, &mut origin)?,
            quotes,
            places,
            published,
            discount_factors: None,
            columns: Default::default(),
            origin,
            file: table.place.clone(),
        })
    }
}

fn quoting(
    statement: Statement,
    given: Statement,
    place: &Place,
    origin: &mut Origin,
) -> Result<Quoting> {
    let problem = "the file does not say whether its rates are zero or par rates. \
        Give --quotes zero or --quotes par. Swap rates are par \
        rates, and the US Treasury's yields are --quotes par --coupon-frequency 2.";
    statement
        .settle(given, origin)
        .ok_or_else(|| place.refuse("ambiguous-quotes", problem))
}

/// What columns such as "compounding" say, as sentences. One curve has one convention.
fn conventions(table: &Table, rows: &[u32]) -> Result<Vec<String>> {
    let mut sentences = Vec::new();
    for (names, noun) in [(COMPOUNDING, "compounding"), (FREQUENCY, "coupons")] {
        let Some(column) = table.column_headed(names)? else {
            continue;
        };
        let mut filled = rows
            .iter()
            .filter_map(|row| Some((*row, table.text(*row, column)?)));
        let Some((first_row, first)) = filled.next() else {
            continue;
        };
        let sentence = format!("{first} {noun}");
        if let Some((row, _)) = filled.find(|(_, text)| folded(text) != folded(&first)) {
            let problem = format!(
                "this differs from {} above it, and a curve has one convention. \
                 Restate the rates in one.",
                quoted(&first)
            );
            return Err(table.cell(row, column).refuse("ambiguous-quotes", problem));
        } else if Statement::of([&sentence]) == Statement::default()
            && !mentions(&first, "annual annually")
        {
            let problem = format!(
                "{} is no known {}. Write annual, semi-annual, quarterly or monthly, or \
                 continuous for zero rates.",
                quoted(&first),
                column.header
            );
            return Err(table
                .cell(first_row, column)
                .refuse("ambiguous-quotes", problem));
        }
        sentences.push(sentence);
    }
    Ok(sentences)
}

/// Its maturities are terms and each comes once, which a dated table's "Year" or a long table's
/// "Tenor" are not.
fn has_maturities(table: &Table) -> bool {
    let Some(column) = table.columns.iter().find(|column| column.is(MATURITY)) else {
        return false;
    };
    if table
        .columns
        .iter()
        .any(|column| column.is("strike|expiry|notional|coupon"))
    {
        return false;
    }
    let terms: Vec<f64> = table
        .rows
        .iter()
        .take(MOST_QUOTES)
        .filter_map(|row| table.years(*row, column).ok()?)
        .collect();
    let distinct: std::collections::BTreeSet<u64> =
        terms.iter().map(|years| years.to_bits()).collect();
    2 * terms.len() > table.rows.len().min(MOST_QUOTES) && 3 * distinct.len() >= 2 * terms.len()
}

/// Maturities along a row, or down a first column that has another header or none.
fn unusual_table(grid: &Rc<Grid>, place: &Place) -> Result<Option<Table>> {
    let turned = Rc::new(grid.turn());
    if let Some(table) = Table::headed(&turned, place, &[MATURITY])?.filter(has_maturities) {
        return Ok(Some(table));
    }
    for grid in [grid, &turned] {
        let is_tenor = |content: Content| match content {
            Content::Text(text) => text.len() < 20 && tenor::named_in(text).is_some(),
            Content::Number(..) => false,
        };
        let is_term = |content: Content| {
            is_tenor(content) || grid.columns().count() == 2 && cell::is_number(content)
        };
        for (index, entries) in grid.columns().take(3) {
            let mut terms = entries.iter().filter(|entry| is_term(grid.content(entry)));
            if let (Some(first), Some(_)) = (terms.next(), terms.next()) {
                let header = first
                    .row
                    .checked_sub(1)
                    .filter(|row| grid.get(*row, index + 1).is_some());
                let mut table = Table::under(grid, place, header, index..=u32::MAX)?;
                if table.columns[0].index != index {
                    table.columns.insert(0, Column::new(index, String::new()));
                }
                table.rows.retain(|row| *row >= first.row);
                return Ok(Some(table));
            }
        }
    }
    Ok(None)
}

fn rate_column<'a>(
    table: &'a Table,
    maturity: &Column,
    name: Option<String>,
) -> Result<Option<&'a Column>> {
    let is_number = |content: Content| match content {
        Content::Number(_, shown) => shown != Shown::Date,
        Content::Text(text) => number::parse(text).is_some(),
    };
    let may_be_rates = |column: &&Column| {
        column.index != maturity.index
            && ![WEIGHT, VOLATILITY, WITH_VA, COMPOUNDING, FREQUENCY]
                .iter()
                .any(|names| column.is(names))
            && !mentions(
                &column.header,
                "price prices discount df forward forwards date id",
            )
            && table
                .rows
                .iter()
                .any(|row| table.grid.get(*row, column.index).is_some_and(is_number))
    };
    let all: Vec<&Column> = table.columns.iter().filter(may_be_rates).collect();
    let names = || listed(all.iter().map(|column| quoted(&column.header)), 20);
    match (name, &all[..]) {
        (_, []) => Ok(None),
        (None, [only]) => Ok(Some(only)),
        (None, _) => Err(table.place.refuse(
            "several-series",
            format!(
                "there are {} curves to choose from: {}. Name one with --curve-name.",
                all.len(),
                names()
            ),
        )),
        (Some(wanted), _) => {
            let hint = suggestion(&wanted, all.iter().map(|column| column.header.as_str()));
            let problem = format!(
                "there is no curve {}.{hint} The file has {}.",
                quoted(&wanted),
                names()
            );
            all.iter()
                .find(|column| folded(&column.header) == folded(&wanted))
                .map(|column| Some(*column))
                .ok_or_else(|| table.place.refuse("no-such-series", problem))
        }
    }
}

/// The one date that stands above the table, or all down a column of it.
fn date_in(table: &Table) -> Option<NaiveDate> {
    let date = |content: Content| match content {
        Content::Number(serial, Shown::Date) => table.grid.epoch.date(serial),
        Content::Text(text) => text
            .split(|c: char| !c.is_ascii_digit() && c != '-')
            .filter(|word| word.len() == 10)
            .find_map(|word| word.parse().ok()),
        Content::Number(..) => None,
    };
    let mut dates: Vec<NaiveDate> = table
        .grid
        .cells()
        .filter_map(|(_, content)| date(content))
        .collect();
    dates.dedup();
    if let [only] = dates[..] {
        Some(only)
    } else {
        None
    }
}

/// One quote far from both of its neighbours is likelier a slip than a market.
fn warn_of_spikes(quotes: &[Quote], origin: &mut Origin) {
    let stands_out = |three: &&[Quote]| {
        let (before, after) = (three[1].rate - three[0].rate, three[1].rate - three[2].rate);
        before * after > 0.0
            && before.abs().min(after.abs()) > 0.01_f64.max(0.25 * three[0].rate.abs())
    };
    if let Some(three) = quotes.windows(3).find(stands_out) {
        let (rate, maturity) = (crate::words::percent(three[1].rate), three[1].maturity);
        origin.warn(
            "curve-spike",
            format!(
                "The curve's rate of {rate} at {maturity:.2} years is far from both of its \
                 neighbours. Check it."
            ),
        );
    }
}

pub fn read(source: &mut Source, options: &TableOptions) -> Result<CurveReading> {
    CurveReading::read(source, options)
}

/// Reads the curve of one of our own workbooks. `quoting` is what its settings say.
pub fn read_embedded(table: &Table, quoting: Statement, origin: Origin) -> Result<CurveReading> {
    CurveReading::of_table(
        table,
        &TableOptions {
            quoting,
            ..TableOptions::default()
        },
        origin,
    )
}

/// Whether a sheet has the header of a curve.
pub fn is_in(grid: &Rc<Grid>, _options: &TableOptions) -> bool {
    Table::headed(grid, &Place::file(""), &[MATURITY])
        .is_ok_and(|table| table.is_some_and(|table| has_maturities(&table)))
}
