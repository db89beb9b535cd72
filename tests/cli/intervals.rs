//! The intervals and the prediction range on Summary, and the warnings that go with them.
//! `benches/intervals.py` measures their coverage on thousands of samples.

use crate::models::{one_path, panel, wave};
use crate::saved::Saved;
use crate::scratch::*;
use serde_json::{Value, json};

fn with_path(model: &str, months: usize) -> (Scratch, Vec<f64>) {
    let scratch = Scratch::new();
    let rates: Vec<f64> = one_path(&scratch, model, months)
        .iter()
        .map(|row| row[1])
        .collect();
    scratch.write(
        "rates.csv",
        csv(
            "rate (decimal)",
            &dated("1980-01-01", 1, rates.iter().copied()),
        ),
    );
    (scratch, rates)
}

const FAST: &str = "--params speed=2,level=4%,volatility=1% --r0 4%";

/// The t statistic of the intercept, in the regression of the change on the rate less `level`.
fn intercepts_t(rates: &[f64], level: f64) -> f64 {
    let count = rates.len() as f64 - 1.0;
    let mean = |term: &dyn Fn(f64, f64) -> f64| {
        rates
            .windows(2)
            .map(|pair| term(pair[0] - level, pair[1] - pair[0]))
            .sum::<f64>()
            / count
    };
    let spread = mean(&|x, _| x * x) - mean(&|x, _| x).powi(2);
    let slope = (mean(&|x, y| x * y) - mean(&|x, _| x) * mean(&|_, y| y)) / spread;
    let intercept = mean(&|x, y| y - slope * x);
    let variance = mean(&|x, y| (y - intercept - slope * x).powi(2)) / (count - 2.0);
    intercept / (variance * mean(&|x, _| x * x) / spread).sqrt()
}

#[test]
fn the_levels_interval_ends_where_the_intercept_is_just_significant_and_is_live() {
    let (scratch, rates) = with_path(FAST, 240);
    let report = scratch.json("run rates.csv --paths 1000 --bootstrap 200 -o book.xlsx");
    let ends = [0, 1].map(|end| number(&report["level_interval"]["95"][end]));
    assert_near(&intercepts_t(&rates, ends[0]).into(), 2.86, 1e-7);
    assert_near(&intercepts_t(&rates, ends[1]).into(), -2.86, 1e-7);
    assert!(!warnings(&report).contains(&"weak-mean-reversion"));

    let book = Saved::new(scratch.read("book.xlsx"));
    assert!(
        book.formula("rb_level_interval_low")
            .contains("Uncertainty!")
    );
    assert_near(
        &book.number("rb_level_interval_high").into(),
        ends[1],
        1e-12,
    );
    // The released name keeps the bootstrap's percentile.
    assert_eq!(
        book.number("rb_level_low"),
        report["residual_bootstrap"]["intervals"]["95"]["level"][0]
    );
    scratch.json("verify book.xlsx --strict");
}

#[test]
fn weak_mean_reversion_has_one_rule_and_leaves_the_level_open() {
    let scratch = Scratch::new();
    for model in ["vasicek", "cir"] {
        let jobs = [
            "fit --bootstrap 0",
            "fit --bootstrap 64",
            "curve",
            "simulate --paths 100",
            "price instruments.csv",
        ];
        let mut messages = Vec::new();
        for job in jobs {
            let report = scratch.json(&format!("{job} {BILLS} --model {model}"));
            assert_eq!(report["level_interval"]["95"], json!([null, null]));
            let list = report["warnings"].as_array().unwrap();
            messages.extend(
                list.iter()
                    .filter(|warning| warning["code"] == "weak-mean-reversion")
                    .cloned(),
            );
        }
        assert!(
            messages.len() == jobs.len() && messages.iter().all(|message| *message == messages[0]),
            "{messages:?}"
        );
    }
    scratch.json(&format!(
        "run {BILLS} --paths 100 --bootstrap 0 -o book.xlsx"
    ));
    assert_eq!(
        Saved::new(scratch.read("book.xlsx")).word("rb_level_interval_low"),
        "not determined"
    );
}

#[test]
fn the_weighted_grid_agrees_with_vasiceks_where_the_weights_are_equal() {
    // Near a speed of 0 the t statistic hardly moves, so the ends of any two grids are far apart.
    let (scratch, _) = with_path("--params speed=1,level=6%,volatility=0.5% --r0 6%", 600);
    let interval = |model: &str| {
        scratch.json(&format!(
            "fit rates.csv --bootstrap 2000 --bootstrap-length 12 {model}"
        ))["speed_interval"]
            .clone()
    };
    let (by_sums, by_weights) = (interval(""), interval("--model ckls --params gamma=0"));
    for end in 0..2 {
        assert_near(&by_weights["95"][end], number(&by_sums["95"][end]), 0.08);
    }
    assert_near(
        &by_weights["median_unbiased"],
        number(&by_sums["median_unbiased"]),
        0.04,
    );
}

fn width(block: &Value) -> f64 {
    number(&block["quantiles"]["0.975"]) - number(&block["quantiles"]["0.025"])
}

#[test]
fn the_prediction_range_narrows_to_the_models_as_the_sample_grows() {
    let ratio = |months: usize| {
        let (scratch, _) = with_path("--params speed=0.5,level=4%,volatility=1% --r0 4%", months);
        let report = scratch.json("simulate rates.csv");
        width(&report["prediction"]) / width(&report["forecast"])
    };
    assert!(ratio(100) > 1.5);
    assert_near(&ratio(2400).into(), 1.04, 0.04);
}

