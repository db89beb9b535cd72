//! Features of a series that are not damage, but that weaken a fit.

use super::clock::{Clock, Frequency, StepRule};
use super::series::{Series, days_between};
use crate::error::Warning;
use crate::math::stats;
use crate::words::{counted, grouped, percent};

/// What a look at a series shows, before any model is fitted to it.
pub struct DataQuality {
    /// The series seems to list only the dates on which a policy rate changed. The remedy is a
    /// setting, so the caller words this warning.
    pub lists_change_dates: bool,
    pub warnings: Vec<Warning>,
}

impl DataQuality {
    pub fn of(series: &Series, clock: &Clock) -> Self {
        let moves: Vec<f64> = series
            .rates()
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .collect();
        let lists_change_dates = lists_change_dates(clock, &moves);

        let mut warnings = Vec::new();
        // A list of changes has long gaps by its nature.
        if !lists_change_dates {
            warnings.extend(long_gaps(series, clock));
        }
        warnings.extend(ignored_gaps(series, clock));
        warnings.extend(clock.span_warning(series.dates()));
        warnings.extend(seldom_moves(&moves));
        warnings.extend(stray_zeros(series).or_else(|| lone_spike(series, &moves)));

        Self {
            lists_change_dates,
            warnings,
        }
    }
}

/// A list of changes has uneven dates, and moves on nearly every one by a round amount.
fn lists_change_dates(clock: &Clock, moves: &[f64]) -> bool {
    let share_of_moves = |test: fn(f64) -> bool| {
        moves.iter().filter(|size| test(**size)).count() as f64 / moves.len() as f64
    };
    let nearly_always_moves = share_of_moves(|size| size != 0.0) >= 0.9;
    let mostly_round = share_of_moves(is_round_move) >= 0.7;

    let usual_step = stats::median(clock.years.iter().copied());
    let long_steps = clock
        .years
        .iter()
        .filter(|years| **years > 1.5 * usual_step)
        .count();
    let is_uneven = clock.frequency == Frequency::Irregular || long_steps * 5 >= moves.len();

    moves.len() >= 4 && is_uneven && nearly_always_moves && mostly_round
}

/// Central banks move by multiples of five basis points, or of a sixteenth of a percent.
fn is_round_move(size: f64) -> bool {
    let is_multiple_of = |tick: f64| ((size / tick).round() * tick - size).abs() < 1e-9;
    is_multiple_of(0.0005) || is_multiple_of(0.000625)
}

fn long_gaps(series: &Series, clock: &Clock) -> Option<Warning> {
    let dates = series.dates();
    let gaps: Vec<f64> = dates
        .windows(2)
        .map(|pair| f64::from(days_between(pair[0], pair[1])))
        .collect();
    let multiple = if clock.frequency == Frequency::Irregular {
        10.0
    } else {
        3.5
    };
    let threshold = (stats::median(gaps.iter().copied()) * multiple).max(14.0);
    let count = gaps.iter().filter(|gap| **gap > threshold).count();
    if count == 0 {
        return None;
    }

    let longest_gap = stats::max(&gaps);
    let longest = gaps.iter().position(|gap| *gap == longest_gap)?;
    let message = format!(
        "The data has {}; the longest runs from {} to {}. Check that no rows are missing.",
        counted(count, "long gap"),
        dates[longest],
        dates[longest + 1],
    );
    Some(Warning::new("long-gaps", message))
}

fn ignored_gaps(series: &Series, clock: &Clock) -> Option<Warning> {
    clock.fixed?;
    let periods = || {
        series
            .dates()
            .windows(2)
            .map(|pair| clock.rule.periods(pair[0], pair[1]))
    };
    let usual = if clock.rule == StepRule::Actual {
        stats::median(periods())
    } else {
        1.0
    };
    let count = periods().filter(|periods| *periods >= 2.0 * usual).count();
    if count == 0 {
        return None;
    }

    let message = format!(
        "dt gives every step the same length, but the dates make {} at least twice as long as \
         the rest. Leave dt out to take the steps from the dates.",
        counted(count, "step")
    );
    Some(Warning::new("dt-ignores-gaps", message))
}

