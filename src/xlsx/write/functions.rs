//! The worksheet functions that our formulas use. All are in Excel 2016 and work in any locale.

use super::expr::{Binding, Cell, Expr, Range, Value};
use crate::math::special;
use crate::math::stats::{self, rounded};
use crate::xlsx::address::Area;
use std::cmp::Ordering;

fn call(name: &str, arguments: &[&str], value: Value) -> Expr {
    Expr::atom(format!("{name}({})", arguments.join(",")), value)
}

fn call_on(name: &str, arguments: &[Expr], value: Value) -> Expr {
    call(
        name,
        &arguments
            .iter()
            .map(|argument| argument.text.as_str())
            .collect::<Vec<_>>(),
        value,
    )
}

/// A function of numbers; anything else among the arguments makes it an error.
fn numeric(name: &str, arguments: &[Expr], apply: impl Fn(&[f64]) -> Value) -> Expr {
    let numbers: Option<Vec<f64>> = arguments
        .iter()
        .map(|argument| argument.value.number())
        .collect();
    call_on(
        name,
        arguments,
        numbers.map_or(Value::Error, |numbers| apply(&numbers)),
    )
}

macro_rules! of_one_number {
    ($($function:ident $name:literal $apply:expr;)*) => {$(
        pub fn $function(x: impl Into<Expr>) -> Expr {
            let x = x.into();
            call($name, &[&x.text], x.value.map($apply))
        }
    )*};
}

of_one_number! {
    exp "EXP" libm::exp;
    ln "LN" libm::log;
    sqrt "SQRT" f64::sqrt;
    abs "ABS" f64::abs;
    ln_gamma "GAMMALN" |x| if x > 0.0 { libm::lgamma(x) } else { f64::NAN };
    whole "INT" f64::floor;
}

macro_rules! comparisons {
    ($($function:ident $symbol:literal $holds:expr;)*) => {$(
        pub fn $function(left: impl Into<Expr>, right: impl Into<Expr>) -> Expr {
            let (left, right) = (left.into(), right.into());
            let value = match matches!(left.value, Value::Array(_)) {
                true => left.value.combine(&right.value, |a, b| f64::from($holds(a.total_cmp(&b)))),
                false => left.value.compare(&right.value).map_or(Value::Error, |order| Value::Bool($holds(order))),
            };
            left.binary($symbol, right, Binding::Comparison, value)
        }
    )*};
}

comparisons! {
    equal "=" Ordering::is_eq;
    less "<" Ordering::is_lt;
    at_most "<=" Ordering::is_le;
    greater ">" Ordering::is_gt;
    at_least ">=" Ordering::is_ge;
}

macro_rules! of_a_range {
    ($($function:ident $name:literal $apply:expr;)*) => {$(
        pub fn $function(range: &Range) -> Expr {
            let numbers: Vec<f64> = range.numbers().collect();
            let apply: fn(&[f64]) -> f64 = $apply;
            call($name, &[&range.text()], apply(&numbers).into())
        }
    )*};
}

of_a_range! {
    sum "SUM" |numbers| numbers.iter().sum();
    count "COUNT" |numbers| numbers.len() as f64;
    average "AVERAGE" stats::mean;
    stdev "STDEV" stats::standard_deviation;
    squared_deviations "DEVSQ" |numbers| stats::standard_deviation(numbers).powi(2) * (numbers.len() as f64 - 1.0);
    lowest "MIN" |numbers| if numbers.is_empty() { 0.0 } else { stats::min(numbers) };
    highest "MAX" |numbers| if numbers.is_empty() { 0.0 } else { stats::max(numbers) };
}

pub fn pi() -> Expr {
    call("PI", &[], std::f64::consts::PI.into())
}

pub fn power(base: impl Into<Expr>, exponent: impl Into<Expr>) -> Expr {
    base.into().raised(exponent.into())
}

pub fn min<const N: usize>(values: [Expr; N]) -> Expr {
    numeric("MIN", &values, |numbers| stats::min(numbers).into())
}

pub fn max<const N: usize>(values: [Expr; N]) -> Expr {
    numeric("MAX", &values, |numbers| stats::max(numbers).into())
}

pub fn round(x: impl Into<Expr>, places: i32) -> Expr {
    numeric("ROUND", &[x.into(), f64::from(places).into()], |x| {
        rounded(x[0], places).into()
    })
}

/// A number as text. Unlike TEXT, it needs no format string, which would differ between locales.
pub fn fixed(x: impl Into<Expr>, places: i32) -> Expr {
    let arguments = [x.into(), f64::from(places).into(), true.into()];
    numeric("FIXED", &arguments, |x| {
        format!("{:.*}", places as usize, rounded(x[0], places)).into()
    })
}

pub fn percent_text(rate: impl Into<Expr>, places: i32) -> Expr {
    join([fixed(100.0 * rate.into(), places), "%".into()])
}

