//! Bringing a model close to today's curve: by its own parameters, or by its market price of risk.
//!
//! Both minimise the squared errors in the continuously compounded yields at the quoted maturities.

use super::{FitPlan, Market};
use crate::error::Warning;
use crate::math::{roots, search, stats};
use crate::models::{Ability, Model, Parameters};
use crate::pricing::term_structure;

/// The speeds that are searched. A curve that wants more or less says nothing more about the speed.
pub const SPEEDS: [f64; 2] = [0.001, 20.0];
/// A larger error than this is worth a warning.
const CLOSE: f64 = 0.001;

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
    /// The parameters that ended at an edge of the search.
    pub on_boundary: Vec<&'static str>,
}

impl CurveFit {
    pub fn of(model: &dyn Model, parameters: &Parameters, market: &Market) -> Self {
        let maturities: Vec<f64> = market.quotes.iter().map(|quote| quote.maturity).collect();
        let points = term_structure(&*model.process(parameters), &maturities).into_iter();
        let gaps = points.map(|point| Gap {
            maturity: point.maturity,
            market: market.curve.zero(point.maturity),
            model: point.zero_yield,
        });
        Self {
            gaps: gaps.collect(),
            ..Self::default()
        }
    }

    /// The price of risk that joins the model to the curve. `None` when the search finds none.
    pub fn risk_price(
        model: &dyn Model,
        parameters: &Parameters,
        market: &Market,
    ) -> Option<(f64, Self)> {
        let at = |risk_price: f64| {
            Self::of(
                model,
                &Parameters {
                    risk_price,
                    ..parameters.clone()
                },
                market,
            )
        };
        let found = search::levenberg_marquardt(
            &|point| {
                at(point[0])
                    .gaps
                    .iter()
                    .map(|gap| 1e4 * gap.error())
                    .collect()
            },
            &[0.0],
        );
        let fit = Self {
            risk_price_fitted: true,
            ..at(found.point[0])
        };
        (found.settled && fit.rmse().is_finite()).then_some((found.point[0], fit))
    }

    /// The speed, level, volatility and r0 that are not given. Yields are linear in the level and r0, so those two are
    /// solved for, and the whole range of the other two is scanned: the errors often have two dips.
    pub fn parameters(plan: &FitPlan, r0: Option<f64>, market: &Market) -> (Parameters, Self) {
        let positive = !plan.model.can(Ability::NegativeRates);
        let best_at = |speed: f64, volatility: f64| {
            let unit = |level: f64| {
                plan.model.process(&Parameters {
                    values: vec![speed, level, volatility],
                    ..Parameters::default()
                })
            };
            let (without, with) = (unit(0.0), unit(1.0));
            let row = |years: f64| {
                let [base, raised] = [&without, &with]
                    .map(|process| process.future_yield(0.0, years).unwrap_or_default());
                [
                    raised.intercept - base.intercept,
                    base.slopes[0],
                    market.curve.zero(years) - base.intercept,
                ]
            };
            least_squares(
                &market
                    .quotes
                    .iter()
                    .map(|quote| row(quote.maturity))
                    .collect::<Vec<_>>(),
                [plan.fixed[1], r0],
                positive,
            )
        };
        let most = if positive { 1.0 } else { 0.2 };
        // Squared, to scan small volatilities finely.
        let volatility_at = |speed: f64| match plan.fixed[2] {
            Some(volatility) => volatility,
            None => {
                most * roots::lowest(|root| best_at(speed, most * root * root).1, 0.0, 1.0, 16)
                    .0
                    .powi(2)
            }
        };
        let [slowest, fastest] = SPEEDS.map(libm::log);
        let profile =
            |ln_speed: f64| best_at(libm::exp(ln_speed), volatility_at(libm::exp(ln_speed))).1;
        let ln_speed = plan.fixed[0]
            .is_none()
            .then(|| roots::lowest(profile, slowest, fastest, 120).0);
        let speed = plan.fixed[0]
            .or(ln_speed.map(libm::exp))
            .unwrap_or_default();
        let volatility = volatility_at(speed);
        let ([level, start], _) = best_at(speed, volatility);
        let parameters = Parameters {
            values: vec![speed, level, volatility],
            r0: start,
            risk_neutral: true,
            ..Parameters::default()
        };
        let edges = [
            (
                "speed",
                ln_speed
                    .is_some_and(|ln_speed| ln_speed - slowest < 1e-6 || fastest - ln_speed < 1e-6),
            ),
            ("level", plan.fixed[1].is_none() && level == 0.0),
            (
                "volatility",
                plan.fixed[2].is_none() && (volatility == 0.0 || volatility == most),
            ),
            ("r0", r0.is_none() && start == 0.0),
        ];
        let on_boundary = edges
            .into_iter()
            .filter(|(_, is_on)| *is_on)
            .map(|(name, _)| name)
            .collect();
        let (r0_fitted, volatility_fitted) = (r0.is_none(), plan.fixed[2].is_none());
        let fit = Self {
            on_boundary,
            r0_fitted,
            volatility_fitted,
            ..Self::of(plan.model, &parameters, market)
        };
        (parameters, fit)
    }

