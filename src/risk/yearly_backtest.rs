//! How often a yield's real change over a year lay outside the range that the model gave for it.

use crate::estimation::PanelFit;
use crate::math::special::normal_quantile;
use crate::models::{Affine, Dynamics, Factors, GaussianFactor, Model, Moments, Parameters};
use crate::rates::days_between;
use chrono::{Months, NaiveDate};

/// A date counts as a year later if it lies within this many days of the anniversary.
const SLACK_DAYS: i32 = 4;

#[derive(Clone, Copy, Debug)]
pub struct YearlyTest {
    pub tenor: f64,
    /// This many years were tested. They overlap.
    pub years: usize,
    pub breaches: usize,
}

impl YearlyTest {
    /// Overlapping years make breaches come in runs, so only several times the expected 1% counts.
    pub fn fails(&self) -> bool {
        self.breaches * 25 > self.years && self.breaches > 3
    }
}

/// Tests each tenor of a panel at the one-sided `confidence`, in both directions. It uses the
/// parameters of the whole sample, and the factors that were filtered at each year's start.
pub fn of_panel(
    model: &dyn Model,
    real_world: &Parameters,
    fit: &PanelFit,
    confidence: f64,
) -> Vec<YearlyTest> {
    let Dynamics::Gaussian(factors) = model.process(real_world).dynamics() else {
        return Vec::new();
    };
    let Some(estimator) = model.panel() else {
        return Vec::new();
    };
    let panel = &fit.panel;
    let years = whole_years(&panel.quoted.dates);
    let loadings = estimator.loadings(&real_world.values, &panel.quoted.tenors);
    let limit = normal_quantile(confidence);

    let mut tests = Vec::new();
    for (column, loading) in loadings.iter().enumerate() {
        let mut test = YearlyTest {
            tenor: panel.quoted.tenors[column],
            years: 0,
            breaches: 0,
        };
        for &(start, end) in &years {
            let Some((before, after)) = panel.yields[start][column].zip(panel.yields[end][column])
            else {
                continue;
            };
            let expected = yearly_change(&factors, fit.factors[start], loading);
            test.years += 1;
            if (after - before - expected.mean).abs() > limit * expected.sd {
                test.breaches += 1;
            }
        }
        if test.years > 0 {
            tests.push(test);
        }
    }
    tests
}

/// Pairs the index of each date with that of the date a year later, where there is one.
fn whole_years(dates: &[NaiveDate]) -> Vec<(usize, usize)> {
    let year_from = |start: usize| {
        let anniversary = dates[start].checked_add_months(Months::new(12))?;
        let end = dates.partition_point(|date| days_between(*date, anniversary) > SLACK_DAYS);
        (days_between(anniversary, *dates.get(end)?) <= SLACK_DAYS).then_some((start, end))
    };
    (0..dates.len()).filter_map(year_from).collect()
}

fn yearly_change(factors: &[GaussianFactor], start: Factors, loading: &Affine) -> Moments {
    let mut mean = 0.0;
    let mut variance = 0.0;
    for ((factor, state), slope) in factors.iter().zip(start).zip(loading.slopes) {
        let next = factor.moments(state, 1.0);
        mean += slope * (next.mean - state);
        variance += (slope * next.sd).powi(2);
    }
    Moments {
        mean,
        sd: variance.sqrt(),
    }
}
