//! The About sheet: method, colour key and provenance.

use super::FORMAT;
use super::builder::Builder;
use super::record::Provenance;
use crate::report::formulas::Formulas;
use crate::report::names;
use crate::request as settings;
use crate::request::{Group, Setting, TABLE};
use crate::results::ModelRun;
use crate::xlsx::{Kind, Look, Range, Sheet, Value};
use sha2::{Digest, Sha256};

pub const NAME: &str = "About";

pub fn begin(subtitle: &str) -> Sheet {
    let mut sheet = Sheet::new(NAME, &[22.0, 96.0]);
    sheet.title("About", subtitle);
    sheet
}

/// The labels and texts of a run's method.
pub fn method(run: &ModelRun, model: &dyn Formulas) -> Vec<(&'static str, &'static str)> {
    let calibrated = &run.calibrated;
    let more = [
        (
            calibrated.market.is_some(),
            "Curve",
            "Between quoted maturities the forward rate is constant, and the last one goes on. A par quote pays its rate on dates counted back from its maturity, with any short period first.",
        ),
        (
            calibrated.curve_fit.is_some(),
            "Curve fit",
            "What is fitted to the curve minimises the squared errors in the continuously compounded yields at the quoted maturities.",
        ),
        (
            calibrated.repricing.is_some(),
            "Calibration",
            "Quotes are turned into normal (Bachelier) volatilities, and a calibration minimises the squared errors in those.",
        ),
        (
            !run.prices.is_empty(),
            "Prices",
            "A caplet is a put on a zero-coupon bond, and a payer swaption a put on a coupon bond. With one factor, an option on a coupon bond is a sum of options on its payments (Jamshidian, 1989). One curve both discounts and projects, and a period's interest is its length in years.",
        ),
        (
            true,
            "Layout",
            "The estimation block, the Euler path and the data table follow Herrala's three Excel programs for the Vasicek model.",
        ),
    ];
    model
        .description()
        .iter()
        .copied()
        .chain(
            more.into_iter()
                .filter(|(applies, ..)| *applies)
                .map(|(_, label, text)| (label, text)),
        )
        .collect()
}

pub fn write(run: &Provenance, method: &[(&str, &str)], tables: &[Range]) -> Sheet {
    let mut sheet =
        begin("This workbook is the model: its cells are live formulas, and it has no macros.");
    if !method.is_empty() {
        sheet.heading("Method");
    }
    for (label, text) in method {
        sheet.line(label).prose(text, Look::Plain);
    }
    sheet.heading("Colour key");
    let key = [
        (
            "Input",
            Look::Input,
            "Type here. Each input is editable in one place only.",
        ),
        (
            "Formula",
            Look::Plain,
            "Recalculates when an input changes.",
        ),
        (
            "Engine value",
            Look::Engine,
            "Computed by ratebook; rerun to update.",
        ),
    ];
    for (sample, look, meaning) in key {
        let mut row = sheet.row();
        row.put(sample, look, Kind::Text);
        row.label(meaning);
    }
    versions(&mut sheet);
    sheet
        .line("Input digest")
        .engine(input_digest(run, tables), Kind::Text);
    sheet.row().skip(1).note("SHA-256 of the data, tables and settings as used. Two runs with one digest and one version give the same results.");
    sheet
}

pub fn versions(sheet: &mut Sheet) {
    sheet.heading("Provenance");
    let version = sheet
        .line("ratebook version")
        .engine(env!("CARGO_PKG_VERSION"), Kind::Text);
    sheet.define(names::VERSION, version);
    let format = sheet
        .line("Format version")
        .engine(f64::from(FORMAT), Kind::Text);
    sheet.define(names::FORMAT, format);
}

/// Numbers count to 12 digits, as a spreadsheet program rounds the 16th when it saves.
fn input_digest(run: &Provenance, tables: &[Range]) -> String {
    let mut hash = Sha256::new();
    for (date, rate) in run
        .sample
        .into_iter()
        .flat_map(|sample| sample.series.observations())
    {
        hash.update(format!("{date} {rate:.11e}\n"));
    }
    for cell in tables
        .iter()
        .flat_map(|column| (0..column.count()).map(|index| column.cell(index)))
    {
        hash.update(if let Value::Text(text) = cell.value() {
            format!("{text}\n")
        } else {
            format!("{:.11e}\n", cell.number())
        });
    }
    let counts = |setting: &&Setting| {
        ![Group::Reading, Group::Machine].contains(&setting.group)
            && setting.kind != settings::Kind::File
    };
    for setting in TABLE.iter().filter(counts) {
        hash.update(format!(
            "{} {}\n",
            setting.name,
            run.given
                .get(setting.key)
                .map(|value| value.rounded().to_string())
                .unwrap_or_default()
        ));
    }
    hash.finalize()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

pub fn add(book: &mut Builder, run: &Provenance, method: &[(&str, &str)]) {
    book.add(write(run, method, &book.checks.table_columns()));
}
