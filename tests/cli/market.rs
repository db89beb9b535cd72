use crate::saved::Saved;
use crate::scratch::*;
use crate::workbook::assert_sound;
use serde_json::Value;

const RISING: &str = "maturity,continuous zero rate\n1,2%\n5,3%\n10,3.5%\n";
const HULL_WHITE: &str = "--model hull-white --params speed=0.1,volatility=1%";
const CURVE_MODELS: [&str; 3] = [
    HULL_WHITE,
    "--model black-karasinski --params speed=0.1,volatility=25%",
    "--model bdt --params volatility=20%",
];

fn market(file: &str, flags: &str) -> Value {
    let scratch = Scratch::new();
    scratch.write("curve.csv", file);
    scratch.json(&format!(
        "curve --curve curve.csv {HULL_WHITE} --maturities 1 {flags}"
    ))
}

#[test]
fn one_curve_is_read_from_every_layout() {
    let layouts = [
        "maturity,rate\n0.25,2\n1,2.5\n10,3.25\n",
        "Tenor;Rate (%)\n10Y;3,25\n3M;2\n1Y;2,5\nSource: a bank\n",
        "3M,2%\n12M,2.5%\n10 Yr,3.25%\n",
        "0.25,2\n1,2.5\n10,3.25\n",
        "Term (months),Price,Yield (bp)\n3,0.99,200\n12,0.97,250\n120,0.7,325\n",
        "Years,0.25,1,10\nRate,2,2.5,3.25\n",
        "3M,1Y,10Y\n2,2.5,3.25\n",
        "Date,3 Mo,1 Yr,10 Yr\n2024-01-31,2,2.5,3.25\n",
        "Date,3 Mo,1 Yr,5 Yr,10 Yr\n01/31/2024,2,2.5,,3.25\n01/30/2024,2.1,2.6,3,3.3\n01/29/2024,2.2,2.7,3,3.4\n",
        "date,maturity,rate\n2024-01-31,3M,2\n2024-01-31,1Y,2.5\n2024-01-31,10Y,3.25\n",
        "date,tenor,rate\n2024-01-30,3M,2.1\n2024-01-30,1Y,2.6\n2024-01-30,10Y,3.3\n2024-01-31,3M,2\n2024-01-31,1Y,2.5\n2024-01-31,10Y,3.25\n",
    ];
    for file in layouts {
        let points = &market(file, "--quotes zero")["market"]["points"];
        assert_eq!(
            (numbers(points, "maturity"), numbers(points, "quote")),
            (vec![0.25, 1.0, 10.0], vec![0.02, 0.025, 0.0325]),
            "{file}"
        );
        assert_near(&points[2]["price"], 1.0325f64.powi(-10), 1e-15);
    }
    let earlier = market(layouts[8], "--quotes zero --valuation-date 2024-01-30");
    assert_eq!(
        (
            numbers(&earlier["market"]["points"], "quote"),
            &earlier["market"]["date"]
        ),
        (vec![0.021, 0.026, 0.03, 0.033], &"2024-01-30".into())
    );
}

#[test]
fn par_quotes_are_bootstrapped_and_the_file_may_say_how() {
    // Source: by hand. P(0.5) = 1/1.02 and P(1) = (1 − 0.025·P(0.5))/1.025.
    let report = market(
        "US Treasury par yields\nmaturity,rate\n3M,3.6\n6M,4\n1Y,5\n",
        "",
    );
    assert_eq!(
        (
            &report["settings"]["quotes"],
            &report["settings"]["coupon_frequency"]
        ),
        (&"par".into(), &2.into())
    );
    for (found, expected) in numbers(&report["market"]["points"], "price")
        .into_iter()
        .zip([1.0 / 1.009, 1.0 / 1.02, (1.0 - 0.025 / 1.02) / 1.025])
    {
        assert_near(&found.into(), expected, 1e-15);
    }
}

