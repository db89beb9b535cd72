//! The Bonds sheet, with each holding's spread and values, and the sheet of their payments.

use super::assumptions::AssumptionCells;
use super::curves::CurveCells;
use super::input_table::{InputColumn, InputTable};
use super::layout::{MOST_PRINTED_ROWS, listing_subtitle};
use super::tabs;
use crate::input::TableKind;
use crate::regulation::{Bond, ByShock, Maturity, Segment, Shock};
use crate::report::common::{Builder, widths};
use crate::results::Pack;
use crate::results::figures::values::date_value;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Look, Range, Sheet};

const COUPON: &str = "Coupon";
const FREQUENCY: &str = "Coupons a year";
const NOMINAL: &str = "Nominal";
const MARKET_VALUE: &str = "Market value";
/// Each regime has these columns. All but the last are printed for the one that applies.
const RESULT_HEADERS: [&str; 5] = [
    "spread",
    "value",
    "value, up",
    "value, down",
    "value × years",
];

/// These columns have a row for each bond.
pub struct BondValues {
    pub by_shock: ByShock<Range>,
    pub time_weighted: Range,
}

pub struct BondCells {
    pub nominals: Range,
    pub market_values: Option<Range>,
    /// The list has an entry for each regime, in the order of the assessments.
    pub values: Vec<BondValues>,
    /// Each segment's rows start here, and one more entry marks the end.
    starts: Vec<usize>,
}

impl BondCells {
    /// Returns the rows of the segments at these positions, if they have any.
    pub fn rows_of(&self, positions: std::ops::Range<usize>) -> Option<std::ops::Range<usize>> {
        Some(self.starts[positions.start]..self.starts[positions.end])
            .filter(|rows| !rows.is_empty())
    }
}

struct Payments {
    times: Range,
    amounts: Range,
}

pub fn add(
    book: &mut Builder,
    pack: &Pack,
    assumptions: &AssumptionCells,
    curves: &[Vec<CurveCells>],
) -> Option<BondCells> {
    let bonds: Vec<(&Segment, &Bond)> = (pack.segments.iter())
        .flat_map(|segment| segment.bonds.iter().map(move |bond| (segment, bond)))
        .collect();
    bonds.first()?;
    let money = pack.money_kind();
    let (mut sheet, table) = write_inputs(book, pack, &bonds);
    let payments = add_payments(book, &bonds, &table, assumptions, money);

    let mut values = Vec::new();
    for (regime, (assessment, curves)) in (0..).zip(pack.assessments().zip(curves)) {
        let mut rows: Vec<Vec<Cell>> = Vec::new();
        for (index, spread) in assessment.spreads.iter().flatten().enumerate() {
            let Payments { times, amounts } = &payments[index];
            let curves = &curves[bonds[index].0.currency.0].discounting.assets;

            let mut row = sheet.row_at(
                table
                    .beside(index)
                    .offset(0, regime * RESULT_HEADERS.len() as u32),
            );
            let spread = row.engine(*spread, Kind::Rate);
            let discounted = ByShock::from_fn(|shock| {
                amounts * curves[shock].discounts_at_spread(times, &spread)
            });
            let terms = discounted
                .each_ref()
                .map(Expr::clone)
                .into_iter()
                .chain([&discounted.base * times]);
            rows.push(
                terms
                    .map(|terms| row.formula(sumproduct(terms), money))
                    .collect(),
            );
        }
        values.push(BondValues {
            by_shock: ByShock::from_fn(|shock: Shock| Range::column(&rows, shock as usize)),
            time_weighted: Range::column(&rows, Shock::ALL.len()),
        });
    }
    book.add(sheet);

    let mut starts = vec![0];
    for segment in &pack.segments {
        starts.push(starts[starts.len() - 1] + segment.bonds.len());
    }
    Some(BondCells {
        nominals: table.column(NOMINAL).clone(),
        market_values: table.optional(MARKET_VALUE).cloned(),
        values,
        starts,
    })
}

