//! One of our workbooks as it was first written, from the record of its run.

use crate::compute::model as study;
use crate::compute::model::Scope;
use crate::compute::pack;
use crate::error::{Result, Warning};
use crate::input::{DefinedNames, Source, read_pairs};
use crate::load::history as load;
use crate::report;
use crate::report::names;
use crate::results::{ModelRun, Pack};
use crate::xlsx::Book;

pub enum Job {
    ModelRun(Box<ModelRun>),
    Pack(Box<Pack>),
}

pub struct Rebuilt {
    pub job: Job,
    pub book: Book,
}

pub fn is_pack(source: &mut Source, named: &DefinedNames) -> bool {
    named
        .text(source, names::JOB)
        .is_ok_and(|command| command.as_deref() == Some("pack"))
}

/// The version that wrote the workbook, unless it is this one.
pub fn other_version(source: &mut Source, named: &DefinedNames) -> Option<String> {
    let version = named
        .text(source, names::VERSION)
        .ok()
        .flatten()
        .unwrap_or_else(|| "unknown".to_owned());
    Some(version).filter(|version| version != env!("CARGO_PKG_VERSION"))
}

pub fn rebuild(source: &mut Source, named: &DefinedNames) -> Result<Rebuilt> {
    let (loaded, command) = (
        load::from_record(source, named)?,
        named.text(source, names::JOB)?,
    );
    let recorded = read_pairs(named, source, names::RUN_WARNINGS)?
        .into_iter()
        .map(|(code, message)| Warning::new(&code, message));
    // The reading's own warnings cannot be raised again, but those of the fit can, should someone have removed them.
    let mut warnings: Vec<Warning> = recorded.collect();
    let mut restore = |own: Vec<Warning>| {
        let missing: Vec<Warning> = own
            .into_iter()
            .filter(|own| warnings.iter().all(|kept| kept.code != own.code))
            .collect();
        warnings.extend(missing);
        warnings.clone()
    };
    if command.as_deref() == Some("pack") {
        let mut pack = pack::compute(loaded)?;
        pack.warnings = restore(
            pack.risk
                .iter()
                .flat_map(|(run, found)| [run.model_warnings(), found.warnings()].concat())
                .collect(),
        );
        return Ok(Rebuilt {
            book: report::pack::workbook(&pack),
            job: Job::Pack(pack.into()),
        });
    }
    let mut run = study::compute(
        loaded,
        if command.as_deref() == Some("price") {
            Scope::Prices
        } else {
            Scope::Workbook
        },
    )?;
    run.warnings = restore(run.model_warnings());
    Ok(Rebuilt {
        book: report::workbook(&run),
        job: Job::ModelRun(run.into()),
    })
}
