//! What can be told of a workbook of the first format, which has no manifest.

use super::computed::ComputedJob;
use super::first_summary::{self, typed_over};
use super::unchanged::{calculation_options, shadowing_names};
use super::{additions, input_cells, saved};
use crate::error::Result;
use crate::input::DefinedNames;
use crate::load::OurWorkbook;
use crate::report::pack;
use crate::results::{Finding, FindingKind, names};
use crate::xlsx::manifest::MANIFEST_SHEET;
use crate::xlsx::{CellRef, CellStyle, Document, Reference, SavedCell};

/// `job` tells which sheets are ours, and which names stand for formulas.
pub fn findings(
    workbook: &mut OurWorkbook,
    document: &Document,
    job: &ComputedJob,
) -> Result<Vec<Finding>> {
    let is_ours = |name: &str| {
        let name = name.to_lowercase();
        name.starts_with(names::PUBLIC_PREFIX) || name.starts_with(names::PRIVATE_PREFIX)
    };
    let styles = document.cell_styles();
    let styles = styles.map_err(|error| workbook.source.place.unreadable(error))?;
    let findings = [
        input_cells::inputs_and_sign_off(workbook)?,
        named_formulas(&workbook.names, document, job),
        first_summary::findings(document, job, &styles),
        shadowing_names(document, is_ours),
        calculation_options(document),
        additions(workbook, document, job, &styles),
    ];
    Ok(findings.concat())
}

/// Release 1.0.0 had no formula under this name.
const WAS_A_VALUE: &str = "rb_va";
/// That release left out the 2027 rules where the one weight of their curve goes without saying.
const OF_OTHER_RULES: [&str; 2] = ["rb_llfr", "rb_other_scr"];
/// Only Vasicek had this estimate then.
const OF_THE_GRID: &str = "rb_speed_median_unbiased";

/// Every other name that has a formula today had one in 1.0.0. A name that gains one, or is new, must
/// be left out here; the tests of the released files fail until it is.
fn named_formulas(defined: &DefinedNames, document: &Document, job: &ComputedJob) -> Vec<Finding> {
    let mut findings = Vec::new();
    let lacks_other_rules = !document.sheet_names().contains(&pack::CURVES_2027);
    let was_written = |key: &&str| {
        let has_no_sheet = lacks_other_rules && OF_OTHER_RULES.contains(key);
        let had_no_grid = *key == OF_THE_GRID && !defined.has(key);
        !(names::is_since_first_release(key) || has_no_sheet || had_no_grid)
    };
    for key in names::all()
        .iter()
        .map(|name| &*name.key)
        .filter(was_written)
    {
        let Some(figure) = job.figure(key) else {
            continue;
        };
        let place = defined
            .reference(key)
            .and_then(|place| Some((document.sheet(&place.sheet)?, place.area)));
        let Some((sheet, area)) =
            place.filter(|(_, area)| area.count() == figure.values.len() as u64)
        else {
            findings.push(Finding {
                name: Some(key.to_owned()),
                stored: defined.reference(key).map(Reference::to_string).into(),
                expected: "the cells of this figure".into(),
                ..Finding::of_sheet("Defined names", FindingKind::Name)
            });
            continue;
        };

        let cells = area.addresses().map(|at| CellRef::new(sheet, at));
        for (cell, had_formula) in cells.zip(job.book().formulas_under(key)) {
            if had_formula && key != WAS_A_VALUE && !reads_a_cell(document, cell) {
                findings.push(typed_over(document, cell, Some(key)));
            }
        }
    }
    findings
}

/// A formula such as `=1250` is a typed figure by another name.
fn reads_a_cell(document: &Document, cell: CellRef) -> bool {
    let Some(formula) = document.tabs[cell.sheet].xml.formula(cell.at) else {
        return false;
    };
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    let is_cell_or_name =
        |word: &str| word.starts_with(char::is_alphabetic) && !word.ends_with('(');
    let outside_quotes = formula.text.split('"').step_by(2);
    let mut words = outside_quotes.flat_map(|part| part.split_inclusive(|c| !is_in_word(c)));
    let is_copy = formula.text.is_empty();
    is_copy || words.any(is_cell_or_name)
}

/// Lists the sheets and the cells that someone has added. A cell of ours is known by its style.
fn additions(
    workbook: &OurWorkbook,
    document: &Document,
    job: &ComputedJob,
    styles: &[CellStyle],
) -> Vec<Finding> {
    let our_sheets = job.book().sheet_names();
    let mut findings = Vec::new();

    for (sheet, name) in document.sheet_names().into_iter().enumerate() {
        if !our_sheets.contains(&name)
            || name == MANIFEST_SHEET
            || pack::is_since_first_release(name)
        {
            findings.push(Finding::of_sheet(name, FindingKind::AddedSheet));
            continue;
        }
        let is_added = |cell: &SavedCell| {
            let style = styles.get(document.style_number(CellRef::new(sheet, cell.at)));
            let is_styled = style.is_some_and(|style| style.is_centred);
            // The columns of a table of inputs have our style all the way down.
            let is_under_table = input_cells::is_under_data(&workbook.names, name, cell.at);
            let is_signed = additions::is_sign_off(&workbook.names, name, cell.at);
            (!is_styled || is_under_table) && !is_signed && !saved::is_empty(cell)
        };
        let added: Vec<SavedCell> = document.saved_cells(sheet).filter(is_added).collect();
        for row in added.chunk_by(|a, b| a.at.row == b.at.row) {
            findings.extend(row.iter().map(|cell| {
                let stored = saved::content(cell);
                let kind =
                    additions::kind_of(&workbook.names, name, cell.at, &stored, row.len() == 1);
                Finding {
                    stored,
                    ..Finding::of_cell(name, cell.at, kind)
                }
            }));
        }
    }
    findings
}
