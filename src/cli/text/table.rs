//! How a table was read, and its first and last rows.

use super::layout::{row, table};
use crate::input::Origin;
use crate::results::{Convention, InspectedTable, TableValue};
use crate::words::{counted, listed, quoted, tidy};

/// A long table shows this many rows from its start, and a quarter as many from its end.
const FIRST_ROWS: usize = 12;

pub fn inspected(inspected: &InspectedTable) -> Vec<String> {
    let mut headline = format!(
        "Read as {}: {}",
        inspected.kind.description(),
        counted(inspected.rows.len(), "row")
    );
    match inspected.convention {
        Some(Convention::Rates(quoting)) => headline += &format!(" of {}", quoting.description()),
        Some(Convention::DiscountFactors) => headline += " of discount factors",
        None => {}
    }
    if let Some(date) = inspected.date {
        headline += &format!(", at {date}");
    }
    vec![
        format!("{headline}\n{}", account(inspected)),
        rows(inspected),
    ]
}

fn account(inspected: &InspectedTable) -> String {
    let columns = &inspected.columns;
    let mut lines = Vec::new();
    for (label, text) in inspected
        .origin
        .facts()
        .filter(|(label, _)| label != Origin::DATE)
    {
        lines.push(row([label, &tidy(text, 200)]));
    }
    if !columns.used.is_empty() {
        let used = columns
            .used
            .iter()
            .map(|(name, header)| format!("{name} from {}", quoted(header)));
        lines.push(row(["Columns", &listed(used, 12)]));
    }
    if !columns.left_out.is_empty() {
        let left_out = columns.left_out.iter().map(|header| quoted(header));
        lines.push(row(["Not read", &listed(left_out, 12)]));
    }
    table(2, &lines)
}

/// A column that is empty in every row is left out.
fn rows(inspected: &InspectedTable) -> String {
    let all = &inspected.rows;
    let Some(first) = all.first() else {
        return String::new();
    };
    let is_filled = |column: &usize| {
        all.iter()
            .any(|row| !matches!(row[*column].1, TableValue::None))
    };
    let columns: Vec<usize> = (0..first.len()).filter(is_filled).collect();
    let line = |row: &Vec<(&str, TableValue)>| {
        columns
            .iter()
            .map(|column| shown(&row[*column].1))
            .collect()
    };

    let mut lines = vec![
        columns
            .iter()
            .map(|column| first[*column].0.to_owned())
            .collect(),
    ];
    let last_rows = FIRST_ROWS / 4;
    if all.len() > 2 * FIRST_ROWS {
        lines.extend(all[..FIRST_ROWS].iter().map(line));
        lines.push(row(["..."]));
        lines.extend(all[all.len() - last_rows..].iter().map(line));
    } else {
        lines.extend(all.iter().map(line));
    }
    let is_text = |column: &&usize| matches!(first[**column].1, TableValue::Text(_));
    table(columns.iter().take_while(is_text).count(), &lines)
}

fn shown(value: &TableValue) -> String {
    match value {
        TableValue::None => String::new(),
        TableValue::Text(text) => tidy(text, 30),
        TableValue::Count(count) => count.to_string(),
        TableValue::Years(years) => format!("{years:.4}"),
        TableValue::Rate(rate) => format!("{:.4}%", rate * 100.0),
        TableValue::Number(number) if number.abs() < 10.0 && *number != 0.0 => {
            format!("{number:.6}")
        }
        TableValue::Number(number) => format!("{number:.2}"),
    }
}
