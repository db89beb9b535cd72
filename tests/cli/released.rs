//! Files of each released format, which every later version must open. They are never written again.

use crate::audit::verdict;
use crate::saved::Saved;
use crate::scratch::*;
use serde_json::Value;

fn with_format_1() -> Scratch {
    let scratch = Scratch::new();
    for name in ["workbook.xlsx", "prices.xlsx", "pack.xlsx", "template.xlsx"] {
        scratch.write(
            name,
            std::fs::read(project("tests/fixtures/format-1").join(name)).unwrap(),
        );
    }
    scratch
}

const SIGNED: [&str; 3] = ["workbook.xlsx", "prices.xlsx", "pack.xlsx"];

fn fixture(path: &str) -> Vec<u8> {
    std::fs::read(project("tests/fixtures").join(path)).unwrap()
}

/// Returns the exit code and the report of `verify` on a released file, after an edit.
fn edited(scratch: &Scratch, path: &str, edit: impl FnOnce(&mut Saved)) -> (i32, Value) {
    scratch.write("first.xlsx", fixture(path));
    verdict(scratch, edit)
}

/// Returns the text beside a label on the About sheet.
fn on_about(book: &Saved, label: &str) -> String {
    let cells = book.values("About!A1:B60");
    let position = cells.iter().position(|cell| *cell == label).unwrap();
    cells[position + 1].to_string()
}

#[test]
fn format_1_verifies_in_part_and_keeps_its_input_digest() {
    let scratch = with_format_1();
    for name in SIGNED {
        let digest = on_about(&Saved::new(scratch.read(name)), "Input digest");
        let report = scratch.json(&format!("verify {name} --digest {digest}"));
        let verification = &report["verification"];
        let results = ["unchanged", "consistent", "reproduced"].map(|key| &verification[key]);
        // The pack has a volatility adjustment, whose 2027 curves have been corrected.
        let is_corrected = name == "pack.xlsx";
        let reproduced = if is_corrected { "corrected" } else { "passed" };
        assert_eq!(results, ["partly", "passed", reproduced], "{name}");
        assert_eq!(verification["notes"], serde_json::json!([]), "{name}");
        let mut codes = warnings(&report);
        codes.retain(|code| !is_corrected || *code != "result-corrected");
        assert_eq!(codes, ["other-version", "partly-verified"]);

        let output = scratch.run(&format!("verify {name}"));
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            text.contains("1.0.0 can check") && !text.contains("all "),
            "{text}"
        );
        assert_eq!(
            scratch
                .run(&format!("verify {name} --strict"))
                .status
                .code(),
            Some(1)
        );
    }
}

#[test]
fn format_1_fails_with_any_formula_of_its_results_typed_over() {
    let scratch = Scratch::new();
    let named = ["rb_log_likelihood", "rb_total_value", "rb_scr"];
    for (file, name) in SIGNED.into_iter().zip(named) {
        let path = format!("format-1/{file}");
        let book = Saved::new(fixture(&path));
        let summary = book
            .text(&book.sheet_part("Summary"))
            .split("<c r=\"")
            .skip(1);
        let is_figure = |cell: &&str| cell.contains("<f>") && !cell.contains("<f>IF(");
        let figures = summary
            .filter(is_figure)
            .map(|cell| format!("Summary!{}", cell.split('"').next().unwrap()));
        let cells: Vec<String> = figures.chain([name.to_owned()]).collect();
        assert!(cells.len() > 5, "{file}");

        let versions = ["1.0.0", env!("CARGO_PKG_VERSION"), "9.9", ""]
            .into_iter()
            .cycle();
        for (cell, version) in cells.iter().zip(versions) {
            let (exit, report) = edited(&scratch, &path, |book| {
                book.set_text("ratebook_version", version);
                let own = book.word(cell);
                match own.parse() {
                    Ok(number) => book.set(cell, number),
                    Err(_) => book.set_text(cell, &own),
                }
            });
            let kind = &report["differences"][0]["kind"];
            assert!(exit == 1 && kind == "formula", "{file}: {cell}: {kind}");
        }
    }
}

