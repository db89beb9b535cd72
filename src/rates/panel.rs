//! Yields of several tenors on the same dates.

use super::clock::Clock;
use super::quotes::{Quote, Quoting};
use chrono::NaiveDate;

/// Rates as they are quoted, on dates that strictly increase.
#[derive(Clone, Debug, PartialEq)]
pub struct QuotedPanel {
    pub dates: Vec<NaiveDate>,
    /// The tenors are in years, and ascend.
    pub tenors: Vec<f64>,
    /// There is a row for each date, with a cell for each tenor.
    pub rates: Vec<Vec<Option<f64>>>,
}

impl QuotedPanel {
    pub fn quotes(&self, row: usize) -> Vec<Quote> {
        let quote = |(maturity, rate): (&f64, &Option<f64>)| {
            Some(Quote {
                maturity: *maturity,
                rate: (*rate)?,
                ..Quote::default()
            })
        };
        self.tenors
            .iter()
            .zip(&self.rates[row])
            .filter_map(quote)
            .collect()
    }

    /// Returns the continuously compounded zero yields, or the first date whose quotes fit no
    /// curve.
    pub fn zero_yields(&self, quoting: Quoting) -> Result<Vec<Vec<Option<f64>>>, NaiveDate> {
        let row = |row: usize| {
            let curve = quoting
                .curve(&self.quotes(row))
                .map_err(|_| self.dates[row])?;
            Ok(self
                .tenors
                .iter()
                .zip(&self.rates[row])
                .map(|(tenor, rate)| rate.map(|_| curve.zero(*tenor)))
                .collect())
        };
        (0..self.dates.len()).map(row).collect()
    }
}

#[derive(Clone, Debug)]
pub struct Panel {
    pub quoted: QuotedPanel,
    pub quoting: Quoting,
    /// The continuously compounded zero yield of each quoted rate.
    pub yields: Vec<Vec<Option<f64>>>,
    pub clock: Clock,
}
