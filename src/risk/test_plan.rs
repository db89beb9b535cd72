//! What is measured on each scenario of a set, whether it comes from a file or from a model.

use crate::math::special::normal_cdf;
use crate::pricing::{Claim, Instrument};
use crate::rates::ZeroCurve;
use crate::simulation::Indices;
use std::collections::{BTreeMap, BTreeSet};

/// Deflated prices are tested at so many dates, and after the first year.
const DATES: u32 = 10;
/// Volatilities and correlations are taken from the first year, in which mean reversion has not yet
/// blurred them, and from at most so many steps.
const MOST_EARLY_STEPS: usize = 12;
/// Times and tenors that are closer than this are the same.
const SAME: f64 = 1e-6;

/// What a set of scenarios holds. A scenario has each of these columns in turn.
#[derive(Clone, Default)]
pub struct Contents {
    pub times: Vec<f64>,
    pub has_deflator: bool,
    pub has_short_rate: bool,
    /// These ascend, and their zero rates are compounded continuously.
    pub tenors: Vec<f64>,
    /// These are the names of the total-return indices.
    pub indices: Vec<String>,
}

impl Contents {
    /// Gives the column of the first tenor.
    pub fn first_bond(&self) -> usize {
        usize::from(self.has_deflator) + usize::from(self.has_short_rate)
    }
}

/// An option for a notional of 1, with what it should be worth.
#[derive(Clone)]
pub struct TestedOption {
    pub instrument: Instrument,
    pub price: f64,
    /// A market's quote has its normal volatility. A model's own price has none.
    pub volatility: Option<f64>,
}

/// What the scenarios should agree with.
pub struct Standard<'a> {
    pub curve: &'a ZeroCurve,
    pub options: Vec<TestedOption>,
    pub indices: Option<&'a Indices>,
    pub bond_tenors: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Asset {
    Cash,
    /// Each has its position in the contents' list.
    Bond(usize),
    Index(usize),
}

/// The deflated price of an asset at one of the plan's steps.
pub struct Martingale {
    pub asset: Asset,
    pub step: usize,
    pub expected: f64,
}

/// The logarithm of a bond's price, as a constant less weighted zero rates.
struct Bond {
    constant: f64,
    weights: [(usize, f64); 2],
}

/// A swaption, or one period of a cap.
struct Exercise {
    step: usize,
    sign: f64,
    payments: Vec<(usize, f64)>,
    /// The swap itself has a known value. Taking off this share of its miss removes half of the
    /// option's noise.
    delta: f64,
    swap_value: f64,
}

pub struct PlannedOption {
    pub tested: TestedOption,
    exercises: Vec<Exercise>,
    /// At the money, the option would be worth this.
    pub scale: f64,
}

pub struct TestPlan {
    pub contents: Contents,
    /// A scenario is needed only at these positions among the contents' times. Every step in the
    /// plan is a position in this list.
    pub steps: Vec<usize>,
    pub dates: Vec<usize>,
    pub martingales: Vec<Martingale>,
    pub options: Vec<PlannedOption>,
    /// The set lacks the time or the tenor of these.
    pub options_left_out: Vec<String>,
    pub interpolates: bool,
    /// Each of these steps ends one over which changes are measured.
    pub early_steps: Vec<usize>,
    pub rate_tenor: Option<usize>,
    bonds: Vec<Bond>,
}

/// Where each kind of statistic starts, in the list that `measure` gives.
pub struct Offsets {
    pub negatives: usize,
    pub options: usize,
    pub level: usize,
    pub changes: usize,
    /// An early step has each change, and then each product of two. The rate's change is the first.
    pub per_step: usize,
}

pub fn position(sorted: &[f64], wanted: f64) -> Option<usize> {
    let index = sorted.partition_point(|other| *other < wanted - SAME);
    sorted
        .get(index)
        .is_some_and(|other| *other <= wanted + SAME)
        .then_some(index)
}

impl TestPlan {
    /// Each martingale has its value, the logarithm of that over today's price, and the cube of that.
    pub const PER_MARTINGALE: usize = 3;

