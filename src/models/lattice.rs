//! The term-structure equation of any one-factor model, on a grid of states and times.
//!
//! A step discounts for half its length, diffuses, and discounts again. A model that is fitted to a curve gets one
//! number for each step, by forward induction on this same grid, so the lattice reprices the curve to rounding.

use super::{Diffusion, Lognormal};
use crate::math::generator::{Generator, Step};
use crate::math::{decay, roots};
use crate::rates::{SAME_TIME, ZeroCurve};
use std::sync::Arc;

/// How far the grid reaches, in standard deviations.
const WIDTH: f64 = 7.0;

/// How the state gives the rate.
#[derive(Clone, Debug)]
pub enum Link {
    Rate,
    /// The state plus a shift that is fitted to the curve.
    Shifted(Arc<ZeroCurve>),
    Lognormal(Lognormal),
}

#[derive(Clone, Copy, Debug)]
pub struct Fineness {
    pub states: usize,
    pub steps_a_year: f64,
    /// However soon a date is, it takes this many steps to reach.
    pub least_steps: f64,
}

impl Fineness {
    pub const PRICES: Self = Self {
        states: 801,
        steps_a_year: 32.0,
        least_steps: 160.0,
    };
    /// Bonds alone have smooth values, and need no fine start.
    pub const BONDS: Self = Self {
        steps_a_year: 64.0,
        least_steps: 16.0,
        ..Self::PRICES
    };
    /// For the many bonds of a scenario file.
    pub const YIELDS: Self = Self {
        states: 301,
        steps_a_year: 12.0,
        least_steps: 1.0,
    };
}

pub struct Lattice {
    pub states: Vec<f64>,
    /// The index of today's state.
    pub origin: usize,
    times: Vec<f64>,
    generator: Generator,
    link: Link,
    /// For each step, the shift, or the logarithm of the scale.
    fitted: Vec<f64>,
}

impl Lattice {
    /// `dates` ascend, and each is a time of the lattice. It is finest where the state may be at the first.
    pub fn new(diffusion: &Diffusion, link: Link, dates: &[f64], fineness: Fineness) -> Self {
        let per_year = fineness.steps_a_year * (diffusion.speed / 2.0).clamp(1.0, 10.0);
        let mut times = vec![0.0];
        for date in dates {
            let (from, gap) = (times[times.len() - 1], date - times[times.len() - 1]);
            if gap > SAME_TIME {
                let count = (gap * per_year.max(fineness.least_steps / date) - 1e-6)
                    .ceil()
                    .max(1.0) as usize;
                times.extend(
                    (1..count)
                        .map(|step| from + gap * step as f64 / count as f64)
                        .chain([*date]),
                );
            }
        }
        let first = dates
            .iter()
            .copied()
            .find(|date| *date > SAME_TIME)
            .unwrap_or(1.0);
        Self::on_times(diffusion, link, times, first, fineness.states)
    }

    /// With exactly these times, which start at 0.
    pub fn on_times(
        diffusion: &Diffusion,
        link: Link,
        times: Vec<f64>,
        focus: f64,
        count: usize,
    ) -> Self {
        let (states, origin) = states(
            diffusion,
            &link,
            focus,
            times[times.len() - 1].max(focus),
            count,
        );
        let generator = Generator::new(
            &states,
            |x| diffusion.drift(x),
            |x| diffusion.local_volatility(x).powi(2),
        );
        let mut lattice = Self {
            states,
            origin,
            times,
            generator,
            link,
            fitted: Vec::new(),
        };
        lattice.fitted = match &lattice.link {
            Link::Rate => vec![0.0; lattice.times.len() - 1],
            Link::Shifted(curve) | Link::Lognormal(Lognormal { curve, .. }) => lattice.fit(curve),
        };
        lattice
    }

    pub fn index(&self, time: f64) -> usize {
        self.times
            .partition_point(|other| *other < time - SAME_TIME)
            .min(self.times.len() - 1)
    }

    pub fn fitted(&self) -> &[f64] {
        &self.fitted
    }

    fn length(&self, step: usize) -> f64 {
        self.times[step + 1] - self.times[step]
    }

    fn rates(&self, step: usize, fitted: f64) -> Vec<f64> {
        let Link::Lognormal(model) = &self.link else {
            return self.states.iter().map(|x| x + fitted).collect();
        };
        let volatility = model.volatility_at(self.times[step] + self.length(step) / 2.0);
        self.states
            .iter()
            .map(|x| model.to_continuous(libm::exp((fitted + volatility * x).min(600.0))))
            .collect()
    }

    fn half_discounts(&self, step: usize, rates: &[f64]) -> Vec<f64> {
        rates
            .iter()
            .map(|rate| libm::exp(-0.5 * self.length(step) * rate))
            .collect()
    }

    /// Keeps the factorised step while the length stays the same.
    fn renew(&self, diffuse: &mut Step, generator: &Generator, step: usize) {
        if (diffuse.years - self.length(step)).abs() > 1e-13 {
            *diffuse = generator.step(self.length(step));
        }
    }

    fn today(&self) -> Vec<f64> {
        (0..self.states.len())
            .map(|state| f64::from(state == self.origin))
            .collect()
    }

