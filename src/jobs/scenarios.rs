//! From settings to scenario files: what is refused before the work, and the writing after it.

use crate::error::{Error, Result, Warning};
use crate::export::{Column, Fault, Scenarios};
use crate::models::Ability;
use crate::output as save;
use crate::output::{Destination, Draft};
use crate::request::{Key, Settings, Value};
use crate::results::ModelRun;
use crate::results::extrapolated;
use crate::simulation::Yields;
use crate::words::{grouped, tenor_label};
use crate::xlsx::{Kind, Stream};
use rayon::prelude::*;
use std::path::{Path, PathBuf};

const ACADEMY_TENORS: [f64; 10] = [0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 20.0, 30.0];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Csv,
    Parquet,
    Xlsx,
    Academy,
}

/// The files of a job, checked before anything is simulated.
pub struct Plan {
    form: Form,
    tenors: Vec<f64>,
    output: Destination,
    files: Vec<Destination>,
}

impl Plan {
    pub fn new(settings: &Settings, output: &Destination, input: Option<&Path>) -> Result<Self> {
        let ends_in = |extension: &str| {
            output
                .path()
                .extension()
                .is_some_and(|own| own.eq_ignore_ascii_case(extension))
        };
        let form = match settings.is(Key::Layout, "academy") {
            true => Form::Academy,
            false if ends_in("parquet") => Form::Parquet,
            false if ends_in("xlsx") => Form::Xlsx,
            false => Form::Csv,
        };
        let (mut tenors, mut files) = (settings.numbers(Key::Tenors), vec![output.clone()]);
        if settings.is_on(Key::ParameterUncertainty)
            && (form == Form::Academy || !tenors.is_empty())
        {
            return Err(Error::usage(
                "--parameter-uncertainty gives each path its own parameters, so no one model gives its yields. Leave it out, or leave out --tenors and --layout academy.",
            ));
        }
        if form == Form::Academy {
            if !ends_in("csv") {
                return Err(Error::usage(
                    "--layout academy writes CSV files. Give an output that ends in .csv.",
                ));
            }
            require_months(settings)?;
            if tenors.is_empty() {
                tenors = ACADEMY_TENORS.to_vec();
            }
            files = tenors
                .iter()
                .map(|years| output.with_suffix(&tenor_label(*years)))
                .collect();
        }
        if form == Form::Xlsx {
            require_room(settings, output)?;
        }
        files
            .iter()
            .try_for_each(|file| file.check_new(&["csv", "parquet", "xlsx"], input.as_slice()))?;
        Ok(Self {
            form,
            tenors,
            output: output.clone(),
            files,
        })
    }

    /// Writes the files, and notes in `run` the tenors used and any warning.
    pub fn write(self, run: &mut ModelRun) -> Result<Vec<PathBuf>> {
        let (calibrated, process) = (&run.calibrated, run.calibrated.process());
        let rate_forecast = run
            .rate_forecast
            .as_ref()
            .expect("a run for scenarios has a forecast");
        let mut columns = if self.form == Form::Academy {
            vec![]
        } else {
            vec![Column::ShortRate, Column::Deflator]
        };
        let grid = &rate_forecast.simulation.grid;
        let yields = self
            .tenors
            .par_iter()
            .map(|tenor| Yields::new(&*process, &grid.times, *tenor))
            .collect::<Option<Vec<_>>>();
        let yields = yields.ok_or_else(|| {
            let (title, most) = (calibrated.plan.model.title(), grouped(Yields::MOST_FITTED_TIMES as u64));
            Error::input(
                "limit",
                format!(
                    "{title} gives zero rates for at most {most} steps. Give fewer --steps, or leave out --tenors."
                ),
            )
        })?;
        columns.extend(yields.into_iter().map(if self.form == Form::Academy {
            Column::BondEquivalent
        } else {
            Column::Zero
        }));
        let drafts = self
            .files
            .iter()
            .map(Destination::begin)
            .collect::<Result<Vec<_>>>()?;
        self.fill(
            &Scenarios {
                simulation: &rate_forecast.simulation,
                columns,
            },
            &drafts,
        )
        .map_err(|fault| self.refusal(fault))?;
        save::finish_together(self.files.iter().zip(drafts).collect())?;
        let last = calibrated
            .market
            .as_ref()
            .filter(|_| calibrated.plan.model.can(Ability::ExactCurve))
            .map(|market| market.curve.last_maturity());
        if let Some(warning) = last
            .zip(self.tenors.last())
            .and_then(|(last, tenor)| extrapolated(last, grid.horizon() + tenor))
        {
            run.warnings.retain(|earlier| earlier.code != warning.code);
            run.warnings.push(warning);
        }
        if self.form != Form::Academy
            && !rate_forecast.parameters.risk_neutral
            && calibrated.has_risk_price()
        {
            run.warnings.push(Warning::new(
                "deflator-not-risk-neutral",
                "The paths are real-world and the market price of risk is not 0, so the average deflator is not the model's bond price. To value cash flows, use --measure risk-neutral.",
            ));
        }
        if !self.tenors.is_empty() {
            run.used.put(Key::Tenors, Value::Numbers(self.tenors));
        }
        Ok(self
            .files
            .iter()
            .map(|file| file.path().to_owned())
            .collect())
    }

