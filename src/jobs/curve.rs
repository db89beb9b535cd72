use super::steps::{compute_model, files_read, on_threads};
use crate::calc::Value;
use crate::compute::{Scope, curve_table};
use crate::error::Result;
use crate::export::{RunColumn, RunTable};
use crate::load::{self, OurWorkbook};
use crate::output::{self, Destination};
use crate::report;
use crate::request::{ProjectRequest, Settings};
use crate::results::curve_table::{CurveTable, HEADERS, discount_factor};
use crate::results::{JobResult, Outcome};
use std::fs::File;
use std::io;
use std::path::Path;

/// The table starts with so many columns of text.
const LABELS: usize = 3;

/// The model's term structure. Without `input`, the settings must give `params` and `r0`, or
/// a `curve`. With a `curve` and `smooth` but no model, it is the smooth curve itself.
///
/// # Errors
/// When the input cannot be read beyond doubt, or no fit exists.
pub fn curve(input: Option<&Path>, settings: &Settings) -> Result<Outcome> {
    on_threads(settings, || {
        let loaded = load::for_a_model(input, settings)?;
        let flags = ProjectRequest::new(settings);
        let wants_no_model =
            input.is_none() && !flags.names_a_model && settings.asks_for_smoothing();
        if let Some(reading) = loaded
            .inputs
            .tables
            .curve
            .as_ref()
            .filter(|_| wants_no_model)
        {
            let (smoothed, warnings) =
                curve_table::smoothed(&loaded.settings, &loaded.inputs, reading)?;
            return Ok(Outcome::new(JobResult::Smoothed(smoothed.into()), warnings));
        }
        compute_model(loaded, Scope::Curve).map(Outcome::of)
    })
}

/// Writes curves as csv, parquet or xlsx. With a history or a named model, that is the model's term
/// structure. With a pack, or a curve alone, it is their own curves.
pub(crate) fn export_curves(
    input: Option<&Path>,
    settings: &Settings,
    output: &Destination,
) -> Result<Outcome> {
    output.check(&["csv", "xlsx", "parquet"], &files_read(input, settings))?;
    on_threads(settings, || {
        let names_a_model = ProjectRequest::new(settings).names_a_model;
        let mut loaded = match names_a_model {
            true => load::for_a_model(input, settings)?,
            false => load::for_a_pack(input, settings)?,
        };
        let is_a_pack = loaded
            .workbook
            .take()
            .as_mut()
            .is_some_and(OurWorkbook::is_pack);
        let has_curve_alone = input.is_none() && loaded.inputs.tables.curve.is_some();
        let (table, warnings) = if !names_a_model && (is_a_pack || has_curve_alone) {
            curve_table::of_market(&loaded.settings, loaded.inputs, is_a_pack)?
        } else {
            curve_table::of_model(&loaded.settings, loaded.inputs)?
        };

        if output.has_extension("xlsx") {
            output.write_book(report::curve_book(&table))?;
        } else {
            let draft = output.begin()?;
            let written = write_rows(&table, draft.file(), output.has_extension("parquet"));
            written.map_err(|error| output.unwritable(&error))?;
            output::finish_together(vec![(output, draft)])?;
        }
        Ok(Outcome::new(JobResult::Curves(table), warnings).written_to([output]))
    })
}

fn write_rows(table: &CurveTable, file: &File, is_parquet: bool) -> io::Result<()> {
    let column = |(index, header): (usize, &str)| match index < LABELS {
        true => RunColumn::Text(header.to_owned()),
        false => RunColumn::Number(header.to_owned()),
    };
    let mut rows = RunTable::new(
        file,
        HEADERS.into_iter().enumerate().map(column).collect(),
        is_parquet,
    )?;

    let date = table.date.map(|date| date.to_string()).unwrap_or_default();
    for curve in &table.curves {
        let labels = [
            &date,
            curve.currency.as_deref().unwrap_or_default(),
            &curve.name,
        ]
        .map(Value::from);
        for &point in &curve.points {
            let figures = [point.0, point.1, discount_factor(point)].map(Value::Number);
            rows.row(labels.iter().chain(&figures))?;
        }
    }
    rows.finish()
}
