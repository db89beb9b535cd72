//! The Curve sheet: today's quotes, and the forward rates that they imply, in live formulas.

use crate::estimation::Market;
use crate::input::{CurveReading, TableKind};
use crate::rates::{Quoting, SAME_TIME, ZeroCurve, schedule};
use crate::report::common::CheckList as List;
use crate::report::common::chart_title;
use crate::report::common::data::write_source;
use crate::report::common::record::EmbeddedTable;
use crate::report::formulas::LiveRates;
use crate::results::ModelRun;
use crate::xlsx::functions::*;
use crate::xlsx::{
    Address, Axis, Cell, Chart, Expr, Kind, Line, Look, Range, Row, Rule, Sheet, Stroke, Value,
};

pub const NAME: &str = "Curve";
/// From ratebook's own answer, this many of Newton's steps follow any edit that keeps a market's scale.
const NEWTON_STEPS: usize = 3;

/// A curve of constant forward rates, as columns of cells.
pub struct MarketCells {
    pub maturities: Range,
    pub yields: Range,
    starts: Range,
    forwards: Range,
    /// −ln P(t) is this plus the forward rate × t.
    intercepts: Range,
    pub fitted_r0: Option<Cell>,
    pub fitted_risk_price: Option<Cell>,
}

impl MarketCells {
    /// −ln of the discount factor.
    pub fn integral(&self, years: &Cell) -> Expr {
        lookup(years, &self.starts, &self.intercepts)
            + lookup(years, &self.starts, &self.forwards) * years
    }

    pub fn rates(&self, years: &Cell) -> LiveRates {
        // A time that is added up from steps may fall a hair short of the maturity that it stands for.
        let forward = lookup(years + SAME_TIME, &self.starts, &self.forwards);
        LiveRates {
            zero_yield: if_(
                greater(years, 0.0),
                self.integral(years) / years,
                self.first_forward(),
            ),
            forward,
        }
    }

    pub fn first_forward(&self) -> Cell {
        self.forwards.cell(0).pinned()
    }
}

/// The quotes as inputs, under headers that say how they are quoted. Returns their rows, and adds `more` headers.
pub fn quotes(
    sheet: &mut Sheet,
    reading: &CurveReading,
    more: &[&str],
    checks: &mut List,
) -> Vec<Vec<Cell>> {
    let quotes = &reading.quotes;
    let rate = match reading.quoting {
        Quoting::Zero(compounding) => format!("Zero rate ({} compounding)", compounding.name()),
        Quoting::Par(coupons) => format!(
            "Par rate ({} a year)",
            crate::words::counted(coupons as usize, "coupon")
        ),
    };
    let with_va = reading
        .published
        .as_ref()
        .map_or(&[][..], |published| &published.with_va);
    let columns: [(String, Kind, Vec<Option<f64>>); 5] = [
        (
            "Maturity (years)".to_owned(),
            Kind::Term,
            quotes.iter().map(|quote| Some(quote.maturity)).collect(),
        ),
        (
            rate,
            Kind::Rate,
            quotes.iter().map(|quote| Some(quote.rate)).collect(),
        ),
        (
            "Weight".to_owned(),
            Kind::Rate,
            quotes.iter().map(|quote| quote.weight).collect(),
        ),
        (
            "Yield volatility".to_owned(),
            Kind::Rate,
            quotes.iter().map(|quote| quote.volatility).collect(),
        ),
        (
            "With VA".to_owned(),
            Kind::Rate,
            (0..quotes.len())
                .map(|index| with_va.get(index).copied())
                .collect(),
        ),
    ];
    let columns: Vec<_> = columns
        .into_iter()
        .filter(|(.., values)| values.iter().any(Option::is_some))
        .collect();
    sheet.row().headers(
        0,
        columns
            .iter()
            .map(|(header, ..)| header.as_str())
            .chain(more.iter().copied()),
    );
    sheet.freeze();
    let write = |index: usize| {
        let mut row = sheet.row();
        // The formulas are laid out for these maturities, so only the figures beside them are inputs.
        let look = |column: usize| {
            if column == 0 {
                Look::Plain
            } else {
                Look::Input
            }
        };
        columns
            .iter()
            .enumerate()
            .map(|(column, (_, kind, values))| row.put(values[index], look(column), *kind))
            .collect()
    };
    let rows: Vec<Vec<Cell>> = (0..quotes.len()).map(write).collect();
    sheet.restrict(
        crate::xlsx::Area::new(
            rows[0][1].at(),
            rows[rows.len() - 1][columns.len() - 1].at(),
        ),
        Rule::Between(-0.5, 5.0),
    );
    let headers = columns
        .into_iter()
        .map(|(header, kind, _)| (header, kind))
        .collect();
    checks.table(EmbeddedTable::new(sheet, TableKind::Curve, headers, &rows));
    rows
}

