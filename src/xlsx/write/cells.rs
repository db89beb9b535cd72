//! Streams a sheet's numbers and formulas into the part that `rust_xlsxwriter` laid out.
//!
//! The writer keeps every cell in a tree and has no data tables. Given only the text and one cell of each format,
//! it still owns the strings and the styles, and a long sheet saves much faster.

use super::expr::Value;
use super::sheet::{DataTable, Sheet, Written};
use crate::xlsx::WriteError;
use crate::xlsx::address::{Address, Area, column_letters};
use crate::xlsx::xml::push_number;
use quick_xml::escape::partial_escape;
use std::collections::HashMap;
use std::fmt::Write as _;
use std::io::Write;

/// Whether the writer saves this cell itself, as a shared string.
pub fn is_shared_text(cell: &Written) -> bool {
    cell.formula.is_none() && matches!(&cell.value, Value::Text(text) if !text.is_empty())
}

fn attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
    Some(
        element
            .split_once('>')?
            .0
            .split_once(&format!(" {name}=\""))?
            .1
            .split_once('"')?
            .0,
    )
}

/// What the writer saved: each row's height, and each cell's element.
#[derive(Default)]
struct Laid<'a> {
    heights: HashMap<u32, &'a str>,
    cells: HashMap<Address, &'a str>,
}

impl<'a> Laid<'a> {
    fn read(rows: &'a str) -> Option<Self> {
        let mut laid = Self::default();
        for row in rows.split("<row").skip(1) {
            if let Some(height) =
                attribute(row, "ht").filter(|_| attribute(row, "customHeight").is_some())
            {
                laid.heights
                    .insert(attribute(row, "r")?.parse::<u32>().ok()? - 1, height);
            }
            for cell in row.trim_end_matches("</row>").split("<c").skip(1) {
                laid.cells
                    .insert(Address::parse(attribute(cell, "r")?)?, cell);
            }
        }
        Some(laid)
    }
}

pub fn write(sheet: &Sheet, laid_out: &str, out: &mut impl Write) -> Result<(), WriteError> {
    let unexpected =
        || WriteError::Cell(format!("the layout of {} has an unknown form", sheet.name));
    let (head, rest) = laid_out.split_once("<sheetData>").ok_or_else(unexpected)?;
    let (rows, tail) = rest.split_once("</sheetData>").ok_or_else(unexpected)?;
    let laid = Laid::read(rows).ok_or_else(unexpected)?;
    let (before, dimension) = head
        .split_once("<dimension ref=\"")
        .ok_or_else(unexpected)?;
    let width = sheet
        .rows
        .iter()
        .flatten()
        .map(|cell| cell.column)
        .max()
        .unwrap_or(0);
    let used = Area::new(
        Address::default(),
        Address::new(sheet.rows.len().max(1) as u32 - 1, width),
    );
    let mut xml = format!(
        "{before}<dimension ref=\"{used}\"{}<sheetData>",
        dimension.split_once('"').ok_or_else(unexpected)?.1
    );

    let letters: Vec<String> = (0..=width).map(column_letters).collect();
    let mut styles = Vec::new();
    for (row, cells) in (0..)
        .zip(&sheet.rows)
        .filter(|(_, cells)| !cells.is_empty())
    {
        let number = (row + 1).to_string();
        let height = laid
            .heights
            .get(&row)
            .map(|height| format!(" ht=\"{height}\" customHeight=\"1\""))
            .unwrap_or_default();
        xml.extend(["<row r=\"", &number, "\"", &height, ">"]);
        for cell in cells {
            let at = Address::new(row, cell.column);
            let known = styles
                .iter()
                .position(|(format, _)| *format == cell.format());
            if known.is_none() {
                let first_use = laid.cells.get(&at).ok_or_else(unexpected)?;
                styles.push((cell.format(), attribute(first_use, "s").unwrap_or("0")));
            }
            let table = sheet
                .data_tables
                .iter()
                .find(|table| table.results.first == at);
            if is_shared_text(cell) && table.is_none() {
                xml.extend(["<c", laid.cells.get(&at).ok_or_else(unexpected)?]);
                continue;
            }
            xml.extend([
                "<c r=\"",
                &letters[cell.column as usize],
                &number,
                "\" s=\"",
                styles[known.unwrap_or(styles.len() - 1)].1,
                "\"",
            ]);
            push_content(&mut xml, cell, table).ok_or_else(|| {
                WriteError::Cell(format!("{}!{at} would hold an error", sheet.name))
            })?;
        }
        xml.push_str("</row>");
        if xml.len() > 1 << 16 {
            out.write_all(xml.as_bytes())?;
            xml.clear();
        }
    }
    Ok(write!(out, "{xml}</sheetData>{tail}")?)
}

/// Excel saves a data table as one formula in its top-left result, and plain values in the rest.
fn push_content(xml: &mut String, cell: &Written, table: Option<&DataTable>) -> Option<()> {
    let computed = cell.formula.is_some() || table.is_some();
    xml.push_str(match cell.value {
        Value::Error | Value::Array(_) => return None,
        Value::Number(_) => ">",
        Value::Bool(_) => " t=\"b\">",
        Value::Text(_) if computed => " t=\"str\">",
        Value::Text(_) | Value::Blank => {
            xml.push_str("/>");
            return Some(());
        }
    });
    match (table, &cell.formula) {
        (
            Some(DataTable {
                results,
                column_input,
                row_input: Some(row_input),
            }),
            _,
        ) => {
            write!(
                xml,
                "<f t=\"dataTable\" ref=\"{results}\" dt2D=\"1\" dtr=\"1\" r1=\"{row_input}\" r2=\"{column_input}\"/>"
            )
            .ok()?;
        }
        (
            Some(DataTable {
                results,
                column_input,
                ..
            }),
            _,
        ) => {
            write!(
                xml,
                "<f t=\"dataTable\" ref=\"{results}\" dt2D=\"0\" dtr=\"0\" r1=\"{column_input}\"/>"
            )
            .ok()?;
        }
        (None, Some(formula))
            if memchr::memchr3(b'<', b'>', b'&', formula.as_bytes()).is_none() =>
        {
            xml.extend(["<f>", formula, "</f>"])
        }
        (None, Some(formula)) => xml.extend(["<f>", &partial_escape(&**formula), "</f>"]),
        (None, None) => {}
    }
    xml.push_str("<v>");
    match &cell.value {
        Value::Text(text) => xml.push_str(&partial_escape(&**text)),
        other => push_number(xml, other.number()?),
    }
    xml.push_str("</v></c>");
    Some(())
}
