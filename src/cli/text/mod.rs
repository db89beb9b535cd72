//! The short readable summary of an outcome.

mod market;
mod pack;

use crate::analysis::{Bootstrap, Compared, Fit, Outlook, Sample, Study};
use crate::input::{Candidate, Origin};
use crate::jobs::{Calculation, Outcome, Solution};
use crate::math::stats;
use crate::models::Role;
use crate::pricing::Curve;
use crate::report::{TEMPLATES, names};
use crate::words::{counted, grouped, percent, tidy};

pub fn summary(outcome: &Outcome) -> String {
    let study = outcome.study.as_ref();
    let sections = [
        outcome
            .candidates
            .as_deref()
            .filter(|all| all.len() > 1)
            .map(|all| candidates(all, outcome.sample().is_some())),
        outcome.sample().zip(outcome.origin.as_ref()).map(|(sample, origin)| series(sample, origin, outcome.missing)),
        study.and_then(|study| study.panel.as_ref()).map(market::panel),
        study.and_then(|study| study.market.as_ref()).map(market::curve),
        study.and_then(|study| study.ranking.as_ref()).map(market::ranking),
        study.and_then(|study| {
            study
                .fit()
                .map(|found| fit(study, found))
                .or_else(|| study.market.as_ref().map(|_| market::parameters(study)))
        }),
        study.and_then(|study| Some(market::curve_fit(study, study.curve_fit.as_ref()?, outcome.written.is_empty()))),
        study.and_then(|study| study.repricing.as_ref()).map(market::repricing),
        study
            .and_then(|study| Some(bootstrap(study, &study.uncertainty.as_ref()?.bootstrap)))
            .filter(|_| outcome.written.is_empty() || outcome.sample().is_none()),
        study.filter(|_| !outcome.comparison.is_empty()).map(|study| comparison(study, &outcome.comparison)),
        study.and_then(diagnostics).filter(|_| outcome.written.is_empty()),
        study.and_then(|study| study.outlook.as_ref()).map(forecast),
        study.and_then(|study| Some(curve(study, study.curve.as_ref()?, outcome.written.is_empty()))),
        study.filter(|study| !study.prices.is_empty()).map(market::prices),
        study.map(|study| study.standing().to_owned()),
        outcome.pack.as_ref().map(pack::pack),
        outcome.verification.as_ref().map(pack::verification),
        outcome.changes.as_ref().map(pack::changes),
        outcome.solution.as_ref().map(solution),
        outcome.calculation.as_ref().map(calculation),
        outcome.lists_templates.then(templates),
        (!outcome.written.is_empty()).then(|| {
            outcome.written.iter().map(|path| format!("Wrote {}", path.display())).collect::<Vec<_>>().join("\n")
        }),
    ];
    sections.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}

/// Lines up columns. The first `text_columns` are aligned left and the rest right.
pub fn table(text_columns: usize, rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cell = |(column, (text, width)): (usize, (&String, &usize))| {
            if column < text_columns { format!("  {text:<width$}") } else { format!("  {text:>width$}") }
        };
        row.iter().zip(&widths).enumerate().map(cell).collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

pub fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(str::to_owned).into()
}

fn candidates(all: &[Candidate], chosen: bool) -> String {
    let date = |date: Option<chrono::NaiveDate>| date.map_or("?".to_owned(), |date| date.to_string());
    let has_sheets = all.iter().any(|series| series.sheet.is_some());
    let mut rows = vec![row(["Sheet", "Series", "Description", "Rates", "From", "To"])];
    rows.extend(all.iter().map(|series| {
        let (sheet, description) = (series.sheet.as_deref().unwrap_or(""), series.description.as_deref().unwrap_or(""));
        row([
            &tidy(sheet, 40),
            &series.name,
            &tidy(description, 60),
            &grouped(series.count as u64),
            &date(series.first_date),
            &date(series.last_date),
        ])
    }));
    let described = all.iter().any(|series| series.description.is_some());
    for row in &mut rows {
        row.drain(2..if described { 2 } else { 3 });
        row.drain(..usize::from(!has_sheets));
    }
    let next = if chosen { "" } else { "\nChoose one with --series, and --sheet where names repeat." };
    format!(
        "The file holds {} series:\n{}{next}",
        all.len(),
        table(1 + usize::from(has_sheets) + usize::from(described), &rows)
    )
}

