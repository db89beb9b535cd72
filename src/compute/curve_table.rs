//! The curves that `curve` exports.

use super::model_run::{Scope, model_run};
use super::{market, pack};
use crate::error::{Error, Result, Warning};
use crate::input::CurveReading;
use crate::load::Inputs;
use crate::pricing::{Curve, CurvePoint, Plausible};
use crate::request::{ModelRequest, PackRequest, Settings};
use crate::results::curve_table::{CurveTable, NamedCurve, SmoothedCurve};
use crate::results::extrapolated;

/// Gives the model's term structure.
pub fn of_model(settings: &Settings, inputs: Inputs) -> Result<(CurveTable, Vec<Warning>)> {
    let run = model_run(&ModelRequest::new(settings)?, inputs, Scope::Curve)?;
    let points = run.curve.iter().flat_map(|curve| &curve.points);
    let points: Vec<_> = points
        .map(|point| (point.maturity, libm::expm1(point.zero_yield)))
        .collect();
    if let Some((maturity, _)) = points
        .iter()
        .find(|(years, spot)| !(spot + libm::pow(1.0 + spot, -years)).is_finite())
    {
        let message =
            format!("The model has no yield at {maturity} years. Give shorter --maturities.");
        return Err(Error::no_solution("not-finite", message));
    }

    let curve = NamedCurve {
        name: run.calibrated.plan.model.name().to_owned(),
        currency: run
            .tables
            .curve
            .as_ref()
            .and_then(CurveReading::currency)
            .map(str::to_owned),
        points,
    };
    let table = CurveTable {
        date: run
            .calibrated
            .market
            .as_ref()
            .and_then(|market| market.date),
        curves: vec![curve],
    };
    Ok((table, run.warnings))
}

/// Gives the prescribed curves where the settings or the file call for them, and otherwise the
/// curve that the quotes imply.
pub fn of_market(
    settings: &Settings,
    inputs: Inputs,
    is_a_pack: bool,
) -> Result<(CurveTable, Vec<Warning>)> {
    let request = PackRequest::new(settings, inputs.pack_data())?;
    let tables = &inputs.tables;
    let is_prescribed =
        is_a_pack || request.asks_for_prescribed_curves() || !tables.other_curves.is_empty();
    let as_quoted = tables
        .curve
        .as_ref()
        .filter(|reading| !is_prescribed && reading.published.is_none());
    let Some(reading) = as_quoted else {
        let pack = pack::pack_curves(&request, inputs)?;
        return Ok((CurveTable::of_pack(&pack), pack.warnings));
    };

    let mut warnings = [inputs.warnings.clone(), tables.warnings()].concat();
    let (market, _) = market::build(reading, &request.rules, &mut warnings)?;
    let quoted = || market.quotes.iter().map(|quote| quote.maturity).collect();
    let maturities: Vec<f64> = settings.asked_maturities().unwrap_or_else(quoted);
    let furthest = maturities.last().copied().unwrap_or_default();
    warnings.extend(extrapolated(market.curve.last_maturity(), furthest));

    let curve = NamedCurve {
        name: "market".to_owned(),
        currency: reading.currency().map(str::to_owned),
        points: maturities
            .iter()
            .map(|years| (*years, libm::expm1(market.zero_yield(*years))))
            .collect(),
    };
    let table = CurveTable {
        date: market.date,
        curves: vec![curve],
    };
    Ok((table, warnings))
}

/// Gives the smooth curve of the quotes, with no model.
pub fn smoothed(
    settings: &Settings,
    inputs: &Inputs,
    reading: &CurveReading,
) -> Result<(SmoothedCurve, Vec<Warning>)> {
    let request = ModelRequest::new(settings)?;
    let mut warnings = [inputs.warnings.clone(), inputs.tables.warnings()].concat();
    let (market, derived) = market::build(reading, &request.rules, &mut warnings)?;
    let furthest = request.maturities.last().copied().unwrap_or_default();
    warnings.extend(extrapolated(market.curve.last_maturity(), furthest));

    let point =
        |years: &f64| CurvePoint::new(*years, market.zero_yield(*years), market.forward(*years));
    let points = request.maturities.iter().map(point).collect();
    let smoothed = SmoothedCurve {
        used: request.given.with_derived(&derived),
        curve: Curve::through(points, Plausible::around(market.zero_yield(0.0), &[])),
        market,
    };
    Ok((smoothed, warnings))
}
