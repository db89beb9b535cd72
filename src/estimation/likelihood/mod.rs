//! What maximum likelihood needs and gives, whether the data are a history or a panel.

mod estimate;
mod fit;
mod sampling_distribution;
mod transform;

pub use estimate::MlEstimate;
pub use fit::{Fit, JTest, MomentFit, NestedFit};
pub use transform::{ParameterTransform, REFIT_TOLERANCE};
