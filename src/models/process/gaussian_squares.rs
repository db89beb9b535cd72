//! A rate that is a floor plus the squares of one or two Gaussian factors.
//!
//! A bond's price is exp(A + b·y + y·Cy). The terms solve Riccati's equations in the bond's term,
//! which have a closed form for one factor without mean reversion.

use super::interface::{Process, Shift};
use crate::models::dynamics::{
    Affine, Diffusion, Dynamics, Factors, GaussianFactor, GaussianPair, Link, Squares, YieldRule,
};
use std::array::from_fn;
use std::f64::consts::{LN_2, SQRT_2};
use std::sync::Mutex;

/// These are A, b₁, b₂, C₁₁, C₁₂ and C₂₂, without the floor.
type Terms = [f64; 6];

/// A faster decay than this a year gets no shorter steps, and then no finite price.
const FASTEST_DECAY: f64 = 1e3;

pub struct GaussianSquares {
    squares: Squares,
    floor: f64,
    today: [f64; 2],
    /// The terms at each step that has been taken so far, with its time.
    solved: Mutex<Vec<(f64, Terms)>>,
}

impl GaussianSquares {
    /// The factor has a constant drift.
    pub fn of_one(drift: f64, volatility: f64, today: f64) -> Self {
        let factor = GaussianFactor {
            trend: drift,
            volatility,
            ..GaussianFactor::default()
        };
        let pair = GaussianPair {
            factors: [factor, GaussianFactor::default()],
            correlation: 0.0,
        };
        Self {
            squares: Squares { pair, count: 1 },
            ..Self::of_two(pair, 0.0, [today, 0.0])
        }
    }

    pub fn of_two(pair: GaussianPair, floor: f64, today: [f64; 2]) -> Self {
        Self {
            squares: Squares { pair, count: 2 },
            floor,
            today,
            solved: Mutex::new(vec![(0.0, Terms::default())]),
        }
    }

    fn terms(&self, years: f64) -> Terms {
        match self.squares.count {
            1 => self.closed_form(years),
            _ => self.integrated(years),
        }
    }

    /// This is Longstaff's price for a factor that may pass below 0 (Beaglehole and Tenney, 1992).
    fn closed_form(&self, years: f64) -> Terms {
        let factor = self.squares.pair.factors[0];
        let drift = factor.drift(0.0);
        let x = SQRT_2 * factor.volatility * years;

        // These are (1 − sech x)/x² and (1 − tanh x/x)/x², which cancel as x nears 0.
        let (of_sech, of_tanh) = if x < 0.01 {
            (0.5 - 5.0 * x * x / 24.0, 1.0 / 3.0 - 2.0 * x * x / 15.0)
        } else {
            let of_sech = 1.0 - libm::cosh(x).recip();
            (of_sech / (x * x), (1.0 - libm::tanh(x) / x) / (x * x))
        };
        let ln_cosh = if x < 20.0 {
            libm::log1p(2.0 * libm::sinh(x / 2.0).powi(2))
        } else {
            x - LN_2
        };

        let constant = -ln_cosh / 2.0 - drift * drift * years.powi(3) * of_tanh;
        let linear = -2.0 * drift * years * years * of_sech;
        let square = -years * (1.0 - x * x * of_tanh);
        [constant, linear, 0.0, square, 0.0, 0.0]
    }

    /// The steps start short, and grow as the terms settle.
    fn integrated(&self, years: f64) -> Terms {
        let decay = |factor: GaussianFactor| factor.speed.abs() + 2.0 * factor.volatility;
        let [first, second] = self.squares.pair.factors.map(decay);
        let settling_time = first.max(second).clamp(1.0, FASTEST_DECAY).recip();

        let mut solved = self.solved.lock().expect("no step panics");
        while let Some(&(time, terms)) = solved.last().filter(|(time, _)| *time < years) {
            let length = (time / 16.0).clamp(0.03 * settling_time, 0.25 * settling_time);
            solved.push((time + length, self.runge_kutta(terms, length)));
        }
        let reached = solved.partition_point(|(time, _)| *time <= years);
        let (time, terms) = solved[reached.max(1) - 1];
        self.runge_kutta(terms, years - time)
    }

