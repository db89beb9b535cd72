//! Standard errors, bootstraps and diagnostics.

use crate::saved::Saved;
use crate::scratch::*;
use rayon::prelude::*;
use serde_json::Value;

#[test]
fn ayrancis_table_3_2_is_reproduced() {
    // Source: Ayrancı, table 3.2, from Euler samples of 10,000 daily steps at the paper's estimates.
    let params = "speed=1.55095522339525,level=0.0799080219842794,volatility=0.0635675446843325";
    let report = Scratch::new().json(&format!(
        "run --params {params} --r0 5.75% --dt 1/260 --bootstrap-length 10000 --scheme euler"
    ));
    let printed = [
        ("speed", [1.126175, 2.326765], 0.03),
        ("level", [0.06697832, 0.09310074], 0.03),
        ("volatility", [0.06288429, 0.06465596], 0.002),
    ];
    for (name, ends, tolerance) in printed {
        for (side, end) in ends.into_iter().enumerate() {
            assert_near(
                &report["bootstrap"]["intervals"]["95"][name][side],
                end,
                tolerance * end,
            );
        }
    }
    assert_eq!(
        (
            &report["bootstrap"]["replications"],
            &report["bootstrap"]["length"]
        ),
        (&10_000.into(), &10_000.into())
    );
}

#[test]
fn sandwich_errors_and_diagnostics_match_statsmodels() {
    // Source: statsmodels' OLS with HC0 errors, acorr_ljungbox, and a loop of its refits; SciPy's jarque_bera.
    let report = Scratch::new().json(&format!("fit {BILLS} --method euler --bootstrap 0"));
    assert_near(
        &report["fit"]["robust_std_errors"]["speed"],
        0.1801530726651688,
        1e-8,
    );
    assert_near(
        &report["fit"]["robust_std_errors"]["volatility"],
        0.0023248286731019996,
        1e-9,
    );
    let found = &report["diagnostics"];
    assert_near(&found["jarque_bera"]["statistic"], 1381.575783339781, 1e-6);
    assert_near(&found["ljung_box"]["statistic"], 44.21075520131089, 1e-7);
    assert_near(&found["ljung_box"]["p"], 1.405921471888664e-5, 1e-12);
    assert_near(
        &found["ljung_box_squared"]["statistic"],
        109.433563889662,
        1e-7,
    );
    let found =
        &Scratch::new().json(&format!("fit {BILLS} --to 1984 --bootstrap 0"))["diagnostics"];
    assert_eq!(
        [
            &found["backtest"][0]["steps"],
            &found["backtest"][0]["breaches"],
            &found["backtest"][1]["breaches"]
        ],
        [52, 12, 5]
    );
    assert!(
        report.get("bootstrap").is_none() && warnings(&report).contains(&"residuals-not-normal")
    );
    let exact = Scratch::new().json(&format!("fit {BILLS} --bootstrap 0"));
    assert_near(
        &exact["diagnostics"]["rolling"]
            .as_array()
            .unwrap()
            .last()
            .unwrap()["params"]["speed"],
        0.02561215054405875,
        1e-9,
    );
}

/// Exact Vasicek rates in percent, with draws that owe nothing to ratebook's generator.
fn simulated(speed: f64, months: &[u32], seed: u64) -> Vec<(chrono::NaiveDate, f64)> {
    let mut state = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1;
    let mut uniform = || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        ((state >> 11) as f64 + 0.5) / (1u64 << 53) as f64
    };
    let mut rows = dated("1999-01-18", 1, [3.1]);
    for gap in months {
        let ((date, rate), keep) = (
            rows[rows.len() - 1],
            (-speed * f64::from(*gap) / 12.0).exp(),
        );
        let draw = (-2.0 * uniform().ln()).sqrt() * (std::f64::consts::TAU * uniform()).cos();
        rows.push((
            date + chrono::Months::new(*gap),
            3.25 + (rate - 3.25) * keep
                + 0.64 * ((1.0 - keep * keep) / (2.0 * speed)).sqrt() * draw,
        ));
    }
    rows
}

/// The share of samples whose grid interval, and whose percentile interval, holds the true speed.
fn coverage(speed: f64, months: &[u32], samples: u64) -> [f64; 2] {
    let scratch = Scratch::new();
    let holds = |seed: u64| {
        let name = format!("{seed}.csv");
        scratch.write(&name, csv("rate %", &simulated(speed, months, seed)));
        let mut settings = ratebook::Settings::default();
        settings
            .set("bootstrap", "480")
            .unwrap()
            .set("seed", &seed.to_string())
            .unwrap();
        let report: Value = serde_json::from_str(
            &ratebook::fit(Some(&scratch.path(&name)), &settings)
                .unwrap()
                .to_json(),
        )
        .unwrap();
        [
            &report["speed_interval"]["95"],
            &report["bootstrap"]["intervals"]["95"]["speed"],
        ]
        .map(|ends| {
            ends[0].as_f64().is_none_or(|low| low <= speed)
                && ends[1].as_f64().is_none_or(|high| speed <= high)
        })
    };
    let held: Vec<[bool; 2]> = (1..=samples).into_par_iter().map(holds).collect();
    [0, 1].map(|which| held.iter().filter(|held| held[which]).count() as f64 / samples as f64)
}

