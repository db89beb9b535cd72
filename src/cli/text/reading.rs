//! What was found in an input file.

use super::layout::{row, table};
use crate::estimation::Sample;
use crate::input::{Candidate, Origin};
use crate::math::stats;
use crate::results::{InspectedSeries, Inspection};
use crate::words::{counted, grouped, percent, tidy};
use chrono::NaiveDate;

pub fn inspection(inspection: &Inspection) -> Vec<String> {
    let mut sections = Vec::new();
    if inspection.candidates.len() > 1 {
        let mut section = candidates(&inspection.candidates);
        if inspection.series.is_none() {
            section += "\nChoose one with --series, and --sheet where names repeat.";
        }
        sections.push(section);
    }
    sections.extend(inspection.series.as_ref().map(explained));
    if let Some(kind) = inspection.seems_to_be {
        sections.push(format!(
            "The file seems to hold {}. To read it so, give --as {}.",
            kind.description(),
            kind.name()
        ));
    }
    sections
}

fn candidates(all: &[Candidate]) -> String {
    let date = |date: Option<NaiveDate>| date.map_or("?".to_owned(), |date| date.to_string());
    let mut rows = vec![row([
        "Sheet",
        "Series",
        "Description",
        "Rates",
        "From",
        "To",
    ])];
    for series in all {
        rows.push(row([
            &tidy(series.sheet.as_deref().unwrap_or(""), 40),
            &series.name,
            &tidy(series.description.as_deref().unwrap_or(""), 60),
            &grouped(series.count as u64),
            &date(series.first_date),
            &date(series.last_date),
        ]));
    }

    // A column that is empty for every series is left out.
    let has_sheets = all.iter().any(|series| series.sheet.is_some());
    let has_descriptions = all.iter().any(|series| series.description.is_some());
    for row in &mut rows {
        if !has_descriptions {
            row.remove(2);
        }
        if !has_sheets {
            row.remove(0);
        }
    }

    let text_columns = 1 + usize::from(has_sheets) + usize::from(has_descriptions);
    format!(
        "The file holds {} series:\n{}",
        all.len(),
        table(text_columns, &rows)
    )
}

pub fn series(sample: &Sample, origin: &Origin) -> String {
    let compounding = origin.compounding();
    format!(
        "{}\n  {}. {compounding}",
        headline(sample, origin),
        figures(sample)
    )
}

/// The series, with an account of how it was read.
fn explained(
    InspectedSeries {
        sample,
        origin,
        missing,
    }: &InspectedSeries,
) -> String {
    let shown = [
        Origin::SHEET,
        Origin::UNIT,
        Origin::DATES,
        Origin::SELECTION,
        Origin::EDITED,
    ];
    let mut rows = vec![row(["Rates", &figures(sample)])];
    for (label, text) in &origin.lines {
        if shown.contains(&label.as_str()) {
            rows.push(row([label, text]));
        }
    }
    rows.push(row(["Step", &sample.clock.explanation()]));
    rows.push(row([
        "Missing",
        &format!("{} skipped", counted(*missing, "value")),
    ]));

    format!("{}\n{}", headline(sample, origin), table(2, &rows))
}

fn headline(sample: &Sample, origin: &Origin) -> String {
    let series = &sample.series;
    let noun = format!("{} rate", sample.clock.frequency.name());
    format!(
        "{}: {} from {} to {}",
        origin.get(Origin::SERIES).unwrap_or("Rates"),
        counted(series.count(), &noun),
        series.first().0,
        series.last().0
    )
}

fn figures(Sample { series, .. }: &Sample) -> String {
    format!(
        "First {}, last {}, mean {}",
        percent(series.first().1),
        percent(series.last().1),
        percent(stats::mean(series.rates()))
    )
}
