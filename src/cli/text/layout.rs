//! Columns and figures, as every summary shows them.

use crate::models::Role;

/// Lines up columns. The first `text_columns` are aligned left and the rest right.
pub fn table(text_columns: usize, rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0))
        .map(width)
        .collect();
    let line = |row: &Vec<String>| {
        let cell = |(column, (text, width)): (usize, (&String, &usize))| {
            if column < text_columns {
                format!("  {text:<width$}")
            } else {
                format!("  {text:>width$}")
            }
        };
        row.iter()
            .zip(&widths)
            .enumerate()
            .map(cell)
            .collect::<String>()
            .trim_end()
            .to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

pub fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(str::to_owned).into()
}

pub fn figure(role: Role, value: f64) -> String {
    match role {
        Role::Variance => format!("{value:.4e}"),
        _ if role.is_rate() => format!("{:.4}%", value * 100.0),
        _ => format!("{value:.6}"),
    }
}
