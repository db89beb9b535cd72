use crate::compute;
use crate::error::{Error, Result};
use crate::input::{SeriesList, Source, TableFile, TableType};
use crate::load::InputFile;
use crate::request::{Derived, Layers, Settings, TimeStep};
use crate::results::{InspectedSeries, InspectedTable, Inspection, JobResult, Outcome};
use std::path::Path;

/// Says what is in a file. Several series are listed, not refused. A file without a history is
/// shown as the curve, quotes, cash flows or instruments that it seems to hold.
///
/// # Errors
/// When the file holds none of these, or the chosen one cannot be read beyond doubt.
pub fn inspect(input: &Path, settings: &Settings) -> Result<Outcome> {
    let table = settings.only_table(input)?;
    let mut layers = Layers::of_flags(settings);
    let mut file = InputFile::open(Source::open(&table.path)?, &mut layers)?;

    let history = inspect_history(&mut file, &mut layers, settings);
    // One of our workbooks holds tables of every kind. A file that cannot be searched for them has
    // been refused as a history already.
    let kind = match file.unless_ours() {
        Some(source) => TableType::recognised_in(source, &table.options).unwrap_or_default(),
        None => None,
    };

    match (history, kind.zip(file.unless_ours())) {
        (Ok(mut inspection), _) => {
            inspection.seems_to_be = kind;
            let warnings = match &inspection.series {
                Some(series) => compute::data_warnings(&series.sample, &series.origin),
                None => Vec::new(),
            };
            Ok(Outcome::new(
                JobResult::Inspection(inspection.into()),
                warnings,
            ))
        }
        // Whoever names a series asks for a history.
        (Err(as_history), Some((kind, source)))
            if layers.asked_series().only_series().is_none() =>
        {
            read_table(kind, source, &table, settings).map_err(|as_table| {
                // A dated table of tenors is a history too, and then that refusal says more.
                if kind == TableType::Curve && as_history.code() != "no-data" {
                    return as_history;
                }
                seems_to_be(kind, as_table)
            })
        }
        (Err(error), _) => Err(error),
    }
}

/// Shows how a file is read as one kind of table.
pub(crate) fn inspect_as(input: &Path, kind: TableType, settings: &Settings) -> Result<Outcome> {
    let table = settings.only_table(input)?;
    read_table(kind, &mut Source::open(&table.path)?, &table, settings)
}

fn read_table(
    kind: TableType,
    source: &mut Source,
    table: &TableFile,
    settings: &Settings,
) -> Result<Outcome> {
    let reading = kind.read(source, &table.options)?;
    let inspected = InspectedTable::new(&reading, table.options.valuation_date, settings)?;
    Ok(Outcome::new(
        JobResult::Table(inspected.into()),
        reading.origin().warnings(),
    ))
}

fn seems_to_be(kind: TableType, error: Error) -> Error {
    error.with_note(&format!(
        "The file seems to hold {}, and was read as with --as {}.",
        kind.description(),
        kind.name()
    ))
}

fn inspect_history(
    file: &mut InputFile,
    layers: &mut Layers,
    flags: &Settings,
) -> Result<Inspection> {
    let series_list = file.find_series(layers)?;
    let mut inspection = Inspection {
        settings: flags.clone(),
        candidates: series_list
            .as_ref()
            .map(SeriesList::candidates)
            .unwrap_or_default(),
        series: None,
        seems_to_be: None,
    };
    let is_unchosen = layers
        .asked_series()
        .only_series()
        .is_none_or(|name| name == "all");
    if is_unchosen && series_list.as_ref().is_some_and(SeriesList::has_several) {
        return Ok(inspection);
    }

    let history = file.read(series_list, layers)?;
    let reading = history
        .series
        .ok_or_else(|| compute::no_data(file.place()))?;
    let settings = layers.merged();
    let sample = compute::sample(reading.series, settings.time_step());

    inspection.settings = settings.with_derived(&Derived {
        time_step: Some(TimeStep::of(&sample.clock)),
        ..Derived::default()
    });
    inspection.series = Some(InspectedSeries {
        sample,
        origin: reading.origin,
        missing: reading.missing,
    });
    Ok(inspection)
}
