//! The chart of the Paths sheet.

use super::rows::StepRow;
use super::table::PATHS;
use crate::report::formulas::Live;
use crate::xlsx::functions::*;
use crate::xlsx::{Axis, Cell, Chart, Expr, Line, Range, Stroke};

/// Returns the live title, which gives the band at the horizon or says when the paths run away.
pub fn finding(live: &Live, last: &StepRow) -> Expr {
    let band = join([
        percent_text(&last.drawn.lower, 1),
        " to ".into(),
        percent_text(&last.drawn.upper, 1),
        " after ".into(),
    ]);
    let band = join([": ".into(), band]);
    join([
        live.measure_title(),
        if_(&last.in_range, band, " paths run away after "),
        fixed(round(&last.drawn.time, 6), 1),
        " years".into(),
    ])
}

pub fn of(title: &Cell, rows: &[StepRow], is_normal: bool, has_level: bool) -> Chart {
    let times = Range::of(rows.iter().map(|row| &row.drawn.time));
    let line = |name: &str, colour: usize, stroke: Stroke, rate: &dyn Fn(&StepRow) -> &Cell| {
        let rates = Range::of(rows.iter().map(rate));
        Line::new(name, &times, &rates, colour, stroke)
    };
    let path = |index: usize, stroke: Stroke| {
        let name = format!("Path {}", index + 1);
        line(&name, 0, stroke, &|row| &row.drawn.paths[index])
    };

    // The faint paths come first, so that the other lines are drawn over them.
    let mut lines: Vec<Line> = (1..PATHS).map(|index| path(index, Stroke::Faint)).collect();
    let band = if is_normal { "±2 sd" } else { "95% band" };
    lines.extend([
        path(0, Stroke::Thin),
        line("Mean", 1, Stroke::Solid, &|row| &row.drawn.mean),
        line(band, 1, Stroke::Dashed, &|row| &row.drawn.upper),
        line("Lower band", 1, Stroke::Dashed, &|row| &row.drawn.lower).unlisted(),
    ]);
    if has_level {
        lines.push(line("Level", 2, Stroke::Dotted, &|row| &row.drawn_level));
    }

    let x_axis = Axis::FromZero("Time (years)");
    let y_axis = Axis::Percent("Short rate (% p.a.)");
    Chart::new(title, x_axis, y_axis, lines).sized(620, 400)
}
