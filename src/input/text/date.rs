//! Parses dates as people and publishers write them.

use super::date_tokens::{Token, tokenize};
use super::months;
use super::words::{all_digits, full_width_to_ascii, words};
use chrono::{Datelike, NaiveDate, Weekday};
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum DateForm {
    /// The day and the month are known.
    Certain,
    /// A month, quarter or year stands for its first day.
    Period,
    /// A program in the wrong locale may have made a date cell with day and month swapped.
    Cell,
    /// For a date such as 01/02/2024, `day` holds the first number and `month` the second.
    EitherOrder,
}

/// A date as written: its century and the order of day and month may still be open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WrittenDate {
    pub year: u16,
    pub month: u8,
    pub day: u8,
    pub form: DateForm,
    pub two_digit_year: bool,
}

impl WrittenDate {
    pub fn of(date: NaiveDate, form: DateForm) -> Self {
        Self {
            year: date.year() as u16,
            month: date.month() as u8,
            day: date.day() as u8,
            form,
            two_digit_year: false,
        }
    }

    pub fn new(year: u32, month: u32, day: u32, form: DateForm) -> Option<Self> {
        let date = NaiveDate::from_ymd_opt(i32::try_from(year).ok()?, month, day)?;
        (1..=9999).contains(&year).then(|| Self::of(date, form))
    }

    /// Returns the period that starts in a month.
    pub fn period(year: u32, month: u32) -> Option<Self> {
        Self::new(year, month, 1, DateForm::Period)
    }

    pub fn quarter(year: u32, quarter: u32) -> Option<Self> {
        if !(1..=4).contains(&quarter) {
            return None;
        }
        Self::period(year, quarter * 3 - 2)
    }

    pub fn is_period(&self) -> bool {
        self.form == DateForm::Period
    }
}

/// A bare number outside this range is likelier a code or an amount than a year.
pub fn is_plausible_year(number: u32) -> bool {
    (1600..2300).contains(&number)
}

pub fn parse(text: &str) -> Option<WrittenDate> {
    if let Some((year, month, day)) = split_iso(text) {
        return WrittenDate::new(year, month, day, DateForm::Certain);
    }
    if is_plain_number(text) || !(4..=60).contains(&text.len()) {
        return None;
    }
    if let Some(ascii) = full_width_to_ascii(text) {
        return parse(&ascii);
    }

    let text = without_time(without_note(text));
    let tokens = tokenize(&text)?;
    if is_formatted_number(&text, &tokens) {
        return None;
    }
    from_tokens(&tokens)
}

/// This is the fast path for dates such as 2024-01-31, which fill most files.
fn split_iso(text: &str) -> Option<(u32, u32, u32)> {
    let [y0, y1, y2, y3, b'-', m0, m1, b'-', d0, d1] = *text.as_bytes() else {
        return None;
    };
    let value = |digits: &[u8]| {
        digits.iter().try_fold(0, |sum, digit| {
            Some(sum * 10 + char::from(*digit).to_digit(10)?)
        })
    };
    Some((
        value(&[y0, y1, y2, y3])?,
        value(&[m0, m1])?,
        value(&[d0, d1])?,
    ))
}

/// This runs on every cell of rates, so it makes one pass over the bytes.
fn is_plain_number(text: &str) -> bool {
    let mut marks = 0;
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => {}
            b'-' if index == 0 => {}
            b'.' | b',' => marks += 1,
            _ => return false,
        }
    }
    marks < 2
}

/// Numbers such as 1,234.56 and 1 234.5 fall into tokens just as dates do.
fn is_formatted_number(text: &str, tokens: &[Token]) -> bool {
    if !tokens
        .iter()
        .all(|token| matches!(token, Token::Number(..)))
    {
        return false;
    }
    let has_decimal_point =
        text.matches('.').count() == 1 && (tokens.len() == 3 || !text.contains(' '));
    text.contains(',') || !text.starts_with(char::is_numeric) || has_decimal_point
}

/// Returns the months that a written period lasts: 3 for 2020Q1, 6 for 2020H1, and otherwise 1.
pub fn months_in(text: &str) -> u32 {
    for token in tokenize(without_note(text)).unwrap_or_default() {
        if let Token::PeriodLength(months) = token {
            return months;
        }
    }
    1
}

