//! The scenarios of a projection, whichever their source.

use super::file_paths::FilePaths;
use super::model_paths::{ModelPaths, Today};
use super::quantity::Series;
use super::recipe::Recipes;
use super::wiring::Wiring;
use crate::compute::{self, PathsAtTimes, paths_at};
use crate::error::{Error, Place, Result, Warning};
use crate::input::{Scenario, ScenarioFile, file_name};
use crate::regulation::new_york::NewYorkSeven;
use crate::request::{Measure, ModelRequest, ProjectRequest};
use crate::results::projection::ScenarioSet;
use crate::results::{ModelRun, extrapolated, real_world_deflator};
use crate::simulation::{Indices, Variable};
use crate::words::{counted, grouped, suggestion};
use std::ops::Range;
use std::path::Path;

const FROM_A_MODEL: [&str; 6] = [
    "short_rate",
    "deflator",
    "zero_10y",
    "spot_10y",
    "return_cash",
    "return_bond_10y",
];

enum Paths {
    Model(Box<ModelPaths>),
    File(Box<FilePaths>),
    Fixed(std::vec::IntoIter<Vec<f64>>),
}

/// One scenario, as the workbook takes it.
pub struct ScenarioInputs {
    /// It counts from 1 in the whole set, of which this projection may run only a part.
    pub position: u64,
    pub id: u64,
    pub values: Vec<f64>,
}

pub struct Scenarios {
    paths: Paths,
    recipes: Recipes,
    /// The positions that are still to be run. The end of a file may come sooner.
    pub wanted: Range<u64>,
    read: u64,
    pub today: Option<Today>,
    pub set: ScenarioSet,
}

fn recipes(wiring: &Wiring, book: &Place, columns: &[String]) -> Result<Recipes> {
    let names: Vec<&str> = wiring.paths.iter().map(|path| path.name.as_str()).collect();
    Recipes::new(&names, &wiring.times, |name| columns.iter().any(|column| column == name)).map_err(|name| {
        let problem = format!("the bond of rb_in_{name} matures within a step of rb_in_time. Choose a longer bond, or shorter steps.");
        book.refuse("broken-name", problem)
    })
}

fn variables(recipes: &Recipes, indices: &Indices, book: &Place) -> Result<Vec<Variable>> {
    let variable = |(series, name): (&Series, &String)| {
        series.variable(indices).ok_or_else(|| {
            let problem = format!(
                "a model of interest rates does not give rb_in_{name}.{} Correct the name, describe that index with --indices, or give a file that has it with --scenarios.",
                suggestion(name, FROM_A_MODEL)
            );
            book.refuse("unknown-name", problem)
        })
    };
    recipes
        .series
        .iter()
        .zip(&recipes.needed_by)
        .map(variable)
        .collect()
}

impl Scenarios {
    pub fn of_new_york(rules: &NewYorkSeven, wiring: &Wiring, book: &Place) -> Result<Self> {
        let recipes = recipes(wiring, book, &[])?;
        let variables = variables(&recipes, &Indices::default(), book)?;
        let scenarios = compute::fixed_scenarios(rules, &recipes.times, &variables)?;
        Ok(Self {
            wanted: 1..scenarios.len() as u64 + 1,
            paths: Paths::Fixed(scenarios.into_iter()),
            recipes,
            read: 0,
            today: None,
            set: ScenarioSet {
                is_prescribed: true,
                source: format!(
                    "{}, with the {} floor",
                    rules.edition.title(),
                    rules.floor.name()
                ),
                measure: None,
                ids: Vec::new(),
                is_antithetic: false,
            },
        })
    }

