//! One live bond, and the What-If data tables that repeat it over maturities and over r0.

use super::layout::{CurveColumns, NAME};
use crate::report::common::columns_of;
use crate::report::formulas::{Bond, ClosedCurve, Live, Measure};
use crate::xlsx::{Area, Cell, DataTable, Expr, Kind, Look, Range, Rule, Sheet, Value};

/// The live bond starts with this maturity, in years.
const MATURITY: f64 = 10.0;
const SHORT_RATES: [f64; 5] = [0.0, 0.05, 0.1, 0.15, 0.2];

/// A result of the bond that a data table repeats.
#[derive(Clone, Copy)]
enum Output {
    A,
    B,
    Price,
    Yield,
    Forward,
}

/// LibreOffice recalculates only two results of a one-way table, so there are three tables side by
/// side, each with its own column of maturities.
const ONE_WAY_TABLES: [&[Output]; 3] = [
    &[Output::A, Output::B],
    &[Output::Price, Output::Yield],
    &[Output::Forward],
];

impl Output {
    fn header(self) -> &'static str {
        match self {
            Self::A => "A",
            Self::B => "B",
            Self::Price => "Bond price",
            Self::Yield => "Yield (% p.a., continuous)",
            Self::Forward => "Forward rate",
        }
    }

    fn kind(self) -> Kind {
        match self {
            Self::A | Self::B | Self::Price => Kind::Factor,
            Self::Yield | Self::Forward => Kind::Rate,
        }
    }

    fn of(self, bond: &Bond) -> &Cell {
        match self {
            Self::A => &bond.a,
            Self::B => &bond.b,
            Self::Price => &bond.price,
            Self::Yield => &bond.zero_yield,
            Self::Forward => &bond.forward,
        }
    }
}

pub struct ByMaturity {
    pub curve: CurveColumns,
    /// These two columns repeat one value, so that a chart can draw it as a line.
    pub levels: Range,
    pub long_rates: Range,
}

pub struct ByShortRate {
    pub short_rates: Vec<Cell>,
    /// There is a column of yields under each short rate.
    pub yields: Vec<Range>,
}

/// The two cells that the data tables drive, and the bond that follows them.
pub struct PricedBond<'a> {
    live: &'a Live<'a>,
    closed: &'a dyn ClosedCurve,
    maturity: Cell,
    pub rate: Cell,
    bond: Bond,
}

impl<'a> PricedBond<'a> {
    pub fn write(sheet: &mut Sheet, live: &'a Live<'a>, closed: &'a dyn ClosedCurve) -> Self {
        sheet.heading("One zero-coupon bond");
        let r0 = Expr::from(&live.settings.r0);
        let priced = Self::write_lines(sheet, live, closed, MATURITY, r0);
        sheet.define("rb_maturity", priced.maturity.clone());
        sheet.define("rb_price", priced.bond.price.clone());
        sheet.define("rb_yield", priced.bond.zero_yield.clone());
        priced
    }

    fn write_lines(
        sheet: &mut Sheet,
        live: &'a Live<'a>,
        closed: &'a dyn ClosedCurve,
        maturity: f64,
        rate: Expr,
    ) -> Self {
        let mut row = sheet.line("Maturity T (years)");
        let maturity = row.input(maturity, Kind::Term, Rule::Between(0.0, 1000.0));
        row.note("The data tables put each maturity here in turn");

        // This cell is never blank, because LibreOffice does not recalculate what depends on a
        // blank input of a data table.
        let mut row = sheet.line("Short rate r");
        let rate = row.formula(rate, Kind::Rate);
        row.note("r0 from Settings. The two-way data table puts each of its rates here in turn");

        let bond = closed.bond(live, sheet, &rate, &maturity, Measure::RiskNeutral);
        Self {
            live,
            closed,
            maturity,
            rate,
            bond,
        }
    }

    /// Finds the values that a data table will get, by writing the same lines on a scratch sheet.
    fn what_if(&self, maturity: &Cell, rate: Expr) -> impl Fn(Output) -> Value {
        let maturity = maturity.value().number().unwrap_or(0.0);
        let mut scratch = Sheet::new(NAME, &[]);
        let bond = Self::write_lines(&mut scratch, self.live, self.closed, maturity, rate).bond;
        move |output| scratch.stored(output.of(&bond).at())
    }

