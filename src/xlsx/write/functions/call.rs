//! Building the call of a worksheet function.

use crate::xlsx::write::expr::Expr;
use crate::xlsx::write::value::Value;

pub fn call(name: &str, arguments: &[&str], value: Value) -> Expr {
    Expr::atom(format!("{name}({})", arguments.join(",")), value)
}

/// Calls a function of numbers. Anything else among the arguments makes its value an error.
pub fn call_numeric(name: &str, arguments: &[Expr], apply: impl Fn(&[f64]) -> Value) -> Expr {
    let numbers: Option<Vec<f64>> = arguments
        .iter()
        .map(|argument| argument.value.number())
        .collect();
    let value = numbers.map_or(Value::Error, |numbers| apply(&numbers));

    let texts: Vec<&str> = arguments
        .iter()
        .map(|argument| argument.text.as_str())
        .collect();
    call(name, &texts, value)
}
