//! Workbooks that describe a job, and files that are given alone.

use crate::saved::{Saved, between};
use crate::scratch::*;
use serde_json::Value;
use std::fs;

const STARTERS: [&str; 3] = ["pack", "scenarios", "project"];

fn with_samples() -> Scratch {
    let scratch = Scratch::new();
    scratch.json("samples --force");
    scratch
}

/// Writes a starter workbook as `file`, with texts typed into some of its cells.
fn starter(scratch: &Scratch, kind: &str, file: &str, entries: &[(&str, &str)]) {
    scratch.json(&format!("new {kind} -o {file} --force"));
    let mut book = Saved::new(scratch.read(file));
    for (cell, text) in entries {
        book.set_text(cell, text);
    }
    scratch.write(file, book.bytes());
}

fn message<'a>(report: &'a Value, code: &str) -> &'a str {
    let mut all = report["warnings"].as_array().unwrap().iter();
    all.find(|warning| warning["code"] == code)
        .map_or("", |warning| warning["message"].as_str().unwrap())
}

#[test]
fn the_pack_starter_gives_what_the_flags_give() {
    let scratch = with_samples();
    starter(&scratch, "pack", "job.xlsx", &[("rb_set_paths", "2000")]);
    let from_workbook = scratch.json("job.xlsx");
    let from_flags = scratch.json(
        "pack euro-rates.csv --curve swap-quotes.csv --ufr 3.3% --cra 10bp --paths 2000 \
         --cashflows euro-liabilities.csv --holdings euro-bonds.csv \
         --option-quotes swaption-quotes.csv -o flags.xlsx",
    );
    for path in [
        "/solvency/scr",
        "/solvency/assets/base",
        "/solvency/liabilities/base",
        "/value_at_risk/value",
    ] {
        let expected = number(from_flags.pointer(path).unwrap());
        assert_near(
            from_workbook.pointer(path).unwrap(),
            expected,
            1e-9 * expected.abs(),
        );
    }
    assert!(message(&from_workbook, "example-data").contains("\"Cash flows\""));
    scratch.json("verify job-ratebook.xlsx --strict");
}

#[test]
fn the_scenarios_starter_writes_the_file_that_the_flags_write() {
    let scratch = with_samples();
    let entries = [
        ("ratebook_job_format", "csv"),
        ("rb_set_paths", "20"),
        ("rb_set_curve", "swap-quotes.csv"),
        ("rb_set_option_quotes", "swaption-quotes.csv"),
        ("rb_set_indices", "indices.csv"),
    ];
    starter(&scratch, "scenarios", "job.xlsx", &entries);
    let report = scratch.json("job.xlsx");
    assert!(!warnings(&report).contains(&"example-data"));
    scratch.json(
        "simulate --model hull-white --curve swap-quotes.csv --option-quotes swaption-quotes.csv \
         --indices indices.csv --paths 20 --horizon 40 --steps 40 --tenors 1,5,9,10,20 -o flags.csv",
    );
    assert!(scratch.read("job-ratebook.csv") == scratch.read("flags.csv"));
}

#[test]
fn the_project_starter_runs_its_example_or_a_named_model() {
    let scratch = with_samples();
    starter(&scratch, "project", "own.xlsx", &[("rb_set_paths", "20")]);
    let example = scratch.json("own.xlsx");
    assert_eq!(example["projection"]["runs"], 2000);
    assert_eq!(warnings(&example), ["example-data"]);
    assert!(message(&example, "example-data").contains("The model is the example"));

    let entries = [
        ("rb_set_paths", "20"),
        ("ratebook_job_workbook", "with-profit.xlsx"),
    ];
    starter(&scratch, "project", "named.xlsx", &entries);
    let named = scratch.json("named.xlsx");
    assert!(!message(&named, "example-data").contains("The model"));
    let total = |report: &Value| {
        let outputs = report["projection"]["outputs"].as_object().unwrap();
        let totals = outputs.values().map(|output| output["total"].clone());
        totals.collect::<Vec<_>>()
    };
    assert_eq!(total(&example), total(&named));
}

