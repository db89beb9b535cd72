//! The Paths sheet: a few paths within their bands. They are live Euler paths on stored draws, and the bands are
//! exact, wherever the model has formulas for them.

use crate::estimation::RateForecast;
use crate::models::{Process, Role};
use crate::report::common::CheckList as List;
use crate::report::common::points::figure;
use crate::report::common::{Bounds, OUT_OF_RANGE, chart_title, or_words};
use crate::report::formulas::{Live, Measure, gaussian};
use crate::request::Key;
use crate::simulation::{Draws, FanPoint, SamplePath, Simulation, TimeGrid};
use crate::xlsx::functions::*;
use crate::xlsx::{
    Address, Axis, Cell, Chart, Expr, Kind, Line, Look, Range, Row, Rule, Sheet, Stroke,
};

pub const NAME: &str = "Paths";
const PATHS: usize = 5;
/// More steps than this would make a slow workbook and show nothing new.
const MOST_STEPS: u64 = 2000;
/// The panel and the chart. The rest of the table would be pages of random numbers.
const PRINTED_ROWS: u32 = 42;
const BAND_WIDTH: f64 = 2.0;
/// Enough for smooth simulated bands.
const BAND_PATHS: u64 = 4096;
/// The table starts right of the panel. After its time come the mean, two bands and the paths.
const TABLE: u32 = 4;
const SERIES: usize = 3 + PATHS;
const DRAWS: u32 = TABLE + 1 + SERIES as u32;
const WORKING: u32 = DRAWS + PATHS as u32;

struct Panel {
    fresh: Cell,
    dt: Cell,
    risk_price: Cell,
    band: Cell,
    level: Option<Cell>,
}

/// The cells of one row that the next row builds on.
struct Step {
    time: Cell,
    in_range: Cell,
    /// Its working cell. On the shown one, LibreOffice would take the paths for a circular reference.
    mean: Expr,
    series: Vec<Cell>,
    drawn: Vec<Cell>,
}

struct Writer<'a> {
    live: &'a Live<'a>,
    panel: Panel,
    process: &'a dyn Process,
    paths: Vec<SamplePath>,
    /// For each step, where no formula gives the bands.
    simulated: Vec<FanPoint>,
    has_live_paths: bool,
}

