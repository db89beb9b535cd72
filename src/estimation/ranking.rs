//! The one-factor models on one history, ranked, with tests of those that contain each other.

use super::{Fit, FitPlan, Method, NoFit, fit};
use crate::math::special::chi_squared_tail;
use crate::math::stats;
use crate::models::{CATALOGUE, Model};
use crate::rates::History;
use crate::simulation::Forecast;
use rayon::prelude::*;

pub struct Ranked {
    pub plan: FitPlan,
    pub fit: Fit,
    /// At its own maximum, where the ranking is by another likelihood and the model has an exact one.
    pub exact_log_likelihood: Option<f64>,
    pub forecast: Option<Forecast>,
}

pub struct NestedTest {
    pub narrow: &'static dyn Model,
    pub wide: &'static dyn Model,
    pub statistic: f64,
    pub degrees: usize,
    pub on_boundary: bool,
    pub p: f64,
}

pub struct Ranking {
    /// One likelihood for all: an exact one and an Euler one cannot be compared.
    pub method: Method,
    /// By rising AIC.
    pub models: Vec<Ranked>,
    pub tests: Vec<NestedTest>,
    pub excluded: Vec<Excluded>,
    #[deprecated(note = "use `excluded`, whose `reason` has `Display`")]
    pub left_out: Vec<(&'static dyn Model, String)>,
    pub horizon: f64,
}

impl Ranking {
    /// `like` gives the method and the optimizer.
    #[allow(deprecated)]
    pub fn of(like: &FitPlan, history: History) -> Self {
        let try_model = |model: &&'static dyn Model| {
            let open = vec![None; model.parameters().len()];
            let plan = FitPlan {
                model: *model,
                start: open.clone(),
                fixed: open,
                ..like.clone()
            };
            let fit = fit_one(&plan, history).map_err(|reason| Excluded {
                model: *model,
                reason,
            })?;
            let exact = (plan.method == Method::Euler).then(|| {
                fit_one(
                    &FitPlan {
                        method: Method::Mle,
                        ..plan.clone()
                    },
                    history,
                )
            });
            Ok(Ranked {
                exact_log_likelihood: exact.and_then(Result::ok).map(|fit| fit.log_likelihood),
                plan,
                fit,
                forecast: None,
            })
        };
        let (mut models, mut excluded) = (Vec::new(), Vec::new());
        for result in CATALOGUE.par_iter().map(try_model).collect::<Vec<_>>() {
            match result {
                Ok(ranked) => models.push(ranked),
                Err(reason) => excluded.push(reason),
            }
        }
        let tests = models
            .iter()
            .flat_map(|narrow| nested_tests(narrow, &models))
            .collect();
        models.sort_by(|a, b| a.fit.aic().total_cmp(&b.fit.aic()));
        Self {
            method: like.method,
            models,
            tests,
            left_out: excluded
                .iter()
                .map(|entry: &Excluded| (entry.model, entry.reason.to_string()))
                .collect(),
            excluded,
            horizon: 0.0,
        }
    }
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
    NoExactLikelihood,
    NeedsPositiveRates,
    NoFit(NoFit),
}

fn fit_one(plan: &FitPlan, history: History) -> Result<Fit, Exclusion> {
    let model = plan.model;
    if model.panel().is_some() {
        return Err(Exclusion::FittedToPanel);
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

fn nested_tests(narrow: &Ranked, all: &[Ranked]) -> Vec<NestedTest> {
    let test = |wider: &crate::models::WiderModel| {
        let wide = all
            .iter()
            .find(|other| other.plan.model.name() == wider.name)?;
        let gain = wide.fit.log_likelihood - narrow.fit.log_likelihood;
        let (statistic, degrees) = (
            if gain > 1e-7 { 2.0 * gain } else { 0.0 },
            wide.fit.estimated - narrow.fit.estimated,
        );
        // On a boundary, half of all samples give a statistic of 0 (Chernoff, 1954).
        let share = if wider.on_boundary && statistic > 0.0 {
            0.5
        } else {
            1.0
        };
        let (narrow, wide, p) = (
            narrow.plan.model,
            wide.plan.model,
            share * chi_squared_tail(statistic, degrees),
        );
        Some(NestedTest {
            narrow,
            wide,
            statistic,
            degrees,
            on_boundary: wider.on_boundary,
            p,
        })
    };
    narrow
        .plan
        .model
        .history()
        .map_or(&[][..], |estimator| estimator.nested_in())
        .iter()
        .filter_map(test)
        .collect()
}
