//! The models beyond the usual six, against values from outside.

use crate::models::{assert_recovers, one_path};
use crate::saved::Saved;
use crate::scratch::*;
use crate::workbook::assert_sound;
use serde_json::Value;

const FACTORS: &str = "speed1=0.8,level1=2%,volatility1=0.1,factor1=1%,speed2=0.05,level2=3%,volatility2=0.05,factor2=2.5%";
const ROOTS: &str = "speed1=0.5,level1=0.1,volatility1=0.04,factor1=0.08,speed2=0.1,level2=0.12,volatility2=0.03,factor2=0.14,floor=0.005,correlation=-0.4";

/// Each model with the prices of the bonds of 1 and 10 years. Source: closed forms and spectral
/// solutions, each confirmed to 1e-7 by another method.
pub fn priced_models() -> [(String, [f64; 2]); 9] {
    [
        ("merton --params drift=0.002,volatility=0.01 --r0 3%", [0.96949173, 0.68158567]),
        ("brennan-schwartz --params speed=0.3,level=5%,volatility=0.2 --r0 3%", [0.96781352, 0.64755958]),
        ("longstaff --params kappa=0.03,volatility=0.08 --r0 5%", [0.95363758, 0.74123580]),
        ("pearson-sun --params speed=0.3,level=3%,volatility=0.08,floor=-1% --r0=-0.2%", [0.99765767, 0.82377154]),
        (&format!("chen-scott --params {FACTORS}"), [0.96250294, 0.64415187]),
        (&format!("richard --params {FACTORS},price_volatility=0.2"), [0.96346990, 0.65054322]),
        (
            "vasicek-jump --params speed=0.2,level=4%,volatility=0.8%,jump_rate=2,jump_mean=0.1%,jump_sd=0.5% --r0 3%",
            [0.96864567, 0.66496492],
        ),
        (&format!("quadratic --params {ROOTS}"), [0.96808530, 0.70203831]),
        (
            "ait-sahalia --params a_inverse=0.0007,a0=-0.035,a1=0.7,a2=-4,volatility=0.8,gamma=1.5 --r0 5%",
            [0.94931654, 0.51715231],
        ),
    ]
    .map(|(model, prices)| (format!("--model {model}"), prices))
}

fn has_two_factors(model: &str) -> bool {
    model.contains("factor2")
}

/// A scratch folder with the one-month rates of June 1964 to December 1989 as `rates.csv`.
pub fn with_one_month_rates() -> Scratch {
    let scratch = Scratch::new();
    scratch.write(
        "rates.csv",
        std::fs::read(project("tests/fixtures/one-month-rates.csv")).unwrap(),
    );
    scratch
}

/// Checks a value against a text, to within a unit of its last digit.
#[track_caller]
pub fn assert_digits(found: f64, wanted: &str) {
    let places = wanted.split_once('.').map_or(0, |(_, digits)| digits.len());
    assert_near(
        &found.into(),
        wanted.parse().unwrap(),
        10f64.powi(-(places as i32)),
    );
}

#[test]
fn bonds_have_their_reference_prices() {
    let scratch = Scratch::new();
    for (model, wanted) in priced_models() {
        let curve = &scratch.json(&format!("curve {model} --maturities 1,9.999,10,10.001"))["curve"]
            ["points"];
        let by_lattice = model.contains("brennan") || model.contains("sahalia");
        let tolerance = if by_lattice { 5e-7 } else { 1e-8 };
        assert_near(&curve[0]["price"], wanted[0], tolerance);
        assert_near(&curve[2]["price"], wanted[1], tolerance);

        let slope = (number(&curve[1]["price"]) / number(&curve[3]["price"])).ln() / 0.002;
        assert_near(&curve[2]["forward"], slope, 1e-7);
    }
}

