//! Parses maturities as people and publishers write them: `3M`, `10 Yr`, `1Y6M`, `40年`, `DGS3MO`,
//! or `at 1-month constant maturity`.

use super::words::{
    bracketed, full_width_to_ascii, is_one_of, mentions, split_run, starts_with_digit, words,
};

/// Each unit has its names, and the number of it that make a year.
const UNITS: [(&str, f64); 4] = [
    (
        "y yr yrs year years yearly j jahr jahre an ans año años ano anos anni jaar v år 年 \
         jahren année années anno jaren",
        1.0,
    ),
    (
        "m mo mos mth mths month months monat monate mois mes meses mesi maand maanden \
         kk か月 ヶ月 monaten mese månader",
        12.0,
    ),
    (
        "w wk wks week weeks woche wochen semaine semaines vko semana semanas settimane weken",
        52.0,
    ),
    (
        "d day days tag tage jour jours tagen día días dias giorni dagen dagar",
        365.0,
    ),
];

/// A number with a unit of time.
#[derive(Clone, Copy)]
struct Term {
    years: f64,
    /// The 6M of 1Y6M follows the term before it directly.
    continues_previous: bool,
}

fn terms_in(text: &str) -> Vec<Term> {
    let text = full_width_to_ascii(text)
        .unwrap_or_else(|| text.to_owned())
        .to_lowercase();
    let mut terms = Vec::new();
    let mut rest = text.as_str();
    let mut previous_was_a_term = false;

    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        let (gap, from_count) = rest.split_at(start);
        let (count, after_count) = split_run(from_count, |c| matches!(c, '0'..='9' | '.' | ','));
        let from_unit = after_count.trim_start_matches([' ', '-', '_', '\u{a0}']);
        let (unit, after_unit) = split_run(from_unit, char::is_alphabetic);

        let years = in_years(count, unit);
        if let Some(years) = years {
            let continues_previous = previous_was_a_term && gap.trim().is_empty();
            terms.push(Term {
                years,
                continues_previous,
            });
        }
        previous_was_a_term = years.is_some();
        rest = after_unit;
    }
    terms
}

fn in_years(count: &str, unit: &str) -> Option<f64> {
    let (_, per_year) = UNITS.iter().find(|(names, _)| is_one_of(unit, names))?;
    let count: f64 = count.replace(',', ".").parse().ok()?;
    Some(count / per_year)
}

/// Returns the one maturity that a label names, in years.
pub fn named_in(text: &str) -> Option<f64> {
    let is_overnight = ["on", "o/n", "overnight"]
        .iter()
        .any(|name| text.trim().eq_ignore_ascii_case(name));
    if is_overnight {
        return Some(1.0 / 365.0);
    }

    let years = match terms_in(text)[..] {
        [only] => only.years,
        [whole, part] if part.continues_previous && part.years < 1.0 && whole.years >= 1.0 => {
            whole.years + part.years
        }
        _ => return None,
    };
    (years > 0.0 && years <= 1000.0).then_some(years)
}

/// Returns how many of the unit of time that a text names make a year.
pub fn unit_in(text: &str) -> Option<f64> {
    const ONLY_IN_HEADERS: [(&str, f64); 2] = [
        ("half semesters", 2.0),
        ("q qtr qtrs quarter quarters", 4.0),
    ];

    words(text).find_map(|word| {
        let mut units = ONLY_IN_HEADERS.iter().chain(&UNITS);
        let (_, per_year) = units.find(|(names, _)| mentions(&word, names))?;
        Some(*per_year)
    })
}

/// Returns how many of a column's units make a year, which is 1 unless its header names another
/// unit. An unknown word in brackets gives `None`.
pub fn units_per_year(header: &str) -> Option<f64> {
    if let Some(per_year) = unit_in(header) {
        return Some(per_year);
    }

    let in_brackets: Vec<String> = words(bracketed(header)).collect();
    let has_unknown_unit = matches!(&in_brackets[..], [word] if word.len() > 2 && word != "act");
    (!has_unknown_unit).then_some(1.0)
}

/// Tells whether the text is a tenor and nothing else, such as `3M` or `10 Yr`.
pub fn is_bare(text: &str) -> bool {
    text.len() < 12
        && text
            .chars()
            .all(|c| c.is_alphanumeric() || c == ' ' || c == '.')
        && starts_with_digit(text)
        && text.ends_with(char::is_alphabetic)
        && named_in(text).is_some()
}

/// Returns the maturity in a publisher's code that leaves out the unit or puts it first, such as
/// FRED's `DGS10` or the Fed's `SVENY05`.
pub fn of_code(code: &str) -> Option<f64> {
    let code = code.to_uppercase();
    let years: u8 = ["DGS", "GS", "SVENY", "SVENPY", "Y"]
        .iter()
        .find_map(|prefix| code.strip_prefix(prefix)?.parse().ok())?;
    (years > 0).then_some(f64::from(years))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_gives_its_one_maturity() {
        let labels = [
            ("3M", Some(0.25)),
            ("10 Yr", Some(10.0)),
            ("1.5 Month", Some(0.125)),
            ("1Y6M", Some(1.5)),
            ("４０年", Some(40.0)),
            ("DGS3MO", Some(0.25)),
            ("zero_0.5y", Some(0.5)),
            (
                "Market yield at 1-month  constant maturity, quoted on investment basis",
                Some(1.0 / 12.0),
            ),
            ("5Y10Y", None),
            ("10Y less 2Y", None),
            ("2024年", None),
            ("25 bp", None),
            ("RIFLGFCM01_N.B", None),
        ];
        for (label, years) in labels {
            assert_eq!(named_in(label), years, "{label}");
        }
    }
}
