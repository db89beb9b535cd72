//! Instruments, and lists of bonds as custodians and funds give them.

use crate::scratch::Scratch;
use crate::tables::{assert_column, inspected, refused};
use chrono::{Days, NaiveDate};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::Value;

const UNDATED: &str = "instruments";
const DATED: &str = "instruments --valuation-date 2026-06-30";

const STATEMENT: &str = "\
Reserve portfolio
Holdings as of,\"Jun 30, 2026\"
Inception date,\"May 4, 2011\"

ISIN,Name,Asset Class,Market Value,Notional Value,Shares,Par Value,Price,Maturity,Coupon (%),Freq
XS0000000001,ALPHA,Fixed Income,\"1,000.00\",\"1,000.00\",1000,1000,99.00,\"Mar 31, 2029\",4.00,Q
XS0000000002,BETA,Fixed Income,500.00,500.00,500,500,100.00,\"Jun 30, 2031\",3.00,S/A
XS0000000002,BETA,Fixed Income,200.00,200.00,200,200,100.00,\"Jun 30, 2031\",3.00,6M
XS0000000003,GAMMA,Fixed Income,0.00,0.00,300,300,100.00,\"Jun 15, 2026\",2.00,annual
-,EUR CASH,Cash,50.00,50.00,50,50,100.00,-,0.00,-
Total,,,\"1,750.00\",,,,,,,
\"Holdings may change, and floating rates are not shown.\"
";

fn texts(report: &Value, key: &str) -> Vec<String> {
    let rows = report["table"]["rows"].as_array().unwrap().iter();
    rows.map(|row| row[key].as_str().unwrap().to_owned())
        .collect()
}

fn warns(report: &Value, code: &str) -> bool {
    let mut warnings = report["warnings"].as_array().unwrap().iter();
    warnings.any(|warning| warning["code"] == code)
}

#[test]
fn maturity_dates_count_from_the_valuation_date() {
    let table = "id,type,issue date,next coupon date,maturity,coupon,frequency\n\
        a,bond,2020-03-15,2026-09-15,2027-03-15,2%,2\n";
    assert_column(&inspected(table, DATED), "maturity", &[258.0 / 365.0]);
    assert!(refused(table, UNDATED, "no-valuation-date").contains("--valuation-date"));
}

#[test]
fn a_constant_column_gives_the_day_and_a_history_of_prices_is_refused() {
    let table = "ISIN,Valuation date,Maturity,Coupon\nA1,30/06/2026,01/02/2027,0\n";
    assert_column(&inspected(table, UNDATED), "maturity", &[216.0 / 365.0]);
    refused(
        format!("{table}A1,01/07/2026,01/02/2027,0\n"),
        DATED,
        "several-tables",
    );
}

#[test]
fn the_order_of_day_and_month_is_never_guessed() {
    let table = "id,maturity,coupon\na,01/06/2030,2%\nb,01/07/2030,2%\nc,01/08/2030,2%\n";
    assert!(refused(table, DATED, "ambiguous-dates").contains("--date-order"));
}

#[test]
fn a_bond_keeps_its_number_of_coupons_over_leap_days() {
    let table = "id,maturity,coupon,frequency\na,2031-06-30,4%,1\nb,2031-06-30,0,1\n";
    assert_column(&inspected(table, DATED), "maturity", &[5.0, 1826.0 / 365.0]);
}

#[test]
fn without_a_type_a_coupon_makes_a_bond() {
    let table = "bond_id,coupon_rate,maturity_years,par_value,payment_frequency\n\
        a,0.02,3,500,2\nb,0,4,700,0\n";
    let report = inspected(table, UNDATED);
    assert_eq!(texts(&report, "type"), ["bond", "zero"]);
    assert_column(&report, "coupon", &[0.02, 0.0]);
    assert_column(&report, "notional", &[500.0, 700.0]);
    assert_eq!(report["warnings"], serde_json::json!([]));
}

#[test]
fn a_stated_frequency_serves_the_rows_that_give_none() {
    let table = "ISIN,Maturity,Coupon,Frequency\nA1,4,3%,\nB2,5,3%,4\n";
    let report = inspected(table, "instruments --coupon-frequency 2");
    assert_column(&report, "frequency", &[2.0, 4.0]);
    assert!(!warns(&report, "frequency-assumed"));
}

#[test]
fn a_coupon_under_an_unknown_header_does_not_make_zeros() {
    let table = "ISIN,Maturity,Yearly interest,Nominal\nA1,4,3%,100\n";
    assert!(refused(table, UNDATED, "bad-table").contains("--columns coupon="));
}

#[test]
fn our_own_layout_reads_with_a_total_under_it() {
    let table = "id,type,maturity,expiry,coupon,frequency,strike,notional\n\
        a,bond,7,,3%,2,,100\nb,cap,5,,,4,3%,100\nc,payer-swaption,15,5,,1,3.5%,100\n";
    let with_total = inspected(format!("{table}Total,,27,5,,7,,300\n"), UNDATED);
    assert_eq!(
        with_total["table"]["rows"],
        inspected(table, UNDATED)["table"]["rows"]
    );
}

