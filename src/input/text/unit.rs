//! The units in which rates are written, and the words that name them.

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

    /// The result is rounded to the digits that a spreadsheet shows, so that 0.03109 gives 3.109.
    pub fn of_decimal(self, rate: f64) -> f64 {
        if self == Self::Decimal {
            return rate;
        }
        let scaled = rate / self.to_decimal(1.0);
        format!("{scaled:.14e}").parse().unwrap_or(scaled)
    }

    /// Moves the decimal point, so that 3.109 gives the same double as 0.03109. Dividing by 100 may
    /// not.
    pub fn to_decimal(self, value: f64) -> f64 {
        let scale = match self {
            Self::Decimal => return value,
            Self::Percent => 100.0,
            Self::BasisPoints => 10_000.0,
        };
        let to_whole = decimal_places(value).map_or(1.0, |places| 10f64.powi(places));
        if to_whole > 1.0 {
            (value * to_whole).round() / (to_whole * scale)
        } else {
            value / scale
        }
    }
}

/// Returns the decimal places that a value needs, if they are ten or fewer.
pub fn decimal_places(value: f64) -> Option<i32> {
    let mut scale = 1.0;
    for places in 0..=10 {
        if (value * scale).round() / scale == value {
            return Some(places);
        }
        scale *= 10.0;
    }
    None
}

/// Returns the unit that a column's header states.
pub fn in_header(header: &str) -> Option<Unit> {
    stated(header, true)
}

/// Returns the unit that a title or a footnote states. There, "decimal" alone is not enough.
pub fn in_note(note: &str) -> Option<Unit> {
    stated(note, false)
}

fn stated(text: &str, is_header: bool) -> Option<Unit> {
    const BASIS_POINTS: &str = "bp|bps|basis points|basis point|basispunkte|points de base";
    const DECIMAL: &str = "in decimals|in decimal|as decimals|as a decimal|as a fraction";
    const DECIMAL_IN_HEADER: &str = "decimal|fraction";
    const PERCENT: &str = "%|％|percent|percents|percentage|percentages|per cent|pct|pcpa|\
        prozent|procent|pourcentage|pour cent|por ciento|porcentaje|por cento|percentuale|\
        prosenttia|パーセント";

    let text = text.to_lowercase();
    let states_any = |phrases: &str| phrases.split('|').any(|phrase| states(&text, phrase));

    if states_any(BASIS_POINTS) {
        Some(Unit::BasisPoints)
    } else if states_any(DECIMAL) || (is_header && states_any(DECIMAL_IN_HEADER)) {
        Some(Unit::Decimal)
    } else if states_any(PERCENT) {
        Some(Unit::Percent)
    } else {
        None
    }
}

/// "A 2% target" and "up 25bp" mention a unit without stating one.
fn states(text: &str, phrase: &str) -> bool {
    text.match_indices(phrase).any(|(at, _)| {
        let before = &text[..at];
        let after = &text[at + phrase.len()..];

        let is_inside_a_word = phrase.starts_with(|c: char| c.is_ascii_alphabetic())
            && (before.ends_with(char::is_alphabetic) || after.starts_with(char::is_alphabetic));
        let follows_a_number = before.trim_end().ends_with(|c: char| c.is_ascii_digit());
        !is_inside_a_word && !follows_a_number
    })
}
