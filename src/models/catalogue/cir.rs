//! Cox, Ingersoll and Ross (1985): dr = speed·(level − r)dt + volatility·√r·dW.
//!
//! Its market price of risk is λ√r, which keeps the closed forms: the risk-neutral speed is
//! speed + λ·volatility.

use crate::math::{bessel, decay, noncentral};
use crate::models::likelihood::euler::{EulerLikelihood, Exponent, PowerOfRate};
use crate::models::{
    Affine, Diffusion, Dynamics, Factors, HistoryEstimator, Likelihood, Link, MarketCalibrator,
    Model, Moments, Parameter, Parameters, Process, Reversion, ReversionLayout, Scheme, Shape,
    Side, WiderModel,
};
use crate::rates::{History, Step};
use std::f64::consts::SQRT_2;
use std::sync::Arc;

const LAYOUT: ReversionLayout = ReversionLayout {
    speed: 0,
    level: 1,
    volatility: 2,
};

pub struct Cir;

impl Model for Cir {
    fn name(&self) -> &'static str {
        "cir"
    }

    fn title(&self) -> &'static str {
        "CIR"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[Parameter::SPEED, Parameter::LEVEL, Parameter::VOLATILITY]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        let risk_price = parameters.risk_price_in_drift();
        Arc::new(CirProcess::new(
            &parameters.values,
            parameters.r0,
            risk_price,
        ))
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }

    fn market(&self) -> Option<MarketCalibrator<'_>> {
        Some(MarketCalibrator::Approximate(LAYOUT))
    }

    fn has_closed_forms(&self) -> bool {
        true
    }

    fn bounded(&self) -> Vec<usize> {
        vec![LAYOUT.level]
    }

    fn validate(&self, values: &[f64]) -> Option<String> {
        let Reversion { speed, level, .. } = LAYOUT.read(values);
        (speed * level < 0.0)
            .then(|| "speed × level cannot be below 0, or the rate would be too".to_owned())
    }
}

impl HistoryEstimator for Cir {
    fn likelihood<'a>(&self, history: History<'a>, scheme: Scheme) -> Box<dyn Likelihood + 'a> {
        let euler = EulerLikelihood::power_of_rate(history, LAYOUT, Exponent::Constant(0.5));
        match scheme {
            Scheme::Euler => Box::new(euler),
            Scheme::Exact => Box::new(ExactLikelihood { history, euler }),
        }
    }

    fn has_exact_likelihood(&self) -> bool {
        true
    }

    fn nested_in(&self) -> &'static [WiderModel] {
        &[
            WiderModel {
                name: "ckls",
                on_boundary: false,
            },
            WiderModel {
                name: "duffie-kan",
                on_boundary: true,
            },
        ]
    }
}

struct CirProcess {
    r0: f64,
    /// This is speed × level, which the price of risk does not change.
    pull: f64,
    speed: f64,
    volatility: f64,
}

/// A bond's yield is `of_pull`·pull + `of_rate`·r.
///
/// In price = exp(−pull·∫B − B·r), these are the mean of B over the term, and B over the term.
struct Loadings {
    of_pull: f64,
    of_rate: f64,
}

impl CirProcess {
    fn new(values: &[f64], r0: f64, risk_price: f64) -> Self {
        let Reversion {
            speed,
            level,
            volatility,
        } = LAYOUT.read(values);
        Self {
            r0,
            pull: speed * level,
            speed: speed + risk_price * volatility,
            volatility,
        }
    }

    /// Gives √(speed² + 2σ²). The bond price is even in it, so it can take the sign of the speed,
    /// and then nothing cancels in their sum.
    fn root(&self) -> f64 {
        libm::hypot(self.speed, SQRT_2 * self.volatility).copysign(self.speed + 0.0)
    }

    /// The textbook raises a number near 1 to the power 2·pull/σ². With a speed of 0.1, a level of
    /// 5% and a volatility of 1e-10 that loses every digit.
    fn loadings(&self, years: f64) -> Loadings {
        let root = self.root();
        let sum = root + self.speed;
        let average = decay::average(root * years);
        let share = if sum == 0.0 { 0.5 } else { root / sum };
        let ratio = if sum == 0.0 {
            0.0
        } else {
            (self.volatility / sum).powi(2)
        };
        let y = ratio * sum * years * average;

        let of_pull = if y.abs() >= 0.1 {
            // At a negative speed, the series below would be a difference of two huge terms here.
            2.0 / sum + 2.0 * libm::log1p(-y) / (self.volatility.powi(2) * years)
        } else {
            // The series is that of (−ln(1 − y) − y)/y².
            let tail = (2..19)
                .rev()
                .fold(0.0, |tail, n| 1.0 / f64::from(n) + y * tail);
            2.0 * years * (share * decay::drift(root * years) - ratio * average * average * tail)
        };
        Loadings {
            of_pull,
            of_rate: average / (1.0 - y),
        }
    }

    fn moments(&self, rate: f64, years: f64) -> Moments {
        let b = years * decay::average(self.speed * years);
        let kept = rate * (1.0 - self.speed * b);
        Moments {
            mean: kept + self.pull * b,
            sd: self.volatility * (b * (kept + self.pull * b / 2.0)).sqrt(),
        }
    }

