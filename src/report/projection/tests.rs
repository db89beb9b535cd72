//! Tests of the report, on projections whose statistics are worked out here.

use super::projection_book;
use crate::error::Warning;
use crate::math::stats;
use crate::request::Measure;
use crate::results::projection::*;
use crate::xlsx::{Book, Value};

/// Follows the definition of a tail mean: the worst values in turn, until the tail is full.
fn tail_mean(worst_first: &[f64], level: f64) -> f64 {
    let size = worst_first.len() as f64 * (1.0 - level);
    let weighted = |(rank, value): (usize, &f64)| (size - rank as f64).clamp(0.0, 1.0) * value;
    worst_first.iter().enumerate().map(weighted).sum::<f64>() / size
}

fn statistics(projection: &Projection, values: &[f64], worst: WorstEnd) -> Statistics {
    let is_number = |value: &f64| !value.is_nan();
    let mut numbers: Vec<f64> = values.iter().copied().filter(is_number).collect();
    let finite = |figure: f64| figure.is_finite().then_some(figure);
    let independent: Vec<f64> = match &projection.scenarios {
        None => Vec::new(),
        Some(set) if set.is_antithetic => {
            let whole = &values[usize::from(set.ids[0] % 2 == 0)..];
            let means = whole.chunks_exact(2).map(stats::mean);
            means.filter(is_number).collect()
        }
        Some(_) => numbers.clone(),
    };
    let error = stats::standard_deviation(&independent) / (independent.len() as f64).sqrt();
    let weighted = projection.cases.iter().zip(values);
    let total = weighted.map(|(case, value)| case.weight * value);

    let quantiles = stats::quantiles(&mut numbers, PROJECTION_QUANTILES);
    numbers.sort_by(f64::total_cmp);
    if worst == WorstEnd::High {
        numbers.reverse();
    }
    let has_values = !numbers.is_empty();
    let has_total = has_values && projection.scenarios.is_none();
    Statistics {
        units: values.len() as u64,
        failed: (values.len() - numbers.len()) as u64,
        mean: finite(stats::mean(&numbers)),
        std_error: finite(error),
        sd: finite(stats::standard_deviation(&numbers)).filter(|_| has_values),
        quantiles: has_values.then_some(quantiles),
        tail_means: has_values.then(|| TAIL_LEVELS.map(|level| tail_mean(&numbers, level))),
        total: has_total.then(|| total.filter(is_number).sum()),
        certainty_equivalent: projection.scenarios.as_ref().map(|_| 1.0),
    }
}

fn of_cases(ids: &[&str]) -> Projection {
    let case = |(index, id): (usize, &&str)| Case {
        id: (*id).to_owned(),
        weight: index as f64 + 1.0,
    };
    Projection {
        files: vec![FileDigest {
            role: "Workbook",
            name: "model.xlsx".to_owned(),
            digest: "ab".repeat(32),
        }],
        inputs: vec![("rb_in_deflator".to_owned(), "Model!C5:C45".to_owned())],
        cases: ids.iter().enumerate().map(case).collect(),
        scenarios: None,
        set: Vec::new(),
        model: None,
        is_curve_alone: false,
        seed: 1,
        runs: ids.len() as u64,
        failed: 0,
        compiled: 0,
        checked: 0,
        is_reproduced: true,
        failures: Vec::new(),
        outputs: Vec::new(),
        warnings: Vec::new(),
    }
}

fn of_scenarios(ids: std::ops::RangeInclusive<u64>, is_antithetic: bool) -> Projection {
    let ids: Vec<u64> = ids.collect();
    Projection {
        runs: ids.len() as u64,
        scenarios: Some(ScenarioSet {
            is_prescribed: false,
            source: "scenarios.csv".to_owned(),
            measure: Some(Measure::RiskNeutral),
            ids,
            is_antithetic,
        }),
        ..of_cases(&[])
    }
}

