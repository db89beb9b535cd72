//! A model's volatility beside the data's.
//!
//! Each is the root of the squared changes in a year, over the steps of the sample.

use super::likelihood::Fit;
use super::plan::FitPlan;
use crate::models::{GaussianFactor, Process, Scheme};
use crate::rates::{History, Panel};

/// A volatility that is this many times the other is worth a warning.
const FAR_APART: f64 = 1.5;
/// A gap below this is none, whatever the ratio.
const LEAST_GAP: f64 = 0.001;
/// Fewer changes than this could be that far apart by chance.
const FEWEST_CHANGES: usize = 24;

#[derive(Clone, Copy, Debug)]
pub struct VolatilityCheck {
    /// A history of the short rate has no tenor.
    pub tenor: Option<f64>,
    pub model: f64,
    pub data: f64,
    changes: usize,
}

/// One step's length, and its squared change as the model expects it and as it was.
type Squares = [f64; 3];

impl VolatilityCheck {
    pub fn of_history(plan: &FitPlan, history: History, fit: &Fit) -> Option<Self> {
        let likelihood = plan.model.likelihood(history, plan.method.scheme())?;
        let is_in_logs = likelihood.observed(1.0) == 0.0;
        let steps = history.steps().zip(&fit.moments).map(|(step, moments)| {
            let drift = moments.mean - likelihood.observed(step.from);
            let scale = if is_in_logs { step.from } else { 1.0 };
            let expected = (drift * drift + moments.sd * moments.sd) * scale * scale;
            [step.years, expected, (step.to - step.from).powi(2)]
        });
        Self::of(None, steps)
    }

    /// The model's figure leaves out the noise in the yields, as its scenarios do.
    pub fn of_panel(process: &dyn Process, panel: &Panel) -> Vec<Self> {
        let dynamics = process.dynamics();
        let of_tenor = |(column, tenor): (usize, &f64)| {
            let slopes = process.future_yield(0.0, *tenor)?.slopes;
            let variance = |years: f64| -> f64 {
                let factors = dynamics.gaussian_factors().iter().zip(slopes);
                let of_factor = |(factor, slope): (&GaussianFactor, f64)| {
                    let diffusing = factor.effective_times(years, Scheme::Exact).diffusing;
                    (slope * factor.volatility).powi(2) * diffusing
                };
                factors.map(of_factor).sum()
            };
            let steps = panel.yields.windows(2).zip(&panel.clock.years);
            let squares = steps.filter_map(|(rows, years)| {
                let change = rows[1][column]? - rows[0][column]?;
                Some([*years, variance(*years), change * change])
            });
            Self::of(Some(*tenor), squares)
        };
        panel
            .quoted
            .tenors
            .iter()
            .enumerate()
            .filter_map(of_tenor)
            .collect()
    }

    fn of(tenor: Option<f64>, steps: impl Iterator<Item = Squares>) -> Option<Self> {
        let mut totals = Squares::default();
        let mut changes = 0;
        for step in steps {
            totals = std::array::from_fn(|index| totals[index] + step[index]);
            changes += 1;
        }
        let [years, expected, observed] = totals;
        (changes > 0).then(|| Self {
            tenor,
            model: (expected / years).sqrt(),
            data: (observed / years).sqrt(),
            changes,
        })
    }

    /// Gives by how much the model's is the higher, if the two are too far apart.
    pub fn excess(&self) -> Option<f64> {
        let gap = self.model - self.data;
        let is_far = self.model.max(self.data) > FAR_APART * self.model.min(self.data);
        (is_far && gap.abs() > LEAST_GAP && self.changes >= FEWEST_CHANGES).then_some(gap)
    }
}
