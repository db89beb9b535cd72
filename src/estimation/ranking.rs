//! The one-factor models on one history, ranked, with tests of those that contain each other.

use super::{Fit, FitPlan, Method, fit};
use crate::math::special::chi_squared_tail;
use crate::math::stats;
use crate::models::{Ability, CATALOGUE, Model};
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
    pub left_out: Vec<(&'static dyn Model, String)>,
    pub horizon: f64,
}

impl Ranking {
    /// `like` gives the method and the optimizer.
    pub fn of(like: &FitPlan, history: History) -> Self {
        let try_model = |model: &&'static dyn Model| {
            let open = vec![None; model.parameters().len()];
            let plan = FitPlan {
                model: *model,
                start: open.clone(),
                fixed: open,
                ..like.clone()
            };
            let fit = fit_one(&plan, history).map_err(|reason| (*model, reason))?;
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
        let (mut models, mut left_out) = (Vec::new(), Vec::new());
        for result in CATALOGUE.par_iter().map(try_model).collect::<Vec<_>>() {
            match result {
                Ok(ranked) => models.push(ranked),
                Err(reason) => left_out.push(reason),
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
            left_out,
            horizon: 0.0,
        }
    }
}

fn fit_one(plan: &FitPlan, history: History) -> Result<Fit, String> {
    let model = plan.model;
    let reason = match () {
        () if model.can(Ability::Panel) => {
            "It is fitted to several tenors, so its likelihood is of other data."
        }
        () if !model.can(Ability::History) => {
            "It takes its drift from today's curve, and not from a history."
        }
        () if plan.method == Method::Mle && !model.can(Ability::ExactLikelihood) => {
            "It has no exact likelihood to compare with the others'. Leave out --method to rank all by Euler's."
        }
        () if !model.can(Ability::NegativeRates) && stats::min(history.rates) <= 0.0 => {
            "It needs rates above 0, and the history has one that is not."
        }
        () => return fit(plan, history).map_err(|cause| format!("It has no fit: {cause}")),
    };
    Err(reason.to_owned())
}

fn nested_tests(narrow: &Ranked, all: &[Ranked]) -> Vec<NestedTest> {
    let test = |wider: &crate::models::Wider| {
        let wide = all
            .iter()
            .find(|other| other.plan.model.name() == wider.model)?;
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
        .nested_in()
        .iter()
        .filter_map(test)
        .collect()
}
