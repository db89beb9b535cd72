//! The textbook tree of a lognormal model, small enough to read and to check by hand.

use super::Lognormal;
use crate::math::roots;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Branching {
    Binomial,
    /// Hull and White's (1994), with speed × step.
    Trinomial {
        reversion: f64,
    },
}

impl Branching {
    /// The distance between nodes, in standard deviations of one step.
    pub fn spacing(self) -> f64 {
        if self == Self::Binomial {
            1.0
        } else {
            3f64.sqrt()
        }
    }

    /// The nodes that `node` leads to, each with its probability.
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
    /// Counted up and down from the centre.
    pub height: i32,
    pub rate: f64,
    /// Today's value of 1 paid in this node.
    pub price: f64,
}

#[derive(Clone, Debug)]
pub struct Stage {
    pub time: f64,
    /// The rate at height 0.
    pub centre: f64,
    pub volatility: f64,
    /// From the lowest to the highest.
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
pub struct Tree {
    pub step: f64,
    pub branching: Branching,
    /// Its rates are compounded once a year, and not continuously.
    pub annual: bool,
    pub stages: Vec<Stage>,
}

impl Tree {
    /// By forward induction: each stage's centre reprices the bond that matures at its end.
    pub fn fitted(
        model: &Lognormal,
        branching: Branching,
        step: f64,
        steps: usize,
    ) -> Option<Self> {
        let (mut prices, mut stages) = (BTreeMap::from([(0, 1.0)]), Vec::new());
        for time in (0..steps).map(|index| index as f64 * step) {
            let volatility = model.volatility_at(time + step / 2.0);
            let spacing = volatility * step.sqrt() * branching.spacing();
            let nodes = |ln_centre: f64| {
                let node = move |(height, price): (&i32, &f64)| Node {
                    height: *height,
                    rate: libm::exp(ln_centre + spacing * f64::from(*height)),
                    price: *price,
                };
                prices.iter().map(node)
            };
            let discounted =
                |node: Node| node.price * libm::exp(-step * model.to_continuous(node.rate));
            let excess = |ln_centre: f64| {
                nodes(ln_centre).map(discounted).sum::<f64>() - model.curve.discount(time + step)
            };
            let ln_centre = roots::crossing(excess, -3.0, 0.5)?;
            let stage = Stage {
                time,
                centre: libm::exp(ln_centre),
                volatility,
                nodes: nodes(ln_centre).collect(),
            };
            prices.clear();
            for node in &stage.nodes {
                for (height, chance) in branching.branches(node.height) {
                    *prices.entry(height).or_default() += chance * discounted(*node);
                }
            }
            stages.push(stage);
        }
        Some(Self {
            step,
            branching,
            annual: model.annual,
            stages,
        })
    }
}
