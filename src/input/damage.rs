//! Signs that a series is not what its publisher wrote.

use super::delimited::Form;
use super::layout::Found;
use super::origin::Origin;
use super::quotes::Quote;
use super::source::Place;
use super::text::number;
use crate::error::Result;
use crate::math::stats;
use crate::words::{counted, percent};
use crate::xlsx::{Address, Content};

/// A quote with its value as a decimal.
#[derive(Clone, Copy, Debug)]
pub struct Rate {
    pub quote: Quote,
    pub rate: f64,
}

/// Sorts by date and drops exact repeats, whose cells it returns. One date with two values is refused.
pub fn sort_and_merge(
    rates: &mut Vec<Rate>,
    one_block: bool,
    place: &Place,
    origin: &mut Origin,
) -> Result<Vec<Address>> {
    let misplaced = misplaced(rates).filter(|_| one_block);
    rates.sort_by_key(|rate| rate.quote.date);
    let differ = |pair: &&[Rate]| {
        pair[0].quote.date == pair[1].quote.date && (pair[0].rate - pair[1].rate).abs() > 1e-12
    };
    if let Some([first, second]) = rates
        .windows(2)
        .find(differ)
        .map(|pair| [pair[0].quote, pair[1].quote])
    {
        let problem = format!(
            "{} has the value {} here and {} in {}. Correct the date or delete one of the two.",
            second.date, second.value, first.value, first.at
        );
        return Err(place.cell(second.at).refuse("conflicting-dates", problem));
    }
    let repeats: Vec<Address> = rates
        .windows(2)
        .filter(|pair| pair[0].quote.date == pair[1].quote.date)
        .map(|pair| pair[1].quote.at)
        .collect();
    rates.dedup_by_key(|rate| rate.quote.date);
    match (repeats.first(), misplaced) {
        (Some(first), _) => {
            let message = format!(
                "Left out {} with the date and value of an earlier one, the first in {first}.",
                counted(repeats.len(), "rate")
            );
            origin.warn("duplicates-dropped", message);
        }
        (None, Some(quote)) => {
            let message = format!(
                "The dates are out of sequence around {} ({}). They were sorted; check that none is mistyped.",
                quote.at, quote.date
            );
            origin.warn("dates-out-of-order", message);
        }
        (None, None) => {}
    }
    Ok(repeats)
}

fn misplaced(rates: &[Rate]) -> Option<Quote> {
    let rising = rates
        .windows(2)
        .filter(|pair| pair[0].quote.date < pair[1].quote.date)
        .count()
        * 2
        >= rates.len() - 1;
    let against = |a: usize, b: usize| {
        rates[a].quote.date != rates[b].quote.date
            && (rates[a].quote.date < rates[b].quote.date) != rising
    };
    let second = (1..rates.len()).find(|at| against(at - 1, *at))?;
    // Of the two rows, the culprit is the one without which the sequence holds.
    Some(
        rates[if second >= 2 && against(second - 2, second) {
            second
        } else {
            second - 1
        }]
        .quote,
    )
}

/// Refuses a jump by a factor of 100 or 1,000 when undoing it restores an ordinary move, and warns of other huge jumps.
///
/// Brazil's rate really fell 90-fold in July 1994, and a rate near zero jumps by any ratio.
pub fn check_scale(rates: &[Rate], place: &Place, origin: &mut Origin) -> Result<()> {
    const AROUND: usize = 10;
    let mut suspect = None;
    for at in 1..rates.len() {
        let (before, after) = (rates[at - 1], rates[at]);
        let (small, large) = if before.rate.abs() < after.rate.abs() {
            (before, after)
        } else {
            (after, before)
        };
        let ratio = large.rate / small.rate;
        if !ratio.is_finite() || ratio < 25.0 {
            continue;
        }
        let (earlier, later) = (
            &rates[at.saturating_sub(AROUND)..at],
            &rates[at..rates.len().min(at + AROUND)],
        );
        let moves = earlier
            .windows(2)
            .chain(later.windows(2))
            .map(|pair| libm::log(pair[1].rate / pair[0].rate).abs());
        let usual = stats::median(
            moves
                .map(|size| if size.is_nan() { f64::INFINITY } else { size })
                .filter(|size| *size < 3.0 || size.is_infinite()),
        );
        // A quote of one or two digits beside a modest rate is simply near zero.
        let digits = number::decimals(small.quote.value).map_or(f64::INFINITY, |places| {
            small.quote.value.abs() * 10f64.powi(places)
        });
        let modest = large.rate.abs() < 0.015 && large.quote.value.abs() < 1.5;
        if usual > 0.35 || (modest && (digits < 100.0 || usual > 0.1)) {
            continue;
        }
        let places = |like: Rate| {
            let kin = earlier
                .iter()
                .chain(later)
                .filter(|other| (0.1..10.0).contains(&(other.rate / like.rate)));
            kin.map(|other| number::decimals(other.rate).unwrap_or(11))
                .max()
                .unwrap_or(0)
        };
        // Moving the decimal point also shortens the quotes, which a real jump does not.
        let point_moved = places(small) - places(large) >= 2;
        let ordinary = if point_moved {
            0.5
        } else {
            (4.0 * usual).clamp(0.05, 0.5)
        }
        .max(0.05);
        if let Some(factor) = [100.0, 1000.0, 10_000.0].into_iter().find(|factor| {
            (point_moved || *factor < 10_000.0) && libm::log(ratio / factor).abs() <= ordinary
        }) {
            // The first row is the odd one when the second goes on as the rest do.
            let odd = if at == 1 && rates.len() > 2 {
                before
            } else {
                after
            };
            let problem = format!(
                "the values change scale by {factor} between {} ({} in {}) and {} ({} in {}). Put all of them in one unit, or choose one part with --from or --to.",
                before.quote.date,
                before.quote.value,
                before.quote.at,
                after.quote.date,
                after.quote.value,
                after.quote.at
            );
            return Err(place.cell(odd.quote.at).refuse("scale-change", problem));
        }
        suspect = suspect.or((!modest).then_some((before, after)));
    }
    if let Some((before, after)) = suspect {
        let message = format!(
            "The rate jumps from {} on {} to {} on {} ({}). Check that the unit does not change there.",
            percent(before.rate),
            before.quote.date,
            percent(after.rate),
            after.quote.date,
            after.quote.at
        );
        origin.warn("large-jump", message);
    }
    Ok(())
}

