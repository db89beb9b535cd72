//! The Forecast sheet's table of the rate's distribution by time.

use crate::estimation::RateForecast;
use crate::math::special::{normal_cdf, normal_quantile};
use crate::models::Moments;
use crate::report::common::{Bounds, or_words, rate_or_words};
use crate::report::formulas::{self, Live, Measure, gaussian};
use crate::results::figures::values::finite_or_words;
use crate::simulation::{QUANTILES, round_times};
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Kind, Look, Range, Row, Sheet};

pub const COLUMNS: u32 = 9;
pub const QUANTILE_LABELS: [&str; 5] = ["0.5%", "2.5%", "Median", "97.5%", "99.5%"];

/// The quantiles of the rate at one time.
#[derive(Clone)]
pub struct RangeCells {
    pub time: Cell,
    pub quantiles: [Cell; 5],
}

/// The rate's distribution at one time.
pub struct FanRow {
    pub time: Cell,
    pub mean: Cell,
    pub sd: Cell,
    pub quantiles: [Cell; 5],
    pub chance_negative: Cell,
}

pub struct Fan {
    rows: Vec<FanRow>,
}

impl Fan {
    /// The table is exact where the rate is normal, and otherwise simulated.
    pub fn write(sheet: &mut Sheet, live: &Live, rate_forecast: &RateForecast) -> Self {
        let is_drawn =
            !rate_forecast.is_normal() && rate_forecast.simulation.parameter_uncertainty.is_some();
        sheet.heading(match is_drawn {
            true => "By time, with parameters drawn around the estimates",
            false => "By time, if the parameters are right",
        });
        let rows = if rate_forecast.is_normal() {
            write_exact(sheet, live, rate_forecast)
        } else {
            write_simulated(sheet, rate_forecast)
        };
        Self { rows }
    }

    pub fn times(&self) -> Range {
        Range::of(self.rows.iter().map(|row| &row.time))
    }

    /// Returns the column of one of `QUANTILE_LABELS`.
    pub fn quantile(&self, index: usize) -> Range {
        Range::of(self.rows.iter().map(|row| &row.quantiles[index]))
    }

    pub fn at_horizon(&self) -> &FanRow {
        &self.rows[self.rows.len() - 1]
    }

    /// Returns the ranges of one year, if that is before the horizon, and of the horizon.
    pub fn key_ranges(&self) -> Vec<RangeCells> {
        let earlier = &self.rows[..self.rows.len() - 1];
        let in_one_year = earlier.iter().find(|row| row.time.number() == 1.0);
        in_one_year
            .into_iter()
            .chain([self.at_horizon()])
            .map(FanRow::range)
            .collect()
    }
}

impl FanRow {
    pub fn range(&self) -> RangeCells {
        RangeCells {
            time: self.time.clone(),
            quantiles: self.quantiles.clone(),
        }
    }
}

fn write_headers(row: &mut Row) {
    row.headers(0, ["Time (years)", "Mean", "Standard deviation"]);
    row.headers(0, QUANTILE_LABELS);
    row.headers(0, ["Below zero"]);
}

fn write_simulated(sheet: &mut Sheet, rate_forecast: &RateForecast) -> Vec<FanRow> {
    write_headers(&mut sheet.row());
    let shown = |rate: f64| rate_or_words(&rate_forecast.plausible, rate);

    let mut rows = Vec::new();
    for point in &rate_forecast.fan {
        let mut row = sheet.row();
        rows.push(FanRow {
            time: row.engine(point.time, Kind::Term),
            mean: row.engine(shown(point.mean), Kind::Rate),
            sd: row.engine(shown(point.sd), Kind::Rate),
            quantiles: point
                .quantiles
                .map(|rate| row.engine(shown(rate), Kind::Rate)),
            chance_negative: row.engine(finite_or_words(point.chance_negative), Kind::Rate),
        });
    }
    rows
}

fn write_exact(sheet: &mut Sheet, live: &Live, rate_forecast: &RateForecast) -> Vec<FanRow> {
    let factors = formulas::of(live.model()).factors(live, Measure::Simulated);
    let process = &rate_forecast.simulation.grid.process;
    let bounds = &live.parameters.bounds;

    let mut row = sheet.row();
    write_headers(&mut row);
    row.headers(0, ["Round time"]);
    row.headers(0, gaussian::normal_rate_headers(&factors));

    let mut row = sheet.row();
    row.put("Probability", Look::Note, Kind::Word);
    row.skip(2);
    let chances = QUANTILES.map(|chance| row.put(chance, Look::Note, Kind::General).pinned());

    let mut rows = Vec::new();
    let horizon = &live.settings.horizon;
    let times = round_times(rate_forecast.simulation.grid.horizon());
    for (index, round_time) in times.iter().enumerate() {
        let start = sheet.row().at();
        // The last row follows the horizon on Settings, and no other goes past it.
        let mut time = 1.0 * horizon;
        if index + 1 < times.len() {
            let mut row = sheet.row_at(start.offset(0, COLUMNS));
            time = min([row.put(*round_time, Look::Plain, Kind::Term).into(), time]);
        }
        let time = sheet.row_at(start).formula(time, Kind::Term);

        let mut working = sheet.row_at(start.offset(0, COLUMNS + 1));
        let exact = gaussian::normal_rate(live, &factors, &mut working, &time);
        let engine = process
            .normal_rate(time.number())
            .expect("the rate is normal");

        let mut row = sheet.row_at(start.offset(0, 1));
        let [mean, sd] = match exact {
            Some(exact) => [
                row.model(bounds.guard(exact.mean), engine.mean, Kind::Rate),
                row.model(bounds.guard(exact.sd), engine.sd, Kind::Rate),
            ],
            None => [engine.mean, engine.sd]
                .map(|rate| rate_or_words(&rate_forecast.plausible, rate))
                .map(|rate| row.engine(rate, Kind::Rate)),
        };
        let normal = NormalRate { mean, sd, engine };
        rows.push(FanRow {
            time,
            quantiles: normal.write_quantiles(&mut row, &chances, bounds),
            chance_negative: normal.write_chance_negative(&mut row),
            mean: normal.mean,
            sd: normal.sd,
        });
    }
    rows
}

struct NormalRate {
    mean: Cell,
    sd: Cell,
    engine: Moments,
}

impl NormalRate {
    /// `chances` are the cells of `QUANTILES`.
    fn write_quantiles(&self, row: &mut Row, chances: &[Cell; 5], bounds: &Bounds) -> [Cell; 5] {
        std::array::from_fn(|index| {
            let formula = bounds.guard(&self.mean + &self.sd * normsinv(&chances[index]));
            let engine = self.engine.mean + self.engine.sd * normal_quantile(QUANTILES[index]);
            row.model(formula, engine, Kind::Rate)
        })
    }

    fn write_chance_negative(&self, row: &mut Row) -> Cell {
        let Self { mean, sd, engine } = self;
        let if_random = normsdist(-mean / sd);
        let if_certain = if_(less(1.0 * mean, 0.0), 1.0, 0.0);
        let formula = or_words(if_(greater(sd, 0.0), if_random, if_certain));

        let chance = if engine.sd > 0.0 {
            normal_cdf(-engine.mean / engine.sd)
        } else {
            f64::from(engine.mean < 0.0)
        };
        row.model(formula, chance, Kind::Rate)
    }
}
