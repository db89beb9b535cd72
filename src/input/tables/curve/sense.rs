//! Checks that what was read could be a curve.

use super::factors;
use crate::error::{Place, Result};
use crate::input::origin::Origin;
use crate::input::text::unit::decimal_places;
use crate::rates::Quote;
use crate::words::percent;

/// Decides whether bare numbers, which nothing calls discount factors, are such all the same.
pub fn are_factors(
    points: &[(f64, f64)],
    is_headed_as_rates: bool,
    place: &Place,
    origin: &mut Origin,
) -> Result<bool> {
    let [(_, first), .., (_, last)] = points else {
        return Ok(false);
    };
    let run = format!("figures run from {first} to {last}, as discount factors do");

    if !is_headed_as_rates && factors::are_evident(points) {
        let message = format!(
            "The curve's {run}, and were taken as such. Give --quotes discount to confirm it, or \
             --unit percent if they are rates."
        );
        origin.warn("discount-factors-assumed", message);
        return Ok(true);
    } else if !factors::fall_throughout(points)
        && !factors::fall_from_one(points)
        && !factors::are_evident(points)
    {
        return Ok(false);
    } else if factors::fall_from_one(points) && factors::have_places(points, 4) {
        let problem = format!(
            "the {run}, but are called rates. Give --quotes discount, or --unit percent if they \
             are rates."
        );
        return Err(place.refuse("ambiguous-quotes", problem));
    }
    let message = format!(
        "The curve's {run}, but were taken as rates. If they are not, give --quotes discount."
    );
    origin.warn("rates-like-factors", message);
    Ok(false)
}

/// Refuses a curve in which a rate is about a hundred times its neighbour.
pub fn check_one_unit(quotes: &[Quote], places: &[Place]) -> Result<()> {
    let is_break = |pair: &[Quote]| {
        let falls = pair[0].rate.abs() > pair[1].rate.abs();
        let (small, large) = (
            pair[usize::from(falls)].rate,
            pair[usize::from(!falls)].rate,
        );
        // A steep curve may rise a hundredfold from near 0, but not between close maturities.
        let are_close = pair[1].maturity <= 2.5 * pair[0].maturity + 1.0;
        let is_finer = decimal_places(small).is_none_or(|places| places > 5)
            && decimal_places(large).is_some_and(|places| places <= 5);
        (65.0..150.0).contains(&(large / small))
            && large.abs() >= 0.005
            && (falls || are_close || is_finer)
    };
    let Some(at) = quotes.windows(2).position(is_break) else {
        return Ok(());
    };

    // The odd one out is on the side that fewer of the rates are on.
    let middle = (quotes[at].rate * quotes[at + 1].rate).sqrt();
    let is_large = |quote: &Quote| quote.rate.abs() > middle;
    let is_like_first = |quote: &&Quote| is_large(quote) == is_large(&quotes[at]);
    let (odd, usual) = match 2 * quotes.iter().filter(is_like_first).count() < quotes.len() {
        true => (at, at + 1),
        false => (at + 1, at),
    };
    let problem = format!(
        "this rate reads as {}, beside {} at the next maturity, so the column seems to be in two \
         units. Write all of its rates in one, or each with its % sign.",
        percent(quotes[odd].rate),
        percent(quotes[usual].rate)
    );
    Err(places[odd].refuse("mixed-units", problem))
}

pub fn warn_if_short(quotes: &[Quote], origin: &mut Origin) {
    let days = quotes.last().map_or(0.0, |quote| quote.maturity * 365.0);
    if days < 25.0 {
        let message =
            format!("The curve ends after {days:.0} days. Check the unit of its maturities.");
        origin.warn("curve-short", message);
    }
}

/// One quote far from both of its neighbours is likelier a slip than a market.
pub fn warn_of_spikes(quotes: &[Quote], origin: &mut Origin) {
    let stands_out = |three: &&[Quote]| {
        let (before, after) = (three[1].rate - three[0].rate, three[1].rate - three[2].rate);
        before * after > 0.0
            && before.abs().min(after.abs()) > 0.01_f64.max(0.25 * three[0].rate.abs())
    };
    if let Some(three) = quotes.windows(3).find(stands_out) {
        let (rate, maturity) = (percent(three[1].rate), three[1].maturity);
        origin.warn(
            "curve-spike",
            format!(
                "The curve's rate of {rate} at {maturity:.2} years is far from both of its \
                 neighbours. Check it."
            ),
        );
    }
}
