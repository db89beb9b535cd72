//! The Reconciliation sheet: where each input came from, with totals to agree with its source.

use super::cash_flows::FlowCells;
use super::quotes::QuoteCells;
use super::tabs;
use crate::input::{CurveReading, Origin};
use crate::regulation::{BySide, Side};
use crate::report::common::data::DataCells;
use crate::report::common::{Builder, CheckList};
use crate::results::{ModelRun, Pack};
use crate::words::listed;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Look, Range, Sheet};

/// Cash flows are added up in bands that end at these years.
const BAND_ENDS: [f64; 8] = [1.0, 5.0, 10.0, 20.0, 30.0, 50.0, 100.0, 1000.0];

pub fn add(
    book: &mut Builder,
    pack: &Pack,
    quotes: &QuoteCells,
    flows: Option<&FlowCells>,
    data: Option<&DataCells>,
) {
    let mut sheet = Sheet::new(tabs::RECONCILIATION, &[32.0, 20.0, 20.0, 24.0]);
    sheet.print_on_one_page();
    sheet.title(
        tabs::RECONCILIATION,
        "Each total is shown as this workbook has it, and in grey as ratebook read it from the \
         file.",
    );

    let mut page = Page {
        sheet: &mut sheet,
        checks: &mut book.checks,
    };
    page.curve(&pack.sole_currency().reading, &quotes.rates());
    if let Some((flows, reading)) = flows.zip(pack.tables.cash_flows.as_ref()) {
        page.source("Cash flows", &reading.origin);
        page.cash_flow_totals(pack, flows);
        page.cash_flow_bands(pack, flows);
    }
    if let Some(run) = pack.history() {
        page.history(run, data);
    }
    if let Some(reading) = &pack.tables.option_quotes {
        page.source("Option quotes", &reading.origin);
    }
    book.add(sheet);
}

/// Every control total on the sheet is also a line of the checks.
struct Page<'a> {
    sheet: &'a mut Sheet,
    checks: &'a mut CheckList,
}

impl Page<'_> {
    /// The published parameters are omitted, as they stand on Assumptions.
    fn source(&mut self, heading: &str, origin: &Origin) {
        self.sheet.heading(heading);

        let mut left_out = Vec::new();
        for (label, text) in origin.facts() {
            if label == Origin::LEFT_OUT {
                left_out.push(text.clone());
            } else if !label.starts_with("Published") {
                self.sheet.line(label).prose(text, Look::Engine);
            }
        }
        if !left_out.is_empty() {
            let text = listed(left_out, 3);
            self.sheet.line(Origin::LEFT_OUT).prose(&text, Look::Engine);
        }
    }

    fn control_total(&mut self, label: &str, formula: Expr, as_read: f64, kind: Kind) {
        let mut row = self.sheet.line(label);
        let cell = row.formula(formula, kind);
        row.engine(as_read, kind);
        self.checks.input(label, cell, as_read, kind);
    }

    fn control_count(&mut self, label: &str, column: &Range, as_read: usize) {
        self.control_total(label, count(column), as_read as f64, Kind::Count);
    }

    fn curve(&mut self, reading: &CurveReading, rates: &Range) {
        self.source("Curve", &reading.origin);
        let quoting = reading.quoting.description();
        self.sheet.line("Read as").prose(&quoting, Look::Engine);

        let total = reading.quotes.iter().map(|quote| quote.rate).sum();
        self.control_count("Quotes", rates, reading.quotes.len());
        self.control_total("Sum of the quoted rates", sum(rates), total, Kind::Rate);
    }

    fn cash_flow_totals(&mut self, pack: &Pack, flows: &FlowCells) {
        let money = pack.money_kind();
        self.control_count("Rows of cash flows", &flows.times, pack.flows().count());
        for side in Side::ALL {
            let label = format!("{}, undiscounted", side.title());
            let total = pack.flows().map(|flow| flow.amount(side)).sum();
            self.control_total(&label, sum(&flows.amounts[side]), total, money);
        }
    }

    fn cash_flow_bands(&mut self, pack: &Pack, flows: &FlowCells) {
        let money = pack.money_kind();
        let last_time = pack.flows().map(|flow| flow.time).fold(0.0, f64::max);
        let bands = BAND_ENDS.partition_point(|end| *end < last_time) + 1;

        self.sheet.gap();
        let headers = ["Up to year", "Assets", "Liabilities", "Net"];
        self.sheet.row().headers(0, headers);

        let mut previous_end: Option<Cell> = None;
        for end in BAND_ENDS.into_iter().take(bands) {
            let mut row = self.sheet.row();
            let end = row.put(end, Look::Plain, Kind::Count);
            let is_in_band = match &previous_end {
                Some(start) => at_most(&flows.times, &end) * greater(&flows.times, start),
                None => at_most(&flows.times, &end),
            };

            let totals = BySide::from_fn(|side| {
                row.formula(sumproduct(&is_in_band * &flows.amounts[side]), money)
            });
            row.formula(totals.assets - totals.liabilities, money);
            previous_end = Some(end);
        }
    }

    fn history(&mut self, run: &ModelRun, data: Option<&DataCells>) {
        self.source("History", &run.origin);
        let Some((data, sample)) = data.zip(run.calibrated.sample()) else {
            return;
        };

        let series = &sample.series;
        self.control_count("Rates of the history", &data.rates, series.count());
        let period = format!("{} to {}", series.first().0, series.last().0);
        self.sheet.line("From and to").prose(&period, Look::Engine);
    }
}
