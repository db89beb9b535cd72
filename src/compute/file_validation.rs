//! Tests a scenario file as it is written, one scenario at a time.

use super::market::option_quotes;
use crate::error::{Result, Warning};
use crate::estimation::{Market, OptionQuote};
use crate::input::{BondForm, ScenarioFile, Tables, is_price_index};
use crate::pricing::Instrument;
use crate::progress::Progress;
use crate::results::extrapolated;
use crate::risk::{
    self, BATCH, Comparison, Contents, Lack, Source, Standard, Subject, Tallies, TestPlan,
    TestedOption, Validation,
};
use crate::simulation::Indices;
use crate::words::{counted, listed, quoted};

/// With fewer, a standard error means little.
const FEWEST_SCENARIOS: f64 = 30.0;
const MOST_TESTED_BONDS: usize = 12;
/// At time 0, a zero rate may be this far from the curve's through rounding.
const OPENING_TOLERANCE: f64 = 1e-4;
/// A larger gap than this is more than another way of interpolating explains, and fails the set.
const OPENING_LIMIT: f64 = 5e-4;
const PROGRESS_STEPS: f64 = 1000.0;

/// The file's columns that are tested, in the order of `Contents`.
struct Columns {
    positions: Vec<usize>,
    bond_forms: Vec<BondForm>,
}

pub fn validate_file(
    mut file: ScenarioFile,
    (market, tables): (&Market, &Tables),
    indices: Option<&Indices>,
    (horizon, is_antithetic): (Option<f64>, bool),
    warnings: &mut Vec<Warning>,
) -> Result<Validation> {
    warnings.extend(file.warnings());
    let (contents, columns) = contents_of(&file, horizon)?;
    let quotes = tables
        .option_quotes
        .iter()
        .map(|reading| option_quotes(reading, &market.curve));
    let quotes = quotes.collect::<Result<Vec<_>>>()?.concat();
    let standard = Standard {
        curve: &market.curve,
        options: quotes.into_iter().map(for_a_notional_of_one).collect(),
        indices,
        bond_tenors: spread_out(&contents.tenors),
    };
    let plan = TestPlan::new(contents, &standard);
    warnings.extend(untested_columns(&file, &columns, &plan, &standard));
    file.choose(columns.positions.clone(), plan.steps.clone());

    let progress = Progress::new("Testing scenarios", PROGRESS_STEPS as u64);
    let (mut tallies, mut shown, mut count) = (Tallies::default(), 0, 0.0);
    let mut opening = None;
    loop {
        let batch = read_batch(&mut file, &plan, &columns)?;
        if batch.is_empty() {
            break;
        }
        if count == 0.0 {
            opening = OpeningGap::largest(&plan, &standard, &batch[0].1);
        }
        count += batch.len() as f64;
        tallies.merge(&plan, &Tallies::of(&plan, batch.into_iter(), is_antithetic));
        let done = (PROGRESS_STEPS * file.share_read()) as u64;
        progress.advance(done.saturating_sub(std::mem::replace(&mut shown, done)));
    }
    if count < FEWEST_SCENARIOS {
        let problem = format!(
            "the file has {}, and the tests need at least {FEWEST_SCENARIOS}. Write more.",
            counted(count as usize, "scenario")
        );
        return Err(file.place.refuse("bad-scenarios", problem));
    }

    let mut validation = risk::conclude(&plan, &standard, &tallies, Source::File);
    if let Some(opening) = opening {
        warnings.extend(opening.warning());
        if let Some(test) = opening.failed_test() {
            validation
                .lacks
                .retain(|(subject, _)| *subject != test.subject);
            validation.comparisons.push(test);
        }
    }
    if !validation.is_finite() {
        let problem = "some values are so large that their averages overflow. Check their units, or give a shorter --horizon.";
        return Err(file.place.refuse("bad-scenarios", problem));
    }
    let furthest = validation.horizon + standard.bond_tenors.last().unwrap_or(&0.0);
    warnings.extend(
        extrapolated(market.curve.last_maturity(), furthest).filter(|_| plan.contents.has_deflator),
    );
    warnings.extend(doubts(&validation, &plan.contents, indices));
    Ok(validation)
}

