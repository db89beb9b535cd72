//! The Term structure sheet: one bond in live formulas, repeated over maturities and over r0 by real data tables.

use crate::estimation::{CalibratedModel, ParameterSource};
use crate::models::Role;
use crate::report::common::CheckList as List;
use crate::report::common::points;
use crate::report::common::points::Guarded;
use crate::report::formulas::{Bond, ClosedCurve, Live, Measure};
use crate::xlsx::functions::*;
use crate::xlsx::{
    Area, Axis, Cell, Chart, DataTable, Expr, Kind, Look, Range, Rule, Sheet, Stroke, Value,
};

pub const NAME: &str = "Term structure";
const SINGLE_MATURITY: f64 = 10.0;
const FAMILY: [f64; 5] = [0.0, 0.05, 0.1, 0.15, 0.2];
const FAMILY_STROKES: [Stroke; 5] = [
    Stroke::Solid,
    Stroke::Dashed,
    Stroke::Dotted,
    Stroke::DashDot,
    Stroke::LongDash,
];
const CHART_PIXELS: u32 = 320;
const COLUMNS: u32 = 10;

pub struct Curve {
    pub long_rate: Option<Cell>,
    pub shape: Cell,
    pub chart: Chart,
}

/// The two cells that the data tables drive, and the bond that follows them.
struct Block {
    maturity: Cell,
    rate: Cell,
    bond: Bond,
}

impl Block {
    fn write(
        sheet: &mut Sheet,
        live: &Live,
        closed: &dyn ClosedCurve,
        maturity: f64,
        r0: Option<f64>,
    ) -> Self {
        let mut row = sheet.line("Maturity T (years)");
        let maturity = row.input(maturity, Kind::Term, Rule::Between(0.0, 1000.0));
        row.note("The data tables put each maturity here in turn");
        // Never a blank cell: LibreOffice does not recalculate what depends on a blank input of a data table.
        let mut row = sheet.line("Short rate r");
        let rate = row.formula(
            r0.map_or_else(|| Expr::from(&live.inputs.r0), Expr::from),
            Kind::Rate,
        );
        row.note("r0 from Settings. The two-way data table puts each of its rates here in turn");
        let bond = closed.bond(live, sheet, &rate, &maturity, Measure::RiskNeutral);
        Self {
            maturity,
            rate,
            bond,
        }
    }

    fn results(&self) -> [&Cell; 5] {
        [
            &self.bond.a,
            &self.bond.b,
            &self.bond.price,
            &self.bond.zero_yield,
            &self.bond.forward,
        ]
    }

    /// What a data table will get: the same block, written on a scratch sheet with other inputs.
    fn try_out(
        live: &Live,
        closed: &dyn ClosedCurve,
        maturity: &Cell,
        r0: Option<f64>,
    ) -> [Value; 5] {
        let mut scratch = Sheet::new(NAME, &[]);
        let block = Self::write(
            &mut scratch,
            live,
            closed,
            maturity.value().number().unwrap_or(0.0),
            r0,
        );
        block.results().map(|cell| scratch.stored(cell.at()))
    }
}

const RESULT_KINDS: [Kind; 5] = [
    Kind::Factor,
    Kind::Factor,
    Kind::Factor,
    Kind::Rate,
    Kind::Rate,
];

/// Where a curve comes from, and what it may be used for, for a chart's title.
pub fn source(calibrated: &CalibratedModel) -> (&'static str, &'static str) {
    match calibrated.basis {
        _ if calibrated
            .plan
            .model
            .can(crate::models::Ability::ExactCurve) =>
        {
            ("equal to the market's", "")
        }
        ParameterSource::Curve => ("fitted to the market's", ""),
        ParameterSource::History | ParameterSource::Panel => {
            ("from history", ", not for valuation")
        }
        _ => ("from given parameters", ", not for valuation"),
    }
}

