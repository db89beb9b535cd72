//! Holds `src` to the design in docs/architecture.md. Code under `#[cfg(test)]` is exempt.
//!
//! These tests only read the source, so they also run without a build of the crate:
//!
//! ```sh
//! CARGO_MANIFEST_DIR=$PWD rustc --edition 2024 --test tests/cli/layers.rs -o target/layers
//! target/layers
//! ```

// The paths are spelt out so that they also hold when this file is the root of a crate.
#[path = "layers/circles.rs"]
mod circles;
#[path = "layers/examples.rs"]
mod examples;
#[path = "layers/imports.rs"]
mod imports;
#[path = "layers/rules.rs"]
mod rules;
#[path = "layers/source_file.rs"]
mod source_file;
#[path = "layers/tokens.rs"]
mod tokens;

use imports::Crate;
use std::fs;
use std::path::Path;
use std::sync::LazyLock;

static SOURCE: LazyLock<Crate> = LazyLock::new(|| Crate::load(|name| read(&format!("src/{name}"))));

fn read(name: &str) -> Option<String> {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).ok()
}

#[track_caller]
fn assert_none(breaches: impl IntoIterator<Item = String>) {
    let breaches = Vec::from_iter(breaches);
    assert!(breaches.is_empty(), "{}", breaches.join("\n"));
}

#[test]
fn every_module_has_a_layer() {
    assert_none(rules::modules_without_a_layer(&SOURCE));
}

#[test]
fn no_module_imports_one_above_it() {
    assert_none(rules::imports_against_the_order(&SOURCE));
}

#[test]
fn only_xlsx_and_calc_use_the_spreadsheet_crates() {
    assert_none(rules::spreadsheet_crates_elsewhere(&SOURCE));
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    assert_none(circles::among_files(&SOURCE.imports()));
}

#[test]
fn no_sibling_folders_import_each_other_in_a_circle() {
    assert_none(circles::among_sibling_folders(&SOURCE.imports()));
}

#[test]
fn only_request_and_the_settings_sheet_name_a_key() {
    assert_none(rules::keys_outside_request(&SOURCE));
}

#[test]
fn the_engine_names_no_flag() {
    assert_none(rules::flags_in_the_engine(&SOURCE));
}

#[test]
fn only_cli_uses_the_terminal() {
    assert_none(rules::terminal_outside_cli(&SOURCE));
}

#[test]
fn only_models_and_their_formulas_name_a_model() {
    // The contract test holds this list to the help.
    let flags = read("tests/contract/flags.txt").unwrap();
    let models: Vec<&str> = flags
        .lines()
        .filter_map(|line| line.strip_prefix("--model "))
        .collect();
    assert!(models.contains(&"vasicek"), "{models:?}");

    assert_none(rules::model_names_elsewhere(&SOURCE, &models));
}
