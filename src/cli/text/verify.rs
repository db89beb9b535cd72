//! The summary of a verification.

use super::layout::{row, table};
use crate::results::{Finding, Verification};
use crate::words::{counted, tidy};
use crate::xlsx::Value;

const MOST_FINDINGS: usize = 30;

pub fn verification(verification: &Verification) -> String {
    let mut text = verdict(verification);
    if !verification.notes.is_empty() {
        text += "\n\nAlso in the workbook, which changes no figure\n";
        text += &findings(&verification.notes);
    }
    text
}

fn verdict(verification: &Verification) -> String {
    let differences = &verification.differences;
    if differences.is_empty() {
        let cells = counted(verification.cells, "cell");
        return format!(
            "OK: all {cells} are as the workbook's own inputs give them. Formats, hidden rows and \
             charts are not compared."
        );
    }

    let count = counted(differences.len(), "difference");
    let mut text = format!("FAIL: {count}\n{}", findings(differences));
    if verification.followers > 0 {
        let results = counted(verification.followers, "result");
        text += &format!("\n  {results} follow from them");
    }
    text
}

fn findings(findings: &[Finding]) -> String {
    // A lone finding has no other rows to line up with, so it can show a long formula.
    let width = if findings.len() == 1 { 300 } else { 40 };
    let shown = |value: &Value| match value {
        Value::Number(number) => number.to_string(),
        Value::Text(text) => tidy(text, width),
        _ => String::new(),
    };

    let mut rows = vec![row(["Where", "Kind", "Stored", "Expected"])];
    for finding in findings.iter().take(MOST_FINDINGS) {
        rows.push(row([
            &finding.place(),
            finding.kind.name(),
            &shown(&finding.stored),
            &shown(&finding.expected),
        ]));
    }

    let mut text = table(4, &rows);
    if findings.len() > MOST_FINDINGS {
        let more = findings.len() - MOST_FINDINGS;
        text += &format!("\n  and {more} more; --json lists them all");
    }
    text
}