    pub fn write_by_maturity(&self, sheet: &mut Sheet, long_rate: &Cell) -> ByMaturity {
        sheet.heading("By maturity (What-If data tables)");
        self.write_one_way_headers(sheet);

        let rows: Vec<Vec<Cell>> = self
            .live
            .settings
            .maturities
            .iter()
            .map(|maturity| self.write_one_way_row(sheet, maturity, long_rate))
            .collect();
        let [
            maturities,
            a,
            b,
            prices,
            yields,
            forwards,
            levels,
            long_rates,
        ] = columns_of(&rows);
        for (first, last) in [(&a, &b), (&prices, &yields), (&forwards, &forwards)] {
            sheet.data_table(DataTable {
                results: Area::new(first.area().first, last.area().last),
                column_input: self.maturity.at(),
                row_input: None,
            });
        }

        let curve = CurveColumns {
            maturities,
            prices,
            yields,
            forwards,
        };
        curve.define_names(sheet);
        ByMaturity {
            curve,
            levels,
            long_rates,
        }
    }

    /// Writes the headers, and under them the row of formulas that the tables repeat.
    fn write_one_way_headers(&self, sheet: &mut Sheet) {
        let mut row = sheet.row();
        for outputs in ONE_WAY_TABLES {
            row.headers(0, ["Maturity (years)"]);
            row.headers(0, outputs.iter().map(|output| output.header()));
        }
        row.headers(0, ["Level", "Long rate"]);

        let mut row = sheet.row();
        for (table, outputs) in ONE_WAY_TABLES.into_iter().enumerate() {
            let label = (table == 0).then_some("The bond above");
            row.put(label, Look::Note, Kind::Word);
            for output in outputs {
                row.styled(output.of(&self.bond).into(), Look::Note, output.kind());
            }
        }
    }

    /// Returns the cells of the row, without the repeats of its maturity.
    fn write_one_way_row(&self, sheet: &mut Sheet, maturity: &Cell, long_rate: &Cell) -> Vec<Cell> {
        let value_of = self.what_if(maturity, Expr::from(&self.live.settings.r0));
        let mut row = sheet.row();
        let mut cells = vec![row.formula(maturity, Kind::Term)];
        for (table, outputs) in ONE_WAY_TABLES.into_iter().enumerate() {
            if table > 0 {
                row.styled(maturity.into(), Look::Note, Kind::Term);
            }
            for output in outputs {
                cells.push(row.put(value_of(*output), Look::Plain, output.kind()));
            }
        }

        let level = match self.live.level() {
            Some(level) => self.live.parameters.bounds.guard(level.into()),
            None => "none".into(),
        };
        cells.push(row.formula(level, Kind::Rate));
        cells.push(row.formula(long_rate, Kind::Rate));
        cells
    }

    pub fn write_by_short_rate(&self, sheet: &mut Sheet) -> ByShortRate {
        sheet.heading("Yield by maturity and today's rate (two-way What-If data table)");
        let mut row = sheet.row();
        row.headers(0, ["Maturity (years)"]);
        row.headers(0, ["Yield at r0 of"; SHORT_RATES.len()]);

        let mut row = sheet.row();
        row.styled((&self.bond.zero_yield).into(), Look::Note, Kind::Rate);
        let short_rates =
            SHORT_RATES.map(|rate| row.input(rate, Kind::Rate, Rule::Between(-1.0, 1000.0)));

        let mut rows = Vec::new();
        for maturity in &self.live.settings.maturities {
            let mut row = sheet.row();
            row.formula(maturity, Kind::Term);
            let mut cells = Vec::new();
            for rate in SHORT_RATES {
                let value_of = self.what_if(maturity, rate.into());
                cells.push(row.put(value_of(Output::Yield), Look::Plain, Kind::Rate));
            }
            rows.push(cells);
        }

        let yields: [Range; SHORT_RATES.len()] = columns_of(&rows);
        let [first, .., last] = &yields;
        sheet.data_table(DataTable {
            results: Area::new(first.area().first, last.area().last),
            column_input: self.maturity.at(),
            row_input: Some(self.rate.at()),
        });
        ByShortRate {
            short_rates: short_rates.into(),
            yields: yields.into(),
        }
    }
}
