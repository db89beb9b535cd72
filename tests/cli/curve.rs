use crate::saved::{Saved, between};
use crate::scratch::*;

#[test]
fn the_data_table_matches_picture_6_2() {
    // Source: Herrala, picture 6.2: maturity, A, B, price and yield in percent, as printed.
    let printed = "0.001 1.000000 0.001000 0.999970 3.00|0.1 0.999901 0.098026 0.996965 3.04|0.5 0.997663 0.453173 0.984192 3.19|\
        1 0.991261 0.824200 0.967052 3.35|2 0.969389 1.376678 0.930168 3.62|3 0.939461 1.747014 0.891492 3.83|\
        4 0.904965 1.995259 0.852385 3.99|5 0.868210 2.161662 0.813693 4.12|6 0.830690 2.273205 0.775929 4.23|\
        7 0.793349 2.347975 0.739389 4.31|8 0.756764 2.398094 0.704232 4.38|9 0.721277 2.431691 0.670532 4.44|\
        10 0.687078 2.454211 0.638308 4.49|13 0.592864 2.486209 0.550253 4.60|16 0.511004 2.495846 0.474140 4.66|\
        20 0.418967 2.499161 0.388704 4.72|25 0.326814 2.499887 0.303200 4.77|30 0.254922 2.499985 0.236502 4.81";
    let scratch = Scratch::new();
    scratch.json("run --params speed=0.4,level=5%,volatility=1% --r0 3% -o book.xlsx");
    let book = Saved::new(scratch.read("book.xlsx"));
    let table = between(
        book.text(&book.sheet_part("Term structure")),
        "<f t=\"dataTable\" ref=\"",
        "\"",
    )[0];
    let (a_and_b, maturities) = (
        book.numbers(&format!("Term structure!{table}")),
        book.numbers("rb_curve_maturity"),
    );
    let (prices, yields) = (
        book.numbers("rb_curve_price"),
        book.numbers("rb_curve_yield"),
    );
    let ours = (0..18).map(|k| {
        format!(
            "{} {:.6} {:.6} {:.6} {:.2}",
            maturities[k],
            a_and_b[2 * k],
            a_and_b[2 * k + 1],
            prices[k],
            yields[k] * 100.0
        )
    });
    assert_eq!(ours.collect::<Vec<_>>().join("|"), printed);
    assert_eq!(
        format!("{:.2}", book.number("rb_long_rate") * 100.0),
        "4.97"
    );
}

#[test]
fn shapes_are_named_as_in_the_thesis() {
    let scratch = Scratch::new();
    let cases = [
        ("0.4,level=5%,volatility=1% --r0 3%", "rising"),
        ("0.2,level=3%,volatility=3% --r0 5%", "falling"),
        ("0.1,level=7%,volatility=3% --r0 5%", "humped"),
    ];
    for (arguments, shape) in cases {
        assert_eq!(
            scratch.json(&format!("run --params speed={arguments} -o book.xlsx"))["curve"]["shape"],
            shape
        );
        assert_eq!(
            Saved::new(scratch.read("book.xlsx")).word("rb_shape"),
            shape
        );
    }
}

#[test]
fn prices_match_mpmath_through_speed_zero() {
    // Source: the textbook formula in mpmath at 60 digits: 30 years, level 5%, volatility 1%, r0 3%, λ 0 and −0.3.
    let cases = [
        ("-0.05", 4.592533150599437, 0.4258810794505981),
        ("-0.0167", 0.947220772186676, 0.18995000138976847),
        ("-1e-9", 0.637628163816412, 0.16529888915139282),
        ("0", 0.6376281516217733, 0.16529888822158653),
        ("1e-12", 0.6376281516095786, 0.16529888822065672),
        ("1e-7", 0.6376269321605771, 0.16529879524120378),
        ("1e-4", 0.6364113266375817, 0.16520614907492473),
        ("0.0166", 0.49043633409230447, 0.15509823669243902),
        ("0.0167", 0.48980158661699186, 0.15506150285170295),
        ("0.15", 0.26623519198727963, 0.1667060750864346),
        ("30", 0.22327933469572447, 0.22261124248087774),
    ];
    let scratch = Scratch::new();
    for (speed, plain, with_risk) in cases {
        for (risk_price, price) in [(0.0, plain), (-0.3, with_risk)] {
            let report = scratch.json(&format!(
                "curve --params speed={speed},level=5%,volatility=1% --r0 3% --maturities 30 --risk-price {risk_price}"
            ));
            assert_near(&report["curve"]["points"][0]["price"], price, 1e-13);
        }
    }
}

#[test]
fn negative_rates_are_not_floored() {
    // Source: QuantLib 1.44.
    let report = Scratch::new()
        .json("curve --params speed=0.2,level=-0.2%,volatility=0.5% --r0 -0.5% --maturities 5");
    assert_near(&report["curve"]["points"][0]["price"], 1.0199406618, 1e-10);
}

proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config {
        cases: 200, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn the_forward_is_the_slope_of_the_log_price(speed in -0.1..3.0, level in -0.02..0.1, volatility in 0.0..0.03, risk in -1.0..1.0, t in 0.1..30.0f64) {
        let mut settings = ratebook::Settings::default();
        settings.set("params", &format!("speed={speed},level={level},volatility={volatility}")).unwrap().set("r0", "3%").unwrap();
        settings.set("risk-price", &format!("{risk}")).unwrap().set("maturities", &format!("{},{t},{}", t - 1e-4, t + 1e-4)).unwrap();
        let report: serde_json::Value = serde_json::from_str(&ratebook::curve(None, &settings).unwrap().to_json()).unwrap();
        let points = &report["curve"]["points"];
        let log_price = |index: usize| -points[index]["yield"].as_f64().unwrap() * points[index]["maturity"].as_f64().unwrap();
        assert_near(&points[1]["forward"], (log_price(0) - log_price(2)) / 2e-4, 1e-7);
    }
}