    pub fn new(contents: Contents, standard: &Standard) -> Self {
        let times = &contents.times;
        let dates = tested_times(times);
        let has_returns = !contents.indices.is_empty() && times[0] == 0.0;
        let is_early = |index: &usize| has_returns && (*index == 1 || times[*index] <= 1.0 + SAME);
        let early: Vec<usize> = (1..times.len())
            .take_while(is_early)
            .take(MOST_EARLY_STEPS)
            .collect();

        let can_value = |claim: &Claim| {
            let term = claim.payments[claim.payments.len() - 1].time - claim.expiry;
            contents.has_deflator
                && position(times, claim.expiry)
                    .and(position(&contents.tenors, term))
                    .is_some()
        };
        let options = standard
            .options
            .iter()
            .map(|option| (option, option.instrument.claims()));
        let (valued, left_out): (Vec<_>, Vec<_>) =
            options.partition(|(_, claims)| claims.iter().all(can_value));

        let expiries = valued
            .iter()
            .flat_map(|(_, claims)| claims)
            .filter_map(|claim| position(times, claim.expiry));
        let needed = [0]
            .iter()
            .chain(&dates)
            .chain(&early)
            .copied()
            .chain(expiries);
        let steps: Vec<usize> = needed.collect::<BTreeSet<_>>().into_iter().collect();
        let in_plan = |index: &usize| steps.partition_point(|step| step < index);

        let mut plan = Self {
            dates: dates.iter().map(in_plan).collect(),
            early_steps: early.iter().map(in_plan).collect(),
            rate_tenor: position(&contents.tenors, Indices::RATE_TENOR),
            options_left_out: left_out
                .iter()
                .map(|(option, _)| option.instrument.id.clone())
                .collect(),
            martingales: Vec::new(),
            options: Vec::new(),
            interpolates: false,
            bonds: Vec::new(),
            steps,
            contents,
        };
        plan.add_martingales(standard);
        let mut known_bonds = BTreeMap::new();
        for (option, claims) in valued {
            plan.add_option(option, &claims, standard.curve, &mut known_bonds);
        }
        plan
    }

    pub fn time(&self, step: usize) -> f64 {
        self.contents.times[self.steps[step]]
    }

    fn add_martingales(&mut self, standard: &Standard) {
        let tenors = &self.contents.tenors;
        let bonds = standard
            .bond_tenors
            .iter()
            .filter_map(|tenor| position(tenors, *tenor));
        let indices = (0..self.contents.indices.len()).filter(|_| self.time(0) == 0.0);
        let assets = [Asset::Cash]
            .into_iter()
            .chain(bonds.map(Asset::Bond))
            .chain(indices.map(Asset::Index));
        let mut martingales = Vec::new();
        for asset in assets.filter(|_| self.contents.has_deflator) {
            for &step in &self.dates {
                let expected = match asset {
                    Asset::Cash => standard.curve.discount(self.time(step)),
                    Asset::Bond(tenor) => standard.curve.discount(self.time(step) + tenors[tenor]),
                    Asset::Index(_) => 1.0,
                };
                martingales.push(Martingale {
                    asset,
                    step,
                    expected,
                });
            }
        }
        self.martingales = martingales;
    }

    fn add_option(
        &mut self,
        tested: &TestedOption,
        claims: &[Claim],
        curve: &ZeroCurve,
        known: &mut BTreeMap<(usize, i64), usize>,
    ) {
        let mut option = PlannedOption {
            tested: tested.clone(),
            exercises: Vec::new(),
            scale: 0.0,
        };
        for claim in claims {
            let step = (0..self.steps.len())
                .take_while(|step| self.time(*step) < claim.expiry - SAME)
                .count();
            let sign = tested.instrument.kind.side().sign();
            let (mut payments, mut annuity, mut value) = (Vec::new(), 0.0, 0.0);
            for payment in &claim.payments {
                let term = payment.time - claim.expiry;
                let bond = *known
                    .entry((step, (term / SAME).round() as i64))
                    .or_insert(self.bonds.len());
                if bond == self.bonds.len() {
                    self.add_bond(step, term, curve);
                }
                payments.push((bond, payment.amount));
                annuity += payment.accrual * curve.discount(payment.time);
                value += payment.amount * curve.discount(payment.time);
            }

            let swap_value = sign * (value - curve.discount(claim.expiry));
            let sd = annuity * tested.volatility.unwrap_or(0.0) * claim.expiry.sqrt();
            let delta = if sd > 0.0 {
                normal_cdf(swap_value / sd)
            } else {
                0.0
            };
            option.scale += sd / std::f64::consts::TAU.sqrt();
            option.exercises.push(Exercise {
                step,
                sign,
                payments,
                delta,
                swap_value,
            });
        }
        self.options.push(option);
    }

    /// Between two tenors, the logarithm of a price keeps a straight line from today's forward price.
    fn add_bond(&mut self, step: usize, term: f64, curve: &ZeroCurve) {
        let (tenors, time) = (&self.contents.tenors, self.time(step));
        let cell = |tenor: usize| {
            self.first_tenor_column() * self.steps.len() + tenor * self.steps.len() + step
        };
        let later = tenors.partition_point(|tenor| *tenor < term - SAME);
        let bond = if position(tenors, term).is_some() {
            Bond {
                constant: 0.0,
                weights: [(cell(later), tenors[later]), (0, 0.0)],
            }
        } else {
            let earlier = later.saturating_sub(1);
            let start = if later == 0 { 0.0 } else { tenors[earlier] };
            let share = (term - start) / (tenors[later] - start);
            let forward = |term: f64| curve.integral(time + term) - curve.integral(time);
            Bond {
                constant: (1.0 - share) * forward(start) + share * forward(tenors[later])
                    - forward(term),
                weights: [
                    (cell(earlier), (1.0 - share) * start),
                    (cell(later), share * tenors[later]),
                ],
            }
        };
        self.interpolates |= position(tenors, term).is_none();
        self.bonds.push(bond);
    }

