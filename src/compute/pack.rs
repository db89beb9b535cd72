//! From settings and inputs to all that a regulatory pack shows.

use super::{model as study, plan, rules, simulate};
use crate::error::{Error, Result, Warning};
use crate::estimation::Diagnostics;
use crate::input::Tables;
use crate::load::history::Inputs;
use crate::models::Ability;
use crate::rates::Quoting;
use crate::regulation::solvency2::{Construction, Curves, Regime, Requirement, SmithWilson, YEARS};
use crate::request::{Group, Key, Settings, Value};
use crate::results::{Assessment, ModelRun, Pack};
use crate::risk::{Subject, Validation, ValueAtRisk};

/// With fewer, a 99.5% point and a standard error mean little.
const FEWEST_PATHS: u64 = 1000;

pub fn compute(loaded: Inputs) -> Result<Pack> {
    let (given, tables) = (
        loaded.settings.clone(),
        Tables {
            instruments: None,
            ..loaded.tables.clone()
        },
    );
    let reading = tables.curve.as_ref().ok_or_else(|| {
        Error::usage(
            "A pack needs today's curve. Give EIOPA's workbook or swap quotes with --curve.",
        )
    })?;
    let mut used = given.clone();
    let mut warnings = [loaded.warnings.clone(), tables.warnings()].concat();
    super::market::note_reading(reading, &mut used);
    let date = rules::date(reading, &mut used, &mut warnings);
    let (regime, assumptions) = (
        rules::regime(date, &mut used, &mut warnings)?,
        rules::assumptions(reading, date, &mut used)?,
    );
    let flows = tables
        .cash_flows
        .as_ref()
        .map(|reading| reading.flows(date))
        .transpose()?
        .unwrap_or_default();
    let assess = |curves: Curves| Assessment {
        requirement: (!flows.is_empty()).then(|| Requirement::of(&curves, &flows)),
        curves,
    };
    let chosen = assess(rules::curves(reading, &assumptions, regime)?);
    let other = Curves::build(reading.source(), &assumptions, regime.other()).map(assess);
    if matches!(reading.quoting, Quoting::Par(_)) && given.given(Key::Cra).is_none() {
        warnings.push(Warning::new(
            "cra-assumed",
            "No credit risk adjustment is taken off the par rates. Give --cra, as in 10bp, or 0 to confirm.",
        ));
    }
    if flows.iter().any(|flow| flow.time > YEARS as f64) {
        warnings.push(Warning::new(
            "curve-extrapolated",
            "Some cash flows lie beyond 150 years, where each curve's last forward rate is carried on.",
        ));
    }
    if [Some(&chosen), other.as_ref().ok()]
        .into_iter()
        .flatten()
        .any(|own| own.curves.regime == Regime::Of2027 && own.curves.has_va())
    {
        let message = "Under the 2027 rules the volatility adjustment is applied by a method that has not been checked against a published curve. See Method.";
        warnings.push(Warning::new("va-method-unconfirmed", message));
    }

    let (real, neutral) = models(loaded, &used)?;
    if (real.is_some() || neutral.is_some()) && simulate::draws(&given).paths < FEWEST_PATHS {
        return Err(Error::usage(
            "--paths: a pack needs at least 1,000. Leave it out for 50,000.",
        ));
    }
    let risk = real.map(|mut run| {
        let calibrated = &mut run.calibrated;
        run.diagnostics = calibrated
            .fitted
            .as_ref()
            .and_then(|(sample, fit)| Diagnostics::of(&calibrated.plan, sample.history(), fit));
        let found = ValueAtRisk::of(calibrated, &chosen.curves, &flows, simulate::draws(&given));
        let stale = super::market::stale_start(&run.calibrated, date, &given);
        run.warnings.extend(
            run.model_warnings()
                .into_iter()
                .chain(found.warnings())
                .chain(stale),
        );
        // A pack runs no bootstrap.
        run.warnings.extend(
            run.weak_reversion()
                .filter(|weak| !run.warnings.contains(weak)),
        );
        (run, found)
    });
    let scenarios = neutral.map(|run| validate(run, &given)).transpose()?;
    for run in risk
        .iter()
        .map(|(run, _)| run)
        .chain(scenarios.iter().map(|(run, _)| run))
    {
        warnings.extend(
            run.warnings
                .iter()
                .filter(|warning| !warnings.contains(warning))
                .cloned()
                .collect::<Vec<_>>(),
        );
        used = used.over(&run.used.filtered(|setting| setting.key == Key::Dt));
    }
    let mut pack = Pack {
        given,
        used,
        tables,
        warnings,
        date,
        assumptions,
        flows,
        chosen,
        other,
        risk,
        scenarios,
        checks: Vec::new(),
    };
    pack.checks = checks(&pack);
    Ok(pack)
}

