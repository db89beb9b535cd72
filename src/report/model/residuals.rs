//! The Residuals sheet: one row for each step of the history.

use crate::models::Scheme;
use crate::report::common::chart_title;
use crate::report::common::data::Data;
use crate::report::formulas::{ExactStep, Live, LiveMoments, LiveStep};
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Axis, Cell, Chart, Kind, Line, Range, Row, Sheet, Stroke};

pub const NAME: &str = "Residuals";

const POLANITZER: [&str; 5] = [
    "Polanitzer u: change",
    "Polanitzer v: drift",
    "Polanitzer w: u − v",
    "Polanitzer x: density",
    "Polanitzer y: ln x",
];

pub struct Residuals {
    pub years: Range,
    pub sd: Range,
    pub v: Range,
    pub v2: Range,
    /// Where a step is not normal.
    pub log_densities: Option<Range>,
    pub chart: Chart,
}

pub fn write(live: &Live, data: Option<&Data>) -> (Sheet, Option<Residuals>) {
    let (Some(data), Some((sample, fit)), Some(steps)) =
        (data, &live.run.calibrated.fitted, &live.parameters.steps)
    else {
        let mut sheet = Sheet::new(NAME, &[90.0]);
        sheet.title(
            "Residuals",
            "This run had no data, so there are no residuals.",
        );
        return (sheet, None);
    };
    let scheme = live.run.calibrated.plan.method.scheme();
    let before = ["Date", "Rate (% p.a.)", "Δt (years)"];
    let likelihood = live
        .run
        .calibrated
        .plan
        .model
        .likelihood(sample.history(), scheme)
        .expect("it was fitted by this");
    let (in_logs, densities) = (
        likelihood.observed(1.0) == 0.0,
        likelihood.log_densities(&fit.params),
    );
    let after = [
        if in_logs {
            "Expected next ln(rate)"
        } else {
            "Expected next rate"
        },
        "Its standard deviation",
        "v",
        "v²",
    ];
    let is_normal = scheme == Scheme::Euler
        || live
            .run
            .calibrated
            .plan
            .model
            .can(crate::models::Ability::Regression);
    let headers: Vec<&str> = [
        &before[..],
        if scheme == Scheme::Exact {
            live.model.exact_headers()
        } else {
            &[]
        },
        &after,
        if scheme == Scheme::Euler {
            &POLANITZER
        } else if is_normal {
            &[]
        } else {
            &["ln density"]
        },
    ]
    .concat();
    let panel = headers.len() as u32 + 1;
    let mut sheet = Sheet::new(
        NAME,
        &[vec![12.5; headers.len()], vec![2.0, 11.0, 76.0]].concat(),
    );
    sheet.landscape();
    sheet.title("Residuals", "Each row is the step from its date to the next. v is the next rate less its expected value, in standard deviations.");
    sheet.gap();
    sheet.row().headers(0, headers);
    sheet.freeze();
    let top = sheet.next_row();

    let (mut columns, mut log_densities): ([Vec<Cell>; 5], Vec<Cell>) = Default::default();
    for (index, (moments, residual)) in fit.moments.iter().zip(&fit.residuals).enumerate() {
        let mut row = sheet.row();
        let date = row.formula(data.dates.cell(index), Kind::Date);
        let rate = row.formula(data.rates.cell(index), Kind::Rate);
        let years = match data.has_date_cells() {
            true => row.model(
                steps.years(&live.inputs.dt, &date, &data.dates.cell(index + 1)),
                sample.clock.years[index],
                Kind::Factor,
            ),
            false => row.engine(sample.clock.years[index], Kind::Factor),
        };
        let step = LiveStep {
            rate: &rate,
            next: &data.rates.cell(index + 1),
            years: &years,
            volatility: &steps.volatility,
        };
        let next = one_step(live, &mut row, &step, scheme)
            .expect("a model with a likelihood has its formulas");
        let kind = if in_logs { Kind::Statistic } else { Kind::Rate };
        let mean = row.model(next.moments.mean, moments.mean, kind);
        let sd = row.model(next.moments.sd, moments.sd, kind);
        let v = row.model((next.observed - &mean) / &sd, *residual, Kind::Statistic);
        let v2 = row.model(power(&v, 2.0), residual * residual, Kind::Statistic);
        log_densities.extend(
            next.log_density
                .map(|formula| row.model(formula, densities[index], Kind::Statistic)),
        );
        if scheme == Scheme::Euler {
            let change = row.formula(data.rates.cell(index + 1) - &rate, Kind::Rate);
            let drift = row.formula(&mean - &rate, Kind::Rate);
            let error = row.formula(change - drift, Kind::Rate);
            // Not LN of the density, which underflows to 0 at poor parameters.
            let log_density = -power(error / &sd, 2.0) / 2.0 - ln(&sd * sqrt(2.0 * pi()));
            row.formula(exp(&log_density), Kind::Statistic);
            row.formula(log_density, Kind::Statistic);
        }
        for (column, cell) in columns.iter_mut().zip([date, years, sd, v, v2]) {
            column.push(cell);
        }
    }
    let [dates, years, sd, v, v2] = columns.map(|cells| Range::of(&cells));
    let log_densities = (!log_densities.is_empty()).then(|| Range::of(&log_densities));
    let v = sheet.define_range("rb_residuals", v);

    let range = join([
        "Residuals run from ".into(),
        fixed(lowest(&v), 1),
        " to ".into(),
        fixed(highest(&v), 1),
        " standard deviations".into(),
    ]);
    let range = chart_title(&mut sheet, Address::new(top + 1, panel), range);
    let share = join([
        "The largest step makes up ".into(),
        percent_text(if_error(highest(&v2) / sum(&v2), 0.0), 0),
        " of Σv²".into(),
    ]);
    let share = chart_title(&mut sheet, Address::new(top + 2, panel), share);
    let chart = Chart::new(
        &range,
        data.axis,
        Axis::Number("v (standard deviations)"),
        vec![Line::new("v", &dates, &v, 0, Stroke::Thin)],
    );
    let squares = Chart::new(
        &share,
        data.axis,
        Axis::Number("v²"),
        vec![Line::new("v²", &dates, &v2, 1, Stroke::Thin)],
    );
    sheet.charts_beside(Address::new(top + 3, panel), [chart.clone(), squares]);
    (
        sheet,
        Some(Residuals {
            years,
            sd,
            v,
            v2,
            log_densities,
            chart,
        }),
    )
}

fn one_step(live: &Live, row: &mut Row, step: &LiveStep, scheme: Scheme) -> Option<ExactStep> {
    if scheme == Scheme::Exact {
        return live.model.exact_step(live, row, step);
    }
    let local = live.model.local(live, step.rate, step.volatility, None)?;
    let moments = LiveMoments {
        mean: step.rate + local.drift * step.years,
        sd: local.volatility * sqrt(step.years),
    };
    Some(ExactStep {
        moments,
        observed: step.next.into(),
        log_density: None,
    })
}
