//! Black, Derman and Toy (1990): an annually compounded lognormal rate, fitted to today's curve and, where they are
//! given, to the volatilities of its yields.

use crate::math::roots;
use crate::models::*;
use crate::rates::ZeroCurve;
use std::sync::Arc;

pub struct BlackDermanToy;

fn lognormal(parameters: &Parameters) -> Lognormal {
    let (curve, shape) = (
        parameters.curve.clone(),
        parameters.volatility_shape.clone(),
    );
    Lognormal {
        curve,
        speed: 0.0,
        volatility: parameters.values[0],
        shape,
        annual: true,
    }
}

impl Model for BlackDermanToy {
    fn name(&self) -> &'static str {
        "bdt"
    }

    fn title(&self) -> &'static str {
        "Black-Derman-Toy"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[Parameter {
            label: "Volatility σ of ln r",
            ..Parameter::VOLATILITY
        }]
    }

    fn process(&self, parameters: &Parameters) -> Arc<dyn Process> {
        Arc::new(lognormal(parameters))
    }

    fn market(&self) -> Option<MarketCalibrator<'_>> {
        Some(MarketCalibrator::Exact(self))
    }
}

impl YieldVolatilityFit for BlackDermanToy {
    fn calibrate(
        &self,
        parameters: &mut Parameters,
        curve: &ZeroCurve,
        volatilities: &[(f64, f64)],
    ) -> Result<(), f64> {
        let by_year = short_rate_volatilities(curve, volatilities)?;
        parameters.values = vec![by_year[0]];
        parameters.volatility_shape = by_year
            .iter()
            .map(|volatility| volatility / by_year[0])
            .collect();
        Ok(())
    }
}

impl ExactFit for BlackDermanToy {
    fn tree(&self, parameters: &Parameters, years: f64, steps: usize) -> Option<Tree> {
        Tree::fitted(&lognormal(parameters), Branching::Binomial, years, steps)
    }

    fn yield_volatility_fit(&self) -> Option<&dyn YieldVolatilityFit> {
        Some(self)
    }
}

/// The short rate's volatility in each year of the paper's annual tree, from the volatilities of yields by maturity,
/// which are joined by straight lines. The error is the first maturity that no positive volatility explains.
pub fn short_rate_volatilities(
    curve: &ZeroCurve,
    of_yields: &[(f64, f64)],
) -> Result<Vec<f64>, f64> {
    let wanted = |years: f64| {
        let after = of_yields
            .partition_point(|(maturity, _)| *maturity < years)
            .min(of_yields.len() - 1);
        let ((x0, y0), (x1, y1)) = (of_yields[after.saturating_sub(1)], of_yields[after]);
        if x1 > x0 {
            y0 + (y1 - y0) * ((years - x0) / (x1 - x0)).min(1.0)
        } else {
            y1
        }
    };
    let last = of_yields
        .last()
        .map_or(0, |(maturity, _)| maturity.clamp(2.0, 150.0) as usize);
    // The value of 1 paid in each node, seen from the lower and the upper node of year 1.
    let (mut seen, mut volatilities) = ([vec![1.0, 0.0], vec![0.0, 1.0]], Vec::new());
    for year in 1..last {
        let (maturity, term) = (year as f64 + 1.0, year as f64);
        let discounted = |ln_centre: f64, volatility: f64| {
            let rate = |node: usize| libm::exp(ln_centre + volatility * (2.0 * node as f64 - term));
            seen.each_ref().map(|values| {
                (0..)
                    .zip(values)
                    .map(|(node, value)| value / (1.0 + rate(node)))
                    .collect::<Vec<_>>()
            })
        };
        let fitted = |volatility: f64| {
            let mean_price = |ln_centre: f64| {
                discounted(ln_centre, volatility)
                    .concat()
                    .iter()
                    .sum::<f64>()
                    / 2.0
            };
            let ln_centre = roots::crossing(
                |x| mean_price(x) - curve.discount(maturity) / curve.discount(1.0),
                -3.0,
                0.5,
            );
            discounted(ln_centre.unwrap_or(f64::NAN), volatility)
        };
        let excess = |volatility: f64| {
            let [low, high] =
                fitted(volatility).map(|values| libm::pow(values.iter().sum(), -1.0 / term) - 1.0);
            0.5 * libm::log(high / low) - wanted(maturity)
        };
        let enough = [0.1, 0.3, 0.6, 1.0, 2.0]
            .into_iter()
            .find(|volatility| excess(*volatility) > 0.0);
        let volatility = roots::between(
            excess,
            0.0,
            enough.filter(|_| excess(0.0) < 0.0).ok_or(maturity)?,
        );
        let split = |values: Vec<f64>| {
            [&[0.0][..], &values, &[0.0]]
                .concat()
                .windows(2)
                .map(|pair| (pair[0] + pair[1]) / 2.0)
                .collect()
        };
        seen = fitted(volatility).map(split);
        // The first year's rate is known, so it takes the second's volatility.
        volatilities.extend(std::iter::repeat_n(
            volatility,
            if year == 1 { 2 } else { 1 },
        ));
    }
    Ok(volatilities)
}