#[test]
fn a_doubtful_curve_is_refused() {
    let scratch = Scratch::new();
    let cases = [
        (
            "maturity,rate\n1,2\n5,3\n",
            "",
            "ambiguous-quotes",
            "--quotes",
        ),
        (
            "maturity,zero rate\n1,2\n5,3.l\n",
            "",
            "bad-number",
            "cell B3",
        ),
        (
            "maturity,zero rate\n1,2\n5,3\n5,3.1\n",
            "",
            "duplicate-maturity",
            "cell A4",
        ),
        (
            "maturity,zero rate\n1,2\n2,2\n3,2\n5x,3\n",
            "",
            "bad-number",
            "cell A5",
        ),
        (
            "maturity,zero rate\n1,2\n5,3,25\n",
            "",
            "bad-table",
            "cell C3",
        ),
        (
            "maturity,EUR,USD\n1,2,4\n5,3,4\n",
            "--quotes zero",
            "several-series",
            "--curve-name",
        ),
        (
            "maturity,par rate\n1,2\n2,2\n3,2\n4,90\n",
            "",
            "bad-curve",
            "cell B5",
        ),
        (
            "Date,1Y,5Y\n2024-01-30,2,3\n2024-01-31,2,3\n",
            "--quotes zero --valuation-date 2024-06-30",
            "no-data",
            "2024-01-31",
        ),
    ];
    for (file, flags, code, mention) in cases {
        scratch.write("curve.csv", file);
        let message = scratch.refusal(
            &format!("curve --curve curve.csv {HULL_WHITE} {flags}"),
            3,
            code,
        );
        assert!(message.contains(mention), "{message}");
    }
    scratch.write("curve.csv", "maturity,zero rate\n1,-0.1%\n5,3%\n");
    let message = scratch.refusal(
        "curve --curve curve.csv --model bdt --params volatility=20%",
        3,
        "rate-not-positive",
    );
    assert!(
        message.contains("cell B2") && message.contains("hull-white"),
        "{message}"
    );
}

#[test]
fn curve_models_reprice_their_curve_by_lattice_and_by_paths() {
    // Source: exp(−rate × maturity). A flat curve would hide a wrong drift.
    let (scratch, wanted) = (
        Scratch::new(),
        [(1, 0.02f64), (5, 0.03), (10, 0.035)]
            .map(|(years, rate)| (years, (-rate * f64::from(years)).exp())),
    );
    scratch.write("curve.csv", RISING);
    scratch.write("zeros.csv", "type,maturity\nzero,1\nzero,5\nzero,10\n");
    for model in CURVE_MODELS {
        let lattice = scratch.json(&format!(
            "price zeros.csv --curve curve.csv {model} --engine lattice"
        ));
        for (index, (years, price)) in wanted.into_iter().enumerate() {
            assert_near(&lattice["prices"][index]["value"], price, 1e-10);
            let report = scratch.json(&format!(
                "simulate --curve curve.csv {model} --horizon {years} --steps 3 --paths 100000"
            ));
            assert_near(
                &report["forecast"]["bond"]["monte_carlo"],
                price,
                4.0 * number(&report["forecast"]["bond"]["std_error"]),
            );
            assert_eq!(report["settings"]["measure"], "risk-neutral");
        }
    }
    let still = scratch
        .json("simulate --curve curve.csv --model hull-white --params speed=0.1,volatility=0 --steps 7 --paths 2");
    assert_near(
        &still["forecast"]["bond"]["monte_carlo"],
        wanted[2].1,
        1e-15,
    );
}

#[test]
fn deflated_bonds_in_a_scenario_file_are_martingales() {
    let scratch = Scratch::new();
    scratch.write("curve.csv", RISING);
    let others = [
        "--model cir --params speed=0.1,level=5%,volatility=15% --r0 2%",
        "--model ckls --params speed=0.2,level=5%,volatility=50%,gamma=1.2 --r0 2% --risk-price -0.2",
        "--model vasicek2 --params speed1=0.05,level1=4%,volatility1=1%,risk_price1=-0.2,speed2=1,volatility2=1% --r0 2%",
    ];
    for model in CURVE_MODELS
        .map(|model| format!("--curve curve.csv {model}"))
        .into_iter()
        .chain(others.map(String::from))
    {
        let curve = numbers(
            &scratch.json(&format!("curve {model} --maturities 3.5,7.5"))["curve"]["points"],
            "price",
        );
        scratch.json(&format!("simulate {model} --measure risk-neutral --horizon 4 --steps 4 --paths 20000 --tenors 3.5 -o out.csv --force"));
        let text = String::from_utf8(scratch.read("out.csv")).unwrap();
        let rows: Vec<Vec<f64>> = text
            .lines()
            .skip(1)
            .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
            .collect();
        assert_near(&(-3.5 * rows[0][4]).exp().into(), curve[0], 1e-6);
        let ends: Vec<f64> = rows
            .iter()
            .filter(|row| row[1] == 4.0)
            .map(|row| row[3] * (-3.5 * row[4]).exp())
            .collect();
        let mean = ends.iter().sum::<f64>() / 2e4;
        let error = (ends.iter().map(|value| (value - mean).powi(2)).sum::<f64>()).sqrt() / 2e4;
        assert!(
            (mean - curve[1]).abs() < 4.0 * error,
            "{model}: {mean} against {} ± {error}",
            curve[1]
        );
    }
}