pub fn join<const N: usize>(pieces: [Expr; N]) -> Expr {
    let value = pieces
        .iter()
        .map(|piece| piece.value.text())
        .collect::<Option<String>>()
        .map_or(Value::Error, Value::from);
    let text = |piece: &Expr| {
        if piece.binding < Binding::Join {
            format!("({})", piece.text)
        } else {
            piece.text.clone()
        }
    };
    Expr {
        text: pieces.iter().map(text).collect::<Vec<_>>().join("&"),
        binding: Binding::Join,
        value,
    }
}

pub fn if_(test: impl Into<Expr>, then: impl Into<Expr>, otherwise: impl Into<Expr>) -> Expr {
    let (test, then, otherwise) = (test.into(), then.into(), otherwise.into());
    let value = test
        .value
        .number()
        .map_or(&Value::Error, |truth| {
            if truth != 0.0 {
                &then.value
            } else {
                &otherwise.value
            }
        })
        .clone();
    call("IF", &[&test.text, &then.text, &otherwise.text], value)
}

pub fn all(tests: impl IntoIterator<Item = Expr>) -> Expr {
    numeric("AND", &tests.into_iter().collect::<Vec<_>>(), |truths| {
        Value::Bool(truths.iter().all(|truth| *truth != 0.0))
    })
}

pub fn any(tests: impl IntoIterator<Item = Expr>) -> Expr {
    numeric("OR", &tests.into_iter().collect::<Vec<_>>(), |truths| {
        Value::Bool(truths.iter().any(|truth| *truth != 0.0))
    })
}

pub fn is_number(x: impl Into<Expr>) -> Expr {
    let x = x.into();
    call(
        "ISNUMBER",
        &[&x.text],
        Value::Bool(matches!(x.value, Value::Number(_))),
    )
}

/// The cell if it holds a number, and otherwise the fallback.
pub fn number_or(cell: impl Into<Expr>, fallback: impl Into<Expr>) -> Expr {
    let cell = cell.into();
    if_(is_number(&cell), cell, fallback)
}

pub fn if_error(x: impl Into<Expr>, fallback: impl Into<Expr>) -> Expr {
    let (x, fallback) = (x.into(), fallback.into());
    let value = if x.value == Value::Error {
        fallback.value.clone()
    } else {
        x.value.clone()
    };
    call_on("IFERROR", &[x, fallback], value)
}

pub fn count_filled(range: &Range) -> Expr {
    call(
        "COUNTA",
        &[&range.text()],
        (range
            .values
            .iter()
            .filter(|value| **value != Value::Blank)
            .count() as f64)
            .into(),
    )
}

pub fn count_text(range: &Range, text: &str) -> Expr {
    let wanted = Expr::from(text);
    let matches = range
        .values
        .iter()
        .filter(|value| **value == wanted.value)
        .count();
    call(
        "COUNTIF",
        &[&range.text(), &wanted.text],
        (matches as f64).into(),
    )
}

/// How many cells differ between two ranges of one shape.
pub fn count_changed(now: &Range, then: &Range) -> Expr {
    let changed = now
        .values
        .iter()
        .zip(then.values.iter())
        .filter(|(a, b)| a.compare(b) != Some(Ordering::Equal))
        .count();
    call(
        "SUMPRODUCT",
        &[&format!("--({}<>{})", now.text(), then.text())],
        (changed as f64).into(),
    )
}

pub fn sum_of_logs(range: &Range) -> Expr {
    call(
        "SUMPRODUCT",
        &[&format!("LN({})", range.text())],
        range.numbers().map(libm::log).sum::<f64>().into(),
    )
}

/// Weekdays from one date to another, both included.
pub fn weekdays(from: impl Into<Expr>, to: impl Into<Expr>) -> Expr {
    // Serials 0 and 1, modulo 7, are Saturday and Sunday.
    let up_to = |day: f64| (day / 7.0).floor() * 5.0 + (day % 7.0 - 1.0).max(0.0);
    numeric("NETWORKDAYS", &[from.into(), to.into()], |days| {
        (up_to(days[1]) - up_to(days[0] - 1.0)).into()
    })
}

/// A fresh standard normal draw on every recalculation. It has no value to store, so it belongs behind a switch.
pub fn fresh_draw() -> Expr {
    call("NORMSINV", &["RAND()"], Value::Error)
}

pub fn normal_inverse(probability: impl Into<Expr>) -> Expr {
    numeric("NORMSINV", &[probability.into()], |p| {
        special::normal_quantile(p[0]).into()
    })
}

pub fn normal_distribution(z: impl Into<Expr>) -> Expr {
    numeric("NORMSDIST", &[z.into()], |z| {
        special::normal_cdf(z[0]).into()
    })
}

