//! The Bridge sheet: the steps from the old capital requirement to the new, as a waterfall.

use crate::report::common::{Builder, columns_of, points};
use crate::results::changes::Step;
use crate::xlsx::functions::{max, min};
use crate::xlsx::{Axis, Cell, Chart, Expr, Kind, Line, Look, Sheet, Stroke, Value};

pub const NAME: &str = "Bridge";
const SUBTITLE: &str = "Each step changes one more input from the old pack's to the new one's. In \
    another order the steps would differ, but not their sum.";
const WIDTHS: [f64; 4] = [44.0, 20.0, 20.0, 16.0];
const CHART_PIXELS: u32 = 320;

/// The first and the last of the `steps` are the two requirements themselves.
pub fn add(book: &mut Builder, steps: &[Step]) {
    let Some(largest) = steps.iter().map(|step| step.scr).reduce(f64::max) else {
        return;
    };
    let money = Kind::of_amounts(largest * 10.0);
    let mut sheet = Sheet::new(NAME, &WIDTHS);
    sheet.print_on_one_page();
    sheet.title("Bridge of the requirement", SUBTITLE);
    sheet.gap();
    let charts_row = sheet.leave_room_for_charts(1, CHART_PIXELS);

    let requirements = write_steps(&mut sheet, steps, money);
    points::begin(&mut sheet, WIDTHS.len() as u32);
    let chart = Chart::new(
        finding(steps).as_str(),
        Axis::Labels("Step"),
        Axis::Amount("Capital requirement"),
        write_bars(&mut sheet, steps, &requirements, money),
    );

    sheet.go_back_to(charts_row);
    sheet.charts_across(vec![chart], CHART_PIXELS);
    book.add(sheet);
}

/// Returns the requirement before a step, unless the step is one of the two ends.
fn before(requirements: &[Cell], index: usize, step_count: usize) -> Option<&Cell> {
    let is_end = index == 0 || index + 1 == step_count;
    (!is_end).then(|| &requirements[index - 1])
}

/// Returns the requirement after each step.
fn write_steps(sheet: &mut Sheet, steps: &[Step], money: Kind) -> Vec<Cell> {
    let headers = ["Step", "Requirement after it", "Change", "Shock that binds"];
    sheet.row().headers(1, headers);

    let mut requirements = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let mut row = sheet.line(&step.name);
        let after = row.engine(step.scr, money);
        match before(&requirements, index, steps.len()) {
            Some(before) => row.formula(&after - before, money),
            None => row.put(Value::Blank, Look::Plain, money),
        };
        row.engine(step.binding, Kind::Word);
        requirements.push(after);
    }
    requirements
}

/// Writes the parts of each stacked bar. A change floats on a part that is not drawn.
fn write_bars(sheet: &mut Sheet, steps: &[Step], requirements: &[Cell], money: Kind) -> Vec<Line> {
    let headers = ["Step", "Below", "Requirement", "Rise", "Fall"];
    sheet.row().headers(1, headers);

    let zero = || Expr::from(0.0);
    let mut rows = Vec::new();
    for (index, (step, after)) in steps.iter().zip(requirements).enumerate() {
        let parts = match before(requirements, index, steps.len()) {
            Some(before) => [
                min([after.into(), before.into()]),
                zero(),
                max([after - before, zero()]),
                max([before - after, zero()]),
            ],
            None => [zero(), after.into(), zero(), zero()],
        };
        let mut row = sheet.row();
        let mut cells = vec![row.label(&step.name)];
        cells.extend(parts.map(|part| row.formula(part, money)));
        rows.push(cells);
    }

    let [names, below, requirement, rise, fall] = columns_of(&rows);
    vec![
        Line::new("Below", &names, &below, 0, Stroke::Lift),
        Line::new("Requirement", &names, &requirement, 0, Stroke::Bars),
        Line::new("Rise", &names, &rise, 1, Stroke::Bars),
        Line::new("Fall", &names, &fall, 2, Stroke::Bars),
    ]
}

fn finding(steps: &[Step]) -> String {
    let old = steps[0].scr;
    let change = steps[steps.len() - 1].scr - old;
    if change == 0.0 {
        return "The requirement is unchanged".to_owned();
    }
    if old == 0.0 {
        return "The requirement rose from 0".to_owned();
    }

    let direction = if change > 0.0 { "rose" } else { "fell" };
    let percent = 100.0 * change.abs() / old;
    format!("The requirement {direction} by {percent:.1}%")
}
