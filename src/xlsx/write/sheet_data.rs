//! Streams a sheet's numbers and formulas into the draft that `rust_xlsxwriter` made of it.
//!
//! The writer keeps every cell in a tree and has no data tables. Given only the text and one cell
//! of each format, it still owns the strings and the styles, and a long sheet saves much faster.

use super::sheet::{DataTable, Sheet, Written};
use super::style::{Kind, Look};
use super::value::Value;
use crate::xlsx::address::{Address, Area, column_letters};
use crate::xlsx::error::WriteError;
use crate::xlsx::xml::{encoded, push_number};
use quick_xml::escape::partial_escape;
use std::collections::HashMap;
use std::io::Write;

const BUFFER_BYTES: usize = 1 << 16;

pub fn write(sheet: &Sheet, draft: &str, out: &mut impl Write) -> Result<(), WriteError> {
    let draft = Draft::read(draft).ok_or_else(|| unknown_form(sheet))?;
    let columns = sheet.rows.iter().flatten().map(|cell| cell.column);
    let last = Address::new(
        sheet.rows.len().max(1) as u32 - 1,
        columns.max().unwrap_or(0),
    );
    let used = Area::new(Address::default(), last);

    let mut writer = RowWriter {
        sheet,
        draft: &draft,
        column_letters: (0..=last.column).map(column_letters).collect(),
        styles: Vec::new(),
        xml: format!(
            "{}<dimension ref=\"{used}\"{}<sheetData>",
            draft.before_dimension, draft.after_dimension
        ),
    };
    for (row, cells) in (0..).zip(&sheet.rows) {
        if cells.is_empty() {
            continue;
        }
        writer.push_row(row, cells)?;
        if writer.xml.len() > BUFFER_BYTES {
            out.write_all(writer.xml.as_bytes())?;
            writer.xml.clear();
        }
    }
    Ok(write!(out, "{}</sheetData>{}", writer.xml, draft.tail)?)
}

fn unknown_form(sheet: &Sheet) -> WriteError {
    WriteError::Cell(format!("the layout of {} has an unknown form", sheet.name))
}

/// The pieces of the part that the writer saved.
struct Draft<'a> {
    before_dimension: &'a str,
    after_dimension: &'a str,
    heights: HashMap<u32, &'a str>,
    /// Each cell's element is kept without its opening `<c`.
    cells: HashMap<Address, &'a str>,
    tail: &'a str,
}

impl<'a> Draft<'a> {
    fn read(xml: &'a str) -> Option<Self> {
        let (head, rest) = xml.split_once("<sheetData")?;
        let (rows, tail) = match rest.strip_prefix("/>") {
            Some(tail) => ("", tail),
            None => rest.strip_prefix('>')?.split_once("</sheetData>")?,
        };
        let (before_dimension, rest) = head.split_once("<dimension ref=\"")?;
        let (_, after_dimension) = rest.split_once('"')?;

        let mut heights = HashMap::new();
        let mut cells = HashMap::new();
        for row in rows.split("<row").skip(1) {
            if let Some(height) = attribute(row, "ht")
                && attribute(row, "customHeight").is_some()
            {
                let number: u32 = attribute(row, "r")?.parse().ok()?;
                heights.insert(number - 1, height);
            }
            for cell in row.trim_end_matches("</row>").split("<c").skip(1) {
                cells.insert(Address::parse(attribute(cell, "r")?)?, cell);
            }
        }
        Some(Self {
            before_dimension,
            after_dimension,
            heights,
            cells,
            tail,
        })
    }
}

fn attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
    let (tag, _) = element.split_once('>')?;
    let (_, rest) = tag.split_once(&format!(" {name}=\""))?;
    let (value, _) = rest.split_once('"')?;
    Some(value)
}

