//! Tests of the residuals for normality and independence.

use super::chi_squared::Test;
use crate::math::stats;

const MOST_LAGS: usize = 12;

pub struct Normality {
    pub skewness: f64,
    pub kurtosis: f64,
    pub jarque_bera: Test,
}

pub fn normality(values: &[f64]) -> Normality {
    let mean = stats::mean(values);
    let count = values.len() as f64;
    let central_moment = |power: i32| {
        let powers = values.iter().map(|value| (value - mean).powi(power));
        powers.sum::<f64>() / count
    };

    let variance = central_moment(2);
    let skewness = central_moment(3) / (variance * variance.sqrt());
    let kurtosis = central_moment(4) / (variance * variance);
    let statistic = count / 6.0 * (skewness * skewness + (kurtosis - 3.0).powi(2) / 4.0);
    Normality {
        skewness,
        kurtosis,
        jarque_bera: Test::new(statistic, 2),
    }
}

/// Gives the autocorrelations from lag 1. No lag is longer than a quarter of the sample.
pub fn autocorrelations(values: &[f64]) -> Vec<f64> {
    let mean = stats::mean(values);
    let covariation = |lag: usize| -> f64 {
        let pairs = values.iter().zip(&values[lag..]);
        pairs
            .map(|(earlier, later)| (earlier - mean) * (later - mean))
            .sum()
    };

    let variation = covariation(0);
    let lags = (values.len() / 4).min(MOST_LAGS);
    if variation > 0.0 {
        (1..=lags).map(|lag| covariation(lag) / variation).collect()
    } else {
        vec![0.0; lags]
    }
}

pub fn ljung_box(autocorrelations: &[f64], count: usize) -> Test {
    let terms: f64 = (1..)
        .zip(autocorrelations)
        .map(|(lag, value)| value * value / (count - lag) as f64)
        .sum();
    let statistic = count as f64 * (count as f64 + 2.0) * terms;
    Test::new(statistic, autocorrelations.len())
}