pub fn write(live: &Live, rate_forecast: &RateForecast, checks: &mut List) -> Sheet {
    let (simulation, is_normal) = (&rate_forecast.simulation, rate_forecast.is_normal());
    let (grid, r0) = (&simulation.grid, &live.inputs.r0);
    let working = match is_normal {
        true => [
            gaussian::normal_rate_headers(live),
            ["Exact mean", "Exact sd"].map(String::from).into(),
        ]
        .concat(),
        false => ["Simulated mean", "Simulated 2.5%", "Simulated 97.5%"]
            .map(String::from)
            .into(),
    };
    let has_live_paths = live.model.local(live, r0, r0, Some(r0)).is_some()
        || live.model.factors(live, Measure::Simulated).len() == 1;
    let mut sheet = Sheet::new(
        NAME,
        &[
            vec![28.0, 13.0, 46.0, 2.0],
            vec![11.5; 2 * SERIES + PATHS + working.len() + 4],
        ]
        .concat(),
    );
    sheet.landscape();
    sheet.span(DRAWS);
    let paths = if has_live_paths {
        "Live Euler paths"
    } else {
        "ratebook's own paths, which a rerun updates,"
    };
    let bands = if is_normal {
        "the exact mean and bands"
    } else {
        "ratebook's simulated mean and 95% band"
    };
    sheet.title(
        "Paths",
        &format!("{paths} from today's rate, with {bands}. The working columns are to the right."),
    );
    sheet.gap();
    let header_row = sheet.next_row();
    write_headers(
        &mut sheet,
        &working,
        if has_live_paths { "Draw" } else { "Simulated" },
    );
    sheet.span(3);

    let steps = live.run.used.count(Key::Steps).unwrap_or(1).min(MOST_STEPS) as usize;
    let panel = panel(&mut sheet, live, steps, has_live_paths);
    checks.input("Fresh draws on Paths", &panel.fresh, 0.0, Kind::General);
    let title_at = Address::new(sheet.next_row(), 0);
    let simulate = || {
        let grid = TimeGrid::even(grid.process.clone(), grid.scheme, grid.horizon(), steps);
        Simulation::new(grid, Draws::new(BAND_PATHS, simulation.draws.seed))
            .fan(&(0..=steps).collect::<Vec<_>>())
    };
    let (paths, simulated) = (
        simulation.sample_paths(PATHS, steps),
        if is_normal { Vec::new() } else { simulate() },
    );
    let writer = Writer {
        live,
        panel,
        process: &*grid.process,
        paths,
        simulated,
        has_live_paths,
    };
    let mut rows: Vec<Step> = Vec::new();
    for index in 0..=steps {
        rows.push(writer.step(
            &mut sheet,
            header_row + 1 + index as u32,
            index,
            rows.last(),
        ));
    }

    sheet.define_range("rb_path_time", Range::of(rows.iter().map(|row| &row.time)));
    let path = sheet.define_range("rb_path", Range::of(rows.iter().map(|row| &row.series[3])));
    if has_live_paths {
        checks.engine(
            "End of the first path",
            &path.last(),
            writer.paths[0].rates[steps],
            Kind::Rate,
        );
    }
    if let Some(end) = grid.process.normal_rate(grid.horizon()) {
        checks.engine(
            "Upper band at the horizon",
            &rows[steps].series[2],
            end.mean + BAND_WIDTH * end.sd,
            Kind::Rate,
        );
    }
    let title = chart_title(&mut sheet, title_at, title(live, &rows[steps]));
    let chart = chart(
        &title,
        &rows,
        if is_normal { "±2 sd" } else { "95% band" },
        writer.panel.level.is_some(),
    );
    let below = sheet.charts_beside(title_at.offset(1, 0), [chart.sized(620, 400)]);
    sheet.skip_to(below.max(header_row + steps as u32 + 2));
    sheet.end_print(DRAWS);
    sheet.print_at_most(PRINTED_ROWS);
    sheet
}

fn write_headers(sheet: &mut Sheet, working: &[String], stored: &'static str) {
    let numbered = |name: &'static str| (1..=PATHS).map(move |path| format!("{name} {path}"));
    let series = || {
        ["Mean", "Lower band", "Upper band"]
            .map(String::from)
            .into_iter()
            .chain(numbered("Path"))
    };
    let mut row = sheet.row();
    row.skip(TABLE).headers(
        0,
        ["Time (years)".to_owned()]
            .into_iter()
            .chain(series())
            .chain(numbered(stored)),
    );
    row.headers(0, working.iter().map(String::as_str).chain(["In range"]));
    row.headers(
        0,
        ["Time".to_owned()]
            .into_iter()
            .chain(series())
            .chain(["Level".to_owned()])
            .map(|name| format!("Drawn: {name}")),
    );
    sheet.freeze();
}

