//! A column of terms: numbers in the header's unit, or tenors such as 3M.

use super::block::Table;
use super::column::Column;
use crate::error::Result;
use crate::input::text::tenor;
use crate::words::quoted;

const WANTED: &str = "years from 0 to 1,000, such as 2.5, or a tenor such as 3M";

impl Table {
    /// A term in years. An empty cell has none.
    pub fn years(&self, row: u32, column: &Column) -> Result<Option<f64>> {
        self.years_in(row, column, self.units_per_year(column)?)
    }

    /// How many of the unit in a column's header make a year.
    pub fn units_per_year(&self, column: &Column) -> Result<f64> {
        let label = column.label();
        tenor::units_per_year(&label).ok_or_else(|| {
            let problem = format!(
                "the unit in the header {} is not known. Give years or months.",
                quoted(&label)
            );
            self.place.refuse("bad-table", problem)
        })
    }

    /// A term in years, where `per_year` of a bare number's unit make a year.
    pub fn years_in(&self, row: u32, column: &Column, per_year: f64) -> Result<Option<f64>> {
        let text = self
            .text(row, column)
            .filter(|text| text.len() < 20 && !text.starts_with('-'));
        let years = match text.and_then(|text| written_term(&text)) {
            Some(years) => years,
            None => match self.figure(row, column, WANTED)? {
                None => return Ok(None),
                Some(figure) if figure.unit.is_some() => f64::NAN,
                Some(figure) => figure.value / per_year,
            },
        };
        if !(0.0..=1000.0).contains(&years) {
            return Err(self.refuse_number(row, column, WANTED));
        }
        Ok(Some(years))
    }
}

/// A tenor such as 3M or 0D, or a fraction of a year such as 1/12.
fn written_term(text: &str) -> Option<f64> {
    let is_zero = text.strip_prefix('0').is_some_and(|unit| {
        !unit.starts_with(|letter: char| letter.is_ascii_digit() || letter == '.' || letter == ',')
            && tenor::named_in(&format!("1{unit}")).is_some()
    });
    if is_zero {
        return Some(0.0);
    }
    // Tomorrow-next and spot-next deposits end two and three days from now.
    match text.to_lowercase().as_str() {
        "tn" | "t/n" => return Some(2.0 / 365.0),
        "sn" | "s/n" => return Some(3.0 / 365.0),
        "sw" | "s/w" => return Some(1.0 / 52.0),
        _ => {}
    }
    tenor::named_in(text).or_else(|| {
        let (top, bottom) = text.split_once('/')?;
        Some(top.parse::<f64>().ok()? / bottom.parse::<f64>().ok()?)
    })
}
