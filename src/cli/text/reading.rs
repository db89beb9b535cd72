//! What was found in an input file.

use super::layout::{row, table};
use crate::estimation::Sample;
use crate::input::{Candidate, Origin};
use crate::math::stats;
use crate::words::{counted, grouped, percent, tidy};

pub fn candidates(all: &[Candidate], chosen: bool) -> String {
    let date =
        |date: Option<chrono::NaiveDate>| date.map_or("?".to_owned(), |date| date.to_string());
    let has_sheets = all.iter().any(|series| series.sheet.is_some());
    let mut rows = vec![row([
        "Sheet",
        "Series",
        "Description",
        "Rates",
        "From",
        "To",
    ])];
    rows.extend(all.iter().map(|series| {
        let (sheet, description) = (
            series.sheet.as_deref().unwrap_or(""),
            series.description.as_deref().unwrap_or(""),
        );
        row([
            &tidy(sheet, 40),
            &series.name,
            &tidy(description, 60),
            &grouped(series.count as u64),
            &date(series.first_date),
            &date(series.last_date),
        ])
    }));
    let described = all.iter().any(|series| series.description.is_some());
    for row in &mut rows {
        row.drain(2..if described { 2 } else { 3 });
        row.drain(..usize::from(!has_sheets));
    }
    let next = if chosen {
        ""
    } else {
        "\nChoose one with --series, and --sheet where names repeat."
    };
    format!(
        "The file holds {} series:\n{}{next}",
        all.len(),
        table(1 + usize::from(has_sheets) + usize::from(described), &rows)
    )
}

/// `missing` is known to `inspect`, which also explains the reading.
pub fn series(sample: &Sample, origin: &Origin, missing: Option<usize>) -> String {
    let series = &sample.series;
    let rates = counted(
        series.count(),
        &format!("{} rate", sample.clock.frequency.name()),
    );
    let headline = format!(
        "{}: {rates} from {} to {}",
        origin.get(Origin::SERIES).unwrap_or("Rates"),
        series.first().0,
        series.last().0
    );
    let figures = format!(
        "First {}, last {}, mean {}",
        percent(series.first().1),
        percent(series.last().1),
        percent(stats::mean(series.rates()))
    );
    let Some(missing) = missing else {
        return format!("{headline}\n  {figures}");
    };
    let shown = [
        Origin::SHEET,
        Origin::UNIT,
        Origin::DATES,
        Origin::SELECTION,
        Origin::EDITED,
    ];
    let mut rows = vec![row(["Rates", &figures])];
    rows.extend(
        origin
            .lines
            .iter()
            .filter(|(label, _)| shown.contains(&label.as_str()))
            .map(|(label, text)| row([label, text])),
    );
    rows.extend([
        row(["Step", &sample.clock.explanation()]),
        row(["Missing", &format!("{} skipped", counted(missing, "value"))]),
    ]);
    format!("{headline}\n{}", table(2, &rows))
}
