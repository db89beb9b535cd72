//! A model's term structure.

use crate::error::Warning;
use crate::math::stats;
use crate::models::{Fineness, Lattice, Process, Shape};
use crate::words::{in_years, percent};

/// The range outside which a rate is absurd. Such a figure is shown in words and never drawn.
#[derive(Clone, Copy, Debug)]
pub struct Plausible {
    pub floor: f64,
    pub ceiling: f64,
}

impl Plausible {
    /// How far below zero, or below the lowest rate seen, a rate may fall.
    pub const BELOW: f64 = 0.25;
    /// How far above twice the highest rate seen a rate may rise.
    pub const ABOVE: f64 = 1.0;

    pub fn around(r0: f64, history: &[f64]) -> Self {
        Self {
            floor: stats::min(history).min(r0).min(0.0) - Self::BELOW,
            ceiling: 2.0 * stats::max(history).max(r0).max(0.0) + Self::ABOVE,
        }
    }

    pub fn holds(&self, rate: f64) -> bool {
        (self.floor..=self.ceiling).contains(&rate)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct CurvePoint {
    pub maturity: f64,
    pub price: f64,
    pub zero_yield: f64,
    pub forward: f64,
}

/// By closed form, or else from the lattice. `maturities` ascend.
pub fn term_structure(process: &dyn Process, maturities: &[f64]) -> Vec<CurvePoint> {
    let closed = maturities.iter().map(|maturity| {
        process
            .zero_yield(*maturity)
            .zip(process.forward(*maturity))
    });
    let by_lattice = || {
        let (state, link) = process.diffusion()?;
        let found =
            Lattice::new(&state, link, maturities, Fineness::BONDS).term_structure(maturities);
        Some(
            found
                .iter()
                .zip(maturities)
                .map(|((price, forward), years)| (-libm::log(*price) / years, *forward))
                .collect(),
        )
    };
    let point = |(&maturity, (zero_yield, forward)): (&f64, (f64, f64))| CurvePoint {
        maturity,
        price: libm::exp(-maturity * zero_yield),
        zero_yield,
        forward,
    };
    let rates: Option<Vec<(f64, f64)>> = closed.collect::<Option<_>>().or_else(by_lattice);
    maturities
        .iter()
        .zip(rates.unwrap_or_default())
        .map(point)
        .collect()
}

/// Over the maturities shown, for a model that has no rule for it.
fn seen_shape(points: &[CurvePoint]) -> Shape {
    let moves = points
        .windows(2)
        .map(|pair| pair[1].zero_yield - pair[0].zero_yield);
    let mut rises: Vec<bool> = moves
        .filter(|change| change.abs() > 1e-9)
        .map(|change| change > 0.0)
        .collect();
    rises.dedup();
    match rises[..] {
        [] | [true] => Shape::Rising,
        [false] => Shape::Falling,
        [true, false] => Shape::Humped,
        _ => Shape::Mixed,
    }
}

#[derive(Clone, Debug)]
pub struct Curve {
    pub shape: Shape,
    pub long_rate: Option<f64>,
    /// Its yields have no limit, as against a limit that no formula gives.
    runs_away: bool,
    pub points: Vec<CurvePoint>,
    pub plausible: Plausible,
}

impl Curve {
    pub fn new(process: &dyn Process, maturities: &[f64], plausible: Plausible) -> Self {
        let (points, long_rate) = (term_structure(process, maturities), process.long_rate());
        let runs_away = long_rate.is_none() && process.shape().is_some();
        Self {
            shape: process.shape().unwrap_or_else(|| seen_shape(&points)),
            long_rate,
            runs_away,
            points,
            plausible,
        }
    }

    pub fn warning(&self) -> Option<Warning> {
        let Plausible { floor, ceiling } = self.plausible;
        let range = format!("the range {} to {}", percent(floor), percent(ceiling));
        let absurd = |point: &&CurvePoint| {
            !self.plausible.holds(point.zero_yield) || !self.plausible.holds(point.forward)
        };
        let message = match (self.points.iter().find(absurd), self.long_rate) {
            (Some(point), _) => format!(
                "From a maturity of {} the model's yields or forward rates leave {range}. \
                 They follow from the parameters, but no market looks like that: do not use them.",
                in_years(point.maturity)
            ),
            (None, None) if self.runs_away => {
                "Without mean reversion the curve has no long rate: its yields drift without limit as the \
                maturity grows. Do not rely on its long end."
                    .to_owned()
            }
            (None, Some(rate)) if !self.plausible.holds(rate) => {
                format!(
                    "The long rate lies outside {range}, as the speed is small beside the volatility. Do not rely on the curve's long end."
                )
            }
            _ => return None,
        };
        Some(Warning::new("implausible-curve", message))
    }
}
