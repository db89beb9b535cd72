//! All that a regulatory pack computes.

mod assess;
mod currencies;
mod ifrs17;
mod liability_model;
mod own_va;
mod risk_margin;
mod scenario_tests;
mod segments;
mod sensitivities;
mod side_models;
mod stresses;
mod warnings;

pub use liability_model::{LiabilityModel, ModelScenarios};

use super::calibrate::time_step;
use crate::error::Result;
use crate::load::{History, Inputs};
use crate::regulation::solvency2::{Construction, SmithWilson};
use crate::request::{Derived, PackRequest};
use crate::results::{Pack, ValidatedScenarios};
use liability_model::Modelled;

/// `workbook` is the liability model that the tables name, opened. A pack that is read from an
/// earlier one needs none, as it has that model's values.
pub fn pack(
    request: &PackRequest,
    inputs: Inputs,
    workbook: Option<&mut dyn LiabilityModel>,
) -> Result<Pack> {
    super::smoothing::refuse_if_asked(&request.rules)?;
    let Assessed {
        mut pack,
        mut derived,
        mut model,
        history,
    } = assessed(request, inputs, workbook)?;

    pack.sensitivities = sensitivities::of(&pack, &mut model)?;
    model.finish(&mut pack);
    risk_margin::add(&mut pack, &request.risk_margin)?;
    ifrs17::add(&mut pack)?;
    warnings::add(&mut pack, request);
    side_models::add(&mut pack, request, &history)?;

    derived.time_step = pack.model_runs().find_map(|run| time_step(&run.calibrated));
    derived.cost_of_capital = pack.risk_margins.first().map(|margin| margin.cost);
    pack.used = pack.given.with_derived(&derived);
    pack.checks = checks(&pack);
    Ok(pack)
}

/// Computes a pack only as far as its curves need.
pub fn pack_curves(request: &PackRequest, inputs: Inputs) -> Result<Pack> {
    super::smoothing::refuse_if_asked(&request.rules)?;
    let Assessed {
        mut pack, derived, ..
    } = assessed(request, inputs, None)?;
    ifrs17::add(&mut pack)?;
    warnings::add(&mut pack, request);
    pack.used = request.given.with_derived(&derived);
    Ok(pack)
}

/// This is a pack with its curves and its requirement, and what the later steps need.
struct Assessed<'a, 'b> {
    pack: Pack,
    derived: Derived,
    model: Modelled<'a, 'b>,
    history: History,
}

fn assessed<'a, 'b>(
    request: &'a PackRequest,
    inputs: Inputs,
    workbook: Option<&'a mut (dyn LiabilityModel + 'b)>,
) -> Result<Assessed<'a, 'b>> {
    let Inputs {
        mut history,
        mut tables,
        mut warnings,
    } = inputs;
    history.several.clear();
    // An earlier workbook's instruments are no part of a pack.
    tables.instruments = None;

    let mut market = currencies::market(request, &mut tables, &mut warnings)?;
    let segments = segments::of(&tables, &market, &mut warnings)?;
    market.set_exchange_rates(&segments, request)?;
    let mut pack = Pack {
        given: request.given.clone(),
        used: request.given.clone(),
        model: request.named_model,
        entity: request.entity.clone(),
        reporting_currency: market.reporting,
        date: market.derived.valuation_date,
        currencies: market.currencies,
        segments,
        tables,
        warnings,
        regimes: Vec::new(),
        sensitivities: None,
        runoff: None,
        risk_margins: Vec::new(),
        ifrs17: None,
        risk: None,
        scenarios: None,
        taken_sheet_names: Vec::new(),
        checks: Vec::new(),
    };

    let mut model = Modelled::new(workbook, &request.projection, &pack);
    model.calibrate(&pack, request, &history)?;
    if own_va::add(&mut pack, request, &mut model)? {
        model.calibrate(&pack, request, &history)?;
    }
    assess::add(&mut pack, market.regime, request, &mut model)?;
    Ok(Assessed {
        pack,
        derived: market.derived,
        model,
        history,
    })
}

fn checks(pack: &Pack) -> Vec<(String, bool)> {
    let mut checks = Vec::new();
    let fits: Vec<_> = pack
        .constructions()
        .filter_map(Construction::smith_wilson)
        .collect();
    if !fits.is_empty() {
        let reprice = fits
            .iter()
            .all(|fit| fit.largest_error < SmithWilson::PRICE_TOLERANCE);
        let converge = fits.iter().all(|fit| fit.gap() <= SmithWilson::TOLERANCE);
        checks.push(("Smith-Wilson reprices the liquid quotes", reprice));
        checks.push(("Smith-Wilson converges to the UFR", converge));
    }
    if let Some(ValidatedScenarios { validation, .. }) = &pack.scenarios {
        checks.extend(validation.checks());
    }
    checks
        .into_iter()
        .map(|(name, passed)| (name.to_owned(), passed))
        .collect()
}
