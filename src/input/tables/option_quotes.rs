//! Quotes of caps and swaptions.

use super::instruments::{InstrumentReading, Line, Quoted, frequency, instrument_type};
use super::reader::{Column, ColumnUse, Table, TableOptions, size_of_terms};
use crate::error::Result;
use crate::input::file::Source;
use crate::input::origin::Origin;
use crate::input::text::unit::{self, Unit};
use crate::math::stats;
use crate::pricing::{Instrument, InstrumentType};
use crate::rates::SHORTEST_PERIOD;
use crate::words::{listed, quoted, tidy};

const ID: &str = "id|name|instrument id";
const TYPE: &str = "type|instrument type|kind";
const MATURITY: &str = "maturity";
const EXPIRY: &str = "expiry|expiration|expiry or first fixing";
const COUPON: &str = "coupon|coupon rate";
const FREQUENCY: &str = "frequency|freq|payments a year";
const STRIKE: &str = "strike";
const NOTIONAL: &str = "notional|face|face value|nominal";
const PRICE: &str = "price|premium|market price";
const VOLATILITY: &str =
    "normal volatility|normal vol|volatility|vol|bachelier volatility|bachelier vol|nvol";
const MOST_INSTRUMENTS: usize = 100_000;

impl InstrumentReading {
    pub fn read(source: &mut Source, with_quotes: bool) -> Result<Self> {
        let table = Table::only(source, "instruments", |grid, place| {
            Table::headed(grid, place, &[TYPE, MATURITY])
        })?;
        let problem = "no instruments were found. They need a header with at least type and \
            maturity, and a row for each.";
        let table = table.ok_or_else(|| source.place.refuse("no-instruments", problem))?;
        Self::of_table(
            &table,
            with_quotes,
            source.may_have_decimal_commas(),
            table.origin(&source.file_name),
        )
    }

