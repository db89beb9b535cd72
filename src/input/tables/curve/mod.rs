//! Today's curve: a list of maturities, one date of a table of tenors, or a column of EIOPA's
//! workbook.
//!
//! `layout` finds the blocks that are laid out as curves, `choice` picks one curve among them, and
//! `listed` reads it. `dated` reads the tables that have dates down their side.

mod choice;
mod convention;
mod date;
mod dated;
mod embedded;
mod factors;
mod fields;
mod figures;
mod keys;
mod layout;
mod listed;
mod maturities;
mod notes;
mod rows;
mod sense;
mod wording;

pub use embedded::read_embedded;

use super::curve_reading::CurveReading;
use super::eiopa;
use super::reader::{TableOptions, search_sheets};
use crate::error::{Place, Result};
use crate::input::file::Source;
use crate::input::origin::Origin;
use crate::words::{folded, quoted};
use crate::xlsx::Grid;
use layout::{Block, Finder};
use std::rc::Rc;

pub fn read(source: &mut Source, options: &TableOptions) -> Result<CurveReading> {
    if let Some(reading) = eiopa::read(source, options)? {
        let is_other_sheet = |sheet: &String| folded(sheet) != folded(eiopa::WITHOUT_VA);
        if options.sheet.as_ref().is_some_and(is_other_sheet) {
            let problem = "ratebook chooses the sheets of EIOPA's workbook itself. Leave out \
                --sheet, and give --va published for the curve with the volatility adjustment.";
            return Err(source.place.refuse("quotes-conflict", problem));
        }
        return Ok(reading);
    }
    if let Some(blocks) = search(source, options, layout::headed)? {
        return read_listed(source, &blocks, options);
    }

    // A list by maturity date may look like a damaged history, which its header overrules.
    match dated::read(source, options) {
        Ok(Some(reading)) => return Ok(reading),
        Ok(None) => {}
        Err(error) => {
            return match search(source, options, by_maturity_date) {
                Ok(Some(blocks)) => read_listed(source, &blocks, options),
                _ => Err(error),
            };
        }
    }

    let problem = "no curve was found. It needs the columns maturity and rate, or a column of \
        dates with a column for each tenor, headed like 3M or 10Y. Name other headers with \
        --columns maturity=HEADER,rate=HEADER.";
    let blocks = search(source, options, layout::unusual)?;
    let blocks = blocks.ok_or_else(|| source.place.refuse("no-curve", problem))?;
    read_listed(source, &blocks, options)
}

/// Whether a sheet has the header of a curve.
pub fn is_in(grid: &Rc<Grid>, options: &TableOptions) -> bool {
    let finds = |find: Finder| find(grid, &Place::file(""), options).is_ok_and(|b| !b.is_empty());
    finds(layout::headed) || finds(by_maturity_date)
}

fn by_maturity_date(grid: &Rc<Grid>, place: &Place, options: &TableOptions) -> Result<Vec<Block>> {
    let mut blocks = layout::rarely_headed(grid, place, options)?;
    blocks.retain(|block| block.is_by_date() && !block.keys.is_history());
    Ok(blocks)
}

/// The blocks of the one sheet that has any. Among several sheets, the curve's name may decide.
fn search(source: &mut Source, options: &TableOptions, find: Finder) -> Result<Option<Vec<Block>>> {
    let mut with_name = |name: Option<&str>| {
        search_sheets(source, options, "curves", |grid, place| {
            let blocks = find(grid, place, options)?;
            let has_name = name.is_none_or(|name| choice::has_curve_named(&blocks, name));
            Ok((has_name && !blocks.is_empty()).then_some(blocks))
        })
    };
    match (with_name(None), &options.curve_name) {
        (Err(error), Some(name)) if error.code() == "several-tables" => {
            with_name(Some(name))?.map(Some).ok_or(error)
        }
        (found, _) => found,
    }
}

fn read_listed(source: &Source, blocks: &[Block], options: &TableOptions) -> Result<CurveReading> {
    fields::SHAPE.check_choices(&blocks[0].table, options)?;
    let curve = choice::choose(blocks, options)?;

    let mut origin = curve.block.table.origin(&source.file_name);
    if blocks.len() > 1 || !curve.keys.is_empty() {
        let name = curve.full_name(blocks.len() > 1);
        origin.add(Origin::SELECTION, format!("The curve {}.", quoted(&name)));
    }
    listed::read(&curve, options, origin)
}
