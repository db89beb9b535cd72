//! Sets the averages over a set of scenarios against what they should be.

use super::tallies::Tallies;
use super::test_plan::{Asset, Martingale, Standard, TestPlan};
use super::validation::{Comparison, Lack, Subject, Validation};
use crate::pricing::Bachelier;

/// A lattice may miss a price by this share of it.
const NUMERICAL_ERROR: f64 = 1e-5;
/// A file's rounding and its generator's steps may move a yield by this much.
const YIELD_TOLERANCE: f64 = 2.5e-5;
/// No model fits a market exactly, so volatilities may be off by this share.
const VOLATILITY_TOLERANCE: f64 = 0.03;
/// A correlation over a step may be smaller than the instantaneous one by this share.
const CORRELATION_TOLERANCE: f64 = 0.03;
/// Logarithms that are skewed further to the left than this are not taken for normal.
const LEAST_NORMAL_SKEW: f64 = -0.5;
/// A file's standard error counts for at most this many times what its logarithms suggest.
const MOST_OF_LOGNORMAL_ERROR: f64 = 4.0;

/// Where a set of scenarios comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    File,
    Model { is_gaussian: bool },
}

struct Judge<'a> {
    plan: &'a TestPlan,
    standard: &'a Standard<'a>,
    tallies: &'a Tallies,
    source: Source,
}

pub fn conclude(
    plan: &TestPlan,
    standard: &Standard,
    tallies: &Tallies,
    source: Source,
) -> Validation {
    let judge = Judge {
        plan,
        standard,
        tallies,
        source,
    };
    let mut comparisons = judge.martingales();
    let is_matched = source == Source::File && judge.is_matched();
    // Matching leaves these tests nothing to show, unless it was to another curve.
    if is_matched {
        let is_exact = |subject: Subject| {
            let mut tests = comparisons.iter().filter(|test| test.subject == subject);
            tests.all(|test| {
                (test.simulated - test.expected).abs() <= 0.1 * test.std_error + test.tolerance
            })
        };
        let exact: Vec<Subject> = Subject::OF_A_FILE
            .into_iter()
            .filter(|subject| is_exact(*subject))
            .collect();
        comparisons.retain(|test| !exact.contains(&test.subject));
    }
    comparisons.extend(judge.options());
    comparisons.extend(judge.returns());

    let subjects: &[Subject] = match source {
        Source::File => &Subject::OF_A_FILE,
        Source::Model { .. } => &Subject::OF_A_MODEL,
    };
    let is_untested = |subject: &&Subject| comparisons.iter().all(|test| test.subject != **subject);
    let dates = plan
        .dates
        .iter()
        .enumerate()
        .filter(|_| plan.contents.has_short_rate);
    let negatives = plan.offsets().negatives;
    let times = &plan.contents.times;
    Validation {
        paths: tallies.count() as u64,
        steps: times.iter().filter(|time| **time > 0.0).count(),
        horizon: times[times.len() - 1],
        subjects,
        lacks: subjects
            .iter()
            .filter(is_untested)
            .map(|subject| (*subject, judge.lack(*subject)))
            .collect(),
        comparisons,
        options_left_out: plan.options_left_out.clone(),
        interpolates: plan.interpolates,
        convergence: tallies.convergence(plan),
        negative_shares: dates
            .map(|(date, step)| (plan.time(*step), tallies.single[negatives + date].mean))
            .collect(),
    }
}

