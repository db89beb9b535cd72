//! Quotes of swaptions and caps, as people really have them.

use crate::scratch::{Scratch, number, warnings};
use crate::tables::{assert_column, inspected, refused};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::RngSeed;

const KIND: &str = "option-quotes";

#[test]
fn the_axis_that_starts_under_a_year_is_the_expiry_whatever_the_corner_says() {
    let down = inspected("Tenor,2Yr,10Yr\n3Mo,61.5,70\n5Yr,82,75\n", KIND);
    assert_column(&down, "expiry", &[0.25, 0.25, 5.0, 5.0]);
    assert_column(&down, "maturity", &[2.25, 10.25, 7.0, 15.0]);
    assert_column(&down, "volatility", &[0.00615, 0.007, 0.0082, 0.0075]);

    let across = inspected("Expiry,3M,60M\n24M,61.5,82\n120M,70,75\n", KIND);
    assert_column(&across, "expiry", &[0.25, 5.0, 0.25, 5.0]);
    assert_column(&across, "maturity", &[2.25, 7.0, 10.25, 15.0]);
}

#[test]
fn a_matrix_of_whole_years_needs_a_word_on_its_axes() {
    let matrix = "Expiry,2Y,10Y\n1Y,61,70\n5Y,82,75\n";
    assert!(refused(matrix, KIND, "ambiguous-quotes").contains("--columns expiry=rows"));

    let by_option = inspected(matrix, "option-quotes --columns expiry=columns");
    assert_column(&by_option, "expiry", &[2.0, 10.0, 2.0, 10.0]);
    let by_label = inspected(format!(",Swap tenor,\n{matrix}"), KIND);
    assert_column(&by_label, "expiry", &[1.0, 1.0, 5.0, 5.0]);
}

#[test]
fn a_matrix_may_have_gaps_and_stand_beside_its_forward_rates() {
    let file = "Normal vols (bp),,,,Forward swap rates,,\n,2Y,10Y,,,2Y,10Y\n\
                6M,61,,,6M,2.1,2.6\n5Y,82,75,,5Y,2.5,2.9\n";
    let report = inspected(file, KIND);
    assert_column(&report, "volatility", &[0.0061, 0.0082, 0.0075]);
    assert!(!warnings(&report).contains(&"unit-assumed"));
}

#[test]
fn a_mistyped_term_does_not_end_a_matrix_quietly() {
    let message = refused(",2Y,10Y\n6M,61,70\n1Y,66,71\nY5,82,75\n", KIND, "bad-table");
    assert!(message.contains("A4"), "{message}");
}

#[test]
fn a_tenor_is_the_length_of_the_swap() {
    let lists = [
        "type,expiry,tenor,normal volatility (bp)\npayer-swaption,6M,5Y,78\nreceiver,2Y,10Y,74\n",
        "Option Expiry;Swap Term;Normal Vol\n0,5;5;0,0078\n2;10;0,0074\n",
        "Maturity,Tenor,Vol (bp)\n6m,5y,78\n2y,10y,74\nTotal,,152\n",
        "Swaption,ATM normal vol (bp)\n6Mx5Y,78\n2Y10Y,74\n",
    ];
    for list in lists {
        let report = inspected(list, KIND);
        assert_column(&report, "expiry", &[0.5, 2.0]);
        assert_column(&report, "maturity", &[5.5, 12.0]);
        assert_column(&report, "volatility", &[0.0078, 0.0074]);
    }
}

#[test]
fn a_maturity_beside_an_expiry_is_a_tenor_only_where_it_must_be() {
    let certain = inspected("expiry,maturity,vol (bp)\n1,5,78\n10,5,70\n", KIND);
    assert_column(&certain, "maturity", &[6.0, 15.0]);

    let open = "expiry,maturity,vol (bp)\n1,5,78\n2,10,70\n";
    assert!(refused(open, KIND, "bad-table").contains("--columns tenor=maturity"));
    let chosen = inspected(open, "option-quotes --columns tenor=maturity");
    assert_column(&chosen, "maturity", &[6.0, 12.0]);
}

#[test]
fn lognormal_volatilities_never_pass_quietly_for_normal_ones() {
    let own_layout =
        "type,expiry,maturity,volatility\npayer-swaption,1,6,0.31\npayer-swaption,5,10,0.24\n";
    assert!(warnings(&inspected(own_layout, KIND)).contains(&"maybe-lognormal"));

    for file in [
        "Black volatilities\n,2Y,10Y\n6M,61,70\n5Y,82,75\n",
        ",2Y,10Y\n6M,31,28\n5Y,24,22\n",
        "expiry,tenor,lognormal vol (%)\n1,5,31\n",
    ] {
        refused(file, KIND, "lognormal-volatility");
    }
    let stated = inspected(",2Y,10Y\n6M,31,28\n5Y,24,22\n", "option-quotes --unit bp");
    assert_column(&stated, "volatility", &[0.0031, 0.0028, 0.0024, 0.0022]);
}