/// Cuts a footnote mark or status flag: `Dec 2007*`, `Dec 2007 p`, `2007 (est.)` or `2007
/// [YR2007]`.
pub fn without_note(text: &str) -> &str {
    let text = text.trim_end_matches(['*', '†', '¹', '²', '³']);

    if let Some(unclosed) = text.strip_suffix([')', ']'])
        && let Some((date, note)) = unclosed.rsplit_once(['(', '['])
        && note.len() <= 12
    {
        return date.trim_end();
    }
    match text.rsplit_once(' ') {
        Some((date, "p" | "P" | "e" | "E")) => date.trim_end(),
        _ => text.trim_end(),
    }
}

/// Cuts a time of day and its zone.
fn without_time(text: &str) -> Cow<'_, str> {
    let Some((before_colon, after_colon)) = text.split_once(':') else {
        return text.into();
    };
    let before_hour = before_colon.trim_end_matches(|c: char| c.is_ascii_digit());
    let has_hour = (1..=2).contains(&(before_colon.len() - before_hour.len()));
    let Some(date) = before_hour.strip_suffix([' ', 'T']).filter(|_| has_hour) else {
        // SAS writes 05MAR2024:16:30:00.
        let is_sas = after_colon.matches(':').count() == 2;
        return Cow::Borrowed(if is_sas { before_colon } else { text });
    };
    let date = date.trim_end_matches([' ', ',']);

    // Unix and Java put the year last: Tue Mar 05 16:30:00 UTC 2024.
    match after_colon.rsplit_once(' ') {
        Some((_, year)) if year.len() == 4 && all_digits(year) => format!("{date} {year}").into(),
        _ => date.into(),
    }
}

fn from_tokens(tokens: &[Token]) -> Option<WrittenDate> {
    use Token::{Era, Month, Number, PeriodLength, Week};

    match *tokens {
        // 2024/3/5, 2024 Mar 5 and 2024M03 05
        [Number(year, 4), Number(month, 1..=2), Number(day, 1..=2)]
        | [Number(year, 4), Month(month), Number(day, 1..=2)]
        | [
            Number(year, 4),
            PeriodLength(1),
            Number(month, 2),
            Number(day, 2),
        ] => certain_date(year, 4, month, day),
        // 05/03/2024 and 05/03/24
        [
            Number(first, 1..=2),
            Number(second, 1..=2),
            Number(year, digits @ (2 | 4)),
        ] => date_in_either_order(first, second, year, digits),
        // 5 March 2024 and March 5, 2024
        [Number(day, 1..=2), Month(month), Number(year, digits)]
        | [Month(month), Number(day, 1..=2), Number(year, digits)] => {
            certain_date(year, digits, month, day)
        }
        // 2024-03 and 03/2024
        [Number(year, 4), Number(month, 1..=2)] | [Number(month, 1..=2), Number(year, 4)] => {
            period(year, 4, month)
        }
        // Mar-24 and 2024Mar
        [Month(month), Number(year, digits)] | [Number(year, digits), Month(month)] => {
            period(year, digits, month)
        }
        // 2024M03, 24Q1, Q1 2024 and 1Q2024
        [
            Number(year, digits @ 4),
            PeriodLength(months),
            Number(nth @ 1..=12, 1..=2),
        ]
        | [
            Number(year, digits @ 2),
            PeriodLength(months @ 3),
            Number(nth @ 1..=4, 1),
        ]
        | [
            PeriodLength(months @ 3),
            Number(nth @ 1..=4, 1),
            Number(year, digits),
        ]
        | [
            Number(nth @ 1..=4, 1),
            PeriodLength(months @ 3),
            Number(year, digits),
        ] => period(year, digits, (nth - 1) * months + 1),
        // 2024-W10
        [Number(year @ 2.., 4), Week, Number(week, 1..=2)] => {
            let monday = NaiveDate::from_isoywd_opt(year as i32, week, Weekday::Mon)?;
            Some(WrittenDate::of(monday, DateForm::Period))
        }
        // R6.3.5
        [
            Era(base),
            Number(year @ 1..=64, 1..=2),
            Number(month, 1..=2),
            Number(day, 1..=2),
        ] => certain_date(base + year, 4, month, day),
        // R6.3
        [
            Era(base),
            Number(year @ 1..=64, 1..=2),
            Number(month, 1..=2),
        ] => period(base + year, 4, month),
        _ => None,
    }
}

