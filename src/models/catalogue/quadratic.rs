//! The quadratic Gaussian model (Ahn, Dittmar and Gallant, 2002): r = floor + y₁² + y₂², where the
//! y are correlated Vasicek factors.

use crate::models::{
    FactorFit, GaussianFactor, GaussianPair, GaussianSquares, MarketCalibrator, Model, Parameter,
    Parameters, Process, Role,
};
use std::sync::Arc;

/// Each factor has its speed, its level, its volatility and its value today, in this order.
const PER_FACTOR: usize = 4;
const TODAY: usize = 3;
const FLOOR: usize = 8;
const CORRELATION: usize = 9;
const PARAMETERS: &[Parameter] = &[
    Parameter::new("speed1", "Speed α1 (per year)", Role::Speed),
    Parameter::new("level1", "Level γ1", Role::Level),
    Parameter::new("volatility1", "Volatility σ1 (per √year)", Role::Volatility),
    Parameter::new("factor1", "Factor y1 today", Role::Factor),
    Parameter::new("speed2", "Speed α2 (per year)", Role::Speed),
    Parameter::new("level2", "Level γ2", Role::Level),
    Parameter::new("volatility2", "Volatility σ2 (per √year)", Role::Volatility),
    Parameter::new("factor2", "Factor y2 today", Role::Factor),
    Parameter::FLOOR,
    Parameter::new(
        "correlation",
        "Correlation ρ of the shocks",
        Role::Correlation,
    ),
];

const SPEEDS: Option<[f64; 2]> = Some([0.001, 3.0]);
const ROOTS: Option<[f64; 2]> = Some([-0.7, 0.7]);
const VOLATILITIES: Option<[f64; 2]> = Some([0.001, 0.2]);
const FLOORS: Option<[f64; 2]> = Some([-0.05, 0.1]);
const CORRELATIONS: Option<[f64; 2]> = Some([-0.99, 0.99]);

pub struct Quadratic;

impl Model for Quadratic {
    fn name(&self) -> &'static str {
        "quadratic"
    }

    fn title(&self) -> &'static str {
        "Quadratic Gaussian"
    }

    fn parameters(&self) -> &'static [Parameter] {
        PARAMETERS
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        let values = &parameters.values;
        let factor = |first: usize| GaussianFactor {
            speed: values[first],
            level: values[first + 1],
            volatility: values[first + 2],
            risk_price: parameters.risk_price_in_drift(),
            trend: 0.0,
        };
        let pair = GaussianPair {
            factors: [factor(0), factor(PER_FACTOR)],
            correlation: values[CORRELATION],
        };
        let today = [values[TODAY], values[PER_FACTOR + TODAY]];
        Arc::new(GaussianSquares::of_two(pair, values[FLOOR], today))
    }

    fn market(&self) -> Option<MarketCalibrator<'_>> {
        Some(MarketCalibrator::Factors(self))
    }

    fn allows_negative_rates(&self) -> bool {
        true
    }

    fn validate(&self, values: &[f64]) -> Option<String> {
        let problem = "the correlation must lie between -1 and 1";
        (values[CORRELATION].abs() > 1.0).then(|| problem.to_owned())
    }
}

impl FactorFit for Quadratic {
    fn ranges(&self) -> &'static [Option<[f64; 2]>] {
        &[
            SPEEDS,
            ROOTS,
            VOLATILITIES,
            ROOTS,
            SPEEDS,
            ROOTS,
            VOLATILITIES,
            ROOTS,
            FLOORS,
            CORRELATIONS,
        ]
    }

    /// A curve with a hump or a dip needs one factor that rises and one that falls.
    fn starting_values(&self, short_yield: f64, long_yield: f64) -> Vec<Vec<f64>> {
        let floor = short_yield.min(long_yield).min(0.015) - 0.015;
        let factor = |speed: f64, share_now: f64, share_later: f64| {
            let root = |share: f64, rate: f64| (share * (rate - floor)).sqrt();
            [
                speed,
                root(share_later, long_yield),
                0.03,
                root(share_now, short_yield),
            ]
        };

        let mut starts = Vec::new();
        for (fast, slow) in [(0.5, 0.08), (1.5, 0.25), (0.25, 0.04)] {
            for (now, later) in [(0.5, 0.5), (0.1, 0.9), (0.9, 0.1)] {
                let factors = [
                    factor(fast, now, later),
                    factor(slow, 1.0 - now, 1.0 - later),
                ];
                starts.push([factors.as_flattened(), &[floor, 0.0]].concat());
            }
        }
        starts
    }

    fn raise(&self, values: &mut [f64], by: f64) {
        values[FLOOR] += by;
    }

    fn what_moves(&self) -> &'static str {
        "the whole curve"
    }
}
