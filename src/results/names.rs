//! The defined names. Those that start with `rb_` are a contract with users' templates.

use super::s2601;
use crate::models::{CATALOGUE, Parameter, Role};
use std::borrow::Cow;
use std::sync::LazyLock;

/// The format of our workbooks. It is raised when they change so that an older release would
/// misread them.
pub const WORKBOOK_FORMAT: u32 = 2;
/// From this format on, a workbook with a record also has a manifest.
pub const FORMAT_WITH_MANIFEST: u32 = 2;

/// Every public name starts with this.
pub const PUBLIC_PREFIX: &str = "rb_";
/// The name of a setting's cell starts with this.
pub const SETTING: &str = "rb_set_";

pub const DATES: &str = "rb_dates";
pub const RATES: &str = "rb_rates";
pub const RESIDUALS: &str = "rb_residuals";
pub const CHECKS: &str = "rb_checks";
pub const WARNINGS: &str = "rb_warnings";
pub const FORMAT: &str = "rb_format";

// These names are private. They hold the record of the run, on the Checks sheet.
pub const PRIVATE_PREFIX: &str = "ratebook_";
pub const RUN_MODEL: &str = "ratebook_run_model";
pub const RUN_DATES: &str = "ratebook_dates";
pub const RUN_RATES: &str = "ratebook_rates";
pub const RUN_ORIGIN: &str = "ratebook_origin";
pub const RUN_WARNINGS: &str = "ratebook_warnings";
pub const RUN_CHOICES: &str = "ratebook_choices";
pub const MANIFEST: &str = "ratebook_manifest";
pub const DIGEST: &str = "ratebook_digest";
pub const INPUT_DIGEST: &str = "ratebook_input_digest";
pub const VERSION: &str = "ratebook_version";
pub const JOB: &str = "ratebook_command";
/// The report of `project` has this as its command.
pub const PROJECTION_JOB: &str = "project";
/// People sign a pack, and comment on it, in these cells.
pub const NOTES: &str = "ratebook_notes";

/// These follow a parameter's name in those of the interval that a summary shows.
pub const INTERVAL_ENDS: [&str; 2] = ["_interval_low", "_interval_high"];
/// These follow the name of a distribution, in the order of its quantiles.
pub const QUANTILE_ENDINGS: [&str; 5] = ["_q005", "_q025", "_median", "_q975", "_q995"];
pub const PREDICTION: &str = "rb_prediction";
pub const ONE_YEAR_PREDICTION: &str = "rb_prediction_one_year";

/// A template may use this name. Where a run has no value for it, it is filled with "none".
#[derive(Clone, Debug)]
pub struct PublicName {
    pub key: Cow<'static, str>,
    pub label: Cow<'static, str>,
    /// The value is an input cell, or is whatever a sheet's live formulas give, which can differ
    /// from the engine's result in its last digits. Only the laid-out workbook has it.
    pub is_from_sheets: bool,
}

/// Lists the public names in the order in which `ratebook new` shows them.
pub fn all() -> &'static [PublicName] {
    static ALL: LazyLock<Vec<PublicName>> = LazyLock::new(|| {
        let mut names = [
            OF_A_MODEL_RUN,
            ADDED_TO_A_MODEL_RUN,
            OF_A_PACK,
            ADDED_TO_A_PACK,
        ]
        .concat();
        names.extend(s2601::cells().map(|cell| {
            PublicName {
                key: cell.defined_name().into(),
                label: format!(
                    "Pack, S.26.01: {}; {}",
                    cell.row.title(),
                    cell.column.title().to_lowercase()
                )
                .into(),
                is_from_sheets: true,
            }
        }));
        for parameter in CATALOGUE.iter().flat_map(|model| model.parameters()) {
            let key = of_parameter(parameter, "");
            let is_listed = names.iter().any(|name| name.key == key);
            if !is_listed {
                names.extend(parameter_names(parameter));
            }
        }
        names
    });
    &ALL
}

/// Lists the key and the label of each public name.
pub fn public() -> Vec<(String, String)> {
    let pair = |name: &PublicName| (name.key.to_string(), name.label.to_string());
    all().iter().map(pair).collect()
}

pub fn find(key: &str) -> Option<&'static PublicName> {
    all().iter().find(|name| name.key == key)
}

/// A template that has any such name is filled from a pack.
pub fn is_of_a_pack(key: &str) -> bool {
    OF_A_PACK.iter().any(|name| name.key == key) || is_added_to_a_pack(key)
}

fn is_added_to_a_pack(key: &str) -> bool {
    let is_of_template = || s2601::cells().any(|cell| cell.defined_name() == key);
    ADDED_TO_A_PACK.iter().any(|name| name.key == key) || is_of_template()
}

