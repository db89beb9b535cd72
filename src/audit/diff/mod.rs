//! What changed between two runs, each rebuilt from its record.

mod data;
mod results;
mod run;

use super::computed::{ComputedJob, Job};
use super::{bridge, rebuild, verify};
use crate::error::{Result, Warning};
use crate::results::changes::Changes;
use crate::words::counted;
use run::Run;
use std::path::Path;

pub fn changes(old: &Path, new: &Path) -> Result<(Changes, Vec<Warning>)> {
    let mut warnings = Vec::new();
    let (old_file, old) = read(old, &mut warnings)?;
    let (new_file, new) = read(new, &mut warnings)?;
    let old_run = Run::of(old.job());
    let new_run = Run::of(new.job());

    let bridge = match (old.job(), new.job()) {
        (Job::Pack(old), Job::Pack(new)) => bridge::steps(old, new),
        _ => Vec::new(),
    };
    let changes = Changes {
        files: [old_file, new_file],
        data: data::changes(&old_run, &new_run),
        settings: old_run.settings.changes_to(&new_run.settings),
        parameters: results::parameters(&old_run, &new_run),
        results: results::headlines(&old, &new),
        curves: results::curves(&old, &new),
        bridge,
    };
    Ok((changes, warnings))
}

/// Rebuilds a workbook and returns it with its file's name. It warns if the file is not as rebuilt.
fn read(path: &Path, warnings: &mut Vec<Warning>) -> Result<(String, ComputedJob)> {
    let mut workbook = verify::open(path)?;
    let rebuilt = rebuild::rebuild(&mut workbook)?;
    let verification = verify::against(&rebuilt, &mut workbook)?;
    let file = workbook.source.file_name;

    for warning in verification.warnings {
        if warning.code == "other-version" {
            let message = format!("{file}: {}", warning.message);
            warnings.push(Warning::new(&warning.code, message));
        }
    }
    if !verification.differences.is_empty() {
        let message = format!(
            "{file} differs from its own record in {}, and this comparison is of the record. \
             `ratebook verify` lists them.",
            counted(verification.differences.len(), "cell")
        );
        warnings.push(Warning::new("edits-not-compared", message));
    }
    Ok((file, rebuilt))
}
