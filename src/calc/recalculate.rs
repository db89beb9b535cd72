//! Recalculating a workbook without ever storing a value that cannot be trusted.
//!
//! The file is first calculated as it came, and compared with what Excel stored. A cell that cannot
//! be computed or reproduced then is not trusted after the edits either, and nor is anything that
//! depends on it.

use super::engine::Answer;
use super::pass::{Pass, agree, calling};
use super::{marks, tables};
use crate::xlsx::{CellRef, Datum, Document, ReadError};
use std::collections::{BTreeMap, BTreeSet};

const RANDOM_FUNCTIONS: [&str; 3] = ["RAND(", "RANDBETWEEN(", "RANDARRAY("];
/// The engine is known to differ from Excel on these for some dates, so one match proves nothing
/// about the next.
const UNRELIABLE_FUNCTIONS: [&str; 2] = ["COUPDAYS(", "PRICE("];
const DIFFERS_CAUSE: &str = "ratebook does not reproduce its stored value";
const UNRELIABLE_CAUSE: &str = "ratebook's COUPDAYS and PRICE can differ from Excel's";
const ROUNDED_CAUSE: &str = "the workbook calculates with precision as displayed";
const TABLE_ROW_CAUSE: &str = "ratebook cannot evaluate this reference to a table's row";

/// A cell that keeps no result of ours, with everything that depends on it.
#[derive(Clone, Debug)]
pub struct UntrustedCell {
    pub cell: CellRef,
    /// A cell that merely depends on an untrusted one has no cause of its own.
    pub cause: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// Cells that formulas fill, data tables and arrays included.
    pub cells: usize,
    /// In the file as it came, so many cells had the stored value that we compute.
    pub matched: usize,
    /// So many cells could not be compared, as they depend on random numbers.
    pub volatile: usize,
    pub changed: usize,
    /// Cells that now hold an error, and did not before.
    pub new_errors: Vec<CellRef>,
    pub untrusted: Vec<UntrustedCell>,
}

pub struct Calculator {
    pass: Pass,
    /// The pass has seen this many edits.
    edits: usize,
    unreproduced: BTreeSet<CellRef>,
    /// The cells of the file as it came, and whether each matched.
    checked: BTreeMap<CellRef, bool>,
    volatile: usize,
}

impl Calculator {
    /// Calculates a document before any edit, to learn which of its cells can be trusted.
    pub fn check(document: &Document, seed: u64) -> Result<Self, ReadError> {
        let pass = Pass::run(document, seed)?;
        let volatile = pass.downstream(calling(document, &RANDOM_FUNCTIONS));
        let settings = &document.calculation;
        let manual = settings.get("calcMode") == Some("manual");
        let tables_manual = settings.get("calcMode") == Some("autoNoTable");
        let stale = pass.downstream(
            tables::all(document)
                .iter()
                .filter(|_| tables_manual)
                .map(|table| table.results.first()),
        );
        let trusted = !manual
            && !settings.is_on("fullCalcOnLoad")
            && !matches!(settings.get("calcCompleted"), Some("0" | "false"));

        let mut checked = BTreeMap::new();
        let mut unreproduced = marks::remembered(document)?;
        for (cell, answer) in &pass.answers {
            let stored = document.value(*cell);
            let matched = matches!(answer, Answer::Value(value) if agree(&stored, value, 1e-9));
            let comparable = trusted
                && stored != Datum::Blank
                && !volatile.contains(cell)
                && !stale.contains(cell);
            if comparable && !matched && matches!(answer, Answer::Value(_)) {
                unreproduced.insert(*cell);
            }
            checked.insert(*cell, matched);
        }

        // A cell that merely follows one that differs is its dependant, not a cause.
        let following = pass.downstream(
            unreproduced
                .iter()
                .flat_map(|cell| pass.engine.readers(*cell)),
        );
        unreproduced.retain(|cell| !following.contains(cell));
        let volatile = volatile
            .iter()
            .filter(|cell| checked.get(cell) == Some(&false))
            .count();
        Ok(Self {
            pass,
            edits: document.edits,
            unreproduced,
            checked,
            volatile,
        })
    }