/// No workbook of release 1.0.0 has these names.
pub fn is_since_first_release(key: &str) -> bool {
    is_added_to_a_pack(key)
        || ADDED_TO_A_MODEL_RUN.iter().any(|name| name.key == key)
        || INTERVAL_ENDS.iter().any(|suffix| key.ends_with(suffix))
}

/// Returns the key of a parameter, or with a suffix such as `_se` that of one of its statistics.
pub fn of_parameter(parameter: &Parameter, suffix: &str) -> String {
    format!("{PUBLIC_PREFIX}{}{suffix}", parameter.name)
}

fn parameter_names(parameter: &Parameter) -> Vec<PublicName> {
    let name = |suffix: &str, label: &str| PublicName {
        key: of_parameter(parameter, suffix).into(),
        label: label.to_owned().into(),
        is_from_sheets: false,
    };

    let mut names = vec![name("", &format!("Parameter: {}", parameter.label))];
    // A factor's value today is filtered and not estimated, so it has no error.
    if parameter.role == Role::Factor {
        return names;
    }
    names.push(name("_se", "Its standard error, from the Hessian"));

    let places = CATALOGUE.iter().filter_map(|model| {
        let index = model
            .parameters()
            .iter()
            .position(|other| other.name == parameter.name)?;
        Some((*model, index))
    });
    if places
        .clone()
        .any(|(model, _)| model.history().is_some() || model.panel().is_some())
    {
        names.extend([
            name("_robust_se", "Its sandwich standard error"),
            name("_low", "The low end of its textbook 95% interval"),
            name("_high", "The high end"),
        ]);
    }
    if places
        .clone()
        .any(|(model, index)| model.has_measured_interval(index))
    {
        names.extend([
            name(
                INTERVAL_ENDS[0],
                "The low end of the 95% interval on Summary",
            ),
            name(INTERVAL_ENDS[1], "The high end"),
        ]);
    }
    names
}

const fn computed(key: &'static str, label: &'static str) -> PublicName {
    PublicName {
        key: Cow::Borrowed(key),
        label: Cow::Borrowed(label),
        is_from_sheets: false,
    }
}

const fn from_sheets(key: &'static str, label: &'static str) -> PublicName {
    PublicName {
        key: Cow::Borrowed(key),
        label: Cow::Borrowed(label),
        is_from_sheets: true,
    }
}