/// Names the columns that no test reads, since a pass says nothing of them.
fn untested_columns(
    file: &ScenarioFile,
    columns: &Columns,
    plan: &TestPlan,
    standard: &Standard,
) -> Option<Warning> {
    let contents = &plan.contents;
    let first_bond = contents.first_bond();
    let bonds = contents.tenors.iter().zip(&columns.positions[first_bond..]);
    let skipped: Vec<usize> = bonds
        .filter(|(tenor, _)| !standard.bond_tenors.contains(tenor))
        .map(|(_, position)| *position)
        .collect();
    let names: Vec<String> = file
        .columns()
        .iter()
        .enumerate()
        .filter(|(position, _)| skipped.contains(position) || !columns.positions.contains(position))
        .map(|(_, name)| quoted(name))
        .collect();
    if names.is_empty() {
        return None;
    }
    let message = format!(
        "These columns were not tested against the curve: {}.",
        listed(names, 8)
    );
    Some(Warning::new("not-tested", message))
}

/// A zero rate at time 0, beside the curve's. That time has no sampling error, so it shows a wrong
/// curve that the averages may hide.
struct OpeningGap {
    tenor: f64,
    of_the_file: f64,
    of_the_curve: f64,
}

impl OpeningGap {
    fn largest(plan: &TestPlan, standard: &Standard, scenario: &[f64]) -> Option<Self> {
        if plan.time(0) != 0.0 {
            return None;
        }
        let contents = &plan.contents;
        let opening_rates = scenario
            .iter()
            .step_by(plan.steps.len())
            .skip(contents.first_bond());
        let gaps = contents
            .tenors
            .iter()
            .zip(opening_rates)
            .map(|(&tenor, &of_the_file)| Self {
                tenor,
                of_the_file,
                of_the_curve: -libm::log(standard.curve.discount(tenor)) / tenor,
            });
        gaps.max_by(|a, b| a.size().total_cmp(&b.size()))
    }

    fn size(&self) -> f64 {
        (self.of_the_file - self.of_the_curve).abs()
    }

    fn years(&self) -> f64 {
        (self.tenor * 1e4).round() / 1e4
    }

    fn warning(&self) -> Option<Warning> {
        let message = format!(
            "At time 0 the first scenario's {}-year zero rate is {:.1} bp from the curve's, so the \
             scenarios do not start from this curve. Check its date, its compounding and any adjustment.",
            self.years(),
            self.size() * 1e4
        );
        (self.size() > OPENING_TOLERANCE).then(|| Warning::new("another-curve", message))
    }

    fn failed_test(&self) -> Option<Comparison> {
        let price = |rate: f64| libm::exp(-rate * self.tenor);
        let expected = price(self.of_the_curve);
        (self.size() > OPENING_LIMIT).then(|| Comparison {
            subject: Subject::Bond,
            name: format!("{}-year bond", self.years()),
            time: 0.0,
            expected,
            simulated: price(self.of_the_file),
            std_error: 0.0,
            tolerance: expected - price(self.of_the_curve + OPENING_LIMIT),
            volatilities: None,
        })
    }
}

fn for_a_notional_of_one(quote: OptionQuote) -> TestedOption {
    TestedOption {
        price: quote.price / quote.instrument.notional,
        volatility: Some(quote.volatility),
        instrument: Instrument {
            notional: 1.0,
            ..quote.instrument
        },
    }
}

fn contents_of(file: &ScenarioFile, horizon: Option<f64>) -> Result<(Contents, Columns)> {
    let names = file.columns();
    let [deflator, short_rate] =
        ["deflator", "short_rate"].map(|wanted| names.iter().position(|name| name == wanted));
    let bond = |(position, name): (usize, &String)| {
        BondForm::of(name).map(|(tenor, form)| (tenor, form, position))
    };
    let mut bonds: Vec<(f64, BondForm, usize)> =
        names.iter().enumerate().filter_map(bond).collect();
    bonds.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    bonds.dedup_by(|later, earlier| later.0 - earlier.0 < 1e-6);

    let assets = names
        .iter()
        .enumerate()
        .filter(|(_, name)| !is_price_index(name));
    let indices = assets
        .filter_map(|(position, name)| Some((name.strip_prefix("index_")?.to_owned(), position)));
    let (indices, of_indices): (Vec<String>, Vec<usize>) = indices.unzip();
    if indices.len() > Indices::MOST {
        let problem = format!(
            "the file is past the limit of {} indices. Export fewer.",
            Indices::MOST
        );
        return Err(file.place.refuse("limit", problem));
    }

    let is_wanted = |time: &&f64| horizon.is_none_or(|horizon| **time <= horizon + 1e-6);
    let times: Vec<f64> = file.times().iter().take_while(is_wanted).copied().collect();
    if times.last().is_none_or(|last| *last == 0.0) {
        return Err(file.place.refuse(
            "bad-scenarios",
            "there is no time after 0 to test. Check the file and --horizon.",
        ));
    }
    let of_bonds = bonds.iter().map(|(.., position)| *position);
    let columns = Columns {
        positions: deflator
            .into_iter()
            .chain(short_rate)
            .chain(of_bonds)
            .chain(of_indices)
            .collect(),
        bond_forms: bonds.iter().map(|(_, form, _)| *form).collect(),
    };
    let contents = Contents {
        times,
        has_deflator: deflator.is_some(),
        has_short_rate: short_rate.is_some(),
        tenors: bonds.iter().map(|(tenor, ..)| *tenor).collect(),
        indices,
    };
    Ok((contents, columns))
}

