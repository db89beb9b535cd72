//! Refits on parts of the history: rolling windows, and a back-test that never sees the future.

use super::Test;
use crate::estimation::FitPlan;
use crate::estimation::refit::Refit;
use crate::estimation::research::WarmStartRefit;
use crate::math::special::normal_quantile;
use crate::math::stats;
use crate::models::{Ability, EqualSteps, StepLengths};
use crate::rates::History;
use crate::words::{counted, grouped};
use rayon::prelude::*;

const FEWEST_STEPS: usize = 24;
/// The history is cut at no more than this many points, so that a long one costs one pass and few refits.
const MOST_CUTS: usize = 400;
/// Where each refit is a search, the cuts times the steps stay below this.
const SEARCH_BUDGET: usize = 100_000;
const MOST_WINDOWS: usize = 60;
const COVERAGES: [f64; 2] = [0.95, 0.995];

/// The fit to a third of the history.
#[derive(Clone, Debug)]
pub struct Window {
    /// The index of its last observation.
    pub last: usize,
    pub params: Vec<f64>,
}

/// How often the next rate left a central band, over the second half of the history.
#[derive(Clone, Copy, Debug)]
pub struct Backtest {
    pub coverage: f64,
    pub steps: usize,
    pub breaches: usize,
    /// Kupiec's proportion-of-failures test.
    pub kupiec: Test,
}

impl Backtest {
    fn new(coverage: f64, errors: &[f64]) -> Self {
        let limit = normal_quantile(0.5 + coverage / 2.0);
        let (steps, breaches) = (
            errors.len(),
            errors.iter().filter(|error| error.abs() > limit).count(),
        );
        let term = |count: usize, chance: f64| {
            if count == 0 {
                0.0
            } else {
                count as f64 * libm::log(count as f64 / steps as f64 / chance)
            }
        };
        Self {
            coverage,
            steps,
            breaches,
            kupiec: Test::new(
                2.0 * (term(breaches, 1.0 - coverage) + term(steps - breaches, coverage)),
                1,
            ),
        }
    }

    pub fn expected(&self) -> f64 {
        self.steps as f64 * (1.0 - self.coverage)
    }

    pub fn is_too_narrow(&self) -> bool {
        self.kupiec.fails() && self.breaches as f64 > self.expected()
    }

    pub fn count_text(&self) -> String {
        format!(
            "{} of {} fell outside, against {:.1} expected ({})",
            grouped(self.breaches as u64),
            counted(self.steps, "rate"),
            self.expected(),
            self.kupiec.p_text()
        )
    }

    pub fn verdict(&self) -> String {
        let judgement = if self.is_too_narrow() {
            "Too narrow"
        } else if self.kupiec.fails() {
            "Too wide"
        } else {
            "Not rejected"
        };
        format!("{judgement}: {}.", self.count_text())
    }
}

/// Running totals at each cut: for each length of step, the count and the five sums of its regression.
struct Totals {
    cuts: Vec<(usize, Vec<[f64; 6]>)>,
    years: Vec<f64>,
    centre: f64,
}

impl Totals {
    fn of(history: History, most_cuts: usize) -> Self {
        let (lengths, centre, count) = (
            StepLengths::of(history.years),
            stats::mean(history.rates),
            history.years.len(),
        );
        let stride = count.div_ceil(most_cuts);
        let mut sums = vec![[0.0; 6]; lengths.years.len()];
        let mut cuts = vec![(0, sums.clone())];
        for (done, (step, kind)) in (1..).zip(history.steps().zip(&lengths.kinds)) {
            let (x, d) = (step.from - centre, step.to - step.from);
            sums[*kind as usize]
                .iter_mut()
                .zip([1.0, x, x * x, d, x * d, d * d])
                .for_each(|(sum, term)| *sum += term);
            if (count - done) % stride == 0 {
                cuts.push((done, sums.clone()));
            }
        }
        Self {
            cuts,
            years: lengths.years,
            centre,
        }
    }

    fn fit(&self, refit: Refit, from: usize, to: usize) -> Option<[f64; 3]> {
        let group = |(kind, years): (usize, &f64)| {
            let [count, sums @ ..]: [f64; 6] = std::array::from_fn(|term| {
                self.cuts[to].1[kind][term] - self.cuts[from].1[kind][term]
            });
            let group = EqualSteps::from_sums(*years, count, sums);
            (count > 0.0).then_some(EqualSteps {
                mean_rate: group.mean_rate + self.centre,
                ..group
            })
        };
        refit
            .estimate(
                &self
                    .years
                    .iter()
                    .enumerate()
                    .filter_map(group)
                    .collect::<Vec<_>>(),
            )
            .filter(|params| params[2] > 1e-7)
    }
}

pub fn examine(plan: &FitPlan, history: History) -> (Vec<Window>, Vec<Backtest>) {
    let count = history.years.len();
    if count < FEWEST_STEPS {
        return (Vec::new(), Vec::new());
    }
    let by_sums = plan.model.can(Ability::Regression);
    let search = if by_sums {
        None
    } else {
        WarmStartRefit::like(plan, history)
    };
    let totals = Totals::of(
        history,
        if by_sums {
            MOST_CUTS
        } else {
            (SEARCH_BUDGET / count).clamp(36, MOST_CUTS)
        },
    );
    let part = |from: usize, to: usize| {
        let (from, to) = (totals.cuts[from].0, totals.cuts[to].0);
        History {
            rates: &history.rates[from..=to],
            years: &history.years[from..to],
        }
    };
    let refit = |from: usize, to: usize| match by_sums {
        true => totals.fit(Refit::of(plan), from, to).map(Vec::from),
        false => Some(search.as_ref()?.estimate(part(from, to))?.0),
    };
    let last = totals.cuts.len() - 1;
    let width = (last / 3).max(FEWEST_STEPS / 2);
    let ends = (width..=last)
        .rev()
        .step_by((last - width).div_ceil(MOST_WINDOWS).max(1));
    let ends: Vec<usize> = ends.filter(|_| plan.fixed.contains(&None)).collect();
    let window = |end: usize| {
        Some(Window {
            last: totals.cuts[end].0,
            params: refit(end - width, end)?,
        })
    };
    let windows = ends.into_par_iter().rev().filter_map(window).collect();

    let errors_after = |cut: usize| {
        let (params, next) = (refit(0, cut)?, part(cut, cut + 1));
        Some(
            plan.model
                .likelihood(next, plan.method.scheme())?
                .residuals(&params, next),
        )
    };
    let errors: Vec<f64> = (last / 2..last)
        .into_par_iter()
        .filter_map(errors_after)
        .flatten_iter()
        .collect();
    (
        windows,
        COVERAGES
            .iter()
            .filter(|_| !errors.is_empty())
            .map(|coverage| Backtest::new(*coverage, &errors))
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kupiecs_statistic_matches_its_formula() {
        // Source: 2·[10 ln(10/2.5) + 240 ln(240/247.5)] in Python: 10 breaches of a 99% band in 250 days.
        let errors: Vec<f64> = (0..250)
            .map(|day| if day < 10 { -3.0 } else { 2.0 })
            .collect();
        let test = Backtest::new(0.99, &errors);
        assert!(
            (test.kupiec.statistic - 12.955491).abs() < 1e-6 && test.is_too_narrow(),
            "{test:?}"
        );
    }
}
