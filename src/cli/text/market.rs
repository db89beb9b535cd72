//! The summaries of curves, quotes, prices and rankings.

use super::layout::{figure, row, table};
use crate::estimation::{CalibratedModel, CurveFit, Market, PanelFit, Ranking, Repricing};
use crate::pricing::Valuer;
use crate::words::{counted, in_years, percent, tenor_name, tidy};

/// The most rows of a table that a summary prints.
const MOST_ROWS: usize = 40;

fn basis_points(rate: f64) -> String {
    format!("{:.1}", (rate * 1e5).round() / 10.0 + 0.0)
}

fn cut_short(text_columns: usize, mut rows: Vec<Vec<String>>) -> String {
    let more = rows.len().saturating_sub(MOST_ROWS + 1);
    rows.truncate(MOST_ROWS + 1);
    table(text_columns, &rows)
        + &if more > 0 {
            format!("\n  and {more} more; --json gives them all")
        } else {
            String::new()
        }
}

pub fn curve(market: &Market) -> String {
    let date = market
        .date
        .map(|date| format!(" of {date}"))
        .unwrap_or_default();
    let (quotes, last) = (
        counted(market.quotes.len(), "quote"),
        tenor_name(market.curve.last_maturity()),
    );
    format!(
        "Curve{date}: {quotes} up to {last}, read as {}",
        market.description()
    )
}

/// The parameters of a model that has no likelihood.
pub fn parameters(calibrated: &CalibratedModel) -> String {
    let line = |(index, parameter): (usize, &crate::models::Parameter)| {
        row([
            parameter.name,
            calibrated.source_of(index),
            &figure(parameter.role, calibrated.parameters.values[index]),
        ])
    };
    let rows: Vec<_> = calibrated
        .plan
        .model
        .parameters()
        .iter()
        .enumerate()
        .map(line)
        .collect();
    format!(
        "{} from r0 {}\n{}",
        calibrated.plan.model.title(),
        percent(calibrated.parameters.r0),
        table(2, &rows)
    )
}

pub fn curve_fit(calibrated: &CalibratedModel, found: &CurveFit, with_points: bool) -> String {
    let joined = if found.risk_price_fitted {
        format!(
            "A market price of risk of {:.4} fits best. ",
            calibrated.parameters.risk_price
        )
    } else {
        String::new()
    };
    let (rmse, worst) = (
        basis_points(found.rmse()),
        basis_points(found.worst().error().abs()),
    );
    let headline = format!(
        "{joined}The model's yields miss the market's by {rmse} bp as a root mean square, and {worst} bp at most"
    );
    let gaps = found.gaps.iter().map(|gap| {
        row([
            &format!("{:.2}", gap.maturity),
            &percent(gap.market),
            &percent(gap.model),
            &basis_points(gap.error()),
        ])
    });
    let rows = [row(["Maturity", "Market", "Model", "Error (bp)"])]
        .into_iter()
        .chain(gaps)
        .collect();
    if with_points {
        format!("{headline}\n{}", cut_short(0, rows))
    } else {
        headline
    }
}

pub fn repricing(found: &Repricing) -> String {
    let quotes = found.quotes.iter().map(|line| {
        let [market, model, error] =
            [line.quote.volatility, line.volatility, line.error()].map(basis_points);
        row([
            &tidy(&line.quote.instrument.id, 30),
            &market,
            &model,
            &error,
        ])
    });
    let rows = [row(["Option", "Market", "Model", "Error"])]
        .into_iter()
        .chain(quotes)
        .collect();
    format!(
        "Normal volatilities in bp, with a root mean squared error of {}\n{}",
        basis_points(found.rmse()),
        cut_short(1, rows)
    )
}

pub fn prices(run: &crate::results::ModelRun) -> String {
    let calibrated = &run.calibrated;
    let simulated = run
        .prices
        .iter()
        .any(|(_, price)| price.std_error.is_some());
    let prices = run.prices.iter().map(|(instrument, price)| {
        let places = (8.0 - instrument.notional.abs().max(1.0).log10()).max(2.0) as usize;
        let money = |amount: f64| format!("{amount:.places$}");
        let error = price.std_error.map(money).unwrap_or_default();
        row([
            &tidy(&instrument.id, 30),
            instrument.kind.name(),
            price.engine.name(),
            &money(price.value),
            &money(price.sensitivity),
            &error,
        ])
    });
    let header = row([
        "Id",
        "Type",
        "Engine",
        "Value",
        "For +1 bp",
        if simulated { "Std error" } else { "" },
    ]);
    let (title, moves) = (
        calibrated.plan.model.title(),
        Valuer::what_moves(calibrated.plan.model),
    );
    format!(
        "Values under {title}, and their change when {moves} rises\n{}",
        cut_short(3, [header].into_iter().chain(prices).collect())
    )
}

pub fn panel(found: &PanelFit) -> String {
    let (panel, dates) = (&found.panel, &found.panel.quoted.dates);
    let tenors = panel.quoted.tenors.iter().map(|years| tenor_name(*years));
    let errors = (0..panel.quoted.tenors.len()).map(|tenor| basis_points(found.rmse(Some(tenor))));
    let rows = [
        ["Tenor".to_owned(), "all".to_owned()]
            .into_iter()
            .chain(tenors)
            .collect(),
        ["Error (bp)".to_owned(), basis_points(found.rmse(None))]
            .into_iter()
            .chain(errors)
            .collect(),
    ];
    let count = counted(
        dates.len(),
        &format!("{} date", panel.clock.frequency.name()),
    );
    format!(
        "Yields on {count} from {} to {}, read as {}\n{}",
        dates[0],
        dates[dates.len() - 1],
        panel.quoting.description(),
        table(1, &rows)
    )
}

pub fn ranking(found: &Ranking) -> String {
    let models = found.models.iter().map(|ranked| {
        let [ln_l, aic, bic] = [
            ranked.fit.log_likelihood,
            ranked.fit.aic(),
            ranked.fit.bic(),
        ]
        .map(|value| format!("{value:.2}"));
        let rate = |index: usize| {
            ranked
                .forecast
                .as_ref()
                .map(|own| own.quantiles[index])
                .filter(|rate| rate.abs() < 10.0)
                .map_or("none".to_owned(), percent)
        };
        row([
            ranked.plan.model.name(),
            &ln_l,
            &aic,
            &bic,
            &rate(0),
            &rate(2),
            &rate(4),
        ])
    });
    let models: Vec<_> = [row([
        "Model", "ln L", "AIC", "BIC", "0.5%", "Median", "99.5%",
    ])]
    .into_iter()
    .chain(models)
    .collect();
    let tests = found.tests.iter().map(|test| {
        row([
            test.narrow.name(),
            test.wide.name(),
            &format!("{:.2}", test.statistic),
            &format!("{:.4}", test.p),
        ])
    });
    let tests: Vec<_> = [row(["Model", "Within", "Statistic", "p"])]
        .into_iter()
        .chain(tests)
        .collect();
    let left_out: Vec<_> = found
        .left_out
        .iter()
        .map(|(model, reason)| row([model.name(), reason]))
        .collect();
    let tests = if found.tests.is_empty() {
        String::new()
    } else {
        format!("Likelihood-ratio tests\n{}\n", table(2, &tests))
    };
    format!(
        "By AIC, all on {}, with the rate in {}\n{}\n{tests}Left out\n{}",
        found.method.description(),
        in_years(found.horizon),
        table(1, &models),
        table(2, &left_out)
    )
}
