//! The short readable summary of an outcome.

mod books;
mod diff;
mod layout;
mod market;
mod model;
mod money;
mod pack;
mod reading;
mod verify;

use crate::results::Outcome;

pub fn summary(outcome: &Outcome) -> String {
    let run = outcome.run.as_ref();
    let calibrated = run.map(|run| &run.calibrated);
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
        calibrated
            .and_then(|calibrated| calibrated.panel.as_ref())
            .map(market::panel),
        calibrated
            .and_then(|calibrated| calibrated.market.as_ref())
            .map(market::curve),
        calibrated
            .and_then(|calibrated| calibrated.ranking.as_ref())
            .map(market::ranking),
        run.and_then(|run| {
            let calibrated = &run.calibrated;
            calibrated
                .fit()
                .map(|found| model::fit(run, found))
                .or_else(|| {
                    calibrated
                        .market
                        .as_ref()
                        .map(|_| market::parameters(calibrated))
                })
        }),
        calibrated.and_then(|calibrated| {
            Some(market::curve_fit(
                calibrated,
                calibrated.curve_fit.as_ref()?,
                outcome.written.is_empty(),
            ))
        }),
        calibrated
            .and_then(|calibrated| calibrated.repricing.as_ref())
            .map(market::repricing),
        run.and_then(|run| {
            Some(model::bootstrap(
                &run.calibrated,
                &run.uncertainty.as_ref()?.bootstrap,
            ))
        })
        .filter(|_| outcome.written.is_empty() || outcome.sample().is_none()),
        run.filter(|run| !run.comparison.is_empty())
            .map(|run| model::comparison(&run.calibrated, &run.comparison)),
        run.and_then(model::diagnostics)
            .filter(|_| outcome.written.is_empty()),
        run.and_then(|run| run.rate_forecast.as_ref())
            .map(model::forecast),
        run.and_then(|run| {
            Some(model::curve(
                &run.calibrated,
                run.curve.as_ref()?,
                outcome.written.is_empty(),
            ))
        }),
        run.filter(|run| !run.prices.is_empty()).map(market::prices),
        calibrated.map(|calibrated| calibrated.standing().to_owned()),
        outcome.pack.as_ref().map(pack::pack),
        outcome.verification.as_ref().map(verify::verification),
        outcome.changes.as_ref().map(diff::changes),
        outcome.solution.as_ref().map(books::solution),
        outcome.calculation.as_ref().map(books::calculation),
        outcome.lists_templates.then(books::templates),
        outcome.script.clone(),
        (!outcome.written.is_empty()).then(|| {
            outcome
                .written
                .iter()
                .map(|path| format!("Wrote {}", path.display()))
                .collect::<Vec<_>>()
                .join("\n")
        }),
    ];
    sections
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join("\n\n")
}
