//! Hull and White (1990): dr = (θ(t) − speed·r)dt + volatility·dW, with θ(t) such that it reprices today's curve.
//!
//! The rate is a Vasicek state that starts and reverts at 0, plus a shift. θ(t) itself is never needed, which
//! matters because a curve of constant forward rates has no slope to give it.

use super::*;
use crate::math::decay;
use crate::rates::ZeroCurve;

pub struct Family;
/// Fitted to a history as Vasicek is. The level describes that history and plays no part in a price.
struct OnHistory;

fn process(speed: f64, volatility: f64, parameters: &Parameters) -> Arc<dyn Process> {
    Arc::new(HullWhite {
        state: Vasicek::new(&[speed, 0.0, volatility], 0.0),
        curve: parameters.curve.clone(),
    })
}

impl Model for Family {
    fn name(&self) -> &'static str {
        "hull-white"
    }

    fn title(&self) -> &'static str {
        "Hull-White"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[SPEED, VOLATILITY]
    }

    fn abilities(&self) -> &'static [Ability] {
        &[
            Ability::ExactCurve,
            Ability::NegativeRates,
            Ability::Formula,
            Ability::Lattice,
        ]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        process(parameters.values[0], parameters.values[1], parameters)
    }

    fn on_history(&self) -> Option<&'static dyn Model> {
        Some(&OnHistory)
    }
}

impl Model for OnHistory {
    fn name(&self) -> &'static str {
        Family.name()
    }

    fn title(&self) -> &'static str {
        Family.title()
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[
            SPEED,
            Parameter {
                label: "Level γ (of the history only)",
                ..LEVEL
            },
            VOLATILITY,
        ]
    }

    fn abilities(&self) -> &'static [Ability] {
        use Ability::*;
        &[
            History,
            ExactLikelihood,
            Regression,
            ExactCurve,
            NegativeRates,
            Formula,
            Lattice,
        ]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        process(parameters.values[0], parameters.values[2], parameters)
    }

    fn likelihood<'a>(
        &self,
        history: History<'a>,
        scheme: Scheme,
    ) -> Option<Box<dyn Likelihood + 'a>> {
        vasicek::Family.likelihood(history, scheme)
    }
}

struct HullWhite {
    state: Vasicek,
    curve: Arc<ZeroCurve>,
}

impl HullWhite {
    /// How far the mean rate lies above the forward rate.
    fn convexity(&self, time: f64) -> f64 {
        0.5 * (self.state.volatility * self.state.b(time)).powi(2)
    }
}

impl Process for HullWhite {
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