#[test]
fn caps_come_by_maturity_and_strike() {
    let matrix = "Cap normal volatilities (bp)\n,ATM,2%,3%\n2Y,60,62,66\n5Y,70,71,74\n";
    assert!(refused(matrix, KIND, "ambiguous-quotes").contains("coupon-frequency=4"));

    let report = inspected(matrix, "option-quotes --coupon-frequency 4");
    assert_column(&report, "maturity", &[2.0, 2.0, 2.0, 5.0, 5.0, 5.0]);
    assert_column(&report, "expiry", &[0.25; 6]);
    let rows = &report["table"]["rows"];
    assert!(rows[0]["strike"].is_null() && rows[2]["strike"] == 0.03 && rows[0]["type"] == "cap");
}

#[test]
fn a_matrix_calibrates_as_its_list_does_and_its_workbook_verifies() {
    let scratch = Scratch::new();
    scratch.write("matrix.csv", "Normal,2Y,10Y\n6M,71,70\n5Y,76,69\n");
    let list = "type,expiry,maturity,normal vol (bp)\npayer-swaption,0.5,2.5,71\n\
                payer-swaption,0.5,10.5,70\npayer-swaption,5,7,76\npayer-swaption,5,15,69\n";
    scratch.write("list.csv", list);

    let job = "price instruments.csv --model hull-white --curve swap-quotes.csv --option-quotes";
    let of_matrix = scratch.json(&format!("{job} matrix.csv#unit=bp -o matrix.xlsx"));
    let of_list = scratch.json(&format!("{job} list.csv"));
    assert!(number(&of_list["fit"]["params"]["volatility"]) > 0.005);
    assert_eq!(of_matrix["fit"]["params"], of_list["fit"]["params"]);
    scratch.json("verify matrix.xlsx");
}

fn label(months: u32, style: &str) -> String {
    match (style, months % 12) {
        ("months", _) | ("short", 1..) => format!("{months}M"),
        ("short", _) => format!("{}Y", months / 12),
        (_, 0) => format!("{} Yr", months / 12),
        _ => format!("{months} Mo"),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60,
        rng_seed: RngSeed::Fixed(13),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn random_quotes_in_a_random_layout_read_back(
        later_expiries in subsequence(vec![6, 12, 24, 60, 120], 1..=5),
        tenors in subsequence(vec![12, 24, 60, 120, 360], 2..=5),
        tenths in prop::collection::vec(500..1200u32, 30),
        layout in select(&["down", "across", "list"][..]),
        style in select(&["short", "long", "months"][..]),
        delimiter in select(&[",", ";", "\t"][..]),
        title in select(&["", "EUR swaptions\n", "Normal volatilities in bp\n\n"][..]),
        indent in 0..2usize,
    ) {
        let expiries = [vec![3], later_expiries].concat();
        let tenths_at = |expiry: usize, tenor: usize| tenths[expiry * 5 + tenor];
        let figure = |expiry: usize, tenor: usize| {
            let text = format!("{:.1}", f64::from(tenths_at(expiry, tenor)) / 10.0);
            if delimiter == ";" { text.replace('.', ",") } else { text }
        };
        let labels = |terms: &[u32]| terms.iter().map(|months| label(*months, style)).collect::<Vec<_>>();
        let (side, top) = (labels(&expiries), labels(&tenors));

        let mut cells: Vec<(usize, usize)> =
            (0..side.len()).flat_map(|expiry| (0..top.len()).map(move |tenor| (expiry, tenor))).collect();
        let mut lines = Vec::new();
        match layout {
            "down" => {
                lines.push([vec!["Term".to_owned()], top.clone()].concat());
                for (expiry, name) in side.iter().enumerate() {
                    let figures = (0..top.len()).map(|tenor| figure(expiry, tenor));
                    lines.push([name.clone()].into_iter().chain(figures).collect());
                }
            }
            "across" => {
                cells.sort_by_key(|(_, tenor)| *tenor);
                lines.push([vec!["Term".to_owned()], side.clone()].concat());
                for (tenor, name) in top.iter().enumerate() {
                    let figures = (0..side.len()).map(|expiry| figure(expiry, tenor));
                    lines.push([name.clone()].into_iter().chain(figures).collect());
                }
            }
            _ => {
                lines.push(["SwapTenor", "Vol", "OPTION_EXPIRY"].map(str::to_owned).to_vec());
                lines.push(["", "bp", ""].map(str::to_owned).to_vec());
                for (expiry, tenor) in cells.iter().copied() {
                    lines.push(vec![top[tenor].clone(), figure(expiry, tenor), side[expiry].clone()]);
                }
            }
        }
        let line = |cells: &Vec<String>| format!("{}{}\n", delimiter.repeat(indent), cells.join(delimiter));
        let report = inspected(title.to_owned() + &lines.iter().map(line).collect::<String>(), KIND);

        let each = |value: &dyn Fn(usize, usize) -> f64| -> Vec<f64> {
            cells.iter().map(|(expiry, tenor)| value(*expiry, *tenor)).collect()
        };
        assert_column(&report, "expiry", &each(&|expiry, _| f64::from(expiries[expiry]) / 12.0));
        assert_column(&report, "maturity", &each(&|expiry, tenor| f64::from(expiries[expiry] + tenors[tenor]) / 12.0));
        assert_column(&report, "volatility", &each(&|expiry, tenor| f64::from(tenths_at(expiry, tenor)) / 1e5));
    }
}
