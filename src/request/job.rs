//! The jobs that a workbook can describe: the tables, the settings and the other cells of each.

use super::table::{Group, Key, Setting, TABLE};

/// The names of a job workbook's own cells start with this. The cell of this very name has its kind.
pub const JOB_NAME: &str = "ratebook_job";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JobKind {
    Pack,
    Scenarios,
    Project,
}

/// What a table is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableUse {
    /// A setting names it.
    Setting(Key),
    History,
    Cases,
}

/// A table that stands on a sheet of the workbook, unless a cell names a file in its place.
#[derive(Debug)]
pub struct JobTable {
    pub sheet: &'static str,
    pub usage: TableUse,
    /// This tells the user what to paste there.
    pub content: &'static str,
}

impl JobTable {
    pub fn setting(&self) -> Option<&'static Setting> {
        match self.usage {
            TableUse::Setting(key) => Some(key.setting()),
            TableUse::History | TableUse::Cases => None,
        }
    }

    pub fn label(&self) -> &'static str {
        match self.usage {
            TableUse::Setting(key) => key.setting().name,
            TableUse::History => "history",
            TableUse::Cases => "cases",
        }
    }

    /// This is the name of the cells that may hold a file's name.
    pub fn defined_name(&self) -> String {
        let of_its_own = || format!("{JOB_NAME}_{}", self.label());
        self.setting()
            .map_or_else(of_its_own, Setting::defined_name)
    }
}

/// A cell for what a command takes as an argument, and not as a setting.
#[derive(Debug)]
pub struct JobCell {
    pub heading: &'static str,
    pub label: &'static str,
    pub rows: usize,
    /// With any of these, the cell has a drop-down.
    pub choices: &'static [&'static str],
    pub help: &'static str,
}

impl JobCell {
    pub const MODEL: Self = Self::of_your_model(
        "workbook",
        1,
        "The file name of your own model, with its rb_in_ and rb_out_ names. Default: the example \
         model in this workbook.",
    );
    pub const SCENARIOS: Self = Self::of_your_model(
        "scenarios",
        1,
        "A file of scenarios to run it on. The settings model and paths, and the option quotes, \
         are then not used.",
    );
    pub const MAP: Self = Self::of_your_model(
        "map",
        3,
        "Stand in for a name that your model lacks, as in rb_out_value=Results!B4.",
    );
    pub const SET: Self = Self::of_your_model(
        "set",
        3,
        "Type a value into your model before it runs, as in lapse_rate=4%.",
    );
    pub const WORST: Self = Self::of_your_model(
        "worst",
        1,
        "Which end of a result is the worst, as in profit=low. Default: the high end.",
    );
    pub const RUNS_FORMAT: Self = Self {
        heading: "The result",
        label: "format",
        rows: 1,
        choices: &["xlsx", "csv", "parquet"],
        help: "xlsx gives the report, and the others a row for each run. Default: xlsx.",
    };
    pub const SCENARIOS_FORMAT: Self = Self {
        choices: &["xlsx", "csv", "parquet", "fac"],
        help: "The kind of file to write. Default: xlsx for the long layout, fac for the wide one, and csv for the others.",
        ..Self::RUNS_FORMAT
    };

    const fn of_your_model(label: &'static str, rows: usize, help: &'static str) -> Self {
        Self {
            heading: "Your model",
            label,
            rows,
            choices: &[],
            help,
        }
    }

    pub fn defined_name(&self) -> String {
        format!("{JOB_NAME}_{}", self.label)
    }
}

const fn table(sheet: &'static str, key: Key, content: &'static str) -> JobTable {
    JobTable {
        sheet,
        usage: TableUse::Setting(key),
        content,
    }
}

const CURVE: JobTable = table(
    "Curve",
    Key::Curve,
    "Today's swap or zero rates by maturity, under headers that say which they are.",
);
const OPTION_QUOTES: JobTable = table(
    "Option quotes",
    Key::OptionQuotes,
    "Optional. Swaptions or caps with normal volatilities, as a list or a matrix, to calibrate to.",
);
const HISTORY: JobTable = JobTable {
    sheet: "Past rates",
    usage: TableUse::History,
    content: "Optional. Dates and short rates, for a real-world model.",
};
const OF_A_PACK: &[JobTable] = &[
    CURVE,
    table(
        "Cash flows",
        Key::Cashflows,
        "A time or a date in each row, with columns for assets or liabilities or both.",
    ),
    table(
        "Holdings",
        Key::Holdings,
        "Optional. Bonds with their maturity, coupon, nominal and price.",
    ),
    OPTION_QUOTES,
    HISTORY,
    table(
        "Stresses",
        Key::Stresses,
        "Optional. Your own shifts of the curve, by tenor.",
    ),
];
const OF_SCENARIOS: &[JobTable] = &[
    CURVE,
    OPTION_QUOTES,
    table(
        "Indices",
        Key::Indices,
        "Optional. Equity and property, with their volatilities and correlations.",
    ),
    HISTORY,
];
const OF_A_PROJECTION: &[JobTable] = &[
    JobTable {
        sheet: "Cases",
        usage: TableUse::Cases,
        content: "Optional. A row for each model point, under headers that name your model's input cells.",
    },
    CURVE,
    OPTION_QUOTES,
    HISTORY,
];

