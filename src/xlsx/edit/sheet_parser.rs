//! Reading a worksheet part into its rows and cells.

use super::attributes::Attributes;
use super::cell_xml::{CellXml, FormulaXml, InlineString};
use super::sheet_xml::SheetXml;
use crate::xlsx::address::Address;
use crate::xlsx::xml::{self, Piece, Tag};
use std::mem::take;
use std::ops::Range;

pub fn parse(source: &str) -> Result<SheetXml, quick_xml::Error> {
    let mut parser = Parser {
        source,
        ..Parser::default()
    };
    parser.sheet.head = source.to_owned();
    xml::walk(source, |piece, span| parser.visit(piece, span))?;
    Ok(parser.sheet)
}

#[derive(Default)]
struct Parser<'a> {
    source: &'a str,
    sheet: SheetXml,
    in_sheet_data: bool,
    /// A row or a cell may leave out its address, and then follows the one before it.
    row: Option<u32>,
    next_column: u32,
    cell: CellXml,
    at: Address,
    /// This gathers the text of the formula, value or inline string that is being read.
    text: String,
    in_text: bool,
    inline_start: Option<usize>,
}

impl Parser<'_> {
    fn visit(&mut self, piece: Piece, span: Range<usize>) {
        match piece {
            Piece::Open(tag) if tag.is("sheetData") => {
                self.in_sheet_data = true;
                self.sheet.head = self.source[..span.start].to_owned();
                self.sheet.prefix = tag.prefix();
            }
            Piece::Close(name) if name == "sheetData" => {
                self.in_sheet_data = false;
                self.sheet.tail = self.source[span.end..].to_owned();
            }
            _ if !self.in_sheet_data => {}
            Piece::Open(tag) if tag.is("row") => self.open_row(&tag),
            Piece::Open(tag) if tag.is("c") => self.open_cell(&tag),
            Piece::Open(tag) => self.open_content(&tag, span.start),
            Piece::Text(text) if self.in_text => self.text.push_str(&text),
            Piece::Text(_) => {}
            Piece::Close(name) => self.close(&name, span.end),
        }
    }

    fn open_row(&mut self, tag: &Tag) {
        let stated = tag
            .get("r")
            .and_then(|number| number.parse::<u32>().ok()?.checked_sub(1));
        let next = self.row.map_or(0, |row| row.saturating_add(1));
        let row = stated.unwrap_or(next);

        self.sheet
            .rows
            .insert(row, Attributes::of(tag, &["r", "spans"]));
        self.row = Some(row);
        self.next_column = 0;
    }

    fn open_cell(&mut self, tag: &Tag) {
        let stated = tag.get("r").and_then(|address| Address::parse(&address));
        self.at = stated.unwrap_or(Address::new(self.row.unwrap_or(0), self.next_column));
        self.cell.attributes = Attributes::of(tag, &["r"]);
        self.next_column = self.at.column + 1;
    }

    fn open_content(&mut self, tag: &Tag, start: usize) {
        if tag.is("is") {
            self.inline_start = Some(start);
            self.text.clear();
        } else if self.inline_start.is_some() {
            self.in_text = tag.is("t");
        } else {
            if tag.is("f") && self.cell.formula.is_none() {
                self.cell.formula = Some(FormulaXml {
                    attributes: Attributes::of(tag, &[]),
                    text: String::new(),
                });
            }
            self.in_text = true;
            self.text.clear();
        }
    }

    fn close(&mut self, name: &str, end: usize) {
        self.in_text = false;
        match name {
            "f" => {
                if let Some(formula) = &mut self.cell.formula {
                    formula.text = take(&mut self.text);
                }
            }
            "v" => {
                let value = take(&mut self.text);
                let is_text = self.cell.attributes.get("t") == Some("str");
                self.cell.value = (is_text || !value.is_empty()).then_some(value);
            }
            "is" => {
                self.cell.inline = self.inline_start.take().map(|start| InlineString {
                    element: self.source[start..end].to_owned(),
                    text: take(&mut self.text),
                });
            }
            "c" => {
                self.sheet.cells.insert(self.at, take(&mut self.cell));
            }
            _ => {}
        }
    }
}
