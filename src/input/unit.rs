//! Whether a series is in percent, decimals or basis points.

use super::layout::{Found, number_of};
use super::origin::Origin;
use super::quotes::{Marking, Quote};
use super::source::Place;
use super::text::number::{self, Unit};
use super::text::{mentions, words};
use crate::error::Result;
use crate::math::stats;
use crate::words::{percent, quoted};

pub struct Decision {
    pub unit: Unit,
    /// The unit of a number under a percent format: a decimal, unless the user says that 3.1 was typed for 3.1%.
    formatted: Unit,
    /// The unit of a number without a sign or format.
    bare: Unit,
}

impl Decision {
    pub fn to_decimal(&self, quote: &Quote) -> f64 {
        match quote.marking {
            Marking::None => self.bare,
            Marking::Format => self.formatted,
            Marking::Sign(unit) => unit,
        }
        .to_decimal(quote.value)
    }
}

pub struct Evidence<'a> {
    pub quotes: &'a [Quote],
    pub found: &'a Found,
    /// The other series of the file.
    pub neighbours: &'a [Found],
    pub place: &'a Place,
}

struct Sizes {
    median: f64,
    largest: f64,
    lowest: f64,
    decimals: i32,
}

impl Sizes {
    fn of(values: &[f64]) -> Self {
        let step = values.len().div_ceil(2000).max(1);
        // Float noise lengthens a few quotes, so the longest tenth is ignored.
        let places = values
            .iter()
            .step_by(step)
            .map(|value| f64::from(number::decimals(*value).unwrap_or(11)));
        Self {
            median: stats::median(values.iter().map(|value| value.abs())),
            largest: values
                .iter()
                .fold(0.0, |largest, value| value.abs().max(largest)),
            lowest: stats::min(values),
            decimals: stats::ranked(places, 0.9) as i32,
        }
    }

    fn plainly_percent(&self) -> bool {
        self.largest > 1.0 && self.median < 30.0
    }
}

