//! The lines that price one zero-coupon bond in a model with a closed form.

use super::live::{Live, Measure};
use crate::models::Parameters;
use crate::pricing::term_structure;
use crate::report::common::curve::LiveRates;
use crate::report::common::or_words;
use crate::xlsx::functions::exp;
use crate::xlsx::{Cell, Expr, Kind, Sheet};

/// The cells of a bond whose price is A exp(−Br).
pub struct Bond {
    pub a: Cell,
    pub b: Cell,
    pub price: Cell,
    pub zero_yield: Cell,
    pub forward: Cell,
}

/// A curve that is a closed form in today's rate, and so suits a data table.
pub trait ClosedCurve {
    /// Writes the lines that price one zero-coupon bond.
    fn bond(
        &self,
        live: &Live,
        sheet: &mut Sheet,
        rate: &Cell,
        maturity: &Cell,
        measure: Measure,
    ) -> Bond;

    /// Returns the limit of the yield as the maturity grows.
    fn long_rate(&self, live: &Live) -> Expr;

    /// Returns a formula that gives "rising", "falling" or "humped".
    fn shape(&self, live: &Live) -> Expr;
}

/// A bond's rates as formulas, each with a note that spells it out.
pub(super) struct ExplainedRates {
    pub rates: LiveRates,
    pub yield_note: &'static str,
    pub forward_note: &'static str,
}

pub(super) struct RateLines {
    pub zero_yield: Cell,
    pub price: Cell,
    pub forward: Cell,
}

impl ExplainedRates {
    /// Writes the yield, the price and the forward rate, each stored with the engine's value.
    pub fn write(
        self,
        live: &Live,
        sheet: &mut Sheet,
        rate: &Cell,
        maturity: &Cell,
        measure: Measure,
    ) -> RateLines {
        let parameters = Parameters {
            r0: rate.number(),
            ..live.engine_parameters(measure)
        };
        let process = live.model().process(&parameters);
        let engine = term_structure(&*process, &[maturity.number()])[0];
        let bounds = &live.parameters.bounds;

        let mut row = sheet.line("Yield (% p.a., continuous)");
        let zero_yield = bounds.guard(self.rates.zero_yield);
        let zero_yield = row.model(zero_yield, engine.zero_yield, Kind::Rate);
        row.note(self.yield_note);

        let mut row = sheet.line("Bond price");
        let price = or_words(exp(-&zero_yield * maturity));
        let price = row.model(price, engine.price, Kind::Factor);
        row.note("exp(−yield × T), which is A exp(−Br)");

        let mut row = sheet.line("Forward rate (% p.a., continuous)");
        let forward = row.model(bounds.guard(self.rates.forward), engine.forward, Kind::Rate);
        row.note(self.forward_note);

        RateLines {
            zero_yield,
            price,
            forward,
        }
    }
}

impl RateLines {
    pub fn into_bond(self, a: Cell, b: Cell) -> Bond {
        Bond {
            a,
            b,
            price: self.price,
            zero_yield: self.zero_yield,
            forward: self.forward,
        }
    }
}

pub(super) fn write_a(sheet: &mut Sheet, ln_a: Expr) -> Cell {
    let a = or_words(exp(ln_a));
    sheet.derived("A", a, Kind::Factor, "The price when r is 0")
}
