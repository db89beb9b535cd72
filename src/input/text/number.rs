//! Numbers as people and publishers write them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Decimal,
    Percent,
    BasisPoints,
}

impl Unit {
    pub fn name(self) -> &'static str {
        match self {
            Self::Decimal => "decimal",
            Self::Percent => "percent",
            Self::BasisPoints => "bp",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        [Self::Decimal, Self::Percent, Self::BasisPoints]
            .into_iter()
            .find(|unit| unit.name() == name)
    }

    /// Rounded to the digits that a spreadsheet shows, so that 0.03109 gives 3.109.
    pub fn of_decimal(self, rate: f64) -> f64 {
        let scaled = rate / self.to_decimal(1.0);
        if self == Self::Decimal {
            rate
        } else {
            format!("{scaled:.14e}").parse().unwrap_or(scaled)
        }
    }

    /// Moves the decimal point, so that 3.109 gives the same double as 0.03109. Dividing by 100 may not.
    pub fn to_decimal(self, value: f64) -> f64 {
        let scale = match self {
            Self::Decimal => return value,
            Self::Percent => 100.0,
            Self::BasisPoints => 10_000.0,
        };
        let digits = decimals(value).map_or(1.0, |places| 10f64.powi(places));
        if digits > 1.0 {
            (value * digits).round() / (digits * scale)
        } else {
            value / scale
        }
    }
}

/// The decimal places that a value needs, if they are ten or fewer.
pub fn decimals(value: f64) -> Option<i32> {
    let mut scale = 1.0;
    (0..=10).find(|_| {
        let exact = (value * scale).round() / scale == value;
        scale *= 10.0;
        exact
    })
}

/// What a point or comma in a number is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    None,
    Decimal(u8),
    /// As in 3,109: a decimal mark, or a thousands mark.
    Either(u8),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Written {
    /// With a doubtful mark taken as the decimal one.
    pub value: f64,
    pub mark: Mark,
    pub unit: Option<Unit>,
}

pub const CURRENCY_SIGNS: [char; 4] = ['€', '$', '£', '¥'];

pub fn is_missing(text: &str) -> bool {
    const WORDS: &str = "nd n/d n.d. na n/a n.a. n.a #n/a #n/d #nv #na nan null none nil nc n.c. x missing <na> \\n";
    const PHRASES: &str =
        "no data|no quote|not available|holiday|bank holiday|public holiday|closed";
    let first = text.split_whitespace().next().unwrap_or("");
    let marker = first.chars().all(|c| {
        matches!(
            c,
            '.' | '-' | ':' | '–' | '—' | '−' | '…' | '_' | '*' | '・'
        )
    }) || WORDS
        .split(' ')
        .any(|word| word.eq_ignore_ascii_case(first));
    let phrase = PHRASES
        .split('|')
        .any(|phrase| phrase.eq_ignore_ascii_case(text));
    phrase || (marker && !text.contains(|c: char| c.is_ascii_digit()))
}

pub fn parse(text: &str) -> Option<Written> {
    if text.len() > 60 {
        return None;
    }
    if text
        .bytes()
        .all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-'))
        && let Ok(value) = text.parse::<f64>()
    {
        let digits = text.trim_start_matches('-');
        let mark = digits
            .split_once('.')
            .map_or(Mark::None, |(whole, fraction)| {
                mark_between(whole, fraction, b'.')
            });
        return Some(Written {
            value,
            mark,
            unit: None,
        });
    }
    if let Some(narrow) = super::narrowed(text) {
        return parse(&narrow);
    }
    let (body, unit) = without_unit(without_flag(text));
    let (negative, digits) = without_sign(body);
    let (digits, unit) = if unit.is_none() {
        without_unit(digits)
    } else {
        (digits, unit)
    };
    let (value, mark) = magnitude(digits)?;
    value.is_finite().then_some(Written {
        value: if negative { -value } else { value },
        mark,
        unit,
    })
}

/// Takes off a status flag such as `p`, `(e)` or `*`. A letter counts only after a space: `4.2l` is a typo.
fn without_flag(text: &str) -> &str {
    let text = text
        .trim_end_matches(['*', '†'])
        .trim_end_matches("p.a.")
        .trim_end();
    let Some((value, flag)) = text.rsplit_once(char::is_whitespace) else {
        return text;
    };
    let letters = flag.trim_matches(['(', ')', '[', ']', '.']);
    let is_flag =
        (1..=3).contains(&letters.len()) && letters.chars().all(|c| c.is_ascii_alphabetic());
    // A tenor such as "3 Mo" is a label, and "25 bp" is a unit.
    let reserved = "bp bps pct bn mn m mo mth mos y yr yrs w wk wks day kk vko an ans"
        .split(' ')
        .any(|word| word.eq_ignore_ascii_case(letters));
    let is_fraction = value.contains(['.', ',']);
    if is_flag && !reserved && (is_fraction || letters.len() == 1 || flag != letters) {
        value.trim_end()
    } else {
        text
    }
}

