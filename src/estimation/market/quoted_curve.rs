//! Today's curve, as quoted and as discount factors.

use super::smooth_curve::SmoothCurve;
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
    /// The quotes are the zero rates of this curve, which was fitted to the file's. Those were
    /// quoted as it says beside it.
    pub smoothing: Option<(SmoothCurve, Quoting)>,
}

impl Market {
    /// Counts the quotes that the curve rests on.
    pub fn quote_count(&self) -> usize {
        match &self.smoothing {
            Some((smooth, _)) => smooth.quoted.segments().len(),
            None => self.quotes.len(),
        }
    }

    /// Between its quotes, a smooth curve is known exactly and not only at its own maturities.
    fn smooth_at(&self, years: f64) -> Option<&SmoothCurve> {
        let (smooth, _) = self.smoothing.as_ref()?;
        (years <= self.curve.last_maturity()).then_some(smooth)
    }

    pub fn zero_yield(&self, years: f64) -> f64 {
        self.smooth_at(years)
            .map_or_else(|| self.curve.zero(years), |smooth| smooth.zero(years))
    }

    pub fn forward(&self, years: f64) -> f64 {
        self.smooth_at(years)
            .map_or_else(|| self.curve.forward(years), |smooth| smooth.forward(years))
    }

    pub fn description(&self) -> String {
        if let Some((smooth, quoting)) = &self.smoothing {
            format!(
                "{}, and smoothed by {}'s formula",
                quoting.description(),
                smooth.form.title()
            )
        } else if !self.is_prescribed {
            self.quoting.description()
        } else if self.has_volatility_adjustment {
            "Solvency II's rates with the volatility adjustment, for liabilities".to_owned()
        } else {
            "Solvency II's risk-free rates".to_owned()
        }
    }
}
