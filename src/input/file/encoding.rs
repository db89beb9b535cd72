//! Decodes a text file whose encoding is not known.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub fn decode(bytes: Vec<u8>) -> String {
    let encoding = Encoding::for_bom(&bytes)
        .map(|(encoding, _)| encoding)
        .or_else(|| unmarked_utf16(&bytes));
    match encoding {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| decode_legacy(error.as_bytes())),
    }
}

/// In UTF-16 every other byte of plain text is zero, which shows it without a byte order mark.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(2000)];
    let mostly_zero_from = |first: usize| {
        let every_other = sample.iter().skip(first).step_by(2);
        every_other.filter(|byte| **byte == 0).count() > sample.len() / 4
    };

    if mostly_zero_from(1) {
        Some(UTF_16LE)
    } else if mostly_zero_from(0) {
        Some(UTF_16BE)
    } else {
        None
    }
}

fn decode_legacy(bytes: &[u8]) -> String {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    for line in lines.filter(|line| !line.is_ascii()).take(500) {
        detector.feed(line, false);
    }
    let guess = detector.guess(None, Utf8Detection::Allow);

    // One accented letter among plain ones is too little to tell alphabets apart, and the Western
    // one is by far the likeliest.
    let has_non_ascii_run = bytes
        .windows(2)
        .any(|pair| pair[0] >= 0x80 && pair[1] >= 0x80);
    let is_trusted = has_non_ascii_run || guess == UTF_8 || guess == SHIFT_JIS;
    let encoding = if is_trusted { guess } else { WINDOWS_1252 };
    encoding.decode(bytes).0.into_owned()
}
