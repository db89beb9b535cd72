//! Refits on parts of the history: rolling windows, and a back-test that never sees the future.

use super::backtest::Backtest;
use crate::estimation::history::{RegressionRefit, WarmStartRefit};
use crate::estimation::plan::FitPlan;
use crate::math::stats;
use crate::models::{EqualSteps, RegressionSums, StepLengths};
use crate::rates::History;
use rayon::prelude::*;

const FEWEST_STEPS: usize = 24;
/// The history is cut at no more points than this, so that a long one needs few refits.
const MOST_CUTS: usize = 400;
/// Where each refit is a search, the cuts times the steps stay below this.
const SEARCH_BUDGET: usize = 100_000;
const FEWEST_CUTS_BY_SEARCH: usize = 36;
const MOST_WINDOWS: usize = 60;
const COVERAGES: [f64; 2] = [0.95, 0.995];

/// The fit to a third of the history.
#[derive(Clone, Debug)]
pub struct Window {
    /// This is the index of the window's last observation.
    pub last: usize,
    pub params: Vec<f64>,
}

/// A history that is cut at some points, with a way to fit the part between any two of them.
pub struct CutHistory<'a> {
    plan: &'a FitPlan,
    history: History<'a>,
    /// Each cut is the index of an observation. The first is 0, and the last is the last.
    cuts: Vec<usize>,
    refit: Refit,
}

enum Refit {
    BySums(RegressionRefit, RunningSums),
    BySearch(WarmStartRefit),
}

impl<'a> CutHistory<'a> {
    /// The result is `None` for a history that is too short to cut.
    pub fn new(plan: &'a FitPlan, history: History<'a>) -> Option<Self> {
        let steps = history.years.len();
        if steps < FEWEST_STEPS {
            return None;
        }

        let regression = RegressionRefit::of(plan);
        let most_cuts = match regression {
            Some(_) => MOST_CUTS,
            None => (SEARCH_BUDGET / steps).clamp(FEWEST_CUTS_BY_SEARCH, MOST_CUTS),
        };
        let stride = steps.div_ceil(most_cuts);
        let cuts: Vec<usize> = (0..=steps)
            .filter(|done| *done == 0 || (steps - done).is_multiple_of(stride))
            .collect();

        let refit = match regression {
            Some(refit) => Refit::BySums(refit, RunningSums::at_cuts(history, &cuts)),
            None => Refit::BySearch(WarmStartRefit::like(plan, history)?),
        };
        Some(Self {
            plan,
            history,
            cuts,
            refit,
        })
    }

    /// Fits windows of a third of the history, of which the last ends with it.
    pub fn rolling_windows(&self) -> Vec<Window> {
        if !self.plan.fixed.contains(&None) {
            return Vec::new();
        }

        let last = self.cuts.len() - 1;
        let width = (last / 3).max(FEWEST_STEPS / 2);
        let stride = (last - width).div_ceil(MOST_WINDOWS).max(1);
        let ends: Vec<usize> = (width..=last).rev().step_by(stride).collect();

        let window = |end: usize| {
            Some(Window {
                last: self.cuts[end],
                params: self.fit(end - width, end)?,
            })
        };
        ends.into_par_iter().rev().filter_map(window).collect()
    }

    /// Forecasts each step of the second half from a fit to what came before it.
    pub fn backtests(&self) -> Vec<Backtest> {
        let errors_after = |cut: usize| {
            let values = self.fit(0, cut)?;
            let next = self.part(cut, cut + 1);
            let likelihood = self
                .plan
                .model
                .likelihood(next, self.plan.method.scheme())?;
            Some(likelihood.residuals(&values, next))
        };
        let last = self.cuts.len() - 1;
        let errors: Vec<f64> = (last / 2..last)
            .into_par_iter()
            .filter_map(errors_after)
            .flatten_iter()
            .collect();

        if errors.is_empty() {
            return Vec::new();
        }
        COVERAGES
            .map(|coverage| Backtest::new(coverage, &errors))
            .into()
    }

    fn part(&self, first_cut: usize, last_cut: usize) -> History<'a> {
        let from = self.cuts[first_cut];
        let to = self.cuts[last_cut];
        History {
            rates: &self.history.rates[from..=to],
            years: &self.history.years[from..to],
        }
    }

    fn fit(&self, first_cut: usize, last_cut: usize) -> Option<Vec<f64>> {
        match &self.refit {
            Refit::BySums(refit, sums) => {
                // A difference of running sums leaves rounding noise where the rate stood still.
                let estimate = refit.estimate(&sums.between(first_cut, last_cut))?;
                (estimate.volatility > 1e-7).then(|| refit.layout.arrange(estimate).into())
            }
            Refit::BySearch(refit) => Some(refit.estimate(self.part(first_cut, last_cut))?.values),
        }
    }
}

/// The sums of the regression up to each cut, so that one pass serves every part of the history.
struct RunningSums {
    /// Each cut has sums for each length of step.
    by_cut: Vec<Vec<RegressionSums>>,
    lengths: Vec<f64>,
    /// The sums are of the rates less this.
    centre: f64,
}

impl RunningSums {
    fn at_cuts(history: History, cuts: &[usize]) -> Self {
        let lengths = StepLengths::of(history.years);
        let centre = stats::mean(history.rates);
        let mut steps = history.steps().zip(&lengths.kinds);
        let mut sums = vec![RegressionSums::default(); lengths.years.len()];

        let mut by_cut = vec![sums.clone()];
        for pair in cuts.windows(2) {
            for (step, kind) in steps.by_ref().take(pair[1] - pair[0]) {
                sums[*kind as usize].add(step.from - centre, step.to - step.from);
            }
            by_cut.push(sums.clone());
        }
        Self {
            by_cut,
            lengths: lengths.years.clone(),
            centre,
        }
    }

    fn between(&self, first_cut: usize, last_cut: usize) -> Vec<EqualSteps> {
        let mut groups = Vec::with_capacity(self.lengths.len());
        for (kind, years) in self.lengths.iter().enumerate() {
            let sums = self.by_cut[last_cut][kind].since(&self.by_cut[first_cut][kind]);
            if sums.count > 0.0 {
                let mut group = EqualSteps::from_sums(*years, sums);
                group.mean_rate += self.centre;
                groups.push(group);
            }
        }
        groups
    }
}
