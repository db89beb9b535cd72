//! Fitting a model of several factors to a panel of yields.

use super::fit::overlaid;
use super::peak::MlEstimate;
use super::research::CLOSE_ENOUGH;
use super::space::ParameterTransform;
use super::{Bootstrap, Fit, FitPlan};
use crate::error::Warning;
use crate::math::random::Purpose;
use crate::math::simd::Lanes;
use crate::math::{search, stats};
use crate::models::kalman::ObservedYields as Yields;
use crate::models::{Factors, PER_FACTOR, Parameters, Scheme};
use crate::rates::Panel;
use crate::simulation::{Draws, Simulation, TimeGrid};
use rayon::prelude::*;

/// The likelihood may have several peaks, so a search starts from each of these sets of speeds.
const STARTING_SPEEDS: [[f64; 3]; 2] = [[0.02, 0.4, 2.0], [0.1, 1.0, 0.3]];
/// A search is started afresh, with the likelihood's shape where it got to, at most this often.
const ROUNDS: usize = 8;

pub struct PanelFit {
    pub panel: Panel,
    pub fit: Fit,
    /// Filtered, on each date.
    pub factors: Vec<Factors>,
    /// Each yield less the model's at the filtered factors.
    pub errors: Vec<Vec<Option<f64>>>,
}

fn log_densities(params: &[f64], yields: Yields) -> Vec<f64> {
    kalman(params.len())
        .filter(params, yields)
        .iter()
        .map(|date| date.log_density)
        .collect()
}

fn log_likelihood(params: &[f64], yields: Yields) -> f64 {
    log_densities(params, yields).iter().sum()
}

fn yields_of(panel: &Panel) -> Yields<'_> {
    Yields {
        tenors: &panel.quoted.tenors,
        rows: &panel.yields,
        years: &panel.clock.years,
    }
}

/// The factors are alike but for their names, so the slowest is called the first. It keeps the level.
fn in_order_of_speed(params: &[f64]) -> Vec<f64> {
    let mut factors: Vec<Vec<f64>> = params.chunks_exact(PER_FACTOR).map(Vec::from).collect();
    factors.sort_by(|a, b| a[0].total_cmp(&b[0]));
    factors
        .iter_mut()
        .zip(params.chunks_exact(PER_FACTOR))
        .for_each(|(factor, place)| factor[1] = place[1]);
    [factors.concat(), vec![params[params.len() - 1]]].concat()
}

fn climb(plan: &FitPlan, yields: Yields, start: Vec<f64>) -> Option<MlEstimate> {
    let (free, height) = (plan.free(), |params: &[f64]| log_likelihood(params, yields));
    let interchangeable = plan.fixed.iter().flatten().count() < plan.fixed.len() / PER_FACTOR;
    let (mut params, mut iterations, origin) = (start.clone(), 0, vec![0.0; free.len()]);
    for _ in 0..ROUNDS {
        let space = ParameterTransform::around(plan.model, &height, &params, &free, 0.0);
        let cost = |point: &[f64]| -height(&space.params(point));
        if let Some(minimum) = (iterations > 0)
            .then(|| search::confirm(&cost, &origin))
            .flatten()
        {
            return Some(MlEstimate::at(
                minimum,
                &space,
                &|params| log_densities(params, yields),
                start,
                iterations,
            ));
        }
        let found = search::quasi_newton(&cost, &origin, &space.inverse_hessian(&height), 1e-8);
        params = space.params(&found.point);
        params = if interchangeable {
            in_order_of_speed(&params)
        } else {
            params
        };
        iterations += found.iterations.max(1);
    }
    None
}

impl PanelFit {
    /// `None` when no search reaches a peak. `plan` holds every level but one, as only their sum shows in yields.
    pub fn new(plan: &FitPlan, panel: Panel) -> Option<Self> {
        let yields = yields_of(&panel);
        let shortest: Vec<f64> = yields
            .rows
            .iter()
            .filter_map(|row| row.iter().flatten().next().copied())
            .collect();
        let start = |speeds: &[f64; 3]| {
            let factors = speeds.iter().take(plan.fixed.len() / PER_FACTOR);
            let guess: Vec<f64> = factors
                .flat_map(|speed| [*speed, stats::mean(&shortest), 0.01, 0.0, 0.0])
                .chain([0.002])
                .collect();
            overlaid(&overlaid(&guess, &plan.start), &plan.fixed)
        };
        let (estimated, height) = (plan.free().len(), |params: &[f64]| {
            log_likelihood(params, yields)
        });
        let mut peak = match estimated {
            0 => MlEstimate::given(start(&STARTING_SPEEDS[0])),
            _ => {
                let peaks: Vec<MlEstimate> = STARTING_SPEEDS
                    .par_iter()
                    .filter_map(|speeds| climb(plan, yields, start(speeds)))
                    .collect();
                peaks.into_iter().reduce(|best, next| {
                    if height(&next.params) > height(&best.params) + 1e-4 {
                        next
                    } else {
                        best
                    }
                })?
            }
        };
        let factors: Vec<Factors> = plan
            .model
            .panel()?
            .filter(&peak.params, yields)
            .iter()
            .map(|date| date.factors)
            .collect();
        for (index, today) in (PER_FACTOR - 1..plan.fixed.len())
            .step_by(PER_FACTOR)
            .zip(*factors.last()?)
        {
            peak.params[index] = plan.fixed[index].unwrap_or(today);
        }
        peak.scatter = peak.scatter.map(|scatter| scatter.recentred(&peak.params));
        let loadings = plan.model.panel()?.loadings(&peak.params, yields.tenors);
        let errors = |(row, factors): (&Vec<Option<f64>>, &Factors)| {
            row.iter()
                .zip(&loadings)
                .map(|(observed, line)| Some((*observed)? - line.at(*factors)))
                .collect()
        };
        let errors = yields.rows.iter().zip(&factors).map(errors).collect();
        let fit = peak.into_fit(
            &height,
            estimated,
            yields.rows.iter().flatten().flatten().count(),
        );
        fit.log_likelihood.is_finite().then_some(Self {
            panel,
            fit,
            factors,
            errors,
        })
    }