#[test]
fn formula_lattice_and_paths_agree_under_a_price_of_risk() {
    let scratch = Scratch::new();
    for (model, _) in priced_models() {
        // The options on bonds are struck at the model's own forward price.
        let curve = scratch.json(&format!("curve {model} --risk-price=-0.1 --maturities 2,6"));
        let prices = numbers(&curve["curve"]["points"], "price");
        let strike = prices[1] / prices[0];
        scratch.write(
            "few.csv",
            format!(
                "id,type,maturity,expiry,coupon,frequency,strike\nbond,zero,10,,,,\n\
                 call,zero-call,6,2,,,{strike:.4}\nput,zero-put,6,2,,,{strike:.4}\n\
                 payer,payer-swaption,7,3,,1,4%\n"
            ),
        );
        let job = format!("price few.csv {model} --risk-price=-0.1");
        let values = |more: &str| scratch.json(&format!("{job} {more}"))["prices"].clone();
        let (usual, paths) = (
            values("--seed 2 --paths 100000"),
            values("--engine monte-carlo --paths 100000"),
        );
        let lattice = (!has_two_factors(&model)).then(|| values("--engine lattice"));

        for index in 0..4 {
            let value = number(&usual[index]["value"]);
            let error = number(&paths[index]["std_error"])
                .hypot(usual[index]["std_error"].as_f64().unwrap_or(0.0));
            assert!(value > 1e-5, "{model}: instrument {index} is worthless");
            assert!(
                (number(&paths[index]["value"]) - value).abs() < 4.0 * error,
                "{model}: {paths} and {usual}"
            );
            if let Some(lattice) = &lattice {
                assert!(
                    (number(&lattice[index]["value"]) - value).abs() < 3e-6,
                    "{model}: {lattice} and {usual}"
                );
            }
        }
    }
}

#[test]
fn longstaffs_root_is_reflected_in_no_engine() {
    // Reflection at 0 would give 0.74476626.
    let scratch = Scratch::new();
    scratch.write("bond.csv", "id,type,maturity\nbond,zero,10\n");
    let (model, [_, wanted]) = &priced_models()[2];
    let lattice = scratch.json(&format!("price bond.csv {model} --engine lattice"));
    assert_near(&lattice["prices"][0]["value"], *wanted, 2e-6);
    for scheme in ["exact", "euler"] {
        let bond = &scratch.json(&format!(
            "simulate {model} --scheme {scheme} --paths 200000"
        ))["forecast"]["bond"];
        assert_near(
            &bond["monte_carlo"],
            *wanted,
            4.0 * number(&bond["std_error"]),
        );
    }
}

#[test]
fn yields_along_paths_are_the_models_own() {
    // A bond's deflated value is a martingale, whatever state its yield is read from.
    let scratch = Scratch::new();
    for (model, [_, wanted]) in priced_models() {
        scratch.json(&format!(
            "simulate {model} --horizon 4 --steps 1 --tenors 6 --paths 20000 -o set.csv --force"
        ));
        let text = String::from_utf8(scratch.read("set.csv")).unwrap();
        let value = |line: &str| {
            let cells: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
            cells[3] * (-6.0 * cells[4]).exp()
        };
        let values: Vec<f64> = text.lines().skip(2).step_by(2).map(value).collect();
        let mean = values.iter().sum::<f64>() / 20000.0;
        let error = values
            .iter()
            .map(|value| (value - mean).powi(2))
            .sum::<f64>()
            .sqrt()
            / 20000.0;
        assert!(
            (mean - wanted).abs() < 4.0 * error,
            "{model}: {mean} ± {error}"
        );
    }
}

#[test]
fn fits_to_a_real_history_have_their_reference_values() {
    // Source: two different solvers on Euler's likelihoods. The chance of a jump is 0.296584 a month.
    let scratch = with_one_month_rates();
    let cases = [
        (
            "merton",
            "drift=0.00125294,volatility=0.0262546",
            "1059.809271",
        ),
        (
            "brennan-schwartz",
            "speed=0.296640,level=0.0739217,volatility=0.305918",
            "1154.757828",
        ),
        (
            "longstaff",
            "kappa=-0.00478366,volatility=0.0865041",
            "1118.263792",
        ),
        (
            "ait-sahalia",
            "a_inverse=0.00509228,a0=-0.251982,a1=4.17655,a2=-21.8113,volatility=0.982104,gamma=1.434373",
            "1165.466814",
        ),
        (
            "vasicek-jump",
            "speed=0.361876,level=0.0700916,volatility=0.0105923,jump_rate=3.5590,jump_mean=0.0000841,jump_sd=0.0125748",
            "1130.708463",
        ),
    ];
    for (model, estimates, height) in cases {
        let fit = &scratch.json(&format!(
            "fit rates.csv --model {model} --method euler --bootstrap 0"
        ))["fit"];
        assert_digits(number(&fit["log_likelihood"]), height);
        for (name, wanted) in estimates
            .split(',')
            .map(|pair| pair.split_once('=').unwrap())
        {
            assert_digits(number(&fit["params"][name]), wanted);
        }
    }
}