    /// Calculates the document again if it has been edited.
    pub fn update(&mut self, document: &Document) -> Result<(), ReadError> {
        if self.edits != document.edits {
            self.pass = Pass::run(document, self.pass.seed)?;
            self.edits = document.edits;
        }
        Ok(())
    }

    /// Lists the cells whose results cannot be trusted. `varying` are the cells that have changed,
    /// or are about to.
    pub fn untrusted(&self, document: &Document, varying: &[CellRef]) -> Vec<UntrustedCell> {
        // Where a cell has several causes, the last of them is reported.
        let mut causes: BTreeMap<CellRef, &str> = BTreeMap::new();
        causes.extend(self.differing(document).map(|cell| (cell, DIFFERS_CAUSE)));
        causes.extend(self.unproven(document, varying));

        let mut blocked = Vec::new();
        for (&cell, answer) in &self.pass.answers {
            match answer {
                Answer::Unable(cause) => {
                    causes.insert(cell, cause);
                }
                Answer::Blocked => blocked.push(cell),
                Answer::Value(Datum::Error(_)) if self.fails_on_table_row(document, cell) => {
                    causes.insert(cell, TABLE_ROW_CAUSE);
                }
                Answer::Value(_) => {}
            }
        }

        self.pass
            .downstream(causes.keys().copied().chain(blocked))
            .into_iter()
            .filter(|cell| self.pass.answers.contains_key(cell))
            .map(|cell| UntrustedCell {
                cell,
                cause: causes.get(&cell).map(|cause| (*cause).to_owned()),
            })
            .collect()
    }

    fn has_matched(&self, cell: CellRef) -> bool {
        self.checked.get(&cell) == Some(&true)
    }

    /// Lists the cells that we did not reproduce, and the copies that were filled down below them.
    fn differing(&self, document: &Document) -> impl Iterator<Item = CellRef> {
        let columns: BTreeSet<(usize, u32)> = self
            .unreproduced
            .iter()
            .map(|cell| (cell.sheet, cell.at.column))
            .collect();
        self.pass.answers.keys().copied().filter(move |cell| {
            let is_new = !self.checked.contains_key(cell);
            let is_copy = is_new && columns.contains(&(cell.sheet, cell.at.column));
            (is_copy || self.unreproduced.contains(cell))
                && !document.replaced.contains(&cell.sheet)
        })
    }

    /// Lists the cells that can be trusted only while they keep the value that Excel stored.
    fn unproven(&self, document: &Document, varying: &[CellRef]) -> Vec<(CellRef, &'static str)> {
        let unreliable = calling(document, &UNRELIABLE_FUNCTIONS).into_iter();
        let mut suspects: Vec<_> = unreliable.map(|cell| (cell, UNRELIABLE_CAUSE)).collect();
        if matches!(
            document.calculation.get("fullPrecision"),
            Some("0" | "false")
        ) {
            suspects.extend(self.pass.answers.keys().map(|cell| (*cell, ROUNDED_CAUSE)));
        }

        if !suspects.is_empty() {
            let affected = self.pass.downstream(varying.iter().copied());
            suspects.retain(|(cell, _)| affected.contains(cell) || !self.has_matched(*cell));
        }
        suspects
    }

    /// The engine gives an error for the row of a table on another sheet, where Excel has a value.
    fn fails_on_table_row(&self, document: &Document, cell: CellRef) -> bool {
        let formula = document.tabs[cell.sheet].xml.formula(cell.at);
        !self.has_matched(cell) && formula.is_some_and(|formula| formula.text.contains("#This Row"))
    }