    fn state(&self) -> Diffusion {
        Diffusion {
            start: self.r0,
            pull: self.pull,
            speed: self.speed,
            volatility: self.volatility,
            exponent: 0.5,
            floor: Some(0.0),
            risk_price: 0.0,
        }
    }
}

impl Process for CirProcess {
    fn start(&self) -> Factors {
        [self.r0, 0.0, 0.0]
    }

    fn dynamics(&self) -> Dynamics {
        Dynamics::SquareRoot(self.state())
    }

    fn diffusion(&self) -> Option<(Diffusion, Link)> {
        Some((self.state(), Link::Rate))
    }

    fn future_yield(&self, _time: f64, tenor: f64) -> Option<Affine> {
        let Loadings { of_pull, of_rate } = self.loadings(tenor);
        Some(Affine::of_one_factor(self.pull * of_pull, of_rate))
    }

    fn forward(&self, years: f64) -> Option<f64> {
        let b = years * self.loadings(years).of_rate;
        Some(self.pull * b + self.r0 * (1.0 - self.speed * b - 0.5 * (self.volatility * b).powi(2)))
    }

    fn long_rate(&self) -> Option<f64> {
        let rate = 2.0 * self.pull / (self.speed + self.root().abs());
        rate.is_finite().then_some(rate)
    }

    /// The bounds are Keller-Ressel and Steiner's (2008).
    fn shape(&self) -> Option<Shape> {
        if self.pull <= self.speed * self.r0 {
            return Some(Shape::Falling);
        }

        let root = self.root().abs();
        let gap = (root - self.speed) / (root + self.speed);
        let share = if gap > 0.0 {
            libm::log1p(gap) / gap
        } else {
            1.0
        };
        let rises = self
            .long_rate()
            .is_none_or(|long_rate| self.r0 <= long_rate * share);
        Some(if rises { Shape::Rising } else { Shape::Humped })
    }

    fn zero_option(&self, side: Side, expiry: f64, maturity: f64, strike: f64) -> Option<f64> {
        let bond = self.discount(maturity)?;
        let cash = strike * self.discount(expiry)?;
        let intrinsic = (side.sign() * (bond - cash)).max(0.0);
        let rate_is_certain = self.volatility < 1e-9 || expiry == 0.0 || self.pull + self.r0 == 0.0;
        if rate_is_certain || strike <= 0.0 {
            return Some(intrinsic);
        }

        let term = maturity - expiry;
        let bond_yield = self.future_yield(expiry, term)?;
        let slope = bond_yield.slopes[0];
        let critical_rate = (-libm::log(strike) / term - bond_yield.intercept) / slope;

        // These are the textbook's ρ·e^(hT), ρ and ρ + ψ. The first would overflow as a product.
        let root = self.root().abs();
        let variance = self.volatility.powi(2);
        let grown_rho = 2.0 / (variance * expiry * decay::average(root * expiry));
        let rho = grown_rho * libm::exp(-root * expiry);
        let scale = rho + (self.speed + root) / variance;

        let chance_of_exercise = |scale: f64| {
            let degrees = 4.0 * self.pull / variance;
            let noncentrality = 2.0 * rho * grown_rho * self.r0 / scale;
            noncentral::cdf(2.0 * critical_rate * scale, degrees, noncentrality)
        };
        let call =
            bond * chance_of_exercise(scale + term * slope) - cash * chance_of_exercise(scale);
        let value = match side {
            Side::Call => call,
            Side::Put => call - bond + cash,
        };
        Some(value.max(intrinsic))
    }
}

/// Each step is a scaled noncentral chi-squared.
struct ExactLikelihood<'a> {
    history: History<'a>,
    euler: EulerLikelihood<'a, PowerOfRate>,
}

impl Likelihood for ExactLikelihood<'_> {
    fn first_guess(&self, fixed: &[Option<f64>]) -> Vec<f64> {
        let mut guess = self.euler.first_guess(fixed);
        let Reversion { speed, level, .. } = LAYOUT.read(&guess);

        // There is no density if the drift is negative at a rate of 0, so one sign must turn.
        if speed * level < 0.0 {
            if fixed[LAYOUT.level].is_none() {
                guess[LAYOUT.level] = (0.1 * level.abs()).copysign(speed);
            } else {
                guess[LAYOUT.speed] = 0.01_f64.copysign(level);
            }
        }
        guess
    }

    fn moments(&self, values: &[f64]) -> Vec<Moments> {
        let process = CirProcess::new(values, 0.0, 0.0);
        self.history
            .steps()
            .map(|step| process.moments(step.from, step.years))
            .collect()
    }

    fn log_densities(&self, values: &[f64]) -> Vec<f64> {
        let Reversion {
            speed,
            level,
            volatility,
        } = LAYOUT.read(values);
        let variance = volatility * volatility;
        let order = 2.0 * speed * level / variance - 1.0;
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
                let u = (scale * keep * step.from).sqrt();
                let v = (scale * step.to).sqrt();
                ln_scale - (u - v).powi(2)
                    + order * libm::log(v / u)
                    + bessel::ln_scaled_i(order, 2.0 * u * v)
            };
            terms.extend(steps.by_ref().take(run.len()).map(log_density));
        }
        terms
    }
}
