//! The Summary sheet: one printed page to send on.

use super::uncertainty::end;
use crate::input::{Origin, TableKind};
use crate::models::Ability;
use crate::report::common::ENGINE_NOTE;
use crate::report::common::kind_of;
use crate::report::common::{Highlights, verdict_line, write_warnings};
use crate::report::formulas::Live;
use crate::results::ModelRun;
use crate::words::{counted, tidy};
use crate::xlsx::{Cell, Kind, Look, Sheet};

pub const NAME: &str = "Summary";
const MOST_CHARTS: usize = 4;

pub fn title(run: &ModelRun) -> String {
    let model = run.calibrated.plan.model.title();
    run.origin.get(Origin::SERIES).map_or_else(
        || format!("{model} model"),
        |series| format!("{model} model: {}", tidy(series, 60)),
    )
}

fn subtitle(run: &ModelRun) -> String {
    let (calibrated, file) = (&run.calibrated, |origin: &Origin| {
        origin
            .get(Origin::FILE)
            .map(|file| format!(" in {file}"))
            .unwrap_or_default()
    });
    let history = calibrated.fitted.as_ref().map(|(sample, fit)| {
        let (series, rates) = (
            &sample.series,
            counted(
                sample.series.count(),
                &format!("{} rate", sample.clock.frequency.name()),
            ),
        );
        let how = if fit.estimated == 0 {
            "Tried on".to_owned()
        } else {
            format!("Fitted by {} to", calibrated.plan.method.description())
        };
        format!(
            "{how} {rates} from {} to {}{}.",
            series.first().0,
            series.last().0,
            file(&run.origin)
        )
    });
    let panel = calibrated.panel.as_ref().map(|found| {
        let (dates, tenors) = (
            &found.panel.quoted.dates,
            counted(found.panel.quoted.tenors.len(), "tenor"),
        );
        format!(
            "Fitted by Kalman filter to {tenors} from {} to {}{}.",
            dates[0],
            dates[dates.len() - 1],
            file(&run.origin)
        )
    });
    let curve = calibrated
        .market
        .as_ref()
        .zip(run.tables.origin(TableKind::Curve))
        .map(|(market, origin)| {
            let date = market
                .date
                .map(|date| format!(" of {date}"))
                .unwrap_or_default();
            format!(
                "The curve{date}{} is read as {}.",
                file(origin),
                market.description()
            )
        });
    let ranked = calibrated.ranking.as_ref().map(|ranking| {
        format!(
            "It has the lowest AIC of {}.",
            counted(ranking.models.len(), "model")
        )
    });
    [
        Some(calibrated.standing().to_owned()),
        history,
        panel,
        ranked,
        curve,
    ]
    .into_iter()
    .flatten()
    .collect::<Vec<_>>()
    .join(" ")
}

pub fn write(live: &Live, verdict: &Cell, Highlights { figures, charts }: Highlights) -> Sheet {
    let run = live.run;
    let mut sheet = Sheet::new(NAME, &[30.0, 17.0, 17.0, 17.0, 17.0, 17.0]);
    sheet.print_on_one_page();
    sheet.title(&title(run), &subtitle(run));
    sheet.gap();
    verdict_line(&mut sheet, verdict);
    estimates(&mut sheet, live);
    sheet.heading("What follows from them");
    let (left, right) = figures.split_at(figures.len().div_ceil(2));
    for (index, (label, cell, kind)) in left.iter().enumerate() {
        let mut row = sheet.line(label);
        row.formula(cell, *kind);
        if let Some((label, cell, kind)) = right.get(index) {
            row.skip(1).label(label);
            row.skip(1).formula(cell, *kind);
        }
    }

    write_warnings(&mut sheet, &run.warnings);
    sheet.gap();
    for pair in charts[..charts.len().min(MOST_CHARTS)].chunks(2) {
        sheet.charts_across(pair.to_vec(), 270);
    }
    sheet
}

fn estimates(sheet: &mut Sheet, live: &Live) {
    let calibrated = &live.run.calibrated;
    sheet.heading("Parameters");
    sheet.row().headers(
        1,
        [
            "Parameter",
            "In use",
            "Fitted",
            "Sandwich error",
            "95% low",
            "95% high",
        ],
    );
    for (index, parameter) in calibrated.plan.model.parameters().iter().enumerate() {
        let (kind, value) = (kind_of(parameter.role), calibrated.parameters.values[index]);
        let mut row = sheet.line(parameter.label);
        row.formula(&live.parameters.values[index], kind);
        let Some(error) = calibrated
            .fit()
            .and_then(|fit| fit.robust_std_errors[index])
        else {
            if calibrated.plan.fixed[index].is_none() {
                row.engine(value, kind);
            }
            row.engine(calibrated.source_of(index), Kind::Word);
            continue;
        };
        let interval = live.run.interval(index).unwrap_or_default();
        row.engine(value, kind);
        row.engine(error, kind);
        let cells = interval.map(|bound| row.engine(end(bound), kind));
        for (side, cell) in ["low", "high"].into_iter().zip(cells) {
            sheet.define(&format!("rb_{}_{side}", parameter.name), cell);
        }
    }
    let unbiased = live
        .run
        .uncertainty
        .as_ref()
        .and_then(|found| found.speed.as_ref()?.median_unbiased);
    let unbiased = unbiased
        .map(|speed| {
            format!(
                " The fitted speed is biased upward: its median-unbiased estimate is {speed:.3}."
            )
        })
        .unwrap_or_default();
    let method = match (
        calibrated.fit().is_some_and(|fit| fit.estimated > 0),
        &live.run.uncertainty,
    ) {
        (false, _) => "",
        (true, Some(_)) if !calibrated.plan.model.can(Ability::Regression) => {
            "A speed's interval is ± 1.96 sandwich errors, which is too narrow and lies too high. The others are the parametric bootstrap's."
        }
        (true, Some(_)) => {
            "The speed's interval is the grid bootstrap's, and the others are the residual bootstrap's. The level's is too narrow unless mean reversion is strong."
        }
        (true, None) => {
            "Without a bootstrap the intervals are ± 1.96 sandwich errors, which is too narrow for the speed."
        }
    };
    sheet.paragraph(
        format!("{method}{unbiased} {ENGINE_NOTE}").trim(),
        Look::Note,
    );
}
