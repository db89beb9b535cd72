//! A list with a row for each quote.

use super::columns::{Columns, EXPIRY, MATURITY, TENOR};
use super::quote::{MOST_QUOTES, cap_or_floor_in_captions, line, warn_of_yearly_payments};
use super::volatility::{self, VolatilityKind};
use crate::error::{Error, Result};
use crate::input::origin::Origin;
use crate::input::tables::instruments::{InstrumentReading, Quoted, frequency};
use crate::input::tables::reader::{Column, Field, Table, TableOptions, size_of_terms};
use crate::input::text::tenor;
use crate::input::text::unit::Unit;
use crate::pricing::{Instrument, InstrumentType};
use crate::rates::{SHORTEST_PERIOD, days_between};
use crate::words::{listed, quoted, suggestion, tidy};
use std::collections::HashSet;

/// The rows of quotes, with the columns to read in them.
struct List<'a> {
    table: &'a Table,
    options: &'a TableOptions,
    columns: Columns<'a>,
    rows: Vec<u32>,
}

pub fn read(
    table: &Table,
    options: &TableOptions,
    mut origin: Origin,
) -> Result<InstrumentReading> {
    let mut list = List::new(table, options)?;
    let (expiries, maturities) = list.terms()?;
    let column_use = table.column_use(list.columns.used());
    column_use.warn_of_left_out(&mut origin);

    let coupons = list.rates(list.columns.coupon, &mut origin)?;
    let strikes = list.rates(list.columns.strike, &mut origin)?;
    let notionals = list.notionals()?;
    let quotes = list.quotes(&mut origin)?;

    let mut lines = Vec::new();
    let mut ids = HashSet::new();
    let mut paying_yearly = Vec::new();
    let mut with_idle_coupon = Vec::new();
    for (index, row) in list.rows.iter().copied().enumerate() {
        let id = list
            .text(row, list.columns.id)
            .map_or((index + 1).to_string(), |id| tidy(&id, 200));
        if !ids.insert(id.clone()) {
            let problem = format!(
                "the id {} is used twice. Give each row its own.",
                quoted(&id)
            );
            return Err(list.refuse(row, list.columns.id, problem));
        }
        let strike = strikes[index].or(coupons[index]);
        if coupons[index].is_some_and(|coupon| coupon != 0.0 && Some(coupon) != strike) {
            with_idle_coupon.push(quoted(&id));
        }
        let is_price_of_one_side = strike.is_some() && matches!(quotes[index], Quoted::Price(_));
        let kind = list.kind(row, expiries[index].is_some(), is_price_of_one_side)?;

        let stated = list
            .columns
            .frequency
            .map(|column| frequency(table, row, column));
        let stated = stated.transpose()?.flatten().or(options.frequency);
        if stated.is_none() {
            paying_yearly.push(id.clone());
        }
        let frequency = stated.unwrap_or(1);
        let (expiry, maturity) =
            list.check_terms(row, kind, expiries[index], maturities[index], frequency)?;

        let instrument = Instrument {
            id,
            kind,
            maturity,
            expiry,
            coupon: 0.0,
            frequency,
            strike: strike.unwrap_or(f64::NAN),
            notional: notionals[index],
        };
        let first = list.columns.kind.unwrap_or(&table.columns[0]);
        lines.push(line(instrument, quotes[index], table.cell(row, first)));
    }

    warn_of_yearly_payments(paying_yearly.iter().map(String::as_str), &mut origin);
    if !with_idle_coupon.is_empty() {
        let ids = listed(with_idle_coupon, 5);
        let message =
            format!("These have a coupon or an expiry that their type does not use: {ids}.");
        origin.warn("values-ignored", message);
    }
    Ok(InstrumentReading {
        lines,
        columns: column_use,
        origin,
    })
}

type Terms = Vec<Option<f64>>;