fn panel(sheet: &mut Sheet, live: &Live, steps: usize, has_live_paths: bool) -> Panel {
    let inputs = live.inputs;
    let mut row = sheet.line("Fresh draws on F9");
    let fresh = row.input(
        0.0,
        Kind::General,
        Rule::OneOf(vec!["0".to_owned(), "1".to_owned()]),
    );
    row.note(if has_live_paths {
        "0 keeps the stored draws; 1 draws afresh"
    } else {
        "It has no effect on this model's paths"
    });
    let fresh = sheet.define("rb_fresh_draws", fresh);
    let mut row = sheet.line("Seed of the stored draws");
    row.engine(
        live.run.used.count(Key::Seed).map(|seed| seed as f64),
        Kind::General,
    );
    row.note("Computed by ratebook; rerun to update");
    let mut row = sheet.line("Steps");
    let step_count = row.engine(steps as f64, Kind::Count);
    row.note(if live.run.used.count(Key::Steps) > Some(MOST_STEPS) {
        "This sheet shows 2,000 steps at most"
    } else {
        "From Settings, at the run"
    });
    let dt = sheet
        .line("Δt (years)")
        .formula(&inputs.horizon / step_count, Kind::Factor)
        .pinned();
    let note = "0 unless the measure is risk-neutral";
    let risk_price = sheet.derived(
        "Price of risk in the drift",
        live.risk_price(Measure::Simulated),
        Kind::Factor,
        note,
    );
    let band = sheet
        .line("Band (standard deviations)")
        .put(BAND_WIDTH, Look::Plain, Kind::General)
        .pinned();
    let level = live.level().map(|level| {
        sheet
            .line("Level")
            .formula(live.parameters.bounds.guard(level.into()), Kind::Rate)
            .pinned()
    });
    sheet.gap();
    Panel {
        fresh,
        dt,
        risk_price,
        band,
        level,
    }
}

impl Writer<'_> {
    /// The mean and the two bands, each with the engine's value. Writes their working cells into `row`.
    fn bands(&self, row: &mut Row, time: &Cell, index: usize) -> [(Expr, f64); 3] {
        if let Some((exact, engine)) =
            gaussian::normal_rate(self.live, row, time).zip(self.process.normal_rate(time.number()))
        {
            let [mean, sd] =
                [exact.mean, exact.sd].map(|formula| row.formula(or_words(formula), Kind::Rate));
            let (width, reach) = (&self.panel.band * sd, BAND_WIDTH * engine.sd);
            let (lower, upper) = (&mean - &width, &mean + width);
            return [
                ((&mean).into(), engine.mean),
                (lower, engine.mean - reach),
                (upper, engine.mean + reach),
            ];
        }
        let FanPoint {
            mean, quantiles, ..
        } = self.simulated[index];
        [mean, quantiles[1], quantiles[3]]
            .map(|rate| (row.engine(figure(rate), Kind::Rate).into(), rate))
    }

    /// An Euler step. A rate that follows the curve takes it in its distance from the mean.
    fn next_rate(&self, rate: &Cell, means: [&Expr; 2], draw: Expr) -> Expr {
        let (live, dt) = (self.live, &self.panel.dt);
        let volatility = live
            .parameter(Role::Volatility)
            .unwrap_or(&live.parameters.least_volatility);
        let Some(local) = live
            .model
            .local(live, rate, volatility, Some(&self.panel.risk_price))
        else {
            let speed = live.parameter(Role::Speed).map_or(0.0.into(), Expr::from);
            return means[1]
                + (rate - means[0]) * (1.0 - speed * dt)
                + volatility * sqrt(dt) * draw;
        };
        let next = rate + local.drift * dt + local.volatility * sqrt(dt) * draw;
        local
            .floor
            .map_or_else(|| next.clone(), |floor| max([floor, next.clone()]))
    }

    fn step(&self, sheet: &mut Sheet, row: u32, index: usize, previous: Option<&Step>) -> Step {
        let (live, panel, r0) = (self.live, &self.panel, &self.live.inputs.r0);
        let mut cursor = sheet.row_at(Address::new(row, TABLE));
        let time = match previous {
            Some(previous) => cursor.formula(
                min([&previous.time + &panel.dt, 1.0 * &live.inputs.horizon]),
                Kind::Term,
            ),
            None => cursor.put(0.0, Look::Plain, Kind::Term),
        };
        let mut cursor = sheet.row_at(Address::new(row, WORKING));
        let bands = self.bands(&mut cursor, &time, index);
        let mean = bands[0].0.clone();
        let Bounds { floor, ceiling } = &live.parameters.bounds;
        let mut tests = vec![at_least(&bands[1].0, floor), at_most(&bands[2].0, ceiling)];
        if let Some(previous) = previous {
            let rates = Range::of(&previous.series[3..]);
            tests.extend([
                (&previous.in_range).into(),
                at_least(lowest(&rates), floor),
                at_most(highest(&rates), ceiling),
            ]);
        }
        let in_range = cursor.formula(if_error(if_(all(tests), 1.0, 0.0), 0.0), Kind::General);
        let drawn_from = cursor.at();

        let shown = |formula: Expr| if_(&in_range, formula, OUT_OF_RANGE);
        let mut cursor = sheet.row_at(Address::new(row, TABLE + 1));
        let mut series: Vec<Cell> = bands
            .map(|(formula, engine)| cursor.model(shown(formula), engine, Kind::Rate))
            .into();
        for (number, path) in self.paths.iter().enumerate() {
            let mut stored = sheet.row_at(Address::new(row, DRAWS + number as u32));
            let formula = match previous {
                None => r0.into(),
                Some(_) if !self.has_live_paths => {
                    shown(stored.engine(figure(path.rates[index]), Kind::Rate).into())
                }
                Some(previous) => {
                    let draw = if_(
                        equal(&panel.fresh, 1.0),
                        fresh_draw(),
                        stored.engine(path.draws[index - 1], Kind::Statistic),
                    );
                    shown(self.next_rate(
                        &previous.series[3 + number],
                        [&previous.mean, &mean],
                        draw,
                    ))
                }
            };
            series.push(
                sheet
                    .row_at(Address::new(row, TABLE + 4 + number as u32))
                    .model(formula, path.rates[index], Kind::Rate),
            );
        }

        // A chart draws words as zero, so a point out of range repeats the one before.
        let mut cursor = sheet.row_at(drawn_from);
        let draw = |(column, cell): (usize, &Cell)| {
            let before = previous.map_or_else(
                || if column == 0 { 0.0.into() } else { r0.into() },
                |previous| Expr::from(&previous.drawn[column]),
            );
            cursor.formula(
                if_(&in_range, cell, before),
                if column == 0 { Kind::Term } else { Kind::Rate },
            )
        };
        let mut drawn: Vec<Cell> = [&time]
            .into_iter()
            .chain(&series)
            .enumerate()
            .map(draw)
            .collect();
        // A level out of range hides behind the mean.
        drawn.push(
            cursor.formula(
                panel
                    .level
                    .as_ref()
                    .map_or((&drawn[1]).into(), |level| number_or(level, &drawn[1])),
                Kind::Rate,
            ),
        );
        Step {
            time,
            in_range,
            mean,
            series,
            drawn,
        }
    }
}

