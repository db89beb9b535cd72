//! Tables of cases for precedence and inheritance. Settings are written as `name=value` pairs with
//! spaces between them.

use super::layers::Layers;
use super::model::ModelRequest;
use super::pack::{PackData, PackRequest};
use super::resolve::{EarlierRun, Resolved, Workload};
use super::saved::SavedSettings;
use super::settings::Settings;
use super::source::{SettingSource, blame};
use super::table::{DefaultValue, Key, TABLE};
use super::template::TemplateSettings;
use crate::error::{Error, Place, Result};

fn flags(text: &str) -> Settings {
    let mut settings = Settings::default();
    for pair in text.split_whitespace() {
        let (name, value) = pair.split_once('=').unwrap();
        settings.set(name, value).unwrap();
    }
    settings
}

fn saved(text: &str, source: SettingSource, is_ours: bool) -> SavedSettings {
    let typed = flags(text);
    let mut cells = Settings::default();
    for setting in TABLE {
        if let Some(value) = typed.given(setting.key) {
            cells.put(setting.key, value.clone(), source.clone());
        }
    }
    SavedSettings { cells, is_ours }
}

fn in_template() -> SettingSource {
    SettingSource::Template(Place::file("report.xlsx").sheet(Some("Inputs")).cell("B2"))
}

fn in_workbook() -> SettingSource {
    SettingSource::Workbook(Place::file("q4.xlsx").sheet(Some("Settings")).cell("B9"))
}

/// The layers of a job on one of our workbooks.
fn layers(given: &str, template: &str, workbook: &str) -> Layers {
    let mut layers = Layers::of_flags(&flags(given));
    layers.add_workbook(saved(workbook, in_workbook(), true));
    let saved = saved(template, in_template(), false);
    layers.add_template(&TemplateSettings { saved });
    layers
}

/// Resolves a job on a workbook whose run had the settings `recorded`, and whose cells may have
/// been edited since.
fn rerun(given: &str, recorded: &str, edits: &str, workload: Workload) -> Result<Resolved> {
    let earlier = EarlierRun {
        settings: saved(recorded, SettingSource::Record, true).cells,
        place: Place::file("q4.xlsx"),
        file_name: "q4.xlsx".to_owned(),
    };
    layers(given, "", &format!("{recorded} {edits}")).resolve(workload, Some(&earlier))
}

/// The settings that are given, in the order of the table.
fn shown(settings: &Settings) -> String {
    let pairs = TABLE
        .iter()
        .filter_map(|setting| Some(format!("{}={}", setting.name, settings.given(setting.key)?)));
    pairs.collect::<Vec<_>>().join(" ")
}

#[test]
fn every_stated_default_is_a_value_of_its_setting() {
    for setting in TABLE {
        let has_default = Settings::default().get(setting.key).is_some();
        let states_one = matches!(setting.fallback, DefaultValue::Value(_));
        assert_eq!(has_default, states_one, "{}", setting.name);
    }
}

#[test]
fn the_strongest_layer_decides_and_is_remembered() {
    let cases = [
        // flags, template, workbook, the horizon, its source
        (
            "horizon=1",
            "horizon=2",
            "horizon=3",
            1.0,
            SettingSource::Flag,
        ),
        ("", "horizon=2", "horizon=3", 2.0, in_template()),
        ("", "", "horizon=3", 3.0, in_workbook()),
        ("", "", "", 10.0, SettingSource::Default),
        (
            "horizon=default",
            "horizon=2",
            "horizon=3",
            10.0,
            SettingSource::Default,
        ),
        ("steps=5", "paths=7", "horizon=3", 3.0, in_workbook()),
    ];
    for (given, template, workbook, horizon, source) in cases {
        let merged = layers(given, template, workbook).merged();
        let case = format!("{given} | {template} | {workbook}");
        assert_eq!(merged.number(Key::Horizon), Some(horizon), "{case}");
        assert_eq!(*merged.source(Key::Horizon), source, "{case}");
    }
}

