//! The regulatory pack: one printable workbook.

mod assumptions;
mod cash_flows;
mod cover;
mod curves;
mod quotes;
mod reconciliation;
mod results;
mod risk;
mod summary;
mod texts;
mod validation;

pub use cover::SIGN_OFF;

use super::record::Provenance;
use super::{about, checks, data, panel, settings};
use crate::input::Origin;
use crate::results::Pack;
use crate::xlsx::{Book, Kind};

/// A long table of inputs prints only so many rows; Reconciliation sums it up.
const MOST_PRINTED_ROWS: u32 = 96;

/// The sheets in the order of their tabs, each with its line in the contents.
pub const SHEETS: &[(&str, &str)] = &[
    (cover::NAME, "This page"),
    (
        summary::NAME,
        "The requirement and the warnings, on one page",
    ),
    (
        reconciliation::NAME,
        "Where each input came from, with its control totals",
    ),
    (
        assumptions::NAME,
        "The curve's parameters and the shock tables, with their articles",
    ),
    (texts::METHOD, "How each figure is made"),
    (
        results::NAME,
        "Values on each curve, durations and the requirement",
    ),
    (
        curves::NAMES[0],
        "The base, up and down curves under the rules until 29 January 2027",
    ),
    (
        curves::NAMES[1],
        "The same under the rules from 30 January 2027",
    ),
    (risk::NAME, "The one-year loss under a real-world model"),
    (validation::NAME, "Tests of the risk-neutral scenarios"),
    (texts::LIMITATIONS, "What the figures leave out"),
    (cover::SIGN_OFF, "For names, dates and commentary"),
    (quotes::NAME, "Input: the quotes or the published curve"),
    (
        quotes::SMITH_WILSON,
        "The weights of the Smith-Wilson curve",
    ),
    (
        cash_flows::NAME,
        "Input: the cash flows, with their discount factors",
    ),
    (
        super::prices::QUOTES,
        "Input: the option quotes, with the model's errors",
    ),
    (data::NAME, "Input: the history of rates"),
    (settings::NAME, "Every setting of the run"),
    (checks::NAME, "The live formulas against ratebook's engine"),
    (about::NAME, "Colour key, version and input digest"),
];

impl Pack {
    fn title(&self) -> String {
        let date = self
            .date
            .map(|date| format!(" at {date}"))
            .unwrap_or_default();
        format!("Solvency II interest-rate risk{date}")
    }

    fn money(&self) -> Kind {
        Kind::of_amounts(
            self.flows()
                .map(|flow| flow.assets.abs().max(flow.liabilities.abs()))
                .sum(),
        )
    }
}

pub fn workbook(pack: &Pack) -> Book {
    let (mut sheets, mut list, no_origin) =
        (Vec::new(), checks::List::default(), Origin::default());
    let history = pack.history();
    let provenance = Provenance {
        given: &pack.given,
        used: &pack.used,
        origin: history.map_or(&no_origin, |run| &run.origin),
        tables: &pack.tables,
        warnings: &pack.warnings,
        model: pack.model,
        sample: history.and_then(|run| run.calibrated.sample()),
        command: "pack",
    };
    let series = provenance
        .sample
        .map(|sample| data::write(Some(sample), provenance.origin));
    let yields = history
        .and_then(|run| run.calibrated.panel.as_ref())
        .map(|found| panel::data(provenance.origin, found, &mut list));
    let (series_sheet, data) = series.unzip();
    let data = data.flatten();
    sheets.extend(
        series_sheet
            .into_iter()
            .chain(yields.map(|(sheet, _)| sheet))
            .map(|mut sheet| {
                sheet.print_at_most(MOST_PRINTED_ROWS);
                sheet
            }),
    );
    let (settings_sheet, slots) = settings::of_a_pack(&provenance);
    let (assumptions_sheet, assumed) = assumptions::write(pack, &slots);
    let (quotes_sheets, market) = quotes::write(pack, &assumed, &mut list);
    let (curve_sheets, curves): (Vec<_>, Vec<_>) = pack
        .assessments()
        .enumerate()
        .map(|(index, own)| curves::write(own, index == 0, &assumed, &market, &mut list))
        .unzip();
    let flows = super::keep(
        &mut sheets,
        cash_flows::write(pack, &assumed, &curves, &mut list),
    );
    let results = super::keep(
        &mut sheets,
        flows
            .as_ref()
            .map(|flows| results::write(pack, flows, &mut list)),
    );
    let risk = super::keep(
        &mut sheets,
        pack.risk
            .as_ref()
            .map(|(run, found)| risk::write(pack, run, found, results.as_ref())),
    );
    if let Some(crate::results::ValidatedScenarios {
        run,
        validation: found,
    }) = &pack.scenarios
    {
        sheets.push(validation::write(run, found, &mut list));
        sheets.extend(
            run.calibrated
                .repricing
                .as_ref()
                .map(|found| super::prices::quotes(found, &mut list, &mut Default::default())),
        );
    }
    sheets.push(reconciliation::write(
        pack,
        &market,
        flows.as_ref(),
        data.as_ref(),
        &mut list,
    ));
    let about = about::write(&provenance, &[], &list.table_columns());
    let (checks_sheet, verdict) = checks::write(&provenance, &slots, data.as_ref(), list);
    sheets.push(summary::write(
        pack,
        &verdict,
        results.as_ref(),
        risk.as_ref(),
        &curves,
    ));
    sheets.extend([
        settings_sheet,
        assumptions_sheet,
        checks_sheet,
        about,
        texts::method(pack),
        texts::limitations(pack),
        cover::sign_off(),
    ]);
    sheets.extend(quotes_sheets.into_iter().chain(curve_sheets));
    sheets.push(cover::write(pack, &verdict, &sheets));
    sheets.sort_by_key(|sheet| SHEETS.iter().position(|(name, _)| *name == sheet.name()));
    Book::new(&pack.title(), sheets)
}
