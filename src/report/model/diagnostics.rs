//! The Diagnostics sheet. The tests of the residuals are live; whatever needs a refit is the engine's.

use super::residuals::Residuals;
use super::uncertainty::axis_of;
use crate::estimation::Diagnostics;
use crate::estimation::diagnostics::{PROFILE_DROP, SIGNIFICANCE, Test, Window};
use crate::math::special::{normal_cdf, normal_quantile};
use crate::models::Role;
use crate::report::common::CheckList as List;
use crate::report::common::data::Data;
use crate::report::common::kind_of;
use crate::report::common::points;
use crate::report::common::points::figure;
use crate::report::common::{ENGINE_NOTE, date_value, or_words};
use crate::report::formulas::Live;
use crate::xlsx::functions::*;
use crate::xlsx::{Axis, Cell, Chart, Expr, Kind, Line, Look, Range, Sheet, Stroke};

pub const NAME: &str = "Diagnostics";
const COLUMNS: u32 = 7;
const CHART_PIXELS: u32 = 230;
const MOST_QQ_POINTS: usize = 120;

/// The live cells that the tests share.
struct ParameterSource {
    count: Cell,
    significance: Cell,
    means: [Cell; 2],
    skewness: Cell,
    kurtosis: Cell,
}

pub fn write(live: &Live, fitted: Option<(&Data, &Residuals)>, checks: &mut List) -> Sheet {
    let mut sheet = Sheet::new(
        NAME,
        &[vec![26.0], vec![15.0; COLUMNS as usize - 1]].concat(),
    );
    sheet.print_on_one_page();
    let (Some((data, residuals)), Some(found)) = (fitted, &live.run.diagnostics) else {
        sheet.title(
            "Diagnostics",
            "This run had too little data for diagnostics.",
        );
        return sheet;
    };
    sheet.title(
        "Diagnostics",
        &format!("Does the model describe the sample? {ENGINE_NOTE}"),
    );
    sheet.heading("Verdicts at the fitted parameters");
    for verdict in found.verdicts(residuals.v.count()) {
        sheet.line(verdict.title).prose(&verdict.text, Look::Engine);
    }
    let basis = basis(&mut sheet, found, residuals);
    sheet.heading("Live tests of the residuals");
    sheet
        .row()
        .headers(1, ["Test", "Statistic", "Degrees", "p-value", "Result"]);
    let tests_row = sheet.next_row();
    sheet.skip_to(tests_row + 4);
    let chart_rows = 1
        + u32::from(!found.profile.is_empty() || !found.rolling.is_empty())
        + u32::from(!found.rolling.is_empty());
    let charts_row = sheet.leave_room_for_charts(chart_rows, CHART_PIXELS);

    points::begin(&mut sheet, COLUMNS);
    let (lags, correlations, correlogram) = autocorrelations(&mut sheet, found, residuals, &basis);
    let mut charts = vec![qq_plot(&mut sheet, &residuals.v, &basis), correlogram];
    charts.extend(profile(&mut sheet, found));
    charts.extend(rolling(&mut sheet, live, data, found));

    sheet.go_back_to(tests_row);
    let normality = &basis.count / 6.0
        * (power(&basis.skewness, 2.0) + power(&basis.kurtosis - 3.0, 2.0) / 4.0);
    let portmanteau = |values: &Range| {
        &basis.count * (&basis.count + 2.0) * sum_of_squares_over(values, &basis.count, &lags)
    };
    let tests = [
        (
            "Jarque-Bera",
            "rb_jarque_bera",
            normality,
            found.jarque_bera,
        ),
        (
            "Ljung-Box on v",
            "rb_ljung_box",
            portmanteau(&correlations[0]),
            found.ljung_box,
        ),
        (
            "Ljung-Box on v²",
            "rb_ljung_box_squared",
            portmanteau(&correlations[1]),
            found.ljung_box_squared,
        ),
    ];
    for (label, name, formula, engine) in tests {
        let statistic = test(&mut sheet, label, name, formula, engine, &basis);
        checks.engine(label, &statistic, engine.statistic, Kind::Statistic);
    }
    sheet.go_back_to(charts_row);
    for pair in charts.chunks(2) {
        sheet.charts_across(pair.to_vec(), CHART_PIXELS);
    }
    sheet
}

