//! What is to be fitted, and how.

use crate::models::{Likelihood, Model, Role, Scheme};

/// A fitted volatility below this is rounding noise: the rates follow a formula.
pub const LEAST_VOLATILITY: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Mle,
    Ols,
    Euler,
    /// The generalised method of moments of Chan, Karolyi, Longstaff and Sanders (1992).
    Gmm,
    /// Bibby and Sørensen's (1995) martingale estimating functions.
    Martingale,
}

impl Method {
    pub const ALL: [Self; 5] = [
        Self::Mle,
        Self::Ols,
        Self::Euler,
        Self::Gmm,
        Self::Martingale,
    ];

    /// Says whether the method matches the moments of the steps, and maximises no likelihood.
    pub fn is_by_moments(self) -> bool {
        matches!(self, Self::Gmm | Self::Martingale)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Mle => "mle",
            Self::Ols => "ols",
            Self::Euler => "euler",
            Self::Gmm => "gmm",
            Self::Martingale => "martingale",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Mle => "exact maximum likelihood",
            Self::Ols => "least squares",
            Self::Euler => "the discrete (Euler) likelihood",
            Self::Gmm => "the generalised method of moments",
            Self::Martingale => "martingale estimating functions",
        }
    }

    /// Gives the method whose likelihood this one is judged by.
    pub fn likelihood(self) -> Self {
        match self {
            Self::Mle | Self::Ols | Self::Martingale => Self::Mle,
            Self::Euler | Self::Gmm => Self::Euler,
        }
    }

    pub fn scheme(self) -> Scheme {
        match self {
            Self::Mle | Self::Ols | Self::Martingale => Scheme::Exact,
            Self::Euler | Self::Gmm => Scheme::Euler,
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
    /// On a boundary, the first of these parameters is held at the value of the second.
    pub tie: Option<(usize, usize)>,
}

impl FitPlan {
    /// Gives a plan in which every parameter is free.
    pub fn free_of(model: &'static dyn Model, method: Method, optimizer: Optimizer) -> Self {
        let open = vec![None; model.parameters().len()];
        Self {
            model,
            method,
            optimizer,
            start: open.clone(),
            fixed: open,
            tie: None,
        }
    }

    /// Gives the search that is run. Moments always take the one for least squares.
    pub fn search(&self) -> Optimizer {
        match self.method.is_by_moments() {
            true => Optimizer::LevenbergMarquardt,
            false => self.optimizer,
        }
    }

    /// Lists the indices of the parameters that are to be estimated.
    pub fn free(&self) -> Vec<usize> {
        let parameters = self.model.parameters();
        let filters_factors = self.model.panel().is_some();
        (0..self.fixed.len())
            .filter(|index| self.fixed[*index].is_none())
            .filter(|index| !filters_factors || parameters[*index].role != Role::Factor)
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
        let at_bound = |index: usize| Self {
            tie: self.model.bounded_by(index).map(|bound| (index, bound)),
            ..self.fixing(index, 0.0)
        };
        let bounded = self.model.bounded().into_iter();
        bounded
            .filter(|index| self.fixed[*index].is_none())
            .map(|index| (index, at_bound(index)))
            .collect()
    }

    /// Lists the same for the limits that a history sets, each alone and with each of the bounds.
    pub(super) fn at_limits(&self, likelihood: &dyn Likelihood) -> Vec<(usize, Self)> {
        let Some((index, limits)) = self.free_limits(likelihood) else {
            return Vec::new();
        };
        let mut plans = Vec::new();
        for limit in limits {
            let plan = self.fixing(index, limit);
            plans.extend(plan.boundaries().into_iter().map(|(_, plan)| (index, plan)));
            plans.push((index, plan));
        }
        plans
    }

    /// Says whether the values make a model, and keep to the limits that the history sets.
    pub(super) fn allows(&self, values: &[f64], likelihood: &dyn Likelihood) -> bool {
        let is_within =
            |(index, [low, high]): (usize, [f64; 2])| (low..=high).contains(&values[index]);
        self.model.validate(values).is_none() && self.free_limits(likelihood).is_none_or(is_within)
    }

    fn free_limits(&self, likelihood: &dyn Likelihood) -> Option<(usize, [f64; 2])> {
        likelihood
            .limits()
            .filter(|(index, _)| self.fixed[*index].is_none())
    }

    /// Gives the likelihood's rough estimates, with the fixed values in their places.
    pub(super) fn first_guess(&self, likelihood: &dyn Likelihood) -> Vec<f64> {
        let mut known = self.fixed.clone();
        if let Some((tied, _)) = self.tie {
            known[tied] = None;
        }
        self.with_fixed(&likelihood.first_guess(&known))
    }

    /// Puts the fixed values in place of those that were guessed.
    pub(super) fn with_fixed(&self, guess: &[f64]) -> Vec<f64> {
        let pairs = guess.iter().zip(&self.fixed);
        let mut values: Vec<f64> = pairs
            .map(|(guess, fixed)| fixed.unwrap_or(*guess))
            .collect();
        if let Some((tied, bound)) = self.tie {
            values[tied] = values[bound];
        }
        values
    }

    /// A search starts at the fixed value, or else at the user's start, or else at the guess.
    pub(super) fn starting_values(&self, guess: &[f64]) -> Vec<f64> {
        let pairs = guess.iter().zip(&self.start);
        let chosen: Vec<f64> = pairs
            .map(|(guess, start)| start.unwrap_or(*guess))
            .collect();
        self.with_fixed(&chosen)
    }
}
