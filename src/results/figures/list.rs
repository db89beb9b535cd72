//! A named figure, and the list of them that a result gives.

use crate::results::names::{self, PublicName};
use crate::xlsx::{Book, Kind, Value};

#[derive(Clone, Debug)]
pub struct Figure {
    /// The name holds the figure's key and its label.
    pub name: &'static PublicName,
    pub kind: Kind,
    /// There is one value, or a column of them. Words stand in for a number that is absurd or
    /// does not exist.
    pub values: Vec<Value>,
}

#[derive(Default)]
pub struct Figures(Vec<Figure>);

impl Figures {
    /// Returns the figure under `key`, if the result has one. `workbook` gives the same result
    /// laid out, and is called only for a name whose value comes from the sheets.
    pub fn get<'a>(&self, key: &str, workbook: impl FnOnce() -> &'a Book) -> Option<Figure> {
        let name = names::find(key)?;
        if name.is_from_sheets {
            let (values, kind) = workbook().named(key)?;
            return Some(Figure { name, kind, values });
        }
        self.0.iter().find(|figure| figure.name.key == key).cloned()
    }

    pub(super) fn add(&mut self, key: &str, kind: Kind, value: impl Into<Value>) {
        self.add_column(key, kind, [value]);
    }

    pub(super) fn add_column(
        &mut self,
        key: &str,
        kind: Kind,
        values: impl IntoIterator<Item = impl Into<Value>>,
    ) {
        let name = names::find(key).expect("every figure has a public name");
        debug_assert!(!name.is_from_sheets, "{key} is read from the sheets");

        let values = values.into_iter().map(Into::into).collect();
        self.0.push(Figure { name, kind, values });
    }
}
