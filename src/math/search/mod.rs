//! Local searches for a minimum. Arguments should be scaled so that a unit step matters about
//! equally in each.

mod bfgs;
mod bounded;
mod least_squares;
mod newton;
mod result;
mod simplex;

pub use bfgs::quasi_newton;
pub use bounded::Bounded;
pub use least_squares::{least_squares_for, least_squares_within, levenberg_marquardt};
pub use newton::{Minimum, confirm};
pub use result::Search;
pub use simplex::nelder_mead;

#[cfg(test)]
mod tests {
    use super::simplex::distance;
    use super::*;
    use nalgebra::DMatrix;

    // Source: Rosenbrock's function has its minimum at (1, 1).
    fn rosenbrock(point: &[f64]) -> Vec<f64> {
        vec![10.0 * (point[1] - point[0] * point[0]), 1.0 - point[0]]
    }

    #[test]
    fn all_searches_follow_a_curved_valley() {
        let cost = |point: &[f64]| rosenbrock(point).iter().map(|r| r * r).sum();
        let start = [-1.2, 1.0];
        let unit = DMatrix::identity(2, 2);
        for search in [
            nelder_mead(&cost, &start),
            levenberg_marquardt(&rosenbrock, &start),
            quasi_newton(&cost, &start, &unit, 1e-12),
        ] {
            assert!(
                search.settled && distance(&search.point, &[1.0, 1.0]) < 1e-4,
                "{search:?}"
            );
        }
    }

    #[test]
    fn a_slope_or_a_saddle_is_not_confirmed() {
        assert!(confirm(&|p| libm::exp(-p[0]), &[5.0]).is_none());
        assert!(confirm(&|p| p[0] * p[0] - p[1] * p[1], &[0.0, 0.0]).is_none());
        assert!(!nelder_mead(&|p| -libm::log(1.0 + p[0].abs()) - p[0], &[0.0]).point[0].is_nan());
    }
}
