//! Does the model describe the sample? Each test comes with a verdict in plain words.

mod residuals;
mod stability;

pub use residuals::Test;
pub use stability::{Backtest, Window};

use super::refit::Refit;
use super::research::WarmStartRefit;
use super::{Fit, FitPlan};
use crate::error::Warning;
use crate::math::stats;
use crate::models::{Ability, EqualSteps, Role};
use crate::rates::History;
use rayon::prelude::*;

/// A p-value below this counts against the model.
pub const SIGNIFICANCE: f64 = 0.05;
/// Half the 95% point of chi-squared with one degree of freedom.
pub const PROFILE_DROP: f64 = 1.920_729_410_347_062;
const FEWEST_STEPS: usize = 8;

#[derive(Clone, Debug)]
pub struct Diagnostics {
    pub skewness: f64,
    pub kurtosis: f64,
    pub jarque_bera: Test,
    pub ljung_box: Test,
    pub ljung_box_squared: Test,
    /// Of v and of v², from lag 1.
    pub autocorrelations: [Vec<f64>; 2],
    /// Speeds, each with the highest ln L that it allows.
    pub profile: Vec<(f64, f64)>,
    pub rolling: Vec<Window>,
    pub backtests: Vec<Backtest>,
    log_likelihood: f64,
    /// The indices of the speed and the volatility, where the model has them.
    pub tracked: [Option<usize>; 2],
}

/// A diagnostic's key in JSON, its title and its verdict.
pub struct Verdict {
    pub key: &'static str,
    pub title: &'static str,
    pub text: String,
}

fn profile(plan: &FitPlan, history: History, fit: &Fit) -> Vec<(f64, f64)> {
    let Some((speed, error)) = plan
        .model
        .index_of(Role::Speed)
        .and_then(|index| Some((index, fit.std_errors[index]?)))
    else {
        return Vec::new();
    };
    let trials = |count: i32| {
        (-count..=count)
            .map(move |step| fit.params[speed] + f64::from(step) * (4.0 / f64::from(count)) * error)
    };
    let heights: Vec<(f64, f64)> = if plan.model.can(Ability::Regression) {
        let (groups, refit) = (
            EqualSteps::group(history),
            Refit {
                method: plan.method.likelihood(),
                ..Refit::of(plan)
            },
        );
        trials(20)
            .map(|trial| (trial, refit.at_speed(&groups, trial).log_likelihood))
            .collect()
    } else {
        let height = |trial: f64| {
            Some((
                trial,
                WarmStartRefit::like(&plan.holding(speed, trial), history)?
                    .estimate(history)?
                    .1,
            ))
        };
        trials(10)
            .collect::<Vec<_>>()
            .into_par_iter()
            .filter_map(height)
            .collect()
    };
    heights
        .into_iter()
        .filter(|(_, height)| height.is_finite())
        .collect()
}

impl Diagnostics {
    /// `None` for a sample too short to say anything.
    pub fn of(plan: &FitPlan, history: History, fit: &Fit) -> Option<Self> {
        let v = &fit.residuals;
        if v.len() < FEWEST_STEPS || stats::min(v) == stats::max(v) {
            return None;
        }
        let (skewness, kurtosis, jarque_bera) = residuals::jarque_bera(v);
        let squares: Vec<f64> = v.iter().map(|v| v * v).collect();
        let autocorrelations = [v, &squares].map(|values| residuals::autocorrelations(values));
        let [ljung_box, ljung_box_squared] = autocorrelations
            .each_ref()
            .map(|lags| residuals::ljung_box(lags, v.len()));
        let profile = profile(plan, history, fit);
        let log_likelihood = profile
            .iter()
            .map(|(_, height)| *height)
            .fold(fit.log_likelihood, f64::max);
        let (rolling, backtests) = stability::examine(plan, history);
        Some(Self {
            skewness,
            kurtosis,
            jarque_bera,
            ljung_box,
            ljung_box_squared,
            autocorrelations,
            profile,
            rolling,
            backtests,
            log_likelihood,
            tracked: [Role::Speed, Role::Volatility].map(|role| plan.model.index_of(role)),
        })
    }

