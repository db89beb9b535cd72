//! The Settings sheet: an input cell for every setting, with the value used beside it.
//!
//! No other sheet names a setting. Each gets the cells that it needs from here, as named fields.

mod chosen;
mod digest;
mod job;
mod model;
mod pack;
mod slot;
mod table;

pub use chosen::chosen;
pub use digest::affecting_results;
pub use job::of_job;
pub use model::{SettingCells, add_for_model};
pub use pack::{Followed, PackSettings};
pub use slot::{Slot, by_setting, column};
pub use table::{NAME, blank};