struct RowWriter<'a> {
    sheet: &'a Sheet,
    draft: &'a Draft<'a>,
    column_letters: Vec<String>,
    /// The number that the writer gave to each format that has been met so far.
    styles: Vec<((Look, Kind), &'a str)>,
    xml: String,
}

impl<'a> RowWriter<'a> {
    fn push_row(&mut self, row: u32, cells: &[Written]) -> Result<(), WriteError> {
        let sheet = self.sheet;
        let row_number = (row + 1).to_string();
        self.xml.extend(["<row r=\"", &row_number, "\""]);
        if let Some(height) = self.draft.heights.get(&row) {
            self.xml.extend([" ht=\"", height, "\" customHeight=\"1\""]);
        }
        self.xml.push('>');

        for cell in cells {
            let at = Address::new(row, cell.column);
            let style = self.style(at, cell)?;
            let table = sheet
                .data_tables
                .iter()
                .find(|table| table.results.first == at);
            if cell.is_shared_text() && table.is_none() {
                let element = self.drafted(at)?;
                self.xml.extend(["<c", element]);
                continue;
            }

            let letters = &self.column_letters[cell.column as usize];
            self.xml
                .extend(["<c r=\"", letters, &row_number, "\" s=\"", style, "\""]);
            push_content(&mut self.xml, cell, table).ok_or_else(|| {
                WriteError::Cell(format!("{}!{at} would hold an error", sheet.name))
            })?;
        }
        self.xml.push_str("</row>");
        Ok(())
    }

    /// The draft holds the first cell of each format, which tells the format's number.
    fn style(&mut self, at: Address, cell: &Written) -> Result<&'a str, WriteError> {
        let format = cell.format();
        if let Some((_, style)) = self.styles.iter().find(|(known, _)| *known == format) {
            return Ok(style);
        }
        let style = attribute(self.drafted(at)?, "s").unwrap_or("0");
        self.styles.push((format, style));
        Ok(style)
    }

    fn drafted(&self, at: Address) -> Result<&'a str, WriteError> {
        let element = self.draft.cells.get(&at).copied();
        element.ok_or_else(|| unknown_form(self.sheet))
    }
}

/// Ends a cell's opening tag and adds the rest of it. A value that cannot be stored gives `None`.
fn push_content(xml: &mut String, cell: &Written, table: Option<&DataTable>) -> Option<()> {
    let is_computed = cell.formula.is_some() || table.is_some();
    xml.push_str(match cell.value {
        Value::Error | Value::Array(_) => return None,
        Value::Number(_) => ">",
        Value::Bool(_) => " t=\"b\">",
        Value::Text(_) if is_computed => " t=\"str\">",
        Value::Text(_) | Value::Blank => {
            xml.push_str("/>");
            return Some(());
        }
    });

    if let Some(table) = table {
        xml.push_str(&data_table_formula(table));
    } else if let Some(formula) = &cell.formula {
        // Few formulas need escaping, and this search is quicker than the one in `partial_escape`.
        if memchr::memchr3(b'<', b'>', b'&', formula.as_bytes()).is_none() {
            xml.extend(["<f>", formula, "</f>"]);
        } else {
            xml.extend(["<f>", &partial_escape(&**formula), "</f>"]);
        }
    }

    xml.push_str("<v>");
    match &cell.value {
        Value::Text(text) => xml.push_str(&partial_escape(encoded(text))),
        other => push_number(xml, other.number()?),
    }
    xml.push_str("</v></c>");
    Some(())
}

/// Excel saves a data table as one formula in its top-left result, and plain values in the rest.
fn data_table_formula(table: &DataTable) -> String {
    let column_input = table.column_input;
    let inputs = match table.row_input {
        Some(row_input) => format!(r#"dt2D="1" dtr="1" r1="{row_input}" r2="{column_input}""#),
        None => format!(r#"dt2D="0" dtr="0" r1="{column_input}""#),
    };
    format!(r#"<f t="dataTable" ref="{}" {inputs}/>"#, table.results)
}
