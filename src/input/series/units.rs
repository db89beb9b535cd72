//! Decides whether a series is in percent, decimals or basis points.
//!
//! The setting comes first, then the cells' own signs and formats, then the header and the notes,
//! and last the size of the numbers.

use super::layout::RawSeries;
use super::quotes::Quote;
use crate::error::{Place, Result};
use crate::input::origin::Origin;
use crate::input::text::cell::{CellUnit, number_of};
use crate::input::text::unit::{self, Unit, decimal_places};
use crate::input::text::words::{has_digit, mentions, words};
use crate::math::stats;
use crate::words::{percent, quoted};
use std::rc::Rc;

pub struct UnitDecision {
    /// This is the unit in which the user sees the series.
    pub unit: Unit,
    /// A number under a percent format is a decimal, unless the user says that 3.1 was typed for
    /// 3.1%.
    of_formatted: Unit,
    /// This is the unit of a number without a sign or format.
    of_bare: Unit,
    /// The reason completes the sentence "Read as percent, ...".
    reason: String,
    is_guess: bool,
}

impl UnitDecision {
    fn sure(unit: Unit, reason: impl Into<String>) -> Self {
        Self {
            unit,
            of_formatted: Unit::Decimal,
            of_bare: unit,
            reason: reason.into(),
            is_guess: false,
        }
    }

    fn guess(unit: Unit, reason: impl Into<String>) -> Self {
        Self {
            is_guess: true,
            ..Self::sure(unit, reason)
        }
    }

    /// Among cells with a percent format, a bare number is a decimal that has lost its format.
    fn by_percent_format(reason: &str) -> Self {
        Self {
            of_bare: Unit::Decimal,
            ..Self::sure(Unit::Percent, reason)
        }
    }

    pub fn to_decimal(&self, quote: &Quote) -> f64 {
        let unit = match quote.cell_unit {
            CellUnit::Unstated => self.of_bare,
            CellUnit::PercentFormat => self.of_formatted,
            CellUnit::Sign(unit) => unit,
        };
        unit.to_decimal(quote.value)
    }

    fn record(&self, quotes: &[Quote], origin: &mut Origin) {
        let reason = &self.reason;
        let name = match self.unit {
            Unit::Percent => "percent",
            Unit::Decimal => "decimals",
            Unit::BasisPoints => "basis points",
        };
        origin.add(Origin::UNIT, format!("Read as {name}, {reason}."));

        if self.is_guess
            && let Some(latest) = quotes.iter().max_by_key(|quote| quote.date)
        {
            let message = format!(
                "The rates were taken as {name}, {reason}. That makes {} on {} a rate of {}. \
                 If that is wrong, give --unit.",
                latest.value,
                latest.date,
                percent(self.to_decimal(latest))
            );
            origin.warn("unit-assumed", message);
        }
    }
}

/// The sizes of a series' numbers. The median and the largest ignore the sign.
struct Sizes {
    median: f64,
    largest: f64,
    lowest: f64,
    decimals: i32,
}

impl Sizes {
    fn of(values: &[f64]) -> Self {
        let step = values.len().div_ceil(2000).max(1);
        let places = values
            .iter()
            .step_by(step)
            .map(|value| f64::from(decimal_places(*value).unwrap_or(11)));

        Self {
            median: stats::median(values.iter().map(|value| value.abs())),
            largest: values
                .iter()
                .fold(0.0, |largest, value| value.abs().max(largest)),
            lowest: stats::min(values),
            // Rounding noise lengthens a few quotes, so the longest tenth is ignored.
            decimals: stats::ranked(places, 0.9) as i32,
        }
    }

    fn are_plainly_percent(&self) -> bool {
        self.largest > 1.0 && self.median < 30.0
    }

    /// Returns a value that would be above 30% or below -2% if it were a decimal.
    fn too_extreme_for_decimals(&self) -> Option<f64> {
        if self.largest > 0.3 {
            Some(self.largest)
        } else {
            (self.lowest < -0.02).then_some(self.lowest)
        }
    }

