use crate::saved::{Saved, between, position};
use crate::scratch::*;

fn book(arguments: &str) -> (serde_json::Value, Saved) {
    let scratch = Scratch::new();
    (
        scratch.json(&format!("run {arguments} -o book.xlsx")),
        Saved::new(scratch.read("book.xlsx")),
    )
}

/// The faults for which Excel calls a file damaged, and which the schema does not show.
pub fn assert_sound(book: &Saved) {
    for xml in book.texts("xl/worksheets/sheet") {
        let cells: Vec<_> = between(xml, "<c r=\"", "\"")
            .into_iter()
            .map(position)
            .collect();
        assert!(cells.is_sorted_by(|a, b| a < b), "cells out of order");
        assert!(!xml.contains("t=\"e\""), "an error cell");
        for value in between(xml, "<v>", "</v>") {
            assert!(
                !value.parse::<f64>().is_ok_and(|number| !number.is_finite()),
                "{value}"
            );
        }
        for formula in between(xml, "<f>", "</f>") {
            let code: String = formula.split('"').step_by(2).collect();
            assert!(
                formula.len() < 8192 && formula.matches('"').count() % 2 == 0,
                "{formula}"
            );
            assert!(
                code.matches('(').count() == code.matches(')').count() && !code.contains("TEXT("),
                "{formula}"
            );
        }
        assert_eq!(
            xml.matches("</f><v>").count(),
            xml.matches("</f>").count(),
            "a formula without a value"
        );
    }
}

#[test]
fn the_main_job_writes_a_live_workbook_with_the_engines_values() {
    let (report, book) = book(BILLS);
    assert_sound(&book);
    for sheet in [
        "Summary",
        "Settings",
        "Data",
        "Parameters",
        "Residuals",
        "Paths",
        "Term structure",
        "Checks",
        "About",
    ] {
        assert!(book.sheet_names().contains(&sheet), "{sheet}");
    }
    assert_eq!(
        (book.word("rb_checks").as_str(), book.number("rb_format")),
        ("OK", 2.0)
    );
    assert_eq!(
        book.number("rb_speed"),
        report["fit"]["params"]["speed"].as_f64().unwrap()
    );
    assert_near(
        &book.number("rb_log_likelihood").into(),
        673.7239132730,
        1e-9,
    );
    assert_eq!(
        (
            book.number("rb_r0"),
            book.numbers("rb_residuals").len(),
            book.numbers("rb_path").len()
        ),
        (0.0012, 202, 401)
    );
    assert!(
        book.formula("rb_speed").is_empty()
            && book.formula("rb_half_life").contains("LN(2)/rb_speed")
    );
    for name in [
        "rb_log_likelihood",
        "rb_sum_v2",
        "rb_long_rate",
        "rb_residuals",
        "rb_path",
        "rb_checks",
    ] {
        assert!(!book.formula(name).is_empty(), "{name}");
    }
    let tables = between(
        book.text(&book.sheet_part("Term structure")),
        "<f t=\"dataTable\"",
        "/>",
    );
    assert!(
        tables.len() == 4 && tables[0].contains("dt2D=\"0\"") && tables[3].contains("dt2D=\"1\""),
        "{tables:?}"
    );
}

#[test]
fn every_name_in_a_workbook_is_listed_and_every_listed_name_is_in_one() {
    let scratch = crate::more_models::with_one_month_rates();
    scratch.write(
        "panel.csv",
        crate::models::panel(60, |k, j, tenor| {
            3.0 + 0.1 * tenor + crate::models::wave(k, j, tenor)
        }),
    );
    let histories = ["vasicek", "ckls", "dothan", "duffie-kan"]
        .map(|model| format!("run {BILLS} --model {model}"));
    let on_one_month_rates = [
        "longstaff",
        "pearson-sun",
        "vasicek-jump",
        "ait-sahalia",
        "cir --method gmm",
    ]
    .map(|model| format!("run rates.csv --model {model} --bootstrap 32"));
    let others = [
        "run --model richard --params price_volatility=2% --curve swap-quotes.csv --smooth svensson".to_owned(),
        "run panel.csv --model vasicek2".to_owned(),
        format!("run {BILLS} --curve swap-quotes.csv"),
        format!("{PACK} {BILLS}"),
        "run --model g2 --curve swap-quotes.csv --option-quotes swaption-quotes.csv".to_owned(),
        format!("pack {}", crate::balance_sheet::with_every_part(&scratch)),
        "price instruments.csv --model hull-white --curve swap-quotes.csv --option-quotes swaption-quotes.csv"
            .to_owned(),
    ];
    let mut defined = std::collections::BTreeSet::new();
    for job in histories.iter().chain(&on_one_month_rates).chain(&others) {
        scratch.json(&format!("{job} --paths 1000 -o book.xlsx"));
        defined.extend(
            Saved::new(scratch.read("book.xlsx"))
                .names()
                .into_keys()
                .map(str::to_owned),
        );
    }
    defined.retain(|name| name.starts_with("rb_") && !name.starts_with("rb_set_"));
    let listing = scratch.json("new");
    let listed: Vec<&str> = listing["names"]
        .as_array()
        .unwrap()
        .iter()
        .map(|name| name["name"].as_str().unwrap())
        .collect();
    assert_eq!(
        defined.iter().find(|name| !listed.contains(&name.as_str())),
        None
    );
    // The first factor stands for the others, and a parameter for its errors and intervals, which one at a bound lacks.
    let stem = |name: &str| {
        name.replace(['2', '3'], "1")
            .trim_end_matches("_low")
            .trim_end_matches("_high")
            .to_owned()
    };
    let missing = |name: &&&str| {
        !name.starts_with("rb_set_") && !defined.contains(**name) && !defined.contains(&stem(name))
    };
    assert_eq!(listed.iter().find(missing), None);
}

