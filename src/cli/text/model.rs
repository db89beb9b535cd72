//! A model's estimates, forecast and term structure.

use super::layout::{figure, row, table};
use crate::estimation::{Bootstrap, CalibratedModel, Compared, Fit, RateForecast};
use crate::pricing::Curve;
use crate::results::ModelRun;
use crate::words::{counted, grouped, in_years, percent, tidy};

pub fn fit(run: &ModelRun, fit: &Fit) -> String {
    let calibrated = &run.calibrated;
    let plan = &calibrated.plan;
    let headline = match fit.estimated {
        0 => format!("{} at the parameters given", plan.model.title()),
        _ if calibrated.panel.is_some() => {
            format!(
                "{} by Kalman filter (BFGS, {})",
                plan.model.title(),
                counted(fit.iterations, "iteration")
            )
        }
        _ => format!(
            "{} by {} ({}, {})",
            plan.model.title(),
            plan.method.description(),
            plan.optimizer.title(),
            counted(fit.iterations, "iteration")
        ),
    };
    let intervals = if run.uncertainty.is_some() {
        "95% interval"
    } else {
        ""
    };
    let mut rows = vec![row(["", "Estimate", "Std error", "Sandwich", intervals])];
    for (index, parameter) in plan.model.parameters().iter().enumerate() {
        let or_else = |value: Option<f64>, words: &str| {
            value.map_or(words.to_owned(), |value| figure(parameter.role, value))
        };
        let interval = run.uncertainty.as_ref().and_then(|_| run.interval(index));
        let interval = interval
            .map(|ends| ends.map(|end| or_else(end, "not found")).join(" to "))
            .unwrap_or_default();
        let errors = [
            or_else(fit.std_errors[index], calibrated.source_of(index)),
            or_else(fit.robust_std_errors[index], ""),
        ];
        rows.push(row([
            parameter.name,
            &figure(parameter.role, fit.params[index]),
            &errors[0],
            &errors[1],
            &interval,
        ]));
    }
    let half_life = calibrated
        .half_life()
        .map_or("no half-life".to_owned(), |years| {
            format!("half-life {years:.2} years")
        });
    let squares = if fit.residuals.is_empty() {
        String::new()
    } else {
        format!(", sum of v^2 {:.4}", fit.sum_v2)
    };
    format!(
        "{headline}\n{}\n  ln L {:.4}{squares}, {half_life}",
        table(1, &rows),
        fit.log_likelihood
    )
}

pub fn bootstrap(calibrated: &CalibratedModel, found: &Bootstrap) -> String {
    let mut rows = vec![row(["", "Median", "Bias", "2.5%", "97.5%"])];
    for (parameter, spread) in calibrated
        .plan
        .model
        .parameters()
        .iter()
        .zip(&found.parameters)
    {
        let Some(spread) = spread else { continue };
        let figures = [
            spread.median,
            spread.bias,
            spread.interval_95[0],
            spread.interval_95[1],
        ]
        .map(|value| figure(parameter.role, value));
        rows.push([&row([parameter.name])[..], &figures].concat());
    }
    let (samples, rates) = (
        counted(found.replications, "simulated sample"),
        counted(found.length, "rate"),
    );
    format!(
        "Estimates from {samples} of {rates} ({} without a fit)\n{}",
        found.failed,
        table(1, &rows)
    )
}

pub fn comparison(calibrated: &CalibratedModel, all: &[Compared]) -> String {
    let parameters = calibrated.plan.model.parameters();
    let mut rows = vec![
        ["Series", "Rates"]
            .into_iter()
            .chain(parameters.iter().map(|parameter| parameter.name))
            .map(str::to_owned)
            .collect(),
    ];
    rows.extend(all.iter().map(|other| match &other.result {
        Ok((sample, fit)) => {
            let estimates = parameters
                .iter()
                .zip(&fit.params)
                .map(|(parameter, value)| figure(parameter.role, *value));
            [tidy(&other.name, 40), grouped(sample.series.count() as u64)]
                .into_iter()
                .chain(estimates)
                .collect()
        }
        Err(_) => row([&tidy(&other.name, 40), "no fit"]),
    }));
    format!("Side by side\n{}", table(1, &rows))
}