#[test]
fn each_fit_to_a_history_recovers_the_parameters_of_its_paths() {
    let scratch = Scratch::new();
    let cases = [
        ("merton", "drift=0.002,volatility=0.004", 600),
        ("longstaff", "kappa=-0.006,volatility=0.01", 600),
        (
            "pearson-sun",
            "speed=0.3,level=0.02,volatility=0.08,floor=-0.01",
            4000,
        ),
        // Euler's likelihood understates the volatility by half the speed times the step.
        (
            "vasicek-jump",
            "speed=0.12,level=0.04,volatility=0.004,jump_rate=0.6,jump_mean=0.004,jump_sd=0.01",
            4000,
        ),
        (
            "ait-sahalia",
            "a_inverse=0.002,a0=-0.09,a1=1.5,a2=-9,volatility=0.2,gamma=1",
            12000,
        ),
    ];
    for (model, truth, months) in cases {
        let path = one_path(
            &scratch,
            &format!("--model {model} --params {truth} --r0 2%"),
            months,
        );
        let days = "1980-01-01"
            .parse::<chrono::NaiveDate>()
            .unwrap()
            .iter_days();
        scratch.write(
            "rates.csv",
            csv(
                "rate",
                &days.zip(path.iter().map(|row| row[1])).collect::<Vec<_>>(),
            ),
        );
        let job = format!(
            "simulate rates.csv --unit decimal --dt 1/12 --model {model} --horizon 1 --paths 10"
        );
        assert_recovers(&scratch.json(&job), truth);
    }
}

#[test]
fn pearson_sun_is_cir_above_a_given_floor() {
    let scratch = Scratch::new();
    let lowered: Vec<_> = bills()
        .into_iter()
        .map(|(date, rate)| (date, rate - 2.0))
        .collect();
    scratch.write("low.csv", csv("rate (%)", &lowered));

    // Source: scipy.stats.ncx2 on the bills themselves.
    let report = scratch.json("fit low.csv --model pearson-sun --params floor=-2% --bootstrap 0");
    assert_params(&report, [0.039718, 0.019847, 0.066660], 1e-6);
    let free = scratch.json("fit low.csv --model pearson-sun --bootstrap 0");
    assert!(number(&free["fit"]["params"]["floor"]) < -0.0188, "{free}");
    let message = scratch.refusal(
        "fit low.csv --model pearson-sun --params floor=0",
        4,
        "no-fit",
    );
    assert!(message.contains("not above the floor"), "{message}");
}

#[test]
fn each_fit_to_a_curve_recovers_that_curve() {
    let scratch = Scratch::new();
    for (model, _) in priced_models()
        .iter()
        .filter(|(model, _)| has_two_factors(model))
    {
        let points = &scratch.json(&format!(
            "curve {model} --maturities 0.25,0.5,1,2,3,4,5,7,10,15,20,30"
        ))["curve"]["points"];
        let line = |point: &Value| {
            format!(
                "{},{}\n",
                point["maturity"],
                100.0 * number(&point["yield"])
            )
        };
        let lines: String = points.as_array().unwrap().iter().map(line).collect();
        scratch.write("own.csv", format!("maturity,zero rate (%)\n{lines}"));

        let name = model.split(' ').nth(1).unwrap();
        let job = format!("fit --model {name} --curve own.csv --compounding continuous");
        let held = if name == "richard" {
            assert!(
                scratch
                    .refusal(&job, 2, "usage")
                    .contains("price_volatility")
            );
            "--params price_volatility=0.2"
        } else {
            ""
        };
        let report = scratch.json(&format!("{job} {held}"));
        assert!(
            number(&report["curve_fit"]["rmse"]) < 1e-6,
            "{name}: {}",
            report["curve_fit"]
        );
        assert!(warnings(&report).contains(&"volatility-from-curve"));
    }
}

