//! How far a long computation has come. The engine only counts; the command line draws the bar.

use std::sync::OnceLock;

/// Shows the progress of one computation, until it is dropped.
pub trait Indicator: Send + Sync {
    fn advance(&self, done: u64);
}

/// Makes the indicator for a computation with this label and this much work.
pub type MakeIndicator = fn(label: &'static str, total: u64) -> Box<dyn Indicator>;

static MAKE_INDICATOR: OnceLock<MakeIndicator> = OnceLock::new();

/// Has all later computations in this process shown by `make`. Without it, they show nothing.
pub fn show_with(make: MakeIndicator) {
    MAKE_INDICATOR.get_or_init(|| make);
}

pub struct Progress(Option<Box<dyn Indicator>>);

impl Progress {
    pub fn new(label: &'static str, total: u64) -> Self {
        Self(MAKE_INDICATOR.get().map(|make| make(label, total)))
    }

    pub fn advance(&self, done: u64) {
        if let Some(indicator) = &self.0 {
            indicator.advance(done);
        }
    }
}
