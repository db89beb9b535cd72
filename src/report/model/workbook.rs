//! The sheets of a model's workbook: the order of their tabs, and the order of writing them.

use super::parameters::{self, ObjectiveTerms};
use super::{
    comparison, curve, curve_fit, diagnostics, factors, filter, forecast, method, paths, ranking,
    residuals, smoothing, summary, term_structure, tree, uncertainty,
};
use crate::report::common::{self, Builder, Provenance, about, checks, data, panel_data, settings};
use crate::report::formulas::Live;
use crate::report::pricing::{error_map, option_quotes, options, payments, prices};
use crate::results::ModelRun;
use crate::xlsx::Book;

/// The sheets, in the order of their tabs.
pub const SHEETS: &[&str] = &[
    summary::NAME,
    prices::NAME,
    ranking::NAME,
    settings::NAME,
    data::NAME,
    common::curve::NAME,
    smoothing::NAME,
    parameters::NAME,
    residuals::NAME,
    factors::NAME,
    filter::NAME,
    curve_fit::NAME,
    option_quotes::NAME,
    error_map::NAME,
    tree::NAME,
    uncertainty::NAME,
    diagnostics::NAME,
    paths::NAME,
    forecast::NAME,
    term_structure::NAME,
    payments::NAME,
    options::NAME,
    comparison::NAME,
    checks::NAME,
    about::NAME,
];

/// Each sheet is written after those whose cells it uses, and only if the run has something for it.
/// The checks and the summary's figures are listed in the order of writing.
pub fn workbook(run: &ModelRun) -> Book {
    let mut book = Builder::new(SHEETS.iter().copied());
    let calibrated = &run.calibrated;
    let provenance = provenance(run);
    let is_for_a_series = is_for_a_series(run);

    // The inputs come first, since every formula refers to them.
    let mut data = None;
    if is_for_a_series {
        data = data::add(&mut book, calibrated.sample(), &run.origin);
    }
    let data = data.as_ref();
    let panel_rows = calibrated
        .panel
        .as_ref()
        .map(|fit| panel_data::add(&mut book, &run.origin, fit));
    let market = curve::add(&mut book, run);
    let market = market.as_ref();
    let mut settings = settings::add_for_model(&mut book, &provenance, calibrated, data, market);
    let (parameters_sheet, parameters) = parameters::begin(calibrated, &mut settings, data);
    let live = Live {
        run,
        settings: &settings,
        parameters: &parameters,
        market,
    };

    prices::add(&mut book, &live);
    summary::offer_inputs(&mut book.highlights, &live, data);

    // These sheets show how well the model fits its history or its market.
    let mut residuals = None;
    if is_for_a_series {
        residuals = residuals::add(&mut book, &live, data);
    }
    let filter = panel_rows.and_then(|rows| filter::add(&mut book, &live, &rows));
    factors::add(&mut book, &live, filter.as_ref());
    let squared_errors = curve_fit::add(&mut book, &live);
    if let Some(repricing) = &calibrated.repricing {
        option_quotes::add(&mut book, repricing);
        error_map::add(&mut book, live.model(), repricing);
    }
    tree::add(&mut book, &live);
    if let Some(residuals) = &residuals {
        summary::offer_residuals(&mut book.highlights, residuals);
    }

    let has_estimates = calibrated.fit().is_some_and(|fit| fit.estimated > 0);
    let has_data = is_for_a_series || calibrated.panel.is_some();
    let mut level_interval = None;
    if has_estimates || has_data && run.rate_forecast.is_some() {
        level_interval = uncertainty::add(&mut book, run, residuals.as_ref());
    }

    // A run that only prices has no forecast, and none of the sheets that support one.
    let mut ranges = None;
    if let Some(rate_forecast) = &run.rate_forecast {
        if is_for_a_series {
            diagnostics::add(&mut book, run, residuals.as_ref(), &rate_forecast.plausible);
        }
        paths::add(&mut book, &live, rate_forecast);
        ranges = Some(forecast::add(&mut book, &live, rate_forecast, data));
    }
    term_structure::add(&mut book, &live);
    comparison::add(&mut book, run);
    ranking::add(&mut book, run);

    // These sheets sum up the others.
    let terms = ObjectiveTerms {
        residuals: residuals.as_ref(),
        filter: filter.as_ref(),
        squared_errors,
    };
    parameters_sheet.finish(&mut book, &live, &terms);
    about::add(&mut book, &provenance, &method::paragraphs(run));
    let verdict = checks::add(&mut book, &provenance, &settings.slots, data);
    summary::add(
        &mut book,
        &live,
        &verdict,
        ranges.as_ref(),
        level_interval.as_ref(),
    );

    book.finish_with_manifest(&summary::title(run))
}

/// A run from parameters alone also counts. It gets room for data, so that it can become a fit.
fn is_for_a_series(run: &ModelRun) -> bool {
    let calibrated = &run.calibrated;
    let could_become_a_fit = run.rate_forecast.is_some()
        && calibrated.market.is_none()
        && calibrated.plan.model.history().is_some();
    calibrated.fitted.is_some() || could_become_a_fit
}

fn provenance(run: &ModelRun) -> Provenance<'_> {
    let command = match run.rate_forecast {
        Some(_) => "run",
        None => "price",
    };
    Provenance {
        given: &run.given,
        used: &run.used,
        origin: &run.origin,
        tables: &run.tables,
        warnings: &run.warnings,
        model: run.calibrated.plan.model,
        sample: run.calibrated.sample(),
        frequency: run.frequency(),
        command,
    }
}
