//! A test whose statistic is chi-squared if the model is right.

use crate::math::special::chi_squared_tail;

/// A p-value below this counts against the model.
pub const SIGNIFICANCE: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub struct Test {
    pub statistic: f64,
    pub degrees: usize,
    pub p: f64,
}

impl Test {
    pub fn new(statistic: f64, degrees: usize) -> Self {
        Self {
            statistic,
            degrees,
            p: chi_squared_tail(statistic, degrees),
        }
    }

    pub fn fails(&self) -> bool {
        self.p < SIGNIFICANCE
    }

    pub fn p_text(&self) -> String {
        if self.p < 0.001 {
            "p < 0.001".to_owned()
        } else {
            format!("p = {:.3}", self.p)
        }
    }
}