#[test]
fn a_template_yields_its_unit_and_what_comes_with_the_inputs_curve() {
    let cases = [
        // template, workbook, the result
        ("unit=percent resample=monthly", "", "resample=monthly"),
        (
            "ufr=0.03 va=0.002 seed=2",
            "seed=3",
            "ufr=0.03 va=0.002 seed=2",
        ),
        (
            "curve=old.csv ufr=0.03 va=0.002 seed=2",
            "curve=new.csv ufr=0.04 seed=3",
            "curve=new.csv ufr=0.04 seed=2",
        ),
    ];
    for (template, workbook, expected) in cases {
        assert_eq!(shown(&layers("", template, workbook).merged()), expected);
    }
}

#[test]
fn reading_settings_apply_in_a_users_workbook_and_are_a_record_in_ours() {
    for (is_ours, expected) in [(false, "resample=monthly seed=2"), (true, "seed=2")] {
        let mut layers = Layers::default();
        layers.add_workbook(saved("resample=monthly seed=2", in_workbook(), is_ours));
        assert_eq!(shown(&layers.merged()), expected);
    }
}

#[test]
fn a_rerun_drops_what_has_lost_its_subject() {
    let dated = "curve=q4.csv quotes=par valuation-date=2026-12-31";
    let cases = [
        // flags, the earlier run, edits to its cells, the result, whether the curve is embedded
        ("", dated, "", dated, true),
        ("curve=q1.csv", dated, "", "curve=q1.csv quotes=par", false),
        ("", dated, "curve=q1.csv", "curve=q1.csv quotes=par", false),
        ("curve=q4.csv", dated, "", "curve=q4.csv quotes=par", false),
        (
            "curve=q1.csv valuation-date=2026-12-31",
            dated,
            "",
            "curve=q1.csv quotes=par valuation-date=2026-12-31",
            false,
        ),
        (
            "curve=q1.csv",
            dated,
            "valuation-date=2027-03-31",
            "curve=q1.csv quotes=par valuation-date=2027-03-31",
            false,
        ),
        (
            "curve=q1.csv",
            "quotes=par coupon-frequency=2",
            "",
            "curve=q1.csv",
            false,
        ),
        (
            "model=cir",
            "start=speed=0.2 seed=2",
            "",
            "model=cir seed=2",
            false,
        ),
        (
            "model=cir",
            "risk-price=0",
            "",
            "model=cir risk-price=0",
            false,
        ),
        (
            "model=cir params=default",
            "params=speed=0.2",
            "",
            "model=cir",
            false,
        ),
        (
            "seed=2",
            "start=speed=0.2",
            "",
            "start=speed=0.2 seed=2",
            false,
        ),
    ];
    for (given, recorded, edits, expected, is_embedded) in cases {
        let resolved = rerun(given, recorded, edits, Workload::Whole).unwrap();
        let case = format!("{given} | {recorded} | {edits}");
        assert_eq!(shown(&resolved.settings), expected, "{case}");
        assert_eq!(
            resolved.embedded.contains(&Key::Curve),
            is_embedded,
            "{case}"
        );
    }
}

#[test]
fn another_model_must_be_given_its_parameters_again() {
    let cases = [
        // flags, the earlier run, the setting that is refused
        ("model=cir", "params=speed=0.2", Some("params")),
        ("model=cir", "risk-price=-0.2", Some("risk-price")),
        ("model=cir params=speed=0.2", "params=speed=0.2", None),
        ("model=vasicek", "params=speed=0.2", None),
    ];
    for (given, recorded, refused) in cases {
        let refusal = rerun(given, recorded, "", Workload::Whole).err();
        let message = refusal.map(|refusal| refusal.to_string());
        let start = refused.map(|name| format!("q4.xlsx: its setting {name} was for Vasicek"));
        assert_eq!(
            message.as_deref().and_then(|text| text.split(',').next()),
            start.as_deref()
        );
    }
}

