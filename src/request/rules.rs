//! The request for Solvency II's curve.

use super::settings::Settings;
use super::source::{Sourced, blame};
use super::table::Key;
use crate::error::{Error, Result};
use crate::regulation::solvency2::Regime;
use crate::words::percent;
use chrono::NaiveDate;

/// What is left open here takes the published curve's value, or else the euro's.
#[derive(Clone, Debug)]
pub struct RulesRequest {
    pub valuation_date: Sourced<Option<NaiveDate>>,
    pub regime: Option<Regime>,
    pub ufr: Sourced<Option<f64>>,
    pub cra: Sourced<Option<f64>>,
    /// This is `None` for the published adjustment too.
    pub va: Sourced<Option<f64>>,
    pub wants_published_va: bool,
    pub last_liquid_point: Sourced<Option<f64>>,
    pub first_smoothing_point: Option<f64>,
    pub convergence_speed: Sourced<Option<f64>>,
    pub phase_in: Sourced<bool>,
    /// A model is to follow the prescribed curve, and not the quotes as they are.
    pub wants_prescribed_curve: bool,
}

impl RulesRequest {
    pub(super) fn new(settings: &Settings) -> Self {
        let curve_parameters = [
            Key::Ufr,
            Key::Cra,
            Key::Va,
            Key::Llp,
            Key::Fsp,
            Key::ConvergenceSpeed,
        ];
        let has_a_parameter = curve_parameters.into_iter().any(|key| settings.has(key));

        Self {
            valuation_date: settings.sourced(Key::ValuationDate, Settings::date),
            regime: settings.choice(Key::Regime, [Regime::Of2015, Regime::Of2027], Regime::name),
            ufr: settings.sourced(Key::Ufr, Settings::number),
            cra: settings.sourced(Key::Cra, Settings::number),
            va: settings.sourced(Key::Va, Settings::number),
            wants_published_va: settings.is(Key::Va, "published"),
            last_liquid_point: settings.sourced(Key::Llp, Settings::number),
            first_smoothing_point: settings.number(Key::Fsp),
            convergence_speed: settings.sourced(Key::ConvergenceSpeed, Settings::number),
            phase_in: settings.sourced(Key::PhaseIn, Settings::is_on),
            wants_prescribed_curve: has_a_parameter || settings.is_on(Key::PhaseIn),
        }
    }

    /// Refuses a rate outside its setting's range, which is nearly always a missing % sign.
    pub fn check_ranges(&self) -> Result<()> {
        for rate in [&self.ufr, &self.cra, &self.va, &self.convergence_speed] {
            let setting = rate.setting();
            if let Some(value) = rate.value.filter(|value| !setting.range.contains(value)) {
                let message = format!(
                    "--{}: {value} is a decimal, so it means {}. Write it with % or bp.",
                    setting.name,
                    percent(value)
                );
                return Err(blame(Error::usage(message), &[&rate.from]));
            }
        }
        Ok(())
    }
}
