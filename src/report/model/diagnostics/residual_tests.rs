//! The live tests of whether the residuals are normal and independent, and their charts.

use crate::estimation::Diagnostics;
use crate::estimation::diagnostics::{SIGNIFICANCE, Test};
use crate::math::special::{normal_cdf, normal_quantile};
use crate::report::common::{CheckList, columns_of, or_words};
use crate::report::model::residuals::ResidualCells;
use crate::xlsx::functions::*;
use crate::xlsx::{Axis, Cell, Chart, Expr, Kind, Line, Look, Range, Sheet, Stroke};

const MOST_QQ_POINTS: usize = 120;

/// The cells that the tests share.
pub struct Moments {
    count: Cell,
    mean_v: Cell,
    mean_v2: Cell,
    skewness: Cell,
    kurtosis: Cell,
    significance: Cell,
}

impl Moments {
    pub fn write(sheet: &mut Sheet, engine: &Diagnostics, residuals: &ResidualCells) -> Self {
        sheet.heading("Moments of the residuals");
        let headers = [
            "",
            "Steps",
            "Mean of v",
            "Mean of v²",
            "Skewness",
            "Kurtosis",
            "Significance",
        ];
        sheet.row().headers(1, headers);

        let mut row = sheet.line("Live");
        let count = row.formula(count(&residuals.v), Kind::Count).pinned();
        let mean_v = row.formula(average(&residuals.v), Kind::Statistic).pinned();
        let mean_v2 = row
            .formula(average(&residuals.v2), Kind::Statistic)
            .pinned();

        let moment = |order: i32| sum_of_powers(&residuals.v, &mean_v, order) / &count;
        let skewness = or_words(moment(3) / power(moment(2), 1.5));
        let skewness = row.model(skewness, engine.skewness, Kind::Statistic);
        let kurtosis = or_words(moment(4) / power(moment(2), 2.0));
        let kurtosis = row.model(kurtosis, engine.kurtosis, Kind::Statistic);

        let significance = row.put(SIGNIFICANCE, Look::Plain, Kind::General).pinned();
        Self {
            count,
            mean_v,
            mean_v2,
            skewness,
            kurtosis,
            significance,
        }
    }
}

/// The autocorrelations at each lag, with the band that chance alone would keep them in.
pub struct Correlogram {
    lags: Range,
    of_v: Range,
    of_v2: Range,
    upper: Range,
    lower: Range,
}

impl Correlogram {
    pub fn write(
        sheet: &mut Sheet,
        engine: &Diagnostics,
        residuals: &ResidualCells,
        moments: &Moments,
    ) -> Self {
        let headers = ["Lag", "Of v", "Of v²", "Upper band", "Lower band"];
        sheet.row().headers(0, headers);
        let [engine_v, engine_v2] = &engine.autocorrelations;
        let band = normsinv(1.0 - &moments.significance / 2.0) / sqrt(&moments.count);

        let mut rows = Vec::new();
        for lag in 1..=engine_v.len() {
            let mut row = sheet.row();
            let lag_cell = row.put(lag as f64, Look::Plain, Kind::Count);
            let of_v = autocorrelation(&residuals.v, &moments.mean_v, lag);
            let of_v = row.model(of_v, engine_v[lag - 1], Kind::Statistic);
            let of_v2 = autocorrelation(&residuals.v2, &moments.mean_v2, lag);
            let of_v2 = row.model(of_v2, engine_v2[lag - 1], Kind::Statistic);
            let upper = row.formula(&band, Kind::Statistic);
            let lower = row.formula(-&upper, Kind::Statistic);
            rows.push(vec![lag_cell, of_v, of_v2, upper, lower]);
        }

        let [lags, of_v, of_v2, upper, lower] = columns_of(&rows);
        Self {
            lags,
            of_v,
            of_v2,
            upper,
            lower,
        }
    }

    pub fn chart(&self) -> Chart {
        let lags = &self.lags;
        let lines = vec![
            Line::new("v", lags, &self.of_v, 0, Stroke::Marked),
            Line::new("v²", lags, &self.of_v2, 2, Stroke::DashDot),
            Line::new("Chance", lags, &self.upper, 1, Stroke::Dashed),
            Line::new("Lower band", lags, &self.lower, 1, Stroke::Dashed).unlisted(),
        ];
        Chart::new(
            "Independent residuals stay inside the band",
            Axis::FromZero("Lag (steps)"),
            Axis::Number("Autocorrelation"),
            lines,
        )
    }
}