pub const BOOTSTRAP_HEADERS: [&str; 5] = [
    "From (years)",
    "Forward rate (continuous)",
    "Intercept of −ln P",
    "Zero rate (continuous)",
    "Discount factor",
];
pub const PAR_HEADERS: [&str; 2 + NEWTON_STEPS] = [
    "Earlier coupons, per unit",
    "Trial forward",
    "Newton 1",
    "Newton 2",
    "Newton 3",
];

/// A curve's forward rates from its quotes, row by row.
pub struct Bootstrap<'a> {
    quoting: Quoting,
    engine: &'a ZeroCurve,
    /// Whole numbers from 0, enough for the coupons of any period.
    counts: Option<&'a Range>,
    /// The value of the last par quote's coupons, for each unit of its rate.
    annuity: Option<Expr>,
    /// The maturity and the cells of `BOOTSTRAP_HEADERS`, for each quote so far.
    pub rows: Vec<Vec<Cell>>,
}

impl<'a> Bootstrap<'a> {
    pub fn new(quoting: Quoting, engine: &'a ZeroCurve, counts: Option<&'a Range>) -> Self {
        Self {
            quoting,
            engine,
            counts,
            annuity: None,
            rows: Vec::new(),
        }
    }

    /// Writes a number for each coupon of the longest quote.
    pub fn counts(
        sheet: &mut Sheet,
        at: Address,
        quoting: Quoting,
        last_maturity: f64,
    ) -> Option<Range> {
        let Quoting::Par(per_year) = quoting else {
            return None;
        };
        sheet.row_at(at).headers(0, ["Coupon number"]);
        let write = |count: u32| {
            sheet
                .row_at(at.offset(count + 1, 0))
                .put(f64::from(count), Look::Note, Kind::Count)
        };
        Some(Range::of(
            &(0..schedule(0.0, last_maturity, per_year).len() as u32)
                .map(write)
                .collect::<Vec<_>>(),
        ))
    }

    /// Writes the cells of `BOOTSTRAP_HEADERS` from `at`, and for par quotes those of `PAR_HEADERS` from `working`.
    pub fn push(
        &mut self,
        sheet: &mut Sheet,
        at: Address,
        working: Address,
        maturity: &Cell,
        rate: &Cell,
    ) {
        let (before, segment) = (
            self.rows.last().cloned(),
            self.engine.segments()[self.rows.len()],
        );
        let before = before.as_ref();
        let start = sheet.row_at(at).formula(
            before.map_or(0.0.into(), |row| Expr::from(&row[0])),
            Kind::Term,
        );
        let reached = before.map_or(0.0.into(), |row| &row[4] * &row[0]);
        let forward = match self.quoting {
            Quoting::Zero(compounding) => {
                let zero = compounding
                    .per_year()
                    .map_or(rate.into(), |times| times * ln(1.0 + rate / times));
                (zero * maturity - &reached) / (maturity - &start)
            }
            Quoting::Par(per_year) => self.solved(
                &mut sheet.row_at(working),
                per_year,
                (&start, maturity),
                rate,
                &reached,
            ),
        };
        let mut row = sheet.row_at(at.offset(0, 1));
        let forward = row.model(forward, segment.forward, Kind::Rate);
        let intercept = row.formula(reached - &forward * &start, Kind::Factor);
        let zero = row.model(
            &intercept / maturity + &forward,
            self.engine.zero(segment.end),
            Kind::Rate,
        );
        let discount = row.model(
            exp(-&zero * maturity),
            self.engine.discount(segment.end),
            Kind::Factor,
        );
        self.rows.push(vec![
            maturity.clone(),
            start,
            forward,
            intercept,
            zero,
            discount,
        ]);
    }

