//! What scripts and templates rely on. The lists in `tests/contract` only ever grow.

use crate::models::{panel, wave};
use crate::saved::Saved;
use crate::scratch::*;
use ratebook::{Destination, Error, ErrorKind, Outcome, Settings, Warning};
use serde_json::Value;
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

fn pinned(list: &str) -> BTreeSet<String> {
    fs::read_to_string(project("tests/contract").join(list))
        .unwrap()
        .lines()
        .map(str::to_owned)
        .collect()
}

/// Nothing that is pinned may go, and nothing new may slip in unpinned. `RATEBOOK_BLESS` pins what is new.
#[track_caller]
fn assert_pinned(list: &str, present: &BTreeSet<String>) {
    let pinned = pinned(list);
    let (gone, new): (Vec<_>, Vec<_>) = (
        pinned.difference(present).collect(),
        present.difference(&pinned).collect(),
    );
    assert!(
        gone.is_empty(),
        "{list}: these were released, and must stay: {gone:#?}"
    );
    if std::env::var_os("RATEBOOK_BLESS").is_some() {
        fs::write(
            project("tests/contract").join(list),
            present
                .iter()
                .fold(String::new(), |text, line| text + line + "\n"),
        )
        .unwrap();
    } else {
        assert!(
            new.is_empty(),
            "{list}: pin these with RATEBOOK_BLESS=1, if they are meant to stay for good: {new:#?}"
        );
    }
}

fn help(scratch: &Scratch, command: &str) -> String {
    String::from_utf8(scratch.run(&format!("{command} --help")).stdout).unwrap()
}

#[test]
fn commands_arguments_and_flags() {
    let (scratch, mut present) = (Scratch::new(), BTreeSet::new());
    let overview = help(&scratch, "");
    let listed = overview
        .lines()
        .skip_while(|line| *line != "Get started:")
        .take_while(|line| *line != "Options:")
        .filter(|line| line.starts_with("  "));
    for command in listed
        .filter_map(|line| line[2..].split(' ').next())
        .filter(|name| !["", "help"].contains(name))
    {
        let text = help(&scratch, command);
        assert!(
            text.contains(&format!("Examples:\n  ratebook {command}")),
            "{command}"
        );
        present.extend(
            text.lines()
                .find_map(|line| line.strip_prefix("Usage: ratebook "))
                .map(str::to_owned),
        );
        for line in text
            .lines()
            .filter(|line| line.starts_with("  -") || line.starts_with("      --"))
        {
            let definition = line.trim_start().split("  ").next().unwrap();
            let (names, values) = definition.split_once('<').unwrap_or((definition, ""));
            let names: Vec<&str> = names
                .split([',', ' ', '[', '='])
                .filter(|name| !name.is_empty())
                .collect();
            present.extend(names.iter().map(|name| format!("{command} {name}")));
            let choices = values
                .split(['|', '>', ']'])
                .filter(|value| !value.is_empty() && *value == value.to_lowercase());
            present.extend(choices.map(|choice| format!("{} {choice}", names[0])));
        }
    }
    let models = help(&scratch, "fit").split_whitespace().collect::<String>();
    let models = models
        .split_once("thatfitone:")
        .unwrap()
        .1
        .split_once('[')
        .unwrap()
        .0;
    present.extend(models.split(',').map(|model| format!("--model {model}")));
    assert_pinned("flags.txt", &present);
}

/// Each value's path and type. Keys that are the user's own cells are left out.
fn collect_keys(path: &str, value: &Value, keys: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Object(_) if ["solver.cells", "solver.start_cells"].contains(&path) => "object",
        Value::Object(fields) => {
            let inner = |key: &str| format!("{path}.{key}").trim_start_matches('.').to_owned();
            return fields
                .iter()
                .for_each(|(key, value)| collect_keys(&inner(key), value, keys));
        }
        Value::Array(items) => {
            return items
                .iter()
                .for_each(|item| collect_keys(&format!("{path}[]"), item, keys));
        }
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "text",
    };
    keys.insert(format!("{path} {kind}"));
}

const HULL_WHITE: &str =
    "--model hull-white --curve swap-quotes.csv --option-quotes swaption-quotes.csv --paths 2000";

