//! Several series in one run: `--series` repeated, or `--series all`.

use super::history;
use crate::error::{Result, Warning};
use crate::estimation::{Compared, FitPlan};
use crate::input::{Place, Reading, Source, Survey};
use crate::request::{Key, Settings};
use crate::words::{folded, quoted};

/// Each series that was asked for, by name. Empty when that is only one.
pub type Readings = Vec<(String, Result<Reading>)>;

pub fn read(survey: &Survey, source: &Source, settings: &Settings) -> Result<Readings> {
    let read = |name: String| {
        let mut one = settings.clone();
        one.put_text(Key::Series, &name);
        (name, survey.read(source, &one))
    };
    match settings.texts(Key::Series).as_slice() {
        [only] if folded(only) == "all" => {
            let names: Vec<String> = survey
                .candidates()
                .into_iter()
                .map(|series| series.name)
                .collect();
            // A series that is really called "all" is meant as itself.
            Ok(if names.iter().any(|name| folded(name) == "all") {
                Vec::new()
            } else {
                names.into_iter().map(read).collect()
            })
        }
        [] | [_] => Ok(Vec::new()),
        // A series that was named must be readable; one swept up by `all` is only reported.
        names => names
            .iter()
            .cloned()
            .map(read)
            .map(|(name, reading)| Ok((name, Ok(reading?))))
            .collect(),
    }
}

pub fn fit(
    readings: Readings,
    plan: &FitPlan,
    settings: &Settings,
    place: &Place,
) -> (Vec<Compared>, Vec<Warning>) {
    let mut warnings = Vec::new();
    let fit = |(index, (name, reading)): (usize, (String, Result<Reading>))| {
        let result = reading.and_then(|reading| {
            // The first series' own warnings are the run's.
            let doubts = reading
                .origin
                .warnings()
                .into_iter()
                .filter(|doubt| index > 0 && doubt.code != "period-averages");
            warnings.extend(doubts.map(|doubt| {
                Warning::new(
                    &doubt.code,
                    format!("Series {}: {}", quoted(&name), doubt.message),
                )
            }));
            history::fit_reading(reading, &mut plan.clone(), &mut settings.clone(), place)
                .map(|fitted| (fitted.sample, fitted.fit))
        });
        if let Err(cause) = &result {
            warnings.push(Warning::new(
                "series-left-out",
                format!(
                    "The series {} has no fit ({}), so the comparison leaves it out.",
                    quoted(&name),
                    cause.code()
                ),
            ));
        }
        Compared { name, result }
    };
    (
        readings.into_iter().enumerate().map(fit).collect(),
        warnings,
    )
}