    pub fn verdicts(&self, steps: usize) -> Vec<Verdict> {
        let either = |test: &Test, failed: &str, passed: &str| {
            format!(
                "{} ({}).",
                if test.fails() { failed } else { passed },
                test.p_text()
            )
        };
        let tails = match self.kurtosis {
            4.0.. => "Extreme moves are larger than the normal line predicts: the tails are fat.",
            ..2.2 => "Extreme moves are smaller than the normal line predicts.",
            _ if self.skewness.abs() > 0.5 => "Large moves lean to one side of the normal line.",
            _ => "The residuals lie close to the normal line.",
        };
        let outside = self.autocorrelations[0]
            .iter()
            .filter(|lag| lag.abs() > 1.96 / (steps as f64).sqrt())
            .count();
        let all = [
            (
                "jarque_bera",
                "Jarque-Bera",
                Some(either(
                    &self.jarque_bera,
                    "The residuals are not normal",
                    "No evidence against normal residuals",
                )),
            ),
            (
                "ljung_box",
                "Ljung-Box on v",
                Some(either(
                    &self.ljung_box,
                    "One move helps to predict the next",
                    "No evidence that moves predict each other",
                )),
            ),
            (
                "ljung_box_squared",
                "Ljung-Box on v²",
                Some(either(
                    &self.ljung_box_squared,
                    "Calm and stormy spells cluster",
                    "No evidence that the volatility changes",
                )),
            ),
            ("qq", "Q-Q plot", Some(tails.to_owned())),
            (
                "autocorrelations",
                "Autocorrelations",
                Some(format!(
                    "{outside} of {} lags lie outside the band that chance explains.",
                    self.autocorrelations[0].len()
                )),
            ),
            ("profile", "Profile likelihood", self.profile_verdict()),
            ("rolling", "Rolling windows", self.rolling_verdict()),
            (
                "backtest_95",
                "Back-test, 95% band",
                self.backtests.first().map(Backtest::verdict),
            ),
            (
                "backtest_99_5",
                "Back-test, 99.5% band",
                self.backtests.get(1).map(Backtest::verdict),
            ),
        ];
        all.into_iter()
            .filter_map(|(key, title, text)| {
                Some(Verdict {
                    key,
                    title,
                    text: text?,
                })
            })
            .collect()
    }

    fn profile_verdict(&self) -> Option<String> {
        let near: Vec<f64> = self
            .profile
            .iter()
            .filter(|(_, height)| *height >= self.log_likelihood - PROFILE_DROP)
            .map(|(speed, _)| *speed)
            .collect();
        (!near.is_empty()).then(|| {
            format!(
                "Speeds from about {:.2} to {:.2} fit nearly as well as the best.",
                stats::min(&near),
                stats::max(&near)
            )
        })
    }

    fn rolling_verdict(&self) -> Option<String> {
        let span = |index: usize| {
            let values: Vec<f64> = self
                .rolling
                .iter()
                .map(|window| window.params[index])
                .collect();
            (stats::min(&values), stats::max(&values))
        };
        let [speeds, volatilities] = self.tracked.map(|index| index.map(span));
        let judgement = match volatilities {
            Some((calmest, wildest)) if wildest > 1.5 * calmest => "The period chosen matters",
            Some(_) => "The volatility is steady",
            None => "Over a third of the sample",
        };
        let ranges = [
            speeds.map(|(low, high)| format!("speed {low:.2} to {high:.2}")),
            volatilities.map(|(low, high)| {
                format!("volatility {:.2}% to {:.2}%", low * 100.0, high * 100.0)
            }),
        ];
        (!self.rolling.is_empty()).then(|| {
            format!(
                "{judgement}: {}.",
                ranges.into_iter().flatten().collect::<Vec<_>>().join(", ")
            )
        })
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let not_normal = self.jarque_bera.fails().then(|| {
            let message = format!("The residuals are not normal (kurtosis {:.1} against 3, {}). Extreme quantiles of the model may understate the risk.", self.kurtosis, self.jarque_bera.p_text());
            Warning::new("residuals-not-normal", message)
        });
        let correlated = self.ljung_box.fails().then(|| {
            let message = format!("The residuals are autocorrelated ({}): moves come in runs, or reverse, more than the model allows. The intervals assume that they do not.", self.ljung_box.p_text());
            Warning::new("residuals-autocorrelated", message)
        });
        let breached = self
            .backtests
            .iter()
            .rfind(|test| test.is_too_narrow())
            .map(|test| {
                Warning::new(
                    "backtest-failed",
                    format!(
                        "Out of sample, the {}% band for the next rate is too narrow: {}.",
                        test.coverage * 100.0,
                        test.count_text()
                    ),
                )
            });
        [not_normal, correlated, breached]
            .into_iter()
            .flatten()
            .collect()
    }
}
