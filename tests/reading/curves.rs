//! Curves as people have them.

use crate::scratch::{Scratch, warnings};
use crate::tables::{assert_column, inspected, refused};
use chrono::{Days, NaiveDate};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use rust_xlsxwriter::Workbook;
use serde_json::Value;

const FACTORS: [f64; 3] = [0.9712, 0.9407, 0.8431];
const YEARS: [f64; 3] = [1.0, 2.0, 5.0];
const RATES: [f64; 3] = [0.021, 0.024, 0.029];

#[track_caller]
fn reads(file: &str, flags: &str, maturities: &[f64], values: &[f64]) -> Value {
    let report = inspected(file, format!("curve {flags}").trim());
    assert_column(&report, "maturity", maturities);
    assert_column(&report, "value", values);
    report
}

#[track_caller]
fn refuses(file: &str, flags: &str, code: &str, says: &str) {
    let message = refused(file, format!("curve {flags}").trim(), code);
    assert!(message.contains(says), "{message}");
}

fn rates_under(top: &str) -> String {
    format!("{top}\n1,2.1\n2,2.4\n5,2.9\n")
}

fn factors_under(top: &str) -> String {
    format!("{top}\n1,0.9712\n2,0.9407\n5,0.8431\n")
}

#[test]
fn discount_factors_are_known_by_header_option_or_values() {
    let cases = [
        ("maturity,discount factor", ""),
        ("Term,DF", "--quotes zero"),
        ("maturity,\"P(0,T)\"", "--quotes zero"),
        ("Years,ZC price", ""),
        ("Laufzeit,Diskontfaktor", ""),
        ("Discount factors\nTerm,EUR", ""),
        ("maturity,rate", "--quotes discount"),
        ("maturity,value", ""),
    ];
    for (top, flags) in cases {
        let report = reads(&factors_under(top), flags, &YEARS, &FACTORS);
        assert_eq!(report["table"]["quotes"], "discount", "{top}");
        let is_guess = warnings(&report).contains(&"discount-factors-assumed");
        assert_eq!(is_guess, top.ends_with("value"), "{top}");
    }
    let per_hundred = "Term,Zero price\n0,100\n1,97.12\n2,94.07\n5,84.31\n";
    reads(per_hundred, "", &YEARS, &FACTORS);
}

#[test]
fn doubtful_discount_factors_are_refused() {
    let called_rates = factors_under("maturity,zero rate");
    refuses(&called_rates, "", "ambiguous-quotes", "--quotes discount");
    let as_rates = [0.009712, 0.009407, 0.008431];
    reads(&called_rates, "--unit percent", &YEARS, &as_rates);

    let factors = factors_under("maturity,DF");
    refuses(&factors, "--quotes par", "quotes-conflict", "discount");
    refuses(&rates_under("Term,Discount"), "", "bad-number", "cell B2");
}

#[test]
fn a_year_fraction_is_never_the_rate() {
    let file = "Tenor,End Date,Year Frac.,Discount Factor\n0D,2025-01-15,0,1\n\
        1Y,2026-01-15,1.0139,0.9712\n2Y,2027-01-15,2.0278,0.9407\n5Y,2030-01-15,5.0722,0.8431\n";
    let report = reads(file, "", &[1.0, 2.0, 1826.0 / 365.0], &FACTORS);
    assert_eq!(report["table"]["date"], "2025-01-15");

    let unnamed = "Tenor,x,Zero\n1Y,1.0139,2.1\n2Y,2.0278,2.4\n5Y,5.0722,2.9\n";
    reads(unnamed, "", &YEARS, &RATES);
    let alone = "Tenor,x\n1Y,1.0139\n2Y,2.0278\n5Y,5.0722\n";
    refuses(alone, "--quotes zero", "no-curve", "repeats the maturities");
}

#[test]
fn terms_may_be_in_any_unit() {
    let files = [
        "Term,Unit,Zero rate\n52,WK,2.1\n24,MO,2.4\n5,YR,2.9\n",
        "Days,Zero rate\n365,2.1\n730,2.4\n1825,2.9\n",
        "Term,Zero rate\n(months),%\n12,2.1\n24,2.4\n60,2.9\n",
        "Laufzeit in Monaten;Zero\n12;2,1\n24;2,4\n60;2,9\n",
        "Tenor,Zero rate\n0D,2\n1Y,2.1\n2Y,2.4\n5Y,2.9\n",
        "months:,12,24,60\nZero rate,2.1,2.4,2.9\n",
        "Spot curve\nmonths:,12,24,60\n2024-05-02,2,2.3,2.8\n2024-05-03,2.1,2.4,2.9\n",
    ];
    for file in files {
        reads(file, "", &YEARS, &RATES);
    }

    let unstated = "Term,Zero rate\n12,2.1\n24,2.4\n60,2.9\n";
    refuses(unstated, "", "ambiguous-terms", "months=");
    reads(unstated, "--columns months=Term", &YEARS, &RATES);
    let short = reads("Tenor,Zero\n1W,2.1\n", "", &[1.0 / 52.0], &[0.021]);
    assert_eq!(warnings(&short), ["curve-short"]);
}