fn autocorrelation(values: &Range, mean: &Cell, lag: usize) -> Expr {
    let ratio = sum_of_lagged_products(values, mean, lag) / devsq(values);
    iferror(ratio, 0.0)
}

pub fn write_headers(sheet: &mut Sheet) {
    sheet.heading("Live tests of the residuals");
    let headers = ["Test", "Statistic", "Degrees", "p-value", "Result"];
    sheet.row().headers(1, headers);
}

pub fn write(
    sheet: &mut Sheet,
    checks: &mut CheckList,
    engine: &Diagnostics,
    moments: &Moments,
    correlogram: &Correlogram,
) {
    let count = &moments.count;
    let jarque_bera =
        count / 6.0 * (power(&moments.skewness, 2.0) + power(&moments.kurtosis - 3.0, 2.0) / 4.0);
    let ljung_box = |correlations: &Range| {
        count * (count + 2.0) * sum_of_squares_over(correlations, count, &correlogram.lags)
    };

    let mut test = |label: &str, name: &str, formula: Expr, engine: Test| {
        let mut row = sheet.line(label);
        let statistic = row.model(or_words(formula), engine.statistic, Kind::Statistic);
        let degrees = row.put(engine.degrees as f64, Look::Plain, Kind::Count);
        let p_value = or_words(chidist(&statistic, degrees));
        let p_value = row.model(p_value, engine.p, Kind::Statistic);
        let is_rejected = less(&p_value, &moments.significance);
        let result = if_(is_rejected, "rejected", "not rejected");
        row.formula(if_(isnumber(&p_value), result, "none"), Kind::Word);

        sheet.define(&format!("{name}_p"), p_value);
        let statistic = sheet.define(name, statistic);
        checks.engine(label, &statistic, engine.statistic, Kind::Statistic);
    };
    test(
        "Jarque-Bera",
        "rb_jarque_bera",
        jarque_bera,
        engine.jarque_bera,
    );
    test(
        "Ljung-Box on v",
        "rb_ljung_box",
        ljung_box(&correlogram.of_v),
        engine.ljung_box,
    );
    test(
        "Ljung-Box on v²",
        "rb_ljung_box_squared",
        ljung_box(&correlogram.of_v2),
        engine.ljung_box_squared,
    );
}

pub fn qq_plot(sheet: &mut Sheet, v: &Range, moments: &Moments) -> Chart {
    sheet.gap();
    sheet.row().headers(0, ["Rank", "Normal quantile", "v"]);
    let mut rows = Vec::new();
    for rank in plotted_ranks(v.count()) {
        let mut row = sheet.row();
        let rank = row.put(rank as f64, Look::Plain, Kind::Count);
        let normal = normsinv((&rank - 0.5) / &moments.count);
        rows.push(vec![
            row.formula(normal, Kind::Statistic),
            row.formula(small(v, rank), Kind::Statistic),
        ]);
    }

    let [normal, sorted] = columns_of(&rows);
    let lines = vec![
        Line::new("Residuals", &normal, &sorted, 0, Stroke::Points),
        Line::new("Normal", &normal, &normal, 1, Stroke::Dashed),
    ];
    Chart::new(
        "Q-Q plot: normal residuals follow the line",
        Axis::Number("Normal quantile"),
        Axis::Number("v (standard deviations)"),
        lines,
    )
}

/// A long sample is thinned evenly along the axis, which keeps every point of its tails.
fn plotted_ranks(count: usize) -> Vec<usize> {
    if count <= MOST_QQ_POINTS {
        return (1..=count).collect();
    }

    let lowest_quantile = normal_quantile(0.5 / count as f64);
    let rank = |point: usize| {
        let quantile = lowest_quantile * (1.0 - 2.0 * point as f64 / (MOST_QQ_POINTS - 1) as f64);
        (normal_cdf(quantile) * count as f64 + 0.5).round() as usize
    };
    let mut ranks: Vec<usize> = (0..MOST_QQ_POINTS).map(rank).collect();
    ranks.dedup();
    ranks
}
