//! Which column gives a curve's maturities, and what they are in years.

use super::fields::{self, MATURITY, MATURITY_DATE, OTHER_TERMS, UNIT, holds};
use crate::error::Result;
use crate::input::origin::Origin;
use crate::input::tables::reader::{Column, Table, TableOptions};
use crate::input::text::{cell, tenor};
use crate::rates::days_between;
use crate::words::quoted;
use chrono::NaiveDate;

/// A column is judged by no more of its rows than this.
pub const SAMPLE: usize = 2000;
/// Dates under these headers are those of a history.
const HISTORY_HEADERS: &str = "t|time|year|years|month|months|days|weeks|jahre|monate|mois";
const DAYS_A_YEAR: f64 = 365.0;
/// No curve is longer than this, in years.
const LONGEST: f64 = 150.0;

/// The columns that say when each row falls due. A curve has terms, or dates, or both.
#[derive(Clone)]
pub struct Axis {
    pub terms: Option<Column>,
    pub unit: Option<Column>,
    pub dates: Option<Column>,
    /// The one of them that every row of data fills.
    pub key: Column,
}

impl Axis {
    pub fn of(table: &Table) -> Option<Self> {
        let is_chosen = table.columns.iter().any(fields::is_chosen_maturity);
        let may_be_due = |column: &&Column| {
            fields::is_chosen_maturity(column) || !is_chosen && fields::is_any_maturity(column)
        };
        let (dates, terms): (Vec<&Column>, Vec<&Column>) = (table.columns.iter())
            .filter(may_be_due)
            .partition(|column| has_dates(table, column));

        let terms = (terms.into_iter())
            .filter(|column| has_terms(table, column))
            .min_by_key(|column| preference(table, column));
        let dates = dates
            .into_iter()
            .filter(|column| is_chosen || !column.is(HISTORY_HEADERS))
            .min_by_key(|column| column.place_in(MATURITY_DATE.headers));
        let unit = table.columns.iter().find(|column| has_units(table, column));
        Some(Self {
            key: terms.or(dates)?.clone(),
            terms: terms.cloned(),
            unit: unit.cloned(),
            dates: dates.cloned(),
        })
    }

    pub fn has(&self, column: &Column) -> bool {
        let columns = [&self.terms, &self.unit, &self.dates];
        (columns.into_iter().flatten()).any(|own| own.index == column.index)
    }

    /// What a row says of its maturity, as a text that is the same for the same maturity.
    pub fn label(&self, table: &Table, row: u32) -> Option<String> {
        let unit = self.unit.as_ref().and_then(|unit| table.text(row, unit));
        Some(table.text(row, &self.key)? + &unit.unwrap_or_default())
    }

    pub fn is_filled(&self, table: &Table, row: u32) -> bool {
        match &self.terms {
            Some(terms) => is_term(table, row, terms),
            None => table.written_date(row, &self.key).is_some(),
        }
    }

    /// A row's term before any check, which is enough to judge the columns beside it.
    pub fn rough_years(&self, table: &Table, row: u32) -> Option<f64> {
        let terms = self.terms.as_ref()?;
        let per_year = self.unit_of(table, row).or(stated_unit(terms));
        table.years_in(row, terms, per_year.unwrap_or(1.0)).ok()?
    }

    fn unit_of(&self, table: &Table, row: u32) -> Option<f64> {
        tenor::unit_in(&table.text(row, self.unit.as_ref()?)?)
    }

    /// The date of a row whose term is 0, from which the other dates count.
    pub fn start(&self, table: &Table, options: &TableOptions) -> Option<NaiveDate> {
        let is_start = |row: &u32| self.rough_years(table, *row) == Some(0.0);
        let index = table.rows.iter().position(is_start)?;
        Some(self.due_dates(table, options)?[index])
    }

    pub fn due_dates(&self, table: &Table, options: &TableOptions) -> Option<Vec<NaiveDate>> {
        table.dates(&table.rows, self.dates.as_ref()?, options).ok()
    }

    /// The maturity of each row of `table`, in years. Dates count from `start`.
    ///
    /// A rate belongs to its tenor, but a discount factor belongs to its day. So beside terms,
    /// dates are used only for discount factors, and in place of year fractions.
    pub fn years(
        &self,
        table: &Table,
        start: Option<NaiveDate>,
        is_discounts: bool,
        options: &TableOptions,
        origin: &mut Origin,
    ) -> Result<Vec<Option<f64>>> {
        let Some(column) = &self.terms else {
            return self.years_to_dates(table, start, options);
        };
        let terms = self.terms(table, column, origin)?;
        let is_fraction = fields::is_year_fraction(column);
        let dates = (self.due_dates(table, options)).filter(|_| is_discounts || is_fraction);

        if let Some((start, dates)) = start.zip(dates.as_ref()) {
            let by_date: Vec<Option<f64>> = (dates.iter())
                .map(|date| Some(years_between(start, *date)))
                .collect();
            if agree(&terms, &by_date) && by_date.iter().flatten().all(|years| *years >= 0.0) {
                return Ok(by_date);
            }
        }
        if is_fraction && counts_360_days(column, &terms, dates.as_deref()) {
            let restated = |years: &Option<f64>| years.map(|years| years * 360.0 / DAYS_A_YEAR);
            return Ok(terms.iter().map(restated).collect());
        }
        Ok(terms)
    }

