//! The JSON blocks of a pack's value at risk and of the tests of its scenarios.

use super::estimates::by_parameter;
use crate::estimation::CalibratedModel;
use crate::results::pack::{Pack, ValidatedScenarios};
use crate::risk::Loss;
use serde_json::{Value, json};

fn parameters(calibrated: &CalibratedModel) -> Value {
    by_parameter(calibrated.plan.model, &calibrated.parameters.values)
}

/// Without cash flows there is no loss, and each key is null.
fn loss(loss: Option<Loss>) -> Value {
    json!({
        "value": loss.map(|loss| loss.value_at_risk),
        "std_error": loss.map(|loss| loss.std_error),
        "expected_shortfall": loss.map(|loss| loss.expected_shortfall),
    })
}

pub fn value_at_risk(pack: &Pack) -> Option<Value> {
    let (run, risk) = pack.risk.as_ref()?;
    let shocks = risk.shocks.iter().map(|shock| {
        let [model_up, model_down] = shock.model;
        let [standard_up, standard_down] = shock.standard;
        json!({
            "tenor": shock.tenor,
            "model_up": model_up,
            "model_down": model_down,
            "standard_up": standard_up,
            "standard_down": standard_down,
        })
    });
    let backtests = risk
        .backtests
        .iter()
        .map(|test| json!({"tenor": test.tenor, "years": test.years, "breaches": test.breaches}));

    let mut block = loss(risk.loss);
    block["with_parameter_uncertainty"] =
        risk.uncertain.map(|uncertain| loss(Some(uncertain))).into();
    block["prediction"] = risk.predicted.map(|predicted| loss(Some(predicted))).into();
    block["model"] = run.calibrated.plan.model.name().into();
    block["params"] = parameters(&run.calibrated);
    block["paths"] = risk.paths.into();
    block["shocks"] = shocks.collect();
    block["backtest"] = backtests.collect();
    Some(block)
}

pub fn validation(pack: &Pack) -> Option<Value> {
    let ValidatedScenarios { run, validation } = pack.scenarios.as_ref()?;
    let calibrated = &run.calibrated;
    let mut block = super::scenario_sets::validation(validation);
    block["model"] = calibrated.plan.model.name().into();
    block["params"] = parameters(calibrated);
    block["market_fit"] = calibrated
        .repricing
        .as_ref()
        .map(super::market::repricing)
        .into();
    Some(block)
}
