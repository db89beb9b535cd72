//! The summaries of curves, quotes, prices and rankings.

use super::layout::{figure, row, table};
use crate::estimation::{
    CalibratedModel, Market, PanelFit, Ranked, Ranking, Repricing, SmoothCurve, VolatilityCheck,
};
use crate::pricing::Valuer;
use crate::results::ModelRun;
use crate::words::{counted, in_years, percent, tenor_name, tidy};

/// The most rows of a table that a summary prints.
const MOST_ROWS: usize = 40;

fn basis_points(rate: f64) -> String {
    // Adding 0 keeps a small negative error from showing as -0.0.
    format!("{:.1}", (rate * 1e5).round() / 10.0 + 0.0)
}

/// A table under its header row, which says so when it leaves rows out.
fn cut_short(text_columns: usize, mut rows: Vec<Vec<String>>) -> String {
    let more = rows.len().saturating_sub(MOST_ROWS + 1);
    rows.truncate(MOST_ROWS + 1);

    let mut text = table(text_columns, &rows);
    if more > 0 {
        text += &format!("\n  and {more} more; --json gives them all");
    }
    text
}

pub fn curve(market: &Market) -> String {
    let date = market.date.map(|date| format!(" of {date}"));
    let smoothing = market
        .smoothing
        .as_ref()
        .map(|(smooth, _)| smooth_curve(smooth));
    format!(
        "Curve{}: {} up to {}, read as {}{}",
        date.unwrap_or_default(),
        counted(market.quote_count(), "quote"),
        tenor_name(market.curve.last_maturity()),
        market.description(),
        smoothing.unwrap_or_default()
    )
}

fn smooth_curve(smooth: &SmoothCurve) -> String {
    let betas = (0..)
        .zip(&smooth.betas)
        .map(|(k, beta)| format!("beta{k} {:.4}%", beta * 100.0));
    let taus = (1..)
        .zip(&smooth.taus)
        .map(|(k, tau)| format!("tau{k} {tau:.4}"));
    format!(
        "\n  {}\n  It misses the quotes by {} bp as a root mean square, and {} bp at most",
        betas.chain(taus).collect::<Vec<_>>().join(", "),
        basis_points(smooth.rmse()),
        basis_points(smooth.largest_error())
    )
}

/// The parameters of a model that has no likelihood.
pub fn parameters(calibrated: &CalibratedModel) -> String {
    let model = calibrated.plan.model;
    let mut rows = Vec::new();
    for (index, parameter) in model.parameters().iter().enumerate() {
        let value = figure(parameter.role, calibrated.parameters.values[index]);
        rows.push(row([parameter.name, calibrated.source_of(index), &value]));
    }

    let r0 = percent(calibrated.parameters.r0);
    format!("{} from r0 {r0}\n{}", model.title(), table(2, &rows))
}

pub fn curve_fit(calibrated: &CalibratedModel, with_points: bool) -> Option<String> {
    let fit = calibrated.curve_fit.as_ref()?;
    let mut headline = String::new();
    if fit.risk_price_fitted {
        let risk_price = calibrated.parameters.risk_price;
        headline = format!("A market price of risk of {risk_price:.4} fits best. ");
    }
    headline += &format!(
        "The model's yields miss the market's by {} bp as a root mean square, and {} bp at most",
        basis_points(fit.rmse()),
        basis_points(fit.worst().error().abs())
    );
    if !with_points {
        return Some(headline);
    }

    let mut rows = vec![row(["Maturity", "Market", "Model", "Error (bp)"])];
    for gap in &fit.gaps {
        rows.push(row([
            &format!("{:.2}", gap.maturity),
            &percent(gap.market),
            &percent(gap.model),
            &basis_points(gap.error()),
        ]));
    }
    Some(format!("{headline}\n{}", cut_short(0, rows)))
}

pub fn repricing(repricing: &Repricing) -> String {
    let mut rows = vec![row(["Option", "Market", "Model", "Error"])];
    for line in &repricing.quotes {
        rows.push(row([
            &tidy(&line.quote.instrument.id, 30),
            &basis_points(line.quote.volatility),
            &basis_points(line.volatility),
            &basis_points(line.error()),
        ]));
    }
    let of_one_factor = repricing.simpler.as_ref().map_or(String::new(), |simpler| {
        format!("; with one factor it is {}", basis_points(simpler.rmse()))
    });
    format!(
        "Normal volatilities in bp, with a root mean squared error of {}{of_one_factor}\n{}",
        basis_points(repricing.rmse()),
        cut_short(1, rows)
    )
}

