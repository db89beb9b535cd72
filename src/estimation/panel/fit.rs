//! A model fitted to a panel, with its factors and its errors on each date.

use super::likelihood::PanelLikelihood;
use crate::error::Warning;
use crate::estimation::likelihood::Fit;
use crate::estimation::plan::FitPlan;
use crate::math::stats;
use crate::models::{Affine, Factors};
use crate::rates::Panel;

/// Errors that are more correlated than this from one date to the next are worth a warning.
const MOST_AUTOCORRELATION: f64 = 0.3;

pub struct PanelFit {
    pub panel: Panel,
    pub fit: Fit,
    /// These are the filtered factors on each date.
    pub factors: Vec<Factors>,
    /// Each error is a yield less the model's yield at the filtered factors.
    pub errors: Vec<Vec<Option<f64>>>,
    slowest_speed: f64,
}

impl PanelFit {
    /// The result is `None` when no search reaches a maximum. The plan must already fix what
    /// yields cannot show.
    pub fn new(plan: &FitPlan, panel: Panel) -> Option<Self> {
        let likelihood = PanelLikelihood::of(plan, &panel)?;
        let PanelLikelihood { estimator, yields } = likelihood;
        let mut estimate = likelihood.maximise(plan)?;

        // The factors of the last date are today's, unless those were given.
        let filtered = estimator.filter(&estimate.values, yields);
        let factors: Vec<Factors> = filtered.iter().map(|date| date.factors).collect();
        for (layout, last) in estimator.factor_layouts().iter().zip(*factors.last()?) {
            estimate.values[layout.today] = plan.fixed[layout.today].unwrap_or(last);
        }
        estimate.recentre();

        let loadings = estimator.loadings(&estimate.values, yields.tenors);
        let dates = yields.rows.iter().zip(&factors);
        let errors = dates
            .map(|(row, factors)| errors_of_date(row, &loadings, *factors))
            .collect();

        let observations = yields.rows.iter().flatten().flatten().count();
        let log_likelihood = |values: &[f64]| likelihood.log_likelihood(values);
        let fit = estimate.into_fit(&log_likelihood, plan.free().len(), observations);
        if !fit.log_likelihood.is_finite() {
            return None;
        }
        Some(Self {
            slowest_speed: estimator.slowest_speed(&fit.params),
            panel,
            fit,
            factors,
            errors,
        })
    }

    /// Gives the root mean squared error of the tenor with this index, or of all tenors.
    pub fn rmse(&self, tenor: Option<usize>) -> f64 {
        let errors = self.errors.iter().flat_map(|row| match tenor {
            Some(tenor) => &row[tenor..=tenor],
            None => &row[..],
        });
        stats::root_mean_square(errors.flatten().copied())
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        warnings.extend(self.panel.clock.span_warning(&self.panel.quoted.dates));

        let correlation = self.error_autocorrelation();
        if correlation > MOST_AUTOCORRELATION {
            let message = format!(
                "The fitting errors persist from one date to the next (correlation \
                 {correlation:.2}), where the filter takes them as independent. The standard \
                 errors are too small."
            );
            warnings.push(Warning::new("residuals-autocorrelated", message));
        }

        let span: f64 = self.panel.clock.years.iter().sum();
        if self.slowest_speed * span < 2.0 && self.fit.estimated > 0 {
            let message = "The slowest factor barely reverts within the sample, so its level and \
                its price of risk are not pinned down, and nor is the long rate.";
            warnings.push(Warning::new("weak-mean-reversion", message));
        }
        warnings
    }

    /// Gives the correlation of each error with the one before it, over all tenors.
    fn error_autocorrelation(&self) -> f64 {
        let mut products = 0.0;
        let mut squares = 0.0;
        for rows in self.errors.windows(2) {
            for pair in rows[0].iter().zip(&rows[1]) {
                if let (Some(earlier), Some(later)) = pair {
                    products += earlier * later;
                    squares += earlier * earlier;
                }
            }
        }
        products / squares
    }
}

fn errors_of_date(row: &[Option<f64>], loadings: &[Affine], factors: Factors) -> Vec<Option<f64>> {
    row.iter()
        .zip(loadings)
        .map(|(observed, loading)| observed.map(|observed| observed - loading.at(factors)))
        .collect()
}
