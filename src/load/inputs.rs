//! Everything that a job reads: its history, and then the tables that its settings name.

use super::history::History;
use super::input_file::InputFile;
use super::our_workbook::OurWorkbook;
use crate::error::{Result, Warning};
use crate::input::{Edition, Source, Tables};
use crate::request::{Layers, PackData, Resolved, Settings, Workload};
use std::path::Path;

/// The data that results are computed from.
#[derive(Clone, Default)]
pub struct Inputs {
    pub history: History,
    pub tables: Tables,
    /// Warnings about what was inherited from the input workbook.
    pub warnings: Vec<Warning>,
}

impl Inputs {
    pub fn pack_data(&self) -> PackData {
        PackData {
            has_history: !self.history.is_empty(),
            has_option_quotes: self.tables.option_quotes.is_some(),
        }
    }
}

pub struct Loaded {
    /// These are resolved, and ready to become a typed request.
    pub settings: Settings,
    pub inputs: Inputs,
    /// The input file, if it is one of our workbooks.
    pub workbook: Option<OurWorkbook>,
}

/// Loads the inputs of any job but a pack.
pub fn for_a_model(input: Option<&Path>, flags: &Settings) -> Result<Loaded> {
    load(input, flags, false)
}

pub fn for_a_pack(input: Option<&Path>, flags: &Settings) -> Result<Loaded> {
    load(input, flags, true)
}

fn load(input: Option<&Path>, flags: &Settings, is_for_a_pack: bool) -> Result<Loaded> {
    let mut layers = Layers::of_flags(flags);
    let mut history = History::default();
    let mut workbook = None;
    if let Some(path) = input {
        let mut file = InputFile::open(Source::open(path)?, &mut layers)?;
        let series_list = file.find_series(&layers)?;
        history = file.read(series_list, &mut layers)?;
        workbook = file.into_our_workbook();
    }

    let input_is_pack = workbook.as_mut().is_some_and(OurWorkbook::is_pack);
    let workload = Workload::of(is_for_a_pack, input_is_pack);
    let (settings, mut inputs) = with_tables(&layers, workload, history, workbook.as_mut())?;
    inputs.warnings.splice(..0, flags.warnings.clone());
    Ok(Loaded {
        settings,
        inputs,
        workbook,
    })
}

/// Resolves the settings, and reads the tables that they name. In `workbook`, the name of a file
/// stands for the table that was read from it, until a flag or a new name replaces that.
pub fn with_tables(
    layers: &Layers,
    workload: Workload,
    mut history: History,
    mut workbook: Option<&mut OurWorkbook>,
) -> Result<(Settings, Inputs)> {
    let earlier = workbook.as_mut().map(|workbook| workbook.earlier_run());
    let mut resolved = layers.resolve(workload, earlier.as_ref())?;
    if resolved.drops_history {
        history.series = None;
        history.panel = None;
    }

    let mut read = |resolved: &Resolved| {
        let embedded = workbook
            .as_mut()
            .map(|workbook| workbook.tables(Edition::Editable));
        Tables::read(&resolved.table_sources(!history.is_empty())?, embedded)
    };
    let tables = match (read(&resolved), resolved.without_old_curve_name()) {
        (Err(error), Some(unnamed)) if error.code() == "no-such-series" => {
            resolved = unnamed;
            read(&resolved).map_err(|_| error)?
        }
        (tables, _) => tables?,
    };

    let warnings = std::mem::take(&mut resolved.warnings);
    let settings = resolved.finish(&tables)?;
    Ok((
        settings,
        Inputs {
            history,
            tables,
            warnings,
        },
    ))
}
