//! Fitting any model again and again, for a bootstrap or a back-test.
//!
//! The shape of one sample's likelihood guides the search on the next, which makes it some ten
//! times as fast as a full fit.

use super::moments;
use crate::estimation::likelihood::{ParameterTransform, REFIT_TOLERANCE};
use crate::estimation::plan::FitPlan;
use crate::math::{search, stats};
use crate::models::Likelihood;
use crate::rates::History;
use nalgebra::DMatrix;

pub struct WarmStartRefit {
    interior: Region,
    boundaries: Vec<Region>,
}

pub struct Maximum {
    pub values: Vec<f64>,
    pub log_likelihood: f64,
}

impl WarmStartRefit {
    /// Prepares for samples that resemble `history`.
    pub fn like(plan: &FitPlan, history: History) -> Option<Self> {
        let likelihood = plan.model.likelihood(history, plan.method.scheme())?;
        let mean_rate = stats::mean(history.rates);
        let region = |plan: FitPlan| Region::new(plan, &*likelihood, mean_rate);
        Some(Self {
            interior: region(plan.clone()),
            boundaries: plan
                .boundaries()
                .into_iter()
                .map(|(_, plan)| region(plan))
                .collect(),
        })
    }

    /// Finds the maximum inside the allowed values or, failing that, the best on their boundary.
    pub fn estimate(&self, history: History) -> Option<Maximum> {
        let plan = &self.interior.plan;
        let likelihood = plan.model.likelihood(history, plan.method.scheme())?;
        if plan.method.is_by_moments() {
            let values = moments::estimate(plan, history)?;
            return Some(Maximum {
                log_likelihood: likelihood.log_likelihood(&values),
                values,
            });
        }

        let on_a_boundary = || {
            self.boundaries
                .iter()
                .filter_map(|region| region.maximise(&*likelihood))
                .max_by(|a, b| a.log_likelihood.total_cmp(&b.log_likelihood))
        };
        let inside = self.interior.maximise(&*likelihood);
        inside
            .or_else(|| at_a_limit(plan, &*likelihood, stats::mean(history.rates)))
            .or_else(on_a_boundary)
    }
}

/// Each history sets its own limits, so their regions cannot be prepared. They are tried from the
/// most promising, until one has a maximum.
fn at_a_limit(plan: &FitPlan, likelihood: &dyn Likelihood, mean_rate: f64) -> Option<Maximum> {
    let promise = |plan: &FitPlan| {
        likelihood
            .log_likelihood(&plan.first_guess(likelihood))
            .max(f64::MIN)
    };
    let plans = plan.at_limits(likelihood).into_iter();
    let mut plans: Vec<_> = plans.map(|(_, plan)| (promise(&plan), plan)).collect();
    plans.sort_by(|a, b| b.0.total_cmp(&a.0));
    plans
        .into_iter()
        .find_map(|(_, plan)| Region::new(plan, likelihood, mean_rate).maximise(likelihood))
}

/// The inside of the allowed values or one of their edges, with the likelihood's shape there.
struct Region {
    plan: FitPlan,
    transform: ParameterTransform,
    inverse_hessian: DMatrix<f64>,
}

impl Region {
    fn new(plan: FitPlan, likelihood: &dyn Likelihood, mean_rate: f64) -> Self {
        let log_likelihood = |values: &[f64]| likelihood.log_likelihood(values);
        let guess = plan.first_guess(likelihood);
        let transform =
            ParameterTransform::around(&plan, &log_likelihood, &guess, &plan.free(), mean_rate);
        Self {
            inverse_hessian: transform.inverse_hessian(&log_likelihood),
            transform,
            plan,
        }
    }

    fn maximise(&self, likelihood: &dyn Likelihood) -> Option<Maximum> {
        let guess = self.plan.first_guess(likelihood);
        let start = self.transform.point(&guess);
        let cost = |point: &[f64]| -likelihood.log_likelihood(&self.transform.values(point));
        let search = search::quasi_newton(&cost, &start, &self.inverse_hessian, REFIT_TOLERANCE);

        let values = self.transform.values(&search.point);
        if !search.settled || !self.plan.allows(&values, likelihood) {
            return None;
        }
        Some(Maximum {
            log_likelihood: likelihood.log_likelihood(&values),
            values,
        })
    }
}
