//! The data of a fill, which comes from the input or else from the template itself.

use crate::audit::edits;
use crate::error::Result;
use crate::input::{Edition, Source};
use crate::load::{self, InputFile, Inputs, OurWorkbook};
use crate::request::{Layers, Settings, TemplateSettings, Workload};
use std::path::Path;

/// Reads the template's own data, so that the template is also the input.
pub fn from_template(template: Source, layers: &mut Layers) -> Result<(Settings, Inputs)> {
    let mut file = InputFile::open(template, layers)?;
    let series_list = if file.has_place_for_data() {
        file.find_series(layers)?
    } else {
        None
    };
    let history = file.read(series_list, layers)?;
    load::with_tables(
        layers,
        Workload::Whole,
        history,
        file.into_our_workbook().as_mut(),
    )
}

/// `our_template` is the template if it is one of our workbooks, whose tables may then be kept.
pub fn from_file(
    input: &Path,
    layers: &mut Layers,
    template_settings: &TemplateSettings,
    mut our_template: Option<OurWorkbook>,
    is_for_a_pack: bool,
) -> Result<(Settings, Inputs)> {
    let mut file = InputFile::open(Source::open(input)?, layers)?;
    layers.add_template(template_settings);
    let series_list = file.find_series(layers)?;
    let history = file.read(series_list, layers)?;
    let mut our_input = file.into_our_workbook();

    let mut warnings = template_settings.conflicts(layers);
    if let Some(workbook) = &mut our_input {
        warnings.extend(edits::used(workbook)?);
        warnings.extend(edits::unused(workbook)?);
    }

    let input_is_pack = our_input.as_mut().is_some_and(OurWorkbook::is_pack);
    let workload = Workload::of(is_for_a_pack, input_is_pack);
    let holder_of_tables = match &mut our_template {
        Some(template) if !layers.input_brings_curve() => Some(template),
        _ => our_input.as_mut(),
    };
    let (settings, mut inputs) = load::with_tables(layers, workload, history, holder_of_tables)?;
    inputs.warnings.splice(..0, warnings);

    // The instruments are the template's own, even when another workbook brings the curve.
    if let Some(template) = our_template
        .as_mut()
        .filter(|_| layers.input_brings_curve())
    {
        let instruments = template.tables(Edition::Editable).instruments()?;
        inputs.tables.instruments = instruments.or(inputs.tables.instruments);
    }
    Ok((settings, inputs))
}
