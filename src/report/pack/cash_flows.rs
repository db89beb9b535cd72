//! The Cash flows sheet: each payment with its discount factor on every curve.

use super::MOST_PRINTED_ROWS;
use super::assumptions::Assumed;
use super::curves::CurveCells;
use crate::input::{CashFlowReading, TableKind};
use crate::regulation::Shock;
use crate::regulation::solvency2::YEARS;
use crate::report::checks::List;
use crate::report::date_value;
use crate::report::record::EmbeddedTable;
use crate::results::Pack;
use crate::xlsx::functions::*;
use crate::xlsx::{Area, Cell, Kind, Look, Range, Rule, Sheet};

pub const NAME: &str = "Cash flows";

pub struct FlowCells {
    pub times: Range,
    /// The assets and the liabilities.
    pub amounts: [Range; 2],
    /// For each regime and scenario, the discount factors of the two.
    pub discounts: Vec<[[Range; 2]; 3]>,
}

pub fn write(
    pack: &Pack,
    assumed: &Assumed,
    curves: &[CurveCells],
    checks: &mut List,
) -> Option<(Sheet, FlowCells)> {
    let (dates, money) = (&pack.tables.cash_flows.as_ref()?.dates, pack.money());
    let today = assumed.date.as_ref().filter(|_| !dates.is_empty());
    let sides = |own: &CurveCells| 0..1 + usize::from(own.has_va);
    let wanted: Vec<(usize, usize, usize)> = (curves.iter().enumerate())
        .flat_map(|(regime, own)| {
            sides(own).flat_map(move |side| (0..3).map(move |scenario| (regime, scenario, side)))
        })
        .collect();
    let mut sheet = Sheet::new(
        NAME,
        &[vec![13.0, 17.0, 17.0], vec![11.0; 3 + wanted.len()]].concat(),
    );
    sheet.span(9);
    let printed = if pack.flows().count() > MOST_PRINTED_ROWS as usize {
        " Only the first rows are printed."
    } else {
        ""
    };
    sheet.title(
        NAME,
        &format!("A negative liability is an inflow. Between whole years the forward rate is constant.{printed}"),
    );
    let days = today.map(|_| {
        sheet
            .line("Days a year")
            .put(CashFlowReading::DAYS_IN_A_YEAR, Look::Plain, Kind::Count)
            .pinned()
    });
    sheet.gap();
    let first = if today.is_some() {
        ("Date", Kind::Date)
    } else {
        ("Time (years)", Kind::Term)
    };
    let own: Vec<(String, Kind)> = [first, ("Assets", money), ("Liabilities", money)]
        .map(|(header, kind)| (header.to_owned(), kind))
        .into();
    let factor = |(regime, scenario, side): &(usize, usize, usize)| {
        format!(
            "{} {}{}",
            curves[*regime].regime.name(),
            Shock::ALL.map(Shock::name)[*scenario],
            ["", " with VA"][*side]
        )
    };
    let working = ["Years", "Whole years", "Rest"]
        .map(String::from)
        .into_iter()
        .chain(wanted.iter().map(factor));
    sheet.row().headers(
        0,
        own.iter().map(|(header, _)| header.clone()).chain(working),
    );
    sheet.freeze();
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for (number, flow) in pack.flows().enumerate() {
        let mut row = sheet.row();
        let when = row.put(
            dates
                .get(number)
                .map_or(flow.time.into(), |date| date_value(*date)),
            Look::Input,
            first.1,
        );
        let mut cells = vec![
            when.clone(),
            row.put(flow.assets, Look::Input, money),
            row.put(flow.liabilities, Look::Input, money),
        ];
        let time = row.model(
            today
                .zip(days.as_ref())
                .map_or((&when).into(), |(today, days)| (&when - today) / days),
            flow.time,
            Kind::Term,
        );
        let years = row.formula(
            min([whole(&time), (YEARS as f64 - 1.0).into()]),
            Kind::Count,
        );
        let rest = row.formula(&time - &years, Kind::Term);
        cells.push(time);
        for (regime, scenario, side) in &wanted {
            let integrals = &curves[*regime].integrals[*scenario][*side];
            cells.push(row.formula(
                exp(-index(integrals, &years + 1.0) * (1.0 - &rest)
                    - index(integrals, &years + 2.0) * &rest),
                Kind::Factor,
            ));
        }
        rows.push(cells);
    }
    sheet.end_print(9);
    sheet.print_at_most(MOST_PRINTED_ROWS);
    let column = |column: usize| Range::column(&rows, column);
    sheet.restrict(
        column(0).area(),
        if today.is_some() {
            Rule::Date
        } else {
            Rule::Between(0.0, 1000.0)
        },
    );
    sheet.restrict(
        Area::new(column(1).area().first, column(2).area().last),
        Rule::Between(-1e18, 1e18),
    );
    checks.table(EmbeddedTable::new(
        &mut sheet,
        TableKind::CashFlows,
        own,
        &rows,
    ));
    let discounts = |(regime, own): (usize, &CurveCells)| {
        let place = |scenario: usize, side: usize| {
            wanted
                .iter()
                .position(|key| *key == (regime, scenario, side))
                .unwrap_or(0)
        };
        [0, 1, 2].map(|scenario| {
            [0, usize::from(own.has_va)].map(|side| column(4 + place(scenario, side)))
        })
    };
    Some((
        sheet,
        FlowCells {
            times: column(3),
            amounts: [column(1), column(2)],
            discounts: curves.iter().enumerate().map(discounts).collect(),
        },
    ))
}
