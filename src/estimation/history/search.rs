//! The search for the maximum of a history's likelihood.

use super::moments;
use super::no_fit::{FEWEST_RATES, NoFit, Suspect};
use crate::estimation::likelihood::{Fit, MlEstimate, ParameterTransform};
use crate::estimation::plan::{FitPlan, LEAST_VOLATILITY, Method, Optimizer};
use crate::math::search::{self, Minimum, Search};
use crate::math::stats;
use crate::models::{Likelihood, Role, Scheme};
use crate::rates::History;

pub fn fit(plan: &FitPlan, history: History) -> Result<Fit, NoFit> {
    let estimated = plan.free().len();
    let fewest_rates = if estimated == 0 { 2 } else { FEWEST_RATES };
    if history.rates.len() < fewest_rates {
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
    let mut moment_fit = None;
    let (estimate, on_boundary) = if plan.method.is_by_moments() {
        let matched = moments::fit(plan, history)?;
        moment_fit = Some(matched.test);
        (matched.estimate, matched.on_boundary)
    } else if plan.method == Method::Ols && estimated > 0 {
        (problem.least_squares()?, None)
    } else {
        problem.maximum_within_bounds()?
    };

    let log_likelihood = |values: &[f64]| likelihood.log_likelihood(values);
    let mut fit = estimate.into_fit(&log_likelihood, estimated, history.years.len());
    if !fit.log_likelihood.is_finite() {
        return Err(problem.not_converged(fit.iterations));
    }
    fit.on_boundary = on_boundary;
    fit.moment_fit = moment_fit;
    fit.moments = likelihood.moments(&fit.params);
    fit.residuals = likelihood.residuals(&fit.params, history);
    fit.sum_v2 = fit.residuals.iter().map(|v| v * v).sum();
    Ok(fit)
}

struct Problem<'a> {
    plan: &'a FitPlan,
    likelihood: &'a dyn Likelihood,
    history: History<'a>,
}

/// The end of a search that could start.
struct Attempt {
    estimate: Result<MlEstimate, NoFit>,
    /// The search got this high, whether or not that is a confirmed maximum.
    log_likelihood_reached: f64,
}

