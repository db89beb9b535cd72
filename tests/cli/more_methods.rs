//! Fits by moments and smooth curves, against values from outside.

use crate::more_models::{assert_digits, with_one_month_rates};
use crate::saved::Saved;
use crate::scratch::*;
use crate::workbook::assert_sound;

#[test]
fn martingale_estimating_functions_have_their_closed_form() {
    // Source: the regression with weights 1/r that solves them.
    let report =
        with_one_month_rates().json("fit rates.csv --model cir --method martingale --bootstrap 0");
    assert_params(&report, [0.38155764, 0.07079258, 0.08707495], 1e-8);
    assert!(report["fit"]["j_test"]["p"].is_null());
}

#[test]
fn gmm_has_the_reference_table() {
    // Source: two different solvers, with the weights at the unrestricted estimates. Each row has
    // a, b, σ², J and p.
    let scratch = with_one_month_rates();
    let rows = [
        ("ckls", "0.0360230 -0.515445 1.738023 0.00000"),
        ("merton", "0.0051000 0.00000 0.00032348 18.19150 0.00011"),
        ("vasicek", "0.0234626 -0.319269 0.00032219 16.91041 0.00004"),
        ("cir", "0.0251553 -0.347225 0.00588140 11.65689 0.00064"),
        (
            "brennan-schwartz",
            "0.0287976 -0.405169 0.0977475 4.84512 0.02772",
        ),
        (
            "dothan --params drift=0",
            "0.00000 0.00000 0.1005025 9.21008 0.02662",
        ),
    ];
    for (model, wanted) in rows {
        let report = scratch.json(&format!(
            "fit rates.csv --model {model} --method gmm --bootstrap 0"
        ));
        let (params, test) = (&report["fit"]["params"], &report["fit"]["j_test"]);
        let speed = params["speed"].as_f64().unwrap_or(0.0);
        let constant = params["drift"]
            .as_f64()
            .unwrap_or_else(|| speed * number(&params["level"]));
        let p = test["p"].as_f64().unwrap_or(f64::NAN);
        let found = [
            constant,
            -speed,
            number(&params["volatility"]).powi(2),
            number(&test["statistic"]),
            p,
        ];
        for (found, wanted) in found.into_iter().zip(wanted.split(' ')) {
            assert_digits(found, wanted);
        }
        assert_eq!(
            warnings(&report).contains(&"moments-rejected"),
            model != "ckls"
        );

        let nested = report["fit"]["nested_models"].as_array().unwrap();
        let of = |name: &str| nested.iter().find(|fit| fit["model"] == name).unwrap();
        assert_digits(number(&of("ckls")["params"]["gamma"]), "1.542879");
        assert_digits(number(&of("cir")["j_test"]["statistic"]), "11.65689");
    }
}

#[test]
fn a_fit_by_moments_is_live_and_solver_finds_it() {
    let scratch = with_one_month_rates();
    for job in [
        "cir --method martingale",
        "ckls --method gmm",
        "vasicek --method gmm",
    ] {
        let report = scratch.json(&format!(
            "run rates.csv --model {job} --paths 500 --bootstrap 64 -o book.xlsx --force"
        ));
        let book = Saved::new(scratch.read("book.xlsx"));
        assert_sound(&book);
        assert!(
            book.word("rb_checks") == "OK" && book.formula("rb_j_statistic").contains("SUMPRODUCT")
        );
        assert_eq!(report["bootstrap"]["replications"], 64);
        scratch.json("verify book.xlsx --strict");
    }

    scratch.json("solve book.xlsx -o solved.xlsx");
    assert_near(
        &Saved::new(scratch.read("solved.xlsx"))
            .number("rb_j_statistic")
            .into(),
        16.91041,
        1e-5,
    );
}

#[test]
fn a_method_of_moments_names_what_it_lacks() {
    let (scratch, mut rates) = (Scratch::new(), bills());
    rates[200].1 = -0.1;
    scratch.write("rates.csv", csv("rate", &rates));
    scratch.refusal("fit rates.csv --method gmm", 3, "rate-not-positive");
    assert!(
        scratch
            .refusal(&format!("fit {BILLS} --method martingale"), 2, "usage")
            .ends_with("are cir.")
    );
    scratch.refusal(&format!("fit {BILLS} --model all --method gmm"), 2, "usage");
}

fn write_curve(scratch: &Scratch, points: impl IntoIterator<Item = (f64, f64)>) {
    let lines: String = points
        .into_iter()
        .map(|(years, rate)| format!("{years},{rate}\n"))
        .collect();
    scratch.write("curve.csv", format!("maturity,zero rate (%)\n{lines}"));
}

const SMOOTH: &str = "--curve curve.csv --compounding continuous --smooth";

