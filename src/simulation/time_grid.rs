//! The times at which paths are seen, and all that can be worked out about them before any is drawn.

use super::lognormal::Scales;
use crate::models::{Dynamics, Process, Scheme};
use std::sync::Arc;

pub struct TimeGrid {
    pub process: Arc<dyn Process>,
    pub scheme: Scheme,
    /// From time 0.
    pub times: Vec<f64>,
    /// Of each step. Even steps have one length to the last bit, which the differences of their times do not.
    pub(super) lengths: Vec<f64>,
    pub(super) dynamics: Dynamics,
    /// The process's shift and its integral, at each time.
    pub(super) shifts: Vec<(f64, f64)>,
    pub(super) scales: Option<Arc<Scales>>,
}

impl TimeGrid {
    pub fn even(process: Arc<dyn Process>, scheme: Scheme, horizon: f64, steps: usize) -> Self {
        let times = (0..=steps)
            .map(|step| horizon * step as f64 / steps as f64)
            .collect();
        Self::new(process, scheme, times, vec![horizon / steps as f64; steps])
    }

    pub fn in_steps_of(process: Arc<dyn Process>, scheme: Scheme, lengths: &[f64]) -> Self {
        let ends = lengths.iter().scan(0.0, |time, length| {
            *time += length;
            Some(*time)
        });
        Self::new(
            process,
            scheme,
            [0.0].into_iter().chain(ends).collect(),
            lengths.to_vec(),
        )
    }

    /// `dates` ascend from above 0.
    pub fn through(process: Arc<dyn Process>, dates: &[f64]) -> Self {
        let times = [&[0.0], dates].concat();
        let lengths = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        Self::new(process, Scheme::Exact, times, lengths)
    }

    fn new(process: Arc<dyn Process>, scheme: Scheme, times: Vec<f64>, lengths: Vec<f64>) -> Self {
        let (dynamics, shifts) = (
            process.dynamics(),
            times.iter().map(|time| process.shift(*time)).collect(),
        );
        let scales = match &dynamics {
            Dynamics::Lognormal(state, model) => {
                Some(Arc::new(Scales::fitted(state, model, &times, &lengths)))
            }
            _ => None,
        };
        Self {
            process,
            scheme,
            times,
            lengths,
            dynamics,
            shifts,
            scales,
        }
    }

    pub fn steps(&self) -> usize {
        self.lengths.len()
    }

    pub fn horizon(&self) -> f64 {
        self.times[self.steps()]
    }

    pub fn factors(&self) -> usize {
        if let Dynamics::Gaussian(factors) = &self.dynamics {
            factors.len()
        } else {
            1
        }
    }

    /// Whether a step has no error from its length, in the rate.
    pub fn is_exact(&self) -> bool {
        self.scheme == Scheme::Exact
            && matches!(
                self.dynamics,
                Dynamics::Gaussian(_) | Dynamics::SquareRoot(_)
            )
    }
}
