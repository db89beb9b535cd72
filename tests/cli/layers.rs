//! Imports point one way, as docs/architecture.md draws them.

use crate::scratch::{project, source_text};

/// Each may import those after it.
const ENGINE: [&str; 8] = [
    "risk",
    "estimation",
    "regulation",
    "pricing",
    "simulation",
    "models",
    "rates",
    "math",
];
const LEAVES: [&str; 3] = ["error", "progress", "words"];

fn assert_imports(module: &str, allowed: &[&str]) {
    let source = source_text(&project("src").join(module));
    for rest in source.split("crate::").skip(1) {
        let imported = rest
            .split(|letter: char| !letter.is_ascii_lowercase())
            .next()
            .unwrap();
        assert!(
            imported == module || LEAVES.contains(&imported) || allowed.contains(&imported),
            "{module} imports crate::{}",
            rest.lines().next().unwrap()
        );
    }
    for library in [
        "calamine::",
        "cellrune::",
        "quick_xml::",
        "rust_xlsxwriter::",
        "zip::",
    ] {
        assert!(
            !source.contains(library) || module == "xlsx",
            "{module} and {library}"
        );
    }
}

#[test]
fn no_module_imports_one_above_it() {
    for (index, module) in ENGINE.iter().enumerate() {
        assert_imports(module, &ENGINE[index..]);
    }
    assert_imports("xlsx", &["math"]);
    assert_imports("request", &[]);
    assert_imports("export", &ENGINE);
}