impl<'a> List<'a> {
    fn new(table: &'a Table, options: &'a TableOptions) -> Result<Self> {
        let is_quote = |row: &u32| !table.is_note(*row) && !table.is_headed_total(*row);
        let rows: Vec<u32> = table.rows.iter().copied().filter(is_quote).collect();
        let problem = "the table must hold from 1 to 100,000 quotes. Add rows, or split it.";
        if rows.is_empty() {
            return Err(table.place.refuse("no-instruments", problem));
        } else if rows.len() > MOST_QUOTES {
            return Err(table.place.refuse("limit", problem));
        }
        Ok(Self {
            table,
            options,
            columns: Columns::of(table)?,
            rows,
        })
    }

    fn text(&self, row: u32, column: Option<&Column>) -> Option<String> {
        self.table.text(row, column?)
    }

    fn refuse(&self, row: u32, column: Option<&Column>, problem: String) -> Error {
        let column = column.unwrap_or(&self.table.columns[0]);
        self.table.cell(row, column).refuse("bad-table", problem)
    }

    /// Refuses a cell, or the lack of its column.
    fn needs(&self, row: u32, field: Field, column: Option<&Column>, wanted: &str) -> Error {
        match column {
            Some(column) => self.table.refuse_number(row, column, wanted),
            None => {
                let problem = format!(
                    "this quote needs a column {}. Add it, with {wanted}.",
                    field.name
                );
                self.refuse(row, self.columns.kind, problem)
            }
        }
    }

    /// The expiry and the maturity of each row, both counted from today.
    fn terms(&mut self) -> Result<(Terms, Terms)> {
        let mut expiries = self.years(self.columns.expiry)?;
        let maturities = self.years(self.columns.maturity)?;
        if self.columns.maturity.is_some() && !self.maturities_are_tenors(&expiries, &maturities)? {
            return Ok((expiries, maturities));
        }

        self.columns.tenor = self.columns.tenor.or(self.columns.maturity.take());
        let mut tenors = self.years(self.columns.tenor)?;
        if self.columns.tenor.is_none() && self.columns.expiry.is_none() {
            let pairs = self
                .rows
                .iter()
                .map(|row| expiry_and_tenor(&self.text(*row, self.columns.id)?));
            (expiries, tenors) = pairs.map(Option::unzip).unzip();
        }
        let end =
            |(expiry, tenor): (&Option<f64>, Option<f64>)| Some(expiry.unwrap_or(0.0) + tenor?);
        let maturities = expiries.iter().zip(tenors).map(end).collect();
        Ok((expiries, maturities))
    }

    /// In ratebook's own layout, which has a type, a maturity counts from today. Elsewhere the word
    /// is used as often for the length of the swap.
    fn maturities_are_tenors(&self, expiries: &Terms, maturities: &Terms) -> Result<bool> {
        let Some(column) = self
            .columns
            .maturity
            .filter(|_| self.columns.expiry.is_some())
        else {
            return Ok(false);
        };
        if self.columns.kind.is_some()
            || column.chosen_as.is_some()
            || self.table.starts_with_date(column)
        {
            return Ok(false);
        }
        if expiries
            .iter()
            .zip(maturities)
            .any(|(expiry, maturity)| maturity.is_some() && maturity <= expiry)
        {
            return Ok(true);
        }

        let header = &column.header;
        let problem = format!(
            "{} may be the length of the swap, or its end counted from today. Give --columns \
             tenor={header} or --columns maturity={header}.",
            quoted(header)
        );
        Err(self.table.place.refuse("bad-table", problem))
    }

    fn years(&self, column: Option<&Column>) -> Result<Terms> {
        let Some(column) = column else {
            return Ok(vec![None; self.rows.len()]);
        };
        if !self.table.starts_with_date(column) {
            return self
                .rows
                .iter()
                .map(|row| self.table.years(*row, column))
                .collect();
        }

        let Some(today) = self.options.valuation_date else {
            let problem = "quotes with dates need a valuation date. Give --valuation-date.";
            return Err(self
                .table
                .cell(self.rows[0], column)
                .refuse("no-valuation-date", problem));
        };
        let dates = self.table.dates(&self.rows, column, self.options)?;
        Ok(dates
            .into_iter()
            .map(|date| Some(f64::from(days_between(today, date)) / 365.0))
            .collect())
    }

