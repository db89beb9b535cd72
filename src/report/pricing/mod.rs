//! The sheets that value instruments.

pub mod payments;
pub mod prices;

pub mod option_quotes {
    pub const NAME: &str = super::prices::QUOTES;

    pub fn add(
        book: &mut crate::report::common::Builder,
        repricing: &crate::estimation::Repricing,
    ) {
        let sheet = super::prices::quotes(repricing, &mut book.checks, &mut book.highlights);
        book.add(sheet);
    }
}