fn write_inputs(
    book: &mut Builder,
    pack: &Pack,
    bonds: &[(&Segment, &Bond)],
) -> (Sheet, InputTable) {
    let columns = input_columns(pack, bonds);
    let width =
        columns.iter().filter(|column| column.is_written()).count() + RESULT_HEADERS.len() - 1;
    let mut sheet = Sheet::new(tabs::BONDS, &widths(&[20.0], 14.5, 19));
    sheet.span(width as u32);
    sheet.landscape();
    sheet.print_on_one_page();
    let subtitle = "Each amount is in the bond's own currency, and includes accrued interest. ratebook finds the \
        spread that gives the market value. After an edit the bond keeps that spread until the next run.";
    sheet.title(tabs::BONDS, &listing_subtitle(subtitle, bonds.len()));
    sheet.gap();

    let headers = pack.assessments().flat_map(|assessment| {
        RESULT_HEADERS.map(|header| format!("{}: {header}", assessment.regime.name()))
    });
    let headers: Vec<String> = headers.collect();
    let table = InputTable::write(
        &mut sheet,
        &mut book.checks,
        TableKind::Holdings,
        columns,
        &headers,
    );
    sheet.freeze_repeated();
    sheet.end_print(width as u32);
    sheet.print_at_most(MOST_PRINTED_ROWS);
    (sheet, table)
}

fn input_columns(pack: &Pack, bonds: &[(&Segment, &Bond)]) -> Vec<InputColumn> {
    let money = pack.money_kind();
    let terms = || bonds.iter().map(|(_, bond)| &bond.terms);
    let segments = || bonds.iter().map(|(segment, _)| segment);
    let dates = terms().map(|terms| match terms.maturity {
        Maturity::Date(date) => Some(date_value(date)),
        Maturity::Years(_) => None,
    });
    let years = terms().map(|terms| match terms.maturity {
        Maturity::Years(years) => Some(years),
        Maturity::Date(_) => None,
    });
    let currencies = segments().map(|segment| pack.currencies[segment.currency.0].code.as_deref());

    vec![
        InputColumn::new("Bond", Kind::Text, terms().map(|terms| terms.id.as_str())).fixed(),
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
        InputColumn::new("Maturity date", Kind::Date, dates)
            .fixed()
            .optional(),
        InputColumn::new("Maturity (years)", Kind::Term, years)
            .fixed()
            .optional(),
        InputColumn::new(COUPON, Kind::Rate, terms().map(|terms| terms.coupon)).fixed(),
        InputColumn::new(
            FREQUENCY,
            Kind::Count,
            terms().map(|terms| f64::from(terms.frequency)),
        )
        .fixed(),
        InputColumn::new(NOMINAL, money, terms().map(|terms| terms.nominal)),
        InputColumn::new(MARKET_VALUE, money, terms().map(|terms| terms.market_value))
            .fixed()
            .optional(),
    ]
}

/// Returns the payments of each bond.
fn add_payments(
    book: &mut Builder,
    bonds: &[(&Segment, &Bond)],
    table: &InputTable,
    assumptions: &AssumptionCells,
    money: Kind,
) -> Vec<Payments> {
    let mut sheet = Sheet::new(tabs::BOND_PAYMENTS, &[30.0, 18.0, 18.0, 24.0]);
    let count = bonds.iter().map(|(_, bond)| bond.payments.len()).sum();
    let subtitle = "Coupon dates are counted back from maturity. A coupon on the valuation date has been paid.";
    sheet.title(tabs::BOND_PAYMENTS, &listing_subtitle(subtitle, count));
    sheet.gap();
    sheet.row().headers(1, ["Bond", "Date", "Years", "Amount"]);
    sheet.freeze();

    let mut all = Vec::new();
    for (index, (_, bond)) in bonds.iter().enumerate() {
        let [coupon, frequency, nominal] =
            [COUPON, FREQUENCY, NOMINAL].map(|header| table.column(header).cell(index).pinned());
        let mut times = Vec::new();
        let mut amounts = Vec::new();
        for (number, payment) in bond.payments.iter().enumerate() {
            let mut row = sheet.row();
            if number == 0 {
                row.put(bond.terms.id.as_str(), Look::Plain, Kind::Text);
            } else {
                row.skip(1);
            }
            times.push(match payment.date.zip(assumptions.calendar.as_ref()) {
                Some((date, calendar)) => {
                    let date = row.engine(date_value(date), Kind::Date);
                    row.model(calendar.years_to(&date), payment.time, Kind::Term)
                }
                None => row.skip(1).engine(payment.time, Kind::Term),
            });

            let rate = &coupon / &frequency;
            let share = if number + 1 == bond.payments.len() {
                rate + 1.0
            } else {
                rate
            };
            amounts.push(row.model(&nominal * share, payment.amount, money));
        }
        all.push(Payments {
            times: Range::of(&times),
            amounts: Range::of(&amounts),
        });
    }
    sheet.print_at_most(MOST_PRINTED_ROWS);
    book.add(sheet);
    all
}
