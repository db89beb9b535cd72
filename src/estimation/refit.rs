//! Fitting Vasicek to a sample's sums in nanoseconds, for the many refits of a bootstrap or a back-test.
//!
//! It reaches the same maximum as `fit`. Given the speed, the level and volatility have closed forms, so at most
//! one number is searched for.

use super::{FitPlan, Method};
use crate::models::{EqualSteps, GaussianFactor, Scheme};
use std::f64::consts::TAU;

#[derive(Clone, Copy, Debug)]
pub struct Refit {
    pub method: Method,
    /// Speed, level and volatility.
    pub fixed: [Option<f64>; 3],
}

/// The best fit at one speed.
#[derive(Clone, Copy, Debug)]
pub struct AtSpeed {
    pub params: [f64; 3],
    pub log_likelihood: f64,
}

/// The share of its distance from the level that the rate keeps over a step of average length, with its standard error.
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

impl Refit {
    pub fn of(plan: &FitPlan) -> Self {
        Self {
            method: plan.method,
            fixed: std::array::from_fn(|index| plan.fixed[index]),
        }
    }

    /// Not finite where no speed gives that persistence.
    pub fn speed(&self, persistence: f64, step: f64) -> f64 {
        if self.method.scheme() == Scheme::Exact {
            -libm::log(persistence) / step
        } else {
            (1.0 - persistence) / step
        }
    }

    /// Least squares finds its drift as if the volatility were free.
    fn held_volatility(&self) -> Option<f64> {
        self.fixed[2].filter(|_| self.method != Method::Ols)
    }

    pub fn at_speed(&self, groups: &[EqualSteps], speed: f64) -> AtSpeed {
        // At speed 0 a free level runs to infinity while the drift stays finite.
        let speed = if speed == 0.0 && self.fixed[1].is_none() && self.fixed[0].is_none() {
            1e-100
        } else {
            speed
        };
        let (model, anchor) = (
            GaussianFactor::new(&[speed, 0.0, 1.0], 0.0),
            self.fixed[1].unwrap_or(groups[0].mean_rate),
        );
        // A weighted regression of each group's unexplained mean change on the drift at the anchor.
        let (mut count, mut log_scale, mut squares, mut cross, mut weight) =
            (0.0, 0.0, 0.0, 0.0, 0.0);
        for group in groups {
            let (drifting, diffusing) = model.effective_times(group.years, self.method.scheme());
            let gap = group.mean_change - speed * (anchor - group.mean_rate) * drifting;
            squares += (group.count * gap * gap
                + group.spread * (group.slope + speed * drifting).powi(2)
                + group.unexplained)
                / diffusing;
            cross += group.count * gap * drifting / diffusing;
            weight += group.count * drifting * drifting / diffusing;
            log_scale += 0.5 * group.count * libm::log(diffusing);
            count += group.count;
        }
        let drift = if self.fixed[1].is_some() {
            0.0
        } else {
            cross / weight
        };
        squares -= drift * cross;
        let variance = self
            .held_volatility()
            .map_or(squares / count, |volatility| volatility * volatility);
        let drift_terms = self.fixed[..2]
            .iter()
            .filter(|fixed| fixed.is_none() && self.method == Method::Ols)
            .count() as f64;
        AtSpeed {
            params: [
                speed,
                self.fixed[1].unwrap_or(anchor + drift / speed),
                self.fixed[2].unwrap_or((squares / (count - drift_terms)).sqrt()),
            ],
            log_likelihood: -0.5 * count * libm::log(TAU * variance)
                - log_scale
                - 0.5 * squares / variance,
        }
    }

    pub fn persistence(&self, groups: &[EqualSteps]) -> Option<Persistence> {
        let (count, step) = (total(groups, |group| group.count), mean_step(groups));
        let found = match groups {
            [only] if self.fixed == [None; 3] => Persistence {
                value: 1.0 + only.slope,
                std_error: (only.unexplained / count / only.spread).sqrt(),
            },
            _ => {
                let guess = self.pooled(groups, count, step);
                // With no finite speed the likelihood has no peak, and the regression is all there is.
                self.climb(groups, guess, step)
                    .or(Some(guess).filter(|guess| guess.value < 0.2))?
            }
        };
        (found.value.is_finite() && found.std_error > 0.0 && found.std_error.is_finite())
            .then_some(found)
    }

