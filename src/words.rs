//! Small helpers for messages.

/// "1 row", "1,200 rows".
pub fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(count as u64),
        if count == 1 { "" } else { "s" }
    )
}

/// "1 year", "2.5 years".
pub fn in_years(years: f64) -> String {
    format!("{years} year{}", if years == 1.0 { "" } else { "s" })
}

/// A whole number with thousands marks.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A decimal as a percentage with three decimals.
pub fn percent(rate: f64) -> String {
    format!("{:.3}%", rate * 100.0)
}

/// Text from a user's file on one line, without control characters, cut to `limit` characters.
pub fn tidy(text: &str, limit: usize) -> String {
    let words = text
        .split(|c: char| c.is_whitespace() || c.is_control())
        .filter(|word| !word.is_empty());
    let line = words.collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(limit) {
        Some((end, _)) => {
            format!(
                "{}…",
                &line[..line[..end]
                    .rfind(' ')
                    .filter(|space| space + 15 > end)
                    .unwrap_or(end)]
            )
        }
        None => line,
    }
}

pub fn quoted(text: &str) -> String {
    format!("\"{}\"", tidy(text, 80))
}

/// The first `limit` items, and how many more there are.
pub fn listed(items: impl IntoIterator<Item = String>, limit: usize) -> String {
    let items: Vec<String> = items.into_iter().collect();
    let shown = items[..items.len().min(limit)].join(", ");
    match items.len().saturating_sub(limit) {
        0 => shown,
        more => format!("{shown} and {} more", grouped(more as u64)),
    }
}

/// The form in which names are compared: case and spacing are ignored.
pub fn folded(name: &str) -> String {
    name.chars()
        .filter(|c| !c.is_whitespace())
        .flat_map(char::to_lowercase)
        .collect()
}

/// " Did you mean …?" when one of `known` is close to `wanted`, and otherwise nothing.
pub fn suggestion<'a>(wanted: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let wanted = folded(wanted);
    let closeness = |name: &str| {
        let name = folded(&tidy(name, 300));
        let contained = wanted.len() > 1 && name.contains(&wanted);
        strsim::normalized_damerau_levenshtein(&wanted, &name) + if contained { 0.6 } else { 0.0 }
    };
    let scored = known.into_iter().map(|name| (closeness(name), name));
    match scored.reduce(|best, next| if next.0 > best.0 { next } else { best }) {
        Some((score, name)) if score >= 0.5 => format!(" Did you mean {}?", quoted(name)),
        _ => String::new(),
    }
}

/// `10y` or `0.25y`, but `1m` for whole months that no short decimal gives.
pub fn tenor_label(years: f64) -> String {
    let months = (years * 12.0).round();
    if months / 12.0 == years && months % 3.0 != 0.0 {
        format!("{months}m")
    } else {
        format!("{years}y")
    }
}

/// As a market writes it: `1w`, `3m`, `10y`.
pub fn tenor_name(years: f64) -> String {
    let whole = |(per_year, unit): (f64, char)| {
        let count = (years * per_year).round();
        (count / per_year == years).then(|| format!("{count}{unit}"))
    };
    [(1.0, 'y'), (12.0, 'm'), (52.0, 'w'), (365.0, 'd')]
        .into_iter()
        .find_map(whole)
        .unwrap_or_else(|| format!("{years}y"))
}
