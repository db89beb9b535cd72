//! Fitting to today's market: the curve, the quotes of options, and the volatilities of yields.

use super::history::refuse_not_positive;
use super::plan::lacks;
use super::rules;
use crate::error::{Error, Result, Warning};
use crate::estimation::{
    CalibratedModel, CurveFit, FitPlan, Market, OptionQuote, ParameterSource, Repricing,
};
use crate::input::{CurveReading, InstrumentReading, Origin, Quoted, Tables, note_quoting};
use crate::models;
use crate::models::{Ability, Model, Parameters};
use crate::pricing::Bachelier;
use crate::rates::{Compounding, Quote, Quoting, ZeroCurve, days_between};
use crate::regulation::Shock;
use crate::regulation::solvency2::Curves;
use crate::request::{Key, Settings};
use crate::words::{counted, percent};
use chrono::NaiveDate;
use std::sync::Arc;

/// A history that ends longer before the curve's date has a stale last rate.
const DAYS_APART: i32 = 100;

pub fn note_reading(reading: &CurveReading, used: &mut Settings) {
    note_quoting(reading.quoting, used);
    reading
        .origin
        .get(Origin::SERIES)
        .into_iter()
        .for_each(|name| used.put_text(Key::CurveName, name));
}

/// The quotes as they are, or the prescribed curve where the settings ask for it.
pub fn of(
    reading: &CurveReading,
    used: &mut Settings,
    warnings: &mut Vec<Warning>,
) -> Result<Market> {
    note_reading(reading, used);
    let date = rules::date(reading, used, warnings);
    let prescribed = rules::for_a_model(reading, date, used, warnings)?;
    let (quoting, quotes) =
        prescribed
            .as_ref()
            .map_or((reading.quoting, reading.quotes.clone()), |curves| {
                let quote = |(year, rate): (u32, f64)| Quote {
                    maturity: year.into(),
                    rate,
                    ..Quote::default()
                };
                (
                    Quoting::Zero(Compounding::Annual),
                    (1..).zip(curves.with_va(Shock::Base)).map(quote).collect(),
                )
            });
    let problem = "no forward rate gives this quote after the shorter ones. Check it and its unit.";
    let curve = quoting.curve(&quotes).map_err(|index| {
        reading
            .places
            .get(index)
            .unwrap_or(&reading.file)
            .refuse("bad-curve", problem)
    })?;
    let has_volatility_adjustment = prescribed.as_ref().is_some_and(Curves::has_va);
    Ok(Market {
        quoting,
        quotes,
        curve: Arc::new(curve),
        date,
        is_prescribed: prescribed.is_some(),
        has_volatility_adjustment,
    })
}

/// A positive rate gives positive yields, and a model that reprices the curve needs positive forward rates too.
fn check_positive(model: &dyn Model, market: &Market, reading: &CurveReading) -> Result<()> {
    let place = |index: usize| {
        if market.is_prescribed {
            &reading.file
        } else {
            &reading.places[index]
        }
    };
    let low = market.quotes.iter().position(|quote| quote.rate <= 0.0);
    let falling = market
        .curve
        .segments()
        .iter()
        .position(|segment| segment.forward <= 0.0)
        .filter(|_| model.can(Ability::ExactCurve));
    match (low, falling) {
        _ if model.can(Ability::NegativeRates) => Ok(()),
        (Some(index), _) => Err(refuse_not_positive(
            model,
            place(index),
            &format!("the rate of {}", percent(market.quotes[index].rate)),
        )),
        (_, Some(index)) => {
            let what = format!(
                "the forward rate up to this maturity, {},",
                percent(market.curve.segments()[index].forward)
            );
            Err(refuse_not_positive(model, place(index), &what))
        }
        _ => Ok(()),
    }
}

