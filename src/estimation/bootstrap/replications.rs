//! The three ways to simulate and refit a sample: from sums, by a search, and as a panel.

use super::distribution::Bootstrap;
use crate::estimation::history::{RegressionRefit, WarmStartRefit};
use crate::estimation::likelihood::REFIT_TOLERANCE;
use crate::estimation::panel::{PanelFit, PanelLikelihood};
use crate::estimation::plan::FitPlan;
use crate::math::random::Purpose;
use crate::math::search;
use crate::math::simd::{LANES, Lanes};
use crate::models::{GaussianFactor, Parameters, Scheme};
use crate::rates::History;
use crate::simulation::{Draws, Samples, Simulation, TimeGrid, Walker};
use rayon::prelude::*;

/// The yields of a panel, by date and tenor.
type Rows = Vec<Vec<Option<f64>>>;

/// Bootstraps a regression model, whose samples need never be stored.
pub fn by_sums(
    plan: &FitPlan,
    refit: RegressionRefit,
    truth: &[f64],
    samples: Samples,
    replications: usize,
) -> Bootstrap {
    let factor = GaussianFactor::real_world(refit.layout.read(truth));
    let refit_block = |block: u64| {
        let mut estimates = Vec::with_capacity(LANES);
        samples.visit_block(block, &[factor], |_, groups| {
            let estimate = refit.estimate(groups);
            estimates.push(estimate.map(|estimate| refit.layout.arrange(estimate)));
        });
        estimates
    };
    let length = samples.lengths.kinds.len() + 1;
    Bootstrap::gather(replications, length, truth, &plan.free(), refit_block)
}

/// What a bootstrap of a history simulates.
pub struct Experiment<'a> {
    pub truth: &'a [f64],
    pub first_rate: f64,
    pub years: &'a [f64],
    /// Without a real history, the first simulated one guides the searches.
    pub real_history: Option<History<'a>>,
}

/// Bootstraps a model whose every sample needs a search. The samples take the model's own steps,
/// which keep a positive rate positive where an Euler step would not.
pub fn by_search(
    plan: &FitPlan,
    experiment: Experiment,
    scheme: Scheme,
    draws: Draws,
) -> Option<Bootstrap> {
    let Experiment {
        truth,
        first_rate,
        years,
        real_history,
    } = experiment;
    let process = plan.model.process(&Parameters {
        values: truth.to_vec(),
        r0: first_rate,
        ..Parameters::default()
    });
    let simulation = Simulation::new(TimeGrid::in_steps_of(process, scheme, years), draws);
    let simulate_block = |block: u64| {
        let path_count = draws.lanes(block).len();
        simulate_histories(simulation.start(block), first_rate, years.len(), path_count)
    };

    let refit = match real_history {
        Some(history) => WarmStartRefit::like(plan, history)?,
        None => {
            let rates = &simulate_block(0)[0];
            WarmStartRefit::like(plan, History { rates, years })?
        }
    };
    let estimate = |rates: &Vec<f64>| Some(refit.estimate(History { rates, years })?.values);
    let refit_block = |block: u64| simulate_block(block).par_iter().map(estimate).collect();

    let replications = draws.paths as usize;
    Some(Bootstrap::gather(
        replications,
        years.len() + 1,
        truth,
        &plan.free(),
        refit_block,
    ))
}

fn simulate_histories(
    mut walker: Walker,
    first_rate: f64,
    steps: usize,
    path_count: usize,
) -> Vec<Vec<f64>> {
    let mut histories = vec![vec![first_rate]; path_count];
    for _ in 0..steps {
        walker.advance(1);
        for (history, rate) in histories.iter_mut().zip(walker.rates.0) {
            history.push(rate);
        }
    }
    histories
}

/// Refits to panels that are simulated on the same dates, with the same yields missing.
pub fn of_panel(plan: &FitPlan, panel_fit: &PanelFit, draws: Draws) -> Option<Bootstrap> {
    let real = PanelLikelihood::of(plan, &panel_fit.panel)?;
    let truth = &panel_fit.fit.params;
    let process = plan.model.process(&Parameters {
        values: truth.clone(),
        ..Parameters::default()
    });

    // A first step that forgets its start draws the factors as the filter expects them. Starting
    // each panel where the real one did would make the level look far surer than it is.
    let burn_in = 20.0 / real.estimator.slowest_speed(truth);
    let years = [&[burn_in], real.yields.years].concat();
    let simulation = Simulation::new(TimeGrid::in_steps_of(process, Scheme::Exact, &years), draws);

    let transform = real.transform_around(plan, truth);
    let inverse_hessian = transform.inverse_hessian(&|values| real.log_likelihood(values));
    let estimate = |rows: &Rows| {
        let mut simulated = real;
        simulated.yields.rows = rows;
        let cost = |point: &[f64]| -simulated.log_likelihood(&transform.values(point));
        let search = search::quasi_newton(
            &cost,
            &transform.centre(),
            &inverse_hessian,
            REFIT_TOLERANCE,
        );
        search.settled.then(|| transform.values(&search.point))
    };
    let refit_block = |block: u64| {
        let panels = simulate_panels(&simulation, block, real, truth);
        panels.par_iter().map(estimate).collect()
    };

    let replications = draws.paths as usize;
    let length = real.yields.rows.len();
    Some(Bootstrap::gather(
        replications,
        length,
        truth,
        &plan.free(),
        refit_block,
    ))
}

fn simulate_panels(
    simulation: &Simulation,
    block: u64,
    real: PanelLikelihood,
    truth: &[f64],
) -> Vec<Rows> {
    let loadings = real.estimator.loadings(truth, real.yields.tenors);
    let noise = truth[real.estimator.noise_index()];
    let mut walker = simulation.start(block);
    let mut streams = simulation.draws.streams(Purpose::Noise, block);
    let mut normals = vec![Lanes::default(); loadings.len().next_multiple_of(2)];
    let mut panels = vec![Vec::new(); simulation.draws.lanes(block).len()];

    for real_row in real.yields.rows {
        walker.advance(1);
        streams.normals(&mut normals);
        for (lane, panel) in panels.iter_mut().enumerate() {
            let factors = walker.factors(lane);
            let simulated =
                |tenor: usize| loadings[tenor].at(factors) + noise * normals[tenor].0[lane];
            let row = (0..real_row.len()).map(|tenor| real_row[tenor].map(|_| simulated(tenor)));
            panel.push(row.collect());
        }
    }
    panels
}
