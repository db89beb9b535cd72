//! The JSON blocks of a pack, a verification and a comparison.

use super::by_parameter;
use crate::audit::edits::Finding;
use crate::audit::verify::Verification;
use crate::estimation::CalibratedModel;
use crate::regulation::solvency2::Assessment;
use crate::regulation::solvency2::Construction;
use crate::regulation::{Shock, Side};
use crate::results::Pack;
use crate::results::changes::{Changes, Moved};
use crate::risk::Loss;
use crate::xlsx;
use serde_json::{Value, json};

fn by_scenario<T: Into<Value>>(value: impl Fn(usize) -> T) -> Value {
    Shock::ALL
        .map(Shock::name)
        .into_iter()
        .enumerate()
        .map(|(scenario, name)| (name, value(scenario).into()))
        .collect()
}

fn assessment(pack: &Pack, assessment: &Assessment) -> Value {
    let curves = assessment.sole_currency_curves();
    let requirement = &assessment.requirement;
    let (alpha, llfr) = match &curves.construction {
        Construction::Finished => (
            pack.sole_currency()
                .reading
                .published
                .as_ref()
                .map(|own| own.alpha),
            None,
        ),
        Construction::SmithWilson(curve) => (Some(curve.alpha), None),
        Construction::Extrapolated(method) => (None, Some(method.llfr)),
    };
    json!({
        "regime": assessment.regime.name(),
        "base": curves.spots[Shock::Base],
        "up": curves.spots[Shock::Up],
        "down": curves.spots[Shock::Down],
        "with_va": curves.has_va().then(|| by_scenario(|scenario| curves.with_va(Shock::ALL[scenario]))),
        "alpha": alpha,
        "llfr": llfr.map(|llfr| llfr.base),
        "llfr_up": llfr.map(|llfr| llfr.up),
        "llfr_down": llfr.map(|llfr| llfr.down),
        "assets": requirement.as_ref().map(|found| by_scenario(|scenario| found.value(Side::Assets, Shock::ALL[scenario]))),
        "liabilities": requirement.as_ref().map(|found| by_scenario(|scenario| found.value(Side::Liabilities, Shock::ALL[scenario]))),
        "net_value": requirement.as_ref().map(|found| by_scenario(|scenario| found.net_value(Shock::ALL[scenario]))),
        "duration": requirement.as_ref().map(|found| json!({"assets": found.duration(Side::ALL[0]), "liabilities": found.duration(Side::ALL[1])})),
        "scr": requirement.as_ref().map(|found| found.scr()),
        "binding": requirement.as_ref().map(|found| found.binding()),
    })
}

pub fn solvency(pack: &Pack) -> Value {
    let mut block = assessment(pack, pack.in_force());
    block["other_regime"] = pack
        .assessments()
        .nth(1)
        .map(|other| assessment(pack, other))
        .into();
    block["other_regime_left_out"] = pack
        .unavailable()
        .next()
        .map(|unavailable| crate::results::explain_obstacle(&unavailable.obstacle))
        .into();
    block
}

fn params(calibrated: &CalibratedModel) -> Value {
    by_parameter(calibrated.plan.model, &calibrated.parameters.values)
}

pub fn value_at_risk(pack: &Pack) -> Option<Value> {
    let (run, found) = pack.risk.as_ref()?;
    let figures = |loss: Option<Loss>| json!({"value": loss.map(|own| own.value_at_risk), "std_error": loss.map(|own| own.std_error), "expected_shortfall": loss.map(|own| own.expected_shortfall)});
    let shocks = found.shocks.iter().map(|own| {
        json!({"tenor": own.tenor, "model_up": own.model[0], "model_down": own.model[1], "standard_up": own.standard[0], "standard_down": own.standard[1]})
    });
    let mut block = figures(found.loss);
    block["with_parameter_uncertainty"] = found.uncertain.map(|loss| figures(Some(loss))).into();
    block["model"] = run.calibrated.plan.model.name().into();
    block["params"] = params(&run.calibrated);
    block["paths"] = found.paths.into();
    block["shocks"] = shocks.collect();
    block["backtest"] = found
        .backtests
        .iter()
        .map(|own| json!({"tenor": own.tenor, "years": own.years, "breaches": own.breaches}))
        .collect();
    Some(block)
}

pub fn validation(pack: &Pack) -> Option<Value> {
    let crate::results::ValidatedScenarios {
        run,
        validation: found,
    } = pack.scenarios.as_ref()?;
    let tests = found.comparisons.iter().map(|own| json!({"name": own.name, "time": own.time, "expected": own.expected, "simulated": own.simulated, "std_error": own.std_error}));
    let negative = found
        .comparisons
        .iter()
        .zip(&found.negative_shares)
        .map(|(own, share)| json!({"time": own.time, "share": share}));
    Some(json!({
        "model": run.calibrated.plan.model.name(),
        "params": params(&run.calibrated),
        "paths": found.paths,
        "errors_allowed": found.limit(),
        "tests": tests.collect::<Value>(),
        "convergence": found.convergence.iter().map(|(paths, mean, error)| json!({"paths": *paths as u64, "mean": mean, "std_error": error})).collect::<Value>(),
        "negative_rates": negative.collect::<Value>(),
    }))
}

pub fn findings(all: &[Finding]) -> Value {
    let value = |value: &xlsx::Value| match value {
        xlsx::Value::Number(number) => json!(number),
        xlsx::Value::Text(text) => json!(**text),
        _ => Value::Null,
    };
    let finding = |own: &Finding| json!({"sheet": own.sheet, "cell": own.at.map(|at| at.to_string()), "stored": value(&own.stored), "expected": value(&own.expected), "kind": own.nature.name(), "name": own.name});
    all.iter().map(finding).collect()
}

pub fn verification(found: &Verification) -> Value {
    json!({"cells": found.cells, "followers": found.followers, "notes": findings(&found.notes)})
}

pub fn changes(found: &Changes) -> Value {
    let data = found.data.iter().flat_map(|(table, moved)| {
        moved.iter().map(
            move |own| json!({"table": table, "name": own.name, "change": own.how(), "old": own.old, "new": own.new}),
        )
    });
    let settings = found.settings.iter().map(|(name, [old, new])| {
        json!({"name": name.replace('-', "_"), "old": old.as_ref().map(|value| value.to_json()), "new": new.as_ref().map(|value| value.to_json())})
    });
    let parameters = found.parameters.iter().map(|own| {
        json!({"model": own.model.name(), "name": own.parameter.name, "old": own.old, "new": own.new, "std_error": own.std_error, "std_errors_moved": own.in_errors()})
    });
    let curves = found.curves.iter().map(|(name, points)| {
        json!({"name": name, "points": points.iter().map(|[maturity, old, new]| json!({"maturity": maturity, "old": old, "new": new})).collect::<Value>()})
    });
    let bridge = found.bridge.iter().enumerate().map(|(index, step)| {
        let change = (index > 0 && index + 1 < found.bridge.len())
            .then(|| step.scr - found.bridge[index - 1].scr);
        json!({"step": step.name, "scr": step.scr, "change": change, "binding": step.binding})
    });
    json!({
        "data": data.collect::<Value>(),
        "settings": settings.collect::<Value>(),
        "parameters": parameters.collect::<Value>(),
        "results": found.results.iter().map(|Moved { name, old, new, .. }| json!({"name": name, "old": old, "new": new})).collect::<Value>(),
        "curves": curves.collect::<Value>(),
        "bridge": bridge.collect::<Value>(),
    })
}
