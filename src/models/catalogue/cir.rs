//! Cox, Ingersoll and Ross (1985): dr = speed·(level − r)dt + volatility·√r·dW.
//!
//! Its market price of risk is λ√r, which keeps the closed forms: the risk-neutral speed is speed + λ·volatility.

use crate::math::{bessel, decay, noncentral};
use crate::models::euler::{self, PowerOfRate};
use crate::models::*;
use crate::rates::History;
use crate::rates::Step;
use std::sync::Arc;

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
        Arc::new(CirProcess::new(
            &parameters.values,
            parameters.r0,
            parameters.in_drift(parameters.risk_price),
        ))
    }

    fn bounded(&self) -> Vec<usize> {
        vec![1]
    }

    fn validate(&self, params: &[f64]) -> Option<String> {
        (params[0] * params[1] < 0.0)
            .then(|| "speed × level cannot be below 0, or the rate would be too".to_owned())
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }

    fn market(&self) -> Option<MarketCalibrator<'_>> {
        Some(MarketCalibrator::Approximate(ReversionLayout {
            speed: 0,
            level: 1,
            volatility: 2,
        }))
    }

    fn has_closed_forms(&self) -> bool {
        true
    }
}

impl HistoryEstimator for Cir {
    fn likelihood<'a>(&self, history: History<'a>, scheme: Scheme) -> Box<dyn Likelihood + 'a> {
        let likelihood: Option<Box<dyn Likelihood + 'a>> = {
            let euler = euler::Sample::new(history, PowerOfRate(Some(0.5)));
            Some(if scheme == Scheme::Euler {
                Box::new(euler)
            } else {
                Box::new(Sample { history, euler })
            })
        };
        likelihood.unwrap()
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

    fn has_exact_likelihood(&self) -> bool {
        true
    }
}

#[derive(Clone, Copy, Debug)]
pub struct CirProcess {
    r0: f64,
    /// speed × level.
    pull: f64,
    speed: f64,
    volatility: f64,
}

impl CirProcess {
    pub fn new(params: &[f64], r0: f64, risk_price: f64) -> Self {
        Self {
            r0,
            pull: params[0] * params[1],
            speed: params[0] + risk_price * params[2],
            volatility: params[2],
        }
    }

    /// √(speed² + 2σ²). The bond price is even in it, and with the speed's sign nothing cancels in their sum.
    fn root(&self) -> f64 {
        libm::hypot(self.speed, std::f64::consts::SQRT_2 * self.volatility)
            .copysign(self.speed + 0.0)
    }

