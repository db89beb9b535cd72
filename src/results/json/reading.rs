//! The JSON blocks of the settings, and of a series as it was read.

use crate::estimation::Sample;
use crate::input::{Origin, Unit};
use crate::math::stats;
use crate::request::{Group, Settings, TABLE};
use crate::results::inspection::{InspectedSeries, Inspection};
use serde_json::{Value, json};

pub fn inspection(inspection: &Inspection) -> Vec<(&'static str, Option<Value>)> {
    let inspected = inspection.series.as_ref();
    let series = inspected.map(|inspected| series(&inspected.sample, &inspection.settings));
    vec![
        ("settings", Some(settings(&inspection.settings))),
        ("series", Some(series.unwrap_or(Value::Null))),
        ("reading", inspected.map(reading)),
        ("candidates", Some(json!(inspection.candidates))),
        (
            "seems_to_be",
            inspection.seems_to_be.map(|kind| json!(kind.name())),
        ),
    ]
}

pub fn settings(settings: &Settings) -> Value {
    TABLE
        .iter()
        .filter(|setting| setting.group != Group::Machine)
        .map(|setting| {
            let value = settings.get(setting.key).map(|value| value.to_json());
            (setting.json_name(), value.unwrap_or(Value::Null))
        })
        .collect()
}

pub fn series(sample: &Sample, settings: &Settings) -> Value {
    let series = &sample.series;
    let options = settings.series_options();
    json!({
        "name": options.only_series(),
        "sheet": options.sheet,
        "count": series.count(),
        "first_date": series.first().0,
        "last_date": series.last().0,
        "first_value": series.first().1,
        "last_value": series.last().1,
        "mean": stats::mean(series.rates()),
        "sd": stats::standard_deviation(series.rates()),
        "unit": options.unit.map(Unit::name),
        "frequency": sample.clock.frequency.name(),
        "dt": sample.clock.dt().map_or(json!("actual"), |years| json!(years)),
    })
}

fn reading(inspected: &InspectedSeries) -> Value {
    let origin = &inspected.origin;
    let all = |wanted: &str| -> Vec<&str> {
        let lines = origin.lines.iter().filter(|(label, _)| label == wanted);
        lines.map(|(_, text)| text.as_str()).collect()
    };
    json!({
        "unit": origin.get(Origin::UNIT),
        "dates": origin.get(Origin::DATES),
        "step": inspected.sample.clock.explanation(),
        "selection": all(Origin::SELECTION),
        "missing": inspected.missing,
        "left_out": all(Origin::LEFT_OUT),
    })
}
