//! Solvency II's regime and assumptions, from the request and from what the curve's file says.

use crate::error::{Error, Result, Warning};
use crate::input::CurveReading;
use crate::regulation::solvency2::{Adjustment, Assumptions, Obstacle, Regime, phase_in_speed};
use crate::request::{CurveParameters, RulesRequest, Sourced, blame};
use crate::results::explain_obstacle;
use chrono::{Datelike, NaiveDate};

/// The last liquid point and first smoothing point that EIOPA sets for the euro, in years.
const EURO_LIQUID_YEARS: f64 = 20.0;
/// The convergence speed of the 2027 rules for the euro, once it is fully phased in.
const EURO_CONVERGENCE_SPEED: f64 = 0.11;

pub fn valuation_date(
    reading: &CurveReading,
    request: &RulesRequest,
    warnings: &mut Vec<Warning>,
) -> Option<NaiveDate> {
    let date = request.valuation_date.or(reading.date())?;
    if let Some(curve_date) = reading.date().filter(|curve_date| *curve_date != date) {
        let message =
            format!("The curve is that of {curve_date}, and the valuation date is {date}.");
        warnings.push(Warning::new("curve-date", message));
    }
    Some(date)
}

pub fn regime(
    request: &RulesRequest,
    date: Option<NaiveDate>,
    warnings: &mut Vec<Warning>,
) -> Result<Regime> {
    let Some(regime) = request.regime.or(date.map(Regime::on)) else {
        return Err(Error::usage(
            "The rules change on 30 January 2027, and the curve's file has no date. Give \
             --valuation-date, or --regime 2015 or 2027.",
        ));
    };

    if let Some(date) = date.filter(|date| Regime::on(*date) != regime) {
        let message = format!(
            "The {} rules were asked for, but on {date} the {} rules apply.",
            regime.name(),
            Regime::on(date).name()
        );
        warnings.push(Warning::new("regime-not-in-force", message));
    }
    Ok(regime)
}

/// The assumptions to build curves on, and those of them that can be stated as the curve's own. A
/// finished curve was not built here, so the defaults say nothing about it.
pub fn assumptions(
    reading: &CurveReading,
    request: &RulesRequest,
    date: Option<NaiveDate>,
) -> Result<(Assumptions, CurveParameters)> {
    request.check_ranges()?;
    let mut stated = CurveParameters {
        ufr: *request.ufr,
        cra: *request.cra,
        va: Some(request.va.unwrap_or(0.0)),
        last_liquid_point: *request.last_liquid_point,
        ..CurveParameters::default()
    };
    if let Some(published) = &reading.published {
        stated.ufr = as_published(&request.ufr, published.ufr)?;
        stated.cra = as_published(&request.cra, published.cra)?;
        stated.last_liquid_point =
            as_published(&request.last_liquid_point, published.last_liquid_point)?;
    }

    let mut va = Adjustment::Of(request.va.unwrap_or(0.0));
    if request.wants_published_va {
        va = Adjustment::Published;
        stated.va = reading
            .published
            .as_ref()
            .and_then(|published| published.va);
    }
    let assumptions = Assumptions {
        ufr: stated.ufr,
        cra: stated.cra.unwrap_or(0.0),
        va,
        last_liquid_point: stated.last_liquid_point.unwrap_or(EURO_LIQUID_YEARS),
        first_smoothing_point: request.first_smoothing_point.unwrap_or(EURO_LIQUID_YEARS),
        speed: convergence_speed(request, date)?,
    };

    if !reading.source().is_finished(&assumptions) {
        stated.cra = Some(assumptions.cra);
        stated.last_liquid_point = Some(assumptions.last_liquid_point);
        stated.first_smoothing_point = Some(assumptions.first_smoothing_point);
        stated.convergence_speed = Some(assumptions.speed);
    } else if reading.published.is_none() && assumptions.cra != 0.0 {
        let error = Error::usage(
            "--cra: zero rates that reach 100 years are taken as a finished curve. Leave it out, \
             or give --ufr to build one.",
        );
        return Err(blame(error, &[&request.cra.from, &request.ufr.from]));
    }
    Ok((assumptions, stated))
}

/// A setting may repeat what EIOPA published with its curve, but not change it.
fn as_published(given: &Sourced<Option<f64>>, published: f64) -> Result<Option<f64>> {
    if given.is_some_and(|given| (given - published).abs() > 1e-9) {
        let name = given.setting().name;
        let error = Error::usage(format!(
            "--{name}: EIOPA's curve is finished, with {name} {published}. Leave it out, or build \
             the curve from swap quotes."
        ));
        return Err(blame(error, &[&given.from]));
    }
    Ok(Some(published))
}

fn convergence_speed(request: &RulesRequest, date: Option<NaiveDate>) -> Result<f64> {
    if !*request.phase_in {
        return Ok(request.convergence_speed.unwrap_or(EURO_CONVERGENCE_SPEED));
    }
    if let Some(date) = date.filter(|_| request.convergence_speed.is_none()) {
        return Ok(phase_in_speed(date.year()));
    }

    let error = Error::usage(
        "--phase-in takes the speed from the year. Give --valuation-date, and leave out \
         --convergence-speed.",
    );
    let named = [
        &request.phase_in.from,
        &request.valuation_date.from,
        &request.convergence_speed.from,
    ];
    Err(blame(error, &named))
}

/// Words the error for a curve that cannot be built from `reading`.
pub fn refuse_curve(reading: &CurveReading, request: &RulesRequest, obstacle: &Obstacle) -> Error {
    let problem = explain_obstacle(obstacle);
    let error = match obstacle {
        Obstacle::NoUfr => Error::usage(problem),
        Obstacle::NoPublishedVa => blame(Error::usage(problem), &[&request.va.from]),
        Obstacle::NoParameters => blame(Error::usage(problem), &[&request.ufr.from]),
        Obstacle::Finished => Error::input("finished-curve", problem),
        Obstacle::NoCurve => Error::no_solution("no-fit", problem),
        Obstacle::NoQuoteAt { .. } | Obstacle::NoWeights | Obstacle::BadWeights => {
            Error::input("bad-curve", problem)
        }
    };
    error.at(&reading.file)
}
