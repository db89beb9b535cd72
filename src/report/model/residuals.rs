//! The Residuals sheet: one row for each step of the history.

use crate::estimation::{Fit, Sample};
use crate::models::Scheme;
use crate::report::common::data::DataCells;
use crate::report::common::{Builder, model_or_engine, unprinted_title};
use crate::report::formulas::{self, Formulas, Live, LiveStep, Residual, StepCells, Transition};
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Axis, Cell, Chart, Expr, Kind, Line, Range, Row, Sheet, Stroke};

pub const NAME: &str = "Residuals";
const SUBTITLE: &str = "Each row is the step from its date to the next. v is the next rate less \
    its expected value, in standard deviations. Only the first page prints.";
const PRINTED_ROWS: u32 = 48;

/// These columns repeat Euler's likelihood in the layout that Polanitzer uses.
const POLANITZER_HEADERS: [&str; 5] = [
    "Polanitzer u: change",
    "Polanitzer v: drift",
    "Polanitzer w: u − v",
    "Polanitzer x: density",
    "Polanitzer y: ln x",
];

pub struct ResidualCells {
    /// The rates on the Data sheet, of which there is one more than there are steps.
    pub data_rates: Range,
    pub date_axis: Axis,
    pub years: Range,
    pub sd: Range,
    /// The standardised residuals, and their squares.
    pub v: Range,
    pub v2: Range,
    /// The sheet has these only where a step is not normal.
    pub log_densities: Option<Range>,
    pub chart: Chart,
}

impl ResidualCells {
    /// Returns the rate at the start of each step.
    pub fn rates(&self) -> Range {
        self.data_rates.part(0..self.v.count())
    }

    pub fn changes(&self) -> Expr {
        Expr::from(&self.data_rates.part(1..self.v.count() + 1)) - &self.rates()
    }
}

struct StepRow {
    date: Cell,
    years: Cell,
    sd: Cell,
    v: Cell,
    v2: Cell,
    log_density: Option<Cell>,
}

/// Without data the sheet only says so, and no cells are returned.
pub fn add(book: &mut Builder, live: &Live, data: Option<&DataCells>) -> Option<ResidualCells> {
    let Some(table) = data.and_then(|data| Table::new(live, data)) else {
        let mut sheet = Sheet::new(NAME, &[90.0]);
        sheet.title(NAME, "This run had no data, so there are no residuals.");
        book.add(sheet);
        return None;
    };

    let headers = table.headers();
    let widths = [vec![12.5; headers.len()], vec![2.0, 11.0, 76.0]].concat();
    let mut sheet = Sheet::new(NAME, &widths);
    sheet.landscape();
    sheet.title(NAME, SUBTITLE);
    sheet.gap();
    sheet.row().headers(0, &headers);
    sheet.freeze();
    let charts_at = Address::new(sheet.next_row() + 1, headers.len() as u32 + 1);

    let rows: Vec<StepRow> = (0..table.fit.residuals.len())
        .map(|index| table.write_step(&mut sheet.row(), index))
        .collect();
    let column = |cell: fn(&StepRow) -> &Cell| Range::of(rows.iter().map(cell));
    let v = sheet.define_range("rb_residuals", column(|row| &row.v));
    let v2 = column(|row| &row.v2);
    let log_densities: Option<Vec<&Cell>> =
        rows.iter().map(|row| row.log_density.as_ref()).collect();

    let dates = column(|row| &row.date);
    let date_axis = table.data.axis;
    let chart = write_charts(&mut sheet, charts_at, date_axis, &dates, &v, &v2);
    sheet.print_at_most(PRINTED_ROWS);
    book.add(sheet);

    Some(ResidualCells {
        data_rates: table.data.rates.clone(),
        date_axis,
        years: column(|row| &row.years),
        sd: column(|row| &row.sd),
        v,
        v2,
        log_densities: log_densities.map(Range::of),
        chart,
    })
}

struct Table<'a> {
    live: &'a Live<'a>,
    formulas: &'a dyn Formulas,
    data: &'a DataCells,
    steps: &'a StepCells,
    sample: &'a Sample,
    fit: &'a Fit,
    scheme: Scheme,
    /// The likelihood describes the logarithm of the rate.
    is_in_logs: bool,
    /// The next rate is normal, so ln L follows from v and the standard deviation alone.
    is_normal: bool,
    log_densities: Vec<f64>,
}

impl<'a> Table<'a> {
    fn new(live: &'a Live<'a>, data: &'a DataCells) -> Option<Self> {
        let (sample, fit) = live.calibrated().fitted.as_ref()?;
        let model = live.model();
        let scheme = live.calibrated().plan.method.scheme();
        let likelihood = model
            .likelihood(sample.history(), scheme)
            .expect("the model was fitted by this likelihood");

        Some(Self {
            live,
            formulas: formulas::of(model),
            data,
            steps: live.parameters.steps.as_ref()?,
            sample,
            fit,
            scheme,
            is_in_logs: likelihood.observed(1.0) == 0.0,
            is_normal: likelihood.is_normal(),
            log_densities: likelihood.log_densities(&fit.params),
        })
    }