#[test]
fn nelson_siegel_has_the_least_squares_of_two_real_months() {
    // Source: a scan of τ in SciPy, on McCulloch and Kwon's yields of March 1989 and December 1983.
    let scratch = Scratch::new();
    let maturities =
        [1.0, 2.0, 3.0, 5.0, 6.0, 11.0, 12.0, 36.0, 60.0, 120.0].map(|months| months / 12.0);
    let cases = [
        (
            [
                9.043, 8.991, 9.053, 9.238, 9.279, 9.447, 9.490, 9.417, 9.282, 9.000,
            ],
            [8.731938, 0.149504, 2.447944],
            1.059113,
            3.873888,
        ),
        (
            [
                8.633, 8.973, 9.197, 9.420, 9.501, 9.832, 9.894, 10.930, 11.429, 11.658,
            ],
            [11.964939, -3.294067, 0.0],
            0.915562,
            8.881093,
        ),
    ];
    for (yields, betas, tau, basis_points) in cases {
        write_curve(&scratch, maturities.into_iter().zip(yields));
        let fit = &scratch.json(&format!("curve {SMOOTH} nelson-siegel --maturities 1"))["market"]
            ["smoothing"];
        assert_near(&fit["rmse"], basis_points / 1e4, 1e-10);
        assert_near(&fit["taus"][0], tau, 2e-6);
        for (index, beta) in betas.into_iter().enumerate() {
            assert_near(&fit["betas"][index], beta / 100.0, 5e-8);
        }
    }
}

#[test]
fn svensson_recovers_the_federal_reserves_curve() {
    // Source: the parameters and the yields that it published for 31 January 2002.
    let betas = [
        3.61515400768789,
        -1.53275172078452,
        -3.6025165489901,
        7.97553534931804,
    ];
    let taus = [0.476663944558545, 10.4204535976878];
    let zero = |years: f64| {
        let slope = |tau: f64| (1.0 - (-years / tau).exp()) * tau / years;
        let hump = |tau: f64| slope(tau) - (-years / tau).exp();
        betas[0] + betas[1] * slope(taus[0]) + betas[2] * hump(taus[0]) + betas[3] * hump(taus[1])
    };
    let scratch = Scratch::new();
    write_curve(
        &scratch,
        [0.25, 0.5, 1.5, 3.0, 4.0, 7.0, 12.0, 15.0, 25.0, 35.0].map(|years| (years, zero(years))),
    );

    let report = scratch.json(&format!(
        "curve {SMOOTH} svensson --maturities 1,2,5,10,20,30"
    ));
    for (found, wanted) in numbers(&report["curve"]["points"], "yield")
        .into_iter()
        .zip(["2.2689", "3.1381", "4.5244", "5.4431", "5.8685", "5.7000"])
    {
        assert_digits(100.0 * found, wanted);
    }
    for (index, tau) in taus.into_iter().enumerate() {
        assert_near(&report["market"]["smoothing"]["taus"][index], tau, 1e-5);
    }

    // A model that reprices the curve takes the smooth one.
    let job = format!(
        "curve {SMOOTH} svensson --model hull-white --params speed=0.1,volatility=1% --maturities 2"
    );
    assert_near(
        &scratch.json(&job)["curve"]["points"][0]["yield"],
        zero(2.0) / 100.0,
        1e-9,
    );
}

#[test]
fn a_smooth_curve_is_live_and_never_prescribed() {
    let scratch = Scratch::new();
    for form in ["nelson-siegel", "svensson"] {
        let job = format!(
            "--curve swap-quotes.csv --smooth {form} --model hull-white --params speed=0.1,volatility=1%"
        );
        let report = scratch.json(&format!("run {job} --paths 1000 -o book.xlsx --force"));
        let book = Saved::new(scratch.read("book.xlsx"));
        assert_sound(&book);
        assert_eq!(book.word("rb_checks"), "OK");
        assert_near(
            &report["market"]["smoothing"]["rmse"],
            book.number("rb_smoothing_rmse"),
            1e-11,
        );
        assert!(book.text("xl/workbook.xml").contains("solver_adj"));
        scratch.json("verify book.xlsx --strict");
        assert_eq!(scratch.json("fit book.xlsx")["market"], report["market"]);
    }
    for job in [
        &format!("{PACK} -o pack.xlsx"),
        "curve --curve swap-quotes.csv --ufr 3.3%",
    ] {
        assert!(
            scratch
                .refusal(&format!("{job} --smooth svensson"), 2, "usage")
                .contains("prescribes")
        );
    }
}

#[test]
fn a_fit_by_moments_shows_only_the_interval_that_covers() {
    let job = format!("fit {BILLS} --model cir --method gmm --bootstrap 200");
    let intervals = &Scratch::new().json(&job)["intervals"]["95"];
    assert!(intervals["level"].is_array());
    assert!(intervals["speed"].is_null() && intervals["volatility"].is_null());
}
