//! The Models sheet: every one-factor model on one history, ranked and tested.

use crate::estimation::Ranking;
use crate::estimation::diagnostics::SIGNIFICANCE;
use crate::report::common::ENGINE_NOTE;
use crate::report::common::points::figure;
use crate::words::in_years;
use crate::xlsx::functions::*;
use crate::xlsx::{Axis, Cell, Chart, Kind, Line, Look, Range, Sheet, Stroke};

pub const NAME: &str = "Models";

pub fn write(ranking: &Ranking) -> Sheet {
    let mut sheet = Sheet::new(NAME, &[vec![22.0, 15.0], vec![13.0; 6]].concat());
    sheet.print_on_one_page();
    let method = ranking.method.description();
    sheet.title("Models", &format!("All are fitted to the same steps by {method}, so their ln L can be compared. The other sheets show the first. {ENGINE_NOTE}"));
    sheet.gap();
    let steps = sheet
        .line("Steps N")
        .engine(ranking.models[0].fit.observations as f64, Kind::Count)
        .pinned();
    let significance = sheet
        .line("Significance")
        .put(SIGNIFICANCE, Look::Plain, Kind::General)
        .pinned();
    sheet.heading("By AIC, where lower is better");
    sheet.row().headers(
        1,
        [
            "Model",
            "Parameters",
            "ln L",
            "AIC",
            "BIC",
            "AIC above the best",
            "Exact ln L",
            "At its bound",
        ],
    );
    let mut fits: Vec<[Cell; 3]> = Vec::new();
    for ranked in &ranking.models {
        let (model, fit) = (ranked.plan.model, &ranked.fit);
        let mut row = sheet.line(model.title());
        let (count, height) = (
            row.engine(fit.estimated as f64, Kind::Count),
            row.engine(fit.log_likelihood, Kind::Years),
        );
        let aic = row.model(2.0 * &count - 2.0 * &height, fit.aic(), Kind::Years);
        row.model(&count * ln(&steps) - 2.0 * &height, fit.bic(), Kind::Years);
        row.formula(
            round(
                &aic - fits.first().map_or(&aic, |best| &best[2]).clone().pinned(),
                6,
            ),
            Kind::Years,
        );
        row.engine(ranked.exact_log_likelihood, Kind::Years);
        row.engine(
            fit.on_boundary.map(|index| model.parameters()[index].name),
            Kind::Word,
        );
        fits.push([count, height, aic]);
    }
    if !ranking.tests.is_empty() {
        sheet.heading("Likelihood-ratio tests of a model within a wider one");
        sheet.row().headers(
            2,
            [
                "Model",
                "Within",
                "Statistic",
                "Degrees",
                "Share of the tail",
                "p-value",
                "Result",
            ],
        );
        let cells = |name: &str| {
            &fits[ranking
                .models
                .iter()
                .position(|ranked| ranked.plan.model.name() == name)
                .unwrap_or(0)]
        };
        for test in &ranking.tests {
            let (narrow, wide, mut row) = (
                cells(test.narrow.name()),
                cells(test.wide.name()),
                sheet.line(test.narrow.title()),
            );
            row.label(test.wide.title());
            let statistic = row.formula(
                round(max([2.0 * (&wide[1] - &narrow[1]), 0.0.into()]), 6),
                Kind::Years,
            );
            let degrees = row.formula(&wide[0] - &narrow[0], Kind::Count);
            let share = row.put(
                if test.on_boundary { 0.5 } else { 1.0 },
                Look::Plain,
                Kind::General,
            );
            let p = row.formula(
                if_(
                    greater(&statistic, 0.0),
                    share * chi_squared_tail(&statistic, degrees),
                    1.0,
                ),
                Kind::Statistic,
            );
            row.formula(
                if_(less(p, &significance), "rejected", "not rejected"),
                Kind::Word,
            );
        }
        sheet.paragraph(
            "Where the narrower model lies on the wider one's boundary, half of the chi-squared tail counts.",
            Look::Note,
        );
    }
    let chart = forecasts(&mut sheet, ranking);
    sheet.heading("Left out");
    for (model, reason) in &ranking.left_out {
        sheet.line(model.title()).prose(reason, Look::Plain);
    }
    sheet.gap();
    sheet.charts_across(chart.into_iter().collect(), 280);
    sheet
}

fn forecasts(sheet: &mut Sheet, ranking: &Ranking) -> Option<Chart> {
    sheet.heading(&format!(
        "The real-world rate in {}",
        in_years(ranking.horizon)
    ));
    sheet.row().headers(
        1,
        [
            "Model",
            "Mean",
            "0.5%",
            "2.5%",
            "Median",
            "97.5%",
            "99.5%",
            "Below zero",
        ],
    );
    let write = |ranked: &crate::estimation::Ranked| {
        let found = ranked.forecast.as_ref()?;
        let mut row = sheet.row();
        let name = row.label(ranked.plan.model.title());
        let rates = [found.mean]
            .into_iter()
            .chain(found.quantiles)
            .chain([found.chance_negative]);
        Some(
            [name]
                .into_iter()
                .chain(rates.map(|rate| {
                    row.engine(
                        figure(if rate.abs() < 10.0 { rate } else { f64::NAN }),
                        Kind::Rate,
                    )
                }))
                .collect(),
        )
    };
    let rows: Vec<Vec<Cell>> = ranking.models.iter().filter_map(write).collect();
    // A chart draws words as zero.
    rows.first().filter(|_| {
        rows.iter()
            .all(|row| row[3].number().is_finite() && row[5].number().is_finite())
    })?;
    let bars = |(colour, (name, column)): (usize, (&str, usize))| {
        Line::new(
            name,
            &Range::column(&rows, 0),
            &Range::column(&rows, column),
            colour,
            Stroke::Bars,
        )
    };
    let lines = [("2.5%", 3), ("Median", 4), ("97.5%", 5)]
        .into_iter()
        .enumerate()
        .map(bars)
        .collect();
    Some(Chart::new(
        "Each model's median and 95% range",
        Axis::Labels("Model"),
        Axis::Percent("Short rate (% p.a.)"),
        lines,
    ))
}
