//! One regime's base, up and down curves, as formulas of the quotes and the shock tables.

use super::assumptions::{Assumed, Of2015, Of2027};
use super::quotes::Quoted;
use crate::regulation::Shock;
use crate::regulation::solvency2::Assessment;
use crate::regulation::solvency2::{
    Construction, Curves, DECIMALS, Extrapolation, GUARD_DECIMALS, Regime, YEARS,
};
use crate::report::checks::List;
use crate::report::{ENGINE_NOTE, chart_title};
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Axis, Cell, Chart, Expr, Kind, Line, Look, Range, Sheet, Stroke};

pub const NAMES: [&str; 2] = ["Curves 2015", "Curves 2027"];
const TITLES: [&str; 3] = ["Base", "Up", "Down"];
const CHART_PIXELS: u32 = 260;
const CHART_YEARS: usize = 60;
/// The year, three curves, the volatility adjustment and the base with it.
const PRINTED: u32 = 6;
/// After the printed columns come −ln P for each scenario, for assets and for liabilities, and then the shocks.
const WORKING: u32 = PRINTED + 6;

pub struct CurveCells {
    pub regime: Regime,
    /// −ln P from year 0, for the assets and for the liabilities in each scenario. The same without an adjustment.
    pub integrals: [[Range; 2]; 3],
    pub has_va: bool,
    pub chart: Chart,
}

fn published(rate: impl Into<Expr>) -> Expr {
    round(round(rate, GUARD_DECIMALS), DECIMALS)
}

struct Writer<'a> {
    sheet: Sheet,
    curves: &'a Curves,
    years: Vec<Cell>,
}

