//! The request for Solvency II's curve.

use super::settings::{FormerRules, Settings};
use super::source::{Sourced, blame};
use super::table::{Key, Kind, TABLE};
use super::value::Value;
use crate::error::{Error, Result};
use crate::estimation::SmoothForm;
use crate::regulation::solvency2::Regime;
use crate::words::percent;
use chrono::NaiveDate;

/// What is left open here takes the published curve's value, or else the currency's usual one.
/// Figures that were given by currency appear only in what `for_currency` returns.
#[derive(Clone, Debug)]
pub struct RulesRequest {
    pub valuation_date: Sourced<Option<NaiveDate>>,
    /// This is the other way to make a curve from quotes, and excludes the prescribed one.
    pub smooth: Sourced<Option<SmoothForm>>,
    pub regime: Option<Regime>,
    pub ufr: Sourced<Option<f64>>,
    pub cra: Sourced<Option<f64>>,
    /// This is `None` for the published adjustment too.
    pub va: Sourced<Option<f64>>,
    pub wants_published_va: bool,
    pub last_liquid_point: Sourced<Option<f64>>,
    pub convergence_period: Sourced<Option<f64>>,
    pub first_smoothing_point: Option<f64>,
    pub convergence_speed: Sourced<Option<f64>>,
    pub phase_in: Sourced<bool>,
    /// A model is to follow the prescribed curve, and not the quotes as they are.
    pub wants_prescribed_curve: bool,
    pub allows_estimate: bool,
    /// A pack sets this once it has worked out the firm's own adjustment for the 2027 rules.
    pub own_va: Option<f64>,
    pub former: FormerRules,
    settings: Settings,
}

impl RulesRequest {
    pub(super) fn new(settings: &Settings) -> Self {
        let curve_parameters = [
            Key::Ufr,
            Key::Cra,
            Key::Va,
            Key::Llp,
            Key::ConvergencePeriod,
            Key::Fsp,
            Key::ConvergenceSpeed,
        ];
        let has_a_parameter = curve_parameters.into_iter().any(|key| settings.has(key));

        Self {
            valuation_date: settings.sourced(Key::ValuationDate, Settings::date),
            smooth: settings.sourced(Key::Smooth, |settings, key| {
                settings.choice(key, SmoothForm::ALL, SmoothForm::name)
            }),
            regime: settings.choice(Key::Regime, [Regime::Of2015, Regime::Of2027], Regime::name),
            ufr: settings.sourced(Key::Ufr, Settings::number),
            cra: settings.sourced(Key::Cra, Settings::number),
            va: settings.sourced(Key::Va, Settings::number),
            wants_published_va: settings.is(Key::Va, "published"),
            last_liquid_point: settings.sourced(Key::Llp, Settings::number),
            convergence_period: settings.sourced(Key::ConvergencePeriod, Settings::number),
            first_smoothing_point: settings.number(Key::Fsp),
            convergence_speed: settings.sourced(Key::ConvergenceSpeed, Settings::number),
            phase_in: settings.sourced(Key::PhaseIn, Settings::is_on),
            wants_prescribed_curve: has_a_parameter || settings.is_on(Key::PhaseIn),
            allows_estimate: settings.is_on(Key::Approximate),
            own_va: None,
            former: settings.former,
            settings: settings.clone(),
        }
    }

    /// Returns the request for the curve of one currency, whose code may be unknown.
    pub fn for_currency(&self, code: Option<&str>) -> Result<Self> {
        let request = Self {
            wants_prescribed_curve: self.wants_prescribed_curve,
            own_va: self.own_va,
            ..Self::new(&self.settings.in_currency(code)?)
        };
        for rate in [
            &request.ufr,
            &request.cra,
            &request.va,
            &request.convergence_speed,
        ] {
            check_range(rate)?;
        }
        Ok(request)
    }
}

impl Settings {
    /// Keeps one currency's figure of each setting that was given by currency.
    pub(super) fn in_currency(&self, code: Option<&str>) -> Result<Self> {
        let mut settings = self.clone();
        for setting in TABLE.iter().filter(|setting| setting.key != Key::Fx) {
            let Some(Value::ByCurrency(values)) = self.given(setting.key) else {
                continue;
            };
            let Some(code) = code else {
                let error = Error::usage(format!(
                    "--{}: its figures are by currency, and the curve's file names none. Give --currency.",
                    setting.name
                ));
                return Err(blame(error, &[&self.attribution(setting.key)]));
            };
            match values.iter().find(|(other, _)| other == code) {
                Some((_, value)) => {
                    settings.put(setting.key, value.clone(), self.source(setting.key).clone())
                }
                None => settings = settings.without(&[setting.key]),
            }
        }
        Ok(settings)
    }

    pub(super) fn in_range(&self, key: Key) -> Result<Option<f64>> {
        let figure = self.sourced(key, Self::number);
        check_range(&figure)?;
        Ok(figure.value)
    }
}

/// Refuses a figure outside its setting's range. For a rate, that is nearly always a missing % sign.
fn check_range(figure: &Sourced<Option<f64>>) -> Result<()> {
    let setting = figure.setting();
    let Some(value) = figure.value.filter(|value| !setting.range.contains(value)) else {
        return Ok(());
    };

    let (name, low, high) = (setting.name, setting.range.start(), setting.range.end());
    let message = if setting.kind == Kind::Number {
        format!("--{name}: {value} is not from {low} to {high}. Give a figure in that range.")
    } else if value < *low && *low == 0.0 {
        format!("--{name}: {value} is below 0. Give a figure of at least 0.")
    } else {
        let meaning = percent(value);
        format!("--{name}: {value} is a decimal, so it means {meaning}. Write it with % or bp.")
    };
    Err(blame(Error::usage(message), &[&figure.from]))
}
