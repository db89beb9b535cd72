//! The warnings about a calibrated model and the results that follow from it.

use super::engine_messages::{curve_fit_warnings, uncertainty_warnings};
use super::model_run::ModelRun;
use crate::error::Warning;
use crate::estimation::diagnostics::SIGNIFICANCE;
use crate::estimation::{
    Diagnostics, PanelFit, ParameterSource, RateForecast, Repricing, UNIT_ROOT_ERRORS,
    VolatilityCheck,
};
use crate::models::{Diffusion, Dynamics, Role};
use crate::pricing::Curve;
use crate::words::{counted, percent, tenor_name};

/// A fit to fewer rates than this is rough.
const SHORT_SAMPLE: usize = 30;

impl ModelRun {
    pub fn model_warnings(&self) -> Vec<Warning> {
        let calibrated = &self.calibrated;
        let mut warnings = Vec::new();

        warnings.extend(self.no_reversion());
        warnings.extend(self.short_sample());
        warnings.extend(self.on_boundary());
        warnings.extend(self.factors_cancel());
        warnings.extend(self.weak_reversion());
        warnings.extend(self.rejected_moments());
        warnings.extend(self.volatility_gaps());
        warnings.extend(self.runs_away());
        warnings.extend(self.reaches_floor());
        warnings.extend(self.not_market_consistent());

        warnings.extend(calibrated.panel.iter().flat_map(PanelFit::warnings));
        warnings.extend(calibrated.curve_fit.iter().flat_map(curve_fit_warnings));
        warnings.extend(calibrated.repricing.as_ref().and_then(Repricing::warning));
        warnings.extend(self.uncertainty.iter().flat_map(uncertainty_warnings));
        warnings.extend(self.diagnostics.iter().flat_map(Diagnostics::warnings));

        warnings.extend(self.curve.as_ref().and_then(Curve::warning));
        warnings.extend(self.rate_forecast.as_ref().and_then(RateForecast::warning));
        warnings.extend(self.beyond_curve());
        warnings
    }

    fn no_reversion(&self) -> Option<Warning> {
        let speed = self.calibrated.parameter(Role::Speed)?;
        let effect = if speed == 0.0 {
            "wander freely and the level plays no part"
        } else if speed < 0.0 {
            "run away from the level instead of returning to it"
        } else {
            return None;
        };
        let message = format!(
            "The speed is {speed:.4}, so rates {effect}. There is no half-life or long rate, and \
             forecasts widen without limit."
        );
        Some(Warning::new("no-mean-reversion", message))
    }

    fn short_sample(&self) -> Option<Warning> {
        let (sample, fit) = self.calibrated.fitted.as_ref()?;
        if fit.estimated == 0 || sample.series.count() >= SHORT_SAMPLE {
            return None;
        }
        let rates = counted(sample.series.count(), "rate");
        let message = format!(
            "The fit rests on only {rates}. The estimates and their standard errors are rough."
        );
        Some(Warning::new("short-sample", message))
    }

    fn on_boundary(&self) -> Option<Warning> {
        let index = self.calibrated.fit()?.on_boundary?;
        let parameter = &self.calibrated.plan.model.parameters()[index];
        let value = match self.calibrated.parameters.values[index] {
            0.0 => "0".to_owned(),
            rate => percent(rate),
        };
        let message = format!(
            "The best fit lies on the boundary {} = {value}. That parameter has no standard error, \
             and the others' take it as known.",
            parameter.name
        );
        Some(Warning::new("boundary-optimum", message))
    }

    fn factors_cancel(&self) -> Option<Warning> {
        let correlation = self.calibrated.parameter(Role::Correlation)?;
        let message = format!(
            "The calibrated correlation is {correlation:.4}, so the two factors nearly cancel. Prices \
             and scenarios are sound, but quite other parameters fit almost as well, and yields of \
             different terms move more alike than in a market. To compare periods, hold the \
             correlation with --params."
        );
        let index = self.calibrated.plan.model.index_of(Role::Correlation)?;
        let is_fitted =
            self.calibrated.plan.fixed[index].is_none() && self.calibrated.repricing.is_some();
        (is_fitted && correlation < -0.99).then(|| Warning::new("boundary-optimum", message))
    }

    /// This is the one rule for every model and command. It needs no bootstrap, and it warns
    /// exactly when the level's interval has no ends.
    fn weak_reversion(&self) -> Option<Warning> {
        let errors = self.calibrated.drift_regression()?.errors_above_zero();
        let place = match errors > 0.0 {
            true => format!("{errors:.1} standard errors above 0"),
            false => "not above 0".to_owned(),
        };
        let message = format!(
            "This sample does not establish mean reversion. Its speed is {place}, and it takes \
             {UNIT_ROOT_ERRORS} standard errors to rule out a random walk. The estimate is biased \
             upward, and the level and the half-life are not determined."
        );
        (errors <= UNIT_ROOT_ERRORS).then(|| Warning::new("weak-mean-reversion", message))
    }

    fn rejected_moments(&self) -> Option<Warning> {
        let test = self.calibrated.fit()?.moment_fit.as_ref()?.j_test;
        let p = test.p.filter(|p| *p < SIGNIFICANCE)?;
        let message = format!(
            "The J test rejects this model (J = {:.2}, p = {p:.4}). Its estimates then depend on \
             how the moments are weighted, and its volatility may be far off.",
            test.statistic
        );
        Some(Warning::new("moments-rejected", message))
    }

