//! The versions of the rules, and the dates on which they apply.

use chrono::NaiveDate;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Regime {
    Of2015,
    Of2027,
}

impl Regime {
    pub const FIRST_DAY_OF_2027_RULES: NaiveDate =
        NaiveDate::from_ymd_opt(2027, 1, 30).expect("a date");

    pub fn on(date: NaiveDate) -> Self {
        if date < Self::FIRST_DAY_OF_2027_RULES {
            Self::Of2015
        } else {
            Self::Of2027
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Of2015 => "2015",
            Self::Of2027 => "2027",
        }
    }

    pub fn other(self) -> Self {
        match self {
            Self::Of2015 => Self::Of2027,
            Self::Of2027 => Self::Of2015,
        }
    }
}
