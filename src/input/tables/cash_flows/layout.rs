//! Finds the blocks of cash flows on a sheet, with their times down the side or across the top.

use super::super::reader::{Column, Table, TableOptions, TableShape};
use super::columns::{is_usual_side, names_a_side, names_amounts};
use super::fields::{self, DATE, TIME};
use super::schedule::is_timing;
use super::wide::{self, Block, is_period};
use super::wording;
use crate::error::{Place, Result};
use crate::input::text::{date, number};
use crate::xlsx::{Address, Content, Grid};
use std::rc::Rc;

const HEADER_ROWS: u32 = 60;

/// The ways to look, from the surest to the loosest. Every sheet is searched in one way before any
/// is in the next, so that a sheet of rates or notes is not mistaken for cash flows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Search {
    UsualHeaders,
    NamedAmounts,
    AnyAmounts,
}

impl Search {
    pub const ALL: [Self; 3] = [Self::UsualHeaders, Self::NamedAmounts, Self::AnyAmounts];

    pub fn blocks(
        self,
        grid: &Rc<Grid>,
        place: &Place,
        options: &TableOptions,
    ) -> Result<Vec<Block>> {
        let long = self.long(&with_headers_filled(grid), place, options)?;
        if !long.is_empty() {
            return Ok(long);
        }

        let wide = wide::blocks(grid, place, options);
        if self == Self::UsualHeaders && wide.as_ref().map_or(true, Vec::is_empty) {
            // A title "Assets" above a header "time" is no header down the side.
            let loose = Self::AnyAmounts.long(grid, place, options);
            if !loose.is_ok_and(|blocks| blocks.is_empty()) {
                return Ok(Vec::new());
            }
            // A single payment, or times in no order, make no row of periods.
            return self.long(&Rc::new(grid.turn()), place, options);
        }
        let is_named = |column: &Column| names_a_side(column) || names_amounts(column);
        let names_flows = |block: &Block| match self {
            Self::UsualHeaders => has_usual_headers(&block.table.columns),
            Self::NamedAmounts => block.table.columns.iter().any(is_named),
            Self::AnyAmounts => true,
        };
        let wide = wide?;
        Ok(if wide.iter().any(names_flows) {
            wide
        } else {
            Vec::new()
        })
    }

    fn long(self, grid: &Rc<Grid>, place: &Place, options: &TableOptions) -> Result<Vec<Block>> {
        let tables = self.shape().blocks(grid, place, options)?;
        Ok(tables.into_iter().map(Block::long).collect())
    }

    pub fn shape(self) -> TableShape {
        let is_header = match self {
            Self::UsualHeaders => has_usual_headers,
            Self::NamedAmounts => has_named_amounts,
            Self::AnyAmounts => has_any_amounts,
        };
        TableShape {
            fields: &fields::ALL,
            is_header,
        }
    }
}

fn has_usual_headers(columns: &[Column]) -> bool {
    let has_time = TIME.is_among(columns)
        || DATE.is_among(columns)
        || columns
            .iter()
            .any(|column| column.is(fields::COUNTS_TIME) && !is_period(&column.header));
    has_time && columns.iter().any(is_usual_side)
}

fn has_named_amounts(columns: &[Column]) -> bool {
    let is_named =
        |column: &Column| !is_timing(column) && (names_a_side(column) || names_amounts(column));
    has_any_amounts(columns) && columns.iter().any(is_named)
}

fn has_any_amounts(columns: &[Column]) -> bool {
    let is_data = |column: &Column| {
        let header = &column.header;
        number::parse(header).is_some() || date::parse(header).is_some() || is_period(header)
    };
    columns.iter().any(is_timing) && !columns.iter().all(is_timing) && !columns.iter().any(is_data)
}

fn says_cash_flows(column: &Column) -> bool {
    wording::mentions_cash_flows(&column.header)
}

/// Whether a block's own words say that it holds cash flows, as those of a history do not.
pub fn is_clearly_cash_flows(block: &Block) -> bool {
    let is_clear = |column: &Column| names_a_side(column) || says_cash_flows(column);
    let is_amount = |column: &Column| column.is("amount|payment|payment amount");
    let columns = &block.table.columns;
    columns.iter().any(is_clear) || columns.iter().any(is_amount) && columns.len() <= 4
}

/// Makes one line of a header of two whose upper line has the time, and whose merged cells leave
/// some columns with a lower line only. Each gets the upper label from its left.
fn with_headers_filled(grid: &Rc<Grid>) -> Rc<Grid> {
    let label = |row: u32, column: u32| match grid.get(row, column)? {
        Content::Text(text) if number::parse(text).is_none() && date::parse(text).is_none() => {
            Some(text)
        }
        _ => None,
    };
    let indices: Vec<u32> = grid.columns().map(|(index, _)| index).collect();
    let is_upper_line = |row: &u32| {
        let has_time_alone = |index: &u32| {
            label(*row, *index).is_some_and(|text| is_timing(&Column::new(0, text.to_owned())))
                && grid.get(row + 1, *index).is_none()
        };
        let is_label =
            |index: &u32| grid.get(row + 1, *index).is_none() || label(row + 1, *index).is_some();
        let has_side = |index: &u32| label(*row, *index).and_then(wording::side_alone).is_some();
        indices.iter().any(has_time_alone)
            && indices.iter().any(has_side)
            && indices.iter().all(is_label)
    };
    let Some(row) = (0..HEADER_ROWS).find(is_upper_line) else {
        return grid.clone();
    };

    let mut filled = Grid::clone(grid);
    let mut upper = None;
    for index in indices {
        let has_lower = label(row + 1, index).is_some();
        match (label(row, index), upper) {
            (None, Some(text)) if has_lower => {
                filled.add(Address::new(row, index), Content::Text(text))
            }
            (own, _) => upper = own.filter(|_| has_lower),
        }
    }
    Rc::new(filled.finish())
}

/// Turns a choice of a variable or a currency that heads a column of amounts into one of amounts.
pub fn settle_choices(table: &mut Table) {
    for at in 0..table.columns.len() {
        let column = &table.columns[at];
        let is_pick = matches!(column.chosen_as, Some("variable" | "currency"));
        if is_pick && table.has_amounts(&table.rows, column) {
            table.columns[at].chosen_as = Some(fields::AMOUNT.name);
        }
    }
}