type Section = (&'static str, &'static [Key]);

const HOW_QUOTED: Section = (
    "Only if the curve does not say",
    &[
        Key::CurveName,
        Key::Quotes,
        Key::Compounding,
        Key::CouponFrequency,
    ],
);

impl JobKind {
    pub const ALL: [Self; 3] = [Self::Pack, Self::Scenarios, Self::Project];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Pack => "pack",
            Self::Scenarios => "scenarios",
            Self::Project => "project",
        }
    }

    /// The job takes the settings of these groups, from flags or from a workbook.
    pub const fn groups(self) -> &'static [Group] {
        use Group::*;
        match self {
            Self::Pack => &[
                Quotes, Rules, Tables, Pack, OwnVa, RiskMargin, Ifrs17, Reading, TimeStep, Fitting,
                Market, Simulation, Draws, Machine,
            ],
            Self::Scenarios => &[
                Reading,
                TimeStep,
                Fitting,
                Market,
                Quotes,
                Rules,
                Tables,
                Simulation,
                Draws,
                Scenarios,
                ScenarioLayout,
                ScenarioSet,
                Machine,
            ],
            Self::Project => &[
                Reading,
                TimeStep,
                Fitting,
                Market,
                Quotes,
                Rules,
                Tables,
                Simulation,
                Draws,
                ScenarioSet,
                Machine,
            ],
        }
    }

    pub fn tables(self) -> &'static [JobTable] {
        match self {
            Self::Pack => OF_A_PACK,
            Self::Scenarios => OF_SCENARIOS,
            Self::Project => OF_A_PROJECTION,
        }
    }

    pub fn cells(self) -> &'static [JobCell] {
        match self {
            Self::Pack => &[],
            Self::Scenarios => &[JobCell::SCENARIOS_FORMAT],
            Self::Project => &[
                JobCell::MODEL,
                JobCell::SCENARIOS,
                JobCell::MAP,
                JobCell::SET,
                JobCell::WORST,
                JobCell::RUNS_FORMAT,
            ],
        }
    }

    fn sections(self) -> &'static [Section] {
        use Key::*;
        match self {
            Self::Pack => &[
                (
                    "The firm and the date",
                    &[Entity, ValuationDate, Currency, Fx],
                ),
                ("Solvency II's curve", &[Ufr, Cra, Va, Regime]),
                ("Optional reports", &[ScrRunoff, IlliquidityPremium]),
                HOW_QUOTED,
                (
                    "Only if the cash flows do not say",
                    &[Side, Timing, Sign, Columns],
                ),
            ],
            Self::Scenarios => &[
                ("The model", &[Model, Params, Measure, RiskPrice]),
                (
                    "The scenarios",
                    &[Paths, Horizon, Steps, Seed, Tenors, Layout],
                ),
                HOW_QUOTED,
            ],
            Self::Project => &[
                ("The scenarios", &[Model, Params, Measure, Paths, Seed]),
                HOW_QUOTED,
            ],
        }
    }

    /// Lists the settings that most users need, under their headings.
    pub fn main_settings(self) -> Vec<(&'static str, Vec<&'static Setting>)> {
        let section =
            |(heading, keys): &Section| (*heading, keys.iter().map(|key| key.setting()).collect());
        self.sections().iter().map(section).collect()
    }

    /// Lists the rest of the job's settings, apart from those of its tables.
    pub fn other_settings(self) -> Vec<&'static Setting> {
        let is_placed = |key: Key| {
            self.sections().iter().any(|(_, keys)| keys.contains(&key))
                || self
                    .tables()
                    .iter()
                    .any(|table| table.usage == TableUse::Setting(key))
        };
        let is_of_the_job = |setting: &&Setting| {
            self.groups().contains(&setting.group) && setting.group != Group::Machine
        };
        let settings = TABLE.iter().filter(is_of_the_job);
        settings.filter(|setting| !is_placed(setting.key)).collect()
    }
}
