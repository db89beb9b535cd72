//! The workbook of `diff`: what changed between two runs, and the bridge of the requirement.

use super::common::BASIS_POINTS;
use super::common::about;
use super::common::kind_of;
use super::common::points;
use super::common::points::figure;
use super::common::write_warnings as warnings;
use crate::error::Warning;
use crate::results::changes::{Changes, Moved, Step};
use crate::words::{counted, tidy};
use crate::xlsx::functions::*;
use crate::xlsx::{Axis, Book, Cell, Chart, Kind, Line, Look, Range, Sheet, Stroke, Value};

const MOST_DATA_ROWS: usize = 5000;
/// A longer curve is thinned, to fit its page.
const CURVE_ROWS: usize = 36;

fn moved_line(sheet: &mut Sheet, moved: &Moved) {
    let mut row = sheet.line(&tidy(&moved.name, 44));
    let [old, new] = [moved.old, moved.new]
        .map(|value| row.engine(value.map_or("none".into(), figure), moved.kind));
    row.formula(if_error(new - old, moved.how()), moved.kind);
}

pub fn workbook(changes: &Changes, doubts: &[Warning]) -> Book {
    let [old, new] = &changes.files;
    let mut sheet = Sheet::new("Changes", &[44.0, 28.0, 28.0, 18.0, 14.0]);
    sheet.title(
        "What changed",
        &format!("From {old} to {new}. Each run is rebuilt from the inputs that it records."),
    );
    if !changes.results.is_empty() {
        sheet.heading("Results");
        sheet.row().headers(1, ["", "Old", "New", "Change"]);
        changes
            .results
            .iter()
            .for_each(|moved| moved_line(&mut sheet, moved));
    }
    sheet.heading("Data, counted by figure");
    for (table, moved) in &changes.data {
        sheet
            .line(table)
            .prose(&Changes::tally(moved), Look::Engine);
    }
    if changes.data.is_empty() {
        sheet.line("Unchanged.");
    }
    sheet.heading("Settings");
    match changes.settings.is_empty() {
        true => drop(sheet.line("Unchanged.")),
        false => drop(sheet.row().headers(1, ["Setting", "Old", "New"])),
    }
    for (name, values) in &changes.settings {
        let mut row = sheet.line(name);
        values.iter().for_each(|value| {
            drop(
                row.engine(
                    value
                        .as_ref()
                        .map_or("none".to_owned(), |value| tidy(&value.to_string(), 28)),
                    Kind::Word,
                ),
            )
        });
    }
    if !changes.parameters.is_empty() {
        sheet.heading("Parameters");
        sheet.row().headers(
            1,
            [
                "Parameter",
                "Old",
                "New",
                "Old standard error",
                "Change, in errors",
            ],
        );
    }
    for moved in &changes.parameters {
        let (kind, mut row) = (
            kind_of(moved.parameter.role),
            sheet.line(&format!(
                "{}: {}",
                moved.model.title(),
                moved.parameter.label
            )),
        );
        let [old, new, error] = [Some(moved.old), Some(moved.new), moved.std_error]
            .map(|value| row.engine(value.map_or("none".into(), figure), kind));
        row.formula(if_error(round((new - old) / error, 6), "none"), Kind::Years);
    }
    warnings(&mut sheet, doubts);
    let mut about = about::begin("The grey figures are ratebook's, from the two workbooks.");
    about::versions(&mut about);
    let others = [bridge(&changes.bridge), curves(changes), data(changes)]
        .into_iter()
        .flatten();
    Book::new(
        "What changed",
        [sheet].into_iter().chain(others).chain([about]).collect(),
    )
}