    /// A step that no value fits gets NaN, which spreads to every price.
    fn fit(&self, curve: &ZeroCurve) -> Vec<f64> {
        let (forward, lognormal) = (
            self.generator.transposed(),
            matches!(self.link, Link::Lognormal(_)),
        );
        let (mut prices, mut diffuse, mut fitted, mut last_rate) =
            (self.today(), forward.step(0.0), 0.0, 1.0);
        let fit_step = |step: usize| {
            self.renew(&mut diffuse, &forward, step);
            let (years, wanted) = (self.length(step), curve.discount(self.times[step + 1]));
            let rate =
                (curve.integral(self.times[step + 1]) - curve.integral(self.times[step])) / years;
            fitted += if lognormal {
                libm::log(rate / std::mem::replace(&mut last_rate, rate))
            } else {
                0.0
            };
            // Newton's method. For a shift its first move is exact.
            for _ in 0..50 {
                let (rates, mut next) = (self.rates(step, fitted), prices.clone());
                take_step(&mut next, &self.half_discounts(step, &rates), &mut diffuse);
                let total: f64 = next.iter().sum();
                let excess = libm::log(total / wanted);
                if excess.abs() < 2e-14 {
                    prices = next;
                    return fitted;
                }
                let mean_rate = || {
                    next.iter()
                        .zip(&rates)
                        .map(|(price, rate)| price * rate)
                        .sum::<f64>()
                        / total
                };
                fitted += if lognormal {
                    (excess / (years * mean_rate())).clamp(-1.0, 1.0)
                } else {
                    excess / years
                };
            }
            f64::NAN
        };
        let mut all: Vec<f64> = (0..self.times.len() - 1)
            .map(fit_step)
            .take_while(|value| value.is_finite())
            .collect();
        all.resize(self.times.len() - 1, f64::NAN);
        all
    }

    /// Takes each claim's value by state from the time with index `from` back to the earlier one `to`.
    pub fn roll_back(&self, claims: &mut [Vec<f64>], from: usize, to: usize) {
        let (mut diffuse, mut discounts) = (self.generator.step(0.0), Vec::new());
        for step in (to..from).rev() {
            let years = diffuse.years;
            self.renew(&mut diffuse, &self.generator, step);
            if diffuse.years != years || !matches!(self.link, Link::Rate) {
                discounts = self.half_discounts(step, &self.rates(step, self.fitted[step]));
            }
            claims
                .iter_mut()
                .for_each(|values| take_step(values, &discounts, &mut diffuse));
        }
    }

    /// Today's discount factor and forward rate for each of `dates`, which the lattice was made for.
    pub fn term_structure(&self, dates: &[f64]) -> Vec<(f64, f64)> {
        let forward = self.generator.transposed();
        let (mut prices, mut diffuse, mut reached) = (self.today(), forward.step(0.0), 0);
        let mut rates = self.states.clone();
        let at = |date: &f64| {
            for step in std::mem::replace(&mut reached, self.index(*date))..reached {
                self.renew(&mut diffuse, &forward, step);
                rates = self.rates(step, self.fitted[step]);
                take_step(
                    &mut prices,
                    &self.half_discounts(step, &rates),
                    &mut diffuse,
                );
            }
            let total: f64 = prices.iter().sum();
            (
                total,
                prices
                    .iter()
                    .zip(&rates)
                    .map(|(price, rate)| price * rate)
                    .sum::<f64>()
                    / total,
            )
        };
        dates.iter().map(at).collect()
    }
}

fn take_step(values: &mut [f64], half_discounts: &[f64], diffuse: &mut Step) {
    let discount = |values: &mut [f64]| {
        values
            .iter_mut()
            .zip(half_discounts)
            .for_each(|(value, half)| *value *= half)
    };
    discount(values);
    diffuse.apply(values);
    discount(values);
}

/// The states and the index of today's. They are closest around it, and at a floor that the state can reach.
fn states(
    diffusion: &Diffusion,
    link: &Link,
    focus: f64,
    end: f64,
    count: usize,
) -> (Vec<f64>, usize) {
    let start = diffusion.start;
    let reaches =
        |deviations: f64| [0.05, 0.3, 1.0].map(|share| diffusion.reach(share * end, deviations));
    // Discounting gives weight to low rates, which over a long term moves the states that matter.
    let weighted = match link {
        Link::Lognormal(_) => 0.0,
        _ => {
            (diffusion.local_volatility(start) * end * decay::average(diffusion.speed * end))
                .powi(2)
                / 2.0
        }
    };
    let high = reaches(WIDTH).into_iter().fold(start, f64::max) + 1e-3;
    let low = reaches(-WIDTH).into_iter().fold(start, f64::min) - 1e-3 - weighted;
    let floor = diffusion
        .floor
        .filter(|floor| low - floor < 0.2 * (start - floor))
        .map(|floor| floor.min(start));
    let low = floor.unwrap_or(low);
    let near = [2.0, -2.0].map(|deviations| (diffusion.reach(focus, deviations) - start).abs());
    let near = ((near[0] + near[1]) / 2.0).max(1e-5);
    let stretch = |x: f64| {
        let from_floor = floor.map_or(0.0, |floor| {
            libm::asinh((x - floor) / (0.02 * (start - floor).max(0.005)))
        });
        libm::asinh((x - start) / near) + 0.4 * from_floor
    };
    let share = (stretch(start) - stretch(low)) / (stretch(high) - stretch(low));
    let below = if start - low > 1e-10 {
        ((share * count as f64).round() as usize).clamp(1, count - 2)
    } else {
        0
    };
    let even = |from: f64, to: f64, count: usize| {
        (1..count).map(move |k| {
            let wanted = stretch(from) + (stretch(to) - stretch(from)) * k as f64 / count as f64;
            roots::between(|x| stretch(x) - wanted, from, to)
        })
    };
    let lower = [low].into_iter().take(below).chain(even(low, start, below));
    (
        lower
            .chain([start])
            .chain(even(start, high, count - 1 - below))
            .chain([high])
            .collect(),
        below,
    )
}
