//! From the cells of a series to dated numbers, still in the file's unit.

use super::date_column::{self, Doubt, Evidence, Order, Settled};
use super::layout::{Block, Found, Piece, is_damaged_row, is_label, is_number};
use super::origin::Origin;
use super::source::Place;
use super::text::number::{self, Mark, Unit};
use crate::error::{Error, Result};
use crate::words::{counted, listed, quoted};
use crate::xlsx::{Address, Area, Content, Grid, Shown};
use chrono::NaiveDate;
use std::collections::BTreeMap;
use std::rc::Rc;

/// What a cell itself says about its unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marking {
    None,
    /// A percent format over a decimal.
    Format,
    Sign(Unit),
}

#[derive(Clone, Copy, Debug)]
pub struct Quote {
    pub date: NaiveDate,
    pub value: f64,
    pub marking: Marking,
    pub at: Address,
}

/// A series in the order of its file.
#[derive(Default)]
pub struct Quotes {
    pub quotes: Vec<Quote>,
    /// Cells that hold neither a number nor a known mark for a missing one.
    pub unreadable: Vec<(NaiveDate, Address, String)>,
    pub missing: Vec<(NaiveDate, Address)>,
    /// Numbers in rows without a date, such as a yearly average.
    pub undated: Vec<Address>,
    pub order: Option<Order>,
}

pub struct Reader<'a> {
    pub found: &'a Found,
    pub place: &'a Place,
    pub order: Option<Order>,
}