impl Judge<'_> {
    fn lack(&self, subject: Subject) -> Lack {
        let contents = &self.plan.contents;
        let has_indices = !self.plan.early_steps.is_empty();
        match subject {
            Subject::Index | Subject::IndexVolatility | Subject::Correlation if !has_indices => {
                Lack::Indices
            }
            Subject::Correlation
                if self.standard.indices.is_some() && self.plan.rate_tenor.is_none() =>
            {
                Lack::RateTenor
            }
            Subject::IndexVolatility | Subject::Correlation => Lack::StatedIndices,
            _ if !contents.has_deflator => Lack::Deflator,
            Subject::Bond | Subject::Volatility
                if contents.tenors.is_empty() && self.source == Source::File =>
            {
                Lack::Bonds
            }
            Subject::Volatility if self.standard.options.is_empty() => Lack::Quotes,
            Subject::Volatility | Subject::Option | Subject::Quote => Lack::TimesOrTenors,
            Subject::Deflator | Subject::Bond | Subject::Index => Lack::Randomness,
        }
    }

    /// Says whether the mean deflators are nearer to the curve than chance would bring them.
    fn is_matched(&self) -> bool {
        let deflators = self
            .plan
            .martingales
            .iter()
            .take_while(|one| one.asset == Asset::Cash);
        let nearness = if self.plan.dates.len() >= 4 {
            0.01
        } else {
            1e-6
        };
        let is_near = |(position, one): (usize, &Martingale)| {
            let statistic = TestPlan::PER_MARTINGALE * position;
            (self.tallies.single[statistic].mean - one.expected).abs()
                < nearness * self.tallies.std_error(statistic)
        };
        self.plan.contents.has_deflator && deflators.enumerate().all(is_near)
    }

    fn martingales(&self) -> Vec<Comparison> {
        let contents = &self.plan.contents;
        let compare = |(position, one): (usize, &Martingale)| {
            let (subject, name, tenor) = match one.asset {
                Asset::Cash => (Subject::Deflator, "Deflator".to_owned(), 0.0),
                Asset::Bond(bond) => {
                    let tenor = contents.tenors[bond];
                    (
                        Subject::Bond,
                        format!("{}-year bond", (tenor * 1e4).round() / 1e4),
                        tenor,
                    )
                }
                Asset::Index(index) => (
                    Subject::Index,
                    format!("index_{}", contents.indices[index]),
                    0.0,
                ),
            };
            let statistic = TestPlan::PER_MARTINGALE * position;
            let time = self.plan.time(one.step);
            let of_yield = if self.source == Source::File {
                YIELD_TOLERANCE * (time + tenor)
            } else {
                0.0
            };
            Comparison {
                subject,
                name,
                time,
                expected: one.expected,
                simulated: self.tallies.single[statistic].mean,
                std_error: self
                    .tallies
                    .std_error(statistic)
                    .min(one.expected * self.largest_error(statistic))
                    .max(one.expected * self.lognormal_error(statistic)),
                tolerance: (NUMERICAL_ERROR + of_yield) * one.expected,
                volatilities: None,
            }
        };
        self.plan
            .martingales
            .iter()
            .enumerate()
            .map(compare)
            .collect()
    }

    /// Gives the relative error of a lognormal's mean, from its logarithms, or 0 for other values.
    ///
    /// A sample that misses the long tail has both a low mean and a low variance. Judged by their own
    /// error, sound 100-year scenarios would fail one run in fifteen.
    fn lognormal_error(&self, statistic: usize) -> f64 {
        let (logs, cubes) = (
            self.tallies.single[statistic + 1],
            self.tallies.single[statistic + 2],
        );
        let sd = logs.standard_deviation();
        let skew = (cubes.mean - 3.0 * logs.mean * sd * sd - logs.mean.powi(3)) / sd.powi(3);
        let is_lognormal = match self.source {
            Source::Model { is_gaussian } => is_gaussian,
            Source::File => skew > LEAST_NORMAL_SKEW,
        };
        if !is_lognormal {
            return 0.0;
        }

        let variance_of_logs = sd.powi(2).min(100.0);
        let relative_variance = if self.tallies.is_antithetic() {
            2.0 * (libm::cosh(variance_of_logs) - 1.0)
        } else {
            libm::expm1(variance_of_logs)
        };
        (relative_variance / logs.count).sqrt()
    }

    /// Gives the largest relative error that a mean is allowed. One wild scenario in a file would
    /// otherwise widen the band until any mean passed. It moves the logarithms far less.
    fn largest_error(&self, statistic: usize) -> f64 {
        if self.source != Source::File {
            return f64::INFINITY;
        }
        let logs = self.tallies.single[statistic + 1];
        let relative_variance = libm::expm1(logs.standard_deviation().powi(2));
        MOST_OF_LOGNORMAL_ERROR * (relative_variance / logs.count).sqrt()
    }

    fn options(&self) -> Vec<Comparison> {
        let offsets = self.plan.offsets();
        let mut comparisons = Vec::new();
        // This is what the sum of the misses would be if every volatility were doubled, were prices linear.
        let mut total_vega = 0.0;
        for (statistic, option) in (offsets.options..).zip(&self.plan.options) {
            let tested = &option.tested;
            let mut comparison = Comparison {
                subject: Subject::Option,
                name: tested.instrument.id.clone(),
                time: tested.instrument.expiry,
                expected: tested.price,
                simulated: self.tallies.single[statistic].mean,
                std_error: self.tallies.std_error(statistic),
                tolerance: NUMERICAL_ERROR * tested.price,
                volatilities: None,
            };
            if let Some(volatility) = tested.volatility {
                let formula = Bachelier::of(&tested.instrument, self.standard.curve);
                let vega =
                    (formula.price(1.01 * volatility) - formula.price(0.99 * volatility)) / 0.02;
                total_vega += vega / option.scale.max(f64::MIN_POSITIVE);
                comparison.subject = Subject::Quote;
                comparison.tolerance = VOLATILITY_TOLERANCE * vega;
                comparison.volatilities = Some((volatility, formula.implied(comparison.simulated)));
            } else if comparison.std_error >= 0.1 * comparison.simulated {
                // An option that hardly any path pays has no error to judge it by.
                continue;
            }
            comparisons.push(comparison);
        }

        if total_vega > 0.0 {
            comparisons.push(Comparison {
                subject: Subject::Volatility,
                name: "Volatility over the market's".to_owned(),
                time: comparisons
                    .iter()
                    .fold(0.0, |latest, one| one.time.max(latest)),
                expected: 1.0,
                simulated: 1.0 + self.tallies.single[offsets.level].mean / total_vega,
                std_error: self.tallies.std_error(offsets.level) / total_vega,
                tolerance: VOLATILITY_TOLERANCE,
                volatilities: None,
            });
        }
        comparisons
    }

    /// Gives the covariance of two changes in a year, over the early steps. The rate's change is the first.
    fn covariance(&self, row: usize, column: usize) -> f64 {
        let (row, column) = (row.max(column), row.min(column));
        let (plan, offsets) = (self.plan, self.plan.offsets());
        let of_step = |(position, step): (usize, &usize)| {
            let mean = |statistic: usize| {
                self.tallies.single[offsets.changes + position * offsets.per_step + statistic].mean
            };
            let product = 1 + plan.contents.indices.len() + row * (row + 1) / 2 + column;
            (mean(product) - mean(row) * mean(column)) / (plan.time(*step) - plan.time(step - 1))
        };
        plan.early_steps
            .iter()
            .enumerate()
            .map(of_step)
            .sum::<f64>()
            / plan.early_steps.len() as f64
    }

    /// Tests the volatilities and the correlations of the indices that the user has described.
    fn returns(&self) -> Vec<Comparison> {
        let Some((stated, last_step)) = self.standard.indices.zip(self.plan.early_steps.last())
        else {
            return Vec::new();
        };
        // An antithetic pair has one square between them, and a file may hold pairs without saying so.
        let observations = self.tallies.count() / 2.0 * self.plan.early_steps.len() as f64;
        let comparison = |subject, name, expected, simulated, std_error, tolerance| Comparison {
            subject,
            name,
            time: self.plan.time(*last_step),
            expected,
            simulated,
            std_error,
            tolerance,
            volatilities: None,
        };
        let sd = |change: usize| self.covariance(change, change).max(0.0).sqrt();

        // Each change has its name, and its position in the file and in the stated matrix.
        let mut earlier = Vec::from_iter(self.plan.rate_tenor.map(|_| ("the 10-year rate", 0, 0)));
        let mut comparisons = Vec::new();
        for (change, name) in (1..).zip(&self.plan.contents.indices) {
            let Some(index) = stated.position(name) else {
                continue;
            };
            let volatility = stated.list[index].volatility;
            let error = volatility / (2.0 * observations).sqrt();
            let tolerance = VOLATILITY_TOLERANCE * volatility + 1e-6;
            comparisons.push(comparison(
                Subject::IndexVolatility,
                format!("index_{name}"),
                volatility,
                sd(change),
                error,
                tolerance,
            ));

            let both_move = |other: usize| volatility > 0.0 && sd(change) * sd(other) > 0.0;
            for (other_name, other, stated_other) in
                earlier.iter().filter(|(_, other, _)| both_move(*other))
            {
                let expected = stated.correlations[index + 1][*stated_other];
                let found = self.covariance(change, *other) / (sd(change) * sd(*other));
                let error = (1.0 - expected * expected) / observations.sqrt();
                let name = format!("{name} with {other_name}");
                comparisons.push(comparison(
                    Subject::Correlation,
                    name,
                    expected,
                    found,
                    error,
                    CORRELATION_TOLERANCE * expected.abs(),
                ));
            }
            earlier.extend((volatility > 0.0).then_some((name.as_str(), change, index + 1)));
        }
        comparisons
    }
}
