//! Instruments valued by the engine asked for, each with its sensitivity to rates.

use super::{Claim, Instrument, formula, lattice, monte_carlo};
use crate::models::{Ability, Model, PER_FACTOR, Parameters, Process};
use crate::simulation::Draws;
use rayon::prelude::*;
use std::sync::Arc;

const BASIS_POINT: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Formula,
    Lattice,
    MonteCarlo,
}

impl Engine {
    pub const ALL: [Self; 3] = [Self::Formula, Self::Lattice, Self::MonteCarlo];

    pub fn name(self) -> &'static str {
        ["formula", "lattice", "monte-carlo"][self as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Price {
    pub value: f64,
    pub engine: Engine,
    pub std_error: Option<f64>,
    /// The change in value when `Valuer::what_moves` rises by one basis point.
    pub sensitivity: f64,
}

pub struct Valuer<'a> {
    pub model: &'a dyn Model,
    /// Risk-neutral.
    pub parameters: &'a Parameters,
    /// Without one, each instrument takes the first engine that can value it.
    pub engine: Option<Engine>,
    pub draws: Draws,
}

impl Valuer<'_> {
    pub fn what_moves(model: &dyn Model) -> &'static str {
        match () {
            () if model.can(Ability::ExactCurve) => "the whole curve",
            () if model.can(Ability::Panel) => "the slowest factor",
            () => "today's short rate",
        }
    }

    /// `None` where that would take a rate to or below the model's floor.
    fn moved(&self, by: f64) -> Option<Arc<dyn Process>> {
        let mut parameters = Parameters {
            r0: self.parameters.r0 + by,
            curve: self.parameters.curve.shifted(by).into(),
            ..self.parameters.clone()
        };
        if self.model.can(Ability::Panel) {
            let slowest = parameters
                .values
                .chunks_exact_mut(PER_FACTOR)
                .min_by(|a, b| a[0].total_cmp(&b[0]))?;
            slowest[PER_FACTOR - 1] += by;
        }
        let needs_positive =
            self.model.can(Ability::ExactCurve) && !self.model.can(Ability::NegativeRates);
        let process = self.model.process(&parameters);
        let sunk = process
            .diffusion()
            .is_some_and(|(state, _)| state.floor.is_some_and(|floor| state.start <= floor))
            || needs_positive
                && parameters
                    .curve
                    .segments()
                    .iter()
                    .any(|segment| segment.forward <= 0.0);
        (by >= 0.0 || !sunk).then_some(process)
    }

    fn engine_for(&self, process: &dyn Process, claims: &[Claim]) -> Option<Engine> {
        let can = |engine: &Engine| match engine {
            Engine::Formula => claims
                .iter()
                .all(|claim| formula::value(process, claim).is_some()),
            Engine::Lattice => self.model.can(Ability::Lattice),
            Engine::MonteCarlo => true,
        };
        Engine::ALL
            .into_iter()
            .filter(|engine| self.engine.is_none_or(|wanted| wanted == *engine))
            .find(can)
    }

    /// Values and standard errors, for a notional of 1.
    fn unit_values(
        &self,
        process: &Arc<dyn Process>,
        all: &[(Engine, Vec<Claim>)],
    ) -> Vec<(f64, Option<f64>)> {
        let by_paths = all
            .iter()
            .filter(|(engine, _)| *engine == Engine::MonteCarlo)
            .map(|(_, claims)| claims.clone());
        let by_paths: Vec<Vec<Claim>> = by_paths.collect();
        let simulated = if by_paths.is_empty() {
            Vec::new()
        } else {
            monte_carlo::values(process, &by_paths, self.draws)
        };
        let direct = |(engine, claims): &(Engine, Vec<Claim>)| match engine {
            Engine::Formula => Some(
                claims
                    .iter()
                    .map(|claim| formula::value(&**process, claim).unwrap_or(f64::NAN))
                    .sum(),
            ),
            Engine::Lattice => Some(lattice::value(&**process, claims).unwrap_or(f64::NAN)),
            Engine::MonteCarlo => None,
        };
        let mut simulated = simulated
            .iter()
            .map(|found| (found.paths.mean, Some(found.std_error())));
        let values = all
            .par_iter()
            .map(direct)
            .collect::<Vec<Option<f64>>>()
            .into_iter();
        values
            .filter_map(|value| {
                value
                    .map(|value| (value, None))
                    .or_else(|| simulated.next())
            })
            .collect()
    }

    /// The error is the index of an instrument that the engine asked for cannot value.
    fn planned(
        &self,
        process: &dyn Process,
        instruments: &[Instrument],
    ) -> Result<Vec<(Engine, Vec<Claim>)>, usize> {
        let plan = |(index, claims): (usize, Vec<Claim>)| {
            Ok((self.engine_for(process, &claims).ok_or(index)?, claims))
        };
        instruments
            .iter()
            .map(Instrument::claims)
            .enumerate()
            .map(plan)
            .collect()
    }

    pub fn values(&self, instruments: &[Instrument]) -> Result<Vec<f64>, usize> {
        Ok(self
            .values_with_errors(instruments)?
            .into_iter()
            .map(|(value, _)| value)
            .collect())
    }

    pub fn values_with_errors(
        &self,
        instruments: &[Instrument],
    ) -> Result<Vec<(f64, Option<f64>)>, usize> {
        let process = self.model.process(self.parameters);
        let values = instruments
            .iter()
            .zip(self.unit_values(&process, &self.planned(&*process, instruments)?));
        Ok(values
            .map(|(own, (value, error))| {
                (
                    own.notional * value,
                    error.map(|error| own.notional.abs() * error),
                )
            })
            .collect())
    }

    pub fn prices(&self, instruments: &[Instrument]) -> Result<Vec<Price>, usize> {
        let process = self.model.process(self.parameters);
        let all = self.planned(&*process, instruments)?;
        let base = self.unit_values(&process, &all);
        let [up, down] =
            [BASIS_POINT, -BASIS_POINT].map(|by| Some(self.unit_values(&self.moved(by)?, &all)));
        let span = if down.is_some() { 2.0 } else { 1.0 };
        let (up, down) = (up.as_ref().unwrap_or(&base), down.as_ref().unwrap_or(&base));
        let price = |(index, Instrument { notional, .. }): (usize, &Instrument)| Price {
            value: notional * base[index].0,
            engine: all[index].0,
            std_error: base[index].1.map(|error| notional.abs() * error),
            sensitivity: notional * (up[index].0 - down[index].0) / span,
        };
        Ok(instruments.iter().enumerate().map(price).collect())
    }
}
