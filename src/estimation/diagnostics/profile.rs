//! The profile likelihood of the speed: the highest ln L that each speed allows.

use crate::estimation::history::{RegressionRefit, WarmStartRefit};
use crate::estimation::likelihood::Fit;
use crate::estimation::plan::FitPlan;
use crate::models::{EqualSteps, Role};
use crate::rates::History;
use rayon::prelude::*;

/// This is half the 95% point of chi-squared with one degree of freedom.
pub const PROFILE_DROP: f64 = 1.920_729_410_347_062;
/// The profile reaches this many standard errors to each side of the estimate.
const REACH: f64 = 4.0;
const POINTS_A_SIDE_BY_SUMS: i32 = 20;
const POINTS_A_SIDE_BY_SEARCH: i32 = 10;

/// Lists speeds with their ln L. Only a speed that a likelihood has estimated has a profile.
pub fn of_speed(plan: &FitPlan, history: History, fit: &Fit) -> Vec<(f64, f64)> {
    let Some(index) = plan
        .model
        .index_of(Role::Speed)
        .filter(|_| !plan.method.is_by_moments())
    else {
        return Vec::new();
    };
    let Some(std_error) = fit.std_errors[index] else {
        return Vec::new();
    };
    let speeds = |points_a_side: i32| -> Vec<f64> {
        let spacing = REACH / f64::from(points_a_side);
        (-points_a_side..=points_a_side)
            .map(|point| fit.params[index] + f64::from(point) * spacing * std_error)
            .collect()
    };

    let mut profile: Vec<(f64, f64)> = match RegressionRefit::of(plan) {
        Some(mut refit) => {
            refit.method = plan.method.likelihood();
            let groups = EqualSteps::group(history);
            let point = |speed: f64| (speed, refit.at_speed(&groups, speed).log_likelihood);
            speeds(POINTS_A_SIDE_BY_SUMS)
                .into_iter()
                .map(point)
                .collect()
        }
        None => {
            let point = |speed: f64| {
                let refit = WarmStartRefit::like(&plan.fixing(index, speed), history)?;
                Some((speed, refit.estimate(history)?.log_likelihood))
            };
            speeds(POINTS_A_SIDE_BY_SEARCH)
                .into_par_iter()
                .filter_map(point)
                .collect()
        }
    };
    profile.retain(|(_, log_likelihood)| log_likelihood.is_finite());
    profile
}
