use crate::saved::Saved;
use crate::scratch::*;
use crate::workbook::assert_sound;

const HEADER: &str = "id,type,maturity,expiry,coupon,frequency,strike,notional\n";
const SLOPED: &str = "maturity,continuous zero rate\n1,-0.5%\n2,-0.3%\n5,0.4%\n10,1.2%\n20,1.8%\n";
const CURVE: &str = "--curve swap-quotes.csv";

fn values(rows: &str, model: &str) -> Vec<f64> {
    let scratch = Scratch::new();
    scratch.write("own.csv", format!("{HEADER}{rows}"));
    scratch.write("sloped.csv", SLOPED);
    scratch.write(
        "rising.csv",
        "maturity,continuous zero rate\n1,2%\n5,3%\n10,3.5%\n",
    );
    numbers(
        &scratch.json(&format!("price own.csv {model}"))["prices"],
        "value",
    )
}

#[track_caller]
fn assert_values(rows: &str, model: &str, expected: &[f64], tolerance: f64) {
    let found = values(rows, model);
    assert_eq!(found.len(), expected.len());
    found
        .into_iter()
        .zip(expected)
        .for_each(|(found, expected)| assert_near(&found.into(), *expected, tolerance));
}

#[test]
fn textbook_options_have_their_values() {
    // Source: Hull's exercises and Minciacchi's cases, recomputed with QuantLib 1.44.
    let on_a_zero = "c,zero-call,3,1,,,0.87,100\np,zero-put,3,1,,,0.87,100\n";
    assert_values(
        on_a_zero,
        "--params speed=0.1,level=8%,volatility=1.5% --r0 5%",
        &[2.5929830616, 0.1403706405],
        1e-10,
    );
    let on_a_bond = "c,bond-call,3,2.1,5%,2,0.99,100\np,bond-put,3,2.1,0.05,2,0.99,100\n";
    assert_values(
        on_a_bond,
        "--params speed=0.05,level=8%,volatility=1.5% --r0 6%",
        &[0.8152392690, 0.4643671575],
        1e-10,
    );
    let rows = "a,zero,1\nb,zero,10\nc,zero-call,5,1,,,0.85\n";
    let cir = [0.9670533123419579, 0.6389886596135343, 0.002504389513625];
    assert_values(
        rows,
        "--model cir --params speed=0.4,level=5%,volatility=6% --r0 3%",
        &cir,
        1e-13,
    );
    let options = "c,zero-call,5,1,,,0.85\np,zero-put,5,1,,,0.85\n";
    assert_values(
        options,
        "--params speed=0.4,level=5%,volatility=1% --r0 3%",
        &[0.002235210733379, 0.0105357452771514],
        1e-14,
    );
}

#[test]
fn limits_and_negative_rates_lose_nothing() {
    // Source: the closed forms in mpmath.
    assert_values(
        "a,zero,10\n",
        "--model cir --params speed=0.1,level=5%,volatility=1e-10 --r0 3%",
        &[0.6882687528],
        1e-10,
    );
    assert_values(
        "a,zero,10\n",
        "--params speed=1e-12,level=3%,volatility=1% --r0 5%",
        &[0.6167242143697],
        1e-12,
    );
    for engine in ["formula", "lattice"] {
        let (negative, wild) = (
            "speed=0.2,level=-0.2%,volatility=0.5% --r0 -0.5%",
            "speed=0.1,level=10%,volatility=50% --r0 5%",
        );
        assert_values(
            "a,zero,5\n",
            &format!("--params {negative} --engine {engine}"),
            &[1.0199406618],
            1e-7,
        );
        let tolerance = if engine == "formula" { 1e-6 } else { 2e-5 };
        assert_values(
            "a,zero,5\nb,zero,10\n",
            &format!("--model cir --params {wild} --engine {engine}"),
            &[0.821656, 0.723688],
            tolerance,
        );
    }
}

const RATE_OPTIONS: &str = "a,cap,8,,,2,1%\nb,floor,8,0.5,,2,-0.2%\nc,payer-swaption,13,3,,1,2%\nd,receiver-swaption,13,3,,1,2%\ne,receiver-swaption,3,1,,1,-0.2%\n";

#[test]
fn hull_white_matches_quantlib_on_a_sloped_curve_with_negative_rates() {
    // Source: QuantLib 1.44's AnalyticCapFloorEngine, and its JamshidianSwaptionEngine, whose root is good to 1e-8.
    let expected = [
        0.051026052903620035,
        0.011723046438711061,
        0.032407482026200855,
        0.04283558929033841,
        0.0018288491930604622,
    ];
    let found = values(
        RATE_OPTIONS,
        "--model hull-white --curve sloped.csv --params speed=0.05,volatility=0.8%",
    );
    for (index, (found, expected)) in found.into_iter().zip(expected).enumerate() {
        assert_near(
            &found.into(),
            expected,
            if index < 2 { 1e-14 } else { 1e-8 },
        );
    }
}