#[test]
fn maturity_dates_count_from_the_curves_date() {
    let rows = "Maturity Date,Zero Rate\n15/01/2026,2.1\n15/01/2027,2.4\n14/01/2030,2.9\n";
    reads(rows, "--valuation-date 2025-01-15", &YEARS, &RATES);
    reads(&format!("As of 15 Jan 2025\n{rows}"), "", &YEARS, &RATES);
    refuses(rows, "", "no-valuation-date", "--valuation-date");
    refuses(rows, "--valuation-date 2026-06-30", "bad-date", "cell A2");

    let factors = "date,discount\n2025-01-15,1\n2026-01-15,0.9712\n2027-01-15,0.9407\n\
        2030-01-14,0.8431\n";
    reads(factors, "", &YEARS, &FACTORS);
}

#[test]
fn a_stamp_is_not_the_curves_date() {
    let cases = [
        (
            "Swaps at 30/06/2026\nExported: 2026-08-03",
            Some("2026-06-30"),
        ),
        (
            "Printed on 3 August 2026\nValuation date,\"June 30, 2026\"",
            Some("2026-06-30"),
        ),
        (
            "Stichtag 30.06.2026 (erstellt am 03.08.2026)",
            Some("2026-06-30"),
        ),
        ("Exported: 2026-08-03", None),
    ];
    for (top, date) in cases {
        let file = rates_under(&format!("{top}\nTerm,Par rate"));
        let report = reads(&file, "", &YEARS, &RATES);
        assert_eq!(report["table"]["date"].as_str(), date, "{top}");
    }
    let two = rates_under("As of 2026-06-30\nValuation date: 2026-03-31\nTerm,Par rate");
    refuses(&two, "", "conflicting-dates", "2026-03-31");
}

#[test]
fn the_fixed_leg_gives_the_frequency() {
    let cases = [
        (
            "Floating leg,Quarterly",
            "Fixed leg frequency,Semi-annual",
            2,
        ),
        ("Floating leg freq,Semi-annual", "Fixed leg freq,Annual", 1),
        ("Day count,30/360", "Fixed frequency,3M", 4),
    ];
    for (first, second, coupons) in cases {
        let beside = format!("Term,Swap rate\n1,2.1,,{first}\n2,2.4,,{second}\n5,2.9\n");
        let above = rates_under(&format!("{first}\n{second}\nTerm,Swap rate"));
        for file in [beside, above] {
            let report = reads(&file, "", &YEARS, &RATES);
            assert_eq!(report["table"]["coupon_frequency"], coupons, "{file}");
        }
    }
}

#[test]
fn a_curve_that_conflicts_with_itself_is_refused() {
    let compounding = rates_under("Annual compounding\nTerm,Zero rate (continuous)");
    refuses(&compounding, "", "quotes-conflict", "--compounding");
    reads(&compounding, "--compounding annual", &YEARS, &RATES);
    let kind = rates_under("Zero rates\nTerm,Par rate");
    refuses(&kind, "", "quotes-conflict", "--quotes");
    let units = "Term,Zero rate\n1,0.0213\n2,2.4\n5,2.9\n";
    refuses(units, "", "mixed-units", "cell B2");
}

#[test]
fn forward_rates_are_refused() {
    let files = [
        rates_under("Term,Forward rate"),
        rates_under("Forward curve\nTerm,Rate"),
        "Start,End date,Rate\n2026-06-30,2027-06-30,2\n2027-06-30,2028-06-30,2.2\n\
         2028-06-30,2029-06-30,2.3\n"
            .to_owned(),
        "Instantaneous forward curve\nyears:,1,2\n2024-05-02,2,2.3\n2024-05-03,2.1,2.4\n"
            .to_owned(),
    ];
    for file in files {
        refuses(&file, "--quotes zero", "forward-rates", "forward rates");
    }
    let ultimate = rates_under("Ultimate forward rate 3.3%\nTerm,Rate");
    reads(&ultimate, "--quotes zero", &YEARS, &RATES);
}

