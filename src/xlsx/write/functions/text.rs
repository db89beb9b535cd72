//! Functions that give text.

use super::call::call_numeric;
use crate::math::stats::rounded;
use crate::xlsx::write::expr::{Binding, Expr};
use crate::xlsx::write::value::Value;

/// Gives a number as text. Unlike TEXT, it needs no format string, which differs between locales.
pub fn fixed(x: impl Into<Expr>, places: i32) -> Expr {
    let without_commas = true.into();
    let arguments = [x.into(), f64::from(places).into(), without_commas];
    call_numeric("FIXED", &arguments, |x| {
        format!("{:.*}", places as usize, rounded(x[0], places)).into()
    })
}

pub fn percent_text(rate: impl Into<Expr>, places: i32) -> Expr {
    join([fixed(100.0 * rate.into(), places), "%".into()])
}

pub fn join<const N: usize>(pieces: [Expr; N]) -> Expr {
    let joined: Option<String> = pieces.iter().map(|piece| piece.value.text()).collect();
    let texts = pieces.map(|piece| {
        let binds_loosely = piece.binding < Binding::Join;
        piece.bracketed_if(binds_loosely)
    });
    Expr {
        text: texts.join("&"),
        binding: Binding::Join,
        value: joined.map_or(Value::Error, Value::from),
    }
}