pub fn write(live: &Live, closed: &dyn ClosedCurve, checks: &mut List) -> (Sheet, Curve) {
    let calibrated = &live.run.calibrated;
    let mut sheet = Sheet::new(NAME, &[vec![30.0], vec![12.0; 16]].concat());
    sheet.span(COLUMNS);
    sheet.print_on_one_page();
    let (source, use_for) = source(calibrated);
    sheet.title(
        "Term structure",
        &format!(
            "The model's yield curve {source}. {}",
            calibrated.standing()
        ),
    );
    sheet.heading("The curve");
    sheet
        .line("Market price of risk λ")
        .formula(&live.inputs.risk_price, Kind::Factor);
    let engine = live.run.curve.as_ref();
    let long_rate = closed.long_rate(live, &live.parameters.bounds);
    let long_rate = sheet.line("Long rate (% p.a., continuous)").model(
        long_rate,
        engine.and_then(|curve| curve.long_rate).unwrap_or(f64::NAN),
        Kind::Rate,
    );
    let long_rate = sheet.define("rb_long_rate", long_rate);
    let shape = sheet.line("Shape").formula(closed.shape(live), Kind::Word);
    let shape = sheet.define("rb_shape", shape);
    sheet.gap();
    let charts_row = sheet.leave_room_for_charts(1, CHART_PIXELS);

    sheet.heading("One zero-coupon bond");
    let block = Block::write(&mut sheet, live, closed, SINGLE_MATURITY, None);
    for (name, cell) in [
        ("rb_maturity", &block.maturity),
        ("rb_price", &block.bond.price),
        ("rb_yield", &block.bond.zero_yield),
    ] {
        sheet.define(name, cell.clone());
    }
    let by_maturity = one_way(&mut sheet, live, closed, &block, &long_rate);
    let (short_rates, family) = two_way(&mut sheet, live, closed, &block);

    checks.engine(
        "Short rate of the bond",
        &block.rate,
        calibrated.parameters.r0,
        Kind::Rate,
    );
    if let Some((curve, last)) = engine.and_then(|curve| Some((curve, curve.points.last()?))) {
        checks.engine(
            "Price at the last maturity",
            &by_maturity[3].last(),
            last.price,
            Kind::Factor,
        );
        checks.engine(
            "Yield at the last maturity",
            &by_maturity[4].last(),
            last.zero_yield,
            Kind::Rate,
        );
        checks.engine(
            "Long rate",
            &long_rate,
            curve.long_rate.unwrap_or(f64::NAN),
            Kind::Rate,
        );
    }

    points::begin(&mut sheet, COLUMNS);
    let title = join([
        "A ".into(),
        if_(is_number(by_maturity[4].last()), &shape, "runaway"),
        format!(" curve {source} (λ = ").as_str().into(),
        fixed(&live.inputs.risk_price, 2),
        format!("){use_for}").as_str().into(),
    ]);
    let title = points::title(&mut sheet, title);
    let converge = if_(
        greater(parameter(live, Role::Speed), 0.0),
        "Today's rate matters less as maturity grows",
        "Without mean reversion, today's rate never fades",
    );
    let family_title = points::title(&mut sheet, converge);
    let r0 = &live.inputs.r0;
    let mut guarded = Guarded::new(&mut sheet, &by_maturity[0]);
    let lines = vec![
        guarded.line("Yield".into(), &by_maturity[4], r0, 0, Stroke::Marked),
        guarded.line(
            if_(
                is_number(by_maturity[6].cell(0)),
                "Level",
                "Level (not drawn)",
            ),
            &by_maturity[6],
            r0,
            2,
            Stroke::Dotted,
        ),
        guarded.line(
            if_(is_number(&long_rate), "Long rate", "Long rate (not drawn)"),
            &by_maturity[7],
            r0,
            1,
            Stroke::Dashed,
        ),
    ];
    let curves = short_rates
        .iter()
        .zip(&family)
        .zip(FAMILY_STROKES)
        .enumerate();
    let family = curves
        .map(|(colour, ((rate, yields), stroke))| {
            guarded.line(
                join(["r0 ".into(), percent_text(rate, 1)]),
                yields,
                rate,
                colour,
                stroke,
            )
        })
        .collect();
    let plot = |title: &Cell, lines| {
        Chart::new(
            title,
            Axis::FromZero("Maturity (years)"),
            Axis::Percent("Yield (% p.a., continuous)"),
            lines,
        )
    };
    let chart = plot(&title, lines);
    sheet.go_back_to(charts_row);
    sheet.charts_across(
        vec![chart.clone(), plot(&family_title, family)],
        CHART_PIXELS,
    );
    (
        sheet,
        Curve {
            long_rate: Some(long_rate),
            shape,
            chart,
        },
    )
}

fn parameter<'a>(live: &Live<'a>, role: Role) -> &'a Cell {
    &live.parameters.values[live.run.calibrated.plan.model.index_of(role).unwrap_or(0)]
}