#[test]
fn a_curve_is_chosen_among_blocks_keys_and_columns() {
    let stacked = "Base\n,Euro area,Sweden\nTerm,EUR,SEK\n1,1,1.1\n2,1.2,1.3\n5,1.4,1.5\n\n\
        Up\n,Euro area,Sweden\nTerm,EUR,SEK\n1,3,2.1\n2,3.2,2.4\n5,3.4,2.9\n";
    refuses(
        stacked,
        "--quotes zero",
        "several-series",
        "Up / Sweden / SEK",
    );
    let cases = [
        (stacked, "Up/SEK", Some("SEK")),
        (stacked, "Up/Sweden", Some("SEK")),
        (
            "USD,,,GBP\nTerm,Rate,,Term,Rate\n1,4,,1,2.1\n3,4.1,,2,2.4\n,,,5,2.9\n",
            "GBP",
            Some("GBP"),
        ),
        (
            "Ccy,Term,Rate\nUSD,1,4\nUSD,2,4\nCHF,1,2.1\nCHF,2,2.4\nCHF,5,2.9\n",
            "CHF",
            Some("CHF"),
        ),
        (
            "Country,Denmark,Euro\n1,1,2.1\n2,1.2,2.4\n5,1.4,2.9\n",
            "EUR",
            Some("EUR"),
        ),
        (
            "Date,Curve,Term,Rate\n2024-05-02,OIS,1,3\n2024-05-02,OIS,2,3\n2024-05-03,Govt,1,4\n\
             2024-05-03,Govt,2,4\n2024-05-03,OIS,1,2.1\n2024-05-03,OIS,2,2.4\n\
             2024-05-03,OIS,5,2.9\n",
            "OIS",
            None,
        ),
    ];
    for (file, name, currency) in cases {
        let flags = format!("--quotes zero --curve-name {name}");
        let report = reads(file, &flags, &YEARS, &RATES);
        assert_eq!(report["table"]["currency"].as_str(), currency, "{file}");
    }

    let mid = "Term,Bid,Mid,Ask\n1,2,2.1,2.3\n2,2.3,2.4,2.6\n5,2.8,2.9,3.1\n";
    reads(mid, "--quotes par", &YEARS, &RATES);
    let sides = "Term,Bid,Ask\n1,2,2.2\n2,2.3,2.5\n5,2.8,3\n";
    let report = reads(sides, "--quotes par", &YEARS, &RATES);
    assert_eq!(warnings(&report), ["mid-assumed"]);
}

#[test]
fn a_table_of_volatilities_does_not_pass_for_a_curve() {
    let mut book = Workbook::new();
    let vols = book.add_worksheet().set_name("Cap vols").unwrap();
    vols.write_row(0, 0, ["Tenor", "ATM"]).unwrap();
    vols.write_column(1, 0, YEARS).unwrap();
    vols.write_column(1, 1, [0.008, 0.0078, 0.007]).unwrap();
    let curve = book.add_worksheet().set_name("EUR zero").unwrap();
    curve.write_column(0, 0, [365, 730, 1825]).unwrap();
    curve.write_column(0, 1, RATES).unwrap();

    let scratch = Scratch::new();
    scratch.write("market.xlsx", book.save_to_buffer().unwrap());
    let report = scratch.json("inspect market.xlsx --as curve");
    assert_column(&report, "maturity", &YEARS);
    assert_column(&report, "value", &RATES);
    assert!(warnings(&report).contains(&"term-unit-assumed"));
}

#[test]
fn discount_factors_price_bonds_and_survive_a_workbook() {
    // The second file's rates are the continuous ones of its factors, which it does not say.
    let files = [
        (factors_under("Term,DF"), "--quotes discount"),
        (
            "Term,Zero,DF\n1,2.92229,0.9712\n2,3.05655,0.9407\n5,3.41339,0.8431\n".to_owned(),
            "",
        ),
    ];
    for (file, flags) in files {
        let scratch = Scratch::new();
        scratch.write("curve.csv", file);
        let model = "--model hull-white --params speed=0.1,volatility=1%";
        scratch.json(format!("run --curve curve.csv {model} -o book.xlsx {flags}").trim());
        assert!(scratch.run("verify book.xlsx").status.success());
        let again = scratch.json("curve book.xlsx --maturities 5");
        let price = again["curve"]["points"][0]["price"].as_f64().unwrap();
        assert!((price - 0.8431).abs() < 1e-6, "{price}");
    }
}

