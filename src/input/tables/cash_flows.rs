//! A table of asset and liability cash flows, by time or by date.

use super::reader::{Column, ColumnUse, Table, TableOptions};
use crate::error::{Place, Result};
use crate::input::file::Source;
use crate::input::origin::Origin;
use crate::input::text::date::{self, DateForm, WrittenDate};
use crate::input::text::date_column::{self, DateOrder};
use crate::input::text::number;
use crate::input::text::words::{bracketed, mentions};
use crate::rates::days_between;
use crate::regulation::CashFlow;
use crate::words::{listed, quoted};
use crate::xlsx::{Content, Shown};
use chrono::NaiveDate;
use std::collections::BTreeSet;

const TIME: &str = "time|t|term|maturity";
/// Alone, these count periods from today. Beside dates they are taken for the calendar's.
const PERIOD: &str =
    "year|years|quarter|quarters|month|months|projection year|projection quarter|projection month";
const DATE: &str = "date|payment date|cash flow date";
const ASSETS: &str = "assets|asset|total assets|asset cf|asset cash flows|asset cash flow|\
    asset cashflows|asset cashflow";
const LIABILITIES: &str = "liabilities|liability|total liabilities|liability cf|\
    liability cash flows|liability cash flow|\
    liability cashflows|liability cashflow";
const CURRENCY: &str = "currency|ccy";
/// In years. Day counts differ by less.
const DATES_AGREE_WITHIN: f64 = 0.1;
const MOST_ROWS: usize = 50_000;

#[derive(Clone)]
pub struct CashFlowReading {
    /// Their times are 0 where they have dates.
    flows: Vec<CashFlow>,
    /// Empty where they have times.
    pub dates: Vec<NaiveDate>,
    /// Where the earliest date stands.
    earliest: Place,
    /// Each flow has a label.
    pub labels: Vec<FlowLabel>,
    pub columns: ColumnUse,
    pub origin: Origin,
}

/// What a table says that a cash flow belongs to.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FlowLabel {
    pub segment: Option<String>,
    pub currency: Option<String>,
}

impl CashFlowReading {
    pub const DAYS_IN_A_YEAR: f64 = 365.0;

    pub fn read(source: &mut Source, order: Option<DateOrder>) -> Result<Self> {
        let keys = [
            format!("{TIME}|{PERIOD}|{DATE}"),
            format!("{ASSETS}|{LIABILITIES}"),
        ];
        let find = |grid: &std::rc::Rc<_>, place: &Place| match Table::headed(
            grid,
            place,
            &[&keys[0], &keys[1]],
        )? {
            None => Table::headed(&grid.turn().into(), place, &[&keys[0], &keys[1]]),
            found => Ok(found),
        };
        let problem = "no cash flows were found. They need a header with time (or date), assets \
            and liabilities, and a row for each payment.";
        let table = Table::only(source, "cash flows", find)?
            .ok_or_else(|| source.place.refuse("no-cash-flows", problem))?;
        // Only a comma between the fields shows that 1.250 is not a thousand and more.
        let has_comma = table.grid.cells().any(|(_, content)| match content {
            Content::Text(text) => number::parse(text).is_some() && text.contains(','),
            Content::Number(..) => false,
        });
        let decimal_commas = source.may_have_decimal_commas() || source.is_tabbed() && !has_comma;
        Self::of_table(
            &table,
            decimal_commas,
            order,
            table.origin(&source.file_name),
        )
    }