pub fn option_quotes(reading: &InstrumentReading, curve: &ZeroCurve) -> Result<Vec<OptionQuote>> {
    let quote = |line: &crate::input::Line| {
        let mut instrument = line.instrument.clone();
        if instrument.strike.is_nan() {
            instrument.strike = Bachelier::of(&instrument, curve).at_the_money();
        }
        let formula = Bachelier::of(&instrument, curve);
        let (price, volatility) = match line.quoted {
            Some(Quoted::Volatility(volatility)) => (
                formula.price(volatility),
                formula
                    .implied(formula.price(volatility))
                    .map(|_| volatility),
            ),
            Some(Quoted::Price(price)) => (
                price,
                formula
                    .implied(price)
                    .filter(|volatility| *volatility < 0.1),
            ),
            None => (f64::NAN, None),
        };
        let problem = format!(
            "no plausible volatility gives the price {price}; without any, this option is worth {:.8}. Check the price, the notional and the expiry.",
            formula.price(0.0)
        );
        let volatility = volatility.ok_or_else(|| line.place.refuse("bad-quote", problem))?;
        Ok(OptionQuote {
            instrument,
            price,
            volatility,
            by_price: matches!(line.quoted, Some(Quoted::Price(_))),
        })
    };
    reading.lines.iter().map(quote).collect()
}

/// A study whose free parameters come from the market alone.
pub fn fit(
    plan: FitPlan,
    market: &Market,
    tables: &Tables,
    given: &Settings,
) -> Result<CalibratedModel> {
    let (model, free) = (plan.model, plan.free());
    let mut parameters = Parameters {
        curve: market.curve.clone(),
        risk_neutral: true,
        ..Parameters::default()
    };
    if model.can(Ability::NearCurve) {
        let (r0, count) = (given.number(Key::R0), market.quotes.len());
        let unknowns = free.len() + usize::from(r0.is_none());
        if count < unknowns {
            let message = format!(
                "The curve has {}, too few to fit {unknowns} numbers. Hold some with --params and --r0.",
                counted(count, "quote")
            );
            return Err(Error::no_solution("too-few-rates", message));
        }
        let (parameters, found) = CurveFit::parameters(&plan, r0, market);
        if !found.rmse().is_finite() {
            return Err(Error::no_solution(
                "no-fit",
                "With the values that are held, the model's yields cannot be fitted to the curve. Hold others.",
            ));
        }
        return Ok(CalibratedModel {
            curve_fit: Some(found),
            ..CalibratedModel::new(plan, ParameterSource::Curve, parameters)
        });
    } else if !model.can(Ability::ExactCurve) {
        let others = [Ability::NearCurve, Ability::ExactCurve]
            .map(models::able_to)
            .join(", ");
        let title = model.title();
        return Err(Error::usage(format!(
            "{title} cannot be fitted to a curve alone: give it a history, or every parameter. The models that can are {others}."
        )));
    }
    let of_yields: Vec<(f64, f64)> = market
        .quotes
        .iter()
        .filter_map(|quote| Some((quote.maturity, quote.volatility?)))
        .collect();
    let basis = match &tables.option_quotes {
        Some(reading) if reading.lines.len() < free.len() => {
            return Err(Error::no_solution(
                "too-few-quotes",
                "One quote cannot give both the speed and the volatility. Add quotes, or hold the speed with --params.",
            ));
        }
        Some(reading) => {
            let quotes = option_quotes(reading, &market.curve)?;
            let failure = "The calibration to the option quotes did not converge. Check the quotes, or hold the speed with --params.";
            parameters.values = Repricing::calibrate(&plan, &parameters, &quotes)
                .ok_or_else(|| Error::no_solution("not-converged", failure))?;
            ParameterSource::Options
        }
        None if model.takes_yield_volatilities() && !of_yields.is_empty() => {
            let by_year = models::short_rate_volatilities(&market.curve, &of_yields).map_err(|years| {
                Error::no_solution("no-fit", format!("No positive volatility of the short rate gives the yield volatility at {years} years. Check the curve's volatility column."))
            })?;
            (parameters.values, parameters.volatility_shape) = (
                vec![by_year[0]],
                by_year
                    .iter()
                    .map(|volatility| volatility / by_year[0])
                    .collect(),
            );
            ParameterSource::YieldVolatilities
        }
        None => {
            let names: Vec<String> = free
                .iter()
                .map(|index| format!("{}=…", model.parameters()[*index].name))
                .collect();
            let history = if model.on_history().is_some() {
                ", or name a history"
            } else {
                ""
            };
            let column = if model.takes_yield_volatilities() {
                ", or add a volatility column to the curve"
            } else {
                ""
            };
            return Err(Error::usage(format!(
                "A curve does not give {}'s parameters. Give --params {} or --option-quotes{history}{column}.",
                model.title(),
                names.join(",")
            )));
        }
    };
    Ok(CalibratedModel::new(plan, basis, parameters))
}

