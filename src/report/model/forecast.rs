//! The Forecast sheet: the Monte Carlo results, beside the exact distribution in live formulas where it is normal.

use crate::estimation::RateForecast;
use crate::math::special::{normal_cdf, normal_quantile};
use crate::models::Scheme;
use crate::report::common::CheckList as List;
use crate::report::common::data::Data;
use crate::report::common::guards::rate_or_words;
use crate::report::common::points;
use crate::report::common::points::{Guarded, figure};
use crate::report::common::{ENGINE_NOTE, or_words};
use crate::report::formulas::{Live, Measure, gaussian};
use crate::simulation::{FanPoint, QUANTILES};
use crate::words::counted;
use crate::xlsx::functions::*;
use crate::xlsx::{
    Address, Axis, Cell, Chart, Expr, Kind, Line, Look, Range, Sheet, Stroke, Value,
};

pub const NAME: &str = "Forecast";
const COLUMNS: u32 = 9;
const CHART_PIXELS: u32 = 300;
const TIMES: usize = 20;
const MOST_HISTORY_POINTS: usize = 300;
const QUANTILE_NAMES: [&str; 5] = ["0.5%", "2.5%", "Median", "97.5%", "99.5%"];
const DEFINED_NAMES: [&str; 5] = [
    "rb_forecast_q005",
    "rb_forecast_q025",
    "rb_forecast_median",
    "rb_forecast_q975",
    "rb_forecast_q995",
];
/// Chance alone fails a check this wide about once in two million runs.
const STANDARD_ERRORS: f64 = 5.0;

pub struct Forecast {
    /// The live 0.5% and 99.5% points at the horizon.
    pub extremes: [Cell; 2],
    pub chart: Chart,
}

/// The live table by time.
struct Fan {
    times: Range,
    mean: Cell,
    sd: Cell,
    quantiles: [Range; 5],
    negative: Cell,
}

pub fn write(
    live: &Live,
    rate_forecast: &RateForecast,
    data: Option<&Data>,
    checks: &mut List,
) -> (Sheet, Forecast) {
    let mut sheet = Sheet::new(NAME, &[vec![30.0], vec![12.0; 20]].concat());
    sheet.span(COLUMNS);
    sheet.print_on_one_page();
    let how = if rate_forecast.is_normal() {
        "by formula and by Monte Carlo"
    } else {
        "by Monte Carlo"
    };
    sheet.title(
        "Forecast",
        &format!("The short rate's distribution, {how}. {ENGINE_NOTE}"),
    );
    sheet.gap();
    let charts_row = sheet.leave_room_for_charts(1, CHART_PIXELS);
    let horizon_row = sheet.next_row();
    sheet.skip_to(horizon_row + 14);
    sheet.heading("By time");
    let fan = if rate_forecast.is_normal() {
        fan(&mut sheet, live, rate_forecast)
    } else {
        simulated_fan(&mut sheet, live, rate_forecast)
    };

    points::begin(&mut sheet, COLUMNS);
    let chart = chart(&mut sheet, live, rate_forecast, data, &fan);
    sheet.heading("The bond that matures at the horizon");
    let bond = bond(&mut sheet, live, rate_forecast);

    sheet.go_back_to(horizon_row);
    at_the_horizon(&mut sheet, live, rate_forecast, &fan, &bond, checks);
    sheet.go_back_to(charts_row);
    sheet.charts_across(vec![chart.clone()], CHART_PIXELS);
    (
        sheet,
        Forecast {
            extremes: [fan.quantiles[0].last(), fan.quantiles[4].last()],
            chart,
        },
    )
}

fn bond(sheet: &mut Sheet, live: &Live, rate_forecast: &RateForecast) -> Cell {
    let (horizon, engine) = (
        &live.inputs.horizon,
        rate_forecast.bond_formula.unwrap_or(f64::NAN),
    );
    if let Some(closed) = live.model.closed_curve() {
        return closed
            .bond(live, sheet, &live.inputs.r0, horizon, Measure::Simulated)
            .price;
    }
    sheet.row().headers(
        0,
        live.model
            .rates_headers(live)
            .into_iter()
            .chain(["Bond price".to_owned()]),
    );
    let mut row = sheet.row();
    match live
        .model
        .rates(live, &mut row, horizon, Measure::Simulated)
    {
        Some(rates) => row.model(
            or_words(exp(
                -live.parameters.bounds.guard(rates.zero_yield) * horizon
            )),
            engine,
            Kind::Factor,
        ),
        None => row.engine(figure(engine), Kind::Factor),
    }
}

