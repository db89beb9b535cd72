//! What `inspect` found in a file.

use crate::estimation::Sample;
use crate::input::{Candidate, Origin};
use crate::request::Settings;

pub struct Inspection {
    pub settings: Settings,
    pub candidates: Vec<Candidate>,
    /// No series is read while there are several to choose from.
    pub series: Option<InspectedSeries>,
}

pub struct InspectedSeries {
    pub sample: Sample,
    pub origin: Origin,
    /// The number of dates that have no rate.
    pub missing: usize,
}
