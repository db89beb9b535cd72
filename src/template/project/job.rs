//! The steps of `project`, in order.

use super::cases::WiredCases;
use super::model_paths::Today;
use super::runner::Runner;
use super::runs::{Run, Runs, no_such_run};
use super::scenarios::Scenarios;
use super::tally::Tally;
use super::wiring::Wiring;
use crate::calc::Value;
use crate::compute;
use crate::error::{Error, Result, Warning};
use crate::export::{RunColumn, RunTable};
use crate::input::Cases;
use crate::output::{self, Destination};
use crate::report::projection_book;
use crate::request::{JOB_NAME, ModelRequest, ProjectOptions, ProjectRequest};
use crate::results::names::SETTING;
use crate::results::projection::{FileDigest, Projection};
use crate::results::{JobResult, ModelRun, Outcome};
use crate::template::editing::Editing;
use crate::words::{counted, grouped, listed};
use crate::xlsx::{CellRef, Datum};

/// A calibrated model, with the request that it came from.
pub type Model = (ModelRun, ModelRequest);

/// `files` are the digests of all that is read.
pub fn project(
    mut editing: Editing,
    mut model: Option<Model>,
    options: &ProjectOptions,
    flags: &ProjectRequest,
    files: Vec<FileDigest>,
    output: Option<&Destination>,
) -> Result<Outcome> {
    let wiring = Wiring::find(&editing, &options.map, &options.worst)?;
    let is_reproduced = check_stored_results(&mut editing, &wiring);
    editing.warnings.extend(ignored_settings(&editing));
    let set_cells = editing.assign(&options.set)?;
    editing.update_calculator()?;
    // The times may follow from a cell that was just set.
    let wiring = Wiring::find(&editing, &options.map, &options.worst)?;

    let mut runs = plan(&mut editing, &wiring, model.as_mut(), options, flags)?;
    let curve = wiring.curve.iter().filter(|_| model.is_some());
    let curve = curve.flat_map(|(cells, ..)| cells.cells());
    let inputs: Vec<CellRef> = curve.chain(runs.cells.iter().copied()).collect();
    check_set_cells(&editing, &inputs, &set_cells)?;
    let makes_scenarios =
        options.scenarios.is_none() && flags.set.new_york.is_none() && runs.scenarios.is_some();
    let is_curve_alone = !makes_scenarios && !flags.names_a_model;
    let model = model.map(|(run, _)| Box::new(run));
    let of_the_model = model
        .iter()
        .flat_map(|run| warnings_of(run, is_curve_alone));
    editing.warnings.splice(..0, of_the_model);
    if let (Some(number), Some(output)) = (options.show_run, output) {
        return show_run(editing, runs, number, output);
    }

    let seed = flags.simulation.draws.seed;
    let mut runner = Runner::new(&editing, &wiring, &runs, seed)?;
    let mut tally = Tally::new(&wiring.outputs, &runs);
    let table = output.filter(|output| !output.has_extension("xlsx"));
    let draft = table.map(Destination::begin).transpose()?;
    match table.zip(draft.as_ref()) {
        Some((table, draft)) => write_runs(
            &mut runner,
            &mut runs,
            &mut tally,
            &wiring,
            table,
            draft.file(),
        )?,
        None => runner.run_all(&mut runs, &mut tally, |_, _, _| Ok(()))?,
    }

    let checked = runner.check_sample()?;
    let mut warnings = [
        editing.warnings.clone(),
        runner.warnings(runs.scenarios.is_some()),
    ]
    .concat();
    warnings.extend(runs.scenarios.iter().flat_map(Scenarios::warnings));
    let certain = certain_runs(&mut runner, &runs, &mut warnings)?;
    let mut projection = Projection {
        files,
        inputs: described_inputs(&editing, &wiring, &runs),
        set: (options.set.iter().zip(&set_cells))
            .map(|(assignment, cell)| (editing.document.label(*cell), assignment.clone()))
            .collect(),
        is_curve_alone: is_curve_alone && model.as_ref().is_some_and(|run| has_curve(run)),
        model,
        seed,
        runs: tally.runs,
        failed: tally.failed,
        compiled: runner.compiled,
        checked,
        is_reproduced,
        failures: tally.failures(&editing, &wiring, &runs),
        outputs: tally.finish(&editing, &wiring, &runs, certain.as_deref()),
        cases: runs
            .cases
            .cases
            .into_iter()
            .take(runs.chosen_cases.end)
            .skip(runs.chosen_cases.start)
            .collect(),
        scenarios: runs.scenarios.map(|scenarios| scenarios.set),
        warnings,
    };
    projection.warnings.extend(failures_warning(&projection));

    match (output, draft) {
        (Some(output), Some(draft)) => output::finish_together(vec![(output, draft)])?,
        (Some(output), None) => output.write_book(projection_book(&projection))?,
        (None, _) => {}
    }
    let warnings = projection.warnings.clone();
    Ok(Outcome::new(JobResult::Projected(projection.into()), warnings).written_to(output))
}

