//! A worked model for `project` to run: a with-profit savings policy, and a table of model points.

mod model_points;
mod mortality;
mod policy;
mod projection;
mod scenario;

use crate::xlsx::{Book, Sheet};

pub use model_points::model_points;

const TITLE: &str = "With-profit savings policy";

pub fn workbook() -> Book {
    let mut sheets = sheets();
    policy::write_commands(&mut sheets[0]);
    Book::new(TITLE, sheets)
}

/// The first sheet has the inputs and the results.
pub fn sheets() -> Vec<Sheet> {
    let mut front = Sheet::new("Policy", &[32.0, 14.0, 72.0]);
    front.print_on_one_page();
    policy::write_introduction(&mut front, TITLE);
    let policy = policy::write_policy(&mut front);
    let basis = policy::write_basis(&mut front);

    let (scenario_sheet, scenario) = scenario::sheet();
    let (mortality_sheet, mortality) = mortality::sheet();
    let model = projection::Model {
        policy: &policy,
        basis: &basis,
        scenario: &scenario,
        mortality: &mortality,
    };
    let (projection_sheet, flows) = model.sheet();
    projection::write_results(&mut front, &model, &flows);

    vec![front, projection_sheet, scenario_sheet, mortality_sheet]
}
