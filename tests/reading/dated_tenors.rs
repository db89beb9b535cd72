//! Dated tables with a series for each tenor, as central banks publish them.

use crate::scratch::Scratch;
use crate::tables::{assert_column, inspected, refused};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rust_xlsxwriter::Workbook;

const ZERO: &str = "curve --quotes zero";
const TENORS: [f64; 4] = [0.5, 1.5, 5.0, 30.0];
const LAST_RATES: [f64; 4] = [0.0213, 0.0233, 0.0253, 0.0273];

fn rate(tenor: usize, day: usize) -> String {
    format!("{:.2}", 2.1 + 0.2 * tenor as f64 + 0.01 * day as f64)
}

/// Four days of rates under the header. A holiday without rates comes first.
fn wide(header: &str) -> String {
    let row = |day: usize| {
        let rates: Vec<String> = (0..4).map(|tenor| rate(tenor, day)).collect();
        format!("2025-06-{},{}\n", 17 + day, rates.join(","))
    };
    format!("{header}\n2025-06-16,,,,\n") + &(0..4).map(row).collect::<String>()
}

/// Each tenor's cells stand before the date and the rate.
fn long(header: &str, tenors: [&str; 4]) -> String {
    let mut text = format!("{header}\n");
    for (index, tenor) in tenors.iter().enumerate() {
        for day in 0..4 {
            text += &format!("{tenor},2025-06-{},{}\n", 17 + day, rate(index, day));
        }
    }
    text
}

#[track_caller]
fn assert_curve(text: &str) {
    println!("{text}");
    let report = inspected(text, ZERO);
    assert_column(&report, "maturity", &TENORS);
    assert_column(&report, "value", &LAST_RATES);
}

#[test]
fn bare_numbers_take_the_unit_that_stands_near_them() {
    for header in [
        "months:,6,18,60,360",
        "months:,6,18,60,360\nyears:,0.5,1.5,5,30",
        "years:,0.5,1.5,5,30\nmonths:,6,18,60,360\nLoad,Load,Load,Load,Load",
        ",Maturity in months,,,\nDate,6,18,60,360",
        "Datum / Laufzeit (Monate),6,18,60,360",
        "Date,6,18,5,30\n,M,M,Y,Y",
        "Month,0.5,1.5,5,30",
        "Term structure (month end),,,,\nDate,0.5,1.5,5,30",
        "Maturity,0.5,1.5,5,30\n,x1,x1,x1,x1",
    ] {
        assert_curve(&wide(header));
    }
}

#[test]
fn a_publishers_key_gives_the_tenor() {
    let titled = [
        ("6-month", "6M"),
        ("1-year 6-month", "1Y6M"),
        ("5-year", "5Y"),
        ("30-year", "30Y"),
    ]
    .map(|(words, code)| format!("Yield curve {words} (YC.B.X1.SR_{code})"));
    assert_curve(&wide(&format!("DATE,{}", titled.join(","))));
    assert_curve(&wide(
        ",D.ZS.R005X.A,D.ZS.R015X.A,D.ZS.R05XX.A,D.ZS.R30XX.A",
    ));
}

#[test]
fn a_long_table_has_one_series_for_each_tenor() {
    let cases = [
        ("tenor,date,rate", ["0.5", "1.5", "5", "30"]),
        ("tenor_months,date,rate", ["6", "18", "60", "360"]),
        ("term,unit,date,rate", ["6,M", "18,M", "5,Y", "30,Y"]),
        (
            "tenor,years,date,rate",
            ["6M,0.5", "18M,1.5", "5Y,5", "30Y,30"],
        ),
        (
            "KEY,TIME_PERIOD,OBS_VALUE",
            ["YC.SR_6M", "YC.SR_1Y6M", "YC.SR_5Y", "YC.SR_30Y"],
        ),
        (
            "TENOR,Tenor,DECIMALS,UNIT_MULT,TIME_PERIOD,OBS_VALUE",
            [
                "6M,6 months,2,0",
                "18M,18 months,2,0",
                "5Y,5 years,2,0",
                "30Y,30 years,2,0",
            ],
        ),
    ];
    for (header, tenors) in cases {
        assert_curve(&long(header, tenors));
    }
}

#[test]
fn tenors_in_doubt_are_refused() {
    for header in ["Date,6,18,60,360", "Date,3,6,12,24"] {
        assert!(refused(wide(header), ZERO, "no-tenors").contains("months or days"));
    }
    let conflict = wide("months:,6,18,60,360\nyears:,0.5,1.5,7,30");
    assert!(refused(conflict, ZERO, "no-tenors").contains("both 60 months and 7 years"));
}

#[test]
fn a_title_or_the_name_of_the_sheet_says_how_rates_are_quoted() {
    let titled = wide(",Nominal spot curve,,,\n\nMaturity,,,,\nyears:,0.5,1.5,5,30");
    assert_column(&inspected(titled, "curve"), "value", &LAST_RATES);

    let mut book = Workbook::new();
    for name in ["spot curve", "par curve"] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        for (row, line) in (0..).zip(wide("years:,0.5,1.5,5,30").lines()) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    let scratch = Scratch::new();
    scratch.write("curves.xlsx", book.save_to_buffer().unwrap());
    let message = scratch.refusal("inspect curves.xlsx --as curve", 3, "several-series");
    assert!(message.contains("--sheet"), "{message}");
    let report = scratch.json("inspect curves.xlsx --as curve --sheet spotcurve");
    assert_column(&report, "value", &LAST_RATES);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_ordinary_header_of_tenors_reads_back(
        title in prop::sample::select(vec!["", "Yields,,,,\n", ",Yields,,,\n\n", "Maturity,,,,\n"]),
        tenors in prop::sample::select(vec![
            "years:,0.5,1.5,5,30",
            "Months,6,18,60,360",
            "Maturity (quarters),2,6,20,120",
            "Date,6M,18M,5Y,30Y",
        ]),
        filler in prop::sample::select(vec!["", "\n,%,%,%,%", "\nGo,Go,Go,Go,Go", "\n"]),
        has_decimal_commas: bool,
    ) {
        let text = wide(&format!("{title}{tenors}{filler}"));
        if has_decimal_commas {
            assert_curve(&text.replace(',', ";").replace('.', ","));
        } else {
            assert_curve(&text);
        }
    }
}
