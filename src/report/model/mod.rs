//! The workbook of a calibrated model.

pub mod comparison;
pub mod curve_fit;
pub mod diagnostics;
pub mod filter;
pub mod forecast;
pub mod market;
pub mod objective;
pub mod panel;
pub mod parameters;
pub mod paths;
pub mod ranking;
pub mod residuals;
pub mod summary;
pub mod term_structure;
pub mod term_table;
pub mod tree;
pub mod uncertainty;

use crate::models::Ability;
use crate::report::common::{
    Builder, CheckList, Highlights, about, checks, data, panel_data, record, settings,
};
use crate::report::pricing::{payments, prices};
use crate::report::{formulas, keep};
use crate::results::ModelRun;
use crate::xlsx::{Book, Kind};

/// The sheets, in the order of their tabs.
pub const SHEETS: &[&str] = &[
    summary::NAME,
    prices::NAME,
    ranking::NAME,
    settings::NAME,
    data::NAME,
    market::NAME,
    parameters::NAME,
    residuals::NAME,
    panel::NAME,
    filter::NAME,
    curve_fit::NAME,
    prices::QUOTES,
    tree::NAME,
    uncertainty::NAME,
    diagnostics::NAME,
    paths::NAME,
    forecast::NAME,
    term_structure::NAME,
    payments::NAME,
    payments::OPTIONS,
    comparison::NAME,
    checks::NAME,
    about::NAME,
];

//: &str = "Grey figures are computed by ratebook; rerun to update.";

impl ModelRun {
    pub(in crate::report) fn provenance(&self) -> record::Provenance<'_> {
        record::Provenance {
            given: &self.given,
            used: &self.used,
            origin: &self.origin,
            tables: &self.tables,
            warnings: &self.warnings,
            model: self.calibrated.plan.model,
            sample: self.calibrated.sample(),
            command: if self.rate_forecast.is_some() {
                "run"
            } else {
                "price"
            },
        }
    }
}

/// Each sheet is written after those whose cells it uses, and only if the run has something for it.
pub fn workbook(run: &ModelRun) -> Book {
    let (calibrated, model) = (&run.calibrated, formulas::of(run.calibrated.plan.model));
    let (mut sheets, mut checks, mut shown) =
        (Vec::new(), CheckList::default(), Highlights::default());
    // A run from parameters alone has room for data, so that it can become a fit.
    let is_for_a_series = calibrated.fitted.is_some()
        || run.rate_forecast.is_some()
            && calibrated.market.is_none()
            && calibrated.plan.model.can(Ability::History);
    let data = keep(
        &mut sheets,
        is_for_a_series.then(|| data::write(calibrated.sample(), &run.origin)),
    )
    .flatten();
    let yields = keep(
        &mut sheets,
        calibrated
            .panel
            .as_ref()
            .map(|found| panel_data::data(&run.origin, found, &mut checks)),
    );
    let market = keep(
        &mut sheets,
        calibrated
            .market
            .as_ref()
            .map(|market| market::write(run, market, &mut checks)),
    );
    let (settings_sheet, mut inputs) = settings::write(run, data.as_ref(), market.as_ref());
    let (mut parameters_sheet, parameters) =
        parameters::begin(run, &mut inputs, data.as_ref(), model);
    let live = formulas::Live {
        run,
        model,
        inputs: &inputs,
        parameters: &parameters,
        market: market.as_ref(),
    };
    sheets.extend(prices::write(&live, &mut checks, &mut shown));
    shown.figure("Today's short rate r0", &inputs.r0, Kind::Rate);
    parameters
        .half_life
        .iter()
        .for_each(|half_life| shown.figure("Half-life (years)", half_life, Kind::Years));

    let residuals = keep(
        &mut sheets,
        is_for_a_series.then(|| residuals::write(&live, data.as_ref())),
    )
    .flatten();
    let fitted = data.as_ref().zip(residuals.as_ref());
    shown
        .charts
        .extend(data.as_ref().map(|data| data.chart.clone()));
    let filtered = keep(
        &mut sheets,
        yields
            .as_ref()
            .and_then(|yields| filter::write(&live, yields)),
    );
    sheets.extend(
        calibrated
            .panel
            .as_ref()
            .map(|found| panel::factors(&live, found, filtered.as_ref(), &mut shown)),
    );
    let squares = keep(
        &mut sheets,
        calibrated
            .curve_fit
            .as_ref()
            .and_then(|found| curve_fit::write(&live, found, &mut checks, &mut shown)),
    );
    sheets.extend(
        calibrated
            .repricing
            .as_ref()
            .map(|found| prices::quotes(found, &mut checks, &mut shown)),
    );
    sheets.extend(
        run.tree
            .as_ref()
            .zip(market.as_ref())
            .map(|(found, market)| tree::write(&live, found, market, &mut checks)),
    );
    shown.charts.extend(
        residuals
            .as_ref()
            .map(|residuals| residuals.chart.clone())
            .filter(|_| shown.charts.len() < 2),
    );
    if let Some(rate_forecast) = &run.rate_forecast {
        sheets.extend(
            (is_for_a_series || calibrated.panel.is_some()).then(|| uncertainty::write(&live)),
        );
        sheets.extend(is_for_a_series.then(|| diagnostics::write(&live, fitted, &mut checks)));
        sheets.push(paths::write(&live, rate_forecast, &mut checks));
        let (sheet, forecast) = forecast::write(&live, rate_forecast, data.as_ref(), &mut checks);
        shown.figure(
            "0.5% point at the horizon",
            &forecast.extremes[0],
            Kind::Rate,
        );
        shown.figure(
            "99.5% point at the horizon",
            &forecast.extremes[1],
            Kind::Rate,
        );
        shown.charts.push(forecast.chart);
        sheets.push(sheet);
    }
    let (curve_sheet, curve) = match model.closed_curve() {
        Some(closed) => term_structure::write(&live, closed, &mut checks),
        None => term_table::write(&live, &mut checks),
    };
    curve.long_rate.iter().for_each(|long_rate| {
        shown.figure("Long rate (% p.a., continuous)", long_rate, Kind::Rate)
    });
    shown.figure("Shape of the curve", &curve.shape, Kind::Word);
    shown.charts.push(curve.chart);
    let terms = objective::Terms {
        fitted,
        filtered: filtered.as_ref(),
        squares,
    };
    objective::write(&mut parameters_sheet, &live, terms, &mut checks, &mut shown);
    let about = about::write(
        &run.provenance(),
        &about::method(run, model),
        &checks.table_columns(),
    );
    let (checks_sheet, verdict) =
        checks::write(&run.provenance(), &inputs.slots, data.as_ref(), checks);
    sheets.extend([
        settings_sheet,
        parameters_sheet,
        curve_sheet,
        checks_sheet,
        summary::write(&live, &verdict, shown),
        about,
    ]);
    sheets.extend(
        comparison::write(run)
            .into_iter()
            .chain(calibrated.ranking.as_ref().map(ranking::write)),
    );
    let mut book = Builder::new(SHEETS.iter().copied());
    for sheet in sheets {
        book.add(sheet);
    }
    book.finish(&summary::title(run))
}