fn without_unit(text: &str) -> (&str, Option<Unit>) {
    let endings = [
        ("%", Unit::Percent),
        ("pct", Unit::Percent),
        ("bps", Unit::BasisPoints),
        ("bp", Unit::BasisPoints),
    ];
    let strip = |(ending, unit): (&str, Unit)| {
        let (body, end) = text.split_at_checked(text.len().checked_sub(ending.len())?)?;
        end.eq_ignore_ascii_case(ending)
            .then_some((body.trim_end(), Some(unit)))
    };
    // Turkish puts the sign first.
    endings
        .into_iter()
        .find_map(strip)
        .or(text
            .strip_prefix('%')
            .map(|body| (body, Some(Unit::Percent))))
        .unwrap_or((text, None))
}

fn without_sign(text: &str) -> (bool, &str) {
    let bracketed = text
        .strip_prefix('(')
        .and_then(|inner| inner.strip_suffix(')'));
    match text
        .strip_prefix(['-', '−', '–', '‐', '‑', '▲', '△'])
        .or(bracketed)
        .or(text.strip_suffix('-'))
    {
        Some(digits) => (true, digits.trim()),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn mark_between(whole: &str, fraction: &str, mark: u8) -> Mark {
    let could_group =
        (1..=3).contains(&whole.len()) && !whole.starts_with('0') && fraction.len() == 3;
    if could_group {
        Mark::Either(mark)
    } else {
        Mark::Decimal(mark)
    }
}

/// The digits of `1,234,567`, `1 234` or `1'234`.
fn ungrouped(text: &str) -> Option<String> {
    let Some(separator) = text.chars().find(|c| !c.is_ascii_digit()) else {
        return Some(text.to_owned());
    };
    let groups: Vec<&str> = text.split(separator).collect();
    let known = matches!(separator, '.' | ',' | '\'' | '’') || separator.is_whitespace();
    let shaped = (1..=3).contains(&groups[0].len())
        && !text.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    (known && shaped && groups.iter().all(|group| all_digits(group))).then(|| groups.concat())
}

fn magnitude(text: &str) -> Option<(f64, Mark)> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent: i16 = exponent.parse().ok()?;
    let decimal = mantissa
        .rfind(['.', ','])
        .filter(|at| !mantissa[..*at].contains(&mantissa[*at..=*at]));
    let (whole, fraction) =
        decimal.map_or((mantissa, ""), |at| (&mantissa[..at], &mantissa[at + 1..]));
    let digits = ungrouped(whole)
        .filter(|digits| all_digits(fraction) && digits.len() + fraction.len() > 0)?;
    let mark = match decimal.map(|at| mantissa.as_bytes()[at]) {
        None => Mark::None,
        Some(mark) if digits.len() == whole.len() && mantissa.len() == text.len() => {
            mark_between(whole, fraction, mark)
        }
        Some(mark) => Mark::Decimal(mark),
    };
    Some((
        format!("0{digits}.{fraction}e{exponent}").parse().ok()?,
        mark,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_written_form_gives_its_value() {
        let cases = [
            (
                3.25,
                "3.25|3,25|+3.25|3.25%|3,25 %|%3,25|3.25 p|3.25 (e)|3.25*|3.25E0|325e-2|3.25 bp",
            ),
            (-0.5, "-0.5|−0,5|-.5|(0.5)|(0.5%)|0,5-|▲0.5|- 0.5"),
            (1234.5, "1,234.5|1.234,5|1 234,5|1'234.5|1\u{a0}234,50"),
            (1234567.0, "1,234,567|1.234.567"),
        ];
        for (expected, texts) in cases {
            for text in texts.split('|') {
                assert_eq!(
                    parse(text).map(|number| number.value),
                    Some(expected),
                    "{text}"
                );
            }
        }
    }

    #[test]
    fn typos_and_labels_are_not_numbers() {
        for text in [
            "4,2l5", "4.2l", "3..2", "3.2.1", "3 25", "1,23.5", "inf", "NaN", "1e999", "3 Mo",
            "10 Y", "-", ".", "3-4", "--3",
        ] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    #[test]
    fn percent_moves_the_decimal_point() {
        for (percent, decimal) in [
            (3.109, 0.03109),
            (0.0552, 0.000552),
            (-0.542, -0.00542),
            (5.0, 0.05),
        ] {
            assert_eq!(Unit::Percent.to_decimal(percent), decimal);
        }
    }
}
