//! One of our workbooks as it was first written, from the record of its run.

use crate::compute::{self, Scope};
use crate::error::{Result, Warning};
use crate::input::{Edition, Tables, read_pairs};
use crate::load::{self, History, Inputs, OurWorkbook};
use crate::report;
use crate::request::{ModelRequest, PackRequest, Settings};
use crate::results::{ModelRun, Pack, names};
use crate::xlsx::Book;

pub enum Job {
    Model(Box<ModelRun>),
    Pack(Box<Pack>),
}

pub struct Rebuilt {
    pub job: Job,
    pub book: Book,
}

/// The version that wrote the workbook, unless it is this one.
pub fn other_version(workbook: &mut OurWorkbook) -> Option<String> {
    let written = workbook.names.text(&mut workbook.source, names::VERSION);
    let version = written
        .ok()
        .flatten()
        .unwrap_or_else(|| "unknown".to_owned());
    (version != env!("CARGO_PKG_VERSION")).then_some(version)
}

pub fn rebuild(workbook: &mut OurWorkbook) -> Result<Rebuilt> {
    let (settings, inputs) = recorded_inputs(workbook)?;
    let command = workbook.names.text(&mut workbook.source, names::JOB)?;
    let recorded_warnings = read_pairs(&workbook.names, &mut workbook.source, names::RUN_WARNINGS)?
        .into_iter()
        .map(|(code, message)| Warning::new(&code, message))
        .collect();

    if command.as_deref() == Some("pack") {
        let request = PackRequest::new(&settings, inputs.pack_data())?;
        let mut pack = compute::pack(&request, inputs)?;
        let raised = match &pack.risk {
            Some((run, risk)) => [run.model_warnings(), risk.warnings()].concat(),
            None => Vec::new(),
        };
        pack.warnings = restored(recorded_warnings, raised);
        let book = report::pack::workbook(&pack);
        return Ok(Rebuilt {
            book,
            job: Job::Pack(pack.into()),
        });
    }

    let is_of_prices = command.as_deref() == Some("price");
    let scope = if is_of_prices {
        Scope::Prices
    } else {
        Scope::Workbook
    };
    let mut run = compute::model_run(&ModelRequest::new(&settings)?, inputs, scope)?;
    run.warnings = restored(recorded_warnings, run.model_warnings());
    let book = report::workbook(&run);
    Ok(Rebuilt {
        book,
        job: Job::Model(run.into()),
    })
}

fn recorded_inputs(workbook: &mut OurWorkbook) -> Result<(Settings, Inputs)> {
    let OurWorkbook { source, names } = workbook;
    source.restore_exact_digits(report::CHECKS_SHEET)?;
    let settings = Settings::recorded(source, names)?;

    let history = History {
        series: load::recorded_series(source, names)?,
        place: Some(source.place.clone()),
        several: Vec::new(),
        panel: workbook.tables(Edition::Recorded).panel()?,
    };
    let embedded = workbook.tables(Edition::Recorded);
    let tables = Tables::read(&settings.recorded_tables(), Some(embedded))?;
    Ok((
        settings,
        Inputs {
            history,
            tables,
            warnings: Vec::new(),
        },
    ))
}

/// The reader's warnings cannot be raised again, so they come from the record. Those of the model
/// can, and they return if someone has removed them from it.
fn restored(mut recorded: Vec<Warning>, mut raised: Vec<Warning>) -> Vec<Warning> {
    raised.retain(|raised| recorded.iter().all(|kept| kept.code != raised.code));
    recorded.extend(raised);
    recorded
}