impl Reader<'_> {
    pub fn read(&self, origin: &mut Origin) -> Result<Quotes> {
        let mut quotes = Quotes::default();
        let settled = self.settle_blocks()?;
        let (block, first) = &settled[0];
        origin.add(Origin::DATES, self.explain_dates(block, first));
        quotes.order = first.order.map(|(order, _)| order);
        if block.axis.assumed_epoch.is_some() {
            let message = format!(
                "The dates are bare day numbers, taken in Excel's usual 1900 system, which makes the first {}. \
                 If they come from a 1904 workbook, they are four years later.",
                first.dates[0]
            );
            origin.warn("epoch-assumed", message);
        }
        for piece in &self.found.pieces {
            for (_, settled) in settled
                .iter()
                .filter(|(block, _)| Rc::ptr_eq(block, &piece.block))
            {
                self.check_undated(piece, &mut quotes.undated)?;
                self.read_piece(piece, &settled.dates, &mut quotes);
            }
        }
        Ok(quotes)
    }

    fn grid(&self) -> &Grid {
        &self.found.grid
    }

    /// A short block that could be read both ways follows one that cannot.
    fn settle_blocks(&self) -> Result<Vec<(Rc<Block>, Settled)>> {
        let mut blocks: Vec<&Rc<Block>> =
            self.found.pieces.iter().map(|piece| &piece.block).collect();
        blocks.dedup_by(|a, b| Rc::ptr_eq(a, b));
        let alone: Vec<_> = blocks
            .iter()
            .map(|block| date_column::settle(&block.axis.dates, self.order))
            .collect();
        let shared = alone
            .iter()
            .flatten()
            .find_map(|settled| settled.order)
            .map(|(order, _)| order)
            .or_else(|| {
                let together: Vec<_> = blocks
                    .iter()
                    .filter(|_| blocks.len() > 1)
                    .flat_map(|block| block.axis.dates.clone())
                    .collect();
                Some(date_column::settle(&together, None).ok()?.order?.0)
            });
        let finish = |(block, result): (&&Rc<Block>, std::result::Result<Settled, Doubt>)| {
            let result = match result {
                Err(Doubt::Ambiguous(_)) if shared.is_some() => {
                    date_column::settle(&block.axis.dates, shared).map(|settled| Settled {
                        order: settled.order.map(|(order, _)| (order, Evidence::Sequence)),
                        ..settled
                    })
                }
                other => other,
            };
            result
                .map(|settled| (Rc::clone(block), settled))
                .map_err(|doubt| self.refuse_dates(block, &doubt))
        };
        blocks.iter().zip(alone).map(finish).collect()
    }

    fn date_cell(&self, block: &Block, index: usize) -> (Address, String) {
        let row = block.axis.rows[index];
        (
            self.grid().address(row, block.column()),
            quoted(
                &self
                    .grid()
                    .get(row, block.column())
                    .map(Content::describe)
                    .unwrap_or_default(),
            ),
        )
    }

    fn refuse_dates(&self, block: &Block, doubt: &Doubt) -> Error {
        let index = match *doubt {
            Doubt::Ambiguous(at)
            | Doubt::NotInGivenOrder(at, _)
            | Doubt::Mixed(at, _)
            | Doubt::Swapped(at, _) => at,
            Doubt::NoYear | Doubt::SplitYears => 0,
        };
        let (at, text) = self.date_cell(block, index);
        let (code, problem) = match *doubt {
            Doubt::Ambiguous(_) => (
                "ambiguous-dates",
                format!(
                    "{text} may have the day or the month first, and no other date settles it. Give --date-order dmy or --date-order mdy."
                ),
            ),
            Doubt::NotInGivenOrder(_, order) => (
                "bad-date",
                format!(
                    "{text} is no date with the {}. Correct it, or change --date-order.",
                    order.words()
                ),
            ),
            Doubt::Mixed(_, other) => {
                let (other_at, other_text) = self.date_cell(block, other);
                (
                    "bad-date",
                    format!(
                        "{text} cannot have the day first, but {other_text} in {other_at} cannot have the month first. Write all dates one way."
                    ),
                )
            }
            Doubt::NoYear => (
                "bad-date",
                format!(
                    "{text} and the dates after it seem to be days without a year. Write each with its year in four digits."
                ),
            ),
            Doubt::SplitYears => (
                "bad-date",
                format!(
                    "{text} seems to be a financial year, which may start in any month. Write the date on which each starts."
                ),
            ),
            Doubt::Swapped(_, meant) => (
                "swapped-dates",
                format!(
                    "this date fits its column only with day and month exchanged, as {meant}. Excel does that when it opens \
                     text written in another country's order. Go back to the original download, or correct the dates."
                ),
            ),
        };
        self.place.cell(at).refuse(code, problem)
    }

    fn explain_dates(&self, block: &Block, settled: &Settled) -> String {
        let (first, last) = (
            self.date_cell(block, 0).0,
            self.date_cell(block, block.axis.rows.len() - 1).0,
        );
        let why = match settled.order {
            None if settled.quarters => {
                "Read as quarters, because each year has only the periods 1 to 4.".to_owned()
            }
            None => "Their form leaves no doubt about day and month.".to_owned(),
            Some((order, evidence)) => {
                let reason = match evidence {
                    Evidence::Given => "as set by date-order".to_owned(),
                    Evidence::OnlyReading(index) => {
                        format!(
                            "because {} reads no other way",
                            self.date_cell(block, index).1
                        )
                    }
                    Evidence::EvenSteps => "because only that spaces them evenly".to_owned(),
                    Evidence::Sequence => "because only that puts them in sequence".to_owned(),
                };
                format!("Read {}, {reason}.", order.words())
            }
        };
        let short = block.axis.dates.iter().position(|date| date.two_digit_year);
        let century = short.map(|index| {
            format!(
                " Years have two digits: {} is {}.",
                self.date_cell(block, index).1,
                settled.dates[index]
            )
        });
        let more = if self.found.pieces.iter().any(|piece| {
            piece.block.first() != block.first() || piece.block.column() != block.column()
        }) {
            " and in further blocks"
        } else {
            ""
        };
        format!(
            "In {}{more}. {why}{}",
            Area::new(first, last),
            century.unwrap_or_default()
        )
    }

    /// A number whose date is mistyped or missing is damage. One beside a label, or apart from the table, is left out.
    fn check_undated(&self, piece: &Piece, undated: &mut Vec<Address>) -> Result<()> {
        let (grid, block) = (self.grid(), &piece.block);
        let mut dated = block.axis.rows.iter().peekable();
        let (mut reach, mut skipped) = (block.last(), 0);
        // One or two numbers above the first date may be headers, such as a tenor. A longer run is data.
        let holds_number = |row: &u32| grid.get(*row, piece.column).is_some_and(is_number);
        let above: Vec<u32> = (block.top..block.first())
            .rev()
            .take_while(holds_number)
            .collect();
        undated.extend(
            above
                .iter()
                .rev()
                .filter(|_| above.len() > 2)
                .map(|row| grid.address(*row, piece.column)),
        );
        for entry in grid.part(
            piece.column,
            block.first().saturating_sub(1).max(block.top),
            block.bottom,
        ) {
            while dated.next_if(|row| **row < entry.row).is_some() {}
            if dated.peek() == Some(&&entry.row) || !is_number(grid.content(entry)) {
                continue;
            }
            let date = grid.get(entry.row, block.column());
            let cell = self.place.cell(grid.address(entry.row, block.column()));
            let (inside, touches) = (
                entry.row > block.first() && entry.row < block.last(),
                entry.row <= reach + 1,
            );
            let labelled = (0..piece.column.min(50))
                .any(|column| grid.get(entry.row, column).is_some_and(is_label));
            if touches && is_damaged_row(grid, block, entry.row, piece.column) {
                let text = block
                    .axis
                    .columns
                    .iter()
                    .rev()
                    .filter_map(|column| grid.get(entry.row, *column))
                    .map(Content::describe);
                let text = quoted(&text.collect::<Vec<_>>().join(" "));
                return Err(cell.refuse(
                    "bad-date",
                    format!("{text} is not a date. Correct it, or delete the row."),
                ));
            } else if inside && date.is_none() && (!labelled || piece.rows.is_some()) {
                return Err(cell.refuse(
                    "bad-date",
                    "this row has a rate but no date. Enter the date, or delete the row.",
                ));
            } else if inside && skipped > block.axis.rows.len() {
                let problem = "this row has a rate but no date that can be read, as most rows do. Write each date in full.";
                return Err(cell.refuse("bad-date", problem));
            } else if entry.row > block.first() && touches {
                skipped += 1;
                undated.push(grid.address(entry.row, piece.column));
                reach = reach.max(entry.row);
            }
        }
        Ok(())
    }

    fn read_piece(&self, piece: &Piece, dates: &[NaiveDate], quotes: &mut Quotes) {
        let (start, mut marks) = (quotes.quotes.len(), Vec::new());
        for (index, content) in piece.cells(self.grid()) {
            let (date, at) = (
                piece.date(dates[index]),
                self.grid()
                    .address(piece.block.axis.rows[index], piece.column),
            );
            let (value, marking, mark) = match content {
                Some(Content::Number(value, Shown::Plain)) => (value, Marking::None, Mark::None),
                Some(Content::Number(value, Shown::Percent)) => {
                    (value, Marking::Format, Mark::None)
                }
                Some(Content::Number(value, Shown::PercentSign)) => {
                    (value, Marking::Sign(Unit::Percent), Mark::None)
                }
                Some(Content::Number(value, Shown::BasisPoints)) => {
                    (value, Marking::Sign(Unit::BasisPoints), Mark::None)
                }
                Some(Content::Number(serial, Shown::Date)) => {
                    quotes
                        .unreadable
                        .push((date, at, format!("{serial}, formatted as a date,")));
                    continue;
                }
                Some(Content::Text(text)) if let Some(written) = number::parse(text) => (
                    written.value,
                    written.unit.map_or(Marking::None, Marking::Sign),
                    written.mark,
                ),
                Some(Content::Text(text)) if !number::is_missing(text) => {
                    quotes.unreadable.push((date, at, quoted(text)));
                    continue;
                }
                _ => {
                    quotes.missing.push((date, at));
                    continue;
                }
            };
            quotes.quotes.push(Quote {
                date,
                value,
                marking,
                at,
            });
            marks.push(mark);
        }
        apply_thousands_marks(&mut quotes.quotes[start..], &marks);
    }
}

