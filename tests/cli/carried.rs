//! What later jobs take over from a workbook, and what they say of it.

use crate::models::{panel, wave};
use crate::recalc::workbook;
use crate::saved::Saved;
use crate::scratch::*;
use serde_json::Value;

const MODELS: &str =
    "us-treasury-bills.xlsx --option-quotes swaption-quotes.csv --r0 2.2% --paths 1000";

fn message<'a>(report: &'a Value, code: &str) -> &'a str {
    let found = report["warnings"]
        .as_array()
        .unwrap()
        .iter()
        .find(|warning| warning["code"] == code);
    found.unwrap_or_else(|| panic!("no {code} in {}", report["warnings"]))["message"]
        .as_str()
        .unwrap()
}

#[test]
fn a_report_that_is_filled_from_a_pack_has_that_packs_figures() {
    let scratch = Scratch::new();
    scratch.write("blank.xlsx", workbook(&[("A9", "1")], &[]).bytes());
    let cells = [
        ("scr", "B1"),
        ("set_curve", "B2"),
        ("set_ufr", "B3"),
        ("set_va", "B4"),
    ];
    let map = cells
        .map(|(name, cell)| format!("--map rb_{name}={cell}"))
        .join(" ");
    scratch.json(&format!(
        "{} --va 20bp {map} -o q4-report.xlsx",
        PACK.replace("pack", "fill blank.xlsx")
    ));
    let next = PACK
        .replace("swap-quotes", "swap-quotes-next")
        .replace("3.3%", "3.2%");
    let scr = number(&scratch.json(&format!("{next} -o q1.xlsx"))["solvency"]["scr"]);
    scratch.json(&format!("{PACK} --va 20bp -o q4.xlsx"));
    for job in [
        format!("fill q4-report.xlsx q1.xlsx {map} -o report.xlsx"),
        "fill q4.xlsx q1.xlsx -o own.xlsx".to_owned(),
    ] {
        let filled = scratch.json(&job);
        assert_near(&filled["solvency"]["scr"], scr, 1e-6);
        assert!(
            message(&filled, "setting-overridden")
                .contains("va (0.002 in the template, none in the input)")
        );
    }
    let report = Saved::new(scratch.read("report.xlsx"));
    let sheet = report.text("xl/worksheets/sheet1.xml");
    assert!(
        sheet.contains("swap-quotes-next.csv")
            && sheet.contains(">0.032<")
            && !sheet.contains(">0.002<"),
        "{sheet}"
    );

    scratch.json(&format!("fill report.xlsx q4.xlsx {map} -o back.xlsx"));
    assert!(
        Saved::new(scratch.read("back.xlsx"))
            .text("xl/worksheets/sheet1.xml")
            .contains(">0.002<")
    );

    scratch.json("recalc q1.xlsx --set rb_set_ufr=0.04 -o edited.xlsx");
    let filled = scratch.json(&format!(
        "fill blank.xlsx edited.xlsx {map} -o edited-report.xlsx"
    ));
    assert!(message(&filled, "inputs-edited").contains("Settings!"));
}

#[test]
fn every_job_says_that_a_typed_parameter_is_not_used() {
    let scratch = Scratch::new();
    scratch.json(&format!(
        "run {BILLS} --bootstrap 0 --paths 100 -o book.xlsx"
    ));
    scratch.json("recalc book.xlsx --set rb_speed=0.4 -o typed.xlsx");
    scratch.json("recalc book.xlsx -o saved.xlsx");
    scratch.json("new quarterly-report -o template.xlsx");
    for job in [
        "fit @",
        "curve @",
        "simulate @",
        "price instruments.csv @",
        "fill template.xlsx @ -o out.xlsx --force",
    ] {
        let typed = scratch.json(&job.replace('@', "typed.xlsx"));
        assert!(
            message(&typed, "edits-not-carried").contains("rb_speed"),
            "{job}"
        );
        assert!(
            !warnings(&scratch.json(&job.replace('@', "saved.xlsx")))
                .contains(&"edits-not-carried"),
            "{job}"
        );
    }
    let filled = scratch.json("fill template.xlsx book.xlsx -o report.xlsx");
    assert!(
        message(&filled, "setting-overridden")
            .contains("horizon (1 in the template, 10 in the input)")
    );
}

#[test]
fn a_new_curve_lists_what_is_still_last_quarters() {
    let scratch = Scratch::new();
    scratch.json(&format!("{PACK} --va 20bp -o q4.xlsx"));
    let next = "pack q4.xlsx --curve swap-quotes-next.csv -o q1.xlsx";
    assert!(
        message(&scratch.json(next), "inputs-carried")
            .contains("cashflows (cash-flows.csv), va (0.002)")
    );
    scratch.json("verify q1.xlsx");
    for job in [
        format!("{next} --va 15bp --cashflows cash-flows.csv"),
        "pack q4.xlsx -o again.xlsx".to_owned(),
    ] {
        assert!(
            !warnings(&scratch.json(&job)).contains(&"inputs-carried"),
            "{job}"
        );
    }
    assert!(
        String::from_utf8(scratch.run(next).stdout)
            .unwrap()
            .contains("volatility adjustment 0.200%")
    );
}

