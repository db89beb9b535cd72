//! What one cell's text can mean. What it does mean is settled by its whole column.

pub mod date;
pub mod months;
pub mod number;
pub mod tenor;

/// The words of a header or note, in lower case. Digits and punctuation separate them.
pub fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
}

/// `known` is a list of lower-case words with spaces between.
pub fn mentions(text: &str, known: &str) -> bool {
    words(text).any(|word| known.split(' ').any(|known| known == word))
}

/// The text with East Asian full-width digits and signs as plain ones, if it has any.
fn narrowed(text: &str) -> Option<String> {
    let narrow = |c: char| {
        ('！'..='～')
            .contains(&c)
            .then(|| char::from((c as u32 - 0xfee0) as u8))
    };
    (!text.is_ascii() && text.chars().any(|c| narrow(c).is_some()))
        .then(|| text.chars().map(|c| narrow(c).unwrap_or(c)).collect())
}

/// A header from its first bracket on, where its unit stands.
pub fn bracketed(header: &str) -> &str {
    header.split_once(['(', '[']).map_or("", |(_, note)| note)
}
