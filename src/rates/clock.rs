//! How dates become time steps.

use super::series::days_between;
use chrono::{Datelike, NaiveDate};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frequency {
    Annual,
    SemiAnnual,
    Quarterly,
    Monthly,
    Weekly,
    /// The dates include weekends.
    BusinessDaily,
    /// Weekends too.
    Daily,
    Irregular,
}

impl Frequency {
    pub fn of(dates: &[NaiveDate]) -> Self {
        const PERIODIC: [Frequency; 5] = [
            Frequency::Weekly,
            Frequency::Monthly,
            Frequency::Quarterly,
            Frequency::SemiAnnual,
            Frequency::Annual,
        ];

        let gaps: Vec<i32> = dates
            .windows(2)
            .map(|pair| days_between(pair[0], pair[1]))
            .collect();
        let is_daily = share(&gaps, |gap| gap == 1) >= 0.5;
        if !is_daily {
            let periodic = PERIODIC.into_iter().find(|frequency| frequency.fits(&gaps));
            return periodic.unwrap_or(Self::Irregular);
        }

        // Some markets quoted on Saturdays, or on Sundays in place of Fridays. All seven days would
        // give a share of 2/7.
        let weekend_days = dates.iter().filter(|date| is_weekend(**date)).count();
        let weekend_share = weekend_days as f64 / gaps.len() as f64;
        let has_days_off = weekend_days == 0 || gaps.iter().any(|gap| *gap > 1);
        if weekend_share < 0.23 && has_days_off {
            Self::BusinessDaily
        } else {
            Self::Daily
        }
    }

    /// Tells whether nearly all gaps are whole numbers of periods, and many are a single period.
    fn fits(self, gaps: &[i32]) -> bool {
        let StepRule::Periods { days, .. } = self.rule() else {
            return false;
        };
        let periods = |gap: i32| (f64::from(gap) / days).round();
        let slack = (days / 3.0).min(35.0);
        let is_on_grid = |gap: i32| (f64::from(gap) - periods(gap) * days).abs() <= slack;

        gaps.iter().all(|gap| periods(*gap) >= 1.0)
            && share(gaps, is_on_grid) >= 0.95
            && share(gaps, |gap| periods(gap) == 1.0) >= 0.4
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Annual => "annual",
            Self::SemiAnnual => "semi-annual",
            Self::Quarterly => "quarterly",
            Self::Monthly => "monthly",
            Self::Weekly => "weekly",
            Self::BusinessDaily => "business-daily",
            Self::Daily => "daily",
            Self::Irregular => "irregular",
        }
    }

    pub fn rule(self) -> StepRule {
        let calendar = |per_year: f64| StepRule::Periods {
            days: 365.25 / per_year,
            per_year,
        };
        match self {
            Self::Annual => calendar(1.0),
            Self::SemiAnnual => calendar(2.0),
            Self::Quarterly => calendar(4.0),
            Self::Monthly => calendar(12.0),
            Self::Weekly => StepRule::Periods {
                days: 7.0,
                per_year: 52.0,
            },
            Self::BusinessDaily => StepRule::BusinessDays,
            Self::Daily | Self::Irregular => StepRule::Actual,
        }
    }
}

fn share(gaps: &[i32], test: impl Fn(i32) -> bool) -> f64 {
    gaps.iter().filter(|gap| test(**gap)).count() as f64 / gaps.len() as f64
}

/// How the periods between two dates are counted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StepRule {
    /// A step is the nearest whole number of periods of `days`, so a missing month is a step of
    /// 2/12.
    Periods {
        days: f64,
        per_year: f64,
    },
    /// Each quote is one period after the last, except that a gap of over a week counts its
    /// weekdays.
    BusinessDays,
    Actual,
}

impl StepRule {
    pub const LONGEST_HOLIDAY: i32 = 7;

    pub fn per_year(self) -> f64 {
        match self {
            Self::Periods { per_year, .. } => per_year,
            Self::BusinessDays => 252.0,
            Self::Actual => 365.0,
        }
    }

