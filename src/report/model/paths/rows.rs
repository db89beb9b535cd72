//! The rows of the Paths sheet's table, of which there is one for each step.

use super::controls::{BAND_WIDTH, Controls};
use super::table::{PATHS, Table};
use crate::models::Role;
use crate::report::common::{Bounds, or_words};
use crate::report::formulas::gaussian;
use crate::results::figures::values::{OUT_OF_RANGE, finite_or_words};
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Cell, Expr, Kind, Look, Range, Row, Sheet};

pub const TIME_COLUMN: u32 = 4;
const MEAN_COLUMN: u32 = TIME_COLUMN + 1;
const PATHS_COLUMN: u32 = MEAN_COLUMN + 3;
const DRAWS_COLUMN: u32 = PATHS_COLUMN + PATHS as u32;
const WORKING_COLUMN: u32 = DRAWS_COLUMN + PATHS as u32;

/// A time, and the rates at that time.
pub struct Points {
    pub time: Cell,
    pub mean: Cell,
    pub lower: Cell,
    pub upper: Cell,
    pub paths: Vec<Cell>,
}

pub struct StepRow {
    pub shown: Points,
    /// A chart draws words as zero, so here a point that is out of range repeats the one before.
    pub drawn: Points,
    pub drawn_level: Cell,
    /// This cell is 1 until a rate first leaves the plausible range.
    pub in_range: Cell,
    /// The paths refer to the working cell of the mean. LibreOffice would take a reference to the
    /// shown one for a circular reference.
    working_mean: Expr,
}

/// A rate as a formula, and as the engine has it.
struct Paired {
    formula: Expr,
    engine: f64,
}

struct Bands {
    mean: Paired,
    lower: Paired,
    upper: Paired,
}

pub fn write(
    sheet: &mut Sheet,
    first_row: u32,
    table: &Table,
    controls: &Controls,
) -> Vec<StepRow> {
    let mut rows: Vec<StepRow> = Vec::new();
    for index in 0..=table.steps {
        let step = Step {
            table,
            controls,
            index,
            row: first_row + index as u32,
            previous: rows.last(),
        };
        rows.push(step.write(sheet));
    }
    rows
}

/// A writer of one row.
struct Step<'a> {
    table: &'a Table<'a>,
    controls: &'a Controls,
    index: usize,
    row: u32,
    previous: Option<&'a StepRow>,
}

