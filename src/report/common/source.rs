//! The block beside a table of inputs that says where they came from.

use crate::xlsx::{Address, Kind, Look, Sheet, Value};

const LINE_CHARACTERS: usize = 84;

/// Writes labelled facts under a heading at `at`, and returns the last row.
///
/// A long text goes on in the next row, since a taller row would stretch the table beside it.
pub fn write_source<'a>(
    sheet: &mut Sheet,
    mut at: Address,
    facts: impl Iterator<Item = &'a (String, String)>,
) -> u32 {
    let mut heading = sheet.row_at(at);
    heading.put("Source", Look::Heading, Kind::Text);
    heading.put(Value::Blank, Look::Heading, Kind::Text);

    for (label, text) in facts {
        for (index, line) in wrap(text).into_iter().enumerate() {
            at.row += 1;
            let label = (index == 0).then_some(label.as_str());
            let mut row = sheet.row_at(at);
            row.put(label, Look::Plain, Kind::Text);
            row.put(line, Look::Engine, Kind::Text);
        }
    }
    at.row
}

fn wrap(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < LINE_CHARACTERS => {
                line.push(' ');
                line.push_str(word);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
