//! What may be typed into an input cell.

use crate::xlsx::address::Address;
use rust_xlsxwriter::{DataValidation, DataValidationRule, ExcelDateTime, Formula, XlsxError};

const FRACTION_HINT: &str = "For a fraction, type =1/12: Excel turns a bare 1/12 into a date.";

#[derive(Clone, Debug)]
pub enum Rule {
    Between(f64, f64),
    Whole(u64, u64),
    OneOf(Vec<String>),
    /// This allows a number in a range, or one word.
    BetweenOr(f64, f64, &'static str),
    Date,
}

impl Rule {
    /// `at` is the first cell that the rule applies to.
    pub(super) fn validation(&self, at: Address) -> Result<DataValidation, XlsxError> {
        let blank = DataValidation::new();
        let validation = match self {
            Self::Between(low, high) => {
                blank.allow_decimal_number(DataValidationRule::Between(*low, *high))
            }
            Self::Whole(low, high) => {
                let [low, high] = [low, high].map(|bound| Formula::new(bound.to_string()));
                blank.allow_whole_number_formula(DataValidationRule::Between(low, high))
            }
            Self::OneOf(choices) => blank.allow_list_strings(choices)?,
            Self::BetweenOr(low, high, word) => {
                let in_range = format!("AND({at}>={low},{at}<={high})");
                let test = format!("IF(ISNUMBER({at}),{in_range},{at}=\"{word}\")");
                blank.allow_custom(Formula::new(test))
            }
            Self::Date => {
                let earliest = ExcelDateTime::from_ymd(1900, 3, 1)?;
                blank.allow_date(DataValidationRule::GreaterThan(earliest))
            }
        };
        validation.set_error_message(self.message())
    }

    fn message(&self) -> String {
        match self {
            Self::Between(low, high) => {
                format!("Enter a number from {low} to {high}. {FRACTION_HINT}")
            }
            Self::Whole(low, high) => format!("Enter a whole number from {low} to {high}."),
            Self::OneOf(_) => "Choose a value from the list.".to_owned(),
            Self::BetweenOr(low, high, word) => {
                format!("Enter a number from {low} to {high}, or {word}. {FRACTION_HINT}")
            }
            Self::Date => "Enter a date.".to_owned(),
        }
    }
}
