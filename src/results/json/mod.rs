//! The JSON form of an outcome. `serde_json` writes a number that is not finite as `null`.

mod diff;
mod market;
mod pack;
mod verify;

use super::outcome::{Calculation, Outcome, Solution};
use crate::estimation::diagnostics::Test;
use crate::estimation::{
    Bootstrap, CalibratedModel, Compared, Diagnostics, Distribution, Fit, RateForecast, Sample,
    SpeedInterval,
};
use crate::input::Origin;
use crate::math::stats;
use crate::models::Model;
use crate::pricing::Curve;
use crate::report;
use crate::report::{TEMPLATES, names};
use crate::request::{Group, Settings, TABLE};
use crate::simulation::{Forecast, QUANTILES};
use serde_json::{Value, json};

/// Pure ASCII, so that it survives a pipe in any code page.
fn text(value: &Value) -> String {
    let mut text = String::new();
    for letter in format!("{value:#}").chars() {
        match letter.is_ascii() {
            true => text.push(letter),
            false => text.extend(
                letter
                    .encode_utf16(&mut [0; 2])
                    .iter()
                    .map(|unit| format!("\\u{unit:04x}")),
            ),
        }
    }
    text
}

pub fn error(code: &str, message: &str) -> String {
    text(
        &json!({"format": report::FORMAT, "warnings": [], "error": {"code": code, "message": message}}),
    )
}

pub fn outcome(outcome: &Outcome) -> String {
    let (calibrated, in_pack) = (outcome.calibrated(), outcome.pack.as_ref());
    let run = outcome.model_run();
    let uncertainty = run.and_then(|run| Some((&run.calibrated, run.uncertainty.as_ref()?)));
    let described = outcome.sample().zip(outcome.settings.as_ref());
    let blocks = [
        ("format", Some(json!(report::FORMAT))),
        ("settings", outcome.settings.as_ref().map(settings)),
        (
            "series",
            described
                .map(|(sample, settings)| series(sample, settings))
                .or(outcome.candidates.as_ref().map(|_| Value::Null)),
        ),
        (
            "reading",
            outcome
                .sample
                .as_ref()
                .zip(outcome.origin.as_ref())
                .map(|(sample, origin)| reading(sample, origin, outcome.missing)),
        ),
        (
            "candidates",
            outcome
                .candidates
                .as_ref()
                .map(|candidates| json!(candidates)),
        ),
        (
            "fit",
            calibrated.and_then(|calibrated| {
                calibrated
                    .fit()
                    .map(|found| fit(calibrated, found))
                    .or_else(|| market::fit(calibrated))
            }),
        ),
        (
            "panel",
            calibrated
                .and_then(|calibrated| calibrated.panel.as_ref())
                .map(market::panel),
        ),
        (
            "ranking",
            calibrated
                .and_then(|calibrated| calibrated.ranking.as_ref())
                .map(market::ranking),
        ),
        (
            "market",
            calibrated
                .and_then(|calibrated| calibrated.market.as_ref())
                .map(market::curve),
        ),
        (
            "curve_fit",
            calibrated.and_then(|calibrated| {
                Some(market::curve_fit(
                    calibrated,
                    calibrated.curve_fit.as_ref()?,
                ))
            }),
        ),
        (
            "repricing",
            calibrated
                .and_then(|calibrated| calibrated.repricing.as_ref())
                .map(market::repricing),
        ),
        (
            "tree",
            run.and_then(|run| run.tree.as_ref()).map(market::tree),
        ),
        (
            "prices",
            run.filter(|run| !run.prices.is_empty()).map(market::prices),
        ),
        (
            "comparison",
            outcome
                .run
                .as_ref()
                .filter(|run| !run.comparison.is_empty())
                .map(|run| {
                    run.comparison
                        .iter()
                        .map(|other| compared(&run.calibrated, other))
                        .collect()
                }),
        ),
        (
            "diagnostics",
            run.and_then(|run| Some(diagnostics(&run.calibrated, run.diagnostics.as_ref()?))),
        ),
        (
            "bootstrap",
            uncertainty.map(|(calibrated, found)| bootstrap(calibrated, &found.bootstrap)),
        ),
        (
            "residual_bootstrap",
            uncertainty.and_then(|(calibrated, found)| {
                Some(bootstrap(calibrated, found.residual.as_ref()?))
            }),
        ),
        (
            "speed_interval",
            uncertainty
                .and_then(|(_, found)| found.speed.as_ref())
                .map(speed_interval),
        ),
        (
            "forecast",
            run.and_then(|run| run.rate_forecast.as_ref())
                .map(rate_forecast),
        ),
        ("curve", run.and_then(|run| run.curve.as_ref()).map(curve)),
        (
            "templates",
            outcome.lists_templates.then(|| {
                described_names(
                    TEMPLATES
                        .iter()
                        .map(|template| (template.name, template.description)),
                )
            }),
        ),
        (
            "names",
            outcome.lists_templates.then(|| {
                described_names(
                    names::public()
                        .iter()
                        .map(|(name, meaning)| (name.as_str(), meaning.as_str())),
                )
            }),
        ),
        ("solvency", in_pack.map(pack::solvency)),
        ("value_at_risk", in_pack.and_then(pack::value_at_risk)),
        ("validation", in_pack.and_then(pack::validation)),
        (
            "checks",
            outcome.checks.first().map(|_| {
                outcome
                    .checks
                    .iter()
                    .map(|(name, passed)| json!({"name": name, "passed": passed}))
                    .collect()
            }),
        ),
        (
            "differences",
            outcome
                .verification
                .as_ref()
                .map(|found| verify::findings(&found.differences)),
        ),
        (
            "verification",
            outcome.verification.as_ref().map(verify::verification),
        ),
        ("changes", outcome.changes.as_ref().map(diff::changes)),
        ("solver", outcome.solution.as_ref().map(solution)),
        (
            "recalculation",
            outcome.calculation.as_ref().map(calculation),
        ),
        ("script", outcome.script.as_deref().map(Value::from)),
        ("warnings", Some(json!(outcome.warnings))),
    ];
    text(
        &blocks
            .into_iter()
            .filter_map(|(name, block)| Some((name, block?)))
            .collect(),
    )
}