/// A way to write maturities: its header, and the cell for so many whole years.
type Terms = (&'static str, fn(u64) -> String);

const TERMS: [Terms; 7] = [
    ("Maturity", |years| years.to_string()),
    ("Tenor", |years| format!("{years}Y")),
    ("Term (months)", |years| (12 * years).to_string()),
    ("DAYS", |years| (365 * years).to_string()),
    ("Bucket", |years| format!("{years} Yr")),
    ("Maturity date", |years| due(years, "%F")),
    ("EndDate", |years| due(years, "%d-%b-%Y")),
];

fn due(years: u64, form: &str) -> String {
    let start = NaiveDate::from_ymd_opt(2026, 6, 30).unwrap();
    (start + Days::new(365 * years)).format(form).to_string()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn a_curve_reads_back(
        years in prop::collection::btree_set(1..23u64, 3..12),
        level in 150..600u32,
        (term_header, term) in select(&TERMS[..]),
        header in select(&["Zero rate (%)", "SPOT", "Discount factor", "DF"][..]),
        delimiter in select(&[",", ";", "\t"][..]),
        date in select(&["2026-06-30", "30/06/2026", "30 June 2026", "30.06.2026"][..]),
        (has_commas, has_units, has_footer, has_source) in any::<(bool, bool, bool, bool)>(),
        (is_reversed, is_swapped) in any::<(bool, bool)>(),
    ) {
        let is_discounts = header.starts_with('D');
        let figure = |years: &u64| {
            let rate = f64::from(level + 3 * *years as u32) / 100.0;
            match is_discounts {
                true => format!("{:.6}", (-rate / 100.0 * *years as f64).exp()),
                false => format!("{rate:.2}"),
            }
        };
        let line = |term: &str, figure: &str, source: &str| {
            let mut cells = vec![term, figure];
            cells.extend(has_source.then_some(source));
            // Under a header that nothing knows, the maturities must come first.
            if is_swapped && term_header != "Bucket" {
                cells.reverse();
            }
            cells.join(delimiter) + "\n"
        };

        let mark = if has_commas && delimiter != "," { "," } else { "." };
        let row = |years: &u64| line(&term(*years), &figure(years).replace('.', mark), "Broker");
        let mut rows: Vec<String> = years.iter().map(row).collect();
        if is_reversed {
            rows.reverse();
        }
        let mut file = format!("Curve as of {date}\nExported 2026-08-03\n\n");
        file += &line(term_header, header, "Source");
        if has_units && !is_discounts {
            file += &line("-", "%", "-");
        }
        file += &rows.concat();
        if has_footer {
            file += "\nFor internal use only\n";
        }

        let scale = if is_discounts { 1.0 } else { 100.0 };
        let value = |years: &u64| figure(years).parse::<f64>().unwrap() / scale;
        let values: Vec<f64> = years.iter().map(value).collect();
        let maturities: Vec<f64> = years.iter().map(|years| *years as f64).collect();
        let report = reads(&file, "", &maturities, &values);
        prop_assert_eq!(&report["table"]["date"], "2026-06-30");
    }
}

#[test]
fn curves_whose_maturities_lie_days_apart_are_never_merged() {
    let rows = "A,2027-12-31,2.1%\nA,2028-12-30,2.4%\nA,2031-12-30,2.9%\n\
                B,2028-01-04,3.1%\nB,2029-01-03,3.4%\nB,2032-01-05,3.9%\n";
    let flags = "--valuation-date 2026-12-31";
    for key in ["Curve name", "Index"] {
        let file = format!("{key},Maturity date,Zero rate\n{rows}");
        refuses(&file, flags, "several-series", "--curve-name");
        reads(&file, &format!("{flags} --curve-name A"), &YEARS, &RATES);
    }

    let in_two_parts =
        "Curve,Term,Zero rate\nshort,0.5,2%\nshort,1,2.1%\nlong,2,2.4%\nlong,5,2.9%\n";
    reads(
        in_two_parts,
        "",
        &[0.5, 1.0, 2.0, 5.0],
        &[0.02, 0.021, 0.024, 0.029],
    );
}

#[test]
fn tenors_are_found_in_a_last_column_of_any_header() {
    let file = "Desk,Source,Index,Zero rate,Label\n\
                x,y,z,2.1%,1Y\nx,y,z,2.4%,2Y\nx,y,z,2.9%,5Y\n";
    reads(file, "", &YEARS, &RATES);
}
