//! The Cash flows sheet: each payment, with its discount factors on the base curves that apply.

use super::assumptions::AssumptionCells;
use super::curves::CurveCells;
use super::input_table::{InputColumn, InputTable};
use super::layout::{MOST_PRINTED_ROWS, listing_subtitle};
use super::tabs;
use crate::input::TableKind;
use crate::regulation::solvency2::Curves;
use crate::regulation::{BySide, CashFlow, Segment, Side};
use crate::report::common::{Builder, widths};
use crate::results::Pack;
use crate::results::figures::values::date_value;
use crate::xlsx::functions::*;
use crate::xlsx::{Area, Cell, Kind, Range, Rule, Sheet};

const DATE: &str = "Date";
const TIME: &str = "Time (years)";

/// These are adjacent rows of the sheet.
pub struct FlowRows {
    pub times: Range,
    pub amounts: BySide<Range>,
    /// These are on the base curves of the rules that apply.
    pub discounts: BySide<Range>,
}

pub struct FlowCells {
    all: FlowRows,
    /// Each segment's rows start here, and one more entry marks the end.
    starts: Vec<usize>,
}

impl FlowCells {
    pub fn all(&self) -> &FlowRows {
        &self.all
    }

    /// Returns the rows of the segments at these positions, if they have any.
    pub fn of_segments(&self, positions: std::ops::Range<usize>) -> Option<FlowRows> {
        let rows = self.starts[positions.start]..self.starts[positions.end];
        let part = |column: &Range| column.part(rows.clone());
        (!rows.is_empty()).then(|| FlowRows {
            times: part(&self.all.times),
            amounts: BySide::from_fn(|side| part(&self.all.amounts[side])),
            discounts: BySide::from_fn(|side| part(&self.all.discounts[side])),
        })
    }
}

/// `curves` are each currency's under the rules that apply. A pack without cash flows has no sheet.
pub fn add(
    book: &mut Builder,
    pack: &Pack,
    assumptions: &AssumptionCells,
    curves: &[CurveCells],
) -> Option<FlowCells> {
    let flows: Vec<(&Segment, &CashFlow)> = (pack.segments.iter())
        .flat_map(|segment| segment.flows.iter().map(move |flow| (segment, flow)))
        .collect();
    flows.first()?;
    let has_dates = flows.iter().any(|(_, flow)| flow.date.is_some());
    let has_va = pack.in_force().curves.iter().any(Curves::has_va);
    let working = [
        ("Years", has_dates),
        ("Discount factor", true),
        ("The same with VA", has_va),
    ];
    let working: Vec<String> = working
        .iter()
        .filter(|(_, is_there)| *is_there)
        .map(|(header, _)| (*header).to_owned())
        .collect();

    let mut sheet = Sheet::new(tabs::CASH_FLOWS, &widths(&[13.0], 17.0, 8));
    let columns = input_columns(pack, &flows);
    let width = columns.iter().filter(|column| column.is_written()).count() + working.len();
    sheet.span(width as u32);
    let subtitle = "Each amount is in its own currency, and a negative liability is an inflow. Between whole years \
        the forward rate is constant.";
    sheet.title(tabs::CASH_FLOWS, &listing_subtitle(subtitle, flows.len()));
    sheet.gap();
    let table = InputTable::write(
        &mut sheet,
        &mut book.checks,
        TableKind::CashFlows,
        columns,
        &working,
    );
    sheet.freeze_repeated();
    sheet.end_print(width as u32);
    sheet.print_at_most(MOST_PRINTED_ROWS);
    restrict(&mut sheet, &table);

    let mut times: Vec<Cell> = Vec::new();
    let mut discounts = BySide::<Vec<Cell>>::default();
    for (index, (segment, flow)) in flows.iter().enumerate() {
        let mut row = sheet.row_at(table.beside(index));
        let time = match (flow.date, &assumptions.calendar) {
            (Some(_), Some(calendar)) => row.model(
                calendar.years_to(&table.column(DATE).cell(index)),
                flow.time,
                Kind::Term,
            ),
            _ if has_dates => row.formula(table.column(TIME).cell(index), Kind::Term),
            _ => table.column(TIME).cell(index),
        };

        let discounting = &curves[segment.currency.0].discounting;
        let mut discount =
            |side: Side| row.formula(exp(-discounting[side].base.integral(&time)), Kind::Factor);
        discounts.assets.push(discount(Side::Assets));
        discounts
            .liabilities
            .extend(has_va.then(|| discount(Side::Liabilities)));
        times.push(time);
    }
    book.add(sheet);

    let mut starts = vec![0];
    for segment in &pack.segments {
        starts.push(starts[starts.len() - 1] + segment.flows.len());
    }
    let all = FlowRows {
        times: Range::of(&times),
        amounts: BySide::from_fn(|side| table.column(side.title()).clone()),
        discounts: BySide::from_fn(|side| {
            Range::of(&discounts[if has_va { side } else { Side::Assets }])
        }),
    };
    Some(FlowCells { all, starts })
}

/// A table without labels has three columns, as the input digests that signers have noted require.
fn input_columns(pack: &Pack, flows: &[(&Segment, &CashFlow)]) -> Vec<InputColumn> {
    let money = pack.money_kind();
    let each = || flows.iter().map(|(_, flow)| flow);
    let segments = || flows.iter().map(|(segment, _)| segment);
    let currencies =
        segments().map(|segment| pack.is_converted().then(|| pack.code(segment.currency)));
    vec![
        InputColumn::new(
            DATE,
            Kind::Date,
            each().map(|flow| flow.date.map(date_value)),
        )
        .optional(),
        InputColumn::new(
            TIME,
            Kind::Term,
            each().map(|flow| flow.date.is_none().then_some(flow.time)),
        )
        .optional(),
        InputColumn::new(Side::Assets.title(), money, each().map(|flow| flow.assets)),
        InputColumn::new(
            Side::Liabilities.title(),
            money,
            each().map(|flow| flow.liabilities),
        ),
        InputColumn::new(
            "Segment",
            Kind::Word,
            segments().map(|segment| segment.name.as_deref()),
        )
        .fixed()
        .optional(),
        InputColumn::new("Currency", Kind::Word, currencies)
            .fixed()
            .optional(),
    ]
}

fn restrict(sheet: &mut Sheet, table: &InputTable) {
    for (header, rule) in [(DATE, Rule::Date), (TIME, Rule::Between(0.0, 1000.0))] {
        if let Some(column) = table.optional(header) {
            sheet.restrict(column.area(), rule);
        }
    }
    let [assets, liabilities] = Side::ALL.map(|side| table.column(side.title()).area());
    sheet.restrict(
        Area::new(assets.first, liabilities.last),
        Rule::Between(-1e18, 1e18),
    );
}
