//! The table of a Curves sheet, which has a row for each year.

use crate::regulation::solvency2::{Curves, DECIMALS, GUARD_DECIMALS, Regime, YEARS};
use crate::regulation::{ByShock, BySide, Shock};
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Cell, Expr, Kind, Look, Range, Sheet};

/// The printed columns are the year, three curves, the volatility adjustment and the base with it.
pub const PRINTED_COLUMNS: u32 = 6;
const SPOT_COLUMN: u32 = 1;
const VA_COLUMN: u32 = 4;
/// From here comes −ln P under each shock, for the assets and then for the liabilities.
const INTEGRAL_COLUMN: u32 = PRINTED_COLUMNS;
/// From here come the shocks, which differ by regime.
const WORKING_COLUMN: u32 = INTEGRAL_COLUMN + 6;

pub fn round_as_published(rate: impl Into<Expr>) -> Expr {
    round(round(rate, GUARD_DECIMALS), DECIMALS)
}

/// Joins one shock's cells of consecutive rows into a range.
pub fn column(rows: &[ByShock<Cell>], shock: Shock) -> Range {
    Range::of(rows.iter().map(|row| &row[shock]))
}

/// An `index` counts the rows from 0 for year 1, as the engine's lists of rates do.
pub struct Grid<'a> {
    pub curves: &'a Curves,
    pub years: Vec<Cell>,
    year_zero_row: u32,
}

impl<'a> Grid<'a> {
    /// Writes the headers and the column of years.
    pub fn write(sheet: &mut Sheet, curves: &'a Curves, regime: Regime) -> Self {
        write_headers(sheet, curves.has_va(), regime);
        sheet.repeat_in_print();

        let year_zero_row = sheet.row().put(0.0, Look::Note, Kind::Count).at().row;
        let years = (1..=YEARS)
            .map(|year| sheet.row().put(year as f64, Look::Plain, Kind::Count))
            .collect();
        sheet.end_print(PRINTED_COLUMNS);
        Self {
            curves,
            years,
            year_zero_row,
        }
    }

    fn at(&self, index: usize, column: u32) -> Address {
        Address::new(self.years[index].at().row, column)
    }

    pub fn working_at(&self, index: usize) -> Address {
        self.at(index, WORKING_COLUMN)
    }

    pub fn spot_at(&self, index: usize, shock: Shock) -> Address {
        self.at(index, SPOT_COLUMN + shock as u32)
    }

    /// Writes a spot rate's formula, which must give the engine's rate.
    pub fn write_spot(&self, sheet: &mut Sheet, index: usize, shock: Shock, formula: Expr) -> Cell {
        let rate = self.curves.spots[shock][index];
        sheet
            .row_at(self.spot_at(index, shock))
            .model(formula, rate, Kind::Rate)
    }

    /// Writes the volatility adjustment, and the columns of −ln P from year 0. Without an
    /// adjustment the two sides share their columns.
    pub fn write_integrals(
        &self,
        sheet: &mut Sheet,
        spots: &[ByShock<Cell>],
    ) -> BySide<ByShock<Range>> {
        let mut without_va = Vec::new();
        let mut with_va = Vec::new();

        let mut row = sheet.row_at(Address::new(self.year_zero_row, INTEGRAL_COLUMN));
        let mut zeros = || ByShock::from_fn(|_| row.put(0.0, Look::Plain, Kind::Factor));
        without_va.push(zeros());
        if self.curves.has_va() {
            with_va.push(zeros());
        }

        for (index, (years, spots)) in self.years.iter().zip(spots).enumerate() {
            let spread = self.write_va(sheet, index, &spots.base);
            let mut row = sheet.row_at(self.at(index, INTEGRAL_COLUMN));
            let mut integral = |rate: Expr| row.formula(years * ln(1.0 + rate), Kind::Factor);

            without_va.push(ByShock::from_fn(|shock| integral((&spots[shock]).into())));
            if let Some(spread) = &spread {
                with_va.push(ByShock::from_fn(|shock| integral(&spots[shock] + spread)));
            }
        }

        let for_liabilities = if self.curves.has_va() {
            &with_va
        } else {
            &without_va
        };
        BySide {
            assets: ByShock::from_fn(|shock| column(&without_va, shock)),
            liabilities: ByShock::from_fn(|shock| column(for_liabilities, shock)),
        }
    }

    /// Writes one year's volatility adjustment and the base rate with it, and returns the former.
    fn write_va(&self, sheet: &mut Sheet, index: usize, base: &Cell) -> Option<Cell> {
        let spread = *self.curves.va_spread.get(index)?;
        let mut row = sheet.row_at(self.at(index, VA_COLUMN));
        let spread = row.engine(spread, Kind::Rate);
        row.formula(round_as_published(base + &spread), Kind::Rate);
        Some(spread)
    }
}

fn write_headers(sheet: &mut Sheet, has_va: bool, regime: Regime) {
    let mut printed = vec!["Years"];
    printed.extend(Shock::ALL.map(Shock::title));
    let mut integrals = Vec::from(Shock::ALL.map(|shock| format!("−ln P, {}", shock.name())));
    if has_va {
        printed.extend(["Volatility adjustment", "Base with it"]);
        integrals.extend(Shock::ALL.map(|shock| format!("−ln P with VA, {}", shock.name())));
    }
    let working: &[&str] = match regime {
        Regime::Of2015 => &["Relative rise", "Relative fall"],
        Regime::Of2027 => &[
            "Relative rise",
            "Added rise",
            "Relative fall",
            "Added fall",
            "Floor",
            "Market rate",
            "Shocked up",
            "Shocked down",
        ],
    };

    let row = sheet.next_row();
    sheet.row().headers(0, printed);
    sheet
        .row_at(Address::new(row, INTEGRAL_COLUMN))
        .headers(0, integrals);
    sheet
        .row_at(Address::new(row, WORKING_COLUMN))
        .headers(0, working);
}
