//! What only a workbook has: sheets, date cells, formats and formulas.

use crate::files::*;
use crate::scratch::{Scratch, warnings};
use calamine::{Data, Reader, Xlsx, open_workbook};
use chrono::{Datelike, NaiveDate};
use rust_xlsxwriter::{Format, Workbook, Worksheet};
use std::io::{Cursor, Write};

fn put_date(sheet: &mut Worksheet, row: u32, date: NaiveDate, format: &str) {
    let serial = (date - day("1899-12-30")).num_days() as f64;
    sheet
        .write_with_format(row, 0, serial, &Format::new().set_num_format(format))
        .unwrap();
}

fn sheet(rows: &Rows, date_format: &str, rate_format: &str) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet.write_row(0, 0, ["Date", "Rate"]).unwrap();
    for (row, (date, rate)) in (1..).zip(rows) {
        put_date(&mut sheet, row, *date, date_format);
        sheet
            .write_with_format(row, 1, *rate, &Format::new().set_num_format(rate_format))
            .unwrap();
    }
    sheet
}

fn plain(rows: &Rows) -> Worksheet {
    sheet(rows, "yyyy-mm-dd", "General")
}

fn book<const N: usize>(sheets: [Worksheet; N]) -> Vec<u8> {
    let mut book = Workbook::new();
    sheets
        .into_iter()
        .for_each(|sheet| book.push_worksheet(sheet));
    book.save_to_buffer().unwrap()
}

#[test]
fn a_format_gives_the_unit() {
    let low = scaled(&monthly(), 0.1);
    for (factor, format) in [(0.01, "0.00%"), (1.0, "0.00\"%\""), (100.0, "0 \"bp\"")] {
        reads(
            book([sheet(&scaled(&low, factor), "mmm-yy", format)]),
            "",
            &low,
        );
    }
    let typed = book([sheet(&monthly(), "mmm-yy", "0.00%")]);
    refuses(&typed, "", "ambiguous-unit", "--unit percent");
    reads(&typed, "unit=percent", &monthly());
}

#[test]
fn dates_may_lack_a_format_and_numbers_may_be_text() {
    let mut sheet = sheet(&monthly(), "General", "General");
    sheet.write(3, 1, monthly()[2].1.to_string()).unwrap();
    reads(book([sheet]), "", &monthly());
}

#[test]
fn a_sheet_is_chosen_by_its_content_or_its_name() {
    let mut notes = Worksheet::new();
    notes.write(0, 0, "Read me").unwrap();
    reads(book([notes, plain(&monthly())]), "", &monthly());
    let two = book([plain(&monthly()), plain(&daily())]);
    reads(&two, "sheet=sheet 2", &daily());
    refuses(
        &two,
        "sheet=Shet2",
        "no-such-sheet",
        "Did you mean \"Sheet2\"?",
    );
    refuses(&two, "series=Rate", "several-series", "--sheet");
}

#[test]
fn a_stray_cell_in_the_last_row_is_ignored() {
    let mut sheet = plain(&monthly());
    sheet.write(1_048_575, 94, 7).unwrap();
    reads(book([sheet]), "", &monthly());
}

#[test]
fn half_converted_dates_are_refused() {
    let mut sheet = plain(&daily());
    for (row, (date, _)) in (1..).zip(daily()) {
        match NaiveDate::from_ymd_opt(date.year(), date.day(), date.month()) {
            Some(swapped) => put_date(&mut sheet, row, swapped, "m/d/yyyy"),
            None => {
                _ = sheet
                    .write(row, 0, date.format("%d/%m/%Y").to_string())
                    .unwrap()
            }
        }
    }
    refuses(book([sheet]), "", "swapped-dates", "cell A2");
}

#[test]
fn a_formula_that_was_never_calculated_is_a_warning() {
    let mut sheet = plain(&monthly());
    sheet.write_formula(5, 1, "=B5+0.01").unwrap();
    assert!(warnings(&inspect(book([sheet]), "").unwrap()).contains(&"stale-formulas"));
}