pub fn prices(run: &ModelRun) -> Option<String> {
    if run.prices.is_empty() {
        return None;
    }
    let is_simulated = run
        .prices
        .iter()
        .any(|(_, price)| price.std_error.is_some());
    let last_header = if is_simulated { "Std error" } else { "" };

    let mut rows = vec![row([
        "Id",
        "Type",
        "Engine",
        "Value",
        "For +1 bp",
        last_header,
    ])];
    for (instrument, price) in &run.prices {
        // A value shows about eight digits of its notional, and at least cents.
        let places = (8.0 - instrument.notional.abs().max(1.0).log10()).max(2.0) as usize;
        let money = |amount: f64| format!("{amount:.places$}");
        rows.push(row([
            &tidy(&instrument.id, 30),
            instrument.kind.name(),
            price.engine.name(),
            &money(price.value),
            &money(price.sensitivity),
            &price.std_error.map(money).unwrap_or_default(),
        ]));
    }

    let model = run.calibrated.plan.model;
    Some(format!(
        "Values under {}, and their change when {} rises\n{}",
        model.title(),
        Valuer::what_moves(model),
        cut_short(3, rows)
    ))
}

pub fn panel(fit: &PanelFit, volatilities: &[VolatilityCheck]) -> String {
    let panel = &fit.panel;
    let mut tenors = row(["Tenor", "all"]);
    let mut errors = row(["Error (bp)", &basis_points(fit.rmse(None))]);
    let mut of_model = row(["Model's volatility (bp)", ""]);
    let mut of_data = row(["Data's volatility (bp)", ""]);
    for (index, years) in panel.quoted.tenors.iter().enumerate() {
        tenors.push(tenor_name(*years));
        errors.push(basis_points(fit.rmse(Some(index))));
        let check = volatilities
            .iter()
            .find(|check| check.tenor == Some(*years));
        of_model.push(
            check
                .map(|check| basis_points(check.model))
                .unwrap_or_default(),
        );
        of_data.push(
            check
                .map(|check| basis_points(check.data))
                .unwrap_or_default(),
        );
    }

    let dates = &panel.quoted.dates;
    let noun = format!("{} date", panel.clock.frequency.name());
    format!(
        "Yields on {} from {} to {}, read as {}\n{}",
        counted(dates.len(), &noun),
        dates[0],
        dates[dates.len() - 1],
        panel.quoting.description(),
        table(1, &[tenors, errors, of_model, of_data])
    )
}

pub fn ranking(ranking: &Ranking) -> String {
    let mut models = vec![row([
        "Model", "ln L", "AIC", "BIC", "0.5%", "Median", "99.5%",
    ])];
    models.extend(ranking.models.iter().map(ranked_row));
    let mut text = format!(
        "By AIC, all on {}, with the rate in {}\n{}\n",
        ranking.method.description(),
        in_years(ranking.horizon),
        table(1, &models)
    );

    if !ranking.tests.is_empty() {
        let mut tests = vec![row(["Model", "Within", "Statistic", "p"])];
        for test in &ranking.tests {
            let statistic = format!("{:.2}", test.statistic);
            let p = format!("{:.4}", test.p);
            tests.push(row([test.narrow.name(), test.wide.name(), &statistic, &p]));
        }
        text += &format!("Likelihood-ratio tests\n{}\n", table(2, &tests));
    }

    let left_out: Vec<_> = ranking
        .excluded
        .iter()
        .map(|excluded| row([excluded.model.name(), &excluded.reason.to_string()]))
        .collect();
    format!("{text}Left out\n{}", table(2, &left_out))
}

fn ranked_row(ranked: &Ranked) -> Vec<String> {
    let fit = &ranked.fit;
    let mut line = row([ranked.plan.model.name()]);
    line.extend([fit.log_likelihood, fit.aic(), fit.bic()].map(|value| format!("{value:.2}")));

    let quantiles = ranked.forecast.as_ref().map(|forecast| forecast.quantiles);
    let [lowest, _, median, _, highest] = quantiles.unwrap_or([f64::NAN; 5]);
    // A rate of 1,000% or more is the mark of paths that have run away.
    let shown = |rate: f64| {
        if rate.abs() < 10.0 {
            percent(rate)
        } else {
            "none".to_owned()
        }
    };
    line.extend([lowest, median, highest].map(shown));
    line
}
