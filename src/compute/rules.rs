//! From settings to Solvency II's regime and assumptions, and to the curves that they give.

use crate::error::{Error, Result, Warning};
use crate::input::CurveReading;
use crate::regulation::solvency2::{
    Adjustment, Assumptions, Curves, Obstacle, Regime, phase_in_speed,
};
use crate::request::{Key, Settings, Value};
use crate::results::explain_obstacle;
use crate::words::percent;
use chrono::{Datelike, NaiveDate};

/// The euro's.
const LIQUID_YEARS: f64 = 20.0;
const SPEED: f64 = 0.11;

/// The valuation date, noted in the settings as used.
pub fn date(
    reading: &CurveReading,
    used: &mut Settings,
    warnings: &mut Vec<Warning>,
) -> Option<NaiveDate> {
    let date = used.date(Key::ValuationDate).or(reading.date())?;
    if let Some(own) = reading.date().filter(|own| *own != date) {
        warnings.push(Warning::new(
            "curve-date",
            format!("The curve is that of {own}, and the valuation date is {date}."),
        ));
    }
    used.put(Key::ValuationDate, Value::Date(date));
    Some(date)
}

pub fn regime(
    date: Option<NaiveDate>,
    used: &mut Settings,
    warnings: &mut Vec<Warning>,
) -> Result<Regime> {
    let given = [Regime::Of2015, Regime::Of2027]
        .into_iter()
        .find(|regime| used.is(Key::Regime, regime.name()));
    let problem = "The rules change on 30 January 2027, and the curve's file has no date. Give --valuation-date, or --regime 2015 or 2027.";
    let regime = given
        .or(date.map(Regime::on))
        .ok_or_else(|| Error::usage(problem))?;
    if let Some(date) = date.filter(|date| Regime::on(*date) != regime) {
        warnings.push(Warning::new(
            "regime-not-in-force",
            format!(
                "The {} rules were asked for, but on {date} the {} rules apply.",
                regime.name(),
                regime.other().name()
            ),
        ));
    }
    used.put_text(Key::Regime, regime.name());
    Ok(regime)
}

/// They are noted in the settings as used.
pub fn assumptions(
    reading: &CurveReading,
    date: Option<NaiveDate>,
    used: &mut Settings,
) -> Result<Assumptions> {
    for (key, low, high) in [
        (Key::Ufr, -0.01, 0.2),
        (Key::Cra, -0.01, 0.02),
        (Key::Va, -0.05, 0.05),
        (Key::ConvergenceSpeed, 0.001, 1.0),
    ] {
        if let Some(value) = used
            .number(key)
            .filter(|value| !(low..=high).contains(value))
        {
            let name = key.setting().name;
            return Err(Error::usage(format!(
                "--{name}: {value} is a decimal, so it means {}. Write it with % or bp.",
                percent(value)
            )));
        }
    }
    let own = reading.published.iter().flat_map(|own| {
        [
            (Key::Ufr, own.ufr),
            (Key::Cra, own.cra),
            (Key::Llp, own.last_liquid_point),
        ]
    });
    for (key, value) in own {
        if used
            .number(key)
            .is_some_and(|given| (given - value).abs() > 1e-9)
        {
            let name = key.setting().name;
            return Err(Error::usage(format!(
                "--{name}: EIOPA's curve is finished, with {name} {value}. Leave it out, or build the curve from swap quotes."
            )));
        }
        used.put(key, Value::Number(value));
    }
    let speed = match (
        used.is_on(Key::PhaseIn),
        used.number(Key::ConvergenceSpeed),
        date,
    ) {
        (false, speed, _) => speed.unwrap_or(SPEED),
        (true, None, Some(date)) => phase_in_speed(date.year()),
        (true, ..) => {
            return Err(Error::usage(
                "--phase-in takes the speed from the year. Give --valuation-date, and leave out --convergence-speed.",
            ));
        }
    };
    let or_usual = |key: Key, usual: f64| used.number(key).unwrap_or(usual);
    let assumptions = Assumptions {
        ufr: used.number(Key::Ufr),
        cra: or_usual(Key::Cra, 0.0),
        va: if used.is(Key::Va, "published") {
            Adjustment::Published
        } else {
            Adjustment::Of(or_usual(Key::Va, 0.0))
        },
        last_liquid_point: or_usual(Key::Llp, LIQUID_YEARS),
        first_smoothing_point: or_usual(Key::Fsp, LIQUID_YEARS),
        speed,
    };
    let is_finished = reading.source().is_finished(&assumptions);
    if is_finished && reading.published.is_none() && assumptions.cra != 0.0 {
        return Err(Error::usage(
            "--cra: zero rates that reach 100 years are taken as a finished curve. Leave it out, or give --ufr to build one.",
        ));
    }
    let va = if let Adjustment::Of(va) = assumptions.va {
        Some(va)
    } else {
        reading.published.as_ref().and_then(|own| own.va)
    };
    let derived = [
        (Key::Cra, assumptions.cra),
        (Key::Llp, assumptions.last_liquid_point),
        (Key::Fsp, assumptions.first_smoothing_point),
        (Key::ConvergenceSpeed, speed),
    ];
    for (key, value) in derived
        .into_iter()
        .filter(|_| !is_finished)
        .chain(va.map(|va| (Key::Va, va)))
    {
        used.put(key, Value::Number(value));
    }
    Ok(assumptions)
}

/// Words the error for a curve that cannot be built from `reading`.
pub fn refuse_curve(reading: &CurveReading, obstacle: &Obstacle) -> Error {
    let message = format!("{}: {}", reading.file, explain_obstacle(obstacle));
    match obstacle {
        Obstacle::NoUfr | Obstacle::NoPublishedVa | Obstacle::NoParameters => Error::usage(message),
        Obstacle::Finished => Error::input("finished-curve", message),
        Obstacle::NoCurve => Error::no_solution("no-fit", message),
        Obstacle::NoQuoteAt { .. } | Obstacle::NoWeights | Obstacle::BadWeights => {
            Error::input("bad-curve", message)
        }
    }
}

/// The prescribed curve that the settings ask a model to be fitted to. `None` when they ask for the quotes as they are.
pub fn for_a_model(
    reading: &CurveReading,
    date: Option<NaiveDate>,
    used: &mut Settings,
    warnings: &mut Vec<Warning>,
) -> Result<Option<Curves>> {
    let keys = [
        Key::Ufr,
        Key::Cra,
        Key::Va,
        Key::Llp,
        Key::Fsp,
        Key::ConvergenceSpeed,
    ];
    if keys.iter().all(|key| used.given(*key).is_none()) && !used.is_on(Key::PhaseIn) {
        return Ok(None);
    }
    let assumptions = assumptions(reading, date, used)?;
    // Only its shocks differ between the regimes, once a curve is finished.
    let regime = if reading.source().is_finished(&assumptions) || assumptions.ufr.is_none() {
        Regime::Of2015
    } else {
        regime(date, used, warnings)?
    };
    Curves::build(reading.source(), &assumptions, regime)
        .map(Some)
        .map_err(|obstacle| refuse_curve(reading, &obstacle))
}