const OF_A_MODEL_RUN: &[PublicName] = &[
    computed(DATES, "Input: the dates, read down to the last filled row"),
    computed(RATES, "Input: the rates beside them"),
    from_sheets(
        "rb_set_<setting>",
        "Input: a setting, such as rb_set_risk_price",
    ),
    from_sheets(
        "rb_maturity",
        "Input: the maturity of the single bond on Term structure",
    ),
    from_sheets(
        "rb_fresh_draws",
        "Input: 1 for fresh draws on every F9, 0 for the stored ones",
    ),
    computed(
        "rb_speed_median_unbiased",
        "The median-unbiased estimate of the speed",
    ),
    computed("rb_jarque_bera", "The Jarque-Bera statistic"),
    computed("rb_jarque_bera_p", "Its p-value"),
    computed("rb_ljung_box", "The Ljung-Box statistic of v"),
    computed("rb_ljung_box_p", "Its p-value"),
    computed(
        "rb_ljung_box_squared",
        "The Ljung-Box statistic of the squares of v",
    ),
    computed("rb_ljung_box_squared_p", "Its p-value"),
    computed("rb_forecast_mean", "The mean simulated rate at the horizon"),
    computed("rb_forecast_std_error", "Its Monte Carlo error"),
    computed(
        "rb_forecast_sd",
        "The standard deviation of the rate at the horizon",
    ),
    computed("rb_forecast_q005", "Its 0.5% point"),
    computed("rb_forecast_q025", "Its 2.5% point"),
    computed("rb_forecast_median", "Its median"),
    computed("rb_forecast_q975", "Its 97.5% point"),
    computed("rb_forecast_q995", "Its 99.5% point"),
    computed("rb_forecast_negative", "The chance that it is below zero"),
    computed("rb_bond_monte_carlo", "The mean deflator at the horizon"),
    computed("rb_bond_std_error", "Its Monte Carlo error"),
    from_sheets("rb_bond_formula", "Its closed form"),
    computed("rb_r0", "Today's short rate"),
    computed(
        "rb_risk_price",
        "The market price of risk, as given or as fitted to the curve",
    ),
    from_sheets(
        "rb_curve_rmse",
        "The root mean squared gap between the model's yields and the market's",
    ),
    from_sheets(
        "rb_option_rmse",
        "The root mean squared error in the quotes' normal volatilities",
    ),
    from_sheets(
        "rb_panel_rmse",
        "The root mean squared error over a panel of yields",
    ),
    from_sheets("rb_total_value", "The sum of the instruments' values"),
    computed("rb_dt", "The years in an ordinary step"),
    computed("rb_count", "The number of observations"),
    computed("rb_first_date", "The date of the first observation"),
    computed("rb_last_date", "The date of the last observation"),
    computed("rb_mean", "The mean of the rates"),
    computed("rb_sd", "The standard deviation of the rates"),
    computed("rb_log_likelihood", "ln L"),
    computed("rb_sum_v2", "The sum of the squared residuals"),
    computed("rb_aic", "Akaike's information criterion"),
    computed("rb_bic", "The Bayesian information criterion"),
    computed(
        "rb_half_life",
        "The years in which the distance to the level halves",
    ),
    computed("rb_long_rate", "The yield at infinite maturity"),
    from_sheets(
        "rb_shape",
        "The curve's shape: rising, falling, humped or mixed",
    ),
    from_sheets("rb_price", "The price of the single bond"),
    from_sheets("rb_yield", "The yield of the single bond"),
    computed("rb_series", "The name of the series"),
    computed("rb_model", "The name of the model"),
    computed(WARNINGS, "Every warning of the run, as one text"),
    from_sheets(CHECKS, "The verdict: OK, EDITED or FAIL"),
    computed(FORMAT, "The workbook's format version"),
    computed(
        RESIDUALS,
        "Column: the standardised residual v of each step",
    ),
    from_sheets("rb_path", "Column: the first simulated path"),
    from_sheets("rb_path_time", "Column: its times, in years"),
    computed("rb_curve_maturity", "Column: the curve's maturities"),
    from_sheets("rb_curve_price", "Column: zero-coupon prices"),
    from_sheets("rb_curve_yield", "Column: continuously compounded yields"),
    from_sheets("rb_curve_forward", "Column: instantaneous forward rates"),
    computed(
        "rb_market_maturity",
        "Column: the quoted maturities of today's curve",
    ),
    computed(
        "rb_market_yield",
        "Column: its continuously compounded yields",
    ),
    computed("rb_market_price", "Column: its discount factors"),
    computed(
        "rb_instrument_id",
        "Column: the instruments that were valued",
    ),
    from_sheets("rb_instrument_value", "Column: their values"),
    computed(
        "rb_instrument_sensitivity",
        "Column: the change in each for one basis point",
    ),
];

const ADDED_TO_A_MODEL_RUN: &[PublicName] = &[
    computed(
        "rb_prediction_q005",
        "The 0.5% point of the prediction range at the horizon",
    ),
    computed("rb_prediction_q025", "Its 2.5% point"),
    computed("rb_prediction_median", "Its median"),
    computed("rb_prediction_q975", "Its 97.5% point"),
    computed("rb_prediction_q995", "Its 99.5% point"),
    computed(
        "rb_prediction_one_year_q005",
        "The 0.5% point of the prediction range in one year",
    ),
    computed("rb_prediction_one_year_q025", "Its 2.5% point"),
    computed("rb_prediction_one_year_median", "Its median"),
    computed("rb_prediction_one_year_q975", "Its 97.5% point"),
    computed("rb_prediction_one_year_q995", "Its 99.5% point"),
    from_sheets("rb_j_statistic", "Hansen's J, of a fit by moments"),
    from_sheets(
        "rb_smoothing_rmse",
        "The root mean squared gap between the smooth curve and the quotes",
    ),
];

