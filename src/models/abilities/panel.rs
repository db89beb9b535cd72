//! The ability to be fitted to a panel: the yields of several tenors on many dates.

use crate::models::dynamics::Affine;
use crate::models::likelihood::kalman::{Filtered, ObservedYields};

/// The parameters of one factor, by name.
#[derive(Clone, Copy, Debug)]
pub struct FactorParameters<T> {
    pub speed: T,
    pub level: T,
    pub volatility: T,
    pub risk_price: T,
    /// This is the factor's value today.
    pub today: T,
}

/// A model whose short rate is the sum of hidden factors, which a filter finds from noisy yields.
///
/// Each factor has its own price of risk, and today's rate follows from the factors, so the model
/// takes neither as a setting. Every list of values here is in the model's order.
pub trait PanelEstimator: Sync {
    /// Gives the place of each factor's parameters.
    fn factor_layouts(&self) -> Vec<FactorParameters<usize>>;

    /// Gives the place of the standard deviation of the noise in each yield.
    fn noise_index(&self) -> usize;

    fn filter(&self, values: &[f64], yields: ObservedYields) -> Vec<Filtered>;

    /// Gives the yield of each tenor as a function of the factors.
    fn loadings(&self, values: &[f64], tenors: &[f64]) -> Vec<Affine>;

    /// Lists the values to start searches from, as the likelihood may have several peaks.
    fn starting_values(&self, mean_short_yield: f64) -> Vec<Vec<f64>>;

    /// Chooses one among the sets of values that differ only in the numbering of the factors.
    fn in_standard_order(&self, values: Vec<f64>, fixed: &[Option<f64>]) -> Vec<f64>;

    /// Fixes the open parameters that yields cannot show, or that have no use without data.
    fn hold_unidentified(&self, fixed: &mut [Option<f64>], has_data: bool);

    /// Fills in the factors that were not given so that they add up to `r0`. The result is `None`
    /// if any value stays unknown.
    fn complete(&self, fixed: &[Option<f64>], r0: Option<f64>) -> Option<Vec<f64>>;
}

impl dyn PanelEstimator + '_ {
    /// Groups by factor anything that is listed in the model's order, such as values or cells.
    pub fn factors<'a, T>(&self, list: &'a [T]) -> Vec<FactorParameters<&'a T>> {
        let pick = |layout: FactorParameters<usize>| FactorParameters {
            speed: &list[layout.speed],
            level: &list[layout.level],
            volatility: &list[layout.volatility],
            risk_price: &list[layout.risk_price],
            today: &list[layout.today],
        };
        self.factor_layouts().into_iter().map(pick).collect()
    }

    pub fn slowest_speed(&self, values: &[f64]) -> f64 {
        let speeds = self.factors(values).into_iter().map(|factor| *factor.speed);
        speeds.fold(f64::INFINITY, f64::min)
    }

    /// Moves today's value of the slowest factor, which comes closest to shifting the whole curve.
    pub fn shift_slowest_factor(&self, values: &mut [f64], by: f64) {
        let layouts = self.factor_layouts().into_iter();
        if let Some(slowest) = layouts.min_by(|a, b| values[a.speed].total_cmp(&values[b.speed])) {
            values[slowest.today] += by;
        }
    }
}
