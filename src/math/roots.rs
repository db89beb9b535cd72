//! Roots and minima of functions of one number.

/// Finds where a monotone `f` crosses 0, searching outward from `guess` in steps that start at
/// `step` and double.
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

/// An argument with the function's value there.
#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
}

/// Finds a root to the last bits by Ridders' method. `f` must have opposite signs at the two ends.
pub fn between(f: impl Fn(f64) -> f64, a: f64, b: f64) -> f64 {
    let at = |x: f64| Point { x, y: f(x) };
    let mut a = at(a);
    let mut b = at(b);

    for _ in 0..200 {
        let centre = (a.x + b.x) / 2.0;
        let is_narrow = (a.x - b.x).abs() <= 4.0 * f64::EPSILON * centre.abs().max(1e-3);
        if a.y == 0.0 || b.y == 0.0 || is_narrow {
            break;
        }

        let middle = at(centre);
        let correction =
            (middle.x - a.x) * a.y.signum() * middle.y / (middle.y * middle.y - a.y * b.y).sqrt();
        for point in [middle, at(middle.x + correction)] {
            let is_inside = (point.x - a.x) * (point.x - b.x) < 0.0;
            if is_inside && point.y * a.y.signum() > 0.0 {
                a = point;
            } else if is_inside {
                b = point;
            }
        }
    }
    if a.y.abs() < b.y.abs() { a.x } else { b.x }
}

/// Returns the argument and the value at the lowest point of `f` from `low` to `high`, ends
/// included. Every dip among `samples` even points is refined.
pub fn lowest(f: impl Fn(f64) -> f64, low: f64, high: f64, samples: usize) -> (f64, f64) {
    let at = |x: f64| {
        let y = f(x);
        Point {
            x,
            y: if y.is_nan() { f64::INFINITY } else { y },
        }
    };
    let scan: Vec<Point> = (0..=samples)
        .map(|k| at(low + (high - low) * (k as f64 / samples as f64)))
        .collect();
    let before = |k: usize| scan[k.saturating_sub(1)];
    let after = |k: usize| scan[(k + 1).min(samples)];

    let is_dip = |&k: &usize| (k == 0 || scan[k].y < before(k).y) && scan[k].y <= after(k).y;
    let refine = |k: usize| {
        let refined = golden_section(&at, before(k).x, after(k).x);
        // An end that is as good as its neighbourhood is reported as the end itself.
        let at_end = (k == 0 || k == samples) && scan[k].y <= refined.y * (1.0 + 1e-10);
        if at_end || scan[k].y < refined.y {
            scan[k]
        } else {
            refined
        }
    };

    let best = (0..=samples)
        .filter(is_dip)
        .map(refine)
        .min_by(|a, b| a.y.total_cmp(&b.y))
        .unwrap_or(scan[0]);
    (best.x, best.y)
}

fn golden_section(at: &impl Fn(f64) -> Point, mut low: f64, mut high: f64) -> Point {
    const SHARE: f64 = 0.381_966_011_250_105_1;

    let mut left = at(low + SHARE * (high - low));
    let mut right = at(high - SHARE * (high - low));
    for _ in 0..48 {
        if left.y <= right.y {
            high = right.x;
            right = left;
            left = at(low + SHARE * (high - low));
        } else {
            low = left.x;
            left = right;
            right = at(high - SHARE * (high - low));
        }
    }
    if left.y <= right.y { left } else { right }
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
