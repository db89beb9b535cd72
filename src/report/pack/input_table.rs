//! A table of inputs that a later run can read back, written row by row.

use crate::input::TableKind;
use crate::report::common::{CheckList, EmbeddedTable};
use crate::xlsx::{Address, Cell, Kind, Look, Range, Sheet, Value};

pub struct InputColumn {
    pub header: &'static str,
    pub kind: Kind,
    pub look: Look,
    pub values: Vec<Value>,
    /// The column is left out if it has no value.
    pub is_optional: bool,
}

impl InputColumn {
    pub fn new(
        header: &'static str,
        kind: Kind,
        values: impl IntoIterator<Item = impl Into<Value>>,
    ) -> Self {
        Self {
            header,
            kind,
            look: Look::Input,
            values: values.into_iter().map(Into::into).collect(),
            is_optional: false,
        }
    }

    /// The formulas are laid out for these values, so an edit applies only in the next run.
    pub fn fixed(self) -> Self {
        Self {
            look: Look::Plain,
            ..self
        }
    }

    pub fn computed(self) -> Self {
        Self {
            look: Look::Engine,
            ..self
        }
    }

    pub fn is_written(&self) -> bool {
        !self.is_optional || self.values.iter().any(|value| *value != Value::Blank)
    }

    pub fn optional(self) -> Self {
        Self {
            is_optional: true,
            ..self
        }
    }
}

pub struct InputTable {
    headers: Vec<&'static str>,
    columns: Vec<Range>,
}

impl InputTable {
    /// Writes the table from the next row, with `more_headers` for the caller's columns beside it.
    /// Nothing may be written under it.
    pub fn write(
        sheet: &mut Sheet,
        checks: &mut CheckList,
        kind: TableKind,
        mut columns: Vec<InputColumn>,
        more_headers: &[String],
    ) -> Self {
        columns.retain(InputColumn::is_written);
        let mut header = sheet.row();
        for column in &columns {
            header.headers(usize::from(column.kind == Kind::Text), [column.header]);
        }
        header.headers(0, more_headers);
        sheet.repeat_in_print();

        let mut rows: Vec<Vec<Cell>> = Vec::new();
        for index in 0..columns[0].values.len() {
            let mut row = sheet.row();
            let write = |column: &InputColumn| {
                row.put(column.values[index].clone(), column.look, column.kind)
            };
            rows.push(columns.iter().map(write).collect());
        }

        let headers = columns
            .iter()
            .map(|column| (column.header.to_owned(), column.kind));
        let table = EmbeddedTable::new(sheet, kind, headers.collect(), &rows);
        let written = Self {
            headers: columns.iter().map(|column| column.header).collect(),
            columns: table.columns.clone(),
        };
        checks.table(table);
        written
    }

    pub fn optional(&self, header: &str) -> Option<&Range> {
        Some(&self.columns[self.headers.iter().position(|other| *other == header)?])
    }

    pub fn column(&self, header: &str) -> &Range {
        self.optional(header).expect("the column is not optional")
    }

    pub fn width(&self) -> u32 {
        self.columns.len() as u32
    }

    /// Returns the place to the right of one of its rows.
    pub fn beside(&self, index: usize) -> Address {
        self.columns[0].cell(index).at().offset(0, self.width())
    }
}