    fn fill(&self, scenarios: &Scenarios, drafts: &[Draft]) -> std::result::Result<(), Fault> {
        match self.form {
            Form::Csv => scenarios.write_csv(drafts[0].file()),
            Form::Parquet => scenarios.write_parquet(drafts[0].file()),
            Form::Academy => {
                scenarios.write_wide_csvs(&mut drafts.iter().map(Draft::file).collect::<Vec<_>>())
            }
            Form::Xlsx => {
                let kinds = [Kind::Count, Kind::Term, Kind::Rate, Kind::Factor].into_iter();
                let columns: Vec<_> = scenarios
                    .header()
                    .into_iter()
                    .zip(kinds.chain(std::iter::repeat(Kind::Rate)))
                    .collect();
                let mut sheet = Stream::new("Scenarios", &columns, drafts[0].folder())?;
                scenarios.each_row(|row| sheet.row(row))?;
                Ok(sheet.save(drafts[0].file())?)
            }
        }
    }

    fn refusal(&self, fault: Fault) -> Error {
        match fault {
            Fault::Io(error) => self.output.unwritable(&error),
            Fault::NotFinite {
                scenario,
                time,
                column,
            } => Error::no_solution(
                "not-finite",
                format!(
                    "{}: nothing was written, because the {column} of scenario {scenario} overflows at year {time}. Choose a shorter horizon, or other parameters.",
                    self.output.path().display()
                ),
            ),
        }
    }
}

pub fn refuse_without_a_file(flags: &Settings) -> Result<()> {
    if flags.numbers(Key::Tenors).is_empty() && !flags.is(Key::Layout, "academy") {
        return Ok(());
    }
    Err(Error::usage(
        "--tenors and --layout shape a scenario file. Name one, as in -o scenarios.csv.",
    ))
}

fn require_months(settings: &Settings) -> Result<()> {
    let months = 12.0 * settings.number(Key::Horizon).unwrap_or(1.0);
    let whole = months.round().max(1.0);
    let remedy = if (months - whole).abs() > 1e-9 {
        format!("The horizon must be whole months, as in --horizon {whole}/12 --steps {whole}.")
    } else if settings.count(Key::Steps) != Some(whole as u64) {
        format!("For this horizon, give --steps {whole}.")
    } else {
        return Ok(());
    };
    Err(Error::usage(format!(
        "--layout academy needs monthly steps. {remedy}"
    )))
}

fn require_room(settings: &Settings, output: &Destination) -> Result<()> {
    let (paths, times) = (
        settings.count(Key::Paths).unwrap_or(1),
        settings.count(Key::Steps).unwrap_or(1) + 1,
    );
    if paths * times <= Stream::MAX_ROWS {
        return Ok(());
    }
    let message = format!(
        "{}: the scenarios take {} rows, and an Excel sheet holds {} under its header. Write .csv or .parquet, or give at most --paths {}.",
        output.path().display(),
        grouped(paths * times),
        grouped(Stream::MAX_ROWS),
        Stream::MAX_ROWS / times
    );
    Err(Error::input("limit", message))
}