    fn headers(&self) -> Vec<&'static str> {
        let mut headers = vec!["Date", "Rate (% p.a.)", "Δt (years)"];
        if self.scheme == Scheme::Exact {
            headers.extend(self.formulas.exact_headers());
        }
        headers.push(if self.is_in_logs {
            "Expected next ln(rate)"
        } else {
            "Expected next rate"
        });
        headers.extend(["Its standard deviation", "v", "v²"]);
        if !self.is_normal {
            headers.push("ln density");
        }
        if self.scheme == Scheme::Euler && self.is_normal {
            headers.extend(POLANITZER_HEADERS);
        }
        headers
    }

    fn write_step(&self, row: &mut Row, index: usize) -> StepRow {
        let date = row.formula(self.data.dates.cell(index), Kind::Date);
        let rate = row.formula(self.data.rates.cell(index), Kind::Rate);
        let years = self.write_years(row, &date, index);
        let step = LiveStep {
            rate: &rate,
            next: &self.data.rates.cell(index + 1),
            years: &years,
            volatility: &self.steps.volatility,
        };

        let transition = self.transition(row, &step);
        let formula = |part: fn(&Transition) -> &Expr| transition.as_ref().map(part).cloned();
        let moments = &self.fit.moments[index];
        let kind = if self.is_in_logs {
            Kind::Statistic
        } else {
            Kind::Rate
        };
        let mean = model_or_engine(row, formula(|next| &next.moments.mean), moments.mean, kind);
        let sd = model_or_engine(row, formula(|next| &next.moments.sd), moments.sd, kind);

        let residual = self.fit.residuals[index];
        let v = transition.as_ref().map(|next| match &next.residual {
            Residual::Of(observed) => (observed - &mean) / &sd,
            Residual::Given(formula) => formula.clone(),
        });
        let v = model_or_engine(row, v, residual, Kind::Statistic);
        let v2 = row.model(power(&v, 2.0), residual * residual, Kind::Statistic);

        let log_density = (!self.is_normal).then(|| {
            let formula = transition.and_then(|next| next.log_density);
            model_or_engine(row, formula, self.log_densities[index], Kind::Statistic)
        });
        if self.scheme == Scheme::Euler && self.is_normal {
            write_polanitzer(row, &step, &mean, &sd);
        }
        StepRow {
            date,
            years,
            sd,
            v,
            v2,
            log_density,
        }
    }

    fn write_years(&self, row: &mut Row, date: &Cell, index: usize) -> Cell {
        let formula = self.data.has_date_cells().then(|| {
            let next_date = self.data.dates.cell(index + 1);
            self.steps.years(&self.live.settings.dt, date, &next_date)
        });
        model_or_engine(row, formula, self.sample.clock.years[index], Kind::Factor)
    }

    /// Returns `None` for a model without these formulas.
    fn transition(&self, row: &mut Row, step: &LiveStep) -> Option<Transition> {
        match self.scheme {
            Scheme::Exact => self.formulas.exact_transition(self.live, row, step),
            Scheme::Euler => self.formulas.euler_transition(self.live, step),
        }
    }
}

fn write_polanitzer(row: &mut Row, step: &LiveStep, mean: &Cell, sd: &Cell) {
    let change = row.formula(step.next - step.rate, Kind::Rate);
    let drift = row.formula(mean - step.rate, Kind::Rate);
    let error = row.formula(change - drift, Kind::Rate);

    // LN of the density would fail at poor parameters, where the density underflows to 0.
    let log_density = -power(error / sd, 2.0) / 2.0 - ln(sd * sqrt(2.0 * pi()));
    row.formula(exp(&log_density), Kind::Statistic);
    row.formula(log_density, Kind::Statistic);
}

/// Writes a chart of the residuals and one of their squares, and returns the first.
fn write_charts(
    sheet: &mut Sheet,
    at: Address,
    date_axis: Axis,
    dates: &Range,
    v: &Range,
    v2: &Range,
) -> Chart {
    let title = join([
        "Residuals run from ".into(),
        fixed(lowest(v), 1),
        " to ".into(),
        fixed(highest(v), 1),
        " standard deviations".into(),
    ]);
    let residuals = Chart::new(
        &unprinted_title(sheet, at.row, title),
        date_axis,
        Axis::Number("v (standard deviations)"),
        vec![Line::new("v", dates, v, 0, Stroke::Thin)],
    );

    let title = join([
        "The largest step makes up ".into(),
        percent_text(iferror(highest(v2) / sum(v2), 0.0), 0),
        " of Σv²".into(),
    ]);
    let squares = Chart::new(
        &unprinted_title(sheet, at.row + 1, title),
        date_axis,
        Axis::Number("v²"),
        vec![Line::new("v²", dates, v2, 1, Stroke::Thin)],
    );

    sheet.charts_beside(at, [residuals.clone(), squares]);
    residuals
}