fn basis(sheet: &mut Sheet, found: &Diagnostics, residuals: &Residuals) -> ParameterSource {
    sheet.heading("Moments of the residuals");
    sheet.row().headers(
        1,
        [
            "",
            "Steps",
            "Mean of v",
            "Mean of v²",
            "Skewness",
            "Kurtosis",
            "Significance",
        ],
    );
    let mut row = sheet.line("Live");
    let steps = row.formula(count(&residuals.v), Kind::Count).pinned();
    let means = [&residuals.v, &residuals.v2]
        .map(|values| row.formula(average(values), Kind::Statistic).pinned());
    let moment = |order: i32| sum_of_powers(&residuals.v, &means[0], order) / &steps;
    let skewness = row.model(
        or_words(moment(3) / power(moment(2), 1.5)),
        found.skewness,
        Kind::Statistic,
    );
    let kurtosis = row.model(
        or_words(moment(4) / power(moment(2), 2.0)),
        found.kurtosis,
        Kind::Statistic,
    );
    let significance = row.put(SIGNIFICANCE, Look::Plain, Kind::General).pinned();
    ParameterSource {
        count: steps,
        significance,
        means,
        skewness,
        kurtosis,
    }
}

fn test(
    sheet: &mut Sheet,
    label: &str,
    name: &str,
    formula: Expr,
    engine: Test,
    basis: &ParameterSource,
) -> Cell {
    let mut row = sheet.line(label);
    let statistic = row.model(or_words(formula), engine.statistic, Kind::Statistic);
    let degrees = row.put(engine.degrees as f64, Look::Plain, Kind::Count);
    let p = row.model(
        or_words(chi_squared_tail(&statistic, degrees)),
        engine.p,
        Kind::Statistic,
    );
    row.formula(
        if_(
            is_number(&p),
            if_(less(&p, &basis.significance), "rejected", "not rejected"),
            "none",
        ),
        Kind::Word,
    );
    sheet.define(&format!("{name}_p"), p);
    sheet.define(name, statistic)
}

/// Returns the lags, the autocorrelations of v and of v², and their chart.
fn autocorrelations(
    sheet: &mut Sheet,
    found: &Diagnostics,
    residuals: &Residuals,
    basis: &ParameterSource,
) -> (Range, [Range; 2], Chart) {
    sheet
        .row()
        .headers(0, ["Lag", "Of v", "Of v²", "Upper band", "Lower band"]);
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for lag in 1..=found.autocorrelations[0].len() {
        let mut row = sheet.row();
        let mut cells = vec![row.put(lag as f64, Look::Plain, Kind::Count)];
        for (which, values) in [&residuals.v, &residuals.v2].into_iter().enumerate() {
            let formula = sum_of_lagged_products(values, &basis.means[which], lag)
                / squared_deviations(values);
            cells.push(row.model(
                if_error(formula, 0.0),
                found.autocorrelations[which][lag - 1],
                Kind::Statistic,
            ));
        }
        let upper = row.formula(
            normal_inverse(1.0 - &basis.significance / 2.0) / sqrt(&basis.count),
            Kind::Statistic,
        );
        let lower = row.formula(-&upper, Kind::Statistic);
        rows.push([cells, vec![upper, lower]].concat());
    }
    let [lags, of_v, of_squares, upper, lower] =
        std::array::from_fn(|column| Range::of(rows.iter().map(|row| &row[column])));
    let lines = vec![
        Line::new("v", &lags, &of_v, 0, Stroke::Marked),
        Line::new("v²", &lags, &of_squares, 2, Stroke::DashDot),
        Line::new("Chance", &lags, &upper, 1, Stroke::Dashed),
        Line::new("Lower band", &lags, &lower, 1, Stroke::Dashed).unlisted(),
    ];
    let chart = Chart::new(
        "Independent residuals stay inside the band",
        Axis::FromZero("Lag (steps)"),
        Axis::Number("Autocorrelation"),
        lines,
    );
    (lags, [of_v, of_squares], chart)
}