/// Tells whether every result is Excel's stored value, and warns if that could not be shown. A
/// result that differs from a binding value is refused later, with its cause.
pub(super) fn check_stored_results(editing: &mut Editing, wiring: &Wiring) -> bool {
    let cells = wiring
        .outputs
        .iter()
        .flat_map(|output| output.region.cells());
    let unproven: Vec<_> = cells
        .filter(|cell| !editing.calculator.reproduces(*cell))
        .collect();
    if !unproven.is_empty() {
        let message = format!(
            "ratebook could not confirm these results against Excel's, as they are random or the workbook stores no up-to-date value for them: {}. Recalculate and save it in Excel.",
            editing.labels(unproven.iter().copied())
        );
        editing
            .warnings
            .push(Warning::new("not-confirmed", message));
    }
    unproven.is_empty()
}

fn has_curve(run: &ModelRun) -> bool {
    run.calibrated.market.is_some()
}

/// A curve that is given alone is taken as it is, so what a model made of it is beside the point.
fn warnings_of(run: &ModelRun, is_curve_alone: bool) -> Vec<Warning> {
    let mut warnings = run.warnings.clone();
    if is_curve_alone && has_curve(run) {
        let of_the_fit = run.model_warnings();
        warnings.retain(|warning| of_the_fit.iter().all(|other| other.code != warning.code));
    }
    warnings
}

/// Refuses a `--set` that the runs, or today's curve, would type over.
fn check_set_cells(editing: &Editing, inputs: &[CellRef], set: &[CellRef]) -> Result<()> {
    let Some(cell) = set.iter().find(|cell| inputs.contains(cell)) else {
        return Ok(());
    };
    Err(Error::usage(format!(
        "--set: each run gives {} a value of its own, from the cases, the scenarios or the curve. Leave out \
         the --set, or that column or name.",
        editing.document.label(*cell)
    )))
}

/// `fill` takes settings from a workbook's names, so a user may expect the same here.
fn ignored_settings(editing: &Editing) -> Option<Warning> {
    let names = editing.document.names().iter().map(|name| &name.name);
    // A starter workbook that holds the example model has given its settings to the job.
    if names
        .clone()
        .any(|name| name.eq_ignore_ascii_case(JOB_NAME))
    {
        return None;
    }
    let settings: Vec<String> = names
        .filter(|name| name.to_lowercase().starts_with(SETTING))
        .cloned()
        .collect();
    let message = format!(
        "project takes its settings from flags alone, and not from {}.",
        listed(settings.iter().cloned(), 3)
    );
    (!settings.is_empty()).then(|| Warning::new("setting-ignored", message))
}

