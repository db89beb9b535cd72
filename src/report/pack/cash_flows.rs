//! The Cash flows sheet: each payment with its discount factor on every curve.

use super::assumptions::AssumptionCells;
use super::curves::CurveCells;
use super::layout::MOST_PRINTED_ROWS;
use super::tabs;
use crate::input::{CashFlowReading, TableKind};
use crate::regulation::solvency2::{Regime, YEARS};
use crate::regulation::{ByShock, BySide, Shock, Side};
use crate::report::common::{Builder, EmbeddedTable};
use crate::results::Pack;
use crate::results::figures::values::date_value;
use crate::xlsx::functions::*;
use crate::xlsx::{Area, Cell, Expr, Kind, Look, Range, Rule, Sheet};

const PRINTED_COLUMNS: u32 = 9;

pub struct FlowCells {
    pub times: Range,
    pub amounts: BySide<Range>,
    /// The list has the discount factors of each regime, in the order of the assessments.
    pub discounts: Vec<BySide<ByShock<Range>>>,
}

/// This is one column of discount factors.
struct DiscountColumn<'a> {
    regime: Regime,
    side: Side,
    shock: Shock,
    integrals: &'a Range,
    cells: Vec<Cell>,
}

impl DiscountColumn<'_> {
    fn header(&self) -> String {
        let curve = format!("{} {}", self.regime.name(), self.shock.name());
        match self.side {
            Side::Assets => curve,
            Side::Liabilities => curve + " with VA",
        }
    }

    /// −ln P moves in a straight line between whole years. Its column starts at year 0.
    fn formula(&self, whole_years: &Cell, fraction: &Cell) -> Expr {
        let before = index(self.integrals, whole_years + 1.0);
        let after = index(self.integrals, whole_years + 2.0);
        exp(-before * (1.0 - fraction) - after * fraction)
    }
}

/// Dated cash flows take their times from these cells.
struct DayCount<'a> {
    today: &'a Cell,
    days_a_year: Cell,
}

/// A pack without cash flows has no such sheet.
pub fn add(
    book: &mut Builder,
    pack: &Pack,
    assumptions: &AssumptionCells,
    curves: &[CurveCells],
) -> Option<FlowCells> {
    let dates = &pack.tables.cash_flows.as_ref()?.dates;
    let money = pack.money_kind();
    let mut discounts = discount_columns(curves);
    let mut sheet = begin_sheet(pack, discounts.len());

    let today = assumptions.date.as_ref().filter(|_| !dates.is_empty());
    let day_count = today.map(|today| {
        let days = CashFlowReading::DAYS_IN_A_YEAR;
        let cell = sheet
            .line("Days a year")
            .put(days, Look::Plain, Kind::Count);
        DayCount {
            today,
            days_a_year: cell.pinned(),
        }
    });
    sheet.gap();

    let (due_header, due_kind, due_rule) = match day_count {
        Some(_) => ("Date", Kind::Date, Rule::Date),
        None => ("Time (years)", Kind::Term, Rule::Between(0.0, 1000.0)),
    };
    let input_columns = vec![
        (due_header.to_owned(), due_kind),
        ("Assets".to_owned(), money),
        ("Liabilities".to_owned(), money),
    ];
    write_headers(&mut sheet, &input_columns, &discounts);

    let mut inputs: Vec<Vec<Cell>> = Vec::new();
    let mut times = Vec::new();
    for (position, flow) in pack.flows().enumerate() {
        let mut row = sheet.row();
        let due = dates
            .get(position)
            .map_or(flow.time.into(), |date| date_value(*date));
        let due = row.put(due, Look::Input, due_kind);
        let assets = row.put(flow.assets, Look::Input, money);
        let liabilities = row.put(flow.liabilities, Look::Input, money);

        let years = match &day_count {
            Some(count) => (&due - count.today) / &count.days_a_year,
            None => (&due).into(),
        };
        let time = row.model(years, flow.time, Kind::Term);
        // Past the curve's end the fraction exceeds 1, which carries the last forward rate on.
        let last_start = YEARS as f64 - 1.0;
        let whole_years = row.formula(min([int(&time), last_start.into()]), Kind::Count);
        let fraction = row.formula(&time - &whole_years, Kind::Term);
        for column in &mut discounts {
            let formula = column.formula(&whole_years, &fraction);
            column.cells.push(row.formula(formula, Kind::Factor));
        }

        inputs.push(vec![due, assets, liabilities]);
        times.push(time);
    }
    sheet.end_print(PRINTED_COLUMNS);
    sheet.print_at_most(MOST_PRINTED_ROWS);

    let [dues, assets, liabilities] = [0, 1, 2].map(|column| Range::column(&inputs, column));
    let amounts = Area::new(assets.area().first, liabilities.area().last);
    sheet.restrict(dues.area(), due_rule);
    sheet.restrict(amounts, Rule::Between(-1e18, 1e18));
    let table = EmbeddedTable::new(&mut sheet, TableKind::CashFlows, input_columns, &inputs);
    book.checks.table(table);

    book.add(sheet);
    Some(FlowCells {
        times: Range::of(&times),
        amounts: BySide {
            assets,
            liabilities,
        },
        discounts: curves
            .iter()
            .map(|curves| discount_ranges(&discounts, curves))
            .collect(),
    })
}

fn begin_sheet(pack: &Pack, discount_columns: usize) -> Sheet {
    let mut widths = vec![13.0, 17.0, 17.0];
    widths.extend(vec![11.0; 3 + discount_columns]);
    let mut sheet = Sheet::new(tabs::CASH_FLOWS, &widths);
    sheet.span(PRINTED_COLUMNS);

    let mut subtitle = String::from(
        "A negative liability is an inflow. Between whole years the forward rate is constant.",
    );
    if pack.flows().count() > MOST_PRINTED_ROWS as usize {
        subtitle += " Only the first rows are printed.";
    }
    sheet.title(tabs::CASH_FLOWS, &subtitle);
    sheet
}

fn write_headers(sheet: &mut Sheet, inputs: &[(String, Kind)], discounts: &[DiscountColumn]) {
    let mut headers: Vec<String> = inputs.iter().map(|(header, _)| header.clone()).collect();
    headers.extend(["Years", "Whole years", "Rest"].map(String::from));
    headers.extend(discounts.iter().map(DiscountColumn::header));
    sheet.row().headers(0, headers);
    sheet.freeze();
}

/// The liabilities have columns of their own only where there is a volatility adjustment.
fn discount_columns(regimes: &[CurveCells]) -> Vec<DiscountColumn<'_>> {
    let mut columns = Vec::new();
    for curves in regimes {
        for side in Side::ALL {
            if side == Side::Liabilities && !curves.has_va {
                continue;
            }
            columns.extend(Shock::ALL.map(|shock| DiscountColumn {
                regime: curves.regime,
                side,
                shock,
                integrals: &curves.integrals[side][shock],
                cells: Vec::new(),
            }));
        }
    }
    columns
}

fn discount_ranges(columns: &[DiscountColumn], curves: &CurveCells) -> BySide<ByShock<Range>> {
    let range = |side: Side, shock: Shock| {
        let side = if curves.has_va { side } else { Side::Assets };
        let column = columns
            .iter()
            .find(|column| {
                (column.regime, column.side, column.shock) == (curves.regime, side, shock)
            })
            .expect("every curve has a column");
        Range::of(&column.cells)
    };
    BySide::from_fn(|side| ByShock::from_fn(|shock| range(side, shock)))
}
