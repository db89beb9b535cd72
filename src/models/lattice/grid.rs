//! The term-structure equation of any one-factor model, on a grid of states and times.
//!
//! A step discounts for half its length, diffuses, and discounts again. Any jumps come in two
//! halves, around the diffusion. A model that is fitted to a
//! curve gets one number for each step, by forward induction on this same grid, so the lattice
//! reprices the curve to rounding.

use super::jumps::JumpStep;
use super::states::States;
use crate::math::generator::{Generator, Step};
use crate::math::linear::dot;
use crate::models::dynamics::{Diffusion, Jumps, Link, Lognormal};
use crate::rates::{SAME_TIME, ZeroCurve};

const MOST_NEWTON_STEPS: usize = 50;

#[derive(Clone, Copy, Debug)]
pub struct Resolution {
    pub states: usize,
    steps_a_year: f64,
    /// However soon a date is, it takes this many steps to reach.
    fewest_steps: f64,
}

impl Resolution {
    pub const PRICES: Self = Self {
        states: 801,
        steps_a_year: 32.0,
        fewest_steps: 160.0,
    };
    /// Bonds alone have smooth values, and need no fine start.
    pub const BONDS: Self = Self {
        steps_a_year: 64.0,
        fewest_steps: 16.0,
        ..Self::PRICES
    };
    /// A search for parameters starts on this grid, which is about twenty times as quick.
    pub const ROUGH: Self = Self {
        states: 161,
        steps_a_year: 6.0,
        fewest_steps: 30.0,
    };
    /// A scenario file needs so many bonds that their grid must be coarse.
    pub const YIELDS: Self = Self {
        states: 301,
        steps_a_year: 12.0,
        fewest_steps: 1.0,
    };

    /// Lists times from 0 that include all of `dates`. Fast mean reversion gets shorter steps.
    fn times(self, dates: &[f64], speed: f64) -> Vec<f64> {
        let steps_a_year = self.steps_a_year * (speed / 2.0).clamp(1.0, 10.0);
        let mut times = vec![0.0];
        for date in dates {
            let from = times[times.len() - 1];
            let gap = date - from;
            if gap > SAME_TIME {
                let density = steps_a_year.max(self.fewest_steps / date);
                let count = (gap * density - 1e-6).ceil().max(1.0) as usize;
                times.extend((1..count).map(|step| from + gap * step as f64 / count as f64));
                times.push(*date);
            }
        }
        times
    }
}

/// Today's discount factor and instantaneous forward rate for one date.
pub struct TermPoint {
    pub discount: f64,
    pub forward: f64,
}

pub struct Lattice {
    pub states: Vec<f64>,
    /// This is the index of today's state.
    pub origin: usize,
    times: Vec<f64>,
    generator: Generator,
    jumps: Option<Jumps>,
    link: Link,
    /// Each step has a shift of the rate, or under a lognormal link the logarithm of its scale.
    adjustments: Vec<f64>,
}

impl Lattice {
    /// Builds a lattice that has all of the ascending `dates` among its times. It is finest where
    /// the state may be at the first of them.
    pub fn new(diffusion: &Diffusion, link: Link, dates: &[f64], resolution: Resolution) -> Self {
        let times = resolution.times(dates, diffusion.speed_at(diffusion.start));
        let first_date = dates.iter().copied().find(|date| *date > SAME_TIME);
        Self::on_times(
            diffusion,
            link,
            times,
            first_date.unwrap_or(1.0),
            resolution.states,
        )
    }

    /// Builds a lattice on exactly these times, which start at 0. It is finest where the state may
    /// be at the time `focus`.
    pub fn on_times(
        diffusion: &Diffusion,
        link: Link,
        times: Vec<f64>,
        focus: f64,
        state_count: usize,
    ) -> Self {
        let end = times[times.len() - 1].max(focus);
        let states = States::new(diffusion, &link, focus, end, state_count);
        let generator = Generator::new(
            &states.values,
            |x| diffusion.drift(x),
            |x| diffusion.local_volatility(x).powi(2),
        );

        let mut lattice = Self {
            states: states.values,
            origin: states.origin,
            times,
            generator,
            jumps: diffusion.jumps,
            link,
            adjustments: Vec::new(),
        };
        lattice.adjustments = match &lattice.link {
            Link::Rate | Link::Square => vec![0.0; lattice.step_count()],
            Link::Shifted(curve) | Link::Lognormal(Lognormal { curve, .. }) => lattice.fit(curve),
        };
        lattice
    }

    /// Finds the index of one of the lattice's times.
    pub fn index(&self, time: f64) -> usize {
        self.times
            .partition_point(|other| *other < time - SAME_TIME)
            .min(self.times.len() - 1)
    }

    pub fn adjustments(&self) -> &[f64] {
        &self.adjustments
    }

    /// Takes each claim's values by state from the time with index `from` back to the index `to`.
    pub fn roll_back(&self, claims: &mut [Vec<f64>], from: usize, to: usize) {
        let mut transition = Transition::backward(&self.generator);
        let mut discounts = Vec::new();
        for step in (to..from).rev() {
            let previous_length = transition.step.years;
            self.renew(&mut transition, step);

            if transition.step.years != previous_length || !self.link.is_timeless() {
                discounts = self.half_discounts(step, &self.rates(step, self.adjustments[step]));
            }
            for values in claims.iter_mut() {
                take_step(values, &discounts, &mut transition);
            }
        }
    }

