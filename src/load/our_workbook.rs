//! A workbook that ratebook wrote, which holds the record of its run.

use crate::error::Result;
use crate::input::{
    DefinedNames, Edition, EmbeddedTables, Origin, SeriesOptions, SeriesReading, Source, Unit,
    read_pairs,
};
use crate::request::{EarlierRun, Settings};
use crate::results::{WORKBOOK_FORMAT, names};

pub struct OurWorkbook {
    pub source: Source,
    pub names: DefinedNames,
}

pub fn is_ours(defined: &DefinedNames) -> bool {
    defined.has(names::CHECKS) && defined.has(names::RUN_MODEL)
}

pub fn is_pack(source: &mut Source, defined: &DefinedNames) -> bool {
    let command = defined.text(source, names::JOB);
    command.is_ok_and(|command| command.as_deref() == Some("pack"))
}

/// Refuses the report of `project`, whose columns of results could be taken for rates.
pub fn refuse_projection_report(source: &mut Source, defined: &DefinedNames) -> Result<()> {
    let command = defined.text(source, names::JOB);
    if !command.is_ok_and(|command| command.as_deref() == Some(names::PROJECTION_JOB)) {
        return Ok(());
    }
    let problem = "this is a report of project, which holds results and cannot be rerun, verified \
        or compared. To check it, run project again on the files that its Record sheet lists.";
    Err(source.place.refuse("projection-report", problem))
}

/// Refuses a workbook that a later release wrote in a format that this one would misread.
pub fn check_format(source: &mut Source, defined: &DefinedNames) -> Result<()> {
    let text = defined.text(source, names::FORMAT)?;
    match text.and_then(|text| text.parse::<f64>().ok()) {
        Some(format) if format > f64::from(WORKBOOK_FORMAT) => {
            let problem = format!(
                "the workbook has format {format}, and this ratebook reads formats up to \
                 {WORKBOOK_FORMAT}. Install a newer ratebook."
            );
            Err(source.place.refuse("newer-format", problem))
        }
        _ => Ok(()),
    }
}

impl OurWorkbook {
    pub fn is_pack(&mut self) -> bool {
        is_pack(&mut self.source, &self.names)
    }

    /// A damaged record passes nothing on, and the rest of the workbook is still good.
    pub fn earlier_run(&mut self) -> EarlierRun {
        EarlierRun {
            settings: Settings::recorded(&mut self.source, &self.names).unwrap_or_default(),
            place: self.source.place.clone(),
            file_name: self.source.file_name.clone(),
        }
    }

    pub fn tables(&mut self, edition: Edition) -> EmbeddedTables<'_> {
        EmbeddedTables {
            source: &mut self.source,
            names: &self.names,
            edition,
        }
    }
}

/// The series of the earlier run, as its record holds it.
pub fn recorded_series(
    source: &mut Source,
    defined: &DefinedNames,
) -> Result<Option<SeriesReading>> {
    let series_list = defined.series_under(
        source,
        names::RUN_DATES,
        names::RUN_RATES,
        Edition::Recorded,
    )?;
    let Some(series_list) = series_list else {
        return Ok(None);
    };

    let as_decimals = SeriesOptions {
        unit: Some(Unit::Decimal),
        ..SeriesOptions::default()
    };
    let mut reading = series_list.read(source, &as_decimals)?;
    let lines = read_pairs(defined, source, names::RUN_ORIGIN)?;
    reading.origin = Origin { lines };
    Ok(Some(reading))
}

/// Says whether a workbook has a name for any result, as a template has.
pub fn has_result_names(defined: &DefinedNames) -> bool {
    let inputs = [names::DATES, names::RATES, names::FORMAT];
    defined.any(|name| names::find(name).is_some() && !inputs.contains(&name))
}
