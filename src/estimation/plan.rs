//! What is to be fitted, and how.

use crate::models::{Model, Role, Scheme};

/// A fitted volatility below this is rounding noise: the rates follow a formula.
pub const LEAST_VOLATILITY: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Mle,
    Ols,
    Euler,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::Mle => "mle",
            Self::Ols => "ols",
            Self::Euler => "euler",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Mle => "exact maximum likelihood",
            Self::Ols => "least squares",
            Self::Euler => "the discrete (Euler) likelihood",
        }
    }

    /// Gives the method whose likelihood this one is judged by.
    pub fn likelihood(self) -> Self {
        match self {
            Self::Mle | Self::Ols => Self::Mle,
            Self::Euler => Self::Euler,
        }
    }

    pub fn scheme(self) -> Scheme {
        match self {
            Self::Mle | Self::Ols => Scheme::Exact,
            Self::Euler => Scheme::Euler,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Optimizer {
    NelderMead,
    LevenbergMarquardt,
}

impl Optimizer {
    pub fn name(self) -> &'static str {
        match self {
            Self::NelderMead => "nelder-mead",
            Self::LevenbergMarquardt => "lm",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::NelderMead => "Nelder-Mead",
            Self::LevenbergMarquardt => "Levenberg-Marquardt",
        }
    }
}

/// The choices for a fit. `start` and `fixed` have an entry for each of the model's parameters.
#[derive(Clone)]
pub struct FitPlan {
    pub model: &'static dyn Model,
    pub method: Method,
    pub optimizer: Optimizer,
    pub start: Vec<Option<f64>>,
    pub fixed: Vec<Option<f64>>,
}

impl FitPlan {
    /// Lists the indices of the parameters that are to be estimated.
    pub fn free(&self) -> Vec<usize> {
        let parameters = self.model.parameters();
        (0..self.fixed.len())
            .filter(|index| self.fixed[*index].is_none())
            .filter(|index| parameters[*index].role != Role::Factor)
            .collect()
    }

    /// Gives the same plan with one more parameter fixed.
    pub(super) fn fixing(&self, index: usize, value: f64) -> Self {
        let mut plan = self.clone();
        plan.fixed[index] = Some(value);
        plan
    }

    /// Lists each free parameter that has a bound, with the plan that fixes it at that bound.
    pub(super) fn boundaries(&self) -> Vec<(usize, Self)> {
        let bounded = self.model.bounded().into_iter();
        bounded
            .filter(|index| self.fixed[*index].is_none())
            .map(|index| (index, self.fixing(index, 0.0)))
            .collect()
    }

    /// Puts the fixed values in place of those that were guessed.
    pub(super) fn with_fixed(&self, guess: &[f64]) -> Vec<f64> {
        let pairs = guess.iter().zip(&self.fixed);
        pairs
            .map(|(guess, fixed)| fixed.unwrap_or(*guess))
            .collect()
    }

    /// A search starts at the fixed value, or else at the user's start, or else at the guess.
    pub(super) fn starting_values(&self, guess: &[f64]) -> Vec<f64> {
        (0..guess.len())
            .map(|index| {
                self.fixed[index]
                    .or(self.start[index])
                    .unwrap_or(guess[index])
            })
            .collect()
    }
}
