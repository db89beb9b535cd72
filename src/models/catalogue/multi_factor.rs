//! Vasicek with two or three factors (Herrala, equations 7 to 10). The rate is the sum of
//! independent Vasicek factors.

use crate::models::likelihood::kalman::{self, Filtered, ObservedYields};
use crate::models::{
    Affine, FactorParameters, GaussianFactor, GaussianSum, Model, PanelEstimator, Parameter,
    Parameters, Process, Role,
};
use std::sync::Arc;

// Each factor has five parameters in this order. The noise follows the last factor's.
const SPEED: usize = 0;
const LEVEL: usize = 1;
const VOLATILITY: usize = 2;
const RISK_PRICE: usize = 3;
const TODAY: usize = 4;
const PER_FACTOR: usize = 5;

const STARTING_SPEEDS: [[f64; 3]; 2] = [[0.02, 0.4, 2.0], [0.1, 1.0, 0.3]];
const STARTING_VOLATILITY: f64 = 0.01;
const STARTING_NOISE: f64 = 0.002;

macro_rules! parameters_of_factors {
    ($($number:literal)*) => {
        &[
            $(
                Parameter {
                    name: concat!("speed", $number),
                    label: concat!("Speed α", $number, " (per year)"),
                    role: Role::Speed,
                },
                Parameter {
                    name: concat!("level", $number),
                    label: concat!("Level γ", $number),
                    role: Role::Level,
                },
                Parameter {
                    name: concat!("volatility", $number),
                    label: concat!("Volatility σ", $number),
                    role: Role::Volatility,
                },
                Parameter {
                    name: concat!("risk_price", $number),
                    label: concat!("Price of risk λ", $number),
                    role: Role::RiskPrice,
                },
                Parameter {
                    name: concat!("factor", $number),
                    label: concat!("Factor ", $number, " today"),
                    role: Role::Factor,
                },
            )*
            Parameter {
                name: "noise",
                label: "Noise in each yield",
                role: Role::Volatility,
            },
        ]
    };
}

pub struct MultiFactor {
    name: &'static str,
    title: &'static str,
    parameters: &'static [Parameter],
}

pub const TWO_FACTORS: MultiFactor = MultiFactor {
    name: "vasicek2",
    title: "Two-factor Vasicek",
    parameters: parameters_of_factors!(1 2),
};

pub const THREE_FACTORS: MultiFactor = MultiFactor {
    name: "vasicek3",
    title: "Three-factor Vasicek",
    parameters: parameters_of_factors!(1 2 3),
};

fn sum_of_factors(values: &[f64], risk_neutral: bool) -> GaussianSum {
    let factor = |values: &[f64]| {
        let dynamics = GaussianFactor {
            trend: 0.0,
            speed: values[SPEED],
            level: values[LEVEL],
            volatility: values[VOLATILITY],
            risk_price: if risk_neutral {
                values[RISK_PRICE]
            } else {
                0.0
            },
        };
        (dynamics, values[TODAY])
    };
    GaussianSum::new(values.chunks_exact(PER_FACTOR).map(factor).collect())
}

impl Model for MultiFactor {
    fn name(&self) -> &'static str {
        self.name
    }

    fn title(&self) -> &'static str {
        self.title
    }

    fn parameters(&self) -> &'static [Parameter] {
        self.parameters
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        Arc::new(sum_of_factors(&parameters.values, parameters.risk_neutral))
    }

    fn panel(&self) -> Option<&dyn PanelEstimator> {
        Some(self)
    }

    fn allows_negative_rates(&self) -> bool {
        true
    }

    fn has_closed_forms(&self) -> bool {
        true
    }

    fn factor_count(&self) -> usize {
        self.parameters.len() / PER_FACTOR
    }
}

impl PanelEstimator for MultiFactor {
    fn factor_layouts(&self) -> Vec<FactorParameters<usize>> {
        let layout = |first: usize| FactorParameters {
            speed: first + SPEED,
            level: first + LEVEL,
            volatility: first + VOLATILITY,
            risk_price: first + RISK_PRICE,
            today: first + TODAY,
        };
        (0..self.noise_index())
            .step_by(PER_FACTOR)
            .map(layout)
            .collect()
    }

    fn noise_index(&self) -> usize {
        self.parameters.len() - 1
    }

    fn filter(&self, values: &[f64], yields: ObservedYields) -> Vec<Filtered> {
        let real_world = sum_of_factors(values, false).factors();
        let loadings = self.loadings(values, yields.tenors);
        kalman::filter(&real_world, &loadings, values[self.noise_index()], yields)
    }

    fn loadings(&self, values: &[f64], tenors: &[f64]) -> Vec<Affine> {
        let process = sum_of_factors(values, true);
        tenors
            .iter()
            .map(|tenor| process.future_yield(0.0, *tenor).unwrap_or_default())
            .collect()
    }

    fn starting_values(&self, mean_short_yield: f64) -> Vec<Vec<f64>> {
        let with_speeds = |speeds: [f64; 3]| {
            let mut values = vec![0.0; self.parameters.len()];
            for (factor, speed) in self.factor_layouts().into_iter().zip(speeds) {
                values[factor.speed] = speed;
                values[factor.level] = mean_short_yield;
                values[factor.volatility] = STARTING_VOLATILITY;
            }
            values[self.noise_index()] = STARTING_NOISE;
            values
        };
        STARTING_SPEEDS.map(with_speeds).into()
    }

    /// The slowest factor becomes the first, and the levels stay where they were.
    fn in_standard_order(&self, values: Vec<f64>, fixed: &[Option<f64>]) -> Vec<f64> {
        // All levels but one are always fixed. Any further fixed value tells the factors apart.
        let are_interchangeable = fixed.iter().flatten().count() < self.factor_count();
        if !are_interchangeable {
            return values;
        }

        let mut factors: Vec<&[f64]> = values.chunks_exact(PER_FACTOR).collect();
        factors.sort_by(|a, b| a[SPEED].total_cmp(&b[SPEED]));

        let mut sorted = factors.concat();
        for factor in self.factor_layouts() {
            sorted[factor.level] = values[factor.level];
        }
        sorted.push(values[self.noise_index()]);
        sorted
    }

    /// Only the sum of the levels shows in yields, so all but the first are 0 unless given.
    /// Without data, the prices of risk and the noise are 0 too.
    fn hold_unidentified(&self, fixed: &mut [Option<f64>], has_data: bool) {
        let factors = self.factor_layouts();
        for factor in &factors[1..] {
            fixed[factor.level].get_or_insert(0.0);
        }
        if has_data {
            return;
        }

        for factor in &factors {
            fixed[factor.risk_price].get_or_insert(0.0);
        }
        fixed[self.noise_index()].get_or_insert(0.0);
    }

    /// Factors that were left out start at their levels, except that the first of them makes up r0.
    fn complete(&self, fixed: &[Option<f64>], r0: Option<f64>) -> Option<Vec<f64>> {
        let factors = self.factor_layouts();
        let mut values = fixed.to_vec();
        for factor in &factors {
            values[factor.today] = fixed[factor.today].or(fixed[factor.level]);
        }

        if let Some(first_open) = factors.iter().find(|factor| fixed[factor.today].is_none()) {
            let others = factors
                .iter()
                .filter(|factor| factor.today != first_open.today);
            let sum_of_others: Option<f64> = others.map(|factor| values[factor.today]).sum();
            values[first_open.today] = Some(r0? - sum_of_others?);
        }
        values.into_iter().collect()
    }
}
