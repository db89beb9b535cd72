//! Calibrating to today's market: the curve, the quotes of options, or the volatilities of yields.

use super::market::option_quotes;
use crate::error::{Error, Result, Warning};
use crate::estimation::{CalibratedModel, CurveFit, FitPlan, Market, ParameterSource, Repricing};
use crate::input::{InstrumentReading, Tables};
use crate::models::{self, Parameters};
use crate::rates::days_between;
use crate::request::{ModelRequest, blame};
use crate::words::counted;
use chrono::NaiveDate;

/// A history that ends further than this from the curve's date has a stale last rate.
const DAYS_APART: i32 = 100;

/// Takes the free parameters from the market alone.
pub fn calibrate(
    plan: FitPlan,
    market: &Market,
    tables: &Tables,
    request: &ModelRequest,
) -> Result<CalibratedModel> {
    let model = plan.model;
    if model.approximates_curve() {
        return to_curve(plan, market, *request.r0);
    }
    if !model.reprices_curve() {
        return Err(Error::usage(format!(
            "{} cannot be fitted to a curve alone: give it a history, or every parameter. The \
             models that can are {}, {}.",
            model.title(),
            models::names_where(|model| model.approximates_curve()),
            models::names_where(|model| model.reprices_curve()),
        )));
    }

    let mut parameters = Parameters {
        curve: market.curve.clone(),
        risk_neutral: true,
        ..Parameters::default()
    };
    if let Some(quotes) = &tables.option_quotes {
        parameters.values = to_options(&plan, &parameters, quotes)?;
        return Ok(CalibratedModel::new(
            plan,
            ParameterSource::Options,
            parameters,
        ));
    }

    let yield_volatilities: Vec<(f64, f64)> = market
        .quotes
        .iter()
        .filter_map(|quote| Some((quote.maturity, quote.volatility?)))
        .collect();
    let Some(fit) = model
        .yield_volatility_fit()
        .filter(|_| !yield_volatilities.is_empty())
    else {
        return Err(blame(
            needs_more_than_a_curve(&plan),
            &[&request.fit.fixed.from],
        ));
    };
    fit.calibrate(&mut parameters, &market.curve, &yield_volatilities)
        .map_err(|years| {
            let message = format!(
                "No positive volatility of the short rate gives the yield volatility at {years} \
                 years. Check the curve's volatility column."
            );
            Error::no_solution("no-fit", message)
        })?;
    Ok(CalibratedModel::new(
        plan,
        ParameterSource::YieldVolatilities,
        parameters,
    ))
}

fn to_curve(plan: FitPlan, market: &Market, r0: Option<f64>) -> Result<CalibratedModel> {
    let model = plan.model;
    let has_no_range = |index: &usize| {
        model
            .factor_fit()
            .is_some_and(|fit| fit.ranges()[*index].is_none())
    };
    if let Some(index) = plan.free().into_iter().find(has_no_range) {
        let name = model.parameters()[index].name;
        return Err(Error::usage(format!(
            "A curve does not show {}'s {name}. Give it, as in --params {name}=2%.",
            model.title()
        )));
    }

    let unknowns = plan.free().len() + usize::from(r0.is_none() && !model.has_own_start());
    if market.quote_count() < unknowns {
        let message = format!(
            "The curve has {}, too few to fit {unknowns} numbers. Hold some with --params and \
             --r0.",
            counted(market.quote_count(), "quote")
        );
        return Err(Error::no_solution("too-few-rates", message));
    }

    let (parameters, curve_fit) = CurveFit::parameters(&plan, r0, market);
    if !curve_fit.rmse().is_finite() {
        return Err(Error::no_solution(
            "no-fit",
            "With the values that are held, the model's yields cannot be fitted to the curve. \
             Hold others.",
        ));
    }
    Ok(CalibratedModel {
        curve_fit: Some(curve_fit),
        ..CalibratedModel::new(plan, ParameterSource::Curve, parameters)
    })
}

