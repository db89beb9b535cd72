//! One date's row of the Filter sheet: the factors are predicted, and then corrected by the yields.

use super::loadings::Loadings;
use super::matrix::Matrix;
use crate::estimation::PanelFit;
use crate::models::FactorParameters;
use crate::rates::Quoting;
use crate::report::common::curve::continuous_rate;
use crate::report::common::panel_data::PanelRow;
use crate::report::formulas::gaussian::unit_variance;
use crate::report::formulas::{DecayCells, Live, StepCells};
use crate::words::tenor_name;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Look, Range, Row, Value};

/// The cells of a date that the next date and the other sheets build on.
pub struct FilteredDate {
    pub yields: Range,
    pub factors: Vec<Cell>,
    covariance: Matrix,
    pub log_density: Cell,
}

/// The distribution of the factors before a date's yields are seen.
struct Prior {
    means: Vec<Cell>,
    covariance: Matrix,
}

pub fn headers(tenors: &[f64], factors: usize) -> Vec<String> {
    let numbered = |name: &'static str| (1..=factors).map(move |factor| format!("{name} {factor}"));

    let mut headers = vec!["Date".to_owned(), "Δt (years)".to_owned()];
    for years in tenors {
        headers.push(format!("Zero {}", tenor_name(*years)));
    }
    for factor in 1..=factors {
        headers.extend([format!("x {factor}"), format!("B {factor}")]);
    }
    headers.extend(numbered("Expected"));
    headers.extend(Matrix::headers("Prior", factors));
    headers.push("Its determinant".to_owned());
    headers.extend(Matrix::headers("Precision", factors));
    headers.push("Its determinant".to_owned());
    headers.extend(Matrix::headers("Posterior", factors));
    headers.extend(numbered("Pull"));
    headers.extend(numbered("Factor"));
    headers.push("ln density".to_owned());
    headers
}

pub struct Filter<'a> {
    live: &'a Live<'a>,
    fit: &'a PanelFit,
    steps: &'a StepCells,
    data: &'a [PanelRow],
    loadings: &'a Loadings,
    factors: Vec<FactorParameters<&'a Cell>>,
    noise_variance: Expr,
}

impl<'a> Filter<'a> {
    pub fn new(
        live: &'a Live<'a>,
        fit: &'a PanelFit,
        steps: &'a StepCells,
        data: &'a [PanelRow],
        loadings: &'a Loadings,
    ) -> Self {
        Self {
            live,
            fit,
            steps,
            data,
            loadings,
            factors: live.panel_factors(),
            noise_variance: power(&steps.volatility, 2.0),
        }
    }

    pub fn write_date(
        &self,
        row: &mut Row,
        index: usize,
        previous: Option<&FilteredDate>,
    ) -> FilteredDate {
        row.formula(&self.data[index].date, Kind::Date);
        let years = self.write_years(row, index);
        let yields = self.write_yields(row, index);
        let prior = self.predict(row, &years, previous);
        self.correct(row, yields, &prior)
    }

    /// Writes the time since the date before.
    fn write_years(&self, row: &mut Row, index: usize) -> Cell {
        let Some(before) = index.checked_sub(1) else {
            return row.engine(0.0, Kind::Factor);
        };
        let engine = self.fit.panel.clock.years[before];
        let dates_are_text = !self.data[0].date.number().is_finite();
        if dates_are_text {
            return row.engine(engine, Kind::Factor);
        }

        let dt = &self.live.settings.dt;
        let formula = self
            .steps
            .years(dt, &self.data[before].date, &self.data[index].date);
        row.model(formula, engine, Kind::Factor)
    }

