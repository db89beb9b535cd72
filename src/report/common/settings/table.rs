//! The table of settings, which is laid out alike in every workbook.

use super::slot::{Slot, by_setting, contents, format_and_rule};
use crate::models::{self, Model};
use crate::report::common::provenance::Provenance;
use crate::request::{DefaultValue, Group, Key, Setting, Settings, TABLE};
use crate::xlsx::{Area, Kind, Look, Sheet, Value};

pub const NAME: &str = "Settings";
const FOLDED: &str = "Settings that this job does not use: click + in the margin to see them";
/// These many characters fit in the columns Value and Used.
const VALUE_CHARACTERS: usize = 22;
const USED_CHARACTERS: usize = 15;

struct Table<'a> {
    given: &'a Settings,
    model: &'a dyn Model,
    /// The reading settings are inputs in a blank workbook, and only a record after a run.
    reading_look: Look,
    /// A setting that fails this test is folded away below the others, and is not printed.
    is_shown: &'a dyn Fn(&Setting) -> bool,
    /// These settings could move nothing in this run, so they do not look like inputs.
    idle: &'a [Key],
}

/// Returns the sheet of an input workbook, on which nothing is given yet.
pub fn blank() -> Sheet {
    let mut sheet =
        begin("A blank cell takes its default. A flag on the command line beats a cell.");
    let table = Table {
        given: &Settings::default(),
        model: models::DEFAULT_FOR_HISTORY,
        reading_look: Look::Input,
        is_shown: &|setting| setting.group.is_of_a_fit(),
        idle: &[],
    };
    table.write(&mut sheet);
    sheet
}

/// Writes the settings of a run, with the value used beside each derived default.
///
/// The caller writes the values used of the settings in `left_to_caller`.
pub(super) fn of_run(
    run: &Provenance,
    is_shown: &dyn Fn(&Setting) -> bool,
    idle: &[Key],
    left_to_caller: &[Key],
) -> (Sheet, Vec<Slot>) {
    let mut sheet = begin(
        "Settings marked live move the workbook at once; the others apply when you run ratebook \
            on it. A blank cell takes its default. The reading settings are a record, and are not \
            applied to the Data sheet again.",
    );
    let table = Table {
        given: run.given,
        model: run.model,
        reading_look: Look::Engine,
        is_shown,
        idle,
    };
    let slots = table.write(&mut sheet);

    for (setting, slots) in by_setting(&slots) {
        let is_derived = matches!(setting.fallback, DefaultValue::Derived(_));
        if is_derived && setting.group != Group::Reading && !left_to_caller.contains(&setting.key) {
            write_used(&mut sheet, run, setting, slots);
        }
    }
    (sheet, slots)
}

/// Marks a setting as one that formulas follow, beside its first cell.
pub(super) fn mark_live(sheet: &mut Sheet, slots: &[Slot]) {
    let at = slots[0].used_at().offset(0, 1);
    sheet.row_at(at).put("live", Look::Note, Kind::Word);
}

fn begin(subtitle: &str) -> Sheet {
    let mut sheet = Sheet::new(NAME, &[23.0, 22.0, 14.0, 6.0, 70.0]);
    sheet.title(NAME, subtitle);
    sheet.gap();
    let mut header = sheet.row();
    header.headers(1, ["Setting", "Value", "Used", "Live"]);
    header.headers(1, ["  Meaning"]);
    sheet.freeze();
    sheet
}

impl Table<'_> {
    fn write(&self, sheet: &mut Sheet) -> Vec<Slot> {
        let (shown, others): (Vec<_>, Vec<_>) = settings_in_order()
            .into_iter()
            .partition(|setting| (self.is_shown)(setting));

        let mut slots = self.write_groups(sheet, &shown);
        sheet.end_print(sheet.spanned_columns());

        sheet.heading(FOLDED);
        let first_folded = sheet.next_row();
        slots.extend(self.write_groups(sheet, &others));
        sheet.fold_from(first_folded);
        slots
    }

    fn write_groups(&self, sheet: &mut Sheet, settings: &[&'static Setting]) -> Vec<Slot> {
        let mut slots = Vec::new();
        for group in settings.chunk_by(|a, b| a.group == b.group) {
            sheet.heading(group[0].group.title());
            for setting in group {
                slots.extend(self.write_setting(sheet, setting));
            }
        }
        slots
    }

    fn write_setting(&self, sheet: &mut Sheet, setting: &'static Setting) -> Vec<Slot> {
        let (kind, rule) = format_and_rule(setting.kind);
        let look = if setting.group == Group::Reading {
            self.reading_look
        } else if self.idle.contains(&setting.key) {
            Look::Plain
        } else {
            Look::Input
        };

        let mut slots = Vec::new();
        for (label, value) in contents(setting, self.given.get(setting.key), self.model) {
            // The label would cut a long text short, unless that starts at the left of its cell.
            let format = if is_longer_than(&value, VALUE_CHARACTERS) {
                Kind::Text
            } else {
                kind
            };
            let mut row = sheet.line(&label);
            let cell = row.put(value, look, format);
            if slots.is_empty() {
                row.skip(2).note(&meaning(setting));
            }
            slots.push(Slot {
                setting,
                label,
                kind,
                cell,
            });
        }

        let area = Area::new(slots[0].cell.at(), slots[slots.len() - 1].cell.at());
        if let Some(rule) = rule.filter(|_| look == Look::Input) {
            sheet.restrict(area, rule);
        }
        match slots.as_mut_slice() {
            [only] => only.cell = sheet.define(&setting.defined_name(), only.cell.clone()),
            _ => sheet.define_area(&setting.defined_name(), area),
        }
        slots
    }
}

/// The groups with a long list go last, so that they do not push the others out of sight.
fn settings_in_order() -> Vec<&'static Setting> {
    let mut settings: Vec<_> = TABLE.iter().filter(|setting| setting.has_cell()).collect();
    settings.sort_by_key(|setting| match setting.group {
        Group::Scenarios => 1,
        Group::Curve => 2,
        _ => 0,
    });
    settings
}

pub(super) fn meaning(setting: &Setting) -> String {
    match setting.fallback {
        DefaultValue::Derived(default) => format!("{}. Default: {default}.", setting.help),
        DefaultValue::Value(_) => format!("{}.", setting.help),
    }
}

fn write_used(sheet: &mut Sheet, run: &Provenance, setting: &Setting, slots: &[Slot]) {
    let used = contents(setting, run.used.get(setting.key), run.model);
    if used.len() < slots.len() && setting.is_by_currency() {
        return;
    }
    for (slot, (_, value)) in slots.iter().zip(used) {
        // A long text would run over its neighbour, and it already stands beside this cell or on a
        // sheet of its own.
        if is_longer_than(&value, USED_CHARACTERS) {
            continue;
        }
        let kind = match slot.kind {
            Kind::General => Kind::Factor,
            kind => kind,
        };
        sheet.row_at(slot.used_at()).engine(value, kind);
    }
}

fn is_longer_than(value: &Value, characters: usize) -> bool {
    matches!(value, Value::Text(text) if text.chars().count() > characters)
}
