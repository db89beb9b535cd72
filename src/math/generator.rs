//! A diffusion on a grid of states: its generator L as a tridiagonal matrix, and steps of exp(L·t).

/// The weight of an L-stable two-stage method of second order. Unlike Crank-Nicolson, it does not ring at a kink.
const WEIGHT: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;

/// For each state, the entries below, on and above the diagonal.
#[derive(Clone, Debug)]
pub struct Generator(Vec<[f64; 3]>);

impl Generator {
    /// Central differences. At either end the state only drifts, and only inward.
    pub fn new(states: &[f64], drift: impl Fn(f64) -> f64, variance: impl Fn(f64) -> f64) -> Self {
        let row = |(j, x): (usize, &f64)| {
            let (down, up) = match (
                j.checked_sub(1).map(|j| x - states[j]),
                states.get(j + 1).map(|next| next - x),
            ) {
                (Some(below), Some(above)) => {
                    let (drift, variance, span) = (drift(*x), variance(*x), below + above);
                    (
                        (variance - drift * above) / (below * span),
                        (variance + drift * below) / (above * span),
                    )
                }
                (None, above) => (0.0, above.map_or(0.0, |above| drift(*x).max(0.0) / above)),
                (Some(below), None) => ((-drift(*x)).max(0.0) / below, 0.0),
            };
            [down, -down - up, up]
        };
        Self(states.iter().enumerate().map(row).collect())
    }

    /// The generator that moves probabilities forward, where this one moves values back.
    pub fn transposed(&self) -> Self {
        let entry = |j: usize, side: usize| self.0.get(j).map_or(0.0, |row| row[side]);
        Self(
            (0..self.0.len())
                .map(|j| [entry(j.wrapping_sub(1), 2), entry(j, 1), entry(j + 1, 0)])
                .collect(),
        )
    }

    pub fn step(&self, years: f64) -> Step {
        let mut above_before = 0.0;
        let eliminate = |row: &[f64; 3]| {
            let [below, diagonal, above] = row.map(|entry| -WEIGHT * years * entry);
            let scale = (1.0 + diagonal - below * above_before).recip();
            above_before = above * scale;
            [below * scale, scale, above_before]
        };
        Step {
            years,
            factors: self.0.iter().map(eliminate).collect(),
            spare: Vec::new(),
        }
    }
}

/// I − weight·t·L, factorised.
pub struct Step {
    pub years: f64,
    factors: Vec<[f64; 3]>,
    spare: Vec<f64>,
}

impl Step {
    pub fn apply(&mut self, values: &mut [f64]) {
        // With S the inverse, the step is (1/w − 1)·S² − (1/w − 2)·S.
        self.solve(values);
        self.spare.clear();
        self.spare.extend_from_slice(values);
        self.solve(values);
        for (twice, once) in values.iter_mut().zip(&self.spare) {
            *twice += (1.0 / WEIGHT - 2.0) * (*twice - once);
        }
    }

    fn solve(&self, values: &mut [f64]) {
        let mut carried = 0.0;
        for (value, [below, scale, _]) in values.iter_mut().zip(&self.factors) {
            // The tiny constant keeps far tails out of the subnormal range, where arithmetic is slow.
            carried = (*value * scale + 1e-200) - below * carried;
            *value = carried;
        }
        carried = 0.0;
        for (value, [_, _, above]) in values.iter_mut().zip(&self.factors).rev() {
            carried = *value - above * carried;
            *value = carried;
        }
    }
}

/// The cubic through the four states around `x`. Beyond the grid it is the line through the two at that end.
pub fn interpolate(states: &[f64], values: &[f64], x: f64) -> f64 {
    let (above, count) = (states.partition_point(|state| *state <= x), states.len());
    let near = match above {
        0 => 0..2,
        _ if above == count => count - 2..count,
        _ => above.clamp(2, count - 2) - 2..above.clamp(2, count - 2) + 2,
    };
    let term = |i: usize| {
        let (top, bottom) = (near.clone().filter(|j| *j != i))
            .fold((values[i], 1.0), |(top, bottom), j| {
                (top * (x - states[j]), bottom * (states[i] - states[j]))
            });
        top / bottom
    };
    near.clone().map(term).sum()
}