fn plan(
    editing: &mut Editing,
    wiring: &Wiring,
    mut model: Option<&mut Model>,
    options: &ProjectOptions,
    flags: &ProjectRequest,
) -> Result<Runs> {
    let book = editing.source.place.clone();
    let has_paths = wiring.has_paths();
    let only_needs_curve =
        wiring.curve.is_some() && options.cases.is_some() && options.scenarios.is_none();
    if !has_paths && (options.scenarios.is_some() || model.is_some() && !only_needs_curve) {
        let problem = "the workbook names no cells for a scenario. Name its future times rb_in_time, and the cells beside them rb_in_deflator, rb_in_spot_10y and so on, or use --map.";
        return Err(book.refuse("no-input", problem));
    }

    // Beside a file, a curve that is given alone is taken as it is, and not as a model fits it.
    let today = || {
        let (run, _) = model.as_ref()?;
        let market = run.calibrated.market.as_ref().filter(|_| {
            !flags.names_a_model
                && (options.scenarios.is_some() || flags.set.new_york.is_some() || !has_paths)
        });
        Some(market.map_or_else(
            || Today::of_model(run),
            |market| Today::Market(market.curve.clone()),
        ))
    };
    fill_curve(editing, wiring, today())?;
    let market = model
        .as_ref()
        .and_then(|(run, _)| run.calibrated.market.as_ref());
    let new_york = market
        .zip(flags.set.new_york)
        .map(|(market, rules)| compute::new_york(market, rules));
    let scenarios = match (&options.scenarios, today(), &mut model) {
        _ if flags.set.new_york.is_some() => {
            let rules = new_york.ok_or_else(|| {
                Error::usage("--scenario-set needs today's curve. Give it with --curve.")
            })??;
            Some(Scenarios::of_new_york(&rules, wiring, &book)?)
        }
        (Some(path), today, _) => Some(Scenarios::of_file(path, today, flags, wiring, &book)?),
        (None, _, Some((run, request))) if has_paths => {
            Some(Scenarios::of_model(run, request, flags, wiring, &book)?)
        }
        _ => None,
    };
    if scenarios.is_none() && !wiring.paths.is_empty() {
        let names = wiring
            .paths
            .iter()
            .map(|path| format!("rb_in_{}", path.name));
        let message = format!(
            "No model or scenario file was given, so {} keep the workbook's own values.",
            listed(names, 4)
        );
        editing.warnings.push(Warning::new("inputs-kept", message));
    }

    let cases = match &options.cases {
        Some(path) => WiredCases::new(
            editing,
            Cases::read(
                path,
                options.cases_sheet.or(flags.sheet.as_deref()),
                flags.date_order,
            )?,
        )?,
        None => WiredCases::default(),
    };
    let draws = *flags.simulation.draws;
    Runs::new(
        editing,
        wiring,
        cases,
        scenarios,
        (draws.first_path, flags.paths),
        draws.seed,
    )
}

/// Types today's annually compounded spot rates into `rb_in_curve`.
pub(super) fn fill_curve(
    editing: &mut Editing,
    wiring: &Wiring,
    today: Option<Today>,
) -> Result<()> {
    let Some((cells, _, maturities)) = &wiring.curve else {
        return Ok(());
    };
    let Some(today) = today else {
        let message = "No curve or model was given, so rb_in_curve keeps the workbook's own rates. For today's, give --curve.";
        editing.warnings.push(Warning::new("inputs-kept", message));
        return Ok(());
    };
    editing.check_writable(*cells)?;
    let formulas: Vec<_> = cells
        .cells()
        .filter(|cell| editing.document.has_formula(*cell))
        .collect();
    if !formulas.is_empty() {
        let message = format!(
            "Today's curve takes the place of the formulas in {}.",
            editing.labels(formulas)
        );
        editing
            .warnings
            .push(Warning::new("formula-replaced", message));
    }
    for ((cell, maturity), (price, forward)) in
        cells.cells().zip(maturities).zip(today.at(maturities))
    {
        let zero = if *maturity > 0.0 {
            -libm::log(price) / maturity
        } else {
            forward
        };
        editing
            .document
            .set(cell, &Datum::Number(libm::expm1(zero)));
    }
    editing.update_calculator()
}

fn show_run(
    mut editing: Editing,
    mut runs: Runs,
    number: u64,
    output: &Destination,
) -> Result<Outcome> {
    runs.keep_only(number);
    let mut values = Vec::new();
    if runs.next(&mut values)?.is_none() {
        return Err(no_such_run(
            number,
            "--show-run, and give the other flags as before",
        ));
    }
    for (cell, value) in runs.cells.iter().zip(&values) {
        editing.document.set(*cell, &value.to_datum());
    }
    if let Some(Value::Number(seed)) = values.get(runs.cells.len()) {
        editing.calculator.reseed(*seed as u64);
    }

    let edited = editing.finish()?;
    output.write(&edited.bytes)?;
    Ok(
        Outcome::new(JobResult::Recalculated(edited.calculation), edited.warnings)
            .written_to([output]),
    )
}

