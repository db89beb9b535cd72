//! The warnings of a study.

use crate::error::Warning;
use crate::estimation::{
    CurveFit, Diagnostics, PanelFit, ParameterSource, RateForecast, Repricing, Uncertainty,
};
use crate::models::{Ability, Dynamics, Parameters, Role};
use crate::pricing::Curve;
use crate::words::{counted, percent};

const SHORT_SAMPLE: usize = 30;
/// Dickey and Fuller's 5% point, with a constant: a random walk gives a speed this many errors above 0 that often.
const UNIT_ROOT_ERRORS: f64 = 2.86;

impl super::ModelRun {
    pub fn model_warnings(&self) -> Vec<Warning> {
        let own = [
            self.no_reversion(),
            self.short_sample(),
            self.on_boundary(),
            self.weak_reversion()
                .filter(|_| !self.calibrated.plan.model.can(Ability::Regression)),
            self.reaches_floor(),
            self.not_market_consistent(),
        ];
        let later = [
            self.curve.as_ref().and_then(Curve::warning),
            self.rate_forecast.as_ref().and_then(RateForecast::warning),
            self.beyond_curve(),
        ];
        (own.into_iter().flatten())
            .chain(self.calibrated.panel.iter().flat_map(PanelFit::warnings))
            .chain(
                self.calibrated
                    .curve_fit
                    .iter()
                    .flat_map(CurveFit::warnings),
            )
            .chain(
                self.calibrated
                    .repricing
                    .iter()
                    .flat_map(Repricing::warning),
            )
            .chain(self.uncertainty.iter().flat_map(Uncertainty::warnings))
            .chain(self.diagnostics.iter().flat_map(Diagnostics::warnings))
            .chain(later.into_iter().flatten())
            .collect()
    }

    fn no_reversion(&self) -> Option<Warning> {
        let speed = self
            .calibrated
            .parameter(Role::Speed)
            .filter(|speed| *speed <= 0.0)?;
        let effect = match speed == 0.0 {
            true => "wander freely and the level plays no part",
            false => "run away from the level instead of returning to it",
        };
        let message = format!(
            "The speed is {speed:.4}, so rates {effect}. There is no half-life or long rate, and forecasts widen without limit."
        );
        Some(Warning::new("no-mean-reversion", message))
    }

    fn short_sample(&self) -> Option<Warning> {
        let (sample, _) =
            self.calibrated.fitted.as_ref().filter(|(sample, fit)| {
                fit.estimated > 0 && sample.series.count() < SHORT_SAMPLE
            })?;
        let rates = counted(sample.series.count(), "rate");
        Some(Warning::new(
            "short-sample",
            format!(
                "The fit rests on only {rates}. The estimates and their standard errors are rough."
            ),
        ))
    }

    fn on_boundary(&self) -> Option<Warning> {
        let name =
            self.calibrated.plan.model.parameters()[self.calibrated.fit()?.on_boundary?].name;
        let message = format!(
            "The best fit lies on the boundary {name} = 0. That parameter has no standard error, and the others' take it as known."
        );
        Some(Warning::new("boundary-optimum", message))
    }

    /// For where no grid bootstrap says so.
    pub fn weak_reversion(&self) -> Option<Warning> {
        let (_, fit) = self.calibrated.fitted.as_ref()?;
        let index = self.calibrated.plan.model.index_of(Role::Speed)?;
        let errors = Some(fit.params[index] / fit.robust_std_errors[index]?)
            .filter(|t| (0.0..UNIT_ROOT_ERRORS).contains(t))?;
        let message = format!(
            "The speed is {errors:.1} standard errors above 0, where it takes about {UNIT_ROOT_ERRORS} to rule out a random walk. \
             This sample does not establish mean reversion, and the estimate is biased upward."
        );
        Some(Warning::new("weak-mean-reversion", message))
    }

    fn reaches_floor(&self) -> Option<Warning> {
        match self
            .calibrated
            .plan
            .model
            .process(&Parameters {
                risk_neutral: false,
                ..self.calibrated.parameters.clone()
            })
            .dynamics()
        {
            Dynamics::SquareRoot(state) if 2.0 * state.pull < state.volatility.powi(2) => {
                Some(Warning::new(
                    "feller-condition",
                    "2 × speed × level is below the volatility squared, so the rate can touch 0. Prices and exact paths allow for that.",
                ))
            }
            Dynamics::Power(state) => {
                let floor = state
                    .floor
                    .filter(|floor| state.drift(*floor) < 0.0 && *floor > -1.0)?;
                let message = format!(
                    "The drift points down at the rate's floor of {}, so a path that gets there stays there.",
                    percent(floor)
                );
                Some(Warning::new("absorbing-floor", message))
            }
            _ => None,
        }
    }

    fn not_market_consistent(&self) -> Option<Warning> {
        let message = "The speed and the volatility come from history, so option values and the spread of the scenarios are not \
            market-consistent. To calibrate them, give --option-quotes in place of the history.";
        (self.calibrated.basis == ParameterSource::History
            && self.calibrated.plan.model.can(Ability::ExactCurve))
        .then(|| Warning::new("not-market-consistent", message))
    }

    fn beyond_curve(&self) -> Option<Warning> {
        let last = self
            .calibrated
            .market
            .as_ref()
            .filter(|_| self.calibrated.plan.model.can(Ability::ExactCurve))?
            .curve
            .last_maturity();
        let quoted = self
            .calibrated
            .repricing
            .iter()
            .flat_map(|found| &found.quotes)
            .map(|line| line.quote.instrument.maturity);
        let furthest = (self
            .curve
            .iter()
            .filter(|_| self.prices.is_empty())
            .flat_map(|curve| curve.points.last())
            .map(|point| point.maturity))
        .chain(
            self.rate_forecast
                .iter()
                .map(|rate_forecast| rate_forecast.simulation.grid.horizon()),
        )
        .chain(
            self.prices
                .iter()
                .map(|(instrument, _)| instrument.maturity),
        )
        .chain(quoted)
        .fold(0.0, f64::max);
        extrapolated(last, furthest)
    }
}

pub fn extrapolated(last_maturity: f64, furthest: f64) -> Option<Warning> {
    (furthest > last_maturity + 1e-6).then(|| {
        let message = format!("The curve ends at {last_maturity} years, and results reach {furthest}. Its last forward rate is carried on to there.");
        Warning::new("curve-extrapolated", message)
    })
}
