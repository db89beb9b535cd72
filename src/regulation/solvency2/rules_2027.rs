//! The curves from 30 January 2027: the market rates are shocked, and then extrapolated afresh.

use super::construction::{ConstructedRates, Construction};
use super::extrapolation::Extrapolation;
use super::inputs::{Assumptions, Source};
use super::obstacle::{CurvePoint, Obstacle};
use super::shocks::{self, UFR_SHOCK};
use super::spot_rates::{YEARS, maturities, round_as_published, tabulate};
use crate::regulation::shock::{ByShock, Shock};

pub fn from_quotes(
    source: Source,
    assumptions: &Assumptions,
    va: f64,
) -> Result<ConstructedRates, Obstacle> {
    let ufr = assumptions.ufr.ok_or(Obstacle::NoUfr)?;
    let mut method = bootstrap(source, assumptions)?;

    let table = shocks::of_2027();
    let llfr = ByShock::from_fn(|shock| {
        method.last_liquid_forward(|years| shocked_market_spot(&method, &table, shock, years))
    });
    method.llfr = llfr;

    let mut spots = ByShock::from_fn(|shock| {
        let market = |years| shocked_market_spot(&method, &table, shock, years);
        tabulate(|years| method.spot(market, llfr[shock], shocked_ufr(ufr, shock), years))
    });
    apply_floor(&mut spots.down);

    let base_with_va = if va == 0.0 {
        Vec::new()
    } else {
        base_with_va(&method, ufr, va)
    };
    Ok(ConstructedRates {
        construction: Construction::Extrapolated(method),
        spots,
        base_with_va,
    })
}

/// Checks the weights and bootstraps the quotes. The last liquid forward rates are left at 0.
fn bootstrap(source: Source, assumptions: &Assumptions) -> Result<Extrapolation, Obstacle> {
    let weights: Vec<(f64, f64)> = source
        .quotes
        .iter()
        .filter_map(|quote| Some((quote.maturity, quote.weight?)))
        .filter(|(_, weight)| *weight != 0.0)
        .collect();
    if weights.is_empty() {
        return Err(Obstacle::NoWeights);
    }

    let first_smoothing_point = assumptions.first_smoothing_point;
    let previous_maturity = source
        .position(CurvePoint::FirstSmoothing, first_smoothing_point)?
        .checked_sub(1)
        .map_or(0.0, |before| source.quotes[before].maturity);

    let is_allowed = |(years, weight): &(f64, f64)| {
        let is_in_range = (first_smoothing_point..=YEARS as f64).contains(years);
        years.fract() == 0.0 && is_in_range && *weight > 0.0
    };
    let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
    let misses_one = (total - 1.0).abs() > 1e-6;
    if !weights.iter().all(is_allowed) || previous_maturity.fract() != 0.0 || misses_one {
        return Err(Obstacle::BadWeights);
    }

    let bootstrapped = source
        .quoting
        .curve(&source.quotes_less(assumptions.cra))
        .map_err(|_| Obstacle::NoCurve)?;
    Ok(Extrapolation {
        bootstrapped,
        previous_maturity,
        first_smoothing_point,
        weights,
        speed: assumptions.speed,
        llfr: ByShock::default(),
    })
}

fn shocked_market_spot(
    method: &Extrapolation,
    table: &shocks::Table<4>,
    shock: Shock,
    years: f64,
) -> f64 {
    let rate = method.market_spot(years);
    let [relative_rise, added_rise, relative_fall, added_fall] = table.at(years);
    match shock {
        Shock::Base => rate,
        Shock::Up => rate * (1.0 + relative_rise) + added_rise,
        Shock::Down => rate * (1.0 - relative_fall) - added_fall,
    }
}

fn shocked_ufr(ufr: f64, shock: Shock) -> f64 {
    let shift = match shock {
        Shock::Base => 0.0,
        Shock::Up => UFR_SHOCK,
        Shock::Down => -UFR_SHOCK,
    };
    ufr + shift
}

fn apply_floor(down: &mut [f64]) {
    let floors = shocks::floor_of_2027();
    for (years, rate) in maturities().zip(down) {
        let [floor] = floors.at(years);
        *rate = rate.max(round_as_published(floor));
    }
}

/// The adjustment raises the forward rates up to the first smoothing point. Of the terms of the
/// last liquid forward rate, it therefore raises only that point's.
fn base_with_va(method: &Extrapolation, ufr: f64, va: f64) -> Vec<f64> {
    let weight_at_point = method
        .weights
        .iter()
        .find(|(years, _)| *years == method.first_smoothing_point)
        .map_or(0.0, |(_, weight)| *weight);
    let llfr = method.llfr.base + weight_at_point * libm::log1p(va);

    let raised = |years| (1.0 + method.market_spot(years)) * (1.0 + va) - 1.0;
    tabulate(|years| method.spot(raised, llfr, ufr, years))
}
