//! What `verify` makes of the edits that someone might make to a signed workbook.

use crate::audit::{verdict, written};
use crate::saved::{Saved, between};
use crate::scratch::*;
use proptest::prelude::{Rng, RngExt};
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;

const WORKBOOK: &str = "xl/workbook.xml";
const STYLES: &str = "xl/styles.xml";

fn signed_pack() -> Scratch {
    written(&format!("{PACK} {BILLS}"))
}

fn kinds(findings: &Value) -> Vec<&str> {
    let findings = findings.as_array().unwrap().iter();
    findings.map(|one| one["kind"].as_str().unwrap()).collect()
}

/// Returns the address of the requirement on the Summary.
fn requirement(book: &Saved) -> String {
    let labels = book.values("Summary!A1:A40");
    let row = labels
        .iter()
        .position(|label| *label == "Capital requirement");
    format!("B{}", row.unwrap() + 1)
}

/// Changes the result that a cell of the Summary stores, and leaves its formula.
fn store(book: &mut Saved, cell: &str, result: f64) {
    let place = format!("Summary!{cell}");
    let formula = book.formula(&place);
    book.set_raw(&place, &format!("><f>{formula}</f><v>{result}</v>"));
}

fn on_sheet(book: &mut Saved, sheet: &str, old: &str, new: &str) {
    book.replace(&book.sheet_part(sheet), old, new);
}

/// Adds a style with a number format, and returns its number.
fn add_style(book: &mut Saved, code: &str) -> usize {
    let format = format!("<numFmt numFmtId=\"300\" formatCode=\"{code}\"/></numFmts>");
    book.replace(STYLES, "</numFmts>", &format);
    let styles = between(book.text(STYLES), "<cellXfs", "</cellXfs>")[0];
    let count = styles.matches("<xf ").count();
    book.replace(STYLES, "</cellXfs>", "<xf numFmtId=\"300\"/></cellXfs>");
    count
}

fn restyle(book: &mut Saved, sheet: &str, cell: &str, style: usize) {
    let opening = format!("<c r=\"{cell}\" s=\"");
    let old = between(book.text(&book.sheet_part(sheet)), &opening, "\"")[0].to_owned();
    on_sheet(
        book,
        sheet,
        &format!("{opening}{old}\""),
        &format!("{opening}{style}\""),
    );
}

fn add_row(book: &mut Saved, sheet: &str, label: &str, figure: &str) {
    let row = format!(
        "<row r=\"900\"><c r=\"J900\" t=\"inlineStr\"><is><t>{label}</t></is></c><c r=\"K900\"{figure}</c></row></sheetData>"
    );
    on_sheet(book, sheet, "</sheetData>", &row);
}

type Edit = fn(&mut Saved, &str);

