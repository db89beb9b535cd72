//! From settings and inputs to results: the engine's steps, in order.

use super::{compare, history, market, plan, price, simulate};
use crate::error::{Error, Result, Warning};
use crate::estimation::{CalibratedModel, Diagnostics, FitPlan, ParameterSource};
use crate::input::{Origin, Place};
use crate::load::history::Inputs;
use crate::math::stats;
use crate::models::{Ability, PER_FACTOR, Parameters, Role};
use crate::pricing::{Curve, Plausible};
use crate::rates::data_warnings;
use crate::request::{Key, Settings, Value};
use crate::results::ModelRun;
use crate::results::outcome::Outcome;
use crate::words::percent;

/// A tree with more steps than this cannot be read on a page.
const MOST_TREE_STEPS: f64 = 30.0;

/// How much a job needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Fit,
    Curve,
    Forecast,
    Prices,
    Workbook,
}

fn no_data(place: &Place) -> Error {
    place.refuse(
        "no-data",
        "there are no rates under rb_dates and rb_rates. Type dates and rates into the Data sheet.",
    )
}

/// The data alone, without a fit.
pub fn describe(loaded: Inputs) -> Result<Outcome> {
    let mut used = loaded.settings;
    let reading = loaded.reading.ok_or_else(|| {
        loaded
            .place
            .as_ref()
            .map_or_else(|| Error::usage("Name an input file."), no_data)
    })?;
    let sample = history::sample(reading.series, &mut used);
    let warnings = [
        reading.origin.warnings(),
        data_warnings(&sample.series, &sample.clock),
    ]
    .concat();
    Ok(Outcome {
        settings: Some(used),
        origin: Some(reading.origin),
        sample: Some(sample),
        missing: Some(reading.missing),
        warnings,
        ..Outcome::default()
    })
}

