//! Maturities as people and publishers write them: `3M`, `10 Yr`, `1Y6M`, `40年`, `DGS3MO`, `at 1-month constant maturity`.

/// The units, and how many of each are in a year.
const UNITS: [(&str, f64); 4] = [
    (
        "y yr yrs year years yearly j jahr jahre an ans año años ano anos anni jaar v år 年",
        1.0,
    ),
    (
        "m mo mos mth mths month months monat monate mois mes meses mesi maand maanden kk か月 ヶ月",
        12.0,
    ),
    (
        "w wk wks week weeks woche wochen semaine semaines vko",
        52.0,
    ),
    ("d day days tag tage jour jours", 365.0),
];

/// Each number in the text that is followed by a unit, in years, with whether it follows the last one directly.
fn amounts(text: &str) -> Vec<(f64, bool)> {
    let lower = super::narrowed(text)
        .unwrap_or_else(|| text.to_owned())
        .to_lowercase();
    let (mut found, mut rest, mut follows) = (Vec::new(), lower.as_str(), false);
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        let is_joined = follows && rest[..start].trim().is_empty();
        let from = &rest[start..];
        let (digits, after) = from.split_at(
            from.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ',')
                .unwrap_or(from.len()),
        );
        let after = after.trim_start_matches([' ', '-', '_', '\u{a0}']);
        let (word, later) = after.split_at(
            after
                .find(|c: char| !c.is_alphabetic())
                .unwrap_or(after.len()),
        );
        let per_year = UNITS
            .iter()
            .find(|(names, _)| names.split(' ').any(|name| name == word));
        let amount = per_year
            .zip(digits.replace(',', ".").parse::<f64>().ok())
            .map(|((_, per_year), count)| count / per_year);
        follows = amount.is_some();
        found.extend(amount.map(|years| (years, is_joined)));
        rest = later;
    }
    found
}

/// The one maturity that a label names, in years.
pub fn named_in(text: &str) -> Option<f64> {
    if ["on", "o/n", "overnight"]
        .iter()
        .any(|name| text.trim().eq_ignore_ascii_case(name))
    {
        return Some(1.0 / 365.0);
    }
    let years = match amounts(text)[..] {
        [(years, _)] => years,
        [(whole, _), (part, true)] if part < 1.0 && whole >= 1.0 => whole + part,
        _ => return None,
    };
    Some(years).filter(|years| *years > 0.0 && *years <= 1000.0)
}

/// How many of a column's units make a year: 1 unless its header names another. `None` for an unknown word in brackets.
pub fn units_per_year(header: &str) -> Option<f64> {
    let longer = [
        ("half semesters", 2.0),
        ("q qtr qtrs quarter quarters", 4.0),
    ];
    let named = super::words(header).find_map(|word| {
        longer
            .iter()
            .chain(&UNITS)
            .find(|(names, _)| super::mentions(&word, names))
    });
    let note: Vec<String> = super::words(super::bracketed(header)).collect();
    named
        .map(|(_, per_year)| *per_year)
        .or((!matches!(&note[..], [word] if word.len() > 2)).then_some(1.0))
}

/// A tenor and nothing else, such as `3M` or `10 Yr`.
pub fn is_bare(text: &str) -> bool {
    let is_plain = text.len() < 12
        && text
            .chars()
            .all(|c| c.is_alphanumeric() || c == ' ' || c == '.');
    is_plain
        && text.starts_with(|c: char| c.is_ascii_digit())
        && text.ends_with(char::is_alphabetic)
        && named_in(text).is_some()
}

/// The maturity in a publisher's code that leaves out the unit or puts it first: FRED's `DGS10`, the Fed's `SVENY05`.
pub fn of_code(code: &str) -> Option<f64> {
    let digits = ["DGS", "GS", "SVENY", "SVENPY", "Y"]
        .iter()
        .find_map(|prefix| code.to_uppercase().strip_prefix(prefix)?.parse::<u8>().ok());
    digits.filter(|years| *years > 0).map(f64::from)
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