fn headers() -> Vec<&'static str> {
    [
        &["Time (years)", "Mean", "Standard deviation"][..],
        &QUANTILE_NAMES,
        &["Below zero"],
    ]
    .concat()
}

impl Fan {
    /// From rows with the columns of `headers`.
    fn of(rows: &[Vec<Cell>]) -> Self {
        let column = |column: usize| Range::column(rows, column);
        let quantiles = std::array::from_fn(|index| column(3 + index));
        Self {
            times: column(0),
            mean: column(1).last(),
            sd: column(2).last(),
            quantiles,
            negative: column(8).last(),
        }
    }
}

fn simulated_fan(sheet: &mut Sheet, live: &Live, rate_forecast: &RateForecast) -> Fan {
    sheet.row().headers(0, headers());
    let write = |point: &FanPoint| {
        let mut row = sheet.row();
        let rates = [point.mean, point.sd]
            .into_iter()
            .chain(point.quantiles)
            .map(|rate| rate_or_words(live, rate));
        let mut cells = vec![row.engine(point.time, Kind::Term)];
        cells.extend(
            rates
                .chain([figure(point.chance_negative)])
                .map(|rate| row.engine(rate, Kind::Rate)),
        );
        cells
    };
    Fan::of(&rate_forecast.fan.iter().map(write).collect::<Vec<_>>())
}

fn fan(sheet: &mut Sheet, live: &Live, rate_forecast: &RateForecast) -> Fan {
    let (bounds, working) = (&live.parameters.bounds, gaussian::normal_rate_headers(live));
    sheet.row().headers(
        0,
        headers()
            .into_iter()
            .chain(["Share of horizon"])
            .chain(working.iter().map(String::as_str)),
    );
    let mut row = sheet.row();
    row.put("Probability", Look::Note, Kind::Word);
    row.skip(2);
    let chances = QUANTILES.map(|chance| row.put(chance, Look::Note, Kind::General).pinned());
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for index in 0..=TIMES {
        let top = sheet.row().at();
        // Closer together at the start, where the fan opens fastest.
        let share = sheet.row_at(top.offset(0, COLUMNS)).put(
            (index * index) as f64 / (TIMES * TIMES) as f64,
            Look::Plain,
            Kind::Statistic,
        );
        let time = sheet
            .row_at(top)
            .formula(share * &live.inputs.horizon, Kind::Term);
        let exact = gaussian::normal_rate(
            live,
            &mut sheet.row_at(Address::new(top.row, COLUMNS + 1)),
            &time,
        );
        let (exact, engine) = exact
            .zip(
                rate_forecast
                    .simulation
                    .grid
                    .process
                    .normal_rate(time.number()),
            )
            .expect("a normal rate has formulas");
        let mut row = sheet.row_at(top.offset(0, 1));
        let mean = row.model(bounds.guard(exact.mean), engine.mean, Kind::Rate);
        let sd = row.model(bounds.guard(exact.sd), engine.sd, Kind::Rate);
        let quantile = |(cell, chance): (&Cell, f64)| {
            row.model(
                bounds.guard(&mean + &sd * normal_inverse(cell)),
                engine.mean + engine.sd * normal_quantile(chance),
                Kind::Rate,
            )
        };
        let quantiles: Vec<Cell> = chances.iter().zip(QUANTILES).map(quantile).collect();
        let negative = or_words(if_(
            greater(&sd, 0.0),
            normal_distribution(-&mean / &sd),
            if_(less(1.0 * &mean, 0.0), 1.0, 0.0),
        ));
        let chance = if engine.sd > 0.0 {
            normal_cdf(-engine.mean / engine.sd)
        } else {
            f64::from(engine.mean < 0.0)
        };
        let negative = row.model(negative, chance, Kind::Rate);
        rows.push([vec![time, mean, sd], quantiles, vec![negative]].concat());
    }
    Fan::of(&rows)
}

