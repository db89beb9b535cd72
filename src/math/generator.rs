//! A diffusion on a grid of states: its generator L as a tridiagonal matrix, and steps of exp(L·t).

/// The weight of an L-stable two-stage method of second order. Unlike Crank-Nicolson, it does not
/// ring at a kink.
const WEIGHT: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;

/// One row of a tridiagonal matrix.
#[derive(Clone, Copy, Debug)]
struct Row {
    below: f64,
    diagonal: f64,
    above: f64,
}

#[derive(Clone, Debug)]
pub struct Generator(Vec<Row>);

impl Generator {
    /// Takes central differences. At either end the state only drifts, and only inward.
    pub fn new(states: &[f64], drift: impl Fn(f64) -> f64, variance: impl Fn(f64) -> f64) -> Self {
        let row = |(j, &x): (usize, &f64)| {
            let gap_below = j.checked_sub(1).map(|j| x - states[j]);
            let gap_above = states.get(j + 1).map(|next| next - x);
            let (down, up) = match (gap_below, gap_above) {
                (Some(below), Some(above)) => {
                    let drift = drift(x);
                    let variance = variance(x);
                    let span = below + above;
                    (
                        (variance - drift * above) / (below * span),
                        (variance + drift * below) / (above * span),
                    )
                }
                (None, Some(above)) => (0.0, drift(x).max(0.0) / above),
                (Some(below), None) => ((-drift(x)).max(0.0) / below, 0.0),
                (None, None) => (0.0, 0.0),
            };
            Row {
                below: down,
                diagonal: -down - up,
                above: up,
            }
        };
        Self(states.iter().enumerate().map(row).collect())
    }

    /// Returns the generator that moves probabilities forward, where this one moves values back.
    pub fn transposed(&self) -> Self {
        let rows = &self.0;
        let row = |j: usize| Row {
            below: j.checked_sub(1).map_or(0.0, |j| rows[j].above),
            diagonal: rows[j].diagonal,
            above: rows.get(j + 1).map_or(0.0, |next| next.below),
        };
        Self((0..rows.len()).map(row).collect())
    }

    pub fn step(&self, years: f64) -> Step {
        let mut previous_above = 0.0;
        let eliminate = |row: &Row| {
            let [below, diagonal, above] =
                [row.below, row.diagonal, row.above].map(|entry| -WEIGHT * years * entry);
            let scale = (1.0 + diagonal - below * previous_above).recip();
            previous_above = above * scale;
            EliminatedRow {
                below: below * scale,
                scale,
                above: previous_above,
            }
        };
        Step {
            years,
            rows: self.0.iter().map(eliminate).collect(),
            solved_once: Vec::new(),
        }
    }
}

/// A row after the Thomas algorithm has scaled it to make its diagonal 1.
struct EliminatedRow {
    below: f64,
    scale: f64,
    above: f64,
}

/// A step in time, which keeps the matrix I − weight·t·L in factorised form.
pub struct Step {
    pub years: f64,
    rows: Vec<EliminatedRow>,
    /// This buffer is kept so that a step allocates nothing.
    solved_once: Vec<f64>,
}

impl Step {
    pub fn apply(&mut self, values: &mut [f64]) {
        // With S the inverse, the step is (1/w − 1)·S² − (1/w − 2)·S.
        self.solve(values);
        self.solved_once.clear();
        self.solved_once.extend_from_slice(values);
        self.solve(values);
        for (twice, once) in values.iter_mut().zip(&self.solved_once) {
            *twice += (1.0 / WEIGHT - 2.0) * (*twice - once);
        }
    }

    fn solve(&self, values: &mut [f64]) {
        let mut previous = 0.0;
        for (value, row) in values.iter_mut().zip(&self.rows) {
            // The tiny constant keeps far tails out of the subnormal range, where arithmetic is
            // slow.
            previous = (*value * row.scale + 1e-200) - row.below * previous;
            *value = previous;
        }

        let mut next = 0.0;
        for (value, row) in values.iter_mut().zip(&self.rows).rev() {
            next = *value - row.above * next;
            *value = next;
        }
    }
}

/// Evaluates the cubic through the four states around `x`. Beyond the grid, it uses the line
/// through the two states at that end.
pub fn interpolate(states: &[f64], values: &[f64], x: f64) -> f64 {
    lagrange_terms(states, x, |index| values[index])
        .map(|(_, term)| term)
        .sum()
}

/// Gives the index and the weight of each state that `interpolate` uses.
pub fn interpolation_weights(states: &[f64], x: f64) -> impl Iterator<Item = (usize, f64)> {
    lagrange_terms(states, x, |_| 1.0)
}

fn lagrange_terms(
    states: &[f64],
    x: f64,
    value: impl Fn(usize) -> f64,
) -> impl Iterator<Item = (usize, f64)> {
    let count = states.len();
    let near = match states.partition_point(|state| *state <= x) {
        0 => 0..2,
        above if above == count => count - 2..count,
        above => {
            let middle = above.clamp(2, count - 2);
            middle - 2..middle + 2
        }
    };

    near.clone().map(move |i| {
        let mut numerator = value(i);
        let mut denominator = 1.0;
        for j in near.clone().filter(|j| *j != i) {
            numerator *= x - states[j];
            denominator *= states[i] - states[j];
        }
        (i, numerator / denominator)
    })
}
