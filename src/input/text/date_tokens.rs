//! Cuts the text of a date into numbers, month names and the like.

use super::months;
use super::words::{is_one_of, split_run};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    /// A number comes with its count of digits.
    Number(u32, usize),
    Month(u32),
    /// The Q of 2020Q1, the H of 2020H1 or the M of 2020M01 gives the months in its period.
    PeriodLength(u32),
    /// A Japanese era is given by the year before its first.
    Era(u32),
    Week,
}

/// These words may stand in a date and add nothing to it.
const FILLERS: &str = "end de del of st nd rd th er r г 年 月 日 년 월 일 \
    mon monday tue tues tuesday wed wednesday thu thur thurs thursday fri friday \
    sat saturday sun sunday montag dienstag mittwoch donnerstag freitag samstag sonntag \
    lundi mardi mercredi jeudi vendredi samedi dimanche";

const PUNCTUATION: [char; 10] = ['-', '/', '.', ',', '\'', '_', ':', '‐', '‑', '–'];

/// Returns `None` if the text has a word or a sign that no date has.
pub fn tokenize(text: &str) -> Option<Vec<Token>> {
    let mut tokens = Vec::with_capacity(4);
    let mut rest = text;

    while let Some(first) = rest.chars().next() {
        if first.is_ascii_digit() {
            let (digits, after) = split_run(rest, |c| c.is_ascii_digit());
            tokens.push(Token::Number(digits.parse().ok()?, digits.len()));
            rest = after;
        } else if first.is_alphabetic() {
            let (word, after) = split_run(rest, char::is_alphabetic);
            push_word(&mut tokens, &word.to_lowercase(), after)?;
            rest = after;
        } else if first.is_whitespace() || PUNCTUATION.contains(&first) {
            rest = &rest[first.len_utf8()..];
        } else {
            return None;
        }
    }
    Some(tokens)
}

/// Adds the tokens for a word in lower case, or returns `None` for one that no date has.
fn push_word(tokens: &mut Vec<Token>, word: &str, text_after: &str) -> Option<()> {
    if tokens.is_empty() {
        // The first year of an era has a name in place of the number 1.
        if let Some(base) = word.strip_suffix("元年").and_then(era) {
            tokens.extend([Token::Era(base), Token::Number(1, 1)]);
            return Some(());
        }
        if let Some(base) = era(word) {
            tokens.push(Token::Era(base));
            return Some(());
        }
    }

    if let Some(token) = period_letter(word) {
        tokens.push(token);
    } else if let Some(month) = roman_month(tokens, word, text_after) {
        tokens.push(Token::Month(month));
    } else if !is_one_of(word, FILLERS) {
        tokens.push(Token::Month(months::number(word)?));
    }
    Some(())
}

fn period_letter(word: &str) -> Option<Token> {
    match word {
        "q" | "t" | "k" | "qtr" | "quarter" | "quartal" => Some(Token::PeriodLength(3)),
        "h" | "s" => Some(Token::PeriodLength(6)),
        "m" => Some(Token::PeriodLength(1)),
        "w" => Some(Token::Week),
        _ => None,
    }
}

/// A Roman numeral is a month only after a year or a day, since X2020 and V12 name columns.
fn roman_month(earlier: &[Token], word: &str, text_after: &str) -> Option<u32> {
    let [Token::Number(_, digits)] = earlier else {
        return None;
    };
    let follows_a_year = *digits == 4;
    let leaves_room_for_a_year = text_after.len() > 4;
    months::roman(word).filter(|_| follows_a_year || leaves_room_for_a_year)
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
