//! The likelihood of Vasicek with jumps. Its bonds need an integral, so they are engine values.

use super::live::Live;
use super::model_formulas::{Description, Formulas};
use super::step::{LiveMoments, LiveStep, Residual, Transition};
use crate::models::Role;
use crate::xlsx::Expr;
use crate::xlsx::functions::*;

/// This keeps the chance of a step where NORMSINV has a value, as the engine does.
const LEAST_TAIL: f64 = 1e-12;

pub struct VasicekJump;

impl Formulas for VasicekJump {
    fn description(&self) -> Description {
        &[
            (
                "Model",
                "Vasicek with jumps (Das, 2002): dr = α(γ − r)dt + σ dW + J dN. Jumps come at random \
                    times, and each is normal with mean m and standard deviation d.",
            ),
            (
                "Likelihood",
                "Euler's step, with one jump in it by a chance q of the jumps in a year times Δt. \
                    The density is a mixture of two normal ones. It has no bound as σ nears 0, so \
                    the fit is the peak inside. v is the normal draw that is as extreme as \
                    the step.",
            ),
            (
                "Bonds",
                "The price is Vasicek's times exp(jumps in a year × ∫(exp(−mB + d²B²/2) − 1)dt). \
                    The price of risk lowers the drift by λσ, and leaves the jumps as they are.",
            ),
            (
                "Forecast",
                "Steps are exact: each jump has its own time, and fades from then on.",
            ),
        ]
    }

    fn euler_transition(&self, live: &Live, step: &LiveStep) -> Option<Transition> {
        let (mean, sd) = (live.named("jump_mean"), live.named("jump_sd"));
        let chance = min([live.with_role(Role::Intensity) * step.years, 1.0.into()]);
        let drift = live.with_role(Role::Speed) * (live.with_role(Role::Level) - step.rate);
        let calm_mean = step.rate + drift * step.years;
        let calm_variance = power(step.volatility, 2.0) * step.years;
        let jumped_variance = &calm_variance + power(sd, 2.0);

        // The wider density is taken out as a factor, so that a far outlier underflows nothing.
        let exponent =
            |mean: &Expr, variance: &Expr| -power(step.next - mean, 2.0) / (2.0 * variance);
        let jumped = exponent(&(&calm_mean + mean), &jumped_variance);
        let ratio = sqrt(&jumped_variance / &calm_variance)
            * exp(exponent(&calm_mean, &calm_variance) - &jumped);
        let mixture = ln(&chance + (1.0 - &chance) * ratio);

        let side = if_(less(step.next, &calm_mean), 1.0, -1.0);
        let tail =
            |mean: &Expr, variance: &Expr| normsdist(&side * (step.next - mean) / sqrt(variance));
        let beyond = (1.0 - &chance) * tail(&calm_mean, &calm_variance)
            + &chance * tail(&(&calm_mean + mean), &jumped_variance);
        let beyond = min([max([beyond, LEAST_TAIL.into()]), (1.0 - LEAST_TAIL).into()]);

        let of_jump = &chance * (power(sd, 2.0) + (1.0 - &chance) * power(mean, 2.0));
        Some(Transition {
            residual: Residual::Given(side * normsinv(beyond)),
            log_density: Some(jumped - ln(2.0 * pi() * jumped_variance) / 2.0 + mixture),
            moments: LiveMoments {
                mean: calm_mean + chance * mean,
                sd: sqrt(calm_variance + of_jump),
            },
        })
    }
}
