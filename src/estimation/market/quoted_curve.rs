//! Today's curve, as quoted and as discount factors.

use crate::rates::{Quote, Quoting, ZeroCurve};
use chrono::NaiveDate;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Market {
    pub quoting: Quoting,
    pub quotes: Vec<Quote>,
    pub curve: Arc<ZeroCurve>,
    pub date: Option<NaiveDate>,
    /// The quotes are Solvency II's spot rates, made from those of the file.
    pub is_prescribed: bool,
    pub has_volatility_adjustment: bool,
}

impl Market {
    pub fn description(&self) -> String {
        if !self.is_prescribed {
            self.quoting.description()
        } else if self.has_volatility_adjustment {
            "Solvency II's rates with the volatility adjustment, for liabilities".to_owned()
        } else {
            "Solvency II's risk-free rates".to_owned()
        }
    }
}