#[test]
fn a_named_file_is_found_from_the_workbooks_folder() {
    let scratch = Scratch::new();
    fs::create_dir_all(scratch.path("q1/data")).unwrap();
    scratch.write("q1/data/curve.csv", scratch.read("swap-quotes-next.csv"));
    let entries = [
        ("rb_set_paths", "10"),
        ("rb_set_curve", "\"data/curve.csv\""),
    ];
    starter(&scratch, "scenarios", "q1/job.xlsx", &entries);
    let report = scratch.json("q1/job.xlsx");
    assert_eq!(report["market"]["date"], "2027-03-31");
    assert!(scratch.path("q1/job-ratebook.xlsx").is_file());

    // This file is in the working folder, which a job never looks in.
    let entries = [("rb_set_curve", "swap-quotes.csv")];
    starter(&scratch, "scenarios", "q1/lost.xlsx", &entries);
    let refusal = scratch.refusal("q1/lost.xlsx", 3, "bad-setting");
    assert!(refusal.contains("no file \"swap-quotes.csv\""), "{refusal}");
}

#[test]
fn a_bad_cell_is_named() {
    let scratch = Scratch::new();
    for (kind, cell, text) in [
        ("pack", "rb_set_ufr", "three"),
        ("pack", "rb_set_regime", "1999"),
        ("pack", "rb_set_holdings", "missing.csv"),
        ("pack", "'Cash flows'!B9", "see note"),
        ("pack", "Curve!B6", "3..1"),
        ("scenarios", "rb_set_model", "hul-white"),
        ("scenarios", "rb_set_paths", "-5"),
        ("scenarios", "ratebook_job_format", "pdf"),
        ("project", "ratebook_job_set", "lapse_rate"),
        ("project", "ratebook_job_workbook", "missing.xlsx"),
    ] {
        starter(&scratch, kind, "job.xlsx", &[(cell, text)]);
        let book = Saved::new(scratch.read("job.xlsx"));
        let (sheet, address, _) = book.place(cell);
        let output = scratch.run("job.xlsx");
        let refusal = String::from_utf8(output.stderr).unwrap();
        assert!(
            !output.status.success()
                && refusal.contains(sheet)
                && refusal.contains(&address.replace('$', "")),
            "{cell}: {refusal}"
        );
        assert!(!scratch.path("job-ratebook.xlsx").exists());
    }
}

#[test]
fn a_renamed_sheet_does_not_drop_its_table() {
    let scratch = Scratch::new();
    scratch.json("new pack -o job.xlsx");
    let mut book = Saved::new(scratch.read("job.xlsx"));
    book.replace("xl/workbook.xml", "name=\"Holdings\"", "name=\"Bonds\"");
    scratch.write("job.xlsx", book.bytes());
    let refusal = scratch.refusal("job.xlsx", 3, "no-such-sheet");
    assert!(refusal.contains("\"Holdings\""), "{refusal}");
}

#[test]
fn a_table_of_the_users_own_never_drops_out_for_a_file() {
    let scratch = with_samples();
    scratch.write(
        "dollars.csv",
        "Zero rates at 2026-12-31\nmaturity,zero rate (%)\n1,4\n10,4\n20,4\n",
    );
    scratch.write("flows.csv", "time,liabilities\n1,1000000\n");
    let quick = ("rb_set_paths", "1000");
    starter(&scratch, "pack", "alone.xlsx", &[quick]);
    let entries = [
        quick,
        ("rb_set_curve", "USD=dollars.csv"),
        ("rb_set_cashflows", "USD=flows.csv"),
        ("rb_set_fx", "USD=0.5"),
        ("rb_set_ufr", "EUR=3.3%,USD=3.3%"),
        ("rb_set_cra", "EUR=10bp,USD=0"),
    ];
    starter(&scratch, "pack", "added.xlsx", &entries);
    let liabilities = |file: &str| number(&scratch.json(file)["solvency"]["liabilities"]["base"]);
    let added = liabilities("added.xlsx") - liabilities("alone.xlsx");
    assert!((added - 0.5e6 / 1.04).abs() < 0.01, "{added}");

    let entries = [("rb_set_cashflows", "flows.csv"), ("'Cash flows'!B3", "5")];
    starter(&scratch, "pack", "both.xlsx", &entries);
    let refusal = scratch.refusal("both.xlsx", 3, "bad-setting");
    assert!(refusal.contains("holds a table too"), "{refusal}");
}

