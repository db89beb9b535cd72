//! `validate` passes sound scenarios and finds planted faults, and a pack tests the same paths.

use super::*;
use serde_json::Value;

const SET: &str = "--indices indices.csv --horizon 10 --steps 10 --tenors 1,2,3,4,5,10";
const AGAINST: &str = "--curve curve.csv --option-quotes quotes.csv --indices indices.csv";

/// The quotes are the model's own volatilities.
fn with_quotes() -> Scratch {
    let scratch = with_market();
    let mut quotes =
        "expiry,tenor,normal volatility (bp)\n1Y,5Y,70\n5Y,5Y,70\n10Y,2Y,70\n".to_owned();
    scratch.write("quotes.csv", &quotes);
    let report = scratch.json(&format!("fit {HULL_WHITE} --option-quotes quotes.csv"));
    for volatility in numbers(&report["repricing"]["quotes"], "model_volatility") {
        quotes = quotes.replacen(",70\n", &format!(",{}\n", 1e4 * volatility), 1);
    }
    scratch.write("quotes.csv", quotes);
    scratch
}

/// Gives the exit code, and the subjects that have this result.
fn with_result(scratch: &Scratch, arguments: &str, result: &str) -> (i32, Vec<String>) {
    let output = scratch.run(&format!("validate {arguments} --json"));
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let subjects = report["validation"]["subjects"]
        .as_array()
        .unwrap_or_else(|| panic!("{report}"));
    let named = subjects
        .iter()
        .filter(|one| one["result"] == result)
        .map(|one| one["name"].as_str().unwrap().to_owned());
    (output.status.code().unwrap(), named.collect())
}

#[test]
fn at_least_99_of_100_sound_sets_pass_every_test() {
    let scratch = with_quotes();
    let passes = |seed: &u32| {
        scratch.json(&format!(
            "simulate {HULL_WHITE} {SET} --paths 500 --seed {seed} -o set.csv --force"
        ));
        with_result(&scratch, &format!("set.csv {AGAINST}"), "passed")
            .1
            .len()
            == 6
    };
    assert!((1..=100).filter(passes).count() >= 99);
}

#[test]
fn each_planted_fault_fails_its_own_test() {
    let scratch = with_quotes();
    let failed = |table: &Table| {
        scratch.write("planted.csv", table.text());
        let (exit, subjects) = with_result(&scratch, &format!("planted.csv {AGAINST}"), "failed");
        assert_eq!(exit, 1);
        subjects
    };
    let flags = format!("{HULL_WHITE} {SET} --paths 10000");
    let sound = Table::simulated(&scratch, &flags);
    let with_drift = |name: &str, drift: f64| {
        let (mut table, column) = (sound.clone(), sound.position(name));
        table
            .rows
            .iter_mut()
            .for_each(|row| row[column] *= (drift * row[1]).exp());
        table
    };
    for sign in [1.0, -1.0] {
        assert!(failed(&with_drift("deflator", sign * 0.001)).contains(&"deflators".to_owned()));
        assert_eq!(
            failed(&with_drift("index_equity", sign * 0.01)),
            ["indices"]
        );
    }
    assert_eq!(
        failed(&Table::simulated(
            &scratch,
            &flags.replace("volatility=1%", "volatility=0.9%")
        )),
        ["swaptions"]
    );

    for (right, wrong, subject) in [
        ("20%", "18%", "index_volatilities"),
        ("0.3", "0.2", "correlations"),
        ("0.4", "0.5", "correlations"),
    ] {
        scratch.write("other.csv", INDICES.replace(right, wrong));
        assert_eq!(
            failed(&Table::simulated(
                &scratch,
                &flags.replace("indices.csv", "other.csv")
            )),
            [subject]
        );
    }
}

#[test]
fn wide_bands_hide_neither_a_wild_scenario_nor_another_curve() {
    let scratch = with_quotes();
    let sound = Table::simulated(&scratch, &format!("{HULL_WHITE} {SET} --paths 500"));
    let failed = |table: Table| {
        scratch.write("planted.csv", table.text());
        with_result(&scratch, "planted.csv --curve curve.csv", "failed")
    };

    let (mut wild, deflator) = (sound.clone(), sound.position("deflator"));
    for row in wild.rows.iter_mut().filter(|row| row[1] > 0.0) {
        row[deflator] *= if row[0] == 1.0 { 500.0 } else { 0.8 };
    }
    let (exit, subjects) = failed(wild);
    assert!(exit == 1 && subjects.contains(&"deflators".to_owned()));

    let (mut shifted, rate) = (sound.clone(), sound.position("zero_1y"));
    for row in shifted.rows.iter_mut().filter(|row| row[1] == 0.0) {
        row[rate] += 0.001;
    }
    assert_eq!(failed(shifted), (1, vec!["bonds".to_owned()]));
}

