//! Paths of the short rate. A kernel steps a block of paths, and threads share the blocks.

mod draws;
mod estimate;
mod forecast;
mod generator;
mod indices;
mod kernels;
mod paths;
mod sample_paths;
mod samples;
mod time_grid;
mod variable;
mod walker;
mod yields;

pub use draws::Draws;
pub use estimate::Estimate;
pub use forecast::{FanPoint, Forecast, QUANTILES};
pub use generator::{Additions, Excess, Generator, States};
pub use indices::{Index, Indices};
pub use paths::{ParameterUncertainty, Simulation};
pub use sample_paths::SamplePath;
pub use samples::{Noise, Samples};
pub use time_grid::{TimeGrid, round_times};
pub use variable::{Variable, par_yield};
pub use walker::Walker;
pub use yields::Yields;
