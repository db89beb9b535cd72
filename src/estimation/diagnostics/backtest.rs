//! How often the next rate left the band that the model gave for it.

use super::chi_squared::Test;
use crate::math::special::normal_quantile;
use crate::words::{counted, grouped};

#[derive(Clone, Copy, Debug)]
pub struct Backtest {
    /// The band is central, and should hold this share of the rates.
    pub coverage: f64,
    pub steps: usize,
    pub breaches: usize,
    /// This is Kupiec's proportion-of-failures test.
    pub kupiec: Test,
}

impl Backtest {
    /// Takes the standardised errors of forecasts one step ahead.
    pub(super) fn new(coverage: f64, errors: &[f64]) -> Self {
        let limit = normal_quantile(0.5 + coverage / 2.0);
        let steps = errors.len();
        let breaches = errors.iter().filter(|error| error.abs() > limit).count();

        let log_ratio = |count: usize, chance: f64| {
            if count == 0 {
                return 0.0;
            }
            count as f64 * libm::log(count as f64 / steps as f64 / chance)
        };
        let outside = log_ratio(breaches, 1.0 - coverage);
        let inside = log_ratio(steps - breaches, coverage);
        Self {
            coverage,
            steps,
            breaches,
            kupiec: Test::new(2.0 * (outside + inside), 1),
        }
    }

    pub fn expected(&self) -> f64 {
        self.steps as f64 * (1.0 - self.coverage)
    }

    pub fn is_too_narrow(&self) -> bool {
        self.kupiec.fails() && self.breaches as f64 > self.expected()
    }

    pub fn count_text(&self) -> String {
        format!(
            "{} of {} fell outside, against {:.1} expected ({})",
            grouped(self.breaches as u64),
            counted(self.steps, "rate"),
            self.expected(),
            self.kupiec.p_text()
        )
    }

    pub fn verdict(&self) -> String {
        let judgement = if self.is_too_narrow() {
            "Too narrow"
        } else if self.kupiec.fails() {
            "Too wide"
        } else {
            "Not rejected"
        };
        format!("{judgement}: {}.", self.count_text())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kupiecs_statistic_matches_its_formula() {
        // Source: 2·[10 ln(10/2.5) + 240 ln(240/247.5)] in Python, which is for 10 breaches of a
        // 99% band in 250 days.
        let errors: Vec<f64> = (0..250)
            .map(|day| if day < 10 { -3.0 } else { 2.0 })
            .collect();
        let test = Backtest::new(0.99, &errors);
        assert!(
            (test.kupiec.statistic - 12.955491).abs() < 1e-6 && test.is_too_narrow(),
            "{test:?}"
        );
    }
}
