//! A pack's two models of the short rate: one for the value at risk, and one whose scenarios are
//! tested.

use super::scenario_tests;
use crate::compute::calibrate::calibrate;
use crate::compute::model_run::diagnostics;
use crate::compute::{market_fit, simulation};
use crate::error::{Error, Result, Warning};
use crate::input::{Origin, Tables, currency_in};
use crate::load::{History, Inputs};
use crate::rates::years_between;
use crate::regulation::{CashFlow, CurrencyId, Shock};
use crate::request::{ModelRequest, PackRequest, blame};
use crate::results::{ModelRun, Pack};
use crate::risk::ValueAtRisk;

/// With fewer, a 99.5% point and a standard error mean little.
const FEWEST_PATHS: u64 = 1000;
/// Both models are for this currency.
const FIRST: CurrencyId = CurrencyId(0);

/// Calibrates the pack's models, and adds the value at risk and the tests of the scenarios.
pub fn add(pack: &mut Pack, request: &PackRequest, history: &History) -> Result<()> {
    let mut real_world = None;
    if let Some(model) = &request.real_world {
        let inputs = Inputs {
            history: history.clone(),
            ..Inputs::default()
        };
        real_world = Some((calibrate(model, inputs)?, model));
    }
    let risk_neutral = risk_neutral(pack, request, history)?;

    let draws = &request.simulation.draws;
    if (real_world.is_some() || risk_neutral.is_some()) && draws.paths < FEWEST_PATHS {
        let error = Error::usage("--paths: a pack needs at least 1,000. Leave it out for 50,000.");
        return Err(blame(error, &[&draws.from]));
    }
    pack.risk = real_world.map(|(run, model)| value_at_risk(run, model, pack));
    if let Some((mut run, _)) = risk_neutral {
        run.calibrated.compare_with_one_factor();
        pack.scenarios = Some(scenario_tests::validate(run, request, pack)?);
    }

    // Each run keeps only the warnings that are its own, for its page.
    let real_world = pack.risk.iter_mut().map(|(run, _)| run);
    for run in real_world.chain(
        pack.scenarios
            .iter_mut()
            .map(|scenarios| &mut scenarios.run),
    ) {
        run.warnings
            .retain(|warning| !pack.warnings.contains(warning));
        pack.warnings.extend(run.warnings.iter().cloned());
    }
    Ok(())
}

/// Calibrates the risk-neutral model on the first currency's curve, if the pack has such a model.
pub fn risk_neutral(
    pack: &Pack,
    request: &PackRequest,
    history: &History,
) -> Result<Option<(ModelRun, ModelRequest)>> {
    let Some(neutral) = &request.risk_neutral else {
        return Ok(None);
    };
    let mut model = neutral.model.clone();
    model.rules.own_va = pack.currencies[FIRST.0].assumptions.own_va;

    let mut inputs = Inputs::default();
    if neutral.uses_history {
        inputs.history = history.clone();
    }
    inputs.tables = Tables {
        curve: pack.tables.curve.clone(),
        option_quotes: pack.tables.option_quotes.clone(),
        ..Tables::default()
    };
    let run = calibrate(&model, inputs)?;
    simulation::refuse_real_world_from_curve(&run.calibrated, &model)?;
    Ok(Some((run, model)))
}

fn value_at_risk(
    mut run: ModelRun,
    request: &ModelRequest,
    pack: &Pack,
) -> (ModelRun, ValueAtRisk) {
    run.diagnostics = diagnostics(&run.calibrated);
    let in_force = pack.in_force();
    let draws = *request.simulation.draws;
    let mut risk = ValueAtRisk::of(
        &run.calibrated,
        in_force.first_curves(),
        &flows_at_risk(pack),
        draws,
    );
    risk.standard_formula = in_force.requirement.as_ref().map(|requirement| {
        let [up, down] = Shock::MOVES.map(|shock| requirement.loss_in(FIRST, shock));
        up.max(down).max(0.0)
    });

    run.warnings.extend(run.model_warnings());
    run.warnings.extend(risk.warnings());
    run.warnings.extend(coverage_warning(pack));
    run.warnings.extend(unrelated_history(&run, pack));
    run.warnings
        .extend(market_fit::stale_start(&run.calibrated, pack.date, request));
    (run, risk)
}

/// Lists the first currency's cash flows, in the reporting currency. A bond's payments are scaled
/// so that the risk-free curve gives them the value that its spread does.
fn flows_at_risk(pack: &Pack) -> Vec<CashFlow> {
    if has_model_in_first(pack) {
        return Vec::new();
    }
    let in_force = pack.in_force();
    let curve = in_force.first_curves().discount_curves(Shock::Base).assets;
    let segments = pack.segments.iter().zip(&in_force.spreads);

    let mut flows = Vec::new();
    for (segment, spreads) in segments.filter(|(segment, _)| segment.currency == FIRST) {
        flows.extend(&segment.flows);
        for (bond, spread) in segment.bonds.iter().zip(spreads) {
            flows.extend(bond.payments.iter().map(|payment| CashFlow {
                time: payment.time,
                assets: payment.amount * payment.discount(&curve, *spread)
                    / curve.discount(payment.time),
                ..CashFlow::default()
            }));
        }
    }

    let fx = pack.currencies[FIRST.0].fx;
    for flow in &mut flows {
        flow.assets *= fx;
        flow.liabilities *= fx;
    }
    flows
}

fn has_model_in_first(pack: &Pack) -> bool {
    pack.modelled_segment()
        .is_some_and(|segment| segment.currency == FIRST)
}

fn coverage_warning(pack: &Pack) -> Option<Warning> {
    let message = if has_model_in_first(pack) {
        "There is no value at risk, as it needs cash flows and the liability model gives none."
            .to_owned()
    } else if pack
        .segments
        .iter()
        .any(|segment| segment.currency != FIRST)
    {
        format!(
            "The value at risk covers only the business in {}, as one history describes one currency.",
            pack.code(FIRST)
        )
    } else {
        return None;
    };
    Some(Warning::new("var-incomplete", message))
}

/// The value at risk takes the history's moves as those of the pack's own curve.
fn unrelated_history(run: &ModelRun, pack: &Pack) -> Option<Warning> {
    let last = match &run.calibrated.panel {
        Some(fit) => *fit.panel.quoted.dates.last()?,
        None => run.calibrated.sample()?.series.last().0,
    };
    let titles = [Origin::SERIES, Origin::SHEET].map(|label| run.origin.get(label));
    let of_history = currency_in(titles.into_iter().flatten());
    let of_pack = pack.currencies[FIRST.0].code.as_deref();

    let mut doubts = Vec::new();
    if let Some(date) = pack.date.filter(|date| years_between(last, *date) > 1.0) {
        doubts.push(format!(
            "ends on {last}, long before the valuation date {date}"
        ));
    }
    match (of_history, of_pack) {
        (Some(own), Some(wanted)) if own != wanted => {
            doubts.push(format!("is in {own}, and the curve in {wanted}"))
        }
        (None, _) if !doubts.is_empty() => {
            doubts.push("does not say that it is in the curve's currency".to_owned())
        }
        _ => {}
    }

    let message = format!(
        "The history {}. The value at risk lays its moves on today's curve, so give a recent history \
         of the same market.",
        doubts.join(", and ")
    );
    (!doubts.is_empty()).then(|| Warning::new("history-unrelated", message))
}
