//! The Curves sheet: each curve of the old run against the new one's, on a page of its own.

use crate::report::common::{BASIS_POINTS, Builder, columns_of};
use crate::results::changes::Changes;
use crate::xlsx::functions::round;
use crate::xlsx::{Axis, Chart, Kind, Line, Sheet, Stroke};

pub const NAME: &str = "Curves";
const CHART_PIXELS: u32 = 240;
/// A longer curve is thinned to fit its page.
const MOST_ROWS: usize = 36;

pub fn add(book: &mut Builder, changes: &Changes) {
    if changes.curves.is_empty() {
        return;
    }
    let mut sheet = Sheet::new(NAME, &[26.0; 4]);
    sheet.title(NAME, "Each curve at maturities that both runs have.");

    for (index, (name, points)) in changes.curves.iter().enumerate() {
        if index > 0 {
            sheet.break_page();
        }
        sheet.heading(name);
        write_curve(&mut sheet, points);
    }
    book.add(sheet);
}

/// Each point has a maturity, the old rate and the new rate.
fn write_curve(sheet: &mut Sheet, points: &[[f64; 3]]) {
    let charts_row = sheet.leave_room_for_charts(1, CHART_PIXELS);
    let headers = ["Maturity (years)", "Old", "New", "Change (bp)"];
    sheet.row().headers(0, headers);

    let mut rows = Vec::new();
    for &[maturity, old, new] in points {
        if points.len() > MOST_ROWS && !is_key_maturity(maturity) {
            continue;
        }
        let mut row = sheet.row();
        let maturity = row.engine(maturity, Kind::Term);
        let old = row.engine(old, Kind::Rate);
        let new = row.engine(new, Kind::Rate);
        row.formula(round(BASIS_POINTS * (&new - &old), 6), Kind::BasisPoints);
        rows.push(vec![maturity, old, new]);
    }
    let below_table = sheet.next_row();

    let moves = points.iter().map(|[_, old, new]| (new - old).abs());
    let largest = BASIS_POINTS * moves.fold(0.0, f64::max);
    let [maturities, old, new] = columns_of(&rows);
    let chart = Chart::new(
        format!("It moved by up to {largest:.1} bp").as_str(),
        Axis::FromZero("Maturity (years)"),
        Axis::Percent("Rate (% p.a.)"),
        vec![
            Line::new("Old", &maturities, &old, 1, Stroke::Dashed),
            Line::new("New", &maturities, &new, 0, Stroke::Solid),
        ],
    );
    sheet.go_back_to(charts_row);
    sheet.charts_across(vec![chart], CHART_PIXELS);
    sheet.skip_to(below_table);
}

fn is_key_maturity(years: f64) -> bool {
    let spacing = if years <= 50.0 { 5.0 } else { 10.0 };
    years <= 15.0 || years % spacing == 0.0
}