fn qq_plot(sheet: &mut Sheet, v: &Range, basis: &ParameterSource) -> Chart {
    let count = v.count();
    // A long sample is thinned evenly along the axis, which keeps every point of its tails.
    let edge = normal_quantile(0.5 / count as f64);
    let rank = |point: usize| {
        (normal_cdf(edge * (1.0 - 2.0 * point as f64 / (MOST_QQ_POINTS - 1) as f64)) * count as f64
            + 0.5)
            .round() as usize
    };
    let mut ranks: Vec<usize> = if count <= MOST_QQ_POINTS {
        (1..=count).collect()
    } else {
        (0..MOST_QQ_POINTS).map(rank).collect()
    };
    ranks.dedup();
    sheet.gap();
    sheet.row().headers(0, ["Rank", "Normal quantile", "v"]);
    let write = |rank: usize| {
        let mut row = sheet.row();
        let rank = row.put(rank as f64, Look::Plain, Kind::Count);
        (
            row.formula(
                normal_inverse((&rank - 0.5) / &basis.count),
                Kind::Statistic,
            ),
            row.formula(smallest(v, rank), Kind::Statistic),
        )
    };
    let (normal, sorted): (Vec<Cell>, Vec<Cell>) = ranks.into_iter().map(write).unzip();
    let (normal, sorted) = (Range::of(&normal), Range::of(&sorted));
    let lines = vec![
        Line::new("Residuals", &normal, &sorted, 0, Stroke::Points),
        Line::new("Normal", &normal, &normal, 1, Stroke::Dashed),
    ];
    Chart::new(
        "Q-Q plot: normal residuals follow the line",
        Axis::Number("Normal quantile"),
        Axis::Number("v (standard deviations)"),
        lines,
    )
}

fn profile(sheet: &mut Sheet, found: &Diagnostics) -> Option<Chart> {
    let peak = found
        .profile
        .iter()
        .map(|(_, height)| *height)
        .reduce(f64::max)?;
    let rows = found
        .profile
        .iter()
        .map(|(speed, height)| [*speed, height - peak, -PROFILE_DROP].map(figure));
    let [speeds, heights, cut] = points::table(
        sheet,
        [
            ("Speed", Kind::Factor),
            ("ln L less its peak", Kind::Statistic),
            ("Cut-off", Kind::Statistic),
        ],
        rows,
    );
    let lines = vec![
        Line::new("Profile", &speeds, &heights, 0, Stroke::Solid),
        Line::new("Nearly as good", &speeds, &cut, 1, Stroke::Dashed),
    ];
    Some(Chart::new(
        "Profile likelihood of the speed",
        Axis::Number("Speed (per year)"),
        Axis::Number("ln L less its peak"),
        lines,
    ))
}

/// A window's level runs to infinity as its speed nears 0, so it is listed but not drawn.
fn rolling(sheet: &mut Sheet, live: &Live, data: &Data, found: &Diagnostics) -> Vec<Chart> {
    let calibrated = &live.run.calibrated;
    let Some(sample) = calibrated.sample().filter(|_| !found.rolling.is_empty()) else {
        return Vec::new();
    };
    let parameters = calibrated.plan.model.parameters();
    sheet.gap();
    sheet.row().headers(
        0,
        ["Window ends"]
            .into_iter()
            .chain(parameters.iter().map(|parameter| parameter.label)),
    );
    let write = |window: &Window| {
        let mut row = sheet.row();
        let mut cells =
            vec![row.engine(date_value(sample.series.dates()[window.last]), Kind::Date)];
        for (parameter, value) in parameters.iter().zip(&window.params) {
            let shown = if parameter.role == Role::Level {
                crate::report::common::guards::rate_or_words(live, *value)
            } else {
                figure(*value)
            };
            cells.push(row.engine(shown, kind_of(parameter.role)));
        }
        cells
    };
    let rows: Vec<Vec<Cell>> = found.rolling.iter().map(write).collect();
    let dates = Range::column(&rows, 0);
    let axis = if dates.cell(0).value().number().is_some() {
        Axis::Dates
    } else {
        data.axis
    };
    let chart = |index: usize| {
        let (parameter, values) = (&parameters[index], Range::column(&rows, index + 1));
        let title = format!("The {} over a rolling third of the sample", parameter.name);
        Chart::new(
            title.as_str(),
            axis,
            axis_of(parameter),
            vec![Line::new(parameter.name, &dates, &values, 0, Stroke::Solid)],
        )
    };
    found.tracked.into_iter().flatten().map(chart).collect()
}
