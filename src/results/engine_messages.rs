//! The wording of the engine's findings whose remedy names a flag, as the engine knows no flags.

use crate::error::Warning;
use crate::estimation::{CurveFit, Exclusion, FEWEST_RATES, NoFit, Suspect, Uncertainty};
use crate::words::{counted, grouped, listed};
use std::fmt::{self, Display, Formatter};

/// A model that misses a yield of the curve by more than this is worth a warning.
const ACCEPTABLE_YIELD_ERROR: f64 = 0.001;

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
            Self::MomentsUnmatched => out.write_str(
                "no values that the model allows match the moments of these rates. Leave out \
                 --method, to fit by the likelihood.",
            ),
            Self::MomentsNeedPositiveRates => out.write_str(
                "a method of moments needs rates above 0, and the history has one that is not. \
                 Leave out --method, or choose other dates.",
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
            Self::FactorsFromCurve => {
                "Its factors are fitted to today's curve, and not to a history."
            }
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

pub fn curve_fit_warnings(fit: &CurveFit) -> Vec<Warning> {
    let mut warnings = Vec::new();

    let worst = fit.worst();
    if worst.error().abs() > ACCEPTABLE_YIELD_ERROR {
        let message = format!(
            "The model misses today's curve by up to {:.0} bp, at {:.2} years. For a valuation \
             use hull-white, which reprices it.",
            worst.error().abs() * 1e4,
            worst.maturity
        );
        warnings.push(Warning::new("curve-not-matched", message));
    }
    if !fit.on_boundary.is_empty() {
        let names = listed(fit.on_boundary.iter().map(|name| (*name).to_owned()), 10);
        let message =
            format!("The best fit to the curve has its {names} at the edge of what is allowed.");
        warnings.push(Warning::new("boundary-optimum", message));
    }
    if fit.volatility_fitted {
        let message = "The volatility is inferred from the curve's shape alone, which says little \
            about it. Do not value options or measure risk with it: take one from history, and \
            hold it fixed with --params.";
        warnings.push(Warning::new("volatility-from-curve", message));
    }
    warnings
}

pub fn uncertainty_warnings(uncertainty: &Uncertainty) -> Vec<Warning> {
    let bootstrap = &uncertainty.bootstrap;
    let replications = counted(bootstrap.replications, "replication");
    let mut warnings = Vec::new();

    if uncertainty.reduced {
        let message = format!(
            "The sample is long or uneven, so the bootstrap has {replications} in place of \
             10,000. Give --bootstrap for more."
        );
        warnings.push(Warning::new("bootstrap-reduced", message));
    }
    if uncertainty.has_few_replications() {
        let message = format!(
            "With only {replications} the ends of the intervals are mostly chance. \
             Use 1,000 or more."
        );
        warnings.push(Warning::new("few-replications", message));
    }
    if uncertainty.has_many_failures() {
        let message = format!(
            "{} of {} had no finite estimate. The bootstrap's intervals leave them out, and so \
             are too narrow.",
            grouped(bootstrap.failed as u64),
            counted(bootstrap.replications, "simulated sample")
        );
        warnings.push(Warning::new("bootstrap-failures", message));
    }
    warnings
}
