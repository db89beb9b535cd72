//! Hull and White (1990): dr = (θ(t) − speed·r)dt + volatility·dW, with θ(t) such that it reprices today's curve.
//!
//! The rate is a Vasicek state that starts and reverts at 0, plus a shift. θ(t) itself is never needed, which
//! matters because a curve of constant forward rates has no slope to give it.

use crate::math::decay;
use crate::models::*;
use crate::rates::History;
use crate::rates::ZeroCurve;
use std::sync::Arc;

pub struct HullWhite;
/// Fitted to a history as Vasicek is. The level describes that history and plays no part in a price.
struct OnHistory;

fn process(speed: f64, volatility: f64, parameters: &Parameters) -> Arc<dyn Process> {
    Arc::new(HullWhiteProcess {
        state: GaussianFactor::new(&[speed, 0.0, volatility], 0.0),
        curve: parameters.curve.clone(),
    })
}

impl Model for HullWhite {
    fn name(&self) -> &'static str {
        "hull-white"
    }

    fn title(&self) -> &'static str {
        "Hull-White"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[Parameter::SPEED, Parameter::VOLATILITY]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        process(parameters.values[0], parameters.values[1], parameters)
    }

    fn on_history(&self) -> Option<&'static dyn Model> {
        Some(&OnHistory)
    }

    fn market(&self) -> Option<MarketCalibrator<'_>> {
        Some(MarketCalibrator::Exact(self))
    }

    fn allows_negative_rates(&self) -> bool {
        true
    }

    fn has_closed_forms(&self) -> bool {
        true
    }
}

impl ExactFit for HullWhite {}

impl Model for OnHistory {
    fn name(&self) -> &'static str {
        HullWhite.name()
    }

    fn title(&self) -> &'static str {
        HullWhite.title()
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[
            Parameter::SPEED,
            Parameter {
                label: "Level γ (of the history only)",
                ..Parameter::LEVEL
            },
            Parameter::VOLATILITY,
        ]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        process(parameters.values[0], parameters.values[2], parameters)
    }

    fn history(&self) -> Option<&dyn HistoryEstimator> {
        Some(self)
    }

    fn market(&self) -> Option<MarketCalibrator<'_>> {
        Some(MarketCalibrator::Exact(self))
    }

    fn allows_negative_rates(&self) -> bool {
        true
    }

    fn has_closed_forms(&self) -> bool {
        true
    }
}

impl HistoryEstimator for OnHistory {
    fn likelihood<'a>(&self, history: History<'a>, scheme: Scheme) -> Box<dyn Likelihood + 'a> {
        let likelihood: Option<Box<dyn Likelihood + 'a>> =
            { HistoryEstimator::likelihood(&super::vasicek::Vasicek, history, scheme).into() };
        likelihood.unwrap()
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

impl ExactFit for OnHistory {}

struct HullWhiteProcess {
    state: GaussianFactor,
    curve: Arc<ZeroCurve>,
}

impl HullWhiteProcess {
    /// How far the mean rate lies above the forward rate.
    fn convexity(&self, time: f64) -> f64 {
        0.5 * (self.state.volatility * self.state.b(time)).powi(2)
    }
}

impl Process for HullWhiteProcess {
    fn start(&self) -> Factors {
        Factors::default()
    }

    fn dynamics(&self) -> Dynamics {
        Dynamics::Gaussian(vec![self.state])
    }

    fn diffusion(&self) -> Option<(Diffusion, Link)> {
        Some((
            Diffusion::gaussian(0.0, self.state),
            Link::Shifted(self.curve.clone()),
        ))
    }

    fn shift(&self, time: f64) -> (f64, f64) {
        let variance =
            self.state.volatility.powi(2) * time.powi(3) * decay::variance(self.state.speed * time);
        (
            self.curve.forward(time) + self.convexity(time),
            self.curve.integral(time) + variance / 2.0,
        )
    }

    fn future_yield(&self, time: f64, tenor: f64) -> Option<Affine> {
        let forward = (self.curve.integral(time + tenor) - self.curve.integral(time)) / tenor;
        let (slope, sd) = (
            decay::average(self.state.speed * tenor),
            self.state.moments(0.0, time, Scheme::Exact).sd,
        );
        Some(Affine::of_one(
            forward + slope * (self.convexity(time) + 0.5 * tenor * slope * sd * sd),
            slope,
        ))
    }

    fn zero_yield(&self, years: f64) -> Option<f64> {
        Some(self.curve.zero(years))
    }

    fn forward(&self, years: f64) -> Option<f64> {
        Some(self.curve.forward(years))
    }

    fn normal_rate(&self, time: f64) -> Option<Moments> {
        Some(Moments {
            mean: self.shift(time).0,
            ..self.state.moments(0.0, time, Scheme::Exact)
        })
    }

    fn bond_volatility(&self, expiry: f64, maturity: f64) -> Option<f64> {
        Some(self.state.bond_volatility(expiry, maturity))
    }
}
