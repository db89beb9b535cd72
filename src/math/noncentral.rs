//! The noncentral chi-squared distribution.

use super::special::{normal_cdf, normal_density};
use std::f64::consts::TAU;

/// Above this variance the sum would be long, and an Edgeworth expansion is good to 1e-10.
const NEARLY_NORMAL: f64 = 4e7;

/// Returns the chance of at most `x`.
pub fn cdf(x: f64, degrees: f64, noncentrality: f64) -> f64 {
    if x <= 0.0 {
        return 0.0;
    }
    let variance = 2.0 * (degrees + 2.0 * noncentrality);
    let z = (x - degrees - noncentrality) / variance.sqrt();

    let far_right = z > 12.0 && x > 200.0 + 1.5 * (degrees + noncentrality);
    let far_in_thin_tail = variance > 1e4 && z.abs() > 15.0;
    if far_right || far_in_thin_tail {
        return f64::from(z > 0.0);
    }

    if variance > NEARLY_NORMAL {
        let skew = 8.0 * (degrees + 3.0 * noncentrality) / (variance * variance.sqrt());
        let excess = 48.0 * (degrees + 4.0 * noncentrality) / (variance * variance);
        let z2 = z * z;
        let terms = skew / 6.0 * (z2 - 1.0)
            + excess / 24.0 * z * (z2 - 3.0)
            + skew * skew / 72.0 * z * (z2 * z2 - 10.0 * z2 + 15.0);
        return (normal_cdf(z) - normal_density(z) * terms).clamp(0.0, 1.0);
    }
    poisson_mixture(x, degrees, noncentrality)
}

/// Ding's form sums each gamma term times the Poisson probability of reaching it. No term is
/// negative, so nothing cancels.
fn poisson_mixture(x: f64, degrees: f64, noncentrality: f64) -> f64 {
    let shape = degrees / 2.0;
    let half_x = x / 2.0;
    let mean = noncentrality / 2.0;
    let first = (mean - 10.0 * mean.sqrt()).max(0.0) as u64;
    let last = (half_x - shape + 10.0 * half_x.sqrt()).max(0.0) as u64 + 40;

    let mut reached = 0.0;
    let mut total = 0.0;
    for count in (first..=last).map(|count| count as f64) {
        reached += poisson(count, mean);
        total += reached * poisson(shape + count, half_x);
    }
    total.min(1.0)
}

/// Returns meanⁿ e^(−mean)/n!. Its logarithm's three large terms cancel, so for a large n they are
/// combined first.
fn poisson(n: f64, mean: f64) -> f64 {
    if mean == 0.0 {
        return f64::from(n == 0.0);
    }
    if n < 30.0 {
        return libm::exp(n * libm::log(mean) - mean - libm::lgamma(n + 1.0));
    }

    let deviance = n * libm::log1p((n - mean) / mean) - (n - mean);
    let stirling = (1.0 / 12.0
        - (1.0 / 360.0 - (1.0 / 1260.0 - 1.0 / (1680.0 * n * n)) / (n * n)) / (n * n))
        / n;
    libm::exp(-deviance - stirling) / (TAU * n).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_match_scipy() {
        // Source: scipy.stats.ncx2.cdf.
        for (x, degrees, noncentrality, expected) in [
            (0.001, 0.16, 0.8, 0.3802919910703831),
            (3.0, 0.16, 0.8, 0.8894336325023648),
            (60.0, 22.2, 27.0, 0.8146532285101971),
            (1.0, 22.2, 27.0, 1.3363520779519294e-17),
            (250.0, 2.0, 1.0, 1.0),
            (5100.0, 4000.0, 1000.0, 0.8196690639569058),
            (1001000.0, 3.0, 1000000.0, 0.69106638640695),
            (30010000.0, 500.0, 30000000.0, 0.8070964923737544),
        ] {
            let actual = cdf(x, degrees, noncentrality);
            assert!(
                (actual - expected).abs() < 1e-10,
                "{x} {degrees} {noncentrality}: {actual}"
            );
        }
    }
}
