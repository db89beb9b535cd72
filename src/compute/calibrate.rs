//! A model's parameters, from wherever they come: a history, a panel, the request or the market.

use super::{history, market, market_fit, panel, plan, simulation};
use crate::error::{Error, Place, Result, Warning};
use crate::estimation::{CalibratedModel, FitPlan, ParameterSource, Ranking};
use crate::input::Origin;
use crate::load::{History, Inputs};
use crate::math::stats;
use crate::models::{self, Model, Parameters, Role};
use crate::request::{Derived, Measure, ModelRequest, TimeStep, blame};
use crate::results::ModelRun;
use crate::words::percent;

/// A run that holds the calibrated model, and nothing yet that is computed from it.
pub fn calibrate(request: &ModelRequest, inputs: Inputs) -> Result<ModelRun> {
    let Inputs {
        history,
        tables,
        mut warnings,
    } = inputs;
    warnings.extend(tables.warnings());
    let has_history = !history.is_empty();

    let ranking = rank(request, &history)?;
    let plan = match ranking.as_ref().and_then(|ranking| ranking.models.first()) {
        Some(best) => best.plan.clone(),
        None => plan::for_one_model(&request.fit, has_history)?,
    };

    let mut today = None;
    let mut derived = Derived::default();
    if let Some(reading) = &tables.curve {
        let (market, of_curve) = market::build(reading, &request.rules, &mut warnings)?;
        today = Some(market);
        derived = of_curve;
    }
    market::check(plan.model, today.as_ref(), &tables, has_history, request)?;

    let step = *request.time_step;
    let mut origin = Origin::default();
    let mut comparison = Vec::new();
    let mut calibrated = if let Some((reading, place)) = history.series.zip(history.place.as_ref())
    {
        let (compared, of_others) = history::compare(history.several, &plan, step, place);
        let fitted = history::fit_series(reading, plan, step, place)?;
        comparison = compared;
        origin = fitted.origin;
        warnings = [fitted.warnings, of_others, warnings].concat();

        let last_rate = fitted.sample.series.last().1;
        let parameters = parameters(request, fitted.fit.params.clone(), last_rate);
        let is_given = fitted.plan.free().is_empty();
        let source = if is_given {
            ParameterSource::Given
        } else {
            ParameterSource::History
        };
        CalibratedModel {
            fitted: Some((fitted.sample, fitted.fit)),
            ranking,
            ..CalibratedModel::new(fitted.plan, source, parameters)
        }
    } else if let Some(reading) = history.panel {
        if plan.model.panel().is_none() {
            let cannot = "cannot be fitted to this workbook's several tenors";
            return Err(plan::lacks(
                plan.model,
                |model| model.panel().is_some(),
                cannot,
            ));
        }
        let fit;
        (fit, origin) = panel::fit(reading, &plan, request, derived.quoting)?;
        warnings.splice(..0, origin.warnings());
        if !*request.has_curve {
            derived.quoting = Some(fit.panel.quoting);
        }

        let parameters = parameters(request, fit.fit.params.clone(), 0.0);
        CalibratedModel {
            panel: Some(fit),
            ..CalibratedModel::new(plan, ParameterSource::Panel, parameters)
        }
    } else if let Some(values) = plan.model.complete(&plan.fixed, *request.r0) {
        CalibratedModel::new(
            plan,
            ParameterSource::Given,
            parameters(request, values, 0.0),
        )
    } else if let Some(market) = &today {
        market_fit::calibrate(plan, market, &tables, request)?
    } else {
        return Err(nothing_to_fit(&plan, history.place.as_ref(), request));
    };

    settle_start(&mut calibrated, request, &mut warnings)?;
    if let Some(market) = today {
        market_fit::join(&mut calibrated, market, &tables, request, &mut warnings)?;
    }
    warnings.extend(large_rate(request, &calibrated));

    let derived = Derived {
        time_step: time_step(&calibrated),
        method: Some(calibrated.plan.method),
        start: starting_values(&calibrated),
        r0: Some(calibrated.parameters.r0),
        risk_price: Some(calibrated.parameters.risk_price),
        measure: Some(simulation::measure(&calibrated, &request.simulation)?),
        ..derived
    };
    Ok(ModelRun {
        given: request.given.clone(),
        used: request.given.with_derived(&derived),
        origin,
        tables,
        calibrated,
        comparison,
        warnings,
        tree: None,
        curve: None,
        uncertainty: None,
        diagnostics: None,
        rate_forecast: None,
        prices: Vec::new(),
    })
}

