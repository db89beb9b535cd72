//! The Checks sheet: live comparisons under one verdict.

use super::builder::Builder;
pub use super::check_list::CheckList as List;
use super::check_list::Comparison;
use super::data::Data;
use super::record;
use super::record::Provenance;
use super::settings;
use super::settings::Slot;
use crate::report::names;
use crate::xlsx::functions::*;
use crate::xlsx::{Area, Cell, Expr, Kind, Look, Range, Sheet};

pub const NAME: &str = "Checks";
const TOLERANCE: f64 = 1e-8;
/// Differences are relative to the engine's value, or to this where that is nearly 0.
const SMALLEST_SCALE: f64 = 1e-3;
const COLUMNS: u32 = 6;

struct Limits {
    tolerance: Cell,
    scale: Cell,
}

pub fn write(
    run: &Provenance,
    slots: &[Slot],
    data: Option<&Data>,
    mut list: List,
) -> (Sheet, Cell) {
    let mut sheet = Sheet::new(NAME, &[44.0, 16.0, 16.0, 12.0, 12.0, 11.0]);
    let subtitle = "OK: the formulas agree with ratebook's engine. EDITED: an input has changed since the run, so the grey values \
        no longer belong to it. FAIL: a formula disagrees although no input has changed, or a rule is broken.";
    sheet.title("Checks", subtitle);
    sheet.gap();
    let verdict_at = sheet
        .row()
        .put("Verdict", Look::Strong, Kind::Text)
        .at()
        .offset(0, 1);
    let tolerance = sheet
        .line("Tolerance (relative)")
        .put(TOLERANCE, Look::Plain, Kind::Scientific)
        .pinned();
    let scale = sheet
        .line("Smallest scale for a relative difference")
        .put(SMALLEST_SCALE, Look::Plain, Kind::General)
        .pinned();
    let limits = Limits { tolerance, scale };

    // The record stands below the checks, which compare with it.
    let top = sheet.next_row();
    let lines = list.inputs.len() + list.results.len() + list.rules.len() + list.tables.len();
    sheet.skip_to(top + lines as u32 + 14);
    sheet.end_print(COLUMNS);
    let record = record::write(&mut sheet, run, slots, data, &list.tables);
    sheet.go_back_to(top);
    list.input(
        "Settings changed",
        count_changed(&settings::column(slots), &record.settings),
        0.0,
        Kind::Count,
    );
    if let Some((data, (dates, rates))) = data.zip(record.data) {
        list.input(
            "Dates and rates changed",
            if_error(
                count_changed(&data.dates, &dates) + count_changed(&data.rates, &rates),
                "rows moved",
            ),
            0.0,
            Kind::Count,
        );
        let uncovered = max([
            count_filled(&data.dates.to_foot()),
            count_filled(&data.rates.to_foot()),
        ]) - count(&rates);
        list.input(
            "Rows of data that the formulas do not cover",
            uncovered,
            0.0,
            Kind::Count,
        );
    }
    for (table, kept) in std::mem::take(&mut list.tables).iter().zip(&record.tables) {
        let changed = added(
            table
                .columns
                .iter()
                .zip(kept)
                .map(|(now, then)| count_changed(now, then)),
        );
        let more_rows = abs(count_filled(&table.columns[0].to_foot()) - count_filled(&kept[0]));
        list.input(
            &format!("{}: cells changed or added", table.title()),
            if_error(changed + more_rows, "rows moved"),
            0.0,
            Kind::Count,
        );
    }

    let inputs = compare(
        &mut sheet,
        "Inputs since the run",
        "At the run",
        list.inputs,
        &limits,
        &"EDITED".into(),
    );
    let edited = greater(count_text(&inputs, "EDITED"), 0.0);
    let results = compare(
        &mut sheet,
        "Formulas against the engine",
        "Engine",
        list.results,
        &limits,
        &if_(&edited, "EDITED", "FAIL"),
    );
    sheet.heading("Rules");
    let write_rule = |(label, holds): (String, Expr)| {
        sheet
            .line(&label)
            .skip(COLUMNS - 2)
            .formula(if_error(if_(holds, "OK", "FAIL"), "FAIL"), Kind::Word)
    };
    let rules = Range::of(&list.rules.into_iter().map(write_rule).collect::<Vec<_>>());
    sheet.colour_verdicts(Area::new(inputs.area().first, rules.area().last));

    let failed = greater(
        count_text(&results, "FAIL") + count_text(&rules, "FAIL"),
        0.0,
    );
    let verdict = sheet.row_at(verdict_at).styled(
        if_(failed, "FAIL", if_(edited, "EDITED", "OK")),
        Look::Strong,
        Kind::Word,
    );
    sheet.colour_verdicts(Area::cell(verdict_at));
    let verdict = sheet.define(names::CHECKS, verdict);
    (sheet, verdict)
}

/// Writes a table of comparisons, and returns its column of verdicts.
fn compare(
    sheet: &mut Sheet,
    heading: &str,
    source: &str,
    comparisons: Vec<Comparison>,
    limits: &Limits,
    otherwise: &Expr,
) -> Range {
    sheet.heading(heading);
    sheet.row().headers(
        1,
        [
            "Check",
            "Workbook",
            source,
            "Difference",
            "Tolerance",
            "Result",
        ],
    );
    let write = |check: Comparison| {
        let mut row = sheet.line(&check.label);
        let (live, expected) = (
            row.formula(check.live, check.kind),
            row.engine(check.expected, check.kind),
        );
        // Rounded, because the last digits differ between spreadsheet programs.
        let scale = max([abs(&expected), (&limits.scale).into()]);
        let relative = round(abs(&live - &expected) / &scale, 9);
        let difference = row.formula(
            if_error(
                relative,
                if_error(if_(equal(&live, &expected), 0.0, 1.0), 1.0),
            ),
            Kind::Scientific,
        );
        let tolerance = row.formula(
            check
                .allowance
                .map_or((&limits.tolerance).into(), |allowance| {
                    &limits.tolerance + allowance / scale
                }),
            Kind::Scientific,
        );
        row.formula(
            if_(at_most(difference, tolerance), "OK", otherwise),
            Kind::Word,
        )
    };
    Range::of(&comparisons.into_iter().map(write).collect::<Vec<_>>())
}

pub fn add(book: &mut Builder, run: &Provenance, slots: &[Slot], data: Option<&Data>) -> Cell {
    let (sheet, verdict) = write(run, slots, data, std::mem::take(&mut book.checks));
    book.add(sheet);
    verdict
}
