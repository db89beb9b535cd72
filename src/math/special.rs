//! Distribution functions.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

pub fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z * FRAC_1_SQRT_2)
}

pub fn normal_density(z: f64) -> f64 {
    libm::exp(-0.5 * z * z) / TAU.sqrt()
}

/// The probability must lie strictly between 0 and 1.
pub fn normal_quantile(probability: f64) -> f64 {
    if probability == 0.5 {
        return 0.0;
    }
    if probability > 0.5 {
        return -normal_quantile(1.0 - probability);
    }

    // Newton's method on ln Φ, which is concave, closes in from the left without overshooting.
    let target = libm::log(probability);
    (0..12).fold(-(-2.0 * target).sqrt(), |z, _| {
        z - (libm::log(normal_cdf(z)) - target) * normal_cdf(z) / normal_density(z)
    })
}

/// Returns the chance that a chi-squared variable exceeds `x`.
pub fn chi_squared_tail(x: f64, degrees: usize) -> f64 {
    // Two more degrees of freedom add one Poisson-like term.
    let half = x.max(0.0) / 2.0;
    let start = if degrees % 2 == 1 {
        libm::erfc(half.sqrt())
    } else {
        libm::exp(-half)
    };
    let term = |below: usize| {
        let shape = below as f64 / 2.0;
        libm::exp(shape * libm::log(half) - half - libm::lgamma(shape + 1.0))
    };
    let terms: f64 = (2 - degrees % 2..degrees).step_by(2).map(term).sum();
    (start + terms).min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_match_scipy() {
        // Source: scipy.stats.norm.ppf and chi2.ppf.
        for (probability, z) in [
            (0.975, 1.959963984540054),
            (0.005, -2.575829303548901),
            (0.499, -0.002506630899571766),
            (1e-9, -5.9978070150076865),
        ] {
            assert!(
                (normal_quantile(probability) - z).abs() < 1e-14,
                "{probability}"
            );
        }
        for (x, degrees) in [
            (3.841458820694124, 1),
            (5.991464547107979, 2),
            (11.070497693516351, 5),
            (21.02606981748307, 12),
        ] {
            assert!(
                (chi_squared_tail(x, degrees) - 0.05).abs() < 1e-14,
                "{degrees}"
            );
        }
        assert_eq!(chi_squared_tail(0.0, 12), 1.0);
    }
}