/// 1,234 is a thousand and more only in a column that uses the other mark for decimals, or is in the hundreds.
fn apply_thousands_marks(quotes: &mut [Quote], marks: &[Mark]) {
    let hundreds = quotes
        .iter()
        .zip(marks)
        .filter(|(quote, mark)| {
            !matches!(mark, Mark::Either(_)) && (100.0..1000.0).contains(&quote.value.abs())
        })
        .count();
    let above_thousand = quotes.iter().any(|quote| quote.value.abs() >= 1000.0);
    for (mark, other) in [(b',', b'.'), (b'.', b',')] {
        let in_company = if marks.contains(&Mark::Decimal(other)) {
            hundreds > 0 || above_thousand
        } else {
            hundreds >= 3
        };
        if in_company && !marks.contains(&Mark::Decimal(mark)) {
            for (quote, _) in quotes
                .iter_mut()
                .zip(marks)
                .filter(|(_, own)| **own == Mark::Either(mark))
            {
                quote.value = (quote.value * 1000.0).round();
            }
        }
    }
}

impl Quotes {
    /// A word that stands for several values, such as "Holiday", marks them as missing. Anything else is a typo.
    pub fn settle_unreadable(&mut self, place: &Place, origin: &mut Origin) -> Result<()> {
        let mut uses: BTreeMap<&str, usize> = BTreeMap::new();
        self.unreadable
            .iter()
            .for_each(|(_, _, text)| *uses.entry(text).or_default() += 1);
        let is_word = |text: &str| {
            uses[text] >= 3 && !text.contains(|c: char| c.is_ascii_digit() || c == '#')
        };
        if let Some((_, at, text)) = self.unreadable.iter().find(|(_, _, text)| !is_word(text)) {
            let problem = format!(
                "{text} is not a rate. Enter a number such as 4.2%, or clear the cell if there was no quote that day."
            );
            return Err(place.cell(*at).refuse("bad-number", problem));
        }
        let mut markers: Vec<String> = uses.keys().map(|text| (*text).to_owned()).collect();
        let before = self.missing.len();
        self.missing
            .extend(self.unreadable.iter().map(|(date, at, _)| (*date, *at)));
        for code in [-99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0] {
            let coded: Vec<Quote> = self
                .quotes
                .extract_if(.., |quote| quote.value == code)
                .collect();
            markers.extend(coded.first().map(|_| code.to_string()));
            self.missing
                .extend(coded.iter().map(|quote| (quote.date, quote.at)));
        }
        if !markers.is_empty() {
            let message = format!(
                "{} holding {} were taken as missing values.",
                counted(self.missing.len() - before, "cell"),
                listed(markers, 5)
            );
            origin.warn("missing-assumed", message);
        }
        Ok(())
    }
}