/// The real-world model and the risk-neutral one, where the settings give them. `--model` is one of the two; a
/// history gives the other as Vasicek, and option quotes as Hull-White.
fn models(loaded: Inputs, used: &Settings) -> Result<(Option<ModelRun>, Option<ModelRun>)> {
    let (given, model) = (loaded.settings.clone(), plan::model(&loaded.settings)?);
    let (has_history, has_quotes) = (
        loaded.reading.is_some() || loaded.panel.is_some(),
        loaded.tables.option_quotes.is_some(),
    );
    let is_named = given.given(Key::Params).is_some()
        || given.is(Key::Measure, "risk-neutral")
        || !given.is_default(Key::Model);
    let is_neutral = model.can(Ability::ExactCurve)
        || given.is(Key::Measure, "risk-neutral")
        || !has_history && given.given(Key::R0).is_none() && model.can(Ability::NearCurve);
    let standing_in = |name: &str| {
        let mut settings = given
            .filtered(|setting| ![Key::Params, Key::Start, Key::Measure].contains(&setting.key));
        settings.put_text(Key::Model, name);
        settings
    };
    let history = |wanted: bool| Inputs {
        reading: loaded.reading.clone().filter(|_| wanted),
        panel: loaded.panel.clone().filter(|_| wanted),
        place: loaded.place.clone().filter(|_| wanted),
        ..Inputs::default()
    };
    let real = match is_neutral && model.can(Ability::ExactCurve) {
        true => has_history.then(|| standing_in("vasicek")),
        false => (has_history || is_named && !is_neutral).then(|| given.clone()),
    };
    let real = real.map(|settings| {
        study::estimate(Inputs {
            settings,
            ..history(true)
        })
    });
    let neutral = match is_neutral && is_named {
        // Beside an exact fit, today's rate and the price of risk are the history's.
        true if has_history && model.can(Ability::ExactCurve) => {
            Some(given.filtered(|setting| setting.group != Group::Market))
        }
        true => Some(given.clone()),
        false => has_quotes
            .then(|| standing_in("hull-white").filtered(|setting| setting.group != Group::Market)),
    };
    let neutral = neutral.map(|mut settings| {
        // The scenarios are for liabilities, so they follow the prescribed curve with its volatility adjustment.
        settings.put_text(Key::Regime, &used.text(Key::Regime).unwrap_or_default());
        settings.put(
            Key::Va,
            given.given(Key::Va).cloned().unwrap_or(Value::Number(0.0)),
        );
        let needs_history = !has_quotes
            && (!model.can(Ability::ExactCurve)
                || model.parameters().len() > given.parameters(Key::Params).len());
        let settings = if needs_history {
            settings
        } else {
            settings.filtered(|setting| setting.group != Group::Reading)
        };
        study::estimate(Inputs {
            settings,
            tables: Tables {
                instruments: None,
                ..loaded.tables.clone()
            },
            ..history(needs_history)
        })
    });
    Ok((real.transpose()?, neutral.transpose()?))
}

fn validate(mut run: ModelRun, given: &Settings) -> Result<(ModelRun, Validation)> {
    let (calibrated, model) = (&run.calibrated, run.calibrated.plan.model);
    let quoted = calibrated
        .repricing
        .iter()
        .flat_map(|found| &found.quotes)
        .map(|line| line.quote.instrument.clone())
        .collect();
    let found = Validation::of(
        model,
        &calibrated.parameters,
        &simulate::simulation(model, &calibrated.parameters, given),
        &calibrated.parameters.curve,
        quoted,
    );
    let is_finite = |found: &Validation| {
        found
            .comparisons
            .iter()
            .all(|test| (test.simulated + test.std_error).is_finite())
    };
    let found = found.filter(is_finite).ok_or_else(|| {
        Error::no_solution(
            "not-finite",
            "The scenarios overflow before the horizon. Choose a shorter one, or other parameters.",
        )
    })?;
    run.warnings
        .extend(run.model_warnings().into_iter().chain(found.warning()));
    Ok((run, found))
}

fn checks(pack: &Pack) -> Vec<(String, bool)> {
    let mut checks = Vec::new();
    for assessment in pack.assessments() {
        if let Construction::SmithWilson(curve) = &assessment.curves.construction {
            checks.push((
                "Smith-Wilson reprices the liquid quotes",
                curve.largest_error < 1e-9,
            ));
            checks.push((
                "Smith-Wilson converges to the UFR",
                curve.gap() <= SmithWilson::TOLERANCE,
            ));
        }
    }
    if let Some((_, found)) = &pack.scenarios {
        checks.extend(Subject::ALL.map(|subject| (subject.claim(), found.passes(subject))));
    }
    checks
        .into_iter()
        .map(|(name, passed)| (name.to_owned(), passed))
        .collect()
}
