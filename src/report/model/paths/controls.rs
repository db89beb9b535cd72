//! The block at the left of the Paths sheet, whose cells every step refers to.

use crate::report::formulas::{Live, Measure};
use crate::simulation::Simulation;
use crate::xlsx::{Cell, Kind, Look, Rule, Sheet};

/// An exact band lies this many standard deviations from the mean.
pub const BAND_WIDTH: f64 = 2.0;
/// More steps than this would make a slow workbook and show nothing new.
const MOST_STEPS: usize = 2000;

pub struct Controls {
    /// This input is 1 for fresh draws, and 0 for the stored ones.
    pub fresh: Cell,
    pub dt: Cell,
    pub risk_price: Cell,
    pub band_width: Cell,
    pub level: Option<Cell>,
}

pub fn steps_shown(simulation: &Simulation) -> usize {
    simulation.grid.steps().min(MOST_STEPS)
}

impl Controls {
    pub fn write(
        sheet: &mut Sheet,
        live: &Live,
        simulation: &Simulation,
        has_live_paths: bool,
    ) -> Self {
        let fresh = write_fresh_switch(sheet, has_live_paths);

        let mut row = sheet.line("Seed of the stored draws");
        row.engine(simulation.draws.seed as f64, Kind::General);
        row.note("Computed by ratebook; rerun to update");

        let mut row = sheet.line("Steps");
        let steps = row.engine(steps_shown(simulation) as f64, Kind::Count);
        row.note(if simulation.grid.steps() > MOST_STEPS {
            "This sheet shows 2,000 steps at most"
        } else {
            "From Settings, at the run"
        });

        let dt = &live.settings.horizon / steps;
        let dt = sheet.line("Δt (years)").formula(dt, Kind::Factor).pinned();
        let risk_price = sheet.derived(
            "Price of risk in the drift",
            live.risk_price(Measure::Simulated),
            Kind::Factor,
            "0 unless the measure is risk-neutral",
        );
        let mut row = sheet.line("Band (standard deviations)");
        let band_width = row.put(BAND_WIDTH, Look::Plain, Kind::General).pinned();
        let level = live.level().map(|level| {
            let level = live.parameters.bounds.guard(level.into());
            sheet.line("Level").formula(level, Kind::Rate).pinned()
        });
        sheet.gap();

        Self {
            fresh,
            dt,
            risk_price,
            band_width,
            level,
        }
    }
}

fn write_fresh_switch(sheet: &mut Sheet, has_live_paths: bool) -> Cell {
    let choices = Rule::OneOf(vec!["0".to_owned(), "1".to_owned()]);
    let mut row = sheet.line("Fresh draws on F9");
    let switch = row.input(0.0, Kind::General, choices);
    row.note(if has_live_paths {
        "0 keeps the stored draws; 1 draws afresh"
    } else {
        "It has no effect on this model's paths"
    });
    sheet.define("rb_fresh_draws", switch)
}