fn at_the_horizon(
    sheet: &mut Sheet,
    live: &Live,
    rate_forecast: &RateForecast,
    fan: &Fan,
    bond: &Cell,
    checks: &mut List,
) {
    let (found, simulation, grid) = (
        &rate_forecast.forecast,
        &rate_forecast.simulation,
        &rate_forecast.simulation.grid,
    );
    let rate = |rate: f64| rate_or_words(live, rate);
    let in_range = rate_forecast.bond().is_some();
    let price = |price: f64| figure(if in_range { price } else { f64::NAN });
    // A single path has no spread.
    let spread = |value: Value| {
        if simulation.draws.paths > 1 + 2 * u64::from(simulation.draws.antithetic) {
            value
        } else {
            "none".into()
        }
    };
    sheet.heading("At the horizon");
    sheet
        .row()
        .headers(1, ["", "Formula", "Monte Carlo", "Its error"]);
    let mut line = |label: &str,
                    name: &str,
                    formula: &Cell,
                    simulated: Value,
                    error: Option<(&str, Value)>,
                    kind: Kind,
                    note: &str| {
        let mut row = sheet.line(label);
        let has_formula = rate_forecast.is_normal() || kind == Kind::Factor;
        let formula = if has_formula {
            row.formula(formula, kind)
        } else {
            row.put("none", Look::Note, Kind::Word)
        };
        let cells = [formula, row.engine(simulated, kind)];
        let error_cell = row.engine(error.clone().map(|(_, value)| value), Kind::Factor);
        row.note(note);
        sheet.define(name, cells[1].clone());
        error
            .into_iter()
            .for_each(|(name, _)| drop(sheet.define(name, error_cell.clone())));
        (cells, error_cell)
    };
    let error = Some(("rb_forecast_std_error", spread(rate(found.std_error))));
    let mean = line(
        "Mean",
        "rb_forecast_mean",
        &fan.mean,
        rate(found.mean),
        error,
        Kind::Rate,
        "The error is the simulation's, and is not the range of the rate",
    );
    line(
        "Standard deviation",
        "rb_forecast_sd",
        &fan.sd,
        spread(rate(found.sd)),
        None,
        Kind::Rate,
        "",
    );
    for (index, (label, name)) in QUANTILE_NAMES.into_iter().zip(DEFINED_NAMES).enumerate() {
        line(
            label,
            name,
            &fan.quantiles[index].last(),
            rate(found.quantiles[index]),
            None,
            Kind::Rate,
            "",
        );
    }
    line(
        "Chance of a negative rate",
        "rb_forecast_negative",
        &fan.negative,
        figure(found.chance_negative),
        None,
        Kind::Rate,
        "",
    );
    let error = Some(("rb_bond_std_error", spread(price(found.bond_std_error))));
    let simulated_bond = line(
        "Bond price",
        "rb_bond_monte_carlo",
        bond,
        price(found.bond),
        error,
        Kind::Factor,
        "The mean deflator, under the same drift",
    );
    sheet.define("rb_bond_formula", simulated_bond.0[0].clone());

    let (paths, steps) = (
        counted(simulation.draws.paths as usize, "path"),
        counted(
            grid.steps(),
            if grid.is_exact() {
                "exact step"
            } else if grid.scheme == Scheme::Euler {
                "Euler step"
            } else {
                "step"
            },
        ),
    );
    let parameters = if simulation.spread.is_some() {
        "Each path has its own draw of the parameters; the formulas take them as known."
    } else {
        "The parameters are taken as known."
    };
    sheet.paragraph(&format!("{paths} of {steps}. {parameters}"), Look::Note);
    // The error of a mean is reliable only with many paths, and a deflator that is not wildly skewed.
    let comparable = grid.scheme == Scheme::Exact
        && simulation.spread.is_none()
        && simulation.draws.paths >= 1000
        && rate_forecast.warning().is_none();
    for (label, ([formula, simulated], error), wanted) in [
        ("Simulated mean rate", mean, comparable),
        (
            "Simulated bond price",
            simulated_bond,
            comparable && in_range,
        ),
    ] {
        if wanted && formula.value().number().is_some() {
            checks.simulated(label, &formula, &simulated, STANDARD_ERRORS * &error);
        }
    }
}