    /// B/T, and the mean of B over the term, in price = exp(−pull·∫B − B·r).
    ///
    /// The textbook raises a number near 1 to the power 2·pull/σ². At (0.1, 5%, 1e-10) that loses every digit.
    pub fn loadings(&self, years: f64) -> (f64, f64) {
        let root = self.root();
        let (sum, average) = (root + self.speed, decay::average(root * years));
        let (share, ratio) = if sum == 0.0 {
            (0.5, 0.0)
        } else {
            (root / sum, (self.volatility / sum).powi(2))
        };
        let y = ratio * sum * years * average;
        if y.abs() >= 0.1 {
            // Here the form below would be a difference of two huge terms, at a negative speed.
            return (
                average / (1.0 - y),
                2.0 / sum + 2.0 * libm::log1p(-y) / (self.volatility.powi(2) * years),
            );
        }
        // (−ln(1 − y) − y)/y².
        let tail = (2..19)
            .rev()
            .fold(0.0, |sum, n| 1.0 / f64::from(n) + y * sum);
        (
            average / (1.0 - y),
            2.0 * years * (share * decay::drift(root * years) - ratio * average * average * tail),
        )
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
        let Self {
            r0,
            pull,
            speed,
            volatility,
        } = *self;
        Diffusion {
            start: r0,
            pull,
            speed,
            volatility,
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

    fn future_yield(&self, _: f64, tenor: f64) -> Option<Affine> {
        let (slope, mean_b) = self.loadings(tenor);
        Some(Affine::of_one(self.pull * mean_b, slope))
    }

    fn forward(&self, years: f64) -> Option<f64> {
        let b = years * self.loadings(years).0;
        Some(self.pull * b + self.r0 * (1.0 - self.speed * b - 0.5 * (self.volatility * b).powi(2)))
    }

    fn long_rate(&self) -> Option<f64> {
        Some(2.0 * self.pull / (self.speed + self.root().abs())).filter(|rate| rate.is_finite())
    }

    fn shape(&self) -> Option<Shape> {
        // Keller-Ressel and Steiner's (2008) bounds.
        let (root, long_rate) = (self.root().abs(), self.long_rate());
        let gap = (root - self.speed) / (root + self.speed);
        let rises_up_to = long_rate.map(|rate| {
            rate * if gap > 0.0 {
                libm::log1p(gap) / gap
            } else {
                1.0
            }
        });
        Some(match () {
            () if self.pull <= self.speed * self.r0 => Shape::Falling,
            () if rises_up_to.is_none_or(|highest| self.r0 <= highest) => Shape::Rising,
            () => Shape::Humped,
        })
    }

    fn zero_option(&self, side: Side, expiry: f64, maturity: f64, strike: f64) -> Option<f64> {
        let (bond, cash, term) = (
            self.discount(maturity)?,
            strike * self.discount(expiry)?,
            maturity - expiry,
        );
        let intrinsic = (side.sign() * (bond - cash)).max(0.0);
        if self.volatility < 1e-9 || expiry == 0.0 || strike <= 0.0 || self.pull + self.r0 == 0.0 {
            return Some(intrinsic);
        }
        let (future, root, variance) = (
            self.future_yield(expiry, term)?,
            self.root().abs(),
            self.volatility.powi(2),
        );
        let critical = (-libm::log(strike) / term - future.intercept) / future.slopes[0];
        // The textbook's ρ·e^(hT) and ρ + ψ. The first would overflow as a product.
        let grown = 2.0 / (variance * expiry * decay::average(root * expiry));
        let rho = grown * libm::exp(-root * expiry);
        let scale = rho + (self.speed + root) / variance;
        let chance = |scale: f64| {
            noncentral::cdf(
                2.0 * critical * scale,
                4.0 * self.pull / variance,
                2.0 * rho * grown * self.r0 / scale,
            )
        };
        let call = bond * chance(scale + term * future.slopes[0]) - cash * chance(scale);
        Some(
            if side == Side::Call {
                call
            } else {
                call - bond + cash
            }
            .max(intrinsic),
        )
    }
}

struct Sample<'a> {
    history: History<'a>,
    euler: euler::Sample<'a, PowerOfRate>,
}

impl Likelihood for Sample<'_> {
    fn first_guess(&self, fixed: &[Option<f64>]) -> Vec<f64> {
        let mut guess = self.euler.first_guess(fixed);
        if guess[0] * guess[1] < 0.0 {
            // The regression's drift is below 0 at a rate of 0, where the density has no value.
            let (open, small) = if fixed[1].is_none() {
                (1, 0.1 * guess[1].abs())
            } else {
                (0, 0.01)
            };
            guess[open] = small.copysign(guess[1 - open]);
        }
        guess
    }

    fn moments(&self, params: &[f64]) -> Vec<Moments> {
        let model = CirProcess::new(params, 0.0, 0.0);
        self.history
            .steps()
            .map(|step| model.moments(step.from, step.years))
            .collect()
    }

    fn log_densities(&self, params: &[f64]) -> Vec<f64> {
        let (speed, variance) = (params[0], params[2] * params[2]);
        let order = 2.0 * speed * params[1] / variance - 1.0;
        let (mut steps, mut terms) = (
            self.history.steps(),
            Vec::with_capacity(self.history.years.len()),
        );
        for run in self.history.years.chunk_by(|a, b| a == b) {
            let scale = 2.0 / (variance * run[0] * decay::average(speed * run[0]));
            let (ln_scale, keep) = (libm::log(scale), libm::exp(-speed * run[0]));
            let density = |step: Step| {
                let (u, v) = ((scale * keep * step.from).sqrt(), (scale * step.to).sqrt());
                ln_scale - (u - v).powi(2)
                    + order * libm::log(v / u)
                    + bessel::ln_scaled_i(order, 2.0 * u * v)
            };
            terms.extend(steps.by_ref().take(run.len()).map(|step| {
                if order >= -1.0 {
                    density(step)
                } else {
                    f64::NAN
                }
            }));
        }
        terms
    }
}
