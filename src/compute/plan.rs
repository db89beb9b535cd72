//! From settings to what is fitted, and how. A model that lacks what is asked of it is refused here.

use crate::error::{Error, Result};
use crate::estimation as analysis;
use crate::estimation::{FitPlan, Method, Optimizer};
use crate::models;
use crate::models::{Ability, Model, PER_FACTOR, Role};
use crate::request::{Key, Settings};
use crate::words::{quoted, suggestion};

/// The `model` that ranks them all.
pub const ALL: &str = "all";

/// `cannot` follows the model's title, as in "cannot be fitted to a curve".
pub fn lacks(model: &dyn Model, ability: Ability, cannot: &str) -> Error {
    Error::usage(format!(
        "{} {cannot}. The models that can are {}.",
        model.title(),
        models::able_to(ability)
    ))
}

pub fn model(settings: &Settings) -> Result<&'static dyn Model> {
    let name = settings.text(Key::Model).unwrap_or_default();
    models::find(&name)
        .or((name == ALL).then_some(models::CATALOGUE[0]))
        .ok_or_else(|| {
            let (hint, all) = (
                suggestion(&name, models::names()),
                models::names().join(", "),
            );
            Error::usage(format!(
                "--model: there is no model {}.{hint} The models are {all}.",
                quoted(&name)
            ))
        })
}

fn method(settings: &Settings) -> Option<Method> {
    [Method::Mle, Method::Ols, Method::Euler]
        .into_iter()
        .find(|method| settings.is(Key::Method, method.name()))
}

/// The plan that every model of a ranking follows.
pub fn for_all(settings: &Settings) -> Result<FitPlan> {
    let for_one = [Key::Params, Key::Start]
        .iter()
        .any(|key| settings.given(*key).is_some());
    if for_one || method(settings) == Some(Method::Ols) || settings.is(Key::Optimizer, "lm") {
        return Err(Error::usage(
            "--model all fits every model freely and by its likelihood. Leave out --params, --start, --method ols and --optimizer lm.",
        ));
    }
    Ok(FitPlan {
        method: method(settings).unwrap_or(Method::Euler),
        ..plan(settings, true)?
    })
}

pub fn plan(settings: &Settings, has_data: bool) -> Result<FitPlan> {
    let named = model(settings)?;
    let model = named.on_history().filter(|_| has_data).unwrap_or(named);
    let has_euler_only = model.can(Ability::History) && !model.can(Ability::ExactLikelihood);
    let method = method(settings).unwrap_or(if has_euler_only {
        Method::Euler
    } else {
        Method::Mle
    });
    let optimizer = if settings.is(Key::Optimizer, "lm") {
        Optimizer::LevenbergMarquardt
    } else {
        Optimizer::NelderMead
    };
    let needs = [
        (
            !model.can(Ability::Panel),
            Ability::History,
            "cannot be fitted to a history",
        ),
        (
            method == Method::Euler,
            Ability::History,
            "cannot be fitted by --method euler",
        ),
        (
            method == Method::Mle && has_euler_only,
            Ability::ExactLikelihood,
            "cannot be fitted by --method mle, as it has no exact likelihood",
        ),
        (
            method == Method::Ols,
            Ability::Regression,
            "cannot be fitted by --method ols",
        ),
        (
            optimizer == Optimizer::LevenbergMarquardt,
            Ability::Regression,
            "cannot be fitted by --optimizer lm",
        ),
    ];
    if let Some((_, ability, cannot)) = needs
        .into_iter()
        .find(|(needed, ability, _)| has_data && *needed && !model.can(*ability))
    {
        return Err(lacks(model, ability, cannot));
    }
    let (start, mut fixed) = (
        in_model_order(model, settings, Key::Start, true)?,
        in_model_order(model, settings, Key::Params, has_data)?,
    );
    if model.can(Ability::Panel) {
        hold_what_yields_cannot_show(&mut fixed, has_data);
    }
    Ok(FitPlan {
        model,
        method,
        optimizer,
        start,
        fixed,
    })
}

/// Only the sum of the levels shows in yields, so all but the first are 0 unless given. Without data, a price of
/// risk is 0 and so is the noise.
fn hold_what_yields_cannot_show(fixed: &mut [Option<f64>], has_data: bool) {
    let last = fixed.len() - 1;
    for (index, value) in fixed.iter_mut().enumerate() {
        if index > PER_FACTOR && index % PER_FACTOR == 1
            || !has_data && (index % PER_FACTOR == 3 || index == last)
        {
            value.get_or_insert(0.0);
        }
    }
}

/// A likelihood needs noise, but a curve or a path can do without.
fn in_model_order(
    model: &dyn Model,
    settings: &Settings,
    key: Key,
    needs_noise: bool,
) -> Result<Vec<Option<f64>>> {
    let flag = key.setting().name;
    let known: Vec<&str> = model
        .parameters()
        .iter()
        .map(|parameter| parameter.name)
        .collect();
    let mut values = vec![None; known.len()];
    for (name, value) in settings.parameters(key) {
        let Some(index) = known.iter().position(|known| *known == name) else {
            let (title, hint) = (model.title(), suggestion(&name, known.iter().copied()));
            return Err(Error::usage(format!(
                "--{flag}: {title} has no parameter {}.{hint} It has {}.",
                quoted(&name),
                known.join(", ")
            )));
        };
        let (role, least) = (
            model.parameters()[index].role,
            if needs_noise {
                analysis::LEAST_VOLATILITY
            } else {
                0.0
            },
        );
        if role == Role::Volatility && value < least
            || role == Role::Speed && needs_noise && model.can(Ability::Panel) && value <= 0.0
        {
            return Err(Error::usage(format!(
                "--{flag}: the {name} must be above 0. Give one such as {name}=1%."
            )));
        }
        values[index] = Some(value);
    }
    match model.validate(
        &values
            .iter()
            .map(|value| value.unwrap_or(f64::NAN))
            .collect::<Vec<_>>(),
    ) {
        Some(objection) => Err(Error::usage(format!(
            "--{flag}: for {}, {objection}. Give other values.",
            model.title()
        ))),
        None => Ok(values),
    }
}
