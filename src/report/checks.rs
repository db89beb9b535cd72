//! The Checks sheet: live comparisons under one verdict.

use super::data::Data;
use super::names;
use super::record::{self, EmbeddedTable, Provenance};
use super::settings::{self, Slot};
use crate::xlsx::functions::*;
use crate::xlsx::{Area, Cell, Expr, Kind, Look, Range, Sheet, Value};

pub const NAME: &str = "Checks";
const TOLERANCE: f64 = 1e-8;
/// Differences are relative to the engine's value, or to this where that is nearly 0.
const SMALLEST_SCALE: f64 = 1e-3;
const COLUMNS: u32 = 6;

struct Comparison {
    label: String,
    live: Expr,
    expected: Value,
    kind: Kind,
    /// An absolute allowance for Monte Carlo error.
    allowance: Option<Expr>,
}

/// The checks that the sheets ask for as they are written.
#[derive(Default)]
pub struct List {
    inputs: Vec<Comparison>,
    results: Vec<Comparison>,
    rules: Vec<(String, Expr)>,
    tables: Vec<EmbeddedTable>,
}

impl List {
    /// An input, against its value at the run. A difference makes the verdict EDITED.
    pub fn input(&mut self, label: &str, live: impl Into<Expr>, at_run: f64, kind: Kind) {
        self.inputs.push(Comparison {
            label: label.to_owned(),
            live: live.into(),
            expected: at_run.into(),
            kind,
            allowance: None,
        });
    }

    /// A formula, against the engine. Where the formula gives words, the words are expected.
    pub fn engine(&mut self, label: &str, cell: &Cell, engine: f64, kind: Kind) {
        let expected = if let Value::Text(_) = cell.value() {
            cell.value().clone()
        } else {
            engine.into()
        };
        self.results.push(Comparison {
            label: label.to_owned(),
            live: cell.into(),
            expected,
            kind,
            allowance: None,
        });
    }

    /// The same for a formula that stands only here.
    pub fn formula(&mut self, label: &str, live: Expr, engine: f64, kind: Kind) {
        self.results.push(Comparison {
            label: label.to_owned(),
            live,
            expected: engine.into(),
            kind,
            allowance: None,
        });
    }

    /// A closed form, against its simulation.
    pub fn simulated(&mut self, label: &str, formula: &Cell, simulated: &Cell, allowance: Expr) {
        let (live, expected) = (formula.into(), simulated.value().clone());
        self.results.push(Comparison {
            label: label.to_owned(),
            live,
            expected,
            kind: Kind::Factor,
            allowance: Some(allowance),
        });
    }

    /// A table of inputs, which the record keeps a copy of.
    pub fn table(&mut self, table: EmbeddedTable) {
        self.tables.push(table);
    }

    pub fn table_columns(&self) -> Vec<Range> {
        self.tables
            .iter()
            .flat_map(|table| table.columns.clone())
            .collect()
    }

    /// Something that must hold whatever is typed.
    pub fn rule(&mut self, label: &str, holds: Expr) {
        self.rules.push((label.to_owned(), holds));
    }
}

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