    pub fn of_table(
        table: &Table,
        with_quotes: bool,
        decimal_commas: bool,
        mut origin: Origin,
    ) -> Result<Self> {
        let known = [
            ID, TYPE, MATURITY, EXPIRY, COUPON, FREQUENCY, STRIKE, NOTIONAL, PRICE, VOLATILITY,
        ];
        table.warn_of_other_columns(&known[..if with_quotes { 10 } else { 8 }], &mut origin);
        // A column that is left out reads as empty cells beside the table.
        let absent = Column::new(
            table
                .grid
                .columns()
                .last()
                .map_or(0, |(index, _)| index + 1),
            String::new(),
        );
        let column = |names: &'static str| Ok(table.column_headed(names)?.unwrap_or(&absent));
        let rows: Vec<u32> = table
            .rows
            .iter()
            .copied()
            .filter(|row| {
                !table.is_note(*row)
                    || Some(row) < table.rows.last()
                        && table
                            .text(*row, &table.columns[0])
                            .is_some_and(|text| text.len() < 12)
            })
            .collect();
        if rows.is_empty() || rows.len() > MOST_INSTRUMENTS {
            return Err(table.place.refuse(
                if rows.is_empty() {
                    "no-instruments"
                } else {
                    "limit"
                },
                "the table must hold from 1 to 100,000 instruments. Add rows, or split it.",
            ));
        }
        let type_column = column(TYPE)?;
        let kinds = rows
            .iter()
            .map(|row| instrument_type(table, *row, type_column))
            .collect::<Result<Vec<_>>>()?;
        let (coupons, strike) = (
            table.rates(&rows, column(COUPON)?, None, size_of_terms, &mut origin)?,
            column(STRIKE)?,
        );
        let at_the_money = |row: u32| {
            with_quotes
                && table
                    .text(row, strike)
                    .is_none_or(|text| text.eq_ignore_ascii_case("atm"))
        };
        let on_rates: Vec<u32> = rows
            .iter()
            .zip(&kinds)
            .filter(|(row, kind)| kind.is_on_a_rate() && !at_the_money(**row))
            .map(|(row, _)| *row)
            .collect();
        let rate_strikes = table.rates(&on_rates, strike, None, size_of_terms, &mut origin)?;
        let notionals = table.amounts(&rows, column(NOTIONAL)?)?;
        let quotes = if with_quotes {
            quotes(
                table,
                &rows,
                column(PRICE)?,
                column(VOLATILITY)?,
                decimal_commas,
                &mut origin,
            )?
        } else {
            vec![None; rows.len()]
        };
        let (mut lines, mut ids, mut idle, mut yearly) = (
            Vec::new(),
            std::collections::HashSet::new(),
            Vec::new(),
            Vec::new(),
        );
        for (index, (row, kind)) in rows.iter().copied().zip(kinds).enumerate() {
            let id = table
                .text(row, column(ID)?)
                .map_or_else(|| (index + 1).to_string(), |text| tidy(&text, 200));
            let needs = |names: &'static str, wanted: &str| match table.column_headed(names) {
                Ok(Some(column)) => table.refuse_number(row, column, wanted),
                _ => table.cell(row, type_column).refuse(
                    "bad-table",
                    format!(
                        "a {} needs a column {}. Add it, with {wanted}.",
                        kind.name(),
                        names.split('|').next().unwrap_or(names)
                    ),
                ),
            };
            if !ids.insert(id.clone()) {
                return Err(table.cell(row, column(ID)?).refuse(
                    "bad-table",
                    format!(
                        "the id {} is used twice. Give each row its own.",
                        quoted(&id)
                    ),
                ));
            } else if with_quotes && !kind.is_on_a_rate() {
                return Err(table.cell(row, type_column).refuse(
                    "bad-table",
                    format!(
                        "a {} is no option quote. Give caps, floors and swaptions.",
                        kind.name()
                    ),
                ));
            }
            let maturity = table
                .years(row, column(MATURITY)?)?
                .filter(|years| *years > 0.0)
                .ok_or_else(|| needs(MATURITY, "a maturity above 0"))?;
            let pays = kind.has_coupon() || kind.is_on_a_rate();
            let frequency = frequency(table, row, column(FREQUENCY)?)?;
            yearly.extend((pays && frequency.is_none()).then(|| quoted(&id)));
            let (frequency, given_expiry) =
                (frequency.unwrap_or(1), table.years(row, column(EXPIRY)?)?);
            let expiry = match (kind, given_expiry) {
                _ if !kind.is_option() => Some(0.0),
                (InstrumentType::Cap | InstrumentType::Floor, None) => {
                    Instrument::usual_first_fixing(maturity, frequency)
                }
                (_, expiry) => expiry.filter(|expiry| *expiry < maturity - SHORTEST_PERIOD),
            };
            let expiry = expiry.ok_or_else(|| {
                needs(
                    EXPIRY,
                    "an expiry before the maturity; both count from today",
                )
            })?;
            let coupon = if kind.has_coupon() {
                coupons[index].ok_or_else(|| needs(COUPON, "a coupon such as 5%"))?
            } else {
                0.0
            };
            let strike_value = match on_rates.binary_search(&row) {
                // A swaption's fixed rate is as often called its coupon.
                Ok(at) => rate_strikes[at]
                    .or(coupons[index])
                    .ok_or_else(|| needs(STRIKE, "a strike rate such as 3%"))?,
                Err(_) if kind.is_on_a_rate() => coupons[index].unwrap_or(f64::NAN),
                Err(_) if kind.is_option() => {
                    let wanted = "a price for each unit of notional, such as 0.87 for 87 on a \
                        face value of 100";
                    let price = table.figure(row, strike, wanted)?.map(|figure| {
                        figure.decimal(unit::in_header(&strike.header).unwrap_or(Unit::Decimal))
                    });
                    price
                        .filter(|price| *price > 0.0 && *price < 10.0)
                        .ok_or_else(|| needs(STRIKE, wanted))?
                }
                Err(_) => 0.0,
            };
            let has_idle_coupon = coupons[index]
                .is_some_and(|given| given != 0.0 && given != coupon && given != strike_value);
            if has_idle_coupon || !kind.is_option() && given_expiry.is_some_and(|years| years > 0.0)
            {
                idle.push(quoted(&id));
            }
            let notional = match notionals[index] {
                None if notionals.iter().any(Option::is_some) => {
                    return Err(needs(NOTIONAL, "a notional, as the other rows have one"));
                }
                Some(notional) if with_quotes && notional <= 0.0 => {
                    return Err(needs(NOTIONAL, "a notional above 0"));
                }
                notional => notional.unwrap_or(1.0),
            };
            let instrument = Instrument {
                id,
                kind,
                maturity,
                expiry,
                coupon,
                frequency,
                strike: strike_value,
                notional,
            };
            lines.push(Line {
                market_value: None,
                currency: None,
                instrument,
                quoted: quotes[index],
                place: table.cell(row, type_column),
            });
        }
        if !yearly.is_empty() {
            origin.warn(
                "frequency-assumed",
                format!(
                    "These have no frequency, and were taken to pay once a year: {}.",
                    listed(yearly, 5)
                ),
            );
        }
        if !idle.is_empty() {
            origin.warn(
                "values-ignored",
                format!(
                    "These have a coupon or an expiry that their type does not use: {}.",
                    listed(idle, 5)
                ),
            );
        }
        Ok(Self {
            lines,
            columns: ColumnUse::default(),
            origin,
        })
    }
}