fn bridge(steps: &[Step]) -> Option<Sheet> {
    let money = Kind::of_amounts(steps.iter().map(|step| step.scr).reduce(f64::max)? * 10.0);
    let mut sheet = Sheet::new("Bridge", &[44.0, 20.0, 20.0, 16.0]);
    sheet.print_on_one_page();
    sheet.title("Bridge of the requirement", "Each step changes one more input from the old pack's to the new one's. In another order the steps would differ, but not their sum.");
    sheet.gap();
    let charts_row = sheet.leave_room_for_charts(1, 320);
    sheet.row().headers(
        1,
        ["Step", "Requirement after it", "Change", "Shock that binds"],
    );
    let mut levels: Vec<Cell> = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let mut row = sheet.line(&step.name);
        let level = row.engine(step.scr, money);
        match levels.last().filter(|_| index + 1 < steps.len()) {
            Some(before) => row.formula(&level - before, money),
            None => row.put(Value::Blank, Look::Plain, money),
        };
        row.engine(step.binding, Kind::Word);
        levels.push(level);
    }
    points::begin(&mut sheet, 4);
    sheet
        .row()
        .headers(1, ["Step", "Below", "Requirement", "Rise", "Fall"]);
    let write = |(index, step): (usize, &Step)| {
        let (level, is_end, mut row) = (
            &levels[index],
            index == 0 || index + 1 == steps.len(),
            sheet.row(),
        );
        let (name, before) = (row.label(&step.name), &levels[index.saturating_sub(1)]);
        let parts = match is_end {
            true => [0.0.into(), level.into(), 0.0.into(), 0.0.into()],
            false => [
                min([level.into(), before.into()]),
                0.0.into(),
                max([level - before, 0.0.into()]),
                max([before - level, 0.0.into()]),
            ],
        };
        [name]
            .into_iter()
            .chain(parts.map(|part| row.formula(part, money)))
            .collect()
    };
    let rows: Vec<Vec<Cell>> = steps.iter().enumerate().map(write).collect();
    let bars = |name: &str, column: usize, colour: usize, stroke: Stroke| {
        Line::new(
            name,
            &Range::column(&rows, 0),
            &Range::column(&rows, column),
            colour,
            stroke,
        )
    };
    let lines = vec![
        bars("Below", 1, 0, Stroke::Lift),
        bars("Requirement", 2, 0, Stroke::Bars),
        bars("Rise", 3, 1, Stroke::Bars),
        bars("Fall", 4, 2, Stroke::Bars),
    ];
    let (first, last) = (steps[0].scr, steps[steps.len() - 1].scr);
    let title = match last - first {
        0.0 => "The requirement is unchanged".to_owned(),
        _ if first == 0.0 => "The requirement rose from 0".to_owned(),
        change => format!(
            "The requirement {} by {:.1}%",
            if change > 0.0 { "rose" } else { "fell" },
            100.0 * change.abs() / first
        ),
    };
    sheet.go_back_to(charts_row);
    sheet.charts_across(
        vec![Chart::new(
            title.as_str(),
            Axis::Labels("Step"),
            Axis::Amount("Capital requirement"),
            lines,
        )],
        320,
    );
    Some(sheet)
}

fn curves(changes: &Changes) -> Option<Sheet> {
    changes.curves.first()?;
    let mut sheet = Sheet::new("Curves", &[26.0; 4]);
    sheet.title("Curves", "Each curve at maturities that both runs have.");
    for (index, (name, points)) in changes.curves.iter().enumerate() {
        if index > 0 {
            sheet.break_page();
        }
        sheet.heading(name);
        let charts_row = sheet.leave_room_for_charts(1, 240);
        sheet
            .row()
            .headers(0, ["Maturity (years)", "Old", "New", "Change (bp)"]);
        let is_shown = |[years, ..]: &&[f64; 3]| {
            points.len() <= CURVE_ROWS
                || *years <= 15.0
                || years % if *years <= 50.0 { 5.0 } else { 10.0 } == 0.0
        };
        let write = |[maturity, old, new]: &[f64; 3]| {
            let mut row = sheet.row();
            let cells = vec![
                row.engine(*maturity, Kind::Term),
                row.engine(*old, Kind::Rate),
                row.engine(*new, Kind::Rate),
            ];
            row.formula(
                round(BASIS_POINTS * (&cells[2] - &cells[1]), 6),
                Kind::BasisPoints,
            );
            cells
        };
        let (rows, end): (Vec<Vec<Cell>>, _) = (
            points.iter().filter(is_shown).map(write).collect(),
            sheet.next_row(),
        );
        let line = |name: &str, column: usize, stroke: Stroke| {
            Line::new(
                name,
                &Range::column(&rows, 0),
                &Range::column(&rows, column),
                2 - column,
                stroke,
            )
        };
        let largest = points
            .iter()
            .map(|[_, old, new]| (new - old).abs())
            .fold(0.0, f64::max);
        let (title, lines) = (
            format!("It moved by up to {:.1} bp", BASIS_POINTS * largest),
            vec![
                line("Old", 1, Stroke::Dashed),
                line("New", 2, Stroke::Solid),
            ],
        );
        sheet.go_back_to(charts_row);
        sheet.charts_across(
            vec![Chart::new(
                title.as_str(),
                Axis::FromZero("Maturity (years)"),
                Axis::Percent("Rate (% p.a.)"),
                lines,
            )],
            240,
        );
        sheet.skip_to(end);
    }
    Some(sheet)
}

fn data(changes: &Changes) -> Option<Sheet> {
    changes.data.first()?;
    let mut sheet = Sheet::new("Data changes", &[44.0, 18.0, 18.0, 18.0]);
    sheet.title(
        "Data changes",
        "Each input that was added, revised or removed.",
    );
    for (table, moved) in &changes.data {
        sheet.heading(table);
        sheet.row().headers(1, ["", "Old", "New", "Change"]);
        moved
            .iter()
            .take(MOST_DATA_ROWS)
            .for_each(|moved| moved_line(&mut sheet, moved));
        if moved.len() > MOST_DATA_ROWS {
            sheet.line(&format!(
                "And {} more.",
                counted(moved.len() - MOST_DATA_ROWS, "change")
            ));
        }
    }
    sheet.end_print(4);
    sheet.print_at_most(200);
    Some(sheet)
}
