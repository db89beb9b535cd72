//! The two ways in which the grid bootstrap tests a speed: by a model's own estimate where that is
//! a regression, and otherwise by a weighted regression. Neither needs a search.

use super::grid::{SpeedTest, Trial};
use crate::estimation::history::{Persistence, RegressionRefit, mean_step};
use crate::estimation::intervals::{DriftRegression, DriftSums};
use crate::math::elementary::{exp, minus_ln};
use crate::math::simd::{LANES, Lanes};
use crate::math::{decay, stats};
use crate::models::{
    Diffusion, DriftLayout, EqualSteps, GaussianFactor, Model, Parameters, Scheme,
};
use crate::rates::{History, Step};
use crate::simulation::{Draws, Samples, Simulation, TimeGrid};
use rayon::prelude::*;

pub struct BySums<'a> {
    pub samples: Samples<'a>,
    pub groups: &'a [EqualSteps],
    pub refit: RegressionRefit,
}

fn statistic(estimate: Option<Persistence>, trial: &Trial) -> f64 {
    estimate.map_or(f64::NAN, |estimate| {
        (estimate.value - trial.persistence) / estimate.std_error
    })
}

impl SpeedTest for BySums<'_> {
    fn observed(&self) -> Option<Persistence> {
        self.refit.persistence(self.groups)
    }

    fn speed(&self, persistence: f64) -> f64 {
        self.refit.speed(persistence, mean_step(self.groups))
    }

    fn statistics(&self, trials: &[Trial], blocks: usize) -> Vec<Vec<f64>> {
        // Under each speed, the level and the volatility are those that fit the real sample best.
        let model_of = |trial: &Trial| {
            GaussianFactor::real_world(self.refit.at_speed(self.groups, trial.speed).parameters)
        };
        let models: Vec<GaussianFactor> = trials.iter().map(model_of).collect();

        let of_block = |block: usize| {
            let mut statistics = Vec::with_capacity(trials.len() * LANES);
            self.samples
                .visit_block(block as u64, &models, |trial, groups| {
                    statistics.push(statistic(self.refit.persistence(groups), &trials[trial]));
                });
            statistics
        };
        (0..blocks).into_par_iter().map(of_block).collect()
    }
}

/// Samples take the model's own steps, with its fitted volatility. The weights keep its fitted
/// exponent and floor.
pub struct ByWeights<'a> {
    model: &'static dyn Model,
    layout: DriftLayout,
    parameters: Parameters,
    history: History<'a>,
    weighting: Weighting,
    line: DriftRegression,
    step: f64,
    draws: Draws,
}

struct Weighting {
    state: Diffusion,
    /// A simulated rate below the real sample's lowest counts as that, or one step near the floor
    /// would outweigh all the others.
    lowest_rate: f64,
}

impl Weighting {
    /// Gives the variance of a year's moves, at any scale.
    #[inline(always)]
    fn variance(&self, rate: f64) -> f64 {
        let Some(floor) = self.state.floor else {
            return 1.0;
        };
        let height = rate.max(self.lowest_rate) - floor;
        exp(-2.0 * self.state.exponent * minus_ln(height))
    }
}

impl<'a> ByWeights<'a> {
    pub fn new(
        model: &'static dyn Model,
        estimates: &[f64],
        history: History<'a>,
        draws: Draws,
    ) -> Option<Self> {
        let parameters = Parameters {
            values: estimates.to_vec(),
            r0: history.rates[0],
            ..Parameters::default()
        };
        let weighting = Weighting {
            state: model.process(&parameters).diffusion()?.0,
            lowest_rate: stats::min(&history.rates[..history.years.len()]),
        };
        let variances = history
            .steps()
            .map(|step| weighting.variance(step.from) * step.years);
        Some(Self {
            model,
            layout: model.reverting_drift()?,
            parameters,
            history,
            line: DriftRegression::of(history, variances)?,
            weighting,
            step: stats::mean(history.years),
            draws,
        })
    }

    fn persistence(&self, line: DriftRegression) -> Persistence {
        Persistence {
            value: 1.0 + line.slope * self.step,
            std_error: line.slope_error * self.step,
        }
    }

    /// Under each speed, the drift at the sample's centre is the one that was seen.
    fn simulation(&self, trial: &Trial) -> Simulation {
        let state = &self.weighting.state;
        let drift = self.line.drift / decay::average(trial.speed * self.step);
        let drift = drift.max(self.line.least_drift(state, trial.speed));
        let mut parameters = self.parameters.clone();
        self.line.set_drift(
            &mut parameters.values,
            self.layout,
            state,
            trial.speed,
            drift,
        );

        let process = self.model.process(&parameters);
        Simulation::new(
            TimeGrid::in_steps_of(process, Scheme::Exact, self.history.years),
            self.draws,
        )
    }

    fn regress_block(&self, simulation: &Simulation, block: u64) -> [Option<Persistence>; LANES] {
        let mut walker = simulation.start(block);
        let mut sums = [DriftSums::default(); LANES];
        for &years in self.history.years {
            let before = walker.rates;
            walker.advance(1);
            let variances = self.draws.isa.run(
                #[inline(always)]
                || {
                    let mut variances = Lanes::default();
                    for lane in 0..LANES {
                        variances.0[lane] = self.weighting.variance(before.0[lane]) * years;
                    }
                    variances
                },
            );
            for (lane, sums) in sums.iter_mut().enumerate() {
                let step = Step {
                    from: before.0[lane],
                    to: walker.rates.0[lane],
                    years,
                };
                sums.add(step, variances.0[lane], self.line.centre);
            }
        }
        let regress = |sums: DriftSums| sums.regression(self.line.centre, self.history.years);
        sums.map(|sums| regress(sums).map(|line| self.persistence(line)))
    }
}

impl SpeedTest for ByWeights<'_> {
    fn observed(&self) -> Option<Persistence> {
        Some(self.persistence(self.line))
    }

    fn speed(&self, persistence: f64) -> f64 {
        -libm::log(persistence) / self.step
    }

    fn statistics(&self, trials: &[Trial], blocks: usize) -> Vec<Vec<f64>> {
        let simulations: Vec<Simulation> =
            trials.iter().map(|trial| self.simulation(trial)).collect();
        let of_block = |block: usize| {
            let of_trial = |(trial, simulation): (&Trial, &Simulation)| {
                let estimates = self.regress_block(simulation, block as u64);
                estimates.map(|estimate| statistic(estimate, trial))
            };
            trials.iter().zip(&simulations).flat_map(of_trial).collect()
        };
        (0..blocks).into_par_iter().map(of_block).collect()
    }
}
