//! Putting a smooth curve in place of the quoted one.

use crate::error::{Error, Place, Result, Warning};
use crate::estimation::{Market, SmoothCurve};
use crate::rates::{Compounding, Quote, Quoting, ZeroCurve};
use crate::request::{RulesRequest, blame};
use crate::words::counted;
use std::sync::Arc;

/// A smooth curve that misses a quote by more than this is worth a warning.
const ACCEPTABLE_ERROR: f64 = 0.001;
/// Terms of more than 100% can only cancel each other.
const LARGEST_BETA: f64 = 1.0;

/// The rules say how a prescribed curve passes through its quotes.
pub fn refuse_if_asked(request: &RulesRequest) -> Result<()> {
    if request.smooth.is_none() {
        return Ok(());
    }
    let error = Error::usage(
        "--smooth: Solvency II prescribes its own curve, which must not be smoothed. Leave the \
         setting out.",
    );
    Err(blame(error, &[&request.smooth.from]))
}

/// Gives the market as it is, unless the request asks for smoothing.
pub fn applied(
    market: Market,
    request: &RulesRequest,
    file: &Place,
    warnings: &mut Vec<Warning>,
) -> Result<Market> {
    let Some(form) = *request.smooth else {
        return Ok(market);
    };
    if market.is_prescribed {
        refuse_if_asked(request)?;
    }
    if market.quotes.len() < form.parameter_count() {
        let problem = format!(
            "the curve has {}, too few for the {} parameters of {}. Give more, or leave out --smooth.",
            counted(market.quotes.len(), "quote"),
            form.parameter_count(),
            form.title()
        );
        return Err(Error::no_solution("too-few-rates", problem).at(file));
    }

    let smooth = SmoothCurve::fit(form, market.curve.clone());
    warnings.extend(warnings_of(&smooth));
    let quote = |maturity: f64| {
        let quoted = market
            .quotes
            .iter()
            .find(|quote| quote.maturity == maturity);
        Quote {
            maturity,
            rate: smooth.zero(maturity),
            volatility: quoted.and_then(|quote| quote.volatility),
            weight: None,
        }
    };
    let quotes: Vec<Quote> = smooth.maturities().into_iter().map(quote).collect();
    Ok(Market {
        quoting: Quoting::Zero(Compounding::Continuous),
        curve: Arc::new(ZeroCurve::through(
            quotes.iter().map(|quote| (quote.maturity, quote.rate)),
        )),
        quotes,
        smoothing: Some((smooth, market.quoting)),
        ..market
    })
}

fn warnings_of(smooth: &SmoothCurve) -> Vec<Warning> {
    let title = smooth.form.title();
    let mut warnings = Vec::new();
    if smooth.largest_error() > ACCEPTABLE_ERROR {
        let message = format!(
            "The {title} curve misses a quoted zero rate by {:.0} bp, and every result rests on \
             it. To reprice the quotes, leave out --smooth.",
            1e4 * smooth.largest_error()
        );
        warnings.push(Warning::new("smoothing-misses", message));
    }
    if smooth.betas.iter().any(|beta| beta.abs() > LARGEST_BETA) {
        let message = format!(
            "The terms of the {title} curve are huge and cancel each other. It is sound between \
             the quoted maturities, but its parameters mean nothing, nor does the formula beyond them."
        );
        warnings.push(Warning::new("smoothing-unstable", message));
    }
    warnings
}
