//! Tests of the residuals for normality and independence.

use super::SIGNIFICANCE;
use crate::math::special::chi_squared_tail;
use crate::math::stats;

/// A statistic that is chi-squared if the model is right.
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

/// The skewness, the kurtosis and the test of both.
pub fn jarque_bera(values: &[f64]) -> (f64, f64, Test) {
    let (centre, count) = (stats::mean(values), values.len() as f64);
    let moment = |power: i32| {
        values
            .iter()
            .map(|value| (value - centre).powi(power))
            .sum::<f64>()
            / count
    };
    let variance = moment(2);
    let (skewness, kurtosis) = (
        moment(3) / (variance * variance.sqrt()),
        moment(4) / (variance * variance),
    );
    (
        skewness,
        kurtosis,
        Test::new(
            count / 6.0 * (skewness * skewness + (kurtosis - 3.0).powi(2) / 4.0),
            2,
        ),
    )
}

/// Twelve, or fewer where that would be over a quarter of the sample.
fn autocorrelation_lags(count: usize) -> usize {
    (count / 4).min(12)
}

pub fn autocorrelations(values: &[f64]) -> Vec<f64> {
    let centre = stats::mean(values);
    let product = |lag: usize| {
        values
            .iter()
            .zip(&values[lag..])
            .map(|(a, b)| (a - centre) * (b - centre))
            .sum::<f64>()
    };
    let spread = product(0);
    (1..=autocorrelation_lags(values.len()))
        .map(|lag| {
            if spread > 0.0 {
                product(lag) / spread
            } else {
                0.0
            }
        })
        .collect()
}

pub fn ljung_box(autocorrelations: &[f64], count: usize) -> Test {
    let terms: f64 = (1..)
        .zip(autocorrelations)
        .map(|(lag, value)| value * value / (count - lag) as f64)
        .sum();
    Test::new(
        count as f64 * (count as f64 + 2.0) * terms,
        autocorrelations.len(),
    )
}
