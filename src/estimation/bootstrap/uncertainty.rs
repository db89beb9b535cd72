//! The results of all the bootstraps of a run.

use super::distribution::Bootstrap;
use super::grid::SpeedInterval;
use crate::models::Role;

/// With fewer replications than this, the ends of an interval are mostly chance.
pub const FEWEST_REPLICATIONS: usize = 200;

#[derive(Clone, Debug)]
pub struct Uncertainty {
    /// This bootstrap has normal draws, as in Ayrancı's paper.
    pub bootstrap: Bootstrap,
    /// This one draws from the sample's residuals, which keeps their fat tails.
    pub residual: Option<Bootstrap>,
    pub speed: Option<SpeedInterval>,
    /// The default number of replications was cut, as the sample is long.
    pub reduced: bool,
}

impl Uncertainty {
    pub(super) fn parametric(bootstrap: Bootstrap) -> Self {
        Self {
            bootstrap,
            residual: None,
            speed: None,
            reduced: false,
        }
    }

    /// Gives the 95% interval to quote: the grid's for the speed, and a bootstrap's for the rest.
    /// Percentiles would double the bias of a speed, so without a grid it has none.
    pub fn quoted(&self, index: usize, role: Role) -> Option<[Option<f64>; 2]> {
        if role == Role::Speed {
            return self.speed.as_ref().map(|speed| speed.interval_95);
        }
        let bootstrap = self.residual.as_ref().unwrap_or(&self.bootstrap);
        let distribution = bootstrap.parameters[index].as_ref()?;
        Some(distribution.interval_95.map(Some))
    }

    pub fn has_few_replications(&self) -> bool {
        self.bootstrap.replications < FEWEST_REPLICATIONS
    }

    /// Says whether over 1% of the simulated samples had no estimate.
    pub fn has_many_failures(&self) -> bool {
        self.bootstrap.failed * 100 > self.bootstrap.replications
    }
}
