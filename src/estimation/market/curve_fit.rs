//! Bringing a model close to today's curve, by its parameters or by its market price of risk.
//!
//! Both minimise the squared errors in the continuously compounded yields at the quoted maturities.

use super::curve_search::CurveSearch;
use super::factor_search;
use super::quoted_curve::Market;
use crate::estimation::plan::FitPlan;
use crate::math::{search, stats};
use crate::models::{Model, Parameters, Role};
use crate::pricing::term_structure;

/// The market's and the model's zero yield at one maturity.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub maturity: f64,
    pub market: f64,
    pub model: f64,
}

impl Gap {
    pub fn error(&self) -> f64 {
        self.model - self.market
    }
}

#[derive(Clone, Debug, Default)]
pub struct CurveFit {
    pub gaps: Vec<Gap>,
    pub risk_price_fitted: bool,
    pub r0_fitted: bool,
    pub volatility_fitted: bool,
    /// The parameters with these names ended at an edge of the search.
    pub on_boundary: Vec<&'static str>,
}

impl CurveFit {
    /// Compares a model with the curve, and fits nothing.
    pub fn of(model: &dyn Model, parameters: &Parameters, market: &Market) -> Self {
        let maturities: Vec<f64> = market.quotes.iter().map(|quote| quote.maturity).collect();
        let points = term_structure(&*model.process(parameters), &maturities);
        let gaps = points.iter().map(|point| Gap {
            maturity: point.maturity,
            market: market.curve.zero(point.maturity),
            model: point.zero_yield,
        });
        Self {
            gaps: gaps.collect(),
            ..Self::default()
        }
    }

    /// Searches for the price of risk that brings the model closest to the curve.
    pub fn risk_price(
        model: &dyn Model,
        parameters: &Parameters,
        market: &Market,
    ) -> Option<(f64, Self)> {
        let fit_at = |risk_price: f64| {
            let parameters = Parameters {
                risk_price,
                ..parameters.clone()
            };
            Self::of(model, &parameters, market)
        };
        let errors_in_basis_points = |point: &[f64]| {
            let gaps = fit_at(point[0]).gaps;
            gaps.iter().map(|gap| 1e4 * gap.error()).collect()
        };
        let search = search::levenberg_marquardt(&errors_in_basis_points, &[0.0]);

        let risk_price = search.point[0];
        let fit = Self {
            risk_price_fitted: true,
            ..fit_at(risk_price)
        };
        (search.settled && fit.rmse().is_finite()).then_some((risk_price, fit))
    }

    /// Fits those of the parameters and r0 that are not given.
    ///
    /// # Panics
    /// The plan's model must be one that `approximates_curve`.
    pub fn parameters(plan: &FitPlan, r0: Option<f64>, market: &Market) -> (Parameters, Self) {
        if let Some(factors) = plan.model.factor_fit() {
            let (parameters, on_boundary) = factor_search::run(plan, factors, market);
            let is_volatility =
                |index: &usize| plan.model.parameters()[*index].role == Role::Volatility;
            let fit = Self {
                on_boundary,
                volatility_fitted: plan.free().iter().any(is_volatility),
                ..Self::of(plan.model, &parameters, market)
            };
            return (parameters, fit);
        }

        let search = CurveSearch::new(plan, r0, market).expect("the model approximates a curve");
        let (parameters, on_boundary) = search.run();
        let fit = Self {
            on_boundary,
            r0_fitted: r0.is_none(),
            volatility_fitted: search.fixed.volatility.is_none(),
            ..Self::of(plan.model, &parameters, market)
        };
        (parameters, fit)
    }

    pub fn rmse(&self) -> f64 {
        stats::root_mean_square(self.gaps.iter().map(Gap::error))
    }

    /// Gives the largest gap, and the first of several that are equal.
    pub fn worst(&self) -> Gap {
        let mut worst = self.gaps[0];
        for gap in &self.gaps {
            if gap.error().abs() > worst.error().abs() {
                worst = *gap;
            }
        }
        worst
    }
}