fn write_runs(
    runner: &mut Runner,
    runs: &mut Runs,
    tally: &mut Tally,
    wiring: &Wiring,
    output: &Destination,
    file: &std::fs::File,
) -> Result<()> {
    let mut columns = Vec::new();
    columns.extend((!runs.cases.cases.is_empty()).then(|| RunColumn::Text("case".to_owned())));
    columns.extend(
        runs.scenarios
            .is_some()
            .then(|| RunColumn::Count("scenario".to_owned())),
    );
    for result in &wiring.outputs {
        match (result.region.count(), result.name.clone()) {
            (1, name) if result.is_text => columns.push(RunColumn::Text(name)),
            (1, name) => columns.push(RunColumn::Number(name)),
            (count, name) => columns
                .extend((1..=count).map(|place| RunColumn::Number(format!("{name}_{place}")))),
        }
    }

    let unwritable = |error| output.unwritable(&error);
    let mut table =
        RunTable::new(file, columns, output.has_extension("parquet")).map_err(unwritable)?;
    runner.run_all(runs, tally, |runs: &Runs, run: Run, values: &[Value]| {
        let case = run
            .case
            .map(|case| Value::from(runs.cases.cases[case].id.as_str()));
        let scenario = run.scenario.map(|id| Value::Number(id as f64));
        table
            .row(case.iter().chain(&scenario).chain(values))
            .map_err(unwritable)
    })?;
    table.finish().map_err(unwritable)
}

/// Runs each case on today's forward rates.
fn certain_runs(
    runner: &mut Runner,
    runs: &Runs,
    warnings: &mut Vec<Warning>,
) -> Result<Option<Vec<Vec<Value>>>> {
    let scenarios = runs
        .scenarios
        .as_ref()
        .filter(|_| !runner.draws_random_numbers());
    let Some(forwards) = scenarios.and_then(|scenarios| scenarios.certainty_equivalent(warnings))
    else {
        return Ok(None);
    };
    let forwards = runs.scenario_values(&forwards, 0);
    let cases: Vec<usize> = runs.chosen_cases.clone().collect();
    let mut results = Vec::new();
    for batch in cases.chunks(1_024) {
        let inputs = batch.iter().map(|case| {
            [
                runs.cases.values.get(*case).map_or(&[][..], Vec::as_slice),
                &forwards,
            ]
            .concat()
        });
        let inputs: Vec<Vec<Value>> = inputs.collect();
        let inputs: Vec<&[Value]> = inputs.iter().map(Vec::as_slice).collect();
        results.extend(runner.batch(&inputs, |_| "on today's forward rates".to_owned())?);
    }
    Ok(Some(results))
}

fn described_inputs(editing: &Editing, wiring: &Wiring, runs: &Runs) -> Vec<(String, String)> {
    let of_cases = runs.cases.headers.iter().zip(&runs.cases.cells);
    let of_cases = of_cases.map(|(header, cell)| (header.clone(), editing.document.label(*cell)));
    let paths = wiring
        .paths
        .iter()
        .map(|path| (path.name.as_str(), path.region));
    let time = wiring.time.map(|region| ("time", region));
    let named = time
        .into_iter()
        .chain(paths)
        .filter(|_| runs.scenarios.is_some());
    let named = named.chain(wiring.curve.as_ref().map(|(region, ..)| ("curve", *region)));
    of_cases
        .chain(named.map(|(name, region)| (format!("rb_in_{name}"), editing.region_label(region))))
        .collect()
}

fn failures_warning(projection: &Projection) -> Option<Warning> {
    let shown = projection.failures.iter().map(|failure| {
        format!(
            "run {} ({} in {})",
            failure.run.number, failure.value, failure.cell
        )
    });
    let message = format!(
        "{} of {} gave no number for some result: {}. That result's figures leave them out, with the whole of their scenarios, and so are incomplete. To see one, give --show-run.",
        grouped(projection.failed),
        counted(projection.runs as usize, "run"),
        listed(shown.take(3), 3)
    );
    (projection.failed > 0).then(|| Warning::new("failed-runs", message))
}
