//! Dates as people and publishers write them.

use super::months;
use chrono::{Datelike, NaiveDate};
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Form {
    /// Day and month are known.
    Certain,
    /// A month, quarter or year, which stands for its first day.
    Period,
    /// A date cell. A program in the wrong locale may have made it, with day and month swapped.
    Cell,
    /// Such as 01/02/2024: `day` holds the first number and `month` the second.
    EitherOrder,
}

/// A date as written: its century and the order of day and month may still be open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Written {
    pub year: u16,
    pub month: u8,
    pub day: u8,
    pub form: Form,
    pub two_digit_year: bool,
}

impl Written {
    pub fn of(date: NaiveDate, form: Form) -> Self {
        Self {
            year: date.year() as u16,
            month: date.month() as u8,
            day: date.day() as u8,
            form,
            two_digit_year: false,
        }
    }

    pub fn new(year: u32, month: u32, day: u32, form: Form) -> Option<Self> {
        let date = NaiveDate::from_ymd_opt(i32::try_from(year).ok()?, month, day)?;
        (1..=9999).contains(&year).then(|| Self::of(date, form))
    }

    pub fn quarter(year: u32, quarter: u32) -> Option<Self> {
        (1..=4)
            .contains(&quarter)
            .then(|| Self::new(year, quarter * 3 - 2, 1, Form::Period))?
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Piece {
    /// The value and its count of digits.
    Number(u32, usize),
    Month(u32),
    /// The months in a quarter, a half-year or a month: the Q of 2020Q1.
    Part(u32),
    /// The year before the first year of a Japanese era.
    Era(u32),
    Week,
}

pub fn parse(text: &str) -> Option<Written> {
    if let [y0, y1, y2, y3, b'-', m0, m1, b'-', d0, d1] = *text.as_bytes() {
        let value = |digits: &[u8]| {
            digits.iter().try_fold(0, |sum, digit| {
                Some(sum * 10 + char::from(*digit).to_digit(10)?)
            })
        };
        if let (Some(year), Some(month), Some(day)) =
            (value(&[y0, y1, y2, y3]), value(&[m0, m1]), value(&[d0, d1]))
        {
            return Written::new(year, month, day, Form::Certain);
        }
    }
    let marks = text
        .bytes()
        .filter(|byte| matches!(byte, b'.' | b','))
        .count();
    let plain_number = marks < 2
        && text.bytes().enumerate().all(|(at, byte)| {
            matches!(byte, b'0'..=b'9' | b'.' | b',') || (at == 0 && byte == b'-')
        });
    if plain_number || !(4..=60).contains(&text.len()) {
        return None;
    }
    if let Some(narrow) = super::narrowed(text) {
        return parse(&narrow);
    }
    let text = &*without_time(without_note(text));
    let pieces = pieces(text)?;
    let numbers_only = pieces
        .iter()
        .all(|piece| matches!(piece, Piece::Number(..)));
    let one_point = text.matches('.').count() == 1;
    // 1,234.56 and -3.25 % are numbers.
    if numbers_only
        && (text.contains(',')
            || !text.starts_with(|c: char| c.is_numeric())
            || (one_point && (pieces.len() == 3 || !text.contains(' '))))
    {
        return None;
    }
    arrange(&pieces)
}

/// The months that a written period lasts: 3 for 2020Q1, and 1 for anything but a quarter or half-year.
pub fn months_in(text: &str) -> u32 {
    let length = |piece: Piece| {
        if let Piece::Part(months) = piece {
            Some(months)
        } else {
            None
        }
    };
    pieces(without_note(text))
        .into_iter()
        .flatten()
        .find_map(length)
        .unwrap_or(1)
}

/// Cuts a footnote mark or status flag: `Dec 2007*`, `Dec 2007 p`, `2007 (est.)` or `2007 [YR2007]`.
pub fn without_note(text: &str) -> &str {
    let text = text.trim_end_matches(['*', '†', '¹', '²', '³']);
    let bracketed = || {
        text.strip_suffix([')', ']'])?
            .rsplit_once(['(', '['])
            .filter(|(_, note)| note.len() <= 12)
    };
    let flagged = || {
        text.rsplit_once(' ')
            .filter(|(_, flag)| matches!(*flag, "p" | "P" | "e" | "E"))
    };
    bracketed()
        .or_else(flagged)
        .map_or(text, |(date, _)| date)
        .trim_end()
}

/// Cuts a time of day and its zone.
fn without_time(text: &str) -> Cow<'_, str> {
    let Some((start, time)) = text.split_once(':') else {
        return text.into();
    };
    let before_hour = start.trim_end_matches(|c: char| c.is_ascii_digit());
    let has_hour = (1..=2).contains(&(start.len() - before_hour.len()));
    let Some(date) = before_hour.strip_suffix([' ', 'T']).filter(|_| has_hour) else {
        // SAS writes 05MAR2024:16:30:00.
        return if time.matches(':').count() == 2 {
            start
        } else {
            text
        }
        .into();
    };
    let date = date.trim_end_matches([' ', ',']);
    // Unix and Java put the year last: Tue Mar 05 16:30:00 UTC 2024.
    match time
        .rsplit_once(' ')
        .filter(|(_, year)| year.len() == 4 && year.bytes().all(|byte| byte.is_ascii_digit()))
    {
        Some((_, year)) => format!("{date} {year}").into(),
        None => date.into(),
    }
}

fn pieces(text: &str) -> Option<Vec<Piece>> {
    const FILLERS: &str = "end de del of st nd rd th er r г 年 月 日 년 월 일 mon monday tue tues tuesday wed wednesday thu thur thurs thursday fri \
        friday sat saturday sun sunday montag dienstag mittwoch donnerstag freitag samstag sonntag lundi mardi mercredi jeudi \
        vendredi samedi dimanche";
    let (mut pieces, mut rest) = (Vec::with_capacity(4), text);
    while let Some(first) = rest.chars().next() {
        let run = |test: fn(char) -> bool| rest.find(|c| !test(c)).unwrap_or(rest.len());
        let length = if first.is_ascii_digit() {
            let length = run(|c| c.is_ascii_digit());
            pieces.push(Piece::Number(rest[..length].parse().ok()?, length));
            length
        } else if first.is_alphabetic() {
            let length = run(char::is_alphabetic);
            let word = rest[..length].to_lowercase();
            // The first year of an era has a name of its own.
            let era_start = word.strip_suffix("元年").and_then(era);
            match (
                era_start.or(era(&word)).filter(|_| pieces.is_empty()),
                word.as_str(),
            ) {
                (Some(base), _) => pieces.extend(
                    [Piece::Era(base)]
                        .into_iter()
                        .chain(era_start.map(|_| Piece::Number(1, 1))),
                ),
                (_, "q" | "t" | "k" | "qtr" | "quarter" | "quartal") => pieces.push(Piece::Part(3)),
                (_, "h" | "s") => pieces.push(Piece::Part(6)),
                (_, "m") => pieces.push(Piece::Part(1)),
                (_, "w") => pieces.push(Piece::Week),
                // Only after a year or a day: X2020 and V12 are the names of columns.
                _ if let (Some(month), [Piece::Number(_, digits)]) =
                    (months::roman(&word), &pieces[..])
                    && (*digits == 4 || rest.len() > length + 4) =>
                {
                    pieces.push(Piece::Month(month))
                }
                _ if FILLERS.split(' ').any(|filler| filler == word) => {}
                _ => pieces.push(Piece::Month(months::number(&word)?)),
            }
            length
        } else if first.is_whitespace()
            || matches!(
                first,
                '-' | '/' | '.' | ',' | '\'' | '_' | ':' | '‐' | '‑' | '–'
            )
        {
            first.len_utf8()
        } else {
            return None;
        };
        rest = &rest[length..];
    }
    Some(pieces)
}

fn era(word: &str) -> Option<u32> {
    match word {
        "明治" => Some(1867),
        "大正" => Some(1911),
        "s" | "昭和" => Some(1925),
        "h" | "平成" => Some(1988),
        "r" | "令和" => Some(2018),
        _ => None,
    }
}

fn arrange(pieces: &[Piece]) -> Option<Written> {
    use Piece::{Era, Month, Number, Part, Week};
    let dated = |year: u32, digits: usize, month: u32, day: u32, form: Form| match digits {
        4 => Written::new(year, month, day, form),
        // 2000 was a leap year, so no real date fails here; the column settles the century.
        2 => Written::new(2000 + year, month, day, form).map(|date| Written {
            year: year as u16,
            two_digit_year: true,
            ..date
        }),
        _ => None,
    };
    let period = |year: u32, digits: usize, month: u32| {
        dated(year, digits, month, 1, Form::Period)
            .filter(|_| digits == 2 || (1600..2300).contains(&year))
    };
    match *pieces {
        [Number(year, 4), Number(month, 1..=2), Number(day, 1..=2)]
        | [Number(year, 4), Month(month), Number(day, 1..=2)] => {
            dated(year, 4, month, day, Form::Certain)
        }
        [Number(year, 4), Part(1), Number(month, 2), Number(day, 2)] => {
            dated(year, 4, month, day, Form::Certain)
        }
        [
            Number(first, 1..=2),
            Number(second, 1..=2),
            Number(year, digits @ (2 | 4)),
        ] => {
            let either = Written {
                year: year as u16,
                month: second as u8,
                day: first as u8,
                form: Form::EitherOrder,
                two_digit_year: digits == 2,
            };
            let year_first = digits == 2 && dated(first, 2, second, year, Form::Certain).is_some();
            let possible = dated(year, digits, second, first, Form::Certain).or(dated(
                year,
                digits,
                first,
                second,
                Form::Certain,
            ));
            (possible.is_some() || year_first).then_some(either)
        }
        [Number(day, 1..=2), Month(month), Number(year, digits)]
        | [Month(month), Number(day, 1..=2), Number(year, digits)] => {
            dated(year, digits, month, day, Form::Certain)
        }
        [Number(year, 4), Number(month, 1..=2)] | [Number(month, 1..=2), Number(year, 4)] => {
            period(year, 4, month)
        }
        [Month(month), Number(year, digits)] | [Number(year, digits), Month(month)] => {
            period(year, digits, month)
        }
        [
            Number(year, digits @ 4),
            Part(months),
            Number(part @ 1..=12, 1..=2),
        ]
        | [
            Number(year, digits @ 2),
            Part(months @ 3),
            Number(part @ 1..=4, 1),
        ]
        | [
            Part(months @ 3),
            Number(part @ 1..=4, 1),
            Number(year, digits),
        ]
        | [
            Number(part @ 1..=4, 1),
            Part(months @ 3),
            Number(year, digits),
        ] => period(year, digits, (part - 1) * months + 1),
        [Number(year, 4), Week, Number(week, 1..=2)] => {
            NaiveDate::from_isoywd_opt(year as i32, week, chrono::Weekday::Mon)
                .filter(|_| year > 1)
                .map(|monday| Written::of(monday, Form::Period))
        }
        [
            Era(base),
            Number(year @ 1..=64, 1..=2),
            Number(month, 1..=2),
            Number(day, 1..=2),
        ] => dated(base + year, 4, month, day, Form::Certain),
        [
            Era(base),
            Number(year @ 1..=64, 1..=2),
            Number(month, 1..=2),
        ] => period(base + year, 4, month),
        _ => None,
    }
}

/// Whether text that is no date was probably meant as one, as opposed to a note or a label.
pub fn is_attempt(text: &str) -> bool {
    let digits = text.chars().filter(char::is_ascii_digit).count();
    let letters = text.chars().filter(|c| c.is_alphabetic()).count();
    let names_a_month = super::words(text).any(|word| months::number(&word).is_some());
    text.len() <= 30
        && digits >= 3
        && (letters <= 4 || (names_a_month && super::words(text).count() == 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_written_form_gives_its_date() {
        let cases = [
            (
                (2024, 3, 5),
                "2024-03-05|2024/3/5|2024.03.05|2024-03-05T16:30:00Z|2024-03-05 00:00:00+01:00|5 March 2024|05-Mar-2024",
            ),
            (
                (2024, 3, 5),
                "March 5, 2024|Tuesday, March 5th, 2024|5. März 2024|5 mars 2024|5 de marzo de 2024|05MAR2024|2024年3月5日",
            ),
            (
                (2024, 3, 5),
                "R6.3.5|令和6年3月5日|5 mrt 2024|5. maaliskuuta 2024",
            ),
            (
                (2024, 3, 5),
                "Tue Mar 05 16:30:00 UTC 2024|05MAR2024:16:30:00|5.III.2024|2024년 3월 5일|5 марта 2024 г.",
            ),
            ((2024, 3, 5), "２０２４／３／５|2024-03-05*|5 Mar 2024 (p)"),
            ((1974, 9, 24), "S49.9.24"),
            ((2019, 5, 1), "令和元年5月1日|1er mai 2019"),
            (
                (2020, 1, 1),
                "2020-01|2020M01|2020Q1|2020-Q1|Q1 2020|1Q2020|2020Jan|Jan-2020|01/2020|janv. 2020|2020年1月",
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
