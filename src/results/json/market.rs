//! The JSON blocks of today's market, and of a model beside it.

use super::estimates::{by_parameter, measure};
use crate::estimation::{CalibratedModel, Market, ParameterSource, Repricing, SmoothCurve};
use serde_json::{Value, json};

/// The `fit` block of a model that has a market and no likelihood.
pub fn fit(calibrated: &CalibratedModel) -> Option<Value> {
    calibrated.market.as_ref()?;
    let model = calibrated.plan.model;
    let values = &calibrated.parameters.values;
    let no_errors = by_parameter(model, &vec![Value::Null; values.len()]);
    let method = match calibrated.source {
        ParameterSource::Curve => "curve",
        ParameterSource::Options => "option-quotes",
        ParameterSource::YieldVolatilities => "yield-volatilities",
        _ => "given",
    };
    let on_boundary = calibrated
        .curve_fit
        .iter()
        .flat_map(|fit| fit.on_boundary.clone());

    Some(json!({
        "model": model.name(),
        "method": method,
        "optimizer": null,
        "params": by_parameter(model, values),
        "std_errors": no_errors,
        "robust_std_errors": no_errors,
        "half_life": calibrated.half_life(),
        "log_likelihood": null,
        "sum_v2": null,
        "aic": null,
        "bic": null,
        "converged": true,
        "iterations": null,
        "on_boundary": on_boundary.collect::<Value>(),
        "measure": measure(calibrated),
    }))
}

pub fn curve(market: &Market) -> Value {
    let points = market.quotes.iter().map(|quote| {
        json!({
            "maturity": quote.maturity,
            "quote": quote.rate,
            "price": market.curve.discount(quote.maturity),
            "yield": market.curve.zero(quote.maturity),
        })
    });
    let mut block = json!({
        "date": market.date,
        "quotes": market.description(),
        "points": points.collect::<Value>(),
    });
    if let Some((smooth, _)) = &market.smoothing {
        block["smoothing"] = smoothing(smooth);
    }
    block
}

fn smoothing(smooth: &SmoothCurve) -> Value {
    let points = smooth.quoted_maturities().map(|years| {
        json!({"maturity": years, "market": smooth.quoted.zero(years), "smooth": smooth.zero(years)})
    });
    json!({
        "form": smooth.form.name(),
        "betas": smooth.betas,
        "taus": smooth.taus,
        "rmse": smooth.rmse(),
        "points": points.collect::<Value>(),
    })
}

pub fn curve_fit(calibrated: &CalibratedModel) -> Option<Value> {
    let fit = calibrated.curve_fit.as_ref()?;
    let points = fit.gaps.iter().map(|gap| {
        json!({
            "maturity": gap.maturity,
            "market": gap.market,
            "model": gap.model,
            "error": gap.error(),
        })
    });
    Some(json!({
        "r0": calibrated.parameters.r0,
        "risk_price": calibrated.parameters.risk_price,
        "rmse": fit.rmse(),
        "largest_error": fit.worst().error(),
        "points": points.collect::<Value>(),
    }))
}

pub fn repricing(repricing: &Repricing) -> Value {
    let quotes = repricing.quotes.iter().map(|line| {
        json!({
            "id": line.quote.instrument.id,
            "strike": line.quote.instrument.strike,
            "market_price": line.quote.price,
            "model_price": line.price,
            "market_volatility": line.quote.volatility,
            "model_volatility": line.volatility,
            "error": line.error(),
        })
    });
    json!({
        "rmse": repricing.rmse(),
        "hull_white_rmse": repricing.simpler.as_ref().map(|simpler| simpler.rmse()),
        "quotes": quotes.collect::<Value>(),
    })
}
