//! The charts of the Uncertainty sheet, and their points.

use crate::estimation::{Distribution, SpeedInterval, Uncertainty};
use crate::models::{Parameter, Role};
use crate::report::common::{axis_of, points};
use crate::results::figures::values::{finite_or_words, kind_of};
use crate::words::grouped;
use crate::xlsx::{Axis, Chart, Kind, Line, Sheet, Stroke};

const CHART_PIXELS: u32 = 230;

/// Ends the printed part of the sheet, which is `columns` wide, with the charts.
pub fn write(sheet: &mut Sheet, uncertainty: &Uncertainty, parameters: &[Parameter], columns: u32) {
    let estimated: Vec<(&Parameter, &Distribution)> = parameters
        .iter()
        .zip(&uncertainty.bootstrap.parameters)
        .filter_map(|(parameter, estimates)| Some((parameter, estimates.as_ref()?)))
        .collect();
    let speed = uncertainty
        .speed
        .as_ref()
        .filter(|speed| !speed.trials.is_empty());

    // Four charts make two even rows, where three across would leave one alone.
    let across = if estimated.len() == 4 { 2 } else { 3 };
    let chart_rows = 2 * estimated.len().div_ceil(across) as u32 + u32::from(speed.is_some());
    sheet.break_page();
    sheet.gap();
    let charts_row = sheet.leave_room_for_charts(chart_rows, CHART_PIXELS);

    points::begin(sheet, columns);
    let trials = speed.map(|speed| trials_chart(sheet, speed));
    let mut histograms = Vec::new();
    for (parameter, estimates) in &estimated {
        histograms.push(histogram(sheet, parameter, estimates));
    }
    let mut traces = Vec::new();
    for (parameter, estimates) in &estimated {
        traces.push(trace(sheet, parameter, estimates));
    }

    sheet.go_back_to(charts_row);
    for group in [trials.as_slice(), &histograms, &traces] {
        for charts in group.chunks(across) {
            sheet.charts_across(charts.to_vec(), CHART_PIXELS);
        }
    }
}

fn trials_chart(sheet: &mut Sheet, speed: &SpeedInterval) -> Chart {
    let columns = [
        ("Trial speed", Kind::Factor),
        ("t of the sample", Kind::Statistic),
        ("2.5%", Kind::Statistic),
        ("97.5%", Kind::Statistic),
    ];
    let rows = speed.trials.iter().map(|trial| {
        let [_, low, _, high, _] = trial.quantiles;
        [trial.speed, trial.statistic, low, high].map(finite_or_words)
    });
    let [speeds, observed, low, high] = points::table(sheet, columns, rows);

    let lines = vec![
        Line::new("The real sample", &speeds, &observed, 0, Stroke::Solid),
        Line::new("95% of simulated samples", &speeds, &low, 1, Stroke::Dashed),
        Line::new("97.5%", &speeds, &high, 1, Stroke::Dashed).unlisted(),
    ];
    Chart::new(
        "A speed is accepted where the real sample lies inside the band",
        Axis::Number("Trial speed (per year)"),
        Axis::Number("t statistic"),
        lines,
    )
}

fn histogram(sheet: &mut Sheet, parameter: &Parameter, estimates: &Distribution) -> Chart {
    let columns = [
        (parameter.label, kind_of(parameter.role)),
        ("Samples", Kind::Count),
    ];
    let bins = estimates.histogram.bins.iter();
    let rows = bins.map(|(middle, count)| [finite_or_words(*middle), (*count as f64).into()]);
    let [middles, counts] = points::table(sheet, columns, rows);

    let left_off = grouped(estimates.histogram.outliers as u64);
    let title = format!("Estimates of {}, {left_off} left off", parameter.name);
    let format = match parameter.role {
        Role::Variance => "0.0E+00",
        role if role.is_rate() => "0.00%",
        _ => "0.00",
    };
    let x_axis = Axis::Bins {
        title: parameter.label,
        format,
    };
    let bars = Line::new("Samples", &middles, &counts, 0, Stroke::Bars);
    Chart::new(title.as_str(), x_axis, Axis::Number("Samples"), vec![bars])
}

/// Shows whether the percentiles settle as the samples add up.
fn trace(sheet: &mut Sheet, parameter: &Parameter, estimates: &Distribution) -> Chart {
    let kind = kind_of(parameter.role);
    let columns = [
        ("Samples so far", Kind::Count),
        ("2.5%", kind),
        ("Median", kind),
        ("97.5%", kind),
    ];
    let rows = estimates.trace.iter().map(|(count, [low, median, high])| {
        [*count as f64, *low, *median, *high].map(finite_or_words)
    });
    let [counts, low, median, high] = points::table(sheet, columns, rows);

    let title = format!("Trace of {}", parameter.name);
    let lines = vec![
        Line::new("Median", &counts, &median, 0, Stroke::Solid),
        Line::new("95%", &counts, &low, 1, Stroke::Dashed),
        Line::new("97.5%", &counts, &high, 1, Stroke::Dashed).unlisted(),
    ];
    let x_axis = Axis::FromZero("Samples so far");
    Chart::new(title.as_str(), x_axis, axis_of(parameter), lines)
}
