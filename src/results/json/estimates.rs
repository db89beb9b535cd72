//! The JSON blocks of estimates from a history or a panel, and of how far to trust them.

use crate::estimation::diagnostics::Test;
use crate::estimation::{
    Bootstrap, CalibratedModel, Compared, Distribution, Fit, JTest, PanelFit, Prediction, Ranking,
    SpeedInterval,
};
use crate::models::{Model, Role};
use crate::results::model_run::ModelRun;
use crate::simulation::{FanPoint, Forecast, QUANTILES};
use serde_json::{Value, json};

/// An object with one value for each of the model's parameters.
pub fn by_parameter<T: Into<Value> + Clone>(model: &dyn Model, values: &[T]) -> Value {
    let names = model.parameters().iter().map(|parameter| parameter.name);
    names.zip(values.iter().cloned()).collect()
}

pub fn measure(calibrated: &CalibratedModel) -> &'static str {
    if calibrated.is_risk_neutral_only() {
        "risk-neutral"
    } else {
        "real-world"
    }
}

fn on_boundary(model: &dyn Model, fit: &Fit) -> Value {
    let name = |index: &usize| model.parameters()[*index].name;
    fit.on_boundary.iter().map(name).collect()
}

pub fn fit(calibrated: &CalibratedModel, fit: &Fit) -> Value {
    let plan = &calibrated.plan;
    let model = plan.model;
    let mut block = json!({
        "model": model.name(),
        "method": plan.method.name(),
        "optimizer": if calibrated.panel.is_some() { "bfgs" } else { plan.search().name() },
        "params": by_parameter(model, &fit.params),
        "std_errors": by_parameter(model, &fit.std_errors),
        "robust_std_errors": by_parameter(model, &fit.robust_std_errors),
        "half_life": calibrated.half_life_at(&fit.params),
        "log_likelihood": fit.log_likelihood,
        "sum_v2": fit.sum_v2,
        "aic": fit.aic(),
        "bic": fit.bic(),
        "converged": true,
        "iterations": fit.iterations,
        "on_boundary": on_boundary(model, fit),
        "measure": measure(calibrated),
    });

    if let Some(moments) = &fit.moment_fit {
        let nested = moments.nested.iter().map(|(model, values, test)| {
            json!({"model": model.name(), "params": by_parameter(*model, values), "j_test": j_test(test)})
        });
        block["j_test"] = j_test(&moments.j_test);
        block["nested_models"] = nested.collect();
    }
    block
}

fn j_test(test: &JTest) -> Value {
    json!({"statistic": test.statistic, "degrees": test.degrees, "p": test.p})
}

/// The intervals that a summary shows. A parameter without one is null, and so is an open end.
pub fn intervals(run: &ModelRun) -> Option<Value> {
    let (_, fit) = run.calibrated.fitted.as_ref()?;
    let intervals: Vec<Value> = (0..fit.params.len())
        .map(|index| json!(run.interval(index)))
        .collect();
    Some(json!({"95": by_parameter(run.calibrated.plan.model, &intervals)}))
}

pub fn interval_of(run: &ModelRun, role: Role) -> Option<Value> {
    let interval = run.interval(run.calibrated.plan.model.index_of(role)?)?;
    Some(json!({"95": interval}))
}

pub fn prediction(prediction: &Prediction) -> Value {
    let quantiles = |point: &FanPoint| -> Value {
        QUANTILES
            .iter()
            .map(f64::to_string)
            .zip(point.quantiles)
            .collect()
    };
    json!({
        "horizon": prediction.horizon,
        "paths": prediction.paths,
        "quantiles": quantiles(prediction.at_horizon()),
        "one_year": {"quantiles": quantiles(prediction.in_one_year())},
    })
}

pub fn compared(calibrated: &CalibratedModel, compared: &Compared) -> Value {
    match &compared.result {
        Ok((sample, its_fit)) => json!({
            "name": compared.name,
            "count": sample.series.count(),
            "first_date": sample.series.first().0,
            "last_date": sample.series.last().0,
            "fit": fit(calibrated, its_fit),
        }),
        Err(error) => json!({
            "name": compared.name,
            "fit": null,
            "error": {"code": error.code(), "message": error.to_string()},
        }),
    }
}

pub fn panel(fit: &PanelFit) -> Value {
    let quoted = &fit.panel.quoted;
    let tenor = |(index, tenor)| json!({"tenor": tenor, "rmse": fit.rmse(Some(index))});
    json!({
        "count": quoted.dates.len(),
        "first_date": quoted.dates.first(),
        "last_date": quoted.dates.last(),
        "yields": fit.fit.observations,
        "quotes": fit.panel.quoting.description(),
        "rmse": fit.rmse(None),
        "tenors": quoted.tenors.iter().enumerate().map(tenor).collect::<Value>(),
    })
}

