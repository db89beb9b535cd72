//! The worksheet functions that our formulas use. All are in Excel 2016 and work in any locale.

mod call;
mod logic;
mod numbers;
mod ranges;
mod sums;
mod text;

pub use logic::{
    all, any, at_least, at_most, equal, greater, if_, if_error, is_number, less, number_or,
};
pub use numbers::{
    abs, chi_squared_tail, exp, fresh_draw, ln, ln_gamma, max, min, normal_distribution,
    normal_inverse, pi, power, round, sqrt, weekdays, whole,
};
pub use ranges::{
    average, count, count_filled, count_text, highest, index, lookup, lowest, numbers_in, smallest,
    squared_deviations, stdev, sum,
};
pub use sums::{
    added, count_changed, sum_of_lagged_products, sum_of_logs, sum_of_powers, sum_of_squares_over,
    sumproduct,
};
pub use text::{fixed, join, percent_text};