/// Each edit gets the address of the requirement on the Summary, and must fail as its kind.
const EDITS: &[(&str, Edit)] = &[
    ("formula", |book, cell| {
        book.set(&format!("Summary!{cell}"), 5.0)
    }),
    ("name", |book, _| {
        let name = "<definedNames><definedName name=\"rb_var\" localSheetId=\"1\">Summary!$B$9</definedName>";
        book.replace(WORKBOOK, "<definedNames>", name);
    }),
    ("value", |book, _| {
        let texts = book.text("xl/sharedStrings.xml");
        assert!(texts.contains("does not establish"));
        let texts = texts.replace("does not establish", "does establish");
        book.parts
            .insert("xl/sharedStrings.xml".into(), texts.into());
    }),
    ("formula", |book, _| {
        on_sheet(book, "Checks", "\"FAIL\"", "\"FA IL\"")
    }),
    ("merge", |book, cell| {
        let merge = format!("<mergeCell ref=\"A{}:{cell}\"/></mergeCells>", &cell[1..]);
        on_sheet(book, "Summary", "</mergeCells>", &merge);
    }),
    ("hidden", |book, cell| {
        let row = format!("<row r=\"{}\"", &cell[1..]);
        on_sheet(book, "Summary", &row, &format!("{row} hidden=\"1\""));
    }),
    ("hidden", |book, cell| {
        let row = format!("<row r=\"{}\"", &cell[1..]);
        on_sheet(
            book,
            "Summary",
            &row,
            &format!("{row} ht=\"0.5\" customHeight=\"1\""),
        );
    }),
    ("hidden", |book, _| {
        on_sheet(
            book,
            "Summary",
            "<col min=\"2\"",
            "<col hidden=\"1\" min=\"2\"",
        )
    }),
    ("hidden", |book, _| {
        book.replace(
            WORKBOOK,
            "name=\"Limitations\"",
            "name=\"Limitations\" state=\"veryHidden\"",
        );
    }),
    ("format", |book, cell| {
        let style = add_style(book, "#,##0,");
        restyle(book, "Summary", cell, style);
    }),
    ("format", |book, _| {
        book.replace(
            STYLES,
            "</font><fill>",
            "</font><numFmt numFmtId=\"300\" formatCode=\";;;\"/><fill>",
        );
    }),
    ("option", |book, _| {
        book.replace(WORKBOOK, "<calcPr ", "<calcPr fullPrecision=\"0\" ")
    }),
    ("chart", |book, _| {
        book.replace(
            "xl/charts/chart1.xml",
            "</c:f><c:numCache>",
            "0</c:f><c:numCache>",
        )
    }),
    ("added-figure", |book, _| {
        add_row(
            book,
            "Summary",
            "Capital requirement after diversification",
            "><v>1234</v>",
        );
    }),
    ("added-figure", |book, _| {
        add_row(
            book,
            "Summary",
            "After diversification",
            " t=\"inlineStr\"><is><t>EUR 1.2m</t></is>",
        );
    }),
    ("result", |book, cell| {
        store(
            book,
            cell,
            book.number(&format!("Summary!{cell}")) * (1.0 + 1e-8),
        );
    }),
    ("result", |book, cell| {
        book.replace(
            WORKBOOK,
            "<calcPr ",
            "<calcPr calcMode=\"manual\" fullCalcOnLoad=\"1\" ",
        );
        store(book, cell, 0.0);
    }),
    ("value", |book, _| {
        let title = format!("\n\n{}", book.word("Summary!A1"));
        book.set_text("Summary!A1", &title);
    }),
    ("hidden", |book, _| {
        on_sheet(
            book,
            "Summary",
            "<sheetFormatPr ",
            "<sheetFormatPr defaultColWidth=\"0.01\" ",
        )
    }),
    ("chart", |book, _| {
        on_sheet(book, "Summary", "<drawing r:id=\"rId1\"/>", "")
    }),
    ("manifest", |book, _| {
        book.set_text("ratebook_digest", "0123")
    }),
    ("manifest", |book, _| {
        book.set_text("ratebook_manifest", "mAAAA")
    }),
];

#[test]
fn each_edit_fails_as_its_kind_whatever_the_version_says() {
    let scratch = signed_pack();
    let cell = requirement(&Saved::new(scratch.read("first.xlsx")));
    let versions = [env!("CARGO_PKG_VERSION"), "1.0.0", ""].into_iter().cycle();
    for (index, ((kind, edit), version)) in EDITS.iter().zip(versions).enumerate() {
        let (exit, report) = verdict(&scratch, |book| {
            book.set_text("ratebook_version", version);
            edit(book, &cell);
        });
        let found = kinds(&report["differences"]);
        assert!(
            exit == 1 && found.first() == Some(kind),
            "edit {index}: {found:?}"
        );
    }
}

#[test]
fn the_three_results_are_told_apart() {
    let scratch = signed_pack();
    let results = |edit: &dyn Fn(&mut Saved)| {
        let (_, report) = verdict(&scratch, edit);
        ["unchanged", "consistent", "reproduced"]
            .map(|key| report["verification"][key].as_str().unwrap().to_owned())
    };
    assert_eq!(results(&|_| ()), ["passed"; 3]);
    assert_eq!(
        results(&|book| book.set_text("Summary!A1", "Draft")),
        ["failed", "passed", "passed"]
    );

    let wrong_result = |book: &mut Saved| store(book, &requirement(book), 1.0);
    assert_eq!(results(&wrong_result), ["passed", "failed", "passed"]);
    assert_eq!(
        results(&|book| book.set("rb_expected_shortfall", 1.0))[2],
        "failed"
    );
}

#[test]
fn a_figure_beside_the_results_is_shown_and_fails_a_strict_check() {
    let scratch = signed_pack();
    let (exit, report) = verdict(&scratch, |book| {
        add_row(book, "Results", "Mine", "><v>1234</v>")
    });
    assert!(
        exit == 0 && warnings(&report) == ["figures-added"],
        "{report}"
    );
    assert_eq!(
        kinds(&report["verification"]["notes"]),
        ["added-figure", "commentary"]
    );

    let text = String::from_utf8(scratch.run("verify edited.xlsx").stdout).unwrap();
    assert!(
        text.starts_with("ATTENTION") && text.contains("Results!K900"),
        "{text}"
    );
    assert_eq!(
        scratch.run("verify edited.xlsx --strict").status.code(),
        Some(1)
    );
    scratch.json("verify first.xlsx --strict");
}

