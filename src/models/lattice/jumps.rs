//! What the jumps of one stretch of time do to values on a grid of states.

use crate::math::generator::interpolation_weights;
use crate::math::{linear, quadrature};
use crate::models::dynamics::Jumps;
use std::sync::LazyLock;

/// More jumps in one step are left out once their chance is below this.
const LEAST_CHANCE: f64 = 1e-13;

static RULE: LazyLock<quadrature::Rule> = LazyLock::new(|| quadrature::hermite(40));

/// The weight of each state that a state may jump to.
struct Row {
    first: usize,
    weights: Vec<f64>,
}

pub struct JumpStep(Vec<Row>);

impl JumpStep {
    pub fn new(states: &[f64], jumps: Jumps, years: f64) -> Self {
        let moves = moves(jumps, years);
        let (lowest, highest) = (states[0], states[states.len() - 1]);
        let row = |state: &f64| {
            let mut weights = vec![0.0; states.len()];
            for (size, chance) in &moves {
                let end = (state + size).clamp(lowest, highest);
                for (index, weight) in interpolation_weights(states, end) {
                    weights[index] += chance * weight;
                }
            }

            let first = weights
                .iter()
                .position(|weight| *weight != 0.0)
                .unwrap_or(0);
            let last = weights
                .iter()
                .rposition(|weight| *weight != 0.0)
                .unwrap_or(0);
            Row {
                first,
                weights: weights[first..=last].to_vec(),
            }
        };
        Self(states.iter().map(row).collect())
    }

    /// Gives each state the mean of the values that it may jump to.
    pub fn take_back(&self, values: &mut [f64]) {
        let before = values.to_vec();
        for (value, row) in values.iter_mut().zip(&self.0) {
            *value = linear::dot(&row.weights, &before[row.first..]);
        }
    }

    /// Spreads each state's price over the states that it may jump to.
    pub fn take_forward(&self, prices: &mut [f64]) {
        let before = prices.to_vec();
        prices.fill(0.0);
        for (price, row) in before.iter().zip(&self.0) {
            for (after, weight) in prices[row.first..].iter_mut().zip(&row.weights) {
                *after += price * weight;
            }
        }
    }
}

/// Lists the sizes of the sum of the jumps, each with its chance. The sum of n jumps is normal.
fn moves(jumps: Jumps, years: f64) -> Vec<(f64, f64)> {
    let expected = jumps.per_year * years;
    let mut chance = libm::exp(-expected);
    let mut moves = vec![(0.0, chance)];
    for count in (1..).map(f64::from) {
        chance *= expected / count;
        if count > expected && chance < LEAST_CHANCE {
            break;
        }
        let size = |draw: f64| count * jumps.mean + count.sqrt() * jumps.sd * draw;
        let nodes = RULE
            .iter()
            .map(|(draw, weight)| (size(*draw), chance * weight));
        moves.extend(nodes.filter(|(_, chance)| *chance > 1e-3 * LEAST_CHANCE));
    }
    moves
}