impl Writer<'_> {
    fn at(&self, year: usize, column: u32) -> Address {
        Address::new(self.years[year].at().row, column)
    }

    fn spot(&mut self, year: usize, scenario: usize, formula: Expr) -> Cell {
        let at = self.at(year, 1 + scenario as u32);
        self.sheet.row_at(at).model(
            formula,
            self.curves.spots[Shock::ALL[scenario]][year],
            Kind::Rate,
        )
    }

    fn under_2015(&mut self, assumed: &Of2015, quoted: &Quoted) -> Vec<Vec<Cell>> {
        let write = |year: usize| {
            let (years, engine) = (
                self.years[year].clone(),
                self.curves.spots[Shock::Base][year],
            );
            let quote = quoted
                .rows
                .get(year)
                .filter(|row| row[0].number() == years.number() && row[1].number() == engine);
            let base = match (&quoted.smith_wilson, quote) {
                (Some(kernel), _) => self.spot(year, 0, published(kernel.spot(&years))),
                (_, Some(row)) => self.spot(year, 0, published(&row[1])),
                _ => self
                    .sheet
                    .row_at(years.at().offset(0, 1))
                    .engine(engine, Kind::Rate),
            };
            let mut row = self.sheet.row_at(years.at().offset(0, WORKING));
            let [rise, fall] =
                [0, 1].map(|column| row.formula(assumed.shocks.at(&years, column), Kind::Rate));
            let up = self.spot(
                year,
                1,
                published(&base + max([rise * abs(&base), (&assumed.least_rise).into()])),
            );
            let down = self.spot(
                year,
                2,
                published(if_(less(&base, 0.0), &base, &base * (1.0 - fall))),
            );
            vec![base, up, down]
        };
        (0..YEARS).map(write).collect()
    }

    /// Also writes the last liquid forward rates on the row `llfr_row`, and returns the base curve's.
    fn under_2027(
        &mut self,
        method: &Extrapolation,
        assumed: &Of2027,
        quoted: &Quoted,
        llfr_row: u32,
    ) -> (Vec<Vec<Cell>>, Cell) {
        let market = quoted
            .bootstrapped
            .as_ref()
            .expect("the 2027 rules have a bootstrap");
        let shock = |years: &Cell| {
            let mut row = self.sheet.row_at(years.at().offset(0, WORKING));
            let [rise, added, fall, taken] = [0, 1, 2, 3]
                .map(|column| row.formula(assumed.shocks.at(years, column), Kind::Rate));
            let floor = row.formula(assumed.floor.at(years, 0), Kind::Rate);
            let rate = row.formula(exp(market.integral(years) / years) - 1.0, Kind::Rate);
            let (up, down) = (
                row.formula(&rate * (1.0 + rise) + added, Kind::Rate),
                row.formula(&rate * (1.0 - fall) - taken, Kind::Rate),
            );
            [rate, up, down, floor]
        };
        let shocked: Vec<[Cell; 4]> = self.years.iter().map(shock).collect();
        let year_of = |years: f64| self.years[years as usize - 1].clone().pinned();
        let (point, fsp) = (
            method.first_smoothing_point,
            year_of(method.first_smoothing_point),
        );
        let integral = |scenario: usize, years: f64| {
            year_of(years) * ln(1.0 + shocked[years as usize - 1][scenario].clone().pinned())
        };
        let weights = || quoted.rows.iter().filter(|row| row[2].number() != 0.0);
        let mut row = self.sheet.row_at(Address::new(llfr_row, 0));
        row.label("LLFR (continuous)");
        let llfr = [0, 1, 2].map(|scenario| {
            let term = |row: &Vec<Cell>| match if row[0].number() == point {
                method.previous_maturity
            } else {
                row[0].number()
            } {
                0.0 => &row[2] * integral(scenario, point) / &fsp,
                other => {
                    &row[2] * (integral(scenario, other) - integral(scenario, point))
                        / (year_of(other) - &fsp)
                }
            };
            row.model(
                added(weights().map(term)),
                method.llfr[Shock::ALL[scenario]],
                Kind::Rate,
            )
            .pinned()
        });
        let mut row = self.sheet.row_at(Address::new(llfr_row + 1, 0));
        row.label("UFR (continuous)");
        let ufrs = [
            (&assumed.ufr).into(),
            &assumed.ufr + &assumed.ufr_shock,
            &assumed.ufr - &assumed.ufr_shock,
        ];
        let ultimate = ufrs.map(|ufr: Expr| row.formula(ln(1.0 + ufr), Kind::Rate).pinned());
        let reached = [0, 1, 2].map(|scenario| integral(scenario, point));
        let write = |year: usize| {
            let (years, beyond) = (self.years[year].clone(), &self.years[year] - &fsp);
            let spot = |scenario: usize| {
                let glide = (&llfr[scenario] - &ultimate[scenario])
                    * (1.0 - exp(-&assumed.speed * &beyond))
                    / &assumed.speed;
                let extrapolated =
                    exp((&reached[scenario] + &beyond * &ultimate[scenario] + glide) / &years)
                        - 1.0;
                let rate = published(if_(
                    at_most(&years, &fsp),
                    &shocked[year][scenario],
                    extrapolated,
                ));
                self.spot(
                    year,
                    scenario,
                    if scenario == 2 {
                        max([rate, published(&shocked[year][3])])
                    } else {
                        rate
                    },
                )
            };
            [0, 1, 2].map(spot).into()
        };
        ((0..YEARS).map(write).collect(), llfr[0].clone())
    }

    /// Writes the volatility adjustment, and the columns of −ln P from the row `zero_row` of year 0.
    fn integrals(&mut self, spots: &[Vec<Cell>], zero_row: u32) -> [[Range; 2]; 3] {
        let mut row = self.sheet.row_at(Address::new(zero_row, PRINTED));
        let sides = if self.curves.has_va() { 2 } else { 1 };
        let mut rows: Vec<Vec<Cell>> = vec![
            (0..3 * sides)
                .map(|_| row.put(0.0, Look::Plain, Kind::Factor))
                .collect(),
        ];
        for (year, years) in self.years.iter().enumerate() {
            let mut row = self.sheet.row_at(years.at().offset(0, 4));
            let spread = self
                .curves
                .va_spread
                .get(year)
                .map(|spread| row.engine(*spread, Kind::Rate));
            spread.iter().for_each(|spread| {
                drop(row.formula(published(&spots[year][0] + spread), Kind::Rate))
            });
            let rates = spots[year].iter().map(Expr::from).chain(
                spread
                    .iter()
                    .flat_map(|spread| spots[year].iter().map(move |spot| spot + spread)),
            );
            let mut row = self.sheet.row_at(years.at().offset(0, PRINTED));
            rows.push(
                rates
                    .map(|rate| row.formula(years * ln(1.0 + rate), Kind::Factor))
                    .collect(),
            );
        }
        [0, 1, 2]
            .map(|scenario| [0, sides - 1].map(|side| Range::column(&rows, 3 * side + scenario)))
    }
}

