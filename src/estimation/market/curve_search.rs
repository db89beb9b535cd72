//! The search for the speed, level, volatility and r0 that bring a model closest to a curve.
//!
//! Yields are linear in the level and r0, so those two are solved for. The whole range of the other
//! two is scanned, because the errors often have two dips.

use super::quoted_curve::Market;
use crate::estimation::plan::FitPlan;
use crate::math::roots;
use crate::models::{Model, Parameters, Reversion, ReversionLayout};
use crate::rates::Quote;

/// The search covers this range of speeds. A curve that wants a speed outside it says nothing more
/// about the speed.
pub const SPEEDS: [f64; 2] = [0.001, 20.0];
const SPEEDS_SCANNED: usize = 120;
const VOLATILITIES_SCANNED: usize = 16;

pub struct CurveSearch<'a> {
    model: &'a dyn Model,
    layout: ReversionLayout,
    pub fixed: Reversion<Option<f64>>,
    fixed_r0: Option<f64>,
    market: &'a Market,
}

impl<'a> CurveSearch<'a> {
    pub fn new(plan: &FitPlan, fixed_r0: Option<f64>, market: &'a Market) -> Option<Self> {
        let layout = plan.model.approximate_fit()?;
        Some(Self {
            model: plan.model,
            layout,
            fixed: layout.read(&plan.fixed),
            fixed_r0,
            market,
        })
    }

    /// Returns the best parameters, and the names of those that ended at an edge of the search.
    pub fn run(&self) -> (Parameters, Vec<&'static str>) {
        let (speed, speed_is_at_edge) = self.best_speed();
        let volatility = self.best_volatility(speed);
        let LinearFit { level, r0, .. } = self.best_level_and_r0(speed, volatility);

        let name = |index: usize| self.model.parameters()[index].name;
        let volatility_is_at_edge = volatility == 0.0 || volatility == self.highest_volatility();
        let mut on_boundary = Vec::new();
        if speed_is_at_edge {
            on_boundary.push(name(self.layout.speed));
        }
        if self.fixed.level.is_none() && level == 0.0 {
            on_boundary.push(name(self.layout.level));
        }
        if self.fixed.volatility.is_none() && volatility_is_at_edge {
            on_boundary.push(name(self.layout.volatility));
        }
        if self.fixed_r0.is_none() && r0 == 0.0 {
            on_boundary.push("r0");
        }

        let parameters = Parameters {
            values: self
                .layout
                .arrange(Reversion {
                    speed,
                    level,
                    volatility,
                })
                .into(),
            r0,
            risk_neutral: true,
            ..Parameters::default()
        };
        (parameters, on_boundary)
    }

    /// Returns the speed, and whether it lies at an end of the range.
    fn best_speed(&self) -> (f64, bool) {
        if let Some(speed) = self.fixed.speed {
            return (speed, false);
        }

        let squared_errors = |ln_speed: f64| {
            let speed = libm::exp(ln_speed);
            self.best_level_and_r0(speed, self.best_volatility(speed))
                .squared_errors
        };
        let [slowest, fastest] = SPEEDS.map(libm::log);
        let (ln_speed, _) = roots::lowest(squared_errors, slowest, fastest, SPEEDS_SCANNED);
        let is_at_edge = ln_speed - slowest < 1e-6 || fastest - ln_speed < 1e-6;
        (libm::exp(ln_speed), is_at_edge)
    }

    /// In a model of positive rates the volatility multiplies a power of the rate, so it is larger.
    fn highest_volatility(&self) -> f64 {
        if self.model.allows_negative_rates() {
            0.2
        } else {
            1.0
        }
    }

    fn best_volatility(&self, speed: f64) -> f64 {
        if let Some(volatility) = self.fixed.volatility {
            return volatility;
        }

        // The scan is even in the square root, so that it is fine among small volatilities.
        let highest = self.highest_volatility();
        let squared_errors = |root: f64| {
            self.best_level_and_r0(speed, highest * root * root)
                .squared_errors
        };
        let (root, _) = roots::lowest(squared_errors, 0.0, 1.0, VOLATILITIES_SCANNED);
        highest * root.powi(2)
    }

