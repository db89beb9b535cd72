//! Cash flows, as people really have them.

use crate::scratch::{Scratch, warnings};
use crate::tables::{assert_column, inspected, refused};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use serde_json::Value;

const DATED: &str = "cashflows --valuation-date 2026-12-31";
const PACK: &str = "pack --quotes zero --ufr 3.3% --regime 2015 --valuation-date 2026-12-31";
const CURVE: &str = "maturity,rate\n1,2.1%\n5,2.4%\n10,2.7%\n20,2.9%\n";

fn days(counts: &[u32]) -> Vec<f64> {
    counts.iter().map(|days| f64::from(*days) / 365.0).collect()
}

fn texts<'a>(report: &'a Value, key: &str) -> Vec<&'a str> {
    let rows = report["table"]["rows"].as_array().unwrap().iter();
    rows.map(|row| row[key].as_str().unwrap_or("")).collect()
}

#[test]
fn one_column_of_amounts_needs_its_side() {
    let table = "id,Payment date,Amount\nX1,2027-12-31,70\nX1,2028-12-30,1070\n";
    assert!(refused(table, DATED, "no-side").contains("--side"));

    let report = inspected(table, &format!("{DATED} --side assets"));
    assert_column(&report, "time", &[1.0, 2.0]);
    assert_column(&report, "assets", &[70.0, 1070.0]);
    assert_eq!(warnings(&report), ["columns-ignored", "one-side-only"]);
}

#[test]
fn dates_may_be_compact_or_day_numbers_under_a_longer_header() {
    for table in [
        "date,liabilities\n20271231,5\n20281230,6\n",
        "date,liabilities\n46752,5\n47117,6\n",
        "Liability_Date,Liability_Size\n31/12/2027,5\n30/12/2028,6\n",
    ] {
        let report = inspected(table, DATED);
        assert_column(&report, "time", &[1.0, 2.0]);
        assert_column(&report, "liabilities", &[5.0, 6.0]);
    }
}

#[test]
fn calendar_periods_need_a_timing() {
    let years = "year,assets,liabilities\n2027,1,2\n2028,3,4\n";
    assert!(refused(years, DATED, "no-timing").contains("--timing"));
    for (timing, counts) in [
        ("start", [1, 366]),
        ("middle", [183, 548]),
        ("end", [365, 731]),
    ] {
        let report = inspected(years, &format!("{DATED} --timing {timing}"));
        assert_column(&report, "time", &days(&counts));
        assert!(warnings(&report).is_empty());
    }

    for (header, first, second, counts) in [
        ("period", "202701", "202702", [31, 59]),
        ("date", "2027-01", "2027-02", [31, 59]),
        ("month", "Jan-27", "Feb-27", [31, 59]),
        ("quarter", "2027Q1", "2027Q2", [90, 181]),
        ("year,month", "2027,1", "2027,2", [31, 59]),
        ("year,quarter", "2027,Q1", "2027,Q2", [90, 181]),
    ] {
        let table = format!("{header},liabilities\n{first},5\n{second},6\n");
        let report = inspected(table, &format!("{DATED} --timing end"));
        assert_column(&report, "time", &days(&counts));
    }
}

#[test]
fn the_first_period_is_held_against_the_valuation_date() {
    let table = "year,assets,liabilities\n2027,1,2\n2028,3,4\n";
    let at = |date: &str| format!("cashflows --timing middle --valuation-date {date}");

    let report = inspected(table, &at("2027-06-30"));
    assert_column(&report, "time", &days(&[92, 367]));
    assert_eq!(warnings(&report), ["period-begun"]);
    assert_eq!(
        warnings(&inspected(table, &at("2026-06-30"))),
        ["period-gap"]
    );
    refused(table, &at("2027-12-31"), "bad-date");

    let year_ends = "period,liabilities\n202712,1\n202812,1\n202912,1\n";
    refused(year_ends, &at("2026-12-31"), "bad-table");
}

