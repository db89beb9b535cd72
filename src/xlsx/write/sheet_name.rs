//! The names of sheets, kept once each for the life of the process.
//!
//! Every `Cell` holds its sheet's name, and a long workbook clones millions of cells. A shared
//! `&'static str` costs nothing to copy, where a counted pointer would cost two atomic operations.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

/// Returns the lasting copy of `name`. Memory grows only with the number of distinct names.
pub fn intern(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());

    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = names.get(name) {
        return known;
    }
    let lasting: &'static str = Box::leak(name.into());
    names.insert(lasting);
    lasting
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_made_at_run_time_is_kept_once() {
        let name = |currency: &str| intern(&format!("Curves {currency}"));
        assert_eq!(name("USD"), "Curves USD");
        assert!(std::ptr::eq(name("USD"), name("USD")));
        assert_ne!(name("USD"), name("EUR"));
    }
}
