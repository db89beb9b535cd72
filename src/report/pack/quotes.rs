//! The pack's Curve sheet: the quotes, with the bootstrap that the 2027 rules start from.

use super::assumptions::AssumptionCells;
use super::smith_wilson::{self, SmithWilsonCells};
use super::tabs;
use crate::rates::{Quoting, ZeroCurve};
use crate::regulation::solvency2::Construction;
use crate::report::common::Builder;
use crate::report::common::curve::{self, BOOTSTRAP_HEADERS, Bootstrap, MarketCells, PAR_HEADERS};
use crate::results::Pack;
use crate::xlsx::{Address, Cell, Kind, Range, Sheet};

pub struct QuoteCells {
    pub rows: Vec<QuoteRow>,
    /// Only the 2027 rules start from a bootstrap.
    pub bootstrapped: Option<MarketCells>,
    /// Only the 2015 rules fit a Smith-Wilson curve, and only to quotes.
    pub smith_wilson: Option<SmithWilsonCells>,
}

impl QuoteCells {
    pub fn rates(&self) -> Range {
        Range::of(self.rows.iter().map(|row| &row.rate))
    }
}

pub struct QuoteRow {
    pub maturity: Cell,
    pub rate: Cell,
    /// These are the optional columns, of which the weight is the first if any quote has one.
    extras: Vec<Cell>,
}

impl QuoteRow {
    fn of(cells: Vec<Cell>) -> Self {
        Self {
            maturity: cells[0].clone(),
            rate: cells[1].clone(),
            extras: cells[2..].to_vec(),
        }
    }

    /// The quotes must have weights, as they do wherever there are 2027 curves.
    pub fn weight(&self) -> &Cell {
        &self.extras[0]
    }

    fn next_free(&self) -> Address {
        self.extras.last().unwrap_or(&self.rate).at().offset(0, 1)
    }
}

/// Adds the Curve sheet, and the Smith-Wilson sheet if that curve was fitted.
pub fn add(book: &mut Builder, pack: &Pack, assumptions: &AssumptionCells) -> QuoteCells {
    let reading = &pack.sole_currency().reading;
    let extrapolation = pack.constructions().find_map(Construction::extrapolation);
    let mut working_headers = Vec::new();
    if extrapolation.is_some() {
        working_headers.push("Less the CRA");
        working_headers.extend(BOOTSTRAP_HEADERS);
    }

    let width = (2 + reading.extra_columns() + working_headers.len()).max(6) as u32;
    let mut sheet = Sheet::new(tabs::QUOTES, &vec![13.0; width as usize + 7]);
    sheet.span(width);
    let subtitle = if pack.constructions().any(Construction::is_finished) {
        "The finished curve, as it was read."
    } else if extrapolation.is_some() {
        "The quotes, and the zero rates that the 2027 rules start from. Those curves follow an \
         edit here; Smith-Wilson needs a new run."
    } else {
        "The quotes. After an edit here, Smith-Wilson needs a new run."
    };
    sheet.title(tabs::QUOTES, subtitle);
    sheet.gap();

    let beside_print = Address::new(sheet.next_row(), width + 1);
    let rows = curve::quotes(&mut sheet, reading, &working_headers, &mut book.checks);
    let rows: Vec<QuoteRow> = rows.into_iter().map(QuoteRow::of).collect();
    sheet.end_print(width);

    let bootstrapped = extrapolation
        .zip(assumptions.of_2027.as_ref())
        .map(|(method, of_2027)| {
            let cra = &of_2027.parameters.cra;
            write_bootstrap(
                &mut sheet,
                beside_print,
                &rows,
                cra,
                reading.quoting,
                &method.bootstrapped,
            )
        });
    book.add(sheet);

    let fitted = pack.constructions().find_map(Construction::smith_wilson);
    QuoteCells {
        rows,
        bootstrapped,
        smith_wilson: fitted.map(|curve| smith_wilson::add(book, curve)),
    }
}

/// The zero rates go beside the quotes. The working for par rates starts at `corner`.
fn write_bootstrap(
    sheet: &mut Sheet,
    corner: Address,
    rows: &[QuoteRow],
    cra: &Cell,
    quoting: Quoting,
    curve: &ZeroCurve,
) -> MarketCells {
    let counts = Bootstrap::counts(sheet, corner, quoting, curve.last_maturity());
    let par_corner = corner.offset(0, 1);
    let par_headers = PAR_HEADERS.iter().filter(|_| counts.is_some());
    sheet.row_at(par_corner).headers(0, par_headers);

    let mut bootstrap = Bootstrap::new(quoting, curve, counts.as_ref());
    for row in rows {
        let rate = sheet
            .row_at(row.next_free())
            .formula(&row.rate - cra, Kind::Rate);
        let zero_at = rate.at().offset(0, 1);
        let par_at = Address::new(rate.at().row, par_corner.column);
        bootstrap.push(sheet, zero_at, par_at, &row.maturity, &rate);
    }
    bootstrap.cells()
}
