//! Turns the cells of a series into dated numbers, still in the file's unit.

use super::layout::{RawSeries, SeriesPart};
use super::{dates, undated};
use crate::error::{Place, Result};
use crate::input::origin::Origin;
use crate::input::text::cell::CellUnit;
use crate::input::text::date_column::DateOrder;
use crate::input::text::number::{self, Separator};
use crate::input::text::unit::Unit;
use crate::words::{counted, listed, quoted};
use crate::xlsx::{Address, Content, Grid, Shown};
use chrono::NaiveDate;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Some publishers write one of these numbers where a value is missing.
const MISSING_VALUE_CODES: [f64; 6] = [-99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0];

/// A dated number as its cell has it.
#[derive(Clone, Copy, Debug)]
pub struct Quote {
    pub date: NaiveDate,
    pub value: f64,
    pub cell_unit: CellUnit,
    pub at: Address,
}

/// A quote with its value as a decimal.
#[derive(Clone, Copy, Debug)]
pub struct Rate {
    pub quote: Quote,
    pub decimal: f64,
}

/// A cell that holds neither a number nor a known mark for a missing one.
pub struct UnreadableCell {
    pub date: NaiveDate,
    at: Address,
    /// This is its content as a message shows it.
    shown: String,
}

/// The cells of a series, by what they hold, in the order of the file.
#[derive(Default)]
pub struct Quotes {
    pub quotes: Vec<Quote>,
    pub unreadable: Vec<UnreadableCell>,
    pub missing: Vec<(NaiveDate, Address)>,
    /// These are numbers in rows without a date, such as a yearly average.
    pub undated: Vec<Address>,
    pub order: Option<DateOrder>,
}

impl Quotes {
    pub fn read(
        series: &RawSeries,
        given_order: Option<DateOrder>,
        place: &Place,
        origin: &mut Origin,
    ) -> Result<Self> {
        let blocks = dates::resolve(series, given_order, place)?;
        dates::record(series, &blocks[0], origin);

        let mut quotes = Self {
            order: blocks[0].resolved.order.map(|(order, _)| order),
            ..Self::default()
        };
        for part in &series.parts {
            for dated in blocks
                .iter()
                .filter(|dated| Rc::ptr_eq(dated.block, &part.block))
            {
                quotes
                    .undated
                    .extend(undated::find(&series.grid, part, place)?);
                quotes.add_part(&series.grid, part, &dated.resolved.dates);
            }
        }
        Ok(quotes)
    }

    fn add_part(&mut self, grid: &Grid, part: &SeriesPart, row_dates: &[NaiveDate]) {
        let start = self.quotes.len();
        let mut separators = Vec::new();

        for (index, content) in part.cells(grid) {
            let date = part.date(row_dates[index]);
            let at = grid.address(part.block.axis.rows[index], part.column);

            match CellValue::of(content) {
                CellValue::Number(value, cell_unit, separator) => {
                    self.quotes.push(Quote {
                        date,
                        value,
                        cell_unit,
                        at,
                    });
                    separators.push(separator);
                }
                CellValue::Missing => self.missing.push((date, at)),
                CellValue::Unreadable(shown) => {
                    self.unreadable.push(UnreadableCell { date, at, shown })
                }
            }
        }
        apply_thousands_marks(&mut self.quotes[start..], &separators);
    }

    /// Counts as missing the cells that hold the publisher's own word or number for it, and refuses
    /// any other cell that cannot be read.
    pub fn resolve_missing_marks(&mut self, place: &Place, origin: &mut Origin) -> Result<()> {
        let mut marks = self.repeated_words(place)?;
        let missing_before = self.missing.len();
        self.missing
            .extend(self.unreadable.iter().map(|cell| (cell.date, cell.at)));

        for code in MISSING_VALUE_CODES {
            let count_before = self.missing.len();
            let coded = self.quotes.extract_if(.., |quote| quote.value == code);
            self.missing
                .extend(coded.map(|quote| (quote.date, quote.at)));
            if self.missing.len() > count_before {
                marks.push(code.to_string());
            }
        }

        if !marks.is_empty() {
            let message = format!(
                "{} holding {} were taken as missing values.",
                counted(self.missing.len() - missing_before, "cell"),
                listed(marks, 5)
            );
            origin.warn("missing-assumed", message);
        }
        Ok(())
    }

    /// A word that stands in several cells marks them as missing. Anything else is a typo.
    fn repeated_words(&self, place: &Place) -> Result<Vec<String>> {
        let mut uses: BTreeMap<&str, usize> = BTreeMap::new();
        for cell in &self.unreadable {
            *uses.entry(&cell.shown).or_default() += 1;
        }

        for UnreadableCell { at, shown, .. } in &self.unreadable {
            let is_word = !shown.contains(|c: char| c.is_ascii_digit() || c == '#');
            if !is_word || uses[shown.as_str()] < 3 {
                let problem = format!(
                    "{shown} is not a rate. Enter a number such as 4.2%, or clear the cell if \
                     there was no quote that day."
                );
                return Err(place.cell(*at).refuse("bad-number", problem));
            }
        }
        Ok(uses.into_keys().map(str::to_owned).collect())
    }
}

enum CellValue {
    Number(f64, CellUnit, Separator),
    Missing,
    Unreadable(String),
}

impl CellValue {
    fn of(content: Option<Content>) -> Self {
        match content {
            None => Self::Missing,
            Some(Content::Number(value, shown)) => Self::of_number(value, shown),
            Some(Content::Text(text)) => Self::of_text(text),
        }
    }

    fn of_number(value: f64, shown: Shown) -> Self {
        let cell_unit = match shown {
            Shown::Plain => CellUnit::Unstated,
            Shown::Percent => CellUnit::PercentFormat,
            Shown::PercentSign => CellUnit::Sign(Unit::Percent),
            Shown::BasisPoints => CellUnit::Sign(Unit::BasisPoints),
            Shown::Date => return Self::Unreadable(format!("{value}, formatted as a date,")),
        };
        Self::Number(value, cell_unit, Separator::None)
    }

    fn of_text(text: &str) -> Self {
        if let Some(written) = number::parse(text) {
            let cell_unit = written.unit.map_or(CellUnit::Unstated, CellUnit::Sign);
            Self::Number(written.value, cell_unit, written.separator)
        } else if number::is_missing(text) {
            Self::Missing
        } else {
            Self::Unreadable(quoted(text))
        }
    }
}

/// 1,234 is above a thousand only in a column that has other large numbers, and never uses that
/// mark for decimals.
fn apply_thousands_marks(quotes: &mut [Quote], separators: &[Separator]) {
    let is_plainly_hundreds = |(quote, separator): &(&Quote, &Separator)| {
        !matches!(separator, Separator::Ambiguous(_))
            && (100.0..1000.0).contains(&quote.value.abs())
    };
    let hundreds = quotes
        .iter()
        .zip(separators)
        .filter(is_plainly_hundreds)
        .count();
    let has_thousands = quotes.iter().any(|quote| quote.value.abs() >= 1000.0);
    let marks_decimals = |mark: u8| separators.contains(&Separator::Decimal(mark));

    for (mark, other_mark) in [(b',', b'.'), (b'.', b',')] {
        let has_large_numbers = if marks_decimals(other_mark) {
            hundreds > 0 || has_thousands
        } else {
            hundreds >= 3
        };
        if !has_large_numbers || marks_decimals(mark) {
            continue;
        }

        for (quote, separator) in quotes.iter_mut().zip(separators) {
            if *separator == Separator::Ambiguous(mark) {
                quote.value = (quote.value * 1000.0).round();
            }
        }
    }
}
