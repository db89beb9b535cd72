//! Where the states of a lattice lie. They are closest together around today's state, and at a
//! floor that the state can reach.

use crate::math::{decay, roots};
use crate::models::dynamics::{Diffusion, Link};

/// The states reach this many standard deviations to each side.
const WIDTH: f64 = 7.0;

pub struct States {
    pub values: Vec<f64>,
    /// This is the index of today's state.
    pub origin: usize,
}

impl States {
    /// Lays out `count` states that last until `end`, finest where the state may be at `focus`.
    pub fn new(diffusion: &Diffusion, link: &Link, focus: f64, end: f64, count: usize) -> Self {
        // A rare jump goes further than its share of the variance shows.
        let one_jump = diffusion
            .jumps
            .map_or(0.0, |jumps| jumps.mean.abs() + WIDTH * jumps.sd);
        let diffusion = &diffusion.envelope();
        let start = diffusion.start;
        let (lowest_reached, high) = range_reached(diffusion, link, end);
        let (lowest_reached, high) = (lowest_reached - one_jump, high + one_jump);
        let floor = diffusion
            .floor
            .filter(|floor| lowest_reached - floor < 0.2 * (start - floor))
            .map(|floor| floor.min(start));
        let low = floor.unwrap_or(lowest_reached);

        // The states are evenly spaced in this stretched coordinate.
        let distance = |deviations: f64| (diffusion.reach(focus, deviations) - start).abs();
        let fine_width = ((distance(2.0) + distance(-2.0)) / 2.0).max(1e-5);
        let stretch = |x: f64| {
            let from_floor = floor.map_or(0.0, |floor| {
                libm::asinh((x - floor) / (0.02 * (start - floor).max(0.005)))
            });
            libm::asinh((x - start) / fine_width) + 0.4 * from_floor
        };
        let between = |from: f64, to: f64, gaps: usize| {
            (1..gaps).map(move |k| {
                let wanted = stretch(from) + (stretch(to) - stretch(from)) * k as f64 / gaps as f64;
                roots::between(|x| stretch(x) - wanted, from, to)
            })
        };

        let mut values = Vec::with_capacity(count);
        if start - low > 1e-10 {
            let share_below = (stretch(start) - stretch(low)) / (stretch(high) - stretch(low));
            let below = ((share_below * count as f64).round() as usize).clamp(1, count - 2);
            values.push(low);
            values.extend(between(low, start, below));
        }
        let origin = values.len();
        values.push(start);
        values.extend(between(start, high, count - 1 - origin));
        values.push(high);
        Self { values, origin }
    }
}

/// Gives the lowest and the highest state that matter until `end`.
fn range_reached(diffusion: &Diffusion, link: &Link, end: f64) -> (f64, f64) {
    let start = diffusion.start;
    let reaches = |deviations: f64| {
        let shares_of_term = [0.05, 0.3, 1.0].into_iter();
        shares_of_term.map(move |share| diffusion.reach(share * end, deviations))
    };

    // Discounting gives weight to low rates, which over a long term moves the states that matter.
    let discounting_bias = if matches!(link, Link::Lognormal(_) | Link::Square) {
        0.0
    } else {
        let volatility = diffusion.local_volatility(start);
        (volatility * end * decay::average(diffusion.speed * end)).powi(2) / 2.0
    };

    let low = reaches(-WIDTH).fold(start, f64::min) - 1e-3 - discounting_bias;
    let high = reaches(WIDTH).fold(start, f64::max) + 1e-3;
    (low, high)
}
