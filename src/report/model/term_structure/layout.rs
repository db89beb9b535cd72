//! What both layouts of the Term structure sheet have in common.

use crate::estimation::{CalibratedModel, ParameterSource};
use crate::xlsx::{Cell, Chart, Range, Sheet};

pub const NAME: &str = "Term structure";
pub const LONG_RATE: &str = "Long rate (% p.a., continuous)";

/// The finished sheet, with what it offers to the Summary.
pub struct CurveSheet {
    pub sheet: Sheet,
    pub long_rate: Option<Cell>,
    pub shape: Cell,
    pub chart: Chart,
}

pub struct CurveColumns {
    pub maturities: Range,
    pub prices: Range,
    pub yields: Range,
    pub forwards: Range,
}

impl CurveColumns {
    pub fn define_names(&self, sheet: &mut Sheet) {
        sheet.define_area("rb_curve_maturity", self.maturities.area());
        sheet.define_area("rb_curve_price", self.prices.area());
        sheet.define_area("rb_curve_yield", self.yields.area());
        sheet.define_area("rb_curve_forward", self.forwards.area());
    }
}

/// The words in a title that say where a curve comes from, and what it must not be used for.
pub struct Wording {
    pub source: &'static str,
    pub caution: &'static str,
}

impl Wording {
    pub fn of(calibrated: &CalibratedModel) -> Self {
        let source = match calibrated.source {
            _ if calibrated.plan.model.reprices_curve() => "equal to the market's",
            ParameterSource::Curve => "fitted to the market's",
            ParameterSource::History | ParameterSource::Panel => "from history",
            _ => "from given parameters",
        };
        let caution = if calibrated.is_risk_neutral_only() {
            ""
        } else {
            ", not for valuation"
        };
        Self { source, caution }
    }
}

pub fn subtitle(calibrated: &CalibratedModel) -> String {
    let source = Wording::of(calibrated).source;
    format!(
        "The model's yield curve {source}. {}",
        calibrated.measure_description()
    )
}