    fn years_to_dates(
        &self,
        table: &Table,
        start: Option<NaiveDate>,
        options: &TableOptions,
    ) -> Result<Vec<Option<f64>>> {
        let dates = table.dates(&table.rows, &self.key, options)?;
        let start = start.ok_or_else(|| {
            let problem = "the maturities are dates, and the file does not say clearly from which \
                day they count. Give --valuation-date.";
            table.place.refuse("no-valuation-date", problem)
        })?;

        if let Some(index) = dates.iter().position(|date| *date < start) {
            let problem = format!(
                "this maturity, {}, is before the curve's date, {start}. Check it, and \
                 --valuation-date.",
                dates[index]
            );
            return Err((table.cell(table.rows[index], &self.key)).refuse("bad-date", problem));
        }
        let years = dates.iter().map(|date| Some(years_between(start, *date)));
        Ok(years.collect())
    }

    fn terms(
        &self,
        table: &Table,
        column: &Column,
        origin: &mut Origin,
    ) -> Result<Vec<Option<f64>>> {
        let per_year = match stated_unit(column) {
            Some(per_year) => per_year,
            None if self.unit.is_some() => 1.0,
            None => {
                table.units_per_year(column)?;
                unstated_unit(table, column, origin)?
            }
        };

        let term = |row: &u32| {
            let is_bare = table.content(*row, column).is_some_and(cell::is_number);
            let Some(unit) = self.unit.as_ref().filter(|_| is_bare) else {
                return table.years_in(*row, column, per_year);
            };
            let wanted = "the unit of this row's term, such as D, W, M or Y";
            let per_year = (self.unit_of(table, *row))
                .ok_or_else(|| table.refuse_number(*row, unit, wanted))?;
            table.years_in(*row, column, per_year)
        };
        let terms: Vec<Option<f64>> = table.rows.iter().map(term).collect::<Result<_>>()?;
        self.check_rivals(table, column, &terms)?;
        Ok(terms)
    }

    /// Two columns of bare numbers that are both headed as maturities must say the same.
    fn check_rivals(&self, table: &Table, column: &Column, terms: &[Option<f64>]) -> Result<()> {
        if fields::is_chosen_maturity(column) || has_tenors(table, column) || self.unit.is_some() {
            return Ok(());
        }
        let differs = |other: &&Column| {
            let years = |row: &u32| table.years(*row, other).ok().flatten();
            let others: Vec<Option<f64>> = table.rows.iter().map(years).collect();
            !self.has(other) && holds(other, &MATURITY) && !agree(terms, &others)
        };
        let Some(other) = table.columns.iter().find(differs) else {
            return Ok(());
        };
        let problem = format!(
            "the columns {} and {} give different maturities. Choose with --columns \
             maturity=HEADER.",
            quoted(&column.header),
            quoted(&other.header)
        );
        Err(table.place.refuse("bad-table", problem))
    }
}

fn years_between(start: NaiveDate, end: NaiveDate) -> f64 {
    f64::from(days_between(start, end)) / DAYS_A_YEAR
}

/// Whether two sets of maturities differ by no more than day counts and holidays explain.
fn agree(one: &[Option<f64>], other: &[Option<f64>]) -> bool {
    let mut pairs = one.iter().zip(other).filter_map(|(a, b)| a.zip(*b));
    pairs.all(|(a, b)| (a - b).abs() <= 0.03 + 0.02 * a)
}

/// Whether year fractions are actual days over 360, as their header or their dates show.
fn counts_360_days(column: &Column, terms: &[Option<f64>], dates: Option<&[NaiveDate]>) -> bool {
    if let (Some([first, .., last]), [Some(shortest), .., Some(longest)]) = (dates, terms) {
        let days = f64::from(days_between(*first, *last));
        return (days / (longest - shortest) - 360.0).abs() < 0.5;
    }
    column.label().contains("360") && column.mentions("act actual a")
}

