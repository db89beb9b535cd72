use super::block::Table;
use super::column::{Column, Field};
use super::options::TableOptions;
use crate::error::{Place, Result};
use crate::input::origin::Origin;
use crate::xlsx::Grid;
use std::rc::Rc;

impl Table {
    pub fn headed(grid: &Rc<Grid>, place: &Place, keys: &[&str]) -> Result<Option<Self>> {
        let has = |row: u32, names: &str| {
            let header = |index: u32| Some(Column::new(index, grid.get(row, index)?.describe()));
            grid.columns()
                .filter_map(|(index, _)| header(index))
                .any(|column| column.is(names))
        };
        let header = (0..60).find(|row| keys.iter().all(|names| has(*row, names)));
        let table = header
            .map(|row| Self::under(grid, place, Some(row), 0..=u32::MAX))
            .transpose()?;
        Ok(table.filter(|table| !table.rows.is_empty()))
    }

    pub fn only(
        source: &mut crate::input::file::Source,
        what: &str,
        find: impl Fn(&Rc<Grid>, &Place) -> Result<Option<Self>>,
    ) -> Result<Option<Self>> {
        super::locate::search_sheets(source, &TableOptions::default(), what, find)
    }

    pub fn column_headed(&self, names: &'static str) -> Result<Option<&Column>> {
        self.column(&Field::new("column", names))
    }

    pub fn warn_of_other_columns(&self, known: &[&str], origin: &mut Origin) {
        let used = self
            .columns
            .iter()
            .filter(|column| known.iter().any(|names| column.is(names)));
        self.column_use(used.map(|column| ("", column)))
            .warn_of_left_out(origin);
    }
}