const OF_A_PACK: &[PublicName] = &[
    computed("rb_valuation_date", "Pack: the valuation date"),
    computed("rb_regime", "Pack: the rules that apply, 2015 or 2027"),
    computed("rb_va", "Pack: the volatility adjustment"),
    computed("rb_alpha", "Pack: Smith-Wilson's α, of the 2015 curve"),
    computed(
        "rb_llfr",
        "Pack: the last liquid forward rate, of the 2027 base curve",
    ),
    computed(
        "rb_assets",
        "Pack: the value of the assets on the base curve",
    ),
    computed("rb_liabilities", "Pack: the value of the liabilities"),
    computed(
        "rb_asset_duration",
        "Pack: the duration of the assets, in years",
    ),
    computed(
        "rb_liability_duration",
        "Pack: the duration of the liabilities",
    ),
    from_sheets(
        "rb_net_value_base",
        "Pack: assets less liabilities on the base curve",
    ),
    from_sheets("rb_net_value_up", "Pack: the same on the up curve"),
    from_sheets("rb_net_value_down", "Pack: the same on the down curve"),
    from_sheets("rb_loss_up", "Pack: the loss in net value if rates rise"),
    from_sheets("rb_loss_down", "Pack: the loss if they fall"),
    from_sheets("rb_scr", "Pack: the capital requirement"),
    from_sheets("rb_binding", "Pack: the shock that binds: up, down or none"),
    from_sheets(
        "rb_other_scr",
        "Pack: the requirement under the rules that do not apply",
    ),
    computed("rb_var", "Pack: the one-year value at risk at 99.5%"),
    computed("rb_var_std_error", "Pack: its Monte Carlo error"),
    computed("rb_expected_shortfall", "Pack: the mean loss beyond it"),
    computed(
        "rb_var_uncertain",
        "Pack: the value at risk with uncertain parameters",
    ),
    computed("rb_var_std_error_uncertain", "Pack: its Monte Carlo error"),
    computed(
        "rb_expected_shortfall_uncertain",
        "Pack: the mean loss beyond it",
    ),
    computed("rb_solvency_maturity", "Pack column: the years 1 to 150"),
    computed(
        "rb_solvency_base",
        "Pack column: the base spot rates, without the volatility adjustment",
    ),
    computed("rb_solvency_up", "Pack column: the up curve"),
    computed("rb_solvency_down", "Pack column: the down curve"),
];

const ADDED_TO_A_PACK: &[PublicName] = &[
    computed(
        "rb_var_prediction",
        "Pack: the value at risk on the basis of the prediction range",
    ),
    computed("rb_var_std_error_prediction", "Pack: its Monte Carlo error"),
    computed(
        "rb_expected_shortfall_prediction",
        "Pack: the mean loss beyond it",
    ),
    from_sheets("rb_entity", "Pack: the firm's name"),
    from_sheets("rb_currency", "Pack: the reporting currency"),
    from_sheets(
        "rb_scr_netted",
        "Pack: the requirement if gains in one currency offset losses in another",
    ),
    from_sheets(
        "rb_own_va",
        "Pack: the firm's own volatility adjustment for the 2027 rules",
    ),
    from_sheets("rb_risk_margin", "Pack: the risk margin"),
    from_sheets(
        "rb_other_risk_margin",
        "Pack: the risk margin under the rules that do not apply",
    ),
    from_sheets(
        "rb_ifrs17_value",
        "Pack: the liabilities at IFRS 17's current rates",
    ),
    from_sheets(
        "rb_ifrs17_locked_in_value",
        "Pack: the same at the locked-in rates",
    ),
    from_sheets(
        "rb_ifrs17_accumulated_oci",
        "Pack: the first less the second",
    ),
    from_sheets(
        "rb_ifrs17_curve",
        "Pack column: IFRS 17's spot rates for the years 1 to 150",
    ),
    from_sheets(
        "rb_solvency_base_with_va",
        "Pack column: the base spot rates with the volatility adjustment",
    ),
    from_sheets(
        "rb_currency_code",
        "Pack column: the currencies, where there are several",
    ),
    from_sheets(
        "rb_currency_loss_up",
        "Pack column: each one's loss if rates rise",
    ),
    from_sheets(
        "rb_currency_loss_down",
        "Pack column: its loss if they fall",
    ),
    from_sheets(
        "rb_segment_name",
        "Pack column: the segments, where there are several",
    ),
    from_sheets("rb_segment_currency", "Pack column: their currencies"),
    from_sheets(
        "rb_segment_assets",
        "Pack column: their assets, in the reporting currency",
    ),
    from_sheets("rb_segment_liabilities", "Pack column: their liabilities"),
    from_sheets(
        "rb_segment_loss_up",
        "Pack column: their losses if rates rise",
    ),
    from_sheets(
        "rb_segment_loss_down",
        "Pack column: their losses if they fall",
    ),
    from_sheets(
        "rb_key_rate_maturity",
        "Pack column: the terms of the key rates",
    ),
    from_sheets(
        "rb_key_rate_assets",
        "Pack column: the change in all the assets for one basis point at each",
    ),
    from_sheets(
        "rb_key_rate_liabilities",
        "Pack column: the change in the liabilities",
    ),
    from_sheets("rb_stress_name", "Pack column: the stresses"),
    from_sheets("rb_stress_assets", "Pack column: the assets under each"),
    from_sheets(
        "rb_stress_liabilities",
        "Pack column: the liabilities under each",
    ),
    from_sheets("rb_stress_change", "Pack column: the change in net value"),
];
