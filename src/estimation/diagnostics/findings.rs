//! All the diagnostics of one fit, as numbers.

use super::backtest::Backtest;
use super::chi_squared::Test;
use super::stability::{CutHistory, Window};
use super::{profile, residuals};
use crate::estimation::likelihood::Fit;
use crate::estimation::plan::FitPlan;
use crate::math::stats;
use crate::models::Role;
use crate::rates::History;

const FEWEST_STEPS: usize = 8;

#[derive(Clone, Debug)]
pub struct Diagnostics {
    pub skewness: f64,
    pub kurtosis: f64,
    pub jarque_bera: Test,
    pub ljung_box: Test,
    pub ljung_box_squared: Test,
    /// These are of the residuals and of their squares, from lag 1.
    pub autocorrelations: [Vec<f64>; 2],
    /// Each speed comes with the highest ln L that it allows.
    pub profile: Vec<(f64, f64)>,
    pub rolling: Vec<Window>,
    pub backtests: Vec<Backtest>,
    pub(super) highest_log_likelihood: f64,
    /// These are the indices of the speed and of the volatility, where the model has them.
    pub tracked: [Option<usize>; 2],
}

impl Diagnostics {
    /// The result is `None` for a sample that is too short to say anything.
    pub fn of(plan: &FitPlan, history: History, fit: &Fit) -> Option<Self> {
        let steps = fit.residuals.len();
        if steps < FEWEST_STEPS || stats::min(&fit.residuals) == stats::max(&fit.residuals) {
            return None;
        }

        let normality = residuals::normality(&fit.residuals);
        let squares: Vec<f64> = fit.residuals.iter().map(|v| v * v).collect();
        let of_residuals = residuals::autocorrelations(&fit.residuals);
        let of_squares = residuals::autocorrelations(&squares);

        let profile = profile::of_speed(plan, history, fit);
        let highest_log_likelihood = profile
            .iter()
            .map(|(_, log_likelihood)| *log_likelihood)
            .fold(fit.log_likelihood, f64::max);

        let parts = CutHistory::new(plan, history);
        Some(Self {
            skewness: normality.skewness,
            kurtosis: normality.kurtosis,
            jarque_bera: normality.jarque_bera,
            ljung_box: residuals::ljung_box(&of_residuals, steps),
            ljung_box_squared: residuals::ljung_box(&of_squares, steps),
            autocorrelations: [of_residuals, of_squares],
            profile,
            rolling: parts
                .as_ref()
                .map(CutHistory::rolling_windows)
                .unwrap_or_default(),
            backtests: parts
                .as_ref()
                .map(CutHistory::backtests)
                .unwrap_or_default(),
            highest_log_likelihood,
            tracked: [Role::Speed, Role::Volatility].map(|role| plan.model.index_of(role)),
        })
    }
}
