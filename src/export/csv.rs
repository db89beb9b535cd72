//! Scenarios as text. Each number has the fewest digits that read back to the same double.

use super::pieces::RowBatch;
use super::{Fault, Scenarios};
use std::io::Write;

/// The longest number, with its separator.
const CELL_BYTES: usize = 25;

impl Scenarios<'_> {
    pub fn write_csv(&self, mut file: impl Write + Send) -> Result<(), Fault> {
        file.write_all((self.header().join(",") + "\n").as_bytes())?;
        let times: Vec<String> = (0..=self.simulation.grid.steps())
            .map(|step| format!(",{}", self.simulation.grid.times[step]))
            .collect();
        let lines = |piece: RowBatch| {
            let mut text =
                Vec::with_capacity(piece.columns[0].len() * (piece.columns.len() + 2) * CELL_BYTES);
            let (mut digits, mut label) = (zmij::Buffer::new(), String::new());
            for (row, (scenario, step)) in piece.places().enumerate() {
                if row == 0 || step == 0 {
                    label = scenario.to_string();
                }
                text.extend_from_slice(label.as_bytes());
                text.extend_from_slice(times[step].as_bytes());
                for column in &piece.columns {
                    text.push(b',');
                    text.extend_from_slice(digits.format_finite(column[row]).as_bytes());
                }
                text.push(b'\n');
            }
            text
        };
        self.stream(lines, |text| file.write_all(&text))
    }

    /// The Academy's layout: a file for each column, with a line for each scenario and no labels.
    pub fn write_wide_csvs(&self, files: &mut [impl Write + Send]) -> Result<(), Fault> {
        let texts = |piece: RowBatch| {
            let mut digits = zmij::Buffer::new();
            let text = |column: &Vec<f64>| {
                let mut text = Vec::with_capacity(column.len() * CELL_BYTES);
                for (value, (_, step)) in column.iter().zip(piece.places()) {
                    text.extend_from_slice(digits.format_finite(*value).as_bytes());
                    text.push(if step == self.simulation.grid.steps() {
                        b'\n'
                    } else {
                        b','
                    });
                }
                text
            };
            piece.columns.iter().map(text).collect::<Vec<_>>()
        };
        self.stream(texts, |texts| {
            files
                .iter_mut()
                .zip(texts)
                .try_for_each(|(file, text)| file.write_all(&text))
        })
    }
}