    fn check_terms(
        &self,
        row: u32,
        kind: InstrumentType,
        expiry: Option<f64>,
        maturity: Option<f64>,
        frequency: u32,
    ) -> Result<(f64, f64)> {
        let Some(maturity) = maturity.filter(|years| *years > 0.0) else {
            return Err(match self.columns.maturity {
                Some(column) => self.needs(row, MATURITY, Some(column), "a maturity above 0"),
                None => self.needs(
                    row,
                    TENOR,
                    self.columns.tenor,
                    "the length of the swap, such as 10Y",
                ),
            });
        };
        let expiry = match (kind, expiry) {
            (InstrumentType::Cap | InstrumentType::Floor, None) => {
                Instrument::usual_first_fixing(maturity, frequency)
            }
            (_, expiry) => {
                expiry.filter(|expiry| (0.0..maturity - SHORTEST_PERIOD).contains(expiry))
            }
        };
        let wanted = "an expiry before the maturity; both count from today";
        let expiry = expiry.ok_or_else(|| self.needs(row, EXPIRY, self.columns.expiry, wanted))?;
        Ok((expiry, maturity))
    }

    /// A payer and a receiver have the same volatility, and at the money the same price. Only
    /// another price needs to say which it is.
    fn kind(
        &self,
        row: u32,
        has_expiry: bool,
        is_price_of_one_side: bool,
    ) -> Result<InstrumentType> {
        let text = self.text(row, self.columns.kind).unwrap_or_default();
        let plain = text.to_lowercase().replace([' ', '_'], "-");
        let kind = match plain.as_str() {
            "payer" | "pay" => Some(InstrumentType::PayerSwaption),
            "receiver" | "receive" | "rec" => Some(InstrumentType::ReceiverSwaption),
            "" if self.columns.kind.is_some() => None,
            "" if !has_expiry => cap_or_floor_in_captions(self.table),
            "" | "swaption"
                if !is_price_of_one_side && cap_or_floor_in_captions(self.table).is_none() =>
            {
                Some(InstrumentType::PayerSwaption)
            }
            _ => InstrumentType::ALL
                .iter()
                .find(|(_, name)| *name == plain)
                .map(|(kind, _)| *kind),
        };

        let names = ["cap", "floor", "payer-swaption", "receiver-swaption"];
        let problem = match kind {
            Some(kind) if kind.is_on_a_rate() => return Ok(kind),
            Some(kind) => format!(
                "a {} is no option quote. Give caps, floors and swaptions.",
                kind.name()
            ),
            None if self.columns.kind.is_none() => format!(
                "nothing says which kind of option this is. Add a column type, with one of {}.",
                names.join(", ")
            ),
            None => format!(
                "{} is no type of option quote.{} The types are {}.",
                quoted(&text),
                suggestion(&text, names),
                names.join(", ")
            ),
        };
        Err(self.refuse(row, self.columns.kind, problem))
    }

    /// A strike that is left out, or written as ATM, is at the money.
    fn rates(&self, column: Option<&Column>, origin: &mut Origin) -> Result<Terms> {
        let Some(column) = column else {
            return Ok(vec![None; self.rows.len()]);
        };
        let is_at_the_money = |row: &u32| {
            let text = self.table.text(*row, column).unwrap_or_default();
            ["atm", "atmf"].contains(&text.to_lowercase().as_str())
        };
        let given: Vec<u32> = self
            .rows
            .iter()
            .copied()
            .filter(|row| !is_at_the_money(row))
            .collect();
        let rates = self
            .table
            .rates(&given, column, None, size_of_terms, origin)?;
        Ok(self
            .rows
            .iter()
            .map(|row| rates[given.binary_search(row).ok()?])
            .collect())
    }

    fn notionals(&self) -> Result<Vec<f64>> {
        let Some(column) = self.columns.notional else {
            return Ok(vec![1.0; self.rows.len()]);
        };
        let amounts = self.table.amounts(&self.rows, column)?;
        let has_any = amounts.iter().any(Option::is_some);
        let check = |(row, amount): (&u32, &Option<f64>)| match *amount {
            None if has_any => Err(self.table.refuse_number(
                *row,
                column,
                "a notional, as the other rows have one",
            )),
            Some(amount) if amount <= 0.0 => {
                Err(self.table.refuse_number(*row, column, "a notional above 0"))
            }
            amount => Ok(amount.unwrap_or(1.0)),
        };
        self.rows.iter().zip(&amounts).map(check).collect()
    }

