//! The one object that `--json` prints, and the order of its blocks.

use super::{
    diff, edited, market, model, pack, projection, reading, scenario_sets, side_models, table,
    verify,
};
use crate::results::curve_table::{CurveTable, NamedCurve};
use crate::results::names;
use crate::results::outcome::{JobResult, Outcome};
use serde_json::{Map, Value, json};

/// The version of the JSON's layout. Keys are only ever added, so it stays 1.
const JSON_FORMAT: u32 = 1;

impl Outcome {
    /// The results as the JSON object that `--json` prints.
    pub fn to_json(&self) -> String {
        let mut object = Map::new();
        object.insert("format".to_owned(), json!(JSON_FORMAT));
        for (name, block) in blocks(&self.result) {
            object.extend(block.map(|block| (name.to_owned(), block)));
        }
        object.insert("warnings".to_owned(), json!(self.warnings));
        ascii(&object.into())
    }
}

pub fn error(code: &str, message: &str) -> String {
    ascii(&json!({
        "format": JSON_FORMAT,
        "warnings": [],
        "error": {"code": code, "message": message},
    }))
}

/// Each block under its key. One that is `None` is left out.
fn blocks(result: &JobResult) -> Vec<(&'static str, Option<Value>)> {
    let recalculation = |calculation| ("recalculation", Some(edited::calculation(calculation)));

    match result {
        JobResult::Files => Vec::new(),
        JobResult::Inspection(inspection) => reading::inspection(inspection),
        JobResult::Table(inspected) => vec![
            ("settings", Some(reading::settings(&inspected.settings))),
            ("table", Some(table::table(inspected))),
        ],
        JobResult::Model(run) => {
            let mut blocks = vec![("settings", Some(reading::settings(&run.used)))];
            blocks.extend(model::blocks(run, &run.used));
            blocks
        }
        JobResult::Pack(pack) => {
            let mut blocks = vec![("settings", Some(reading::settings(&pack.used)))];
            if let Some(run) = pack.history() {
                blocks.extend(model::blocks(run, &pack.used));
            }
            blocks.extend([
                ("solvency", Some(pack::solvency(pack))),
                ("risk_margin", pack::risk_margin(pack)),
                ("ifrs17", pack::ifrs17(pack)),
                ("value_at_risk", side_models::value_at_risk(pack)),
                ("validation", side_models::validation(pack)),
                ("checks", Some(checks(result))),
            ]);
            blocks
        }
        JobResult::Validated(file) => vec![
            ("market", Some(market::curve(&file.market))),
            (
                "validation",
                Some(scenario_sets::validation(&file.validation)),
            ),
            ("checks", Some(checks(result))),
        ],
        JobResult::FixedScenarios(set) => vec![
            ("market", Some(market::curve(&set.market))),
            ("scenario_set", Some(scenario_sets::fixed(set))),
        ],
        JobResult::Curves(table) => vec![("curves", Some(curves(table)))],
        JobResult::Smoothed(smoothed) => vec![
            ("settings", Some(reading::settings(&smoothed.used))),
            ("market", Some(market::curve(&smoothed.market))),
            ("curve", Some(model::curve(&smoothed.curve))),
        ],
        JobResult::Verification(verification) => vec![
            ("checks", Some(checks(result))),
            (
                "differences",
                Some(verify::findings(&verification.differences)),
            ),
            ("verification", Some(verify::verification(verification))),
        ],
        JobResult::Changes(changes) => vec![("changes", Some(diff::changes(changes)))],
        JobResult::Recalculated(calculation) => vec![recalculation(calculation)],
        JobResult::Solved(solution, calculation) => vec![
            ("solver", Some(edited::solution(solution))),
            recalculation(calculation),
        ],
        JobResult::Projected(projected) => {
            let mut blocks = Vec::new();
            if let Some(run) = &projected.model {
                blocks.push(("settings", Some(reading::settings(&run.used))));
                blocks.extend(model::blocks(run, &run.used));
            }
            blocks.push(("projection", Some(projection::projection(projected))));
            blocks
        }
        JobResult::Filled(source, calculation) => {
            let mut blocks = blocks(source);
            blocks.push(recalculation(calculation));
            blocks
        }
        JobResult::Templates(templates) => vec![
            ("templates", Some(described(templates))),
            ("names", Some(described(&names::public()))),
        ],
        JobResult::Script(script) => vec![("script", Some(json!(script)))],
    }
}

fn curves(table: &CurveTable) -> Value {
    let curve = |curve: &NamedCurve| {
        let (maturities, spots): (Vec<f64>, Vec<f64>) = curve.points.iter().copied().unzip();
        json!({"name": curve.name, "currency": curve.currency, "date": table.date, "maturities": maturities, "spot_rates": spots})
    };
    table.curves.iter().map(curve).collect()
}

fn checks(result: &JobResult) -> Value {
    let check = |(name, passed)| json!({"name": name, "passed": passed});
    result.checks().into_iter().map(check).collect()
}

fn described(items: &[(impl AsRef<str>, impl AsRef<str>)]) -> Value {
    items
        .iter()
        .map(|(name, text)| json!({"name": name.as_ref(), "description": text.as_ref()}))
        .collect()
}

/// Writes pure ASCII, which survives a pipe in any code page.
fn ascii(value: &Value) -> String {
    let mut text = String::new();
    for letter in format!("{value:#}").chars() {
        if letter.is_ascii() {
            text.push(letter);
            continue;
        }
        for unit in letter.encode_utf16(&mut [0; 2]) {
            text += &format!("\\u{unit:04x}");
        }
    }
    text
}
