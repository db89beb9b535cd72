use crate::saved::Saved;
use crate::scratch::*;
use crate::workbook::assert_sound;
use serde_json::Value;

const TENORS: [f64; 4] = [0.25, 1.0, 5.0, 10.0];

pub fn wave(date: f64, column: f64, tenor: f64) -> f64 {
    (date / 4.0).sin() * (-tenor / 5.0).exp() + 0.05 * (date * date + column).sin()
}

/// Monthly yields in percent, by the numbers of the date and the column, and the tenor. NaN is left out.
pub fn panel(dates: u32, rate: impl Fn(f64, f64, f64) -> f64) -> String {
    let row = |(index, (date, _)): (usize, &(chrono::NaiveDate, f64))| {
        let cells = (0..).zip(TENORS).map(|(column, tenor)| {
            format!(",{}", rate(index as f64, f64::from(column), tenor)).replace("NaN", "")
        });
        format!("{date}{}\n", cells.collect::<String>())
    };
    let rows: String = dated("2000-01-01", 1, (0..dates).map(f64::from))
        .iter()
        .enumerate()
        .map(row)
        .collect();
    format!("Continuous zero yields in percent\ndate,3M,1Y,5Y,10Y\n{rows}")
}

/// The rows of one simulated path: its time, rate, deflator and any yields.
pub fn one_path(scratch: &Scratch, model: &str, months: usize) -> Vec<Vec<f64>> {
    scratch.json(&format!(
        "simulate {model} --paths 1 --steps {months} --horizon {months}/12 -o path.csv --force"
    ));
    let text = String::from_utf8(scratch.read("path.csv")).unwrap();
    text.lines()
        .skip(1)
        .map(|line| {
            line.split(',')
                .skip(1)
                .map(|cell| cell.parse().unwrap())
                .collect()
        })
        .collect()
}

#[track_caller]
pub fn assert_recovers(report: &Value, truth: &str) {
    for (name, value) in truth.split(',').map(|pair| pair.split_once('=').unwrap()) {
        let (found, error) = (
            number(&report["fit"]["params"][name]),
            number(&report["fit"]["robust_std_errors"][name]),
        );
        let value: f64 = value.parse().unwrap();
        assert!(
            (found - value).abs() < 3.5 * error && error < 0.6 * value.abs(),
            "{name}: {found} ± {error} for {value}"
        );
    }
}

#[test]
fn cirs_exact_likelihood_has_scipys_maximum() {
    // Source: scipy.stats.ncx2 on the same rates.
    let report = Scratch::new().json(&format!("fit {BILLS} --model cir --bootstrap 0"));
    assert_params(&report, [0.039718, 0.039847, 0.066660], 1e-6);
    assert_near(&report["fit"]["log_likelihood"], 715.755204, 1e-6);
}

#[test]
fn dothans_exact_likelihood_has_its_closed_form() {
    // Source: the mean and variance of the steps of ln r.
    let logs: Vec<f64> = bills()
        .iter()
        .map(|(_, rate)| (rate / 100.0).ln())
        .collect();
    let mean = (logs[202] - logs[0]) / 202.0;
    let variance = logs
        .windows(2)
        .map(|pair| (pair[1] - pair[0] - mean).powi(2))
        .sum::<f64>()
        / 202.0;
    let fit = &Scratch::new().json(&format!(
        "fit {BILLS} --model rendleman-bartter --bootstrap 0"
    ))["fit"];
    assert_near(&fit["params"]["drift"], 4.0 * (mean + variance / 2.0), 1e-8);
    assert_near(
        &fit["log_likelihood"],
        -101.0 * ((std::f64::consts::TAU * variance).ln() + 1.0) - logs[1..].iter().sum::<f64>(),
        1e-9,
    );
}

#[test]
fn each_estimator_recovers_the_parameters_of_its_own_paths() {
    let scratch = Scratch::new();
    let cases = [
        ("cir", "speed=0.3,level=0.05,volatility=0.08"),
        ("cir", "speed=0.3,level=0.04,volatility=0.2"),
        ("ckls", "speed=0.2,level=0.05,volatility=0.4,gamma=1.2"),
        ("courtadon", "speed=0.2,level=0.05,volatility=0.2"),
        ("dothan", "drift=0.05,volatility=0.15"),
        (
            "duffie-kan",
            "speed=0.2,level=0.03,sigma0=0.00005,sigma1=0.003",
        ),
    ];
    for (model, truth) in cases {
        let months = if model == "dothan" { 600 } else { 4000 };
        let path = one_path(
            &scratch,
            &format!("--model {model} --params {truth} --r0 2%"),
            months,
        );
        scratch.write(
            "rates.csv",
            csv(
                "rate",
                &dated("1700-01-01", 1, path.iter().map(|row| row[1])),
            ),
        );
        assert_recovers(
            &scratch.json(&format!(
                "fit rates.csv --unit decimal --model {model} --bootstrap 0"
            )),
            truth,
        );
    }
}