pub fn write(
    assessment: &Assessment,
    is_chosen: bool,
    assumed: &Assumed,
    quoted: &Quoted,
    checks: &mut List,
) -> (Sheet, CurveCells) {
    let (curves, has_va) = (
        assessment.sole_currency_curves(),
        assessment.sole_currency_curves().has_va(),
    );
    let (regime, name) = (assessment.regime, NAMES[assessment.regime as usize]);
    let mut sheet = Sheet::new(
        name,
        &[vec![20.0], vec![15.0; PRINTED as usize - 1], vec![12.0; 14]].concat(),
    );
    sheet.span(PRINTED);
    let role = if is_chosen {
        "These rules apply"
    } else {
        "These rules are shown for comparison"
    };
    sheet.title(name, &format!("{role}. Spot rates in % p.a., compounded annually and rounded to five decimals. The working columns are to the right. {ENGINE_NOTE}"));
    sheet.gap();
    let charts_row = sheet.leave_room_for_charts(1, CHART_PIXELS);
    let llfr_row = sheet.next_row() + 1;
    if regime == Regime::Of2027 {
        sheet.row().headers(1, [""].into_iter().chain(TITLES));
        sheet.skip_to(llfr_row + 3);
    }
    let mut header = sheet.row();
    header.headers(
        0,
        ["Years"].into_iter().chain(TITLES).chain(
            ["Volatility adjustment", "Base with it"]
                .into_iter()
                .filter(|_| has_va),
        ),
    );
    let (at, sides) = (
        Address::new(header.at().row, PRINTED),
        ["−ln P", "−ln P with VA"]
            .into_iter()
            .take(1 + usize::from(has_va)),
    );
    sheet.row_at(at).headers(
        0,
        sides.flat_map(|side| {
            Shock::ALL
                .map(Shock::name)
                .map(|scenario| format!("{side}, {scenario}"))
        }),
    );
    let working: &[&str] = match regime {
        Regime::Of2015 => &["Relative rise", "Relative fall"],
        Regime::Of2027 => &[
            "Relative rise",
            "Added rise",
            "Relative fall",
            "Added fall",
            "Floor",
            "Market rate",
            "Shocked up",
            "Shocked down",
        ],
    };
    sheet
        .row_at(Address::new(at.row, WORKING))
        .headers(0, working);
    sheet.repeat_in_print();
    let zero_row = sheet.row().put(0.0, Look::Note, Kind::Count).at().row;
    let years = (1..=YEARS)
        .map(|year| sheet.row().put(year as f64, Look::Plain, Kind::Count))
        .collect();
    sheet.end_print(PRINTED);
    let mut writer = Writer {
        sheet,
        curves,
        years,
    };
    let spots = match (&curves.construction, &assumed.of_2015, &assumed.of_2027) {
        (Construction::Extrapolated(method), _, Some(assumed)) => {
            let (spots, llfr) = writer.under_2027(method, assumed, quoted, llfr_row);
            checks.engine(
                "Last liquid forward rate",
                &writer.sheet.define("rb_llfr", llfr),
                method.llfr[Shock::Base],
                Kind::Rate,
            );
            spots
        }
        (_, assumed, _) => writer.under_2015(
            assumed.as_ref().expect("each regime has its assumptions"),
            quoted,
        ),
    };
    let integrals = writer.integrals(&spots, zero_row);
    let (mut sheet, years, columns) = (
        writer.sheet,
        Range::of(&writer.years),
        [0, 1, 2].map(|scenario| Range::column(&spots, scenario)),
    );
    for (scenario, column) in columns.iter().enumerate() {
        checks.formula(
            &format!(
                "Sum of the {} {} rates",
                regime.name(),
                Shock::ALL.map(Shock::name)[scenario]
            ),
            sum(column),
            curves.spots[Shock::ALL[scenario]].iter().sum(),
            Kind::Factor,
        );
    }
    checks.rule(
        &format!("The {} up curve lies above the base", regime.name()),
        greater(
            sumproduct(1.0 * greater(&columns[1], &columns[0])),
            count(&years) - 1.0,
        ),
    );
    if is_chosen {
        for (name, column) in ["maturity"]
            .into_iter()
            .chain(Shock::ALL.map(Shock::name))
            .zip([&years].into_iter().chain(&columns))
        {
            sheet.define_area(&format!("rb_solvency_{name}"), column.area());
        }
    }
    // Rates of five decimals differ by tenths of a point. Without ROUND, the subtraction's noise would settle a half.
    let moved = |scenario: usize| {
        fixed(
            round(
                abs(&spots[19][scenario] - &spots[19][0]) * crate::report::curve_fit::BASIS_POINTS,
                1,
            ),
            0,
        )
    };
    let title = join([
        format!("{} rules: at 20 years, ", regime.name())
            .as_str()
            .into(),
        moved(1),
        " bp up and ".into(),
        moved(2),
        " bp down".into(),
    ]);
    let title = chart_title(&mut sheet, Address::new(charts_row, PRINTED + 1), title);
    let line = |(scenario, stroke): (usize, Stroke)| {
        Line::new(
            TITLES[scenario],
            &years.part(0..CHART_YEARS),
            &columns[scenario].part(0..CHART_YEARS),
            scenario,
            stroke,
        )
    };
    let lines = [Stroke::Solid, Stroke::Dashed, Stroke::DashDot]
        .into_iter()
        .enumerate()
        .map(line)
        .collect();
    let chart = Chart::new(
        &title,
        Axis::FromZero("Maturity (years)"),
        Axis::Percent("Spot rate (% p.a., annual)"),
        lines,
    );
    sheet.go_back_to(charts_row);
    sheet.charts_across(vec![chart.clone()], CHART_PIXELS);
    (
        sheet,
        CurveCells {
            regime,
            integrals,
            has_va,
            chart,
        },
    )
}