fn seldom_moves(moves: &[f64]) -> Option<Warning> {
    let unchanged = moves.iter().filter(|size| **size == 0.0).count();
    if unchanged * 2 <= moves.len() {
        return None;
    }

    let message = format!(
        "The rate stands still in {} of {}. The model expects a move in every step, \
         so it describes this rate only roughly.",
        grouped(unchanged as u64),
        counted(moves.len(), "step")
    );
    Some(Warning::new("seldom-moves", message))
}

/// Finds zeros in a series that is otherwise well away from zero. A lookup formula gives 0 where
/// there was no quote.
fn stray_zeros(series: &Series) -> Option<Warning> {
    let rates = series.rates();
    let first_zero = rates.iter().position(|rate| *rate == 0.0)?;
    let others: Vec<f64> = rates.iter().copied().filter(|rate| *rate != 0.0).collect();

    let large_move = stats::ranked(others.windows(2).map(|pair| (pair[1] - pair[0]).abs()), 0.9);
    let far_from_zero = (5.0 * large_move).max(0.0075);
    let neighbours_are_far = rates
        .windows(2)
        .filter(|pair| (pair[0] == 0.0) != (pair[1] == 0.0))
        .all(|pair| (pair[0] + pair[1]).abs() > far_from_zero);
    if others.len() < 5 || !neighbours_are_far {
        return None;
    }

    let message = format!(
        "The rate is exactly 0 on {}, the first {}, and far from 0 next to them. \
         If 0 stands for no quote, clear those cells.",
        counted(rates.len() - others.len(), "date"),
        series.dates()[first_zero]
    );
    Some(Warning::new("stray-zeros", message))
}

/// Finds a move out and straight back that dwarfs both its surroundings and the other large moves.
fn lone_spike(series: &Series, moves: &[f64]) -> Option<Warning> {
    if moves.len() < 6 {
        return None;
    }
    let sizes = moves.iter().map(|size| size.abs());
    let large_move = stats::ranked(sizes.filter(|size| *size > 0.0), 0.9);
    // In a short series the spike is itself among the large moves.
    let floor = if moves.len() < 40 {
        0.0
    } else {
        5.0 * large_move
    };

    let height = |at: usize| spike_height(moves, at);
    let spikes: Vec<usize> = (1..moves.len())
        .filter(|&at| height(at) > floor && stands_out(moves, at))
        .collect();
    let worst = *spikes
        .iter()
        .max_by(|a, b| height(**a).total_cmp(&height(**b)))?;

    let rates = series.rates();
    let others = if spikes.len() > 1 {
        format!(" It is the largest of {}.", counted(spikes.len(), "spike"))
    } else {
        String::new()
    };
    let message = format!(
        "On {} the rate jumps from {} to {} and straight back to {}.{others} \
         Check it: one spike raises both speed and volatility.",
        series.dates()[worst],
        percent(rates[worst - 1]),
        percent(rates[worst]),
        percent(rates[worst + 1]),
    );
    Some(Warning::new("lone-spike", message))
}

/// The height is the smaller of the moves into and out of observation `at`, if they are opposed.
fn spike_height(moves: &[f64], at: usize) -> f64 {
    if moves[at - 1] * moves[at] < 0.0 {
        moves[at - 1].abs().min(moves[at].abs())
    } else {
        0.0
    }
}

fn stands_out(moves: &[f64], at: usize) -> bool {
    const NEIGHBOURS: usize = 10;

    let height = spike_height(moves, at);
    let comes_back = (moves[at - 1] + moves[at]).abs() < 0.5 * height;
    let nearby = at.saturating_sub(NEIGHBOURS + 1)..moves.len().min(at + NEIGHBOURS + 1);
    let largest_nearby = nearby
        .filter(|&index| index != at - 1 && index != at)
        .map(|index| moves[index].abs())
        .fold(0.0, f64::max);
    comes_back && height > 5.0 * largest_nearby
}