fn add_cell(projection: &mut Projection, name: &str, values: &[f64], worst: WorstEnd) {
    let run = RunLabel {
        number: 1,
        case: projection.cases.first().map(|case| case.id.clone()),
        scenario: projection.scenarios.as_ref().map(|set| set.ids[0]),
    };
    let results = CellResults {
        statistics: statistics(projection, values, worst),
        values: values.to_vec(),
        worst_runs: vec![(run.clone(), values[0])],
        by_case: Vec::new(),
    };
    if results.statistics.failed > 0 {
        projection.failed = projection.failed.max(results.statistics.failed);
        projection.failures.push(FailedRun {
            run,
            output: name.to_owned(),
            cell: "Model!F12".to_owned(),
            value: "#DIV/0!".to_owned(),
        });
    }
    projection.outputs.push(ProjectedOutput {
        name: name.to_owned(),
        cells: "Model!F12".to_owned(),
        worst,
        detail: OutputDetail::Cell(results.into()),
    });
}

fn add_range(projection: &mut Projection, name: &str, columns: &[Vec<f64>]) {
    let point = |values: &Vec<f64>| statistics(projection, values, WorstEnd::High);
    let results = RangeResults {
        times: Some((0..columns.len()).map(|year| year as f64).collect()),
        points: columns.iter().map(point).collect(),
        units_kept: columns[0].len(),
    };
    projection.outputs.push(ProjectedOutput {
        name: name.to_owned(),
        cells: "Model!D5:D45".to_owned(),
        worst: WorstEnd::High,
        detail: OutputDetail::Range(results),
    });
}

/// Returns skewed values without a pattern, of which some are exactly 0.
fn skewed(count: usize, scale: f64) -> Vec<f64> {
    let wave = |index: usize| libm::sin(index as f64) + libm::sin(1.7 * index as f64 + 1.0);
    let value = |index: usize| scale * (libm::exp(wave(index)) - 0.3).max(0.0);
    (0..count).map(value).collect()
}

/// Builds the report, and shows that it can be saved.
fn report(projection: &Projection) -> Book {
    let book = projection_book(projection);
    let bytes = book.to_bytes().expect("the report can be saved");
    assert!(bytes.starts_with(b"PK"));
    book
}

fn named(book: &Book, name: &str) -> Value {
    book.named(name).expect("the name is defined").0[0].clone()
}

fn assert_near(book: &Book, name: &str, expected: f64) {
    let found = named(book, name).number().expect("the cell has a number");
    assert!((found - expected).abs() < 1e-12, "{name} is {found}");
}

#[test]
fn formulas_agree_with_the_definitions_at_both_ends_and_with_failures() {
    let mut projection = of_scenarios(1..=333, false);
    let mut values = skewed(333, 1000.0);
    add_cell(&mut projection, "cost", &values, WorstEnd::High);
    values[7] = f64::NAN;
    add_cell(&mut projection, "claims", &values, WorstEnd::High);
    add_cell(&mut projection, "profit", &values, WorstEnd::Low);
    let columns: Vec<_> = (0..41).map(|year| skewed(333, f64::from(year))).collect();
    add_range(&mut projection, "cash_flow", &columns);

    let book = report(&projection);
    assert_eq!(named(&book, "rb_checks"), "OK".into());
    assert!(book.sheet_names().contains(&"Failures"));
    assert_eq!(book.to_bytes().ok(), report(&projection).to_bytes().ok());
}

#[test]
fn a_formula_that_differs_from_the_engine_fails_the_checks() {
    let mut projection = of_scenarios(1..=10, false);
    add_cell(&mut projection, "cost", &skewed(10, 1.0), WorstEnd::High);
    projection.outputs[0].worst = WorstEnd::Low;
    assert_eq!(named(&report(&projection), "rb_checks"), "FAIL".into());
}

