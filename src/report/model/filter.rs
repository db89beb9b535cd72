//! The Filter sheet: Kalman's filter in live formulas, with a row for each date.
//!
//! It takes all of a date's yields at once, by adding their information to the factors' precision. The engine takes
//! them one at a time, so each checks the other.

use crate::models::PER_FACTOR;
use crate::rates::Quoting;
use crate::report::formulas::Live;
use crate::report::formulas::gaussian::{diffusing, write_b};
use crate::words::tenor_name;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Look, Range, Row, Sheet, Value};

pub const NAME: &str = "Filter";
/// More would make a workbook too slow to use.
const MOST_DATES: usize = 2000;

pub struct Filtered {
    pub log_densities: Range,
    /// For each date.
    pub factors: Vec<Vec<Cell>>,
    yields: Vec<Range>,
    loadings: Loadings,
}

impl Filtered {
    pub fn error(&self, date: usize, tenor: usize) -> Expr {
        let pinned = |row: &Range| row.cell(tenor).pinned();
        let terms = self
            .loadings
            .slopes
            .iter()
            .zip(&self.factors[date])
            .map(|(slopes, factor)| pinned(slopes) * factor);
        terms.fold(
            self.yields[date].cell(tenor) - pinned(&self.loadings.intercepts),
            |error, term| error - term,
        )
    }
}

/// Each tenor's yield is its intercept plus a slope times each factor.
struct Loadings {
    intercepts: Range,
    slopes: Vec<Range>,
}

/// A symmetric matrix of two or three rows.
struct Matrix(Vec<Vec<Cell>>);

impl Matrix {
    fn headers(name: &str, size: usize) -> Vec<String> {
        (1..=size)
            .flat_map(|i| (1..=i).map(move |j| format!("{name} {j},{i}")))
            .collect()
    }

    fn write(row: &mut Row, size: usize, entry: impl Fn(usize, usize) -> Expr) -> Self {
        Self(
            (0..size)
                .map(|i| {
                    (0..=i)
                        .map(|j| row.formula(entry(i, j), Kind::Small))
                        .collect()
                })
                .collect(),
        )
    }

    fn at(&self, i: usize, j: usize) -> &Cell {
        &self.0[i.max(j)][i.min(j)]
    }

    fn cofactor(&self, i: usize, j: usize) -> Expr {
        if self.0.len() == 2 {
            return if i == j {
                self.at(1 - i, 1 - j).into()
            } else {
                -self.at(0, 1)
            };
        }
        let at = |down: usize, across: usize| self.at((i + down) % 3, (j + across) % 3);
        at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1)
    }

    fn determinant(&self) -> Expr {
        added((0..self.0.len()).map(|j| self.at(0, j) * self.cofactor(0, j)))
    }
}

fn loadings(sheet: &mut Sheet, live: &Live, tenors: &[f64]) -> Loadings {
    let decay = &live.parameters.decay;
    let mut line = |label: &str, formula: &dyn Fn(usize) -> Expr| {
        let mut row = sheet.line(label);
        row.skip(1);
        Range::of(
            &(0..tenors.len())
                .map(|tenor| row.formula(formula(tenor), Kind::Factor))
                .collect::<Vec<_>>(),
        )
        .pinned()
    };
    let years = line("Tenor (years)", &|tenor| tenors[tenor].into());
    let (mut slopes, mut parts) = (Vec::new(), Vec::new());
    for (number, [speed, level, volatility, price, _]) in
        (1..).zip(live.parameters.values.as_chunks::<PER_FACTOR>().0)
    {
        let x = line(&format!("α{number} × tenor"), &|tenor| {
            speed * years.cell(tenor)
        });
        slopes.push(line(&format!("Slope {number}"), &|tenor| {
            decay.average(&x.cell(tenor))
        }));
        parts.push(line(&format!("Intercept {number}"), &|tenor| {
            let (x, years) = (x.cell(tenor), years.cell(tenor));
            (speed * level - price * volatility) * &years * decay.drift(&x)
                - power(volatility * years, 2.0) * decay.variance(&x) / 2.0
        }));
    }
    Loadings {
        intercepts: line("Intercept", &|tenor| {
            added(parts.iter().map(|part| part.cell(tenor).into()))
        }),
        slopes,
    }
}