    /// The root mean squared error of one tenor, or of all.
    pub fn rmse(&self, tenor: Option<usize>) -> f64 {
        let wanted = self
            .errors
            .iter()
            .flat_map(|row| tenor.map_or(&row[..], |tenor| &row[tenor..=tenor]));
        stats::root_mean_square(wanted.flatten().copied())
    }

    /// The correlation of each error with the one before it, over all tenors.
    fn persistence(&self) -> f64 {
        let pairs = self
            .errors
            .windows(2)
            .flat_map(|rows| rows[0].iter().zip(&rows[1]).filter_map(|(a, b)| a.zip(*b)));
        let (cross, squares) = pairs.fold((0.0, 0.0), |(cross, squares), (a, b)| {
            (cross + a * b, squares + a * a)
        });
        cross / squares
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let persistence = self.persistence();
        let runs = (persistence > 0.3).then(|| {
            let message = format!(
                "The fitting errors persist from one date to the next (correlation {persistence:.2}), where the filter takes them as \
                 independent. The standard errors are too small."
            );
            Warning::new("residuals-autocorrelated", message)
        });
        let slowest = self
            .fit
            .params
            .chunks_exact(PER_FACTOR)
            .map(|factor| factor[0])
            .fold(f64::INFINITY, f64::min);
        let weak = (slowest * self.panel.clock.years.iter().sum::<f64>() < 2.0 && self.fit.estimated > 0).then(|| {
            let message = "The slowest factor barely reverts within the sample, so its level and its price of risk are not pinned down, \
                and nor is the long rate.";
            Warning::new("weak-mean-reversion", message)
        });
        runs.into_iter().chain(weak).collect()
    }

    /// Refits to panels that are simulated on the same dates, with the same yields missing.
    pub fn bootstrap(&self, plan: &FitPlan, draws: Draws) -> Bootstrap {
        let (truth, real) = (&self.fit.params, yields_of(&self.panel));
        let process = plan.model.process(&Parameters {
            values: truth.clone(),
            ..Parameters::default()
        });
        // A first step that forgets its start draws the factors as the filter expects them. Starting each panel where
        // the real one did would make the level look far surer than it is.
        let slowest = truth
            .chunks_exact(PER_FACTOR)
            .map(|factor| factor[0])
            .fold(f64::INFINITY, f64::min);
        let years = [&[20.0 / slowest], real.years].concat();
        let simulation =
            Simulation::new(TimeGrid::in_steps_of(process, Scheme::Exact, &years), draws);
        let (loadings, free) = (
            kalman(truth.len()).loadings(truth, real.tenors),
            plan.free(),
        );
        let space = ParameterTransform::around(
            plan.model,
            &|params| log_likelihood(params, real),
            truth,
            &free,
            0.0,
        );
        let inverse_hessian = space.inverse_hessian(&|params| log_likelihood(params, real));
        let estimate = |rows: &Vec<Vec<Option<f64>>>| {
            let cost =
                |point: &[f64]| -log_likelihood(&space.params(point), Yields { rows, ..real });
            let found = search::quasi_newton(
                &cost,
                &vec![0.0; free.len()],
                &inverse_hessian,
                CLOSE_ENOUGH,
            );
            found.settled.then(|| space.params(&found.point))
        };
        let of_block = |block: u64| {
            let (mut walker, mut streams) = (
                simulation.start(block),
                draws.streams(Purpose::Noise, block),
            );
            let mut noise = vec![Lanes::default(); loadings.len().next_multiple_of(2)];
            let mut panels = vec![Vec::new(); draws.lanes(block).len()];
            for row in real.rows {
                walker.advance(1);
                streams.normals(&mut noise);
                for (lane, panel) in panels.iter_mut().enumerate() {
                    let simulated = |tenor: usize| {
                        loadings[tenor].at(walker.factors(lane))
                            + truth[truth.len() - 1] * noise[tenor].0[lane]
                    };
                    panel.push(
                        (0..row.len())
                            .map(|tenor| row[tenor].map(|_| simulated(tenor)))
                            .collect(),
                    );
                }
            }
            panels.par_iter().map(estimate).collect()
        };
        Bootstrap::gather(
            draws.paths as usize,
            real.rows.len(),
            truth,
            &free,
            of_block,
        )
    }
}

fn kalman(count: usize) -> &'static dyn crate::models::PanelEstimator {
    let mut models = crate::models::CATALOGUE
        .iter()
        .filter(|model| model.parameters().len() == count);
    models
        .find_map(|model| model.panel())
        .expect("only a panel model is fitted to a panel")
}
