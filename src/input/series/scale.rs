//! Looks for rates of an impossible size, and for a change of unit within a series.

use super::quotes::{Quote, Rate};
use crate::error::{Error, Place, Result};
use crate::input::origin::Origin;
use crate::input::text::unit::decimal_places;
use crate::math::stats;
use crate::words::percent;

/// A jump is compared with this many rates on each side of it.
const NEIGHBOURS: usize = 10;

pub fn check_size(rates: &[Rate], place: &Place) -> Result<()> {
    let Some(Rate { quote, .. }) = rates.iter().find(|rate| rate.decimal.abs() > 1e7) else {
        return Ok(());
    };
    let problem = format!(
        "{:e} is far too large for a rate. Correct it, or clear the cell.",
        quote.value
    );
    Err(place.cell(quote.at).refuse("bad-number", problem))
}

/// Tells whether quotes whose unit is not yet known change it. They are tested as percentages.
pub fn changes_scale(quotes: &[Quote], place: &Place) -> bool {
    let mut rates: Vec<Rate> = quotes
        .iter()
        .map(|&quote| Rate {
            quote,
            decimal: quote.value / 100.0,
        })
        .collect();
    rates.sort_by_key(|rate| rate.quote.date);
    check_jumps(&rates, place, &mut Origin::default()).is_err()
}

/// Refuses a jump by a factor of 100 or 1,000 when undoing it restores an ordinary move, and warns
/// of other huge jumps.
///
/// Not every such jump is a fault: Brazil's rate really fell 90-fold in July 1994, and a rate near
/// zero jumps by any ratio.
pub fn check_jumps(rates: &[Rate], place: &Place, origin: &mut Origin) -> Result<()> {
    let mut first_suspect = None;
    for index in 1..rates.len() {
        let Some(jump) = Jump::at(rates, index) else {
            continue;
        };
        let usual_move = jump.usual_move();
        if jump.is_noise(usual_move) {
            continue;
        }

        if let Some(factor) = jump.change_of_unit(usual_move) {
            // The first row is the odd one when the second goes on as the rest do.
            let first_is_odd = index == 1 && rates.len() > 2;
            let odd = if first_is_odd {
                jump.before
            } else {
                jump.after
            };
            return Err(jump.refuse(factor, &place.cell(odd.quote.at)));
        }
        if !jump.is_among_low_rates() {
            first_suspect.get_or_insert(jump);
        }
    }

    if let Some(Jump { before, after, .. }) = first_suspect {
        let message = format!(
            "The rate jumps from {} on {} to {} on {} ({}). \
             Check that the unit does not change there.",
            percent(before.decimal),
            before.quote.date,
            percent(after.decimal),
            after.quote.date,
            after.quote.at
        );
        origin.warn("large-jump", message);
    }
    Ok(())
}

/// Two neighbouring rates, of which one is at least 25 times the other.
struct Jump<'a> {
    before: &'a Rate,
    after: &'a Rate,
    small: &'a Rate,
    large: &'a Rate,
    ratio: f64,
    /// These rates end with `before`.
    earlier: &'a [Rate],
    /// These rates start with `after`.
    later: &'a [Rate],
}

impl<'a> Jump<'a> {
    fn at(rates: &'a [Rate], index: usize) -> Option<Self> {
        let before = &rates[index - 1];
        let after = &rates[index];
        let grows = before.decimal.abs() < after.decimal.abs();
        let (small, large) = if grows {
            (before, after)
        } else {
            (after, before)
        };

        let ratio = large.decimal / small.decimal;
        if !ratio.is_finite() || ratio < 25.0 {
            return None;
        }
        Some(Self {
            before,
            after,
            small,
            large,
            ratio,
            earlier: &rates[index.saturating_sub(NEIGHBOURS)..index],
            later: &rates[index..rates.len().min(index + NEIGHBOURS)],
        })
    }

    /// Returns the median size of the log changes on both sides. A change of sign counts as
    /// infinite, and other jumps are left out.
    fn usual_move(&self) -> f64 {
        let pairs = self.earlier.windows(2).chain(self.later.windows(2));
        let moves = pairs
            .map(|pair| libm::log(pair[1].decimal / pair[0].decimal).abs())
            .map(|size| if size.is_nan() { f64::INFINITY } else { size })
            .filter(|size| *size < 3.0 || size.is_infinite());
        stats::median(moves)
    }

    fn is_among_low_rates(&self) -> bool {
        self.large.decimal.abs() < 0.015 && self.large.quote.value.abs() < 1.5
    }

    /// A jump means nothing in a series that moves wildly, or that is simply near zero.
    fn is_noise(&self, usual_move: f64) -> bool {
        let value = self.small.quote.value;
        let has_one_or_two_digits =
            decimal_places(value).is_some_and(|places| value.abs() * 10f64.powi(places) < 100.0);
        let is_near_zero = self.is_among_low_rates() && (has_one_or_two_digits || usual_move > 0.1);
        usual_move > 0.35 || is_near_zero
    }

    /// Returns the factor between two units that would leave only an ordinary move.
    fn change_of_unit(&self, usual_move: f64) -> Option<f64> {
        // Moving the decimal point also shortens the quotes, which a real jump does not.
        let point_moved = self.places_near(self.small) - self.places_near(self.large) >= 2;
        let ordinary_move = if point_moved {
            0.5
        } else if usual_move.is_nan() {
            // There are no moves to compare with.
            0.05
        } else {
            (4.0 * usual_move).clamp(0.05, 0.5)
        };

        [100.0, 1000.0, 10_000.0]
            .into_iter()
            .filter(|factor| point_moved || *factor < 10_000.0)
            .find(|factor| libm::log(self.ratio / factor).abs() <= ordinary_move)
    }

    /// Returns the most decimal places among the neighbours that are about the size of `rate`.
    fn places_near(&self, rate: &Rate) -> i32 {
        self.earlier
            .iter()
            .chain(self.later)
            .filter(|other| (0.1..10.0).contains(&(other.decimal / rate.decimal)))
            .map(|other| decimal_places(other.decimal).unwrap_or(11))
            .max()
            .unwrap_or(0)
    }

    fn refuse(&self, factor: f64, cell: &Place) -> Error {
        let describe =
            |Rate { quote, .. }: &Rate| format!("{} ({} in {})", quote.date, quote.value, quote.at);
        let problem = format!(
            "the values change scale by {factor} between {} and {}. \
             Put all of them in one unit, or choose one part with --from or --to.",
            describe(self.before),
            describe(self.after)
        );
        cell.refuse("scale-change", problem)
    }
}