fn rank(request: &ModelRequest, history: &History) -> Result<Option<Ranking>> {
    let Some(candidates) = *request.fit.candidates else {
        return Ok(None);
    };
    let Some((reading, place)) = history.series.as_ref().zip(history.place.as_ref()) else {
        let error = Error::usage(
            "--model all ranks the models on one history. Name a file with a series of rates.",
        );
        return Err(blame(error, &[&request.fit.candidates.from]));
    };
    history::rank(reading, candidates, &request.fit, *request.time_step, place).map(Some)
}

/// Risk-neutral parameters that start from `r0`, unless the request gives today's rate.
fn parameters(request: &ModelRequest, values: Vec<f64>, r0: f64) -> Parameters {
    Parameters {
        values,
        r0: request.r0.unwrap_or(r0),
        risk_price: request.risk_price.unwrap_or(0.0),
        risk_neutral: true,
        ..Parameters::default()
    }
}

/// The step of the history or the panel that the model was fitted to.
pub fn time_step(calibrated: &CalibratedModel) -> Option<TimeStep> {
    let of_series = calibrated.sample().map(|sample| &sample.clock);
    let of_panel = calibrated.panel.as_ref().map(|fit| &fit.panel.clock);
    of_series.or(of_panel).map(TimeStep::of)
}

fn starting_values(calibrated: &CalibratedModel) -> Option<Vec<(String, f64)>> {
    let parameters = calibrated.plan.model.parameters().iter();
    let names = parameters.map(|parameter| parameter.name.to_owned());
    Some(names.zip(calibrated.fit()?.start.iter().copied()).collect())
}

fn nothing_to_fit(plan: &FitPlan, input: Option<&Place>, request: &ModelRequest) -> Error {
    if let Some(place) = input.filter(|_| !plan.free().is_empty()) {
        return history::no_data(place);
    }

    // A model of several factors holds some of its parameters at 0 by itself.
    let is_held_at_zero = |value: Option<f64>| value == Some(0.0) && plan.model.panel().is_some();
    let parameters = plan.model.parameters().iter().zip(&plan.fixed);
    let examples: Vec<String> = parameters
        .filter(|(_, value)| !is_held_at_zero(**value))
        .map(|(parameter, _)| format!("{}={}", parameter.name, example_value(parameter.role)))
        .collect();

    let (remedy, r0) = match plan.model.factor_fit() {
        Some(_) => ("Give a --curve, or every parameter", ""),
        None => (
            "Name an input file, or give every parameter and today's rate",
            " --r0 3%",
        ),
    };
    let error = Error::usage(format!(
        "{remedy}, as in --params {}{r0}.",
        examples.join(",")
    ));
    blame(error, &[&request.fit.fixed.from, &request.r0.from])
}

fn example_value(role: Role) -> &'static str {
    match role {
        Role::Speed => "0.4",
        Role::Level => "5%",
        Role::Exponent => "0.5",
        Role::Correlation => "-0.7",
        Role::Variance => "0.0001",
        Role::Floor => "-1%",
        Role::Intensity => "2",
        Role::Coefficient => "0.01",
        _ => "1%",
    }
}

/// Today's rate and the price of risk are settings only for a model that has no other source.
fn settle_start(
    calibrated: &mut CalibratedModel,
    request: &ModelRequest,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let model = calibrated.plan.model;
    let of_factors = request.fit.factor_risk_prices;
    let is_stated = request.risk_price.is_some() || of_factors.iter().any(Option::is_some);
    if model.reprices_curve()
        && is_stated
        && *request.simulation.measure == Some(Measure::RealWorld)
    {
        calibrated.has_added_drift = true;
        calibrated.parameters.risk_price = request.risk_price.unwrap_or(0.0);
        calibrated.parameters.factor_risk_prices = of_factors;
    }
    check_risk_price(calibrated, request)?;

    let mut source = "comes from the curve";
    if model.has_own_start() {
        calibrated.parameters.r0 = calibrated.process().rate_today();
        source = "follows from its factors";
    }
    let r0 = calibrated.parameters.r0;
    let is_ignored = |given: f64| model.reprices_curve() || (given - r0).abs() > 1e-12;
    if request.r0.is_some_and(is_ignored) {
        let title = model.title();
        let message =
            format!("The short rate of {title} {source}, so the setting r0 has no effect.");
        warnings.push(Warning::new("setting-ignored", message));
    }

    check_start(calibrated, request)
}

