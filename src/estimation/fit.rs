//! Fitting a model to a history.

use super::peak::MlEstimate;
use super::space::{ParameterTransform, SamplingDistribution};
use crate::math::search;
use crate::math::search::Search;
use crate::math::stats;
use crate::models::{Likelihood, Model, Moments, Role, Scheme};
use crate::rates::History;

/// Three parameters need three steps.
pub const FEWEST_RATES: usize = 4;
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

    /// The method whose likelihood this one is judged by.
    pub fn likelihood(self) -> Self {
        if self == Self::Ols { Self::Mle } else { self }
    }

    pub fn scheme(self) -> Scheme {
        if self == Self::Euler {
            Scheme::Euler
        } else {
            Scheme::Exact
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
        if self == Self::NelderMead {
            "nelder-mead"
        } else {
            "lm"
        }
    }

    pub fn title(self) -> &'static str {
        if self == Self::NelderMead {
            "Nelder-Mead"
        } else {
            "Levenberg-Marquardt"
        }
    }
}

/// What to fit, and how. `start` and `fixed` are in the model's order of parameters.
#[derive(Clone)]
pub struct FitPlan {
    pub model: &'static dyn Model,
    pub method: Method,
    pub optimizer: Optimizer,
    pub start: Vec<Option<f64>>,
    pub fixed: Vec<Option<f64>>,
}

impl FitPlan {
    pub fn free(&self) -> Vec<usize> {
        let is_estimated = |index: &usize| self.model.parameters()[*index].role != Role::Factor;
        (0..self.fixed.len())
            .filter(|index| self.fixed[*index].is_none())
            .filter(is_estimated)
            .collect()
    }

    pub fn holding(&self, index: usize, value: f64) -> Self {
        let mut plan = self.clone();
        plan.fixed[index] = Some(value);
        plan
    }

    /// For each free parameter that has a bound, its index and the plan that holds it there.
    pub fn boundaries(&self) -> Vec<(usize, Self)> {
        let free = self
            .model
            .bounded()
            .into_iter()
            .filter(|index| self.fixed[*index].is_none());
        free.map(|index| (index, self.holding(index, 0.0)))
            .collect()
    }
}

/// Why a history gives no fit. The wording, with its remedy, is in `results::engine_messages`.
#[derive(Debug, PartialEq)]
pub enum NoFit {
    /// The history has only this many rates.
    TooFew(usize),
    /// The rate never changes.
    Constant,
    /// The rates follow a formula, so the likelihood has no maximum.
    NoNoise,
    /// One rate says nothing about the next, so no finite speed fits.
    NoPersistence,
    NotConverged {
        optimizer: Optimizer,
        iterations: usize,
        suspect: Suspect,
    },
    /// The model lacks what the method or the optimizer needs.
    Unsupported,
}

/// The likeliest reason that a search did not converge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suspect {
    /// The search began at values that the user chose.
    StartingValues,
    /// The model's likelihood may have no peak on these rates.
    Likelihood,
    /// A regression has a peak, so the optimizer or the fixed values are at fault.
    Search,
}

/// A confirmed maximum of the likelihood. A search that did not reach one never becomes a `Fit`.
#[derive(Clone, Debug)]
pub struct Fit {
    pub params: Vec<f64>,
    pub std_errors: Vec<Option<f64>>,
    /// From the sandwich covariance, which allows for fat tails.
    pub robust_std_errors: Vec<Option<f64>>,
    pub scatter: Option<SamplingDistribution>,
    pub start: Vec<f64>,
    pub start_log_likelihood: f64,
    pub log_likelihood: f64,
    pub moments: Vec<Moments>,
    /// The standardised residual v of each step.
    pub residuals: Vec<f64>,
    pub sum_v2: f64,
    pub estimated: usize,
    /// The steps of a history, or the yields of a panel.
    pub observations: usize,
    /// A parameter whose best value is its bound of 0. It has no standard error.
    pub on_boundary: Option<usize>,
    pub iterations: usize,
}

impl Fit {
    pub fn aic(&self) -> f64 {
        2.0 * self.estimated as f64 - 2.0 * self.log_likelihood
    }

    pub fn bic(&self) -> f64 {
        self.estimated as f64 * libm::log(self.observations as f64) - 2.0 * self.log_likelihood
    }
}

pub fn fit(plan: &FitPlan, history: History) -> Result<Fit, NoFit> {
    let estimated = plan.free().len();
    if history.rates.len() < if estimated == 0 { 2 } else { FEWEST_RATES } {
        return Err(NoFit::TooFew(history.rates.len()));
    }
    if estimated > 0 && stats::min(history.rates) == stats::max(history.rates) {
        return Err(NoFit::Constant);
    }
    let likelihood = plan
        .model
        .likelihood(history, plan.method.scheme())
        .ok_or(NoFit::Unsupported)?;
    let problem = Problem {
        plan,
        likelihood: &*likelihood,
        history,
    };
    let (peak, on_boundary) = match plan.method {
        Method::Ols if estimated > 0 => (problem.least_squares()?, None),
        _ => problem.highest_peak()?,
    };
    let residuals = likelihood.residuals(&peak.params, history);
    let fit = Fit {
        on_boundary,
        moments: likelihood.moments(&peak.params),
        sum_v2: residuals.iter().map(|v| v * v).sum(),
        residuals,
        ..peak.into_fit(
            &|params| likelihood.log_likelihood(params),
            estimated,
            history.years.len(),
        )
    };
    if fit.log_likelihood.is_finite() {
        Ok(fit)
    } else {
        Err(problem.not_converged(fit.iterations))
    }
}

