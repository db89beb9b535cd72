//! Vasicek with normal jumps (Das, 2002): dr = speed·(level − r)dt + volatility·dW + J·dN.
//!
//! The market price of risk lowers the drift by λ·volatility, and leaves the jumps as they are.

use crate::math::special::{normal_cdf, normal_quantile};
use crate::math::{decay, linear, quadrature};
use crate::models::{
    Affine, Diffusion, DriftShape, Dynamics, Factors, GaussianFactor, HistoryEstimator, Jumps,
    Likelihood, Link, Model, Moments, Parameter, Parameters, Process, Reversion, ReversionLayout,
    Role, Scheme,
};
use crate::rates::{History, Step};
use std::sync::{Arc, LazyLock};

const LAYOUT: ReversionLayout = ReversionLayout {
    speed: 0,
    level: 1,
    volatility: 2,
};
const JUMP_RATE: usize = 3;
const JUMP_MEAN: usize = 4;
const JUMP_SD: usize = 5;
const PARAMETERS: &[Parameter] = &[
    Parameter::SPEED,
    Parameter::LEVEL,
    Parameter::VOLATILITY,
    Parameter::new("jump_rate", "Jumps in a year", Role::Intensity),
    Parameter::new("jump_mean", "Mean of a jump", Role::Growth),
    Parameter::new("jump_sd", "Standard deviation of a jump", Role::Volatility),
];

/// A first guess starts with a jump in this share of the steps.
const FIRST_CHANCE: f64 = 0.15;
const GUESSING_ROUNDS: usize = 40;
/// A step that is less likely than this gets the residual of one that is just so likely.
const LEAST_TAIL: f64 = 1e-12;

static RULE: LazyLock<quadrature::Rule> = LazyLock::new(|| quadrature::legendre(10));

fn jumps(values: &[f64]) -> Jumps {
    Jumps {
        per_year: values[JUMP_RATE],
        mean: values[JUMP_MEAN],
        sd: values[JUMP_SD],
    }
}

pub struct VasicekJump;

impl Model for VasicekJump {
    fn name(&self) -> &'static str {
        "vasicek-jump"
    }

    fn title(&self) -> &'static str {
        "Vasicek with jumps"
    }

    fn parameters(&self) -> &'static [Parameter] {
        PARAMETERS
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        Arc::new(JumpProcess {
            factor: GaussianFactor {
                risk_price: parameters.risk_price_in_drift(),
                ..GaussianFactor::real_world(LAYOUT.read(&parameters.values))
            },
            jumps: jumps(&parameters.values),
            r0: parameters.r0,
        })
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }

    fn allows_negative_rates(&self) -> bool {
        true
    }

    fn validate(&self, values: &[f64]) -> Option<String> {
        let is_absurd = values[JUMP_RATE] < 0.0 || values[JUMP_RATE] > 1000.0;
        is_absurd.then(|| "jump_rate must lie between 0 and 1,000 a year".to_owned())
    }
}

impl HistoryEstimator for VasicekJump {
    fn likelihood<'a>(&self, history: History<'a>, _: Scheme) -> Box<dyn Likelihood + 'a> {
        Box::new(Mixture(history))
    }

    fn drift_shape(&self) -> DriftShape {
        DriftShape::Reverting(LAYOUT.drift())
    }

    fn measured_intervals(&self) -> &'static [usize] {
        &[LAYOUT.speed]
    }
}

struct JumpProcess {
    factor: GaussianFactor,
    jumps: Jumps,
    r0: f64,
}

impl JumpProcess {
    /// Gives the expected change that one jump makes to a bond of this duration, as a share.
    fn effect(&self, duration: f64) -> f64 {
        libm::expm1(-self.jumps.mean * duration + 0.5 * (self.jumps.sd * duration).powi(2))
    }

