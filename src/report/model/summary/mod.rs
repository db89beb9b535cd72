//! The Summary sheet: one printed page to send on.

mod estimates;
mod heading;
mod ranges;

pub use heading::title;

use super::forecast::Ranges;
use super::residuals::ResidualCells;
use crate::report::common::data::DataCells;
use crate::report::common::{Builder, Highlights, verdict_line, write_warnings};
use crate::report::formulas::Live;
use crate::xlsx::{Cell, Kind, Sheet};

pub const NAME: &str = "Summary";
const MOST_CHARTS: usize = 4;
const CHART_PIXELS: u32 = 270;

/// Offers the figures and the chart that follow from the inputs alone.
pub fn offer_inputs(highlights: &mut Highlights, live: &Live, data: Option<&DataCells>) {
    highlights.figure("Today's short rate r0", &live.settings.r0, Kind::Rate);
    if let Some(half_life) = &live.parameters.half_life {
        highlights.figure("Half-life (years)", half_life, Kind::Years);
    }
    if let Some(data) = data {
        highlights.charts.push(data.chart.clone());
    }
}

/// Offers the chart of the residuals, if that leaves room for the forecast's and the curve's.
pub fn offer_residuals(highlights: &mut Highlights, residuals: &ResidualCells) {
    if highlights.charts.len() + 2 < MOST_CHARTS {
        highlights.charts.push(residuals.chart.clone());
    }
}

pub fn add(
    book: &mut Builder,
    live: &Live,
    verdict: &Cell,
    ranges: Option<&Ranges>,
    level_interval: Option<&[Cell; 2]>,
) {
    let run = live.run;
    let mut sheet = Sheet::new(NAME, &[34.0, 16.0, 16.0, 16.0, 16.0, 22.0]);
    sheet.print_on_one_page();
    sheet.title(&title(run), &heading::subtitle(run));
    sheet.gap();

    if let Some(ranges) = ranges {
        ranges::write_conclusion(&mut sheet, live, ranges);
    }
    verdict_line(&mut sheet, verdict);
    if let Some(ranges) = ranges {
        ranges::write_table(&mut sheet, live, ranges);
    }
    estimates::write(&mut sheet, live, level_interval);
    write_figures(&mut sheet, &book.highlights);
    write_warnings(&mut sheet, &run.warnings);
    sheet.gap();

    let charts = &book.highlights.charts;
    for pair in charts[..charts.len().min(MOST_CHARTS)].chunks(2) {
        sheet.charts_across(pair.to_vec(), CHART_PIXELS);
    }
    book.add(sheet);
}

/// The figures stand in two columns, of which the left is filled first.
fn write_figures(sheet: &mut Sheet, highlights: &Highlights) {
    sheet.heading("What follows from them");
    let figures = &highlights.figures;
    let (left, right) = figures.split_at(figures.len().div_ceil(2));
    for (index, (label, cell, kind)) in left.iter().enumerate() {
        let mut row = sheet.line(label);
        row.formula(cell, *kind);
        if let Some((label, cell, kind)) = right.get(index) {
            row.skip(1).label(label);
            row.skip(1).formula(cell, *kind);
        }
    }
}