#[test]
fn the_bdt_tree_is_the_papers() {
    // Source: Black, Derman and Toy (1990), recomputed with SciPy.
    let scratch = Scratch::new();
    scratch.write(
        "curve.csv",
        "maturity,zero rate,volatility\n1,10,20\n2,11,19\n3,12,18\n4,12.5,17\n5,13,16\n",
    );
    let report =
        scratch.json("run --curve curve.csv --model bdt --horizon 5 --paths 2000 -o book.xlsx");
    let nodes = [
        10.0, 9.7916, 14.3180, 9.7600, 13.7669, 19.4187, 8.7172, 11.8303, 16.0552, 21.7888, 8.6534,
        11.3405, 14.8619, 19.4767, 25.5246,
    ];
    let found: Vec<&Value> = report["tree"]["stages"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|stage| stage["rates"].as_array().unwrap())
        .collect();
    assert_eq!(found.len(), nodes.len());
    found
        .into_iter()
        .zip(nodes)
        .for_each(|(found, node)| assert_near(found, node / 100.0, 5.1e-7));
    assert!(
        Saved::new(scratch.read("book.xlsx"))
            .sheet_names()
            .contains(&"Tree")
    );
}

fn curve_of(scratch: &Scratch, model: &str) {
    let report = scratch.json(&format!(
        "curve {model} --maturities 0.25,1,2,3,5,7,10,15,20,30"
    ));
    let rows = report["curve"]["points"]
        .as_array()
        .unwrap()
        .iter()
        .map(|point| format!("{},{}\n", point["maturity"], point["yield"]));
    scratch.write(
        "curve.csv",
        format!(
            "maturity,continuous zero rate (decimal)\n{}",
            rows.collect::<String>()
        ),
    );
}

#[test]
fn a_fit_to_a_models_own_curve_recovers_it() {
    let scratch = Scratch::new();
    for (model, [speed, level, volatility], r0) in [
        ("vasicek", [0.4, 0.05, 0.01], 0.03),
        ("vasicek", [0.08, 0.03, 0.012], -0.004),
        ("cir", [0.25, 0.05, 0.09], 0.02),
    ] {
        curve_of(
            &scratch,
            &format!(
                "--model {model} --params speed={speed},level={level},volatility={volatility} --r0 {r0}"
            ),
        );
        let report = scratch.json(&format!("fit --model {model} --curve curve.csv"));
        assert_params(&report, [speed, level, volatility], 1e-5);
        assert_near(&report["settings"]["r0"], r0, 1e-8);
        assert!(
            number(&report["curve_fit"]["rmse"]) < 1e-9
                && warnings(&report).contains(&"volatility-from-curve")
        );
    }
}

#[test]
fn the_price_of_risk_joins_a_history_to_a_curve() {
    let scratch = Scratch::new();
    for model in ["vasicek", "cir", "courtadon"] {
        curve_of(
            &scratch,
            &format!("{BILLS} --model {model} --r0 2% --risk-price -0.15"),
        );
        let report = scratch.json(&format!(
            "curve {BILLS} --model {model} --r0 2% --curve curve.csv"
        ));
        assert_near(&report["settings"]["risk_price"], -0.15, 1e-7);
        assert_eq!(report["settings"]["measure"], "real-world");
    }
}

