//! The diagnostics in plain words.

use super::chi_squared::Test;
use super::findings::Diagnostics;
use super::profile::PROFILE_DROP;
use crate::error::Warning;
use crate::math::stats;

pub struct Verdict {
    /// JSON lists the verdict under this key.
    pub key: &'static str,
    pub title: &'static str,
    pub text: String,
}

impl Diagnostics {
    pub fn verdicts(&self, steps: usize) -> Vec<Verdict> {
        let mut verdicts = Vec::new();
        let mut add = |key, title, text| verdicts.push(Verdict { key, title, text });

        let normality = outcome(
            &self.jarque_bera,
            "The residuals are not normal",
            "No evidence against normal residuals",
        );
        add("jarque_bera", "Jarque-Bera", normality);

        let independence = outcome(
            &self.ljung_box,
            "One move helps to predict the next",
            "No evidence that moves predict each other",
        );
        add("ljung_box", "Ljung-Box on v", independence);

        let clustering = outcome(
            &self.ljung_box_squared,
            "Calm and stormy spells cluster",
            "No evidence that the volatility changes",
        );
        add("ljung_box_squared", "Ljung-Box on v²", clustering);

        add("qq", "Q-Q plot", self.tails_verdict().to_owned());
        add(
            "autocorrelations",
            "Autocorrelations",
            self.lags_verdict(steps),
        );
        if let Some(text) = self.profile_verdict() {
            add("profile", "Profile likelihood", text);
        }
        if let Some(text) = self.rolling_verdict() {
            add("rolling", "Rolling windows", text);
        }
        if let [narrow, wide] = &self.backtests[..] {
            add("backtest_95", "Back-test, 95% band", narrow.verdict());
            add("backtest_99_5", "Back-test, 99.5% band", wide.verdict());
        }
        verdicts
    }

    fn tails_verdict(&self) -> &'static str {
        if self.kurtosis >= 4.0 {
            "Extreme moves are larger than the normal line predicts: the tails are fat."
        } else if self.kurtosis < 2.2 {
            "Extreme moves are smaller than the normal line predicts."
        } else if self.skewness.abs() > 0.5 {
            "Large moves lean to one side of the normal line."
        } else {
            "The residuals lie close to the normal line."
        }
    }

    fn lags_verdict(&self, steps: usize) -> String {
        let [by_lag, _] = &self.autocorrelations;
        let band = 1.96 / (steps as f64).sqrt();
        let outside = by_lag.iter().filter(|value| value.abs() > band).count();
        let lags = by_lag.len();
        format!("{outside} of {lags} lags lie outside the band that chance explains.")
    }

    fn profile_verdict(&self) -> Option<String> {
        let threshold = self.highest_log_likelihood - PROFILE_DROP;
        let speeds: Vec<f64> = self
            .profile
            .iter()
            .filter(|(_, log_likelihood)| *log_likelihood >= threshold)
            .map(|(speed, _)| *speed)
            .collect();
        if speeds.is_empty() {
            return None;
        }

        Some(format!(
            "Speeds from about {:.2} to {:.2} fit nearly as well as the best.",
            stats::min(&speeds),
            stats::max(&speeds)
        ))
    }

    fn rolling_verdict(&self) -> Option<String> {
        if self.rolling.is_empty() {
            return None;
        }
        let range_of = |index: usize| {
            let values: Vec<f64> = self
                .rolling
                .iter()
                .map(|window| window.params[index])
                .collect();
            (stats::min(&values), stats::max(&values))
        };
        let [speeds, volatilities] = self.tracked.map(|index| index.map(range_of));

        let judgement = match volatilities {
            Some((low, high)) if high > 1.5 * low => "The period chosen matters",
            Some(_) => "The volatility is steady",
            None => "Over a third of the sample",
        };
        let mut ranges = Vec::new();
        if let Some((low, high)) = speeds {
            ranges.push(format!("speed {low:.2} to {high:.2}"));
        }
        if let Some((low, high)) = volatilities {
            ranges.push(format!(
                "volatility {:.2}% to {:.2}%",
                low * 100.0,
                high * 100.0
            ));
        }
        Some(format!("{judgement}: {}.", ranges.join(", ")))
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if self.jarque_bera.fails() {
            let message = format!(
                "The residuals are not normal (kurtosis {:.1} against 3, {}). Extreme quantiles \
                 of the model may understate the risk.",
                self.kurtosis,
                self.jarque_bera.p_text()
            );
            warnings.push(Warning::new("residuals-not-normal", message));
        }
        if self.ljung_box.fails() {
            let message = format!(
                "The residuals are autocorrelated ({}): moves come in runs, or reverse, more than \
                 the model allows. The intervals assume that they do not.",
                self.ljung_box.p_text()
            );
            warnings.push(Warning::new("residuals-autocorrelated", message));
        }
        if let Some(test) = self.backtests.iter().rfind(|test| test.is_too_narrow()) {
            let message = format!(
                "Out of sample, the {}% band for the next rate is too narrow: {}.",
                test.coverage * 100.0,
                test.count_text()
            );
            warnings.push(Warning::new("backtest-failed", message));
        }
        warnings
    }
}

fn outcome(test: &Test, if_failed: &str, if_passed: &str) -> String {
    let finding = if test.fails() { if_failed } else { if_passed };
    format!("{finding} ({}).", test.p_text())
}
