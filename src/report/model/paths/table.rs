//! The headers of the Paths sheet's table, and the formulas and simulations that fill it.
//!
//! A row has the rates that are shown, the stored draws, the working cells of the bands, and the
//! points that the chart draws.

use super::controls::steps_shown;
use crate::estimation::RateForecast;
use crate::models::Process;
use crate::report::formulas::gaussian::{self, Factor};
use crate::report::formulas::{self, Formulas, Live, Measure};
use crate::simulation::{Draws, FanPoint, SamplePath, Simulation, TimeGrid};

pub const PATHS: usize = 5;
/// This many paths make simulated bands smooth.
const BAND_PATHS: u64 = 4096;

pub struct Table<'a> {
    pub live: &'a Live<'a>,
    pub formulas: &'a dyn Formulas,
    pub factors: Vec<Factor<'a>>,
    pub process: &'a dyn Process,
    pub steps: usize,
    pub paths: Vec<SamplePath>,
    /// There is a point for each step, where the rate is not normal.
    pub simulated_bands: Option<Vec<FanPoint>>,
    pub has_live_paths: bool,
}

impl<'a> Table<'a> {
    pub fn new(live: &'a Live<'a>, rate_forecast: &'a RateForecast) -> Self {
        let simulation = &rate_forecast.simulation;
        let steps = steps_shown(simulation);
        let formulas = formulas::of(live.model());
        let factors = formulas.factors(live, Measure::Simulated);

        let any_cell = &live.settings.r0;
        let dynamics = formulas.local_dynamics(live, any_cell, any_cell, Some(any_cell));
        let has_live_paths = dynamics.is_some() || factors.len() == 1;

        Self {
            live,
            formulas,
            factors,
            process: &*simulation.grid.process,
            steps,
            paths: simulation.sample_paths(PATHS, steps),
            simulated_bands: (!rate_forecast.is_normal())
                .then(|| simulate_bands(simulation, steps)),
            has_live_paths,
        }
    }

    pub fn end_of_first_path(&self) -> f64 {
        self.paths[0].rates[self.steps]
    }

    pub fn headers(&self) -> Vec<String> {
        let numbered = |name: &'static str| (1..=PATHS).map(move |path| format!("{name} {path}"));
        let mut rates = Vec::from(["Mean", "Lower band", "Upper band"].map(String::from));
        rates.extend(numbered("Path"));
        let stored = if self.has_live_paths {
            "Draw"
        } else {
            "Simulated"
        };

        let mut headers = vec!["Time (years)".to_owned()];
        headers.extend(rates.clone());
        headers.extend(numbered(stored));
        if self.simulated_bands.is_some() {
            let names = ["Simulated mean", "Simulated 2.5%", "Simulated 97.5%"];
            headers.extend(names.map(String::from));
        } else {
            headers.extend(gaussian::normal_rate_headers(&self.factors));
            headers.extend(["Exact mean", "Exact sd"].map(String::from));
        }
        headers.extend(["In range", "Drawn: Time"].map(String::from));
        headers.extend(rates.iter().map(|name| format!("Drawn: {name}")));
        headers.push("Drawn: Level".to_owned());
        headers
    }
}

fn simulate_bands(simulation: &Simulation, steps: usize) -> Vec<FanPoint> {
    let grid = &simulation.grid;
    let grid = TimeGrid::even(grid.process.clone(), grid.scheme, grid.horizon(), steps);
    let draws = Draws::new(BAND_PATHS, simulation.draws.seed);
    let every_step: Vec<usize> = (0..=steps).collect();
    Simulation::new(grid, draws).fan(&every_step)
}
