//! Instruments valued by the engine that is asked for, each with its sensitivity to rates.

use super::instrument::{Claim, Instrument};
use super::{formula, lattice, monte_carlo};
use crate::models::{Model, Parameters, Process, Resolution};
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
    /// The engines are tried in this order.
    pub const ALL: [Self; 3] = [Self::Formula, Self::Lattice, Self::MonteCarlo];

    pub fn name(self) -> &'static str {
        match self {
            Self::Formula => "formula",
            Self::Lattice => "lattice",
            Self::MonteCarlo => "monte-carlo",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Price {
    pub value: f64,
    pub engine: Engine,
    pub std_error: Option<f64>,
    /// The value changes by this when `Valuer::what_moves` rises by one basis point.
    pub sensitivity: f64,
}

/// A value, with its standard error if it was simulated.
#[derive(Clone, Copy)]
pub struct Valuation {
    pub value: f64,
    pub std_error: Option<f64>,
}

impl Valuation {
    fn times(self, notional: f64) -> Self {
        Self {
            value: notional * self.value,
            std_error: self.std_error.map(|error| notional.abs() * error),
        }
    }
}

/// An instrument's claims, with the engine that will value them.
struct Assignment {
    engine: Engine,
    claims: Vec<Claim>,
}

/// Values instruments under a model.
///
/// The error of each method is the index of an instrument that the chosen engine cannot value.
pub struct Valuer<'a> {
    pub model: &'a dyn Model,
    /// These must be risk-neutral.
    pub parameters: &'a Parameters,
    /// Without an engine, each instrument takes the first that can value it.
    pub engine: Option<Engine>,
    pub draws: Draws,
    pub resolution: Resolution,
}

