//! From one pack's requirement to another's, one input at a time.

use crate::regulation::solvency2::{Assumptions, CashFlow, Curves, Requirement};
use crate::results::Pack;
use crate::results::changes::Step;

/// In the order in which they change.
const INPUTS: [&str; 7] = [
    "Passage of time",
    "Asset cash flows",
    "Liability cash flows",
    "Market rates",
    "Curve parameters",
    "Volatility adjustment",
    "Change of rules",
];

/// The old cash flows, as seen from the new date where they have dates of their own.
fn aged(old: &Pack, new: &Pack) -> Vec<CashFlow> {
    let dated = old
        .tables
        .cash_flows
        .as_ref()
        .filter(|reading| !reading.dates.is_empty());
    dated.zip(new.date).map_or_else(
        || old.flows.clone(),
        |(reading, today)| reading.still_due(today),
    )
}

/// With the first `changed` of `INPUTS` from the new pack, and the rest from the old. `None` where those make no curve.
fn requirement(old: &Pack, aged: &[CashFlow], new: &Pack, changed: usize) -> Option<Requirement> {
    let from = |input: usize| if input < changed { new } else { old };
    let flows_of = |input: usize| {
        if input < changed {
            new.flows.iter()
        } else {
            aged.iter()
        }
    };
    let assets = flows_of(1).map(|flow| CashFlow {
        liabilities: 0.0,
        ..*flow
    });
    let flows: Vec<CashFlow> = assets
        .chain(flows_of(2).map(|flow| CashFlow {
            assets: 0.0,
            ..*flow
        }))
        .collect();
    // A published adjustment comes with its curve, so the old one is carried as a figure until its own step.
    let as_figure = |pack: &Pack| {
        crate::regulation::solvency2::Adjustment::Of(
            pack.used.number(crate::request::Key::Va).unwrap_or(0.0),
        )
    };
    let assumptions = Assumptions {
        va: as_figure(from(5)),
        ..from(4).assumptions
    };
    let curves = Curves::build(
        from(3).curve().source(),
        &assumptions,
        from(6).chosen.curves.regime,
    )
    .ok()?;
    Some(Requirement::of(&curves, &flows))
}

/// Empty unless both packs have cash flows. A step that cannot be taken alone is joined to the next.
pub fn steps(old: &Pack, new: &Pack) -> Vec<Step> {
    let Some((first, last)) = old.chosen.requirement.zip(new.chosen.requirement) else {
        return Vec::new();
    };
    let step = |name: &str, found: Requirement| Step {
        name: name.to_owned(),
        scr: found.scr(),
        binding: found.binding(),
    };
    let (mut steps, mut waiting) = (vec![step("Old requirement", first)], Vec::new());
    let aged = aged(old, new);
    for (index, input) in INPUTS.into_iter().enumerate() {
        waiting.push(input);
        let Some(found) = requirement(old, &aged, new, index + 1) else {
            continue;
        };
        let (name, size) = (
            std::mem::take(&mut waiting).join(", "),
            found.assets[0].abs() + found.liabilities[0].abs(),
        );
        if steps
            .last()
            .is_some_and(|before| (found.scr() - before.scr).abs() > 1e-13 * size)
        {
            steps.push(step(&name, found));
        }
    }
    steps.push(step("New requirement", last));
    steps
}