/// Between them, these give every block of the JSON and every name of a workbook.
fn jobs() -> Vec<String> {
    let quick = "--bootstrap 200 --paths 2000 --steps 20";
    vec![
        format!("inspect {BILLS}"),
        "inspect cash-flows.csv".to_owned(),
        "inspect swap-quotes.csv --as curve".to_owned(),
        "inspect swaption-quotes.csv --as option-quotes".to_owned(),
        "inspect cash-flows.csv --as cashflows".to_owned(),
        "inspect instruments.csv --as instruments".to_owned(),
        format!("run {BILLS} {quick} --to 2009-06-30 -o old.xlsx"),
        format!("run {BILLS} {quick} -o new.xlsx"),
        format!("run {BILLS} {quick} --model cir --curve swap-quotes.csv -o cir.xlsx"),
        format!("fit {BILLS} --model all --bootstrap 0"),
        format!("fit {BILLS} --model ckls --method gmm --bootstrap 0"),
        "run --model hull-white --params speed=0.1,volatility=1% --curve swap-quotes.csv --smooth svensson --paths 2000 -o smooth.xlsx".to_owned(),
        "fit panel.csv --series all --bootstrap 0".to_owned(),
        "run panel.csv --model vasicek3 --bootstrap 0 --paths 2000 -o panel.xlsx".to_owned(),
        "curve --model bdt --curve swap-quotes.csv --params volatility=20%".to_owned(),
        "run --model bdt --curve swap-quotes.csv --params volatility=20% --paths 2000 -o tree.xlsx"
            .to_owned(),
        format!("simulate {BILLS} --paths 10 --tenors 1 -o scenarios.csv"),
        format!("simulate {HULL_WHITE} --steps 10 --tenors 5,10 -o neutral.csv"),
        "validate neutral.csv --curve swap-quotes.csv --option-quotes swaption-quotes.csv"
            .to_owned(),
        format!("simulate {HULL_WHITE} --measure real-world --risk-price 0"),
        "simulate --scenario-set ny7 --curve swap-quotes.csv --tenors 5".to_owned(),
        "fit --model g2 --curve swap-quotes.csv --option-quotes swaption-quotes.csv".to_owned(),
        format!("{PACK} --scr-runoff 100 --illiquidity-premium 50bp -o reports.xlsx"),
        "curve reports.xlsx -o curves.csv".to_owned(),
        format!("price instruments.csv {HULL_WHITE} -o prices.xlsx"),
        format!("price instruments.csv {HULL_WHITE} --engine monte-carlo"),
        format!(
            "{PACK} {BILLS} --va 20bp --option-quotes swaption-quotes.csv --paths 2000 -o q4.xlsx"
        ),
        format!("{PACK} panel.csv --model vasicek2 --paths 2000 -o factors.xlsx"),
        "pack q4.xlsx --curve swap-quotes-next.csv -o q1.xlsx".to_owned(),
        "diff q4.xlsx q1.xlsx".to_owned(),
        "diff old.xlsx new.xlsx".to_owned(),
        "recalc old.xlsx --set rb_speed=0.2 -o typed.xlsx".to_owned(),
        "verify typed.xlsx".to_owned(),
        "recalc q4.xlsx --set Sign-off!B5=Signed -o signed.xlsx".to_owned(),
        "verify signed.xlsx".to_owned(),
        "new".to_owned(),
        "new thesis -o thesis.xlsx".to_owned(),
        format!("fill thesis.xlsx {BILLS} {quick} -o filled.xlsx"),
        "solve thesis.xlsx -o solved.xlsx".to_owned(),
        "recalc clock.xlsx -o later.xlsx".to_owned(),
        "samples".to_owned(),
        "completions bash".to_owned(),
        "fit missing.csv".to_owned(),
    ]
}

#[test]
fn json_keys_and_defined_names() {
    let (scratch, mut keys, mut names) = (Scratch::new(), BTreeSet::new(), BTreeSet::new());
    scratch.write(
        "panel.csv",
        panel(60, |date, column, tenor| {
            3.0 + 0.1 * tenor + wave(date, column, tenor)
        }),
    );
    scratch.write(
        "clock.xlsx",
        crate::recalc::workbook(&[("A1", "TODAY()→45000")], &[]).bytes(),
    );
    for job in jobs() {
        let report: Value =
            serde_json::from_slice(&scratch.run(&format!("{job} --json")).stdout).unwrap();
        assert_eq!(
            report.get("error").is_some(),
            job.contains("missing"),
            "{job}: {}",
            report["error"]
        );
        let command = job.split(' ').next().unwrap();
        keys.extend(
            report
                .as_object()
                .unwrap()
                .keys()
                .map(|block| format!("{command}: {block}")),
        );
        collect_keys("", &report, &mut keys);
        let listed = report["names"].as_array().into_iter().flatten();
        names.extend(listed.map(|name| format!("new: {}", name["name"].as_str().unwrap())));
        if let Some((_, file)) = job
            .split_once("-o ")
            .filter(|_| ["run", "price", "pack"].contains(&command))
        {
            let book = Saved::new(scratch.read(file));
            names.extend(
                book.names()
                    .keys()
                    .filter(|name| name.starts_with("rb_"))
                    .map(|name| format!("{command}: {name}")),
            );
        }
    }
    for kind in ["pack", "scenarios", "project"] {
        scratch.json(&format!("new {kind} -o {kind}.xlsx"));
        let book = Saved::new(scratch.read(&format!("{kind}.xlsx")));
        let is_of_the_job = |name: &&str| name.starts_with("ratebook_job");
        let cells = book.names().into_keys().filter(is_of_the_job);
        names.extend(cells.map(|name| format!("new {kind}: {name}")));
    }
    assert_pinned("json.txt", &keys);
    assert_pinned("names.txt", &names);
}

