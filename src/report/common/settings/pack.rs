//! The Settings sheet of a regulatory pack.

use super::slot::{Slot, cell_of};
use super::table;
use crate::report::common::builder::Builder;
use crate::report::common::provenance::Provenance;
use crate::request::Key;
use crate::xlsx::Cell;

/// What the other sheets of a pack take from its settings.
pub struct PackSettings {
    pub slots: Vec<Slot>,
    pub ufr: Cell,
    pub cra: Cell,
    pub convergence_speed: Cell,
}

pub fn add_for_pack(book: &mut Builder, run: &Provenance) -> PackSettings {
    let (sheet, slots) = table::of_run(run, &[], &[]);
    book.add(sheet);
    PackSettings {
        ufr: cell_of(&slots, Key::Ufr),
        cra: cell_of(&slots, Key::Cra),
        convergence_speed: cell_of(&slots, Key::ConvergenceSpeed),
        slots,
    }
}