    pub fn of_model(
        run: &mut ModelRun,
        request: &ModelRequest,
        flags: &ProjectRequest,
        wiring: &Wiring,
        book: &Place,
    ) -> Result<Self> {
        let recipes = recipes(wiring, book, &[])?;
        let PathsAtTimes {
            simulation,
            measure,
            steps,
        } = paths_at(&run.calibrated, request, flags, &recipes.times)?;
        let additions = compute::additions(&flags.set, &simulation, measure, &mut run.warnings)?;
        let variables = variables(&recipes, &additions.indices, book)?;
        if simulation.parameter_uncertainty.is_some()
            && variables.iter().any(|one| one.tenor().is_some())
        {
            return Err(Error::usage(
                "--parameter-uncertainty gives each path its own parameters, so no one model gives the yields that the workbook reads. Leave it out.",
            ));
        }

        let draws = simulation.draws;
        run.warnings.extend(model_warnings(run, measure, &recipes));
        let generator = compute::generator(run, &flags.set, simulation, variables, additions)?;
        Ok(Self {
            paths: Paths::Model(ModelPaths::new(generator, steps).into()),
            recipes,
            wanted: draws.first_path..draws.first_path + draws.paths,
            read: 0,
            today: Some(Today::of_model(run)),
            set: ScenarioSet {
                is_prescribed: false,
                source: run.calibrated.plan.model.title().to_owned(),
                measure: Some(measure),
                ids: Vec::new(),
                is_antithetic: draws.antithetic,
            },
        })
    }

    pub fn of_file(
        path: &Path,
        today: Option<Today>,
        flags: &ProjectRequest,
        wiring: &Wiring,
        book: &Place,
    ) -> Result<Self> {
        let file = ScenarioFile::open(path, &flags.scenario_file)?;
        let mut recipes = recipes(wiring, book, file.columns())?;
        let measure = *flags.simulation.measure;
        if measure == Some(Measure::RiskNeutral)
            && file.columns().contains(&Series::Deflator.name())
        {
            recipes.need(Series::Deflator, "deflator");
        }

        let draws = *flags.simulation.draws;
        Ok(Self {
            paths: Paths::File(FilePaths::new(file, &recipes)?.into()),
            recipes,
            wanted: draws.first_path
                ..flags
                    .paths
                    .map_or(u64::MAX, |paths| draws.first_path + paths),
            read: 0,
            today,
            set: ScenarioSet {
                is_prescribed: false,
                source: file_name(path),
                measure,
                ids: Vec::new(),
                is_antithetic: draws.antithetic,
            },
        })
    }

    /// Keeps only the scenario at this position, if it is among those that are wanted.
    pub fn keep_only(&mut self, position: u64) {
        let is_wanted = self.wanted.contains(&position);
        self.wanted = position..position + u64::from(is_wanted);
        if let Paths::Model(paths) = &mut self.paths {
            paths.skip_to(position);
        }
    }

    pub fn next(&mut self) -> Result<Option<ScenarioInputs>> {
        while !self.wanted.is_empty() {
            let scenario = match &mut self.paths {
                Paths::Model(paths) => paths.next().inspect(|scenario| self.read = scenario.id),
                Paths::File(paths) => paths.next()?.inspect(|_| self.read += 1),
                Paths::Fixed(scenarios) => {
                    self.read += 1;
                    scenarios.next().map(|values| Scenario {
                        id: self.read,
                        values,
                    })
                }
            };
            let Some(scenario) = scenario else {
                return self.check_file_was_long_enough().map(|()| None);
            };
            if self.read < self.wanted.start {
                continue;
            }
            self.wanted.start += 1;
            self.set.ids.push(scenario.id);
            if let Paths::File(paths) = &mut self.paths {
                paths.include(&scenario.values);
            }
            return Ok(Some(ScenarioInputs {
                position: self.read,
                id: scenario.id,
                values: self.recipes.inputs(&scenario.values),
            }));
        }
        Ok(None)
    }

    fn check_file_was_long_enough(&self) -> Result<()> {
        let is_open_ended = self.wanted.end == u64::MAX && !self.set.ids.is_empty();
        match &self.paths {
            Paths::File(paths) if !is_open_ended => {
                let problem = format!(
                    "the file has {} scenarios, and number {} was asked for. Check --first-path, --paths and --show-run.",
                    grouped(self.read),
                    grouped(self.wanted.start)
                );
                Err(paths.file.place.refuse("no-such-run", problem))
            }
            _ => Ok(()),
        }
    }