pub fn diagnostics(run: &ModelRun) -> Option<String> {
    let verdicts = run
        .diagnostics
        .as_ref()?
        .verdicts(run.calibrated.fit()?.residuals.len());
    let rows: Vec<_> = verdicts
        .iter()
        .map(|verdict| row([verdict.title, &verdict.text]))
        .collect();
    Some(format!("Diagnostics\n{}", table(2, &rows)))
}

pub fn forecast(rate_forecast: &RateForecast) -> String {
    let (found, simulation) = (&rate_forecast.forecast, &rate_forecast.simulation);
    let rate = |rate: f64| {
        if rate_forecast.plausible.holds(rate) {
            percent(rate)
        } else {
            "out of range".to_owned()
        }
    };
    let price = |price: f64| {
        if rate_forecast
            .plausible
            .holds(-libm::log(price) / simulation.grid.horizon())
        {
            format!("{price:.6}")
        } else {
            rate(f64::NAN)
        }
    };
    let error = |error: f64, text: String| {
        if rate_forecast.plausible.holds(error) {
            format!(", Monte Carlo error {text}")
        } else {
            String::new()
        }
    };
    let [lowest, low, median, high, highest] = found.quantiles.map(rate);
    let formula = rate_forecast
        .bond_formula
        .map(|formula| format!("; without simulation {}", price(formula)))
        .unwrap_or_default();
    let rows = [
        row([
            "Mean",
            &(rate(found.mean)
                + &error(found.std_error, format!("{:.4}%", found.std_error * 100.0))),
        ]),
        row([
            "Range of the rate",
            &format!("95% from {low} to {high}; 99% from {lowest} to {highest}; median {median}"),
        ]),
        row([
            "Below zero",
            &if found.chance_negative.is_nan() {
                rate(f64::NAN)
            } else {
                format!("{:.2}% of paths", found.chance_negative * 100.0)
            },
        ]),
        row([
            "Bond price",
            &(rate_forecast.bond().map_or(rate(f64::NAN), |bond| {
                price(bond) + &error(found.bond_std_error, format!("{:.6}", found.bond_std_error))
            }) + &formula),
        ]),
    ];
    format!(
        "The rate in {}, from {}\n{}",
        in_years(simulation.grid.horizon()),
        counted(simulation.draws.paths as usize, "path"),
        table(2, &rows)
    )
}

pub fn curve(calibrated: &CalibratedModel, curve: &Curve, with_points: bool) -> String {
    let rate = |rate: f64| {
        if curve.plausible.holds(rate) {
            percent(rate)
        } else {
            "out of range".to_owned()
        }
    };
    let risk_price = match calibrated.is_risk_neutral_only() || calibrated.panel.is_some() {
        true => String::new(),
        false => format!(
            " with a market price of risk of {}",
            (calibrated.parameters.risk_price * 1e6).round() / 1e6
        ),
    };
    let long_rate = curve
        .long_rate
        .map(|long_rate| format!(", long rate {}", rate(long_rate)))
        .unwrap_or_default();
    let headline = format!(
        "Yield curve from r0 {}{risk_price}: {}{long_rate}",
        percent(calibrated.parameters.r0),
        curve.shape.name()
    );
    let mut rows = vec![row(["Maturity", "Price", "Yield", "Forward"])];
    rows.extend(curve.points.iter().map(|point| {
        let price = if curve.plausible.holds(point.zero_yield) {
            format!("{:.6}", point.price)
        } else {
            rate(point.zero_yield)
        };
        row([
            &point.maturity.to_string(),
            &price,
            &rate(point.zero_yield),
            &rate(point.forward),
        ])
    }));
    if with_points {
        format!("{headline}\n{}", table(0, &rows))
    } else {
        headline
    }
}