/// Returns the columns: maturity, A, B, price, yield, forward, level and long rate.
fn one_way(
    sheet: &mut Sheet,
    live: &Live,
    closed: &dyn ClosedCurve,
    block: &Block,
    long_rate: &Cell,
) -> Vec<Range> {
    /// LibreOffice brings only two results of a one-way table to life, so each pair has its own maturities.
    const TABLES: [std::ops::Range<usize>; 3] = [0..2, 2..4, 4..5];
    const RESULTS: [&str; 5] = [
        "A",
        "B",
        "Bond price",
        "Yield (% p.a., continuous)",
        "Forward rate",
    ];
    sheet.heading("By maturity (What-If data tables)");
    let headers = TABLES.into_iter().flat_map(|table| {
        ["Maturity (years)"]
            .into_iter()
            .chain(RESULTS[table].to_vec())
    });
    sheet
        .row()
        .headers(0, headers.chain(["Level", "Long rate"]));
    let mut row = sheet.row();
    for table in TABLES {
        row.put(
            (table.start == 0).then_some("The bond above"),
            Look::Note,
            Kind::Word,
        );
        table.for_each(|result| {
            drop(row.styled(
                block.results()[result].into(),
                Look::Note,
                RESULT_KINDS[result],
            ))
        });
    }
    let level = live
        .parameters
        .bounds
        .guard(parameter(live, Role::Level).into());
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for maturity in &live.inputs.maturities {
        let (mut row, values) = (sheet.row(), Block::try_out(live, closed, maturity, None));
        let mut cells = vec![row.formula(maturity, Kind::Term)];
        for table in TABLES {
            if table.start > 0 {
                row.styled(maturity.into(), Look::Note, Kind::Term);
            }
            cells.extend(
                table.map(|result| {
                    row.put(values[result].clone(), Look::Plain, RESULT_KINDS[result])
                }),
            );
        }
        cells.extend([
            row.formula(&level, Kind::Rate),
            row.formula(long_rate, Kind::Rate),
        ]);
        rows.push(cells);
    }
    let columns: Vec<Range> = (0..rows[0].len())
        .map(|column| Range::of(rows.iter().map(|row| &row[column])))
        .collect();
    for table in TABLES {
        let results = Area::new(
            columns[table.start + 1].area().first,
            columns[table.end].area().last,
        );
        sheet.data_table(DataTable {
            results,
            column_input: block.maturity.at(),
            row_input: None,
        });
    }
    for (name, column) in [
        ("rb_curve_maturity", 0),
        ("rb_curve_price", 3),
        ("rb_curve_yield", 4),
        ("rb_curve_forward", 5),
    ] {
        sheet.define_area(name, columns[column].area());
    }
    columns
}

/// Returns the short rates of the top row, and the column of yields under each.
fn two_way(
    sheet: &mut Sheet,
    live: &Live,
    closed: &dyn ClosedCurve,
    block: &Block,
) -> (Vec<Cell>, Vec<Range>) {
    sheet.heading("Yield by maturity and today's rate (two-way What-If data table)");
    sheet.row().headers(
        0,
        ["Maturity (years)"]
            .into_iter()
            .chain(["Yield at r0 of"; FAMILY.len()]),
    );
    let mut row = sheet.row();
    row.styled((&block.bond.zero_yield).into(), Look::Note, Kind::Rate);
    let short_rates: Vec<Cell> = FAMILY
        .iter()
        .map(|rate| row.input(*rate, Kind::Rate, Rule::Between(-1.0, 1000.0)))
        .collect();
    let mut rows: Vec<[Cell; FAMILY.len()]> = Vec::new();
    for maturity in &live.inputs.maturities {
        let mut row = sheet.row();
        row.formula(maturity, Kind::Term);
        rows.push(FAMILY.map(|rate| {
            row.put(
                Block::try_out(live, closed, maturity, Some(rate))[3].clone(),
                Look::Plain,
                Kind::Rate,
            )
        }));
    }
    let columns: Vec<Range> = (0..FAMILY.len())
        .map(|column| Range::of(rows.iter().map(|row| &row[column])))
        .collect();
    let results = Area::new(
        columns[0].area().first,
        columns[FAMILY.len() - 1].area().last,
    );
    sheet.data_table(DataTable {
        results,
        column_input: block.maturity.at(),
        row_input: Some(block.rate.at()),
    });
    (short_rates, columns)
}
