//! Today's market as a model sees it: the curve, and the quotes of options.

use super::history::refuse_not_positive;
use super::plan::lacks;
use super::{rules, smoothing};
use crate::error::{Error, Result, Warning};
use crate::estimation::{Market, OptionQuote};
use crate::input::{CurveReading, InstrumentReading, Line, Origin, Quoted, Tables};
use crate::models::Model;
use crate::pricing::Bachelier;
use crate::rates::{Compounding, Quote, Quoting, ZeroCurve};
use crate::regulation::solvency2::{Curves, Regime};
use crate::regulation::{Shock, Side};
use crate::request::{Derived, ModelRequest, RulesRequest, blame};
use crate::words::percent;
use std::sync::Arc;

/// A price that implies a normal volatility of 1,000 bp or more is a mistake.
const HIGHEST_VOLATILITY: f64 = 0.1;

/// What a curve's file decided: its convention, its name and its date.
pub fn derived_from(
    reading: &CurveReading,
    request: &RulesRequest,
    warnings: &mut Vec<Warning>,
) -> Derived {
    Derived {
        quoting: Some(reading.quoting),
        curve_name: reading.origin.get(Origin::SERIES).map(str::to_owned),
        valuation_date: rules::valuation_date(reading, request, warnings),
        ..Derived::default()
    }
}

/// The quotes as they are, or the prescribed curve where the request asks for that.
pub fn build(
    reading: &CurveReading,
    request: &RulesRequest,
    warnings: &mut Vec<Warning>,
) -> Result<(Market, Derived)> {
    let mut derived = derived_from(reading, request, warnings);
    let date = derived.valuation_date;
    let mut quoting = reading.quoting;
    let mut quotes = reading.quotes.clone();
    let mut has_volatility_adjustment = false;

    if request.wants_prescribed_curve {
        let request = &request.for_currency(reading.currency())?;
        let (assumptions, stated) = rules::assumptions(reading, request, date, warnings)?;
        derived.curve_parameters = stated;
        // Once a curve is finished, only its shocks differ between the regimes.
        if !reading.source().is_finished(&assumptions) && assumptions.ufr.is_some() {
            derived.regime = Some(rules::regime(request, date, warnings)?);
        }
        let regime = derived.regime.unwrap_or(Regime::Of2015);
        let curves = Curves::build(reading.source(), &assumptions, regime)
            .map_err(|obstacle| rules::refuse_curve(reading, request, &obstacle))?;

        quoting = Quoting::Zero(Compounding::Annual);
        quotes = annual_quotes(&curves);
        has_volatility_adjustment = curves.has_va();
    }

    let curve = quoting.curve(&quotes).map_err(|index| {
        let place = reading.places.get(index).unwrap_or(&reading.file);
        let problem =
            "no forward rate gives this quote after the shorter ones. Check it and its unit.";
        place.refuse("bad-curve", problem)
    })?;
    let market = Market {
        quoting,
        quotes,
        curve: Arc::new(curve),
        date,
        is_prescribed: request.wants_prescribed_curve,
        has_volatility_adjustment,
        smoothing: None,
    };
    let market = smoothing::applied(market, request, &reading.file, warnings)?;
    Ok((market, derived))
}

fn annual_quotes(curves: &Curves) -> Vec<Quote> {
    let quote = |(year, rate): (u32, &f64)| Quote {
        maturity: year.into(),
        rate: *rate,
        ..Quote::default()
    };
    (1..)
        .zip(curves.rates(Side::Liabilities, Shock::Base))
        .map(quote)
        .collect()
}

/// Refuses, before any fit, a market that the model cannot use or that it lacks.
pub fn check(
    model: &dyn Model,
    market: Option<&Market>,
    tables: &Tables,
    has_history: bool,
    request: &ModelRequest,
) -> Result<()> {
    if tables.option_quotes.is_some() {
        let refuse = |error| Err(blame(error, &[&request.has_option_quotes.from]));
        if !model.reprices_curve() {
            let cannot = "cannot be calibrated to --option-quotes";
            return refuse(lacks(model, |model| model.reprices_curve(), cannot));
        }
        if has_history {
            return refuse(Error::usage(
                "The history and --option-quotes would each give the speed and the volatility. \
                 Leave one of them out.",
            ));
        }
    }

    match market.zip(tables.curve.as_ref()) {
        Some((market, reading)) if !model.allows_negative_rates() => {
            check_positive(model, market, reading)
        }
        None if model.reprices_curve() => {
            let title = model.title();
            let message = format!("{title} is fitted to today's curve. Give one with --curve.");
            Err(blame(Error::usage(message), &[&request.has_curve.from]))
        }
        _ => Ok(()),
    }
}

/// A positive rate gives positive yields, and a model that reprices the curve needs positive
/// forward rates too.
fn check_positive(model: &dyn Model, market: &Market, reading: &CurveReading) -> Result<()> {
    let refuse = |index: usize, what: String| {
        let place = if market.is_prescribed || market.smoothing.is_some() {
            &reading.file
        } else {
            &reading.places[index]
        };
        Err(refuse_not_positive(model, place, &what))
    };

    if let Some(index) = market.quotes.iter().position(|quote| quote.rate <= 0.0) {
        return refuse(
            index,
            format!("the rate of {}", percent(market.quotes[index].rate)),
        );
    }
    let segments = market.curve.segments();
    match segments.iter().position(|segment| segment.forward <= 0.0) {
        Some(index) if model.reprices_curve() => {
            let forward = percent(segments[index].forward);
            refuse(
                index,
                format!("the forward rate up to this maturity, {forward},"),
            )
        }
        _ => Ok(()),
    }
}

/// Each quote as both a price and a normal volatility.
pub fn option_quotes(reading: &InstrumentReading, curve: &ZeroCurve) -> Result<Vec<OptionQuote>> {
    reading
        .lines
        .iter()
        .map(|line| option_quote(line, curve))
        .collect()
}

fn option_quote(line: &Line, curve: &ZeroCurve) -> Result<OptionQuote> {
    let mut instrument = line.instrument.clone();
    if instrument.kind.is_bermudan() {
        let problem = "a Bermudan swaption has no normal volatility to calibrate to. Leave it out.";
        return Err(line.place.refuse("bad-quote", problem));
    }
    if instrument.strike.is_nan() {
        instrument.strike = Bachelier::of(&instrument, curve).at_the_money();
    }
    let formula = Bachelier::of(&instrument, curve);

    let (price, volatility) = match line.quoted {
        Some(Quoted::Volatility(volatility)) => {
            // Far from the money a price says nothing of the volatility, and cannot be fitted.
            let price = formula.price(volatility);
            (price, formula.implied(price).map(|_| volatility))
        }
        Some(Quoted::Price(price)) => {
            let implied = formula.implied(price);
            (
                price,
                implied.filter(|implied| *implied < HIGHEST_VOLATILITY),
            )
        }
        None => (f64::NAN, None),
    };
    let Some(volatility) = volatility else {
        let problem = format!(
            "no plausible volatility gives the price {price}; without any, this option is worth \
             {:.8}. Check the price, the notional and the expiry.",
            formula.price(0.0)
        );
        return Err(line.place.refuse("bad-quote", problem));
    };

    Ok(OptionQuote {
        instrument,
        price,
        volatility,
        by_price: matches!(line.quoted, Some(Quoted::Price(_))),
    })
}