fn to_options(
    plan: &FitPlan,
    parameters: &Parameters,
    reading: &InstrumentReading,
) -> Result<Vec<f64>> {
    if reading.lines.len() < plan.free().len() {
        let message = format!(
            "{} cannot give {} parameters. Add quotes, or hold the speed with --params.",
            counted(reading.lines.len(), "quote"),
            plan.free().len()
        );
        return Err(Error::no_solution("too-few-quotes", message));
    }

    let quotes = option_quotes(reading, &parameters.curve)?;
    Repricing::calibrate(plan, parameters, &quotes).ok_or_else(|| {
        Error::no_solution(
            "not-converged",
            "The calibration to the option quotes did not converge. Check the quotes, or hold \
             the speed with --params.",
        )
    })
}

fn needs_more_than_a_curve(plan: &FitPlan) -> Error {
    let model = plan.model;
    let example = |index: usize| format!("{}=…", model.parameters()[index].name);
    let examples: Vec<String> = plan.free().into_iter().map(example).collect();

    let mut remedies = format!("Give --params {} or --option-quotes", examples.join(","));
    if model.on_history().is_some() {
        remedies += ", or name a history";
    }
    if model.yield_volatility_fit().is_some() {
        remedies += ", or add a volatility column to the curve";
    }
    Error::usage(format!(
        "A curve does not give {}'s parameters. {remedies}.",
        model.title()
    ))
}

/// Sets a model whose parameters are known beside the market, which gives it its curve, its price
/// of risk and its errors.
pub fn join(
    calibrated: &mut CalibratedModel,
    market: Market,
    tables: &Tables,
    request: &ModelRequest,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let model = calibrated.plan.model;
    calibrated.parameters.curve = market.curve.clone();
    let needs_risk_price = calibrated.source != ParameterSource::Curve
        && request.risk_price.is_none()
        && model.panel().is_none();

    if model.reprices_curve() {
        calibrated.parameters.r0 = market.curve.forward(0.0);
        if let Some(reading) = &tables.option_quotes {
            let quotes = option_quotes(reading, &market.curve)?;
            calibrated.repricing = Some(Repricing::of(model, &calibrated.parameters, &quotes));
        }
        warnings.extend(unused_yield_volatilities(calibrated, &market));
    } else if needs_risk_price {
        let (risk_price, curve_fit) = CurveFit::risk_price(model, &calibrated.parameters, &market)
            .ok_or_else(|| {
                Error::no_solution(
                    "not-converged",
                    "No market price of risk joins this model to the curve. Give --risk-price, \
                     or another model.",
                )
            })?;
        calibrated.parameters.risk_price = risk_price;
        calibrated.curve_fit = Some(curve_fit);
    } else if calibrated.curve_fit.is_none() {
        calibrated.curve_fit = Some(CurveFit::of(model, &calibrated.parameters, &market));
    }

    if calibrated.curve_fit.is_some() {
        warnings.extend(stale_start(calibrated, market.date, request));
    }
    calibrated.market = Some(market);
    Ok(())
}

fn unused_yield_volatilities(calibrated: &CalibratedModel, market: &Market) -> Option<Warning> {
    let could_use_them = calibrated.plan.model.yield_volatility_fit().is_some()
        && market.quotes.iter().any(|quote| quote.volatility.is_some());
    (could_use_them && calibrated.source != ParameterSource::YieldVolatilities).then(|| {
        Warning::new(
            "columns-ignored",
            "The curve's yield volatilities are not used, as the volatility has another source.",
        )
    })
}

/// Warns when the model starts from a history that ends far from the curve's date.
pub fn stale_start(
    calibrated: &CalibratedModel,
    curve_date: Option<NaiveDate>,
    request: &ModelRequest,
) -> Option<Warning> {
    let (last, remedy) = match &calibrated.panel {
        Some(fit) => (*fit.panel.quoted.dates.last()?, "Give"),
        None if request.r0.is_some() => return None,
        None => (calibrated.sample()?.series.last().0, "Give --r0, or"),
    };
    let date = curve_date.filter(|date| days_between(last, *date).abs() > DAYS_APART)?;

    let message = format!(
        "Today's short rate is the history's last, of {last}, but the curve is that of {date}. \
         {remedy} a history that ends then."
    );
    Some(Warning::new("stale-short-rate", message))
}
