//! Vasicek (1977): dr = speed·(level − r)dt + volatility·dW.

use crate::math::decay;
use crate::models::likelihood::SumOfSquares;
use crate::models::*;
use crate::rates::History;
use std::f64::consts::TAU;
use std::sync::Arc;

pub struct Vasicek;

impl Model for Vasicek {
    fn name(&self) -> &'static str {
        "vasicek"
    }

    fn title(&self) -> &'static str {
        "Vasicek"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[Parameter::SPEED, Parameter::LEVEL, Parameter::VOLATILITY]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        Arc::new(GaussianSum(vec![(
            GaussianFactor::new(
                &parameters.values,
                parameters.in_drift(parameters.risk_price),
            ),
            parameters.r0,
        )]))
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

    fn allows_negative_rates(&self) -> bool {
        true
    }

    fn has_closed_forms(&self) -> bool {
        true
    }
}

impl HistoryEstimator for Vasicek {
    fn likelihood<'a>(&self, history: History<'a>, scheme: Scheme) -> Box<dyn Likelihood + 'a> {
        let likelihood: Option<Box<dyn Likelihood + 'a>> = {
            Some(Box::new(Sample {
                history,
                scheme,
                groups: EqualSteps::group(history),
            }))
        };
        likelihood.unwrap()
    }

    fn nested_in(&self) -> &'static [WiderModel] {
        &[
            WiderModel {
                name: "ckls",
                on_boundary: true,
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

    fn regression(&self) -> Option<ReversionLayout> {
        Some(ReversionLayout {
            speed: 0,
            level: 1,
            volatility: 2,
        })
    }
}

/// One step from the rate r, with independent standard normal draws z and z′.
///
/// The next rate is `keep`·r + `shift` + `sd`·z. The integral of the rate over the step is
/// `area_keep`·r + `area_shift` + `area_shared`·z + `area_own`·z′.
#[derive(Clone, Copy, Debug, Default)]
pub struct LinearStep {
    pub keep: f64,
    pub shift: f64,
    pub sd: f64,
    pub area_keep: f64,
    pub area_shift: f64,
    pub area_shared: f64,
    pub area_own: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct GaussianFactor {
    pub speed: f64,
    pub level: f64,
    pub volatility: f64,
    /// 0 gives the real-world dynamics.
    pub risk_price: f64,
}

impl GaussianFactor {
    pub fn new(params: &[f64], risk_price: f64) -> Self {
        Self {
            speed: params[0],
            level: params[1],
            volatility: params[2],
            risk_price,
        }
    }

    /// Everything is written in terms of this, because level − λσ/speed has no value at speed 0.
    pub fn drift(&self, rate: f64) -> f64 {
        self.speed * (self.level - rate) - self.risk_price * self.volatility
    }

    /// How long the starting drift acts, and the variance per unit of volatility², over a step.
    pub fn effective_times(&self, years: f64, scheme: Scheme) -> (f64, f64) {
        match scheme {
            Scheme::Exact => (
                self.b(years),
                years * decay::average(2.0 * self.speed * years),
            ),
            Scheme::Euler => (years, years),
        }
    }

    /// B in price = A·exp(−B·r).
    pub fn b(&self, years: f64) -> f64 {
        years * decay::average(self.speed * years)
    }

    pub fn linear_step(&self, years: f64, scheme: Scheme) -> LinearStep {
        let (drifting, diffusing) = self.effective_times(years, scheme);
        let (keep, shift, sd) = (
            1.0 - self.speed * drifting,
            self.drift(0.0) * drifting,
            self.volatility * diffusing.sqrt(),
        );
        let [area_keep, area_shift, area_shared, area_own] = match scheme {
            // The trapezium rule.
            Scheme::Euler => [1.0 + keep, shift, sd, 0.0].map(|term| term * years / 2.0),
            // The rate and its integral are jointly normal, with covariance σ²B²/2.
            Scheme::Exact => {
                let (x, shared) = (
                    self.speed * years,
                    0.5 * drifting * drifting / diffusing.sqrt(),
                );
                let own = (years.powi(3) * decay::variance(x) - shared * shared)
                    .max(0.0)
                    .sqrt();
                [
                    drifting,
                    self.drift(0.0) * years * years * decay::drift(x),
                    self.volatility * shared,
                    self.volatility * own,
                ]
            }
        };
        LinearStep {
            keep,
            shift,
            sd,
            area_keep,
            area_shift,
            area_shared,
            area_own,
        }
    }

    pub fn moments(&self, rate: f64, years: f64, scheme: Scheme) -> Moments {
        let (drifting, diffusing) = self.effective_times(years, scheme);
        Moments {
            mean: rate + self.drift(rate) * drifting,
            sd: self.volatility * diffusing.sqrt(),
        }
    }

    pub fn bond_volatility(&self, expiry: f64, maturity: f64) -> f64 {
        self.b(maturity - expiry) * self.moments(0.0, expiry, Scheme::Exact).sd
    }

    pub fn zero_yield(&self, short_rate: f64, years: f64) -> f64 {
        let x = self.speed * years;
        let convexity = 0.5 * (self.volatility * years).powi(2) * decay::variance(x);
        short_rate + self.drift(short_rate) * years * decay::drift(x) - convexity
    }

    pub fn forward(&self, short_rate: f64, years: f64) -> f64 {
        let b = self.b(years);
        short_rate + self.drift(short_rate) * b - 0.5 * (self.volatility * b).powi(2)
    }

    fn long_rate(&self) -> Option<f64> {
        let ratio = self.volatility / self.speed;
        Some(self.level - self.risk_price * ratio - 0.5 * ratio * ratio)
            .filter(|rate| self.speed > 0.0 && rate.is_finite())
    }

    fn shape(&self, short_rate: f64) -> Shape {
        // Vasicek's bounds R∞ − σ²/4α² and R∞ + σ²/2α², multiplied out so that they hold at speed 0 and below.
        let drift = self.drift(short_rate);
        if drift <= 0.0 {
            Shape::Falling
        } else if self.volatility == 0.0 || self.speed * drift >= 0.75 * self.volatility.powi(2) {
            Shape::Rising
        } else {
            Shape::Humped
        }
    }
}

/// A rate that is the sum of independent factors, each with today's value.
pub struct GaussianSum(pub Vec<(GaussianFactor, f64)>);

impl GaussianSum {
    pub fn factors(&self) -> Vec<GaussianFactor> {
        self.0.iter().map(|(factor, _)| *factor).collect()
    }

    fn total(&self, term: impl Fn(&GaussianFactor, f64) -> f64) -> f64 {
        self.0
            .iter()
            .map(|(factor, today)| term(factor, *today))
            .sum()
    }

    fn each(&self, term: impl Fn(&GaussianFactor, f64) -> f64) -> Factors {
        std::array::from_fn(|index| {
            self.0
                .get(index)
                .map_or(0.0, |(factor, today)| term(factor, *today))
        })
    }

    fn only(&self) -> Option<(GaussianFactor, f64)> {
        (self.0.len() == 1).then(|| self.0[0])
    }
}

impl Process for GaussianSum {
    fn start(&self) -> Factors {
        self.each(|_, today| today)
    }

    fn dynamics(&self) -> Dynamics {
        Dynamics::Gaussian(self.0.iter().map(|(factor, _)| *factor).collect())
    }

    fn diffusion(&self) -> Option<(Diffusion, Link)> {
        self.only()
            .map(|(factor, today)| (Diffusion::gaussian(today, factor), Link::Rate))
    }

    fn future_yield(&self, _: f64, tenor: f64) -> Option<Affine> {
        let slopes = self.each(|factor, _| decay::average(factor.speed * tenor));
        Some(Affine {
            intercept: self.total(|factor, _| factor.zero_yield(0.0, tenor)),
            slopes,
        })
    }

    fn zero_yield(&self, years: f64) -> Option<f64> {
        Some(self.total(|factor, today| factor.zero_yield(today, years)))
    }

    fn forward(&self, years: f64) -> Option<f64> {
        Some(self.total(|factor, today| factor.forward(today, years)))
    }

    fn long_rate(&self) -> Option<f64> {
        self.0.iter().map(|(factor, _)| factor.long_rate()).sum()
    }

    fn shape(&self) -> Option<Shape> {
        self.only().map(|(factor, today)| factor.shape(today))
    }

    fn normal_rate(&self, time: f64) -> Option<Moments> {
        let moments =
            |factor: &GaussianFactor, today: f64| factor.moments(today, time, Scheme::Exact);
        let sd = self
            .each(|factor, today| moments(factor, today).sd)
            .into_iter()
            .fold(0.0, libm::hypot);
        Some(Moments {
            mean: self.total(|factor, today| moments(factor, today).mean),
            sd,
        })
    }

    fn bond_volatility(&self, expiry: f64, maturity: f64) -> Option<f64> {
        Some(
            self.each(|factor, _| factor.bond_volatility(expiry, maturity))
                .into_iter()
                .fold(0.0, libm::hypot),
        )
    }
}

struct Sample<'a> {
    history: History<'a>,
    scheme: Scheme,
    groups: Vec<EqualSteps>,
}

impl Sample<'_> {
    fn total(&self, term: impl Fn(&EqualSteps) -> f64) -> f64 {
        self.groups.iter().map(term).sum()
    }

    /// Calls `term` with each step's outcome, moments and ln(sd √2π). A run of equal steps shares its exponentials.
    fn each_step<T>(&self, params: &[f64], term: impl Fn(f64, Moments, f64) -> T) -> Vec<T> {
        let (model, mut steps) = (GaussianFactor::new(params, 0.0), self.history.steps());
        let mut terms = Vec::with_capacity(self.history.years.len());
        for run in self.history.years.chunk_by(|a, b| a == b) {
            let (drifting, diffusing) = model.effective_times(run[0], self.scheme);
            let sd = model.volatility * diffusing.sqrt();
            let log_scale = libm::log(sd * TAU.sqrt());
            let moments = |from: f64| Moments {
                mean: from + model.drift(from) * drifting,
                sd,
            };
            terms.extend(
                steps
                    .by_ref()
                    .take(run.len())
                    .map(|step| term(step.to, moments(step.from), log_scale)),
            );
        }
        terms
    }

    fn squares(&self, params: &[f64]) -> SumOfSquares {
        let model = GaussianFactor::new(params, 0.0);
        let mut squares = SumOfSquares {
            residuals: Vec::with_capacity(3 * self.groups.len()),
            log_scale: 0.0,
        };
        for group in &self.groups {
            let (drifting, diffusing) = model.effective_times(group.years, self.scheme);
            let errors = group.errors(
                model.drift(group.mean_rate) * drifting,
                -model.speed * drifting,
            );
            squares
                .residuals
                .extend(errors.map(|error| error / diffusing.sqrt()));
            squares.log_scale += 0.5 * group.count * libm::log(diffusing);
        }
        squares
    }
}

