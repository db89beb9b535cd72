//! Has `rust_xlsxwriter` lay out a book: its styles, text, names, charts and page set-up. `cells` adds the rest.

use super::book::Book;
use super::expr::Value;
use super::sheet::{ROW_PIXELS, Rule, Sheet};
use super::style::{self, Kind, Look};
use super::{cells, seal};
use crate::xlsx::WriteError;
use crate::xlsx::address::{Address, Area};
use rust_xlsxwriter::{
    ConditionalFormatCell, ConditionalFormatCellRule, DataValidation, DataValidationRule,
    DocProperties, ExcelDateTime, Format, Formula, Workbook, Worksheet, XlsxError,
};

const A4: u8 = 9;

pub fn render(book: &Book) -> Result<Vec<u8>, WriteError> {
    let mut workbook = Workbook::new();
    workbook
        .set_zip_compression_level(2)
        .set_default_format(&style::base(), ROW_PIXELS, 64)?;
    // A fixed date: the clock must not reach the file.
    let properties =
        DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?);
    workbook.set_properties(
        &properties
            .set_title(&book.title)
            .set_custom_property(seal::PROPERTY, seal::UNSEALED),
    );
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

fn write_text_and_formats(worksheet: &mut Worksheet, sheet: &Sheet) -> Result<(), XlsxError> {
    let mut formats: Vec<((Look, Kind), Format)> = Vec::new();
    for (row, cell) in (0..)
        .zip(&sheet.rows)
        .flat_map(|(row, cells)| cells.iter().map(move |cell| (row, cell)))
    {
        let known = formats.iter().position(|(key, _)| *key == cell.format());
        if known.is_none() {
            formats.push((cell.format(), style::format(cell.look, cell.format().1)));
        }
        let format = &formats[known.unwrap_or(formats.len() - 1)].1;
        match &cell.value {
            Value::Text(text) if cells::is_shared_text(cell) => {
                worksheet.write_string_with_format(row, cell.column as u16, &**text, format)?
            }
            _ if known.is_none() => worksheet.write_blank(row, cell.column as u16, format)?,
            _ => continue,
        };
    }
    Ok(())
}

fn lay_out(worksheet: &mut Worksheet, sheet: &Sheet) -> Result<(), XlsxError> {
    worksheet.set_name(sheet.name)?.set_screen_gridlines(false);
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
    for (at, pixels, chart) in &sheet.charts {
        worksheet.insert_chart_with_offset(
            at.row,
            at.column as u16,
            &chart.render(),
            *pixels,
            0,
        )?;
    }
    if let Some(row) = sheet.frozen_header {
        worksheet.set_freeze_panes(row + 1, 0)?;
    }
    if let Some(row) = sheet.repeated_header {
        worksheet.set_repeat_rows(row, row)?;
    }
    worksheet.set_page_breaks(&sheet.page_breaks)?;
    if let Some((top, left, bottom, right)) = sheet.print_area.map(corners) {
        worksheet.set_print_area(top, left, bottom, right)?;
    }
    if sheet.landscape {
        worksheet.set_landscape();
    }
    worksheet
        .set_paper_size(A4)
        .set_print_fit_to_pages(1, u16::from(sheet.one_page));
    worksheet
        .set_margins(0.5, 0.5, 0.5, 0.7, 0.3, 0.3)
        .set_footer("&L&8&A&R&8Page &P of &N");
    Ok(())
}

fn add_rules(worksheet: &mut Worksheet, sheet: &Sheet) -> Result<(), XlsxError> {
    for (area, rule) in &sheet.rules {
        let (top, left, bottom, right) = corners(*area);
        worksheet.add_data_validation(top, left, bottom, right, &validation(rule, area.first)?)?;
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

fn validation(rule: &Rule, at: Address) -> Result<DataValidation, XlsxError> {
    let new = DataValidation::new();
    let fraction = "For a fraction, type =1/12: Excel turns a bare 1/12 into a date.";
    let (validation, message) = match rule {
        Rule::Between(low, high) => (
            new.allow_decimal_number(DataValidationRule::Between(*low, *high)),
            format!("Enter a number from {low} to {high}. {fraction}"),
        ),
        Rule::Whole(low, high) => {
            let bound = |bound: &u64| Formula::new(bound.to_string());
            (
                new.allow_whole_number_formula(DataValidationRule::Between(
                    bound(low),
                    bound(high),
                )),
                format!("Enter a whole number from {low} to {high}."),
            )
        }
        Rule::OneOf(choices) => (
            new.allow_list_strings(choices)?,
            "Choose a value from the list.".to_owned(),
        ),
        Rule::BetweenOr(low, high, word) => {
            let test = format!("IF(ISNUMBER({at}),AND({at}>={low},{at}<={high}),{at}=\"{word}\")");
            (
                new.allow_custom(Formula::new(test)),
                format!("Enter a number from {low} to {high}, or {word}. {fraction}"),
            )
        }
        Rule::Date => (
            new.allow_date(DataValidationRule::GreaterThan(ExcelDateTime::from_ymd(
                1900, 3, 1,
            )?)),
            "Enter a date.".to_owned(),
        ),
    };
    validation.set_error_message(message)
}