    /// Gives a point for each of `dates`, which must be those that the lattice was made for.
    pub fn term_structure(&self, dates: &[f64]) -> Vec<TermPoint> {
        let mut transition = Transition::forward(&self.generator);
        let mut prices = self.state_prices_today();
        let mut rates = self.states.clone();
        let mut reached = 0;
        let mut points = Vec::with_capacity(dates.len());

        for date in dates {
            let index = self.index(*date);
            for step in reached..index {
                self.renew(&mut transition, step);
                rates = self.rates(step, self.adjustments[step]);
                take_step(
                    &mut prices,
                    &self.half_discounts(step, &rates),
                    &mut transition,
                );
            }
            reached = index;

            let discount: f64 = prices.iter().sum();
            points.push(TermPoint {
                discount,
                forward: dot(&prices, &rates) / discount,
            });
        }
        points
    }

    fn step_count(&self) -> usize {
        self.times.len() - 1
    }

    fn length(&self, step: usize) -> f64 {
        self.times[step + 1] - self.times[step]
    }

    fn is_lognormal(&self) -> bool {
        matches!(self.link, Link::Lognormal(_))
    }

    fn rates(&self, step: usize, adjustment: f64) -> Vec<f64> {
        let model = match &self.link {
            Link::Lognormal(model) => model,
            Link::Square => return self.states.iter().map(|x| x * x).collect(),
            _ => return self.states.iter().map(|x| x + adjustment).collect(),
        };
        let volatility = model.volatility_at(self.times[step] + self.length(step) / 2.0);
        self.states
            .iter()
            .map(|x| model.to_continuous(libm::exp((adjustment + volatility * x).min(600.0))))
            .collect()
    }

    fn half_discounts(&self, step: usize, rates: &[f64]) -> Vec<f64> {
        rates
            .iter()
            .map(|rate| libm::exp(-0.5 * self.length(step) * rate))
            .collect()
    }

    /// Factorises the transition anew only when the length of the step has changed.
    fn renew(&self, transition: &mut Transition, step: usize) {
        let years = self.length(step);
        if (transition.step.years - years).abs() > 1e-13 {
            transition.step = transition.generator.step(years);
            transition.half_jumps = self
                .jumps
                .map(|jumps| JumpStep::new(&self.states, jumps, years / 2.0));
        }
    }

    fn state_prices_today(&self) -> Vec<f64> {
        (0..self.states.len())
            .map(|state| f64::from(state == self.origin))
            .collect()
    }

    /// Finds each step's adjustment. From a step that no value fits they are NaN, and so are
    /// all prices.
    fn fit(&self, curve: &ZeroCurve) -> Vec<f64> {
        let mut transition = Transition::forward(&self.generator);
        let mut prices = self.state_prices_today();
        let mut guess = 0.0;
        let mut previous_rate = 1.0;
        let mut adjustments = Vec::with_capacity(self.step_count());

        for step in 0..self.step_count() {
            self.renew(&mut transition, step);
            let end = self.times[step + 1];
            if self.is_lognormal() {
                // The scale moves roughly in proportion to the curve's forward rate.
                let rate =
                    (curve.integral(end) - curve.integral(self.times[step])) / self.length(step);
                guess += libm::log(rate / previous_rate);
                previous_rate = rate;
            }

            match self.fit_step(
                step,
                guess,
                curve.discount(end),
                &mut prices,
                &mut transition,
            ) {
                Some(adjustment) if adjustment.is_finite() => {
                    adjustments.push(adjustment);
                    guess = adjustment;
                }
                _ => break,
            }
        }
        adjustments.resize(self.step_count(), f64::NAN);
        adjustments
    }

    /// Finds the adjustment under which the state prices add up to `discount` after the step, and
    /// moves them there. It uses Newton's method, whose first move is exact for a shift.
    fn fit_step(
        &self,
        step: usize,
        mut adjustment: f64,
        discount: f64,
        prices: &mut Vec<f64>,
        transition: &mut Transition,
    ) -> Option<f64> {
        let years = self.length(step);
        for _ in 0..MOST_NEWTON_STEPS {
            let rates = self.rates(step, adjustment);
            let mut next = prices.clone();
            take_step(&mut next, &self.half_discounts(step, &rates), transition);

            let total: f64 = next.iter().sum();
            let excess = libm::log(total / discount);
            if excess.abs() < 2e-14 {
                *prices = next;
                return Some(adjustment);
            }

            adjustment += if self.is_lognormal() {
                let mean_rate = dot(&next, &rates) / total;
                (excess / (years * mean_rate)).clamp(-1.0, 1.0)
            } else {
                excess / years
            };
        }
        None
    }
}

/// One step's motion, either of values back in time or of state prices forward.
struct Transition {
    generator: Generator,
    step: Step,
    half_jumps: Option<JumpStep>,
    take_jumps: fn(&JumpStep, &mut [f64]),
}

impl Transition {
    fn backward(generator: &Generator) -> Self {
        Self {
            generator: generator.clone(),
            step: generator.step(0.0),
            half_jumps: None,
            take_jumps: JumpStep::take_back,
        }
    }

    fn forward(generator: &Generator) -> Self {
        Self {
            take_jumps: JumpStep::take_forward,
            ..Self::backward(&generator.transposed())
        }
    }

    fn apply(&mut self, values: &mut [f64]) {
        let jump = |values: &mut [f64]| {
            if let Some(jumps) = &self.half_jumps {
                (self.take_jumps)(jumps, values);
            }
        };
        jump(values);
        self.step.apply(values);
        jump(values);
    }
}

fn take_step(values: &mut [f64], half_discounts: &[f64], transition: &mut Transition) {
    let discount = |values: &mut [f64]| {
        for (value, half_discount) in values.iter_mut().zip(half_discounts) {
            *value *= half_discount;
        }
    };
    discount(values);
    transition.apply(values);
    discount(values);
}
