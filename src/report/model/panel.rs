//! The sheets of a panel of yields: its data, and the factors and errors that the filter finds in it.

use super::filter::Filtered;
use crate::estimation::PanelFit;
use crate::input::{Origin, TableKind};
use crate::models::PER_FACTOR;
use crate::report::common::BASIS_POINTS;
use crate::report::common::CheckList as List;
use crate::report::common::Highlights;
use crate::report::common::data;
use crate::report::common::data::write_source;
use crate::report::common::record::EmbeddedTable;
use crate::report::common::{ENGINE_NOTE, date_value};
use crate::report::formulas::Live;
use crate::words::tenor_name;
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Axis, Cell, Chart, Kind, Line, Look, Range, Sheet, Stroke, Value};

pub const NAME: &str = "Factors";
const CHART_PIXELS: u32 = 250;
const TENORS_IN_A_CHART: usize = 4;
const STROKES: [Stroke; 4] = [
    Stroke::Thin,
    Stroke::Dashed,
    Stroke::Dotted,
    Stroke::DashDot,
];

pub fn factors(
    live: &Live,
    found: &PanelFit,
    filtered: Option<&Filtered>,
    shown: &mut Highlights,
) -> Sheet {
    let (quoted, count) = (
        &found.panel.quoted,
        live.parameters.values.len() / PER_FACTOR,
    );
    let (tenors, columns) = (
        quoted
            .tenors
            .iter()
            .map(|years| tenor_name(*years))
            .collect::<Vec<_>>(),
        1 + count + quoted.tenors.len(),
    );
    let mut sheet = Sheet::new(
        NAME,
        &[
            vec![16.0],
            vec![(110.0 / columns as f64).max(9.0); columns - 1],
        ]
        .concat(),
    );
    sheet.title("Factors", &format!("The filtered factors, and each zero yield less the model's at those factors, in basis points. {ENGINE_NOTE}"));
    sheet.gap();
    let charts_row = sheet.leave_room_for_charts(
        1 + tenors.len().div_ceil(2 * TENORS_IN_A_CHART) as u32,
        CHART_PIXELS,
    );
    let headers = || {
        (1..=count)
            .map(|factor| format!("Factor {factor}"))
            .chain(tenors.iter().cloned())
    };
    let labels = sheet.row().headers(
        1,
        [String::new(), "All".to_owned()]
            .into_iter()
            .chain(vec![String::new(); count - 1])
            .chain(tenors.iter().cloned()),
    );
    let rmse_at = sheet.line("Rms error (bp)").at();
    sheet.end_print(columns as u32);
    sheet.gap();
    sheet
        .row()
        .headers(0, ["Date".to_owned()].into_iter().chain(headers()));
    let write = |index: usize| {
        let mut row = sheet.row();
        let mut cells = vec![row.engine(date_value(quoted.dates[index]), Kind::Date)];
        for (factor, engine) in found.factors[index].into_iter().take(count).enumerate() {
            cells.push(match filtered {
                Some(live) => row.model((&live.factors[index][factor]).into(), engine, Kind::Rate),
                None => row.engine(engine, Kind::Rate),
            });
        }
        for (tenor, error) in found.errors[index].iter().enumerate() {
            cells.push(match filtered.filter(|_| error.is_some()) {
                // Rounded, as the last digits differ between spreadsheet programs.
                Some(live) => row.formula(
                    round(BASIS_POINTS * live.error(index, tenor), 4),
                    Kind::BasisPoints,
                ),
                None => row.engine(
                    error.map_or(Value::Blank, |error| (BASIS_POINTS * error).into()),
                    Kind::BasisPoints,
                ),
            });
        }
        cells
    };
    let rows: Vec<Vec<Cell>> = (0..quoted.dates.len()).map(write).collect();
    let errors: Vec<Range> = (1 + count..columns)
        .map(|column| Range::column(&rows, column))
        .collect();
    let mut row = sheet.row_at(rmse_at.offset(0, count as u32));
    let by_tenor: Vec<Cell> = errors
        .iter()
        .map(|errors| {
            row.formula(
                if_error(
                    sqrt(sumproduct(power(errors, 2.0)) / self::count(errors)),
                    "none",
                ),
                Kind::BasisPoints,
            )
        })
        .collect();
    let squares = added(errors.iter().map(|errors| sumproduct(power(errors, 2.0))));
    let all = sheet.row_at(rmse_at).formula(
        sqrt(squares / added(errors.iter().map(self::count))),
        Kind::BasisPoints,
    );
    let all = sheet.row_at(Address::new(rmse_at.row + 1, 1)).styled(
        all / BASIS_POINTS,
        Look::Note,
        Kind::Rate,
    );
    shown.figure(
        "Error in the yields (rms)",
        &sheet.define("rb_panel_rmse", all),
        Kind::Rate,
    );

    let dates = Range::column(&rows, 0);
    let axis = if dates.cell(0).number().is_finite() {
        Axis::Dates
    } else {
        Axis::Labels("Date")
    };
    let factor = |index: usize| {
        Line::new(
            format!("Factor {}", index + 1).as_str(),
            &dates,
            &Range::column(&rows, 1 + index),
            index,
            STROKES[index],
        )
    };
    let bars = Line::new(
        "Error",
        &Range::of(&labels[1 + count..]),
        &Range::of(&by_tenor),
        0,
        Stroke::Bars,
    );
    let mut charts = vec![
        Chart::new(
            "The factors, which add up to the short rate",
            axis,
            Axis::Percent("Factor (% p.a.)"),
            (0..count).map(factor).collect(),
        ),
        Chart::new(
            "Each tenor's root mean squared error",
            Axis::Labels("Tenor"),
            Axis::Number("Error (bp)"),
            vec![bars],
        ),
    ];
    shown.charts.extend(charts.clone());
    for (names, errors) in tenors
        .chunks(TENORS_IN_A_CHART)
        .zip(errors.chunks(TENORS_IN_A_CHART))
    {
        let lines = names
            .iter()
            .zip(errors)
            .enumerate()
            .map(|(index, (name, errors))| {
                Line::new(name.as_str(), &dates, errors, index, Stroke::Thin)
            });
        charts.push(Chart::new(
            format!("Fitting errors at {}", names.join(", ")).as_str(),
            axis,
            Axis::Number("Error (bp)"),
            lines.collect(),
        ));
    }
    sheet.go_back_to(charts_row);
    charts
        .chunks(2)
        .for_each(|pair| sheet.charts_across(pair.to_vec(), CHART_PIXELS));
    sheet
}
