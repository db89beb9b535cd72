//! The summary of a projection.

use super::layout::table;
use crate::request::Measure;
use crate::results::projection::{OutputDetail, ProjectedOutput, Projection, Statistics};
use crate::words::{counted, grouped, tidy};

type Figure = fn(&Statistics) -> Option<f64>;

const FIGURES: [(&str, Figure); 12] = [
    ("Total", |of| of.total),
    ("Mean", |of| of.mean),
    ("Monte Carlo error", |of| of.std_error),
    ("Standard deviation", |of| of.sd),
    ("0.5% quantile", |of| Some(of.quantiles?[0])),
    ("Median", |of| Some(of.quantiles?[4])),
    ("99.5% quantile", |of| Some(of.quantiles?[8])),
    ("CTE 70", |of| Some(of.tail_means?[0])),
    ("CTE 90", |of| Some(of.tail_means?[1])),
    ("CTE 99.5", |of| Some(of.tail_means?[2])),
    ("Certainty equivalent", |of| of.certainty_equivalent),
    ("Time value", Statistics::time_value),
];
const RESULTS_SIDE_BY_SIDE: usize = 4;

pub fn projection(projection: &Projection) -> Vec<String> {
    let mut singles = Vec::new();
    let mut notes = Vec::new();
    for output in &projection.outputs {
        match &output.detail {
            OutputDetail::Cell(results) => singles.push((output, &results.statistics)),
            OutputDetail::Range(results) => notes.push(format!(
                "{} has {}. For their figures, give -o or --json.",
                tidy(&output.name, 40),
                counted(results.points.len(), "cell")
            )),
        }
    }
    if projection.scenarios.is_some() && !projection.cases.is_empty() {
        notes.push("The figures are those of each scenario's total over the cases.".to_owned());
    }
    let sampled = projection
        .scenarios
        .as_ref()
        .filter(|set| !set.is_prescribed);
    match sampled.map(|set| set.measure) {
        Some(Some(Measure::RiskNeutral)) => notes.push("The scenarios are risk-neutral, so quantiles and tail means are no real-world probabilities.".to_owned()),
        Some(None) => notes.push("A file does not say whether it is real-world or risk-neutral. Say so with --measure.".to_owned()),
        _ => {}
    }

    let tables = singles.chunks(RESULTS_SIDE_BY_SIDE).map(figures);
    let notes = (!notes.is_empty()).then(|| notes.join("\n"));
    [heading(projection)]
        .into_iter()
        .chain(tables)
        .chain(notes)
        .collect()
}

fn heading(projection: &Projection) -> String {
    let cases = (!projection.cases.is_empty()).then(|| counted(projection.cases.len(), "case"));
    let scenarios = projection.scenarios.as_ref().map(|set| {
        let noun = set.measure.map_or("scenario".to_owned(), |measure| {
            format!("{} scenario", measure.name())
        });
        format!("{} of {}", counted(set.ids.len(), &noun), set.source)
    });
    format!(
        "Ran {}\n{}: {} failed, {} compiled, {} checked by the evaluator",
        cases
            .into_iter()
            .chain(scenarios)
            .collect::<Vec<_>>()
            .join(" over "),
        counted(projection.runs as usize, "run"),
        grouped(projection.failed),
        grouped(projection.compiled),
        projection.checked
    )
}

fn figures(results: &[(&ProjectedOutput, &Statistics)]) -> String {
    let line = |label: &str, cell: &dyn Fn(&ProjectedOutput, &Statistics) -> String| {
        let cells = results
            .iter()
            .map(|(output, statistics)| cell(output, statistics));
        [label.to_owned()]
            .into_iter()
            .chain(cells)
            .collect::<Vec<_>>()
    };
    let mut rows = vec![line("", &|output, _| tidy(&output.name, 30))];
    if results.iter().any(|(_, statistics)| statistics.failed > 0) {
        rows.push(line("", &|_, statistics| {
            if statistics.failed > 0 {
                "incomplete"
            } else {
                ""
            }
            .to_owned()
        }));
    }
    for (label, figure) in FIGURES {
        if label == "CTE 70" {
            rows.push(line("Worst end", &|output, _| {
                output.worst.name().to_owned()
            }));
        }
        if results
            .iter()
            .any(|(_, statistics)| figure(statistics).is_some())
        {
            rows.push(line(label, &|_, statistics| {
                figure(statistics).map_or("none".to_owned(), |value| number(value, statistics))
            }));
        }
    }
    table(1, &rows)
}

/// Every figure of a result gets the decimals that give its typical size six digits.
fn number(value: f64, statistics: &Statistics) -> String {
    let size = statistics
        .mean
        .unwrap_or(0.0)
        .abs()
        .max(statistics.sd.unwrap_or(0.0));
    if size != 0.0 && !(1e-6..1e15).contains(&size) {
        return format!("{value:.5e}");
    }
    let decimals = if size == 0.0 {
        2.0
    } else {
        (5.0 - libm::log10(size).floor()).max(0.0)
    };
    let text = format!("{:.*}", decimals as usize, value.abs());
    let (whole, fraction) = text.split_at(text.find('.').unwrap_or(text.len()));
    let sign = if value < 0.0 && text.bytes().any(|digit| (b'1'..=b'9').contains(&digit)) {
        "-"
    } else {
        ""
    };
    format!(
        "{sign}{}{fraction}",
        whole.parse().map_or(whole.to_owned(), grouped)
    )
}