pub fn ranking(ranking: &Ranking) -> Value {
    let models = ranking.models.iter().map(|ranked| {
        let model = ranked.plan.model;
        let forecast = ranked.forecast.as_ref();
        json!({
            "model": model.name(),
            "params": by_parameter(model, &ranked.fit.params),
            "log_likelihood": ranked.fit.log_likelihood,
            "aic": ranked.fit.aic(),
            "bic": ranked.fit.bic(),
            "exact_log_likelihood": ranked.exact_log_likelihood,
            "on_boundary": on_boundary(model, &ranked.fit),
            "forecast": forecast.map(|forecast| distribution(forecast, ranking.horizon)),
        })
    });
    let tests = ranking.tests.iter().map(|test| {
        json!({
            "model": test.narrow.name(),
            "within": test.wide.name(),
            "statistic": test.statistic,
            "degrees": test.degrees,
            "on_boundary": test.on_boundary,
            "p": test.p,
        })
    });
    let left_out = ranking.excluded.iter().map(
        |excluded| json!({"model": excluded.model.name(), "reason": excluded.reason.to_string()}),
    );

    json!({
        "method": ranking.method.name(),
        "models": models.collect::<Value>(),
        "likelihood_ratio_tests": tests.collect::<Value>(),
        "left_out": left_out.collect::<Value>(),
    })
}

/// The simulated distribution of the rate at the horizon.
pub fn distribution(forecast: &Forecast, horizon: f64) -> Value {
    let levels = QUANTILES.iter().map(f64::to_string);
    json!({
        "horizon": horizon,
        "paths": forecast.paths,
        "mean": forecast.mean,
        "std_error": forecast.std_error,
        "sd": forecast.sd,
        "quantiles": levels.zip(forecast.quantiles).collect::<Value>(),
        "chance_negative": forecast.chance_negative,
    })
}

pub fn diagnostics(run: &ModelRun) -> Option<Value> {
    let diagnostics = run.diagnostics.as_ref()?;
    let model = run.calibrated.plan.model;
    let dates = run.calibrated.sample()?.series.dates();

    let normality = &diagnostics.jarque_bera;
    let lagged =
        |test: &Test| json!({"statistic": test.statistic, "p": test.p, "lags": test.degrees});
    let profile = diagnostics
        .profile
        .iter()
        .map(|(speed, height)| json!({"speed": speed, "log_likelihood": height}));
    let rolling = diagnostics.rolling.iter().map(|window| {
        json!({"last_date": dates[window.last], "params": by_parameter(model, &window.params)})
    });
    let backtests = diagnostics.backtests.iter().map(|test| {
        json!({
            "coverage": test.coverage,
            "steps": test.steps,
            "breaches": test.breaches,
            "expected": test.expected(),
            "statistic": test.kupiec.statistic,
            "p": test.kupiec.p,
        })
    });
    let verdicts = diagnostics.verdicts(dates.len() - 1).into_iter();

    Some(json!({
        "jarque_bera": {"statistic": normality.statistic, "p": normality.p},
        "ljung_box": lagged(&diagnostics.ljung_box),
        "ljung_box_squared": lagged(&diagnostics.ljung_box_squared),
        "skewness": diagnostics.skewness,
        "kurtosis": diagnostics.kurtosis,
        "autocorrelations": diagnostics.autocorrelations[0],
        "autocorrelations_squared": diagnostics.autocorrelations[1],
        "profile": profile.collect::<Value>(),
        "rolling": rolling.collect::<Value>(),
        "backtest": backtests.collect::<Value>(),
        "verdicts": verdicts.map(|verdict| (verdict.key, verdict.text)).collect::<Value>(),
    }))
}

pub fn bootstrap(model: &dyn Model, bootstrap: &Bootstrap) -> Value {
    let each = |figure: fn(&Distribution) -> Value| {
        let estimates = bootstrap.parameters.iter();
        let values: Vec<_> = estimates
            .map(|estimate| estimate.as_ref().map(figure))
            .collect();
        by_parameter(model, &values)
    };
    json!({
        "replications": bootstrap.replications,
        "length": bootstrap.length,
        "failed": bootstrap.failed,
        "median": each(|estimate| json!(estimate.median)),
        "bias": each(|estimate| json!(estimate.bias)),
        "intervals": {
            "95": each(|estimate| json!(estimate.interval_95)),
            "99": each(|estimate| json!(estimate.interval_99)),
        },
        "outliers": each(|estimate| json!(estimate.histogram.outliers)),
    })
}

pub fn speed_interval(interval: &SpeedInterval) -> Value {
    json!({
        "95": interval.interval_95,
        "99": interval.interval_99,
        "median_unbiased": interval.median_unbiased,
        "replications": interval.replications,
    })
}
