//! A progress bar on standard error. It appears only on a terminal, and only once the work has
//! taken a second.

use crate::progress::Indicator;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::sync::Once;
use std::time::{Duration, Instant};

struct DelayedBar {
    bar: ProgressBar,
    started: Instant,
    shown: Once,
}

pub fn start(label: &'static str, total: u64) -> Box<dyn Indicator> {
    let style = ProgressStyle::with_template("{msg} [{bar:30}] {percent}%, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar())
        .progress_chars("=> ");
    let bar = ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden());

    Box::new(DelayedBar {
        bar: bar.with_style(style).with_message(label),
        started: Instant::now(),
        shown: Once::new(),
    })
}

impl Indicator for DelayedBar {
    fn advance(&self, done: u64) {
        if self.started.elapsed() > Duration::from_secs(1) {
            // This target draws nothing unless standard error is a terminal.
            self.shown
                .call_once(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
        self.bar.inc(done);
    }
}

impl Drop for DelayedBar {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
