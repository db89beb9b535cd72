//! Making the three checks of a workbook, and putting their findings together.

use super::computed::{ComputedJob, Job};
use super::consistent::{Checking, Consistency};
use super::corrections::FIRST_RELEASE;
use super::reproduced::{Reproducing, Reproduction};
use super::unchanged::{self, Found};
use super::{first_format, input_cells, rebuild, saved};
use crate::calc::{self, Verdict};
use crate::error::{Error, Result};
use crate::input::{DefinedNames, Source};
use crate::load::{self, OurWorkbook};
use crate::report;
use crate::request::VerifyOptions;
use crate::results::{Check, Finding, FindingKind, SignersDigest, Status, Verification, names};
use crate::words::{counted, quoted};
use crate::xlsx::{CellRef, Document, Value};
use std::path::Path;

/// A signer may note only the start of a digest. Fewer digits than this could be matched by search.
const FEWEST_DIGITS: usize = 32;
const DIGITS: usize = 64;

/// A workbook that has been verified, with what `diff` needs of it.
pub(super) struct Verified {
    pub workbook: OurWorkbook,
    pub document: Option<Document>,
    pub verdicts: Vec<(CellRef, Verdict)>,
    /// The job that gives the workbook's figures, or else the one that its record gives today.
    pub job: Result<ComputedJob>,
    pub verification: Verification,
}

pub fn verify(path: &Path, options: &VerifyOptions) -> Result<Verification> {
    let noted = options.digest.as_deref().map(plain_digest).transpose()?;
    let mut verification = verified(path)?.verification;
    verification.is_strict = options.strict;
    if let Some(noted) = noted {
        compare_digests(&mut verification, &noted);
    }
    Ok(verification)
}

/// Opens a workbook, and refuses one that ratebook did not write.
fn open(path: &Path) -> Result<OurWorkbook> {
    let mut source = Source::open(path)?;
    let names = DefinedNames::of(&source);
    if let Some(names) = &names {
        load::refuse_projection_report(&mut source, names)?;
    }
    let Some(names) = names.filter(load::is_ours) else {
        let problem = "this is not a workbook of run, price or pack, or it has lost the record on \
            its Checks sheet, as it does when it is saved as ods. Name the xlsx file that ratebook \
            wrote.";
        return Err(source.place.refuse("not-a-ratebook-workbook", problem));
    };

    load::check_format(&mut source, &names)?;
    Ok(OurWorkbook { source, names })
}

pub(super) fn verified(path: &Path) -> Result<Verified> {
    let mut workbook = open(path)?;
    let mut job = rebuild::rebuild(&mut workbook);
    let mut verification = Verification {
        input_digest: job.as_ref().ok().and_then(ComputedJob::input_digest),
        version: rebuild::version(&mut workbook),
        ..Verification::default()
    };
    workbook.source.release();

    let mut document = saved::document(&workbook)?;
    let verdicts = document.as_mut().map(calc::audit).transpose();
    let verdicts = verdicts.map_err(|error| workbook.source.place.unreadable(error))?;
    let verdicts = verdicts.unwrap_or_default();
    let found = document.as_ref().map(unchanged::find_manifest);
    let release = match &found {
        Some(Found::Whole(listing)) => listing.manifest.release.as_str(),
        _ => FIRST_RELEASE,
    };

    let mut reproducing = Reproducing {
        workbook: &mut workbook,
        document: document.as_ref(),
        verdicts: &verdicts,
    };
    let (reproduction, former) = match &job {
        Ok(job) => reproducing.check(job, release)?,
        Err(cause) => (broken_record(cause), None),
    };
    if let Some(former) = former {
        job = Ok(former);
    }

    if job
        .as_ref()
        .is_ok_and(|job| matches!(job.job(), Job::Pack(pack) if pack.modelled_segment().is_some()))
    {
        let gap = "The liability model's values are taken from the pack's record, as its workbook is \
            not in the pack. To check them, run pack on this file with --liability-model, and diff \
            the two.";
        verification.gaps.push(gap.to_owned());
    }

    let opened = document.as_ref().zip(found.as_ref());
    let changes = changes(&mut verification, &mut workbook, opened, job.as_ref().ok())?;
    let consistency = document.as_ref().map(|document| {
        let is_added = |sheet: &str| {
            let mut added = changes
                .iter()
                .filter(|change| change.kind == FindingKind::AddedSheet);
            added.any(|change| change.sheet == sheet)
        };
        let is_note_under_table = |change: &Finding| {
            let is_under = |at| input_cells::is_under_data(&workbook.names, &change.sheet, at);
            change.kind.is_note() && change.at.is_some_and(is_under)
        };
        let checking = Checking {
            has_note_under_table: changes.iter().any(is_note_under_table),
            document,
            rebuilt: job.as_ref().ok().map(ComputedJob::book),
        };
        checking.check(&verdicts, |sheet| !is_added(sheet))
    });

    gather(&mut verification, changes, consistency, reproduction);
    Ok(Verified {
        workbook,
        document,
        verdicts,
        job,
        verification,
    })
}

/// A record that no longer gives a run has been changed. That is a finding, and not a fault of the
/// input.
fn broken_record(cause: &Error) -> Reproduction {
    let finding = Finding {
        stored: cause.to_string().into(),
        expected: "a record from which the figures can be computed".into(),
        ..Finding::of_sheet(report::CHECKS_SHEET, FindingKind::Record)
    };
    Reproduction {
        findings: vec![finding],
        ..Reproduction::default()
    }
}

