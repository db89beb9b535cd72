//! Delimited text of any encoding, delimiter and line ending, as a grid.

use super::source::Place;
use super::text::{date, number, tenor};
use crate::error::Result;
use crate::xlsx::{Address, Content, Epoch, Grid};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::{self, Read, Seek};

/// Excel's own limit for a sheet.
const MAX_LINES: usize = 1_048_576;
const SAMPLE_BYTES: usize = 100_000;
const SPACES: u8 = b' ';

#[derive(Clone, Debug)]
pub struct Form {
    pub delimiter: u8,
    /// The last cell, when no line end follows it.
    pub open_end: Option<Address>,
}

pub fn read(file: &mut File, place: &Place) -> Result<(Grid, Form)> {
    let unreadable = |error: io::Error| {
        place.refuse(
            "unreadable",
            format!("the file cannot be read ({error}). Check your access to it."),
        )
    };
    if filled_lines(file).map_err(unreadable)? > MAX_LINES {
        return Err(place.refuse("limit", "the file has more than 1,048,576 lines, and the limit is 1,000,000 observations. Keep the period that you need."));
    }
    let mut bytes = Vec::new();
    file.rewind()
        .and_then(|()| file.read_to_end(&mut bytes))
        .map_err(unreadable)?;
    parse(bytes, place)
}

/// Counted in a stream, so that a file past the limit is never held.
fn filled_lines(file: &mut File) -> io::Result<usize> {
    let (mut buffer, mut lines, mut length) = (vec![0; 1 << 16], 0, 0);
    while lines <= MAX_LINES {
        let read = file.read(&mut buffer)?;
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', &buffer[..read]) {
            // UTF-16 puts one byte between the two halves of a line end.
            lines += usize::from(length + end - start > 1);
            (start, length) = (end + 1, 0);
        }
        length += read - start;
        if read == 0 {
            break;
        }
    }
    Ok(lines)
}

pub fn parse(bytes: Vec<u8>, place: &Place) -> Result<(Grid, Form)> {
    let mut text = decode(bytes);
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // Old DOS programs end a file with Ctrl-Z.
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    check_is_a_table(text, place)?;
    let (sniffed, unquoted) = match sniff(text) {
        None => {
            without_line_quotes(text).map_or((None, None), |inner| (sniff(&inner), Some(inner)))
        }
        found => (found, None),
    };
    let (text, delimiter) = (
        unquoted
            .as_deref()
            .filter(|_| sniffed.is_some())
            .unwrap_or(text),
        sniffed.unwrap_or(b','),
    );
    if let Some(at) = (delimiter == SPACES).then(|| shifted_field(text)).flatten() {
        return Err(place.cell(at).refuse(
            "ambiguous-columns",
            "this row has a blank among columns that only spaces separate. Put NA in each blank, or save the file as CSV.",
        ));
    }
    let mut grid = Grid::new(None, Epoch::Of1900);
    let (mut last, mut swallowed) = (None, None);
    each_field(text, delimiter, |at, field| {
        if field.contains('\n')
            && field
                .lines()
                .skip(1)
                .any(|line| starts_with_a_date(line, delimiter))
        {
            swallowed.get_or_insert(at);
        }
        grid.add(at, Content::Text(field));
        last = Some(at);
    });
    if let Some(at) = swallowed {
        return Err(place.cell(at).refuse(
            "damaged-file",
            "a quotation mark opens here and swallows the rows below. Close it or remove it.",
        ));
    }
    Ok((
        grid.finish(),
        Form {
            delimiter,
            open_end: last.filter(|_| !text.ends_with('\n')),
        },
    ))
}

/// Excel quotes whole lines when it saves a file that it had opened as one column.
fn without_line_quotes(text: &str) -> Option<String> {
    let unquoted = |line: &str| match line
        .strip_prefix('"')
        .and_then(|line| line.strip_suffix('"'))
    {
        Some(inner) => inner.replace("\"\"", "\"") + "\n",
        None => format!("{line}\n"),
    };
    text.contains("\"\n\"")
        .then(|| text.lines().map(unquoted).collect())
}

/// In columns aligned with spaces, a blank moves the numbers after it into the wrong series.
fn shifted_field(text: &str) -> Option<Address> {
    let spans = |line: &str| {
        let (mut spans, mut start) = (Vec::new(), 0);
        for field in line.split(' ') {
            spans.extend((!field.is_empty()).then_some(start..start + field.len()));
            start += field.len() + 1;
        }
        spans
    };
    let is_data = |line: &&str| {
        line.trim_start().starts_with(|c: char| c.is_ascii_digit())
            && line
                .split(' ')
                .next_back()
                .is_some_and(|last| last.is_empty() || number::parse(last).is_some())
    };
    let full = text
        .lines()
        .filter(is_data)
        .map(spans)
        .max_by_key(Vec::len)?;
    (0..)
        .zip(text.lines())
        .filter(|(_, line)| is_data(line))
        .find_map(|(row, line)| {
            let own = spans(line);
            let column = (1..own.len())
                .find(|at| own.len() < full.len() && own[*at].start > full[*at].end)?;
            Some(Address::new(row, column as u32))
        })
}