fn check_start(calibrated: &CalibratedModel, request: &ModelRequest) -> Result<()> {
    let r0 = calibrated.parameters.r0;
    let Some(floor) = calibrated.process().floor().filter(|floor| r0 < *floor) else {
        return Ok(());
    };
    let model = calibrated.plan.model;
    // Adding 0 turns a floor of -0 into 0.
    let (rate, floor) = (percent(r0), percent(floor + 0.0));
    let can_go_lower = |other: &dyn Model| {
        other.allows_negative_rates() && other.history().is_some() && !other.reprices_curve()
    };
    let others = models::names_where(|other| can_go_lower(other) && other.name() != model.name());

    if calibrated.source == ParameterSource::History && request.r0.is_none() {
        return Err(Error::no_solution(
            "no-fit",
            format!(
                "The best fit of {} has a floor of {floor}, and the history ends below that, at \
                 {rate}. So the model does not describe it. Take one of {others}.",
                model.title()
            ),
        ));
    }
    Err(Error::usage(format!(
        "{} cannot start from a rate of {rate}, below its floor of {floor}. The other models that \
         allow rates below 0 are {others}.",
        model.title()
    )))
}

fn check_risk_price(calibrated: &CalibratedModel, request: &ModelRequest) -> Result<()> {
    let model = calibrated.plan.model;
    let refuse = |why: &str| Error::usage(format!("--risk-price: {} {why}.", model.title()));

    let prices = [*request.risk_price]
        .into_iter()
        .chain(request.fit.factor_risk_prices);
    if prices.flatten().all(|price| price == 0.0) {
        Ok(())
    } else if model.panel().is_some() {
        let error = refuse("has one for each factor: give risk_price1 and so on in --params");
        Err(blame(
            error,
            &[&request.risk_price.from, &request.fit.fixed.from],
        ))
    } else if calibrated.is_risk_neutral_only() {
        let remedy = match model.reprices_curve() {
            true => "Leave it out, or give --measure real-world",
            false => "Leave it out",
        };
        let error = refuse(&format!(
            "is risk-neutral already when it is fitted to a curve. {remedy}"
        ));
        Err(blame(error, &[&request.risk_price.from]))
    } else {
        Ok(())
    }
}

/// `--r0 3` is 300%, which is seldom what was meant.
fn large_rate(request: &ModelRequest, calibrated: &CalibratedModel) -> Option<Warning> {
    let model = calibrated.plan.model;
    let highest_seen = calibrated
        .sample()
        .map_or(0.0, |sample| stats::max(sample.series.rates()));
    let too_large = (3.0 * highest_seen).max(1.0);

    // A volatility that multiplies a power of the rate is no rate itself.
    let has_exponent = model.index_of(Role::Exponent).is_some();
    let is_rate = |name: &str| {
        model.parameters().iter().any(|parameter| {
            let is_scale = has_exponent && parameter.role == Role::Volatility;
            parameter.name == name && parameter.role.is_rate() && !is_scale
        })
    };
    let fixed = request
        .fit
        .fixed
        .iter()
        .map(|(name, value)| (name.as_str(), *value));
    let (name, value) = fixed
        .filter(|(name, _)| is_rate(name))
        .chain(request.r0.map(|r0| ("r0", r0)))
        .find(|(_, value)| value.abs() >= too_large)?;

    let message = format!(
        "The {name} of {value} is a decimal, so it means {:.0}%. If you meant {value}%, type the \
         % sign.",
        value * 100.0
    );
    Some(Warning::new("large-rate", message))
}
