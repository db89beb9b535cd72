//! What a number's format says about its unit.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shown {
    #[default]
    Plain,
    /// With `0.00%`, 0.031 shows as 3.10%.
    Percent,
    /// With `0.00"%"`, 3.1 shows as 3.10%.
    PercentSign,
    /// With `0 "bp"`, 310 shows as 310 bp.
    BasisPoints,
    Date,
}

impl Shown {
    pub(super) fn by_format(code: &str) -> Self {
        let mut literal = String::new();
        let mut letters = code.chars();
        while let Some(letter) = letters.next() {
            match letter {
                '%' => return Self::Percent,
                '"' => literal.extend(letters.by_ref().take_while(|letter| *letter != '"')),
                '\\' => literal.extend(letters.next()),
                '_' | '*' => drop(letters.next()),
                _ => {}
            }
        }

        match literal.to_lowercase() {
            text if text.contains('%') => Self::PercentSign,
            text if text.contains("bp") => Self::BasisPoints,
            _ => Self::Plain,
        }
    }
}
