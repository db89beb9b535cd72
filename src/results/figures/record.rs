//! The figures that a model run and a pack both have.

use super::list::Figures;
use super::values::{NONE, date_value, kind_of};
use crate::error::Warning;
use crate::estimation::{CalibratedModel, Sample};
use crate::input::Origin;
use crate::models::Model;
use crate::results::names::{self, WORKBOOK_FORMAT};
use crate::words::tidy;
use crate::xlsx::Kind;

/// Excel holds at most 32,767 characters in a cell.
const LONGEST_TEXT: usize = 30_000;

pub fn add_description(
    figures: &mut Figures,
    origin: Option<&Origin>,
    model: &dyn Model,
    warnings: &[Warning],
) {
    let series = origin.and_then(|origin| origin.get(Origin::SERIES));
    let messages: Vec<&str> = warnings
        .iter()
        .map(|warning| warning.message.as_str())
        .collect();

    figures.add("rb_series", Kind::Text, text(series.unwrap_or("")));
    figures.add("rb_model", Kind::Text, text(model.title()));
    figures.add(names::WARNINGS, Kind::Text, text(&messages.join(" ")));
    figures.add(names::FORMAT, Kind::Text, f64::from(WORKBOOK_FORMAT));
}

fn text(text: &str) -> String {
    if text.is_empty() {
        NONE.to_owned()
    } else {
        tidy(text, LONGEST_TEXT)
    }
}

pub fn add_series(figures: &mut Figures, sample: &Sample) {
    let observations = || sample.series.observations();
    let dates = observations().map(|(date, _)| date_value(date));
    let rates = observations().map(|(_, rate)| rate);

    figures.add_column(names::DATES, Kind::Date, dates);
    figures.add_column(names::RATES, Kind::Rate, rates);
}

pub fn add_parameters(figures: &mut Figures, calibrated: &CalibratedModel) {
    let parameters = calibrated.plan.model.parameters();
    for (parameter, value) in parameters.iter().zip(&calibrated.parameters.values) {
        let key = names::of_parameter(parameter, "");
        figures.add(&key, kind_of(parameter.role), *value);
    }
}