    fn runge_kutta(&self, terms: Terms, length: f64) -> Terms {
        let moved = |slopes: Terms, by: f64| from_fn(|i| terms[i] + by * slopes[i]);
        let k1 = self.slopes(terms);
        let k2 = self.slopes(moved(k1, length / 2.0));
        let k3 = self.slopes(moved(k2, length / 2.0));
        let k4 = self.slopes(moved(k3, length));
        moved(
            from_fn(|i| k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]),
            length / 6.0,
        )
    }

    /// Gives the rate at which each term changes with the bond's term.
    fn slopes(&self, [_, b1, b2, c11, c12, c22]: Terms) -> Terms {
        let pair = &self.squares.pair;
        let shocks = pair.shock_covariances();
        let speeds = pair.factors.map(|factor| factor.speed);
        let pulls = pair.factors.map(|factor| factor.drift(0.0));
        let b = [b1, b2];
        let c = [[c11, c12], [c12, c22]];

        let dot = |u: [f64; 2], v: [f64; 2]| u[0] * v[0] + u[1] * v[1];
        let shocked = |v: [f64; 2]| shocks.map(|row| dot(row, v));
        let of_b = |i: usize| 2.0 * (dot(c[i], shocked(b)) + dot(c[i], pulls)) - speeds[i] * b[i];
        let of_c = |i: usize, j: usize| {
            2.0 * dot(c[i], shocked(c[j])) - (speeds[i] + speeds[j]) * c[i][j] - f64::from(i == j)
        };
        let trace = dot(shocks[0], c[0]) + dot(shocks[1], c[1]);
        let of_a = trace + dot(b, shocked(b)) / 2.0 + dot(b, pulls);
        [of_a, of_b(0), of_b(1), of_c(0, 0), of_c(0, 1), of_c(1, 1)]
    }

    /// Gives the floor less the quadratic form of `terms`, divided by `years`.
    fn rule(&self, terms: Terms, years: f64) -> YieldRule {
        let [a, b1, b2, c11, c12, c22] = terms.map(|term| -term / years);
        YieldRule {
            line: Affine {
                intercept: self.floor + a,
                slopes: [b1, b2, 0.0],
            },
            squares: Some([c11, 2.0 * c12, c22]),
        }
    }
}

impl Process for GaussianSquares {
    fn start(&self) -> Factors {
        [self.today[0], self.today[1], 0.0]
    }

    fn dynamics(&self) -> Dynamics {
        Dynamics::Squares(self.squares)
    }

    fn diffusion(&self) -> Option<(Diffusion, Link)> {
        let state = Diffusion::gaussian(self.today[0], self.squares.pair.factors[0]);
        (self.squares.count == 1).then_some((state, Link::Square))
    }

    fn rate_today(&self) -> f64 {
        self.floor + self.today[0].powi(2) + self.today[1].powi(2)
    }

    fn floor(&self) -> Option<f64> {
        Some(self.floor)
    }

    fn shift(&self, time: f64) -> Shift {
        Shift {
            rate: self.floor,
            integral: self.floor * time,
        }
    }

    fn yield_rule(&self, _time: f64, tenor: f64) -> Option<YieldRule> {
        // The yield of a bond that matures at once is the short rate.
        Some(if tenor > 0.0 {
            self.rule(self.terms(tenor), tenor)
        } else {
            self.rule(self.slopes(Terms::default()), 1.0)
        })
    }

    fn forward(&self, years: f64) -> Option<f64> {
        let slopes = self.slopes(self.terms(years));
        Some(self.rule(slopes, 1.0).at(self.start()))
    }
}
