//! Fitting any model again and again, for a bootstrap or a back-test. The shape of one sample's likelihood guides the
//! search on the next, which makes it some ten times as fast as a full fit.

use super::FitPlan;
use super::fit::overlaid;
use super::space::ParameterTransform;
use crate::math::{search, stats};
use crate::rates::History;
use nalgebra::DMatrix;

/// A search that is this close to the peak in ln L is within a five-hundredth of a standard error.
pub const CLOSE_ENOUGH: f64 = 2e-6;

/// The inside of the allowed values, or one of their edges.
struct Face {
    plan: FitPlan,
    space: ParameterTransform,
    inverse_hessian: DMatrix<f64>,
}

pub struct WarmStartRefit {
    /// The inside comes first.
    faces: Vec<Face>,
}

impl WarmStartRefit {
    pub fn like(plan: &FitPlan, history: History) -> Option<Self> {
        let likelihood = plan.model.likelihood(history, plan.method.scheme())?;
        let height = |params: &[f64]| likelihood.log_likelihood(params);
        let face = |plan: FitPlan| {
            let guess = overlaid(&likelihood.first_guess(&plan.fixed), &plan.fixed);
            let space = ParameterTransform::around(
                plan.model,
                &height,
                &guess,
                &plan.free(),
                stats::mean(history.rates),
            );
            Face {
                inverse_hessian: space.inverse_hessian(&height),
                space,
                plan,
            }
        };
        let edges = plan.boundaries().into_iter().map(|(_, plan)| plan);
        Some(Self {
            faces: [plan.clone()].into_iter().chain(edges).map(face).collect(),
        })
    }

    /// The estimates and their ln L.
    pub fn estimate(&self, history: History) -> Option<(Vec<f64>, f64)> {
        let FitPlan { model, method, .. } = self.faces[0].plan;
        let likelihood = model.likelihood(history, method.scheme())?;
        let peak = |Face {
                        plan,
                        space,
                        inverse_hessian,
                    }: &Face| {
            let start = space.point(&overlaid(&likelihood.first_guess(&plan.fixed), &plan.fixed));
            let cost = |point: &[f64]| -likelihood.log_likelihood(&space.params(point));
            let found = search::quasi_newton(&cost, &start, inverse_hessian, CLOSE_ENOUGH);
            let params = space.params(&found.point);
            (found.settled && model.validate(&params).is_none())
                .then(|| (params, -cost(&found.point)))
        };
        peak(&self.faces[0]).or_else(|| {
            self.faces[1..]
                .iter()
                .filter_map(peak)
                .max_by(|a, b| a.1.total_cmp(&b.1))
        })
    }
}
