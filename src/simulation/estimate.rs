//! A Monte Carlo mean with its standard error.

use super::draws::Draws;
use crate::math::stats::Tally;

#[derive(Clone, Copy, Default)]
pub struct Estimate {
    pub paths: Tally,
    /// The error comes from units that are independent: antithetic pairs, or else single paths.
    independent_units: Tally,
}

impl Estimate {
    /// Takes a value for each wanted path of some blocks, from `first_block` on.
    pub fn of(values: &[f64], draws: Draws, first_block: u64) -> Self {
        let paths = Tally::of(values);
        if !draws.antithetic {
            return Self {
                paths,
                independent_units: paths,
            };
        }

        // The first wanted path may be the second of a pair, and then it has no partner.
        let unpaired = draws.lanes(first_block).start % 2;
        let pair_means: Vec<f64> = values[unpaired..]
            .chunks_exact(2)
            .map(|pair| (pair[0] + pair[1]) / 2.0)
            .collect();
        Self {
            paths,
            independent_units: Tally::of(&pair_means),
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.paths = self.paths.merged(other.paths);
        self.independent_units = self.independent_units.merged(other.independent_units);
    }

    pub fn std_error(self) -> f64 {
        self.independent_units.standard_deviation() / self.independent_units.count.sqrt()
    }
}