    /// The regression of the change on the rate, with each step weighted by its length.
    fn pooled(&self, groups: &[EqualSteps], count: f64, step: f64) -> Persistence {
        let centre = self.fixed[1].unwrap_or_else(|| {
            total(groups, |group| group.count * group.years * group.mean_rate) / (count * step)
        });
        let spread = total(groups, |group| {
            group.years * (group.spread + group.count * (group.mean_rate - centre).powi(2))
        });
        let cross = total(groups, |group| {
            group.slope * group.spread
                + group.count * (group.mean_rate - centre) * group.mean_change
        });
        let noise = total(groups, |group| {
            (group.unexplained
                + group.spread * group.slope.powi(2)
                + group.count * group.mean_change.powi(2))
                / group.years
        });
        Persistence {
            value: 1.0 + step * cross / spread,
            std_error: step * ((noise - cross * cross / spread) / count / spread).sqrt(),
        }
    }

    /// Newton's method on the profile likelihood, which is nearly a parabola in the persistence.
    fn climb(&self, groups: &[EqualSteps], guess: Persistence, step: f64) -> Option<Persistence> {
        let height = |value: f64| {
            self.at_speed(groups, self.speed(value, step))
                .log_likelihood
        };
        let floor = if self.method.scheme() == Scheme::Exact {
            0.0
        } else {
            f64::NEG_INFINITY
        };
        let Persistence {
            mut value,
            mut std_error,
        } = Persistence {
            value: guess.value.max(floor + 0.02),
            ..guess
        };
        for _ in 0..30 {
            let h = (0.01 * std_error).min(0.1 * (value - floor));
            let (down, here, up) = (height(value - h), height(value), height(value + h));
            let (slope, bend) = ((up - down) / (2.0 * h), (2.0 * here - up - down) / (h * h));
            std_error = if bend > 0.0 {
                bend.recip().sqrt().min(4.0 * std_error)
            } else {
                std_error
            };
            let shift = (slope * std_error).clamp(-3.0, 3.0) * std_error;
            value = (value + shift).max(floor + 0.25 * value);
            if bend > 0.0 && shift.abs() < 0.01 * std_error {
                return Some(Persistence { value, std_error });
            }
        }
        None
    }

    /// `None` when the sample has no finite estimate.
    pub fn estimate(&self, groups: &[EqualSteps]) -> Option<[f64; 3]> {
        let speed = self.fixed[0]
            .or_else(|| Some(self.speed(self.persistence(groups)?.value, mean_step(groups))))?;
        Some(self.at_speed(groups, speed).params)
            .filter(|params| params.iter().all(|value| value.is_finite()) && params[2] > 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimation::{Optimizer, fit};
    use crate::models::CATALOGUE;
    use crate::rates::History;

    #[test]
    fn a_refit_reaches_the_maximum_that_the_search_finds() {
        let rates: Vec<f64> = (0..150)
            .map(f64::from)
            .map(|k| 0.04 + 0.01 * libm::sin(k / 9.0) + 0.002 * libm::sin(k * k))
            .collect();
        let uneven: Vec<f64> = (0..149)
            .map(|k| f64::from(1 + k % 5 / 3 + k % 31 / 30 * 6) / 12.0)
            .collect();
        let holds = [
            [None; 3],
            [Some(0.4), None, None],
            [None, Some(0.05), None],
            [None, None, Some(0.012)],
        ];
        for years in [vec![1.0 / 12.0; 149], uneven] {
            for (method, fixed) in [Method::Mle, Method::Ols, Method::Euler]
                .into_iter()
                .flat_map(|method| holds.map(|fixed| (method, fixed)))
            {
                let plan = FitPlan {
                    model: CATALOGUE[0],
                    method,
                    optimizer: Optimizer::NelderMead,
                    start: vec![None; 3],
                    fixed: fixed.into(),
                };
                let history = History {
                    rates: &rates,
                    years: &years,
                };
                let (full, quick) = (
                    fit(&plan, history).unwrap(),
                    Refit::of(&plan)
                        .estimate(&EqualSteps::group(history))
                        .unwrap(),
                );
                for index in 0..3 {
                    let allowed = 1e-3 * full.std_errors[index].unwrap_or(0.0);
                    assert!(
                        (full.params[index] - quick[index]).abs() <= allowed,
                        "{method:?} {fixed:?}: {quick:?} for {:?}",
                        full.params
                    );
                }
            }
        }
    }
}
