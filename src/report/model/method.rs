//! The account of a run's method, for the About sheet.

use crate::report::formulas;
use crate::results::ModelRun;

const CURVE: &str = "Between quoted maturities the forward rate is constant, and the last one \
    goes on. A par quote pays its rate on dates counted back from its maturity, with any short \
    period first.";
const CURVE_FIT: &str = "What is fitted to the curve minimises the squared errors in the \
    continuously compounded yields at the quoted maturities.";
const CALIBRATION: &str = "Quotes are turned into normal (Bachelier) volatilities, and a \
    calibration minimises the squared errors in those.";
const PRICES: &str = "A caplet is a put on a zero-coupon bond, and a payer swaption a put on a \
    coupon bond. With one factor, an option on a coupon bond is a sum of options on its payments \
    (Jamshidian, 1989). One curve both discounts and projects, and a period's interest is its \
    length in years.";
const LAYOUT: &str = "The estimation block, the Euler path and the data table follow Herrala's \
    three Excel programs for the Vasicek model.";

/// Returns the label and the text of each paragraph that applies to the run.
pub fn paragraphs(run: &ModelRun) -> Vec<(&'static str, &'static str)> {
    let calibrated = &run.calibrated;
    let mut paragraphs = formulas::of(calibrated.plan.model).description().to_vec();
    if calibrated.market.is_some() {
        paragraphs.push(("Curve", CURVE));
    }
    if calibrated.curve_fit.is_some() {
        paragraphs.push(("Curve fit", CURVE_FIT));
    }
    if calibrated.repricing.is_some() {
        paragraphs.push(("Calibration", CALIBRATION));
    }
    if !run.prices.is_empty() {
        paragraphs.push(("Prices", PRICES));
    }
    paragraphs.push(("Layout", LAYOUT));
    paragraphs
}
