use crate::scratch::*;

const STOTASTIC: &str = "simulate --params speed=0.3,level=10%,volatility=3% --r0 3%";

fn number(value: &serde_json::Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn polanitzers_forecast_is_reproduced_with_its_standard_error() {
    // Source: twelve Euler steps of 1/12 from 3.75% have mean 4.32405%; the article prints an error of 0.0009%.
    let report = Scratch::new().json(&format!(
        "simulate {ISRAEL} --method euler --dt 1 --horizon 1 --steps 12 --scheme euler"
    ));
    assert_near(&report["forecast"]["mean"], 0.0432405, 3.0 * 0.000009);
    assert_near(&report["forecast"]["std_error"], 0.000009, 0.0000005);
}

#[test]
fn the_bond_matches_its_formula_even_in_one_exact_step() {
    // Source: QuantLib 1.44 for one year; mpmath for 30, where one biased step would be far out.
    let cases = [
        (format!("{STOTASTIC} --horizon 1"), 0.9613624892289241),
        (
            "simulate --params speed=0.15,level=5%,volatility=1% --r0 3% --horizon 30".to_owned(),
            0.26623519198727963,
        ),
    ];
    for (arguments, price) in cases {
        for options in [
            "--steps 1",
            "--steps 7 --antithetic",
            "--steps 1500 --scheme euler",
        ] {
            let bond = &Scratch::new().json(&format!("{arguments} {options}"))["forecast"]["bond"];
            assert_near(&bond["formula"], price, 1e-14);
            assert_near(
                &bond["monte_carlo"],
                price,
                4.0 * number(&bond["std_error"]),
            );
            assert!(number(&bond["std_error"]) < 0.0004);
        }
    }
}

#[test]
fn quantiles_match_the_normal_distribution_under_both_measures() {
    // Source: the exact mean and variance, with SciPy's normal quantiles.
    let sd = 0.03 * ((1.0 - (-6.0f64).exp()) / 0.6).sqrt();
    for (measure, level) in [("real-world", 0.1), ("risk-neutral", 0.15)] {
        let report = Scratch::new().json(&format!(
            "{STOTASTIC} --steps 3 --paths 1000000 --risk-price -0.5 --measure {measure}"
        ));
        let (forecast, mean) = (
            &report["forecast"],
            level + (0.03 - level) * (-3.0f64).exp(),
        );
        for (key, z) in [
            ("0.005", -2.575829),
            ("0.025", -1.959964),
            ("0.5", 0.0),
            ("0.975", 1.959964),
            ("0.995", 2.575829),
        ] {
            assert_near(&forecast["quantiles"][key], mean + z * sd, 0.02 * sd);
        }
        assert_near(&forecast["sd"], sd, 0.003 * sd);
        assert_near(
            &forecast["chance_negative"],
            0.5 * libm::erfc(mean / sd / 2f64.sqrt()),
            0.0003,
        );
        assert_near(
            &forecast["bond"]["monte_carlo"],
            number(&forecast["bond"]["formula"]),
            4.0 * number(&forecast["bond"]["std_error"]),
        );
    }
}

#[test]
fn antithetic_pairs_cancel_the_error_of_the_mean() {
    let forecast =
        &Scratch::new().json(&format!("{STOTASTIC} --horizon 1 --antithetic"))["forecast"];
    assert_near(&forecast["mean"], 0.1 - 0.07 * (-0.3f64).exp(), 1e-13);
    assert!(number(&forecast["std_error"]) < 1e-15 && number(&forecast["sd"]) > 0.02);
}

#[test]
fn parameter_uncertainty_widens_the_forecast() {
    let scratch = Scratch::new();
    let [known, uncertain] = ["", "--parameter-uncertainty"].map(|option| {
        scratch.json(&format!("run {BILLS} {option}"))["forecast"]["quantiles"].clone()
    });
    assert!(
        number(&uncertain["0.005"]) < number(&known["0.005"]) - 0.01
            && number(&uncertain["0.995"]) > number(&known["0.995"]) + 0.005
    );
    scratch.refusal(&format!("{STOTASTIC} --parameter-uncertainty"), 2, "usage");
}

#[test]
fn threads_and_instruction_sets_give_the_same_bytes() {
    let scratch = Scratch::new();
    let mut uneven = bills();
    uneven.remove(50);
    scratch.write("rates.csv", csv("rate %", &uneven));
    // A set that this machine lacks falls back to its fastest.
    let outputs = [("plain", 2), ("avx2", 1), ("avx512", 3)].map(|(set, threads)| {
        let arguments = format!(
            "run rates.csv --paths 2001 --steps 71 --bootstrap 300 --antithetic --threads {threads} --json -o book.xlsx"
        );
        let output = scratch.command(&arguments).env("RATEBOOK_SIMD", set).output().unwrap();
        assert!(output.status.success());
        (output.stdout, scratch.read("book.xlsx"))
    });
    assert!(outputs[0] == outputs[1] && outputs[1] == outputs[2]);
}
