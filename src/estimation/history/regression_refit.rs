//! Fitting a regression model to a sample's sums in nanoseconds, for the many refits of a bootstrap
//! or a back-test.
//!
//! It reaches the same maximum as `fit`. Given the speed, the level and the volatility have closed
//! forms, so at most one number is searched for.

use crate::estimation::plan::{FitPlan, Method};
use crate::models::{EqualSteps, GaussianFactor, Reversion, ReversionLayout, Scheme};
use std::f64::consts::TAU;

const MOST_NEWTON_STEPS: usize = 30;

#[derive(Clone, Copy, Debug)]
pub struct RegressionRefit {
    pub method: Method,
    pub layout: ReversionLayout,
    pub fixed: Reversion<Option<f64>>,
}

/// The best fit at one speed.
#[derive(Clone, Copy, Debug)]
pub struct FitAtSpeed {
    pub parameters: Reversion,
    pub log_likelihood: f64,
}

/// The share of its distance from the level that the rate keeps over a step of average length.
/// Unlike the speed, it exists for every sample.
#[derive(Clone, Copy, Debug)]
pub struct Persistence {
    pub value: f64,
    pub std_error: f64,
}

fn total(groups: &[EqualSteps], term: impl Fn(&EqualSteps) -> f64) -> f64 {
    groups.iter().map(term).sum()
}

pub fn mean_step(groups: &[EqualSteps]) -> f64 {
    total(groups, |group| group.count * group.years) / total(groups, |group| group.count)
}

impl RegressionRefit {
    /// The result is `None` unless the plan maximises a regression's likelihood.
    pub fn of(plan: &FitPlan) -> Option<Self> {
        let layout = plan
            .model
            .regression()
            .filter(|_| !plan.method.is_by_moments())?;
        Some(Self {
            method: plan.method,
            layout,
            fixed: layout.read(&plan.fixed),
        })
    }

    /// The result is `None` when the sample has no finite estimate.
    pub fn estimate(&self, groups: &[EqualSteps]) -> Option<Reversion> {
        let speed = match self.fixed.speed {
            Some(speed) => speed,
            None => self.speed(self.persistence(groups)?.value, mean_step(groups)),
        };
        let estimate = self.at_speed(groups, speed).parameters;

        let values = [estimate.speed, estimate.level, estimate.volatility];
        let is_finite = values.iter().all(|value| value.is_finite());
        (is_finite && estimate.volatility > 0.0).then_some(estimate)
    }

    /// The result is not finite where no speed gives that persistence.
    pub fn speed(&self, persistence: f64, step: f64) -> f64 {
        match self.method.scheme() {
            Scheme::Exact => -libm::log(persistence) / step,
            Scheme::Euler => (1.0 - persistence) / step,
        }
    }

    pub fn at_speed(&self, groups: &[EqualSteps], speed: f64) -> FitAtSpeed {
        // At speed 0 a free level runs to infinity while the drift stays finite.
        let drift_is_free = self.fixed.speed.is_none() && self.fixed.level.is_none();
        let speed = if speed == 0.0 && drift_is_free {
            1e-100
        } else {
            speed
        };
        let factor = GaussianFactor::reverting_to_zero(speed, 1.0);
        let anchor = self.fixed.level.unwrap_or(groups[0].mean_rate);

        // The drift at the anchor is a weighted regression on each group's unexplained mean change.
        let mut count = 0.0;
        let mut log_scale = 0.0;
        let mut squares = 0.0;
        let mut cross = 0.0;
        let mut weight = 0.0;
        for group in groups {
            let times = factor.effective_times(group.years, self.method.scheme());
            let gap = group.mean_change - speed * (anchor - group.mean_rate) * times.drifting;
            let slope_error = group.slope + speed * times.drifting;
            let errors = group.count * gap * gap + group.variation * slope_error.powi(2);

            squares += (errors + group.unexplained) / times.diffusing;
            cross += group.count * gap * times.drifting / times.diffusing;
            weight += group.count * times.drifting * times.drifting / times.diffusing;
            log_scale += 0.5 * group.count * libm::log(times.diffusing);
            count += group.count;
        }
        let drift = if self.fixed.level.is_some() {
            0.0
        } else {
            cross / weight
        };
        squares -= drift * cross;

        // Least squares finds its drift as if the volatility were free.
        let variance = match self.fixed.volatility {
            Some(volatility) if self.method != Method::Ols => volatility * volatility,
            _ => squares / count,
        };
        let degrees = count - self.degrees_used();
        FitAtSpeed {
            parameters: Reversion {
                speed,
                level: self.fixed.level.unwrap_or(anchor + drift / speed),
                volatility: self.fixed.volatility.unwrap_or((squares / degrees).sqrt()),
            },
            log_likelihood: -0.5 * count * libm::log(TAU * variance)
                - log_scale
                - 0.5 * squares / variance,
        }
    }

    /// Least squares takes a degree of freedom off its variance for each free term of the drift.
    fn degrees_used(&self) -> f64 {
        if self.method != Method::Ols {
            return 0.0;
        }
        f64::from(self.fixed.speed.is_none()) + f64::from(self.fixed.level.is_none())
    }

