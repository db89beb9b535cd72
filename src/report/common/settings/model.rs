//! The Settings sheet of a model's workbook, where formulas follow some of the settings.

use super::slot::{Slot, cell_of, slots_of};
use super::table;
use crate::estimation::CalibratedModel;
use crate::report::common::builder::Builder;
use crate::report::common::curve::MarketCells;
use crate::report::common::data::DataCells;
use crate::report::common::provenance::Provenance;
use crate::request::{Group, Key, Setting, Settings};
use crate::xlsx::functions::number_or;
use crate::xlsx::{Cell, Expr, Kind, Sheet, Value};

/// Formulas follow these settings at once. The rest take effect in the next run.
const LIVE: [Key; 6] = [
    Key::Dt,
    Key::R0,
    Key::RiskPrice,
    Key::Maturities,
    Key::Horizon,
    Key::Measure,
];

/// The cells of the settings that formulas follow.
pub struct SettingCells {
    pub dt: Cell,
    pub r0: Cell,
    pub risk_price: Cell,
    pub horizon: Cell,
    pub measure: Cell,
    pub maturities: Vec<Cell>,
    pub slots: Vec<Slot>,
}

pub fn add_for_model(
    book: &mut Builder,
    run: &Provenance,
    calibrated: &CalibratedModel,
    data: Option<&DataCells>,
    market: Option<&MarketCells>,
) -> SettingCells {
    let is_shown = |setting: &Setting| is_used(setting, run, calibrated);
    let (mut sheet, slots) = table::of_run(run, &is_shown, &[], &[Key::R0, Key::RiskPrice]);
    sheet.print_on_one_page();
    for key in LIVE {
        table::mark_live(&mut sheet, slots_of(&slots, key));
    }
    let r0_slot = &slots_of(&slots, Key::R0)[0];
    let r0 = write_r0(&mut sheet, r0_slot, calibrated, data, market);
    let risk_price_slot = &slots_of(&slots, Key::RiskPrice)[0];
    let risk_price = write_risk_price(&mut sheet, risk_price_slot, calibrated, market);
    book.add(sheet);

    let maturities = slots_of(&slots, Key::Maturities)
        .iter()
        .map(|slot| slot.cell.clone())
        .filter(|cell| *cell.value() != Value::Blank)
        .collect();
    SettingCells {
        dt: cell_of(&slots, Key::Dt),
        r0,
        risk_price,
        horizon: cell_of(&slots, Key::Horizon),
        measure: cell_of(&slots, Key::Measure),
        maturities,
        slots,
    }
}

/// A setting that was given is always shown, even where it could change nothing.
fn is_used(setting: &Setting, run: &Provenance, calibrated: &CalibratedModel) -> bool {
    let has_data = calibrated.fit().is_some();
    let market = calibrated.market.as_ref();
    let is_a_forecast = run.command == "run";
    let is_given = run.given.get(setting.key) != Settings::default().get(setting.key);

    let is_of_the_job = match setting.group {
        _ if setting.key == Key::TreeStep => calibrated
            .plan
            .model
            .tree(&calibrated.parameters, 1.0, 2)
            .is_some(),
        _ if [Key::Model, Key::Params].contains(&setting.key) => true,
        Group::TimeStep | Group::Fitting => has_data,
        Group::Market | Group::Curve | Group::Draws => true,
        Group::Quotes => market.is_some(),
        Group::Rules => market.is_some_and(|market| market.is_prescribed),
        Group::Pricing => !is_a_forecast,
        Group::Simulation => is_a_forecast,
        Group::Uncertainty => is_a_forecast && has_data,
        _ => false,
    };
    is_of_the_job || is_given
}

/// Writes the value used for today's short rate.
fn write_r0(
    sheet: &mut Sheet,
    slot: &Slot,
    calibrated: &CalibratedModel,
    data: Option<&DataCells>,
    market: Option<&MarketCells>,
) -> Cell {
    let model = calibrated.plan.model;
    let r0 = calibrated.parameters.r0;
    let mut row = sheet.row_at(slot.used_at());
    if model.has_own_start() {
        // The live rate follows from the factors, and the Parameters sheet writes and names it.
        return row.engine(r0, Kind::Rate);
    }

    let formula = match (market, data) {
        (Some(market), _) if model.reprices_curve() => market.first_forward().into(),
        (_, Some(data)) => number_or(&slot.cell, data.rates.last()),
        _ => given_or_fitted(slot, market.and_then(|market| market.fitted_r0.as_ref())),
    };
    let cell = row.model(formula, r0, Kind::Rate);
    sheet.define("rb_r0", cell)
}

/// Writes the value used for the market price of risk.
fn write_risk_price(
    sheet: &mut Sheet,
    slot: &Slot,
    calibrated: &CalibratedModel,
    market: Option<&MarketCells>,
) -> Cell {
    let fitted = market.and_then(|market| market.fitted_risk_price.as_ref());
    let formula = given_or_fitted(slot, fitted);
    let mut row = sheet.row_at(slot.used_at());
    let cell = row.model(formula, calibrated.parameters.risk_price, Kind::Factor);
    sheet.define("rb_risk_price", cell)
}

/// Returns a formula for what is typed into the slot, or else the fitted value, or else 0.
fn given_or_fitted(slot: &Slot, fitted: Option<&Cell>) -> Expr {
    number_or(&slot.cell, fitted.map_or(0.0.into(), Expr::from))
}