fn chart(
    sheet: &mut Sheet,
    live: &Live,
    rate_forecast: &RateForecast,
    data: Option<&Data>,
    fan: &Fan,
) -> Chart {
    let (low, high) = (fan.quantiles[0].last(), fan.quantiles[4].last());
    let range = join([
        live.measure_title(),
        ": 99% range ".into(),
        percent_text(&low, 1),
        " to ".into(),
        percent_text(&high, 1),
        " in ".into(),
        fixed(fan.times.last(), 1),
        " years".into(),
    ]);
    let title = points::title(
        sheet,
        if_(
            all([is_number(low), is_number(high)]),
            range,
            "The forecast leaves the plausible range",
        ),
    );
    let mut guarded = Guarded::new(sheet, &fan.times);
    let styles = [
        ("99%", 1, Stroke::Dotted),
        ("95%", 1, Stroke::Dashed),
        ("Median", 1, Stroke::Solid),
        ("97.5%", 1, Stroke::Dashed),
        ("99.5%", 1, Stroke::Dotted),
    ];
    let line = |(index, (name, colour, stroke)): (usize, (&str, usize, Stroke))| {
        let line = guarded.line(
            Expr::from(name),
            &fan.quantiles[index],
            &live.inputs.r0,
            colour,
            stroke,
        );
        if index > 2 { line.unlisted() } else { line }
    };
    let fan_lines: Vec<Line> = styles.into_iter().enumerate().map(line).collect();
    let mut lines: Vec<Line> = data
        .and_then(|data| history(sheet, live, rate_forecast, data))
        .into_iter()
        .chain(fan_lines)
        .collect();
    let plausible = |point: &&FanPoint| {
        rate_forecast.is_normal()
            && point
                .quantiles
                .iter()
                .all(|rate| rate_forecast.plausible.holds(*rate))
    };
    let wider: Vec<[Value; 3]> = rate_forecast
        .fan
        .iter()
        .take_while(plausible)
        .map(|point| [point.time, point.quantiles[1], point.quantiles[3]].map(figure))
        .collect();
    if !wider.is_empty() {
        let [times, low, high] = points::table(
            sheet,
            [
                ("Years, uncertain parameters", Kind::Term),
                ("2.5%", Kind::Rate),
                ("97.5%", Kind::Rate),
            ],
            wider,
        );
        lines.extend([
            Line::new(
                "95%, uncertain parameters",
                &times,
                &low,
                2,
                Stroke::LongDash,
            ),
            Line::new("97.5%", &times, &high, 2, Stroke::LongDash).unlisted(),
        ]);
    }
    Chart::new(
        &title,
        Axis::Number("Years from today"),
        Axis::Percent("Short rate (% p.a.)"),
        lines,
    )
}

/// The recent past, as far back as twice the horizon.
fn history(
    sheet: &mut Sheet,
    live: &Live,
    rate_forecast: &RateForecast,
    data: &Data,
) -> Option<Line> {
    let steps = &live.run.calibrated.sample()?.clock.years;
    let ages = [0.0]
        .into_iter()
        .chain(steps.iter().rev().scan(0.0, |age, step| {
            *age += step;
            Some(*age)
        }));
    let recent: Vec<(usize, f64)> = ages
        .enumerate()
        .take_while(|(back, age)| {
            *back < 24 || *age <= 2.0 * rate_forecast.simulation.grid.horizon()
        })
        .collect();
    sheet.gap();
    sheet.row().headers(0, ["Years", "History"]);
    let write = |(back, age): &(usize, f64)| {
        let mut row = sheet.row();
        (
            row.engine(-age, Kind::Term),
            row.formula(data.rates.cell(steps.len() - back), Kind::Rate),
        )
    };
    let (years, rates): (Vec<Cell>, Vec<Cell>) = recent
        .iter()
        .step_by(recent.len().div_ceil(MOST_HISTORY_POINTS))
        .rev()
        .map(write)
        .unzip();
    Some(Line::new(
        "History",
        &Range::of(&years),
        &Range::of(&rates),
        0,
        Stroke::Solid,
    ))
}
