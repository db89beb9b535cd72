//! The defined names. Those that start with `rb_` are a contract with users' templates.

use crate::models::{CATALOGUE, Role};

pub const DATES: &str = "rb_dates";
pub const RATES: &str = "rb_rates";
pub const SETTING: &str = "rb_set_";
pub const CHECKS: &str = "rb_checks";
pub const WARNINGS: &str = "rb_warnings";
pub const FORMAT: &str = "rb_format";

// The record of the run, on the Checks sheet. These names are ratebook's own.
pub const RUN_SETTING: &str = "ratebook_run_";
pub const RUN_MODEL: &str = "ratebook_run_model";
pub const RUN_DATES: &str = "ratebook_dates";
pub const RUN_RATES: &str = "ratebook_rates";
pub const RUN_ORIGIN: &str = "ratebook_origin";
pub const RUN_WARNINGS: &str = "ratebook_warnings";
pub const VERSION: &str = "ratebook_version";
/// The cells of a pack that people sign and comment in.
pub const NOTES: &str = "ratebook_notes";
pub const JOB: &str = "ratebook_command";

/// Each public name with what it holds. A name that a run has no value for is filled with "none".
pub fn public() -> Vec<(String, String)> {
    let mut names: Vec<(String, String)> = FIXED
        .iter()
        .chain(OF_A_PACK)
        .map(|(name, meaning)| ((*name).to_owned(), (*meaning).to_owned()))
        .collect();
    let figures = [
        ("_se", "Its standard error, from the Hessian"),
        ("_robust_se", "Its sandwich standard error"),
        ("_low", "The low end of its 95% interval"),
        ("_high", "The high end"),
    ];
    for parameter in CATALOGUE.iter().flat_map(|model| model.parameters()) {
        let name = format!("rb_{}", parameter.name);
        if names.iter().all(|(other, _)| *other != name) {
            names.push((name.clone(), format!("Parameter: {}", parameter.label)));
            let estimated = figures.iter().filter(|_| parameter.role != Role::Factor);
            names.extend(
                estimated
                    .map(|(suffix, meaning)| (format!("{name}{suffix}"), (*meaning).to_owned())),
            );
        }
    }
    names
}

const FIXED: &[(&str, &str)] = &[
    (DATES, "Input: the dates, read down to the last filled row"),
    (RATES, "Input: the rates beside them"),
    (
        "rb_set_<setting>",
        "Input: a setting, such as rb_set_risk_price",
    ),
    (
        "rb_maturity",
        "Input: the maturity of the single bond on Term structure",
    ),
    (
        "rb_fresh_draws",
        "Input: 1 for fresh draws on every F9, 0 for the stored ones",
    ),
    (
        "rb_speed_median_unbiased",
        "The median-unbiased estimate of the speed",
    ),
    ("rb_jarque_bera", "The Jarque-Bera statistic"),
    ("rb_jarque_bera_p", "Its p-value"),
    ("rb_ljung_box", "The Ljung-Box statistic of v"),
    ("rb_ljung_box_p", "Its p-value"),
    (
        "rb_ljung_box_squared",
        "The Ljung-Box statistic of the squares of v",
    ),
    ("rb_ljung_box_squared_p", "Its p-value"),
    ("rb_forecast_mean", "The mean simulated rate at the horizon"),
    ("rb_forecast_std_error", "Its Monte Carlo error"),
    (
        "rb_forecast_sd",
        "The standard deviation of the rate at the horizon",
    ),
    ("rb_forecast_q005", "Its 0.5% point"),
    ("rb_forecast_q025", "Its 2.5% point"),
    ("rb_forecast_median", "Its median"),
    ("rb_forecast_q975", "Its 97.5% point"),
    ("rb_forecast_q995", "Its 99.5% point"),
    ("rb_forecast_negative", "The chance that it is below zero"),
    ("rb_bond_monte_carlo", "The mean deflator at the horizon"),
    ("rb_bond_std_error", "Its Monte Carlo error"),
    ("rb_bond_formula", "Its closed form"),
    ("rb_r0", "Today's short rate"),
    (
        "rb_risk_price",
        "The market price of risk, as given or as fitted to the curve",
    ),
    (
        "rb_curve_rmse",
        "The root mean squared gap between the model's yields and the market's",
    ),
    (
        "rb_option_rmse",
        "The root mean squared error in the quotes' normal volatilities",
    ),
    (
        "rb_panel_rmse",
        "The root mean squared error over a panel of yields",
    ),
    ("rb_total_value", "The sum of the instruments' values"),
    ("rb_dt", "The years in an ordinary step"),
    ("rb_count", "The number of observations"),
    ("rb_first_date", "The date of the first observation"),
    ("rb_last_date", "The date of the last observation"),
    ("rb_mean", "The mean of the rates"),
    ("rb_sd", "The standard deviation of the rates"),
    ("rb_log_likelihood", "ln L"),
    ("rb_sum_v2", "The sum of the squared residuals"),
    ("rb_aic", "Akaike's information criterion"),
    ("rb_bic", "The Bayesian information criterion"),
    (
        "rb_half_life",
        "The years in which the distance to the level halves",
    ),
    ("rb_long_rate", "The yield at infinite maturity"),
    (
        "rb_shape",
        "The curve's shape: rising, falling, humped or mixed",
    ),
    ("rb_price", "The price of the single bond"),
    ("rb_yield", "The yield of the single bond"),
    ("rb_series", "The name of the series"),
    ("rb_model", "The name of the model"),
    (WARNINGS, "Every warning of the run, as one text"),
    (CHECKS, "The verdict: OK, EDITED or FAIL"),
    (FORMAT, "The workbook's format version"),
    (
        "rb_residuals",
        "Column: the standardised residual v of each step",
    ),
    ("rb_path", "Column: the first simulated path"),
    ("rb_path_time", "Column: its times, in years"),
    ("rb_curve_maturity", "Column: the curve's maturities"),
    ("rb_curve_price", "Column: zero-coupon prices"),
    ("rb_curve_yield", "Column: continuously compounded yields"),
    ("rb_curve_forward", "Column: instantaneous forward rates"),
    (
        "rb_market_maturity",
        "Column: the quoted maturities of today's curve",
    ),
    (
        "rb_market_yield",
        "Column: its continuously compounded yields",
    ),
    ("rb_market_price", "Column: its discount factors"),
    (
        "rb_instrument_id",
        "Column: the instruments that were valued",
    ),
    ("rb_instrument_value", "Column: their values"),
    (
        "rb_instrument_sensitivity",
        "Column: the change in each for one basis point",
    ),
];