#[test]
fn a_test_without_its_columns_is_never_a_pass() {
    let scratch = with_quotes();
    let mut table = Table::simulated(&scratch, &format!("{HULL_WHITE} --steps 10 --paths 200"));
    let (exit, untested) = with_result(
        &scratch,
        &format!("set.csv {AGAINST} -o report.xlsx"),
        "not tested",
    );
    assert_eq!((exit, untested.len()), (0, 5));
    assert_sound(&Saved::new(scratch.read("report.xlsx")));

    table.header[3] = "something".to_owned();
    scratch.write("bare.csv", table.text());
    let (exit, untested) = with_result(&scratch, &format!("bare.csv {AGAINST}"), "not tested");
    assert_eq!((exit, untested.len()), (1, 6));
    assert_eq!(
        with_result(
            &scratch,
            "bare.csv --curve curve.csv --columns deflator=something",
            "passed"
        )
        .1,
        ["deflators"]
    );
}

#[test]
fn a_swaptions_value_is_the_one_that_the_file_gives() {
    let scratch = with_quotes();
    let table = Table::simulated(&scratch, &format!("{G2} {SET} --paths 2000 --yields price"));
    let strike = number(
        &scratch.json(&format!("fit {G2} --option-quotes quotes.csv"))["repricing"]["quotes"][1]["strike"],
    );
    let prices = [1, 2, 3, 4, 5].map(|tenor| table.at(&format!("price_{tenor}y"), 5.0));
    let payoff = |path: usize| {
        (1.0 - prices[4][path] - strike * prices.iter().map(|all| all[path]).sum::<f64>()).max(0.0)
    };
    let (value, error) = estimate(products(
        &(0..2000).map(payoff).collect::<Vec<_>>(),
        &table.at("deflator", 5.0),
    ));

    let output = scratch.run(&format!("validate set.csv {AGAINST} -o report.xlsx --json"));
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let tests = report["validation"]["tests"].as_array().unwrap();
    let quote = tests
        .iter()
        .find(|test| test["subject"] == "quotes" && test["time"] == 5.0)
        .unwrap();
    assert_near(&quote["simulated"], value, 1e-14);
    assert_near(&quote["std_error"], error, 1e-14);
    assert_sound(&Saved::new(scratch.read("report.xlsx")));
}

#[test]
fn a_pack_tests_the_paths_that_it_exports_over_the_life_of_its_cash_flows() {
    let scratch = Scratch::new();
    scratch.write(
        "quotes.csv",
        "expiry,tenor,normal volatility (bp)\n1Y,2Y,40\n5Y,2Y,90\n20Y,2Y,50\n",
    );
    let pack = scratch.json(&format!(
        "{PACK} --option-quotes quotes.csv --paths 1000 -o pack.xlsx"
    ));
    let validation = &pack["validation"];
    assert_eq!(
        (number(&validation["horizon"]), number(&validation["steps"])),
        (60.0, 720.0)
    );
    assert!(warnings(&pack).contains(&"options-not-matched") && validation["verdict"] == "passed");

    scratch.json("simulate pack.xlsx --model hull-white --tenors 1,2 -o set.parquet");
    let output = scratch.run("validate set.parquet --curve swap-quotes.csv --ufr 3.3% --cra 10bp --option-quotes quotes.csv --json");
    let of_file: Value = serde_json::from_slice(&output.stdout).unwrap();
    let values = |report: &Value, subject: &str| -> Vec<f64> {
        let tests = report["tests"].as_array().unwrap().iter();
        tests
            .filter(|test| test["subject"] == subject)
            .map(|test| number(&test["simulated"]))
            .collect()
    };
    assert_eq!(values(validation, "options").len(), 3);
    assert_eq!(
        values(validation, "options"),
        values(&of_file["validation"], "quotes")
    );
    assert_eq!(
        values(validation, "deflators"),
        values(&of_file["validation"], "deflators")
    );
}

#[test]
fn a_packs_other_model_is_not_exported_in_silence() {
    let scratch = Scratch::new();
    scratch.json(&format!(
        "{PACK} {BILLS} --option-quotes swaption-quotes.csv --paths 1000 -o pack.xlsx"
    ));
    assert!(warnings(&scratch.json("simulate pack.xlsx")).contains(&"option-quotes-unused"));
    assert!(
        !warnings(&scratch.json("simulate pack.xlsx --model hull-white"))
            .contains(&"option-quotes-unused")
    );
}
