//! The limits on the size of an input. The refusals quote these figures in their own text.

pub const MAX_OBSERVATIONS: usize = 1_000_000;
pub const MAX_BYTES: u64 = 200_000_000;
/// A text file may have as many lines as a sheet of Excel has rows.
pub const MAX_LINES: usize = 1_048_576;
