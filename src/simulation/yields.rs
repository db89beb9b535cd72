//! The zero yield of one tenor along a path, by closed form or else from a lattice.

use crate::math::generator::interpolate;
use crate::models::{Factors, Lattice, Process, Resolution, YieldRule};
use crate::rates::SAME_TIME;

pub struct Yields {
    pub tenor: f64,
    table: Table,
}

enum Table {
    /// There is a rule for each time.
    ByFormula(Vec<YieldRule>),
    /// There is a yield for each time and state. One time stands for all where time plays no part.
    ByState {
        states: Vec<f64>,
        yields: Vec<Vec<f64>>,
    },
}

impl Yields {
    /// A lattice that is fitted to a curve rolls back a bond for each time, at a cost that grows
    /// with the square of their number.
    pub const MOST_FITTED_TIMES: usize = 2500;

    /// Tabulates a risk-neutral process. The result is `None` when there are too many times.
    pub fn new(process: &dyn Process, times: &[f64], tenor: f64) -> Option<Self> {
        let rules = times.iter().map(|time| process.yield_rule(*time, tenor));
        let table = match rules.collect() {
            Some(rules) => Table::ByFormula(rules),
            None => Self::table_by_lattice(process, times, tenor)?,
        };
        Some(Self { tenor, table })
    }

    fn table_by_lattice(process: &dyn Process, times: &[f64], tenor: f64) -> Option<Table> {
        let (state, link) = process.diffusion()?;
        let (starts, resolution) = match link {
            _ if link.is_timeless() => (&times[..1], Resolution::BONDS),
            _ if times.len() > Self::MOST_FITTED_TIMES + 1 => return None,
            _ => (times, Resolution::YIELDS),
        };

        // The last date widens the grid to wherever a path may be.
        let last_date = times[times.len() - 1] + tenor;
        let mut dates: Vec<f64> = starts
            .iter()
            .flat_map(|time| [*time, time + tenor])
            .collect();
        dates.push(last_date);
        dates.sort_by(f64::total_cmp);
        dates.dedup_by(|a, b| *a - *b < SAME_TIME);
        let lattice = Lattice::new(&state, link, &dates, resolution);

        // Going back in time, a bond joins at its maturity and leaves at its start.
        let mut bonds = Vec::new();
        let mut yields = Vec::new();
        let mut maturities = starts
            .iter()
            .rev()
            .map(|start| lattice.index(start + tenor))
            .peekable();
        let mut issues = starts
            .iter()
            .rev()
            .map(|start| lattice.index(*start))
            .peekable();
        let mut reached = lattice.index(last_date);
        for index in dates.iter().rev().map(|date| lattice.index(*date)) {
            lattice.roll_back(&mut bonds, reached, index);
            reached = index;
            while maturities.next_if_eq(&index).is_some() {
                bonds.push(vec![1.0; lattice.states.len()]);
            }
            while issues.next_if_eq(&index).is_some() {
                yields.push(to_yields(&bonds.remove(0), tenor));
            }
        }

        yields.reverse();
        Some(Table::ByState {
            states: lattice.states,
            yields,
        })
    }

    /// Tabulates ascending tenors, under a process in which time plays no part.
    pub fn of_tenors(process: &dyn Process, tenors: &[f64]) -> Vec<Self> {
        let by_formula = |&tenor: &f64| {
            let table = Table::ByFormula(vec![process.yield_rule(0.0, tenor)?]);
            Some(Self { tenor, table })
        };
        let all_by_formula: Option<Vec<Self>> = tenors.iter().map(by_formula).collect();
        all_by_formula
            .or_else(|| Self::tenors_by_lattice(process, tenors))
            .unwrap_or_default()
    }

    /// Time plays no part, so one bond passes through all the tenors as it is rolled back further.
    fn tenors_by_lattice(process: &dyn Process, tenors: &[f64]) -> Option<Vec<Self>> {
        let (state, link) = process.diffusion()?;
        let dates = [tenors, &[tenors.last()? + 1.0]].concat();
        let lattice = Lattice::new(&state, link, &dates, Resolution::BONDS);

        let mut bond = [vec![1.0; lattice.states.len()]];
        let mut reached = 0;
        let mut by_tenor = Vec::with_capacity(tenors.len());
        for &tenor in tenors {
            let index = lattice.index(tenor);
            lattice.roll_back(&mut bond, index, reached);
            reached = index;

            let table = Table::ByState {
                states: lattice.states.clone(),
                yields: vec![to_yields(&bond[0], tenor)],
            };
            by_tenor.push(Self { tenor, table });
        }
        Some(by_tenor)
    }

    #[inline]
    pub fn at(&self, step: usize, factors: Factors) -> f64 {
        match &self.table {
            Table::ByFormula(rules) => rules[step].at(factors),
            Table::ByState { states, yields } => {
                interpolate(states, &yields[step.min(yields.len() - 1)], factors[0])
            }
        }
    }
}

fn to_yields(prices: &[f64], tenor: f64) -> Vec<f64> {
    prices
        .iter()
        .map(|price| -libm::log(price.max(1e-150)) / tenor)
        .collect()
}