/// `quotes` has a row for each date: the date, and each tenor's quote. `None` for a panel that is too long.
pub fn write(live: &Live, quotes: &[Vec<Cell>]) -> Option<(Sheet, Filtered)> {
    let (panel, steps) = (
        &live
            .run
            .calibrated
            .panel
            .as_ref()
            .filter(|_| quotes.len() <= MOST_DATES)?
            .panel,
        live.parameters.steps.as_ref()?,
    );
    let (models, tenors) = (
        live.parameters.values.as_chunks::<PER_FACTOR>().0,
        &panel.quoted.tenors,
    );
    let (size, noise) = (models.len(), power(&steps.volatility, 2.0));
    let each = |name: &str| {
        (1..=size)
            .map(|factor| format!("{name} {factor}"))
            .collect::<Vec<_>>()
    };
    let one = |name: &str| vec![name.to_owned()];
    let headers = [
        vec!["Date".to_owned(), "Δt (years)".to_owned()],
        tenors
            .iter()
            .map(|years| format!("Zero {}", tenor_name(*years)))
            .collect(),
        (1..=size)
            .flat_map(|factor| [format!("x {factor}"), format!("B {factor}")])
            .collect(),
        each("Expected"),
        Matrix::headers("Prior", size),
        one("Its determinant"),
        Matrix::headers("Precision", size),
        one("Its determinant"),
        Matrix::headers("Posterior", size),
        each("Pull"),
        each("Factor"),
        one("ln density"),
    ]
    .concat();
    let mut sheet = Sheet::new(NAME, &[vec![14.0], vec![11.5; headers.len() - 1]].concat());
    sheet.landscape();
    sheet.span(2 + tenors.len().max(6) as u32);
    let converted = if matches!(panel.quoting, Quoting::Par(_)) {
        " The zero yields are ratebook's, from each date's par quotes; rerun to update."
    } else {
        ""
    };
    sheet.title("Filter", &format!("Kalman's filter. Each row expects the factors from the row before, and corrects them by that date's yields.{converted}"));
    sheet.heading("Loadings");
    let loadings = loadings(&mut sheet, live, tenors);
    sheet.end_print(2 + tenors.len().max(6) as u32);
    sheet.gap();
    sheet.row().headers(0, headers);

    let (mut factors, mut all_yields, mut densities): (Vec<Vec<Cell>>, Vec<Range>, Vec<Cell>) =
        Default::default();
    let mut posterior: Option<Matrix> = None;
    for (index, quoted) in quotes.iter().enumerate() {
        let mut row = sheet.row();
        row.formula(&quoted[0], Kind::Date);
        let years = match index.checked_sub(1) {
            Some(before) if quotes[0][0].number().is_finite() => row.model(
                steps.years(&live.inputs.dt, &quotes[before][0], &quoted[0]),
                panel.clock.years[before],
                Kind::Factor,
            ),
            before => row.engine(
                before.map_or(0.0, |before| panel.clock.years[before]),
                Kind::Factor,
            ),
        };
        let zero = |(quote, engine): (&Cell, &Option<f64>)| match (panel.quoting, engine) {
            (Quoting::Zero(compounding), Some(engine)) => row.model(
                compounding
                    .per_year()
                    .map_or(quote.into(), |times| times * ln(1.0 + quote / times)),
                *engine,
                Kind::Rate,
            ),
            (_, Some(engine)) => row.engine(*engine, Kind::Rate),
            (_, None) => row.put(Value::Blank, Look::Plain, Kind::Rate),
        };
        let yields = Range::of(
            &quoted[1..]
                .iter()
                .zip(&panel.yields[index])
                .map(zero)
                .collect::<Vec<_>>(),
        );
        let decays: Vec<[Cell; 2]> = models
            .iter()
            .map(|model| write_b(live, &mut row, &model[0], &years, |formula| formula))
            .collect();
        let expect = |i: usize| {
            let (level, before) = (
                &models[i][1],
                factors.last().map(|before: &Vec<Cell>| &before[i]),
            );
            row.formula(
                before.map_or(level.into(), |before| {
                    level + (before - level) * exp(-&decays[i][0])
                }),
                Kind::Rate,
            )
        };
        let expected: Vec<Cell> = (0..size).map(expect).collect();
        let prior = Matrix::write(&mut row, size, |i, j| {
            let (speed, variance) = (&models[i][0], power(&models[i][2], 2.0));
            let kept = posterior
                .as_ref()
                .map(|before| before.at(i, j) * exp(-&decays[i][0] - &decays[j][0]));
            let new = if kept.is_some() {
                variance * diffusing(speed, &decays[i][1])
            } else {
                variance / (2.0 * speed)
            };
            added(kept.into_iter().chain((i == j).then_some(new)))
        });
        let (spread, seen, slopes) = (
            row.formula(prior.determinant(), Kind::Small),
            numbers_in(&yields),
            &loadings.slopes,
        );
        let precision = Matrix::write(&mut row, size, |i, j| {
            prior.cofactor(i, j) / &spread + sumproduct(&seen * &slopes[i] * &slopes[j]) / &noise
        });
        let sharpness = row.formula(precision.determinant(), Kind::Small);
        let covariance =
            Matrix::write(&mut row, size, |i, j| precision.cofactor(i, j) / &sharpness);
        let surprises = |factors: &[Cell]| {
            &seen
                * slopes
                    .iter()
                    .zip(factors)
                    .fold(&yields - &loadings.intercepts, |left, (slopes, factor)| {
                        left - slopes * factor
                    })
        };
        let pulls: Vec<Cell> = slopes
            .iter()
            .map(|slopes| row.formula(sumproduct(surprises(&expected) * slopes), Kind::Small))
            .collect();
        let correct = |i: usize| {
            row.formula(
                &expected[i] + added((0..size).map(|j| covariance.at(i, j) * &pulls[j])) / &noise,
                Kind::Rate,
            )
        };
        let corrected: Vec<Cell> = (0..size).map(correct).collect();
        // Surprise before times surprise after: the same as the usual difference of two squares, without its cancellation.
        let squares = sumproduct(surprises(&expected) * surprises(&corrected)) / &noise;
        densities.push(row.formula(
            -(count(&yields) * ln(2.0 * pi() * &noise) + ln(spread * sharpness) + squares) / 2.0,
            Kind::Statistic,
        ));
        posterior = Some(covariance);
        factors.push(corrected);
        all_yields.push(yields);
    }
    Some((
        sheet,
        Filtered {
            log_densities: Range::of(&densities),
            factors,
            yields: all_yields,
            loadings,
        },
    ))
}