/// Faults that only delimited text has: a decimal comma taken for a delimiter, and a last line that was cut off.
pub fn check_text(
    found: &Found,
    quotes: &[Quote],
    form: &Form,
    place: &Place,
    origin: &mut Origin,
) -> Result<()> {
    let grid = &found.grid;
    let text_at = |at: Address| {
        let at = grid.address(at.row, at.column);
        if let Some(Content::Text(text)) = grid.at(at) {
            Some(text)
        } else {
            None
        }
    };
    let is_whole = |text: &str| {
        text.trim_start_matches('-')
            .trim_end_matches('%')
            .bytes()
            .all(|byte| byte.is_ascii_digit())
    };
    if form.delimiter == b',' && !grid.is_turned() {
        let width = |row: u32| {
            grid.columns()
                .filter(|(column, _)| grid.get(row, *column).is_some())
                .map(|(column, _)| column)
                .max()
        };
        let block = &found.pieces[0].block;
        let headed = block.first().checked_sub(1).and_then(width);
        let expected = headed
            .or_else(|| {
                block
                    .axis
                    .rows
                    .iter()
                    .take(50)
                    .filter_map(|row| width(*row))
                    .min()
            })
            .unwrap_or(0);
        let spills = |quote: &&Quote| {
            let fraction = text_at(quote.at.offset(0, 1))
                .is_some_and(|text| is_whole(text) && !text.starts_with('-'));
            fraction
                && text_at(quote.at).is_some_and(is_whole)
                && width(quote.at.row) > Some(expected)
        };
        if let Some(quote) = quotes
            .iter()
            .filter(|quote| quote.value.fract() == 0.0 && quote.at.row <= block.last())
            .find(spills)
        {
            let problem = "this row has more fields than its table, as if a decimal comma had split a number in two. Use a decimal point, or semicolons between the fields.";
            return Err(place.cell(quote.at).refuse("bad-number", problem));
        }
    }
    let Some(end) = form.open_end.filter(|_| !grid.is_turned()) else {
        return Ok(());
    };
    let block = &found.pieces[found.pieces.len() - 1].block;
    let stub = end.row == block.last() + 1
        && end.column == block.column()
        && text_at(end).is_some_and(|text| text.starts_with(|c: char| c.is_ascii_digit()));
    let short_row =
        end.row == block.last() && end.column < found.pieces[found.pieces.len() - 1].column;
    if stub || short_row {
        return Err(place.cell(end).refuse(
            "damaged-file",
            "the file ends in the middle of this row, so it was probably cut off. Download or save it again.",
        ));
    }
    let length = |quote: &Quote| {
        text_at(quote.at).map(|text| {
            text.rsplit_once(['.', ','])
                .map_or(0, |(_, fraction)| fraction.len())
        })
    };
    if let [earlier @ .., last] = &quotes[quotes.len().saturating_sub(30)..]
        && last.at == end
        && earlier.len() >= 5
        && earlier.iter().all(|quote| length(quote) > length(last))
    {
        let message = format!(
            "The last value, {} in {end}, is shorter than the others and no line end follows it. Check that the file was not cut off.",
            last.value
        );
        origin.warn("maybe-cut-off", message);
    }
    Ok(())
}
