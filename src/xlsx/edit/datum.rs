//! What a cell of any workbook can hold.

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Datum {
    #[default]
    Blank,
    Number(f64),
    Text(String),
    Bool(bool),
    Error(String),
}

impl Datum {
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }
}