    fn best_level_and_r0(&self, speed: f64, volatility: f64) -> LinearFit {
        let process_at = |level: f64| {
            let values = self.layout.arrange(Reversion {
                speed,
                level,
                volatility,
            });
            self.model.process(&Parameters {
                values: values.into(),
                ..Parameters::default()
            })
        };
        let at_level_zero = process_at(0.0);
        let at_level_one = process_at(1.0);

        let row = |quote: &Quote| {
            let years = quote.maturity;
            let base = at_level_zero.future_yield(0.0, years).unwrap_or_default();
            let raised = at_level_one.future_yield(0.0, years).unwrap_or_default();
            Row {
                per_level: raised.intercept - base.intercept,
                per_r0: base.slopes[0],
                target: self.market.curve.zero(years) - base.intercept,
            }
        };
        let rows: Vec<Row> = self.market.quotes.iter().map(row).collect();

        if self.model.allows_negative_rates() {
            least_squares(&rows, self.fixed.level, self.fixed_r0)
        } else {
            non_negative_least_squares(&rows, self.fixed.level, self.fixed_r0)
        }
    }
}

/// One quote, which the model matches if level·`per_level` + r0·`per_r0` equals `target`.
struct Row {
    per_level: f64,
    per_r0: f64,
    target: f64,
}

struct LinearFit {
    level: f64,
    r0: f64,
    squared_errors: f64,
}

fn total(rows: &[Row], term: impl Fn(&Row) -> f64) -> f64 {
    rows.iter().map(term).sum()
}

fn least_squares(rows: &[Row], fixed_level: Option<f64>, fixed_r0: Option<f64>) -> LinearFit {
    let cross = total(rows, |row| row.per_level * row.per_r0);
    let r0_squares = total(rows, |row| row.per_r0 * row.per_r0);

    let level = fixed_level.unwrap_or_else(|| match fixed_r0 {
        Some(r0) => {
            let explained = total(rows, |row| row.per_level * row.target) - r0 * cross;
            explained / total(rows, |row| row.per_level * row.per_level)
        }
        None => {
            // Only the part of the level's effect that r0 cannot imitate identifies the level.
            let imitated = cross / r0_squares;
            let distinct = |row: &Row| row.per_level - imitated * row.per_r0;
            total(rows, |row| distinct(row) * row.target) / total(rows, |row| distinct(row).powi(2))
        }
    });
    let r0 = fixed_r0.unwrap_or_else(|| {
        (total(rows, |row| row.per_r0 * row.target) - level * cross) / r0_squares
    });

    let error = |row: &Row| level * row.per_level + r0 * row.per_r0 - row.target;
    LinearFit {
        level,
        r0,
        squared_errors: total(rows, |row| error(row).powi(2)),
    }
}

/// If a free coefficient comes out below 0, the best allowed fit has one of the free ones at 0.
fn non_negative_least_squares(
    rows: &[Row],
    fixed_level: Option<f64>,
    fixed_r0: Option<f64>,
) -> LinearFit {
    let fit = least_squares(rows, fixed_level, fixed_r0);
    let level_is_negative = fixed_level.is_none() && fit.level < 0.0;
    let r0_is_negative = fixed_r0.is_none() && fit.r0 < 0.0;
    if !level_is_negative && !r0_is_negative {
        return fit;
    }

    let at_level_zero = fixed_level
        .is_none()
        .then(|| non_negative_least_squares(rows, Some(0.0), fixed_r0));
    let at_r0_zero = fixed_r0
        .is_none()
        .then(|| non_negative_least_squares(rows, fixed_level, Some(0.0)));
    let candidates = at_level_zero.into_iter().chain(at_r0_zero);
    candidates
        .min_by(|a, b| a.squared_errors.total_cmp(&b.squared_errors))
        .unwrap_or(fit)
}
