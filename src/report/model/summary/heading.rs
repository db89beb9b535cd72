//! The Summary's title, and the sentences under it that say what the model rests on.

use crate::input::{Origin, TableKind};
use crate::results::ModelRun;
use crate::words::{counted, tidy};

pub fn title(run: &ModelRun) -> String {
    let model = run.calibrated.plan.model.title();
    match run.origin.get(Origin::SERIES) {
        Some(series) => format!("{model} model: {}", tidy(series, 60)),
        None => format!("{model} model"),
    }
}

pub fn subtitle(run: &ModelRun) -> String {
    let mut sentences = vec![run.calibrated.measure_description().to_owned()];
    sentences.extend(about_history(run));
    sentences.extend(about_panel(run));
    if let Some(ranking) = &run.calibrated.ranking {
        let models = counted(ranking.models.len(), "model");
        sentences.push(format!("It has the lowest AIC of {models}."));
    }
    sentences.extend(about_curve(run));
    sentences.join(" ")
}

fn about_history(run: &ModelRun) -> Option<String> {
    let (sample, fit) = run.calibrated.fitted.as_ref()?;
    let how = if fit.estimated == 0 {
        "Tried on".to_owned()
    } else {
        format!("Fitted by {} to", run.calibrated.plan.method.description())
    };

    let rate = format!("{} rate", sample.clock.frequency.name());
    let rates = counted(sample.series.count(), &rate);
    let (first, _) = sample.series.first();
    let (last, _) = sample.series.last();
    let file = in_file(&run.origin);
    let compounding = run.origin.compounding().to_lowercase();
    let compounding = compounding.trim_end_matches('.');
    Some(format!(
        "{how} {rates} from {first} to {last}{file}, {compounding}."
    ))
}

fn about_panel(run: &ModelRun) -> Option<String> {
    let quoted = &run.calibrated.panel.as_ref()?.panel.quoted;
    let tenors = counted(quoted.tenors.len(), "tenor");
    let first = quoted.dates.first()?;
    let last = quoted.dates.last()?;
    let file = in_file(&run.origin);
    Some(format!(
        "Fitted by Kalman filter to {tenors} from {first} to {last}{file}."
    ))
}

fn about_curve(run: &ModelRun) -> Option<String> {
    let market = run.calibrated.market.as_ref()?;
    let file = in_file(run.tables.origin(TableKind::Curve)?);
    let date = market
        .date
        .map(|date| format!(" of {date}"))
        .unwrap_or_default();
    let reading = market.description();
    Some(format!("The curve{date}{file} is read as {reading}."))
}

fn in_file(origin: &Origin) -> String {
    let file = origin.get(Origin::FILE);
    file.map(|file| format!(" in {file}")).unwrap_or_default()
}
