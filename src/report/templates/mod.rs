//! The built-in templates that `new` writes.

mod quarterly;
mod thesis;

use super::common::{about, data, date_value, settings};
use crate::models;
use crate::request::Settings;
use crate::xlsx::{Book, Kind, Look, Value};
use chrono::NaiveDate;

pub struct Template {
    pub name: &'static str,
    pub description: &'static str,
    pub build: fn() -> Book,
    /// It holds sample data, and is filled once so that it shows real results.
    pub worked: bool,
}

/// The first is the default.
pub static TEMPLATES: &[Template] = &[
    Template {
        name: "input",
        description: "A blank workbook for your dates, rates and settings",
        build: input,
        worked: false,
    },
    Template {
        name: "quarterly-report",
        description: "A worked assumptions report, to adapt and fill each quarter",
        build: quarterly::build,
        worked: true,
    },
    Template {
        name: "thesis",
        description: "The estimation sheet of Herrala's thesis, with Solver set up",
        build: thesis::build,
        worked: true,
    },
];

const SAMPLE_NOTE: &str = "ratebook fill replaces the dates and rates.";

/// US 3-month Treasury bill rates for 1985 to 1994, from the Federal Reserve through FRED (public domain).
fn sample_rows() -> impl Iterator<Item = (Value, f64)> {
    const QUARTERLY: [f64; 40] = [
        0.0825, 0.0717, 0.0713, 0.0714, 0.0656, 0.0606, 0.0531, 0.0544, 0.0561, 0.0567, 0.0619,
        0.0576, 0.0576, 0.0648, 0.0722, 0.0803, 0.0867, 0.0815, 0.0776, 0.0765, 0.078, 0.077,
        0.0733, 0.0667, 0.0583, 0.0554, 0.0518, 0.0414, 0.0388, 0.035, 0.0297, 0.0312, 0.0292,
        0.0302, 0.03, 0.0305, 0.0348, 0.042, 0.0468, 0.0553,
    ];
    let date = |quarter: u32| {
        NaiveDate::from_ymd_opt(1985 + quarter as i32 / 4, quarter % 4 * 3 + 1, 1)
            .map_or(Value::Blank, date_value)
    };
    (0..).map(date).zip(QUARTERLY)
}

fn input() -> Book {
    let subtitle = "Type or paste dates and rates, in any number of rows. Rates may be 3.109, 3.109% or 0.03109; state the unit on Settings.";
    let (data, ..) = data::table(subtitle, "Rate", Kind::General, Vec::new());
    let (settings, _) = settings::table(
        "A blank cell takes its default. A flag on the command line beats a cell.",
        &Settings::default(),
        models::CATALOGUE[0],
        Look::Input,
        &[],
    );
    let mut about =
        about::begin("Fill in the Data sheet, save, and run: ratebook run THIS-FILE.xlsx");
    about::versions(&mut about);
    Book::new("ratebook input", vec![data, settings, about])
}
