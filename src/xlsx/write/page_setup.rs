//! How a sheet prints.

use crate::xlsx::address::Address;
use crate::xlsx::address::MAX_ROWS;
use rust_xlsxwriter::{Worksheet, XlsxError};

const A4: u8 = 9;

#[derive(Debug, Default)]
pub struct PageSetup {
    pub repeated_header: Option<u32>,
    /// A new page starts at each of these rows.
    pub breaks: Vec<u32>,
    /// The print area runs from A1 to this cell.
    pub last_cell: Option<Address>,
    /// Without a last cell, only so many columns print, down to wherever they end.
    pub columns: Option<u32>,
    pub landscape: bool,
    /// Every sheet prints one page wide. With this, it is also one page long.
    pub one_page: bool,
}

impl PageSetup {
    pub fn apply(&self, worksheet: &mut Worksheet) -> Result<(), XlsxError> {
        if let Some(row) = self.repeated_header {
            worksheet.set_repeat_rows(row, row)?;
        }
        worksheet.set_page_breaks(&self.breaks)?;
        if let Some(last) = self.last_cell {
            worksheet.set_print_area(0, 0, last.row, last.column as u16)?;
        } else if let Some(columns) = self.columns {
            worksheet.set_print_area(0, 0, MAX_ROWS - 1, columns as u16 - 1)?;
        }
        if self.landscape {
            worksheet.set_landscape();
        }
        worksheet
            .set_paper_size(A4)
            .set_print_fit_to_pages(1, u16::from(self.one_page))
            .set_margins(0.5, 0.5, 0.5, 0.7, 0.3, 0.3)
            .set_footer("&L&8&A&R&8Page &P of &N");
        Ok(())
    }
}
