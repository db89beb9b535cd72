//! A history of one rate, and its steps.

use chrono::{Datelike, NaiveDate};

/// Rates as decimals, on dates that strictly increase.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    dates: Vec<NaiveDate>,
    rates: Vec<f64>,
}

impl Series {
    /// Returns `None` when there is no observation, a rate is not finite or the dates do not
    /// increase.
    pub fn new(observations: impl IntoIterator<Item = (NaiveDate, f64)>) -> Option<Self> {
        let (dates, rates): (Vec<NaiveDate>, Vec<f64>) = observations.into_iter().unzip();
        let is_valid = !dates.is_empty()
            && dates.is_sorted_by(|a, b| a < b)
            && rates.iter().all(|rate| rate.is_finite());
        is_valid.then_some(Self { dates, rates })
    }

    pub fn dates(&self) -> &[NaiveDate] {
        &self.dates
    }

    pub fn rates(&self) -> &[f64] {
        &self.rates
    }

    pub fn count(&self) -> usize {
        self.dates.len()
    }

    pub fn first(&self) -> (NaiveDate, f64) {
        (self.dates[0], self.rates[0])
    }

    pub fn last(&self) -> (NaiveDate, f64) {
        (self.dates[self.count() - 1], self.rates[self.count() - 1])
    }

    pub fn observations(&self) -> impl Iterator<Item = (NaiveDate, f64)> {
        self.dates.iter().copied().zip(self.rates.iter().copied())
    }
}

/// One move of the rate.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub from: f64,
    pub to: f64,
    pub years: f64,
}

/// A series with the length of each step in years: all that a likelihood needs.
#[derive(Clone, Copy, Debug)]
pub struct History<'a> {
    pub rates: &'a [f64],
    /// There is one step fewer than there are rates.
    pub years: &'a [f64],
}

impl History<'_> {
    pub fn steps(&self) -> impl Iterator<Item = Step> {
        self.rates
            .windows(2)
            .zip(self.years)
            .map(|(pair, &years)| Step {
                from: pair[0],
                to: pair[1],
                years,
            })
    }
}

pub fn days_between(from: NaiveDate, to: NaiveDate) -> i32 {
    to.num_days_from_ce() - from.num_days_from_ce()
}