    /// Returns the words for what speaks against a unit that the file states.
    fn objection_to(&self, unit: Unit) -> Option<&'static str> {
        let look_like_decimals = self.largest < 0.2 && self.decimals >= 4 && self.lowest >= -0.02;
        match unit {
            Unit::Percent if look_like_decimals => Some("they are small enough to be decimals"),
            Unit::Decimal if self.are_plainly_percent() => {
                Some("they are large enough to be percent")
            }
            Unit::BasisPoints if self.largest <= 1.0 => Some("they never pass one basis point"),
            _ => None,
        }
    }
}

pub struct UnitEvidence<'a> {
    pub quotes: &'a [Quote],
    pub series: &'a RawSeries,
    /// These are all the series of the file.
    pub neighbours: &'a [RawSeries],
    pub place: &'a Place,
}

impl UnitEvidence<'_> {
    pub fn decide(&self, given: Option<Unit>, origin: &mut Origin) -> Result<UnitDecision> {
        let values: Vec<f64> = self.quotes.iter().map(|quote| quote.value).collect();
        let sizes = Sizes::of(&values);

        let decision = match given {
            Some(unit) => self.follow_setting(unit, &sizes)?,
            None => self.infer(&sizes)?,
        };
        decision.record(self.quotes, origin);
        Ok(decision)
    }

    fn most_cells_have(&self, cell_unit: CellUnit) -> bool {
        let matching = self
            .quotes
            .iter()
            .filter(|quote| quote.cell_unit == cell_unit);
        matching.count() * 2 >= self.quotes.len()
    }

    fn unit_of_signs(&self) -> Option<Unit> {
        [Unit::Percent, Unit::BasisPoints]
            .into_iter()
            .find(|unit| self.most_cells_have(CellUnit::Sign(*unit)))
    }

    fn first_cell(&self) -> Place {
        self.place.cell(self.quotes[0].at)
    }

    fn follow_setting(&self, given: Unit, sizes: &Sizes) -> Result<UnitDecision> {
        if let Some(marked) = self.unit_of_signs()
            && marked != given
        {
            let problem = format!(
                "the cells are marked as {}, but the unit is set to {}. Leave out --unit.",
                marked.name(),
                given.name()
            );
            return Err(self.first_cell().refuse("unit-conflict", problem));
        }

        let is_formatted = self.most_cells_have(CellUnit::PercentFormat);
        if is_formatted && given == Unit::Percent && sizes.median < 0.3 {
            let reason = "as set by unit, and as the cells' format shows them";
            return Ok(UnitDecision::by_percent_format(reason));
        }

        let mut decision = UnitDecision::sure(given, "as set by unit");
        if is_formatted {
            decision.of_formatted = given;
        }
        Ok(decision)
    }

    fn infer(&self, sizes: &Sizes) -> Result<UnitDecision> {
        if let Some(unit) = self.unit_of_signs() {
            return Ok(UnitDecision::sure(unit, "because the cells say so"));
        }
        if !self.most_cells_have(CellUnit::PercentFormat) {
            return Ok(self
                .by_statement(sizes)
                .unwrap_or_else(|| self.by_size(sizes)));
        }

        if sizes.median > 1.0 && sizes.median < 30.0 {
            let problem = format!(
                "under their percent format the rates are typically {}. If 3.1 was typed for \
                 3.1%, give --unit percent; if they really are that high, give --unit decimal.",
                percent(sizes.median)
            );
            return Err(self.first_cell().refuse("ambiguous-unit", problem));
        }
        Ok(UnitDecision::by_percent_format(
            "because the cells have a percent format",
        ))
    }

    fn by_statement(&self, sizes: &Sizes) -> Option<UnitDecision> {
        let mut labels = self.series.labels.iter().rev();
        let (unit, text) = labels
            .find_map(|label| Some((unit::in_header(label)?, label)))
            .or_else(|| self.unit_in_notes(sizes))?;

        let reason = format!("because the file says {}", quoted(text));
        Some(match sizes.objection_to(unit) {
            Some(objection) => UnitDecision::guess(unit, format!("{reason}, although {objection}")),
            None => UnitDecision::sure(unit, reason),
        })
    }

    /// A note may be about another column, so it does not overrule plain sizes or another note.
    fn unit_in_notes(&self, sizes: &Sizes) -> Option<(Unit, &String)> {
        let notes = self.series.notes.iter();
        let mut statements = notes.filter_map(|note| Some((unit::in_note(note)?, note)));
        let (unit, note) = statements.next()?;

        let notes_agree = statements.all(|(other, _)| other == unit);
        let fits_sizes = match unit {
            Unit::Percent => true,
            Unit::Decimal => !sizes.are_plainly_percent(),
            Unit::BasisPoints => {
                sizes.largest > 1.0 && (sizes.decimals == 0 || !sizes.are_plainly_percent())
            }
        };
        (notes_agree && fits_sizes).then_some((unit, note))
    }

    fn by_size(&self, sizes: &Sizes) -> UnitDecision {
        let guess_percent = |reason: &str| UnitDecision::guess(Unit::Percent, reason);

        if sizes.are_plainly_percent() {
            let names_another_unit =
                |note: &&String| unit::in_note(note).is_some_and(|unit| unit != Unit::Percent);
            if let Some(note) = self.series.notes.iter().find(names_another_unit) {
                let note = quoted(note);
                return guess_percent(&format!("by their size, although the file says {note}"));
            }
            let reason = "because some values are above 1 and the median is below 30";
            return UnitDecision::sure(Unit::Percent, reason);
        }

        let run_to_hundreds =
            sizes.median >= 100.0 || (sizes.largest >= 100.0 && sizes.decimals <= 1);
        let are_coarse = (sizes.decimals <= 2 && self.quotes.len() >= 8)
            || (sizes.decimals == 3 && sizes.median >= 0.08);

        if run_to_hundreds {
            UnitDecision::guess(Unit::BasisPoints, "because they run to hundreds")
        } else if sizes.largest > 1.0 {
            guess_percent("although they are very high")
        } else if let Some(extreme) = sizes.too_extreme_for_decimals() {
            let reach = extreme * 100.0;
            guess_percent(&format!("because as decimals they would reach {reach:.0}%"))
        } else if let Some(sibling) = self.sibling_in_percent() {
            guess_percent(&format!(
                "like the neighbouring series {}",
                quoted(&sibling.name)
            ))
        } else if are_coarse {
            guess_percent("because as decimals they would be quoted too coarsely")
        } else {
            UnitDecision::guess(Unit::Decimal, "because all of them are small")
        }
    }

    /// Finds another tenor of the same table whose size shows that it is in percent.
    fn sibling_in_percent(&self) -> Option<&RawSeries> {
        self.neighbours
            .iter()
            .filter(|other| is_sibling(self.series, other))
            .take(40)
            .find(|sibling| has_size_of_percent(sibling))
    }
}

/// The names must be alike, since a column of prices beside the rates is no sibling.
fn is_sibling(series: &RawSeries, other: &RawSeries) -> bool {
    let is_beside = Rc::ptr_eq(&other.grid, &series.grid) && other.name != series.name;
    if !other.may_be_rates || !is_beside {
        return false;
    }

    let shares_a_word = words(&other.name)
        .any(|word| word.len() > 2 && word != "column" && mentions(&series.name, &word));
    shares_a_word || (has_digit(&other.name) && has_digit(&series.name))
}

fn has_size_of_percent(series: &RawSeries) -> bool {
    let values: Vec<f64> = series.parts[0]
        .cells(&series.grid)
        .filter_map(|(_, content)| number_of(content?))
        .collect();
    let sizes = Sizes::of(&values);
    sizes.median < 30.0 && sizes.too_extreme_for_decimals().is_some()
}