fn stated_unit(column: &Column) -> Option<f64> {
    fields::chosen_unit(column)
        .or(fields::is_year_fraction(column).then_some(1.0))
        .or_else(|| tenor::unit_in(&column.label()))
        .or_else(|| tenor::unit_in(column.above.strip_prefix('(')?))
}

/// Bare numbers under a header such as "Term" are years, unless they look like months or days.
fn unstated_unit(table: &Table, column: &Column, origin: &mut Origin) -> Result<f64> {
    let numbers = bare_numbers(table, column);
    let longest = numbers.iter().copied().fold(0.0, f64::max);
    let are_whole = numbers.iter().all(|number| number.fract() == 0.0);
    let has = |number: f64| numbers.contains(&number);
    let header = match column.header.as_str() {
        "" => "HEADER, once the column has one".to_owned(),
        header => quoted(header),
    };

    // A list of every month is the only one in months that could be so long.
    let is_dense = longest < 2.0 * numbers.len() as f64;
    if are_whole && longest > 12.0 * LONGEST && !is_dense {
        let message = format!(
            "The curve's maturities run to {longest} and have no unit. They were taken as days."
        );
        origin.warn("term-unit-assumed", message);
        return Ok(DAYS_A_YEAR);
    }

    let mut long_ones = numbers.iter().filter(|number| **number > 24.0);
    let steps_like_months =
        has(24.0) && !has(20.0) && longest > 24.0 && long_ones.all(|number| number % 6.0 == 0.0);
    let steps_like_days = has(30.0) && has(90.0) && has(180.0) && !has(50.0);
    let ends_like_either = longest > LONGEST
        && (longest % 60.0 == 0.0 || longest % DAYS_A_YEAR <= 2.0 || longest > 1000.0);
    let ends_within_days = numbers.len() > 1 && longest < 0.06;
    if are_whole && (steps_like_months || steps_like_days || ends_like_either) {
        let problem = format!(
            "the maturities run to {longest} and have no unit, and they look like months or days. \
             Put the unit in their header, or give --columns with years=, months= or days={header}."
        );
        return Err(table.place.refuse("ambiguous-terms", problem));
    } else if ends_within_days && numbers.len() == table.rows.len() {
        let problem = format!(
            "the maturities end at {longest} years, so this seems to be no curve. If it is one, \
             give --columns years={header}."
        );
        return Err(table.place.refuse("ambiguous-terms", problem));
    }
    Ok(1.0)
}

pub fn bare_numbers(table: &Table, column: &Column) -> Vec<f64> {
    let number = |row: &u32| cell::number_of(table.content(*row, column)?);
    table.rows.iter().take(SAMPLE).filter_map(number).collect()
}

/// Tenors such as 3M leave no doubt of their unit, so they come before bare numbers.
fn preference(table: &Table, column: &Column) -> impl Ord + use<> {
    (
        !fields::is_usual_maturity(column),
        !has_tenors(table, column),
        column.place_in(MATURITY.headers),
        column.place_in(OTHER_TERMS.headers),
    )
}

/// Whether `test` holds for most rows, not counting titles and footnotes.
fn mostly(table: &Table, test: impl Fn(u32) -> bool) -> bool {
    let rows = table.rows.iter().take(SAMPLE).copied();
    let (passed, failed): (Vec<u32>, Vec<u32>) = rows.partition(|row| test(*row));
    passed.len() > failed.iter().filter(|row| !table.is_note(**row)).count()
}

fn is_term(table: &Table, row: u32, column: &Column) -> bool {
    matches!(table.years_in(row, column, DAYS_A_YEAR), Ok(Some(_)))
}

fn has_terms(table: &Table, column: &Column) -> bool {
    let numbers = bare_numbers(table, column);
    let are_calendar_years =
        !numbers.is_empty() && (numbers.iter()).all(|year| (1600.0..2300.0).contains(year));
    !are_calendar_years && mostly(table, |row| is_term(table, row, column))
}

fn has_tenors(table: &Table, column: &Column) -> bool {
    let is_bare = |row: u32| table.content(row, column).is_some_and(cell::is_number);
    mostly(table, |row| !is_bare(row) && is_term(table, row, column))
}

fn has_dates(table: &Table, column: &Column) -> bool {
    mostly(table, |row| table.written_date(row, column).is_some())
}

fn has_units(table: &Table, column: &Column) -> bool {
    let is_unit = |row: u32| {
        let text = table.text(row, column).unwrap_or_default();
        let is_one_word = text.chars().all(|c| c.is_alphabetic() || "()".contains(c));
        is_one_word && tenor::unit_in(&text).is_some()
    };
    let is_headed_so = holds(column, &UNIT) || column.mentions("unit units tenor term");
    column.chosen_as == Some(UNIT.name) || is_headed_so && mostly(table, is_unit)
}
