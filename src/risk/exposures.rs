//! Cash flows reduced to a few present values, so that a move of the curve is cheap to value.

use crate::regulation::solvency2::Curves;
use crate::regulation::{CashFlow, Shock};
use std::array::from_fn;
use std::f64::consts::PI;

/// More cash flows than this are replaced by this many, of equal value under every smooth move.
const NODES: usize = 32;

/// The net present value that falls due at one time.
#[derive(Clone, Copy)]
pub struct Exposure {
    pub time: f64,
    pub value: f64,
}

impl Exposure {
    /// Gives the value that is lost when the zero yield at this time rises by `change`.
    pub fn loss(&self, change: f64) -> f64 {
        -self.value * libm::expm1((-self.time * change).min(600.0))
    }
}

/// Discounts the future cash flows on the base curves, and lists them in order of time.
pub fn of(curves: &Curves, flows: &[CashFlow]) -> Vec<Exposure> {
    let discounting = curves.discount_curves(Shock::Base);
    let exposure = |flow: &CashFlow| {
        let assets = flow.assets * discounting.assets.discount(flow.time);
        let liabilities = flow.liabilities * discounting.liabilities.discount(flow.time);
        Exposure {
            time: flow.time,
            value: assets - liabilities,
        }
    };
    let future_flows = flows.iter().filter(|flow| flow.time > 0.0);
    let mut exposures: Vec<Exposure> = future_flows.map(exposure).collect();
    exposures.sort_by(|a, b| a.time.total_cmp(&b.time));

    if exposures.len() <= NODES {
        exposures
    } else {
        on_chebyshev_nodes(&exposures)
    }
}

/// A move multiplies a value by a factor that is smooth in √time, so a polynomial through
/// Chebyshev's nodes gives that factor to about ten digits. Each flow can therefore share its value
/// among the nodes, by the weights of barycentric interpolation.
fn on_chebyshev_nodes(exposures: &[Exposure]) -> Vec<Exposure> {
    let last_root = exposures[exposures.len() - 1].time.sqrt();
    let angle = |node: usize| PI * (node as f64 + 0.5) / NODES as f64;
    let sign = |node: usize| if node.is_multiple_of(2) { 1.0 } else { -1.0 };
    let roots: [f64; NODES] = from_fn(|node| last_root * (1.0 - libm::cos(angle(node))) / 2.0);
    let weights: [f64; NODES] = from_fn(|node| libm::sin(angle(node)) * sign(node));

    let mut nodes = roots.map(|root| Exposure {
        time: root * root,
        value: 0.0,
    });
    for exposure in exposures {
        // The tiny term saves a flow that falls exactly on a node from a division by 0.
        let root = exposure.time.sqrt();
        let shares: [f64; NODES] = from_fn(|node| weights[node] / (root - roots[node] + 1e-200));
        let total: f64 = shares.iter().sum();
        for (node, share) in nodes.iter_mut().zip(shares) {
            node.value += exposure.value * (share / total);
        }
    }
    nodes.into()
}