#[test]
fn the_series_cell_chooses_from_a_table_that_is_pasted_into_the_input_workbook() {
    let scratch = Scratch::new();
    scratch.json("new input -o blank.xlsx");
    let mut book = Saved::new(scratch.read("blank.xlsx"));
    let text =
        |at: &str, text: &str| format!("<c r=\"{at}\" t=\"inlineStr\"><is><t>{text}</t></is></c>");
    let mut rows = format!(
        "<row r=\"4\">{}{}{}</row>",
        text("A4", "Date"),
        text("B4", "Short (%)"),
        text("C4", "Long (%)")
    );
    for (row, (date, rate)) in (5..).zip(bills()) {
        let date = text(&format!("A{row}"), &date.to_string());
        let long = rate + 1.0;
        rows += &format!(
            "<row r=\"{row}\">{date}<c r=\"B{row}\"><v>{rate}</v></c><c r=\"C{row}\"><v>{long}</v></c></row>"
        );
    }
    let part = book.sheet_part("Data");
    let old = between(book.text(&part), "<sheetData>", "</sheetData>")[0].to_owned();
    book.replace(&part, &old, &rows);

    let mut fitted = |series: &str| {
        book.set_text("rb_set_series", series);
        scratch.write("pasted.xlsx", book.bytes());
        scratch.json("fit pasted.xlsx --bootstrap 0")
    };
    let chosen = fitted("Long (%)");
    assert_near(&chosen["series"]["last_value"], 0.0112, 1e-12);
    assert!(!warnings(&chosen).contains(&"columns-ignored"));
    let unchosen = fitted("Medium");
    assert_near(&unchosen["series"]["last_value"], 0.0012, 1e-12);
    assert!(warnings(&unchosen).contains(&"columns-ignored"));
}

#[test]
fn dated_cash_flows_are_not_fitted_as_rates() {
    let scratch = Scratch::new();
    let flows = dated(
        "2027-12-31",
        12,
        (0..20).map(|year| 500.0 - 7.0 * f64::from(year % 7)),
    );
    scratch.write("flows.csv", csv("liabilities", &flows));
    assert!(
        scratch
            .refusal("flows.csv", 3, "no-job")
            .contains("cash flows")
    );
}

#[test]
fn the_scenarios_starter_feeds_the_project_starter() {
    let scratch = Scratch::new();
    starter(&scratch, "scenarios", "set.xlsx", &[("rb_set_paths", "10")]);
    scratch.json("set.xlsx");
    starter(
        &scratch,
        "project",
        "job.xlsx",
        &[("ratebook_job_scenarios", "set-ratebook.xlsx")],
    );
    assert_eq!(scratch.json("job.xlsx")["projection"]["runs"], 1000);
}

#[test]
fn a_job_workbook_is_no_input_of_a_command() {
    let scratch = Scratch::new();
    for kind in STARTERS {
        scratch.json(&format!("new {kind} -o job.xlsx --force"));
        scratch.refusal("run job.xlsx", 3, "job-workbook");
    }
}

#[test]
fn a_result_gets_a_new_name_beside_its_file() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("rates")).unwrap();
    scratch.write("rates/bills.csv", csv("rate (%)", &bills()));
    let alone = scratch.json("rates/bills.csv");
    assert_eq!(alone["fit"], scratch.json("fit rates/bills.csv")["fit"]);

    let first = scratch.read("rates/bills-ratebook.xlsx");
    scratch.json("rates/bills-ratebook.xlsx");
    assert!(scratch.read("rates/bills-ratebook.xlsx") == first);
    scratch.json("verify rates/bills-ratebook-2.xlsx --strict");
}

#[test]
fn a_refused_file_stops_no_other() {
    let scratch = Scratch::new();
    scratch.write("notes.csv", "no rates here\n");
    let output = scratch.run(&format!("notes.csv {ISRAEL}"));
    assert_eq!(output.status.code(), Some(3));
    assert!(scratch.path("bank-of-israel-ratebook.xlsx").is_file());
    scratch.refusal(&format!("{BILLS} {ISRAEL}"), 2, "usage");
}

#[test]
fn a_command_wins_over_a_file_of_its_name() {
    let scratch = Scratch::new();
    scratch.write("new", "date,rate\n");
    assert!(scratch.json("new")["templates"].is_array());
    assert!(scratch.refusal("fitt", 2, "usage").contains("fitt"));
    assert!(
        scratch
            .refusal("absent.csv", 2, "usage")
            .contains("no file or command absent.csv")
    );
}

#[test]
fn a_model_alone_says_how_to_run_it() {
    let scratch = with_samples();
    let refusal = scratch.refusal("with-profit.xlsx", 3, "no-job");
    assert!(refusal.contains("ratebook new project"));
}

#[test]
fn the_released_starters_still_run() {
    let scratch = Scratch::new();
    for kind in STARTERS {
        let name = format!("start-{kind}.xlsx");
        let mut book =
            Saved::new(fs::read(project("tests/fixtures/format-2").join(&name)).unwrap());
        book.set("rb_set_paths", if kind == "pack" { 2000.0 } else { 20.0 });
        scratch.write(&name, book.bytes());
        assert!(warnings(&scratch.json(&name)).contains(&"example-data"));
    }
}