    /// Returns the cells that depend on these, and then those among them that do so through a data
    /// table, which a search does not update.
    pub fn dependants(
        &self,
        document: &Document,
        cells: &[CellRef],
    ) -> (BTreeSet<CellRef>, BTreeSet<CellRef>) {
        let all = self.pass.downstream(cells.iter().copied());
        let through_tables = self.pass.downstream(
            tables::all(document)
                .iter()
                .map(|table| table.results.first())
                .filter(|cell| all.contains(cell)),
        );
        (all, through_tables)
    }

    /// Reads these cells. Anything that is not a number gives NaN.
    pub fn numbers(&self, cells: &[CellRef]) -> Vec<f64> {
        cells
            .iter()
            .map(|cell| {
                self.pass
                    .engine
                    .value(*cell)
                    .map_or(f64::NAN, |answer| answer.number())
            })
            .collect()
    }

    /// Makes `targets` a function of `inputs`, for a search.
    pub fn function(
        &self,
        document: &Document,
        inputs: &[CellRef],
        targets: &[CellRef],
    ) -> Result<impl FnMut(&[f64]) -> Vec<f64> + use<>, ReadError> {
        let mut engine = self.pass.reduced(document, inputs, targets)?;
        let inputs = inputs.to_vec();
        let targets = targets.to_vec();
        Ok(move |values: &[f64]| {
            let values: Vec<(CellRef, Datum)> = inputs
                .iter()
                .zip(values)
                .map(|(cell, value)| (*cell, Datum::Number(*value)))
                .collect();
            engine.try_out(&values, &targets).map_or_else(
                |_| vec![f64::NAN; targets.len()],
                |answers| answers.iter().map(Answer::number).collect(),
            )
        })
    }

    /// Stores every result that can be trusted. If any cannot, the file is marked for Excel to
    /// recalculate.
    pub fn store(&mut self, document: &mut Document) -> Result<Tally, ReadError> {
        self.update(document)?;
        let touched: Vec<CellRef> = document.touched.iter().copied().collect();
        let untrusted = self.untrusted(document, &touched);
        let untrusted_cells: BTreeSet<CellRef> =
            untrusted.iter().map(|untrusted| untrusted.cell).collect();

        let mut changed = Vec::new();
        let mut new_errors = Vec::new();
        for (&cell, answer) in &self.pass.answers {
            // A value that is right already keeps its bytes. On a sheet that ratebook wrote, it is
            // the engine's own.
            let is_ours = document.replaced.contains(&cell.sheet);
            let tolerance = if is_ours { 1e-9 } else { 1e-13 };
            if let Answer::Value(value) = answer
                && !untrusted_cells.contains(&cell)
                && let stored = document.value(cell)
                && !agree(&stored, value, tolerance)
            {
                if matches!(value, Datum::Error(_)) && !matches!(stored, Datum::Error(_)) {
                    new_errors.push(cell);
                }
                document.store(cell, value);
                changed.push(cell);
            }
        }

        if !untrusted.is_empty() {
            // An old result that new inputs have overtaken is taken out, so that no viewer shows
            // it.
            let overtaken = self
                .pass
                .downstream(touched.iter().chain(&changed).copied());
            for &cell in untrusted_cells.intersection(&overtaken) {
                if !document.replaced.contains(&cell.sheet) {
                    document.store(cell, &Datum::Blank);
                }
            }
            let differing = untrusted
                .iter()
                .filter(|untrusted| untrusted.cause.as_deref() == Some(DIFFERS_CAUSE));
            marks::mark_for_recalculation(document, differing.map(|untrusted| untrusted.cell))?;
        }
        document.renew_changed_charts()?;

        let matched = self
            .checked
            .iter()
            .filter(|(cell, matched)| **matched && !untrusted_cells.contains(cell))
            .count();
        Ok(Tally {
            cells: self.pass.answers.len(),
            matched,
            volatile: self.volatile,
            changed: changed.len(),
            new_errors,
            untrusted,
        })
    }
}