    /// Averages that effect over the term. Its first two powers have closed forms, which leaves
    /// little to the quadrature.
    fn mean_effect(&self, years: f64) -> f64 {
        let Jumps { mean, sd, .. } = self.jumps;
        let half_square = 0.5 * (mean * mean + sd * sd);
        let x = self.factor.speed * years;
        let leading = years * (half_square * years * decay::variance(x) - mean * decay::drift(x));

        let rest = |(node, weight): &(f64, f64)| {
            let duration = self.factor.duration(node * years);
            weight * (self.effect(duration) + duration * (mean - half_square * duration))
        };
        leading + RULE.iter().map(rest).sum::<f64>()
    }
}

impl Process for JumpProcess {
    fn start(&self) -> Factors {
        [self.r0, 0.0, 0.0]
    }

    fn dynamics(&self) -> Dynamics {
        Dynamics::Jumping(self.factor, self.jumps)
    }

    fn diffusion(&self) -> Option<(Diffusion, Link)> {
        let state = Diffusion {
            jumps: Some(self.jumps),
            ..Diffusion::gaussian(self.r0, self.factor)
        };
        Some((state, Link::Rate))
    }

    fn future_yield(&self, _time: f64, tenor: f64) -> Option<Affine> {
        let of_jumps = self.jumps.per_year * self.mean_effect(tenor);
        Some(Affine::of_one_factor(
            self.factor.zero_yield(0.0, tenor) - of_jumps,
            decay::average(self.factor.speed * tenor),
        ))
    }

    fn forward(&self, years: f64) -> Option<f64> {
        let of_jumps = self.jumps.per_year * self.effect(self.factor.duration(years));
        Some(self.factor.forward(self.r0, years) - of_jumps)
    }

    fn long_rate(&self) -> Option<f64> {
        let of_jumps = self.jumps.per_year * self.effect(self.factor.speed.recip());
        Some(self.factor.long_rate()? - of_jumps).filter(|rate| rate.is_finite())
    }
}

/// Euler's step, with one jump in it by a chance of the jump rate times its length (Ball and
/// Torous, 1983).
struct Mixture<'a>(History<'a>);

/// One step of the history, without a jump and with one.
struct Branches {
    calm: Moments,
    jumped: Moments,
    chance: f64,
}

impl Branches {
    fn of(values: &[f64], step: Step) -> Self {
        let Reversion {
            speed,
            level,
            volatility,
        } = LAYOUT.read(values);
        let jumps = jumps(values);
        let calm = Moments {
            mean: step.from + speed * (level - step.from) * step.years,
            sd: volatility * step.years.sqrt(),
        };
        Self {
            calm,
            jumped: Moments {
                mean: calm.mean + jumps.mean,
                sd: (calm.sd * calm.sd + jumps.sd * jumps.sd).sqrt(),
            },
            chance: (jumps.per_year * step.years).min(1.0),
        }
    }

    /// Gives the density of `next` without a jump and with one, each as a share of the density
    /// with one for certain. A far outlier underflows neither.
    fn shares(&self, next: f64) -> [f64; 2] {
        let gap = self.calm.normal_log_density(next) - self.jumped.normal_log_density(next);
        [(1.0 - self.chance) * libm::exp(gap.min(700.0)), self.chance]
    }
}

impl Mixture<'_> {
    /// Fits the drift by a regression, in which each step counts by its precision.
    fn guess_drift(&self, values: &mut [f64], precision: impl Fn(usize) -> f64) {
        let mut columns = [Vec::new(), Vec::new()];
        let mut changes = Vec::new();
        for (index, step) in self.0.steps().enumerate() {
            let scale = precision(index).sqrt();
            columns[0].push(scale * step.years);
            columns[1].push(-scale * step.years * step.from);
            changes.push(scale * (step.to - step.from));
        }
        let weights = linear::least_squares(&columns, &changes).weights;
        let speed = if weights[1].is_normal() {
            weights[1]
        } else {
            1e-6
        };
        values[LAYOUT.speed] = speed;
        values[LAYOUT.level] = weights[0] / speed;
    }

    /// Shares each step between the two branches, and fits each branch to its share.
    fn improve(&self, values: &mut [f64]) {
        let mut precisions = Vec::new();
        let [mut calm_count, mut calm_squares] = [0.0; 2];
        let [mut jump_count, mut jump_squares] = [0.0; 2];
        for step in self.0.steps() {
            let branches = Branches::of(values, step);
            let [calm, jumped] = branches.shares(step.to);
            let chance = jumped / (calm + jumped);
            let square = (step.to - branches.calm.mean).powi(2);

            calm_count += 1.0 - chance;
            calm_squares += (1.0 - chance) * square / step.years;
            jump_count += chance;
            jump_squares += chance * (square - branches.calm.sd.powi(2));
            precisions.push(
                (1.0 - chance) / branches.calm.sd.powi(2) + chance / branches.jumped.sd.powi(2),
            );
        }

        let variance = calm_squares / calm_count;
        let least_jump_variance = 0.1 * variance * self.0.years[0];
        values[LAYOUT.volatility] = variance.sqrt();
        values[JUMP_RATE] = jump_count / self.0.years.iter().sum::<f64>();
        values[JUMP_SD] = (jump_squares / jump_count).max(least_jump_variance).sqrt();
        self.guess_drift(values, |index| precisions[index]);
    }
}

