use crate::compute;
use crate::error::Result;
use crate::input::{SeriesList, Source};
use crate::load::InputFile;
use crate::request::{Derived, Layers, Settings, TimeStep};
use crate::results::{InspectedSeries, Inspection, JobResult, Outcome};
use std::path::Path;

/// Says what is in a file. Several series are listed, not refused.
///
/// # Errors
/// When the file holds no series, or the chosen one cannot be read beyond doubt.
pub fn inspect(input: &Path, settings: &Settings) -> Result<Outcome> {
    let source = Source::open(input)?;
    let place = source.place.clone();
    let mut layers = Layers::of_flags(settings);
    let mut file = InputFile::open(source, &mut layers)?;
    let series_list = file.find_series(&layers)?;
    let candidates = series_list
        .as_ref()
        .map(SeriesList::candidates)
        .unwrap_or_default();

    let is_unchosen = layers
        .asked_series()
        .only_series()
        .is_none_or(|name| name == "all");
    if is_unchosen && series_list.as_ref().is_some_and(SeriesList::has_several) {
        let inspection = Inspection {
            settings: settings.clone(),
            candidates,
            series: None,
        };
        return Ok(Outcome::new(
            JobResult::Inspection(inspection.into()),
            Vec::new(),
        ));
    }

    let history = file.read(series_list, &mut layers)?;
    let reading = history.series.ok_or_else(|| compute::no_data(&place))?;
    let settings = layers.merged();
    let sample = compute::sample(reading.series, settings.time_step());
    let derived = Derived {
        time_step: Some(TimeStep::of(&sample.clock)),
        ..Derived::default()
    };

    let warnings = compute::data_warnings(&sample, &reading.origin);
    let inspection = Inspection {
        settings: settings.with_derived(&derived),
        candidates,
        series: Some(InspectedSeries {
            sample,
            origin: reading.origin,
            missing: reading.missing,
        }),
    };
    Ok(Outcome::new(
        JobResult::Inspection(inspection.into()),
        warnings,
    ))
}