#[test]
fn exit_codes() {
    let scratch = Scratch::new();
    scratch.write(
        "flat.csv",
        csv("rate (%)", &dated("2020-01-01", 1, [2.0; 12])),
    );
    scratch.json(&format!("{PACK} -o pack.xlsx"));
    scratch.json("recalc pack.xlsx --set rb_scr=1 -o edited.xlsx");
    let jobs = [
        "verify pack.xlsx",
        "verify edited.xlsx",
        "fit --nonsense",
        "fit missing.csv",
        "fit flat.csv",
        "new -o no/such.xlsx",
    ];
    assert_eq!(
        jobs.map(|job| scratch.run(job).status.code().unwrap()),
        [0, 1, 2, 3, 4, 5]
    );
}

/// Few tests could raise every warning, so the codes are held to the source and to their page.
#[test]
fn warning_and_error_codes() {
    let source: String = source_text(&project("src")).split_whitespace().collect();
    let page = fs::read_to_string(project("docs/messages.md")).unwrap();
    let first_cells = page
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.split('|').next());
    let documented: BTreeSet<String> = first_cells
        .flat_map(|cell| cell.split(','))
        .map(|code| code.trim_matches([' ', '`']).to_owned())
        .collect();
    // A retired code stays on the page, as a script may still look for it.
    for code in documented
        .iter()
        .filter(|code| *code != "va-method-unconfirmed")
    {
        assert!(
            source.contains(&format!("\"{code}\"")),
            "{code} is no longer raised"
        );
    }
    for maker in [
        "Warning::new",
        ".warn",
        ".refuse",
        "Error::input",
        "Error::no_solution",
        "Error::output",
    ] {
        for code in crate::saved::between(&source, &format!("{maker}(\""), "\"") {
            assert!(
                documented.contains(code),
                "{code} is not in docs/messages.md"
            );
        }
    }
    assert_pinned("codes.txt", &documented);
}

/// The casts fail to compile when a signature changes.
#[test]
fn the_rust_facade() {
    type Done = Result<Outcome, Error>;
    let _: [fn(Option<&Path>, &Settings) -> Done; 2] = [ratebook::fit, ratebook::curve];
    type Writing = fn(Option<&Path>, &Settings, &Destination) -> Done;
    let _: [Writing; 2] = [ratebook::run, ratebook::pack];
    let _: [fn(&Path, &Settings) -> Done; 2] = [ratebook::inspect, ratebook::verify];
    let _ = ratebook::simulate as fn(Option<&Path>, &Settings, Option<&Destination>) -> Done;
    let _ = ratebook::validate as fn(&Path, &Settings, Option<&Destination>) -> Done;
    let _ = ratebook::price as fn(&Path, Option<&Path>, &Settings, Option<&Destination>) -> Done;
    let _ = ratebook::diff as fn(&Path, &Path, &Settings, Option<&Destination>) -> Done;
    let _ = ratebook::fill as fn(&Path, Option<&Path>, &[&str], &Settings, &Destination) -> Done;
    let _ = ratebook::recalc as fn(&Path, &[&str], &Settings, &Destination) -> Done;
    let _ = ratebook::command_line as fn(std::env::ArgsOs) -> std::process::ExitCode;

    let (scratch, mut settings) = (Scratch::new(), Settings::default());
    settings
        .set("bootstrap", "0")
        .unwrap()
        .set("paths", "100")
        .unwrap();
    let output = Destination::new(scratch.path("book.xlsx")).force(true);
    let outcome = ratebook::run(Some(&scratch.path(ISRAEL)), &settings, &output).unwrap();
    assert!(outcome.passed() && outcome.to_json().contains("\"format\": 1"));
    assert!(
        outcome
            .warnings()
            .iter()
            .any(|Warning { code, message, .. }| code == "no-mean-reversion" && !message.is_empty())
    );
    let error = ratebook::inspect(&scratch.path("missing.csv"), &settings)
        .err()
        .unwrap();
    assert_eq!(
        (error.kind(), error.code(), error.exit_code()),
        (ErrorKind::Input, "not-found", 3)
    );
    assert!(![ErrorKind::Usage, ErrorKind::NoSolution, ErrorKind::Output].contains(&error.kind()));
}
