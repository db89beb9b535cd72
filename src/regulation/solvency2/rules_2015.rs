//! The curves until 29 January 2027: a Smith-Wilson curve, with shocks to its finished rates.

use super::construction::{ConstructedRates, Construction};
use super::inputs::{Assumptions, Source};
use super::obstacle::Obstacle;
use super::shocks;
use super::smith_wilson::SmithWilson;
use super::spot_rates::{maturities, round_as_published, tabulate};
use crate::rates::{Compounding, Quote, Quoting};
use crate::regulation::shock::ByShock;

const MOST_LIQUID_QUOTES: usize = 150;
/// The convergence point lies this many years after the last liquid point.
const CONVERGENCE_PERIOD: f64 = 40.0;
const EARLIEST_CONVERGENCE_POINT: f64 = 60.0;

pub fn from_finished_curve(source: Source, va: f64) -> Result<ConstructedRates, Obstacle> {
    let curve = source
        .quoting
        .curve(source.quotes)
        .map_err(|_| Obstacle::NoCurve)?;
    let base = tabulate(|years| libm::expm1(curve.zero(years)));

    let base_with_va = if va == 0.0 {
        Vec::new()
    } else {
        finished_with_va(source, &base, va)?
    };
    Ok(ConstructedRates {
        construction: Construction::Finished,
        spots: shocked(base),
        base_with_va,
    })
}

/// EIOPA's own rates serve for its own adjustment. Any other is extrapolated with its parameters.
fn finished_with_va(source: Source, base: &[f64], va: f64) -> Result<Vec<f64>, Obstacle> {
    let published = source.published.ok_or(Obstacle::NoParameters)?;
    let is_published_va = published
        .va_with_curve()
        .is_some_and(|published_va| (published_va - va).abs() < 1e-9);
    if is_published_va {
        return Ok(published.with_va.clone());
    }

    extrapolated_with_va(
        |years| base[years as usize - 1],
        va,
        published.ufr,
        published.last_liquid_point,
        published.last_liquid_point + published.convergence,
    )
}

pub fn from_quotes(
    source: Source,
    assumptions: &Assumptions,
    va: f64,
) -> Result<ConstructedRates, Obstacle> {
    let ufr = assumptions.ufr.ok_or(Obstacle::NoUfr)?;
    let last_liquid_point = assumptions.last_liquid_point;
    let last_liquid = source.last_liquid_position(last_liquid_point)?;
    if last_liquid >= MOST_LIQUID_QUOTES {
        return Err(Obstacle::NoCurve);
    }

    let liquid_quotes = &source.quotes_less(assumptions.cra)[..=last_liquid];
    let convergence_point =
        (last_liquid_point + CONVERGENCE_PERIOD).max(EARLIEST_CONVERGENCE_POINT);
    let curve = SmithWilson::fit(source.quoting, liquid_quotes, ufr, convergence_point)
        .ok_or(Obstacle::NoCurve)?;
    let spot = |years| curve.spot(years);

    let base_with_va = if va == 0.0 {
        Vec::new()
    } else {
        extrapolated_with_va(spot, va, ufr, last_liquid_point, convergence_point)?
    };
    Ok(ConstructedRates {
        spots: shocked(tabulate(spot)),
        construction: Construction::SmithWilson(curve),
        base_with_va,
    })
}

/// EIOPA adds the adjustment to the liquid zero rates, and then extrapolates them afresh.
fn extrapolated_with_va(
    spot: impl Fn(f64) -> f64,
    va: f64,
    ufr: f64,
    last_liquid_point: f64,
    convergence_point: f64,
) -> Result<Vec<f64>, Obstacle> {
    let quotes: Vec<Quote> = maturities()
        .take_while(|years| *years <= last_liquid_point)
        .map(|maturity| Quote {
            maturity,
            rate: spot(maturity) + va,
            ..Quote::default()
        })
        .collect();

    let quoting = Quoting::Zero(Compounding::Annual);
    let curve =
        SmithWilson::fit(quoting, &quotes, ufr, convergence_point).ok_or(Obstacle::NoCurve)?;
    Ok(tabulate(|years| curve.spot(years)))
}

fn shocked(base: Vec<f64>) -> ByShock<Vec<f64>> {
    let table = shocks::of_2015();
    let mut up = Vec::new();
    let mut down = Vec::new();

    for (years, &rate) in maturities().zip(&base) {
        let [rise, fall] = table.at(years);
        let raised = rate + (rise * rate.abs()).max(shocks::LEAST_RISE);
        let lowered = if rate < 0.0 {
            rate
        } else {
            rate * (1.0 - fall)
        };
        up.push(round_as_published(raised));
        down.push(round_as_published(lowered));
    }
    ByShock { base, up, down }
}
