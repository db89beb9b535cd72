//! Calibrating a model that reprices the curve to the quotes of caps and swaptions.
//!
//! It minimises the squared errors in normal volatility, which weighs short and long options alike.

use super::FitPlan;
use super::fit::overlaid;
use crate::error::Warning;
use crate::math::{search, stats};
use crate::models::{Ability, Model, Parameters, Role};
use crate::pricing::{Bachelier, Instrument, Valuer};
use crate::simulation::Draws;

/// A larger root mean squared error in normal volatility is worth a warning.
const CLOSE: f64 = 0.0005;

/// A market quote, both ways.
#[derive(Clone, Debug)]
pub struct OptionQuote {
    pub instrument: Instrument,
    pub price: f64,
    pub volatility: f64,
    /// The market gave the price, and not the volatility.
    pub by_price: bool,
}

#[derive(Clone, Debug)]
pub struct Repriced {
    pub quote: OptionQuote,
    pub price: f64,
    pub volatility: f64,
}

impl Repriced {
    pub fn error(&self) -> f64 {
        self.volatility - self.quote.volatility
    }
}

#[derive(Clone, Debug)]
pub struct Repricing {
    pub quotes: Vec<Repriced>,
}

impl Repricing {
    pub fn of(model: &dyn Model, parameters: &Parameters, quotes: &[OptionQuote]) -> Self {
        let instruments: Vec<Instrument> = quotes
            .iter()
            .map(|quote| quote.instrument.clone())
            .collect();
        let prices = Valuer {
            model,
            parameters,
            engine: None,
            draws: Draws::new(1, 0),
        }
        .values(&instruments)
        .unwrap_or_default();
        let reprice = |(quote, price): (&OptionQuote, f64)| {
            let beyond = if price.abs() < quote.price.abs() {
                0.0
            } else {
                1.0
            };
            Repriced {
                volatility: Bachelier::of(&quote.instrument, &parameters.curve)
                    .implied(price)
                    .unwrap_or(beyond),
                price,
                quote: quote.clone(),
            }
        };
        Self {
            quotes: quotes.iter().zip(prices).map(reprice).collect(),
        }
    }

    /// The parameters that `plan` leaves free. `None` when the search does not settle.
    pub fn calibrate(
        plan: &FitPlan,
        parameters: &Parameters,
        quotes: &[OptionQuote],
    ) -> Option<Vec<f64>> {
        let (model, free) = (plan.model, plan.free());
        let usual = stats::median(quotes.iter().map(|quote| quote.volatility));
        let scale = if model.can(Ability::NegativeRates) {
            1.0
        } else {
            parameters.curve.zero(parameters.curve.last_maturity())
        };
        let is_speed = |index: usize| model.parameters()[index].role == Role::Speed;
        let guess: Vec<f64> = (0..plan.fixed.len())
            .map(|index| if is_speed(index) { 0.05 } else { usual / scale })
            .collect();
        let start = overlaid(&overlaid(&guess, &plan.start), &plan.fixed);
        let params = |point: &[f64]| {
            let mut params = start.clone();
            for (index, x) in free.iter().copied().zip(point) {
                let moved = if is_speed(index) {
                    start[index] + x / 4.0
                } else {
                    start[index] * libm::exp(*x)
                };
                params[index] = if model.bounded().contains(&index) {
                    moved.abs()
                } else {
                    moved
                };
            }
            params
        };
        let errors = |point: &[f64]| {
            let found = Self::of(
                model,
                &Parameters {
                    values: params(point),
                    ..parameters.clone()
                },
                quotes,
            );
            found.quotes.iter().map(|line| 1e4 * line.error()).collect()
        };
        // A lattice's own error makes a finer search pointless, and slow.
        let tolerance = if model.can(Ability::Formula) {
            1e-14
        } else {
            1e-6
        };
        let found = search::least_squares_within(&errors, &vec![0.0; free.len()], tolerance);
        Some(params(&found.point))
            .filter(|params| found.settled && params.iter().all(|value| value.abs() < 50.0))
    }

    pub fn rmse(&self) -> f64 {
        stats::root_mean_square(self.quotes.iter().map(Repriced::error))
    }

    pub fn warning(&self) -> Option<Warning> {
        (self.rmse() > CLOSE).then(|| {
            let message = format!(
                "The model misses the option quotes by {:.1} bp of normal volatility, as a root mean square. Calibrate it to the \
                 options that are most like what you value.",
                self.rmse() * 1e4
            );
            Warning::new("options-not-matched", message)
        })
    }
}
