//! The options and the layouts that all tables share, as people really have them.

use crate::scratch::{PACK, Scratch};
use crate::tables::assert_column;
use rust_xlsxwriter::Workbook;

/// A workbook with a sheet for each name, whose cells are written as lines of text between bars.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut book = Workbook::new();
    for (name, lines) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(lines.lines()) {
            for (column, text) in (0..)
                .zip(line.split('|'))
                .filter(|(_, text)| !text.is_empty())
            {
                match text.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number),
                    Err(_) => sheet.write(row, column, text),
                }
                .unwrap();
            }
        }
    }
    book.save_to_buffer().unwrap()
}

#[test]
fn options_after_a_files_name_apply_to_that_table_alone() {
    let scratch = Scratch::new();
    let sheets = [
        ("Life, net", "When|NET_CF\n1|100\n2|80"),
        ("Health", "time|liabilities\n1|5\n2|5"),
    ];
    scratch.write("flows.xlsx", workbook(&sheets));
    scratch.write("plain.csv", "time,liabilities\n1,100\n2,80\n");
    let pack = |flows: &str| PACK.replace("cash-flows.csv", flows) + " -o pack.xlsx";

    let plain = scratch.json(&pack("plain.csv"));
    let chosen = scratch.json(&pack(
        "flows.xlsx#sheet=Life,~net,time=When,liabilities=NET_CF",
    ));
    assert_eq!(chosen["solvency"], plain["solvency"]);
    assert_eq!(chosen["settings"]["cashflows"], "flows.xlsx");
    scratch.json("verify pack.xlsx");

    let misspelt = scratch.refusal(
        &pack("flows.xlsx#sheet=Health,assets=Asets"),
        3,
        "no-such-column",
    );
    assert!(misspelt.contains("\"Asets\""), "{misspelt}");
    scratch.refusal(&pack("flows.xlsx#timing=late"), 2, "usage");
    scratch.refusal(
        &(pack("plain.csv") + " --columns assets=Nowhere"),
        2,
        "usage",
    );
}

#[test]
fn the_name_of_an_existing_file_is_never_split() {
    let scratch = Scratch::new();
    scratch.write("run#side=assets", "time,liabilities\n1,100\n");
    let report = scratch.json("inspect run#side=assets --as cashflows");
    assert_column(&report, "liabilities", &[100.0]);

    let missing = scratch.refusal(
        "inspect gone.csv#side=assets --as cashflows",
        3,
        "not-found",
    );
    assert!(missing.starts_with("gone.csv:"), "{missing}");
}

#[test]
fn a_table_with_options_is_still_safe_from_the_output() {
    let scratch = Scratch::new();
    scratch.write(
        "flows.xlsx",
        workbook(&[("Life", "time|liabilities\n1|100")]),
    );
    let job = PACK.replace("cash-flows.csv", "flows.xlsx#sheet=Life") + " -o flows.xlsx";
    let before = scratch.read("flows.xlsx");
    assert_eq!(scratch.run(&job).status.code(), Some(5));
    assert_eq!(scratch.read("flows.xlsx"), before);
}

#[test]
fn plain_inspect_says_what_kind_of_table_a_file_is() {
    let scratch = Scratch::new();
    let samples = [
        ("swap-quotes.csv", "curve"),
        ("swaption-quotes.csv", "option-quotes"),
        ("cash-flows.csv", "cashflows"),
        ("instruments.csv", "instruments"),
    ];
    for (file, kind) in samples {
        assert_eq!(
            scratch.json(&format!("inspect {file}"))["table"]["kind"],
            kind
        );
    }

    scratch.write(
        "dated.csv",
        "date,liabilities\n2027-12-31,8\n2028-12-31,9\n2029-12-31,7\n2030-12-31,6\n",
    );
    assert_eq!(
        scratch.json("inspect dated.csv")["seems_to_be"],
        "cashflows"
    );
    assert!(
        scratch
            .json("inspect us-treasury-bills.xlsx")
            .get("seems_to_be")
            .is_none()
    );
}

/// A workbook laid out as EIOPA's, with made-up rates.
fn eiopa(alpha_label: &str, date_in_code: &str) -> Vec<u8> {
    let rates: String = (1..=150)
        .map(|year| format!("|{year}|0.021|0.034|0.041\n"))
        .collect();
    let sheet = format!(
        "\n|Main menu|Euro|United Kingdom|United States\n\
         ||EUR{date_in_code}_SWP|GB{date_in_code}_SWP|US{date_in_code}_SWP\n|Coupon_freq|1|2|2\n\
         |LLP|20|50|50\n|Convergence|40|40|40\n|UFR|4.2|4.2|4.2\n|{alpha_label}|0.12|0.1|0.1\n\
         |CRA|10|10|10\n|VA\n{rates}"
    );
    let menu = "2023-05-31\n\n||Risk-free curves as of 2021-11-15";
    workbook(&[("Main_Menu", menu), ("RFR_spot_no_VA", &sheet)])
}

#[test]
fn eiopas_workbooks_of_every_year_are_read_and_name_curves_by_currency() {
    let scratch = Scratch::new();
    let editions = [
        ("alpha_fit", "_31_1_2015", "2015-01-31"),
        ("alpha", "", "2023-05-31"),
    ];
    for (alpha_label, date_in_code, date) in editions {
        scratch.write("rfr.xlsx", eiopa(alpha_label, date_in_code));
        for (currency, rate) in [("EUR", 0.021), ("GBP", 0.034), ("usd", 0.041)] {
            let report = scratch.json(&format!(
                "inspect rfr.xlsx --as curve --curve-name {currency}"
            ));
            assert_column(&report, "value", &[rate; 150]);
            assert_eq!(report["table"]["date"], date);
            assert_eq!(report["table"]["currency"], currency.to_uppercase());
        }
    }
    scratch.refusal(
        "inspect rfr.xlsx --as curve --curve-name SEK",
        3,
        "no-such-series",
    );
}
