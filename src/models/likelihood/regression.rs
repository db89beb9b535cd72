//! The likelihood of a linear drift with a constant volatility, which is that of a regression.

use super::equal_steps::EqualSteps;
use super::interface::{Likelihood, SumOfSquares};
use crate::models::dynamics::{GaussianFactor, Moments, Scheme};
use crate::models::parameter::{Reversion, ReversionLayout};
use crate::rates::History;
use std::f64::consts::TAU;

pub struct RegressionLikelihood<'a> {
    history: History<'a>,
    scheme: Scheme,
    layout: ReversionLayout,
    groups: Vec<EqualSteps>,
}

impl<'a> RegressionLikelihood<'a> {
    pub fn new(history: History<'a>, scheme: Scheme, layout: ReversionLayout) -> Self {
        Self {
            history,
            scheme,
            layout,
            groups: EqualSteps::group(history),
        }
    }

    fn factor(&self, values: &[f64]) -> GaussianFactor {
        GaussianFactor::real_world(self.layout.read(values))
    }

    fn total(&self, term: impl Fn(&EqualSteps) -> f64) -> f64 {
        self.groups.iter().map(term).sum()
    }

    /// Calls `term` with each step's last rate, its moments and ln(sd √2π). A run of equal steps
    /// shares its exponentials.
    fn map_steps<T>(&self, values: &[f64], term: impl Fn(f64, Moments, f64) -> T) -> Vec<T> {
        let factor = self.factor(values);
        let mut steps = self.history.steps();
        let mut terms = Vec::with_capacity(self.history.years.len());

        for run in self.history.years.chunk_by(|a, b| a == b) {
            let times = factor.effective_times(run[0], self.scheme);
            let sd = factor.volatility * times.diffusing.sqrt();
            let log_scale = libm::log(sd * TAU.sqrt());
            terms.extend(steps.by_ref().take(run.len()).map(|step| {
                let mean = step.from + factor.drift(step.from) * times.drifting;
                term(step.to, Moments { mean, sd }, log_scale)
            }));
        }
        terms
    }

    fn squares(&self, factor: GaussianFactor) -> SumOfSquares {
        let mut residuals = Vec::with_capacity(3 * self.groups.len());
        let mut log_scale = 0.0;
        for group in &self.groups {
            let times = factor.effective_times(group.years, self.scheme);
            let at_mean_rate = factor.drift(group.mean_rate) * times.drifting;
            let errors = group.errors(at_mean_rate, -factor.speed * times.drifting);
            residuals.extend(errors.map(|error| error / times.diffusing.sqrt()));
            log_scale += 0.5 * group.count * libm::log(times.diffusing);
        }
        SumOfSquares {
            residuals,
            log_scale,
        }
    }
}

impl Likelihood for RegressionLikelihood<'_> {
    /// The guess is Euler's regression, with each step weighted by its length.
    fn first_guess(&self, _fixed: &[Option<f64>]) -> Vec<f64> {
        let span = self.total(|group| group.count * group.years);
        let count = self.total(|group| group.count);
        let mean_rate = self.total(|group| group.count * group.years * group.mean_rate) / span;
        let mean_drift = self.total(|group| group.count * group.mean_change) / span;

        let offset = |group: &EqualSteps| group.mean_rate - mean_rate;
        let variation = self
            .total(|group| group.years * (group.variation + group.count * offset(group).powi(2)));
        let covariation = self.total(|group| {
            group.slope * group.variation + group.count * offset(group) * group.mean_change
        });
        let euler_speed = if variation > 0.0 && covariation != 0.0 {
            -covariation / variation
        } else {
            1e-6
        };

        let mean_step = span / count;
        let speed = match self.scheme {
            Scheme::Exact => -libm::log1p(-(euler_speed * mean_step).min(0.95)) / mean_step,
            Scheme::Euler => euler_speed,
        };
        let mut guess = Reversion {
            speed,
            level: mean_rate + mean_drift / euler_speed,
            volatility: 1.0,
        };
        let variance = self.squares(GaussianFactor::real_world(guess)).total() / count;
        guess.volatility = variance.sqrt();
        self.layout.arrange(guess).into()
    }

    fn log_likelihood(&self, values: &[f64]) -> f64 {
        let factor = self.factor(values);
        let squares = self.squares(factor);
        let variance = factor.volatility * factor.volatility;
        let count = self.total(|group| group.count);
        -0.5 * count * libm::log(TAU * variance)
            - squares.log_scale
            - 0.5 * (squares.total() / variance)
    }

    fn moments(&self, values: &[f64]) -> Vec<Moments> {
        self.map_steps(values, |_, moments, _| moments)
    }

    fn log_densities(&self, values: &[f64]) -> Vec<f64> {
        self.map_steps(values, |next, moments, log_scale| {
            -log_scale - 0.5 * ((next - moments.mean) / moments.sd).powi(2)
        })
    }

    fn sum_of_squares(&self, values: &[f64]) -> Option<SumOfSquares> {
        Some(self.squares(self.factor(values)))
    }
}
