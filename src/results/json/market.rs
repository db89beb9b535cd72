//! The JSON blocks of curves, quotes, prices and rankings.

use super::{by_parameter, forecast};
use crate::estimation::{
    CalibratedModel, CurveFit, Market, PanelFit, ParameterSource, Ranking, Repricing,
};
use crate::models::Tree;
use serde_json::{Value, json};

/// The `fit` block of a model that has a market and no likelihood.
pub fn fit(calibrated: &CalibratedModel) -> Option<Value> {
    calibrated.market.as_ref()?;
    let (model, params) = (calibrated.plan.model, &calibrated.parameters.values);
    let none = by_parameter(model, &vec![None::<f64>; params.len()]);
    Some(json!({
        "model": model.name(),
        "method": match calibrated.basis {
            ParameterSource::Curve => "curve",
            ParameterSource::Options => "option-quotes",
            ParameterSource::YieldVolatilities => "yield-volatilities",
            _ => "given",
        },
        "optimizer": null,
        "params": by_parameter(model, params),
        "std_errors": none,
        "robust_std_errors": none,
        "half_life": calibrated.half_life(),
        "log_likelihood": null,
        "sum_v2": null,
        "aic": null,
        "bic": null,
        "converged": true,
        "iterations": null,
        "on_boundary": calibrated.curve_fit.iter().flat_map(|found| found.on_boundary.clone()).collect::<Value>(),
        "measure": if calibrated.is_risk_neutral_only() { "risk-neutral" } else { "real-world" },
    }))
}

pub fn curve(market: &Market) -> Value {
    let point = |quote: &crate::rates::Quote| {
        let years = quote.maturity;
        json!({"maturity": years, "quote": quote.rate, "price": market.curve.discount(years), "yield": market.curve.zero(years)})
    };
    json!({"date": market.date, "quotes": market.description(), "points": market.quotes.iter().map(point).collect::<Value>()})
}

pub fn curve_fit(calibrated: &CalibratedModel, found: &CurveFit) -> Value {
    let points = found
        .gaps
        .iter()
        .map(|gap| json!({"maturity": gap.maturity, "market": gap.market, "model": gap.model, "error": gap.error()}));
    json!({
        "r0": calibrated.parameters.r0,
        "risk_price": calibrated.parameters.risk_price,
        "rmse": found.rmse(),
        "largest_error": found.worst().error(),
        "points": points.collect::<Value>(),
    })
}

pub fn repricing(found: &Repricing) -> Value {
    let quotes = found.quotes.iter().map(|line| {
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
    json!({"rmse": found.rmse(), "quotes": quotes.collect::<Value>()})
}

pub fn tree(tree: &Tree) -> Value {
    let stages = tree.stages.iter().map(|stage| {
        json!({"time": stage.time, "volatility": stage.volatility, "rates": stage.nodes.iter().map(|node| node.rate).collect::<Value>()})
    });
    json!({"step": tree.step, "compounding": if tree.annual { "annual" } else { "continuous" }, "stages": stages.collect::<Value>()})
}

pub fn prices(run: &crate::results::ModelRun) -> Value {
    let prices = run.prices.iter().map(|(instrument, price)| {
        json!({
            "id": instrument.id,
            "type": instrument.kind.name(),
            "value": price.value,
            "engine": price.engine.name(),
            "std_error": price.std_error,
            "sensitivity": price.sensitivity,
        })
    });
    prices.collect()
}

pub fn panel(found: &PanelFit) -> Value {
    let (dates, tenors) = (
        &found.panel.quoted.dates,
        found.panel.quoted.tenors.iter().enumerate(),
    );
    let tenors =
        tenors.map(|(index, tenor)| json!({"tenor": tenor, "rmse": found.rmse(Some(index))}));
    json!({
        "count": dates.len(),
        "first_date": dates.first(),
        "last_date": dates.last(),
        "yields": found.fit.observations,
        "quotes": found.panel.quoting.description(),
        "rmse": found.rmse(None),
        "tenors": tenors.collect::<Value>(),
    })
}

pub fn ranking(found: &Ranking) -> Value {
    let models = found.models.iter().map(|ranked| {
        let (model, fit) = (ranked.plan.model, &ranked.fit);
        json!({
            "model": model.name(),
            "params": by_parameter(model, &fit.params),
            "log_likelihood": fit.log_likelihood,
            "aic": fit.aic(),
            "bic": fit.bic(),
            "exact_log_likelihood": ranked.exact_log_likelihood,
            "on_boundary": fit.on_boundary.iter().map(|index| model.parameters()[*index].name).collect::<Value>(),
            "forecast": ranked.forecast.as_ref().map(|own| forecast(own, found.horizon)),
        })
    });
    let tests = found.tests.iter().map(|test| {
        json!({"model": test.narrow.name(), "within": test.wide.name(), "statistic": test.statistic, "degrees": test.degrees, "on_boundary": test.on_boundary, "p": test.p})
    });
    json!({
        "method": found.method.name(),
        "models": models.collect::<Value>(),
        "likelihood_ratio_tests": tests.collect::<Value>(),
        "left_out": found.left_out.iter().map(|(model, reason)| json!({"model": model.name(), "reason": reason})).collect::<Value>(),
    })
}