    /// Returns how much of the set has been given, from 0 to 1.
    pub fn share_given(&self) -> f64 {
        let given = self.set.ids.len() as f64;
        match &self.paths {
            Paths::File(paths) if self.wanted.end == u64::MAX => paths.file.share_read(),
            _ => given / (given + (self.wanted.end - self.wanted.start) as f64),
        }
    }

    /// Lists the doubts about the scenarios, once all have been given.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::from_iter(self.unpaired_warning());
        if matches!(self.paths, Paths::Fixed(_)) {
            let message = "These scenarios are prescribed and have no probabilities, so their mean and its error say nothing. For the result of each, give -o FILE.csv.";
            warnings.push(Warning::new("not-a-sample", message));
        }
        if let Paths::File(paths) = &self.paths {
            warnings.extend(paths.file.warnings());
            warnings.extend(paths.weights_warning());
            if let (Some(today), Some(Measure::RiskNeutral)) = (&self.today, self.set.measure) {
                warnings.extend(paths.curve_warning(today, &self.recipes.times));
            }
        }
        warnings
    }

    fn unpaired_warning(&self) -> Option<Warning> {
        let ids = &self.set.ids;
        let is_pair = |pair: &&[u64]| pair[0] % 2 == 1 && pair[1] == pair[0] + 1;
        let alone = ids.len() - 2 * ids.windows(2).filter(is_pair).count();
        let message = format!(
            "The means include {} whose mirror image was not run, and the Monte Carlo errors leave \
             that out, so they may be too small. Run an even number of paths, from an odd first one.",
            counted(alone, "scenario")
        );
        (self.set.is_antithetic && alone > 0).then(|| Warning::new("unpaired-scenarios", message))
    }

    /// Gives the workbook's inputs when every forward rate comes true. A file's own forward rates
    /// are known only once all its scenarios have been given.
    pub fn certainty_equivalent(&self, warnings: &mut Vec<Warning>) -> Option<Vec<f64>> {
        if self.set.measure != Some(Measure::RiskNeutral) {
            return None;
        }
        let mut scenario = self.today.as_ref().map(|today| {
            today.forward_scenario(&self.recipes, matches!(self.paths, Paths::Model(_)))
        });
        if let Paths::File(paths) = &self.paths {
            scenario = scenario.or_else(|| paths.implied_forward_scenario());
            scenario
                .iter_mut()
                .for_each(|scenario| paths.add_assets(scenario, &self.recipes.times));
        }

        let inputs = scenario.map(|scenario| self.recipes.inputs(&scenario));
        let inputs = inputs.filter(|inputs| inputs.iter().all(|value| value.is_finite()));
        if inputs.is_none() {
            let message = "There is no certainty equivalent or time value. They need the scenarios' deflators, and inputs that are rates, returns, or indices that start at time 0.";
            warnings.push(Warning::new("no-certainty-equivalent", message));
        } else if self.today.is_none() {
            let message = "The certainty equivalent uses the forward rates that the file's own average deflators imply, and so shares their Monte Carlo error. For today's exact curve, give --curve too.";
            warnings.push(Warning::new("forwards-implied", message));
        }
        inputs
    }
}

fn model_warnings(run: &ModelRun, measure: Measure, recipes: &Recipes) -> Vec<Warning> {
    let calibrated = &run.calibrated;
    let mut warnings = Vec::new();
    if let Some(market) = calibrated
        .market
        .as_ref()
        .filter(|_| calibrated.plan.model.reprices_curve())
    {
        let tenors = recipes.series.iter().map(|series| {
            if let Series::Zero(tenor) | Series::Par(tenor) = series {
                *tenor
            } else {
                0.0
            }
        });
        let furthest = recipes.times[recipes.times.len() - 1] + tenors.fold(0.0, f64::max);
        warnings.extend(extrapolated(market.curve.last_maturity(), furthest));
    }
    let discounts = recipes.series.contains(&Series::Deflator);
    if measure == Measure::RealWorld && discounts && calibrated.has_risk_price() {
        warnings.push(real_world_deflator());
    }
    warnings
}
