//! The input figures that were added, revised or removed between two runs.

use super::run::Run;
use crate::input::{InstrumentReading, Quoted};
use crate::results::changes::Moved;
use crate::words::tenor_name;
use crate::xlsx::Kind;
use std::collections::HashMap;

/// A relative change of less than this is rounding.
const NEGLIGIBLE: f64 = 1e-13;

/// An input figure has a name that does not depend on its row, so that inserting a row changes no
/// other.
struct InputFigure {
    name: String,
    value: f64,
    kind: Kind,
}

impl InputFigure {
    fn new(name: String, value: f64, kind: Kind) -> Self {
        Self { name, value, kind }
    }
}

/// Lists each table that changed, with its changed figures.
pub fn changes(old: &Run, new: &Run) -> Vec<(&'static str, Vec<Moved>)> {
    let compare = |figures: fn(&Run) -> Vec<InputFigure>| moved(figures(old), figures(new));
    let mut tables = vec![
        ("History", compare(history)),
        ("Curve", compare(curve)),
        ("Cash flows", compare(cash_flows)),
        (
            "Option quotes",
            compare(|run| terms(&run.tables.option_quotes)),
        ),
        ("Instruments", compare(|run| terms(&run.tables.instruments))),
    ];
    tables.retain(|(_, moved)| !moved.is_empty());
    tables
}

/// Figures of the same name in one run, such as two cash flows on one date, are added together.
fn moved(old: Vec<InputFigure>, new: Vec<InputFigure>) -> Vec<Moved> {
    let old = old.into_iter().map(|figure| (figure, false));
    let new = new.into_iter().map(|figure| (figure, true));

    let mut moved: Vec<Moved> = Vec::new();
    let mut positions = HashMap::new();
    for (figure, is_new) in old.chain(new) {
        let position = *positions.entry(figure.name.clone()).or_insert(moved.len());
        if position == moved.len() {
            moved.push(Moved {
                name: figure.name,
                old: None,
                new: None,
                kind: figure.kind,
            });
        }

        let entry = &mut moved[position];
        let total = if is_new {
            &mut entry.new
        } else {
            &mut entry.old
        };
        *total.get_or_insert(0.0) += figure.value;
    }

    moved.retain(|figure| match (figure.old, figure.new) {
        (Some(old), Some(new)) => (old - new).abs() > NEGLIGIBLE * old.abs(),
        _ => true,
    });
    moved
}

fn history(run: &Run) -> Vec<InputFigure> {
    let mut figures = Vec::new();
    let Some(calibrated) = run.models.first() else {
        return figures;
    };

    if let Some(sample) = calibrated.sample() {
        for (date, rate) in sample.series.observations() {
            figures.push(InputFigure::new(date.to_string(), rate, Kind::Rate));
        }
    }
    if let Some(panel_fit) = &calibrated.panel {
        let panel = &panel_fit.panel.quoted;
        for (row, date) in panel.dates.iter().enumerate() {
            for quote in panel.quotes(row) {
                let name = format!("{date} {}", tenor_name(quote.maturity));
                figures.push(InputFigure::new(name, quote.rate, Kind::Rate));
            }
        }
    }
    figures
}

fn curve(run: &Run) -> Vec<InputFigure> {
    let mut figures = Vec::new();
    for quote in run.tables.curve.iter().flat_map(|curve| &curve.quotes) {
        let columns = [
            ("", Some(quote.rate)),
            (" weight", quote.weight),
            (" volatility", quote.volatility),
        ];
        for (suffix, value) in columns {
            if let Some(value) = value {
                let name = format!("{}{suffix}", tenor_name(quote.maturity));
                figures.push(InputFigure::new(name, value, Kind::Rate));
            }
        }
    }
    figures
}

fn cash_flows(run: &Run) -> Vec<InputFigure> {
    let reading = run.tables.cash_flows.as_ref();
    let money = Kind::of_amounts(run.flows.iter().map(|flow| flow.assets.abs()).sum());

    let mut figures = Vec::new();
    for (index, flow) in run.flows.iter().enumerate() {
        let when = match reading.and_then(|reading| reading.dates.get(index)) {
            Some(date) => date.to_string(),
            None => format!("Year {:.4}", flow.time),
        };
        for (side, amount) in [("assets", flow.assets), ("liabilities", flow.liabilities)] {
            figures.push(InputFigure::new(format!("{when} {side}"), amount, money));
        }
    }
    figures
}

fn terms(reading: &Option<InstrumentReading>) -> Vec<InputFigure> {
    let mut figures = Vec::new();
    for line in reading.iter().flat_map(|reading| &reading.lines) {
        let instrument = &line.instrument;
        let mut terms = vec![
            ("maturity", instrument.maturity),
            ("expiry", instrument.expiry),
            ("coupon", instrument.coupon),
            ("frequency", instrument.frequency.into()),
            ("strike", instrument.strike),
            ("notional", instrument.notional),
        ];
        if let Some(Quoted::Price(quote) | Quoted::Volatility(quote)) = line.quoted {
            terms.push(("quote", quote));
        }

        for (term, value) in terms {
            let name = format!("{} {} {term}", instrument.id, instrument.kind.name());
            figures.push(InputFigure::new(name, value, Kind::General));
        }
    }
    figures
}
