//! The charts of the Diagnostics sheet whose points come from fitting the model again.

use crate::estimation::diagnostics::PROFILE_DROP;
use crate::estimation::{CalibratedModel, Diagnostics};
use crate::models::Role;
use crate::pricing::Plausible;
use crate::report::common::{axis_of, points, rate_or_words};
use crate::results::figures::values::{date_value, finite_or_words, kind_of};
use crate::xlsx::{Axis, Chart, Kind, Line, Range, Sheet, Stroke};

pub fn profile(sheet: &mut Sheet, engine: &Diagnostics) -> Option<Chart> {
    let heights = engine.profile.iter().map(|(_, height)| *height);
    let peak = heights.reduce(f64::max)?;

    let columns = [
        ("Speed", Kind::Factor),
        ("ln L less its peak", Kind::Statistic),
        ("Cut-off", Kind::Statistic),
    ];
    let rows = engine
        .profile
        .iter()
        .map(|(speed, height)| [*speed, height - peak, -PROFILE_DROP].map(finite_or_words));
    let [speeds, heights, cut_off] = points::table(sheet, columns, rows);

    let lines = vec![
        Line::new("Profile", &speeds, &heights, 0, Stroke::Solid),
        Line::new("Nearly as good", &speeds, &cut_off, 1, Stroke::Dashed),
    ];
    Some(Chart::new(
        "Profile likelihood of the speed",
        Axis::Number("Speed (per year)"),
        Axis::Number("ln L less its peak"),
        lines,
    ))
}

/// Lists the estimates over a rolling window, and draws those that the engine tracks.
///
/// A window's level runs to infinity as its speed nears 0, so it is listed but not drawn.
pub fn rolling(
    sheet: &mut Sheet,
    calibrated: &CalibratedModel,
    engine: &Diagnostics,
    plausible: &Plausible,
    sample_axis: Axis,
) -> Vec<Chart> {
    let Some(sample) = calibrated.sample().filter(|_| !engine.rolling.is_empty()) else {
        return Vec::new();
    };
    let parameters = calibrated.plan.model.parameters();
    sheet.gap();
    let mut row = sheet.row();
    row.headers(0, ["Window ends"]);
    row.headers(0, parameters.iter().map(|parameter| parameter.label));

    let mut dates = Vec::new();
    let mut estimates = vec![Vec::new(); parameters.len()];
    for window in &engine.rolling {
        let mut row = sheet.row();
        dates.push(row.engine(date_value(sample.series.dates()[window.last]), Kind::Date));
        for (index, parameter) in parameters.iter().enumerate() {
            let value = match parameter.role {
                Role::Level => rate_or_words(plausible, window.params[index]),
                _ => finite_or_words(window.params[index]),
            };
            estimates[index].push(row.engine(value, kind_of(parameter.role)));
        }
    }

    // The windows may all end after 1900 although the sample starts before it.
    let x_axis = match dates[0].value().number() {
        Some(_) => Axis::Dates,
        None => sample_axis,
    };
    let dates = Range::of(&dates);
    let chart = |index: usize| {
        let parameter = &parameters[index];
        let title = format!("The {} over a rolling third of the sample", parameter.name);
        let values = Range::of(&estimates[index]);
        let line = Line::new(parameter.name, &dates, &values, 0, Stroke::Solid);
        Chart::new(title.as_str(), x_axis, axis_of(parameter), vec![line])
    };
    engine.tracked.into_iter().flatten().map(chart).collect()
}