#[test]
fn a_chart_that_is_moved_over_the_figures_is_shown() {
    let (exit, report) = verdict(&signed_pack(), |book| {
        let part = "xl/drawings/drawing1.xml";
        let from = between(book.text(part), "<xdr:from>", "</xdr:from>")[0].to_owned();
        let row = between(&from, "<xdr:row>", "<")[0];
        book.replace(part, &format!("<xdr:row>{row}<"), "<xdr:row>5<");
        book.replace(part, "<xdr:to><xdr:col>", "<xdr:to><xdr:col>1");
    });
    assert!(
        exit == 0 && kinds(&report["verification"]["notes"]) == ["added-drawing"],
        "{report}"
    );
}

/// Takes out every trace of the manifest, as someone who knew the format would.
fn pass_off_as_first_format(book: &mut Saved) {
    book.set("rb_format", 1.0);
    book.set_text("ratebook_version", "1.0.0");
    book.replace(WORKBOOK, "name=\"ratebook manifest\"", "name=\"Notes\"");
    for name in ["manifest", "digest", "input_digest"] {
        book.replace(
            WORKBOOK,
            &format!("\"ratebook_{name}\""),
            &format!("\"was_{name}\""),
        );
    }
}

#[test]
fn without_its_manifest_a_workbook_never_plainly_passes() {
    let scratch = signed_pack();
    let (exit, report) = verdict(&scratch, |book| {
        book.replace(WORKBOOK, "\"ratebook_manifest\"", "\"gone\"");
    });
    assert!(
        exit == 1 && kinds(&report["differences"]) == ["manifest"],
        "{report}"
    );

    // Summary is no longer laid out as in the first format.
    assert_eq!(verdict(&scratch, pass_off_as_first_format).0, 1);
    scratch.json(&format!("run {BILLS} --paths 1000 -o first.xlsx --force"));
    assert_eq!(verdict(&scratch, pass_off_as_first_format).0, 1);
}

#[test]
fn only_the_signers_digest_tells_one_sound_workbook_from_another() {
    let scratch = signed_pack();
    scratch.json(&format!(
        "{PACK} {BILLS} --paths 1000 --va 1bp -o other.xlsx"
    ));
    let book = Saved::new(scratch.read("first.xlsx"));
    for (name, which) in [
        ("ratebook_digest", "workbook"),
        ("ratebook_input_digest", "inputs"),
    ] {
        let digest = book.word(name).to_uppercase();
        for noted in [&digest[..], &digest[..32]] {
            let report = scratch.json(&format!("verify first.xlsx --digest {noted}"));
            assert_eq!(report["verification"]["signers_digest"], which);
        }

        let mut other = Saved::new(scratch.read("other.xlsx"));
        assert_eq!(
            scratch
                .run(&format!("verify other.xlsx --digest {digest}"))
                .status
                .code(),
            Some(1)
        );
        other.set_text(name, &digest.to_lowercase());
        scratch.write("forged.xlsx", other.bytes());
        let output = scratch.run(&format!("verify forged.xlsx --json --digest {digest}"));
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(report["verification"]["signers_digest"], "neither");
    }
    scratch.refusal("verify first.xlsx --digest 12ab", 2, "usage");
}

/// Excel saves a filled formula once, with the cells that share it.
#[test]
fn a_formula_that_is_saved_as_shared_is_unchanged() {
    let scratch = written(&format!("run {BILLS}"));
    let share = |book: &mut Saved, rows: [u32; 2]| {
        let (sheet, first, _) = book.place("rb_residuals");
        let (column, row) = first[1..].split_once('$').unwrap();
        let [first, copy] =
            rows.map(|down| format!("{column}{}", row.parse::<u32>().unwrap() + down));
        let sheet = sheet.to_owned();
        for (cell, is_first) in [(&first, true), (&copy, false)] {
            let xml = book.text(&book.sheet_part(&sheet));
            let formula = between(
                between(xml, &format!("<c r=\"{cell}\""), "</c>")[0],
                "<f>",
                "</f>",
            )[0]
            .to_owned();
            let shared = match is_first {
                true => format!("<f t=\"shared\" ref=\"{first}:{copy}\" si=\"0\">{formula}</f>"),
                false => "<f t=\"shared\" si=\"0\"/>".to_owned(),
            };
            on_sheet(book, &sheet, &format!("<f>{formula}</f>"), &shared);
        }
    };
    let (exit, report) = verdict(&scratch, |book| share(book, [1, 2]));
    assert!(
        exit == 0 && report["verification"]["complete"] == true,
        "{report}"
    );
}

