//! Files of each released format, which every later version must open. They are never written again.

use crate::saved::Saved;
use crate::scratch::*;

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

#[test]
fn format_1_verifies() {
    let scratch = with_format_1();
    for name in ["workbook.xlsx", "prices.xlsx", "pack.xlsx"] {
        let report = scratch.run(&format!("verify {name}"));
        let found = String::from_utf8_lossy(&report.stdout);
        assert!(
            report.status.success(),
            "{name}: a change to a sheet needs a new version in Cargo.toml.\n{found}"
        );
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
    scratch.json(&format!("fill template.xlsx {BILLS} -o report.xlsx"));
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
