//! Calibrating a model that reprices the curve to the quotes of caps and swaptions.
//!
//! It minimises the squared errors in normal volatility, which weighs short and long options alike.

use super::pair_fit;
use super::quote::OptionQuote;
use crate::error::Warning;
use crate::estimation::plan::{FitPlan, Method, Optimizer};
use crate::math::{search, stats};
use crate::models::{self, Model, Parameters, Resolution, Role};
use crate::pricing::{Bachelier, Instrument, Valuer};
use crate::simulation::Draws;

/// A larger root mean squared error in normal volatility is worth a warning.
const ACCEPTABLE_ERROR: f64 = 0.0005;
const STARTING_SPEED: f64 = 0.05;
/// A search that ends beyond this value has run away.
const LARGEST_VALUE: f64 = 50.0;
/// With more quotes than this, a model without closed forms is searched on a rough lattice, and
/// corrected so many times by the gap to the fine one.
const FEW_QUOTES: usize = 20;
const CORRECTIONS: usize = 2;

/// A quote with the model's price and normal volatility.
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
    /// This is the default model on the same quotes, to show what a second factor has gained.
    pub simpler: Option<Box<Repricing>>,
}

impl Repricing {
    pub fn of(model: &dyn Model, parameters: &Parameters, quotes: &[OptionQuote]) -> Self {
        Self::at(Resolution::PRICES, model, parameters, quotes)
    }

    fn at(
        resolution: Resolution,
        model: &dyn Model,
        parameters: &Parameters,
        quotes: &[OptionQuote],
    ) -> Self {
        let instruments: Vec<Instrument> = quotes
            .iter()
            .map(|quote| quote.instrument.clone())
            .collect();
        let valuer = Valuer {
            model,
            parameters,
            engine: None,
            draws: Draws::new(1, 0),
            resolution,
        };
        let prices = valuer.values(&instruments).unwrap_or_default();

        let reprice = |(quote, price): (&OptionQuote, f64)| {
            // A price that no volatility gives counts as the nearer end of the range, 0 or 100%.
            let nearer_end = if price.abs() < quote.price.abs() {
                0.0
            } else {
                1.0
            };
            let implied = Bachelier::of(&quote.instrument, &parameters.curve).implied(price);
            Repriced {
                quote: quote.clone(),
                price,
                volatility: implied.unwrap_or(nearer_end),
            }
        };
        Self {
            quotes: quotes.iter().zip(prices).map(reprice).collect(),
            simpler: None,
        }
    }

    /// Calibrates the parameters that `plan` leaves free, unless the search does not settle.
    pub fn calibrate(
        plan: &FitPlan,
        parameters: &Parameters,
        quotes: &[OptionQuote],
    ) -> Option<Vec<f64>> {
        let model = plan.model;
        let errors = |resolution: Resolution, values: &[f64]| -> Vec<f64> {
            let repricing = Self::at(
                resolution,
                model,
                &parameters.with_values(values.to_vec()),
                quotes,
            );
            repricing.quotes.iter().map(Repriced::error).collect()
        };
        let true_errors = |values: &[f64]| errors(Resolution::PRICES, values);
        if let Some(layout) = model.pair_layout() {
            return pair_fit::calibrate(plan, layout, (quotes, &parameters.curve), true_errors);
        }

        let start = plan.starting_values(&guess(model, parameters, quotes));
        if model.has_closed_forms() || quotes.len() <= FEW_QUOTES {
            return search_from(plan, &start, &true_errors);
        }
        let rough_errors = |values: &[f64]| errors(Resolution::ROUGH, values);
        let mut values = search_from(plan, &start, &rough_errors)?;
        for _ in 0..CORRECTIONS {
            let pairs = true_errors(&values).into_iter().zip(rough_errors(&values));
            let gaps: Vec<f64> = pairs.map(|(fine, rough)| fine - rough).collect();
            let corrected = |values: &[f64]| {
                let pairs = rough_errors(values).into_iter().zip(&gaps);
                pairs.map(|(rough, gap)| rough + gap).collect()
            };
            values = search_from(plan, &values, &corrected)?;
        }
        Some(values)
    }