fn starts_with_a_date(line: &str, delimiter: u8) -> bool {
    line.split_once(char::from(delimiter))
        .is_some_and(|(first, _)| date::parse(first.trim_matches('"')).is_some())
}

fn decode(bytes: Vec<u8>) -> String {
    let zeros = |parity: usize| {
        bytes
            .iter()
            .take(2000)
            .skip(parity)
            .step_by(2)
            .filter(|byte| **byte == 0)
            .count()
    };
    let quarter = bytes.len().min(2000) / 4;
    let encoding = match Encoding::for_bom(&bytes) {
        Some((encoding, _)) => encoding,
        None if zeros(1) > quarter => UTF_16LE,
        None if zeros(0) > quarter => UTF_16BE,
        None => {
            return String::from_utf8(bytes)
                .unwrap_or_else(|error| decode_legacy(error.as_bytes()));
        }
    };
    encoding.decode(&bytes).0.into_owned()
}

fn decode_legacy(bytes: &[u8]) -> String {
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    for line in bytes
        .split_inclusive(|byte| matches!(byte, b'\n' | b'\r'))
        .filter(|line| !line.is_ascii())
        .take(500)
    {
        detector.feed(line, false);
    }
    // One accented letter among plain ones is too little to tell alphabets apart, and Western is by far the likeliest.
    let runs = bytes
        .windows(2)
        .any(|pair| pair[0] >= 0x80 && pair[1] >= 0x80);
    let guess = detector.guess(None, chardetng::Utf8Detection::Allow);
    let encoding = if runs || guess == UTF_8 || guess == encoding_rs::SHIFT_JIS {
        guess
    } else {
        WINDOWS_1252
    };
    encoding.decode(bytes).0.into_owned()
}

fn check_is_a_table(text: &str, place: &Place) -> Result<()> {
    let start = text.trim_start();
    let kind = match start.chars().next() {
        None => return Err(place.refuse("empty", "the file is empty. Save or download it again.")),
        _ if start.starts_with("%PDF") => "a PDF file",
        _ if text.contains('\0') => "binary data",
        Some('<') if text.contains("</") => "a web page or XML",
        Some('{' | '[') if text.trim_end().ends_with(['}', ']']) => "JSON",
        _ => return Ok(()),
    };
    Err(place.refuse(
        "unreadable",
        format!("this is {kind}, not a workbook or delimited text. Open it in Excel and save it as xlsx or CSV."),
    ))
}

/// The delimiter under which most fields are dates, tenors and numbers.
fn sniff(text: &str) -> Option<u8> {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let score = |delimiter: u8| {
        let (mut total, mut row, mut in_row, mut fields) = (0, 0, 0, 0);
        each_field(sample, delimiter, |at, field| {
            if at.row != row {
                (row, in_row, fields) = (at.row, 0, 0);
            }
            let worth = if date::parse(field.trim()).is_some() || tenor::is_bare(field.trim()) {
                3
            } else {
                usize::from(number::parse(field.trim()).is_some())
            };
            fields += usize::from(worth > 0);
            in_row += worth;
            // A line counts once it splits into two such fields.
            if fields >= 2 {
                total += std::mem::take(&mut in_row);
            }
        });
        total
    };
    let lines = || sample.lines().filter(|line| !line.trim().is_empty());
    let in_every_line =
        |mark: &u8| lines().all(|line| line.as_bytes().contains(mark) && !line.starts_with('"'));
    let best = [b',', b'|', b';', b'\t']
        .into_iter()
        .map(|delimiter| (score(delimiter), delimiter))
        .max_by_key(|(score, _)| *score);
    match best {
        Some((1.., delimiter)) => Some(delimiter),
        // A table may have one number in a row, and then only its lines' agreement shows the delimiter.
        _ => [b';', b'\t', b'|']
            .into_iter()
            .find(in_every_line)
            .or_else(|| (score(SPACES) > 0).then_some(SPACES)),
    }
}

/// Rows are numbered as Excel would show them: an empty line counts, and a quoted line end does not.
fn each_field(text: &str, delimiter: u8, mut visit: impl FnMut(Address, &str)) {
    const MAX_COLUMNS: u32 = 1 << 20;
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let (mut record, mut row, mut offset) = (csv::StringRecord::new(), 0, 0);
    while reader.read_record(&mut record).unwrap_or(false) {
        row += text.as_bytes()[offset..]
            .iter()
            .take_while(|byte| **byte == b'\n')
            .count() as u32;
        offset = reader.position().byte() as usize;
        for (column, field) in (0..MAX_COLUMNS).zip(
            record
                .iter()
                .filter(|field| delimiter != SPACES || !field.is_empty()),
        ) {
            visit(Address::new(row, column), unwrapped(field));
        }
        row += 1;
    }
}

/// Takes off the quotes that follow a space, and the `="…"` and `'` that keep text as text in Excel.
fn unwrapped(field: &str) -> &str {
    let field = field.trim();
    let quoted = field
        .strip_prefix("=\"")
        .or(field.strip_prefix('"'))
        .and_then(|inner| inner.strip_suffix('"'));
    quoted
        .or(field
            .strip_prefix('\'')
            .map(|inner| inner.strip_suffix('\'').unwrap_or(inner)))
        .unwrap_or(field)
}
