//! From settings and inputs to results: the engine's steps, in order.

use super::load::Loaded;
use super::outcome::Outcome;
use super::{compare, history, market, plan, price, simulate};
use crate::analysis::{Basis, Diagnostics, FitPlan, Study};
use crate::error::{Error, Result, Warning};
use crate::input::{Origin, Place};
use crate::math::stats;
use crate::models::{Ability, PER_FACTOR, Role, Setup};
use crate::pricing::{Curve, Plausible};
use crate::rates::data_warnings;
use crate::report::Run;
use crate::settings::{Key, Settings, Value};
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
    place.refuse("no-data", "there are no rates under rb_dates and rb_rates. Type dates and rates into the Data sheet.")
}

/// The data alone, without a fit.
pub fn describe(loaded: Loaded) -> Result<Outcome> {
    let mut used = loaded.settings;
    let reading = loaded
        .reading
        .ok_or_else(|| loaded.place.as_ref().map_or_else(|| Error::usage("Name an input file."), no_data))?;
    let sample = history::sample(reading.series, &mut used);
    let warnings = [reading.origin.warnings(), data_warnings(&sample.series, &sample.clock)].concat();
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
pub fn estimate(loaded: Loaded) -> Result<Run> {
    let Loaded { reading, several, panel, settings: given, place, tables, mut warnings, .. } = loaded;
    let (mut used, mut origin, mut comparison) = (given.clone(), Origin::default(), Vec::new());
    warnings.extend(tables.warnings());
    let has_history = reading.is_some() || panel.is_some();
    let ranking = match (given.is(Key::Model, plan::ALL), reading.as_ref().zip(place.as_ref())) {
        (true, Some((reading, place))) => Some(history::rank(reading, &given, place)?),
        (true, None) => {
            return Err(Error::usage(
                "--model all ranks the models on one history. Name a file with a series of rates.",
            ));
        }
        (false, _) => None,
    };
    let best = ranking.as_ref().and_then(|ranking| ranking.models.first()).map(|best| best.plan.clone());
    let mut plan = best.map_or_else(|| plan::plan(&given, has_history), Ok)?;
    let market = tables.curve.as_ref().map(|reading| market::of(reading, &mut used, &mut warnings)).transpose()?;
    market::check(&plan, market.as_ref(), &tables, has_history)?;
    let with = |params: Vec<f64>, r0: f64| Setup {
        params,
        r0: given.number(Key::R0).unwrap_or(r0),
        risk_price: given.number(Key::RiskPrice).unwrap_or(0.0),
        risk_neutral: true,
        ..Setup::default()
    };
    let all_given = given_parameters(&plan, &given);
    let mut study = match (reading.zip(place.as_ref()), panel, all_given, &market) {
        (Some((reading, place)), ..) => {
            let (compared, doubts) = compare::fit(several, &plan, &given, place);
            let fitted = history::fit_reading(reading, &mut plan, &mut used, place)?;
            (origin, comparison, warnings) = (fitted.origin, compared, [fitted.warnings, doubts, warnings].concat());
            let setup = with(fitted.fit.params.clone(), fitted.sample.series.last().1);
            let basis = if plan.free().is_empty() { Basis::Given } else { Basis::History };
            Study { fitted: Some((fitted.sample, fitted.fit)), ranking, ..Study::new(plan, basis, setup) }
        }
        (_, Some(_), ..) if !plan.model.can(Ability::Panel) => {
            return Err(plan::lacks(plan.model, Ability::Panel, "cannot be fitted to this workbook's several tenors"));
        }
        (_, Some(reading), ..) => {
            let found;
            (found, origin) = history::fit_panel(reading, &plan, &mut used)?;
            warnings.splice(..0, origin.warnings());
            let setup = with(found.fit.params.clone(), 0.0);
            Study { panel: Some(found), ..Study::new(plan, Basis::Panel, setup) }
        }
        (_, _, Some(params), _) => Study::new(plan, Basis::Given, with(params, 0.0)),
        (_, _, _, Some(market)) => market::fit(plan, market, &tables, &given)?,
        _ => {
            return Err(place
                .as_ref()
                .filter(|_| !plan.free().is_empty())
                .map_or_else(|| needs_parameters(&plan), no_data));
        }
    };
    settle_start(&mut study, &given, &mut warnings)?;
    if let Some(market) = market {
        market::join(&mut study, market, &tables, &given, &mut warnings)?;
    }
    warnings.extend(large_rates(&given, &study));
    used.put(Key::R0, Value::Number(study.setup.r0));
    used.put(Key::RiskPrice, Value::Number(study.setup.risk_price));
    used.put_text(Key::Method, study.plan.method.name());
    used.put_text(Key::Measure, simulate::measure(&study, &given)?);
    Ok(Run { given, used, origin, tables, study, comparison, warnings })
}

pub fn compute(loaded: Loaded, scope: Scope) -> Result<Run> {
    let mut run = estimate(loaded)?;
    let Run { given, used, study, .. } = &mut run;
    let plausible = plausible(study);
    if !matches!(scope, Scope::Fit | Scope::Forecast) {
        study.curve = Some(Curve::new(&*study.process(), &given.numbers(Key::Maturities), plausible));
    }
    if let Some(market) = study.market.as_ref().filter(|_| scope != Scope::Forecast) {
        let step = given.number(Key::TreeStep).unwrap_or(1.0);
        let steps = (market.curve.last_maturity() / step + 1e-6).clamp(2.0, MOST_TREE_STEPS);
        study.tree = study.plan.model.tree(&study.setup, step, steps as usize);
    }
    if matches!(scope, Scope::Forecast | Scope::Workbook) {
        let outlook = simulate::outlook(study, used, plausible)?;
        study.outlook = Some(if scope == Scope::Workbook { outlook.with_fan() } else { outlook });
    }
    if matches!(scope, Scope::Fit | Scope::Workbook) {
        study.uncertainty = simulate::uncertainty(study, given, used, scope == Scope::Fit)?;
        study.diagnostics =
            study.fitted.as_ref().and_then(|(sample, fit)| Diagnostics::of(&study.plan, sample.history(), fit));
    }
    simulate::rivals(study, given);
    if matches!(scope, Scope::Prices | Scope::Workbook) {
        price::instruments(&mut run)?;
    }
    run.warnings.extend(run.study.warnings());
    Ok(run)
}

pub fn plausible(study: &Study) -> Plausible {
    Plausible::around(study.setup.r0, study.sample().map_or(&[], |sample| sample.series.rates()))
}

/// Every parameter, where they and today's rate are all given. Factors that are left out start at their levels,
/// and the first of them makes up r0.
fn given_parameters(plan: &FitPlan, given: &Settings) -> Option<Vec<f64>> {
    let (mut fixed, r0) = (plan.fixed.clone(), given.number(Key::R0));
    if plan.model.can(Ability::Panel) {
        let today = || (PER_FACTOR - 1..plan.fixed.len()).step_by(PER_FACTOR);
        let open: Vec<usize> = today().filter(|index| plan.fixed[*index].is_none()).collect();
        open.iter().for_each(|index| fixed[*index] = fixed[index - 3]);
        if let Some(first) = open.first() {
            fixed[*first] =
                Some(r0? - today().filter(|index| index != first).map(|index| fixed[index]).sum::<Option<f64>>()?);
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
    let example = open.free().into_iter().map(example).collect::<Vec<_>>().join(",");
    Error::usage(format!(
        "Name an input file, or give every parameter and today's rate, as in --params {example} --r0 3%."
    ))
}

/// Today's rate and the price of risk are settings only for a model that has no other source for them.
fn settle_start(study: &mut Study, given: &Settings, warnings: &mut Vec<Warning>) -> Result<()> {
    let (model, title) = (study.plan.model, study.plan.model.title());
    if given.number(Key::RiskPrice).is_some_and(|price| price != 0.0)
        && (study.is_risk_neutral_only() || model.can(Ability::Panel))
    {
        let why = if model.can(Ability::Panel) {
            "has one for each factor: give risk_price1 and so on in --params"
        } else {
            "is risk-neutral already when it is fitted to a curve. Leave it out"
        };
        return Err(Error::usage(format!("--risk-price: {title} {why}.")));
    }
    if model.can(Ability::Panel) {
        study.setup.r0 = study.process().start().iter().sum();
    }
    let source = if model.can(Ability::Panel) { "is the sum of its factors" } else { "comes from the curve" };
    if given.number(Key::R0).is_some_and(|r0| model.can(Ability::ExactCurve) || (r0 - study.setup.r0).abs() > 1e-12) {
        warnings.push(Warning::new(
            "setting-ignored",
            format!("The short rate of {title} {source}, so the setting r0 has no effect."),
        ));
    }
    match study.process().diffusion().and_then(|(state, _)| state.floor).filter(|floor| study.setup.r0 < *floor) {
        Some(floor) => {
            let cannot = format!(
                "cannot start from a rate of {}, below its floor of {}",
                percent(study.setup.r0),
                percent(floor + 0.0)
            );
            Err(plan::lacks(model, Ability::NegativeRates, &cannot))
        }
        None => Ok(()),
    }
}

/// `--r0 3` is 300%, which is seldom what was meant.
fn large_rates(given: &Settings, study: &Study) -> Option<Warning> {
    let (model, usual) =
        (study.plan.model, study.sample().map_or(0.0, |sample| 3.0 * stats::max(sample.series.rates())).max(1.0));
    // A volatility that multiplies a power of the rate is no rate itself.
    let counts = |role: Role| role.is_rate() && (role != Role::Volatility || model.index_of(Role::Exponent).is_none());
    let is_rate =
        |name: &str| model.parameters().iter().any(|parameter| parameter.name == name && counts(parameter.role));
    let rates = given.parameters(Key::Params).into_iter().filter(|(name, _)| is_rate(name));
    let (name, value) =
        rates.chain(given.number(Key::R0).map(|r0| ("r0".to_owned(), r0))).find(|(_, value)| value.abs() >= usual)?;
    let message = format!(
        "The {name} of {value} is a decimal, so it means {:.0}%. If you meant {value}%, type the % sign.",
        value * 100.0
    );
    Some(Warning::new("large-rate", message))
}