#[test]
fn a_normal_volatility_gives_quantlibs_price() {
    // Source: QuantLib 1.44's Bachelier engines at 70 bp.
    let scratch = Scratch::new();
    scratch.write("sloped.csv", SLOPED);
    scratch.write(
        "quotes.csv",
        HEADER.replace("notional", "normal vol") + &RATE_OPTIONS.replace('\n', ",70bp\n"),
    );
    let report =
        scratch.json("fit --model hull-white --curve sloped.csv --option-quotes quotes.csv");
    let expected = [
        0.0505743655307276,
        0.011134085134058449,
        0.03910866239847997,
        0.04953676406718369,
        0.0015897170099236698,
    ];
    for (found, expected) in numbers(&report["repricing"]["quotes"], "market_price")
        .into_iter()
        .zip(expected)
    {
        assert_near(&found.into(), expected, 1e-13);
    }
}

#[test]
fn black_karasinski_matches_quantlibs_tree() {
    // Source: QuantLib 1.44's TreeSwaptionEngine, which gives 0.0091381 with 700 steps and 0.0091408 with 1,400.
    let model = "--model black-karasinski --curve rising.csv --params speed=0.1,volatility=25%";
    assert_values("a,payer-swaption,7,2,,1,4%\n", model, &[0.0091408], 1e-5);
}

#[test]
fn the_engines_agree_under_every_model() {
    let scratch = Scratch::new();
    let models = [
        "vasicek --params speed=0.2,level=4%,volatility=1% --r0 2% --risk-price -0.1".to_owned(),
        "cir --params speed=0.2,level=4%,volatility=6% --r0 2% --risk-price -0.3".to_owned(),
        "cir --params speed=0.1,level=5%,volatility=25% --r0 2%".to_owned(),
        "ckls --params speed=0.2,level=4%,volatility=100%,gamma=1.44 --r0 2.5% --risk-price -0.1".to_owned(),
        "ckls --params speed=0.2,level=4%,volatility=2%,gamma=0.2 --r0 2%".to_owned(),
        "courtadon --params speed=0.2,level=4%,volatility=30% --r0 2%".to_owned(),
        "dothan --params drift=3%,volatility=25% --r0 2.5% --risk-price 0.1".to_owned(),
        "duffie-kan --params speed=0.2,level=4%,sigma0=0.00005,sigma1=0.002 --r0 2% --risk-price -0.1".to_owned(),
        "vasicek2 --params speed1=0.05,level1=4%,volatility1=1%,risk_price1=-0.1,speed2=1,volatility2=1% --r0 2%"
            .to_owned(),
        format!("hull-white {CURVE} --params speed=0.03,volatility=0.8%"),
        format!("black-karasinski {CURVE} --params speed=0.1,volatility=25%"),
        format!("bdt {CURVE} --params volatility=20%"),
    ];
    for model in models {
        let by = |engine: &str| {
            scratch.json(&format!(
                "price instruments.csv --model {model} --paths 40000 {engine}"
            ))["prices"]
                .clone()
        };
        let (usual, simulated) = (by(""), by("--engine monte-carlo --seed 2"));
        let lattice = if model.starts_with("vasicek2") {
            usual.clone()
        } else {
            by("--engine lattice")
        };
        for index in 0..10 {
            let figure =
                |prices: &serde_json::Value, key: &str| prices[index][key].as_f64().unwrap_or(0.0);
            let (value, what) = (
                figure(&usual, "value"),
                format!(
                    "{model}: {} {} {}",
                    usual[index], lattice[index], simulated[index]
                ),
            );
            let error = figure(&simulated, "std_error").hypot(figure(&usual, "std_error"));
            assert!(
                (figure(&lattice, "value") / value - 1.0).abs() < 0.002,
                "{what}"
            );
            assert!(
                (figure(&simulated, "value") - value).abs() < 4.0 * error,
                "{what}"
            );
            assert!(
                (figure(&lattice, "sensitivity") / figure(&usual, "sensitivity") - 1.0).abs()
                    < 0.01,
                "{what}"
            );
        }
    }
}

#[test]
fn duffie_kan_has_vasicek_and_cir_at_its_ends() {
    let rows = "a,zero,10\nb,bond-put,7,2,4%,2,1\n";
    for (variance, other) in [
        ("sigma0=0.0001,sigma1=0", "vasicek --params volatility=1%"),
        ("sigma0=0,sigma1=0.0036", "cir --params volatility=6%"),
    ] {
        let expected = values(rows, &format!("--model {other},speed=0.4,level=5% --r0 3%"));
        assert_values(
            rows,
            &format!("--model duffie-kan --params {variance},speed=0.4,level=5% --r0 3%"),
            &expected,
            1e-6,
        );
    }
}