impl Problem<'_> {
    fn under<'a>(&'a self, plan: &'a FitPlan) -> Problem<'a> {
        Problem { plan, ..*self }
    }

    /// Finds the maximum among the allowed values, and the parameter at its bound there, if any.
    fn maximum_within_bounds(&self) -> Result<(MlEstimate, Option<usize>), NoFit> {
        let interior = self.maximise()?;
        let height = |estimate: &MlEstimate| self.likelihood.log_likelihood(&estimate.values);

        let on_boundary = |(index, plan): (usize, FitPlan)| {
            let attempt = self.under(&plan).maximise().ok()?;
            Some((attempt.estimate.ok()?, index))
        };
        let edges = [self.plan.boundaries(), self.plan.at_limits(self.likelihood)].concat();
        let boundaries = edges.into_iter().filter_map(on_boundary);
        let best_boundary = boundaries.max_by(|(a, _), (b, _)| height(a).total_cmp(&height(b)));

        // A search that runs into a bound confirms no maximum. The estimate on the boundary then
        // stands for it, unless the search got higher.
        let height_to_beat = match &interior.estimate {
            Ok(estimate) => height(estimate),
            Err(_) => interior.log_likelihood_reached - 1e-3,
        };
        match best_boundary {
            Some((estimate, index)) if height(&estimate) > height_to_beat => {
                Ok((estimate, Some(index)))
            }
            _ => Ok((interior.estimate?, None)),
        }
    }

    fn maximise(&self) -> Result<Attempt, NoFit> {
        let free = self.plan.free();
        let guess = self.guess()?;
        let start = self.plan.starting_values(&guess);
        if free.is_empty() {
            return Ok(Attempt {
                estimate: Ok(MlEstimate::given(start)),
                log_likelihood_reached: f64::NAN,
            });
        }

        let (reached, search) = match self.plan.optimizer {
            Optimizer::NelderMead => self.nelder_mead(&guess, &start, &free),
            Optimizer::LevenbergMarquardt => self.levenberg_marquardt(&guess, &start, &free)?,
        };

        let transform = self.transform(&reached, &free);
        let is_usable = search.settled && !self.forgets_each_step(&reached);
        let estimate = match self.confirm(&transform, &guess).filter(|_| is_usable) {
            Some(minimum) => {
                let log_densities = |values: &[f64]| self.likelihood.log_densities(values);
                Ok(MlEstimate::at(
                    minimum,
                    &transform,
                    &log_densities,
                    start,
                    search.iterations,
                ))
            }
            None if self.lacks_persistence(&guess, &reached) => Err(NoFit::NoPersistence),
            None => Err(self.not_converged(search.iterations)),
        };
        Ok(Attempt {
            estimate,
            log_likelihood_reached: self.likelihood.log_likelihood(&reached),
        })
    }

    fn guess(&self) -> Result<Vec<f64>, NoFit> {
        let mut guess = self.plan.first_guess(self.likelihood);
        if let Some(volatility) = self.free_index(Role::Volatility) {
            guess[volatility] = self.best_volatility(&guess).unwrap_or(guess[volatility]);
            if guess[volatility] < LEAST_VOLATILITY {
                return Err(NoFit::NoNoise);
            }
        }
        Ok(guess)
    }

    /// Checks that the centre of `transform` is an allowed maximum, no worse than the guess.
    fn confirm(&self, transform: &ParameterTransform, guess: &[f64]) -> Option<Minimum> {
        let cost = |point: &[f64]| -self.likelihood.log_likelihood(&transform.values(point));
        let minimum = search::confirm(&cost, &transform.centre())?;

        let is_no_worse = cost(&minimum.point) <= cost(&transform.point(guess)) + 1e-6;
        let values = transform.values(&minimum.point);
        let is_allowed = self.plan.allows(&values, self.likelihood);
        (is_no_worse && is_allowed).then_some(minimum)
    }

    /// Returns the values that the search reached, and its record.
    fn nelder_mead(&self, guess: &[f64], start: &[f64], free: &[usize]) -> (Vec<f64>, Search) {
        let transform = self.transform(guess, free);
        let cost = |point: &[f64]| {
            // The cost has no value outside the model's bounds, which keeps the search inside them.
            let values = transform.values(point);
            match self.plan.allows(&values, self.likelihood) {
                false => f64::NAN,
                true => -self.likelihood.log_likelihood(&values),
            }
        };
        let search = search::nelder_mead(&cost, &transform.point(start));
        (transform.values(&search.point), search)
    }

    /// With the volatility concentrated out, the likelihood is a sum of squares: the residuals
    /// times the geometric mean of their standard deviations.
    fn levenberg_marquardt(
        &self,
        guess: &[f64],
        start: &[f64],
        free: &[usize],
    ) -> Result<(Vec<f64>, Search), NoFit> {
        let at_guess = self
            .likelihood
            .sum_of_squares(guess)
            .ok_or(NoFit::Unsupported)?;
        let volatility = self.volatility_index()?;
        let fixed_volatility = self.plan.fixed[volatility];

        let mut searched = free.to_vec();
        searched.retain(|index| *index != volatility);
        if searched.is_empty() {
            return Ok((guess.to_vec(), Search::at_rest()));
        }

        let transform = self.transform(guess, &searched);
        let count = self.history.years.len() as f64;
        let residuals = |point: &[f64]| {
            let Some(squares) = self.likelihood.sum_of_squares(&transform.values(point)) else {
                return Vec::new();
            };
            let log_scale = squares.log_scale - at_guess.log_scale;
            let scaled = |factor: f64| {
                let residuals = squares.residuals.iter();
                residuals.map(move |residual| residual * factor / guess[volatility])
            };
            if fixed_volatility.is_none() {
                return scaled(libm::exp(log_scale / count)).collect();
            }

            // The log term joins the sum as one more square, lifted so that it stays positive.
            let log_term = (2.0 * log_scale + 50.0 * count).sqrt();
            scaled(1.0).chain([log_term]).collect()
        };

        let search = search::levenberg_marquardt(&residuals, &transform.point(start));
        let mut values = transform.values(&search.point);
        values[volatility] = fixed_volatility
            .or(self.best_volatility(&values))
            .ok_or(NoFit::Unsupported)?;
        Ok((values, search))
    }

    /// Least squares has the drift of the likelihood at a free volatility. Its variance differs
    /// only in the divisor.
    fn least_squares(&self) -> Result<MlEstimate, NoFit> {
        let volatility = self.volatility_index()?;
        let mut freed = self.plan.clone();
        let fixed_volatility = freed.fixed[volatility].take();
        let mut estimate = self.under(&freed).maximise()?.estimate?;

        let count = self.history.years.len() as f64;
        let drift_terms = freed.free().len() as f64 - 1.0;
        let by_likelihood = estimate.values[volatility];
        let unbiased = by_likelihood * (count / (count - drift_terms)).sqrt();
        estimate.values[volatility] = fixed_volatility.unwrap_or(unbiased);
        estimate.start[volatility] = fixed_volatility.unwrap_or(estimate.start[volatility]);
        estimate.recentre();

        let widening = estimate.values[volatility] / by_likelihood;
        for errors in [&mut estimate.std_errors, &mut estimate.robust_std_errors] {
            for (error, fixed) in errors.iter_mut().zip(&self.plan.fixed) {
                *error = error
                    .filter(|_| fixed.is_none())
                    .map(|error| error * widening);
            }
        }
        Ok(estimate)
    }

    fn transform(&self, centre: &[f64], free: &[usize]) -> ParameterTransform {
        let log_likelihood = |values: &[f64]| self.likelihood.log_likelihood(values);
        let mean_rate = stats::mean(self.history.rates);
        ParameterTransform::around(self.plan, &log_likelihood, centre, free, mean_rate)
    }

    fn volatility_index(&self) -> Result<usize, NoFit> {
        self.plan
            .model
            .index_of(Role::Volatility)
            .ok_or(NoFit::Unsupported)
    }

    fn free_index(&self, role: Role) -> Option<usize> {
        let index = self.plan.model.index_of(role)?;
        self.plan.fixed[index].is_none().then_some(index)
    }

    /// Gives the volatility that suits the other values best, where it has a closed form.
    fn best_volatility(&self, values: &[f64]) -> Option<f64> {
        let squares = self.likelihood.sum_of_squares(values)?;
        Some((squares.total() / self.history.years.len() as f64).sqrt())
    }

    /// Says whether the speed is so high that the exact likelihood has gone flat in it.
    fn forgets_each_step(&self, values: &[f64]) -> bool {
        let is_too_fast = |speed: usize| values[speed] * stats::min(self.history.years) > 10.0;
        self.plan.method.scheme() == Scheme::Exact
            && self.free_index(Role::Speed).is_some_and(is_too_fast)
    }

    /// A search from the user's own start says nothing about the data by running off.
    fn lacks_persistence(&self, guess: &[f64], reached: &[f64]) -> bool {
        let ran_off = !self.has_chosen_start() && self.forgets_each_step(reached);
        ran_off || self.forgets_each_step(guess)
    }

    fn has_chosen_start(&self) -> bool {
        self.plan.start.iter().any(Option::is_some)
    }

    fn not_converged(&self, iterations: usize) -> NoFit {
        let suspect = if self.has_chosen_start() {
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
}
