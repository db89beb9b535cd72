//! The Validation sheet: the risk-neutral scenarios against today's prices.

use super::risk;
use crate::report::ENGINE_NOTE;
use crate::report::checks::List;
use crate::report::points::{self, figure};
use crate::results::ModelRun;
use crate::risk::{FAMILY_LEVEL, Subject, Validation};
use crate::words::counted;
use crate::xlsx::functions::*;
use crate::xlsx::{Axis, Cell, Chart, Kind, Line, Look, Range, Sheet, Stroke};

pub const NAME: &str = "Validation";
const COLUMNS: u32 = 8;
const CHART_PIXELS: u32 = 240;

pub fn write(run: &ModelRun, found: &Validation, checks: &mut List) -> Sheet {
    let mut sheet = Sheet::new(NAME, &[30.0, 11.0, 13.0, 13.0, 12.0, 12.0, 11.0, 9.0]);
    let (paths, steps, title) = (
        counted(found.paths as usize, "path"),
        counted(found.steps, "step"),
        run.calibrated.plan.model.title(),
    );
    sheet.title(NAME, &format!("{} These are {paths} of {steps} under {title}, as ratebook simulate gives them for the same settings. {ENGINE_NOTE}", run.calibrated.standing()));
    sheet.heading("The rule");
    let level = sheet.constant(
        "Chance of a false alarm",
        FAMILY_LEVEL,
        Kind::Rate,
        "For all the tests together, shared among them by Bonferroni's rule",
    );
    let count = sheet
        .line("Tests")
        .engine(found.comparisons.len() as f64, Kind::Count);
    let limit = sheet.derived(
        "Standard errors allowed",
        -normal_inverse(level / 2.0 / count),
        Kind::Years,
        "",
    );
    let slack = sheet.constant(
        "Numerical error allowed",
        Validation::NUMERICAL_ERROR,
        Kind::Scientific,
        "As a share of the price",
    );
    sheet.gap();
    let charts_row = sheet.leave_room_for_charts(1, CHART_PIXELS);
    sheet.heading(&format!("The model: {title}"));
    risk::parameters(&mut sheet, &run.calibrated, false);
    let mut deflators = Vec::new();
    for subject in Subject::ALL {
        let tests: Vec<_> = found
            .comparisons
            .iter()
            .filter(|test| test.subject == subject)
            .collect();
        if tests.is_empty() {
            continue;
        } else if subject == Subject::Bond {
            sheet.break_page();
        }
        sheet.heading(subject.claim());
        sheet.row().headers(
            1,
            [
                "",
                "At year",
                "Today's price",
                "Simulated",
                "Its error",
                "Gap",
                "Allowed",
                "Result",
            ],
        );
        let mut rows: Vec<Vec<Cell>> = Vec::new();
        for test in tests {
            let mut row = sheet.line(&test.name);
            let time = row.engine(test.time, Kind::Years);
            let [expected, simulated, error] = [test.expected, test.simulated, test.std_error]
                .map(|value| row.engine(value, Kind::Factor));
            let gap = row.formula(round(&simulated - &expected, 11), Kind::Factor);
            let allowed = row.formula(&limit * error + &slack * abs(expected), Kind::Factor);
            let result = row.formula(if_(at_most(abs(&gap), &allowed), "OK", "FAIL"), Kind::Word);
            rows.push(vec![time, gap, allowed, result]);
        }
        let results = Range::column(&rows, 3);
        sheet.colour_verdicts(results.area());
        checks.rule(subject.claim(), equal(count_text(&results, "FAIL"), 0.0));
        if subject == Subject::Deflator {
            deflators = rows;
        }
    }
    if let Some(repricing) = &run.calibrated.repricing {
        let gap = format!(
            "Against the market, the model misses these options by {:.1} bp of normal volatility; see Option quotes.",
            1e4 * repricing.rmse()
        );
        sheet.paragraph(&gap, Look::Note);
    }
    sheet.break_page();
    sheet.heading("The share of negative short rates");
    sheet.row().headers(0, ["At year", "Share"]);
    for (row, share) in deflators.iter().zip(&found.negative_shares) {
        let mut line = sheet.row();
        line.formula(&row[0], Kind::Years);
        line.engine(*share, Kind::Rate);
    }
    sheet.heading("The mean deflator at the horizon, as paths are added");
    let last = found
        .comparisons
        .iter()
        .rfind(|test| test.subject == Subject::Deflator)
        .map_or(f64::NAN, |test| test.expected);
    let rows = found.convergence.iter().map(|(paths, mean, error)| {
        [
            *paths,
            *mean,
            last,
            last - 1.96 * error,
            last + 1.96 * error,
        ]
        .map(figure)
    });
    let columns = [
        ("Paths", Kind::Count),
        ("Mean", Kind::Factor),
        ("Curve", Kind::Factor),
        ("95% low", Kind::Factor),
        ("95% high", Kind::Factor),
    ];
    let [counts, means, _, low, high] = points::table(&mut sheet, columns, rows);
    points::begin(&mut sheet, COLUMNS);
    let below: Vec<Cell> = deflators
        .iter()
        .map(|row| sheet.row().formula(-&row[2], Kind::Factor))
        .collect();
    let [times, gaps, allowed] = [0, 1, 2].map(|column| Range::column(&deflators, column));
    let band = |name: &str, x: &Range, low: &Range, high: &Range| {
        [
            Line::new(name, x, high, 1, Stroke::Dashed),
            Line::new("Lower", x, low, 1, Stroke::Dashed).unlisted(),
        ]
    };
    let martingale = [
        vec![Line::new("Gap", &times, &gaps, 0, Stroke::Marked)],
        band("Allowed", &times, &Range::of(&below), &allowed).into(),
    ]
    .concat();
    let convergence = [
        vec![Line::new("Mean", &counts, &means, 0, Stroke::Marked)],
        band("95% around the curve", &counts, &low, &high).into(),
    ]
    .concat();
    let finding = if found.passes(Subject::Deflator) {
        "Mean deflators stay within the band"
    } else {
        "Mean deflators leave the band"
    };
    let charts = vec![
        Chart::new(
            finding,
            Axis::FromZero("Time (years)"),
            Axis::Number("Simulated less today's price"),
            martingale,
        ),
        Chart::new(
            "Convergence at the horizon",
            Axis::FromZero("Paths"),
            Axis::Number("Mean deflator"),
            convergence,
        ),
    ];
    sheet.go_back_to(charts_row);
    sheet.charts_across(charts, CHART_PIXELS);
    sheet
}
