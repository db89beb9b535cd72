//! The values that turn a model into a process.

use crate::rates::ZeroCurve;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub struct Parameters {
    /// These are in the order of `Model::parameters`.
    pub values: Vec<f64>,
    pub r0: f64,
    pub risk_price: f64,
    /// Prices of risk act on the drift only when this is set.
    pub risk_neutral: bool,
    pub curve: Arc<ZeroCurve>,
    /// These give the short rate's volatility in each year as a multiple of the parameter.
    /// A constant volatility has none.
    pub volatility_shape: Arc<[f64]>,
}

impl Parameters {
    /// Gives the price of risk that acts on the drift, which is 0 in the real world.
    pub fn risk_price_in_drift(&self) -> f64 {
        if self.risk_neutral {
            self.risk_price
        } else {
            0.0
        }
    }

    pub fn with_values(&self, values: Vec<f64>) -> Self {
        Self {
            values,
            ..self.clone()
        }
    }

    pub fn real_world(&self) -> Self {
        Self {
            risk_neutral: false,
            ..self.clone()
        }
    }
}
