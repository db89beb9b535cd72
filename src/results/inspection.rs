//! What `inspect` found in a file.

use crate::estimation::Sample;
use crate::input::{Candidate, Origin, TableType};
use crate::request::Settings;

pub struct Inspection {
    pub settings: Settings,
    pub candidates: Vec<Candidate>,
    /// No series is read while there are several to choose from.
    pub series: Option<InspectedSeries>,
    /// The file also has the header of this kind of table, as dated cash flows do.
    pub seems_to_be: Option<TableType>,
}

pub struct InspectedSeries {
    pub sample: Sample,
    pub origin: Origin,
    /// The number of dates that have no rate.
    pub missing: usize,
}
