//! Reading a saved workbook by its names, and editing it as a user would.

use calamine::{Data, Reader, Xlsx};
use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

pub struct Saved {
    pub parts: BTreeMap<String, Vec<u8>>,
}

pub fn between<'a>(text: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    text.split(start)
        .skip(1)
        .map(|rest| rest.split_once(end).unwrap().0)
        .collect()
}

/// Row and column, counted from 0.
pub fn position(address: &str) -> (u32, u32) {
    let address = address.replace('$', "");
    let (letters, digits) = address.split_at(address.find(|c: char| c.is_ascii_digit()).unwrap());
    (
        digits.parse::<u32>().unwrap() - 1,
        letters
            .bytes()
            .fold(0, |sum, letter| sum * 26 + u32::from(letter - b'@'))
            - 1,
    )
}

impl Saved {
    pub fn new(bytes: Vec<u8>) -> Self {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
        let count = archive.len();
        let part = |index| {
            let (mut part, mut content) = (archive.by_index(index).unwrap(), Vec::new());
            part.read_to_end(&mut content).unwrap();
            (
                String::from_utf8(part.name_raw().to_vec()).unwrap(),
                content,
            )
        };
        Self {
            parts: (0..count).map(part).collect(),
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, content) in &self.parts {
            writer
                .start_file(
                    name,
                    zip::write::SimpleFileOptions::DEFAULT
                        .compression_method(zip::CompressionMethod::Stored),
                )
                .unwrap();
            writer.write_all(content).unwrap();
        }
        writer.finish().unwrap().into_inner()
    }

    pub fn text(&self, part: &str) -> &str {
        std::str::from_utf8(&self.parts[part]).unwrap()
    }

    #[track_caller]
    pub fn replace(&mut self, part: &str, old: &str, new: &str) {
        assert!(self.text(part).contains(old), "{part} has no {old}");
        self.parts.insert(
            part.to_owned(),
            self.text(part).replacen(old, new, 1).into_bytes(),
        );
    }

    pub fn texts(&self, prefix: &str) -> Vec<&str> {
        self.parts
            .keys()
            .filter(|name| name.starts_with(prefix))
            .map(|name| self.text(name))
            .collect()
    }

    fn book(&self) -> Xlsx<Cursor<Vec<u8>>> {
        Xlsx::new(Cursor::new(self.bytes())).unwrap()
    }

    pub fn sheet_names(&self) -> Vec<&str> {
        between(self.text("xl/workbook.xml"), "<sheet name=\"", "\"")
    }

    pub fn names(&self) -> BTreeMap<&str, &str> {
        let names = between(
            self.text("xl/workbook.xml"),
            "<definedName name=\"",
            "</definedName>",
        );
        names
            .into_iter()
            .map(|name| {
                (
                    name.split_once('"').unwrap().0,
                    name.split_once('>').unwrap().1,
                )
            })
            .collect()
    }

    /// The sheet and the two corners of a name, or of a reference such as `Data!A5:A9`.
    pub fn place<'a>(&'a self, name: &'a str) -> (&'a str, &'a str, &'a str) {
        let reference = if name.contains('!') {
            name
        } else {
            self.names()[name]
        };
        let (sheet, area) = reference.rsplit_once('!').unwrap();
        let (first, last) = area.split_once(':').unwrap_or((area, area));
        (sheet.trim_matches('\''), first, last)
    }

    pub fn values(&self, name: &str) -> Vec<Data> {
        let (sheet, first, last) = self.place(name);
        self.book()
            .worksheet_range(sheet)
            .unwrap()
            .range(position(first), position(last))
            .cells()
            .map(|(_, _, value)| value.clone())
            .collect()
    }

    #[track_caller]
    pub fn numbers(&self, name: &str) -> Vec<f64> {
        self.values(name)
            .iter()
            .map(|value| {
                calamine::DataType::as_f64(value).unwrap_or_else(|| panic!("{name} holds {value}"))
            })
            .collect()
    }

    #[track_caller]
    pub fn number(&self, name: &str) -> f64 {
        self.numbers(name)[0]
    }

    pub fn word(&self, name: &str) -> String {
        self.values(name)[0].to_string()
    }

    pub fn formula(&self, name: &str) -> String {
        let (sheet, first, _) = self.place(name);
        self.book()
            .worksheet_formula(sheet)
            .unwrap()
            .get_value(position(first))
            .cloned()
            .unwrap_or_default()
    }

    pub fn sheet_part(&self, sheet: &str) -> String {
        format!(
            "xl/worksheets/sheet{}.xml",
            self.sheet_names()
                .iter()
                .position(|name| *name == sheet)
                .unwrap()
                + 1
        )
    }

    /// Replaces a cell that exists with `content`: the attributes after its address, and its children.
    pub fn set_raw(&mut self, name: &str, content: &str) {
        let (sheet, address, _) = self.place(name);
        let (part, opening) = (
            self.sheet_part(sheet),
            format!("<c r=\"{}\"", address.replace('$', "")),
        );
        let (before, cell) = self.text(&part).split_once(&opening).unwrap();
        let (tag, rest) = cell.split_once('>').unwrap();
        let after = if tag.ends_with('/') {
            rest
        } else {
            rest.split_once("</c>").unwrap().1
        };
        let style = if content.contains(" s=") {
            String::new()
        } else {
            format!(
                " s=\"{}\"",
                between(tag, " s=\"", "\"").first().unwrap_or(&"0")
            )
        };
        self.parts.insert(
            part,
            format!("{before}{opening}{style}{content}</c>{after}").into_bytes(),
        );
    }

    pub fn set(&mut self, name: &str, number: f64) {
        self.set_raw(name, &format!("><v>{number}</v>"));
    }

    pub fn set_text(&mut self, name: &str, text: &str) {
        self.set_raw(name, &format!(" t=\"inlineStr\"><is><t>{text}</t></is>"));
    }

    /// Types a date and a number, both without a format, under the last row of Data.
    pub fn append(&mut self, date: &str, rate: f64) {
        let (part, row) = (
            self.sheet_part("Data"),
            position(self.place("rb_dates").2).0 + 2,
        );
        let cells = format!(
            "<row r=\"{row}\"><c r=\"A{row}\" t=\"inlineStr\"><is><t>{date}</t></is></c><c r=\"B{row}\"><v>{rate}</v></c></row></sheetData>"
        );
        self.parts.insert(
            part.clone(),
            self.text(&part)
                .replace("</sheetData>", &cells)
                .into_bytes(),
        );
    }
}