    pub fn of_table(
        table: &Table,
        decimal_commas: bool,
        order: Option<DateOrder>,
        mut origin: Origin,
    ) -> Result<Self> {
        table.warn_of_other_columns(
            &[TIME, PERIOD, DATE, ASSETS, LIABILITIES, CURRENCY],
            &mut origin,
        );
        let (times, dates) = timing(table)?;
        let when = times.or(dates).ok_or_else(|| {
            table.place.refuse(
                "no-cash-flows",
                "the table has no column time or date. Add one.",
            )
        })?;
        // A row with a time is a payment, even of a "lump sum".
        let is_total = |row: &u32| {
            let says_so = |column: &Column| {
                table
                    .text(*row, column)
                    .is_some_and(|text| mentions(&text, "total totals sum"))
            };
            says_so(when) || table.text(*row, when).is_none() && table.columns.iter().any(says_so)
        };
        let is_dated = |row: &u32| {
            table
                .text(*row, when)
                .is_some_and(|text| date::parse(&text).is_some())
        };
        let (totals, rows): (Vec<u32>, Vec<u32>) = table
            .rows
            .iter()
            .copied()
            .filter(|row| !table.is_note(*row) || is_dated(row))
            .partition(is_total);
        if rows.is_empty() || rows.len() > MOST_ROWS {
            return Err(table.place.refuse(
                if rows.is_empty() {
                    "no-cash-flows"
                } else {
                    "limit"
                },
                "the table must hold from 1 to 50,000 cash flows. \
                 Add rows, or add up those of one month.",
            ));
        }
        check_one_unit(table, &rows)?;
        let mut side = |names: &'static str, what: &str| -> Result<Vec<f64>> {
            let amounts = match (
                table.column_headed(names)?,
                table
                    .columns
                    .iter()
                    .find(|column| column.header.to_lowercase().contains(&what[..5])),
            ) {
                (Some(column), _) => table.amounts(&[&rows[..], &totals].concat(), column)?,
                (None, Some(like)) => {
                    let problem = format!(
                        "the column {} is not known. If it holds the cash flows, head it {what}.",
                        quoted(&like.header)
                    );
                    return Err(table.place.refuse("bad-table", problem));
                }
                (None, None) => Vec::new(),
            };
            if amounts.iter().all(Option::is_none) {
                origin.warn(
                    "one-side-only",
                    format!("The cash flows have no {what}, so those are taken as 0."),
                );
                return Ok(vec![0.0; rows.len()]);
            }
            let amounts: Vec<f64> = amounts
                .into_iter()
                .map(|amount| amount.unwrap_or(0.0))
                .collect();
            let (own, stated) = amounts.split_at(rows.len());
            let (sum, size) = (
                own.iter().sum::<f64>(),
                own.iter().map(|amount| amount.abs()).sum::<f64>(),
            );
            if let Some(stated) = stated
                .last()
                .filter(|stated| **stated != 0.0 && (**stated - sum).abs() > 1e-4 * size)
            {
                origin.warn(
                    "total-differs",
                    format!(
                        "The file gives the total of the {what} as \
                         {stated}, but its rows add up to {sum:.2}. The rows are used."
                    ),
                );
            }
            Ok(own.to_vec())
        };
        let (assets, liabilities) = (side(ASSETS, "assets")?, side(LIABILITIES, "liabilities")?);
        if liabilities.iter().sum::<f64>() < 0.0 {
            origin.warn(
                "liabilities-negative",
                "The liabilities add up to less than 0, and a \
                 negative one counts as an inflow. If they are payments out, turn their signs.",
            );
        }
        for row in totals {
            origin.add(
                Origin::LEFT_OUT,
                format!("A total: {}", table.grid.address(row, when.index)),
            );
        }
        let time = |row: &u32| match times {
            Some(column) => table.years(*row, column)?.ok_or_else(|| {
                table.refuse_number(*row, column, "the years from today, or delete the row")
            }),
            None => Ok(0.0),
        };
        let flow = |(index, row): (usize, &u32)| {
            Ok(CashFlow {
                time: time(row)?,
                assets: assets[index],
                liabilities: liabilities[index],
            })
        };
        let flows: Vec<CashFlow> = rows.iter().enumerate().map(flow).collect::<Result<_>>()?;
        if let Some(dates) = dates.filter(|_| times.is_some()) {
            check_agreement(table, &rows, &flows, dates, order)?;
        }
        let dates = if times.is_none() {
            read_dates(table, &rows, when, order)?
        } else {
            Vec::new()
        };
        let earliest = (0..dates.len())
            .min_by_key(|index| dates[*index])
            .unwrap_or(0);
        Ok(Self {
            labels: vec![FlowLabel::default(); flows.len()],
            columns: ColumnUse::default(),
            flows,
            dates,
            earliest: table.cell(rows[earliest], when),
            origin,
        })
    }

    /// With times from `today`, which dated cash flows need.
    pub fn flows(&self, today: Option<NaiveDate>) -> Result<Vec<CashFlow>> {
        let Some(first) = self.dates.iter().min() else {
            return Ok(self.flows.clone());
        };
        let today = today.ok_or_else(|| {
            self.earliest.refuse(
                "no-valuation-date",
                "dated cash flows need a valuation date. Give --valuation-date.",
            )
        })?;
        if *first < today {
            return Err(self.earliest.refuse(
                "bad-date",
                format!(
                    "{first} is before the valuation date {today}. \
                     Delete the cash flows that are already paid."
                ),
            ));
        }
        Ok(self.still_due(today))
    }

    /// The dated flows from `today` on, with their times from then.
    pub fn still_due(&self, today: NaiveDate) -> Vec<CashFlow> {
        let timed = |(flow, date): (&CashFlow, &NaiveDate)| CashFlow {
            time: f64::from(days_between(today, *date)) / Self::DAYS_IN_A_YEAR,
            ..*flow
        };
        self.flows
            .iter()
            .zip(&self.dates)
            .map(timed)
            .filter(|flow| flow.time >= 0.0)
            .collect()
    }
}

/// The columns of times and of dates. Whatever its header, a column that starts with a date holds
/// dates.
fn timing(table: &Table) -> Result<(Option<&Column>, Option<&Column>)> {
    let dates = table.column_headed(DATE)?;
    let times = match (table.column_headed(TIME)?, dates) {
        (None, None) => table.column_headed(PERIOD)?,
        (times, _) => times,
    };
    let starts_with_date = |column: &Column| match table
        .rows
        .iter()
        .find_map(|row| table.grid.get(*row, column.index))
    {
        Some(Content::Text(text)) => {
            number::parse(text).is_none()
                && date::parse(text).is_some_and(|date| date.form != DateForm::Period)
        }
        first => matches!(first, Some(Content::Number(_, Shown::Date))),
    };
    Ok(if dates.is_none() && times.is_some_and(starts_with_date) {
        (None, times)
    } else {
        (times, dates)
    })
}

