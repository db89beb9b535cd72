//! The Reconciliation sheet: where each input came from, with totals to agree with its source.

use super::cash_flows::FlowCells;
use super::quotes::Quoted;
use crate::input::Origin;
use crate::report::checks::List;
use crate::report::data::Data;
use crate::results::Pack;
use crate::words::listed;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Look, Range, Sheet};

pub const NAME: &str = "Reconciliation";
/// The ends of the bands of years by which cash flows are added up.
const BANDS: [f64; 8] = [1.0, 5.0, 10.0, 20.0, 30.0, 50.0, 100.0, 1000.0];

fn source(sheet: &mut Sheet, heading: &str, origin: &Origin) {
    sheet.heading(heading);
    let (left_out, facts): (Vec<_>, Vec<_>) = origin
        .facts()
        .partition(|(label, _)| label == Origin::LEFT_OUT);
    for (label, text) in facts
        .into_iter()
        .filter(|(label, _)| !label.starts_with("Published"))
    {
        sheet.line(label).prose(text, Look::Engine);
    }
    if !left_out.is_empty() {
        sheet.line(Origin::LEFT_OUT).prose(
            &listed(left_out.into_iter().map(|(_, text)| text.clone()), 3),
            Look::Engine,
        );
    }
}

fn control(
    sheet: &mut Sheet,
    checks: &mut List,
    label: &str,
    formula: Expr,
    as_read: f64,
    kind: Kind,
) {
    let mut row = sheet.line(label);
    let cell = row.formula(formula, kind);
    row.engine(as_read, kind);
    checks.input(label, cell, as_read, kind);
}

pub fn write(
    pack: &Pack,
    quoted: &Quoted,
    flows: Option<&FlowCells>,
    data: Option<&Data>,
    checks: &mut List,
) -> Sheet {
    let mut sheet = Sheet::new(NAME, &[32.0, 20.0, 20.0, 24.0]);
    sheet.print_on_one_page();
    sheet.title(NAME, "Each total is shown as this workbook has it, and in grey as ratebook read it from the file.");
    let (curve, rates) = (
        &pack.sole_currency().reading,
        Range::column(&quoted.rows, 1),
    );
    source(&mut sheet, "Curve", &curve.origin);
    sheet
        .line("Read as")
        .prose(&curve.quoting.description(), Look::Engine);
    control(
        &mut sheet,
        checks,
        "Quotes",
        count(&rates),
        curve.quotes.len() as f64,
        Kind::Count,
    );
    control(
        &mut sheet,
        checks,
        "Sum of the quoted rates",
        sum(&rates),
        curve.quotes.iter().map(|quote| quote.rate).sum(),
        Kind::Rate,
    );
    if let Some((flows, reading)) = flows.zip(pack.tables.cash_flows.as_ref()) {
        source(&mut sheet, "Cash flows", &reading.origin);
        control(
            &mut sheet,
            checks,
            "Rows of cash flows",
            count(&flows.times),
            pack.flows().count() as f64,
            Kind::Count,
        );
        control(
            &mut sheet,
            checks,
            "Assets, undiscounted",
            sum(&flows.amounts[0]),
            pack.flows().map(|flow| flow.assets).sum(),
            pack.money(),
        );
        control(
            &mut sheet,
            checks,
            "Liabilities, undiscounted",
            sum(&flows.amounts[1]),
            pack.flows().map(|flow| flow.liabilities).sum(),
            pack.money(),
        );
        by_band(&mut sheet, pack, flows);
    }
    if let Some(run) = pack.history() {
        source(&mut sheet, "History", &run.origin);
        if let Some((data, sample)) = data.zip(run.calibrated.sample()) {
            control(
                &mut sheet,
                checks,
                "Rates of the history",
                count(&data.rates),
                sample.series.count() as f64,
                Kind::Count,
            );
            sheet.line("From and to").prose(
                &format!("{} to {}", sample.series.first().0, sample.series.last().0),
                Look::Engine,
            );
        }
    }
    pack.tables
        .option_quotes
        .iter()
        .for_each(|reading| source(&mut sheet, "Option quotes", &reading.origin));
    sheet
}

fn by_band(sheet: &mut Sheet, pack: &Pack, flows: &FlowCells) {
    sheet.gap();
    sheet
        .row()
        .headers(0, ["Up to year", "Assets", "Liabilities", "Net"]);
    let last = pack.flows().map(|flow| flow.time).fold(0.0, f64::max);
    let mut before: Option<Cell> = None;
    for end in &BANDS[..=BANDS
        .partition_point(|end| *end < last)
        .min(BANDS.len() - 1)]
    {
        let mut row = sheet.row();
        let end = row.put(*end, Look::Plain, Kind::Count);
        let within = before.as_ref().map_or_else(
            || at_most(&flows.times, &end),
            |before| at_most(&flows.times, &end) * greater(&flows.times, before),
        );
        let [assets, liabilities] = flows
            .amounts
            .each_ref()
            .map(|amounts| row.formula(sumproduct(&within * amounts), pack.money()));
        row.formula(assets - liabilities, pack.money());
        before = Some(end);
    }
}
