//! The day that a curve is of, as against the day on which its file was made.

use crate::error::{Place, Result};
use crate::input::origin::Origin;
use crate::input::tables::reader::TableOptions;
use crate::input::text::date::{self, DateForm, WrittenDate};
use crate::input::text::date_column::DateOrder;
use crate::input::text::words::{all_digits, has_digit, mentions};
use crate::words::listed;
use chrono::NaiveDate;
use std::collections::BTreeSet;

/// What the words before a date make of it, from the best claim to be the curve's date.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Valuation,
    Unlabelled,
    /// A settlement date or the like is near the curve's, and is taken if there is no other.
    Related,
    Stamp,
}

const VALUATION: &str = "valuation valued value asof reference ref close closing cob business \
    reporting pricing trade stichtag bewertungsstichtag bewertungsdatum valorisation arrêté \
    valoración valutazione waarderingsdatum peildatum";
const RELATED: &str = "settle settlement spot effective start updated update published";
const STAMP: &str = "export exported exportiert exporté print printed download downloaded \
    created generated produced prepared run extract extracted retrieved accessed saved modified \
    timestamp erstellt gedruckt druckdatum exportdatum abgerufen imprimé généré édité extrait \
    generado impreso stampato aangemaakt previous prior next since until maturity end";

/// The curve's date according to the first group of texts that has one.
pub fn stated(
    groups: &[Vec<String>],
    options: &TableOptions,
    place: &Place,
    origin: &mut Origin,
) -> Result<Option<NaiveDate>> {
    for texts in groups {
        let mut found: Vec<(Role, WrittenDate)> = texts.iter().flat_map(|t| dates_in(t)).collect();
        found.retain(|(role, _)| *role != Role::Stamp);
        let Some(best) = found.iter().map(|(role, _)| *role).min() else {
            continue;
        };
        let dates: BTreeSet<NaiveDate> = (found.iter())
            .filter(|(role, _)| *role == best)
            .filter_map(|(_, written)| settle(*written, options))
            .collect();
        if dates.len() < 2 {
            return Ok(dates.first().copied());
        } else if let Some(given) = options.valuation_date {
            return Ok(dates.get(&given).copied());
        }

        let dates = listed(dates.iter().map(NaiveDate::to_string), 4);
        if best == Role::Valuation {
            let problem =
                format!("the file gives the curve several dates: {dates}. Give --valuation-date.");
            return Err(place.refuse("conflicting-dates", problem));
        }
        let message = format!(
            "The curve's file has the dates {dates}, and none was taken as its own. Give \
             --valuation-date."
        );
        origin.warn("curve-date", message);
        break;
    }
    Ok(None)
}

/// The date that a header or a key is or has.
pub fn in_label(label: &str, options: &TableOptions) -> Option<NaiveDate> {
    match dates_in(label)[..] {
        [(_, written)] => settle(written, options),
        _ => None,
    }
}

/// Gives `None` for a date such as 03/04/2026, where nothing shows which number is the day.
fn settle(written: WrittenDate, options: &TableOptions) -> Option<NaiveDate> {
    let year = match (written.two_digit_year, i32::from(written.year)) {
        (true, year) if year % 100 < 70 => 2000 + year % 100,
        (true, year) => 1900 + year % 100,
        (false, year) => year,
    };
    let (first, second) = (written.day.into(), written.month.into());
    let day_first = NaiveDate::from_ymd_opt(year, second, first);
    let month_first = NaiveDate::from_ymd_opt(year, first, second);
    if written.form != DateForm::EitherOrder || day_first == month_first {
        return day_first;
    } else if day_first.is_none() || month_first.is_none() {
        return day_first.or(month_first);
    }

    match options.date_order.or(options.usual_date_order) {
        Some(DateOrder::Dmy) => day_first,
        Some(DateOrder::Mdy) => month_first,
        _ => (options.valuation_date).filter(|day| [day_first, month_first].contains(&Some(*day))),
    }
}

fn dates_in(text: &str) -> Vec<(Role, WrittenDate)> {
    // "31 de diciembre de 2026" has five words.
    const MOST_WORDS: usize = 5;
    let words: Vec<&str> = text
        .split(|c: char| c.is_whitespace() || "()[];:=_\"".contains(c))
        .filter(|word| !word.is_empty())
        .take(200)
        .collect();

    let mut dates = Vec::new();
    let (mut label_start, mut at) = (0, 0);
    while at < words.len() {
        let mut ends = at + 1..=words.len().min(at + MOST_WORDS);
        let Some((end, date)) = ends.find_map(|end| Some((end, parse(&words[at..end])?))) else {
            at += 1;
            continue;
        };
        dates.push((role(&words[label_start..at]), date));
        (label_start, at) = (end, end);
    }
    dates
}

fn parse(words: &[&str]) -> Option<WrittenDate> {
    let text = words.join(" ");
    let text = text.trim_matches([',', '.']);
    if !has_digit(text) {
        return None;
    } else if text.len() == 8 && all_digits(text) && text.starts_with("20") {
        return date::parse(&format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]));
    }

    // A date in ISO's form may be joined to other words.
    let mut runs = text.split(|c: char| !c.is_ascii_digit() && c != '-');
    let iso = runs.find_map(|run| run.parse().ok().filter(|_| run.len() == 10));
    if let Some(date) = iso {
        return (words.len() == 1).then(|| WrittenDate::of(date, DateForm::Certain));
    }

    // Neither a version such as 1.2.10 nor a few numbers in a row are a date.
    let has_month_name = text.contains(char::is_alphabetic);
    let date = date::parse(text).filter(|date| !date.is_period())?;
    let is_whole = match date.two_digit_year {
        true => words.len() == 1 && (has_month_name || text.len() == 8 && !text.contains('-')),
        false => words.len() == 1 || has_month_name,
    };
    is_whole.then_some(date)
}

/// The label that stands nearest to the date counts.
fn role(label: &[&str]) -> Role {
    let label = &label[label.len().saturating_sub(4)..];
    let says = |words: &str| label.iter().any(|word| mentions(word, words));
    let phrase = label.join(" ").to_lowercase();
    let is_as_of = ["as of", "as at", "curve date"]
        .iter()
        .any(|ending| phrase.ends_with(ending));
    let ends_in_label = |words: &str| {
        let is_filler = |word: &&&str| mentions(word, "date on at time am le el datum");
        let last = label.iter().rev().find(|word| !is_filler(word));
        last.is_some_and(|word| mentions(word, words))
    };

    if is_as_of || ends_in_label(VALUATION) && !says("previous prior next") {
        Role::Valuation
    } else if ends_in_label(STAMP) || says(STAMP) && says("by from on previous prior next") {
        Role::Stamp
    } else if ends_in_label(RELATED) {
        Role::Related
    } else {
        Role::Unlabelled
    }
}