impl Evidence<'_> {
    pub fn decide(&self, given: Option<Unit>, origin: &mut Origin) -> Result<Decision> {
        let sizes = Sizes::of(
            &self
                .quotes
                .iter()
                .map(|quote| quote.value)
                .collect::<Vec<_>>(),
        );
        let most = |marking: Marking| {
            self.quotes
                .iter()
                .filter(|quote| quote.marking == marking)
                .count()
                * 2
                >= self.quotes.len()
        };
        let signed = [Unit::Percent, Unit::BasisPoints]
            .into_iter()
            .find(|unit| most(Marking::Sign(*unit)));
        let plain = |unit: Unit| Decision {
            unit,
            formatted: Unit::Decimal,
            bare: unit,
        };
        let (decision, reason, guessed) = match (given, signed) {
            (Some(given), Some(signed)) if given != signed => {
                let problem = format!(
                    "the cells are marked as {}, but the unit is set to {}. Leave out --unit.",
                    signed.name(),
                    given.name()
                );
                return Err(self
                    .place
                    .cell(self.quotes[0].at)
                    .refuse("unit-conflict", problem));
            }
            (Some(Unit::Percent), _) if most(Marking::Format) && sizes.median < 0.3 => (
                Decision {
                    bare: Unit::Decimal,
                    ..plain(Unit::Percent)
                },
                "as set by unit, and as the cells' format shows them".to_owned(),
                false,
            ),
            (Some(unit), _) => (
                Decision {
                    formatted: if most(Marking::Format) {
                        unit
                    } else {
                        Unit::Decimal
                    },
                    ..plain(unit)
                },
                "as set by unit".to_owned(),
                false,
            ),
            (None, Some(unit)) => (plain(unit), "because the cells say so".to_owned(), false),
            (None, None) if most(Marking::Format) && sizes.median > 1.0 && sizes.median < 30.0 => {
                let problem = format!(
                    "under their percent format the rates are typically {}. If 3.1 was typed for 3.1%, give --unit percent; if they really are that high, give --unit decimal.",
                    percent(sizes.median)
                );
                return Err(self
                    .place
                    .cell(self.quotes[0].at)
                    .refuse("ambiguous-unit", problem));
            }
            (None, None) if most(Marking::Format) => (
                Decision {
                    bare: Unit::Decimal,
                    ..plain(Unit::Percent)
                },
                "because the cells have a percent format".to_owned(),
                false,
            ),
            (None, None) => {
                let (unit, reason, guessed) =
                    self.stated(&sizes).unwrap_or_else(|| self.by_size(&sizes));
                (plain(unit), reason, guessed)
            }
        };
        let name = match decision.unit {
            Unit::Percent => "percent",
            Unit::Decimal => "decimals",
            Unit::BasisPoints => "basis points",
        };
        origin.add(Origin::UNIT, format!("Read as {name}, {reason}."));
        if let Some(latest) = self
            .quotes
            .iter()
            .max_by_key(|quote| quote.date)
            .filter(|_| guessed)
        {
            let message = format!(
                "The rates were taken as {name}, {reason}. That makes {} on {} a rate of {}. If that is wrong, give --unit.",
                latest.value,
                latest.date,
                percent(decision.to_decimal(latest))
            );
            origin.warn("unit-assumed", message);
        }
        Ok(decision)
    }

    fn stated(&self, sizes: &Sizes) -> Option<(Unit, String, bool)> {
        let in_header = self
            .found
            .labels
            .iter()
            .rev()
            .find_map(|label| Some((named_in(label, true)?, label)));
        let in_notes = || {
            let mut named = self
                .found
                .notes
                .iter()
                .filter_map(|note| Some((named_in(note, false)?, note)));
            let first = named.next()?;
            // A note may be about another column, so it does not overrule plain sizes or another note.
            let fits = match first.0 {
                Unit::Percent => true,
                Unit::Decimal => !sizes.plainly_percent(),
                Unit::BasisPoints => {
                    sizes.largest > 1.0 && (sizes.decimals == 0 || !sizes.plainly_percent())
                }
            };
            (named.all(|other| other.0 == first.0) && fits).then_some(first)
        };
        let (unit, text) = in_header.or_else(in_notes)?;
        let doubt = match unit {
            Unit::Percent
                if sizes.largest < 0.2 && sizes.decimals >= 4 && sizes.lowest >= -0.02 =>
            {
                ", although they are small enough to be decimals"
            }
            Unit::Decimal if sizes.plainly_percent() => {
                ", although they are large enough to be percent"
            }
            Unit::BasisPoints if sizes.largest <= 1.0 => {
                ", although they never pass one basis point"
            }
            _ => "",
        };
        Some((
            unit,
            format!("because the file says {}{doubt}", quoted(text)),
            !doubt.is_empty(),
        ))
    }

    fn by_size(&self, sizes: &Sizes) -> (Unit, String, bool) {
        let guess = |unit: Unit, reason: &str| (unit, reason.to_owned(), true);
        let contrary = self
            .found
            .notes
            .iter()
            .find(|note| named_in(note, false).is_some_and(|unit| unit != Unit::Percent));
        if let Some(note) = contrary.filter(|_| sizes.plainly_percent()) {
            guess(
                Unit::Percent,
                &format!("by their size, although the file says {}", quoted(note)),
            )
        } else if sizes.plainly_percent() {
            (
                Unit::Percent,
                "because some values are above 1 and the median is below 30".to_owned(),
                false,
            )
        } else if sizes.largest > 1.0
            && (sizes.median >= 100.0 || (sizes.largest >= 100.0 && sizes.decimals <= 1))
        {
            guess(Unit::BasisPoints, "because they run to hundreds")
        } else if sizes.largest > 1.0 {
            guess(Unit::Percent, "although they are very high")
        } else if sizes.largest > 0.3 || sizes.lowest < -0.02 {
            let extreme = if sizes.largest > 0.3 {
                sizes.largest
            } else {
                sizes.lowest
            };
            guess(
                Unit::Percent,
                &format!(
                    "because as decimals they would reach {:.0}%",
                    extreme * 100.0
                ),
            )
        } else if let Some(name) = self.sibling_in_percent() {
            guess(
                Unit::Percent,
                &format!("like the neighbouring series {}", quoted(name)),
            )
        } else if (sizes.decimals <= 2 && self.quotes.len() >= 8)
            || (sizes.decimals == 3 && sizes.median >= 0.08)
        {
            guess(
                Unit::Percent,
                "because as decimals they would be quoted too coarsely",
            )
        } else {
            guess(Unit::Decimal, "because all of them are small")
        }
    }

    /// Another tenor of the same table, whose size leaves no doubt. A column of prices beside the rates is no sibling.
    fn sibling_in_percent(&self) -> Option<&str> {
        let has_digit = |name: &str| name.contains(|c: char| c.is_ascii_digit());
        let related = |other: &Found| {
            let shares_a_word = words(&other.name).any(|word| {
                word.len() > 2 && word != "column" && mentions(&self.found.name, &word)
            });
            shares_a_word || (has_digit(&other.name) && has_digit(&self.found.name))
        };
        let same_table = |other: &Found| {
            std::rc::Rc::ptr_eq(&other.grid, &self.found.grid) && other.name != self.found.name
        };
        let in_percent = |other: &Found| {
            let values: Vec<f64> = other.pieces[0]
                .cells(&other.grid)
                .filter_map(|(_, content)| number_of(content?))
                .collect();
            let sizes = Sizes::of(&values);
            sizes.median < 30.0 && (sizes.largest > 0.3 || sizes.lowest < -0.02)
        };
        let mut siblings = self
            .neighbours
            .iter()
            .filter(|other| other.may_be_rates && same_table(other) && related(other))
            .take(40);
        siblings
            .find(|other| in_percent(other))
            .map(|other| other.name.as_str())
    }
}

/// The unit that a text states. "A 2% target" and "up 25bp" mention a unit without stating one.
pub fn named_in(text: &str, is_header: bool) -> Option<Unit> {
    let lower = text.to_lowercase();
    let states = |needle: &str| {
        lower.match_indices(needle).any(|(at, _)| {
            let (before, after) = (&lower[..at], &lower[at + needle.len()..]);
            let in_a_word = needle.starts_with(|c: char| c.is_ascii_alphabetic())
                && (before.ends_with(char::is_alphabetic)
                    || after.starts_with(char::is_alphabetic));
            !in_a_word && !before.trim_end().ends_with(|c: char| c.is_ascii_digit())
        })
    };
    let any = |needles: &str| needles.split('|').any(states);
    if any("bp|bps|basis points|basis point|basispunkte|points de base") {
        Some(Unit::BasisPoints)
    } else if any("in decimals|in decimal|as decimals|as a decimal|as a fraction")
        || (is_header && any("decimal|fraction"))
    {
        Some(Unit::Decimal)
    } else if any(
        "%|％|percent|percents|percentage|percentages|per cent|pct|pcpa|prozent|procent|pourcentage|pour cent|por ciento|porcentaje|por cento|percentuale|prosenttia|パーセント",
    ) {
        Some(Unit::Percent)
    } else {
        None
    }
}
