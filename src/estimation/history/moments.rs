//! Fitting by moments: the generalised method of moments, and martingale estimating functions.
//!
//! Both ask that some functions of a step's error have a mean of 0. Where there are more of them
//! than free parameters, they are weighted by the inverse of their covariance at the estimates of
//! the widest model, with no lags and no iteration.

use super::no_fit::NoFit;
use crate::estimation::likelihood::{JTest, MlEstimate, MomentFit, NestedFit, ParameterTransform};
use crate::estimation::plan::{FitPlan, Method};
use crate::math::correlation::{Matrix, cholesky};
use crate::math::linear::dot;
use crate::math::search::{self, Minimum, Search};
use crate::math::special::chi_squared_tail;
use crate::math::{derivatives, roots, stats};
use crate::models::{CATALOGUE, Likelihood, Model, Moments};
use crate::rates::{History, Step};
use nalgebra::DMatrix;

/// With as many parameters as moments, a J above this means that the equations are not solved.
const SOLVED: f64 = 1e-10;

pub struct Matched {
    pub estimate: MlEstimate,
    pub on_boundary: Option<usize>,
    pub test: MomentFit,
}

pub fn fit(plan: &FitPlan, history: History) -> Result<Matched, NoFit> {
    if stats::min(history.rates) <= 0.0 {
        return Err(NoFit::MomentsNeedPositiveRates);
    }
    let equations = Equations::of(plan, history).ok_or(NoFit::MomentsUnmatched)?;
    let (solution, on_boundary) = equations
        .solve_within_bounds(plan)
        .ok_or(NoFit::MomentsUnmatched)?;
    let estimate = equations
        .estimate_at(&solution)
        .ok_or(NoFit::MomentsUnmatched)?;

    Ok(Matched {
        estimate,
        on_boundary,
        test: MomentFit {
            j_test: solution.j_test,
            nested: match plan.method {
                Method::Gmm => equations.test_every_model(plan),
                _ => Vec::new(),
            },
            weights: equations.weights,
        },
    })
}

/// Gives the estimates alone, for the many refits of a bootstrap.
pub fn estimate(plan: &FitPlan, history: History) -> Option<Vec<f64>> {
    let (solution, _) = Equations::of(plan, history)?.solve_within_bounds(plan)?;
    Some(solution.values)
}

/// Gives the functions of one step whose means should be 0. The fourth is only the GMM's.
fn functions(method: Method, step: Step, moments: Moments) -> [f64; 4] {
    let error = step.to - moments.mean;
    let excess = error * error - moments.sd * moments.sd;
    match method {
        Method::Martingale => [error / step.from, error, excess / step.from, 0.0],
        _ => [error, error * step.from, excess, excess * step.from],
    }
}

/// Solves the GMM's four equations for any linear drift and any power of the rate.
fn unrestricted_moments(history: History) -> Option<Vec<Moments>> {
    let total = |term: &dyn Fn(Step) -> f64| history.steps().map(term).sum::<f64>();
    let span = total(&|step| step.years);
    let centre = total(&|step| step.from * step.years) / span;
    let drift = total(&|step| step.to - step.from) / span;
    let slope = total(&|step| (step.from - centre) * (step.to - step.from))
        / total(&|step| (step.from - centre).powi(2) * step.years);
    let mean = |step: Step| step.from + (drift + slope * (step.from - centre)) * step.years;

    // The variances must have the same total as the squared errors, and the same mean rate.
    let square = |step: Step| (step.to - mean(step)).powi(2);
    let shape = |step: Step, gamma: f64| libm::pow(step.from / centre, 2.0 * gamma) * step.years;
    let mean_rate =
        |weight: &dyn Fn(Step) -> f64| total(&|step| weight(step) * step.from) / total(weight);
    let wanted = mean_rate(&square);
    let gamma = roots::crossing(
        |gamma| mean_rate(&|step| shape(step, gamma)) - wanted,
        0.5,
        0.5,
    )?;
    let scale = total(&square) / total(&|step| shape(step, gamma));

    let moments = |step: Step| Moments {
        mean: mean(step),
        sd: (scale * shape(step, gamma)).sqrt(),
    };
    Some(history.steps().map(moments).collect())
}

struct Equations<'a> {
    method: Method,
    history: History<'a>,
    /// See [`MomentFit::weights`].
    weights: Matrix,
}

struct Solution<'a> {
    values: Vec<f64>,
    j_test: JTest,
    start: Vec<f64>,
    search: Search,
    transform: ParameterTransform,
    likelihood: Box<dyn Likelihood + 'a>,
}

impl<'a> Equations<'a> {
    fn of(plan: &FitPlan, history: History<'a>) -> Option<Self> {
        if plan.method == Method::Gmm {
            return Self::weighted_at(plan.method, history, unrestricted_moments(history)?);
        }

        // Any weights give the same solution when every parameter is free.
        let free = FitPlan::free_of(plan.model, plan.method, plan.optimizer);
        let likelihood = plan.model.likelihood(history, plan.method.scheme())?;
        let guess = free.first_guess(&*likelihood);
        let rough = Self::weighted_at(plan.method, history, likelihood.moments(&guess))?;
        let widest = rough.solve(&free).map_or(guess, |solution| solution.values);
        Self::weighted_at(plan.method, history, likelihood.moments(&widest))
    }

