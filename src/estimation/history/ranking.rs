//! Every model fitted to one history and ranked, with tests between those that contain each other.

use super::no_fit::NoFit;
use super::search::fit;
use crate::estimation::likelihood::Fit;
use crate::estimation::plan::{FitPlan, Method};
use crate::math::special::chi_squared_tail;
use crate::math::stats;
use crate::models::{Model, WiderModel};
use crate::rates::History;
use crate::simulation::Forecast;
use rayon::prelude::*;

pub struct Ranked {
    pub plan: FitPlan,
    pub fit: Fit,
    /// In a ranking by Euler's likelihood, a model that also has an exact one shows its maximum.
    pub exact_log_likelihood: Option<f64>,
    pub forecast: Option<Forecast>,
}

/// A model that has no place in the ranking.
pub struct Excluded {
    pub model: &'static dyn Model,
    pub reason: Exclusion,
}

/// Why a model is not ranked. The wording is in `results::engine_messages`.
#[derive(Debug)]
pub enum Exclusion {
    FittedToPanel,
    FittedToCurve,
    FactorsFromCurve,
    NoExactLikelihood,
    NeedsPositiveRates,
    NoFit(NoFit),
}

/// A likelihood-ratio test of a model against a wider one that contains it.
pub struct NestedTest {
    pub narrow: &'static dyn Model,
    pub wide: &'static dyn Model,
    pub statistic: f64,
    pub degrees: usize,
    pub on_boundary: bool,
    pub p: f64,
}

pub struct Ranking {
    /// All models share one method, as an exact likelihood and an Euler one cannot be compared.
    pub method: Method,
    /// The models are in order of rising AIC.
    pub models: Vec<Ranked>,
    pub tests: Vec<NestedTest>,
    pub excluded: Vec<Excluded>,
    pub horizon: f64,
}

impl Ranking {
    /// Fits each of the `candidates` freely, with the method and the optimizer of `template`.
    pub fn of(candidates: &[&'static dyn Model], template: &FitPlan, history: History) -> Self {
        let results: Vec<_> = candidates
            .par_iter()
            .map(|model| Ranked::of(*model, template, history))
            .collect();

        let mut models = Vec::new();
        let mut excluded = Vec::new();
        for (&model, result) in candidates.iter().zip(results) {
            match result {
                Ok(ranked) => models.push(ranked),
                Err(reason) => excluded.push(Excluded { model, reason }),
            }
        }

        let tests = nested_tests(&models);
        models.sort_by(|a, b| a.fit.aic().total_cmp(&b.fit.aic()));
        Self {
            method: template.method,
            models,
            tests,
            excluded,
            horizon: 0.0,
        }
    }
}

impl Ranked {
    fn of(
        model: &'static dyn Model,
        template: &FitPlan,
        history: History,
    ) -> Result<Self, Exclusion> {
        let plan = FitPlan::free_of(model, template.method, template.optimizer);
        let fit = fit_if_suited(&plan, history)?;

        let exact_fit = if plan.method == Method::Euler {
            let exact_plan = FitPlan {
                method: Method::Mle,
                ..plan.clone()
            };
            fit_if_suited(&exact_plan, history).ok()
        } else {
            None
        };
        Ok(Self {
            plan,
            fit,
            exact_log_likelihood: exact_fit.map(|fit| fit.log_likelihood),
            forecast: None,
        })
    }
}

fn fit_if_suited(plan: &FitPlan, history: History) -> Result<Fit, Exclusion> {
    let model = plan.model;
    if model.panel().is_some() {
        return Err(Exclusion::FittedToPanel);
    }
    if model.factor_fit().is_some() {
        return Err(Exclusion::FactorsFromCurve);
    }
    if model.history().is_none() {
        return Err(Exclusion::FittedToCurve);
    }
    if plan.method == Method::Mle && !model.has_exact_likelihood() {
        return Err(Exclusion::NoExactLikelihood);
    }
    if !model.allows_negative_rates() && stats::min(history.rates) <= 0.0 {
        return Err(Exclusion::NeedsPositiveRates);
    }
    fit(plan, history).map_err(Exclusion::NoFit)
}

fn nested_tests(models: &[Ranked]) -> Vec<NestedTest> {
    let mut tests = Vec::new();
    for narrow in models {
        let estimator = narrow.plan.model.history();
        for wider in estimator
            .map(|estimator| estimator.nested_in())
            .unwrap_or_default()
        {
            let wide = models
                .iter()
                .find(|other| other.plan.model.name() == wider.name);
            tests.extend(wide.map(|wide| NestedTest::between(narrow, wide, wider)));
        }
    }
    tests
}

impl NestedTest {
    fn between(narrow: &Ranked, wide: &Ranked, relation: &WiderModel) -> Self {
        let gain = wide.fit.log_likelihood - narrow.fit.log_likelihood;
        let statistic = if gain > 1e-7 { 2.0 * gain } else { 0.0 };
        let degrees = wide.fit.estimated - narrow.fit.estimated;

        // On a boundary, half of all samples give a statistic of 0 (Chernoff, 1954).
        let share = if relation.on_boundary && statistic > 0.0 {
            0.5
        } else {
            1.0
        };
        Self {
            narrow: narrow.plan.model,
            wide: wide.plan.model,
            statistic,
            degrees,
            on_boundary: relation.on_boundary,
            p: share * chi_squared_tail(statistic, degrees),
        }
    }
}