/// `missing` is known to `inspect`, which also explains the reading.
fn series(sample: &Sample, origin: &Origin, missing: Option<usize>) -> String {
    let series = &sample.series;
    let rates = counted(series.count(), &format!("{} rate", sample.clock.frequency.name()));
    let headline = format!(
        "{}: {rates} from {} to {}",
        origin.get(Origin::SERIES).unwrap_or("Rates"),
        series.first().0,
        series.last().0
    );
    let figures = format!(
        "First {}, last {}, mean {}",
        percent(series.first().1),
        percent(series.last().1),
        percent(stats::mean(series.rates()))
    );
    let Some(missing) = missing else { return format!("{headline}\n  {figures}") };
    let shown = [Origin::SHEET, Origin::UNIT, Origin::DATES, Origin::SELECTION, Origin::EDITED];
    let mut rows = vec![row(["Rates", &figures])];
    rows.extend(
        origin
            .lines
            .iter()
            .filter(|(label, _)| shown.contains(&label.as_str()))
            .map(|(label, text)| row([label, text])),
    );
    rows.extend([
        row(["Step", &sample.clock.explanation()]),
        row(["Missing", &format!("{} skipped", counted(missing, "value"))]),
    ]);
    format!("{headline}\n{}", table(2, &rows))
}

pub fn figure(role: Role, value: f64) -> String {
    match role {
        Role::Variance => format!("{value:.4e}"),
        _ if role.is_rate() => format!("{:.4}%", value * 100.0),
        _ => format!("{value:.6}"),
    }
}

fn fit(study: &Study, fit: &Fit) -> String {
    let plan = &study.plan;
    let headline = match fit.estimated {
        0 => format!("{} at the parameters given", plan.model.title()),
        _ if study.panel.is_some() => {
            format!("{} by Kalman filter (BFGS, {})", plan.model.title(), counted(fit.iterations, "iteration"))
        }
        _ => format!(
            "{} by {} ({}, {})",
            plan.model.title(),
            plan.method.description(),
            plan.optimizer.title(),
            counted(fit.iterations, "iteration")
        ),
    };
    let intervals = if study.uncertainty.is_some() { "95% interval" } else { "" };
    let mut rows = vec![row(["", "Estimate", "Std error", "Sandwich", intervals])];
    for (index, parameter) in plan.model.parameters().iter().enumerate() {
        let or_else =
            |value: Option<f64>, words: &str| value.map_or(words.to_owned(), |value| figure(parameter.role, value));
        let interval = study.uncertainty.as_ref().and_then(|_| study.interval(index));
        let interval = interval.map(|ends| ends.map(|end| or_else(end, "not found")).join(" to ")).unwrap_or_default();
        let errors =
            [or_else(fit.std_errors[index], study.source_of(index)), or_else(fit.robust_std_errors[index], "")];
        rows.push(row([parameter.name, &figure(parameter.role, fit.params[index]), &errors[0], &errors[1], &interval]));
    }
    let half_life = study.half_life().map_or("no half-life".to_owned(), |years| format!("half-life {years:.2} years"));
    let squares = if fit.residuals.is_empty() { String::new() } else { format!(", sum of v^2 {:.4}", fit.sum_v2) };
    format!("{headline}\n{}\n  ln L {:.4}{squares}, {half_life}", table(1, &rows), fit.log_likelihood)
}

fn bootstrap(study: &Study, found: &Bootstrap) -> String {
    let mut rows = vec![row(["", "Median", "Bias", "2.5%", "97.5%"])];
    for (parameter, spread) in study.plan.model.parameters().iter().zip(&found.parameters) {
        let Some(spread) = spread else { continue };
        let figures = [spread.median, spread.bias, spread.interval_95[0], spread.interval_95[1]]
            .map(|value| figure(parameter.role, value));
        rows.push([&row([parameter.name])[..], &figures].concat());
    }
    let (samples, rates) = (counted(found.replications, "simulated sample"), counted(found.length, "rate"));
    format!("Estimates from {samples} of {rates} ({} without a fit)\n{}", found.failed, table(1, &rows))
}

fn comparison(study: &Study, all: &[Compared]) -> String {
    let parameters = study.plan.model.parameters();
    let mut rows = vec![
        ["Series", "Rates"]
            .into_iter()
            .chain(parameters.iter().map(|parameter| parameter.name))
            .map(str::to_owned)
            .collect(),
    ];
    rows.extend(all.iter().map(|other| match &other.result {
        Ok((sample, fit)) => {
            let estimates = parameters.iter().zip(&fit.params).map(|(parameter, value)| figure(parameter.role, *value));
            [tidy(&other.name, 40), grouped(sample.series.count() as u64)].into_iter().chain(estimates).collect()
        }
        Err(_) => row([&tidy(&other.name, 40), "no fit"]),
    }));
    format!("Side by side\n{}", table(1, &rows))
}