    /// The forward rate over the last period that makes a par quote worth 1.
    fn solved(
        &mut self,
        row: &mut Row,
        per_year: u32,
        (start, maturity): (&Cell, &Cell),
        rate: &Cell,
        reached: &Expr,
    ) -> Expr {
        let (payments, per_year) = (
            schedule(0.0, maturity.number(), per_year),
            f64::from(per_year),
        );
        let (counts, first) = (self.counts.expect("par quotes have counts"), payments[0]);
        // The times of a run of whole coupons, counted back from the maturity.
        let times = |from: f64, to: f64| {
            let left = |time: f64| {
                payments
                    .iter()
                    .skip(1)
                    .filter(|(other, _)| *other > time)
                    .count()
            };
            (left(from) > left(to))
                .then(|| maturity - &counts.part(left(to)..left(from)) / per_year)
        };
        let first_time = maturity - (payments.len() - 1) as f64 / Expr::from(per_year);
        let known = self.rows.iter().map(|row| {
            let discounts = |times: Expr| exp(-&row[3] - &row[2] * times);
            let (from, to) = (row[1].number(), row[0].number());
            let stub = (from < first.0 && first.0 <= to)
                .then(|| &first_time * discounts(first_time.clone()));
            [
                times(from, to).map(|times| sumproduct(discounts(times)) / per_year),
                stub,
            ]
        });
        let periods = (maturity.number() - start.number()) * per_year;
        let on_same_dates = self
            .annuity
            .clone()
            .filter(|_| (periods - periods.round()).abs() < SAME_TIME);
        let earlier = on_same_dates.unwrap_or_else(|| added(known.flatten().flatten()));
        let earlier = row.formula(earlier, Kind::Factor);
        let mut forward = row.engine(self.engine.segments()[self.rows.len()].forward, Kind::Rate);
        let owed = (1.0 - rate * &earlier) * exp(reached);
        // A payment's value at the start of the period, or how fast that falls as the forward rate rises.
        let term = |forward: &Cell, times: Expr, slope: bool| {
            let discount = exp(-forward * (&times - start));
            if slope {
                (times - start) * discount
            } else {
                discount
            }
        };
        let coupons = |forward: &Cell, slope: bool| {
            let stub = (first.0 > start.number())
                .then(|| &first_time * term(forward, first_time.clone(), slope));
            let whole = times(start.number(), maturity.number())
                .map(|times| sumproduct(term(forward, times, slope)) / per_year);
            added(whole.into_iter().chain(stub))
        };
        for _ in 0..NEWTON_STEPS {
            let [value, slope] = [false, true].map(|slope| {
                rate * coupons(&forward, slope) + term(&forward, maturity.into(), slope)
            });
            forward = row.formula(&forward + (value - &owed) / slope, Kind::Rate);
        }
        self.annuity = Some(earlier + exp(-reached) * coupons(&forward, false));
        forward.into()
    }

    pub fn cells(&self) -> MarketCells {
        let column = |column: usize| Range::column(&self.rows, column);
        let (maturities, starts, forwards, intercepts, yields) =
            (column(0), column(1), column(2), column(3), column(4));
        MarketCells {
            maturities,
            yields,
            starts,
            forwards,
            intercepts,
            fitted_r0: None,
            fitted_risk_price: None,
        }
    }
}

