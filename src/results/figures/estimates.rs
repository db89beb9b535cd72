//! The figures that say how well a model fits its history, and how sure its estimates are.

use super::list::Figures;
use super::values::{NONE, date_value, finite_or_words, interval_end, interval_point, kind_of};
use crate::estimation::{CalibratedModel, Diagnostics, Fit, Sample};
use crate::math::stats;
use crate::models::Role;
use crate::results::model_run::ModelRun;
use crate::results::names;
use crate::xlsx::Kind;

pub fn add(figures: &mut Figures, run: &ModelRun) {
    let calibrated = &run.calibrated;
    add_std_errors(figures, calibrated);
    add_time_step(figures, calibrated);

    if let Some((sample, fit)) = &calibrated.fitted {
        add_sample_statistics(figures, sample);
        figures.add("rb_sum_v2", Kind::Statistic, fit.sum_v2);
        let residuals = fit.residuals.iter().copied();
        figures.add_column(names::RESIDUALS, Kind::Statistic, residuals);
    }
    if let Some(fit) = calibrated.fit() {
        figures.add("rb_log_likelihood", Kind::Statistic, fit.log_likelihood);
        figures.add("rb_aic", Kind::Statistic, fit.aic());
        figures.add("rb_bic", Kind::Statistic, fit.bic());
        add_intervals(figures, run, fit);
    }

    // A run that only prices instruments has no forecast, and reports none of the rest.
    if run.rate_forecast.is_none() {
        return;
    }
    if let Some(fit) = calibrated.fit().filter(|fit| fit.estimated > 0) {
        add_robust_std_errors(figures, calibrated, fit);
    }
    if let Some(uncertainty) = &run.uncertainty
        && let Some(speed) = &uncertainty.speed
    {
        let estimate = interval_point(speed.median_unbiased);
        figures.add("rb_speed_median_unbiased", Kind::Factor, estimate);
    }
    if let Some(diagnostics) = &run.diagnostics {
        add_tests(figures, diagnostics);
    }
}

fn add_std_errors(figures: &mut Figures, calibrated: &CalibratedModel) {
    let free = calibrated.plan.free();
    for (index, parameter) in calibrated.plan.model.parameters().iter().enumerate() {
        if parameter.role == Role::Factor {
            continue;
        }

        let key = names::of_parameter(parameter, "_se");
        let fit = calibrated.fit().filter(|_| free.contains(&index));
        match fit.and_then(|fit| fit.std_errors[index]) {
            Some(error) => figures.add(&key, kind_of(parameter.role), error),
            None => figures.add(&key, Kind::Word, NONE),
        }
    }
}

fn add_robust_std_errors(figures: &mut Figures, calibrated: &CalibratedModel, fit: &Fit) {
    let parameters = calibrated.plan.model.parameters();
    for (parameter, error) in parameters.iter().zip(&fit.robust_std_errors) {
        if parameter.role != Role::Factor {
            let key = names::of_parameter(parameter, "_robust_se");
            let error = error.map_or(NONE.into(), finite_or_words);
            figures.add(&key, kind_of(parameter.role), error);
        }
    }
}

fn add_intervals(figures: &mut Figures, run: &ModelRun, fit: &Fit) {
    for (index, parameter) in run.calibrated.plan.model.parameters().iter().enumerate() {
        for (suffix, end) in names::INTERVAL_ENDS
            .iter()
            .zip(run.interval(index).into_iter().flatten())
        {
            let key = names::of_parameter(parameter, suffix);
            figures.add(&key, kind_of(parameter.role), interval_end(end));
        }
        if parameter.role == Role::Factor || fit.robust_std_errors[index].is_none() {
            continue;
        }

        let [low, high] = run.textbook_interval(index).unwrap_or_default();
        for (suffix, end) in [("_low", low), ("_high", high)] {
            let key = names::of_parameter(parameter, suffix);
            figures.add(&key, kind_of(parameter.role), interval_point(end));
        }
    }
}

fn add_time_step(figures: &mut Figures, calibrated: &CalibratedModel) {
    let clock = match (calibrated.sample(), &calibrated.panel) {
        (Some(sample), _) => &sample.clock,
        (None, Some(panel_fit)) => &panel_fit.panel.clock,
        (None, None) => return,
    };
    let years = clock.fixed.unwrap_or(1.0 / clock.rule.per_year());
    figures.add("rb_dt", Kind::Factor, years);
}

fn add_sample_statistics(figures: &mut Figures, sample: &Sample) {
    let dates = || sample.series.observations().map(|(date, _)| date);
    figures.add("rb_first_date", Kind::Date, dates().next().map(date_value));
    figures.add("rb_last_date", Kind::Date, dates().last().map(date_value));

    let rates = sample.series.rates();
    figures.add("rb_count", Kind::Count, rates.len() as f64);
    figures.add("rb_mean", Kind::Rate, stats::mean(rates));
    figures.add("rb_sd", Kind::Rate, stats::standard_deviation(rates));
}

fn add_tests(figures: &mut Figures, diagnostics: &Diagnostics) {
    let tests = [
        ("rb_jarque_bera", diagnostics.jarque_bera),
        ("rb_ljung_box", diagnostics.ljung_box),
        ("rb_ljung_box_squared", diagnostics.ljung_box_squared),
    ];
    for (key, test) in tests {
        let statistic = finite_or_words(test.statistic);
        let p_value = if test.statistic.is_finite() {
            finite_or_words(test.p)
        } else {
            statistic.clone()
        };
        figures.add(key, Kind::Statistic, statistic);
        figures.add(&format!("{key}_p"), Kind::Statistic, p_value);
    }
}