/// Times are used where there are dates too, so the two must be as far apart.
fn check_agreement(
    table: &Table,
    rows: &[u32],
    flows: &[CashFlow],
    column: &Column,
    order: Option<DateOrder>,
) -> Result<()> {
    let Ok(dates) = read_dates(table, rows, column, order) else {
        return Ok(());
    };
    let disagrees = |index: &usize| {
        let years = f64::from(days_between(dates[0], dates[*index])) / 365.25;
        (flows[*index].time - flows[0].time - years).abs() > DATES_AGREE_WITHIN
    };
    (0..rows.len()).find(disagrees).map_or(Ok(()), |index| {
        let problem =
            "this date does not agree with the row's time in years. Keep one of the two columns.";
        Err(table.cell(rows[index], column).refuse("bad-table", problem))
    })
}

/// Amounts are netted as they stand, so the table must not name two currencies or scales.
fn check_one_unit(table: &Table, rows: &[u32]) -> Result<()> {
    let sides = [
        table.column_headed(ASSETS)?,
        table.column_headed(LIABILITIES)?,
    ];
    let in_header = |column: &Column| {
        let note = bracketed(&column.header);
        let is_code =
            |word: &String| word.len() == 3 && word != "out" && note.contains(&word.to_uppercase());
        let is_scale = |word: &String| {
            word.starts_with("000")
                || mentions(word, "k m mn bn thousand thousands million millions")
        };
        let signs = note.matches(number::CURRENCY_SIGNS).map(str::to_owned);
        let tokens = note
            .split(|c: char| !c.is_alphanumeric())
            .map(str::to_lowercase);
        Some(
            tokens
                .filter(|word| is_code(word) || is_scale(word))
                .chain(signs)
                .collect::<Vec<_>>()
                .join(" "),
        )
        .filter(|unit| !unit.is_empty())
    };
    let texts = |column: &Column| {
        rows.iter()
            .filter_map(|row| table.text(*row, column))
            .collect::<Vec<_>>()
    };
    let amounts = sides.into_iter().flatten().flat_map(texts);
    let stated: [BTreeSet<String>; 3] = [
        sides.into_iter().flatten().filter_map(in_header).collect(),
        table
            .column_headed(CURRENCY)?
            .into_iter()
            .flat_map(texts)
            .map(|text| text.to_uppercase())
            .collect(),
        amounts
            .filter_map(|text| {
                text.matches(number::CURRENCY_SIGNS)
                    .next()
                    .map(str::to_owned)
            })
            .collect(),
    ];
    stated
        .iter()
        .find(|units| units.len() > 1)
        .map_or(Ok(()), |units| {
            let units = listed(units.iter().map(|unit| quoted(unit)), 6);
            Err(table.place.refuse(
                "mixed-units",
                format!(
                    "the amounts are in {units}. A pack covers one currency, in one scale: \
                     restate them."
                ),
            ))
        })
}

fn read_dates(
    table: &Table,
    rows: &[u32],
    column: &Column,
    order: Option<DateOrder>,
) -> Result<Vec<NaiveDate>> {
    let written = |row: &u32| {
        let found = match table.grid.get(*row, column.index) {
            Some(Content::Number(serial, _)) if serial > 9999.0 => table
                .grid
                .epoch
                .date(serial)
                .map(|date| WrittenDate::of(date, DateForm::Certain)),
            other => other.and_then(|content| date::parse(&content.describe())),
        };
        // A two-digit year would be taken to lie in the past, and a month or a year as its first
        // day.
        let found = found.filter(|date| !date.two_digit_year && date.form != DateForm::Period);
        found.ok_or_else(|| {
            table.cell(*row, column).refuse(
                "bad-date",
                "this is not a full date. Write it like 2030-12-31.",
            )
        })
    };
    let written = rows.iter().map(written).collect::<Result<Vec<_>>>()?;
    let settled =
        date_column::resolve(&written, None).or_else(|_| date_column::resolve(&written, order));
    let problem = "it is not clear whether these dates have the day or the month first. \
        Write them like 2030-12-31, or give --date-order.";
    settled.map(|settled| settled.dates).map_err(|_| {
        table
            .cell(rows[0], column)
            .refuse("ambiguous-dates", problem)
    })
}

pub fn read(source: &mut Source, options: &TableOptions) -> Result<CashFlowReading> {
    CashFlowReading::read(source, options.date_order.or(options.usual_date_order))
}

/// Reads the cash flows of one of our own workbooks.
pub fn read_embedded(table: &Table, origin: Origin) -> Result<CashFlowReading> {
    CashFlowReading::of_table(table, false, None, origin)
}

/// Whether a sheet has the header of cash flows.
pub fn is_in(_grid: &std::rc::Rc<crate::xlsx::Grid>, _options: &TableOptions) -> bool {
    false
}
