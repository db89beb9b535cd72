//! The figures of a job that calibrates one model.

use super::list::Figures;
use super::values::{
    BLANK_DATA_ROWS, LONGEST_HALF_LIFE, NONE, OUT_OF_RANGE, finite_or_words, plausible_or_words,
};
use super::{estimates, record};
use crate::estimation::{CalibratedModel, Market, RateForecast};
use crate::models::Role;
use crate::pricing::{Curve, Instrument, Price};
use crate::results::model_run::ModelRun;
use crate::results::names;
use crate::xlsx::{Kind, Value};
use std::f64::consts::LN_2;

impl ModelRun {
    pub fn figures(&self) -> Figures {
        let calibrated = &self.calibrated;
        let model = calibrated.plan.model;
        let mut figures = Figures::default();

        record::add_description(&mut figures, Some(&self.origin), model, &self.warnings);
        add_data(&mut figures, self);
        add_parameters(&mut figures, calibrated);
        estimates::add(&mut figures, self);

        if let Some(market) = &calibrated.market {
            add_market(&mut figures, market);
        }
        if let Some(curve) = &self.curve {
            add_curve(&mut figures, calibrated, curve);
        }
        if let Some(forecast) = &self.rate_forecast {
            add_forecast(&mut figures, forecast);
        }
        if !self.prices.is_empty() {
            add_instruments(&mut figures, &self.prices);
        }
        figures
    }
}

fn add_data(figures: &mut Figures, run: &ModelRun) {
    let calibrated = &run.calibrated;
    if let Some(sample) = calibrated.sample() {
        record::add_series(figures, sample);
        return;
    }

    // A run from parameters alone has room for data, so that it can become a fit.
    let can_become_a_fit = run.rate_forecast.is_some()
        && calibrated.market.is_none()
        && calibrated.plan.model.history().is_some();
    if can_become_a_fit {
        let blanks = || vec![Value::Blank; BLANK_DATA_ROWS];
        figures.add_column(names::DATES, Kind::Date, blanks());
        figures.add_column(names::RATES, Kind::Rate, blanks());
    }
}

fn add_parameters(figures: &mut Figures, calibrated: &CalibratedModel) {
    record::add_parameters(figures, calibrated);
    figures.add("rb_r0", Kind::Rate, calibrated.parameters.r0);
    figures.add(
        "rb_risk_price",
        Kind::Factor,
        calibrated.parameters.risk_price,
    );

    if let Some(speed) = speed(calibrated) {
        let half_life = match calibrated.half_life() {
            Some(years) if speed * LONGEST_HALF_LIFE > LN_2 => Value::from(years),
            Some(_) => OUT_OF_RANGE.into(),
            None => NONE.into(),
        };
        figures.add("rb_half_life", Kind::Years, half_life);
    }
}

fn speed(calibrated: &CalibratedModel) -> Option<f64> {
    let index = calibrated.plan.model.index_of(Role::Speed)?;
    Some(calibrated.parameters.values[index])
}

fn add_market(figures: &mut Figures, market: &Market) {
    // Solvency II prescribes its curve at whole years.
    let maturity_kind = if market.is_prescribed {
        Kind::Count
    } else {
        Kind::Term
    };
    let maturities = market.quotes.iter().map(|quote| quote.maturity);
    figures.add_column("rb_market_maturity", maturity_kind, maturities);

    let curve = &market.curve;
    let ends = || curve.segments().iter().map(|segment| segment.end);
    let yields = ends().map(|years| curve.zero(years));
    let prices = ends().map(|years| curve.discount(years));
    figures.add_column("rb_market_yield", Kind::Rate, yields);
    figures.add_column("rb_market_price", Kind::Factor, prices);
}

fn add_curve(figures: &mut Figures, calibrated: &CalibratedModel, curve: &Curve) {
    let maturities = curve.points.iter().map(|point| point.maturity);
    figures.add_column("rb_curve_maturity", Kind::Term, maturities);

    // Where the curve is a closed form in today's rate, a missing long rate is itself a result.
    let model = calibrated.plan.model;
    let is_closed_form = model.has_closed_forms()
        && model.has_one_factor()
        && !model.reprices_curve()
        && speed(calibrated).is_some();
    let reverts = speed(calibrated).is_some_and(|speed| speed > 0.0);
    let long_rate = match curve.long_rate {
        Some(rate) => plausible_or_words(rate, curve.plausible),
        None if !is_closed_form => return,
        // The limit exists, and has overflowed.
        None if reverts => OUT_OF_RANGE.into(),
        None => NONE.into(),
    };
    figures.add("rb_long_rate", Kind::Rate, long_rate);
}

fn add_forecast(figures: &mut Figures, rate_forecast: &RateForecast) {
    let forecast = &rate_forecast.forecast;
    let rate = |rate: f64| plausible_or_words(rate, rate_forecast.plausible);
    let price = |price: f64| match rate_forecast.bond() {
        Some(_) => finite_or_words(price),
        None => OUT_OF_RANGE.into(),
    };

    // It takes two independent draws to measure a spread, and an antithetic pair is one draw.
    let draws = &rate_forecast.simulation.draws;
    let has_spread = draws.paths > 1 + 2 * u64::from(draws.antithetic);
    let spread = |value: Value| if has_spread { value } else { NONE.into() };

    let mean_error = spread(rate(forecast.std_error));
    figures.add("rb_forecast_mean", Kind::Rate, rate(forecast.mean));
    figures.add("rb_forecast_std_error", Kind::Factor, mean_error);
    figures.add("rb_forecast_sd", Kind::Rate, spread(rate(forecast.sd)));

    let mut distributions = vec![("rb_forecast", forecast.quantiles)];
    if let Some(prediction) = &rate_forecast.prediction {
        distributions.push((names::PREDICTION, prediction.at_horizon().quantiles));
        distributions.push((
            names::ONE_YEAR_PREDICTION,
            prediction.in_one_year().quantiles,
        ));
    }
    for (name, quantiles) in distributions {
        for (ending, quantile) in names::QUANTILE_ENDINGS.into_iter().zip(quantiles) {
            figures.add(&format!("{name}{ending}"), Kind::Rate, rate(quantile));
        }
    }
    let chance_negative = finite_or_words(forecast.chance_negative);
    figures.add("rb_forecast_negative", Kind::Rate, chance_negative);

    let bond_error = spread(price(forecast.bond_std_error));
    figures.add("rb_bond_monte_carlo", Kind::Factor, price(forecast.bond));
    figures.add("rb_bond_std_error", Kind::Factor, bond_error);
}

fn add_instruments(figures: &mut Figures, prices: &[(Instrument, Price)]) {
    let ids = prices.iter().map(|(instrument, _)| instrument.id.as_str());
    figures.add_column("rb_instrument_id", Kind::Text, ids);

    // A basis point moves a value by little, so even a large notional needs its cents.
    let largest_notional = prices
        .iter()
        .map(|(instrument, _)| instrument.notional.abs())
        .fold(0.0, f64::max);
    let kind = match Kind::of_amounts(largest_notional) {
        Kind::Factor => Kind::Factor,
        _ => Kind::Cents,
    };
    let sensitivities = prices.iter().map(|(_, price)| price.sensitivity);
    figures.add_column("rb_instrument_sensitivity", kind, sensitivities);
}
