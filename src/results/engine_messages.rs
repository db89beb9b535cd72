//! The wording of the engine's findings whose remedy names a flag, as the engine knows no flags.

use crate::estimation::{Exclusion, FEWEST_RATES, NoFit, Suspect};
use std::fmt::{self, Display, Formatter};

/// The text is a cause and a remedy. It starts in lower case, as it follows a place and a colon.
impl Display for NoFit {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::TooFew(count) => write!(
                out,
                "a fit needs at least {FEWEST_RATES} dated rates, and there are only {count}. \
                 Give a longer history."
            ),
            Self::Constant => out.write_str(
                "the rate never changes, so it has no speed or volatility to estimate. \
                 Choose a period in which it moves.",
            ),
            Self::NoNoise => out.write_str(
                "the rates follow a formula without noise, so the likelihood has no maximum. \
                 Use observed rates, or fix the volatility with --params.",
            ),
            Self::NoPersistence => out.write_str(
                "one rate says nothing about the next, or is followed by its opposite, so no \
                 finite speed fits. Use more frequent data, or fix the speed with --params.",
            ),
            Self::NotConverged {
                optimizer,
                iterations,
                suspect,
            } => write!(
                out,
                "{} did not converge in {iterations} iterations, so there is no fit to show. {}.",
                optimizer.title(),
                remedy_for(*suspect)
            ),
            Self::Unsupported => out.write_str(
                "this model cannot be fitted with that method or optimizer. \
                 Leave them at their defaults.",
            ),
        }
    }
}

fn remedy_for(suspect: Suspect) -> &'static str {
    match suspect {
        Suspect::StartingValues => "Leave out --start, to begin at the regression estimates",
        Suspect::Likelihood => {
            "This model's likelihood may have no peak on these rates. \
             Try a simpler model, other dates, or --start"
        }
        Suspect::Search => {
            "Try the other --optimizer, a longer history, or other values in --params"
        }
    }
}

/// The text stands beside the model's name in a ranking.
impl Display for Exclusion {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::FittedToPanel => {
                "It is fitted to several tenors, so its likelihood is of other data."
            }
            Self::FittedToCurve => "It takes its drift from today's curve, and not from a history.",
            Self::NoExactLikelihood => {
                "It has no exact likelihood to compare with the others'. \
                 Leave out --method to rank all by Euler's."
            }
            Self::NeedsPositiveRates => {
                "It needs rates above 0, and the history has one that is not."
            }
            Self::NoFit(cause) => return write!(out, "It has no fit: {cause}"),
        })
    }
}