#[test]
fn a_summary_of_format_1_is_not_read_by_its_labels_alone() {
    let (scratch, path) = (Scratch::new(), "format-1/pack.xlsx");
    let (exit, _) = edited(&scratch, path, |book| {
        book.set_text("Summary!B7", "Rules");
        book.set_text("Summary!B13", "1,000");
    });
    assert_eq!(exit, 1);

    let (exit, _) = edited(&scratch, path, |book| {
        let duration = book.number("rb_asset_duration");
        book.set_raw(
            "Summary!B13",
            &format!("><f>rb_asset_duration</f><v>{duration}</v>"),
        );
    });
    assert_eq!(exit, 1);

    let (exit, report) = edited(&scratch, path, |book| {
        let note = "<row r=\"17\"><c r=\"A17\" t=\"inlineStr\"><is><t>See p. 12</t></is></c></row><row r=\"18\"";
        book.replace(&book.sheet_part("Summary"), "<row r=\"18\"", note);
    });
    assert_eq!(exit, 0, "{report}");
}

#[test]
fn fill_keeps_the_sign_off_and_the_commentary_of_format_1() {
    let scratch = Scratch::new();
    let (exit, report) = edited(&scratch, "format-1/pack.xlsx", |book| {
        book.set_text("ratebook_notes", "Signed");
        let note = "<row r=\"200\"><c r=\"A200\" t=\"inlineStr\"><is><t>Seen by the board</t></is></c></row></sheetData>";
        for sheet in ["Summary", "Cash flows"] {
            book.replace(&book.sheet_part(sheet), "</sheetData>", note);
        }
    });
    assert!(
        exit == 0 && report["verification"]["notes"].as_array().unwrap().len() == 3,
        "{report}"
    );

    scratch.json("fill edited.xlsx -o next.xlsx");
    let next = Saved::new(scratch.read("next.xlsx"));
    assert_eq!(next.word("ratebook_notes"), "Signed");
    assert_eq!(next.word("Summary!A200"), "Seen by the board");
    assert_eq!(next.word("Cash flows!A200"), "Seen by the board");
    assert!(next.text("xl/workbook.xml").contains("state=\"hidden\""));
    // The live checks count the note under the cash flows as a row, so only this result holds.
    let report: Value =
        serde_json::from_slice(&scratch.run("verify next.xlsx --json").stdout).unwrap();
    assert_eq!(report["verification"]["unchanged"], "passed");
}

#[test]
fn a_corrected_result_is_named_and_hides_no_other_difference() {
    let (scratch, path) = (Scratch::new(), "format-1/six-days.xlsx");
    let signed = Saved::new(fixture(path)).number("rb_speed");
    let (exit, report) = edited(&scratch, path, |_| ());
    assert!(
        exit == 0 && report["verification"]["reproduced"] == "corrected",
        "{report}"
    );

    let now = number(&scratch.json("run first.xlsx -o again.xlsx")["fit"]["params"]["speed"]);
    let warning = report["warnings"].as_array().unwrap().last().unwrap();
    let both = format!("rb_speed is {signed} and would now be {now}");
    assert!(
        warning["code"] == "result-corrected"
            && warning["message"].as_str().unwrap().contains(&both),
        "{warning}"
    );

    let report = scratch.json("diff first.xlsx again.xlsx");
    let speed = &report["changes"]["parameters"][0];
    assert_near(&speed["old"], signed, 1e-9);
    assert_near(&speed["new"], now, 1e-9);
    assert!(warnings(&report).contains(&"result-corrected"), "{report}");

    let (exit, _) = edited(&scratch, path, |book| book.set("rb_forecast_q995", 0.5));
    assert_eq!(exit, 1);
}

