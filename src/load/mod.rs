//! Opening a job's files. Each is read with the settings that `request` has decided so far.

mod history;
mod input_file;
mod inputs;
mod job_workbook;
mod our_workbook;

pub use history::{History, NamedReading};
pub use input_file::InputFile;
pub use inputs::{Inputs, Loaded, for_a_model, for_a_pack, with_tables};
pub use job_workbook::{JobWorkbook, UnreadSheet};
pub use our_workbook::{
    OurWorkbook, check_format, has_result_names, is_ours, is_pack, recorded_series,
    refuse_projection_report,
};
