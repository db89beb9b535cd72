//! The Curves sheets: each regime's base, up and down curves, as formulas of the quotes and the
//! shock tables.

mod chart;
mod grid;
mod rules_2015;
mod rules_2027;

pub use chart::PIXELS as CHART_PIXELS;

use super::assumptions::AssumptionCells;
use super::quotes::QuoteCells;
use super::tabs;
use crate::regulation::solvency2::{Assessment, Regime};
use crate::regulation::{ByShock, BySide, Shock};
use crate::report::common::{Builder, CheckList, ENGINE_NOTE};
use crate::results::Pack;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Chart, Kind, Range, Sheet};
use grid::{Grid, PRINTED_COLUMNS, column};

pub struct CurveCells {
    pub regime: Regime,
    /// These columns hold −ln P from year 0. Without a volatility adjustment the sides share them.
    pub integrals: BySide<ByShock<Range>>,
    pub has_va: bool,
    pub chart: Chart,
}

/// Adds a sheet for each regime, and returns their cells in the order of the assessments.
pub fn add(
    book: &mut Builder,
    pack: &Pack,
    assumptions: &AssumptionCells,
    quotes: &QuoteCells,
) -> Vec<CurveCells> {
    let mut cells = Vec::new();
    for assessment in pack.assessments() {
        let is_in_force = assessment.regime == pack.in_force().regime;
        cells.push(add_regime(
            book,
            assessment,
            is_in_force,
            assumptions,
            quotes,
        ));
    }
    cells
}

fn add_regime(
    book: &mut Builder,
    assessment: &Assessment,
    is_in_force: bool,
    assumptions: &AssumptionCells,
    quotes: &QuoteCells,
) -> CurveCells {
    const HAS_CELLS: &str = "each regime has its assumptions";
    let regime = assessment.regime;
    let curves = assessment.sole_currency_curves();

    let mut sheet = begin_sheet(regime, is_in_force);
    let chart_row = sheet.leave_room_for_charts(1, chart::PIXELS);
    let extrapolation = curves.construction.extrapolation();
    let llfr_row = extrapolation.map(|_| rules_2027::reserve_forward_rates(&mut sheet));
    let grid = Grid::write(&mut sheet, curves, regime);

    let spots = if let Some((method, llfr_row)) = extrapolation.zip(llfr_row) {
        let of_2027 = assumptions.of_2027.as_ref().expect(HAS_CELLS);
        let formulas =
            rules_2027::Formulas::write_market(&mut sheet, &grid, method, of_2027, quotes);
        formulas.write_curves(&mut sheet, llfr_row, &mut book.checks)
    } else {
        let of_2015 = assumptions.of_2015.as_ref().expect(HAS_CELLS);
        rules_2015::write(&mut sheet, &grid, of_2015, quotes)
    };
    let integrals = grid.write_integrals(&mut sheet, &spots);

    check(&mut book.checks, regime, &grid, &spots);
    if is_in_force {
        define_names(&mut sheet, &grid, &spots);
    }
    let chart = chart::write(&mut sheet, chart_row, regime, &grid, &spots);

    book.add(sheet);
    CurveCells {
        regime,
        integrals,
        has_va: curves.has_va(),
        chart,
    }
}

fn begin_sheet(regime: Regime, is_in_force: bool) -> Sheet {
    let name = tabs::curves(regime);
    let mut widths = vec![20.0];
    widths.extend([15.0; PRINTED_COLUMNS as usize - 1]);
    widths.extend([12.0; 14]);
    let mut sheet = Sheet::new(name, &widths);
    sheet.span(PRINTED_COLUMNS);

    let role = if is_in_force {
        "These rules apply"
    } else {
        "These rules are shown for comparison"
    };
    let subtitle = format!(
        "{role}. Spot rates in % p.a., compounded annually and rounded to five decimals. The \
         working columns are to the right. {ENGINE_NOTE}"
    );
    sheet.title(name, &subtitle);
    sheet.gap();
    sheet
}

fn check(checks: &mut CheckList, regime: Regime, grid: &Grid, spots: &[ByShock<Cell>]) {
    let columns = ByShock::from_fn(|shock| column(spots, shock));
    for shock in Shock::ALL {
        let label = format!("Sum of the {} {} rates", regime.name(), shock.name());
        let total = grid.curves.spots[shock].iter().sum();
        checks.formula(&label, sum(&columns[shock]), total, Kind::Factor);
    }

    let years_above = sumproduct(1.0 * greater(&columns.up, &columns.base));
    checks.rule(
        &format!("The {} up curve lies above the base", regime.name()),
        greater(years_above, count(&Range::of(&grid.years)) - 1.0),
    );
}

fn define_names(sheet: &mut Sheet, grid: &Grid, spots: &[ByShock<Cell>]) {
    sheet.define_area("rb_solvency_maturity", Range::of(&grid.years).area());
    for shock in Shock::ALL {
        let name = format!("rb_solvency_{}", shock.name());
        sheet.define_area(&name, column(spots, shock).area());
    }
}
