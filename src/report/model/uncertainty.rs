//! The Uncertainty sheet: standard errors, the bootstraps and the grid interval for the speed.

use crate::estimation::{Bootstrap, Distribution, Fit, SpeedInterval};
use crate::models::{Parameter, Role};
use crate::report::common::ENGINE_NOTE;
use crate::report::common::kind_of;
use crate::report::common::points;
use crate::report::common::points::figure;
use crate::report::formulas::Live;
use crate::words::{counted, grouped};
use crate::xlsx::{Axis, Chart, Kind, Line, Look, Sheet, Stroke, Value};

pub const NAME: &str = "Uncertainty";
const COLUMNS: u32 = 8;
const CHART_PIXELS: u32 = 230;

pub fn write(live: &Live) -> Sheet {
    let calibrated = &live.run.calibrated;
    let mut sheet = Sheet::new(
        NAME,
        &[vec![26.0], vec![13.0; COLUMNS as usize - 1]].concat(),
    );
    sheet.print_on_one_page();
    sheet.title(
        "Uncertainty",
        &format!(
            "How far the estimates could be from the truth, if the model is right. {ENGINE_NOTE}"
        ),
    );
    if let Some(fit) = calibrated.fit().filter(|fit| fit.estimated > 0) {
        std_errors(&mut sheet, live, fit);
    }
    let Some(found) = &live.run.uncertainty else {
        sheet.gap();
        let needs = match calibrated.panel {
            Some(_) => {
                "A large panel gets one only when the setting bootstrap asks for it, as each replication refits it all."
            }
            None => {
                "It needs bootstrap above 0, and either fitted parameters or dt and bootstrap-length."
            }
        };
        sheet.paragraph(&format!("This run had no bootstrap. {needs}"), Look::Note);
        return sheet;
    };
    if let Some(speed) = &found.speed {
        speed_interval(&mut sheet, speed);
    }
    let parameters = calibrated.plan.model.parameters();
    if let Some(residual) = &found.residual {
        let note = "Samples built from the real residuals, which keeps their fat tails. Summary quotes these for the level and the volatility.";
        percentiles(&mut sheet, "Residual bootstrap", note, residual, parameters);
    }
    let note = "Samples simulated from the fitted model, as in Ayrancı's paper. It shows the bias; its interval for the speed doubles that bias, so do not quote it.";
    percentiles(
        &mut sheet,
        "Parametric bootstrap",
        note,
        &found.bootstrap,
        parameters,
    );

    sheet.gap();
    let spreads: Vec<(&Parameter, &Distribution)> = parameters
        .iter()
        .zip(&found.bootstrap.parameters)
        .filter_map(|(parameter, spread)| Some((parameter, spread.as_ref()?)))
        .collect();
    let trials = found
        .speed
        .as_ref()
        .filter(|speed| !speed.trials.is_empty());
    let across = if spreads.len() == 4 { 2 } else { 3 };
    let charts_row = sheet.leave_room_for_charts(
        2 * spreads.len().div_ceil(across) as u32 + u32::from(trials.is_some()),
        CHART_PIXELS,
    );
    points::begin(&mut sheet, COLUMNS);
    let grid = trials.map(|speed| grid_chart(&mut sheet, speed));
    let histograms: Vec<Chart> = spreads
        .iter()
        .map(|(parameter, spread)| histogram(&mut sheet, parameter, spread))
        .collect();
    let traces: Vec<Chart> = spreads
        .iter()
        .map(|(parameter, spread)| trace(&mut sheet, parameter, spread))
        .collect();
    sheet.go_back_to(charts_row);
    for charts in [grid.as_slice(), &histograms, &traces]
        .into_iter()
        .flat_map(|charts| charts.chunks(across))
    {
        sheet.charts_across(charts.to_vec(), CHART_PIXELS);
    }
    sheet
}

fn std_errors(sheet: &mut Sheet, live: &Live, fit: &Fit) {
    sheet.heading("Standard errors");
    sheet
        .row()
        .headers(1, ["Parameter", "Fitted", "Hessian", "Sandwich"]);
    for (index, parameter) in live
        .run
        .calibrated
        .plan
        .model
        .parameters()
        .iter()
        .enumerate()
    {
        let (kind, mut row) = (kind_of(parameter.role), sheet.line(parameter.label));
        row.engine(fit.params[index], kind);
        let [_, robust] = [fit.std_errors[index], fit.robust_std_errors[index]]
            .map(|error| row.engine(error.map_or("none".into(), figure), kind));
        if parameter.role != Role::Factor {
            sheet.define(&format!("rb_{}_robust_se", parameter.name), robust);
        }
    }
    sheet.paragraph(
        "The Hessian's assume normal residuals. The sandwich ones do not.",
        Look::Note,
    );
}

pub fn end(end: Option<f64>) -> Value {
    end.map_or("not found".into(), figure)
}