fn described_names<'a>(names: impl Iterator<Item = (&'a str, &'a str)>) -> Value {
    names
        .map(|(name, description)| json!({"name": name, "description": description}))
        .collect()
}

fn settings(settings: &Settings) -> Value {
    TABLE
        .iter()
        .filter(|setting| setting.group != Group::Machine)
        .map(|setting| {
            (
                setting.json_name(),
                settings
                    .get(setting.key)
                    .map_or(Value::Null, |value| value.to_json()),
            )
        })
        .collect()
}

fn series(sample: &Sample, settings: &Settings) -> Value {
    let series = &sample.series;
    let options = settings.series_options();
    json!({
        "name": options.only_series(),
        "sheet": options.sheet,
        "count": series.count(),
        "first_date": series.first().0,
        "last_date": series.last().0,
        "first_value": series.first().1,
        "last_value": series.last().1,
        "mean": stats::mean(series.rates()),
        "sd": stats::standard_deviation(series.rates()),
        "unit": options.unit.map(crate::input::Unit::name),
        "frequency": sample.clock.frequency.name(),
        "dt": sample.clock.dt().map_or(json!("actual"), |years| json!(years)),
    })
}

fn reading(sample: &Sample, origin: &Origin, missing: Option<usize>) -> Value {
    let all = |wanted: &str| {
        origin
            .lines
            .iter()
            .filter(|(label, _)| label == wanted)
            .map(|(_, text)| text.as_str())
            .collect::<Vec<_>>()
    };
    json!({
        "unit": origin.get(Origin::UNIT),
        "dates": origin.get(Origin::DATES),
        "step": sample.clock.explanation(),
        "selection": all(Origin::SELECTION),
        "missing": missing,
        "left_out": all(Origin::LEFT_OUT),
    })
}

fn by_parameter<T: Into<Value> + Copy>(model: &dyn Model, values: &[T]) -> Value {
    model
        .parameters()
        .iter()
        .zip(values)
        .map(|(parameter, value)| (parameter.name, (*value).into()))
        .collect()
}

fn fit(calibrated: &CalibratedModel, fit: &Fit) -> Value {
    json!({
        "model": calibrated.plan.model.name(),
        "method": calibrated.plan.method.name(),
        "optimizer": if calibrated.panel.is_some() { "bfgs" } else { calibrated.plan.optimizer.name() },
        "params": by_parameter(calibrated.plan.model, &fit.params),
        "std_errors": by_parameter(calibrated.plan.model, &fit.std_errors),
        "robust_std_errors": by_parameter(calibrated.plan.model, &fit.robust_std_errors),
        "half_life": calibrated.half_life_at(&fit.params),
        "log_likelihood": fit.log_likelihood,
        "sum_v2": fit.sum_v2,
        "aic": fit.aic(),
        "bic": fit.bic(),
        "converged": true,
        "iterations": fit.iterations,
        "on_boundary": fit.on_boundary.iter().map(|index| calibrated.plan.model.parameters()[*index].name).collect::<Value>(),
        "measure": if calibrated.is_risk_neutral_only() { "risk-neutral" } else { "real-world" },
    })
}

fn curve(curve: &Curve) -> Value {
    let points = curve.points.iter().map(|point| json!({"maturity": point.maturity, "price": point.price, "yield": point.zero_yield, "forward": point.forward}));
    json!({"shape": curve.shape.name(), "long_rate": curve.long_rate, "points": points.collect::<Vec<_>>()})
}

