//! The results of a job that calibrates one model.

use crate::error::Warning;
use crate::estimation::{
    CalibratedModel, Compared, Diagnostics, Interval, Method, Prediction, RateForecast, Uncertainty,
};
use crate::input::{Origin, Tables};
use crate::math::special::normal_quantile;
use crate::models::{Role, Tree};
use crate::pricing::{Curve, Instrument, Price};
use crate::rates::Frequency;
use crate::request::Settings;

/// A calibrated model, and whichever results the job computed from it.
pub struct ModelRun {
    /// The settings that were given, and the record of how the data was read.
    pub given: Settings,
    /// The same settings, with the values that the data decided filled in.
    pub used: Settings,
    pub origin: Origin,
    pub tables: Tables,
    pub calibrated: CalibratedModel,
    /// Every series of a run on several. It is empty for a run on one.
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
    /// The 95% interval that a summary shows, whose coverage is measured. A speed has one only
    /// after a bootstrap.
    pub fn interval(&self, index: usize) -> Option<Interval> {
        let model = self.calibrated.plan.model;
        let role = model.parameters()[index].role;
        // After a fit by moments, only the level's interval covers as often as it claims.
        let falls_short = self.calibrated.plan.method == Method::Gmm && role != Role::Level;
        if falls_short || !model.has_measured_interval(index) {
            return None;
        }
        match role {
            Role::Speed => Some(self.uncertainty.as_ref()?.speed.as_ref()?.interval_95),
            _ => self.calibrated.interval_by_formula(index),
        }
    }

    pub fn prediction(&self) -> Option<&Prediction> {
        self.rate_forecast.as_ref()?.prediction.as_ref()
    }

    /// The textbook's 95% interval, which often covers less than that. It is a bootstrap's where one
    /// suits, and otherwise reaches 1.96 sandwich errors to either side.
    pub fn textbook_interval(&self, index: usize) -> Option<Interval> {
        let model = self.calibrated.plan.model;
        let role = model.parameters()[index].role;
        let fit = self.calibrated.fit()?;
        let reach = normal_quantile(0.975) * fit.robust_std_errors[index]?;

        // Percentiles would double the bias of a speed, and only a regression's has the grid's.
        let has_bootstrap_interval = role != Role::Speed || model.is_regression();
        match &self.uncertainty {
            Some(uncertainty) if has_bootstrap_interval => uncertainty.quoted(index, role),
            _ => Some([
                Some(fit.params[index] - reach),
                Some(fit.params[index] + reach),
            ]),
        }
    }

    /// Returns the frequency of the history or the panel that the model was fitted to.
    pub fn frequency(&self) -> Option<Frequency> {
        let of_series = self.calibrated.sample().map(|sample| &sample.clock);
        let of_panel = self.calibrated.panel.as_ref().map(|fit| &fit.panel.clock);
        of_series.or(of_panel).map(|clock| clock.frequency)
    }
}
