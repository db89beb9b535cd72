//! The example data of the job workbooks. It is all made up, in euros, and of one date.

use super::with_profit;
use crate::models::DEFAULT_FOR_MARKET;
use crate::request::{JobKind, JobTable, Settings};
use crate::xlsx::{Address, Content, Grid, Kind, Value, to_serial};
use chrono::NaiveDate;

/// The example has only the first of the sample's model points, so that it runs at once.
const MODEL_POINTS: usize = 100;

macro_rules! sample {
    ($name:literal) => {
        include_str!(concat!("../../../workbooks/", $name)).to_owned()
    };
}

/// Gives the cells of a table's example by row, each with its format. An optional table may have none.
pub fn rows(kind: JobKind, table: &JobTable) -> Vec<Vec<(Value, Kind)>> {
    let text = match table.label() {
        "curve" => sample!("swap-quotes.csv"),
        "cashflows" => sample!("euro-liabilities.csv"),
        "holdings" => sample!("euro-bonds.csv"),
        "indices" => sample!("indices.csv"),
        "option-quotes" => format!(
            "Illustrative quotes; not market data\n{}",
            sample!("swaption-quotes.csv")
        ),
        "history" if kind == JobKind::Pack => sample!("euro-rates.csv"),
        "cases" => with_profit::model_points()
            .split_inclusive('\n')
            .take(1 + MODEL_POINTS)
            .collect(),
        _ => String::new(),
    };
    text.lines()
        .map(|line| line.split(',').map(cell).collect())
        .collect()
}

fn cell(text: &str) -> (Value, Kind) {
    let percent = text
        .strip_suffix('%')
        .and_then(|number| number.parse::<f64>().ok());
    if let Some(serial) = text.parse::<NaiveDate>().ok().and_then(to_serial) {
        (serial.into(), Kind::Date)
    } else if let Some(percent) = percent {
        ((percent / 100.0).into(), Kind::Rate)
    } else if let Ok(number) = text.parse::<f64>() {
        (number.into(), Kind::General)
    } else if text.is_empty() {
        (Value::Blank, Kind::General)
    } else {
        (text.into(), Kind::Text)
    }
}

pub fn settings(kind: JobKind) -> Settings {
    let given: &[(&str, &str)] = match kind {
        JobKind::Pack => &[("entity", "Example Life"), ("ufr", "3.3%"), ("cra", "10bp")],
        JobKind::Scenarios => &[
            ("model", DEFAULT_FOR_MARKET.name()),
            ("paths", "1000"),
            // These are the times and the tenors that the example of a projection needs.
            ("horizon", "40"),
            ("steps", "40"),
            ("tenors", "1,5,9,10,20"),
        ],
        JobKind::Project => &[("model", DEFAULT_FOR_MARKET.name()), ("paths", "1000")],
    };
    let mut settings = Settings::default();
    for (name, text) in given {
        settings
            .set(name, text)
            .expect("the example's settings are valid");
    }
    settings
}

fn has_row(grid: &Grid, (row, cells): (usize, &Vec<(Value, Kind)>)) -> bool {
    let is_same = |at: Address, value: &Value| match (grid.at(at), value) {
        (Some(Content::Number(found, _)), Value::Number(number)) => (found - number).abs() < 1e-12,
        (Some(Content::Text(found)), Value::Text(text)) => *found == **text,
        (found, value) => found.is_none() && *value == Value::Blank,
    };
    let mut cells = (0..).zip(cells);
    cells.all(|(column, (value, _))| is_same(Address::new(row as u32, column), value))
}

/// Says whether a sheet holds its example and nothing else.
pub fn is_all_of(grid: &Grid, kind: JobKind, table: &JobTable) -> bool {
    let rows = rows(kind, table);
    let filled = rows
        .iter()
        .flatten()
        .filter(|(value, _)| *value != Value::Blank);
    grid.cells().count() == filled.count() && rows.iter().enumerate().all(|row| has_row(grid, row))
}

/// Says whether a sheet still has its example's title or its last row. A shorter table that is
/// pasted over the example leaves that row behind.
pub fn remains_on(grid: &Grid, kind: JobKind, table: &JobTable) -> bool {
    let rows = rows(kind, table);
    let title = rows
        .iter()
        .enumerate()
        .next()
        .filter(|(_, cells)| cells.len() == 1);
    title
        .into_iter()
        .chain(rows.iter().enumerate().next_back())
        .any(|row| has_row(grid, row))
}