impl Likelihood for Sample<'_> {
    fn first_guess(&self, _: &[Option<f64>]) -> Vec<f64> {
        // The Euler regression, each step weighted by its length.
        let (span, count) = (self.total(|g| g.count * g.years), self.total(|g| g.count));
        let mean_rate = self.total(|g| g.count * g.years * g.mean_rate) / span;
        let mean_drift = self.total(|g| g.count * g.mean_change) / span;
        let spread =
            self.total(|g| g.years * (g.spread + g.count * (g.mean_rate - mean_rate).powi(2)));
        let covariance = self
            .total(|g| g.slope * g.spread + g.count * (g.mean_rate - mean_rate) * g.mean_change);
        let pull = if spread > 0.0 && covariance != 0.0 {
            -covariance / spread
        } else {
            1e-6
        };
        let step = span / count;
        let speed = if self.scheme == Scheme::Exact {
            -libm::log1p(-(pull * step).min(0.95)) / step
        } else {
            pull
        };
        let level = mean_rate + mean_drift / pull;
        let variance = self
            .squares(&[speed, level, 1.0])
            .residuals
            .iter()
            .map(|r| r * r)
            .sum::<f64>()
            / count;
        vec![speed, level, variance.sqrt()]
    }

    fn log_likelihood(&self, params: &[f64]) -> f64 {
        let (squares, variance) = (self.squares(params), params[2] * params[2]);
        let sum_v2 = squares.residuals.iter().map(|r| r * r).sum::<f64>() / variance;
        -0.5 * self.total(|g| g.count) * libm::log(TAU * variance)
            - squares.log_scale
            - 0.5 * sum_v2
    }

    fn moments(&self, params: &[f64]) -> Vec<Moments> {
        self.each_step(params, |_, moments, _| moments)
    }

    fn log_densities(&self, params: &[f64]) -> Vec<f64> {
        self.each_step(params, |next, moments, log_scale| {
            -log_scale - 0.5 * ((next - moments.mean) / moments.sd).powi(2)
        })
    }

    fn sum_of_squares(&self, params: &[f64]) -> Option<SumOfSquares> {
        Some(self.squares(params))
    }
}
