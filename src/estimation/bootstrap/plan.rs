//! Which bootstraps a run gets, and how many replications each can afford.

use super::grid::SpeedInterval;
use super::replications::{self, Experiment};
use super::speed_tests::{BySums, ByWeights};
use super::uncertainty::{FEWEST_REPLICATIONS, Uncertainty};
use crate::estimation::history::RegressionRefit;
use crate::estimation::likelihood::Fit;
use crate::estimation::panel::PanelFit;
use crate::estimation::plan::FitPlan;
use crate::math::random::Purpose;
use crate::math::simd::Isa;
use crate::math::stats;
use crate::models::{EqualSteps, Role, Scheme, StepLengths};
use crate::rates::History;
use crate::simulation::{Draws, Noise, Samples};

const USUAL_REPLICATIONS: usize = 10_000;
/// With this many, the grid's ends are within about a twentieth of a standard error. Each
/// replication costs 25 trials.
const MOST_ON_THE_GRID: usize = 5000;
const MOST_BY_SEARCH: usize = 2000;

/// By default, a bootstrap from sums simulates about this many steps.
const STEP_BUDGET: usize = 100_000_000;
/// Each further length of step makes a refit cost as much as this many steps.
const STEPS_PER_LENGTH: usize = 1000;
/// This limit on steps × replications × parameters² allows about a second of searches.
const SEARCH_BUDGET: usize = 3_200_000;
/// This limit on steps × replications allows about a second for a grid of weighted regressions.
const GRID_BUDGET: usize = 4_000_000;
/// A model without exact steps takes this many in a year.
const FINE_STEPS_A_YEAR: f64 = 96.0;
/// This limits a panel's yields × replications × parameters².
const PANEL_BUDGET: usize = 50_000_000;

/// This keeps a bootstrap's paths apart from the forecast's. No seed that can be typed reaches it.
const SEED_OFFSET: u64 = 1 << 62;

#[derive(Clone, Copy, Debug)]
pub struct BootstrapPlan {
    pub replications: Option<usize>,
    /// Each sample has this many observations, in place of the real sample's number.
    pub length: Option<usize>,
    pub scheme: Scheme,
    pub seed: u64,
}

impl BootstrapPlan {
    /// Shows how the estimator behaves at known values, on samples of `length` rates `dt` apart.
    pub fn at_known_values(
        &self,
        plan: &FitPlan,
        truth: &[f64],
        r0: f64,
        dt: f64,
    ) -> Option<Uncertainty> {
        if self.replications == Some(0) {
            return None;
        }
        let years = vec![dt; self.length? - 1];
        let plan = FitPlan {
            fixed: vec![None; truth.len()],
            ..plan.clone()
        };

        let Some(refit) = RegressionRefit::of(&plan) else {
            let experiment = Experiment {
                truth,
                first_rate: r0,
                years: &years,
                real_history: None,
            };
            return self.by_search(&plan, experiment);
        };
        Some(self.by_sums(&plan, refit, truth, r0, &StepLengths::of(&years)))
    }

    /// Bootstraps the fit to a history.
    pub fn of_history(&self, plan: &FitPlan, history: History, fit: &Fit) -> Option<Uncertainty> {
        if fit.estimated == 0 || self.replications == Some(0) {
            return None;
        }
        let truth = &fit.params;
        let first_rate = history.rates[0];
        let real_lengths = StepLengths::of(history.years);
        let other_lengths = self.steps_of_another_length(history);
        let lengths = other_lengths.as_ref().unwrap_or(&real_lengths);

        let Some(refit) = RegressionRefit::of(plan) else {
            let experiment = Experiment {
                truth,
                first_rate,
                years: &lengths.steps(),
                real_history: Some(history),
            };
            return Some(Uncertainty {
                speed: self.weighted_grid(plan, history, fit),
                ..self.by_search(plan, experiment)?
            });
        };
        let mut uncertainty = self.by_sums(plan, refit, truth, first_rate, lengths);

        // The other two describe the real sample, so they keep its length and the fit's scheme.
        let count = self.replications_by_sums(&real_lengths);
        let like_real = self.samples(first_rate, &real_lengths, plan.method.scheme());

        let residuals = standardised(&fit.residuals);
        let resampled = Samples {
            noise: Noise::Resampled(&residuals),
            purpose: Purpose::Residuals,
            ..like_real
        };
        uncertainty.residual = Some(replications::by_sums(plan, refit, truth, resampled, count));

        if refit.fixed.speed.is_none() {
            let samples = Samples {
                purpose: Purpose::Grid,
                ..like_real
            };
            let test = BySums {
                samples,
                groups: &EqualSteps::group(history),
                refit,
            };
            uncertainty.speed = SpeedInterval::find(&test, count.min(MOST_ON_THE_GRID));
        }
        Some(uncertainty)
    }

