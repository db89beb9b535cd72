//! The results of a job that calibrates one model.

use crate::error::Warning;
use crate::estimation::{CalibratedModel, Compared, Diagnostics, RateForecast, Uncertainty};
use crate::input::{Origin, Tables};
use crate::math::special::normal_quantile;
use crate::models::{Ability, Role, Tree};
use crate::pricing::{Curve, Instrument, Price};
use crate::request::Settings;

/// All that a workbook shows.
pub struct ModelRun {
    /// The settings that were given, and the record of how the data was read.
    pub given: Settings,
    /// With the derived defaults filled in.
    pub used: Settings,
    pub origin: Origin,
    pub tables: Tables,
    pub calibrated: CalibratedModel,
    /// Every series of a run on several; otherwise empty.
    pub comparison: Vec<Compared>,
    pub tree: Option<Tree>,
    pub curve: Option<Curve>,
    pub uncertainty: Option<Uncertainty>,
    pub diagnostics: Option<Diagnostics>,
    pub rate_forecast: Option<RateForecast>,
    pub prices: Vec<(Instrument, Price)>,
    pub warnings: Vec<Warning>,
}

impl ModelRun {
    /// The 95% interval to quote for a fitted parameter: a bootstrap's where one suits, else ± 1.96 sandwich errors.
    pub fn interval(&self, index: usize) -> Option<[Option<f64>; 2]> {
        let (fit, role) = (
            self.calibrated.fit()?,
            self.calibrated.plan.model.parameters()[index].role,
        );
        let reach = normal_quantile(0.975) * fit.robust_std_errors[index]?;
        match &self.uncertainty {
            Some(found)
                if role != Role::Speed || self.calibrated.plan.model.can(Ability::Regression) =>
            {
                found.quoted(index, role)
            }
            _ => Some([
                Some(fit.params[index] - reach),
                Some(fit.params[index] + reach),
            ]),
        }
    }
}