#[test]
fn text_from_the_input_stays_text_and_our_output_reads_cleanly() {
    let (scratch, name) = (Scratch::new(), "=cmd|' /C calc'!A0");
    scratch.write(
        "rates.csv",
        crate::scratch::csv(name, &crate::scratch::bills()),
    );
    scratch.json("run rates.csv -o book.xlsx");
    let mut book: Xlsx<_> = open_workbook(scratch.path("book.xlsx")).unwrap();
    assert!(
        book.worksheet_range("Data")
            .unwrap()
            .used_cells()
            .any(|cell| *cell.2 == Data::String(name.into()))
    );
    for sheet in book.sheet_names() {
        assert!(
            book.worksheet_formula(&sheet)
                .unwrap()
                .used_cells()
                .all(|cell| !cell.2.contains("cmd|")),
            "{sheet}"
        );
    }
    assert!(!warnings(&scratch.json("inspect book.xlsx")).contains(&"stale-formulas"));
}

/// Builds an xls file whose one sheet has these records. Style 1 is a date, and 2 percent.
fn xls(cells: &[(u16, Vec<u8>)]) -> Vec<u8> {
    let record = |kind: u16, data: &[u8]| [&words(&[kind, data.len() as u16]), data].concat();
    let begin = |section: u16| record(0x0809, &words(&[0x0600, section, 0, 0, 0, 0, 0, 0]));
    let style = |format: u16| record(0x00E0, &words(&[0, format, 0, 0, 0, 0, 0, 0, 0, 0]));
    let globals = |start: u16| {
        let sheet = [&words(&[start, 0, 0, 5])[..], b"Rates"].concat();
        let styles = [0, 14, 10].map(style).concat();
        [
            begin(5),
            styles,
            record(0x0085, &sheet),
            record(0x000A, &[]),
        ]
        .concat()
    };

    let mut stream = [globals(globals(0).len() as u16), begin(16)].concat();
    stream.extend(cells.iter().flat_map(|(kind, data)| record(*kind, data)));
    stream.extend(record(0x000A, &[]));

    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook")
        .unwrap()
        .write_all(&stream)
        .unwrap();
    file.into_inner().into_inner()
}

fn words(numbers: &[u16]) -> Vec<u8> {
    numbers.iter().flat_map(|word| word.to_le_bytes()).collect()
}

#[test]
fn the_cells_of_an_xls_file_keep_their_places_and_formats_beside_a_stray_one() {
    let number = |row: u16, column: u16, style: u16, value: f64| {
        (
            0x0203,
            [&words(&[row, column, style])[..], &value.to_le_bytes()].concat(),
        )
    };
    let rows: Rows = day("2020-01-01")
        .iter_days()
        .zip(0..900)
        .map(|(date, step)| (date, f64::from(300 + step * 7 % 11) / 100.0))
        .collect();

    // The later of two records for one cell counts.
    let mut cells = vec![number(65_535, 255, 0, 1.0), number(3, 5, 2, 0.9)];
    for (row, (date, rate)) in (3..).zip(&rows) {
        let serial = (*date - day("1899-12-30")).num_days() as u32;
        // A run of numbers holds each as an integer, after two bits of flags.
        let packed = (serial << 2 | 2).to_le_bytes();
        let run = [&words(&[row, 4, 1])[..], &packed, &words(&[4])].concat();
        cells.extend([(0x00BD, run), number(row, 5, 2, rate / 100.0)]);
        if row == 100 {
            // A chart is a section inside the sheet, and its numbers are no cells.
            let chart = (0x0809, words(&[0x0600, 32, 0, 0, 0, 0, 0, 0]));
            cells.extend([chart, number(3, 5, 2, 0.8), (0x000A, Vec::new())]);
        }
    }
    reads(xls(&cells), "series=column F", &rows);
}