    /// A large panel is too slow to refit often enough, so by default it gets no bootstrap.
    pub fn of_panel(&self, plan: &FitPlan, panel_fit: &PanelFit) -> Option<Uncertainty> {
        let fit = &panel_fit.fit;
        if fit.estimated == 0 {
            return None;
        }

        let cost = fit.observations * fit.estimated.pow(2);
        let affordable = affordable(PANEL_BUDGET, cost).min(MOST_BY_SEARCH);
        let count = match self.replications {
            Some(0) => return None,
            Some(count) => count,
            None if affordable < FEWEST_REPLICATIONS => return None,
            None => affordable,
        };
        replications::of_panel(plan, panel_fit, self.draws(count)).map(Uncertainty::parametric)
    }

    fn weighted_grid(&self, plan: &FitPlan, history: History, fit: &Fit) -> Option<SpeedInterval> {
        let layout = plan.model.reverting_drift()?;
        if plan.fixed[layout.speed].is_some() {
            return None;
        }
        let fine_steps = FINE_STEPS_A_YEAR * history.years.iter().sum::<f64>();
        let cost = history.years.len().max(fine_steps as usize);
        let by_default = affordable(GRID_BUDGET, cost).clamp(FEWEST_REPLICATIONS, MOST_BY_SEARCH);
        let count = self
            .replications
            .unwrap_or(by_default)
            .min(MOST_ON_THE_GRID);

        let test = ByWeights::new(plan.model, &fit.params, history, self.draws(count))?;
        SpeedInterval::find(&test, count)
    }

    fn by_sums(
        &self,
        plan: &FitPlan,
        refit: RegressionRefit,
        truth: &[f64],
        first_rate: f64,
        lengths: &StepLengths,
    ) -> Uncertainty {
        // An Euler fit describes Euler steps, so its samples take them whatever the scheme.
        let scheme = match self.scheme {
            Scheme::Euler => Scheme::Euler,
            Scheme::Exact => plan.method.scheme(),
        };
        let samples = self.samples(first_rate, lengths, scheme);
        let count = self.replications_by_sums(lengths);
        Uncertainty {
            reduced: self.replications.is_none() && count < USUAL_REPLICATIONS,
            ..Uncertainty::parametric(replications::by_sums(plan, refit, truth, samples, count))
        }
    }

    fn by_search(&self, plan: &FitPlan, experiment: Experiment) -> Option<Uncertainty> {
        // A floor is often found only after a search inside its limits has failed.
        let attempts = 1 + usize::from(plan.model.index_of(Role::Floor).is_some());
        let cost = attempts * experiment.years.len() * plan.free().len().pow(2);
        let by_default = affordable(SEARCH_BUDGET, cost).clamp(FEWEST_REPLICATIONS, MOST_BY_SEARCH);
        let draws = self.draws(self.replications.unwrap_or(by_default));
        replications::by_search(plan, experiment, self.scheme, draws).map(Uncertainty::parametric)
    }

    fn replications_by_sums(&self, lengths: &StepLengths) -> usize {
        let cost = lengths.kinds.len() + STEPS_PER_LENGTH * (lengths.years.len() - 1);
        let by_default =
            affordable(STEP_BUDGET, cost).clamp(FEWEST_REPLICATIONS, USUAL_REPLICATIONS);
        self.replications.unwrap_or(by_default)
    }

    /// Samples that are to be longer or shorter than the real one take its median step throughout.
    fn steps_of_another_length(&self, history: History) -> Option<StepLengths> {
        let length = self
            .length
            .filter(|length| *length != history.rates.len())?;
        let step = stats::median(history.years.iter().copied());
        Some(StepLengths::of(&vec![step; length - 1]))
    }

    fn samples<'a>(
        &self,
        first_rate: f64,
        lengths: &'a StepLengths,
        scheme: Scheme,
    ) -> Samples<'a> {
        Samples {
            first_rate,
            lengths,
            scheme,
            noise: Noise::Normal,
            seed: self.seed,
            purpose: Purpose::Bootstrap,
            isa: Isa::chosen(),
        }
    }

    fn draws(&self, replications: usize) -> Draws {
        Draws::new(replications as u64, self.seed.wrapping_add(SEED_OFFSET))
    }
}

/// Counts the replications that a budget pays for, in whole hundreds.
fn affordable(budget: usize, cost: usize) -> usize {
    budget / cost / 100 * 100
}

/// Shifts and scales the residuals so that a draw from them has a mean of 0 and a variance of 1.
fn standardised(residuals: &[f64]) -> Vec<f64> {
    let mean = stats::mean(residuals);
    let sd = stats::standard_deviation(residuals) * (1.0 - 1.0 / residuals.len() as f64).sqrt();
    residuals
        .iter()
        .map(|residual| (residual - mean) / sd)
        .collect()
}