#[test]
fn numbered_periods_need_a_length_and_a_timing_but_times_stay_times() {
    let table = "Period,assets,liabilities\n0,0,0\n1,1,2\n2,3,4\n";
    assert!(refused(table, "cashflows --timing end", "bad-table").contains("year=Period"));
    refused(table, "cashflows --columns quarter=Period", "no-timing");
    let report = inspected(table, "cashflows --columns quarter=Period --timing middle");
    assert_column(&report, "time", &[0.125, 0.375]);

    let late = "Policy year,assets,liabilities\n3,1,2\n4,3,4\n";
    let report = inspected(late, "cashflows --timing start");
    assert_column(&report, "time", &[2.0, 3.0]);
    assert_eq!(warnings(&report), ["period-gap"]);

    let times = "year,assets,liabilities\n1,1,2\n2,3,4\n";
    let report = inspected(times, "cashflows --timing start");
    assert_column(&report, "time", &[1.0, 2.0]);
    assert_eq!(warnings(&report), ["setting-ignored"]);
}

#[test]
fn a_wide_table_keeps_segment_and_currency() {
    let table = "Projection\nProduct,Currency,Variable,2027,2028,Total\n\
                 Term,EUR,NET_CF,-10,-20,-30\nSavings,GBP,NET_CF,-1,2,1\n";
    let options = format!("{DATED} --timing end --side liabilities --sign income");
    let report = inspected(table, &options);
    assert_column(&report, "time", &days(&[365, 365, 731, 731]));
    assert_column(&report, "liabilities", &[10.0, 1.0, 20.0, -2.0]);
    assert_eq!(
        texts(&report, "segment"),
        ["Term", "Savings", "Term", "Savings"]
    );
    assert_eq!(texts(&report, "currency"), ["EUR", "GBP", "EUR", "GBP"]);
    assert_eq!(warnings(&report), ["one-side-only"]);
}

#[test]
fn two_liability_columns_are_two_segments() {
    for table in [
        "time,assets,liabilities,liabilities with-profit\n1,9,2,3\n",
        "time,assets,Liabilities annuities,Liabilities with-profit\n1,9,2,3\n",
        ",Assets,Liabilities,\ntime,Bonds,Annuities,With-profit\n1,9,2,3\n",
        "time,Assets,Liabilities,\n,Bonds,Annuities,With-profit\n1,9,2,3\n",
    ] {
        let report = inspected(table, "cashflows");
        let rows = report["table"]["rows"].as_array().unwrap();
        let sum = |key: &str| -> f64 { rows.iter().filter_map(|row| row[key].as_f64()).sum() };
        assert_eq!((sum("assets"), sum("liabilities")), (9.0, 5.0), "{table}");
        assert!(
            texts(&report, "segment")
                .last()
                .unwrap()
                .ends_with("ith-profit")
        );
    }
}

#[test]
fn a_column_that_may_be_a_flow_is_never_just_ignored() {
    let further = "time,assets,liabilities,expenses\n1,90,20,3\n2,90,25,4\n";
    assert!(refused(further, "cashflows", "ambiguous-flows").contains("expenses"));
    let both = "cashflows --columns liabilities=liabilities,liabilities=expenses";
    assert_column(
        &inspected(further, both),
        "liabilities",
        &[20.0, 3.0, 25.0, 4.0],
    );

    for table in [
        "time,assets,liabilities,claims,premiums\n1,90,20,30,10\n2,90,25,33,8\n",
        "time,assets,liabilities,net cash flow,PV liabilities\n1,90,20,70,19\n2,90,25,65,23\n",
        "time,assets,liabilities,liabilities stressed\n1,90,20,22\n2,90,25,27\n",
        "time,assets,liabilities,liabilities A,liabilities B\n1,90,20,15,5\n2,90,25,18,7\n",
    ] {
        let report = inspected(table, "cashflows");
        assert_column(&report, "liabilities", &[20.0, 25.0]);
        assert_eq!(warnings(&report), ["columns-ignored"]);
    }
}

