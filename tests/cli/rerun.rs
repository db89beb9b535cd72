//! Running ratebook on its own output.

use crate::saved::Saved;
use crate::scratch::*;

fn edited(scratch: &Scratch, arguments: &str, edit: impl FnOnce(&mut Saved)) {
    scratch.json(&format!("run {arguments} -o first.xlsx"));
    let mut book = Saved::new(scratch.read("first.xlsx"));
    edit(&mut book);
    scratch.write("edited.xlsx", book.bytes());
}

#[test]
fn an_untouched_workbook_gives_itself_again() {
    let scratch = Scratch::new();
    scratch.json(&format!(
        "run {BILLS} --from 1970 --params level=5% --risk-price -0.2 --maturities 1,5 --seed 7 -o first.xlsx"
    ));
    scratch.json("run first.xlsx -o second.xlsx");
    assert!(scratch.read("first.xlsx") == scratch.read("second.xlsx"));
}

#[test]
fn a_row_typed_under_the_data_equals_a_fresh_run_on_the_longer_file() {
    let scratch = Scratch::new();
    scratch.write("rates.csv", csv("rate %", &bills()));
    edited(&scratch, "rates.csv --to 2009-04-01", |book| {
        book.append("2009-07-01", 0.0012)
    });
    let (again, fresh) = (
        scratch.json("run edited.xlsx"),
        scratch.json("run rates.csv"),
    );
    for block in ["series", "fit", "curve", "warnings"] {
        assert_eq!(again[block], fresh[block], "{block}");
    }
    assert_eq!(again["settings"]["r0"], 0.0012);
}

#[test]
fn a_row_typed_in_percent_among_decimals_is_refused() {
    let scratch = Scratch::new();
    edited(&scratch, &format!("{BILLS} --to 2007-04-01"), |book| {
        book.append("2007-07-01", 4.0)
    });
    assert!(
        scratch
            .refusal("run edited.xlsx", 3, "scale-change")
            .contains("sheet \"Data\", cell B199")
    );
}

#[test]
fn a_flag_beats_the_workbook_which_beats_the_default() {
    let scratch = Scratch::new();
    edited(&scratch, BILLS, |book| {
        book.set("rb_set_r0", 0.04);
        book.set("rb_set_params", 0.3);
        book.set_text("rb_set_method", "euler");
    });
    let report = scratch.json("run edited.xlsx --r0 2%");
    assert_eq!(
        (&report["settings"]["r0"], &report["fit"]["method"]),
        (&0.02.into(), &"euler".into())
    );
    assert_eq!(report["fit"]["params"]["speed"], 0.3);
    assert!(
        !warnings(&report).contains(&"edits-not-carried"),
        "{}",
        report["warnings"]
    );
}

#[test]
fn edits_that_are_not_carried_over_are_named() {
    let scratch = Scratch::new();
    edited(&scratch, BILLS, |book| {
        book.set("rb_speed", 0.4);
        book.set("rb_residuals", 1.5);
    });
    let report = scratch.json("run edited.xlsx");
    let message = report["warnings"].as_array().unwrap().last().unwrap()["message"]
        .as_str()
        .unwrap();
    assert!(
        message.contains("rb_speed in Parameters!B6 (0.4), Residuals!H5 (1.5)."),
        "{message}"
    );
    assert_near(&report["fit"]["params"]["speed"], 0.1727370551, 1e-9);
}

#[test]
fn a_date_where_a_number_belongs_is_refused() {
    let scratch = Scratch::new();
    edited(&scratch, BILLS, |book| {
        let date_style = crate::saved::between(
            book.text(&book.sheet_part("Data")),
            "<c r=\"A5\" s=\"",
            "\"",
        )[0]
        .to_owned();
        book.set_raw("rb_set_dt", &format!(" s=\"{date_style}\"><v>45303</v>"));
    });
    assert!(
        scratch
            .refusal("run edited.xlsx", 3, "bad-setting")
            .contains("=1/12")
    );
}

#[test]
fn the_blank_template_runs_once_it_is_filled() {
    let scratch = Scratch::new();
    scratch.json("new -o blank.xlsx");
    scratch.refusal("run blank.xlsx", 3, "no-data");
    let mut book = Saved::new(scratch.read("blank.xlsx"));
    for (row, (date, rate)) in (5..).zip(&bills()[..40]) {
        book.set_text(&format!("Data!A{row}"), &date.to_string());
        book.set(&format!("Data!B{row}"), *rate);
    }
    scratch.write("filled.xlsx", book.bytes());
    assert_eq!(
        scratch.json("run filled.xlsx")["fit"],
        scratch.json(&format!("run {BILLS} --to 1968"))["fit"]
    );
}

#[test]
fn one_models_parameters_never_pass_for_anothers() {
    let scratch = Scratch::new();
    scratch.json(
        "run --model hull-white --params speed=0.05,volatility=1% --curve swap-quotes.csv --paths 100 -o first.xlsx",
    );
    let job = "price instruments.csv first.xlsx --model black-karasinski";
    assert!(
        scratch
            .refusal(job, 2, "usage")
            .contains("params was for Hull-White")
    );
    scratch.json(&format!("{job} --params speed=0.05,volatility=25%"));
}

#[test]
fn a_panels_workbook_refuses_a_new_selection_and_lends_no_convention_to_a_curve() {
    let scratch = Scratch::new();
    scratch.write(
        "panel.csv",
        crate::models::panel(60, |k, j, tenor| {
            3.0 + 0.1 * tenor + crate::models::wave(k, j, tenor)
        }),
    );
    scratch.write("curve.csv", "maturity,zero rate (%)\n1,2\n10,3\n");
    scratch.json("run panel.csv --model vasicek2 --quotes par --to 2100 --bootstrap 0 --paths 100 -o first.xlsx");
    scratch.json("curve first.xlsx --to 2100");
    assert!(
        scratch
            .refusal("fit first.xlsx --resample annual", 2, "usage")
            .contains("original file")
    );
    assert_eq!(
        scratch.json("curve first.xlsx --curve curve.csv")["settings"]["quotes"],
        "zero"
    );
}
