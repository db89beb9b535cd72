//! What a title or a header calls its figures.

use crate::input::statement::Statement;
use crate::input::text::words::{is_one_of, mentions, words};

const FORWARD: &str = "forward forwards fwd fwds terminzins terminzinsen forwardrate";
const CURVE_WORDS: &str = "curve curves zero spot yield yields discount par kurve zinskurve courbe";
const OTHER_TABLES: &str = "vol vols volatility volatilities swaption swaptions moneyness strike \
    strikes caplet caplets cash cashflow cashflows assets liabilities claims premiums mortality \
    lapse lapses qx age correlation correlations isin liability amount amounts flow flows";

/// Whether one of `first` is directly followed by one of `second`.
fn has_phrase(text: &str, first: &str, second: &str) -> bool {
    let words: Vec<String> = words(text).collect();
    (words.windows(2)).any(|pair| is_one_of(&pair[0], first) && is_one_of(&pair[1], second))
}

/// "Forward curve, zero rate" is a zero rate, but a "forward swap rate" is no par rate of today.
pub fn is_forward_header(header: &str) -> bool {
    mentions(header, FORWARD) && Statement::of_one(header).par != Some(false)
}

/// A title may speak of the ultimate forward rate, or of forward-looking rates, above any curve.
pub fn is_forward_title(title: &str) -> bool {
    let is_named = has_phrase(title, FORWARD, "rate rates curve curves short")
        || has_phrase(title, "instantaneous implied taux", FORWARD)
        || mentions(title, "forwards fwds terminzinsen")
        || words(title).count() == 1 && mentions(title, FORWARD);
    is_named
        && !mentions(
            title,
            "ultimate liquid ufr llfr interpolation interpolated constant flat",
        )
        && Statement::of_one(title).par != Some(false)
}

pub fn is_discount_title(title: &str) -> bool {
    let is_named = has_phrase(title, "discount", "factor factors function")
        || mentions(title, "diskontfaktoren abzinsungsfaktoren");
    is_named && !mentions(title, "rate rates yield yields")
}

/// Whether a title says outright that its rates are par rates (true) or zero rates (false). One
/// that tells what they were made from, or are meant for, does not.
pub fn plain_claim(title: &str) -> Option<bool> {
    if mentions(
        title,
        "from for to input inputs bootstrap bootstrapped derived and not",
    ) {
        return None;
    }
    let is_par = has_phrase(title, "par", "rate rates yield yields swap");
    let is_zero = has_phrase(title, "zero spot", "rate rates yield yields coupon");
    (is_par != is_zero).then_some(is_par)
}

/// Whether the titles and headers speak of volatilities, cash flows or the like, and of no curve.
pub fn is_of_other_table<'a>(texts: impl Iterator<Item = &'a str> + Clone) -> bool {
    let is_other = |text: &str| mentions(text, OTHER_TABLES) && !mentions(text, "adjustment");
    texts.clone().any(is_other) && !texts.into_iter().any(|text| mentions(text, CURVE_WORDS))
}
