//! The record of the run, at the foot of the Checks sheet.
//!
//! It holds the inputs as they were. From it ratebook can rebuild the workbook, and so name every cell edited since.

use super::data::Data;
use super::settings::Slot;
use crate::error::Warning;
use crate::estimation::Sample;
use crate::input::{Edition, Origin, TableKind, Tables};
use crate::models::Model;
use crate::report::names;
use crate::request::Settings;
use crate::words::tidy;
use crate::xlsx::{Address, Area, Cell, Kind, Look, Range, Sheet};

/// What any of our workbooks is made from.
pub struct Provenance<'a> {
    pub given: &'a Settings,
    pub used: &'a Settings,
    /// Of the history.
    pub origin: &'a Origin,
    pub tables: &'a Tables,
    pub warnings: &'a [Warning],
    pub model: &'static dyn Model,
    pub sample: Option<&'a Sample>,
    pub command: &'static str,
}

/// A table of inputs on its own sheet, with nothing under it.
pub struct EmbeddedTable {
    held: TableKind,
    headers: Vec<(String, Kind)>,
    pub columns: Vec<Range>,
}

impl EmbeddedTable {
    /// Names the table, so that a later run can read it. `rows` start with its columns, right under its header.
    pub fn new(
        sheet: &mut Sheet,
        held: TableKind,
        headers: Vec<(String, Kind)>,
        rows: &[Vec<Cell>],
    ) -> Self {
        let columns: Vec<Range> = (0..headers.len())
            .map(|column| Range::column(rows, column))
            .collect();
        let (first, last) = (
            columns[0].area().first,
            columns[headers.len() - 1].area().last,
        );
        sheet.define_area(
            &held.name(Edition::Editable),
            Area::new(Address::new(first.row - 1, first.column), last),
        );
        Self {
            held,
            headers,
            columns,
        }
    }

    pub fn title(&self) -> &'static str {
        self.held.title()
    }

    fn copy(&self, sheet: &mut Sheet, origin: &Origin) -> Vec<Range> {
        pairs(
            sheet,
            &format!("{}: source", self.title()),
            &self.held.origin_name(),
            origin
                .lines
                .iter()
                .map(|(label, text)| (label.as_str(), text.as_str())),
        );
        sheet.heading(&format!("{} of the run", self.title()));
        let first = sheet
            .row()
            .headers(0, self.headers.iter().map(|(header, _)| header))[0]
            .at();
        let copy = |index: usize| {
            let mut row = sheet.row();
            self.columns
                .iter()
                .zip(&self.headers)
                .map(|(column, (_, kind))| row.engine(column.cell(index).value().clone(), *kind))
                .collect()
        };
        let rows: Vec<Vec<Cell>> = (0..self.columns[0].count()).map(copy).collect();
        sheet.define_area(
            &self.held.name(Edition::Recorded),
            Area::new(
                first,
                first.offset(rows.len() as u32, self.columns.len() as u32 - 1),
            ),
        );
        (0..self.columns.len())
            .map(|column| Range::column(&rows, column))
            .collect()
    }
}

pub struct Record {
    /// Row for row beside the column of inputs on Settings.
    pub settings: Range,
    pub data: Option<(Range, Range)>,
    /// The columns of each table.
    pub tables: Vec<Vec<Range>>,
}

pub fn write(
    sheet: &mut Sheet,
    run: &Provenance,
    slots: &[Slot],
    data: Option<&Data>,
    tables: &[EmbeddedTable],
) -> Record {
    sheet.heading("Record of the run");
    sheet.paragraph(
        "The inputs as ratebook used them. The checks above compare with this record, so leave it as it is.",
        Look::Note,
    );
    let top = sheet.next_row();
    let place = |cell: &Cell| Address::new(top + cell.at().row - slots[0].cell.at().row, 1);
    for slot in slots {
        let mut row = sheet.row_at(Address::new(place(&slot.cell).row, 0));
        row.label(&slot.label);
        row.engine(slot.cell.value().clone(), slot.kind);
    }
    for cells in slots.chunk_by(|a, b| a.setting.key == b.setting.key) {
        let name = format!("{}{}", names::RUN_SETTING, cells[0].setting.json_name());
        sheet.define_area(
            &name,
            Area::new(place(&cells[0].cell), place(&cells[cells.len() - 1].cell)),
        );
    }
    let settings = sheet.range(Area::new(
        place(&slots[0].cell),
        place(&slots[slots.len() - 1].cell),
    ));
    sheet.skip_to(settings.area().last.row + 1);

    sheet.heading("Texts for templates");
    let all_warnings = run
        .warnings
        .iter()
        .map(|warning| warning.message.as_str())
        .collect::<Vec<_>>()
        .join(" ");
    let texts = [
        (
            "Series",
            "rb_series",
            run.origin.get(Origin::SERIES).unwrap_or(""),
        ),
        ("Model", "rb_model", run.model.title()),
        ("Warnings", names::WARNINGS, &all_warnings),
        ("Command", names::JOB, run.command),
    ];
    for (label, name, text) in texts {
        let cell = sheet.line(label).engine(
            if text.is_empty() {
                "none".to_owned()
            } else {
                tidy(text, 30_000)
            },
            Kind::Text,
        );
        sheet.define(name, cell);
    }
    let warnings = run
        .warnings
        .iter()
        .map(|warning| (warning.code.as_str(), warning.message.as_str()));
    pairs(sheet, "Warnings of the run", names::RUN_WARNINGS, warnings);
    pairs(
        sheet,
        "Source of the data",
        names::RUN_ORIGIN,
        run.origin
            .lines
            .iter()
            .map(|(label, text)| (label.as_str(), text.as_str())),
    );
    let data = data.map(|data| {
        sheet.heading("Data of the run");
        let copy = |index: usize| {
            let mut row = sheet.row();
            (
                row.engine(data.dates.cell(index).value().clone(), Kind::Date),
                row.engine(data.rates.cell(index).value().clone(), Kind::Rate),
            )
        };
        let (dates, rates): (Vec<Cell>, Vec<Cell>) = (0..data.dates.count()).map(copy).unzip();
        (
            sheet.define_range(names::RUN_DATES, Range::of(&dates)),
            sheet.define_range(names::RUN_RATES, Range::of(&rates)),
        )
    });
    let tables = tables
        .iter()
        .map(|table| table.copy(sheet, run.tables.origin(table.held).unwrap_or(run.origin)))
        .collect();
    sheet.keep_exact_digits(top);
    Record {
        settings,
        data,
        tables,
    }
}

fn pairs<'a>(
    sheet: &mut Sheet,
    heading: &str,
    name: &str,
    lines: impl Iterator<Item = (&'a str, &'a str)>,
) {
    sheet.heading(heading);
    let top = sheet.next_row();
    for (label, text) in lines {
        sheet.line(label).engine(text, Kind::Text);
    }
    if sheet.next_row() > top {
        sheet.define_area(
            name,
            Area::new(Address::new(top, 0), Address::new(sheet.next_row() - 1, 1)),
        );
    }
}
