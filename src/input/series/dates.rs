//! Resolves the dates of each block of a series, and words how they were read or why they cannot
//! be.

use super::layout::{Block, RawSeries};
use crate::error::{Error, Place, Result};
use crate::input::origin::Origin;
use crate::input::text::date_column::{self, DateOrder, DateProblem, OrderReason, ResolvedDates};
use crate::words::quoted;
use crate::xlsx::{Address, Area, Content, Grid};
use std::rc::Rc;

pub struct DatedBlock<'a> {
    pub block: &'a Rc<Block>,
    pub resolved: ResolvedDates,
}

/// A short block that could be read both ways follows one that cannot.
pub fn resolve<'a>(
    series: &'a RawSeries,
    given: Option<DateOrder>,
    place: &Place,
) -> Result<Vec<DatedBlock<'a>>> {
    let mut blocks: Vec<&Rc<Block>> = series.parts.iter().map(|part| &part.block).collect();
    blocks.dedup_by(|a, b| Rc::ptr_eq(a, b));

    let attempts: Vec<_> = blocks
        .iter()
        .map(|block| date_column::resolve(&block.axis.dates, given))
        .collect();
    let shared_order = attempts
        .iter()
        .flatten()
        .find_map(|resolved| resolved.order)
        .map(|(order, _)| order)
        .or_else(|| order_of_all_together(&blocks));

    let mut dated_blocks = Vec::new();
    for (block, mut attempt) in blocks.into_iter().zip(attempts) {
        if let (Err(DateProblem::Ambiguous(_)), Some(order)) = (&attempt, shared_order) {
            attempt = follow_order(block, order);
        }
        let cells = DateCells {
            grid: &series.grid,
            block,
        };
        let resolved = attempt.map_err(|problem| cells.refuse(&problem, place))?;
        dated_blocks.push(DatedBlock { block, resolved });
    }
    Ok(dated_blocks)
}

fn order_of_all_together(blocks: &[&Rc<Block>]) -> Option<DateOrder> {
    if blocks.len() < 2 {
        return None;
    }
    let dates: Vec<_> = blocks
        .iter()
        .flat_map(|block| block.axis.dates.iter().copied())
        .collect();
    let (order, _) = date_column::resolve(&dates, None).ok()?.order?;
    Some(order)
}

fn follow_order(
    block: &Block,
    order: DateOrder,
) -> std::result::Result<ResolvedDates, DateProblem> {
    let mut resolved = date_column::resolve(&block.axis.dates, Some(order))?;
    if let Some((_, reason)) = &mut resolved.order {
        *reason = OrderReason::Sequence;
    }
    Ok(resolved)
}

/// Records how the dates were read. The first block speaks for the series.
pub fn record(series: &RawSeries, first: &DatedBlock, origin: &mut Origin) {
    let DatedBlock { block, resolved } = first;
    let cells = DateCells {
        grid: &series.grid,
        block,
    };

    let area = Area::new(cells.address(0), cells.address(block.axis.rows.len() - 1));
    let has_other_blocks = series.parts.iter().any(|part| {
        part.block.first_row() != block.first_row()
            || part.block.date_column() != block.date_column()
    });
    let elsewhere = if has_other_blocks {
        " and in further blocks"
    } else {
        ""
    };

    let mut text = format!("In {area}{elsewhere}. {}", cells.explain_order(resolved));
    if let Some(index) = block.axis.dates.iter().position(|date| date.two_digit_year) {
        text += &format!(
            " Years have two digits: {} is {}.",
            cells.quote(index),
            resolved.dates[index]
        );
    }
    origin.add(Origin::DATES, text);

    if block.axis.assumed_epoch.is_some() {
        let message = format!(
            "The dates are bare day numbers, taken in Excel's usual 1900 system, which makes the \
             first {}. If they come from a 1904 workbook, they are four years later.",
            resolved.dates[0]
        );
        origin.warn("epoch-assumed", message);
    }
}

/// The cells that hold a block's dates, for a message to point at.
struct DateCells<'a> {
    grid: &'a Grid,
    block: &'a Block,
}

impl DateCells<'_> {
    fn address(&self, index: usize) -> Address {
        self.grid
            .address(self.block.axis.rows[index], self.block.date_column())
    }

    fn quote(&self, index: usize) -> String {
        let content = self
            .grid
            .get(self.block.axis.rows[index], self.block.date_column());
        quoted(&content.map(Content::describe).unwrap_or_default())
    }

    fn explain_order(&self, resolved: &ResolvedDates) -> String {
        let Some((order, reason)) = resolved.order else {
            let text = if resolved.are_quarters {
                "Read as quarters, because each year has only the periods 1 to 4."
            } else {
                "Their form leaves no doubt about day and month."
            };
            return text.to_owned();
        };

        let reason = match reason {
            OrderReason::Given => "as set by date-order".to_owned(),
            OrderReason::OnlyReading(index) => {
                format!("because {} reads no other way", self.quote(index))
            }
            OrderReason::EvenSteps => "because only that spaces them evenly".to_owned(),
            OrderReason::Sequence => "because only that puts them in sequence".to_owned(),
        };
        format!("Read {}, {reason}.", order.words())
    }

    fn refuse(&self, problem: &DateProblem, place: &Place) -> Error {
        let index = match *problem {
            DateProblem::Ambiguous(index)
            | DateProblem::NotInGivenOrder(index, _)
            | DateProblem::MixedOrders {
                month_first: index, ..
            }
            | DateProblem::Swapped(index, _) => index,
            DateProblem::NoYear | DateProblem::FinancialYears => 0,
        };
        let cell = place.cell(self.address(index));
        let text = self.quote(index);

        match *problem {
            DateProblem::Ambiguous(_) => cell.refuse(
                "ambiguous-dates",
                format!(
                    "{text} may have the day or the month first, and no other date settles it. \
                     Give --date-order dmy or --date-order mdy."
                ),
            ),
            DateProblem::NotInGivenOrder(_, order) => cell.refuse(
                "bad-date",
                format!(
                    "{text} is no date with the {}. Correct it, or change --date-order.",
                    order.words()
                ),
            ),
            DateProblem::MixedOrders { day_first, .. } => cell.refuse(
                "bad-date",
                format!(
                    "{text} cannot have the day first, but {} in {} cannot have the month first. \
                     Write all dates one way.",
                    self.quote(day_first),
                    self.address(day_first)
                ),
            ),
            DateProblem::NoYear => cell.refuse(
                "bad-date",
                format!(
                    "{text} and the dates after it seem to be days without a year. \
                     Write each with its year in four digits."
                ),
            ),
            DateProblem::FinancialYears => cell.refuse(
                "bad-date",
                format!(
                    "{text} seems to be a financial year, which may start in any month. \
                     Write the date on which each starts."
                ),
            ),
            DateProblem::Swapped(_, meant) => cell.refuse(
                "swapped-dates",
                format!(
                    "this date fits its column only with day and month exchanged, as {meant}. \
                     Excel does that when it opens text written in another country's order. \
                     Go back to the original download, or correct the dates."
                ),
            ),
        }
    }
}
