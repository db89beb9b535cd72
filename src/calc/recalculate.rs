//! Recalculating a workbook without ever storing a value that there is reason to doubt.
//!
//! The file is first calculated as it came, and compared with what Excel stored. A cell that cannot be computed or
//! reproduced then is not trusted after the edits either, and nor is anything that depends on it.

use super::engine::Answer;
use super::pass::{Pass, agree, calling};
use super::tables;
use crate::xlsx::edit::{CellRef, Datum, Document};
use crate::xlsx::{ReadError, Reference, xml};
use std::collections::{BTreeMap, BTreeSet};

const RANDOM: [&str; 3] = ["RAND(", "RANDBETWEEN(", "RANDARRAY("];
/// The engine is known to differ from Excel on these for some dates, so one match proves nothing about the next.
const UNRELIABLE: [&str; 2] = ["COUPDAYS(", "PRICE("];
const DIFFERS: &str = "ratebook does not reproduce its stored value";
/// Our own mark for recalculation would excuse every difference next time, so a comment remembers them. Excel drops it.
const REMEMBERED: &str = "<!--ratebook-doubts ";

/// A cell that keeps no result of ours, with everything that depends on it.
#[derive(Clone, Debug)]
pub struct Doubt {
    pub spot: CellRef,
    /// `None` for a dependant.
    pub cause: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// Cells that formulas fill, data tables and arrays included.
    pub cells: usize,
    /// In the file as it came: how many had the stored value that we compute, and how many could not be compared.
    pub matched: usize,
    pub volatile: usize,
    pub changed: usize,
    /// Cells that now hold an error, and did not before.
    pub new_errors: Vec<CellRef>,
    pub doubts: Vec<Doubt>,
}