    fn first_tenor_column(&self) -> usize {
        self.contents.first_bond()
    }

    pub fn offsets(&self) -> Offsets {
        let negatives = Self::PER_MARTINGALE * self.martingales.len();
        let options = negatives + self.dates.len();
        let level = options + self.options.len();
        let changes = 1 + self.contents.indices.len();
        Offsets {
            negatives,
            options,
            level,
            changes: level + 1,
            per_step: changes * (changes + 3) / 2,
        }
    }

    /// Works out the statistics of one scenario, which has each column in turn at the plan's steps.
    pub fn measure(&self, values: &[f64], statistics: &mut Vec<f64>) {
        let contents = &self.contents;
        let at = |column: usize, step: usize| values[column * self.steps.len() + step];
        let deflator = |step: usize| {
            if contents.has_deflator {
                at(0, step)
            } else {
                1.0
            }
        };
        let zero = |tenor: usize, step: usize| at(self.first_tenor_column() + tenor, step);
        let deflated_index = |index: usize, step: usize| {
            let column = self.first_tenor_column() + contents.tenors.len() + index;
            deflator(step) * at(column, step) / at(column, 0)
        };

        statistics.clear();
        for &Martingale {
            asset,
            step,
            expected,
        } in &self.martingales
        {
            let value = match asset {
                Asset::Cash => deflator(step),
                Asset::Bond(tenor) => {
                    deflator(step) * libm::exp(-contents.tenors[tenor] * zero(tenor, step))
                }
                Asset::Index(index) => deflated_index(index, step),
            };
            // A lognormal model's deflator can be too small for a double.
            let log = libm::log((value / expected).max(1e-300));
            statistics.extend([value, log, log * log * log]);
        }
        let short_rate = usize::from(contents.has_deflator);
        let is_negative =
            |step: &usize| f64::from(contents.has_short_rate && at(short_rate, *step) < 0.0);
        statistics.extend(self.dates.iter().map(is_negative));

        self.measure_options(values, statistics);
        for &step in &self.early_steps {
            let first = statistics.len();
            statistics.push(
                self.rate_tenor
                    .map_or(0.0, |tenor| zero(tenor, step) - zero(tenor, step - 1)),
            );
            let excess_return = |index: usize| {
                libm::log(deflated_index(index, step) / deflated_index(index, step - 1))
            };
            statistics.extend((0..contents.indices.len()).map(excess_return));
            for row in first..statistics.len() {
                for column in first..=row {
                    statistics.push(statistics[row] * statistics[column]);
                }
            }
        }
    }

    /// Adds each option's deflated payoff, and then the sum of their misses over their scales.
    fn measure_options(&self, values: &[f64], statistics: &mut Vec<f64>) {
        let price = |bond: &Bond| {
            let discount: f64 = bond
                .weights
                .iter()
                .map(|(cell, weight)| weight * values[*cell])
                .sum();
            libm::exp(bond.constant - discount)
        };
        let prices: Vec<f64> = self.bonds.iter().map(price).collect();

        let mut misses = 0.0;
        for option in &self.options {
            let (mut payoff, mut noise) = (0.0, 0.0);
            for exercise in &option.exercises {
                let bond: f64 = exercise
                    .payments
                    .iter()
                    .map(|(bond, amount)| amount * prices[*bond])
                    .sum();
                let swap = values[exercise.step] * exercise.sign * (bond - 1.0);
                payoff += swap.max(0.0);
                noise += exercise.delta * (swap - exercise.swap_value);
            }
            statistics.push(payoff);
            if option.scale > 0.0 {
                misses += (payoff - noise - option.tested.price) / option.scale;
            }
        }
        statistics.push(misses);
    }
}

/// Chooses times that are evenly spread up to the last, and the one that ends the first year.
fn tested_times(times: &[f64]) -> Vec<usize> {
    let last = times.len() - 1;
    let spread = (1..=DATES).map(|date| times[last] * f64::from(date) / f64::from(DATES));
    let from = |time: f64| {
        times
            .partition_point(|other| *other < time - 1e-9)
            .min(last)
    };
    let chosen: BTreeSet<usize> = spread.chain([1.0]).map(from).collect();
    chosen
        .into_iter()
        .filter(|index| times[*index] > 0.0)
        .collect()
}
