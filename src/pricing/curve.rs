//! A model's term structure.

use super::plausible::Plausible;
use crate::error::Warning;
use crate::models::{Lattice, Process, Resolution, Shape};
use crate::words::{in_years, percent};

#[derive(Clone, Copy, Debug)]
pub struct CurvePoint {
    pub maturity: f64,
    pub price: f64,
    pub zero_yield: f64,
    pub forward: f64,
}

impl CurvePoint {
    pub fn new(maturity: f64, zero_yield: f64, forward: f64) -> Self {
        Self {
            maturity,
            price: libm::exp(-maturity * zero_yield),
            zero_yield,
            forward,
        }
    }
}

/// Gives a point for each of the ascending `maturities`, by closed form or else from a lattice.
pub fn term_structure(process: &dyn Process, maturities: &[f64]) -> Vec<CurvePoint> {
    let by_formula = |&maturity: &f64| {
        let zero_yield = process.zero_yield(maturity)?;
        Some(CurvePoint::new(
            maturity,
            zero_yield,
            process.forward(maturity)?,
        ))
    };
    if let Some(points) = maturities.iter().map(by_formula).collect() {
        return points;
    }

    let Some((state, link)) = process.diffusion() else {
        return Vec::new();
    };
    let lattice = Lattice::new(&state, link, maturities, Resolution::BONDS);
    let points = maturities.iter().zip(lattice.term_structure(maturities));
    points
        .map(|(&maturity, point)| {
            let zero_yield = -libm::log(point.discount) / maturity;
            CurvePoint::new(maturity, zero_yield, point.forward)
        })
        .collect()
}

/// Reads the shape off the maturities that are shown, for a model that has no rule for it.
fn shape_of(points: &[CurvePoint]) -> Shape {
    let changes = points
        .windows(2)
        .map(|pair| pair[1].zero_yield - pair[0].zero_yield);
    let mut rises: Vec<bool> = changes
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
    /// The yields have no limit. A long rate may also be missing because no formula gives it.
    diverges: bool,
    pub points: Vec<CurvePoint>,
    pub plausible: Plausible,
}

impl Curve {
    pub fn new(process: &dyn Process, maturities: &[f64], plausible: Plausible) -> Self {
        let points = term_structure(process, maturities);
        let long_rate = process.long_rate();
        let shape_by_formula = process.shape();
        Self {
            shape: shape_by_formula.unwrap_or_else(|| shape_of(&points)),
            long_rate,
            diverges: long_rate.is_none() && shape_by_formula.is_some(),
            points,
            plausible,
        }
    }

    /// Takes the points of a curve that is no model's.
    pub fn through(points: Vec<CurvePoint>, plausible: Plausible) -> Self {
        Self {
            shape: shape_of(&points),
            long_rate: None,
            diverges: false,
            points,
            plausible,
        }
    }

    pub fn warning(&self) -> Option<Warning> {
        let Plausible { floor, ceiling } = self.plausible;
        let range = format!("the range {} to {}", percent(floor), percent(ceiling));
        let is_absurd = |rate: f64| !self.plausible.contains(rate);
        let first_absurd = self
            .points
            .iter()
            .find(|point| is_absurd(point.zero_yield) || is_absurd(point.forward));

        let message = if let Some(point) = first_absurd {
            format!(
                "From a maturity of {} the model's yields or forward rates leave {range}. \
                 They follow from the parameters, but no market looks like that: do not use them.",
                in_years(point.maturity)
            )
        } else if self.diverges {
            "Without mean reversion the curve has no long rate: its yields drift without limit as \
             the maturity grows. Do not rely on its long end."
                .to_owned()
        } else if self.long_rate.is_some_and(is_absurd) {
            format!(
                "The long rate lies outside {range}, as the speed is small beside the volatility. \
                 Do not rely on the curve's long end."
            )
        } else {
            return None;
        };
        Some(Warning::new("implausible-curve", message))
    }
}
