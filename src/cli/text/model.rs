//! A model's estimates, forecast and term structure.

use super::layout::{figure, row, table};
use crate::estimation::{Fit, RateForecast};
use crate::pricing::{Curve, Plausible};
use crate::results::ModelRun;
use crate::results::figures::values::{NOT_DETERMINED, OUT_OF_RANGE};
use crate::words::{counted, grouped, in_years, percent, tidy};

pub fn fit(run: &ModelRun, fit: &Fit) -> String {
    let calibrated = &run.calibrated;
    let has_intervals = (0..fit.params.len()).any(|index| run.interval(index).is_some());
    let last_header = if has_intervals { "95% interval" } else { "" };

    let mut rows = vec![row(["", "Estimate", "Std error", "Sandwich", last_header])];
    for (index, parameter) in calibrated.plan.model.parameters().iter().enumerate() {
        let shown = |value: f64| figure(parameter.role, value);
        let shown_or = |value: Option<f64>, words: &str| value.map_or(words.to_owned(), shown);
        let interval = match run.interval(index) {
            Some([Some(low), Some(high)]) => format!("{} to {}", shown(low), shown(high)),
            Some([Some(low), None]) => format!("above {}", shown(low)),
            Some([None, Some(high)]) => format!("below {}", shown(high)),
            Some([None, None]) => NOT_DETERMINED.to_owned(),
            None => String::new(),
        };
        rows.push(row([
            parameter.name,
            &shown(fit.params[index]),
            &shown_or(fit.std_errors[index], calibrated.source_of(index)),
            &shown_or(fit.robust_std_errors[index], ""),
            &interval,
        ]));
    }

    let mut footer = format!("ln L {:.4}", fit.log_likelihood);
    if !fit.residuals.is_empty() {
        footer += &format!(", sum of v^2 {:.4}", fit.sum_v2);
    }
    match calibrated.half_life() {
        Some(years) => footer += &format!(", half-life {years:.2} years"),
        None => footer += ", no half-life",
    }
    if let Some(test) = fit.moment_fit.as_ref().map(|moments| moments.j_test)
        && let Some(p) = test.p
    {
        footer += &format!(
            "\n  J {:.4} on {}, p {p:.5}",
            test.statistic,
            counted(test.degrees, "restriction")
        );
    }
    if let [check] = calibrated.volatility_checks()[..] {
        footer += &format!(
            "\n  The rate moves by {} a year in the model, and {} in the data",
            percent(check.model),
            percent(check.data)
        );
    }
    format!("{}\n{}\n  {footer}", how_fitted(run, fit), table(1, &rows))
}

fn how_fitted(run: &ModelRun, fit: &Fit) -> String {
    let plan = &run.calibrated.plan;
    let title = plan.model.title();
    let iterations = counted(fit.iterations, "iteration");

    if fit.estimated == 0 {
        format!("{title} at the parameters given")
    } else if run.calibrated.panel.is_some() {
        format!("{title} by Kalman filter (BFGS, {iterations})")
    } else {
        let method = plan.method.description();
        format!(
            "{title} by {method} ({}, {iterations})",
            plan.search().title()
        )
    }
}

pub fn nested_models(run: &ModelRun) -> Option<String> {
    let nested = &run.calibrated.fit()?.moment_fit.as_ref()?.nested;
    let mut rows = vec![row(["Model", "J", "Restrictions", "p"])];
    for (model, _, test) in nested {
        let p = test.p.map(|p| format!("{p:.5}")).unwrap_or_default();
        rows.push(row([
            model.name(),
            &format!("{:.4}", test.statistic),
            &test.degrees.to_string(),
            &p,
        ]));
    }
    (!nested.is_empty())
        .then(|| format!("Each model against the same moments\n{}", table(1, &rows)))
}

pub fn bootstrap(run: &ModelRun) -> Option<String> {
    let bootstrap = &run.uncertainty.as_ref()?.bootstrap;
    let parameters = run.calibrated.plan.model.parameters();

    let mut rows = vec![row(["", "Median", "Bias", "2.5%", "97.5%"])];
    for (parameter, estimates) in parameters.iter().zip(&bootstrap.parameters) {
        let Some(estimates) = estimates else { continue };
        let [low, high] = estimates.interval_95;
        let mut line = row([parameter.name]);
        line.extend(
            [estimates.median, estimates.bias, low, high]
                .map(|value| figure(parameter.role, value)),
        );
        rows.push(line);
    }

    // Beside a real sample, the percentiles would be taken for an interval, and they do not cover.
    if run.calibrated.fit().is_some() {
        rows.iter_mut().for_each(|line| line.truncate(3));
    }
    Some(format!(
        "Estimates from {} of {} ({} without a fit)\n{}",
        counted(bootstrap.replications, "simulated sample"),
        counted(bootstrap.length, "rate"),
        bootstrap.failed,
        table(1, &rows)
    ))
}

pub fn comparison(run: &ModelRun) -> Option<String> {
    if run.comparison.is_empty() {
        return None;
    }
    let parameters = run.calibrated.plan.model.parameters();
    let mut header = row(["Series", "Rates"]);
    header.extend(parameters.iter().map(|parameter| parameter.name.to_owned()));

    let mut rows = vec![header];
    for series in &run.comparison {
        let name = tidy(&series.name, 40);
        let Ok((sample, fit)) = &series.result else {
            rows.push(row([&name, "no fit"]));
            continue;
        };
        let mut line = row([&name, &grouped(sample.series.count() as u64)]);
        let estimates = parameters.iter().zip(&fit.params);
        line.extend(estimates.map(|(parameter, value)| figure(parameter.role, *value)));
        rows.push(line);
    }
    Some(format!("Side by side\n{}", table(1, &rows)))
}