#[test]
fn solver_maximises_the_likelihood_over_the_free_parameters() {
    let (_, book) = book(&format!("{BILLS} --params level=5%"));
    let names = book.names();
    assert_eq!(names["solver_opt"], names["rb_log_likelihood"]);
    assert_eq!(
        names["solver_adj"],
        format!("{},{}", names["rb_speed"], names["rb_volatility"])
    );
    assert_eq!(
        [
            names["solver_typ"],
            names["solver_neg"],
            names["solver_rel1"]
        ],
        ["1", "2", "3"]
    );
    assert!(names["solver_lhs1"] == names["rb_volatility"] && book.number("solver_rhs1") > 0.0);
}

#[test]
fn charts_carry_the_points_of_their_cells() {
    let (_, book) = book(BILLS);
    let charts = book.texts("xl/charts/chart");
    assert!(charts.len() >= 6);
    for chart in charts {
        let series = between(chart, "<c:numRef>", "</c:numRef>").pop().unwrap();
        let points: Vec<f64> = between(series, "<c:v>", "</c:v>")
            .iter()
            .map(|point| point.parse().unwrap())
            .collect();
        assert_eq!(points, book.numbers(between(series, "<c:f>", "</c:f>")[0]));
        assert_eq!(
            chart.matches("<c:title>").count(),
            3,
            "the chart and both axes have titles"
        );
    }
}

#[test]
fn runaway_rates_are_put_in_words() {
    let scratch = Scratch::new();
    scratch.write(
        "runaway.csv",
        csv(
            "rate %",
            &dated("2020-01-01", 1, [1.0, 2.0, 4.0, 8.0, 16.0, 31.0]),
        ),
    );
    for input in [
        "runaway.csv",
        ISRAEL,
        "--params speed=-40,level=5%,volatility=1% --r0 3%",
    ] {
        let report = scratch.json(&format!("run {input} -o book.xlsx"));
        assert!(
            ["no-mean-reversion", "implausible-curve"]
                .iter()
                .all(|code| warnings(&report).contains(code)),
            "{input}"
        );
        let book = Saved::new(scratch.read("book.xlsx"));
        assert_sound(&book);
        assert_eq!(
            [
                book.word("rb_half_life"),
                book.word("rb_long_rate"),
                book.word("rb_checks")
            ],
            ["none", "none", "OK"]
        );
        for name in ["rb_curve_yield", "rb_path"] {
            assert_eq!(
                book.values(name).last().unwrap().to_string(),
                "out of range",
                "{input} {name}"
            );
        }
        assert!(
            book.texts("xl/charts/chart")
                .iter()
                .all(|chart| !chart.contains("Val><c:strRef>")),
            "a chart of words"
        );
    }
}

#[test]
fn dates_before_1900_stay_text_and_read_back() {
    let scratch = Scratch::new();
    scratch.write(
        "old.csv",
        csv(
            "rate %",
            &dated("1871-01-01", 3, bills().into_iter().map(|(_, rate)| rate)),
        ),
    );
    let first = scratch.json("run old.csv -o book.xlsx");
    assert_eq!(
        Saved::new(scratch.read("book.xlsx")).word("rb_dates"),
        "1871-01-01"
    );
    assert_eq!(scratch.json("fit book.xlsx")["series"], first["series"]);
}

#[test]
fn two_runs_give_the_same_bytes() {
    let (one, other) = (Scratch::new(), Scratch::new());
    one.json(&format!("run {BILLS}"));
    other.json(&format!("run {}", one.path(BILLS).display()));
    assert!(
        one.read("us-treasury-bills-ratebook.xlsx")
            == other.read("us-treasury-bills-ratebook.xlsx")
    );
}

#[test]
fn the_templates_in_the_repository_are_current() {
    let scratch = Scratch::new();
    for template in scratch.json("new")["templates"].as_array().unwrap() {
        let name = template["name"].as_str().unwrap();
        scratch.json(&format!("new {name} -o {name}.xlsx"));
        let kept = Saved::new(std::fs::read(project(&format!("templates/{name}.xlsx"))).unwrap());
        assert!(
            kept.parts == Saved::new(scratch.read(&format!("{name}.xlsx"))).parts,
            "run: ratebook new {name} -o templates/{name}.xlsx --force"
        );
        assert_sound(&kept);
    }
}
