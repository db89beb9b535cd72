//! The Settings sheet of a workbook that describes a job. It has only that job's settings.

use super::slot::{contents, format_and_rule, single_value};
use super::table::{NAME, meaning};
use crate::models;
use crate::request::{self, JOB_NAME, JobCell, JobKind, JobTable, Setting, Settings};
use crate::xlsx::{Area, Kind, Look, Rule, Sheet, Value};

/// A setting that takes several files has so many cells.
const FILE_CELLS: usize = 3;

/// `example` has the values that the sheet starts with.
pub fn of_job(kind: JobKind, example: &Settings) -> Sheet {
    let mut sheet = Sheet::new(NAME, &[24.0, 30.0, 84.0]);
    sheet.title(
        NAME,
        "Type into the yellow cells. A blank cell takes its default.",
    );

    // The model that is run matters most, so its cells come first.
    let (of_the_model, others): (Vec<_>, Vec<_>) = kind
        .cells()
        .iter()
        .partition(|cell| cell.heading == JobCell::MODEL.heading);
    write_own_cells(&mut sheet, &of_the_model);
    for (heading, settings) in kind.main_settings() {
        sheet.heading(heading);
        for setting in settings {
            write_setting(&mut sheet, setting, example);
        }
    }
    write_own_cells(&mut sheet, &others);

    sheet.heading("Files in place of sheets");
    let note = "Leave a cell blank to use the sheet. A file's name is relative to this workbook's \
        folder. Empty the sheet of your own data if a file replaces it.";
    sheet.paragraph(note, Look::Note);
    kind.tables()
        .iter()
        .for_each(|table| write_file(&mut sheet, kind, table));
    sheet.end_print(sheet.spanned_columns());

    sheet.heading("More settings: click + in the margin to see them");
    let first_folded = sheet.next_row();
    for group in kind.other_settings().chunk_by(|a, b| a.group == b.group) {
        sheet.heading(group[0].group.title());
        for setting in group {
            write_setting(&mut sheet, setting, example);
        }
    }
    sheet.gap();
    let cell = sheet.line("Job").put(kind.name(), Look::Note, Kind::Word);
    sheet.define(JOB_NAME, cell);
    sheet.fold_from(first_folded);
    sheet
}

/// Writes a named input with a cell for each of its `values`, one under the other.
fn write_cells(
    sheet: &mut Sheet,
    (label, name): (&str, &str),
    values: Vec<Value>,
    (kind, rule): (Kind, Option<Rule>),
    note: &str,
) {
    let mut cells = Vec::new();
    for value in values {
        let mut row = sheet.line(if cells.is_empty() { label } else { "" });
        let cell = row.put(value, Look::Input, kind);
        if cells.is_empty() {
            row.note(note);
        }
        cells.push(cell.at());
    }

    let area = Area::new(cells[0], cells[cells.len() - 1]);
    sheet.define_area(name, area);
    if let Some(rule) = rule {
        sheet.restrict(area, rule);
    }
}

fn write_setting(sheet: &mut Sheet, setting: &Setting, example: &Settings) {
    let value = example.given_value(setting);
    let (kind, rule) = format_and_rule(setting.kind);
    let (values, rule, hint) = match setting.kind {
        request::Kind::YearsList => {
            let cells = contents(setting, value, models::DEFAULT_FOR_HISTORY).into_iter();
            (
                cells.map(|(_, value)| value).collect(),
                rule,
                " One to a cell.",
            )
        }
        // These cells also take text, which a rule would not let in.
        request::Kind::Parameters => (
            vec![single_value(value)],
            None,
            " Write them like speed=0.1,volatility=1%.",
        ),
        _ if setting.is_by_currency() => (vec![single_value(value)], None, ""),
        _ => (vec![single_value(value)], rule, ""),
    };

    let default = match setting.fallback {
        request::DefaultValue::Value(default) => format!(" Default: {default}."),
        request::DefaultValue::Derived(_) => String::new(),
    };
    let note = format!("{}{default}{hint}", meaning(setting));
    write_cells(
        sheet,
        (setting.name, &setting.defined_name()),
        values,
        (kind, rule),
        &note,
    );
}

fn write_own_cells(sheet: &mut Sheet, cells: &[&JobCell]) {
    for group in cells.chunk_by(|a, b| a.heading == b.heading) {
        sheet.heading(group[0].heading);
        for cell in group {
            write_own_cell(sheet, cell);
        }
    }
}

fn write_own_cell(sheet: &mut Sheet, cell: &JobCell) {
    let choices = cell.choices.iter().copied().map(String::from).collect();
    let rule = (!cell.choices.is_empty()).then_some(Rule::OneOf(choices));
    let values = vec![Value::Blank; cell.rows];
    write_cells(
        sheet,
        (cell.label, &cell.defined_name()),
        values,
        (Kind::Word, rule),
        cell.help,
    );
}

fn write_file(sheet: &mut Sheet, kind: JobKind, table: &JobTable) {
    // Only a pack has several currencies and segments.
    let takes_several =
        kind == JobKind::Pack && table.setting().is_some_and(Setting::takes_several_files);
    let values = vec![Value::Blank; if takes_several { FILE_CELLS } else { 1 }];
    let several = if takes_several {
        " Name one in each cell. A file that is marked like USD=FILE is added to the sheet's table."
    } else {
        ""
    };
    let note = format!("A file in place of the sheet {}.{several}", table.sheet);
    write_cells(
        sheet,
        (table.label(), &table.defined_name()),
        values,
        (Kind::Word, None),
        &note,
    );
}