/// The model with its parameters, from wherever they come.
pub fn estimate(loaded: Inputs) -> Result<ModelRun> {
    let Inputs {
        reading,
        several,
        panel,
        settings: given,
        place,
        tables,
        mut warnings,
        ..
    } = loaded;
    let (mut used, mut origin, mut comparison) = (given.clone(), Origin::default(), Vec::new());
    warnings.extend(tables.warnings());
    let has_history = reading.is_some() || panel.is_some();
    let ranking = match (
        given.is(Key::Model, plan::ALL),
        reading.as_ref().zip(place.as_ref()),
    ) {
        (true, Some((reading, place))) => Some(history::rank(reading, &given, place)?),
        (true, None) => {
            return Err(Error::usage(
                "--model all ranks the models on one history. Name a file with a series of rates.",
            ));
        }
        (false, _) => None,
    };
    let best = ranking
        .as_ref()
        .and_then(|ranking| ranking.models.first())
        .map(|best| best.plan.clone());
    let mut plan = best.map_or_else(|| plan::plan(&given, has_history), Ok)?;
    let market = tables
        .curve
        .as_ref()
        .map(|reading| market::of(reading, &mut used, &mut warnings))
        .transpose()?;
    market::check(&plan, market.as_ref(), &tables, has_history)?;
    let with = |params: Vec<f64>, r0: f64| Parameters {
        values: params,
        r0: given.number(Key::R0).unwrap_or(r0),
        risk_price: given.number(Key::RiskPrice).unwrap_or(0.0),
        risk_neutral: true,
        ..Parameters::default()
    };
    let all_given = given_parameters(&plan, &given);
    let mut calibrated = match (reading.zip(place.as_ref()), panel, all_given, &market) {
        (Some((reading, place)), ..) => {
            let (compared, doubts) = compare::fit(several, &plan, &given, place);
            let fitted = history::fit_reading(reading, &mut plan, &mut used, place)?;
            (origin, comparison, warnings) = (
                fitted.origin,
                compared,
                [fitted.warnings, doubts, warnings].concat(),
            );
            let parameters = with(fitted.fit.params.clone(), fitted.sample.series.last().1);
            let basis = if plan.free().is_empty() {
                ParameterSource::Given
            } else {
                ParameterSource::History
            };
            CalibratedModel {
                fitted: Some((fitted.sample, fitted.fit)),
                ranking,
                ..CalibratedModel::new(plan, basis, parameters)
            }
        }
        (_, Some(_), ..) if !plan.model.can(Ability::Panel) => {
            return Err(plan::lacks(
                plan.model,
                Ability::Panel,
                "cannot be fitted to this workbook's several tenors",
            ));
        }
        (_, Some(reading), ..) => {
            let found;
            (found, origin) = history::fit_panel(reading, &plan, &mut used)?;
            warnings.splice(..0, origin.warnings());
            let parameters = with(found.fit.params.clone(), 0.0);
            CalibratedModel {
                panel: Some(found),
                ..CalibratedModel::new(plan, ParameterSource::Panel, parameters)
            }
        }
        (_, _, Some(params), _) => {
            CalibratedModel::new(plan, ParameterSource::Given, with(params, 0.0))
        }
        (_, _, _, Some(market)) => market::fit(plan, market, &tables, &given)?,
        _ => {
            return Err(place
                .as_ref()
                .filter(|_| !plan.free().is_empty())
                .map_or_else(|| needs_parameters(&plan), no_data));
        }
    };
    settle_start(&mut calibrated, &given, &mut warnings)?;
    if let Some(market) = market {
        market::join(&mut calibrated, market, &tables, &given, &mut warnings)?;
    }
    warnings.extend(large_rates(&given, &calibrated));
    used.put(Key::R0, Value::Number(calibrated.parameters.r0));
    used.put(
        Key::RiskPrice,
        Value::Number(calibrated.parameters.risk_price),
    );
    used.put_text(Key::Method, calibrated.plan.method.name());
    used.put_text(Key::Measure, simulate::measure(&calibrated, &given)?);
    Ok(ModelRun {
        given,
        used,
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

pub fn compute(loaded: Inputs, scope: Scope) -> Result<ModelRun> {
    let mut run = estimate(loaded)?;
    let (given, used, calibrated) = (&run.given, &mut run.used, &mut run.calibrated);
    let plausible = plausible(calibrated);
    if !matches!(scope, Scope::Fit | Scope::Forecast) {
        run.curve = Some(Curve::new(
            &*calibrated.process(),
            &given.numbers(Key::Maturities),
            plausible,
        ));
    }
    if let Some(market) = calibrated
        .market
        .as_ref()
        .filter(|_| scope != Scope::Forecast)
    {
        let step = given.number(Key::TreeStep).unwrap_or(1.0);
        let steps = (market.curve.last_maturity() / step + 1e-6).clamp(2.0, MOST_TREE_STEPS);
        run.tree = calibrated
            .plan
            .model
            .tree(&calibrated.parameters, step, steps as usize);
    }
    if matches!(scope, Scope::Forecast | Scope::Workbook) {
        let rate_forecast = simulate::rate_forecast(calibrated, used, plausible)?;
        run.rate_forecast = Some(if scope == Scope::Workbook {
            rate_forecast.with_fan()
        } else {
            rate_forecast
        });
    }
    if matches!(scope, Scope::Fit | Scope::Workbook) {
        run.uncertainty = simulate::uncertainty(calibrated, given, used, scope == Scope::Fit)?;
        run.diagnostics = calibrated
            .fitted
            .as_ref()
            .and_then(|(sample, fit)| Diagnostics::of(&calibrated.plan, sample.history(), fit));
    }
    simulate::rivals(calibrated, given);
    if matches!(scope, Scope::Prices | Scope::Workbook) {
        price::instruments(&mut run)?;
    }
    run.warnings.extend(run.model_warnings());
    Ok(run)
}

pub fn plausible(calibrated: &CalibratedModel) -> Plausible {
    Plausible::around(
        calibrated.parameters.r0,
        calibrated
            .sample()
            .map_or(&[], |sample| sample.series.rates()),
    )
}

/// Every parameter, where they and today's rate are all given. Factors that are left out start at their levels,
/// and the first of them makes up r0.
fn given_parameters(plan: &FitPlan, given: &Settings) -> Option<Vec<f64>> {
    let (mut fixed, r0) = (plan.fixed.clone(), given.number(Key::R0));
    if plan.model.can(Ability::Panel) {
        let today = || (PER_FACTOR - 1..plan.fixed.len()).step_by(PER_FACTOR);
        let open: Vec<usize> = today()
            .filter(|index| plan.fixed[*index].is_none())
            .collect();
        open.iter()
            .for_each(|index| fixed[*index] = fixed[index - 3]);
        if let Some(first) = open.first() {
            fixed[*first] = Some(
                r0? - today()
                    .filter(|index| index != first)
                    .map(|index| fixed[index])
                    .sum::<Option<f64>>()?,
            );
        }
    } else if !plan.model.can(Ability::ExactCurve) {
        r0?;
    }
    fixed.into_iter().collect()
}

fn needs_parameters(plan: &FitPlan) -> Error {
    let example = |index: usize| {
        let parameter = plan.model.parameters()[index];
        let value = match parameter.role {
            Role::Speed => "0.4",
            Role::Level => "5%",
            Role::Exponent => "0.5",
            Role::Variance => "0.0001",
            _ => "1%",
        };
        format!("{}={value}", parameter.name)
    };
    let open = FitPlan {
        fixed: plan
            .fixed
            .iter()
            .map(|value| value.filter(|value| *value == 0.0 && plan.model.can(Ability::Panel)))
            .collect(),
        ..plan.clone()
    };
    let example = open
        .free()
        .into_iter()
        .map(example)
        .collect::<Vec<_>>()
        .join(",");
    Error::usage(format!(
        "Name an input file, or give every parameter and today's rate, as in --params {example} --r0 3%."
    ))
}

/// Today's rate and the price of risk are settings only for a model that has no other source for them.
fn settle_start(
    calibrated: &mut CalibratedModel,
    given: &Settings,
    warnings: &mut Vec<Warning>,
) -> Result<()> {
    let (model, title) = (calibrated.plan.model, calibrated.plan.model.title());
    if given
        .number(Key::RiskPrice)
        .is_some_and(|price| price != 0.0)
        && (calibrated.is_risk_neutral_only() || model.can(Ability::Panel))
    {
        let why = if model.can(Ability::Panel) {
            "has one for each factor: give risk_price1 and so on in --params"
        } else {
            "is risk-neutral already when it is fitted to a curve. Leave it out"
        };
        return Err(Error::usage(format!("--risk-price: {title} {why}.")));
    }
    if model.can(Ability::Panel) {
        calibrated.parameters.r0 = calibrated.process().start().iter().sum();
    }
    let source = if model.can(Ability::Panel) {
        "is the sum of its factors"
    } else {
        "comes from the curve"
    };
    if given.number(Key::R0).is_some_and(|r0| {
        model.can(Ability::ExactCurve) || (r0 - calibrated.parameters.r0).abs() > 1e-12
    }) {
        warnings.push(Warning::new(
            "setting-ignored",
            format!("The short rate of {title} {source}, so the setting r0 has no effect."),
        ));
    }
    match calibrated
        .process()
        .diffusion()
        .and_then(|(state, _)| state.floor)
        .filter(|floor| calibrated.parameters.r0 < *floor)
    {
        Some(floor) => {
            let cannot = format!(
                "cannot start from a rate of {}, below its floor of {}",
                percent(calibrated.parameters.r0),
                percent(floor + 0.0)
            );
            Err(plan::lacks(model, Ability::NegativeRates, &cannot))
        }
        None => Ok(()),
    }
}

/// `--r0 3` is 300%, which is seldom what was meant.
fn large_rates(given: &Settings, calibrated: &CalibratedModel) -> Option<Warning> {
    let (model, usual) = (
        calibrated.plan.model,
        calibrated
            .sample()
            .map_or(0.0, |sample| 3.0 * stats::max(sample.series.rates()))
            .max(1.0),
    );
    // A volatility that multiplies a power of the rate is no rate itself.
    let counts = |role: Role| {
        role.is_rate() && (role != Role::Volatility || model.index_of(Role::Exponent).is_none())
    };
    let is_rate = |name: &str| {
        model
            .parameters()
            .iter()
            .any(|parameter| parameter.name == name && counts(parameter.role))
    };
    let rates = given
        .parameters(Key::Params)
        .into_iter()
        .filter(|(name, _)| is_rate(name));
    let (name, value) = rates
        .chain(given.number(Key::R0).map(|r0| ("r0".to_owned(), r0)))
        .find(|(_, value)| value.abs() >= usual)?;
    let message = format!(
        "The {name} of {value} is a decimal, so it means {:.0}%. If you meant {value}%, type the % sign.",
        value * 100.0
    );
    Some(Warning::new("large-rate", message))
}