impl Step<'_> {
    fn at(&self, column: u32) -> Address {
        Address::new(self.row, column)
    }

    fn write(&self, sheet: &mut Sheet) -> StepRow {
        let time = self.write_time(&mut sheet.row_at(self.at(TIME_COLUMN)));

        let mut working = sheet.row_at(self.at(WORKING_COLUMN));
        let bands = self.write_bands(&mut working, &time);
        let in_range = working.formula(self.in_range(&bands), Kind::General);
        let drawn_at = working.at();

        let working_mean = bands.mean.formula.clone();
        let mut row = sheet.row_at(self.at(MEAN_COLUMN));
        let [mean, lower, upper] = [bands.mean, bands.lower, bands.upper].map(|rate| {
            let formula = if_(&in_range, rate.formula, OUT_OF_RANGE);
            row.model(formula, rate.engine, Kind::Rate)
        });
        let paths = (0..PATHS)
            .map(|path| self.write_path(sheet, path, &working_mean, &in_range))
            .collect();
        let shown = Points {
            time,
            mean,
            lower,
            upper,
            paths,
        };

        let mut row = sheet.row_at(drawn_at);
        let drawn = self.write_drawn(&mut row, &shown, &in_range);
        // A level that is out of range hides behind the mean.
        let level = match &self.controls.level {
            Some(level) => number_or(level, &drawn.mean),
            None => (&drawn.mean).into(),
        };
        let drawn_level = row.formula(level, Kind::Rate);

        StepRow {
            shown,
            drawn,
            drawn_level,
            in_range,
            working_mean,
        }
    }

    fn write_time(&self, row: &mut Row) -> Cell {
        let Some(previous) = self.previous else {
            return row.put(0.0, Look::Plain, Kind::Term);
        };
        let horizon = 1.0 * &self.table.live.settings.horizon;
        let time = min([&previous.shown.time + &self.controls.dt, horizon]);
        row.formula(time, Kind::Term)
    }

    /// Writes the working cells of the mean and the bands.
    fn write_bands(&self, row: &mut Row, time: &Cell) -> Bands {
        let table = self.table;
        if let Some(simulated) = &table.simulated_bands {
            let point = &simulated[self.index];
            let [_, lower, _, upper, _] = point.quantiles;
            let [mean, lower, upper] = [point.mean, lower, upper].map(|engine| Paired {
                formula: row.engine(finite_or_words(engine), Kind::Rate).into(),
                engine,
            });
            return Bands { mean, lower, upper };
        }

        let engine = table
            .process
            .normal_rate(time.number())
            .expect("bands are simulated unless the rate is normal");
        let [mean, sd] = match gaussian::normal_rate(table.live, &table.factors, row, time) {
            Some(exact) => {
                [exact.mean, exact.sd].map(|formula| row.formula(or_words(formula), Kind::Rate))
            }
            None => {
                [engine.mean, engine.sd].map(|rate| row.engine(finite_or_words(rate), Kind::Rate))
            }
        };
        let width = &self.controls.band_width * sd;
        let engine_width = BAND_WIDTH * engine.sd;
        Bands {
            lower: Paired {
                formula: &mean - &width,
                engine: engine.mean - engine_width,
            },
            upper: Paired {
                formula: &mean + width,
                engine: engine.mean + engine_width,
            },
            mean: Paired {
                formula: mean.into(),
                engine: engine.mean,
            },
        }
    }

    /// Returns a formula that is 1 if the bands are plausible, and every earlier rate was.
    fn in_range(&self, bands: &Bands) -> Expr {
        let Bounds { floor, ceiling } = &self.table.live.parameters.bounds;
        let mut tests = vec![
            at_least(&bands.lower.formula, floor),
            at_most(&bands.upper.formula, ceiling),
        ];
        if let Some(previous) = self.previous {
            let rates = Range::of(&previous.shown.paths);
            tests.push((&previous.in_range).into());
            tests.push(at_least(lowest(&rates), floor));
            tests.push(at_most(highest(&rates), ceiling));
        }
        iferror(if_(and(tests), 1.0, 0.0), 0.0)
    }

    /// Writes a path's rate, and the draw or the simulated rate that is stored for it.
    fn write_path(&self, sheet: &mut Sheet, path: usize, mean: &Expr, in_range: &Cell) -> Cell {
        let sample = &self.table.paths[path];
        let engine = sample.rates[self.index];
        let rate_at = self.at(PATHS_COLUMN + path as u32);
        let Some(previous) = self.previous else {
            let r0 = &self.table.live.settings.r0;
            return sheet.row_at(rate_at).model(r0.into(), engine, Kind::Rate);
        };

        let mut stored = sheet.row_at(self.at(DRAWS_COLUMN + path as u32));
        let rate = if self.table.has_live_paths {
            let stored_draw = stored.engine(sample.draws[self.index - 1], Kind::Statistic);
            let draw = if_(equal(&self.controls.fresh, 1.0), fresh_draw(), stored_draw);
            self.euler_step(
                &previous.shown.paths[path],
                &previous.working_mean,
                mean,
                draw,
            )
        } else {
            stored.engine(finite_or_words(engine), Kind::Rate).into()
        };
        let rate = if_(in_range, rate, OUT_OF_RANGE);
        sheet.row_at(rate_at).model(rate, engine, Kind::Rate)
    }

    fn euler_step(&self, rate: &Cell, mean_before: &Expr, mean: &Expr, draw: Expr) -> Expr {
        let Table { live, formulas, .. } = self.table;
        let Controls { dt, risk_price, .. } = self.controls;
        let volatility = live.volatility();

        let Some(local) = formulas.local_dynamics(live, rate, volatility, Some(risk_price)) else {
            // A rate that follows the curve takes the step in its distance from the mean.
            let speed = live.parameter(Role::Speed).map_or(0.0.into(), Expr::from);
            let distance = (rate - mean_before) * (1.0 - speed * dt);
            return mean + distance + volatility * sqrt(dt) * draw;
        };
        let next = rate + local.drift * dt + local.volatility * sqrt(dt) * draw;
        match local.floor {
            Some(floor) => max([floor, next]),
            None => next,
        }
    }

    fn write_drawn(&self, row: &mut Row, shown: &Points, in_range: &Cell) -> Points {
        let before = self.previous.map(|previous| &previous.drawn);
        let time_before = before.map_or(0.0.into(), |before| Expr::from(&before.time));
        let time = row.formula(if_(in_range, &shown.time, time_before), Kind::Term);

        let r0 = &self.table.live.settings.r0;
        let mut write = |rate: &dyn Fn(&Points) -> &Cell| {
            let formula = if_(in_range, rate(shown), before.map_or(r0, rate));
            row.formula(formula, Kind::Rate)
        };
        Points {
            time,
            mean: write(&|points| &points.mean),
            lower: write(&|points| &points.lower),
            upper: write(&|points| &points.upper),
            paths: (0..PATHS)
                .map(|path| write(&|points| &points.paths[path]))
                .collect(),
        }
    }
}
