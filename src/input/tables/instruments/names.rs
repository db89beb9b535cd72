//! The coupon in a bond's name, as in "4¼% Treasury Gilt 2032" or "T 2 3/8 11/15/49".

use crate::input::text::unit::Unit;

const FRACTIONS: [(char, &str); 7] = [
    ('⅛', " 1/8"),
    ('¼', " 1/4"),
    ('⅜', " 3/8"),
    ('½', " 1/2"),
    ('⅝', " 5/8"),
    ('¾', " 3/4"),
    ('⅞', " 7/8"),
];

/// The coupon as a decimal. Without a % sign it must stand right before a date.
pub fn coupon_in(name: &str) -> Option<f64> {
    let tokens = tokens(name);
    let is_date = |token: &str| {
        let parts: Vec<&str> = token.split(['/', '-']).collect();
        parts.len() == 3 && parts.iter().all(|part| part.parse::<u16>().is_ok())
    };
    let mut marks = (0..tokens.len()).filter(|at| tokens[*at] == "%");
    let end = match (marks.next(), marks.next()) {
        (Some(mark), None) => mark,
        (None, _) => tokens.iter().position(|token| is_date(token))?,
        _ => return None,
    };

    let percent = number_at_end(&tokens[..end]).filter(|percent| (0.0..=30.0).contains(percent))?;
    Some(Unit::Percent.to_decimal(percent))
}

/// A coupon that is written with a fraction, such as 4 1/4 or 4¼%. It is always in percent.
pub fn fractional_coupon(text: &str) -> Option<f64> {
    let tokens = tokens(&text.replace('%', ""));
    let percent = match &tokens[..] {
        [part] => fraction(part)?,
        [whole, part] => f64::from(whole.parse::<u8>().ok()?) + fraction(part)?,
        _ => return None,
    };
    Some(Unit::Percent.to_decimal(percent))
}

fn tokens(text: &str) -> Vec<String> {
    let mut text = text.replace('%', " % ");
    for (sign, written) in FRACTIONS {
        text = text.replace(sign, written);
    }
    text.split_whitespace().map(str::to_owned).collect()
}

fn number_at_end(tokens: &[String]) -> Option<f64> {
    let (last, before) = tokens.split_last()?;
    let Some(part) = fraction(last) else {
        return last.replace(',', ".").parse().ok();
    };
    let whole = before.last().and_then(|whole| whole.parse::<u8>().ok());
    Some(f64::from(whole.unwrap_or(0)) + part)
}

fn fraction(token: &str) -> Option<f64> {
    let (top, bottom) = token.split_once('/')?;
    let (top, bottom) = (top.parse::<u8>().ok()?, bottom.parse::<u8>().ok()?);
    ([2, 4, 8, 16].contains(&bottom) && top < bottom).then(|| f64::from(top) / f64::from(bottom))
}
