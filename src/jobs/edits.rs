//! Finding what a user changed in one of our workbooks that a new run does not keep.

use super::load;
use super::study::{self, Scope};
use crate::error::{Result, Warning};
use crate::input::{Edition, Held, Named, Source, read_pairs};
use crate::report::{self, names};
use crate::settings::{Group, TABLE};
use crate::words::{listed, quoted};
use crate::xlsx::{Book, Difference, Reference, Value};

const CODE: &str = "edits-not-carried";
pub const UNKNOWN: &str = "They cannot be listed, because the workbook comes from another version or the record on its Checks sheet has changed.";

/// The workbook as it was first written, from the record of its run.
fn rebuild(source: &mut Source, named: &Named) -> Result<Book> {
    let scope =
        if named.text(source, names::JOB)?.as_deref() == Some("price") { Scope::Prices } else { Scope::Workbook };
    let mut run = study::compute(load::from_record(source, named)?, scope)?;
    run.warnings = read_pairs(named, source, names::RUN_WARNINGS)?
        .into_iter()
        .map(|(code, message)| Warning::new(&code, message))
        .collect();
    Ok(report::workbook(&run))
}

pub fn warnings((mut source, named): (Source, Named)) -> Result<Vec<Warning>> {
    if source.is_sealed {
        let message =
            "The Comparison sheet was not carried over, as the workbook holds the data of its first series only.";
        let compared = source.sheet_names().iter().any(|name| name == report::COMPARISON_SHEET);
        return Ok(compared.then(|| Warning::new(CODE, message)).into_iter().collect());
    }
    let Some(Edits { cells, added, .. }) = find(&mut source, &named)? else {
        return Ok(vec![Warning::new(
            CODE,
            format!("Only the data and the settings were carried over, not typed parameters or other edits. {UNKNOWN}"),
        )]);
    };
    let cells = (!cells.is_empty()).then(|| {
        format!(
            "These edits were not carried over: {}. To keep a typed parameter, enter it under params on Settings.",
            listed(cells, 8)
        )
    });
    let sheets = (!added.is_empty()).then(|| {
        format!(
            "These added sheets were not carried over: {}. `ratebook fill` on this workbook would keep them.",
            listed(added.iter().map(|name| quoted(name)), 8)
        )
    });
    Ok(cells.into_iter().chain(sheets).map(|message| Warning::new(CODE, message)).collect())
}

pub struct Edits {
    /// Each edited cell in words, the named ones first.
    pub cells: Vec<String>,
    pub added: Vec<String>,
    pub original: Book,
}

/// `None` when the original workbook cannot be rebuilt.
pub fn find(source: &mut Source, named: &Named) -> Result<Option<Edits>> {
    let same_version = named.text(source, names::VERSION).ok().flatten().as_deref() == Some(env!("CARGO_PKG_VERSION"));
    let Some(original) = same_version.then(|| rebuild(source, named).ok()).flatten() else { return Ok(None) };
    let (ours, added): (Vec<String>, Vec<String>) =
        source.sheet_names().into_iter().partition(|name| original.sheet_names().contains(&name.as_str()));
    let mut lost = Vec::new();
    for sheet in ours {
        source.release();
        let edits = original.edits(&*source.grid(&sheet)?);
        lost.extend(
            edits
                .into_iter()
                .filter(|edit| !is_carried(named, &sheet, edit))
                .map(|edit| (edit.name.is_none(), describe(&sheet, &edit))),
        );
    }
    lost.sort_by_key(|(unnamed, _)| *unnamed);
    Ok(Some(Edits { cells: lost.into_iter().map(|(_, text)| text).collect(), added, original }))
}

/// The data and the settings go into the new run. Formulas that point at the data shift when its rows do.
fn is_carried(named: &Named, sheet: &str, edit: &Difference) -> bool {
    let in_column = |place: &Reference| place.sheet == sheet && place.area.first.column == edit.at.column;
    let is_data = [names::DATES, names::RATES].iter().filter_map(|name| named.reference(name)).any(in_column);
    let mut tables = Held::ALL.iter().filter_map(|held| named.reference(&held.name(Edition::Editable)));
    let is_in_table = tables.any(|Reference { sheet: own, area }| {
        own == sheet && edit.at.row > area.first.row && (area.first.column..=area.last.column).contains(&edit.at.column)
    });
    let settings = TABLE
        .iter()
        .filter(|setting| setting.group != Group::Reading)
        .filter_map(|setting| named.reference(&setting.defined_name()));
    let is_setting = settings.into_iter().any(|place| place.sheet == sheet && place.area.contains(edit.at));
    let formula = |value: &Value| {
        if let Value::Text(text) = value { text.starts_with('=').then(|| text.to_string()) } else { None }
    };
    let shifted = formula(&edit.stored).is_some() && formula(&edit.expected).is_some_and(|ours| ours.contains("Data!"));
    let rows_moved = named.reference(names::DATES).zip(named.reference(names::RUN_DATES)).is_some_and(|(now, then)| {
        now.sheet == sheet && now.area.last.row - now.area.first.row != then.area.last.row - then.area.first.row
    });
    is_data || is_in_table || is_setting || shifted || rows_moved
}

fn describe(sheet: &str, edit: &Difference) -> String {
    let place = format!("{sheet}!{}", edit.at);
    let place = edit
        .name
        .as_ref()
        .filter(|name| name.starts_with("rb_"))
        .map_or_else(|| place.clone(), |name| format!("{name} in {place}"));
    match &edit.stored {
        Value::Number(number) => format!("{place} ({number})"),
        Value::Text(text) => format!("{place} ({})", quoted(&crate::words::tidy(text, 30))),
        _ => format!("{place} (cleared)"),
    }
}
