//! The 95% interval of each fitted parameter that needs no simulation.

use super::drift_regression::DriftRegression;
use crate::estimation::likelihood::Fit;
use crate::estimation::plan::FitPlan;
use crate::math::special::normal_quantile;
use crate::models::Role;
use crate::rates::History;

/// The low and the high end. An end that the sample does not determine is `None`.
pub type Interval = [Option<f64>; 2];

/// The result is `None` for a parameter that was not estimated, and for the speed, which needs the
/// grid bootstrap.
pub fn of_parameter(plan: &FitPlan, history: History, fit: &Fit, index: usize) -> Option<Interval> {
    let role = plan.model.parameters()[index].role;
    let has_free_speed = plan
        .model
        .reverting_drift()
        .is_some_and(|layout| plan.fixed[layout.speed].is_none());
    if plan.fixed[index].is_some() || role == Role::Speed {
        return None;
    }
    if role == Role::Level && has_free_speed {
        let ends = DriftRegression::of_fit(history, fit).and_then(|line| line.level_set());
        return Some(ends.map_or([None; 2], |ends| ends.map(Some)));
    }

    // The sandwich error allows for fat tails, but by chance it is often too small. The widening is
    // like Bonett's (2006), and allows for the error of the error.
    let error = fit.robust_std_errors[index]?.max(fit.std_errors[index]?);
    let count = fit.observations as f64;
    let degrees = count - fit.estimated as f64;
    if degrees <= 2.0 {
        return Some([None; 2]);
    }
    let reach = normal_quantile(0.975) * error * count / (degrees - 2.0);

    let estimate = fit.params[index];
    Some([-reach, reach].map(|reach| {
        Some(match role {
            Role::Volatility => estimate * (count / degrees).sqrt() * libm::exp(reach / estimate),
            Role::Exponent => (estimate + reach).max(0.0),
            _ => estimate + reach,
        })
    }))
}
