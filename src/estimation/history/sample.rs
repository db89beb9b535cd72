//! A series of rates with its time steps.

use crate::rates::{Clock, History, Series};

#[derive(Clone, Debug)]
pub struct Sample {
    pub series: Series,
    pub clock: Clock,
}

impl Sample {
    pub fn history(&self) -> History<'_> {
        History {
            rates: self.series.rates(),
            years: &self.clock.years,
        }
    }
}