impl Valuer<'_> {
    /// Says what is shifted to measure a sensitivity.
    pub fn what_moves(model: &dyn Model) -> &'static str {
        if model.reprices_curve() {
            "the whole curve"
        } else if model.panel().is_some() {
            "the slowest factor"
        } else if let Some(factors) = model.factor_fit() {
            factors.what_moves()
        } else {
            "today's short rate"
        }
    }

    pub fn values(&self, instruments: &[Instrument]) -> Result<Vec<f64>, usize> {
        let valuations = self.valuations(instruments)?;
        Ok(valuations.iter().map(|valuation| valuation.value).collect())
    }

    pub fn valuations(&self, instruments: &[Instrument]) -> Result<Vec<Valuation>, usize> {
        let process = self.model.process(self.parameters);
        let assignments = self.assign_engines(&*process, instruments)?;
        let per_unit = self.value_per_unit(&process, &assignments);

        let pairs = per_unit.into_iter().zip(instruments);
        Ok(pairs
            .map(|(valuation, instrument)| valuation.times(instrument.notional))
            .collect())
    }

    pub fn prices(&self, instruments: &[Instrument]) -> Result<Vec<Price>, usize> {
        let process = self.model.process(self.parameters);
        let assignments = self.assign_engines(&*process, instruments)?;
        let base = self.value_per_unit(&process, &assignments);

        // The difference is central, unless rates cannot fall by a basis point.
        let up = self.value_per_unit(
            &self.model.process(&self.shifted(BASIS_POINT)),
            &assignments,
        );
        let down = self
            .lowered_process()
            .map(|lowered| self.value_per_unit(&lowered, &assignments));
        let basis_points = if down.is_some() { 2.0 } else { 1.0 };
        let down = down.as_ref().unwrap_or(&base);

        let price = |(index, instrument): (usize, &Instrument)| {
            let Valuation { value, std_error } = base[index].times(instrument.notional);
            let change = up[index].value - down[index].value;
            Price {
                value,
                engine: assignments[index].engine,
                std_error,
                sensitivity: instrument.notional * change / basis_points,
            }
        };
        Ok(instruments.iter().enumerate().map(price).collect())
    }

    /// Shifts everything that today's rates may come from. Each model reads only one of them.
    fn shifted(&self, by: f64) -> Parameters {
        let mut parameters = Parameters {
            r0: self.parameters.r0 + by,
            curve: self.parameters.curve.shifted(by).into(),
            ..self.parameters.clone()
        };
        if let Some(panel) = self.model.panel() {
            panel.shift_slowest_factor(&mut parameters.values, by);
        }
        if let Some(factors) = self.model.factor_fit() {
            factors.raise(&mut parameters.values, by);
        }
        parameters
    }

    /// Gives the process a basis point lower, unless that takes a rate to or below its floor.
    fn lowered_process(&self) -> Option<Arc<dyn Process>> {
        let parameters = self.shifted(-BASIS_POINT);
        let process = self.model.process(&parameters);

        let starts_at_floor = match self.model.has_own_start() {
            true => self.model.validate(&parameters.values).is_some(),
            false => process.floor().is_some_and(|floor| parameters.r0 <= floor),
        };
        let needs_positive_forwards =
            self.model.reprices_curve() && !self.model.allows_negative_rates();
        let segments = parameters.curve.segments();
        let curve_is_too_low =
            needs_positive_forwards && segments.iter().any(|segment| segment.forward <= 0.0);
        (!starts_at_floor && !curve_is_too_low).then_some(process)
    }

    fn assign_engines(
        &self,
        process: &dyn Process,
        instruments: &[Instrument],
    ) -> Result<Vec<Assignment>, usize> {
        let assign = |(index, instrument): (usize, &Instrument)| {
            let claims = instrument.claims();
            let engine = self.engine_for(process, &claims).ok_or(index)?;
            Ok(Assignment { engine, claims })
        };
        let assigned: Vec<_> = instruments.par_iter().enumerate().map(assign).collect();
        assigned.into_iter().collect()
    }

    fn engine_for(&self, process: &dyn Process, claims: &[Claim]) -> Option<Engine> {
        let can_value = |engine: &Engine| match engine {
            Engine::Formula => claims
                .iter()
                .all(|claim| formula::value(process, claim).is_some()),
            Engine::Lattice => self.model.has_one_factor(),
            Engine::MonteCarlo => claims.iter().all(|claim| !claim.is_bermudan),
        };
        Engine::ALL
            .into_iter()
            .filter(|engine| self.engine.is_none_or(|wanted| wanted == *engine))
            .find(can_value)
    }

    /// Values each assignment for a notional of 1.
    fn value_per_unit(
        &self,
        process: &Arc<dyn Process>,
        assignments: &[Assignment],
    ) -> Vec<Valuation> {
        let mut simulated = self.simulate(process, assignments).into_iter();
        let computed: Vec<Option<f64>> = assignments
            .par_iter()
            .map(|assignment| assignment.value_without_paths(&**process, self.resolution))
            .collect();

        let valuation = |computed: Option<f64>| match computed {
            Some(value) => Some(Valuation {
                value,
                std_error: None,
            }),
            None => simulated.next(),
        };
        computed.into_iter().filter_map(valuation).collect()
    }

    /// Values those assignments that need paths, all on the same paths.
    fn simulate(&self, process: &Arc<dyn Process>, assignments: &[Assignment]) -> Vec<Valuation> {
        let instruments: Vec<Vec<Claim>> = assignments
            .iter()
            .filter(|assignment| assignment.engine == Engine::MonteCarlo)
            .map(|assignment| assignment.claims.clone())
            .collect();
        if instruments.is_empty() {
            return Vec::new();
        }

        monte_carlo::values(process, &instruments, self.draws)
            .into_iter()
            .map(|estimate| Valuation {
                value: estimate.paths.mean,
                std_error: Some(estimate.std_error()),
            })
            .collect()
    }
}

impl Assignment {
    fn value_without_paths(&self, process: &dyn Process, resolution: Resolution) -> Option<f64> {
        let by_formula = |claim| formula::value(process, claim).unwrap_or(f64::NAN);
        match self.engine {
            Engine::Formula => Some(self.claims.iter().map(by_formula).sum()),
            Engine::Lattice => {
                Some(lattice::value(process, &self.claims, resolution).unwrap_or(f64::NAN))
            }
            Engine::MonteCarlo => None,
        }
    }
}