fn diagnostics(study: &Study) -> Option<String> {
    let verdicts = study.diagnostics.as_ref()?.verdicts(study.fit()?.residuals.len());
    let rows: Vec<_> = verdicts.iter().map(|verdict| row([&verdict.title.replace('²', "^2"), &verdict.text])).collect();
    Some(format!("Diagnostics\n{}", table(2, &rows)))
}

fn forecast(outlook: &Outlook) -> String {
    let (found, simulation) = (&outlook.forecast, &outlook.simulation);
    let rate = |rate: f64| if outlook.plausible.holds(rate) { percent(rate) } else { "out of range".to_owned() };
    let price = |price: f64| {
        if outlook.plausible.holds(-libm::log(price) / simulation.course.horizon()) {
            format!("{price:.6}")
        } else {
            rate(f64::NAN)
        }
    };
    let error = |error: f64, text: String| {
        if outlook.plausible.holds(error) { format!(", Monte Carlo error {text}") } else { String::new() }
    };
    let [lowest, low, median, high, highest] = found.quantiles.map(rate);
    let formula = outlook.bond_formula.map(|formula| format!("; formula {}", price(formula))).unwrap_or_default();
    let rows = [
        row(["Mean", &(rate(found.mean) + &error(found.std_error, format!("{:.4}%", found.std_error * 100.0)))]),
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
            &(outlook.bond().map_or(rate(f64::NAN), |bond| {
                price(bond) + &error(found.bond_std_error, format!("{:.6}", found.bond_std_error))
            }) + &formula),
        ]),
    ];
    format!(
        "The rate in {} years, from {}\n{}",
        simulation.course.horizon(),
        counted(simulation.draws.paths as usize, "path"),
        table(2, &rows)
    )
}

fn curve(study: &Study, curve: &Curve, with_points: bool) -> String {
    let rate = |rate: f64| if curve.plausible.holds(rate) { percent(rate) } else { "out of range".to_owned() };
    let risk_price = match study.is_risk_neutral_only() || study.panel.is_some() {
        true => String::new(),
        false => format!(" with a market price of risk of {}", (study.setup.risk_price * 1e6).round() / 1e6),
    };
    let long_rate = curve.long_rate.map(|long_rate| format!(", long rate {}", rate(long_rate))).unwrap_or_default();
    let headline =
        format!("Yield curve from r0 {}{risk_price}: {}{long_rate}", percent(study.setup.r0), curve.shape.name());
    let mut rows = vec![row(["Maturity", "Price", "Yield", "Forward"])];
    rows.extend(curve.points.iter().map(|point| {
        let price = if curve.plausible.holds(point.zero_yield) {
            format!("{:.6}", point.price)
        } else {
            rate(point.zero_yield)
        };
        row([&point.maturity.to_string(), &price, &rate(point.zero_yield), &rate(point.forward)])
    }));
    if with_points { format!("{headline}\n{}", table(0, &rows)) } else { headline }
}

fn solution(found: &Solution) -> String {
    let number = |value: f64| {
        if value == 0.0 || (1e-4..1e9).contains(&value.abs()) { format!("{value:.8}") } else { format!("{value:.6e}") }
    };
    let line =
        |role: &str, (cell, (start, end)): &(String, (f64, f64))| row([role, cell, &number(*start), &number(*end)]);
    let mut rows = vec![row(["", "Cell", "Original value", "Final value"])];
    rows.extend(
        found
            .objective
            .iter()
            .map(|cell| line("Objective", cell))
            .chain(found.cells.iter().map(|cell| line("Changing", cell))),
    );
    rows.extend(found.constraints.iter().map(|(cell, relation, value, limit)| {
        row(["Constraint", &format!("{cell} {relation} {}", number(*limit)), "", &number(*value)])
    }));
    format!("Found a local solution after {}\n{}", counted(found.evaluations, "trial"), table(2, &rows))
}

fn calculation(found: &Calculation) -> String {
    let (tally, left) = (&found.tally, found.doubts.len());
    format!(
        "Recalculated {}: {} changed, {} left for Excel",
        counted(tally.cells - left, "formula cell"),
        grouped(tally.changed as u64),
        grouped(left as u64)
    )
}

fn templates() -> String {
    let templates: Vec<_> = TEMPLATES.iter().map(|template| row([template.name, template.description])).collect();
    let names: Vec<_> = names::public().iter().map(|(name, meaning)| row([name, meaning])).collect();
    format!(
        "Templates (ratebook new TEMPLATE -o BOOK):\n{}\n\nDefined names:\n{}",
        table(2, &templates),
        table(2, &names)
    )
}
