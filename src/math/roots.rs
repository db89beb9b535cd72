//! Roots and minima of functions of one number.

/// Where a monotone `f` crosses 0, searching outward from `guess` in steps that start at `step` and double.
pub fn crossing(f: impl Fn(f64) -> f64, guess: f64, step: f64) -> Option<f64> {
    let at_guess = f(guess);
    if at_guess == 0.0 {
        return Some(guess);
    }
    let reaches = (0..40).map(|doublings| step * f64::powi(2.0, doublings));
    let far = reaches
        .flat_map(|reach| [guess + reach, guess - reach])
        .find(|x| f(*x) * at_guess.signum() <= 0.0)?;
    Some(between(f, guess, far))
}

/// Ridders' method, to the last bits. `f` has opposite signs at the two ends.
pub fn between(f: impl Fn(f64) -> f64, a: f64, b: f64) -> f64 {
    let (mut a, mut b) = ((a, f(a)), (b, f(b)));
    for _ in 0..200 {
        let middle = (a.0 + b.0) / 2.0;
        if a.1 == 0.0
            || b.1 == 0.0
            || (a.0 - b.0).abs() <= 4.0 * f64::EPSILON * middle.abs().max(1e-3)
        {
            break;
        }
        let at_middle = f(middle);
        let better = middle
            + (middle - a.0) * a.1.signum() * at_middle
                / (at_middle * at_middle - a.1 * b.1).sqrt();
        for (x, value) in [(middle, at_middle), (better, f(better))] {
            if (x - a.0) * (x - b.0) < 0.0 {
                *if value * a.1.signum() > 0.0 {
                    &mut a
                } else {
                    &mut b
                } = (x, value);
            }
        }
    }
    if a.1.abs() < b.1.abs() { a.0 } else { b.0 }
}

/// The lowest point of `f` from `low` to `high`, ends included. Every dip among `samples` even points is refined.
pub fn lowest(f: impl Fn(f64) -> f64, low: f64, high: f64, samples: usize) -> (f64, f64) {
    let at = |x: f64| {
        (
            x,
            Some(f(x))
                .filter(|value| !value.is_nan())
                .unwrap_or(f64::INFINITY),
        )
    };
    let scan: Vec<(f64, f64)> = (0..=samples)
        .map(|k| at(low + (high - low) * (k as f64 / samples as f64)))
        .collect();
    let around = |k: usize| (scan[k.saturating_sub(1)], scan[(k + 1).min(samples)]);
    let is_dip =
        |k: &usize| (*k == 0 || scan[*k].1 < around(*k).0.1) && scan[*k].1 <= around(*k).1.1;
    let refined = |k: usize| {
        let found = golden_section(&at, around(k).0.0, around(k).1.0);
        // An end that is as good as its neighbourhood is reported as the end itself.
        let at_end = (k == 0 || k == samples) && scan[k].1 <= found.1 * (1.0 + 1e-10);
        if at_end || scan[k].1 < found.1 {
            scan[k]
        } else {
            found
        }
    };
    (0..=samples)
        .filter(is_dip)
        .map(refined)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or(scan[0])
}

fn golden_section(at: &impl Fn(f64) -> (f64, f64), mut low: f64, mut high: f64) -> (f64, f64) {
    const SHARE: f64 = 0.381_966_011_250_105_1;
    let (mut left, mut right) = (
        at(low + SHARE * (high - low)),
        at(high - SHARE * (high - low)),
    );
    for _ in 0..48 {
        if left.1 <= right.1 {
            (high, right) = (right.0, left);
            left = at(low + SHARE * (high - low));
        } else {
            (low, left) = (left.0, right);
            right = at(high - SHARE * (high - low));
        }
    }
    if left.1 <= right.1 { left } else { right }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_is_found_on_either_side_or_not_at_all() {
        for target in [1e-9, 0.5, 3e8] {
            let root = crossing(|x| libm::exp(x) - target, 0.0, 0.01).unwrap();
            assert!((root - libm::log(target)).abs() < 1e-14, "{target}");
        }
        assert_eq!(crossing(|x| libm::exp(x) + 1.0, 0.0, 0.01), None);
    }

    #[test]
    fn the_deeper_of_two_dips_wins_and_an_end_is_exact() {
        let two_dips = |x: f64| (x * x - 1.0).powi(2) + 0.01 * (x - 1.0).powi(2);
        assert!((lowest(two_dips, -3.0, 2.1, 20).0 - 1.0).abs() < 1e-8);
        assert_eq!(lowest(|x| 1.0 + x * x, 0.0, 2.0, 10).0, 0.0);
    }
}