#[test]
fn an_issuer_called_total_is_no_total() {
    let table =
        "Name,Maturity,Coupon,Nominal\nA,2,1%,100\nTotal Capital,3,2%,400\nTotal,2.8,1.8%,500\n";
    assert_eq!(
        texts(&inspected(table, UNDATED), "id"),
        ["A", "Total Capital"]
    );
}

#[test]
fn points_between_thousands_are_decided_for_the_column() {
    let table = "id,type,maturity,notional\na,zero,1,2.000.000\nb,zero,1,750.000\n";
    assert_column(&inspected(table, UNDATED), "notional", &[2e6, 750_000.0]);
}

#[test]
fn the_unit_of_coupons_is_decided_once() {
    let cases = [
        (["a", "0.25", "0.125"], UNDATED, [0.0025, 0.00125], true),
        (
            ["a", "0.25", "0.125"],
            "instruments --unit decimal",
            [0.25, 0.125],
            false,
        ),
        (
            ["T 0 1/4 05/15/30", "0.25", "0.125"],
            UNDATED,
            [0.0025, 0.00125],
            false,
        ),
        (["a", "0.02", "0.035"], UNDATED, [0.02, 0.035], false),
        (["a", "0.1", "0.12"], UNDATED, [0.1, 0.12], true),
        (["a", "4 1/4", "0⅛%"], UNDATED, [0.0425, 0.00125], false),
    ];
    for ([id, first, second], arguments, coupons, is_warned) in cases {
        let table = format!("id,type,maturity,coupon\n{id},bond,5,{first}\nb,bond,7,{second}\n");
        let report = inspected(&table, arguments);
        assert_column(&report, "coupon", &coupons);
        assert_eq!(warns(&report, "unit-assumed"), is_warned, "{table}");
        assert!(warns(&report, "frequency-assumed"));
    }
}

#[test]
fn a_statement_reads_without_its_cash_its_total_and_what_has_matured() {
    let report = inspected(STATEMENT, UNDATED);
    assert_column(&report, "notional", &[1000.0, 500.0, 200.0]);
    assert_column(&report, "frequency", &[4.0, 2.0, 2.0]);
    assert_column(&report, "market_value", &[1000.0, 500.0, 200.0]);
    assert!(warns(&report, "rows-left-out"));
}

#[test]
fn a_statement_survives_the_workbook() {
    let scratch = Scratch::new();
    scratch.write("bonds.csv", STATEMENT);
    let model = "--params speed=0.1,level=4%,volatility=1% --r0 2%";
    let first = scratch.json(&format!("price bonds.csv {model} -o first.xlsx"));
    scratch.json("verify first.xlsx");
    let second = scratch.json("price first.xlsx");
    assert_eq!(first["warnings"], second["warnings"]);
}

#[test]
fn a_market_value_includes_accrued_interest() {
    // On 30 June, 107 of the 184 days from 15 March to 15 September have passed.
    let accrued = 40.0 * 107.0 / 184.0;
    let cases = [
        ("Clean price", "98", 1960.0 + accrued),
        ("Price", "97-16", 1950.0 + accrued),
        ("Dirty price", "99", 1980.0),
        ("Price (dirty)", "99", 1980.0),
        ("Clean price,Accrued interest", "98,1.2", 1984.0),
        ("Clean price,Accrued interest", "98,24", 1984.0),
        ("Market value", "1983", 1983.0),
        ("Market value,Accrued", "1960,24", 1984.0),
        ("Price,Market value", "98,1960", 1960.0 + accrued),
    ];
    for (headers, cells, value) in cases {
        let table =
            format!("Maturity,Coupon,Frequency,Nominal,{headers}\n2030-03-15,4%,2,2000,{cells}\n");
        assert_column(&inspected(table, DATED), "market_value", &[value]);
    }
}

#[test]
fn a_quantity_multiplies_only_the_face_value_of_one_bond() {
    let cases = [
        ("Units,Face value", "30,100", 3000.0),
        ("Quantity,Par value", "25000,25000", 25_000.0),
        ("Quantity,Nominal,Market value", "20,20000,19500", 20_000.0),
        ("Quantity,Price,Market value", "20,97.5,19500", 20_000.0),
        ("Nominal (EUR 000)", "20", 20_000.0),
    ];
    for (headers, cells, notional) in cases {
        let table = format!("ISIN,Maturity,Coupon,{headers}\nA1,4,3%,{cells}\n");
        assert_column(&inspected(table, UNDATED), "notional", &[notional]);
    }
    let unclear = "ISIN,Maturity,Coupon,Quantity,Nominal\nA1,4,3%,20,100000\n";
    refused(unclear, UNDATED, "bad-table");
    let report = inspected(unclear, "instruments --columns face=Nominal");
    assert_column(&report, "notional", &[2e6]);
}

