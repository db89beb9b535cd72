//! Cash flows valued on each curve, and the capital requirement.

use super::Curves;

/// A negative liability is an inflow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CashFlow {
    pub time: f64,
    pub assets: f64,
    pub liabilities: f64,
}

/// Each triple is for the base, the up and the down curve.
#[derive(Clone, Copy, Debug)]
pub struct Requirement {
    pub assets: [f64; 3],
    pub liabilities: [f64; 3],
    /// Macaulay's, of the assets and the liabilities on the base curve. Not finite where they are worth nothing.
    pub durations: [f64; 2],
}

impl Requirement {
    pub fn of(curves: &Curves, flows: &[CashFlow]) -> Self {
        let values = |scenario: usize, weight: fn(f64) -> f64| {
            let [for_assets, for_liabilities] = curves.discounting(scenario);
            [
                flows
                    .iter()
                    .map(|flow| weight(flow.time) * flow.assets * for_assets.discount(flow.time))
                    .sum::<f64>(),
                flows
                    .iter()
                    .map(|flow| {
                        weight(flow.time) * flow.liabilities * for_liabilities.discount(flow.time)
                    })
                    .sum(),
            ]
        };
        let (present, timed) = (
            [0, 1, 2].map(|scenario| values(scenario, |_| 1.0)),
            values(0, |time| time),
        );
        let durations = [0, 1].map(|side| timed[side] / present[0][side]);
        Self {
            assets: present.map(|both| both[0]),
            liabilities: present.map(|both| both[1]),
            durations,
        }
    }

    pub fn net(&self, scenario: usize) -> f64 {
        self.assets[scenario] - self.liabilities[scenario]
    }

    pub fn loss(&self, scenario: usize) -> f64 {
        self.net(0) - self.net(scenario)
    }

    pub fn scr(&self) -> f64 {
        self.loss(1).max(self.loss(2)).max(0.0)
    }

    pub fn binding(&self) -> &'static str {
        match () {
            () if self.scr() == 0.0 => "none",
            () if self.loss(1) >= self.loss(2) => "up",
            () => "down",
        }
    }
}