#[test]
fn scenarios_and_variables_are_picked_and_never_added_up() {
    for table in [
        "time,scenario,liabilities\n1,base,80\n2,base,81\n1,stress,90\n2,stress,91\n",
        "time,case,liabilities\n1,base,80\n2,base,81\n1,stress,90\n2,stress,91\n",
        "Base\ntime,liabilities\n1,80\n2,81\n\nStress\ntime,liabilities\n1,90\n2,91\n",
        "time,liabilities\nBase\n1,80\n2,81\nStress\n1,90\n2,91\n",
    ] {
        assert!(refused(table, "cashflows", "ambiguous-flows").contains("#scenario="));
        let report = inspected(table, "cashflows --columns scenario=stress");
        assert_column(&report, "liabilities", &[90.0, 91.0]);
        refused(
            table,
            "cashflows --columns scenario=other",
            "no-such-column",
        );
    }

    for table in [
        "time,variable,value\n1,RESERVE,900\n1,NET_CF,7\n2,RESERVE,800\n2,NET_CF,8\n",
        "Product,Variable,Year 1,Year 2\nLife,PREM_INC,3,2\n,NET_CF,7,8\n",
    ] {
        let options = "cashflows --timing end";
        assert!(refused(table, options, "ambiguous-flows").contains("variable=NET_CF"));
        let report = inspected(table, &format!("{options} --columns liabilities=NET_CF"));
        assert_column(&report, "liabilities", &[7.0, 8.0]);
    }
    for table in [
        "time,premiums,claims\n1,3,10\n",
        "time,Scenario 1,Scenario 2\n1,3,10\n",
        "time,line,amount\n1,Premiums,3\n1,Claims,10\n",
    ] {
        refused(table, "cashflows --side liabilities", "ambiguous-flows");
    }
}

#[test]
fn a_product_called_term_is_not_the_time() {
    let table = "Year,Annuities,Term\n1,50,60\n";
    refused(table, "cashflows --side liabilities", "bad-table");
    let report = inspected(table, "cashflows --side liabilities --columns time=Year");
    assert_column(&report, "liabilities", &[50.0, 60.0]);
}

#[test]
fn totals_are_checked_and_never_counted() {
    for table in [
        "time,Annuities,Savings,Total\n1,10,20,30\n2,11,21,TOTAL\n",
        "time,lob,amount\n1,A1,10\n1,B1,20\n1,Total,30\n2,A1,11\n2,B1,21\n2,Total,TOTAL\n",
        "Year,1,2\nAnnuities,10,11\nSavings,20,21\nTotal,30,TOTAL\n",
    ] {
        for (total, expected) in [("32", 0), ("52", 1)] {
            let report = inspected(
                table.replace("TOTAL", total),
                "cashflows --side liabilities",
            );
            assert_column(&report, "liabilities", &[10.0, 20.0, 11.0, 21.0]);
            let differs = warnings(&report)
                .into_iter()
                .filter(|code| *code == "total-differs");
            assert_eq!(differs.count(), expected, "{table}");
        }
    }
}

#[test]
fn a_side_may_stand_in_a_column_or_in_the_title_of_a_block() {
    for table in [
        "time,type,amount\n1,Asset,9\n1,Liability,4\n",
        "Assets\ntime,amount\n1,9\n\nLiabilities\ntime,amount\n1,4\n",
    ] {
        let report = inspected(table, "cashflows");
        assert_column(&report, "assets", &[9.0, 0.0]);
        assert_column(&report, "liabilities", &[0.0, 4.0]);
    }
    refused(
        "time,assets\n1,9\n\ntime,assets\n1,8\n",
        "cashflows",
        "several-tables",
    );
}

#[test]
fn the_thousands_mark_and_the_scale_are_settled_once() {
    let table = "time,assets,liabilities\n1,2.000.000,1.250.000\n2,2.000.000,750.000\n";
    assert_column(
        &inspected(table, "cashflows"),
        "liabilities",
        &[1_250_000.0, 750_000.0],
    );

    let scaled = "time,assets,liabilities\nyears,EUR 000s,SCALE\n1,5,6\n";
    let report = inspected(scaled.replace("SCALE", "kEUR"), "cashflows");
    assert_column(&report, "liabilities", &[6.0]);
    assert_eq!(texts(&report, "currency"), ["EUR"]);
    refused(scaled.replace("SCALE", "EUR m"), "cashflows", "mixed-units");
}