/// Lists what has changed since the workbook was written, and notes how fully that can be told.
fn changes(
    verification: &mut Verification,
    workbook: &mut OurWorkbook,
    opened: Option<(&Document, &Found)>,
    job: Option<&ComputedJob>,
) -> Result<Vec<Finding>> {
    verification.unchanged = Status::Partly;
    let Some((document, found)) = opened else {
        let gap = "The workbook is no longer an xlsx file, so only its inputs and its named figures \
            are compared. Verify the file as it was written.";
        verification.gaps.push(gap.to_owned());
        return input_cells::inputs_and_sign_off(workbook);
    };

    if let Found::Whole(listing) = found {
        let rebuilt = job.map(ComputedJob::book);
        let comparison = unchanged::compare(workbook, document, listing, rebuilt)?;
        verification.unchanged = Status::Passed;
        verification.cells = comparison.cells;
        verification.digest = Some(listing.digest.clone());
        return Ok(comparison.findings);
    }

    // A later format has another Summary, so the checks of the first would raise false alarms.
    let mut findings = match job {
        Some(_) if matches!(found, Found::Lost) => input_cells::inputs_and_sign_off(workbook)?,
        Some(job) => first_format::findings(workbook, document, job)?,
        None => Vec::new(),
    };
    if matches!(found, Found::Lost) {
        findings.push(unchanged::lost_manifest());
    } else {
        verification.gaps.push(format!(
            "The workbook has no manifest, as ratebook {FIRST_RELEASE} wrote none. Its inputs are \
             compared, and its named results and its Summary still have formulas. The text of its \
             formulas, its labels and warnings, and its grey values without names are not checked: \
             ratebook {FIRST_RELEASE} can check those. No release checks its number formats, hidden \
             rows or charts."
        ));
    }
    Ok(findings)
}

/// Sorts the findings of the three checks into those that fail and those that are only noted.
fn gather(
    verification: &mut Verification,
    mut changes: Vec<Finding>,
    consistency: Option<Consistency>,
    reproduction: Reproduction,
) {
    let without_results = changes
        .extract_if(.., |change| change.kind == FindingKind::NoValue)
        .count();
    let (notes, changes): (Vec<_>, Vec<_>) = changes
        .into_iter()
        .partition(|change| change.kind.is_harmless());
    verification.notes = notes;
    verification.notes.sort_by_key(|note| note.kind);
    if !changes.is_empty() {
        verification.unchanged = Status::Failed;
    }

    let mut inconsistencies = Vec::new();
    if let Some(consistency) = consistency {
        verification.uncalculated = consistency.uncalculated.max(without_results);
        if consistency.unchecked > 0 {
            let results = counted(consistency.unchecked, "stored result");
            verification
                .gaps
                .push(format!("ratebook could not compute {results} again."));
        }
        verification.consistent = match consistency.findings.is_empty() {
            false => Status::Failed,
            true if verification.uncalculated + consistency.unchecked > 0 => Status::Partly,
            true => Status::Passed,
        };
        inconsistencies = consistency.findings;
    }

    verification.figures = reproduction.figures;
    verification.cells = verification.cells.max(reproduction.figures);
    verification.reproduced = match &reproduction.corrected {
        _ if !reproduction.findings.is_empty() => Status::Failed,
        Some(_) => Status::Corrected,
        None => Status::Passed,
    };
    verification.corrected = reproduction.corrected;

    verification.list_differences([
        (Check::Unchanged, changes),
        (Check::Reproduced, reproduction.findings),
        (Check::Consistent, inconsistencies),
    ]);
}

/// Takes a digest as a person may have noted it: in capitals, or in groups.
fn plain_digest(noted: &str) -> Result<String> {
    let digits = noted.to_lowercase().replace([' ', '-', ':'], "");
    let is_hexadecimal = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    if is_hexadecimal && (FEWEST_DIGITS..=DIGITS).contains(&digits.len()) {
        return Ok(digits);
    }
    Err(Error::usage(format!(
        "--digest: {} is no digest. Give the {DIGITS} digits and letters that the signer noted from \
         the About sheet, or at least the first {FEWEST_DIGITS}.",
        quoted(noted)
    )))
}

/// Both digests are computed anew. The cells on About that show them prove nothing.
fn compare_digests(verification: &mut Verification, noted: &str) {
    let is_noted =
        |digest: &Option<String>| digest.as_ref().is_some_and(|own| own.starts_with(noted));
    let verdict = if is_noted(&verification.digest) {
        SignersDigest::Workbook
    } else if is_noted(&verification.input_digest) {
        SignersDigest::Inputs
    } else {
        let own = verification
            .digest
            .as_ref()
            .or(verification.input_digest.as_ref());
        let finding = Finding {
            name: Some(names::DIGEST.to_owned()),
            stored: own.map(String::as_str).into(),
            expected: Value::from(noted),
            ..Finding::of_sheet(report::ABOUT_SHEET, FindingKind::Digest)
        };
        verification.differences.insert(0, finding);
        SignersDigest::Neither
    };
    verification.signers_digest = Some(verdict);
}
