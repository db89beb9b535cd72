//! The zero yield of one tenor along a path, by closed form or else from a lattice.

use crate::math::generator::interpolate;
use crate::models::{Affine, Factors, Fineness, Lattice, Link, Process};
use crate::rates::SAME_TIME;

pub struct Yields {
    pub tenor: f64,
    table: Table,
}

enum Table {
    /// For each time.
    Affine(Vec<Affine>),
    /// The yield in each state: for each time, or once where time makes no difference.
    ByState {
        states: Vec<f64>,
        yields: Vec<Vec<f64>>,
    },
}

fn to_yields(prices: &[f64], tenor: f64) -> Vec<f64> {
    prices
        .iter()
        .map(|price| -libm::log(price.max(1e-150)) / tenor)
        .collect()
}

impl Yields {
    /// A lattice that is fitted to a curve rolls back a bond for each time, at a cost that grows with their square.
    pub const MOST_FITTED_TIMES: usize = 2500;

    /// `process` is risk-neutral. `None` when there are too many times.
    pub fn new(process: &dyn Process, times: &[f64], tenor: f64) -> Option<Self> {
        if let Some(lines) = times
            .iter()
            .map(|time| process.future_yield(*time, tenor))
            .collect()
        {
            return Some(Self {
                tenor,
                table: Table::Affine(lines),
            });
        }
        let ((state, link), horizon) = (process.diffusion()?, times[times.len() - 1]);
        let (starts, fineness) = match link {
            Link::Rate => (&times[..1], Fineness::BONDS),
            _ if times.len() > Self::MOST_FITTED_TIMES + 1 => return None,
            _ => (times, Fineness::YIELDS),
        };
        // The last date widens the grid to wherever a path may be.
        let mut dates: Vec<f64> = starts
            .iter()
            .flat_map(|time| [*time, time + tenor])
            .chain([horizon + tenor])
            .collect();
        dates.sort_by(f64::total_cmp);
        dates.dedup_by(|a, b| *a - *b < SAME_TIME);
        let lattice = Lattice::new(&state, link, &dates, fineness);
        // Bonds join as their maturity is reached and leave at their start, both from the last to the first.
        let (mut bonds, mut yields) = (Vec::new(), Vec::new());
        let (mut maturing, mut starting) = (
            starts.iter().rev().peekable(),
            starts.iter().rev().peekable(),
        );
        let mut reached = lattice.index(horizon + tenor);
        for index in dates.iter().rev().map(|date| lattice.index(*date)) {
            lattice.roll_back(&mut bonds, std::mem::replace(&mut reached, index), index);
            while maturing
                .next_if(|start| lattice.index(*start + tenor) == index)
                .is_some()
            {
                bonds.push(vec![1.0; lattice.states.len()]);
            }
            while starting
                .next_if(|start| lattice.index(**start) == index)
                .is_some()
            {
                yields.push(to_yields(&bonds.remove(0), tenor));
            }
        }
        yields.reverse();
        Some(Self {
            tenor,
            table: Table::ByState {
                states: lattice.states,
                yields,
            },
        })
    }

    /// For ascending tenors under a model in which time makes no difference, so that one bond passes through them all.
    pub fn of_tenors(process: &dyn Process, tenors: &[f64]) -> Vec<Self> {
        let affine = |tenor: &f64| {
            Some(Self {
                tenor: *tenor,
                table: Table::Affine(vec![process.future_yield(0.0, *tenor)?]),
            })
        };
        let by_lattice = || {
            let (state, link) = process.diffusion()?;
            let lattice = Lattice::new(
                &state,
                link,
                &[tenors, &[tenors.last()? + 1.0]].concat(),
                Fineness::BONDS,
            );
            let (mut bond, mut reached) = ([vec![1.0; lattice.states.len()]], 0);
            let longer = |tenor: &f64| {
                let index = lattice.index(*tenor);
                lattice.roll_back(&mut bond, index, std::mem::replace(&mut reached, index));
                Self {
                    tenor: *tenor,
                    table: Table::ByState {
                        states: lattice.states.clone(),
                        yields: vec![to_yields(&bond[0], *tenor)],
                    },
                }
            };
            Some(tenors.iter().map(longer).collect())
        };
        tenors
            .iter()
            .map(affine)
            .collect::<Option<_>>()
            .or_else(by_lattice)
            .unwrap_or_default()
    }

    #[inline]
    pub fn at(&self, step: usize, factors: Factors) -> f64 {
        match &self.table {
            Table::Affine(lines) => lines[step].at(factors),
            Table::ByState { states, yields } => {
                interpolate(states, &yields[step.min(yields.len() - 1)], factors[0])
            }
        }
    }
}