fn title(live: &Live, last: &Step) -> Expr {
    let bands = join([
        percent_text(&last.drawn[2], 1),
        " to ".into(),
        percent_text(&last.drawn[3], 1),
        " after ".into(),
    ]);
    let finding = if_(
        &last.in_range,
        join([": ".into(), bands]),
        " paths run away after ",
    );
    join([
        live.measure_title(),
        finding,
        fixed(round(&last.drawn[0], 6), 1),
        " years".into(),
    ])
}

fn chart(title: &Cell, rows: &[Step], band: &str, has_level: bool) -> Chart {
    let column = |index: usize| Range::of(rows.iter().map(|row| &row.drawn[index]));
    let time = column(0);
    let mut lines: Vec<Line> = (5..=SERIES)
        .map(|index| {
            Line::new(
                format!("Path {}", index - 3).as_str(),
                &time,
                &column(index),
                0,
                Stroke::Faint,
            )
        })
        .collect();
    lines.extend([
        Line::new("Path 1", &time, &column(4), 0, Stroke::Thin),
        Line::new("Mean", &time, &column(1), 1, Stroke::Solid),
        Line::new(band, &time, &column(3), 1, Stroke::Dashed),
        Line::new("Lower band", &time, &column(2), 1, Stroke::Dashed).unlisted(),
    ]);
    lines.extend(
        has_level.then(|| Line::new("Level", &time, &column(SERIES + 1), 2, Stroke::Dotted)),
    );
    Chart::new(
        title,
        Axis::FromZero("Time (years)"),
        Axis::Percent("Short rate (% p.a.)"),
        lines,
    )
}
