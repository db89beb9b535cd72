//! The formulas of the 2015 curves, which shock the finished base rates.

use super::grid::{Grid, round_as_published};
use crate::regulation::{ByShock, Shock};
use crate::report::pack::assumptions::Cells2015;
use crate::report::pack::quotes::QuoteCells;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Kind, Sheet};

/// Returns the spot rates of each year.
pub fn write(
    sheet: &mut Sheet,
    grid: &Grid,
    assumptions: &Cells2015,
    quotes: &QuoteCells,
) -> Vec<ByShock<Cell>> {
    let mut spots = Vec::new();
    for (index, years) in grid.years.iter().enumerate() {
        let base = write_base(sheet, grid, index, quotes);

        let mut row = sheet.row_at(grid.working_at(index));
        let [rise, fall] = assumptions
            .shocks
            .at(years)
            .map(|figure| row.formula(figure, Kind::Rate));

        let raised = &base + max([rise * abs(&base), (&assumptions.least_rise).into()]);
        let lowered = if_(less(&base, 0.0), &base, &base * (1.0 - fall));
        spots.push(ByShock {
            base,
            up: grid.write_spot(sheet, index, Shock::Up, round_as_published(raised)),
            down: grid.write_spot(sheet, index, Shock::Down, round_as_published(lowered)),
        });
    }
    spots
}

/// A finished curve's rate follows its quote only where that is this very rate. One that was
/// interpolated or converted is the engine's value.
fn write_base(sheet: &mut Sheet, grid: &Grid, index: usize, quotes: &QuoteCells) -> Cell {
    let years = &grid.years[index];
    if let Some(smith_wilson) = &quotes.smith_wilson {
        let formula = round_as_published(smith_wilson.spot(years));
        return grid.write_spot(sheet, index, Shock::Base, formula);
    }

    let rate = grid.curves.spots.base[index];
    let quote = quotes
        .rows
        .get(index)
        .filter(|quote| quote.maturity.number() == years.number() && quote.rate.number() == rate);
    match quote {
        Some(quote) => grid.write_spot(sheet, index, Shock::Base, round_as_published(&quote.rate)),
        None => sheet
            .row_at(grid.spot_at(index, Shock::Base))
            .engine(rate, Kind::Rate),
    }
}
