//! The bridges from one pack's figures to another's, which change one input at a time.

use super::mix::{Input, Mix};
use crate::error::Warning;
use crate::regulation::solvency2::Requirement;
use crate::regulation::{BySide, Shock, Side};
use crate::results::Pack;
use crate::results::changes::{BalanceStep, Step};

/// A step that moves a figure by less than this share of the balance sheet is rounding.
const NEGLIGIBLE_SHARE: f64 = 1e-13;

#[derive(Default)]
pub struct Bridges {
    pub requirement: Vec<Step>,
    pub balance_sheet: Vec<BalanceStep>,
}

/// Warns that two packs report in different currencies, so that nothing leads from one to the other.
pub fn unrelated(old: &Pack, new: &Pack) -> Option<Warning> {
    let (old, new) = old
        .reporting_currency
        .as_ref()
        .zip(new.reporting_currency.as_ref())?;
    let message = format!(
        "The old pack is in {old} and the new one in {new}, so their figures cannot be compared, \
         and there is no bridge."
    );
    (old != new).then(|| Warning::new("currency-differs", message))
}

/// The bridges are empty unless both packs have business. A step that cannot be taken alone, because
/// its mix of inputs makes no curve, is joined to the next.
pub fn between(old: &Pack, new: &Pack) -> Bridges {
    let (Some(opening), Some(closing)) = (&old.in_force().requirement, &new.in_force().requirement)
    else {
        return Bridges::default();
    };
    let mix = Mix::new(old, new);
    let mut bridges = Bridges::default();
    bridges.add_end("Old", opening);

    let mut pending_labels = Vec::new();
    for input in Input::ALL {
        pending_labels.extend(mix.label(input));
        if let Some(requirement) = mix.requirement_after(input) {
            bridges.add_step(input, &pending_labels.join(", "), &requirement);
            pending_labels.clear();
        }
    }
    bridges.add_end("New", closing);
    bridges
}

fn base_values(requirement: &Requirement) -> BySide<f64> {
    BySide::from_fn(|side| requirement.value(side, Shock::Base))
}

impl Bridges {
    fn add_end(&mut self, which: &str, requirement: &Requirement) {
        self.requirement
            .push(step(&format!("{which} requirement"), requirement));
        self.balance_sheet.push(BalanceStep {
            name: format!("{which} values"),
            values: base_values(requirement),
        });
    }

    fn add_step(&mut self, input: Input, name: &str, requirement: &Requirement) {
        let values = base_values(requirement);
        let least = NEGLIGIBLE_SHARE * (values.assets.abs() + values.liabilities.abs());

        // For the requirement, what has been paid is part of the passage of time.
        let change = requirement.scr() - self.requirement[self.requirement.len() - 1].scr;
        if change.abs() > least && input != Input::Paid {
            self.requirement.push(step(name, requirement));
        }

        let before = self.balance_sheet[self.balance_sheet.len() - 1].values;
        let has_moved = |side: Side| (values[side] - before[side]).abs() > least;
        if has_moved(Side::Assets) || has_moved(Side::Liabilities) {
            let values = BySide::from_fn(|side| {
                if has_moved(side) {
                    values[side]
                } else {
                    before[side]
                }
            });
            let name = name.to_owned();
            self.balance_sheet.push(BalanceStep { name, values });
        }
    }
}

fn step(name: &str, requirement: &Requirement) -> Step {
    Step {
        name: name.to_owned(),
        scr: requirement.scr(),
        binding: requirement.binding(),
    }
}
