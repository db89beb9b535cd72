//! Discount factors: how to know them, and the zero rates that they give.
//!
//! A point is a maturity above 0 with its figure. Points are in order of rising maturity.

use crate::error::{Place, Result};
use crate::input::text::unit::decimal_places;
use crate::math::stats;
use crate::rates::{Compounding, Quote};
use crate::words::percent;

const BASIS_POINT: f64 = 1e-4;

fn zero_rate(years: f64, factor: f64) -> f64 {
    // Adding 0 turns the negative zero of a factor of 1 into a plain one.
    -libm::log(factor) / years + 0.0
}

/// Turns quotes whose figures are discount factors into zero rates, and returns the factors.
pub fn restate(quotes: &mut [Quote], places: &[Place]) -> Result<Vec<f64>> {
    let factors = quotes.iter().map(|quote| quote.rate).collect();
    for (quote, place) in quotes.iter_mut().zip(places) {
        quote.rate = checked_zero_rate(quote.maturity, quote.rate, place)?;
    }
    Ok(factors)
}

fn checked_zero_rate(years: f64, factor: f64, place: &Place) -> Result<f64> {
    let rate = zero_rate(years, factor);
    if (-0.1..=1.0).contains(&rate) {
        return Ok(rate);
    }
    let meaning = match rate.is_finite() {
        true => format!("it means a zero rate of {}", percent(rate)),
        false => "it is not above 0".to_owned(),
    };
    let problem = format!(
        "{factor} will not do as the discount factor for {years:.2} years: {meaning}. Correct it, \
         or if the column holds rates, give --columns rate=HEADER and --quotes zero or par."
    );
    Err(place.refuse("bad-number", problem))
}

/// Prices of zero-coupon bonds are often per 100.
pub fn are_per_hundred(figures: impl Iterator<Item = f64>) -> bool {
    figures.fold(0.0, f64::max) > 30.0
}

pub fn per_unit(points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let is_scaled = are_per_hundred(points.iter().map(|point| point.1));
    let scale = if is_scaled { 100.0 } else { 1.0 };
    let scaled = points.iter().map(|(years, price)| (*years, price / scale));
    scaled.collect()
}

/// Whether the figures, taken as discount factors, give forward rates that a market could have.
pub fn could_be(points: &[(f64, f64)]) -> bool {
    let before = std::iter::once(&(0.0, 1.0)).chain(points);
    let is_plausible = |(from, to): (&(f64, f64), &(f64, f64))| {
        // The margin allows for the rounding of factors that are a few days apart.
        let (fall, years) = (libm::log(from.1 / to.1), to.0 - from.0);
        (-0.015 * years - 2e-4..=0.25 * years + 2e-4).contains(&fall)
    };
    let varies = points.windows(2).any(|pair| pair[0].1 != pair[1].1);
    varies && before.zip(points).all(is_plausible)
}

/// Whether the figures fall away from 1 as no curve of rates in percent is likely to.
pub fn fall_from_one(points: &[(f64, f64)]) -> bool {
    let [first, _, .., last] = points else {
        return false;
    };
    could_be(points) && last.1 < 0.95 * first.1
}

pub fn fall_throughout(points: &[(f64, f64)]) -> bool {
    could_be(points) && points.windows(2).all(|pair| pair[1].1 < pair[0].1)
}

pub fn have_places(points: &[(f64, f64)], least: i32) -> bool {
    (points.iter()).any(|point| decimal_places(point.1).is_none_or(|places| places >= least))
}

/// Whether the figures are discount factors, where no header says otherwise.
pub fn are_evident(points: &[(f64, f64)]) -> bool {
    let is_close_to_one = |point: &(f64, f64)| zero_rate(point.0, point.1).abs() < 0.06;
    let are_exact =
        points.len() > 3 && have_places(points, 5) && points.iter().all(is_close_to_one);
    fall_from_one(points) && have_places(points, 3) || could_be(points) && are_exact
}

/// What the discount factors beside some zero rates say of them.
#[derive(Clone, Copy, PartialEq)]
pub enum Evidence {
    Fits(Compounding),
    Unclear,
    /// No compounding brings the rates near the factors.
    Contradicts,
}

pub fn compare(pairs: &[(Quote, f64)]) -> Evidence {
    // The rounding of a factor hides the compounding at short maturities.
    let long: Vec<&(Quote, f64)> = (pairs.iter())
        .filter(|(quote, factor)| quote.maturity >= 0.9 && *factor > 0.0)
        .collect();
    if long.len() < 2 {
        return Evidence::Unclear;
    }

    let miss = |compounding: Compounding| {
        stats::median(long.iter().map(|(quote, factor)| {
            (compounding.to_continuous(quote.rate) - zero_rate(quote.maturity, *factor)).abs()
        }))
    };
    let usual = [
        Compounding::Annual,
        Compounding::SemiAnnual,
        Compounding::Quarterly,
        Compounding::Continuous,
    ];
    let mut misses = usual.map(|compounding| (miss(compounding), compounding));
    misses.sort_by(|a, b| a.0.total_cmp(&b.0));
    let [(least, best), (next, _), ..] = misses;

    let beats_annual = miss(Compounding::Annual) > 3.0 * least + 0.5 * BASIS_POINT;
    if least < 0.5 * BASIS_POINT && (beats_annual || next > 3.0 * least + 0.1 * BASIS_POINT) {
        Evidence::Fits(best)
    } else if least > 25.0 * BASIS_POINT {
        Evidence::Contradicts
    } else {
        Evidence::Unclear
    }
}
