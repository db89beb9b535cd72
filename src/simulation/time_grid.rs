//! The times at which paths are seen, and all that can be worked out before any path is drawn.

use super::kernels::Scales;
use crate::models::{Dynamics, Process, Scheme, Shift};
use std::sync::Arc;

/// A table by time has about this many even rows at most.
const MOST_EVEN_TIMES: f64 = 15.0;

/// Lists round times from 0, and then the horizon. They lie closer together at the start, where a
/// fan opens fastest, and they include one year if the horizon does.
pub fn round_times(horizon: f64) -> Vec<f64> {
    let spacings = [
        0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0,
    ];
    let is_wide_enough = |spacing: &f64| horizon / spacing <= MOST_EVEN_TIMES;
    let spacing = spacings.into_iter().find(is_wide_enough).unwrap_or(100.0);

    let early = [0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0].into_iter();
    let even = (1..).map(|count| (f64::from(count) * spacing * 100.0).round() / 100.0);
    let later = early.filter(|time| *time < spacing).chain(even);
    let before_horizon = later.take_while(|time| *time < horizon);
    [0.0]
        .into_iter()
        .chain(before_horizon)
        .chain([horizon])
        .collect()
}

pub struct TimeGrid {
    pub process: Arc<dyn Process>,
    pub scheme: Scheme,
    /// The times start at 0.
    pub times: Vec<f64>,
    /// Even steps have one length to the last bit, which the differences of their times do not.
    pub(super) lengths: Vec<f64>,
    pub(super) dynamics: Dynamics,
    /// There is a shift for each time.
    pub(super) shifts: Vec<Shift>,
    /// Only a lognormal model has these.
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
        let mut time = 0.0;
        let mut times = vec![time];
        for length in lengths {
            time += length;
            times.push(time);
        }
        Self::new(process, scheme, times, lengths.to_vec())
    }

    /// Takes exact steps from one of `dates` to the next. They must ascend from above 0.
    pub fn through(process: Arc<dyn Process>, dates: &[f64]) -> Self {
        let times = [&[0.0], dates].concat();
        let lengths = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        Self::new(process, Scheme::Exact, times, lengths)
    }

    /// Gives a grid like this one that passes through the ascending `times`, and its step at each.
    pub fn passing_through(&self, times: &[f64]) -> (Self, Vec<usize>) {
        let longest = self.horizon() / self.steps() as f64;
        let mut lengths = Vec::new();
        let mut steps = vec![0];
        for pair in times.windows(2) {
            let count = ((pair[1] - pair[0]) / longest - 1e-9).ceil().max(1.0);
            let length = (pair[1] - pair[0]) / count;
            // Steps of the very same length give the very same paths.
            let length = if (length - longest).abs() < 1e-12 {
                longest
            } else {
                length
            };
            lengths.extend(std::iter::repeat_n(length, count as usize));
            steps.push(lengths.len());
        }
        (
            Self::in_steps_of(self.process.clone(), self.scheme, &lengths),
            steps,
        )
    }

    fn new(process: Arc<dyn Process>, scheme: Scheme, times: Vec<f64>, lengths: Vec<f64>) -> Self {
        let dynamics = process.dynamics();
        let shifts = times.iter().map(|time| process.shift(*time)).collect();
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
        self.dynamics.factor_count()
    }

    /// Says whether the rate has its true distribution however long the steps are.
    pub fn is_exact(&self) -> bool {
        let has_exact_steps =
            !matches!(self.dynamics, Dynamics::Power(_) | Dynamics::Lognormal(..));
        self.scheme == Scheme::Exact && has_exact_steps
    }
}