    /// Warns of the widest gap in each direction.
    fn volatility_gaps(&self) -> Vec<Warning> {
        let checks = self.calibrated.volatility_checks();
        let directions = [
            (1.0, "volatility-too-high", "overstate"),
            (-1.0, "volatility-too-low", "understate"),
        ];
        let warn = |(sign, code, effect): (f64, &str, &str)| {
            let gap = |check: &VolatilityCheck| sign * check.excess().unwrap_or(0.0);
            let widest = checks.iter().max_by(|a, b| gap(a).total_cmp(&gap(b)))?;
            let of_what = widest.tenor.map_or("the rate".to_owned(), |tenor| {
                format!("the {} yield", tenor_name(tenor))
            });
            let message = format!(
                "The model gives {of_what} a volatility of {} a year, where the data shows {}. Its \
                 ranges, scenarios and value at risk will {effect} the risk there. Try other dates, \
                 other parameters or another model.",
                percent(widest.model),
                percent(widest.data)
            );
            (gap(widest) > 0.0).then(|| Warning::new(code, message))
        };
        directions.into_iter().filter_map(warn).collect()
    }

    fn runs_away(&self) -> Option<Warning> {
        let (state, _) = self.calibrated.process().diffusion()?;
        let message = "The drift's term in the squared rate is above 0, so a high rate runs away. \
            Do not rely on long forecasts or yields.";
        (state.bend?.square > 0.0).then(|| Warning::new("no-mean-reversion", message))
    }

    fn reaches_floor(&self) -> Option<Warning> {
        let real_world = self.calibrated.parameters.real_world();
        let can_touch = |state: &Diffusion| {
            2.0 * state.drift(state.floor.unwrap_or(0.0)) < state.volatility.powi(2)
        };
        let feller = |what: &str| {
            let message = format!("{what} Prices and exact paths allow for that.");
            Some(Warning::new("feller-condition", message))
        };
        match self.calibrated.plan.model.process(&real_world).dynamics() {
            Dynamics::SquareRoot(state) if can_touch(&state) && state.floor == Some(0.0) => feller(
                "2 × speed × level is below the volatility squared, so the rate can touch 0.",
            ),
            Dynamics::SquareRoot(state) if can_touch(&state) => feller(
                "2 × speed × (level − floor) is below the volatility squared, so the rate can touch its floor.",
            ),
            Dynamics::SquareRootSum(states) if states.iter().any(can_touch) => feller(
                "A factor's 2 × speed × level is below its volatility squared, so it can touch 0.",
            ),
            Dynamics::Power(state) => {
                // No path gets to a floor of −100% or lower.
                let floor = state.floor.filter(|floor| *floor > -1.0)?;
                let message = format!(
                    "The drift points down at the rate's floor of {}, so a path that gets there \
                     stays there.",
                    percent(floor)
                );
                (state.drift(floor) < 0.0).then(|| Warning::new("absorbing-floor", message))
            }
            _ => None,
        }
    }

    fn not_market_consistent(&self) -> Option<Warning> {
        let is_from_history = self.calibrated.source == ParameterSource::History;
        if !is_from_history || !self.calibrated.plan.model.reprices_curve() {
            return None;
        }
        let message = "The speed and the volatility come from history, so option values and the \
            spread of the scenarios are not market-consistent. To calibrate them, give \
            --option-quotes in place of the history.";
        Some(Warning::new("not-market-consistent", message))
    }

    fn beyond_curve(&self) -> Option<Warning> {
        if !self.calibrated.plan.model.reprices_curve() {
            return None;
        }
        let market = self.calibrated.market.as_ref()?;
        extrapolated(market.curve.last_maturity(), self.furthest_time())
    }

    /// Gives the latest time that any result depends on.
    fn furthest_time(&self) -> f64 {
        let mut times = Vec::new();
        // Beside prices, the term structure is only a by-product.
        if let Some(curve) = self.curve.as_ref().filter(|_| self.prices.is_empty()) {
            times.extend(curve.points.last().map(|point| point.maturity));
        }
        if let Some(rate_forecast) = &self.rate_forecast {
            times.push(rate_forecast.simulation.grid.horizon());
        }
        for (instrument, _) in &self.prices {
            times.push(instrument.maturity);
        }
        if let Some(repricing) = &self.calibrated.repricing {
            let quotes = repricing.quotes.iter();
            times.extend(quotes.map(|repriced| repriced.quote.instrument.maturity));
        }
        times.into_iter().fold(0.0, f64::max)
    }
}

pub fn extrapolated(last_maturity: f64, furthest: f64) -> Option<Warning> {
    (furthest > last_maturity + 1e-6).then(|| {
        let message = format!(
            "The curve ends at {last_maturity} years, and results reach {furthest}. Its last \
             forward rate is carried on to there."
        );
        Warning::new("curve-extrapolated", message)
    })
}

pub fn real_world_deflator() -> Warning {
    Warning::new(
        "deflator-not-risk-neutral",
        "The paths are real-world and the market price of risk is not 0, so the average deflator \
         is not the model's bond price. To value cash flows, use --measure risk-neutral.",
    )
}