fn certain_date(year: u32, year_digits: usize, month: u32, day: u32) -> Option<WrittenDate> {
    match year_digits {
        4 => WrittenDate::new(year, month, day, DateForm::Certain),
        2 => {
            // 2000 was a leap year, so no real date fails here. The column decides the century.
            let date = WrittenDate::new(2000 + year, month, day, DateForm::Certain)?;
            Some(WrittenDate {
                year: year as u16,
                two_digit_year: true,
                ..date
            })
        }
        _ => None,
    }
}

fn period(year: u32, year_digits: usize, month: u32) -> Option<WrittenDate> {
    let first_day = certain_date(year, year_digits, month, 1)?;
    let is_plausible = year_digits == 2 || is_plausible_year(year);
    is_plausible.then_some(WrittenDate {
        form: DateForm::Period,
        ..first_day
    })
}

/// Three numbers are a date if they are one with the day, the month or the year first.
fn date_in_either_order(
    first: u32,
    second: u32,
    last: u32,
    last_digits: usize,
) -> Option<WrittenDate> {
    let is_possible = certain_date(last, last_digits, second, first).is_some()
        || certain_date(last, last_digits, first, second).is_some()
        || (last_digits == 2 && certain_date(first, 2, second, last).is_some());

    is_possible.then_some(WrittenDate {
        year: last as u16,
        month: second as u8,
        day: first as u8,
        form: DateForm::EitherOrder,
        two_digit_year: last_digits == 2,
    })
}

/// Tells whether text that is no date was probably meant as one, rather than as a note or a label.
pub fn looks_mistyped(text: &str) -> bool {
    let digits = text.chars().filter(char::is_ascii_digit).count();
    let letters = text.chars().filter(|c| c.is_alphabetic()).count();
    let only_word_is_a_month =
        words(text).count() == 1 && words(text).any(|word| months::number(&word).is_some());

    text.len() <= 30 && digits >= 3 && (letters <= 4 || only_word_is_a_month)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_written_form_gives_its_date() {
        let cases = [
            (
                (2024, 3, 5),
                "2024-03-05|2024/3/5|2024.03.05|2024-03-05T16:30:00Z|2024-03-05 00:00:00+01:00|\
                 5 March 2024|05-Mar-2024",
            ),
            (
                (2024, 3, 5),
                "March 5, 2024|Tuesday, March 5th, 2024|5. März 2024|5 mars 2024|\
                 5 de marzo de 2024|05MAR2024|2024年3月5日",
            ),
            (
                (2024, 3, 5),
                "R6.3.5|令和6年3月5日|5 mrt 2024|5. maaliskuuta 2024",
            ),
            (
                (2024, 3, 5),
                "Tue Mar 05 16:30:00 UTC 2024|05MAR2024:16:30:00|5.III.2024|2024년 3월 5일|\
                 5 марта 2024 г.",
            ),
            ((2024, 3, 5), "２０２４／３／５|2024-03-05*|5 Mar 2024 (p)"),
            ((1974, 9, 24), "S49.9.24"),
            ((2019, 5, 1), "令和元年5月1日|1er mai 2019"),
            (
                (2020, 1, 1),
                "2020-01|2020M01|2020Q1|2020-Q1|Q1 2020|1Q2020|2020Jan|Jan-2020|01/2020|\
                 janv. 2020|2020年1月",
            ),
            ((2020, 7, 1), "2020Q3|2020-S2|juil. 2020|luglio 2020"),
            ((99, 1, 1), "Jan-99|1 Jan 99"),
        ];
        for (expected, texts) in cases {
            for text in texts.split('|') {
                let date = parse(text).unwrap_or_else(|| panic!("{text}"));
                assert_eq!((date.year, date.month, date.day), expected, "{text}");
            }
        }
    }

    #[test]
    fn numbers_and_labels_are_not_dates() {
        for text in [
            "3.25",
            "-0.5",
            "1,234.56",
            "1.234,56",
            "3.25 %",
            "1 Week",
            "12M",
            "3 Mo",
            "2023-02-30",
            "13/13/2020",
            "10:30",
            "1 234.5",
            "Q1",
            "X2020",
            "V12",
            "3.25 (e)",
            "2020.10 p",
        ] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
