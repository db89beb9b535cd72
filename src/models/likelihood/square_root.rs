//! The likelihood of a rate whose variance is in proportion to its height above a floor. An exact
//! step is a scaled noncentral chi-squared.

use super::euler::{EulerLikelihood, Exponent};
use super::interface::Likelihood;
use crate::math::{bessel, decay, roots, stats};
use crate::models::dynamics::{Moments, Scheme};
use crate::models::parameter::{Reversion, ReversionLayout};
use crate::models::process::SquareRoot;
use crate::rates::{History, Step};

/// An estimated floor lies between these multiples of the history's range below its lowest rate.
/// Any closer, the likelihood can rise without bound. Any deeper, the volatility is as good as
/// constant.
const FLOOR_DEPTHS: [f64; 2] = [10.0, 0.01];

pub struct SquareRootLikelihood<'a> {
    history: History<'a>,
    scheme: Scheme,
    layout: ReversionLayout,
    /// This is the place of the floor among the parameters. Without one, the floor is 0.
    floor: Option<usize>,
    lowest_rate: f64,
}

impl<'a> SquareRootLikelihood<'a> {
    pub fn new(
        history: History<'a>,
        scheme: Scheme,
        layout: ReversionLayout,
        floor: Option<usize>,
    ) -> Self {
        Self {
            history,
            scheme,
            layout,
            floor,
            lowest_rate: stats::min(history.rates),
        }
    }

    fn floor_in(&self, values: &[f64]) -> f64 {
        self.floor.map_or(0.0, |index| values[index])
    }

    /// Fits Euler's likelihood to the heights above `floor`, and gives its value too.
    fn guess_above(&self, floor: f64, fixed: &[Option<f64>]) -> (Vec<f64>, f64) {
        let layout = self.layout;
        let heights: Vec<f64> = self.history.rates.iter().map(|rate| rate - floor).collect();
        let history = History {
            rates: &heights,
            ..self.history
        };
        let mut fixed = fixed.to_vec();
        fixed[layout.level] = fixed[layout.level].map(|level| level - floor);
        let euler = EulerLikelihood::power_of_rate(history, layout, Exponent::Constant(0.5));
        let mut guess = euler.first_guess(&fixed);
        let log_likelihood = euler.log_likelihood(&guess);

        // There is no density if the drift is negative at the floor, so one sign must turn.
        let Reversion { speed, level, .. } = layout.read(&guess);
        if speed * level < 0.0 {
            if fixed[layout.level].is_none() {
                guess[layout.level] = (0.1 * level.abs()).copysign(speed);
            } else {
                guess[layout.speed] = 0.01_f64.copysign(level);
            }
        }

        guess[layout.level] += floor;
        if let Some(index) = self.floor {
            guess[index] = floor;
        }
        (guess, log_likelihood)
    }

    fn exact_log_densities(&self, parameters: Reversion, floor: f64) -> Vec<f64> {
        let speed = parameters.speed;
        let variance = parameters.volatility * parameters.volatility;
        let order = 2.0 * speed * (parameters.level - floor) / variance - 1.0;
        let has_density = order >= -1.0;
        if !has_density {
            return vec![f64::NAN; self.history.years.len()];
        }

        let mut steps = self.history.steps();
        let mut terms = Vec::with_capacity(self.history.years.len());
        for run in self.history.years.chunk_by(|a, b| a == b) {
            let years = run[0];
            let scale = 2.0 / (variance * years * decay::average(speed * years));
            let ln_scale = libm::log(scale);
            let keep = libm::exp(-speed * years);
            let log_density = |step: Step| {
                let u = (scale * keep * (step.from - floor)).sqrt();
                let v = (scale * (step.to - floor)).sqrt();
                ln_scale - (u - v).powi(2)
                    + order * libm::log(v / u)
                    + bessel::ln_scaled_i(order, 2.0 * u * v)
            };
            terms.extend(steps.by_ref().take(run.len()).map(log_density));
        }
        terms
    }
}

impl Likelihood for SquareRootLikelihood<'_> {
    fn first_guess(&self, fixed: &[Option<f64>]) -> Vec<f64> {
        let floor = match self.limits() {
            None => 0.0,
            Some((index, limits)) => fixed[index].unwrap_or_else(|| {
                // A search must start inside the limits, and not on them.
                let [deepest, closest] = limits.map(|floor| libm::log(self.lowest_rate - floor));
                let floor_at = |ln_depth: f64| self.lowest_rate - libm::exp(ln_depth);
                let cost = |ln_depth: f64| -self.guess_above(floor_at(ln_depth), fixed).1;
                floor_at(roots::lowest(cost, closest + 0.5, deepest - 0.5, 8).0)
            }),
        };
        self.guess_above(floor, fixed).0
    }

    fn moments(&self, values: &[f64]) -> Vec<Moments> {
        let parameters = self.layout.read(values);
        let floor = self.floor_in(values);
        let process = SquareRoot::new(parameters, floor, 0.0, 0.0);
        let moments = |Step { from, years, .. }: Step| match self.scheme {
            Scheme::Exact => process.moments(from, years),
            Scheme::Euler => Moments {
                mean: from + parameters.speed * (parameters.level - from) * years,
                sd: parameters.volatility * ((from - floor) * years).sqrt(),
            },
        };
        self.history.steps().map(moments).collect()
    }

    fn log_densities(&self, values: &[f64]) -> Vec<f64> {
        let floor = self.floor_in(values);
        if self.floor.is_some() && floor >= self.lowest_rate {
            return vec![f64::NAN; self.history.years.len()];
        }
        if self.scheme == Scheme::Exact {
            return self.exact_log_densities(self.layout.read(values), floor);
        }
        Moments::normal_log_densities(self.moments(values), self.history)
    }

    fn is_normal(&self) -> bool {
        self.scheme == Scheme::Euler
    }

    fn limits(&self) -> Option<(usize, [f64; 2])> {
        let index = self.floor?;
        let range = stats::max(self.history.rates) - self.lowest_rate;
        let [deepest, closest] = FLOOR_DEPTHS.map(|depth| self.lowest_rate - depth * range);
        // A floor of 0 gives CIR, which stays within the limits wherever it can be fitted.
        let closest = if self.lowest_rate > 0.0 {
            closest.max(0.0)
        } else {
            closest
        };
        Some((index, [deepest, closest]))
    }
}