pub struct Calculator {
    pass: Pass,
    /// How many edits `pass` has seen.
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
        let volatile = pass.downstream(calling(document, &RANDOM));
        let settings = &document.calculation;
        let (manual, tables_manual) = (
            settings.get("calcMode") == Some("manual"),
            settings.get("calcMode") == Some("autoNoTable"),
        );
        let stale = pass.downstream(
            tables::all(document)
                .iter()
                .filter(|_| tables_manual)
                .map(|table| table.results.first()),
        );
        let trusted = !manual
            && !settings.is_on("fullCalcOnLoad")
            && !matches!(settings.get("calcCompleted"), Some("0" | "false"));
        let (mut checked, mut unreproduced) = (BTreeMap::new(), remembered(document)?);
        for (spot, answer) in &pass.answers {
            let stored = document.value(*spot);
            let matched = matches!(answer, Answer::Value(value) if agree(&stored, value, 1e-9));
            let comparable = trusted
                && stored != Datum::Blank
                && !volatile.contains(spot)
                && !stale.contains(spot);
            if comparable && !matched && matches!(answer, Answer::Value(_)) {
                unreproduced.insert(*spot);
            }
            checked.insert(*spot, matched);
        }
        // A cell that merely follows one that differs is its dependant, not a cause.
        let following = pass.downstream(
            unreproduced
                .iter()
                .flat_map(|spot| pass.engine.readers(*spot)),
        );
        unreproduced.retain(|spot| !following.contains(spot));
        let volatile = volatile
            .iter()
            .filter(|spot| checked.get(spot) == Some(&false))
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
            (self.pass, self.edits) = (Pass::run(document, self.pass.seed)?, document.edits);
        }
        Ok(())
    }

    /// `varying` are the cells that have changed, or are about to.
    pub fn doubts(&self, document: &Document, varying: &[CellRef]) -> Vec<Doubt> {
        let mut causes: BTreeMap<CellRef, String> = BTreeMap::new();
        let kept = |spot: &&CellRef| {
            self.pass.answers.contains_key(spot) && !document.replaced.contains(&spot.sheet)
        };
        // A copy of such a formula, filled down below it, is no better.
        let columns: BTreeSet<(usize, u32)> = self
            .unreproduced
            .iter()
            .map(|spot| (spot.sheet, spot.at.column))
            .collect();
        let copies = self.pass.answers.keys().filter(|spot| {
            !self.checked.contains_key(spot) && columns.contains(&(spot.sheet, spot.at.column))
        });
        causes.extend(
            self.unreproduced
                .iter()
                .chain(copies)
                .filter(kept)
                .map(|spot| (*spot, DIFFERS.to_owned())),
        );
        let (unreliable, rounded) = (
            calling(document, &UNRELIABLE),
            matches!(
                document.calculation.get("fullPrecision"),
                Some("0" | "false")
            ),
        );
        if !unreliable.is_empty() || rounded {
            let affected = self.pass.downstream(varying.iter().copied());
            let unproven =
                |spot: &CellRef| affected.contains(spot) || self.checked.get(spot) != Some(&true);
            causes.extend(unreliable.into_iter().filter(unproven).map(|spot| {
                (
                    spot,
                    "ratebook's COUPDAYS and PRICE can differ from Excel's".to_owned(),
                )
            }));
            let shown = self
                .pass
                .answers
                .keys()
                .copied()
                .filter(|spot| rounded && unproven(spot));
            causes.extend(shown.map(|spot| {
                (
                    spot,
                    "the workbook calculates with precision as displayed".to_owned(),
                )
            }));
        }
        causes.extend(self.pass.answers.iter().filter_map(|(spot, answer)| {
            if let Answer::Unable(cause) = answer {
                Some((*spot, cause.clone()))
            } else {
                None
            }
        }));
        // The engine gives an error for the row of a table on another sheet, where Excel has a value.
        let own_row = |spot: &CellRef| {
            document.tabs[spot.sheet]
                .xml
                .cells
                .get(&spot.at)
                .and_then(|cell| cell.formula.as_ref())
                .is_some_and(|formula| formula.text.contains("#This Row"))
        };
        let errors = self.pass.answers.iter().filter(|(spot, answer)| {
            matches!(answer, Answer::Value(Datum::Error(_)))
                && self.checked.get(spot) != Some(&true)
                && own_row(spot)
        });
        causes.extend(errors.map(|(spot, _)| {
            (
                *spot,
                "ratebook cannot evaluate this reference to a table's row".to_owned(),
            )
        }));
        let blocked = self
            .pass
            .answers
            .iter()
            .filter(|(_, answer)| **answer == Answer::Blocked)
            .map(|(spot, _)| *spot);
        let all = self.pass.downstream(causes.keys().copied().chain(blocked));
        all.into_iter()
            .filter(|spot| self.pass.answers.contains_key(spot))
            .map(|spot| Doubt {
                spot,
                cause: causes.remove(&spot),
            })
            .collect()
    }

    /// The cells that depend on these, with the data tables among them apart: a search does not update those.
    pub fn dependants(
        &self,
        document: &Document,
        spots: &[CellRef],
    ) -> (BTreeSet<CellRef>, BTreeSet<CellRef>) {
        let all = self.pass.downstream(spots.iter().copied());
        let through_tables = self.pass.downstream(
            tables::all(document)
                .iter()
                .map(|table| table.results.first())
                .filter(|spot| all.contains(spot)),
        );
        (all, through_tables)
    }

    /// The numbers in these cells. Anything that is no number is NaN.
    pub fn numbers(&self, spots: &[CellRef]) -> Vec<f64> {
        spots
            .iter()
            .map(|spot| {
                self.pass
                    .engine
                    .value(*spot)
                    .map_or(f64::NAN, |answer| answer.number())
            })
            .collect()
    }

    /// `targets` as a function of `inputs`, for a search.
    pub fn function(
        &self,
        document: &Document,
        inputs: &[CellRef],
        targets: &[CellRef],
    ) -> Result<impl FnMut(&[f64]) -> Vec<f64> + use<>, ReadError> {
        let (mut engine, inputs, targets) = (
            self.pass.reduced(document, inputs, targets)?,
            inputs.to_vec(),
            targets.to_vec(),
        );
        Ok(move |values: &[f64]| {
            let values: Vec<(CellRef, Datum)> = inputs
                .iter()
                .zip(values)
                .map(|(spot, value)| (*spot, Datum::Number(*value)))
                .collect();
            engine.try_out(&values, &targets).map_or_else(
                |_| vec![f64::NAN; targets.len()],
                |answers| answers.iter().map(Answer::number).collect(),
            )
        })
    }

    /// Stores every result that can be trusted. If any cannot, the file is marked for Excel to recalculate.
    pub fn store(&mut self, document: &mut Document) -> Result<Tally, ReadError> {
        self.update(document)?;
        let touched: Vec<CellRef> = document.touched.iter().copied().collect();
        let doubts = self.doubts(document, &touched);
        let doubted: BTreeSet<CellRef> = doubts.iter().map(|doubt| doubt.spot).collect();
        let (mut changed, mut new_errors) = (Vec::new(), Vec::new());
        for (spot, answer) in self
            .pass
            .answers
            .iter()
            .filter(|(spot, _)| !doubted.contains(spot))
        {
            // A value that is right already keeps its bytes. On a sheet that ratebook wrote, it is the engine's own.
            let tolerance = if document.replaced.contains(&spot.sheet) {
                1e-9
            } else {
                1e-13
            };
            if let Answer::Value(value) = answer
                && !agree(&document.value(*spot), value, tolerance)
            {
                let is_error = |datum: &Datum| matches!(datum, Datum::Error(_));
                new_errors.extend(
                    (is_error(value) && !is_error(&document.value(*spot))).then_some(*spot),
                );
                document.store(*spot, value);
                changed.push(*spot);
            }
        }
        if !doubts.is_empty() {
            // An old result that new inputs have overtaken is taken out, so that no viewer shows it.
            let overtaken = self
                .pass
                .downstream(touched.iter().chain(&changed).copied());
            for spot in doubted
                .intersection(&overtaken)
                .filter(|spot| !document.replaced.contains(&spot.sheet))
                .collect::<Vec<_>>()
            {
                document.store(*spot, &Datum::Blank);
            }
            mark(
                document,
                doubts
                    .iter()
                    .filter(|doubt| doubt.cause.as_deref() == Some(DIFFERS))
                    .map(|doubt| doubt.spot),
            )?;
        }
        document.renew_changed_charts()?;
        let matched = self
            .checked
            .iter()
            .filter(|(spot, matched)| **matched && !doubted.contains(spot))
            .count();
        Ok(Tally {
            cells: self.pass.answers.len(),
            matched,
            volatile: self.volatile,
            changed: changed.len(),
            new_errors,
            doubts,
        })
    }
}

