//! What is fitted, and how. A model that lacks what is asked of it is refused here.

use crate::error::{Error, Result};
use crate::estimation::{FitPlan, LEAST_VOLATILITY, Method, Optimizer};
use crate::models::{self, Model, Role};
use crate::request::{FitRequest, Sourced, blame};
use crate::words::{quoted, suggestion};

/// Refuses a model that fails the test `can`, and lists those that pass. `cannot` follows the
/// model's title, as in "cannot be fitted to a curve".
pub fn lacks(model: &dyn Model, can: fn(&dyn Model) -> bool, cannot: &str) -> Error {
    Error::usage(format!(
        "{} {cannot}. The models that can are {}.",
        model.title(),
        models::names_where(can)
    ))
}

/// The plan that every model of a ranking follows.
pub fn for_ranking(request: &FitRequest) -> Result<FitPlan> {
    let is_for_one_model = !request.fixed.is_empty()
        || !request.start.is_empty()
        || request
            .method
            .is_some_and(|method| !matches!(method, Method::Mle | Method::Euler))
        || *request.optimizer == Optimizer::LevenbergMarquardt;
    if is_for_one_model {
        let error = Error::usage(
            "--model all fits every model freely and by its likelihood. Leave out --params, \
             --start, --optimizer lm and any --method but mle or euler.",
        );
        let named = [
            &request.candidates.from,
            &request.fixed.from,
            &request.start.from,
            &request.method.from,
            &request.optimizer.from,
        ];
        return Err(blame(error, &named));
    }

    Ok(FitPlan {
        method: request.method.unwrap_or(Method::Euler),
        ..for_one_model(request, true)?
    })
}

pub fn for_one_model(request: &FitRequest, has_data: bool) -> Result<FitPlan> {
    let model = match request.model.on_history() {
        Some(form) if has_data => form,
        _ => request.model,
    };
    let has_euler_only = model.history().is_some() && !model.has_exact_likelihood();
    let usual_method = if has_euler_only {
        Method::Euler
    } else {
        Method::Mle
    };
    let method = request.method.unwrap_or(usual_method);
    if has_data {
        check_estimator(model, method, request)?;
    }

    let start = in_model_order(model, &request.start, true)?;
    let mut fixed = in_model_order(model, &request.fixed, has_data)?;
    if let Some(panel) = model.panel() {
        panel.hold_unidentified(&mut fixed, has_data);
    }

    Ok(FitPlan {
        model,
        method,
        optimizer: *request.optimizer,
        start,
        fixed,
        tie: None,
    })
}

fn check_estimator(model: &dyn Model, method: Method, request: &FitRequest) -> Result<()> {
    let fits_a_series: fn(&dyn Model) -> bool = |model| model.history().is_some();
    let has_exact_likelihood: fn(&dyn Model) -> bool = |model| model.has_exact_likelihood();
    let is_regression: fn(&dyn Model) -> bool = |model| model.is_regression();
    let suits_gmm: fn(&dyn Model) -> bool = |model| {
        model
            .history()
            .is_some_and(|estimator| estimator.suits_gmm())
    };
    let suits_martingales: fn(&dyn Model) -> bool = |model| {
        model
            .history()
            .is_some_and(|estimator| estimator.suits_martingale_functions())
    };

    if model.factor_fit().is_some() {
        let cannot = "is fitted to today's --curve, and cannot be fitted to a history";
        return Err(lacks(model, fits_a_series, cannot));
    }
    if model.panel().is_none() && !fits_a_series(model) {
        return Err(lacks(model, fits_a_series, "cannot be fitted to a history"));
    }

    let method_refusal = match method {
        Method::Euler if !fits_a_series(model) => Some(lacks(
            model,
            fits_a_series,
            "cannot be fitted by --method euler",
        )),
        Method::Mle if fits_a_series(model) && !has_exact_likelihood(model) => {
            let cannot = "cannot be fitted by --method mle, as it has no exact likelihood";
            Some(lacks(model, has_exact_likelihood, cannot))
        }
        Method::Ols if !is_regression(model) => Some(lacks(
            model,
            is_regression,
            "cannot be fitted by --method ols",
        )),
        Method::Gmm if !suits_gmm(model) => {
            Some(lacks(model, suits_gmm, "cannot be fitted by --method gmm"))
        }
        Method::Martingale if !suits_martingales(model) => Some(lacks(
            model,
            suits_martingales,
            "cannot be fitted by --method martingale",
        )),
        _ => None,
    };
    if let Some(error) = method_refusal {
        return Err(blame(error, &[&request.method.from]));
    }

    if *request.optimizer == Optimizer::LevenbergMarquardt && !is_regression(model) {
        let error = lacks(model, is_regression, "cannot be fitted by --optimizer lm");
        return Err(blame(error, &[&request.optimizer.from]));
    }
    Ok(())
}

/// Puts named values in the order of the model's parameters. A likelihood needs noise, but a curve
/// or a path can do without.
fn in_model_order(
    model: &dyn Model,
    given: &Sourced<Vec<(String, f64)>>,
    is_for_a_likelihood: bool,
) -> Result<Vec<Option<f64>>> {
    let refuse = |problem: String| {
        let error = Error::usage(format!("--{}: {problem}", given.setting().name));
        Err(blame(error, &[&given.from]))
    };
    let title = model.title();
    let known: Vec<&str> = model
        .parameters()
        .iter()
        .map(|parameter| parameter.name)
        .collect();

    let mut values = vec![None; known.len()];
    for (name, value) in given.iter() {
        let Some(index) = known.iter().position(|known| known == name) else {
            return refuse(format!(
                "{title} has no parameter {}.{} It has {}.",
                quoted(name),
                suggestion(name, known.iter().copied()),
                known.join(", ")
            ));
        };
        let is_too_low = match model.parameters()[index].role {
            Role::Volatility if is_for_a_likelihood => *value < LEAST_VOLATILITY,
            Role::Volatility => *value < 0.0,
            role => is_for_a_likelihood && model.likelihood_needs_positive(role) && *value <= 0.0,
        };
        if is_too_low {
            return refuse(format!(
                "the {name} must be above 0. Give one such as {name}=1%."
            ));
        }
        values[index] = Some(*value);
    }

    let open_as_nan: Vec<f64> = values
        .iter()
        .map(|value| value.unwrap_or(f64::NAN))
        .collect();
    match model.validate(&open_as_nan) {
        Some(problem) => refuse(format!("for {title}, {problem}. Give other values.")),
        None => Ok(values),
    }
}