fn diagnostics(calibrated: &CalibratedModel, found: &Diagnostics) -> Value {
    let lagged =
        |test: &Test| json!({"statistic": test.statistic, "p": test.p, "lags": test.degrees});
    let dates = calibrated
        .sample()
        .map_or(&[][..], |sample| sample.series.dates());
    let rolling = found.rolling.iter().map(
        |window| json!({"last_date": dates[window.last], "params": by_parameter(calibrated.plan.model, &window.params)}),
    );
    let backtests = found.backtests.iter().map(|test| {
        json!({"coverage": test.coverage, "steps": test.steps, "breaches": test.breaches, "expected": test.expected(), "statistic": test.kupiec.statistic, "p": test.kupiec.p})
    });
    json!({
        "jarque_bera": {"statistic": found.jarque_bera.statistic, "p": found.jarque_bera.p},
        "ljung_box": lagged(&found.ljung_box),
        "ljung_box_squared": lagged(&found.ljung_box_squared),
        "skewness": found.skewness,
        "kurtosis": found.kurtosis,
        "autocorrelations": found.autocorrelations[0],
        "autocorrelations_squared": found.autocorrelations[1],
        "profile": found.profile.iter().map(|(speed, height)| json!({"speed": speed, "log_likelihood": height})).collect::<Value>(),
        "rolling": rolling.collect::<Value>(),
        "backtest": backtests.collect::<Value>(),
        "verdicts": found.verdicts(dates.len() - 1).into_iter().map(|verdict| (verdict.key, verdict.text)).collect::<Value>(),
    })
}

fn bootstrap(calibrated: &CalibratedModel, found: &Bootstrap) -> Value {
    let each = |pick: fn(&Distribution) -> Value| -> Value {
        let values = found
            .parameters
            .iter()
            .map(|spread| spread.as_ref().map_or(Value::Null, pick));
        calibrated
            .plan
            .model
            .parameters()
            .iter()
            .map(|parameter| parameter.name)
            .zip(values)
            .collect()
    };
    json!({
        "replications": found.replications,
        "length": found.length,
        "failed": found.failed,
        "median": each(|spread| json!(spread.median)),
        "bias": each(|spread| json!(spread.bias)),
        "intervals": {"95": each(|spread| json!(spread.interval_95)), "99": each(|spread| json!(spread.interval_99))},
        "outliers": each(|spread| json!(spread.histogram.left_off)),
    })
}

fn speed_interval(found: &SpeedInterval) -> Value {
    json!({"95": found.interval_95, "99": found.interval_99, "median_unbiased": found.median_unbiased, "replications": found.replications})
}

fn forecast(found: &Forecast, horizon: f64) -> Value {
    json!({
        "horizon": horizon,
        "paths": found.paths,
        "mean": found.mean,
        "std_error": found.std_error,
        "sd": found.sd,
        "quantiles": QUANTILES.iter().map(f64::to_string).zip(found.quantiles).collect::<Value>(),
        "chance_negative": found.chance_negative,
    })
}

fn rate_forecast(rate_forecast: &RateForecast) -> Value {
    let (found, mut block) = (
        &rate_forecast.forecast,
        forecast(
            &rate_forecast.forecast,
            rate_forecast.simulation.grid.horizon(),
        ),
    );
    block["bond"] = json!({"monte_carlo": found.bond, "std_error": found.bond_std_error, "formula": rate_forecast.bond_formula});
    block
}

fn compared(calibrated: &CalibratedModel, other: &Compared) -> Value {
    match &other.result {
        Ok((Sample { series, .. }, found)) => {
            json!({"name": other.name, "count": series.count(), "first_date": series.first().0, "last_date": series.last().0, "fit": fit(calibrated, found)})
        }
        Err(error) => {
            json!({"name": other.name, "fit": null, "error": {"code": error.code(), "message": error.to_string()}})
        }
    }
}

fn solution(found: &Solution) -> Value {
    let cells = |pick: fn(&(f64, f64)) -> f64| {
        found
            .cells
            .iter()
            .map(|(cell, values)| (cell.as_str(), pick(values)))
            .collect::<Value>()
    };
    let constraints = found.constraints.iter().map(
        |(cell, relation, value, limit)| json!({"cell": cell, "relation": relation, "value": value, "limit": limit}),
    );
    json!({
        "objective": found.objective.as_ref().map(|(_, (_, end))| end),
        "start_objective": found.objective.as_ref().map(|(_, (start, _))| start),
        "cells": cells(|(_, end)| *end),
        "start_cells": cells(|(start, _)| *start),
        "constraints": constraints.collect::<Value>(),
        "converged": true,
        "evaluations": found.evaluations,
    })
}

fn calculation(found: &Calculation) -> Value {
    let doubts = found
        .doubts
        .iter()
        .map(|(sheet, at, cause)| json!({"sheet": sheet, "cell": at.to_string(), "cause": cause}));
    let tally = &found.tally;
    json!({"cells": tally.cells, "matched": tally.matched, "volatile": tally.volatile, "changed": tally.changed, "not_recalculated": doubts.collect::<Value>()})
}
