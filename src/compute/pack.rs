//! From settings and inputs to all that a regulatory pack shows.

use super::{model as study, plan, rules, simulate};
use crate::error::{Error, Result, Warning};
use crate::estimation::Diagnostics;
use crate::input::Tables;
use crate::load::history::Inputs;
use crate::models::{self, Ability};
use crate::rates::Quoting;
use crate::regulation::solvency2::{
    Assessment, Construction, Curves, Regime, SmithWilson, Unavailable, YEARS,
};
use crate::regulation::{CurrencyId, Segment};
use crate::request::{Group, Key, Settings, Value};
use crate::results::{Currency, ModelRun, Pack, ValidatedScenarios};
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
    let currencies = vec![Currency {
        reading: reading.clone(),
        assumptions,
        stated_cra: used.number(Key::Cra),
        va: used.number(Key::Va).unwrap_or(0.0),
    }];
    let mut segments = Vec::new();
    if let Some(cash_flows) = &tables.cash_flows {
        segments.push(Segment {
            currency: CurrencyId(0),
            flows: cash_flows.flows(date)?,
        });
    }
    let regimes = assess(regime, &currencies, &segments)?;
    if matches!(reading.quoting, Quoting::Par(_)) && given.given(Key::Cra).is_none() {
        warnings.push(Warning::new(
            "cra-assumed",
            "No credit risk adjustment is taken off the par rates. Give --cra, as in 10bp, or 0 to confirm.",
        ));
    }
    let flows: Vec<_> = segments
        .iter()
        .flat_map(|segment| &segment.flows)
        .copied()
        .collect();
    if flows.iter().any(|flow| flow.time > YEARS as f64) {
        warnings.push(Warning::new(
            "curve-extrapolated",
            "Some cash flows lie beyond 150 years, where each curve's last forward rate is carried on.",
        ));
    }
    if regimes.iter().flatten().any(|assessment| {
        assessment.regime == Regime::Of2027 && assessment.curves.iter().any(Curves::has_va)
    }) {
        let message = "Under the 2027 rules the volatility adjustment is applied by a method that has not been checked against a published curve. See Method.";
        warnings.push(Warning::new("va-method-unconfirmed", message));
    }

    let (real, neutral) = models(loaded, &used)?;
    if (real.is_some() || neutral.is_some()) && simulate::draws(&given).paths < FEWEST_PATHS {
        return Err(Error::usage(
            "--paths: a pack needs at least 1,000. Leave it out for 50,000.",
        ));
    }
    let risk =
        real.zip(regimes.iter().flatten().next())
            .map(|(mut run, in_force)| {
                let calibrated = &mut run.calibrated;
                run.diagnostics = calibrated.fitted.as_ref().and_then(|(sample, fit)| {
                    Diagnostics::of(&calibrated.plan, sample.history(), fit)
                });
                let found = ValueAtRisk::of(
                    calibrated,
                    in_force.sole_currency_curves(),
                    &flows,
                    simulate::draws(&given),
                );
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
        .chain(scenarios.iter().map(|scenarios| &scenarios.run))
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
        model: models::find(&given.text(Key::Model).unwrap_or_default())
            .unwrap_or(models::CATALOGUE[0]),
        given,
        used,
        tables,
        warnings,
        date,
        currencies,
        segments,
        regimes,
        risk,
        scenarios,
        checks: Vec::new(),
    };
    pack.checks = checks(&pack);
    Ok(pack)
}

/// Assesses the regime in force, whose curves must exist, and then the other for comparison.
fn assess(
    in_force: Regime,
    currencies: &[Currency],
    segments: &[Segment],
) -> Result<Vec<std::result::Result<Assessment, Unavailable>>> {
    let under = |regime| {
        let inputs = currencies
            .iter()
            .map(|currency| (currency.reading.source(), currency.assumptions));
        Assessment::of(regime, inputs, segments)
    };
    let required = under(in_force).map_err(|unavailable| {
        let reading = &currencies[unavailable.currency.0].reading;
        rules::refuse_curve(reading, &unavailable.obstacle)
    })?;
    Ok(vec![Ok(required), under(in_force.other())])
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

fn validate(mut run: ModelRun, given: &Settings) -> Result<ValidatedScenarios> {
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
    Ok(ValidatedScenarios {
        run,
        validation: found,
    })
}

fn checks(pack: &Pack) -> Vec<(String, bool)> {
    let mut checks = Vec::new();
    for construction in pack.constructions() {
        if let Construction::SmithWilson(curve) = construction {
            checks.push((
                "Smith-Wilson reprices the liquid quotes",
                curve.largest_error < SmithWilson::PRICE_TOLERANCE,
            ));
            checks.push((
                "Smith-Wilson converges to the UFR",
                curve.gap() <= SmithWilson::TOLERANCE,
            ));
        }
    }
    if let Some(ValidatedScenarios { validation, .. }) = &pack.scenarios {
        checks.extend(Subject::ALL.map(|subject| (subject.claim(), validation.passes(subject))));
    }
    checks
        .into_iter()
        .map(|(name, passed)| (name.to_owned(), passed))
        .collect()
}