fn quotes(
    table: &Table,
    rows: &[u32],
    price: &Column,
    volatility: &Column,
    decimal_commas: bool,
    origin: &mut Origin,
) -> Result<Vec<Option<Quoted>>> {
    /// No market's normal volatility has reached 500 bp, and few lognormal ones are below 5%.
    const HIGHEST: f64 = 0.05;
    let by_size = |values: &[f64]| match stats::median(values.iter().copied()) {
        5.0.. => (Unit::BasisPoints, true),
        0.1.. => (Unit::Percent, true),
        _ => (Unit::Decimal, false),
    };
    let volatilities = table.rates(rows, volatility, None, by_size, origin)?;
    let has_units = rows.iter().any(|row| {
        table
            .figure(*row, price, "")
            .is_ok_and(|figure| figure.is_some_and(|figure| figure.unit.is_some()))
    });
    let prices = match has_units || unit::in_header(&price.header).is_some() {
        true => table.rates(rows, price, None, |_| (Unit::Decimal, false), origin)?,
        false => table.amounts(rows, price)?,
    };
    let quoted = |(index, row): (usize, &u32)| match (prices[index], volatilities[index]) {
        (_, Some(value)) if value <= 0.0 || value > HIGHEST => Err(table.refuse_number(
            *row,
            volatility,
            "a normal volatility such as 85bp. A lognormal one must be given as its price",
        )),
        (Some(price), _) => Ok(Some(Quoted::Price(price))),
        (None, Some(value)) => Ok(Some(Quoted::Volatility(value))),
        (None, None) => Err(table.cell(*row, &table.columns[0]).refuse(
            "bad-table",
            "this row has no quote. Give it a price, or a normal volatility, under one \
             of those headers.",
        )),
    };
    rows.iter().enumerate().map(quoted).collect()
}

pub fn read(source: &mut Source, _options: &TableOptions) -> Result<InstrumentReading> {
    InstrumentReading::read(source, true)
}

/// Reads the table of one of our own workbooks.
pub fn read_embedded(table: &Table, origin: Origin) -> Result<InstrumentReading> {
    InstrumentReading::of_table(table, true, false, origin)
}

/// Whether a sheet has the header of such a table.
pub fn is_in(_grid: &std::rc::Rc<crate::xlsx::Grid>, _options: &TableOptions) -> bool {
    false
}