/// A template with any of these is filled from a pack.
pub const OF_A_PACK: &[(&str, &str)] = &[
    ("rb_valuation_date", "Pack: the valuation date"),
    ("rb_regime", "Pack: the rules that apply, 2015 or 2027"),
    ("rb_va", "Pack: the volatility adjustment"),
    ("rb_alpha", "Pack: Smith-Wilson's α, of the 2015 curve"),
    (
        "rb_llfr",
        "Pack: the last liquid forward rate, of the 2027 base curve",
    ),
    (
        "rb_assets",
        "Pack: the value of the assets on the base curve",
    ),
    ("rb_liabilities", "Pack: the value of the liabilities"),
    (
        "rb_asset_duration",
        "Pack: the duration of the assets, in years",
    ),
    (
        "rb_liability_duration",
        "Pack: the duration of the liabilities",
    ),
    (
        "rb_net_value_base",
        "Pack: assets less liabilities on the base curve",
    ),
    ("rb_net_value_up", "Pack: the same on the up curve"),
    ("rb_net_value_down", "Pack: the same on the down curve"),
    ("rb_loss_up", "Pack: the loss in net value if rates rise"),
    ("rb_loss_down", "Pack: the loss if they fall"),
    ("rb_scr", "Pack: the capital requirement"),
    ("rb_binding", "Pack: the shock that binds: up, down or none"),
    (
        "rb_other_scr",
        "Pack: the requirement under the rules that do not apply",
    ),
    ("rb_var", "Pack: the one-year value at risk at 99.5%"),
    ("rb_var_std_error", "Pack: its Monte Carlo error"),
    ("rb_expected_shortfall", "Pack: the mean loss beyond it"),
    (
        "rb_var_uncertain",
        "Pack: the value at risk with uncertain parameters",
    ),
    ("rb_var_std_error_uncertain", "Pack: its Monte Carlo error"),
    (
        "rb_expected_shortfall_uncertain",
        "Pack: the mean loss beyond it",
    ),
    ("rb_solvency_maturity", "Pack column: the years 1 to 150"),
    (
        "rb_solvency_base",
        "Pack column: the base spot rates, without the volatility adjustment",
    ),
    ("rb_solvency_up", "Pack column: the up curve"),
    ("rb_solvency_down", "Pack column: the down curve"),
];

/// The format of our workbooks. It is raised when they change so that an older release would
/// misread them.
pub const WORKBOOK_FORMAT: u32 = 1;
