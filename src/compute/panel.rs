//! Fitting a model of several factors to a panel of yields.

use super::history::clock;
use crate::error::{Error, Result};
use crate::estimation::{FitPlan, PanelFit};
use crate::input::{Origin, PanelReading, Statement};
use crate::rates::{Compounding, Panel, Quoting};
use crate::request::ModelRequest;
use crate::words::counted;

/// A filter needs this many dates to tell the factors apart.
const FEWEST_DATES: usize = 12;

/// `curve_quoting` is that of today's curve, where the job has read one.
pub fn fit(
    reading: PanelReading,
    plan: &FitPlan,
    request: &ModelRequest,
    curve_quoting: Option<Quoting>,
) -> Result<(PanelFit, Origin)> {
    check_size(&reading, plan)?;
    let PanelReading {
        panel,
        statement,
        mut origin,
        place,
        ..
    } = reading;

    let quoting = decide_quoting(statement, request, curve_quoting, &mut origin);
    origin.lines.retain(|(label, _)| label != Origin::QUOTES);
    origin.add(
        Origin::QUOTES,
        format!("Read as {}.", quoting.description()),
    );
    let yields = panel.zero_yields(quoting).map_err(|date| {
        let problem = format!("no curve gives the quotes of {date}. Check that row.");
        place.refuse("bad-curve", problem)
    })?;

    let panel = Panel {
        clock: clock(&panel.dates, *request.time_step),
        quoted: panel,
        quoting,
        yields,
    };
    let fit = PanelFit::new(plan, panel).ok_or_else(|| {
        let problem = "the search found no peak of the likelihood, so there is no fit to show. \
                       Try fewer factors, a longer history, or --start.";
        Error::no_solution("not-converged", problem).at(&place)
    })?;
    Ok((fit, origin))
}

fn check_size(reading: &PanelReading, plan: &FitPlan) -> Result<()> {
    let factors = plan.model.factor_count();
    let tenors = reading.panel.tenors.len();
    let dates = reading.panel.dates.len();

    let has_too_few_tenors = tenors <= factors && !plan.free().is_empty();
    if has_too_few_tenors || dates < FEWEST_DATES {
        let problem = format!(
            "{factors} factors need more than {factors} tenors on at least {FEWEST_DATES} dates, \
             and there are {} on {}. Give more, or take a model of fewer factors.",
            counted(tenors, "tenor"),
            counted(dates, "date")
        );
        return Err(Error::no_solution("too-few-rates", problem).at(&reading.place));
    }
    Ok(())
}

fn decide_quoting(
    mut in_file: Statement,
    request: &ModelRequest,
    curve_quoting: Option<Quoting>,
    origin: &mut Origin,
) -> Quoting {
    // Beside a curve the settings for quotes are the curve's, unless the panel says nothing itself.
    let given = match curve_quoting {
        _ if *request.has_curve && in_file.par.is_some() => Statement::default(),
        Some(quoting) => request.quoting.overridden_by(quoting),
        None => request.quoting,
    };
    // Only zero rates have a compounding.
    if in_file.compounding.is_some() || given.compounding.is_some() {
        in_file.par.get_or_insert(false);
    }
    if let Some(quoting) = in_file.settle(given, origin) {
        return quoting;
    }

    let remedy = if *request.has_curve {
        "say so in a line above its table, such as \"Par yields with semi-annual coupons\". \
         --quotes is for the curve"
    } else {
        "give --quotes with --compounding or --coupon-frequency"
    };
    let message = format!(
        "The file does not say how its yields are quoted, so they were taken unchanged, as \
         continuously compounded zero rates. If they are not, {remedy}."
    );
    origin.warn("quotes-assumed", message);
    Quoting::Zero(Compounding::Continuous)
}