#[test]
fn bonds_whose_payments_are_not_fixed_are_named() {
    let cases = [
        ("Type", "Conventional", "Index-linked", "index-linked"),
        (
            "Description",
            "VAR ENERGI 5%",
            "UK I/L GILT",
            "index-linked",
        ),
        (
            "Description",
            "Non-callable note",
            "BANK FRN 2030",
            "floating-rate",
        ),
        ("Description", "CHICAGO IL", "BANK 5 PERP", "perpetual"),
        ("Coupon type", "FIXED", "VARIABLE", "floating-rate"),
        ("Callable", "N", "Y", "callable"),
        ("Next call date", "2030-03-15", "2029-03-15", "callable"),
        ("Index ratio", "1", "1.31", "index-linked"),
        ("Quoted margin", "0", "45", "floating-rate"),
        ("Maturity type", "AT MATURITY", "SINKABLE", "amortising"),
        ("CIC", "DE21", "FR22", "convertible"),
    ];
    for (header, plain, marked, feature) in cases {
        let table =
            format!("ISIN,Maturity,Coupon,Z_Spread,{header}\nA1,2030-03-15,2%,0.01,{plain}\n");
        assert_column(&inspected(&table, DATED), "coupon", &[0.02]);
        let table = format!("{table}B2,2031-03-15,1%,0.01,{marked}\n");
        let message = refused(table, DATED, "bond-not-fixed");
        assert!(message.contains(&format!("{feature}: \"B2\"")), "{message}");
    }

    let under_a_heading = "ISIN,Maturity,Coupon\nA1,4,2%\nIndex-linked bonds\nB2,5,1%\n";
    refused(under_a_heading, UNDATED, "bond-not-fixed");
}

#[test]
fn an_asset_list_of_solvency_ii_takes_its_coupons_from_the_titles() {
    let table = "Asset ID Code,Item Title,CIC,Par amount,Total Solvency II amount,Maturity date\n\
        A1,Republic 2.5% 2030,DE11,1000,1010,2030-02-15\nA2,Shares,DE31,,500,\n";
    let report = inspected(table, DATED);
    assert_column(&report, "coupon", &[0.025]);
    assert_column(&report, "market_value", &[1010.0]);
}

const HEADERS: [[&str; 4]; 4] = [
    ["ISIN", "Maturity Date", "Coupon (%)", "Par Value"],
    ["security_id", "redemption_date", "cpn_pct", "face_amount"],
    ["Bezeichnung", "Fälligkeit", "Kupon in %", "Nennwert"],
    ["Libellé", "Date d'échéance", "Taux facial %", "Nominal EUR"],
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_list_of_bonds_reads_back(
        bonds in prop::collection::vec((1..11_000u64, 1..64u32, 1..900u32), 1..8),
        headers in select(&HEADERS[..]),
        order in Just([0, 1, 2, 3]).prop_shuffle(),
        (delimiter, mark) in select(&[(",", "."), (";", ","), ("\t", "."), (";", ".")][..]),
        form in select(&["%F", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d-%b-%Y", "%Y%m%d"][..]),
        (has_units, has_total, has_footer) in any::<(bool, bool, bool)>(),
    ) {
        let today = NaiveDate::from_ymd_opt(2026, 6, 30).unwrap();
        let line = |cells: [&str; 4]| order.map(|at: usize| cells[at]).join(delimiter) + "\n";
        let title = if form == "%Y%m%d" { "%F" } else { form };

        let mut table = format!("Holdings at {}\n\n{}", today.format(title), line(headers));
        if has_units {
            table += &line(["", "", "%", "EUR"]);
        }
        for (at, (days, eighths, thousands)) in bonds.iter().enumerate() {
            let due = (today + Days::new(*days)).format(form).to_string();
            let coupon = (f64::from(*eighths) / 8.0).to_string().replace('.', mark);
            table += &line([&format!("Bond {at}"), &due, &coupon, &format!("{thousands}000")]);
        }
        if has_total {
            table += &line(["Total", "", "", "123000"]);
        }
        if has_footer {
            table += "\nSource: the custodian\n";
        }

        let report = inspected(&table, UNDATED);
        let coupons: Vec<f64> = bonds.iter().map(|bond| f64::from(bond.1) / 800.0).collect();
        let notionals: Vec<f64> = bonds.iter().map(|bond| f64::from(bond.2) * 1e3).collect();
        assert_column(&report, "coupon", &coupons);
        assert_column(&report, "notional", &notionals);
        for (row, (days, ..)) in report["table"]["rows"].as_array().unwrap().iter().zip(&bonds) {
            let moved = *days as f64 - 365.0 * row["maturity"].as_f64().unwrap();
            prop_assert!(moved.abs() < 9.0, "{table}");
        }
    }
}
