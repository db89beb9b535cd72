//! The regression of each step's drift on its rate, in which a step counts by its precision.
//!
//! It describes a linear drift by its slope and by its value at the sample's centre. Those two are
//! uncorrelated, and stay finite where the level does not.

use crate::estimation::likelihood::Fit;
use crate::math::stats;
use crate::models::{Diffusion, DriftLayout, Jumps};
use crate::rates::{History, Step};

/// This is Dickey and Fuller's 5% point with a constant. One random walk in twenty gives a speed
/// that lies this many standard errors above 0.
pub const UNIT_ROOT_ERRORS: f64 = 2.86;

/// The weighted sums of x, a rate less some origin, and of y, the drift of the step from it.
#[derive(Clone, Copy, Default)]
pub struct DriftSums {
    weight: f64,
    x: f64,
    y: f64,
    xx: f64,
    xy: f64,
    yy: f64,
}

impl DriftSums {
    /// `variance` is that of the step, at any scale that all steps share.
    #[inline]
    pub fn add(&mut self, step: Step, variance: f64, origin: f64) {
        let weight = step.years * step.years / variance;
        let x = step.from - origin;
        let y = (step.to - step.from) / step.years;
        self.weight += weight;
        self.x += weight * x;
        self.y += weight * y;
        self.xx += weight * x * x;
        self.xy += weight * x * y;
        self.yy += weight * y * y;
    }

    /// The result is `None` where the steps leave no error to judge the line by.
    pub fn regression(&self, origin: f64, years: &[f64]) -> Option<DriftRegression> {
        let offset = self.x / self.weight;
        let drift = self.y / self.weight;
        let variation = self.xx - offset * self.x;
        let slope = (self.xy - offset * self.y) / variation;
        let unexplained = self.yy - drift * self.y - slope * slope * variation;
        let variance = unexplained / (years.len() as f64 - 2.0);

        let regression = DriftRegression {
            centre: origin + offset,
            drift,
            drift_error: (variance / self.weight).sqrt(),
            slope,
            slope_error: (variance / variation).sqrt(),
        };
        regression.slope_error.is_normal().then_some(regression)
    }
}

/// The line `drift` + `slope`·(r − `centre`), with the standard errors of its two terms.
#[derive(Clone, Copy, Debug)]
pub struct DriftRegression {
    pub centre: f64,
    pub drift: f64,
    pub drift_error: f64,
    pub slope: f64,
    pub slope_error: f64,
}

impl DriftRegression {
    /// Takes the variance of each step.
    pub fn of(history: History, variances: impl IntoIterator<Item = f64>) -> Option<Self> {
        let origin = stats::mean(history.rates);
        let mut sums = DriftSums::default();
        for (step, variance) in history.steps().zip(variances) {
            sums.add(step, variance, origin);
        }
        sums.regression(origin, history.years)
    }

    /// Takes the variances from the fitted model, whose drift must be linear.
    pub fn of_fit(history: History, fit: &Fit) -> Option<Self> {
        Self::of(history, fit.moments.iter().map(|step| step.sd * step.sd))
    }

    /// Gives how many standard errors the speed lies above 0.
    pub fn errors_above_zero(&self) -> f64 {
        -self.slope / self.slope_error
    }

    /// Gives the ends of the levels at which the line is within `UNIT_ROOT_ERRORS` of 0, as
    /// Fieller's method does for a ratio. Unless the slope is that far from 0, there are none.
    pub fn level_set(&self) -> Option<[f64; 2]> {
        let square = self.slope.powi(2) - (UNIT_ROOT_ERRORS * self.slope_error).powi(2);
        let constant = self.drift.powi(2) - (UNIT_ROOT_ERRORS * self.drift_error).powi(2);
        let linear = self.drift * self.slope;
        let reach = (linear * linear - square * constant).sqrt();
        (square > 0.0).then(|| [-reach, reach].map(|reach| self.centre + (reach - linear) / square))
    }

    /// Gives the drift at the centre under which the rate's `state` just does not sink through its
    /// floor at this speed.
    pub fn least_drift(&self, state: &Diffusion, speed: f64) -> f64 {
        let at_floor = |floor: f64| -speed * (self.centre - floor);
        state.floor.map_or(f64::NEG_INFINITY, at_floor)
    }

    /// Sets the speed, and the level that gives this drift at the centre.
    pub fn set_drift(
        &self,
        values: &mut [f64],
        layout: DriftLayout,
        state: &Diffusion,
        speed: f64,
        drift: f64,
    ) {
        // At a speed of 0, no level gives a drift.
        let speed = if speed.abs() < 1e-7 { 1e-7 } else { speed };
        let without_jumps = drift - state.jumps.map_or(0.0, Jumps::drift);
        values[layout.speed] = speed;
        values[layout.level] = self.centre + without_jumps / speed;
    }
}