pub fn write(run: &ModelRun, market: &Market, checks: &mut List) -> (Sheet, MarketCells) {
    let reading = run
        .tables
        .curve
        .as_ref()
        .expect("a market comes from a curve");
    // A prescribed curve stands between the quotes that it is made from and its own forward rates.
    let prescribed: &[&str] = if market.is_prescribed {
        &["Year", "Risk-free rate (annual)"]
    } else {
        &[]
    };
    let quoted = 2 + reading.extra_columns() as u32;
    let width = quoted as usize + prescribed.len() + BOOTSTRAP_HEADERS.len();
    let mut sheet = Sheet::new(
        NAME,
        &[vec![13.0; width], vec![2.0, 22.0, 67.0], vec![12.0; 7]].concat(),
    );
    let (panel, working) = (width as u32 + 1, width as u32 + 4);
    sheet.landscape();
    sheet.span(panel + 2);
    let made = if market.is_prescribed {
        ", and Solvency II's risk-free curve, which a rerun makes from them"
    } else {
        ""
    };
    sheet.title(
        "Curve",
        &format!("Today's quotes{made}. Between maturities the forward rate is constant, and the last one goes on."),
    );
    sheet.gap();
    let top = sheet.next_row();
    let mut rows = quotes(
        &mut sheet,
        reading,
        &[prescribed, &BOOTSTRAP_HEADERS].concat(),
        checks,
    );
    if market.is_prescribed {
        let write = |(below, quote): (u32, &crate::rates::Quote)| {
            let mut row = sheet.row_at(Address::new(top + below, quoted));
            vec![
                row.engine(quote.maturity, Kind::Count),
                row.engine(quote.rate, Kind::Rate),
            ]
        };
        rows = (1..).zip(&market.quotes).map(write).collect();
        sheet.skip_to(top + 1 + rows.len() as u32);
    }
    let counts = Bootstrap::counts(
        &mut sheet,
        Address::new(top, working - 1),
        market.quoting,
        market.curve.last_maturity(),
    );
    sheet
        .row_at(Address::new(top, working))
        .headers(0, PAR_HEADERS.iter().filter(|_| counts.is_some()));
    let mut bootstrap = Bootstrap::new(market.quoting, &market.curve, counts.as_ref());
    for row in &rows {
        bootstrap.push(
            &mut sheet,
            row[row.len() - 1].at().offset(0, 1),
            Address::new(row[0].at().row, working),
            &row[0],
            &row[1],
        );
    }
    let mut cells = bootstrap.cells();
    let discounts = Range::column(&bootstrap.rows, 5);
    checks.engine(
        "The curve's last discount factor",
        &discounts.last(),
        market.curve.discount(market.curve.last_maturity()),
        Kind::Factor,
    );
    for (name, range) in [
        ("rb_market_maturity", &cells.maturities),
        ("rb_market_yield", &cells.yields),
        ("rb_market_price", &discounts),
    ] {
        sheet.define_area(name, range.area());
    }

    let title = join([
        "Zero rates run from ".into(),
        percent_text(lowest(&cells.yields), 2),
        " to ".into(),
        percent_text(highest(&cells.yields), 2),
    ]);
    let title = chart_title(&mut sheet, Address::new(top + 1, panel), title);
    let lines = vec![
        Line::new(
            "Zero rate",
            &cells.maturities,
            &cells.yields,
            0,
            if rows.len() > 40 {
                Stroke::Solid
            } else {
                Stroke::Marked
            },
        ),
        Line::new(
            "Forward rate up to the maturity",
            &cells.maturities,
            &cells.forwards,
            1,
            Stroke::Dashed,
        ),
    ];
    let chart = Chart::new(
        &title,
        Axis::FromZero("Maturity (years)"),
        Axis::Percent("Rate (% p.a., continuous)"),
        lines,
    );
    let mut below = sheet.charts_beside(Address::new(top + 2, panel), [chart]);
    let (found, parameters) = (
        run.calibrated.curve_fit.as_ref(),
        &run.calibrated.parameters,
    );
    let mut fitted = |label: &str, value: Value, kind: Kind| {
        let mut row = sheet.row_at(Address::new(below, panel));
        below += 2;
        row.label(label);
        row.engine(value, kind).pinned()
    };
    cells.fitted_r0 = found
        .filter(|found| found.r0_fitted)
        .map(|_| fitted("Fitted r0", parameters.r0.into(), Kind::Rate));
    cells.fitted_risk_price = found.filter(|found| found.risk_price_fitted).map(|_| {
        fitted(
            "Fitted price of risk",
            parameters.risk_price.into(),
            Kind::Factor,
        )
    });
    let last = write_source(
        &mut sheet,
        Address::new(below, panel),
        reading.origin.facts(),
    );
    sheet.skip_to(last + 1);
    sheet.end_print(panel + 2);
    (sheet, cells)
}