fn remembered(document: &Document) -> Result<BTreeSet<CellRef>, ReadError> {
    let workbook = document.workbook_xml()?;
    let list = workbook
        .split_once(REMEMBERED)
        .and_then(|(_, rest)| rest.split_once("-->"))
        .map_or("", |(list, _)| list);
    let spot = |item: &str| {
        Reference::parse(item).and_then(|place| {
            Some(CellRef {
                sheet: place
                    .sheet
                    .parse()
                    .ok()
                    .filter(|sheet| *sheet < document.tabs.len())?,
                at: place.area.first,
            })
        })
    };
    Ok(list.split(' ').filter_map(spot).collect())
}

fn mark(
    document: &mut Document,
    unreproduced: impl Iterator<Item = CellRef>,
) -> Result<(), ReadError> {
    let mut workbook = document.workbook_xml()?;
    if let Some((before, rest)) = workbook.split_once(REMEMBERED) {
        workbook = format!(
            "{before}{}",
            rest.split_once("-->").map_or("", |(_, after)| after)
        );
    }
    if xml::elements(&workbook, |tag| tag.is("calcPr")).is_empty() {
        let element = format!("<{}calcPr/>", xml::prefix_of(&workbook, "sheets"));
        workbook = xml::insert_after(
            &workbook,
            &[
                "sheets",
                "functionGroups",
                "externalReferences",
                "definedNames",
            ],
            &element,
        );
    }
    let on = !document.calculation.is_on("fullCalcOnLoad");
    workbook = xml::edit_tags(&workbook, |tag| {
        if tag.is("calcPr") && on {
            vec![("fullCalcOnLoad", "1".to_owned())]
        } else {
            Vec::new()
        }
    });
    let list: String = unreproduced
        .map(|spot| format!("{}!{} ", spot.sheet, spot.at))
        .collect();
    document.put_workbook_xml(if list.is_empty() {
        workbook
    } else {
        xml::insert_after(&workbook, &["calcPr"], &format!("{REMEMBERED}{list}-->"))
    });
    Ok(())
}