    /// Writes the continuously compounded zero yields.
    fn write_yields(&self, row: &mut Row, index: usize) -> Range {
        let panel = &self.fit.panel;
        let mut cells = Vec::new();
        for (quote, engine) in self.data[index].quotes.iter().zip(&panel.yields[index]) {
            cells.push(match (panel.quoting, *engine) {
                (_, None) => row.put(Value::Blank, Look::Plain, Kind::Rate),
                (Quoting::Par(_), Some(engine)) => row.engine(engine, Kind::Rate),
                (Quoting::Zero(compounding), Some(engine)) => {
                    row.model(continuous_rate(quote, compounding), engine, Kind::Rate)
                }
            });
        }
        Range::of(&cells)
    }

    /// On the first date the factors have their stationary distribution.
    fn predict(&self, row: &mut Row, years: &Cell, previous: Option<&FilteredDate>) -> Prior {
        let decay = &self.live.parameters.decay;
        let decays: Vec<DecayCells> = self
            .factors
            .iter()
            .map(|factor| decay.write_b(row, factor.speed, years))
            .collect();

        let mut means = Vec::new();
        for (i, factor) in self.factors.iter().enumerate() {
            let level = factor.level;
            let mean = match previous {
                Some(previous) => level + (&previous.factors[i] - level) * exp(-&decays[i].x),
                None => level.into(),
            };
            means.push(row.formula(mean, Kind::Rate));
        }

        let covariance = Matrix::write(row, self.factors.len(), |i, j| {
            let speed = self.factors[i].speed;
            let variance = power(self.factors[i].volatility, 2.0);
            let Some(previous) = previous else {
                return added((i == j).then(|| variance / (2.0 * speed)));
            };
            let remaining = previous.covariance.at(i, j) * exp(-&decays[i].x - &decays[j].x);
            if i == j {
                remaining + variance * unit_variance(speed, &decays[i].b)
            } else {
                remaining
            }
        });
        Prior { means, covariance }
    }

    fn correct(&self, row: &mut Row, yields: Range, prior: &Prior) -> FilteredDate {
        let size = self.factors.len();
        let noise = &self.noise_variance;
        let slopes = &self.loadings.slopes;
        let is_quoted = numbers_in(&yields);

        let prior_determinant = row.formula(prior.covariance.determinant(), Kind::Small);
        let precision = Matrix::write(row, size, |i, j| {
            let information = sumproduct(&is_quoted * &slopes[i] * &slopes[j]) / noise;
            prior.covariance.cofactor(i, j) / &prior_determinant + information
        });
        let precision_determinant = row.formula(precision.determinant(), Kind::Small);
        let covariance = Matrix::write(row, size, |i, j| {
            precision.cofactor(i, j) / &precision_determinant
        });

        let errors_before = &is_quoted * self.errors(&yields, &prior.means);
        let pulls: Vec<Cell> = slopes
            .iter()
            .map(|slopes| row.formula(sumproduct(&errors_before * slopes), Kind::Small))
            .collect();
        let mut factors = Vec::new();
        for (i, mean) in prior.means.iter().enumerate() {
            let correction = added((0..size).map(|j| covariance.at(i, j) * &pulls[j])) / noise;
            factors.push(row.formula(mean + correction, Kind::Rate));
        }

        // The product of the errors before and after equals the usual difference of two squares,
        // but does not cancel.
        let errors_after = &is_quoted * self.errors(&yields, &factors);
        let squares = sumproduct(errors_before * errors_after) / noise;
        let constant = count(&yields) * ln(2.0 * pi() * noise);
        let log_determinants = ln(prior_determinant * precision_determinant);
        let log_density = -(constant + log_determinants + squares) / 2.0;
        let log_density = row.formula(log_density, Kind::Statistic);

        FilteredDate {
            yields,
            factors,
            covariance,
            log_density,
        }
    }

    /// Returns the array of the yields less the model's at these factors.
    fn errors(&self, yields: &Range, factors: &[Cell]) -> Expr {
        let mut errors = yields - &self.loadings.intercepts;
        for (slopes, factor) in self.loadings.slopes.iter().zip(factors) {
            errors = errors - slopes * factor;
        }
        errors
    }
}
