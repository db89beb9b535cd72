//! The likelihood of a panel, and the search for its maximum.

use crate::estimation::likelihood::{MlEstimate, ParameterTransform};
use crate::estimation::plan::FitPlan;
use crate::math::{search, stats};
use crate::models::{ObservedYields, PanelEstimator};
use crate::rates::Panel;
use rayon::prelude::*;

/// A search starts afresh, with the likelihood's shape where it got to, at most this often.
const MOST_ROUNDS: usize = 8;

#[derive(Clone, Copy)]
pub struct PanelLikelihood<'a> {
    pub estimator: &'a dyn PanelEstimator,
    pub yields: ObservedYields<'a>,
}

impl<'a> PanelLikelihood<'a> {
    /// The result is `None` for a model that cannot be fitted to a panel.
    pub fn of(plan: &FitPlan, panel: &'a Panel) -> Option<Self> {
        Some(Self {
            estimator: plan.model.panel()?,
            yields: ObservedYields {
                tenors: &panel.quoted.tenors,
                rows: &panel.yields,
                years: &panel.clock.years,
            },
        })
    }

    fn log_densities(&self, values: &[f64]) -> Vec<f64> {
        let dates = self.estimator.filter(values, self.yields);
        dates.iter().map(|date| date.log_density).collect()
    }

    pub fn log_likelihood(&self, values: &[f64]) -> f64 {
        self.log_densities(values).iter().sum()
    }

    pub fn transform_around(&self, plan: &FitPlan, centre: &[f64]) -> ParameterTransform {
        let log_likelihood = |values: &[f64]| self.log_likelihood(values);
        ParameterTransform::around(plan, &log_likelihood, centre, &plan.free(), 0.0)
    }

    /// Searches from each of the model's starts, and keeps the highest maximum.
    pub(super) fn maximise(&self, plan: &FitPlan) -> Option<MlEstimate> {
        let guesses = self.estimator.starting_values(self.mean_short_yield());
        if plan.free().is_empty() {
            return Some(MlEstimate::given(plan.starting_values(&guesses[0])));
        }

        let maxima: Vec<MlEstimate> = guesses
            .par_iter()
            .filter_map(|guess| self.search_from(plan, plan.starting_values(guess)))
            .collect();
        maxima.into_iter().reduce(|best, next| {
            // Two searches that reach one maximum differ by rounding, which must not decide.
            let to_beat = self.log_likelihood(&best.values) + 1e-4;
            if self.log_likelihood(&next.values) > to_beat {
                next
            } else {
                best
            }
        })
    }

    fn mean_short_yield(&self) -> f64 {
        let rows = self.yields.rows.iter();
        let shortest: Vec<f64> = rows
            .filter_map(|row| row.iter().flatten().next().copied())
            .collect();
        stats::mean(&shortest)
    }

    fn search_from(&self, plan: &FitPlan, start: Vec<f64>) -> Option<MlEstimate> {
        let mut values = start.clone();
        let mut iterations = 0;
        for round in 0..MOST_ROUNDS {
            let transform = self.transform_around(plan, &values);
            let cost = |point: &[f64]| -self.log_likelihood(&transform.values(point));
            if round > 0
                && let Some(minimum) = search::confirm(&cost, &transform.centre())
            {
                let log_densities = |values: &[f64]| self.log_densities(values);
                return Some(MlEstimate::at(
                    minimum,
                    &transform,
                    &log_densities,
                    start,
                    iterations,
                ));
            }

            let inverse_hessian = transform.inverse_hessian(&|values| self.log_likelihood(values));
            let search = search::quasi_newton(&cost, &transform.centre(), &inverse_hessian, 1e-8);
            values = self
                .estimator
                .in_standard_order(transform.values(&search.point), &plan.fixed);
            iterations += search.iterations.max(1);
        }
        None
    }
}