#[test]
fn cir_is_stable_on_daily_rates() {
    let scratch = Scratch::new();
    let path = one_path(
        &scratch,
        "--model cir --params speed=0.024,level=0.05,volatility=0.004 --r0 4%",
        5000,
    );
    let days = "2000-01-01"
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
    // A month of that path stands for a day, so rates of change are 365/12 times as large.
    let report = scratch.json("fit rates.csv --unit decimal --model cir --bootstrap 0");
    assert_recovers(
        &report,
        &format!(
            "speed=0.73,level=0.05,volatility={}",
            0.004 * (365.0f64 / 12.0).sqrt()
        ),
    );
}

#[test]
fn cir_paths_are_exact_at_any_step_and_without_fellers_condition() {
    // Source: the closed forms.
    let scratch = Scratch::new();
    for steps in [1, 12, 250] {
        let report = scratch.json(&format!("simulate --model cir --params speed=0.3,level=4%,volatility=10% --r0 4% --horizon 1 --steps {steps} --paths 200000"));
        assert_near(&report["forecast"]["sd"], 0.0173434, 1.3e-4);
    }
    for (years, price) in [(5, 0.821656), (10, 0.723688)] {
        let model = "--model cir --params speed=0.1,level=10%,volatility=50% --r0 5%";
        let found = &scratch.json(&format!(
            "simulate {model} --horizon {years} --steps {} --paths 400000",
            12 * years
        ))["forecast"];
        assert_near(
            &found["bond"]["monte_carlo"],
            price,
            4.0 * number(&found["bond"]["std_error"]),
        );
        assert_eq!(found["chance_negative"], 0.0);
    }
}

#[test]
fn every_kernel_gives_the_same_paths_on_any_machine_and_in_any_company() {
    let scratch = Scratch::new();
    let models = [
        format!("{BILLS} --model cir --parameter-uncertainty"),
        format!("{BILLS} --model ckls --measure risk-neutral --risk-price -0.1"),
        "--model bdt --curve swap-quotes.csv --params volatility=20% --tenors 2".to_owned(),
        "--model vasicek2 --params speed1=0.05,level1=4%,volatility1=1%,speed2=1,volatility2=1% --r0 2% --tenors 2"
            .to_owned(),
    ];
    for model in models {
        let rows = |simd: &str, more: &str| {
            let job = format!("simulate {model} --horizon 2 --steps 5 {more} -o out.csv --force");
            assert!(
                scratch
                    .command(&job)
                    .env("RATEBOOK_SIMD", simd)
                    .output()
                    .unwrap()
                    .status
                    .success(),
                "{job}"
            );
            String::from_utf8(scratch.read("out.csv"))
                .unwrap()
                .lines()
                .skip(1)
                .map(str::to_owned)
                .collect::<Vec<_>>()
        };
        let whole = rows("", "--paths 100");
        assert_eq!(rows("plain", "--paths 100 --threads 1"), whole, "{model}");
        assert_eq!(
            rows("avx2", "--first-path 38 --paths 5"),
            whole[6 * 37..6 * 42],
            "{model}"
        );
    }
}

#[test]
fn an_optimum_on_a_boundary_is_reported() {
    // The bills' variance grows faster than the rate, so its constant term would like to be negative.
    let scratch = Scratch::new();
    let window = "--to 2007 --bootstrap 0";
    let (wide, narrow) = (
        scratch.json(&format!("fit {BILLS} --model duffie-kan {window}")),
        scratch.json(&format!("fit {BILLS} --model cir --method euler {window}")),
    );
    assert_eq!(
        (
            &wide["fit"]["on_boundary"],
            &wide["fit"]["std_errors"]["sigma0"]
        ),
        (&["sigma0"].into(), &Value::Null)
    );
    assert!(warnings(&wide).contains(&"boundary-optimum"));
    assert_near(
        &wide["fit"]["log_likelihood"],
        number(&narrow["fit"]["log_likelihood"]),
        1e-8,
    );
}