#[test]
fn a_calibration_recovers_the_parameters_that_made_its_quotes() {
    let scratch = Scratch::new();
    let rows = [
        "cap,5,,4,3%",
        "payer-swaption,11,1,1,3%",
        "receiver-swaption,10,5,1,3%",
        "floor,10,2,1,2.5%",
    ];
    scratch.write(
        "own.csv",
        format!(
            "type,maturity,expiry,frequency,strike\n{}\n",
            rows.join("\n")
        ),
    );
    for (model, speed, volatility, tolerance) in [
        ("hull-white", 0.07, 0.011, 1e-8),
        ("black-karasinski", 0.12, 0.3, 1e-4),
    ] {
        let given = format!("--model {model} --curve swap-quotes.csv");
        let prices = numbers(
            &scratch.json(&format!(
                "price own.csv {given} --params speed={speed},volatility={volatility}"
            ))["prices"],
            "value",
        );
        let quoted: String = rows
            .iter()
            .zip(prices)
            .map(|(row, price)| format!("{row},{price}\n"))
            .collect();
        scratch.write(
            "quotes.csv",
            format!("type,maturity,expiry,frequency,strike,price\n{quoted}"),
        );
        let params =
            &scratch.json(&format!("fit {given} --option-quotes quotes.csv"))["fit"]["params"];
        assert_near(&params["speed"], speed, tolerance);
        assert_near(&params["volatility"], volatility, tolerance);
    }
    scratch.write(
        "quotes.csv",
        "type,maturity,expiry,volatility\npayer-swaption,10,5,25%\n",
    );
    assert!(
        scratch
            .refusal(
                "fit --model hull-white --curve swap-quotes.csv --option-quotes quotes.csv",
                3,
                "bad-number"
            )
            .contains("lognormal")
    );
}

#[test]
fn hull_white_from_history_says_that_it_is_not_market_consistent() {
    let report = Scratch::new().json(&format!(
        "curve {BILLS} --model hull-white --curve swap-quotes.csv"
    ));
    assert_near(&report["fit"]["params"]["speed"], 0.1727370551, 1e-8);
    assert_near(&report["curve"]["points"][3]["price"], 1.0 / 1.0225, 1e-15);
    assert!(warnings(&report).contains(&"not-market-consistent"));
}

#[test]
fn a_workbook_holds_its_curve_and_runs_again_without_the_file() {
    let scratch = Scratch::new();
    for model in CURVE_MODELS.into_iter().chain([
        "--model cir",
        "--model hull-white --option-quotes swaption-quotes.csv",
        BILLS,
    ]) {
        scratch.write("gone.csv", scratch.read("swap-quotes.csv"));
        let first = scratch.json(&format!(
            "run {model} --curve gone.csv --paths 2000 -o a.xlsx"
        ));
        std::fs::remove_file(scratch.path("gone.csv")).unwrap();
        let book = Saved::new(scratch.read("a.xlsx"));
        assert_sound(&book);
        assert_eq!(
            (
                book.word("rb_checks").as_str(),
                &first["settings"]["valuation_date"]
            ),
            ("OK", &"2026-12-31".into()),
            "{model}"
        );
        assert_eq!(scratch.json("run a.xlsx -o b.xlsx"), first, "{model}");
    }
}

#[test]
fn a_column_may_state_the_curves_convention() {
    let scratch = Scratch::new();
    let job = "curve --model hull-white --params speed=0.05,volatility=1% --curve curve.csv --maturities 10";
    scratch.write(
        "curve.csv",
        "maturity,zero rate (%),compounding\n1,2,continuous\n10,3,continuous\n",
    );
    assert_near(
        &scratch.json(job)["curve"]["points"][0]["price"],
        (-0.3f64).exp(),
        1e-14,
    );
    scratch.write(
        "curve.csv",
        "maturity,zero rate (%),compounding\n1,2,quarterly\n10,3,quarterly\n",
    );
    assert_near(
        &scratch.json(job)["curve"]["points"][0]["price"],
        1.0075f64.powi(-40),
        1e-14,
    );
    scratch.write(
        "curve.csv",
        "maturity,zero rate (%),compounding\n1,2,simple\n10,3,annual\n",
    );
    assert!(
        scratch
            .refusal(job, 3, "ambiguous-quotes")
            .contains("one convention")
    );
}
