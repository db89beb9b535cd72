//! Made-up crates that break each rule, to show that the checks can fail.

use super::imports::Crate;
use super::{circles, rules};

fn made_up(files: &[(&str, &str)]) -> Crate {
    Crate::load(|wanted| {
        let (_, text) = files.iter().find(|(name, _)| *name == wanted)?;
        Some((*text).to_owned())
    })
}

#[track_caller]
fn assert_lists(breaches: impl IntoIterator<Item = String>, expected: &[&str]) {
    assert_eq!(Vec::from_iter(breaches), expected);
}

#[test]
fn a_circle_is_found_through_re_exports_and_inline_paths() {
    let source = made_up(&[
        ("lib.rs", "mod rates;"),
        (
            "rates/mod.rs",
            "mod a; mod b; mod c; pub use b::B as Bee; pub use c::*;",
        ),
        (
            "rates/a.rs",
            "use super::{self as rates, {Bee}}; pub fn a() {}",
        ),
        ("rates/b.rs", "use crate::rates; pub struct B(rates::C);"),
        ("rates/c.rs", "pub struct C; fn c() { super::a::a() }"),
    ]);
    assert_lists(
        circles::among_files(&source.imports()),
        &["rates/a.rs -> rates/b.rs (B) -> rates/c.rs (C) -> rates/a.rs (a)"],
    );
}

#[test]
fn a_child_that_imports_from_its_parent_makes_a_circle() {
    let source = made_up(&[
        ("lib.rs", "mod rates;"),
        ("rates/mod.rs", "mod fit; pub use fit::fit; struct Series;"),
        ("rates/fit.rs", "use super::Series; pub fn fit() {}"),
    ]);
    assert_lists(
        circles::among_files(&source.imports()),
        &["rates/fit.rs -> rates/mod.rs (Series) -> rates/fit.rs (fit)"],
    );
}

#[test]
fn super_in_an_inline_module_is_the_same_file() {
    let source = made_up(&[
        ("lib.rs", "mod rates; pub use rates::Series;"),
        (
            "rates.rs",
            "pub struct Series; mod inner { use super::Series; }",
        ),
    ]);
    let imports = source.imports();
    assert_lists(
        imports.iter().map(|import| import.from.name.clone()),
        &["lib.rs"],
    );
}

#[test]
fn folders_can_make_a_circle_where_their_files_do_not() {
    let source = made_up(&[
        ("lib.rs", "mod a; mod b;"),
        ("a/mod.rs", "pub mod low; use crate::b::B;"),
        ("a/low.rs", "pub struct Low;"),
        ("b/mod.rs", "pub struct B(crate::a::low::Low);"),
    ]);
    assert_lists(circles::among_files(&source.imports()), &[]);
    assert_lists(
        circles::among_sibling_folders(&source.imports()),
        &["a -> b (B, in a/mod.rs) -> a (Low, in b/mod.rs)"],
    );
}

#[test]
fn forbidden_imports_are_found() {
    let source = made_up(&[
        ("lib.rs", "mod math; mod rates; mod xlsx; mod stray;"),
        ("math.rs", "use super::rates::Series; pub fn mean() {}"),
        (
            "rates.rs",
            "use crate::{math::mean, xlsx::Cell}; use zip::ZipWriter;",
        ),
        (
            "xlsx.rs",
            "use crate::math::mean; pub struct Cell(crate::rates::Series, zip::Zip);",
        ),
        ("stray.rs", ""),
    ]);
    assert_lists(
        rules::imports_against_the_order(&source),
        &[
            "math.rs imports crate::rates",
            "rates.rs imports crate::xlsx",
            "xlsx.rs imports crate::rates",
        ],
    );
    assert_lists(
        rules::spreadsheet_crates_elsewhere(&source),
        &["rates.rs uses zip"],
    );
    assert_lists(
        rules::modules_without_a_layer(&source),
        &["stray has no place in the order of layers"],
    );
}

#[test]
fn forbidden_words_are_found() {
    let source = made_up(&[
        ("lib.rs", "mod report; mod request; mod risk;"),
        ("request.rs", "pub enum Key { Seed }"),
        (
            "report/mod.rs",
            "mod settings; use crate::request as asked; type K = asked::Key;",
        ),
        ("report/settings.rs", "use crate::request::Key;"),
        (
            "risk.rs",
            r#"fn f() { println!("Give --seed. <!--a --(1)"); g('"', "cir", "a cir") }"#,
        ),
    ]);
    assert_lists(
        rules::keys_outside_request(&source),
        &["report/mod.rs names Key"],
    );
    assert_lists(
        rules::flags_in_the_engine(&source),
        &["risk.rs names --seed"],
    );
    assert_lists(
        rules::terminal_outside_cli(&source),
        &["risk.rs uses println"],
    );
    assert_lists(
        rules::model_names_elsewhere(&source, &["cir"]),
        &["risk.rs names the model cir"],
    );
}

#[test]
fn tests_comments_and_strings_import_nothing() {
    let math = r##"
        // use crate::cli::A;
        const TEXT: [&str; 2] = ["\" crate::cli::B", r#"" crate::cli::C"#];
        #[cfg(test)]
        fn helper<'a, T>(_: &'a T) { let _ = '}'; crate::cli::d() }
        #[cfg(test)]
        mod tests;
        use crate::rates::Series;
    "##;
    let source = made_up(&[
        ("lib.rs", "mod cli; mod math; mod rates;"),
        ("cli.rs", ""),
        ("math.rs", math),
        ("rates.rs", ""),
    ]);
    assert_lists(
        rules::imports_against_the_order(&source),
        &["math.rs imports crate::rates"],
    );
}