#[test]
fn a_negative_rate_is_refused_by_its_cell_and_left_out_of_a_ranking() {
    let (scratch, mut rates) = (Scratch::new(), bills());
    rates[200].1 = -0.1;
    scratch.write("rates.csv", csv("rate", &rates));
    for model in ["cir", "ckls", "courtadon", "dothan"] {
        let message = scratch.refusal(
            &format!("fit rates.csv --model {model}"),
            3,
            "rate-not-positive",
        );
        assert!(
            message.contains("cell B202") && message.contains("vasicek, vasicek2"),
            "{message}"
        );
    }
    let ranking = &scratch.json("fit rates.csv --model all --bootstrap 0")["ranking"];
    let cir = ranking["left_out"]
        .as_array()
        .unwrap()
        .iter()
        .find(|item| item["model"] == "cir")
        .unwrap();
    assert!(
        cir["reason"].as_str().unwrap().contains("above 0")
            && ranking["models"][0]["forecast"]["mean"].is_number()
    );
}

#[test]
fn a_ranking_compares_one_likelihood_and_tests_the_nested_models() {
    let scratch = Scratch::new();
    let report = scratch.json(&format!("fit {BILLS} --model all --bootstrap 0"));
    let (ranking, models) = (
        &report["ranking"],
        report["ranking"]["models"].as_array().unwrap(),
    );
    assert!(
        models.len() == 6
            && numbers(&ranking["models"], "aic").is_sorted()
            && report["fit"]["model"] == models[0]["model"]
    );
    let of = |name: &Value| models.iter().find(|model| model["model"] == *name).unwrap();
    assert_near(&of(&"cir".into())["exact_log_likelihood"], 715.755204, 1e-6);
    assert_eq!(
        of(&"cir".into())["log_likelihood"],
        scratch.json(&format!(
            "fit {BILLS} --model cir --method euler --bootstrap 0"
        ))["fit"]["log_likelihood"]
    );
    for test in ranking["likelihood_ratio_tests"].as_array().unwrap() {
        assert_near(
            &test["statistic"],
            2.0 * (number(&of(&test["within"])["log_likelihood"])
                - number(&of(&test["model"])["log_likelihood"])),
            1e-6,
        );
    }
    assert_eq!(
        scratch.json(&format!(
            "fit {BILLS} --model all --method mle --bootstrap 0"
        ))["ranking"]["models"]
            .as_array()
            .unwrap()
            .len(),
        3
    );
}

#[test]
fn a_missing_ability_names_the_models_that_have_it() {
    let scratch = Scratch::new();
    let cases = [
        (
            format!("fit {BILLS} --model ckls --method mle"),
            "vasicek, cir, dothan, hull-white, pearson-sun, merton.",
        ),
        (
            format!("fit {BILLS} --model cir --method ols"),
            "vasicek, hull-white.",
        ),
        (
            format!("fit {BILLS} --model bdt --curve swap-quotes.csv"),
            "merton, longstaff, ait-sahalia.",
        ),
        (
            "fit --model ckls --curve swap-quotes.csv".to_owned(),
            "vasicek, cir, cir2, richard, quadratic, hull-white, black-karasinski, bdt, g2.",
        ),
        (
            "fit --curve swap-quotes.csv --option-quotes swaption-quotes.csv".to_owned(),
            "hull-white, black-karasinski, bdt, g2.",
        ),
        (
            "curve --model hull-white --params speed=0.1,volatility=1%".to_owned(),
            "--curve.",
        ),
    ];
    for (job, ending) in cases {
        let message = scratch.refusal(&job, 2, "usage");
        assert!(message.ends_with(ending), "{message}");
    }
}

