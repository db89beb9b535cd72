use crate::scratch::*;

const OPTIMIZERS: [&str; 2] = ["nelder-mead", "lm"];
const FAR_START: &str = "--start speed=0.02,level=3%,volatility=1%";

#[test]
fn treasury_bills_match_scipy_from_any_start() {
    // Source: SciPy on the exact likelihood.
    let scratch = Scratch::new();
    for optimizer in OPTIMIZERS {
        for start in [
            "",
            FAR_START,
            "--start speed=-1,level=-20%,volatility=50%",
            "--start speed=0",
        ] {
            let report = scratch.json(&format!("fit {BILLS} --optimizer {optimizer} {start}"));
            assert_params(&report, [0.1727370551, 0.0502122529, 0.0176041341], 1e-9);
            assert_near(&report["fit"]["log_likelihood"], 673.7239132730, 1e-9);
            assert_near(&report["fit"]["sum_v2"], 202.0, 1e-7);
        }
    }
}

#[test]
fn van_den_bergs_example_matches_by_likelihood_and_least_squares() {
    // Source: van den Berg's worked calibration of the Ornstein-Uhlenbeck process.
    let points = [
        3.0, 1.76, 1.2693, 1.196, 0.9468, 0.9532, 0.6252, 0.8604, 1.0984, 1.431, 1.3019, 1.4005,
        1.2686, 0.7147, 0.9237, 0.7297, 0.7105, 0.8683, 0.7406, 0.7314, 0.6232,
    ];
    let scratch = Scratch::new();
    scratch.write("points.csv", csv("x", &dated("2000-01-01", 3, points)));
    for (method, volatility) in [("mle", 0.55315453345189), ("ols", 0.58307607458526)] {
        let report = scratch.json(&format!("fit points.csv --unit decimal --method {method}"));
        assert_params(
            &report,
            [3.12873217812386, 0.90748788828331, volatility],
            1e-9,
        );
    }
}

#[test]
fn a_search_crosses_zero_to_a_negative_speed() {
    // Source: SciPy on Polanitzer's Euler likelihood. A search over the level stalls at ln L 163.74.
    let scratch = Scratch::new();
    for optimizer in OPTIMIZERS {
        let report = scratch.json(&format!(
            "fit {ISRAEL} --method euler --dt 1 --optimizer {optimizer} {FAR_START}"
        ));
        assert_params(&report, [-0.1371477370, -0.0017914072, 0.0018665108], 1e-9);
        assert_near(&report["fit"]["log_likelihood"], 170.2661088, 1e-7);
        assert!(
            warnings(&report).contains(&"no-mean-reversion")
                && report["fit"]["half_life"].is_null()
        );
    }
}

#[test]
fn unequal_steps_and_fixed_parameters_match_scipy() {
    // Source: scipy.optimize.minimize on scipy.stats.norm.logpdf, good to about 1e-8.
    let cases = [
        ("", [0.17102797, 0.04984634, 0.01719392], 557.6966720349908),
        (
            "--params level=6%",
            [0.15531578, 0.06, 0.01717889],
            557.4553890337884,
        ),
        (
            "--params volatility=1%",
            [0.04025857, 0.03969694, 0.01],
            487.1472464370771,
        ),
        (
            "--params speed=0.5",
            [0.5, 0.05187097, 0.01864031],
            552.0230561140186,
        ),
    ];
    let scratch = Scratch::new();
    let kept = bills()
        .into_iter()
        .enumerate()
        .filter(|(index, _)| index % 7 != 3 && !(100..105).contains(index));
    scratch.write(
        "gaps.csv",
        csv("rate %", &kept.map(|(_, row)| row).collect::<Vec<_>>()),
    );
    for (fixed, params, log_likelihood) in cases {
        for optimizer in OPTIMIZERS {
            let report = scratch.json(&format!(
                "fit gaps.csv {fixed} --optimizer {optimizer} {FAR_START}"
            ));
            assert_params(&report, params, 1e-7);
            assert_near(&report["fit"]["log_likelihood"], log_likelihood, 1e-9);
        }
    }
}

#[test]
fn standard_errors_match_the_regression_formulas() {
    // Source: with equal steps the Euler fit is a regression, whose slope has variance σ²/(Δt Σ(r − mean)²).
    let report = Scratch::new().json(&format!("fit {BILLS} --method euler"));
    let rates: Vec<f64> = bills()[..202]
        .iter()
        .map(|(_, rate)| rate / 100.0)
        .collect();
    let mean = rates.iter().sum::<f64>() / 202.0;
    let spread: f64 = rates.iter().map(|rate| (rate - mean).powi(2)).sum();
    let volatility = report["fit"]["params"]["volatility"].as_f64().unwrap();
    assert_near(
        &report["fit"]["std_errors"]["speed"],
        volatility / (0.25 * spread).sqrt(),
        1e-8,
    );
    assert_near(
        &report["fit"]["std_errors"]["volatility"],
        volatility / 404f64.sqrt(),
        1e-10,
    );
}

#[test]
fn order_and_unit_of_the_file_do_not_matter() {
    let scratch = Scratch::new();
    let newest_first: Vec<_> = bills()
        .into_iter()
        .rev()
        .map(|(date, rate)| (date, format!("{rate}e-2").parse().unwrap()))
        .collect();
    scratch.write("decimals.csv", csv("rate", &newest_first));
    assert_eq!(
        scratch.json("fit decimals.csv")["fit"],
        scratch.json(&format!("fit {BILLS}"))["fit"]
    );
}

#[test]
fn a_search_that_is_lost_is_not_shown_as_a_fit() {
    let scratch = Scratch::new();
    scratch.refusal(
        &format!("fit {BILLS} --optimizer lm --start speed=-9000"),
        4,
        "not-converged",
    );
    scratch.write(
        "zigzag.csv",
        csv(
            "rate %",
            &dated(
                "2020-01-01",
                1,
                (0..40).map(|k| 3.0 + f64::from(k % 2) + f64::from(k % 7) / 50.0),
            ),
        ),
    );
    scratch.refusal("fit zigzag.csv", 4, "no-fit");
}

#[test]
fn at_speed_zero_the_level_is_not_estimated() {
    let report = Scratch::new().json(&format!("fit {BILLS} --params speed=0"));
    assert!(
        warnings(&report).contains(&"level-not-identified")
            && report["fit"]["std_errors"]["level"].is_null()
    );
}
