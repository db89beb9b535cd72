//! The textbook tree of a lognormal model, small enough to read and to check by hand.

use crate::math::roots;
use crate::models::dynamics::Lognormal;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Branching {
    Binomial,
    /// This is Hull and White's (1994) branching, where `reversion` is speed × step.
    Trinomial {
        reversion: f64,
    },
}

impl Branching {
    /// Gives the distance between nodes, in standard deviations of one step.
    pub fn spacing(self) -> f64 {
        match self {
            Self::Binomial => 1.0,
            Self::Trinomial { .. } => 3f64.sqrt(),
        }
    }

    /// Lists the heights that the node at height `node` leads to, each with its probability.
    pub fn branches(self, node: i32) -> Vec<(i32, f64)> {
        let Self::Trinomial { reversion } = self else {
            return vec![(node + 1, 0.5), (node - 1, 0.5)];
        };

        // At its widest the tree branches inward, which keeps every probability positive.
        let widest = (0.184 / reversion).floor().min(1e6) as i32 + 1;
        let middle = node.clamp(1 - widest, widest - 1);
        let gap = f64::from(node) * (1.0 - reversion) - f64::from(middle);
        let side = |sign: f64| 1.0 / 6.0 + (gap * gap + sign * gap) / 2.0;
        vec![
            (middle + 1, side(1.0)),
            (middle, 2.0 / 3.0 - gap * gap),
            (middle - 1, side(-1.0)),
        ]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// Heights are counted up and down from the centre.
    pub height: i32,
    pub rate: f64,
    /// This is today's value of 1 paid in this node.
    pub price: f64,
}

/// The nodes at one time.
#[derive(Clone, Debug)]
pub struct Stage {
    pub time: f64,
    /// This is the rate at height 0.
    pub centre: f64,
    pub volatility: f64,
    /// The nodes run from the lowest to the highest.
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
pub struct Tree {
    pub step: f64,
    pub branching: Branching,
    /// The rates are compounded once a year, and not continuously.
    pub annual: bool,
    pub stages: Vec<Stage>,
}

impl Tree {
    /// Fits by forward induction: each stage's centre reprices the bond that matures at its end.
    pub fn fitted(
        model: &Lognormal,
        branching: Branching,
        step: f64,
        steps: usize,
    ) -> Option<Self> {
        let discounted =
            |node: Node| node.price * libm::exp(-step * model.to_continuous(node.rate));
        let mut prices_by_height = BTreeMap::from([(0, 1.0)]);
        let mut stages = Vec::new();

        for time in (0..steps).map(|index| index as f64 * step) {
            let volatility = model.volatility_at(time + step / 2.0);
            let spacing = volatility * step.sqrt() * branching.spacing();
            let nodes_around = |ln_centre: f64| {
                prices_by_height.iter().map(move |(&height, &price)| Node {
                    height,
                    rate: libm::exp(ln_centre + spacing * f64::from(height)),
                    price,
                })
            };
            let excess = |ln_centre: f64| {
                let bond: f64 = nodes_around(ln_centre).map(discounted).sum();
                bond - model.curve.discount(time + step)
            };
            let ln_centre = roots::crossing(excess, -3.0, 0.5)?;
            let nodes: Vec<Node> = nodes_around(ln_centre).collect();

            prices_by_height.clear();
            for node in &nodes {
                for (height, chance) in branching.branches(node.height) {
                    *prices_by_height.entry(height).or_default() += chance * discounted(*node);
                }
            }
            stages.push(Stage {
                time,
                centre: libm::exp(ln_centre),
                volatility,
                nodes,
            });
        }
        Some(Self {
            step,
            branching,
            annual: model.annual,
            stages,
        })
    }
}
