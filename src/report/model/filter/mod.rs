//! The Filter sheet: Kalman's filter in live formulas, with a row for each date.
//!
//! It takes all of a date's yields at once, by adding their information to the factors' precision.
//! The engine takes them one at a time, so each checks the other.

mod loadings;
mod matrix;
mod update;

use crate::rates::Quoting;
use crate::report::common::panel_data::PanelRow;
use crate::report::common::{Builder, widths};
use crate::report::formulas::{self, Live, Measure};
use crate::xlsx::{Cell, Expr, Range, Sheet};
use loadings::Loadings;
use update::{Filter, FilteredDate};

pub const NAME: &str = "Filter";
/// More dates than this would make a workbook too slow to use.
const MOST_DATES: usize = 2000;

pub struct FilterCells {
    pub log_densities: Range,
    dates: Vec<FilteredDate>,
    loadings: Loadings,
}

impl FilterCells {
    pub fn factor(&self, date: usize, factor: usize) -> &Cell {
        &self.dates[date].factors[factor]
    }

    /// Returns a zero yield less the model's at the filtered factors.
    pub fn error(&self, date: usize, tenor: usize) -> Expr {
        let date = &self.dates[date];
        let mut error = date.yields.cell(tenor) - self.loadings.intercepts.cell(tenor).pinned();
        for (slopes, factor) in self.loadings.slopes.iter().zip(&date.factors) {
            error = error - slopes.cell(tenor).pinned() * factor;
        }
        error
    }
}

/// A panel that is too long gets no sheet, and nor does a model without Gaussian formulas.
pub fn add(book: &mut Builder, live: &Live, rows: &[PanelRow]) -> Option<FilterCells> {
    let gaussian_factors = formulas::of(live.model()).factors(live, Measure::RiskNeutral);
    if rows.len() > MOST_DATES || gaussian_factors.is_empty() {
        return None;
    }
    let fit = live.calibrated().panel.as_ref()?;
    let steps = live.parameters.steps.as_ref()?;
    let tenors = &fit.panel.quoted.tenors;

    let headers = update::headers(tenors, live.model().factor_count());
    let printed_columns = 2 + tenors.len().max(6) as u32;
    let mut sheet = Sheet::new(NAME, &widths(&[14.0], 11.5, headers.len() - 1));
    sheet.landscape();
    sheet.span(printed_columns);
    sheet.title(NAME, &subtitle(fit.panel.quoting));

    let loadings = Loadings::write(&mut sheet, live, tenors);
    sheet.end_print(printed_columns);
    sheet.gap();
    sheet.row().headers(0, headers);

    let filter = Filter::new(live, fit, steps, rows, &loadings);
    let mut dates: Vec<FilteredDate> = Vec::new();
    for index in 0..rows.len() {
        dates.push(filter.write_date(&mut sheet.row(), index, dates.last()));
    }
    book.add(sheet);

    Some(FilterCells {
        log_densities: Range::of(dates.iter().map(|date| &date.log_density)),
        dates,
        loadings,
    })
}

fn subtitle(quoting: Quoting) -> String {
    let converted = match quoting {
        Quoting::Par(_) => {
            " The zero yields are ratebook's, from each date's par quotes; rerun to update."
        }
        Quoting::Zero(_) => "",
    };
    format!(
        "Kalman's filter. Each row expects the factors from the row before, and corrects them by \
            that date's yields.{converted}"
    )
}