#[test]
fn every_ranks_the_new_models_and_all_keeps_its_six() {
    let scratch = with_one_month_rates();
    let ranking = |word: &str| {
        scratch.json(&format!("fit rates.csv --model {word} --bootstrap 0"))["ranking"].clone()
    };
    let (all, every) = (ranking("all"), ranking("every"));
    assert_eq!(numbers(&all["models"], "aic").len(), 6);
    assert!(!all["left_out"].to_string().contains("cir2"));

    let scores = numbers(&every["models"], "aic");
    assert!(scores.len() == 11 && scores.is_sorted(), "{every}");
    let tests = every["likelihood_ratio_tests"].as_array().unwrap();
    let test = tests
        .iter()
        .find(|test| test["within"] == "ait-sahalia")
        .unwrap();
    assert_near(&test["statistic"], 2.0 * (1165.466814 - 1164.303060), 1e-5);
    assert_eq!(test["degrees"], 2);
}

#[test]
fn each_model_has_a_workbook_that_verifies() {
    let scratch = with_one_month_rates();
    let given = priced_models().map(|(model, _)| model);
    let fitted = [
        "merton",
        "longstaff",
        "pearson-sun",
        "vasicek-jump",
        "ait-sahalia",
    ];
    let fitted = fitted.map(|model| format!("rates.csv --model {model} --bootstrap 32"));
    let to_a_curve =
        ["cir2", "quadratic"].map(|model| format!("--model {model} --curve swap-quotes.csv"));
    for job in given.iter().chain(&fitted).chain(&to_a_curve) {
        scratch.json(&format!(
            "run {job} --paths 1000 --steps 40 -o book.xlsx --force"
        ));
        let book = Saved::new(scratch.read("book.xlsx"));
        assert_sound(&book);
        assert_eq!(book.word("rb_checks"), "OK", "{job}");
        scratch.json("verify book.xlsx --strict");
    }
}

#[test]
fn new_kernels_give_the_same_paths_on_any_machine_and_in_any_company() {
    let scratch = Scratch::new();
    for (model, _) in priced_models() {
        let rows = |simd: &str, more: &str| {
            let job = format!("simulate {model} --horizon 2 --steps 5 {more} -o out.csv --force");
            assert!(
                scratch
                    .command(&job)
                    .env("RATEBOOK_SIMD", simd)
                    .output()
                    .unwrap()
                    .status
                    .success()
            );
            let text = String::from_utf8(scratch.read("out.csv")).unwrap();
            text.lines().skip(1).map(str::to_owned).collect::<Vec<_>>()
        };
        let whole = rows("", "--paths 100");
        assert_eq!(
            rows("plain", "--first-path 38 --paths 5"),
            whole[6 * 37..6 * 42],
            "{model}"
        );
    }
}

#[test]
fn pearson_sun_fits_no_worse_than_the_cir_that_it_contains() {
    let scratch = Scratch::new();
    let fit = |model: &str| {
        let job = format!("fit {BILLS} --model {model} --method euler --bootstrap 0");
        number(&scratch.json(&job)["fit"]["log_likelihood"])
    };
    assert!(fit("pearson-sun") >= fit("cir") - 1e-6);
}

#[test]
fn a_history_that_ends_below_the_fitted_floor_has_no_fit() {
    let scratch = Scratch::new();
    let mut rates = bills();
    rates.last_mut().unwrap().1 = -0.2;
    scratch.write("rates.csv", csv("rate (%)", &rates));
    let job = "fit rates.csv --model duffie-kan --bootstrap 0";
    let message = scratch.refusal(job, 4, "no-fit");
    assert!(message.contains("Take one of vasicek"), "{message}");
}
