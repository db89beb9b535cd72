//! The Data sheet: the dates and rates as used, and where they came from.

use super::builder::Builder;
use super::cells::{date_axis, unprinted_title};
use super::source::write_source;
use crate::estimation::Sample;
use crate::input::Origin;
use crate::results::figures::values::BLANK_DATA_ROWS;
use crate::results::figures::values::date_value;
use crate::results::names;
use crate::xlsx::functions::{highest, join, lowest, percent_text};
use crate::xlsx::{Address, Axis, Chart, Kind, Line, Look, Range, Rule, Sheet, Stroke, Value};

pub const NAME: &str = "Data";
const RATE_HEADER: &str = "Rate (% p.a.)";
/// The chart and the source stand in this column, to the right of the table.
const SIDE_COLUMN: u32 = 3;

pub struct DataCells {
    pub dates: Range,
    pub rates: Range,
    /// The axis on which charts show these dates.
    pub axis: Axis,
    pub chart: Chart,
}

impl DataCells {
    /// Formulas can subtract the dates only if they are not text.
    pub fn has_date_cells(&self) -> bool {
        matches!(self.axis, Axis::Dates)
    }
}

/// Without a sample the sheet has room to type one, and no cells are returned.
pub fn add(book: &mut Builder, sample: Option<&Sample>, origin: &Origin) -> Option<DataCells> {
    let Some(sample) = sample else {
        let subtitle = "This run had no data. To fit some, type it below, clear params on \
            Settings, and run ratebook on this workbook.";
        book.add(blank(subtitle, RATE_HEADER, Kind::Rate));
        return None;
    };

    let subtitle = "The rates as used. To add a period, type it under the last row and run \
        ratebook on this workbook.";
    let mut sheet = begin(subtitle, RATE_HEADER, Kind::Rate);
    let rows = sample
        .series
        .observations()
        .map(|(date, rate)| (date_value(date), rate.into()));
    let (dates, rates) = write_rows(&mut sheet, Kind::Rate, rows);

    let chart_at = Address::new(dates.area().first.row + 1, SIDE_COLUMN);
    let title = join([
        "The rate ranged from ".into(),
        percent_text(lowest(&rates), 2),
        " to ".into(),
        percent_text(highest(&rates), 2),
    ]);
    let title = unprinted_title(&mut sheet, chart_at.row, title);
    let axis = date_axis(&dates);
    let line = Line::new("Rate", &dates, &rates, 0, Stroke::Solid);
    let chart = Chart::new(&title, axis, Axis::Percent(RATE_HEADER), vec![line]);
    let below_chart = sheet.charts_beside(chart_at, [chart.clone()]);

    let time_step = [("Time step".to_owned(), sample.clock.explanation())];
    let (left_out, facts): (Vec<_>, Vec<_>) = origin
        .facts()
        .partition(|(label, _)| label == Origin::LEFT_OUT);
    let facts = facts.into_iter().chain(&time_step).chain(left_out);
    write_source(&mut sheet, Address::new(below_chart, SIDE_COLUMN), facts);

    book.add(sheet);
    Some(DataCells {
        dates,
        rates,
        axis,
        chart,
    })
}

/// Returns the sheet with empty rows to type into.
pub fn blank(subtitle: &str, rate_header: &str, rate_kind: Kind) -> Sheet {
    let mut sheet = begin(subtitle, rate_header, rate_kind);
    let rows = std::iter::repeat_n((Value::Blank, Value::Blank), BLANK_DATA_ROWS);
    write_rows(&mut sheet, rate_kind, rows);
    sheet
}

fn begin(subtitle: &str, rate_header: &str, rate_kind: Kind) -> Sheet {
    let mut sheet = Sheet::new(NAME, &[13.0, 15.0, 3.0, 13.0, 76.0]);
    sheet.title(NAME, subtitle);
    sheet.gap();
    sheet.row().headers(0, ["Date", rate_header]);
    sheet.freeze();
    sheet.format_column(0, Kind::Date);
    sheet.format_column(1, rate_kind);
    sheet
}

/// Returns the column of dates and the column of rates.
fn write_rows(
    sheet: &mut Sheet,
    rate_kind: Kind,
    rows: impl Iterator<Item = (Value, Value)>,
) -> (Range, Range) {
    let mut dates = Vec::new();
    let mut rates = Vec::new();
    for (date, rate) in rows {
        let mut row = sheet.row();
        dates.push(row.put(date, Look::Input, Kind::Date));
        rates.push(row.put(rate, Look::Input, rate_kind));
    }

    let dates = sheet.define_range(names::DATES, Range::of(&dates));
    let rates = sheet.define_range(names::RATES, Range::of(&rates));
    sheet.restrict(dates.to_foot().area(), Rule::Date);
    sheet.restrict(rates.to_foot().area(), Rule::Between(-10_000.0, 10_000.0));
    (dates, rates)
}