    pub fn periods(self, from: NaiveDate, to: NaiveDate) -> f64 {
        let gap = days_between(from, to);
        match self {
            Self::Periods { days, .. } => (f64::from(gap) / days).round(),
            Self::BusinessDays if gap <= Self::LONGEST_HOLIDAY => 1.0,
            Self::BusinessDays => {
                let odd_days = from.iter_days().skip(1).take(gap as usize % 7);
                f64::from(gap / 7 * 5) + odd_days.filter(|day| !is_weekend(*day)).count() as f64
            }
            Self::Actual => f64::from(gap),
        }
    }
}

pub fn is_weekend(date: NaiveDate) -> bool {
    date.weekday().number_from_monday() > 5
}

/// The time steps of a series, and how they were found.
#[derive(Clone, Debug)]
pub struct Clock {
    pub frequency: Frequency,
    pub rule: StepRule,
    /// A length that the user gave to every step.
    pub fixed: Option<f64>,
    pub years: Vec<f64>,
}

impl Clock {
    pub fn new(dates: &[NaiveDate], fixed: Option<f64>, actual: bool) -> Self {
        let frequency = Frequency::of(dates);
        let rule = if actual {
            StepRule::Actual
        } else {
            frequency.rule()
        };
        let step = |pair: &[NaiveDate]| {
            fixed.unwrap_or_else(|| rule.periods(pair[0], pair[1]) / rule.per_year())
        };
        Self {
            frequency,
            rule,
            fixed,
            years: dates.windows(2).map(step).collect(),
        }
    }

    /// Returns the length of an ordinary step, or `None` where each step counts its own days.
    pub fn dt(&self) -> Option<f64> {
        let is_periodic = self.rule != StepRule::Actual;
        self.fixed
            .or(is_periodic.then(|| 1.0 / self.rule.per_year()))
    }

    pub fn explanation(&self) -> String {
        let dates = format!("The dates are {}", self.frequency.name());
        match (self.fixed, self.rule) {
            (Some(years), _) => format!("{dates}. Every step is {years:.6} years, as set by dt."),
            (_, StepRule::Periods { per_year, .. }) => {
                format!(
                    "{dates}, so a step is 1/{per_year} of a year for each period that it spans."
                )
            }
            (_, StepRule::BusinessDays) => {
                format!(
                    "{dates}, so a step is 1/252 of a year; a gap of over a week counts its \
                     weekdays."
                )
            }
            (_, StepRule::Actual) => format!("{dates}. A step is its days divided by 365."),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clock(dates: &str) -> Clock {
        Clock::new(
            &dates
                .split(' ')
                .map(|date| date.parse().unwrap())
                .collect::<Vec<_>>(),
            None,
            false,
        )
    }

    #[test]
    fn a_missing_month_is_a_double_step() {
        let clock = clock("2020-01-31 2020-02-28 2020-03-31 2020-05-29 2020-06-30");
        assert_eq!(clock.frequency, Frequency::Monthly);
        assert_eq!(
            clock.years,
            [1.0 / 12.0, 1.0 / 12.0, 2.0 / 12.0, 1.0 / 12.0]
        );
    }

    #[test]
    fn a_long_gap_in_business_days_counts_its_weekdays() {
        // Source: numpy.busday_count("2024-01-10", "2024-01-23") is 9.
        let clock = clock("2024-01-03 2024-01-04 2024-01-05 2024-01-08 2024-01-09 2024-01-22");
        assert_eq!(
            clock
                .years
                .iter()
                .map(|years| (years * 252.0).round())
                .collect::<Vec<_>>(),
            [1.0, 1.0, 1.0, 1.0, 9.0]
        );
    }

    #[test]
    fn other_dates_count_actual_days() {
        assert_eq!(
            clock("2024-01-05 2024-01-06 2024-01-07 2024-01-08").frequency,
            Frequency::Daily
        );
        assert_eq!(
            clock("2024-01-01 2024-01-18 2024-04-02").years,
            [17.0 / 365.0, 75.0 / 365.0]
        );
    }
}