#[test]
fn a_new_curve_or_date_warns_of_inputs_that_are_still_the_old_ones() {
    let pack = "r0=0.02 curve=q4.csv va=0.002 cashflows=flows.csv";
    let cases = [
        // flags, the earlier run, what is listed
        (
            "curve=q1.csv",
            pack,
            Some("cashflows (flows.csv), va (0.002), r0 (0.02)"),
        ),
        (
            "valuation-date=2027-03-31 va=0.002 r0=0.02",
            pack,
            Some("cashflows (flows.csv)"),
        ),
        ("curve=q1.csv", "curve=q4.csv va=published", None),
        ("curve=q1.csv", "curve=q4.csv va=0", None),
        ("seed=2", pack, None),
    ];
    for (given, recorded, listed) in cases {
        let warnings = rerun(given, recorded, "", Workload::Whole)
            .unwrap()
            .warnings;
        let list = warnings.first().map(|warning| {
            let (_, rest) = warning.message.split_once("q4.xlsx: ").unwrap();
            rest.split_once(". Give").unwrap().0
        });
        assert_eq!(list, listed, "{given} | {recorded}");
    }
}

#[test]
fn a_job_of_one_model_takes_that_models_share_of_a_pack() {
    let pack = "params=speed=0.1 r0=0.02 curve=q4.csv option-quotes=swaptions.csv";
    let cases = [
        // flags, the result, whether the history is dropped
        ("", "params=speed=0.1 r0=0.02 curve=q4.csv", false),
        (
            "model=hull-white",
            "model=hull-white curve=q4.csv option-quotes=swaptions.csv",
            true,
        ),
    ];
    for (given, expected, drops_history) in cases {
        let resolved = rerun(given, pack, "", Workload::OneModelOfAPack).unwrap();
        assert_eq!(shown(&resolved.settings), expected);
        assert_eq!(resolved.drops_history, drops_history);
    }
}

#[test]
fn a_pack_gives_each_role_to_the_named_model_or_a_default() {
    let cases = [
        // flags, has a history, has option quotes, the real-world model, the risk-neutral one
        ("", false, false, None, None),
        ("", true, false, Some("vasicek"), None),
        ("", false, true, None, Some("hull-white")),
        ("model=cir", true, true, Some("cir"), Some("hull-white")),
        ("model=cir", false, false, None, Some("cir")),
        ("model=cir r0=2%", false, false, Some("cir"), None),
        ("model=bdt", true, true, Some("vasicek"), Some("bdt")),
        (
            "measure=risk-neutral",
            true,
            false,
            Some("vasicek"),
            Some("vasicek"),
        ),
    ];
    for (given, has_history, has_option_quotes, real_world, risk_neutral) in cases {
        let data = PackData {
            has_history,
            has_option_quotes,
        };
        let request = PackRequest::new(&flags(given), data).unwrap();
        let name = |request: ModelRequest| request.fit.model.name();
        assert_eq!(request.real_world.map(name), real_world, "{given} {data:?}");
        assert_eq!(
            request.risk_neutral.map(|neutral| name(neutral.model)),
            risk_neutral,
            "{given} {data:?}"
        );
    }
}

#[test]
fn a_refusal_says_where_a_setting_came_from_unless_it_was_typed() {
    let of_the_template = Some("report.xlsx, sheet \"Inputs\", cell B2");
    let of_the_workbook = Some("q4.xlsx, sheet \"Settings\", cell B9");
    let cases = [
        // flags, template, workbook, the cell that is named
        ("optimizer=lm", "optimizer=lm", "optimizer=lm", None),
        ("", "optimizer=lm", "", of_the_template),
        ("", "", "optimizer=lm", of_the_workbook),
        ("", "", "optimizer=nelder-mead", None),
    ];
    for (given, template, workbook, cell) in cases {
        let request = ModelRequest::new(&layers(given, template, workbook).merged()).unwrap();
        let error = blame(Error::usage("No."), &[&request.fit.optimizer.from]);
        let expected = cell.map_or("No.".to_owned(), |cell| {
            format!(
                "No. That setting comes from rb_set_optimizer in {cell}. Change it there, or \
                 --optimizer default clears it."
            )
        });
        assert_eq!(error.to_string(), expected);
    }
}
