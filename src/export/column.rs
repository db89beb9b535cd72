//! The quantities in a scenario file.

use crate::models::Factors;
use crate::simulation::Yields;
use crate::words::tenor_label;

pub enum Column {
    ShortRate,
    Deflator,
    /// The zero rate, compounded continuously.
    Zero(Yields),
    /// The zero rate, compounded twice a year.
    BondEquivalent(Yields),
}

/// Consecutive rows of a block, which may start and end within a scenario.
pub(super) struct Rows<'a> {
    pub rates: &'a [f64],
    pub integrals: &'a [f64],
    /// The factors are left empty unless a column needs them.
    pub factors: &'a [Factors],
    pub first_step: usize,
    pub times: usize,
}

impl Column {
    pub(super) fn name(&self) -> String {
        match self {
            Self::ShortRate => "short_rate".to_owned(),
            Self::Deflator => "deflator".to_owned(),
            Self::Zero(zero) => format!("zero_{}", tenor_label(zero.tenor)),
            Self::BondEquivalent(zero) => format!("{} yield", tenor_label(zero.tenor)),
        }
    }

    pub(super) fn needs_factors(&self) -> bool {
        matches!(self, Self::Zero(_) | Self::BondEquivalent(_))
    }

    pub(super) fn values(&self, rows: &Rows) -> Vec<f64> {
        let states = (0..rows.times)
            .cycle()
            .skip(rows.first_step)
            .zip(rows.factors);
        match self {
            Self::ShortRate => rows.rates.to_vec(),
            Self::Deflator => rows
                .integrals
                .iter()
                .map(|integral| libm::exp(-integral))
                .collect(),
            Self::Zero(zero) => states
                .map(|(step, factors)| zero.at(step, *factors))
                .collect(),
            Self::BondEquivalent(zero) => states
                .map(|(step, factors)| 2.0 * libm::expm1(zero.at(step, *factors) / 2.0))
                .collect(),
        }
    }
}
