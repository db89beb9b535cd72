//! The Data sheet: the dates and rates as used, and where they came from.

use super::builder::Builder;
use super::{chart_title, date_value};
use crate::estimation::Sample;
use crate::input::Origin;
use crate::report::names;
use crate::xlsx::functions::{highest, join, lowest, percent_text};
use crate::xlsx::{
    Address, Area, Axis, Cell, Chart, Kind, Line, Look, Range, Rule, Sheet, Stroke, Value,
};

pub const NAME: &str = "Data";
const PANEL: u32 = 3;
const PANEL_CHARACTERS: usize = 84;
const BLANK_ROWS: usize = 120;

pub struct Data {
    pub dates: Range,
    pub rates: Range,
    /// How charts show these dates.
    pub axis: Axis,
    pub chart: Chart,
}

impl Data {
    pub fn has_date_cells(&self) -> bool {
        matches!(self.axis, Axis::Dates)
    }
}

/// The table of inputs, with room to type if there are no rows.
pub fn table(
    subtitle: &str,
    rate_header: &str,
    rate_kind: Kind,
    rows: Vec<(Value, Value)>,
) -> (Sheet, Range, Range) {
    let mut sheet = Sheet::new(NAME, &[13.0, 15.0, 3.0, 13.0, 76.0]);
    sheet.title("Data", subtitle);
    sheet.gap();
    sheet.row().headers(0, ["Date", rate_header]);
    sheet.freeze();
    sheet.format_column(0, Kind::Date);
    sheet.format_column(1, rate_kind);
    let rows = if rows.is_empty() {
        vec![(Value::Blank, Value::Blank); BLANK_ROWS]
    } else {
        rows
    };
    let write = |(date, rate): (Value, Value)| {
        let mut row = sheet.row();
        (
            row.put(date, Look::Input, Kind::Date),
            row.put(rate, Look::Input, rate_kind),
        )
    };
    let (dates, rates): (Vec<Cell>, Vec<Cell>) = rows.into_iter().map(write).unzip();
    let dates = sheet.define_range(names::DATES, Range::of(&dates));
    let rates = sheet.define_range(names::RATES, Range::of(&rates));
    sheet.restrict(dates.to_foot().area(), Rule::Date);
    sheet.restrict(rates.to_foot().area(), Rule::Between(-10_000.0, 10_000.0));
    (sheet, dates, rates)
}

pub fn write(sample: Option<&Sample>, origin: &Origin) -> (Sheet, Option<Data>) {
    const HEADER: &str = "Rate (% p.a.)";
    let Some(sample) = sample else {
        let subtitle = "This run had no data. To fit some, type it below, clear params on Settings, and run ratebook on this workbook.";
        return (table(subtitle, HEADER, Kind::Rate, Vec::new()).0, None);
    };
    let rows = sample
        .series
        .observations()
        .map(|(date, rate)| (date_value(date), rate.into()))
        .collect();
    let subtitle = "The rates as used. To add a period, type it under the last row and run ratebook on this workbook.";
    let (mut sheet, dates, rates) = table(subtitle, HEADER, Kind::Rate, rows);

    let top = dates.area().first.row + 1;
    let title = join([
        "The rate ranged from ".into(),
        percent_text(lowest(&rates), 2),
        " to ".into(),
        percent_text(highest(&rates), 2),
    ]);
    let title = chart_title(&mut sheet, Address::new(top, PANEL), title);
    let axis = if matches!(dates.cell(0).value(), Value::Number(_)) {
        Axis::Dates
    } else {
        Axis::Labels("Date")
    };
    let chart = Chart::new(
        &title,
        axis,
        Axis::Percent("Rate (% p.a.)"),
        vec![Line::new("Rate", &dates, &rates, 0, Stroke::Solid)],
    );
    let below = sheet.charts_beside(Address::new(top + 1, PANEL), [chart.clone()]);
    let step = [("Time step".to_owned(), sample.clock.explanation())];
    let (left_out, facts): (Vec<_>, Vec<_>) = origin
        .facts()
        .partition(|(label, _)| label == Origin::LEFT_OUT);
    write_source(
        &mut sheet,
        Address::new(below, PANEL),
        facts.into_iter().chain(&step).chain(left_out),
    );
    (
        sheet,
        Some(Data {
            dates,
            rates,
            axis,
            chart,
        }),
    )
}

/// Long lines go on in the next row, since a taller row would stretch the table beside them. Returns the last row.
pub fn write_source<'a>(
    sheet: &mut Sheet,
    mut at: Address,
    lines: impl Iterator<Item = &'a (String, String)>,
) -> u32 {
    for cell in Area::new(at, at.offset(0, 1)).addresses() {
        sheet
            .row_at(cell)
            .put((cell == at).then_some("Source"), Look::Heading, Kind::Text);
    }
    for (label, text) in lines {
        for (index, line) in wrapped(text).into_iter().enumerate() {
            at.row += 1;
            let mut row = sheet.row_at(at);
            row.put(
                (index == 0).then_some(label.as_str()),
                Look::Plain,
                Kind::Text,
            );
            row.put(line, Look::Engine, Kind::Text);
        }
    }
    at.row
}

fn wrapped(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines
            .last_mut()
            .filter(|line| line.chars().count() + word.chars().count() < PANEL_CHARACTERS)
        {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}

pub type DataCells = Data;

pub fn add(book: &mut Builder, sample: Option<&Sample>, origin: &Origin) -> Option<DataCells> {
    let (sheet, cells) = write(sample, origin);
    book.add(sheet);
    cells
}
