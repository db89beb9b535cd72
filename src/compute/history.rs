//! Fitting to histories of one rate: one series, several side by side, or every model on one.

use super::plan;
use crate::error::{Error, Place, Result, Warning};
use crate::estimation::{self, Compared, Fit, FitPlan, NoFit, Ranking, Sample};
use crate::input::{Origin, SeriesReading};
use crate::load::NamedReading;
use crate::math::stats;
use crate::models::{self, Model, Role};
use crate::rates::{Clock, Compounding, DataQuality, Series};
use crate::request::{FitRequest, TimeStep};
use crate::words::{percent, quoted};
use chrono::NaiveDate;

/// Annual and continuous compounding differ by this much at a rate of about 7%.
const NOTABLE_COMPOUNDING: f64 = 0.0025;

pub fn clock(dates: &[NaiveDate], step: Option<TimeStep>) -> Clock {
    if let Some(TimeStep::Counted(frequency)) = step {
        return Clock::counted_as(frequency, dates, None, false);
    }
    let years = step.and_then(TimeStep::years);
    Clock::new(dates, years, step == Some(TimeStep::Actual))
}

pub fn sample(series: Series, step: Option<TimeStep>) -> Sample {
    let clock = clock(series.dates(), step);
    Sample { clock, series }
}

/// The reader's warnings, and then those of features of the series that weaken a fit.
pub fn data_warnings(sample: &Sample, origin: &Origin) -> Vec<Warning> {
    let quality = DataQuality::of(&sample.series, &sample.clock);
    let mut warnings = origin.warnings();
    if quality.lists_change_dates {
        warnings.push(Warning::new(
            "change-dates",
            "This looks like a list of the dates on which a policy rate changed. A fit to it \
             never sees the rate stand still, so it is not sound. Use --resample monthly with \
             --fill-forward.",
        ));
    }
    warnings.extend(quality.warnings);
    warnings
}

pub fn no_data(place: &Place) -> Error {
    place.refuse(
        "no-data",
        "there are no rates under rb_dates and rb_rates. Type dates and rates into the Data sheet.",
    )
}

/// `what` is the rate in words, such as "the rate of -0.100%".
pub fn refuse_not_positive(model: &dyn Model, place: &Place, what: &str) -> Error {
    let problem = format!(
        "{what} is not above 0, as {} needs. The models that allow it are {}.",
        model.title(),
        models::names_where(|model| model.allows_negative_rates())
    );
    place.refuse("rate-not-positive", problem)
}

pub struct SeriesFit {
    /// The plan as it was followed, which may hold one more parameter than was asked.
    pub plan: FitPlan,
    pub sample: Sample,
    pub fit: Fit,
    pub origin: Origin,
    pub warnings: Vec<Warning>,
}

pub fn fit_series(
    reading: SeriesReading,
    mut plan: FitPlan,
    step: Option<TimeStep>,
    place: &Place,
) -> Result<SeriesFit> {
    if let Some((cell, rate)) = &reading.not_positive
        && !plan.model.allows_negative_rates()
    {
        let what = format!("the rate of {}", percent(*rate));
        return Err(refuse_not_positive(plan.model, cell, &what));
    }

    let sample = sample(reading.series, step);
    let origin = reading.origin;
    let mut warnings = data_warnings(&sample, &origin);
    warnings.extend(hold_idle_level(&mut plan, &sample));
    warnings.extend(assumed_compounding(&sample, &origin));
    check_floor(&plan, &sample, place)?;

    let fit = estimation::fit(&plan, sample.history())
        .map_err(|cause| refuse_fit(&cause, place, &origin))?;
    Ok(SeriesFit {
        plan,
        sample,
        fit,
        origin,
        warnings,
    })
}