#[test]
fn diff_takes_the_signed_figure_where_this_release_gives_another() {
    let scratch = with_format_1();
    let mut book = Saved::new(scratch.read("workbook.xlsx"));
    let now = book.number("rb_forecast_sd");
    book.set("rb_forecast_sd", 0.5);
    scratch.write("signed.xlsx", book.bytes());

    let report = scratch.json("diff signed.xlsx workbook.xlsx");
    let figure = &report["changes"]["not_reproduced"]["old"][0];
    assert!(
        figure["name"] == "rb_forecast_sd" && figure["stored"] == 0.5,
        "{report}"
    );
    assert_near(&figure["expected"], now, 1e-9);
    assert!(warnings(&report).contains(&"not-reproduced"), "{report}");
}

/// These files are laid out as their release did it, and must pass in full whatever changes.
#[test]
fn format_2_verifies_in_full() {
    let scratch = Scratch::new();
    for name in ["workbook.xlsx", "pack.xlsx", "ranges.xlsx"] {
        scratch.write(name, fixture(&format!("format-2/{name}")));
        for label in ["Workbook digest", "Input digest"] {
            let digest = on_about(&Saved::new(scratch.read(name)), label);
            scratch.json(&format!("verify {name} --strict --digest {digest}"));
        }
    }
}

#[test]
fn format_1_runs_again_whole() {
    let scratch = with_format_1();
    for (command, name) in [
        ("run", "workbook.xlsx"),
        ("price", "prices.xlsx"),
        ("pack", "pack.xlsx"),
        ("fill", "pack.xlsx"),
    ] {
        scratch.json(&format!("{command} {name} -o again.xlsx --force"));
        let (old, new) = (
            Saved::new(scratch.read(name)),
            Saved::new(scratch.read("again.xlsx")),
        );
        assert!(
            old.sheet_names()
                .iter()
                .all(|sheet| new.sheet_names().contains(sheet)),
            "{name}"
        );
        assert!(
            old.names()
                .keys()
                .filter(|own| own.starts_with("rb_"))
                .all(|own| new.names().contains_key(own)),
            "{name}"
        );
        let changes = &scratch.json(&format!("diff {name} again.xlsx"))["changes"];
        assert!(
            changes["data"] == serde_json::json!([]) && changes["settings"] == changes["data"],
            "{name}: {changes}"
        );
        let headline = ["rb_scr", "rb_total_value", "rb_log_likelihood"]
            .into_iter()
            .find(|own| old.names().contains_key(own))
            .unwrap();
        assert_near(
            &(new.number(headline) / old.number(headline)).into(),
            1.0,
            1e-6,
        );
    }
}

#[test]
fn a_template_of_format_1_fills() {
    let scratch = with_format_1();
    let filled = scratch.json(&format!("fill template.xlsx {BILLS} -o report.xlsx"));
    assert!(warnings(&filled).contains(&"reserved-name"), "{filled}");
    let report = Saved::new(scratch.read("report.xlsx"));
    assert_eq!(report.numbers("rb_rates").len(), 203);
    // Source: the closed form of the AR(1) regression, in statsmodels.
    assert_near(&report.number("rb_speed").into(), 0.172737, 1e-6);
}

#[test]
fn a_newer_format_is_refused() {
    let scratch = with_format_1();
    let others = [
        ("workbook.xlsx", "run"),
        ("prices.xlsx", "price"),
        ("pack.xlsx", "pack"),
    ];
    for (name, command) in others {
        let mut book = Saved::new(scratch.read(name));
        book.set("rb_format", 99.0);
        scratch.write("newer.xlsx", book.bytes());
        let writing = [command, "fill"].map(|command| format!("{command} newer.xlsx -o out.xlsx"));
        let reading =
            ["verify newer.xlsx", "fit newer.xlsx", "inspect newer.xlsx"].map(str::to_owned);
        for job in writing
            .into_iter()
            .chain(reading)
            .chain([format!("diff {name} newer.xlsx")])
        {
            let message = scratch.refusal(&job, 3, "newer-format");
            assert!(
                message.contains("format 99") && message.contains("Install a newer"),
                "{job}: {message}"
            );
        }
    }
}
