//! All that a regulatory pack computes.

use super::calibrate::{calibrate, time_step};
use super::model_run::diagnostics;
use super::{market, market_fit, rules, simulation};
use crate::error::{Error, Result, Warning};
use crate::input::Tables;
use crate::load::{History, Inputs};
use crate::rates::Quoting;
use crate::regulation::solvency2::{
    Assessment, Construction, Curves, Regime, SmithWilson, Unavailable, YEARS,
};
use crate::regulation::{CashFlow, CurrencyId, Segment};
use crate::request::{ModelRequest, PackRequest, RulesRequest, SimulationRequest, blame};
use crate::results::{Currency, ModelRun, Pack, ValidatedScenarios};
use crate::risk::{Subject, Validation, ValueAtRisk};

/// With fewer, a 99.5% point and a standard error mean little.
const FEWEST_PATHS: u64 = 1000;

pub fn pack(request: &PackRequest, inputs: Inputs) -> Result<Pack> {
    let Inputs {
        history,
        mut tables,
        mut warnings,
    } = inputs;
    // An earlier workbook's instruments are no part of a pack.
    tables.instruments = None;
    let Some(reading) = &tables.curve else {
        return Err(Error::usage(
            "A pack needs today's curve. Give EIOPA's workbook or swap quotes with --curve.",
        ));
    };
    tables.check_choices(&request.column_choices)?;
    warnings.extend(tables.warnings());

    let mut derived = market::derived_from(reading, &request.rules, &mut warnings);
    let date = derived.valuation_date;
    let regime = rules::regime(&request.rules, date, &mut warnings)?;
    let (assumptions, stated) = rules::assumptions(reading, &request.rules, date)?;
    derived.regime = Some(regime);
    derived.curve_parameters = stated;

    let currencies = vec![Currency {
        reading: reading.clone(),
        assumptions,
        stated_cra: stated.cra,
        va: stated.va.unwrap_or(0.0),
    }];
    let mut segments = Vec::new();
    if let Some(cash_flows) = &tables.cash_flows {
        warnings.extend(cash_flows.check_currency(reading.currency())?);
        segments.push(Segment {
            currency: CurrencyId(0),
            flows: cash_flows.flows(date)?,
        });
    }

    let mut pack = Pack {
        given: request.given.clone(),
        used: request.given.clone(),
        model: request.named_model,
        regimes: assess(regime, &currencies, &segments, &request.rules)?,
        tables,
        warnings,
        date,
        currencies,
        segments,
        risk: None,
        scenarios: None,
        checks: Vec::new(),
    };
    pack.warnings.extend(curve_warnings(&pack, &request.rules));
    add_models(&mut pack, request, history)?;

    derived.time_step = pack.model_runs().find_map(|run| time_step(&run.calibrated));
    pack.used = request.given.with_derived(&derived);
    pack.checks = checks(&pack);
    Ok(pack)
}

/// Assesses the regime in force, whose curves must exist, and then the other for comparison.
fn assess(
    in_force: Regime,
    currencies: &[Currency],
    segments: &[Segment],
    request: &RulesRequest,
) -> Result<Vec<std::result::Result<Assessment, Unavailable>>> {
    let under = |regime| {
        let inputs = currencies
            .iter()
            .map(|currency| (currency.reading.source(), currency.assumptions));
        Assessment::of(regime, inputs, segments)
    };
    let required = under(in_force).map_err(|unavailable| {
        let reading = &currencies[unavailable.currency.0].reading;
        rules::refuse_curve(reading, request, &unavailable.obstacle)
    })?;
    Ok(vec![Ok(required), under(in_force.other())])
}