/// What is refused before any fit: a market that the model cannot use, or lacks.
pub fn check(
    plan: &FitPlan,
    market: Option<&Market>,
    tables: &Tables,
    has_history: bool,
) -> Result<()> {
    let model = plan.model;
    if tables.option_quotes.is_some() && !model.can(Ability::ExactCurve) {
        return Err(lacks(
            model,
            Ability::ExactCurve,
            "cannot be calibrated to --option-quotes",
        ));
    } else if tables.option_quotes.is_some() && has_history {
        return Err(Error::usage(
            "The history and --option-quotes would each give the speed and the volatility. Leave one of them out.",
        ));
    }
    match market.zip(tables.curve.as_ref()) {
        Some((market, reading)) => check_positive(model, market, reading),
        None if model.can(Ability::ExactCurve) => Err(Error::usage(format!(
            "{} is fitted to today's curve. Give one with --curve.",
            model.title()
        ))),
        None => Ok(()),
    }
}

/// Sets a study whose parameters are known beside the market: its curve, its price of risk and its errors.
pub fn join(
    calibrated: &mut CalibratedModel,
    market: Market,
    tables: &Tables,
    given: &Settings,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let model = calibrated.plan.model;
    calibrated.parameters.curve = market.curve.clone();
    if model.can(Ability::ExactCurve) {
        calibrated.parameters.r0 = market.curve.forward(0.0);
        let quotes = tables
            .option_quotes
            .as_ref()
            .map(|reading| option_quotes(reading, &market.curve))
            .transpose()?;
        calibrated.repricing =
            quotes.map(|quotes| Repricing::of(model, &calibrated.parameters, &quotes));
        if model.takes_yield_volatilities()
            && calibrated.basis != ParameterSource::YieldVolatilities
            && market.quotes.iter().any(|quote| quote.volatility.is_some())
        {
            warnings.push(Warning::new(
                "columns-ignored",
                "The curve's yield volatilities are not used, as the volatility has another source.",
            ));
        }
    } else if calibrated.basis != ParameterSource::Curve
        && given.given(Key::RiskPrice).is_none()
        && !model.can(Ability::Panel)
    {
        let failure = "No market price of risk joins this model to the curve. Give --risk-price, or another model.";
        let (risk_price, found) = CurveFit::risk_price(model, &calibrated.parameters, &market)
            .ok_or_else(|| Error::no_solution("not-converged", failure))?;
        (calibrated.parameters.risk_price, calibrated.curve_fit) = (risk_price, Some(found));
    } else if calibrated.curve_fit.is_none() {
        calibrated.curve_fit = Some(CurveFit::of(model, &calibrated.parameters, &market));
    }
    warnings.extend(
        stale_start(calibrated, market.date, given).filter(|_| calibrated.curve_fit.is_some()),
    );
    calibrated.market = Some(market);
    Ok(())
}

/// Where the model starts from a history that ends far from the curve's date.
pub fn stale_start(
    calibrated: &CalibratedModel,
    date: Option<NaiveDate>,
    given: &Settings,
) -> Option<Warning> {
    let (last, remedy) = match &calibrated.panel {
        Some(found) => (*found.panel.quoted.dates.last()?, "Give"),
        None => (
            calibrated
                .sample()
                .filter(|_| given.given(Key::R0).is_none())?
                .series
                .last()
                .0,
            "Give --r0, or",
        ),
    };
    let date = date.filter(|date| days_between(last, *date).abs() > DAYS_APART)?;
    let message = format!(
        "Today's short rate is the history's last, of {last}, but the curve is that of {date}. {remedy} a history that ends then."
    );
    Some(Warning::new("stale-short-rate", message))
}