fn speed_interval(sheet: &mut Sheet, speed: &SpeedInterval) {
    sheet.heading("Grid bootstrap of the speed");
    sheet.row().headers(
        1,
        [
            "Parameter",
            "Median-unbiased",
            "95% low",
            "95% high",
            "99% low",
            "99% high",
        ],
    );
    let mut row = sheet.line("Speed α (per year)");
    let centre = row.engine(end(speed.median_unbiased), Kind::Factor);
    for bound in [speed.interval_95, speed.interval_99].concat() {
        row.engine(end(bound), Kind::Factor);
    }
    sheet.define("rb_speed_median_unbiased", centre);
    let note = format!(
        "The speeds under which the real sample is not unusual among {} (Hansen, 1999). This interval keeps its coverage, and Summary quotes it.",
        counted(speed.replications, "simulated one")
    );
    sheet.paragraph(&note, Look::Note);
}

fn percentiles(
    sheet: &mut Sheet,
    heading: &str,
    note: &str,
    found: &Bootstrap,
    parameters: &[Parameter],
) {
    sheet.heading(heading);
    sheet.row().headers(
        1,
        [
            "Parameter",
            "Median",
            "Bias",
            "95% low",
            "95% high",
            "99% low",
            "99% high",
            "Outliers",
        ],
    );
    for (parameter, spread) in parameters.iter().zip(&found.parameters) {
        let mut row = sheet.line(parameter.label);
        let Some(spread) = spread else {
            row.engine("none", Kind::Word);
            continue;
        };
        for value in [
            [spread.median, spread.bias],
            spread.interval_95,
            spread.interval_99,
        ]
        .concat()
        {
            row.engine(figure(value), kind_of(parameter.role));
        }
        row.engine(spread.histogram.left_off as f64, Kind::Count);
    }
    let (samples, rates) = (
        counted(found.replications, "sample"),
        counted(found.length, "rate"),
    );
    sheet.paragraph(
        &format!(
            "{samples} of {rates}; {} had no fit. {note}",
            grouped(found.failed as u64)
        ),
        Look::Note,
    );
}

pub fn axis_of(parameter: &Parameter) -> Axis {
    if parameter.role.is_rate() {
        Axis::Percent(parameter.label)
    } else {
        Axis::Number(parameter.label)
    }
}

fn histogram(sheet: &mut Sheet, parameter: &Parameter, spread: &Distribution) -> Chart {
    let rows = spread
        .histogram
        .bins
        .iter()
        .map(|(middle, count)| [figure(*middle), (*count as f64).into()]);
    let [middles, counts] = points::table(
        sheet,
        [
            (parameter.label, kind_of(parameter.role)),
            ("Samples", Kind::Count),
        ],
        rows,
    );
    let title = format!(
        "Estimates of {}, {} left off",
        parameter.name,
        grouped(spread.histogram.left_off as u64)
    );
    let format = if parameter.role.is_rate() {
        "0.00%"
    } else if parameter.role == Role::Variance {
        "0.0E+00"
    } else {
        "0.00"
    };
    let bins = Axis::Bins {
        title: parameter.label,
        format,
    };
    Chart::new(
        title.as_str(),
        bins,
        Axis::Number("Samples"),
        vec![Line::new("Samples", &middles, &counts, 0, Stroke::Bars)],
    )
}

fn trace(sheet: &mut Sheet, parameter: &Parameter, spread: &Distribution) -> Chart {
    let kind = kind_of(parameter.role);
    let rows = spread
        .trace
        .iter()
        .map(|(count, [low, median, high])| [*count as f64, *low, *median, *high].map(figure));
    let [counts, low, median, high] = points::table(
        sheet,
        [
            ("Samples so far", Kind::Count),
            ("2.5%", kind),
            ("Median", kind),
            ("97.5%", kind),
        ],
        rows,
    );
    let lines = vec![
        Line::new("Median", &counts, &median, 0, Stroke::Solid),
        Line::new("95%", &counts, &low, 1, Stroke::Dashed),
        Line::new("97.5%", &counts, &high, 1, Stroke::Dashed).unlisted(),
    ];
    Chart::new(
        format!("Trace of {}", parameter.name).as_str(),
        Axis::FromZero("Samples so far"),
        axis_of(parameter),
        lines,
    )
}

fn grid_chart(sheet: &mut Sheet, speed: &SpeedInterval) -> Chart {
    let columns = [
        ("Trial speed", Kind::Factor),
        ("t of the sample", Kind::Statistic),
        ("2.5%", Kind::Statistic),
        ("97.5%", Kind::Statistic),
    ];
    let rows = speed.trials.iter().map(|trial| {
        [
            trial.speed,
            trial.statistic,
            trial.quantiles[1],
            trial.quantiles[3],
        ]
        .map(figure)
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