    pub fn persistence(&self, groups: &[EqualSteps]) -> Option<Persistence> {
        let count = total(groups, |group| group.count);
        let nothing_is_fixed = self.fixed == Reversion::default();
        let estimate = match groups {
            [only] if nothing_is_fixed => Persistence {
                value: 1.0 + only.slope,
                std_error: (only.unexplained / count / only.variation).sqrt(),
            },
            _ => {
                // With no finite speed there is no maximum, so only the regression is left.
                let step = mean_step(groups);
                let pooled = self.pooled_regression(groups, count, step);
                let fallback = (pooled.value < 0.2).then_some(pooled);
                self.maximise_profile(groups, pooled, step).or(fallback)?
            }
        };

        let has_error = estimate.std_error > 0.0 && estimate.std_error.is_finite();
        (estimate.value.is_finite() && has_error).then_some(estimate)
    }

    /// Regresses the change on the rate, with each step weighted by its length.
    fn pooled_regression(&self, groups: &[EqualSteps], count: f64, step: f64) -> Persistence {
        let centre = self.fixed.level.unwrap_or_else(|| {
            total(groups, |group| group.count * group.years * group.mean_rate) / (count * step)
        });
        let offset = |group: &EqualSteps| group.mean_rate - centre;

        let variation = total(groups, |group| {
            group.years * (group.variation + group.count * offset(group).powi(2))
        });
        let covariation = total(groups, |group| {
            group.slope * group.variation + group.count * offset(group) * group.mean_change
        });
        let squared_changes = total(groups, |group| {
            let about_mean = group.unexplained + group.variation * group.slope.powi(2);
            (about_mean + group.count * group.mean_change.powi(2)) / group.years
        });

        let unexplained = squared_changes - covariation * covariation / variation;
        Persistence {
            value: 1.0 + step * covariation / variation,
            std_error: step * (unexplained / count / variation).sqrt(),
        }
    }

    /// Uses Newton's method, as the profile likelihood is nearly a parabola in the persistence.
    fn maximise_profile(
        &self,
        groups: &[EqualSteps],
        guess: Persistence,
        step: f64,
    ) -> Option<Persistence> {
        let profile = |value: f64| {
            self.at_speed(groups, self.speed(value, step))
                .log_likelihood
        };
        let floor = match self.method.scheme() {
            Scheme::Exact => 0.0,
            Scheme::Euler => f64::NEG_INFINITY,
        };
        let mut value = guess.value.max(floor + 0.02);
        let mut std_error = guess.std_error;

        for _ in 0..MOST_NEWTON_STEPS {
            let h = (0.01 * std_error).min(0.1 * (value - floor));
            let below = profile(value - h);
            let above = profile(value + h);
            let slope = (above - below) / (2.0 * h);
            let curvature = (2.0 * profile(value) - above - below) / (h * h);
            if curvature > 0.0 {
                std_error = curvature.recip().sqrt().min(4.0 * std_error);
            }

            let shift = (slope * std_error).clamp(-3.0, 3.0) * std_error;
            value = (value + shift).max(floor + 0.25 * value);
            if curvature > 0.0 && shift.abs() < 0.01 * std_error {
                return Some(Persistence { value, std_error });
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimation::history::search::fit;
    use crate::estimation::plan::Optimizer;
    use crate::models::DEFAULT_FOR_HISTORY;
    use crate::rates::History;

    fn assert_refit_agrees(history: History, method: Method, fixed: [Option<f64>; 3]) {
        let plan = FitPlan {
            tie: None,
            model: DEFAULT_FOR_HISTORY,
            method,
            optimizer: Optimizer::NelderMead,
            start: vec![None; 3],
            fixed: fixed.into(),
        };
        let full = fit(&plan, history).unwrap();
        let refit = RegressionRefit::of(&plan).unwrap();
        let quick = refit
            .layout
            .arrange(refit.estimate(&EqualSteps::group(history)).unwrap());

        for index in 0..3 {
            let allowed = 1e-3 * full.std_errors[index].unwrap_or(0.0);
            assert!(
                (full.params[index] - quick[index]).abs() <= allowed,
                "{method:?} {fixed:?}: {quick:?} for {:?}",
                full.params
            );
        }
    }

    #[test]
    fn a_refit_reaches_the_maximum_that_the_search_finds() {
        let rates: Vec<f64> = (0..150)
            .map(f64::from)
            .map(|k| 0.04 + 0.01 * libm::sin(k / 9.0) + 0.002 * libm::sin(k * k))
            .collect();
        let uneven: Vec<f64> = (0..149)
            .map(|k| f64::from(1 + k % 5 / 3 + k % 31 / 30 * 6) / 12.0)
            .collect();
        let fixed_values = [
            [None; 3],
            [Some(0.4), None, None],
            [None, Some(0.05), None],
            [None, None, Some(0.012)],
        ];

        for years in [vec![1.0 / 12.0; 149], uneven] {
            let history = History {
                rates: &rates,
                years: &years,
            };
            for method in [Method::Mle, Method::Ols, Method::Euler] {
                for fixed in fixed_values {
                    assert_refit_agrees(history, method, fixed);
                }
            }
        }
    }
}
