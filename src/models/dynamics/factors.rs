//! The state of a path, and the yields that follow from it.

pub const MOST_FACTORS: usize = 3;

/// The state of a path. A model uses as many entries as it has factors, and the rest are 0.
pub type Factors = [f64; MOST_FACTORS];

/// A zero yield that is linear in the factors.
#[derive(Clone, Copy, Debug, Default)]
pub struct Affine {
    pub intercept: f64,
    pub slopes: Factors,
}

impl Affine {
    pub fn of_one_factor(intercept: f64, slope: f64) -> Self {
        Self {
            intercept,
            slopes: [slope, 0.0, 0.0],
        }
    }

    pub fn at(&self, factors: Factors) -> f64 {
        self.slopes
            .iter()
            .zip(factors)
            .fold(self.intercept, |sum, (slope, factor)| sum + slope * factor)
    }
}

/// A zero yield that is linear in the factors, or quadratic in the first two.
#[derive(Clone, Copy, Debug, Default)]
pub struct YieldRule {
    pub line: Affine,
    /// These multiply x₁², x₁x₂ and x₂².
    pub squares: Option<[f64; 3]>,
}

impl YieldRule {
    #[inline]
    pub fn at(&self, factors: Factors) -> f64 {
        let [x, y, _] = factors;
        match self.squares {
            Some([xx, xy, yy]) => self.line.at(factors) + xx * x * x + xy * x * y + yy * y * y,
            None => self.line.at(factors),
        }
    }
}