#[test]
fn the_one_year_range_covers_what_it_claims() {
    // Each range is scored by the true chance of Vasicek's normal rate, by a logistic form that is
    // good to 0.0002. The range at the fitted parameters covers 86%.
    let chance = |z: f64| 1.0 / (1.0 + (-1.5976 * z - 0.070566 * z.powi(3)).exp());
    let (keep, sd) = (
        (-0.25f64).exp(),
        0.01 * (2.0 * (1.0 - (-0.5f64).exp())).sqrt(),
    );
    let score = |seed: u32| {
        let (scratch, rates) = with_path(
            &format!("--params speed=0.25,level=5%,volatility=1% --r0 5% --seed {seed}"),
            118,
        );
        let report = scratch.json("simulate rates.csv --horizon 1 --steps 1 --paths 10");
        let below = |level: &str| {
            let point = number(&report["prediction"]["one_year"]["quantiles"][level]);
            chance((point - 0.05 - (rates[118] - 0.05) * keep) / sd)
        };
        below("0.975") - below("0.025")
    };
    assert_near(
        &((1..=80).map(score).sum::<f64>() / 80.0).into(),
        0.945,
        0.02,
    );
}

#[test]
fn only_a_real_world_fit_has_a_prediction_and_it_always_has_one_year() {
    let (scratch, _) = with_path(FAST, 60);
    for job in [FAST, "rates.csv --measure risk-neutral"] {
        assert!(scratch.json(&format!("simulate {job} --paths 100"))["prediction"].is_null());
    }
    for (more, horizon) in [
        ("--params speed=1", 0.3),
        ("--params level=4%", 7.3),
        ("--model cir", 33.0),
    ] {
        let job = format!(
            "run rates.csv {more} --horizon {horizon} --paths 1000 --bootstrap 0 -o book.xlsx --force"
        );
        let prediction = &scratch.json(&job)["prediction"];
        let book = Saved::new(scratch.read("book.xlsx"));
        assert_eq!(
            book.number("rb_prediction_q995"),
            prediction["quantiles"]["0.995"]
        );
        assert_eq!(
            book.number("rb_prediction_one_year_median"),
            prediction["one_year"]["quantiles"]["0.5"]
        );
        assert_eq!(book.word("rb_checks"), "OK");
    }
}

#[test]
fn a_pack_has_the_value_at_risk_on_the_prediction_range() {
    let (scratch, _) = with_path("--params speed=0.5,level=3%,volatility=1% --r0 3%", 118);
    let risk =
        &scratch.json(&format!("{PACK} rates.csv --paths 20000 -o pack.xlsx"))["value_at_risk"];
    assert!(
        number(&risk["prediction"]["value"]) > number(&risk["with_parameter_uncertainty"]["value"]),
        "{risk}"
    );
    assert_eq!(
        Saved::new(scratch.read("pack.xlsx")).number("rb_var_prediction"),
        risk["prediction"]["value"]
    );
}

#[test]
fn a_volatility_far_from_the_datas_is_warned_of_in_both_directions() {
    let (scratch, rates) = with_path(FAST, 120);
    let squares: f64 = rates
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).powi(2))
        .sum();
    for (held, wanted) in [
        ("3%", vec!["volatility-too-high"]),
        ("0.3%", vec!["volatility-too-low"]),
        ("1%", vec![]),
    ] {
        let report = scratch.json(&format!("curve rates.csv --params volatility={held}"));
        assert_near(
            &report["volatility_check"][0]["data"],
            (squares / 10.0).sqrt(),
            1e-12,
        );
        let mut found = warnings(&report);
        found.retain(|code| code.starts_with("volatility"));
        assert_eq!(found, wanted);
    }

    scratch.write(
        "panel.csv",
        panel(60, |k, j, tenor| 3.0 + wave(k, j, tenor)),
    );
    let held = "speed1=0.1,level1=3%,volatility1=5%,risk_price1=0,speed2=1,volatility2=1%,risk_price2=0,noise=5bp";
    let report = scratch.json(&format!("curve panel.csv --model vasicek2 --params {held}"));
    assert!(warnings(&report).contains(&"volatility-too-high"));
    // The slow factor gives the 10-year yield (1 − 1/e) of its volatility, and the fast one a tenth.
    assert_near(&report["volatility_check"][3]["model"], 0.03149, 2e-5);
}

#[test]
fn a_historys_compounding_is_stated_and_applied_once() {
    let (scratch, rates) = with_path("--params speed=2,level=13%,volatility=1% --r0 13%", 60);
    assert!(warnings(&scratch.json("curve rates.csv")).contains(&"compounding-assumed"));

    let annual = "--history-compounding annual";
    let first = scratch.json(&format!(
        "run rates.csv {annual} --paths 100 --bootstrap 0 -o book.xlsx"
    ));
    assert_near(&first["settings"]["r0"], rates[60].ln_1p(), 1e-15);
    assert!(!warnings(&first).contains(&"compounding-assumed"));
    for more in ["", annual] {
        assert_eq!(
            scratch.json(&format!("curve book.xlsx {more}"))["fit"]["params"],
            first["fit"]["params"]
        );
    }
    scratch.refusal(
        "curve book.xlsx --history-compounding monthly",
        3,
        "bad-compounding",
    );
    scratch.json("verify book.xlsx --strict");
}