/// Changes one filled cell of one of our sheets, and returns its sheet and its address.
fn edit_at_random(book: &mut Saved, random: &mut impl Rng) -> (String, String) {
    let sheets = book.sheet_names();
    let sheet = sheets[random.random_range(0..sheets.len() - 1)].to_owned();
    let xml = book.text(&book.sheet_part(&sheet));
    let cells: Vec<&str> = xml
        .split("<c r=\"")
        .skip(1)
        .filter(|cell| cell.contains("<v>"))
        .collect();
    let cell = cells[random.random_range(0..cells.len())];
    let address = cell.split('"').next().unwrap().to_owned();
    let place = format!("{sheet}!{address}");

    let number = between(cell, "<v>", "<")[0]
        .parse::<f64>()
        .ok()
        .filter(|_| !cell.contains(" t=\"s"));
    let moved = number.map(|number| number + 1e-7 * (1.0 + number.abs()));
    let formula = between(cell, "<f>", "</f>")
        .first()
        .map(|text| text.to_string());
    match (random.random_range(0..5), formula, moved) {
        (0, ..) => book.set_raw(&place, ">"),
        (1, ..) => {
            let style = add_style(book, "0.0,,");
            restyle(book, &sheet, &address, style);
        }
        (2, Some(formula), _) => book.set_raw(
            &place,
            &format!("><f>{formula}+0</f><v>{}</v>", number.unwrap_or(0.0)),
        ),
        (3, Some(formula), Some(moved)) => {
            book.set_raw(&place, &format!("><f>{formula}</f><v>{moved}</v>"))
        }
        (_, _, Some(moved)) => book.set(&place, moved),
        _ => book.set_text(&place, "Another text"),
    }
    (sheet, address)
}

#[test]
fn any_single_edit_of_any_kind_of_workbook_is_named() {
    let mut random = TestRng::from_seed(RngAlgorithm::XorShift, &[7; 16]);
    let market = "--curve swap-quotes.csv";
    for job in [
        format!("run {BILLS} --bootstrap 200"),
        format!("run {market} --model bdt --params volatility=20%"),
        format!(
            "price instruments.csv {market} --model hull-white --params speed=0.05,volatility=1%"
        ),
        format!("{PACK} {BILLS}"),
    ] {
        let scratch = written(&job);
        for _ in 0..25 {
            let mut place = Default::default();
            let (exit, report) =
                verdict(&scratch, |book| place = edit_at_random(book, &mut random));
            let (sheet, cell) = place;
            let is_there = |one: &Value| one["sheet"] == sheet && one["cell"] == cell;
            let has = |findings: &Value| {
                findings
                    .as_array()
                    .is_some_and(|all| all.iter().any(is_there))
            };

            // The version is only noted, and a format above ours is refused.
            let is_version =
                has(&report["verification"]["notes"]) && warnings(&report) == ["other-version"];
            let is_refused = report["error"]["code"] == "newer-format";
            let has_failed = exit == 1 && has(&report["differences"]);
            assert!(
                has_failed || is_version || is_refused,
                "{job}: {sheet}!{cell}: {report}"
            );
        }
    }
}

#[test]
fn the_manifest_adds_under_a_fifth_to_the_size() {
    let prices = "price instruments.csv --params speed=0.2,level=3%,volatility=1% --r0 3%";
    for job in [&format!("run {BILLS}"), prices, PACK] {
        let bytes = written(job).read("first.xlsx");
        let cells = Saved::new(bytes.clone()).values("ratebook_manifest");
        // Deflating Base64 gives back three bytes for four characters.
        let added = cells
            .iter()
            .map(|cell| cell.to_string().len())
            .sum::<usize>()
            * 3
            / 4
            + 1_000;
        assert!(
            added * 5 < bytes.len() - added,
            "{job}: {added} of {}",
            bytes.len()
        );
    }
}
