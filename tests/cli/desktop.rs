//! Life on a user's computer: folders, consoles, shells and the spreadsheet program.

use crate::scratch::*;
use std::fs;

const QUICK: &str = "--bootstrap 0 --paths 100";

#[test]
fn paths_may_have_spaces_and_accents() {
    let (scratch, folder) = (Scratch::new(), "Données~d'été~(100%)~&~年度");
    scratch.json(&format!("samples {folder}"));
    scratch.write(
        &format!("{}/Zinssätze.csv", folder.replace('~', " ")),
        csv("rate (%)", &bills()),
    );
    scratch.json(&format!("run {folder}/Zinssätze.csv {QUICK}"));
    scratch.json("verify Zinssätze-ratebook.xlsx");
    let tables = format!("--curve {folder}/swap-quotes.csv --cashflows {folder}/cash-flows.csv");
    scratch.json(&format!(
        "pack {tables} --ufr 3.3% -o {folder}/clôture~T4.xlsx"
    ));
    scratch.json(&format!("verify {folder}/clôture~T4.xlsx"));
}

#[test]
fn json_is_ascii_and_keeps_every_letter() {
    let (scratch, name) = (Scratch::new(), "Taux σ à 3 mois 𝔼");
    scratch.write("rates.csv", csv(name, &bills()));
    for job in ["inspect rates.csv", "new", "fit é.csv"] {
        assert!(
            scratch.run(&format!("{job} --json")).stdout.is_ascii(),
            "{job}"
        );
    }
    assert_eq!(scratch.json("inspect rates.csv")["series"]["name"], name);
}

#[test]
fn symbols_are_spelled_out_where_utf8_is_not_read() {
    let scratch = Scratch::new();
    let quotes = "--curve swap-quotes.csv";
    let jobs = [
        "new".to_owned(),
        "pack --help".to_owned(),
        format!("fit {BILLS} --model all"),
        format!("curve --model cir {quotes}"),
        format!("{PACK} {BILLS} -o pack.xlsx"),
    ];
    for job in jobs {
        let output = scratch.command(&job).env("LC_ALL", "C").output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.success() && text.is_ascii(), "{job}: {text}");
    }
    let unicode = scratch
        .command("new")
        .env("LC_ALL", "en_GB.UTF-8")
        .output()
        .unwrap();
    assert_eq!(
        String::from_utf8(unicode.stdout).unwrap().contains('α'),
        !cfg!(windows)
    );
}

#[test]
fn force_replaces_an_input_that_has_just_been_read() {
    let scratch = Scratch::new();
    scratch.json(&format!("run {BILLS} {QUICK} -o book.xlsx"));
    scratch.json(
        "price instruments.csv --params speed=0.1,level=4%,volatility=1% --r0 3% -o prices.xlsx",
    );
    scratch.json(&format!("{PACK} -o pack.xlsx"));
    for (command, name) in [
        ("run", "book"),
        ("fill", "book"),
        ("recalc", "book"),
        ("price", "prices"),
        ("pack", "pack"),
    ] {
        scratch.json(&format!("{command} {name}.xlsx -o {name}.xlsx --force"));
        scratch.json(&format!("verify {name}.xlsx"));
    }
}

#[cfg(windows)]
#[test]
fn a_workbook_that_excel_holds_is_read_but_never_replaced() {
    use std::os::windows::fs::OpenOptionsExt;
    const SHARE_READ: u32 = 1;
    let scratch = Scratch::new();
    scratch.json(&format!("run {BILLS} {QUICK} -o book.xlsx"));
    let (before, files) = (scratch.read("book.xlsx"), scratch.files());
    let _excel = fs::File::options()
        .read(true)
        .write(true)
        .share_mode(SHARE_READ)
        .open(scratch.path("book.xlsx"))
        .unwrap();
    scratch.json("verify book.xlsx");
    for flag in ["", "--force"] {
        scratch.refusal(
            &format!("run {ISRAEL} {QUICK} -o book.xlsx {flag}"),
            5,
            "open-elsewhere",
        );
    }
    assert!(scratch.read("book.xlsx") == before && scratch.files() == files);
}

#[cfg(target_os = "linux")]
#[test]
fn open_hands_the_finished_file_to_the_desktop() {
    use std::os::unix::fs::PermissionsExt;
    let scratch = Scratch::new();
    let run = || {
        let mut command = scratch.command(&format!(
            "run {BILLS} {QUICK} -o my~book.xlsx --open --json"
        ));
        let output = command.env("PATH", scratch.path("")).output().unwrap();
        assert!(output.status.success());
        warnings(&serde_json::from_slice(&output.stdout).unwrap()).contains(&"not-opened")
    };
    assert!(run(), "there is no launcher on this PATH");
    scratch.write(
        "xdg-open",
        "#!/bin/sh\necho noise\ntest -s \"$1\" && printf %s \"$1\" > opened\n",
    );
    fs::set_permissions(scratch.path("xdg-open"), fs::Permissions::from_mode(0o755)).unwrap();
    assert!(!run());
    assert!(
        String::from_utf8(scratch.read("opened"))
            .unwrap()
            .ends_with("/my book.xlsx")
    );
}

#[test]
fn a_flag_that_needs_an_output_says_so() {
    let scratch = Scratch::new();
    assert!(
        scratch
            .refusal(&format!("simulate {BILLS} --open"), 2, "usage")
            .contains("--output")
    );
    assert!(
        scratch
            .refusal(&format!("simulate {BILLS} --tenors 1,5"), 2, "usage")
            .contains("-o scenarios.csv")
    );
}

#[test]
fn samples_never_replace_a_users_file() {
    let scratch = Scratch::new();
    scratch.json("samples trial/one");
    for name in scratch.files().iter().filter(|name| *name != "trial") {
        assert!(
            scratch.read(&format!("trial/one/{name}")) == scratch.read(name),
            "{name}"
        );
    }
    scratch.write("cash-flows.csv", "mine");
    fs::remove_file(scratch.path(BILLS)).unwrap();
    let files = scratch.files();
    assert!(
        scratch
            .refusal("samples", 5, "exists")
            .contains("cash-flows.csv")
    );
    assert!(scratch.read("cash-flows.csv") == b"mine" && scratch.files() == files);
    scratch.json("samples --force");
    assert!(scratch.read("cash-flows.csv").starts_with(b"time,"));
}

#[test]
fn completions_know_the_flags_and_their_choices() {
    let scratch = Scratch::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script =
            String::from_utf8(scratch.run(&format!("completions {shell}")).stdout).unwrap();
        assert!(
            script.contains("valuation-date") && script.contains("verify"),
            "{shell}"
        );
        assert!(
            script.contains("nelder-mead") || shell == "elvish",
            "{shell}"
        );
    }
}