pub fn diagnostics(run: &ModelRun) -> Option<String> {
    let steps = run.calibrated.fit()?.residuals.len();
    let verdicts = run.diagnostics.as_ref()?.verdicts(steps);
    let rows: Vec<_> = verdicts
        .iter()
        .map(|verdict| row([verdict.title, &verdict.text]))
        .collect();
    Some(format!("Diagnostics\n{}", table(2, &rows)))
}

fn rate_or_words(rate: f64, plausible: Plausible) -> String {
    if plausible.contains(rate) {
        percent(rate)
    } else {
        OUT_OF_RANGE.to_owned()
    }
}

pub fn prediction(forecast: &RateForecast) -> Option<String> {
    let prediction = forecast.prediction.as_ref()?;
    let mut rows = vec![row(["", "0.5%", "2.5%", "Median", "97.5%", "99.5%"])];
    for point in [prediction.in_one_year(), prediction.at_horizon()] {
        let mut line = vec![format!("In {}", in_years(point.time))];
        line.extend(
            point
                .quantiles
                .map(|rate| rate_or_words(rate, forecast.plausible)),
        );
        rows.push(line);
    }
    rows.dedup();
    Some(format!(
        "Prediction range of the rate, which allows for the error in the parameters\n{}",
        table(1, &rows)
    ))
}

pub fn forecast(forecast: &RateForecast) -> String {
    let simulated = &forecast.forecast;
    let rate = |rate: f64| rate_or_words(rate, forecast.plausible);

    let mut mean = rate(simulated.mean);
    if forecast.plausible.contains(simulated.std_error) {
        mean += &format!(", Monte Carlo error {:.4}%", simulated.std_error * 100.0);
    }
    let [lowest, low, median, high, highest] = simulated.quantiles.map(rate);
    let range =
        format!("95% from {low} to {high}; 99% from {lowest} to {highest}; median {median}");
    let below_zero = if simulated.chance_negative.is_nan() {
        OUT_OF_RANGE.to_owned()
    } else {
        format!("{:.2}% of paths", simulated.chance_negative * 100.0)
    };

    let basis = match forecast.simulation.parameter_uncertainty {
        Some(_) => " with parameters drawn around the estimates",
        None => " if the parameters are right",
    };
    let rows = [
        row(["Mean", &mean]),
        row(["Range of the rate", &range]),
        row(["Below zero", &below_zero]),
        row(["Bond price", &bond_price(forecast)]),
    ];
    format!(
        "The rate in {}{basis}, from {}\n{}{}",
        in_years(forecast.simulation.grid.horizon()),
        counted(forecast.simulation.draws.paths as usize, "path"),
        table(2, &rows),
        mean_path(forecast)
    )
}

fn mean_path(forecast: &RateForecast) -> String {
    if forecast.mean_path.is_empty() {
        return String::new();
    }
    let mut rows = vec![row(["Year", "Mean rate", "Today's forward rate"])];
    for point in &forecast.mean_path {
        let rates = [point.mean, forecast.parameters.curve.forward(point.time)];
        let [mean, forward] = rates.map(|rate| rate_or_words(rate, forecast.plausible));
        rows.push(row([&format!("{:.2}", point.time), &mean, &forward]));
    }
    format!(
        "\n\nThe mean path with this price of risk, before any floor\n{}",
        table(0, &rows)
    )
}

fn bond_price(forecast: &RateForecast) -> String {
    let horizon = forecast.simulation.grid.horizon();
    let price = |price: f64| {
        if forecast.plausible.contains(-libm::log(price) / horizon) {
            format!("{price:.6}")
        } else {
            OUT_OF_RANGE.to_owned()
        }
    };

    let mut text = forecast.bond().map_or(OUT_OF_RANGE.to_owned(), price);
    let error = forecast.forecast.bond_std_error;
    if forecast.bond().is_some() && forecast.plausible.contains(error) {
        text += &format!(", Monte Carlo error {error:.6}");
    }
    if let Some(formula) = forecast.bond_formula {
        text += &format!("; without simulation {}", price(formula));
    }
    text
}

pub fn curve(run: &ModelRun, with_points: bool) -> Option<String> {
    let curve = run.curve.as_ref()?;
    let calibrated = &run.calibrated;
    let rate = |rate: f64| rate_or_words(rate, curve.plausible);

    let mut headline = format!("Yield curve from r0 {}", percent(calibrated.parameters.r0));
    if !calibrated.is_risk_neutral_only() && calibrated.panel.is_none() {
        let risk_price = (calibrated.parameters.risk_price * 1e6).round() / 1e6;
        headline += &format!(" with a market price of risk of {risk_price}");
    }
    headline += &format!(": {}", curve.shape.name());
    if let Some(long_rate) = curve.long_rate {
        headline += &format!(", long rate {}", rate(long_rate));
    }
    if !with_points {
        return Some(headline);
    }

    Some(format!("{headline}\n{}", curve_points(curve)))
}

pub fn curve_points(curve: &Curve) -> String {
    let rate = |rate: f64| rate_or_words(rate, curve.plausible);
    let mut rows = vec![row(["Maturity", "Price", "Yield", "Forward"])];
    for point in &curve.points {
        let price = if curve.plausible.contains(point.zero_yield) {
            format!("{:.6}", point.price)
        } else {
            OUT_OF_RANGE.to_owned()
        };
        let maturity = point.maturity.to_string();
        rows.push(row([
            &maturity,
            &price,
            &rate(point.zero_yield),
            &rate(point.forward),
        ]));
    }
    table(0, &rows)
}
