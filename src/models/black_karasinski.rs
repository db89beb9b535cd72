//! Black and Karasinski (1991): d ln r = (θ(t) − speed·ln r)dt + volatility·dW, fitted to today's curve.

use super::*;

pub struct Family;

fn lognormal(setup: &Setup) -> Lognormal {
    let (speed, volatility) = (setup.params[0], setup.params[1]);
    Lognormal { curve: setup.curve.clone(), speed, volatility, shape: Arc::default(), annual: false }
}

impl Model for Family {
    fn name(&self) -> &'static str {
        "black-karasinski"
    }

    fn title(&self) -> &'static str {
        "Black-Karasinski"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[SPEED, Parameter { label: "Volatility σ of ln r", ..VOLATILITY }]
    }

    fn abilities(&self) -> &'static [Ability] {
        &[Ability::ExactCurve, Ability::Lattice]
    }

    fn process(&self, setup: &Setup) -> Arc<dyn Process> {
        Arc::new(lognormal(setup))
    }

    fn tree(&self, setup: &Setup, years: f64, steps: usize) -> Option<Tree> {
        // The branches' probabilities stay positive only while a step is short beside the mean reversion.
        let speed = setup.params[0];
        let years = years / (2.0 * speed * years).ceil().max(1.0);
        Tree::fitted(&lognormal(setup), Branching::Trinomial { reversion: speed * years }, years, steps)
    }

    fn bounded(&self) -> Vec<usize> {
        vec![0]
    }
}
