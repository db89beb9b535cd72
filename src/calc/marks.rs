//! Marking a workbook for Excel to recalculate, and remembering which cells we could not reproduce.
//!
//! Our mark would excuse every difference the next time that we read the file, so an XML comment
//! lists those cells. Excel drops the comment when it saves.

use crate::xlsx::{CellRef, Document, ReadError, Reference, xml};
use std::collections::BTreeSet;

const OPENING: &str = "<!--ratebook-doubts ";
const CLOSING: &str = "-->";
const BEFORE_CALCULATION_SETTINGS: [&str; 4] = [
    "sheets",
    "functionGroups",
    "externalReferences",
    "definedNames",
];

pub fn remembered(document: &Document) -> Result<BTreeSet<CellRef>, ReadError> {
    let workbook = document.workbook_xml()?;
    let list = workbook
        .split_once(OPENING)
        .and_then(|(_, rest)| rest.split_once(CLOSING))
        .map_or("", |(list, _)| list);

    // The list gives each sheet by its position.
    let cell = |item: &str| {
        let place = Reference::parse(item)?;
        let sheet = place.sheet.parse().ok()?;
        (sheet < document.tabs.len()).then_some(CellRef::new(sheet, place.area.first))
    };
    Ok(list.split(' ').filter_map(cell).collect())
}

pub fn mark_for_recalculation(
    document: &mut Document,
    unreproduced: impl Iterator<Item = CellRef>,
) -> Result<(), ReadError> {
    let mut workbook = document.workbook_xml()?;
    if let Some((before, rest)) = workbook.split_once(OPENING) {
        let after = rest.split_once(CLOSING).map_or("", |(_, after)| after);
        workbook = format!("{before}{after}");
    }

    if xml::first(&workbook, "calcPr").is_none() {
        let element = format!("<{}calcPr/>", xml::prefix_of(&workbook, "sheets"));
        workbook = xml::insert_after(&workbook, &BEFORE_CALCULATION_SETTINGS, &element);
    }
    if !document.calculation.is_on("fullCalcOnLoad") {
        workbook = xml::edit_tags(&workbook, |tag| {
            tag.is("calcPr").then(|| ("fullCalcOnLoad", "1".to_owned()))
        });
    }

    let list: String = unreproduced
        .map(|cell| format!("{}!{} ", cell.sheet, cell.at))
        .collect();
    if !list.is_empty() {
        let comment = format!("{OPENING}{list}{CLOSING}");
        workbook = xml::insert_after(&workbook, &["calcPr"], &comment);
    }
    document.put_workbook_xml(workbook);
    Ok(())
}
