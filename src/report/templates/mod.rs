//! The built-in templates that `new` writes, and the worked model that `samples` writes.

pub mod examples;
mod input;
mod job;
mod quarterly;
mod sample;
mod thesis;
pub mod with_profit;

use crate::request::JobKind;
use crate::xlsx::Book;

pub struct Template {
    pub name: &'static str,
    pub description: &'static str,
    pub build: fn() -> Book,
    /// A worked template holds sample data, and is filled once so that it shows real results.
    pub worked: bool,
}

/// The first is the default.
pub static TEMPLATES: &[Template] = &[
    Template {
        name: "input",
        description: "A blank workbook for your dates, rates and settings",
        build: input::build,
        worked: false,
    },
    Template {
        name: JobKind::Pack.name(),
        description: "The tables and settings of a Solvency II pack, with an example",
        build: || job::build(JobKind::Pack),
        worked: false,
    },
    Template {
        name: JobKind::Scenarios.name(),
        description: "The tables and settings of a file of scenarios, with an example",
        build: || job::build(JobKind::Scenarios),
        worked: false,
    },
    Template {
        name: JobKind::Project.name(),
        description: "The tables and settings for running your own model, with an example",
        build: || job::build(JobKind::Project),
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