    fn weighted_at(method: Method, history: History<'a>, moments: Vec<Moments>) -> Option<Self> {
        let count = if method == Method::Gmm { 4 } else { 3 };
        let steps = history.steps().zip(moments);
        let rows: Vec<[f64; 4]> = steps
            .map(|(step, moments)| functions(method, step, moments))
            .collect();
        let product = |i: usize, j: usize| rows.iter().map(|row| row[i] * row[j]).sum::<f64>();

        // The functions differ in size by many powers of ten, so they are scaled first.
        let sizes: Vec<f64> = (0..count).map(|i| product(i, i).sqrt()).collect();
        let correlation = |i: usize, j: usize| product(i, j) / (sizes[i] * sizes[j]);
        let root = cholesky(
            &(0..count)
                .map(|i| (0..count).map(|j| correlation(i, j)).collect())
                .collect(),
        );

        let mut weights: Matrix = Vec::new();
        for (i, row) in root.iter().enumerate() {
            let weight = |j: usize| {
                let own = if i == j {
                    rows.len() as f64 / sizes[i]
                } else {
                    0.0
                };
                let earlier: f64 = (0..i).map(|k| row[k] * weights[k][j]).sum();
                (own - earlier) / row[i]
            };
            weights.push((0..count).map(weight).collect());
        }
        let is_finite = weights.iter().flatten().all(|weight| weight.is_finite());
        is_finite.then_some(Self {
            method,
            history,
            weights,
        })
    }

    /// Gives each step's share of the weighted means.
    fn shares(&self, moments: Vec<Moments>) -> impl Iterator<Item = Vec<f64>> {
        let count = moments.len() as f64;
        self.history
            .steps()
            .zip(moments)
            .map(move |(step, moments)| {
                let functions = functions(self.method, step, moments);
                self.weights
                    .iter()
                    .map(|row| dot(row, &functions) / count)
                    .collect()
            })
    }

    /// The squares of these add up to J.
    fn weighted_means(&self, likelihood: &dyn Likelihood, values: &[f64]) -> Vec<f64> {
        let mut means = [0.0; 4];
        let count = self.history.years.len() as f64;
        for (step, moments) in self.history.steps().zip(likelihood.moments(values)) {
            for (mean, value) in means.iter_mut().zip(functions(self.method, step, moments)) {
                *mean += value / count;
            }
        }
        self.weights.iter().map(|row| dot(row, &means)).collect()
    }

    /// Gives the solution, and the parameter that is at its bound there, if any.
    fn solve_within_bounds(&self, plan: &FitPlan) -> Option<(Solution<'a>, Option<usize>)> {
        let on_boundary = |(index, plan): (usize, FitPlan)| Some((self.solve(&plan)?, Some(index)));
        let inside = self.solve(plan).map(|solution| (solution, None));
        inside.or_else(|| plan.boundaries().into_iter().find_map(on_boundary))
    }

    fn solve(&self, plan: &FitPlan) -> Option<Solution<'a>> {
        let likelihood = plan.model.likelihood(self.history, self.method.scheme())?;
        let statistic = |values: &[f64]| {
            let means = self.weighted_means(&*likelihood, values);
            dot(&means, &means)
        };
        let free = plan.free();
        let guess = plan.first_guess(&*likelihood);
        let start = plan.starting_values(&guess);
        let height = |values: &[f64]| -statistic(values) / 2.0;
        let mean_rate = stats::mean(self.history.rates);
        let transform = ParameterTransform::around(plan, &height, &guess, &free, mean_rate);

        let means = |point: &[f64]| self.weighted_means(&*likelihood, &transform.values(point));
        let search = match free.is_empty() {
            true => Search::at_rest(),
            false => search::levenberg_marquardt(&means, &transform.point(&start)),
        };
        let values = transform.values(&search.point);
        let degrees = self.weights.len() - free.len();
        let statistic = statistic(&values);

        let is_solved =
            search.settled && statistic.is_finite() && (degrees > 0 || statistic < SOLVED);
        (is_solved && plan.model.validate(&values).is_none()).then(|| Solution {
            j_test: JTest {
                statistic: if degrees > 0 { statistic } else { 0.0 },
                degrees,
                p: (degrees > 0).then(|| chi_squared_tail(statistic, degrees)),
            },
            values,
            start,
            search,
            transform,
            likelihood,
        })
    }

    /// Adds the standard errors, from the slopes of the weighted means.
    fn estimate_at(&self, solution: &Solution) -> Option<MlEstimate> {
        let Solution {
            likelihood,
            transform,
            search,
            values,
            ..
        } = solution;
        if search.point.is_empty() {
            return Some(MlEstimate::given(values.clone()));
        }
        let means = |values: &[f64]| self.weighted_means(&**likelihood, values);
        let slopes = derivatives::jacobian(&|point| means(&transform.values(point)), &search.point);
        let size = search.point.len();
        let product = |i, j| dot(slopes.column(i).as_slice(), slopes.column(j).as_slice());
        let minimum = Minimum {
            point: search.point.clone(),
            inverse_hessian: DMatrix::from_fn(size, size, product).cholesky()?.inverse(),
        };

        // The slope of each of these terms is what its step adds to the slope of J/2.
        let shares: Vec<Vec<f64>> = self.shares(likelihood.moments(values)).collect();
        let terms = |values: &[f64]| {
            let means = means(values);
            shares.iter().map(|share| dot(share, &means)).collect()
        };
        let start = solution.start.clone();
        Some(MlEstimate::at(
            minimum,
            transform,
            &terms,
            start,
            search.iterations,
        ))
    }

    fn test_every_model(&self, template: &FitPlan) -> Vec<NestedFit> {
        let suited = CATALOGUE
            .iter()
            .filter(|model| model.history().is_some_and(|history| history.suits_gmm()));
        let test = |model: &&'static dyn Model| {
            let plan = FitPlan::free_of(*model, template.method, template.optimizer);
            let (solution, _) = self.solve_within_bounds(&plan)?;
            Some((*model, solution.values, solution.j_test))
        };
        suited.filter_map(test).collect()
    }
}
