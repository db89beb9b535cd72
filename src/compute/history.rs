//! Fitting to what has been read: one series, every model on one series, or a panel of yields.

use super::plan;
use crate::error::{Error, Result, Warning};
use crate::estimation as analysis;
use crate::estimation::{Fit, FitPlan, NoFit, PanelFit, Ranking, Sample};
use crate::input::{Origin, PanelReading, Place, Reading, note_quoting};
use crate::math::stats;
use crate::models;
use crate::models::{Ability, Model, PER_FACTOR, Role};
use crate::rates::{Clock, Compounding, Panel, Quoting, Series, data_warnings};
use crate::request::{Key, Settings, Value};
use crate::words::{counted, percent, quoted};
use chrono::NaiveDate;

/// A filter needs this many dates to tell the factors apart.
const FEWEST_DATES: usize = 12;

/// The steps between dates, noted in the settings as used.
fn clock(dates: &[NaiveDate], used: &mut Settings) -> Clock {
    let clock = Clock::new(dates, used.number(Key::Dt), used.is(Key::Dt, "actual"));
    used.put(
        Key::Dt,
        clock
            .dt()
            .map_or_else(|| Value::Text("actual".to_owned()), Value::Number),
    );
    clock
}

pub fn sample(series: Series, used: &mut Settings) -> Sample {
    Sample {
        clock: clock(series.dates(), used),
        series,
    }
}

pub struct Fitted {
    pub sample: Sample,
    pub fit: Fit,
    pub origin: Origin,
    pub warnings: Vec<Warning>,
}

/// `what` is the rate in words, such as "the rate of -0.100%".
pub fn refuse_not_positive(model: &dyn Model, place: &Place, what: &str) -> Error {
    let (title, others) = (model.title(), models::able_to(Ability::NegativeRates));
    place.refuse(
        "rate-not-positive",
        format!("{what} is not above 0, as {title} needs. The models that allow it are {others}."),
    )
}

pub fn fit_reading(
    reading: Reading,
    plan: &mut FitPlan,
    used: &mut Settings,
    place: &Place,
) -> Result<Fitted> {
    if let Some((cell, rate)) = reading
        .not_positive
        .filter(|_| !plan.model.can(Ability::NegativeRates))
    {
        return Err(refuse_not_positive(
            plan.model,
            &cell,
            &format!("the rate of {}", percent(rate)),
        ));
    }
    let (sample, origin) = (sample(reading.series, used), reading.origin);
    let mut warnings = [
        origin.warnings(),
        data_warnings(&sample.series, &sample.clock),
    ]
    .concat();
    warnings.extend(hold_idle_level(plan, &sample));
    let fit =
        analysis::fit(plan, sample.history()).map_err(|cause| no_fit(&cause, place, &origin))?;
    used.put(Key::Start, named(plan.model, &fit.start));
    Ok(Fitted {
        sample,
        fit,
        origin,
        warnings,
    })
}

pub fn rank(reading: &Reading, settings: &Settings, place: &Place) -> Result<Ranking> {
    let (like, sample) = (
        plan::for_all(settings)?,
        sample(reading.series.clone(), &mut settings.clone()),
    );
    let ranking = Ranking::of(&like, sample.history());
    if ranking.models.is_empty() {
        analysis::fit(&like, sample.history())
            .map_err(|cause| no_fit(&cause, place, &reading.origin))?;
    }
    Ok(ranking)
}

pub fn fit_panel(
    reading: PanelReading,
    plan: &FitPlan,
    used: &mut Settings,
) -> Result<(PanelFit, Origin)> {
    let PanelReading {
        panel,
        mut statement,
        mut origin,
        place,
        ..
    } = reading;
    let factors = plan.fixed.len() / PER_FACTOR;
    if panel.tenors.len() <= factors && !plan.free().is_empty() || panel.dates.len() < FEWEST_DATES
    {
        let (tenors, dates) = (
            counted(panel.tenors.len(), "tenor"),
            counted(panel.dates.len(), "date"),
        );
        let message = format!(
            "{place}: {factors} factors need more than {factors} tenors on at least {FEWEST_DATES} dates, and there are {tenors} on {dates}. Give more, or take a model of fewer factors."
        );
        return Err(Error::no_solution("too-few-rates", message));
    }
    // With a curve, the settings for quotes are the curve's, unless the history says nothing of itself.
    let own = if used.given(Key::Curve).is_some() && statement.par.is_some() {
        Settings::default()
    } else {
        used.clone()
    };
    statement.par = statement.par.or((statement.compounding.is_some()
        || own.given(Key::Compounding).is_some())
    .then_some(false));
    let quoting = statement.settle(&own, &mut origin).unwrap_or_else(|| {
        let message = "The file does not say how its yields are quoted, so they were taken unchanged, as continuously compounded zero rates.";
        let remedy = match used.given(Key::Curve) {
            Some(_) => "say so in a line above its table, such as \"Par yields with semi-annual coupons\". --quotes is for the curve",
            None => "give --quotes with --compounding or --coupon-frequency",
        };
        origin.warn("quotes-assumed", format!("{message} If they are not, {remedy}."));
        Quoting::Zero(Compounding::Continuous)
    });
    origin.lines.retain(|(label, _)| label != Origin::QUOTES);
    origin.add(
        Origin::QUOTES,
        format!("Read as {}.", quoting.description()),
    );
    if used.given(Key::Curve).is_none() {
        note_quoting(quoting, used);
    }
    let yields = panel.zero_yields(quoting).map_err(|date| {
        place.refuse(
            "bad-curve",
            format!("no curve gives the quotes of {date}. Check that row."),
        )
    })?;
    let found = PanelFit::new(plan, Panel { clock: clock(&panel.dates, used), quoted: panel, quoting, yields }).ok_or_else(|| {
        let message = format!("{place}: the search found no peak of the likelihood, so there is no fit to show. Try fewer factors, a longer history, or --start.");
        Error::no_solution("not-converged", message)
    })?;
    used.put(Key::Start, named(plan.model, &found.fit.start));
    Ok((found, origin))
}

fn named(model: &dyn Model, values: &[f64]) -> Value {
    Value::Parameters(
        model
            .parameters()
            .iter()
            .zip(values)
            .map(|(parameter, value)| (parameter.name.to_owned(), *value))
            .collect(),
    )
}

/// At speed 0 the likelihood does not depend on the level, so there is nothing to estimate.
fn hold_idle_level(plan: &mut FitPlan, sample: &Sample) -> Option<Warning> {
    let (speed, level) = (
        plan.model.index_of(Role::Speed)?,
        plan.model.index_of(Role::Level)?,
    );
    (plan.fixed[speed] == Some(0.0) && plan.fixed[level].is_none()).then(|| {
        plan.fixed[level] = Some(stats::mean(sample.series.rates()));
        Warning::new("level-not-identified", "With the speed held at 0 the level has no effect and cannot be estimated. It is shown at the sample's mean.")
    })
}

fn no_fit(cause: &NoFit, place: &Place, origin: &Origin) -> Error {
    let series = origin
        .get(Origin::SERIES)
        .map(|name| format!(", series {}", quoted(name)))
        .unwrap_or_default();
    let message = format!("{place}{series}: {cause}");
    match cause {
        NoFit::TooFew(_) => Error::no_solution("too-few-rates", message),
        NoFit::Constant => Error::no_solution("constant-series", message),
        NoFit::NoNoise | NoFit::NoPersistence => Error::no_solution("no-fit", message),
        NoFit::NotConverged { .. } => Error::no_solution("not-converged", message),
        NoFit::Unsupported => Error::usage(message),
    }
}