#[test]
fn a_bonds_sensitivity_is_its_closed_form() {
    let scratch = Scratch::new();
    let curve = &scratch.json(&format!(
        "price instruments.csv --model hull-white {CURVE} --params speed=0.1,volatility=1%"
    ))["prices"][0];
    assert_near(
        &curve["sensitivity"],
        -10.0 * 1e-4 * number(&curve["value"]),
        1e-3,
    );
    let short = &scratch
        .json("price instruments.csv --params speed=0.1,level=4%,volatility=1% --r0 2%")["prices"]
        [0];
    assert_near(
        &short["sensitivity"],
        -10.0 * (1.0 - (-1f64).exp()) * 1e-4 * number(&short["value"]),
        1e-3,
    );
}

#[test]
fn the_workbook_has_live_values_and_can_be_priced_again() {
    let scratch = Scratch::new();
    let first = scratch.json(&format!(
        "price instruments.csv --model hull-white {CURVE} --option-quotes swaption-quotes.csv -o a.xlsx"
    ));
    let book = Saved::new(scratch.read("a.xlsx"));
    assert_sound(&book);
    assert_eq!(
        (
            book.word("rb_checks").as_str(),
            book.numbers("rb_instrument_value")
        ),
        ("OK", numbers(&first["prices"], "value"))
    );
    for name in ["instruments.csv", "swap-quotes.csv", "swaption-quotes.csv"] {
        std::fs::rename(scratch.path(name), scratch.path(&format!("moved-{name}"))).unwrap();
    }
    assert_eq!(scratch.json("price a.xlsx")["prices"], first["prices"]);

    scratch.json(
        "recalc a.xlsx --set rb_speed=0.2 --set rb_volatility=0.012 --set Curve!B7=0.027 -o b.xlsx",
    );
    scratch.write(
        "bumped.csv",
        String::from_utf8(scratch.read("moved-swap-quotes.csv"))
            .unwrap()
            .replace("2.44", "2.7"),
    );
    let expected = scratch
        .json("price moved-instruments.csv --model hull-white --curve bumped.csv --params speed=0.2,volatility=1.2%");
    let typed = Saved::new(scratch.read("b.xlsx"));
    assert_eq!(typed.word("rb_checks"), "EDITED");
    for (live, engine) in typed
        .numbers("rb_instrument_value")
        .into_iter()
        .zip(numbers(&expected["prices"], "value"))
    {
        assert_near(&live.into(), engine, 1e-6);
    }
}

#[test]
fn a_doubtful_instrument_is_refused_by_its_cell() {
    let scratch = Scratch::new();
    let job = "price own.csv --params speed=0.1,level=4%,volatility=1% --r0 2%";
    let cases = [
        ("a,zero-call,3,1,,,87,100", "bad-number", "cell G2"),
        ("a,zero-cal,3,1,,,0.87", "bad-table", "\"zero-call\""),
        ("a,payer-swaption,5,5,,1,3%", "bad-number", "cell D2"),
        ("a,bond,5", "bad-number", "cell E2"),
        ("a,bond,5,,5%,0.5", "bad-number", "cell F2"),
        ("a,zero,-1", "bad-number", "cell C2"),
        ("a,zero,1\na,zero,2", "bad-table", "cell A3"),
        ("a,zero,1,,,,,100\nb,zero,2", "bad-number", "cell H3"),
    ];
    for (rows, code, mention) in cases {
        scratch.write("own.csv", format!("{HEADER}{rows}\n"));
        let message = scratch.refusal(job, 3, code);
        assert!(message.contains(mention), "{message}");
    }
    scratch.write(
        "own.csv",
        "type;maturity;coupon;notinal\nbond;18M;4,5;100\n",
    );
    assert_eq!(
        warnings(&scratch.json(job)),
        ["columns-ignored", "unit-assumed", "frequency-assumed"]
    );
    let no_formula = scratch.refusal(
        "price instruments.csv --model dothan --params drift=0,volatility=20% --r0 2% --engine formula",
        2,
        "usage",
    );
    assert!(
        no_formula.ends_with("vasicek, cir, hull-white, pearson-sun, merton."),
        "{no_formula}"
    );
}

#[test]
fn a_maturity_without_its_rate_is_warned_of_in_every_run() {
    let scratch = Scratch::new();
    scratch.write(
        "gap.csv",
        "maturity,zero rate\n1Y,2%\n5Y,n/a\n10Y,3%\n20Y,\n",
    );
    for job in [
        "pack --curve gap.csv --ufr 3.3% --llp 10 --regime 2015 -o pack.xlsx",
        "pack pack.xlsx -o again.xlsx",
    ] {
        let report = scratch.json(job);
        assert!(warnings(&report).contains(&"quotes-missing"), "{job}");
        assert!(
            report["warnings"].to_string().contains("5y (B3), 20y (B5)"),
            "{job}"
        );
    }
}
