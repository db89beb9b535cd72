//! The JSON blocks of a run of one model.

use super::{estimates, market, reading};
use crate::estimation::{RateForecast, VolatilityCheck};
use crate::models::{Role, Tree};
use crate::pricing::{Curve, Instrument, Price};
use crate::request::Settings;
use crate::results::model_run::ModelRun;
use serde_json::{Value, json};

pub fn blocks(run: &ModelRun, settings: &Settings) -> Vec<(&'static str, Option<Value>)> {
    let calibrated = &run.calibrated;
    let model = calibrated.plan.model;
    let uncertainty = run.uncertainty.as_ref();

    let series = calibrated
        .sample()
        .map(|sample| reading::series(sample, settings));
    let fit = match calibrated.fit() {
        Some(fit) => Some(estimates::fit(calibrated, fit)),
        None => market::fit(calibrated),
    };
    let compared = run
        .comparison
        .iter()
        .map(|series| estimates::compared(calibrated, series));
    let volatility = |check: &VolatilityCheck| json!({"tenor": check.tenor, "model": check.model, "data": check.data});
    let bootstrap = |bootstrap| estimates::bootstrap(model, bootstrap);
    let parametric = uncertainty.map(|uncertainty| &uncertainty.bootstrap);
    let of_residuals = uncertainty.and_then(|uncertainty| uncertainty.residual.as_ref());
    let speed = uncertainty.and_then(|uncertainty| uncertainty.speed.as_ref());

    vec![
        ("series", series),
        ("fit", fit),
        ("panel", calibrated.panel.as_ref().map(estimates::panel)),
        (
            "ranking",
            calibrated.ranking.as_ref().map(estimates::ranking),
        ),
        ("market", calibrated.market.as_ref().map(market::curve)),
        ("curve_fit", market::curve_fit(calibrated)),
        (
            "repricing",
            calibrated.repricing.as_ref().map(market::repricing),
        ),
        ("tree", run.tree.as_ref().map(tree)),
        ("prices", list(run.prices.iter().map(price))),
        ("comparison", list(compared)),
        ("diagnostics", estimates::diagnostics(run)),
        ("bootstrap", parametric.map(bootstrap)),
        ("residual_bootstrap", of_residuals.map(bootstrap)),
        ("speed_interval", speed.map(estimates::speed_interval)),
        ("level_interval", estimates::interval_of(run, Role::Level)),
        (
            "volatility_interval",
            estimates::interval_of(run, Role::Volatility),
        ),
        ("intervals", estimates::intervals(run)),
        (
            "volatility_check",
            list(calibrated.volatility_checks().iter().map(volatility)),
        ),
        ("prediction", run.prediction().map(estimates::prediction)),
        ("forecast", run.rate_forecast.as_ref().map(forecast)),
        ("curve", run.curve.as_ref().map(curve)),
    ]
}

/// An empty list is left out.
fn list(items: impl ExactSizeIterator<Item = Value>) -> Option<Value> {
    (items.len() > 0).then(|| items.collect())
}

fn tree(tree: &Tree) -> Value {
    let stages = tree.stages.iter().map(|stage| {
        let rates: Value = stage.nodes.iter().map(|node| node.rate).collect();
        json!({"time": stage.time, "volatility": stage.volatility, "rates": rates})
    });
    json!({
        "step": tree.step,
        "compounding": if tree.annual { "annual" } else { "continuous" },
        "stages": stages.collect::<Value>(),
    })
}

fn price((instrument, price): &(Instrument, Price)) -> Value {
    json!({
        "id": instrument.id,
        "type": instrument.kind.name(),
        "value": price.value,
        "engine": price.engine.name(),
        "std_error": price.std_error,
        "sensitivity": price.sensitivity,
    })
}

fn forecast(forecast: &RateForecast) -> Value {
    let simulated = &forecast.forecast;
    let mut block = estimates::distribution(simulated, forecast.simulation.grid.horizon());
    block["bond"] = json!({
        "monte_carlo": simulated.bond,
        "std_error": simulated.bond_std_error,
        "formula": forecast.bond_formula,
    });
    if !forecast.mean_path.is_empty() {
        let points = forecast.mean_path.iter().map(|point| {
            let forward = forecast.parameters.curve.forward(point.time);
            json!({"time": point.time, "mean": point.mean, "forward": forward})
        });
        block["mean_path"] = points.collect();
    }
    block
}

pub fn curve(curve: &Curve) -> Value {
    let points = curve.points.iter().map(|point| {
        json!({
            "maturity": point.maturity,
            "price": point.price,
            "yield": point.zero_yield,
            "forward": point.forward,
        })
    });
    json!({
        "shape": curve.shape.name(),
        "long_rate": curve.long_rate,
        "points": points.collect::<Value>(),
    })
}