impl Likelihood for Mixture<'_> {
    /// The likelihood has no bound as the volatility nears 0, so a search must start close to the
    /// peak inside.
    fn first_guess(&self, fixed: &[Option<f64>]) -> Vec<f64> {
        let count = self.0.years.len() as f64;
        let span: f64 = self.0.years.iter().sum();
        let squares: f64 = self
            .0
            .steps()
            .map(|step| (step.to - step.from).powi(2))
            .sum();

        let mut values = vec![0.0; fixed.len()];
        values[LAYOUT.volatility] = (0.5 * squares / span).sqrt();
        values[JUMP_RATE] = FIRST_CHANCE * count / span;
        values[JUMP_SD] = (0.5 * squares / (FIRST_CHANCE * count)).sqrt();
        self.guess_drift(&mut values, |index| self.0.years[index].recip());

        for _ in 0..GUESSING_ROUNDS {
            let mut improved = values.clone();
            for (value, fixed) in improved.iter_mut().zip(fixed) {
                *value = fixed.unwrap_or(*value);
            }
            self.improve(&mut improved);
            let is_collapsing = improved[LAYOUT.volatility] < 1e-3 * (squares / span).sqrt();
            if is_collapsing || improved.iter().any(|value| !value.is_finite()) {
                break;
            }
            values = improved;
        }
        values
    }

    fn moments(&self, values: &[f64]) -> Vec<Moments> {
        let Jumps { mean, sd, .. } = jumps(values);
        let moments = |step: Step| {
            let Branches { calm, chance, .. } = Branches::of(values, step);
            let of_jump = chance * (sd * sd + (1.0 - chance) * mean * mean);
            Moments {
                mean: calm.mean + chance * mean,
                sd: (calm.sd * calm.sd + of_jump).sqrt(),
            }
        };
        self.0.steps().map(moments).collect()
    }

    fn log_densities(&self, values: &[f64]) -> Vec<f64> {
        let log_density = |step: Step| {
            let branches = Branches::of(values, step);
            let [calm, jumped] = branches.shares(step.to);
            branches.jumped.normal_log_density(step.to) + libm::log(calm + jumped)
        };
        self.0.steps().map(log_density).collect()
    }

    /// Each residual is the normal draw that is as extreme as its step, so that the tests of the
    /// residuals judge this model and not Vasicek's.
    fn residuals(&self, values: &[f64], history: History) -> Vec<f64> {
        let score = |step: Step| {
            let Branches {
                calm,
                jumped,
                chance,
            } = Branches::of(values, step);
            // The nearer tail keeps its digits.
            let side = if step.to < calm.mean { 1.0 } else { -1.0 };
            let tail = |branch: Moments| normal_cdf(side * (step.to - branch.mean) / branch.sd);
            let beyond = (1.0 - chance) * tail(calm) + chance * tail(jumped);
            side * normal_quantile(beyond.clamp(LEAST_TAIL, 1.0 - LEAST_TAIL))
        };
        history.steps().map(score).collect()
    }

    fn is_normal(&self) -> bool {
        false
    }
}
