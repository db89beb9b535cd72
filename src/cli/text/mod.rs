//! The short readable summary of an outcome.

mod books;
mod layout;
mod market;
mod model;
mod pack;
mod reading;

use crate::jobs::Outcome;

pub fn summary(outcome: &Outcome) -> String {
    let study = outcome.study.as_ref();
    let sections = [
        outcome
            .candidates
            .as_deref()
            .filter(|all| all.len() > 1)
            .map(|all| reading::candidates(all, outcome.sample().is_some())),
        outcome
            .sample()
            .zip(outcome.origin.as_ref())
            .map(|(sample, origin)| reading::series(sample, origin, outcome.missing)),
        study.and_then(|study| study.panel.as_ref()).map(market::panel),
        study.and_then(|study| study.market.as_ref()).map(market::curve),
        study.and_then(|study| study.ranking.as_ref()).map(market::ranking),
        study.and_then(|study| {
            study
                .fit()
                .map(|found| model::fit(study, found))
                .or_else(|| study.market.as_ref().map(|_| market::parameters(study)))
        }),
        study.and_then(|study| Some(market::curve_fit(study, study.curve_fit.as_ref()?, outcome.written.is_empty()))),
        study.and_then(|study| study.repricing.as_ref()).map(market::repricing),
        study
            .and_then(|study| Some(model::bootstrap(study, &study.uncertainty.as_ref()?.bootstrap)))
            .filter(|_| outcome.written.is_empty() || outcome.sample().is_none()),
        study.filter(|_| !outcome.comparison.is_empty()).map(|study| model::comparison(study, &outcome.comparison)),
        study.and_then(model::diagnostics).filter(|_| outcome.written.is_empty()),
        study.and_then(|study| study.outlook.as_ref()).map(model::forecast),
        study.and_then(|study| Some(model::curve(study, study.curve.as_ref()?, outcome.written.is_empty()))),
        study.filter(|study| !study.prices.is_empty()).map(market::prices),
        study.map(|study| study.standing().to_owned()),
        outcome.pack.as_ref().map(pack::pack),
        outcome.verification.as_ref().map(pack::verification),
        outcome.changes.as_ref().map(pack::changes),
        outcome.solution.as_ref().map(books::solution),
        outcome.calculation.as_ref().map(books::calculation),
        outcome.lists_templates.then(books::templates),
        outcome.script.clone(),
        (!outcome.written.is_empty()).then(|| {
            outcome.written.iter().map(|path| format!("Wrote {}", path.display())).collect::<Vec<_>>().join("\n")
        }),
    ];
    sections.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}