    pub fn rmse(&self) -> f64 {
        stats::root_mean_square(self.gaps.iter().map(Gap::error))
    }

    pub fn worst(&self) -> Gap {
        self.gaps.iter().copied().fold(self.gaps[0], |worst, gap| {
            if gap.error().abs() > worst.error().abs() {
                gap
            } else {
                worst
            }
        })
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let worst = self.worst();
        let far = (worst.error().abs() > CLOSE).then(|| {
            let message = format!(
                "The model misses today's curve by up to {:.0} bp, at {:.2} years. For a valuation use hull-white, which reprices it.",
                worst.error().abs() * 1e4,
                worst.maturity
            );
            Warning::new("curve-not-matched", message)
        });
        let edge = (!self.on_boundary.is_empty()).then(|| {
            let names = self.on_boundary.join(" and ");
            Warning::new(
                "boundary-optimum",
                format!(
                    "The best fit to the curve has its {names} at the edge of what is allowed."
                ),
            )
        });
        let volatility = self.volatility_fitted.then(|| {
            let message = "The volatility is inferred from the curve's shape alone, which says little about it. Do not value options \
                or measure risk with it: take one from history, and hold it with --params volatility=….";
            Warning::new("volatility-from-curve", message)
        });
        [far, edge, volatility].into_iter().flatten().collect()
    }
}

/// The two coefficients that best give each row's last number from its first two, and the sum of squared errors.
fn least_squares(rows: &[[f64; 3]], fixed: [Option<f64>; 2], positive: bool) -> ([f64; 2], f64) {
    let dot = |i: usize, j: usize| rows.iter().map(|row| row[i] * row[j]).sum::<f64>();
    let given_other = |i: usize, other: f64| (dot(i, 2) - other * dot(0, 1)) / dot(i, i);
    let found = match fixed {
        [Some(first), Some(second)] => [first, second],
        [Some(first), None] => [first, given_other(1, first)],
        [None, Some(second)] => [given_other(0, second), second],
        [None, None] => {
            let along = dot(0, 1) / dot(1, 1);
            let across = |row: &[f64; 3]| row[0] - along * row[1];
            let first = rows.iter().map(|row| across(row) * row[2]).sum::<f64>()
                / rows.iter().map(|row| across(row).powi(2)).sum::<f64>();
            [first, given_other(1, first)]
        }
    };
    if positive && (0..2).any(|i| fixed[i].is_none() && found[i] < 0.0) {
        let on_edge = |i: usize| {
            least_squares(
                rows,
                std::array::from_fn(|j| fixed[j].or((i == j).then_some(0.0))),
                true,
            )
        };
        return (0..2)
            .filter(|i| fixed[*i].is_none())
            .map(on_edge)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or((found, f64::NAN));
    }
    (
        found,
        rows.iter()
            .map(|row| (found[0] * row[0] + found[1] * row[1] - row[2]).powi(2))
            .sum(),
    )
}
