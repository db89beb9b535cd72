//! The formulas of the 2027 curves, which shock the market rates and extrapolate them afresh.

use super::grid::{Grid, round_as_published};
use crate::regulation::solvency2::Extrapolation;
use crate::regulation::{ByShock, Shock};
use crate::report::common::CheckList;
use crate::report::pack::assumptions::Cells2027;
use crate::report::pack::quotes::{QuoteCells, QuoteRow};
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Cell, Expr, Kind, Sheet};

/// Writes the header of the small table of forward rates above the curves, and leaves room for
/// its two rows and a gap. Returns the first of those rows.
pub fn reserve_forward_rates(sheet: &mut Sheet) -> u32 {
    let llfr_row = sheet.next_row() + 1;
    sheet
        .row()
        .headers(1, [""].into_iter().chain(Shock::ALL.map(Shock::title)));
    sheet.skip_to(llfr_row + 3);
    llfr_row
}

/// These are one year's working cells, before extrapolation.
struct MarketYear {
    spots: ByShock<Cell>,
    floor: Cell,
}

pub struct Formulas<'a> {
    grid: &'a Grid<'a>,
    method: &'a Extrapolation,
    assumptions: &'a Cells2027,
    quotes: &'a [QuoteRow],
    market: Vec<MarketYear>,
}

impl<'a> Formulas<'a> {
    /// Writes the working columns: the shocks, and the market rates under each.
    pub fn write_market(
        sheet: &mut Sheet,
        grid: &'a Grid<'a>,
        method: &'a Extrapolation,
        assumptions: &'a Cells2027,
        quotes: &'a QuoteCells,
    ) -> Self {
        let bootstrapped = quotes
            .bootstrapped
            .as_ref()
            .expect("the 2027 rules have a bootstrap");

        let mut market = Vec::new();
        for (index, years) in grid.years.iter().enumerate() {
            let mut row = sheet.row_at(grid.working_at(index));
            let mut write = |formula: Expr| row.formula(formula, Kind::Rate);

            let [rise, added_rise, fall, added_fall] = assumptions.shocks.at(years).map(&mut write);
            let [floor] = assumptions.floor.at(years).map(&mut write);
            let base = write(exp(bootstrapped.integral(years) / years) - 1.0);
            let up = write(&base * (1.0 + rise) + added_rise);
            let down = write(&base * (1.0 - fall) - added_fall);

            let spots = ByShock { base, up, down };
            market.push(MarketYear { spots, floor });
        }
        Self {
            grid,
            method,
            assumptions,
            quotes: &quotes.rows,
            market,
        }
    }

    /// Writes the forward rates from `llfr_row` down, and returns the spot rates of each year.
    pub fn write_curves(
        &self,
        sheet: &mut Sheet,
        llfr_row: u32,
        checks: &mut CheckList,
    ) -> Vec<ByShock<Cell>> {
        let llfr = self.write_llfr(sheet, llfr_row);
        let ufr = self.write_ufr(sheet, llfr_row + 1);

        let mut spots = Vec::new();
        for index in 0..self.market.len() {
            spots.push(ByShock::from_fn(|shock| {
                let formula = self.spot(index, shock, &llfr[shock], &ufr[shock]);
                self.grid.write_spot(sheet, index, shock, formula)
            }));
        }

        let named = sheet.define("rb_llfr", llfr.base);
        let label = "Last liquid forward rate";
        checks.engine(label, &named, self.method.llfr.base, Kind::Rate);
        spots
    }

    fn write_llfr(&self, sheet: &mut Sheet, row: u32) -> ByShock<Cell> {
        let mut row = sheet.row_at(Address::new(row, 0));
        row.label("LLFR (continuous)");
        ByShock::from_fn(|shock| {
            let terms = self
                .quotes
                .iter()
                .filter(|quote| quote.weight().number() != 0.0)
                .map(|quote| self.weighted_forward(quote, shock));
            row.model(added(terms), self.method.llfr[shock], Kind::Rate)
                .pinned()
        })
    }

    fn write_ufr(&self, sheet: &mut Sheet, row: u32) -> ByShock<Cell> {
        let ufr = &self.assumptions.parameters.ufr;
        let mut row = sheet.row_at(Address::new(row, 0));
        row.label("UFR (continuous)");
        ByShock::from_fn(|shock| {
            let annual: Expr = match shock {
                Shock::Base => ufr.into(),
                Shock::Up => ufr + &self.assumptions.ufr_shock,
                Shock::Down => ufr - &self.assumptions.ufr_shock,
            };
            row.formula(ln(1.0 + annual), Kind::Rate).pinned()
        })
    }

    fn year_cell(&self, years: f64) -> Cell {
        self.grid.years[years as usize - 1].clone().pinned()
    }

    /// Returns −ln P on the shocked market curve, at a whole number of years from 1.
    fn integral(&self, shock: Shock, years: f64) -> Expr {
        let spot = self.market[years as usize - 1].spots[shock].clone();
        self.year_cell(years) * ln(1.0 + spot.pinned())
    }

    fn weighted_forward(&self, quote: &QuoteRow, shock: Shock) -> Expr {
        let point = self.method.first_smoothing_point;
        let end = self.method.other_end(quote.maturity.number());
        if end == 0.0 {
            return quote.weight() * self.integral(shock, point) / self.year_cell(point);
        }

        let growth = self.integral(shock, end) - self.integral(shock, point);
        quote.weight() * growth / (self.year_cell(end) - self.year_cell(point))
    }

    fn spot(&self, index: usize, shock: Shock, llfr: &Cell, ufr: &Cell) -> Expr {
        let years = &self.grid.years[index];
        let market = &self.market[index];
        let speed = &self.assumptions.parameters.speed;
        let point = self.year_cell(self.method.first_smoothing_point);

        let beyond = years - &point;
        let up_to_point = self.integral(shock, self.method.first_smoothing_point);
        let glide = (llfr - ufr) * (1.0 - exp(-speed * &beyond)) / speed;
        let extrapolated = exp((up_to_point + &beyond * ufr + glide) / years) - 1.0;

        let is_liquid = at_most(years, &point);
        let rate = round_as_published(if_(is_liquid, &market.spots[shock], extrapolated));
        if shock == Shock::Down {
            max([rate, round_as_published(&market.floor)])
        } else {
            rate
        }
    }
}
