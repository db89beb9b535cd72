//! The JSON blocks of a pack.

use super::estimates::by_parameter;
use crate::estimation::CalibratedModel;
use crate::regulation::solvency2::{Assessment, Construction, Requirement};
use crate::regulation::{Shock, Side};
use crate::results::obstacle::explain_obstacle;
use crate::results::pack::{Pack, ValidatedScenarios};
use crate::risk::Loss;
use serde_json::{Value, json};

/// The block is that of the regime in force, with the other regime nested in it.
pub fn solvency(pack: &Pack) -> Value {
    let other = pack.assessments().nth(1);
    let left_out = pack.unavailable().next();

    let mut block = assessment(pack, pack.in_force());
    block["other_regime"] = other.map(|other| assessment(pack, other)).into();
    block["other_regime_left_out"] = left_out
        .map(|unavailable| explain_obstacle(&unavailable.obstacle))
        .into();
    block
}

fn by_shock<T: Into<Value>>(value: impl Fn(Shock) -> T) -> Value {
    Shock::ALL
        .into_iter()
        .map(|shock| (shock.name(), value(shock).into()))
        .collect()
}

fn assessment(pack: &Pack, assessment: &Assessment) -> Value {
    let curves = assessment.sole_currency_curves();
    let published = pack.sole_currency().reading.published.as_ref();
    let alpha = match &curves.construction {
        Construction::Finished => published.map(|published| published.alpha),
        Construction::SmithWilson(curve) => Some(curve.alpha),
        Construction::Extrapolated(_) => None,
    };
    let llfr = curves
        .construction
        .extrapolation()
        .map(|method| method.llfr);

    let requirement = assessment.requirement.as_ref();
    let values =
        |side| requirement.map(|requirement| by_shock(|shock| requirement.value(side, shock)));
    let net_values = |requirement: &Requirement| by_shock(|shock| requirement.net_value(shock));
    json!({
        "regime": assessment.regime.name(),
        "base": curves.spots.base,
        "up": curves.spots.up,
        "down": curves.spots.down,
        "with_va": curves.has_va().then(|| by_shock(|shock| curves.with_va(shock))),
        "alpha": alpha,
        "llfr": llfr.map(|llfr| llfr.base),
        "llfr_up": llfr.map(|llfr| llfr.up),
        "llfr_down": llfr.map(|llfr| llfr.down),
        "assets": values(Side::Assets),
        "liabilities": values(Side::Liabilities),
        "net_value": requirement.map(net_values),
        "duration": requirement.map(durations),
        "scr": requirement.map(Requirement::scr),
        "binding": requirement.map(Requirement::binding),
    })
}

fn durations(requirement: &Requirement) -> Value {
    json!({
        "assets": requirement.duration(Side::Assets),
        "liabilities": requirement.duration(Side::Liabilities),
    })
}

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
    block["model"] = run.calibrated.plan.model.name().into();
    block["params"] = parameters(&run.calibrated);
    block["paths"] = risk.paths.into();
    block["shocks"] = shocks.collect();
    block["backtest"] = backtests.collect();
    Some(block)
}

pub fn validation(pack: &Pack) -> Option<Value> {
    let ValidatedScenarios { run, validation } = pack.scenarios.as_ref()?;
    let tests = validation.comparisons.iter().map(|test| {
        json!({
            "name": test.name,
            "time": test.time,
            "expected": test.expected,
            "simulated": test.simulated,
            "std_error": test.std_error,
        })
    });
    let convergence = validation
        .convergence
        .iter()
        .map(|(paths, mean, std_error)| {
            json!({
                "paths": *paths as u64,
                "mean": mean,
                "std_error": std_error,
            })
        });
    // The deflators' tests come first, and there is a share for each of their times.
    let negative_rates = std::iter::zip(&validation.comparisons, &validation.negative_shares)
        .map(|(test, share)| json!({"time": test.time, "share": share}));

    Some(json!({
        "model": run.calibrated.plan.model.name(),
        "params": parameters(&run.calibrated),
        "paths": validation.paths,
        "errors_allowed": validation.limit(),
        "tests": tests.collect::<Value>(),
        "convergence": convergence.collect::<Value>(),
        "negative_rates": negative_rates.collect::<Value>(),
    }))
}