    /// Calibrates the default model to the same quotes and curve.
    pub fn add_simpler(&mut self, parameters: &Parameters) {
        let model = models::DEFAULT_FOR_MARKET;
        let plan = FitPlan::free_of(model, Method::Mle, Optimizer::LevenbergMarquardt);
        let quotes: Vec<OptionQuote> = self.quotes.iter().map(|line| line.quote.clone()).collect();
        let values =
            (quotes.len() >= plan.fixed.len()).then(|| Self::calibrate(&plan, parameters, &quotes));
        self.simpler = values
            .flatten()
            .map(|values| Self::of(model, &parameters.with_values(values), &quotes).into());
    }

    /// Gives the quote that the model misses by most.
    pub fn worst(&self) -> Option<&Repriced> {
        self.quotes
            .iter()
            .max_by(|a, b| a.error().abs().total_cmp(&b.error().abs()))
    }

    pub fn rmse(&self) -> f64 {
        stats::root_mean_square(self.quotes.iter().map(Repriced::error))
    }

    pub fn warning(&self) -> Option<Warning> {
        (self.rmse() > ACCEPTABLE_ERROR).then(|| {
            let message = format!(
                "The model misses the option quotes by {:.1} bp of normal volatility, as a root \
                 mean square. Calibrate it to the options that are most like what you value.",
                self.rmse() * 1e4
            );
            Warning::new("options-not-matched", message)
        })
    }
}

/// The result is `None` if the search does not settle.
fn search_from(
    plan: &FitPlan,
    start: &[f64],
    errors: &dyn Fn(&[f64]) -> Vec<f64>,
) -> Option<Vec<f64>> {
    let free = plan.free();
    let values_at = |point: &[f64]| moved(plan.model, start, &free, point);
    let errors_in_basis_points = |point: &[f64]| {
        errors(&values_at(point))
            .iter()
            .map(|error| 1e4 * error)
            .collect()
    };

    // A lattice's own error makes a finer search pointless, and slow.
    let tolerance = if plan.model.has_closed_forms() {
        1e-14
    } else {
        1e-6
    };
    let origin = vec![0.0; free.len()];
    let search = search::least_squares_within(&errors_in_basis_points, &origin, tolerance);

    let values = values_at(&search.point);
    let is_sensible = values.iter().all(|value| value.abs() < LARGEST_VALUE);
    (search.settled && is_sensible).then_some(values)
}

fn guess(model: &dyn Model, parameters: &Parameters, quotes: &[OptionQuote]) -> Vec<f64> {
    // In a model of positive rates, the volatility is relative to the rate.
    let normal_volatility = stats::median(quotes.iter().map(|quote| quote.volatility));
    let volatility = if model.allows_negative_rates() {
        normal_volatility
    } else {
        normal_volatility / parameters.curve.zero(parameters.curve.last_maturity())
    };

    let roles = model.parameters().iter().map(|parameter| parameter.role);
    roles
        .map(|role| {
            if role == Role::Speed {
                STARTING_SPEED
            } else {
                volatility
            }
        })
        .collect()
}

/// Gives the values at a point of the search. A speed moves by addition, so that it can change its
/// sign, and any other parameter in proportion. One that has a bound is reflected at it.
fn moved(model: &dyn Model, start: &[f64], free: &[usize], point: &[f64]) -> Vec<f64> {
    let bounded = model.bounded();
    let mut values = start.to_vec();
    for (&index, x) in free.iter().zip(point) {
        let value = if model.parameters()[index].role == Role::Speed {
            start[index] + x / 4.0
        } else {
            start[index] * libm::exp(*x)
        };
        values[index] = if bounded.contains(&index) {
            value.abs()
        } else {
            value
        };
    }
    values
}
