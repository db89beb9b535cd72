//! Which sections a job's summary has, and in what order.

use super::{books, diff, market, model, pack, projection, reading, scenario_sets, table, verify};
use crate::results::{JobResult, ModelRun, Outcome};

pub fn summary(outcome: &Outcome) -> String {
    // A summary leaves out the details that a written file holds.
    let is_detailed = outcome.written.is_empty();
    let mut sections = sections(&outcome.result, is_detailed);

    if !outcome.written.is_empty() {
        let files = outcome
            .written
            .iter()
            .map(|path| format!("Wrote {}", path.display()));
        sections.push(files.collect::<Vec<_>>().join("\n"));
    }
    sections.join("\n\n")
}

fn sections(result: &JobResult, is_detailed: bool) -> Vec<String> {
    match result {
        JobResult::Files => Vec::new(),
        JobResult::Inspection(inspection) => reading::inspection(inspection),
        JobResult::Table(inspected) => table::inspected(inspected),
        JobResult::Model(run) => model_sections(run, is_detailed),
        JobResult::Pack(result) => vec![pack::pack(result)],
        JobResult::Validated(file) => scenario_sets::validated(file),
        JobResult::FixedScenarios(set) => {
            vec![market::curve(&set.market), scenario_sets::fixed(set)]
        }
        JobResult::Curves(table) => vec![pack::curves(table)],
        JobResult::Smoothed(smoothed) => vec![
            market::curve(&smoothed.market),
            model::curve_points(&smoothed.curve),
        ],
        JobResult::Verification(verification) => vec![verify::verification(verification)],
        JobResult::Changes(changes) => vec![diff::changes(changes)],
        JobResult::Recalculated(calculation) => vec![books::calculation(calculation)],
        JobResult::Solved(solution, calculation) => {
            vec![books::solution(solution), books::calculation(calculation)]
        }
        JobResult::Projected(projected) => projection::projection(projected),
        JobResult::Filled(source, calculation) => {
            let mut sections = sections(source, is_detailed);
            sections.push(books::calculation(calculation));
            sections
        }
        JobResult::Templates(templates) => vec![books::templates(templates)],
        JobResult::Script(script) => vec![script.clone()],
    }
}

fn model_sections(run: &ModelRun, is_detailed: bool) -> Vec<String> {
    let calibrated = &run.calibrated;
    let sample = calibrated.sample();
    let parameters = match calibrated.fit() {
        Some(fit) => Some(model::fit(run, fit)),
        None => calibrated
            .market
            .as_ref()
            .map(|_| market::parameters(calibrated)),
    };

    let sections = [
        sample.map(|sample| reading::series(sample, &run.origin)),
        calibrated
            .panel
            .as_ref()
            .map(|fit| market::panel(fit, &calibrated.volatility_checks())),
        calibrated.market.as_ref().map(market::curve),
        calibrated.ranking.as_ref().map(market::ranking),
        parameters,
        model::nested_models(run),
        market::curve_fit(calibrated, is_detailed),
        calibrated.repricing.as_ref().map(market::repricing),
        model::bootstrap(run).filter(|_| is_detailed || sample.is_none()),
        model::comparison(run),
        model::diagnostics(run).filter(|_| is_detailed),
        run.rate_forecast.as_ref().and_then(model::prediction),
        run.rate_forecast.as_ref().map(model::forecast),
        model::curve(run, is_detailed),
        market::prices(run),
        Some(calibrated.measure_description().to_owned()),
    ];
    sections.into_iter().flatten().collect()
}