struct Problem<'a> {
    plan: &'a FitPlan,
    likelihood: &'a dyn Likelihood,
    history: History<'a>,
}

pub fn overlaid(values: &[f64], over: &[Option<f64>]) -> Vec<f64> {
    values
        .iter()
        .zip(over)
        .map(|(value, over)| over.unwrap_or(*value))
        .collect()
}

impl Problem<'_> {
    /// The peak among the allowed values, and the parameter that is at its bound there, if one is.
    fn highest_peak(&self) -> Result<(MlEstimate, Option<usize>), NoFit> {
        let (inside, reached) = self.maximise()?;
        let on_edge = |(index, plan): (usize, FitPlan)| {
            Some((
                Problem {
                    plan: &plan,
                    ..*self
                }
                .maximise()
                .ok()?
                .0
                .ok()?,
                Some(index),
            ))
        };
        let height = |peak: &MlEstimate| self.likelihood.log_likelihood(&peak.params);
        let edge = self
            .plan
            .boundaries()
            .into_iter()
            .filter_map(on_edge)
            .max_by(|a, b| height(&a.0).total_cmp(&height(&b.0)));
        // A search that runs into a bound confirms no peak. The edge stands for it, unless the search got higher.
        match (inside, edge) {
            (Ok(peak), Some(edge)) if height(&edge.0) > height(&peak) => Ok(edge),
            (Err(_), Some(edge)) if height(&edge.0) > reached - 1e-3 => Ok(edge),
            (inside, _) => Ok((inside?, None)),
        }
    }

    /// Without a value outside the model's bounds, which keeps a search inside them.
    fn allowed(&self, params: &[f64]) -> f64 {
        if self.plan.model.validate(params).is_some() {
            f64::NAN
        } else {
            self.likelihood.log_likelihood(params)
        }
    }

    fn space(&self, centre: &[f64], free: &[usize]) -> ParameterTransform {
        ParameterTransform::around(
            self.plan.model,
            &|params| self.likelihood.log_likelihood(params),
            centre,
            free,
            stats::mean(self.history.rates),
        )
    }

    /// The search's result, and the highest ln L that it reached.
    fn maximise(&self) -> Result<(Result<MlEstimate, NoFit>, f64), NoFit> {
        let (plan, free) = (self.plan, self.plan.free());
        let guess = self.guess()?;
        let start = overlaid(&overlaid(&guess, &plan.start), &plan.fixed);
        if free.is_empty() {
            return Ok((Ok(MlEstimate::given(start)), f64::NAN));
        }
        let (reached, search) = match plan.optimizer {
            Optimizer::NelderMead => self.by_simplex(&guess, &start, &free),
            Optimizer::LevenbergMarquardt => self.by_squares(&guess, &start, &free)?,
        };
        let space = self.space(&reached, &free);
        let cost = |point: &[f64]| -self.likelihood.log_likelihood(&space.params(point));
        let no_worse_than_guess =
            |minimum: &search::Minimum| cost(&minimum.point) <= cost(&space.point(&guess)) + 1e-6;
        let is_allowed = |minimum: &search::Minimum| {
            plan.model.validate(&space.params(&minimum.point)).is_none()
        };
        let confirmed = search::confirm(&cost, &vec![0.0; free.len()])
            .filter(no_worse_than_guess)
            .filter(is_allowed);
        let found = match confirmed.filter(|_| search.settled && !self.forgets_each_step(&reached))
        {
            Some(minimum) => Ok(MlEstimate::at(
                minimum,
                &space,
                &|params| self.likelihood.log_densities(params),
                start,
                search.iterations,
            )),
            None => {
                let unsteered = plan.start.iter().all(Option::is_none);
                let no_persistence = (unsteered && self.forgets_each_step(&reached))
                    || self.forgets_each_step(&guess);
                Err(if no_persistence {
                    NoFit::NoPersistence
                } else {
                    self.not_converged(search.iterations)
                })
            }
        };
        Ok((found, self.likelihood.log_likelihood(&reached)))
    }

    fn guess(&self) -> Result<Vec<f64>, NoFit> {
        let mut guess = overlaid(
            &self.likelihood.first_guess(&self.plan.fixed),
            &self.plan.fixed,
        );
        if let Some(volatility) = self.free_index(Role::Volatility) {
            guess[volatility] = self.best_volatility(&guess).unwrap_or(guess[volatility]);
            if guess[volatility] < LEAST_VOLATILITY {
                return Err(NoFit::NoNoise);
            }
        }
        Ok(guess)
    }

    fn free_index(&self, role: Role) -> Option<usize> {
        self.plan
            .model
            .index_of(role)
            .filter(|index| self.plan.fixed[*index].is_none())
    }

    fn best_volatility(&self, params: &[f64]) -> Option<f64> {
        let squares = self.likelihood.sum_of_squares(params)?;
        Some(
            (squares.residuals.iter().map(|r| r * r).sum::<f64>()
                / self.history.years.len() as f64)
                .sqrt(),
        )
    }

    /// Whether the speed is so high that the exact likelihood has gone flat in it.
    fn forgets_each_step(&self, params: &[f64]) -> bool {
        let exact = self.plan.method.scheme() == Scheme::Exact;
        exact
            && self
                .free_index(Role::Speed)
                .is_some_and(|speed| params[speed] * stats::min(self.history.years) > 10.0)
    }

    fn not_converged(&self, iterations: usize) -> NoFit {
        let suspect = if self.plan.start.iter().any(Option::is_some) {
            Suspect::StartingValues
        } else if self.plan.model.is_regression() {
            Suspect::Search
        } else {
            Suspect::Likelihood
        };
        NoFit::NotConverged {
            optimizer: self.plan.optimizer,
            iterations,
            suspect,
        }
    }

    fn by_simplex(&self, guess: &[f64], start: &[f64], free: &[usize]) -> (Vec<f64>, Search) {
        let space = self.space(guess, free);
        let search = search::nelder_mead(
            &|point| -self.allowed(&space.params(point)),
            &space.point(start),
        );
        (space.params(&search.point), search)
    }

    /// With the volatility concentrated out, the likelihood is a sum of squares: the residuals times the
    /// geometric mean of their standard deviations.
    fn by_squares(
        &self,
        guess: &[f64],
        start: &[f64],
        free: &[usize],
    ) -> Result<(Vec<f64>, Search), NoFit> {
        let at_guess = self
            .likelihood
            .sum_of_squares(guess)
            .ok_or(NoFit::Unsupported)?;
        let volatility = self
            .plan
            .model
            .index_of(Role::Volatility)
            .ok_or(NoFit::Unsupported)?;
        let moving: Vec<usize> = free
            .iter()
            .copied()
            .filter(|index| *index != volatility)
            .collect();
        if moving.is_empty() {
            return Ok((
                guess.to_vec(),
                Search {
                    point: Vec::new(),
                    iterations: 0,
                    settled: true,
                },
            ));
        }
        let (space, count) = (self.space(guess, &moving), self.history.years.len() as f64);
        let residuals = |point: &[f64]| {
            let Some(squares) = self.likelihood.sum_of_squares(&space.params(point)) else {
                return Vec::new();
            };
            let log_scale = squares.log_scale - at_guess.log_scale;
            let scaled = |factor: f64| {
                squares
                    .residuals
                    .iter()
                    .map(move |r| r * factor / guess[volatility])
            };
            match self.plan.fixed[volatility] {
                None => scaled(libm::exp(log_scale / count)).collect(),
                // The log term joins the sum as one more square, lifted so that it stays positive.
                Some(_) => scaled(1.0)
                    .chain([(2.0 * log_scale + 50.0 * count).sqrt()])
                    .collect(),
            }
        };
        let search = search::levenberg_marquardt(&residuals, &space.point(start));
        let mut params = space.params(&search.point);
        params[volatility] = self.plan.fixed[volatility]
            .or(self.best_volatility(&params))
            .ok_or(NoFit::Unsupported)?;
        Ok((params, search))
    }

    /// Least squares shares its drift with the likelihood at a free volatility, and differs in the divisor.
    fn least_squares(&self) -> Result<MlEstimate, NoFit> {
        let volatility = self
            .plan
            .model
            .index_of(Role::Volatility)
            .ok_or(NoFit::Unsupported)?;
        let mut plan = self.plan.clone();
        let held = plan.fixed[volatility].take();
        let mut peak = Problem {
            plan: &plan,
            ..*self
        }
        .maximise()?
        .0?;
        let (count, drift_terms) = (
            self.history.years.len() as f64,
            plan.free().len() as f64 - 1.0,
        );
        let unbiased = peak.params[volatility] * (count / (count - drift_terms)).sqrt();
        let widening = held.unwrap_or(unbiased) / peak.params[volatility];
        peak.params[volatility] = held.unwrap_or(unbiased);
        peak.start[volatility] = held.unwrap_or(peak.start[volatility]);
        peak.scatter = peak.scatter.map(|scatter| scatter.recentred(&peak.params));
        let errors = peak.std_errors.iter_mut().zip(&self.plan.fixed);
        for (error, fixed) in errors.chain(peak.robust_std_errors.iter_mut().zip(&self.plan.fixed))
        {
            *error = error
                .filter(|_| fixed.is_none())
                .map(|error| error * widening);
        }
        Ok(peak)
    }
}
