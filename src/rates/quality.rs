//! Features of a series that are no damage but weaken a fit.

use super::{Clock, Frequency, Series, StepRule, days_between};
use crate::error::Warning;
use crate::math::stats;
use crate::words::{counted, grouped, percent};

pub fn data_warnings(series: &Series, clock: &Clock) -> Vec<Warning> {
    let moves: Vec<f64> = series
        .rates()
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .collect();
    let found = [
        change_dates(clock, &moves).or_else(|| long_gaps(series, clock)),
        ignored_gaps(series, clock),
        seldom_moves(&moves),
        stray_zeros(series).or_else(|| lone_spike(series, &moves)),
    ];
    found.into_iter().flatten().collect()
}

fn change_dates(clock: &Clock, moves: &[f64]) -> Option<Warning> {
    let share = |test: &dyn Fn(f64) -> bool| {
        moves.iter().filter(|m| test(**m)).count() as f64 / moves.len() as f64
    };
    let multiple_of = |size: f64, tick: f64| ((size / tick).round() * tick - size).abs() < 1e-9;
    let round_moves = share(&|size| multiple_of(size, 0.0005) || multiple_of(size, 0.000625));
    let usual = stats::median(clock.years.iter().copied());
    let skips = clock
        .years
        .iter()
        .filter(|years| **years > 1.5 * usual)
        .count();
    let uneven = clock.frequency == Frequency::Irregular || skips * 5 >= moves.len();
    (moves.len() >= 4 && uneven && share(&|size| size != 0.0) >= 0.9 && round_moves >= 0.7).then(|| {
        let message = "This looks like a list of the dates on which a policy rate changed. A fit to it never sees the \
            rate stand still, so it is not sound. Use --resample monthly with --fill-forward.";
        Warning::new("change-dates", message)
    })
}

fn long_gaps(series: &Series, clock: &Clock) -> Option<Warning> {
    let gaps: Vec<f64> = series
        .dates()
        .windows(2)
        .map(|pair| f64::from(days_between(pair[0], pair[1])))
        .collect();
    let usual = stats::median(gaps.iter().copied());
    let long = (usual
        * if clock.frequency == Frequency::Irregular {
            10.0
        } else {
            3.5
        })
    .max(14.0);
    let count = gaps.iter().filter(|gap| **gap > long).count();
    let widest = stats::max(&gaps);
    let longest = gaps
        .iter()
        .position(|gap| *gap == widest)
        .filter(|_| count > 0)?;
    let (from, to) = (series.dates()[longest], series.dates()[longest + 1]);
    let message = format!(
        "The data has {}; the longest runs from {from} to {to}. Check that no rows are missing.",
        counted(count, "long gap")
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
    (count > 0).then(|| {
        let message = format!(
            "dt gives every step the same length, but the dates make {} at least twice as long as the rest. \
             Leave dt out to take the steps from the dates.",
            counted(count, "step")
        );
        Warning::new("dt-ignores-gaps", message)
    })
}

fn seldom_moves(moves: &[f64]) -> Option<Warning> {
    let still = moves.iter().filter(|size| **size == 0.0).count();
    (still * 2 > moves.len()).then(|| {
        let message = format!(
            "The rate stands still in {} of {}. The model expects a move in every step, \
             so it describes this rate only roughly.",
            grouped(still as u64),
            counted(moves.len(), "step")
        );
        Warning::new("seldom-moves", message)
    })
}

/// Zeros in a series that is otherwise well away from zero: a lookup formula gives 0 where there was no quote.
fn stray_zeros(series: &Series) -> Option<Warning> {
    let rates = series.rates();
    let first = rates.iter().position(|rate| *rate == 0.0)?;
    let others: Vec<f64> = rates.iter().copied().filter(|rate| *rate != 0.0).collect();
    let usual_move = stats::ranked(others.windows(2).map(|pair| (pair[1] - pair[0]).abs()), 0.9);
    let far = |rate: f64| rate.abs() > (5.0 * usual_move).max(0.0075);
    let mut edges = rates
        .windows(2)
        .filter(|pair| (pair[0] == 0.0) != (pair[1] == 0.0));
    (others.len() >= 5 && edges.all(|pair| far(pair[0] + pair[1]))).then(|| {
        let message = format!(
            "The rate is exactly 0 on {}, the first {}, and far from 0 next to them. If 0 stands for no quote, clear those cells.",
            counted(rates.len() - others.len(), "date"),
            series.dates()[first]
        );
        Warning::new("stray-zeros", message)
    })
}

/// A move out and straight back that dwarfs both its surroundings and the series' other large moves.
fn lone_spike(series: &Series, moves: &[f64]) -> Option<Warning> {
    const AROUND: usize = 10;
    let large = stats::ranked(
        moves
            .iter()
            .map(|size| size.abs())
            .filter(|size| *size > 0.0),
        0.9,
    );
    let height = |at: usize| {
        if moves[at - 1] * moves[at] < 0.0 {
            moves[at - 1].abs().min(moves[at].abs())
        } else {
            0.0
        }
    };
    let stands_out = |at: &usize| {
        let near = (at.saturating_sub(AROUND + 1)..moves.len().min(at + AROUND + 1))
            .filter(|i| *i != at - 1 && i != at);
        let returns = (moves[at - 1] + moves[*at]).abs() < 0.5 * height(*at);
        returns && height(*at) > 5.0 * near.map(|i| moves[i].abs()).fold(0.0, f64::max)
    };
    // In a short series the spike is itself among the large moves.
    let floor = if moves.len() < 40 { 0.0 } else { 5.0 * large };
    let spikes: Vec<usize> = (1..moves.len())
        .filter(|at| height(*at) > floor)
        .filter(stands_out)
        .collect();
    let worst = *spikes
        .iter()
        .max_by(|a, b| height(**a).total_cmp(&height(**b)))
        .filter(|_| moves.len() >= 6)?;
    let rates = series.rates();
    let others = if spikes.len() > 1 {
        format!(" It is the largest of {}.", counted(spikes.len(), "spike"))
    } else {
        String::new()
    };
    let message = format!(
        "On {} the rate jumps from {} to {} and straight back to {}.{others} Check it: one spike raises both speed and volatility.",
        series.dates()[worst],
        percent(rates[worst - 1]),
        percent(rates[worst]),
        percent(rates[worst + 1]),
    );
    Some(Warning::new("lone-spike", message))
}