/// Fits one plan to each of several series. One without a fit is reported, and stops nothing.
pub fn compare(
    readings: Vec<NamedReading>,
    plan: &FitPlan,
    step: Option<TimeStep>,
    place: &Place,
) -> (Vec<Compared>, Vec<Warning>) {
    let mut compared = Vec::new();
    let mut warnings = Vec::new();
    for (index, NamedReading { name, reading }) in readings.into_iter().enumerate() {
        // The first series leads the run, which gives its warnings already.
        if index > 0
            && let Ok(reading) = &reading
        {
            let mut of_reading = reading.origin.warnings();
            of_reading.retain(|warning| warning.code != "period-averages");
            warnings.extend(of_reading.into_iter().map(|warning| {
                let message = format!("Series {}: {}", quoted(&name), warning.message);
                Warning::new(&warning.code, message)
            }));
        }

        let result = reading
            .and_then(|reading| fit_series(reading, plan.clone(), step, place))
            .map(|fitted| (fitted.sample, fitted.fit));
        if let Err(cause) = &result {
            let message = format!(
                "The series {} has no fit ({}), so the comparison leaves it out.",
                quoted(&name),
                cause.code()
            );
            warnings.push(Warning::new("series-left-out", message));
        }
        compared.push(Compared { name, result });
    }
    (compared, warnings)
}

pub fn rank(
    reading: &SeriesReading,
    candidates: &[&'static dyn Model],
    request: &FitRequest,
    step: Option<TimeStep>,
    place: &Place,
) -> Result<Ranking> {
    let plan = plan::for_ranking(request)?;
    let sample = sample(reading.series.clone(), step);
    let ranking = Ranking::of(candidates, &plan, sample.history());

    // Where no model fits, the default model's reason speaks for them all.
    if ranking.models.is_empty() {
        estimation::fit(&plan, sample.history())
            .map_err(|cause| refuse_fit(&cause, place, &reading.origin))?;
    }
    Ok(ranking)
}

/// Warns where annual compounding, if that is what the history has, would change it by much.
fn assumed_compounding(sample: &Sample, origin: &Origin) -> Option<Warning> {
    let rate = sample
        .series
        .last()
        .1
        .max(stats::mean(sample.series.rates()));
    let gap = rate - Compounding::Annual.to_continuous(rate);
    (gap > NOTABLE_COMPOUNDING && origin.get(Origin::QUOTES).is_none()).then(|| {
        let message = format!(
            "The history is taken as continuously compounded. If it is compounded once a year, a \
             rate of {} is {:.0} bp too high, and so are the model's yields. Say which it is with \
             --history-compounding.",
            percent(rate),
            1e4 * gap
        );
        Warning::new("compounding-assumed", message)
    })
}

/// A history has no likelihood under a floor that it reaches.
fn check_floor(plan: &FitPlan, sample: &Sample, place: &Place) -> Result<()> {
    let lowest = stats::min(sample.series.rates());
    let floor = plan
        .model
        .index_of(Role::Floor)
        .and_then(|index| plan.fixed[index]);
    let Some(floor) = floor.filter(|floor| *floor >= lowest) else {
        return Ok(());
    };
    let problem = format!(
        "the rate falls to {}, which is not above the floor of {}. Give a lower floor in --params, \
         or leave it to be fitted.",
        percent(lowest),
        percent(floor)
    );
    Err(Error::no_solution("no-fit", problem).at(place))
}

/// At speed 0 the likelihood does not depend on the level, so there is nothing to estimate.
fn hold_idle_level(plan: &mut FitPlan, sample: &Sample) -> Option<Warning> {
    let speed = plan.model.index_of(Role::Speed)?;
    let level = plan.model.index_of(Role::Level)?;
    if plan.fixed[speed] != Some(0.0) || plan.fixed[level].is_some() {
        return None;
    }

    plan.fixed[level] = Some(stats::mean(sample.series.rates()));
    Some(Warning::new(
        "level-not-identified",
        "With the speed held at 0 the level has no effect and cannot be estimated. It is shown \
         at the sample's mean.",
    ))
}

fn refuse_fit(cause: &NoFit, place: &Place, origin: &Origin) -> Error {
    let message = match origin.get(Origin::SERIES) {
        Some(name) => format!("{place}, series {}: {cause}", quoted(name)),
        None => format!("{place}: {cause}"),
    };
    match cause {
        NoFit::TooFew(_) => Error::no_solution("too-few-rates", message),
        NoFit::Constant => Error::no_solution("constant-series", message),
        NoFit::MomentsNeedPositiveRates => place.refuse("rate-not-positive", cause.to_string()),
        NoFit::NoNoise | NoFit::NoPersistence | NoFit::MomentsUnmatched => {
            Error::no_solution("no-fit", message)
        }
        NoFit::NotConverged { .. } => Error::no_solution("not-converged", message),
        NoFit::Unsupported => Error::usage(message),
    }
}