#[test]
fn the_kalman_likelihood_matches_statsmodels() {
    // Source: statsmodels 0.15's KalmanFilter with a stationary start, on the same yields with the same three missing.
    let scratch = Scratch::new();
    let is_missing = |date, column| [(3.0, 1.0), (7.0, 0.0), (7.0, 3.0)].contains(&(date, column));
    scratch.write(
        "panel.csv",
        panel(24, |k, j, tenor| {
            if is_missing(k, j) {
                f64::NAN
            } else {
                3.0 + 0.1 * tenor + wave(k, j, tenor)
            }
        }),
    );
    let two = "speed1=0.1,level1=3%,volatility1=1%,risk_price1=-0.2,speed2=0.9,volatility2=1.5%,risk_price2=-0.1,noise=5bp";
    let three = format!("vasicek3 --params {two},speed3=2.5,volatility3=2%,risk_price3=0.3");
    for (model, height, factor) in [
        (
            format!("vasicek2 --params {two}"),
            359.4954647909964,
            -0.006291782522280267,
        ),
        (three, 359.9624508053329, -0.01906835507075646),
    ] {
        let fit = &scratch.json(&format!(
            "run panel.csv --model {model} --paths 2000 -o book.xlsx"
        ))["fit"];
        assert_near(&fit["log_likelihood"], height, 1e-8);
        assert_near(&fit["params"]["factor2"], factor, 1e-11);
        let book = Saved::new(scratch.read("book.xlsx"));
        assert!(
            book.word("rb_checks") == "OK" && book.formula("rb_log_likelihood").contains("Filter!")
        );
        assert_eq!(scratch.json("fit book.xlsx")["fit"], *fit);
    }
}

#[test]
fn the_filter_recovers_the_parameters_of_a_simulated_panel() {
    let (scratch, truth) = (
        Scratch::new(),
        "speed1=0.1,level1=0.05,volatility1=0.01,speed2=1,volatility2=0.015,risk_price2=-0.6",
    );
    let path = one_path(
        &scratch,
        &format!("--model vasicek2 --params {truth} --r0 4% --tenors 0.25,1,5,10"),
        600,
    );
    // Uniform, with a standard deviation of 5 bp.
    let noise =
        |k: f64, j: f64| 0.1732 * ((1e4 * (k * k + 7.0 * j + 1.0).sin()).rem_euclid(1.0) - 0.5);
    scratch.write(
        "panel.csv",
        panel(601, |k, j, _| {
            100.0 * path[k as usize][3 + j as usize] + noise(k, j)
        }),
    );
    let report = scratch.json("fit panel.csv --model vasicek2 --bootstrap 64");
    assert_recovers(&report, &format!("{truth},noise=0.0005"));
    let interval = &report["bootstrap"]["intervals"]["95"]["speed2"];
    assert!(
        number(&interval[0]) < number(&report["fit"]["params"]["speed2"])
            && number(&interval[1]) > 1.0,
        "{interval}"
    );
}

#[test]
fn every_likelihood_is_live_and_has_solver_set_up() {
    let scratch = Scratch::new();
    for (model, typed) in [
        ("cir", "volatility"),
        ("ckls", "gamma"),
        ("courtadon", "speed"),
        ("dothan", "drift"),
        ("duffie-kan", "sigma1"),
    ] {
        let fit = &scratch.json(&format!(
            "run {BILLS} --model {model} --paths 2000 --bootstrap 200 -o book.xlsx"
        ))["fit"];
        let book = Saved::new(scratch.read("book.xlsx"));
        assert_sound(&book);
        assert_eq!(
            (book.word("rb_checks").as_str(), book.names()["solver_opt"]),
            ("OK", book.names()["rb_log_likelihood"]),
            "{model}"
        );
        let mut params = fit["params"].as_object().unwrap().clone();
        params[typed] = (1.3 * number(&params[typed])).into();
        scratch.json(&format!(
            "recalc book.xlsx --set rb_{typed}={} -o typed.xlsx --force",
            params[typed]
        ));
        let given: Vec<String> = params
            .iter()
            .map(|(name, value)| format!("{name}={value}"))
            .collect();
        let expected = &scratch.json(&format!(
            "fit {BILLS} --model {model} --params {}",
            given.join(",")
        ))["fit"]["log_likelihood"];
        assert_near(
            expected,
            Saved::new(scratch.read("typed.xlsx")).number("rb_log_likelihood"),
            1e-7,
        );
    }
}

#[test]
fn cirs_yields_keep_their_digits_at_a_negative_speed() {
    // mpmath, at 80 digits.
    let cases = [
        (
            "speed=-1.89,level=-0.00036,volatility=0.0626",
            25,
            2.000033219456627,
        ),
        (
            "speed=-1.89,level=-0.00036,volatility=0.0626",
            30,
            1.776138917923265,
        ),
        (
            "speed=-0.5,level=-0.002,volatility=0.05",
            80,
            0.5372911416496698,
        ),
    ];
    for (params, years, expected) in cases {
        let report = Scratch::new().json(&format!(
            "curve --model cir --r0 3.75% --params {params} --maturities {years}"
        ));
        assert_near(&report["curve"]["points"][0]["yield"], expected, 1e-12);
    }
}