fn curve_warnings(pack: &Pack, request: &RulesRequest) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let is_par = |currency: &Currency| matches!(currency.reading.quoting, Quoting::Par(_));
    if pack.currencies.iter().any(is_par) && request.cra.is_none() {
        warnings.push(Warning::new(
            "cra-assumed",
            "No credit risk adjustment is taken off the par rates. Give --cra, as in 10bp, or 0 \
             to confirm.",
        ));
    }

    if pack.flows().any(|flow| flow.time > YEARS as f64) {
        warnings.push(Warning::new(
            "curve-extrapolated",
            "Some cash flows lie beyond 150 years, where each curve's last forward rate is \
             carried on.",
        ));
    }

    let has_va_of_2027 = |assessment: &Assessment| {
        assessment.regime == Regime::Of2027 && assessment.curves.iter().any(Curves::has_va)
    };
    if pack.assessments().any(has_va_of_2027) {
        warnings.push(Warning::new(
            "va-method-unconfirmed",
            "Under the 2027 rules the volatility adjustment is applied by a method that has not \
             been checked against a published curve. See Method.",
        ));
    }
    warnings
}

/// Calibrates the pack's models, and adds the value at risk and the tests of the scenarios.
fn add_models(pack: &mut Pack, request: &PackRequest, mut history: History) -> Result<()> {
    history.several.clear();
    let inputs = |history: History, tables: Tables| Inputs {
        history,
        tables,
        warnings: Vec::new(),
    };

    let mut real_world = None;
    if let Some(model) = &request.real_world {
        let run = calibrate(model, inputs(history.clone(), Tables::default()))?;
        real_world = Some((run, model));
    }
    let mut risk_neutral = None;
    if let Some(neutral) = &request.risk_neutral {
        let history = if neutral.uses_history {
            history
        } else {
            History::default()
        };
        risk_neutral = Some(calibrate(
            &neutral.model,
            inputs(history, pack.tables.clone()),
        )?);
    }

    let draws = &request.simulation.draws;
    if (real_world.is_some() || risk_neutral.is_some()) && draws.paths < FEWEST_PATHS {
        let error = Error::usage("--paths: a pack needs at least 1,000. Leave it out for 50,000.");
        return Err(blame(error, &[&draws.from]));
    }
    pack.risk = real_world.map(|(run, model)| value_at_risk(run, model, pack));
    pack.scenarios = risk_neutral
        .map(|run| validate(run, &request.simulation))
        .transpose()?;

    let mut warnings = pack.warnings.clone();
    for run in pack.model_runs() {
        let mut new = run.warnings.clone();
        new.retain(|warning| !warnings.contains(warning));
        warnings.extend(new);
    }
    pack.warnings = warnings;
    Ok(())
}

fn value_at_risk(
    mut run: ModelRun,
    request: &ModelRequest,
    pack: &Pack,
) -> (ModelRun, ValueAtRisk) {
    run.diagnostics = diagnostics(&run.calibrated);
    let flows: Vec<CashFlow> = pack.flows().copied().collect();
    let curves = pack.in_force().sole_currency_curves();
    let risk = ValueAtRisk::of(&run.calibrated, curves, &flows, *request.simulation.draws);

    run.warnings.extend(run.model_warnings());
    run.warnings.extend(risk.warnings());
    run.warnings
        .extend(market_fit::stale_start(&run.calibrated, pack.date, request));
    // Elsewhere a bootstrap tests the mean reversion, but a pack runs none.
    let weak_reversion = run
        .weak_reversion()
        .filter(|weak| !run.warnings.contains(weak));
    run.warnings.extend(weak_reversion);
    (run, risk)
}

fn validate(mut run: ModelRun, request: &SimulationRequest) -> Result<ValidatedScenarios> {
    let model = run.calibrated.plan.model;
    let parameters = &run.calibrated.parameters;
    let repriced = run
        .calibrated
        .repricing
        .iter()
        .flat_map(|repricing| &repricing.quotes);
    let quoted = repriced.map(|line| line.quote.instrument.clone()).collect();
    let simulation = simulation::of_model(model, parameters, request);

    let is_finite = |validation: &Validation| {
        let mut tests = validation.comparisons.iter();
        tests.all(|test| (test.simulated + test.std_error).is_finite())
    };
    let validation = Validation::of(model, parameters, &simulation, &parameters.curve, quoted)
        .filter(is_finite)
        .ok_or_else(|| {
            Error::no_solution(
                "not-finite",
                "The scenarios overflow before the horizon. Choose a shorter one, or other \
                 parameters.",
            )
        })?;

    run.warnings.extend(run.model_warnings());
    run.warnings.extend(validation.warning());
    Ok(ValidatedScenarios { run, validation })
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