#[test]
fn the_grid_interval_keeps_its_coverage_where_the_percentile_interval_fails() {
    for speed in [0.05, 0.25, 1.0] {
        let [grid, percentile] = coverage(speed, &[1; 118], 1000);
        assert!(
            (0.93..=0.98).contains(&grid) && percentile < 0.75,
            "speed {speed}: {grid} and {percentile}"
        );
    }
}

#[test]
fn the_grid_interval_keeps_its_coverage_with_missing_months() {
    // 200 samples have a standard error of 1.5 points.
    let [grid, _] = coverage(0.25, &[1, 1, 3, 1].repeat(20), 200);
    assert!((0.905..=0.995).contains(&grid), "{grid}");
}

#[test]
fn weak_mean_reversion_is_told_from_strong() {
    let scratch = Scratch::new();
    scratch.write("strong.csv", csv("rate %", &simulated(3.0, &[1; 400], 1)));
    let (weak, strong) = (
        scratch.json(&format!("fit {BILLS}")),
        scratch.json("fit strong.csv"),
    );
    assert!(
        warnings(&weak).contains(&"weak-mean-reversion")
            && !warnings(&strong).contains(&"weak-mean-reversion")
    );
    let found = &strong["speed_interval"];
    let ordered = [
        &found["99"][0],
        &found["95"][0],
        &found["median_unbiased"],
        &strong["fit"]["params"]["speed"],
        &found["95"][1],
        &found["99"][1],
    ];
    assert!(
        ordered
            .map(|end| end.as_f64().unwrap())
            .is_sorted_by(|a, b| a < b),
        "{found}"
    );
}

#[test]
fn samples_without_a_fit_are_counted_and_an_open_end_is_null() {
    let scratch = Scratch::new();
    scratch.write("fast.csv", csv("rate %", &simulated(18.0, &[1; 30], 3)));
    let report = scratch.json("run fast.csv -o book.xlsx");
    assert!(
        report["bootstrap"]["failed"].as_u64() > Some(100)
            && warnings(&report).contains(&"bootstrap-failures"),
        "{}",
        report["bootstrap"]
    );
    assert!(report["speed_interval"]["95"][1].is_null());
    assert_eq!(
        Saved::new(scratch.read("book.xlsx")).word("rb_speed_high"),
        "not found"
    );
}

#[test]
fn fixed_parameters_stay_fixed_in_the_bootstrap() {
    let report = Scratch::new().json(&format!("fit {BILLS} --params speed=0.2 --bootstrap 500"));
    assert!(
        report["bootstrap"]["median"]["speed"].is_null() && report.get("speed_interval").is_none()
    );
    assert_near(
        &report["bootstrap"]["median"]["level"],
        report["fit"]["params"]["level"].as_f64().unwrap(),
        0.003,
    );
}

#[test]
fn summary_quotes_the_grid_and_the_residual_bootstrap() {
    let scratch = Scratch::new();
    let report = scratch.json(&format!("run {BILLS} --method euler -o book.xlsx"));
    let book = Saved::new(scratch.read("book.xlsx"));
    assert_eq!(
        report["speed_interval"]["95"][1],
        book.number("rb_speed_high")
    );
    assert_eq!(
        report["residual_bootstrap"]["intervals"]["95"]["volatility"][0],
        book.number("rb_volatility_low")
    );
    // Polanitzer's last column holds the terms of ln L.
    assert_near(
        &report["fit"]["log_likelihood"],
        book.numbers("Residuals!L5:L206").iter().sum(),
        1e-8,
    );
}

#[test]
fn several_series_are_compared_side_by_side() {
    let scratch = Scratch::new();
    let rows: String = bills()
        .iter()
        .map(|(date, rate)| format!("{date},{rate},{},2.5\n", 2.0 * rate + 1.0))
        .collect();
    scratch.write("tenors.csv", format!("date,3M %,1Y %,Floor %\n{rows}"));
    let all = scratch.json("run tenors.csv --series all -o book.xlsx");
    assert_params(
        &all["comparison"][1],
        [0.1727370551, 2.0 * 0.0502122529 + 0.01, 2.0 * 0.0176041341],
        1e-9,
    );
    assert!(
        all["comparison"][2]["error"]["code"] == "constant-series"
            && warnings(&all).contains(&"series-left-out")
    );
    assert!(
        Saved::new(scratch.read("book.xlsx"))
            .sheet_names()
            .contains(&"Comparison")
    );
    assert!(warnings(&scratch.json("run book.xlsx")).contains(&"edits-not-carried"));
    let two = scratch.json("fit tenors.csv --series 1y% --series 3m% --bootstrap 0");
    assert_eq!(
        (&two["series"]["name"], &two["comparison"][1]["fit"]),
        (&"1Y %".into(), &all["fit"])
    );
    scratch.refusal(
        "fit tenors.csv --series 1y% --series 9y",
        3,
        "no-such-series",
    );
}