    /// A price is used in preference to a volatility.
    fn quotes(&self, origin: &mut Origin) -> Result<Vec<Quoted>> {
        let volatilities = self.volatilities(origin)?;
        let prices = self.prices(origin)?;
        let quote = |(index, row): (usize, &u32)| {
            let quoted = prices[index]
                .map(Quoted::Price)
                .or(volatilities[index].map(Quoted::Volatility));
            quoted.ok_or_else(|| {
                let problem = "this row has no quote. Give it a price, or a normal volatility, \
                               under one of those headers.";
                self.refuse(*row, None, problem.to_owned())
            })
        };
        self.rows.iter().enumerate().map(quote).collect()
    }

    fn volatilities(&self, origin: &mut Origin) -> Result<Terms> {
        let table = self.table;
        let Some(column) = self
            .columns
            .volatility
            .filter(|column| self.has_entries(column))
        else {
            return Ok(vec![None; self.rows.len()]);
        };
        let kind = VolatilityKind::stated(&column.label(), table);
        let place = table.cell(self.rows[0], column);
        if kind == Some(VolatilityKind::Lognormal) {
            return match self.columns.price {
                Some(_) => Ok(vec![None; self.rows.len()]),
                None => Err(volatility::refuse_lognormal(&place)),
            };
        }

        let given = self.options.unit;
        let volatilities =
            table.rates(&self.rows, column, given, volatility::unit_by_size, origin)?;
        for (row, volatility) in self.rows.iter().zip(&volatilities) {
            if volatility.is_some_and(|volatility| !volatility::is_plausible(volatility)) {
                return Err(table.refuse_number(*row, column, volatility::WANTED));
            }
        }

        let figures = table
            .figures(&self.rows, column, volatility::WANTED)?
            .into_iter()
            .flatten();
        let bare: Vec<f64> = figures
            .filter(|figure| figure.unit.is_none())
            .map(|figure| figure.value)
            .collect();
        if kind.is_none()
            && table.stated_unit(column, given).is_none()
            && let Some(doubt) = volatility::may_be_lognormal(&bare)
        {
            // Ratebook's own layout is documented as holding normal volatilities.
            let is_own_layout = self.columns.kind.is_some() && self.columns.maturity.is_some();
            volatility::settle_doubt(&doubt, is_own_layout, &place, origin)?;
        }
        Ok(volatilities)
    }

    fn has_entries(&self, column: &Column) -> bool {
        self.rows
            .iter()
            .any(|row| self.table.content(*row, column).is_some())
    }

    /// A price may be written with a % or bp sign, as it is for a notional of 1.
    fn prices(&self, origin: &mut Origin) -> Result<Terms> {
        let table = self.table;
        let Some(column) = self.columns.price else {
            return Ok(vec![None; self.rows.len()]);
        };
        let has_sign = |row: &u32| matches!(table.figure(*row, column, ""), Ok(Some(figure)) if figure.unit.is_some());
        if self.rows.iter().any(has_sign) || table.stated_unit(column, None).is_some() {
            return table.rates(&self.rows, column, None, |_| (Unit::Decimal, false), origin);
        }
        table.amounts(&self.rows, column)
    }
}

/// The two terms of a swaption's name, such as 1Yx5Y, 6M10Y, 1x5 or "1y into 5y".
fn expiry_and_tenor(name: &str) -> Option<(f64, f64)> {
    let name = name
        .to_lowercase()
        .replace("into", "x")
        .replace(['×', '*', '/', '_'], "x");
    let term = |text: &str| tenor::named_in(text.trim()).or_else(|| text.trim().parse().ok());
    if let Some((expiry, tenor)) = name.split_once('x') {
        return term(expiry).zip(term(tenor));
    }

    let unit_starts = name.find(char::is_alphabetic)?;
    let tenor_starts =
        unit_starts + name[unit_starts..].find(|letter: char| letter.is_ascii_digit())?;
    let (expiry, tenor) = name.split_at(tenor_starts);
    tenor::named_in(expiry).zip(tenor::named_in(tenor))
}