/// Picks some of the ascending tenors evenly, with the first and the last.
fn spread_out(tenors: &[f64]) -> Vec<f64> {
    let count = tenors.len().min(MOST_TESTED_BONDS);
    (0..count)
        .map(|pick| tenors[pick * (tenors.len() - 1) / (count - 1).max(1)])
        .collect()
}

/// Turns bonds into zero rates, and refuses a value that no deflator, price or index can have.
fn read_batch(
    file: &mut ScenarioFile,
    plan: &TestPlan,
    columns: &Columns,
) -> Result<Vec<(u64, Vec<f64>)>> {
    let contents = &plan.contents;
    let first_bond = contents.first_bond();
    let mut batch = Vec::with_capacity(BATCH);
    while batch.len() < BATCH
        && let Some(mut scenario) = file.next_scenario()?
    {
        for (column, values) in scenario.values.chunks_mut(plan.steps.len()).enumerate() {
            let bond = column
                .checked_sub(first_bond)
                .filter(|bond| *bond < contents.tenors.len());
            let is_deflator = contents.has_deflator && column == 0;
            for (step, value) in values.iter_mut().enumerate() {
                let written = *value;
                if let Some(bond) = bond {
                    *value = columns.bond_forms[bond].zero_rate(written, contents.tenors[bond]);
                }
                let fault = match bond {
                    Some(_) => (!value.is_finite()).then_some("which gives no zero rate"),
                    None if is_deflator && plan.time(step) == 0.0 => {
                        ((written - 1.0).abs() > 1e-6).then_some("and must start at 1")
                    }
                    None if is_deflator => (written < 0.0).then_some("and cannot be below 0"),
                    None => (column >= first_bond && written <= 0.0)
                        .then_some("and an index must be above 0"),
                };
                if let Some(fault) = fault {
                    let problem = format!(
                        "{} is {written} in scenario {} at year {}, {fault}. Check what the column holds.",
                        quoted(&file.columns()[columns.positions[column]]),
                        scenario.id,
                        plan.time(step)
                    );
                    return Err(file.place.refuse("bad-scenarios", problem));
                }
            }
        }
        batch.push((scenario.id, scenario.values));
    }
    Ok(batch)
}

fn doubts(validation: &Validation, contents: &Contents, stated: Option<&Indices>) -> Vec<Warning> {
    let mut warnings = Vec::from_iter(validation.warning());
    let mut warn = |code: &str, names: Vec<String>, message: &dyn Fn(String) -> String| {
        warnings.extend((!names.is_empty()).then(|| Warning::new(code, message(listed(names, 5)))));
    };

    let missed = validation
        .tests_of(Subject::Quote)
        .filter(|test| !validation.is_within(test));
    warn(
        "options-not-matched",
        missed.map(|test| quoted(&test.name)).collect(),
        &|names| {
            format!(
                "The scenarios miss these quotes by more than chance explains: {names}. That shows how well their model fits the market, and does not fail them."
            )
        },
    );
    warn(
        "not-tested",
        validation
            .options_left_out
            .iter()
            .map(|id| quoted(id))
            .collect(),
        &|names| {
            format!(
                "These quotes were not tested, as the file lacks a deflator, the time of their expiry or the tenor of their swap: {names}."
            )
        },
    );
    let absent = stated
        .iter()
        .flat_map(|stated| &stated.list)
        .filter(|index| !contents.indices.contains(&index.name));
    warn(
        "not-tested",
        absent
            .map(|index| format!("index_{}", index.name))
            .collect(),
        &|names| {
            format!(
                "These indices were not tested, as the file has no such columns: {names}. Name them with --columns."
            )
        },
    );
    if validation.lack_of(Subject::Deflator) == Some(Lack::Randomness) {
        let message = "The mean deflators are too exact for chance, so the scenarios were rescaled to the curve. That is no evidence that they are sound. Test them as they were before.";
        warnings.push(Warning::new("moments-matched", message));
    }
    warnings
}
