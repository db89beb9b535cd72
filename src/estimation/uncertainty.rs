//! The three bootstraps of a run, and how many replications each gets.

use super::bootstrap::Bootstrap;
use super::grid::SpeedInterval;
use super::refit::Refit;
use super::research::WarmStartRefit;
use super::{Fit, FitPlan, PanelFit};
use crate::error::Warning;
use crate::math::random::Purpose;
use crate::math::simd::Isa;
use crate::math::stats;
use crate::models::{Ability, EqualSteps, Parameters, Role, Scheme, StepLengths};
use crate::rates::History;
use crate::simulation::{Draws, Noise, Samples, Simulation, TimeGrid};
use crate::words::{counted, grouped};
use rayon::prelude::*;

pub const USUAL_REPLICATIONS: usize = 10_000;
const FEWEST_BY_DEFAULT: usize = 200;
/// The grid's ends are within about a twentieth of a standard error at this, and each replication costs 25 trials.
const MOST_ON_THE_GRID: usize = 5000;
/// The default keeps a bootstrap to about this many steps. A refit over one length of step costs some hundreds.
const BUDGET: usize = 100_000_000;
const REFIT_COST: usize = 1000;
/// Steps × replications × parameters², for about a second of searches.
const SEARCH_BUDGET: usize = 3_200_000;
const PANEL_BUDGET: usize = 50_000_000;
const MOST_BY_SEARCH: usize = 2000;
/// Keeps a bootstrap's paths apart from the forecast's. No seed that can be typed reaches it.
const OWN_SEED: u64 = 1 << 62;

#[derive(Clone, Copy, Debug)]
pub struct BootstrapPlan {
    pub replications: Option<usize>,
    /// Observations in each sample, where that is not the real sample's number.
    pub length: Option<usize>,
    pub scheme: Scheme,
    pub seed: u64,
}

#[derive(Clone, Debug)]
pub struct Uncertainty {
    /// With normal draws, as in Ayrancı's paper.
    pub bootstrap: Bootstrap,
    /// With the sample's own residuals, which keeps their fat tails.
    pub residual: Option<Bootstrap>,
    pub speed: Option<SpeedInterval>,
    /// The default was cut for a long sample.
    pub reduced: bool,
}

impl BootstrapPlan {
    fn replications(&self, lengths: &StepLengths) -> usize {
        let cost = lengths.kinds.len() + REFIT_COST * (lengths.years.len() - 1);
        self.replications
            .unwrap_or((BUDGET / cost / 100 * 100).clamp(FEWEST_BY_DEFAULT, USUAL_REPLICATIONS))
    }

