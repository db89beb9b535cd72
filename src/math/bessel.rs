//! The logarithm of the modified Bessel function I, scaled by e⁻ˣ.
//!
//! I₁₁(5540), which daily rates ask for, overflows a double, and even the scaled value underflows
//! at high orders.

use std::f64::consts::TAU;
use std::sync::LazyLock;

/// From this value of √(order² + x²), `TERMS` terms of Debye's expansion are exact to rounding.
const EXPANSION_FROM: f64 = 35.0;
const TERMS: usize = 10;

/// Returns the k-th of Debye's polynomials, over pᵏ, by rising powers of p².
pub fn debye_polynomial(k: usize) -> &'static [f64] {
    static POLYNOMIALS: LazyLock<Vec<Vec<f64>>> = LazyLock::new(|| {
        // uₖ₊₁ = p²(1 − p²)uₖ′/2 + ∫(1 − 5p²)uₖ/8.
        let next = |last: &Vec<f64>| {
            let mut next = vec![0.0; last.len() + 1];
            for (index, coefficient) in last.iter().enumerate() {
                let power = (last.len() - 1 + 2 * index) as f64;
                next[index] += coefficient * (power / 2.0 + 1.0 / (8.0 * (power + 1.0)));
                next[index + 1] -= coefficient * (power / 2.0 + 5.0 / (8.0 * (power + 3.0)));
            }
            Some(next)
        };
        std::iter::successors(Some(vec![1.0]), next)
            .take(TERMS + 1)
            .collect()
    });
    &POLYNOMIALS[k]
}

/// Returns ln(e⁻ˣ·I(x)), for an order of at least −1 and x above 0.
pub fn ln_scaled_i(order: f64, x: f64) -> f64 {
    let radius = (order * order + x * x).sqrt();
    if radius < EXPANSION_FROM {
        return by_series(if order == -1.0 { 1.0 } else { order }, x);
    }

    // The expansion is even in the order. Beyond x = 34, I₋ᵥ and Iᵥ differ by a share of e⁻⁶⁸.
    let p2 = (order / radius).powi(2);
    let order = order.abs();
    // Far out, each term gains three digits or more.
    let terms = if radius > 500.0 { 5 } else { TERMS };
    let polynomial = |k: usize| {
        debye_polynomial(k)
            .iter()
            .rev()
            .fold(0.0, |sum, coefficient| sum * p2 + coefficient)
    };
    let series = (0..=terms)
        .rev()
        .fold(0.0, |sum, k| sum / radius + polynomial(k));

    let excess = order * order / (radius + x);
    excess - order * libm::log1p((order + excess) / x) + libm::log(series / (TAU * radius).sqrt())
}

fn by_series(order: f64, x: f64) -> f64 {
    let mut term = 1.0;
    let mut sum = 1.0;
    let mut k = 1.0;
    while term > 1e-17 * sum {
        term *= x * x / (4.0 * k * (k + order));
        sum += term;
        k += 1.0;
    }
    order * libm::log(x / 2.0) - libm::lgamma(order + 1.0) + libm::log(sum) - x
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_match_mpmath_on_both_sides_of_the_switch() {
        // Source: log(besseli(order, x)) - x in mpmath at 40 digits.
        for (order, x, expected) in [
            (-1.0, 2.0, -1.5358655264538403),
            (-0.92, 0.01, 2.3801439578837598),
            (-0.5, 34.9, -2.6951819478088637),
            (-0.5, 35.1, -2.698039098440583),
            (0.0, 36.0, -2.707176095290354),
            (34.0, 1.0, -113.1406895325274),
            (36.0, 1.0, -121.66623688611315),
            (11.0, 501.0, -4.147866215478738),
            (3000.0, 5540.0, -799.2667660066721),
            (400.0, 0.5, -2555.518286570879),
        ] {
            let actual = ln_scaled_i(order, x);
            assert!(
                (actual - expected).abs() < 2e-14 * f64::abs(expected).max(1.0),
                "{order} {x}: {actual}"
            );
        }
        assert!((libm::exp(ln_scaled_i(11.0, 5539.947191)) - 0.00530180603357).abs() < 1e-14);
    }
}
