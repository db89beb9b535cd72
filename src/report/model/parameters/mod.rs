//! The Parameters sheet: the only copy of the parameters, and the constants of the formulas.
//!
//! It is written in two parts. The other sheets need its cells, and its objective needs theirs.

mod constants;
mod estimates;
mod moments;
mod objective;
mod solver;

pub use objective::ObjectiveTerms;

use crate::estimation::CalibratedModel;
use crate::models::Role;
use crate::report::common::data::DataCells;
use crate::report::common::settings::SettingCells;
use crate::report::common::{Builder, CheckList, ENGINE_NOTE};
use crate::report::formulas::{self, Decay, Live, ParameterCells};
use crate::results::figures::values::kind_of;
use crate::xlsx::functions::{and, isnumber};
use crate::xlsx::{Kind, Sheet};

pub const NAME: &str = "Parameters";
const WIDTHS: [f64; 6] = [32.0, 15.0, 15.0, 15.0, 15.0, 22.0];

/// The sheet, with rows still kept free for its objective.
pub struct ParametersSheet {
    sheet: Sheet,
    objective_row: u32,
}

/// Where today's rate follows from the factors, this points `settings.r0` at its formula.
pub fn begin(
    calibrated: &CalibratedModel,
    settings: &mut SettingCells,
    data: Option<&DataCells>,
) -> (ParametersSheet, ParameterCells) {
    let model = calibrated.plan.model;
    let subtitle =
        format!("Type into a yellow cell, and every live cell and chart follows. {ENGINE_NOTE}");
    let mut sheet = Sheet::new(NAME, &WIDTHS);
    sheet.title(NAME, &subtitle);

    let values = estimates::write_table(&mut sheet, calibrated);
    if model.has_own_start() {
        settings.r0 = estimates::write_rate_today(&mut sheet, model, &values);
    }
    let objective_row = sheet.next_row();
    sheet.skip_to(objective_row + objective::rows(calibrated));

    let half_life = model
        .index_of(Role::Speed)
        .map(|speed| estimates::write_half_life(&mut sheet, calibrated, &values[speed]));
    if let (Some(data), Some(sample)) = (data, calibrated.sample()) {
        estimates::write_sample_statistics(&mut sheet, sample, data);
    }

    sheet.end_print(WIDTHS.len() as u32);
    sheet.heading("Constants of the formulas");
    let least_volatility = constants::write_least_volatility(&mut sheet);
    let lacks_speed = half_life.is_none() && calibrated.process().dynamics().is_gaussian();
    let no_speed = lacks_speed
        .then(|| sheet.constant("Speed", 0.0, Kind::General, "This model does not revert"));
    let decay = Decay::write(&mut sheet);
    let bounds = constants::write_bounds(&mut sheet, &settings.r0, data);
    let risk_neutral = constants::write_measure(&mut sheet, calibrated, &settings.measure);
    let steps = constants::write_steps(
        &mut sheet,
        calibrated,
        &settings.dt,
        &values,
        &least_volatility,
    );

    let term_count = formulas::of(model).series_terms();
    let mut series_terms = None;
    if data.is_some() && term_count > 0 {
        series_terms = Some(constants::write_series_terms(&mut sheet, term_count));
    }

    let cells = ParameterCells {
        values,
        half_life,
        risk_neutral,
        decay,
        bounds,
        least_volatility,
        no_speed,
        steps,
        series_terms,
    };
    (
        ParametersSheet {
            sheet,
            objective_row,
        },
        cells,
    )
}

impl ParametersSheet {
    pub fn finish(mut self, book: &mut Builder, live: &Live, terms: &ObjectiveTerms) {
        check_inputs(&mut book.checks, live);

        self.sheet.go_back_to(self.objective_row);
        objective::write(book, &mut self.sheet, live, terms);
        let rows_used = self.sheet.next_row() - self.objective_row;
        debug_assert!(rows_used <= objective::rows(live.calibrated()));

        book.add(self.sheet);
    }
}

fn check_inputs(checks: &mut CheckList, live: &Live) {
    let at_run = &live.calibrated().parameters;
    let cells = &live.parameters.values;
    for (index, parameter) in live.model().parameters().iter().enumerate() {
        let kind = kind_of(parameter.role);
        checks.input(parameter.label, &cells[index], at_run.values[index], kind);
    }

    let r0 = &live.settings.r0;
    checks.input("Today's short rate r0", r0, at_run.r0, Kind::Rate);
    checks.rule(
        "Every parameter is a number",
        and(cells.iter().map(isnumber)),
    );
}