pub fn chi_squared_tail(x: impl Into<Expr>, degrees: impl Into<Expr>) -> Expr {
    numeric("CHIDIST", &[x.into(), degrees.into()], |x| {
        special::chi_squared_tail(x[0], x[1] as usize).into()
    })
}

pub fn smallest(range: &Range, rank: impl Into<Expr>) -> Expr {
    let (rank, mut numbers) = (rank.into(), range.numbers().collect::<Vec<_>>());
    let index = rank
        .value
        .number()
        .and_then(|rank| (rank as usize).checked_sub(1))
        .filter(|index| *index < numbers.len());
    call(
        "SMALL",
        &[&range.text(), &rank.text],
        index.map_or(Value::Error, |index| {
            (*numbers.select_nth_unstable_by(index, f64::total_cmp).1).into()
        }),
    )
}

/// The sum of arithmetic on ranges, cell by cell. It needs no array formula.
pub fn sumproduct(terms: impl Into<Expr>) -> Expr {
    let terms = terms.into();
    let value = if let Value::Array(all) = &terms.value {
        all.iter().sum::<f64>().into()
    } else {
        terms.value.clone()
    };
    call("SUMPRODUCT", &[&terms.text], value)
}

/// 1 for each cell that holds a number, and otherwise 0.
pub fn numbers_in(range: &Range) -> Expr {
    let marks = range
        .values
        .iter()
        .map(|value| f64::from(matches!(value, Value::Number(_))));
    call("ISNUMBER", &[&range.text()], Value::Array(marks.collect()))
}

/// The value beside the last of the ascending `keys` that is at most `key`.
pub fn lookup(key: impl Into<Expr>, keys: &Range, values: &Range) -> Expr {
    let key = key.into();
    let above = key.value.number().map(|key| {
        keys.values
            .partition_point(|other| other.number() <= Some(key))
    });
    let value = above
        .and_then(|above| values.values.get(above.checked_sub(1)?))
        .cloned();
    // Not LOOKUP, which puts LibreOffice into array mode and then fails inside AND.
    call(
        "INDEX",
        &[
            &values.text(),
            &format!("MATCH({},{},1)", key.text, keys.text()),
        ],
        value.unwrap_or(Value::Error),
    )
}

/// The cell of a column at a place, counted from 1.
pub fn index(column: &Range, place: impl Into<Expr>) -> Expr {
    let place = place.into();
    let value = place
        .value
        .number()
        .and_then(|place| column.values.get((place as usize).checked_sub(1)?))
        .cloned();
    call(
        "INDEX",
        &[&column.text(), &place.text],
        value.unwrap_or(Value::Error),
    )
}

/// The terms added up, in one formula.
pub fn added(terms: impl IntoIterator<Item = Expr>) -> Expr {
    terms
        .into_iter()
        .reduce(|sum, term| sum + term)
        .unwrap_or_else(|| 0.0.into())
}

/// A SUMPRODUCT whose terms use one cell, which must hold a number.
fn sum_product(terms: &[&str], cell: &Expr, total: impl Fn(f64) -> f64) -> Expr {
    call(
        "SUMPRODUCT",
        terms,
        cell.value
            .number()
            .map_or(Value::Error, |number| total(number).into()),
    )
}

/// Σ(x − centre)^order.
pub fn sum_of_powers(range: &Range, centre: &Cell, order: i32) -> Expr {
    let centre = Expr::from(centre);
    sum_product(
        &[&format!("({}-{})^{order}", range.text(), centre.text)],
        &centre,
        |centre| range.numbers().map(|x| (x - centre).powi(order)).sum(),
    )
}

/// Σ(x − centre)(y − centre) down a column, where y is `lag` rows below x.
pub fn sum_of_lagged_products(range: &Range, centre: &Cell, lag: usize) -> Expr {
    let centre = Expr::from(centre);
    let term = |first: usize, last: usize| {
        let part = Range {
            area: Area::new(range.cell(first).at, range.cell(last).at),
            name: None,
            ..range.clone()
        };
        format!("{}-{}", part.text(), centre.text)
    };
    let last = range.count() - 1;
    let total = |centre: f64| {
        range
            .numbers()
            .zip(range.numbers().skip(lag))
            .map(|(x, y)| (x - centre) * (y - centre))
            .sum()
    };
    sum_product(&[&term(0, last - lag), &term(lag, last)], &centre, total)
}

/// Σ x²/(total − y) over two ranges of one shape.
pub fn sum_of_squares_over(xs: &Range, total: &Cell, ys: &Range) -> Expr {
    let total = Expr::from(total);
    let terms = format!("{}^2/({}-{})", xs.text(), total.text, ys.text());
    sum_product(&[&terms], &total, |total| {
        xs.numbers()
            .zip(ys.numbers())
            .map(|(x, y)| x * x / (total - y))
            .sum()
    })
}