#[test]
fn the_error_counts_whole_pairs_only() {
    // Scenarios 2 and 9 have no partner, and 5 has failed. The other pairs have the means 2 and 6,
    // whose standard deviation is √8, so the error is 2.
    let mut projection = of_scenarios(2..=9, true);
    let values = [100.0, 1.0, 3.0, f64::NAN, 50.0, 5.0, 7.0, 9.0];
    add_cell(&mut projection, "cost", &values, WorstEnd::High);

    let book = report(&projection);
    assert_near(&book, "rb_project_std_error_cost", 2.0);
    assert_near(&book, "rb_project_mean_cost", 25.0);
    assert_near(&book, "rb_project_time_value_cost", 24.0);
    assert_eq!(named(&book, "rb_checks"), "OK".into());
}

#[test]
fn cases_have_a_weighted_total_that_leaves_out_failures() {
    let mut projection = of_cases(&["a", "b", "c"]);
    add_cell(
        &mut projection,
        "cost",
        &[10.0, f64::NAN, 1.0],
        WorstEnd::High,
    );

    let book = report(&projection);
    assert_near(&book, "rb_project_total_cost", 13.0);
    assert!(book.named("rb_project_std_error_cost").is_none());
    assert_eq!(named(&book, "rb_checks"), "OK".into());
}

#[test]
fn one_unit_no_values_and_constants_have_a_report() {
    for units in [1, 2, 50] {
        for is_antithetic in [false, true] {
            let mut projection = of_scenarios(1..=units as u64, is_antithetic);
            for (name, value) in [("lost", f64::NAN), ("fixed", 1e12 / 3.0), ("zero", 0.0)] {
                add_cell(&mut projection, name, &vec![value; units], WorstEnd::High);
            }
            add_cell(
                &mut projection,
                "huge",
                &skewed(units, 1e300),
                WorstEnd::High,
            );
            add_cell(
                &mut projection,
                "tiny",
                &skewed(units, 1e-12),
                WorstEnd::Low,
            );
            add_range(&mut projection, "gone", &vec![vec![f64::NAN; units]; 3]);

            let book = report(&projection);
            assert_eq!(named(&book, "rb_project_mean_lost"), "none".into());
            assert_near(&book, "rb_project_mean_zero", 0.0);
            assert_eq!(named(&book, "rb_checks"), "OK".into());
        }
    }
}

#[test]
fn hostile_names_stay_text_and_define_no_name() {
    let long = "é".repeat(40_000);
    let names = [
        "=1+1",
        "Sheet1!A1",
        "<c r=\"A1\">&",
        "a\u{0}\u{FFFF}b",
        "",
        &long,
        "x",
        "X",
    ];
    let mut projection = of_cases(&names);
    for name in names {
        add_cell(&mut projection, name, &skewed(8, 1.0), WorstEnd::High);
        add_range(&mut projection, name, &[skewed(8, 1.0), skewed(8, 2.0)]);
        projection.warnings.push(Warning::new("failed-runs", name));
    }

    let book = report(&projection);
    assert_eq!(named(&book, "rb_checks"), "OK".into());
    assert!(
        book.names()
            .all(|(name, _)| !name.starts_with("rb_project_"))
    );
}

#[test]
fn results_beyond_the_room_for_values_keep_the_engines_figures() {
    let mut projection = of_scenarios(1..=5_000, true);
    for index in 1..=50 {
        let values = skewed(5_000, libm::pow(1.6, f64::from(index)));
        add_cell(
            &mut projection,
            &format!("r{index}"),
            &values,
            WorstEnd::High,
        );
    }
    let OutputDetail::Cell(last) = &projection.outputs[49].detail else {
        unreachable!("the results are cells");
    };

    let book = report(&projection);
    assert_eq!(
        named(&book, "rb_project_mean_r50"),
        last.statistics.mean.into()
    );
    assert_eq!(named(&book, "rb_checks"), "OK".into());
    assert!(book.cell_count() < 350_000);
}