#[test]
fn default_clears_a_workbooks_setting() {
    let scratch = Scratch::new();
    let plain = scratch.json(&format!("{PACK} -o plain.xlsx"));
    scratch.json(&format!("{PACK} --va 20bp -o adjusted.xlsx"));
    assert_eq!(
        scratch.json("pack adjusted.xlsx --va default -o cleared.xlsx")["solvency"],
        plain["solvency"]
    );
    scratch.json("verify cleared.xlsx");

    scratch.json(&format!(
        "run {BILLS} --risk-price -0.2 --bootstrap 0 --paths 100 -o priced.xlsx"
    ));
    assert!(
        scratch
            .refusal("curve priced.xlsx --model cir", 2, "usage")
            .contains("--risk-price default")
    );
    assert_eq!(
        scratch.json("curve priced.xlsx --model cir --risk-price default")["settings"]["risk_price"],
        0.0
    );

    scratch.json(&format!("{PACK} --phase-in -o phased.xlsx"));
    let refusal = scratch.refusal(
        "pack phased.xlsx --convergence-speed 12% -o other.xlsx",
        2,
        "usage",
    );
    assert!(
        refusal.contains("rb_set_phase_in in phased.xlsx"),
        "{refusal}"
    );
}

#[test]
fn either_model_of_a_pack_serves_other_jobs() {
    let scratch = Scratch::new();
    let pack = scratch.json(&format!("{PACK} {MODELS} --model hull-white -o pack.xlsx"));
    assert!(
        !warnings(&pack).contains(&"setting-ignored"),
        "r0 starts the history's model"
    );
    for (model, block) in [("hull-white", "validation"), ("vasicek", "value_at_risk")] {
        let own = scratch.json(&format!("simulate pack.xlsx --model {model}"));
        for name in ["speed", "volatility"] {
            assert_near(
                &own["fit"]["params"][name],
                number(&pack[block]["params"][name]),
                1e-7,
            );
        }
    }
}

#[test]
fn a_history_keeps_its_settings_to_itself() {
    let scratch = Scratch::new();
    let pack = scratch.json(&format!(
        "{PACK} {MODELS} --params speed=0.1 --risk-price -0.1 -o pack.xlsx"
    ));
    let neutral = scratch.json("simulate pack.xlsx --model hull-white");
    assert_near(
        &neutral["fit"]["params"]["speed"],
        number(&pack["validation"]["params"]["speed"]),
        1e-7,
    );
    scratch.json("new quarterly-report -o template.xlsx");
    assert_eq!(
        scratch.json("fill template.xlsx pack.xlsx -o report.xlsx")["fit"]["params"]["speed"],
        0.1
    );
}

#[test]
fn instruments_stay_when_another_workbook_brings_the_curve() {
    let (scratch, model) = (
        Scratch::new(),
        "--model hull-white --option-quotes swaption-quotes.csv --paths 100",
    );
    scratch.json(&format!(
        "price instruments.csv {model} --curve swap-quotes.csv -o prices.xlsx"
    ));
    scratch.json(&format!(
        "run {model} --curve swap-quotes-next.csv -o next.xlsx"
    ));
    let direct = scratch.json(&format!(
        "price instruments.csv {model} --curve swap-quotes-next.csv"
    ));
    let filled = scratch.json("fill prices.xlsx next.xlsx -o filled.xlsx");
    let total = |report: &Value| numbers(&report["prices"], "value").iter().sum::<f64>();
    assert_near(&total(&filled).into(), total(&direct), 0.01);
    scratch.json("verify filled.xlsx");
}

#[test]
fn the_bridge_tells_the_passage_of_time_from_new_cash_flows() {
    let scratch = Scratch::new();
    let later = "2030-12-31,900,0\n2046-12-31,0,1000\n";
    scratch.write(
        "q4.csv",
        format!("date,assets,liabilities\n2027-02-01,50,40\n{later}"),
    );
    scratch.write("q1.csv", format!("date,assets,liabilities\n{later}"));
    let job = "pack --ufr 3.3% --cra 10bp --regime 2015";
    scratch.json(&format!(
        "{job} --curve swap-quotes.csv --cashflows q4.csv -o q4.xlsx"
    ));
    scratch.json(&format!(
        "{job} --curve swap-quotes-next.csv --cashflows q1.csv -o q1.xlsx"
    ));
    let aged = scratch.json(&format!(
        "{job} --curve swap-quotes.csv --valuation-date 2027-03-31 --cashflows q1.csv -o aged.xlsx"
    ));
    let bridge = &scratch.json("diff q4.xlsx q1.xlsx")["changes"]["bridge"];
    let steps: Vec<&Value> = bridge
        .as_array()
        .unwrap()
        .iter()
        .map(|step| &step["step"])
        .collect();
    assert_eq!(
        steps,
        [
            "Old requirement",
            "Passage of time",
            "Market rates",
            "New requirement"
        ]
    );
    assert_near(&bridge[1]["scr"], number(&aged["solvency"]["scr"]), 1e-9);
}

#[test]
fn beside_a_curve_a_panel_states_its_own_convention() {
    let scratch = Scratch::new();
    let yields = panel(60, |date, column, tenor| {
        3.0 + 0.1 * tenor + wave(date, column, tenor)
    });
    let job = format!("{PACK} panel.csv --model vasicek2 --paths 1000 -o pack.xlsx");
    let table = &yields[yields.to_lowercase().find("date").unwrap()..];
    scratch.write("panel.csv", table);
    let advice = message(&scratch.json(&job), "quotes-assumed")
        .split('"')
        .nth(1)
        .unwrap()
        .to_owned();
    scratch.write("panel.csv", format!("{advice}\n{table}"));
    for curves in ["", "--quotes par --coupon-frequency 1"] {
        assert_eq!(
            scratch.json(&format!("{job} {curves}"))["panel"]["quotes"],
            "par rates, 2 coupons a year"
        );
        scratch.json("verify pack.xlsx");
    }
}
