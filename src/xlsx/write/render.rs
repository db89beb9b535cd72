//! Has `rust_xlsxwriter` make the draft of a book: its styles, text, names, charts and page set-up.
//!
//! `sheet_data` adds the numbers and formulas afterwards.

use super::book::Book;
use super::chart::PlacedChart;
use super::seal;
use super::sheet::Sheet;
use super::style::{self, Kind, Look, ROW_PIXELS};
use super::value::Value;
use crate::xlsx::address::Area;
use crate::xlsx::error::WriteError;
use crate::xlsx::package::OUR_PROPERTY;
use rust_xlsxwriter::{
    ConditionalFormatCell, ConditionalFormatCellRule, DocProperties, ExcelDateTime, Format,
    Workbook, Worksheet, XlsxError,
};

/// The date of creation is fixed, as the clock must not reach the file.
pub fn timeless_properties() -> Result<DocProperties, XlsxError> {
    Ok(DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?))
}

pub fn render(book: &Book) -> Result<Vec<u8>, WriteError> {
    let mut workbook = Workbook::new();
    workbook
        .set_zip_compression_level(2)
        .set_default_format(&style::base(), ROW_PIXELS, 64)?;
    let properties = timeless_properties()?
        .set_title(&book.title)
        .set_custom_property(OUR_PROPERTY, seal::UNSEALED);
    workbook.set_properties(&properties);

    for sheet in &book.sheets {
        for (name, reference) in &sheet.names {
            workbook.define_name(name, &format!("={reference}"))?;
        }
        let worksheet = workbook.add_worksheet();
        lay_out(worksheet, sheet)?;
        add_rules(worksheet, sheet)?;
        write_text_and_formats(worksheet, sheet)?;
    }
    Ok(workbook.save_to_buffer()?)
}

fn corners(area: Area) -> (u32, u16, u32, u16) {
    (
        area.first.row,
        area.first.column as u16,
        area.last.row,
        area.last.column as u16,
    )
}

/// Writes all text, and the first cell of each format so that the writer gives the format a number.
fn write_text_and_formats(worksheet: &mut Worksheet, sheet: &Sheet) -> Result<(), XlsxError> {
    let mut formats: Vec<((Look, Kind), Format)> = Vec::new();
    for (at, cell) in sheet.cells() {
        let (look, kind) = cell.format();
        let known = formats.iter().position(|(key, _)| *key == (look, kind));
        if known.is_none() {
            formats.push(((look, kind), style::format(look, kind)));
        }
        let (_, format) = &formats[known.unwrap_or(formats.len() - 1)];

        if let Value::Text(text) = &cell.value
            && cell.is_shared_text()
        {
            worksheet.write_string_with_format(at.row, at.column as u16, &**text, format)?;
        } else if known.is_none() {
            worksheet.write_blank(at.row, at.column as u16, format)?;
        }
    }
    Ok(())
}

fn lay_out(worksheet: &mut Worksheet, sheet: &Sheet) -> Result<(), XlsxError> {
    worksheet.set_name(sheet.name)?.set_screen_gridlines(false);
    worksheet.set_hidden(sheet.is_hidden);
    for (column, width) in sheet.widths.iter().enumerate() {
        worksheet.set_column_width(column as u16, *width)?;
    }
    for (column, kind) in &sheet.column_kinds {
        worksheet.set_column_format(*column as u16, &style::format(Look::Plain, *kind))?;
    }
    for (row, height) in &sheet.heights {
        worksheet.set_row_height(*row, *height)?;
    }
    for (top, left, bottom, right) in sheet.merges.iter().copied().map(corners) {
        worksheet.merge_range(top, left, bottom, right, "", &style::base())?;
    }

    for PlacedChart { at, indent, chart } in &sheet.charts {
        worksheet.insert_chart_with_offset(
            at.row,
            at.column as u16,
            &chart.render(),
            *indent,
            0,
        )?;
    }
    if let Some([first, last]) = sheet.folded {
        worksheet
            .group_rows_collapsed(first, last)?
            .group_symbols_above(true);
    }
    if let Some(row) = sheet.frozen_header {
        worksheet.set_freeze_panes(row + 1, 0)?;
    }
    sheet.page.apply(worksheet)
}

fn add_rules(worksheet: &mut Worksheet, sheet: &Sheet) -> Result<(), XlsxError> {
    for (area, rule) in &sheet.rules {
        let (top, left, bottom, right) = corners(*area);
        worksheet.add_data_validation(top, left, bottom, right, &rule.validation(area.first)?)?;
    }
    for (area, largest) in &sheet.heat_maps {
        let (top, left, bottom, right) = corners(*area);
        let number = rust_xlsxwriter::ConditionalFormatType::Number;
        let scale = rust_xlsxwriter::ConditionalFormat3ColorScale::new()
            .set_minimum(number, -largest)
            .set_midpoint(number, 0.0)
            .set_maximum(number, *largest)
            .set_minimum_color(style::PALETTE[4])
            .set_midpoint_color(0xFFFFFF)
            .set_maximum_color(style::PALETTE[3]);
        worksheet.add_conditional_format(top, left, bottom, right, &scale)?;
    }
    for (top, left, bottom, right) in sheet.verdicts.iter().copied().map(corners) {
        for (word, format) in style::verdict_formats() {
            let colour = ConditionalFormatCell::new()
                .set_rule(ConditionalFormatCellRule::EqualTo(word))
                .set_format(format);
            worksheet.add_conditional_format(top, left, bottom, right, &colour)?;
        }
    }
    Ok(())
}
