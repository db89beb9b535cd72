//! Black and Karasinski (1991): d ln r = (θ(t) − speed·ln r)dt + volatility·dW, fitted to today's curve.

use super::*;

pub struct Family;

fn lognormal(parameters: &Parameters) -> Lognormal {
    let (speed, volatility) = (parameters.values[0], parameters.values[1]);
    Lognormal {
        curve: parameters.curve.clone(),
        speed,
        volatility,
        shape: Arc::default(),
        annual: false,
    }
}

impl Model for Family {
    fn name(&self) -> &'static str {
        "black-karasinski"
    }

    fn title(&self) -> &'static str {
        "Black-Karasinski"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[
            SPEED,
            Parameter {
                label: "Volatility σ of ln r",
                ..VOLATILITY
            },
        ]
    }

    fn abilities(&self) -> &'static [Ability] {
        &[Ability::ExactCurve, Ability::Lattice]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        Arc::new(lognormal(parameters))
    }

    fn tree(&self, parameters: &Parameters, years: f64, steps: usize) -> Option<Tree> {
        // The branches' probabilities stay positive only while a step is short beside the mean reversion.
        let speed = parameters.values[0];
        let years = years / (2.0 * speed * years).ceil().max(1.0);
        Tree::fitted(
            &lognormal(parameters),
            Branching::Trinomial {
                reversion: speed * years,
            },
            years,
            steps,
        )
    }

    fn bounded(&self) -> Vec<usize> {
        vec![0]
    }
}
