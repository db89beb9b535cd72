//! The bridge from one pack's requirement to another's, which changes one input at a time.

use crate::regulation::solvency2::{Adjustment, Assessment, Assumptions, Requirement};
use crate::regulation::{CashFlow, CurrencyId, Segment, Shock, Side};
use crate::results::Pack;
use crate::results::changes::Step;

/// A step that moves the requirement by less than this share of the balance sheet is rounding.
const NEGLIGIBLE_SHARE: f64 = 1e-13;

/// The inputs change in the order in which they are declared.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Input {
    Time,
    AssetFlows,
    LiabilityFlows,
    MarketRates,
    CurveParameters,
    VolatilityAdjustment,
    Rules,
}

impl Input {
    const ALL: [Self; 7] = [
        Self::Time,
        Self::AssetFlows,
        Self::LiabilityFlows,
        Self::MarketRates,
        Self::CurveParameters,
        Self::VolatilityAdjustment,
        Self::Rules,
    ];

    fn label(self) -> &'static str {
        match self {
            Self::Time => "Passage of time",
            Self::AssetFlows => "Asset cash flows",
            Self::LiabilityFlows => "Liability cash flows",
            Self::MarketRates => "Market rates",
            Self::CurveParameters => "Curve parameters",
            Self::VolatilityAdjustment => "Volatility adjustment",
            Self::Rules => "Change of rules",
        }
    }
}

/// This is one end of the bridge, with its cash flows as seen from the new valuation date.
struct End<'a> {
    pack: &'a Pack,
    flows: Vec<CashFlow>,
}

/// The list is empty unless both packs have cash flows. A step that cannot be taken alone, because
/// its mix of inputs makes no curve, is joined to the next.
pub fn steps(old: &Pack, new: &Pack) -> Vec<Step> {
    let (Some(opening), Some(closing)) = (&old.in_force().requirement, &new.in_force().requirement)
    else {
        return Vec::new();
    };
    let old = End {
        pack: old,
        flows: aged_flows(old, new),
    };
    let new = End {
        pack: new,
        flows: new.flows().copied().collect(),
    };

    let mut steps = vec![step("Old requirement", opening)];
    let mut pending_labels = Vec::new();
    for input in Input::ALL {
        pending_labels.push(input.label());
        let Some(requirement) = requirement_after(input, &old, &new) else {
            continue;
        };

        let size = requirement.value(Side::Assets, Shock::Base).abs()
            + requirement.value(Side::Liabilities, Shock::Base).abs();
        let change = requirement.scr() - steps[steps.len() - 1].scr;
        if change.abs() > NEGLIGIBLE_SHARE * size {
            steps.push(step(&pending_labels.join(", "), &requirement));
        }
        pending_labels.clear();
    }
    steps.push(step("New requirement", closing));
    steps
}

fn step(name: &str, requirement: &Requirement) -> Step {
    Step {
        name: name.to_owned(),
        scr: requirement.scr(),
        binding: requirement.binding(),
    }
}

/// Only cash flows with dates come nearer as time passes. Those with times stay where they are.
fn aged_flows(old: &Pack, new: &Pack) -> Vec<CashFlow> {
    match (&old.tables.cash_flows, new.date) {
        (Some(reading), Some(today)) if !reading.dates.is_empty() => reading.still_due(today),
        _ => old.flows().copied().collect(),
    }
}

/// Takes the inputs up to `last_changed` from the new pack, and the rest from the old. Returns
/// `None` where that mix makes no curve.
fn requirement_after(last_changed: Input, old: &End, new: &End) -> Option<Requirement> {
    let end = |input: Input| if input <= last_changed { new } else { old };
    let currency = |input: Input| end(input).pack.sole_currency();

    let assets = end(Input::AssetFlows).flows.iter().map(|flow| CashFlow {
        liabilities: 0.0,
        ..*flow
    });
    let liabilities = end(Input::LiabilityFlows)
        .flows
        .iter()
        .map(|flow| CashFlow {
            assets: 0.0,
            ..*flow
        });
    let segment = Segment {
        currency: CurrencyId(0),
        flows: assets.chain(liabilities).collect(),
    };

    // A published adjustment would change with its curve, so it is fixed as a rate.
    let assumptions = Assumptions {
        va: Adjustment::Of(currency(Input::VolatilityAdjustment).va),
        ..currency(Input::CurveParameters).assumptions
    };
    let source = currency(Input::MarketRates).reading.source();
    let regime = end(Input::Rules).pack.in_force().regime;

    let assessment = Assessment::of(regime, [(source, assumptions)], &[segment]).ok()?;
    assessment.requirement
}