    /// An Euler fit describes Euler steps, so its samples take them whatever the scheme.
    fn samples<'a>(
        &self,
        plan: &FitPlan,
        first_rate: f64,
        lengths: &'a StepLengths,
    ) -> Samples<'a> {
        let scheme = if self.scheme == Scheme::Euler {
            Scheme::Euler
        } else {
            plan.method.scheme()
        };
        Samples {
            first_rate,
            lengths,
            scheme,
            noise: Noise::Normal,
            seed: self.seed,
            purpose: Purpose::Bootstrap,
            isa: Isa::chosen(),
        }
    }

    /// How the estimator behaves at known parameters, on samples of `length` rates `dt` apart.
    pub fn study(&self, plan: &FitPlan, params: &[f64], r0: f64, dt: f64) -> Option<Uncertainty> {
        let lengths = StepLengths::of(&vec![dt; self.length? - 1]);
        let replications = Some(self.replications(&lengths)).filter(|count| *count > 0)?;
        if !plan.model.can(Ability::Regression) {
            let plan = FitPlan {
                fixed: vec![None; params.len()],
                ..plan.clone()
            };
            return self.by_search(&plan, params, r0, &vec![dt; self.length? - 1], None);
        }
        let refit = Refit {
            method: plan.method,
            fixed: [None; 3],
        };
        let bootstrap = Bootstrap::by_sums(
            self.samples(plan, r0, &lengths),
            params,
            refit,
            replications,
        );
        Some(Uncertainty {
            bootstrap,
            residual: None,
            speed: None,
            reduced: self.is_reduced(replications),
        })
    }

    pub fn around(&self, plan: &FitPlan, history: History, fit: &Fit) -> Option<Uncertainty> {
        if fit.estimated == 0 || self.replications == Some(0) {
            return None;
        }
        let own = StepLengths::of(history.years);
        let other = self.length.filter(|length| *length != history.rates.len());
        let other = other.map(|length| {
            StepLengths::of(&vec![
                stats::median(history.years.iter().copied());
                length - 1
            ])
        });
        let asked = other.as_ref().unwrap_or(&own);
        if !plan.model.can(Ability::Regression) {
            let years: Vec<f64> = asked
                .kinds
                .iter()
                .map(|kind| asked.years[*kind as usize])
                .collect();
            return self.by_search(plan, &fit.params, history.rates[0], &years, Some(history));
        }
        let (replications, refit) = (self.replications(asked), Refit::of(plan));
        let run =
            |samples, replications| Bootstrap::by_sums(samples, &fit.params, refit, replications);
        let bootstrap = run(self.samples(plan, history.rates[0], asked), replications);

        // These two describe the real sample, so they keep its length and the fitted model's own steps.
        let samples = Samples {
            scheme: plan.method.scheme(),
            ..self.samples(plan, history.rates[0], &own)
        };
        let own_replications = self.replications(&own);
        let (centre, scale) = (
            stats::mean(&fit.residuals),
            stats::standard_deviation(&fit.residuals)
                * (1.0 - 1.0 / fit.residuals.len() as f64).sqrt(),
        );
        let residuals: Vec<f64> = fit
            .residuals
            .iter()
            .map(|residual| (residual - centre) / scale)
            .collect();
        let residual = run(
            Samples {
                noise: Noise::Resampled(&residuals),
                purpose: Purpose::Residuals,
                ..samples
            },
            own_replications,
        );
        let grid = || {
            SpeedInterval::find(
                Samples {
                    purpose: Purpose::Grid,
                    ..samples
                },
                &EqualSteps::group(history),
                refit,
                own_replications.min(MOST_ON_THE_GRID),
            )
        };
        let speed = refit.fixed[0].is_none().then(grid).flatten();
        Some(Uncertainty {
            bootstrap,
            residual: Some(residual),
            speed,
            reduced: self.is_reduced(replications),
        })
    }

    /// For a model whose every sample needs a search. The samples take the model's own steps, which keep a positive
    /// rate positive where an Euler step would not.
    fn by_search(
        &self,
        plan: &FitPlan,
        truth: &[f64],
        r0: f64,
        years: &[f64],
        real: Option<History>,
    ) -> Option<Uncertainty> {
        let affordable = SEARCH_BUDGET / (years.len() * plan.free().len().pow(2)) / 100 * 100;
        let replications = self
            .replications
            .unwrap_or(affordable.clamp(FEWEST_BY_DEFAULT, MOST_BY_SEARCH));
        let process = plan.model.process(&Parameters {
            values: truth.to_vec(),
            r0,
            ..Parameters::default()
        });
        let draws = Draws::new(replications as u64, self.seed.wrapping_add(OWN_SEED));
        let simulation = Simulation::new(TimeGrid::in_steps_of(process, self.scheme, years), draws);
        let samples = |block: u64| {
            let (mut walker, mut samples) = (
                simulation.start(block),
                vec![vec![r0]; draws.lanes(block).len()],
            );
            for _ in years {
                walker.advance(1);
                samples
                    .iter_mut()
                    .zip(walker.rates.0)
                    .for_each(|(sample, rate)| sample.push(rate));
            }
            samples
        };
        let first = samples(0).swap_remove(0);
        let search = WarmStartRefit::like(
            plan,
            real.unwrap_or(History {
                rates: &first,
                years,
            }),
        )?;
        let estimate = |rates: &Vec<f64>| Some(search.estimate(History { rates, years })?.0);
        let of_block = |block: u64| samples(block).par_iter().map(estimate).collect();
        let bootstrap =
            Bootstrap::gather(replications, years.len() + 1, truth, &plan.free(), of_block);
        Some(Uncertainty {
            bootstrap,
            residual: None,
            speed: None,
            reduced: false,
        })
    }

    /// A large panel is too slow to refit often enough, so by default it gets no bootstrap.
    pub fn of_panel(&self, plan: &FitPlan, found: &PanelFit) -> Option<Uncertainty> {
        let cost =
            found.fit.observations * Some(found.fit.estimated).filter(|count| *count > 0)?.pow(2);
        let affordable = Some((PANEL_BUDGET / cost / 100 * 100).min(MOST_BY_SEARCH))
            .filter(|count| *count >= FEWEST_BY_DEFAULT);
        let replications = self
            .replications
            .or(affordable)
            .filter(|count| *count > 0)?;
        let bootstrap = found.bootstrap(
            plan,
            Draws::new(replications as u64, self.seed.wrapping_add(OWN_SEED)),
        );
        Some(Uncertainty {
            bootstrap,
            residual: None,
            speed: None,
            reduced: false,
        })
    }

    fn is_reduced(&self, replications: usize) -> bool {
        self.replications.is_none() && replications < USUAL_REPLICATIONS
    }
}

impl Uncertainty {
    /// The 95% interval to quote: the grid's for the speed, and a bootstrap's for the rest. Percentiles would double
    /// the bias of a speed, so without a grid it has none.
    pub fn quoted(&self, index: usize, role: Role) -> Option<[Option<f64>; 2]> {
        if role == Role::Speed {
            return self.speed.as_ref().map(|speed| speed.interval_95);
        }
        Some(
            self.residual.as_ref().unwrap_or(&self.bootstrap).parameters[index]
                .as_ref()?
                .interval_95
                .map(Some),
        )
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let Bootstrap {
            replications,
            failed,
            ..
        } = self.bootstrap;
        let weak = self.speed.as_ref().filter(|speed| speed.reaches_zero()).map(|speed| {
            let end = |end: Option<f64>, open: &str| end.map_or(open.to_owned(), |end| format!("{end:.3}"));
            let message = format!(
                "The 95% interval for the speed runs from {} to {}, so this sample does not establish mean reversion. The level and the half-life are not pinned down, whatever the level's interval says.",
                end(speed.interval_95[0], "an end that was not found"),
                end(speed.interval_95[1], "an end that was not found"),
            );
            Warning::new("weak-mean-reversion", message)
        });
        let reduced = self.reduced.then(|| {
            let message = format!(
                "The sample is long or uneven, so the bootstrap has {} in place of 10,000. Give --bootstrap for more.",
                counted(replications, "replication")
            );
            Warning::new("bootstrap-reduced", message)
        });
        let few = (replications < FEWEST_BY_DEFAULT).then(|| {
            Warning::new(
                "few-replications",
                format!(
                    "With only {} the ends of the intervals are mostly chance. Use 1,000 or more.",
                    counted(replications, "replication")
                ),
            )
        });
        let failures = (failed * 100 > replications).then(|| {
            let message = format!(
                "{} of {} had no finite estimate. The bootstrap's intervals leave them out, and so are too narrow.",
                grouped(failed as u64),
                counted(replications, "simulated sample")
            );
            Warning::new("bootstrap-failures", message)
        });
        [weak, reduced, few, failures]
            .into_iter()
            .flatten()
            .collect()
    }
}