#[test]
fn a_pack_takes_only_the_currency_of_its_curve() {
    let scratch = Scratch::new();
    scratch.write("plain.csv", CURVE);
    scratch.write("euro.csv", format!("EUR zero rates\n{CURVE}"));
    scratch.write(
        "flows.csv",
        "year,currency,assets,liabilities\n2027,EUR,9,4\n2027,GBP,8,5\n",
    );
    let pack = |curve: &str, pick: &str| {
        format!(
            "{PACK} --timing end --curve {curve}.csv --cashflows flows.csv{pick} -o {curve}.xlsx"
        )
    };

    scratch.refusal(&pack("plain", ""), 3, "mixed-units");
    let report = scratch.json(&pack("plain", "#currency=GBP"));
    assert!(warnings(&report).contains(&"currency-unconfirmed"));
    scratch.json("verify plain.xlsx");
    scratch.refusal(&pack("euro", "#currency=GBP"), 3, "currency-differs");
    scratch.json(&pack("euro", "#currency=EUR"));
}

/// The cells of a table of two lines of business, with the periods down the side.
fn cells(amounts: &[[i32; 2]], due: usize, decimal: &str, has_totals: bool) -> Vec<Vec<String>> {
    let money = |cents: i32| format!("{:.2}", f64::from(cents) / 100.0).replace('.', decimal);
    let row = |label: String, [one, other]: [i32; 2]| {
        let total = has_totals.then(|| money(one + other));
        [label, money(one), money(other)]
            .into_iter()
            .chain(total)
            .collect()
    };
    let corner = ["Date", "Payment_Date", "Datum", "Calendar year", "PERIOD"][due];
    let header = [corner, "Annuities", "Protection", "Total"].map(str::to_owned);

    let mut rows = vec![header[..3 + usize::from(has_totals)].to_vec()];
    for (year, amounts) in (2027..).zip(amounts) {
        let form = ["Y-12-31", "Y1231", "31.12.Y", "Y", "Y12"][due];
        rows.push(row(form.replace('Y', &year.to_string()), *amounts));
    }
    if has_totals {
        let sums = [0, 1].map(|at| amounts.iter().map(|amounts| amounts[at]).sum());
        rows.push(row("Total".to_owned(), sums));
    }
    rows
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(13),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn cash_flows_in_a_random_layout_read_back(
        amounts in prop::collection::vec([1..90_000_000, 1..90_000_000], 2..9),
        due in 0..5_usize,
        (delimiter, decimal) in select(&[(",", "."), (";", ","), ("\t", "."), (";", ".")][..]),
        title in select(&["", "Projection of the year-end model\n\n"][..]),
        (is_wide, has_totals, has_units, is_time_last) in any::<(bool, bool, bool, bool)>(),
    ) {
        let mut rows = cells(&amounts, due, decimal, has_totals);
        if is_wide {
            let turned = |at: usize| rows.iter().map(|row| row[at].clone()).collect();
            rows = (0..rows[0].len()).map(turned).collect();
        } else {
            if has_units {
                let mut units = vec!["EUR".to_owned(); rows[0].len()];
                units[0].clear();
                rows.insert(1, units);
            }
            rows.iter_mut().for_each(|row| row.rotate_left(usize::from(is_time_last)));
        }
        let lines: String = rows.iter().map(|row| row.join(delimiter) + "\n").collect();

        let options = format!("{DATED} --side liabilities --timing end");
        let report = inspected(format!("{title}{lines}"), &options);
        let cents = amounts.iter().flatten();
        let expected: Vec<f64> = cents.map(|cents| f64::from(*cents) / 100.0).collect();
        assert_column(&report, "liabilities", &expected);
        let year_ends = [365, 731, 1096, 1461, 1826, 2192, 2557, 2922];
        let year_ends = year_ends[..amounts.len()].iter();
        let counts: Vec<u32> = year_ends.flat_map(|days| [*days; 2]).collect();
        assert_column(&report, "time", &days(&counts));
        prop_assert!(!warnings(&report).contains(&"total-differs"));
    }
}
