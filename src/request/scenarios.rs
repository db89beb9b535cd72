//! The request for scenario files.

use super::model::SimulationRequest;
use super::settings::Settings;
use super::table::Key;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// One file, with a row for each scenario and time.
    Long,
    /// A file for each tenor, as the American Academy of Actuaries lays them out.
    Academy,
}

#[derive(Clone)]
pub struct ScenarioRequest {
    pub simulation: SimulationRequest,
    pub layout: Layout,
    pub tenors: Vec<f64>,
}

impl ScenarioRequest {
    pub fn new(settings: &Settings) -> Self {
        let is_academy = settings.is(Key::Layout, "academy");
        Self {
            simulation: SimulationRequest::new(settings),
            layout: if is_academy {
                Layout::Academy
            } else {
                Layout::Long
            },
            tenors: settings.numbers(Key::Tenors),
        }
    }

    /// Whether it asks for zero rates, and not just for the short rate and the deflator.
    pub fn wants_yields(&self) -> bool {
        self.layout == Layout::Academy || !self.tenors.is_empty()
    }
}
