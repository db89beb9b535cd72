//! Every model that the program offers. Commands, sheets and the help learn of a model from here.
//!
//! To add one, write a file in this folder that implements [`Model`], and list it below.

mod ait_sahalia;
mod bdt;
mod black_karasinski;
mod chen_scott;
mod cir;
mod ckls;
mod dothan;
mod duffie_kan;
mod g2;
mod hull_white;
mod longstaff;
mod merton;
mod multi_factor;
mod pearson_sun;
mod quadratic;
mod vasicek;
mod vasicek_jump;

use super::model::Model;

/// Lists and rankings show the models in this order.
pub static CATALOGUE: &[&dyn Model] = &[
    &vasicek::Vasicek,
    &multi_factor::TWO_FACTORS,
    &multi_factor::THREE_FACTORS,
    &cir::Cir,
    &ckls::Ckls,
    &ckls::Courtadon,
    &duffie_kan::DuffieKan,
    &dothan::Dothan,
    &hull_white::HullWhite,
    &black_karasinski::BlackKarasinski,
    &bdt::BlackDermanToy,
    &g2::G2,
    &pearson_sun::PearsonSun,
    &vasicek_jump::VasicekJump,
    &merton::Merton,
    &longstaff::Longstaff,
    &ait_sahalia::AitSahalia,
    &chen_scott::CHEN_SCOTT,
    &chen_scott::RICHARD,
    &quadratic::Quadratic,
];

/// The usual ranking considers only these. A model that is added goes after them, so that it changes
/// no ranking that someone has signed.
pub static USUAL: &[&dyn Model] = CATALOGUE.split_at(12).0;

/// This is the name of [`DEFAULT_FOR_HISTORY`], for the table of settings.
pub const DEFAULT_NAME: &str = vasicek::NAME;

/// This model is fitted to a history when no other is named.
pub static DEFAULT_FOR_HISTORY: &dyn Model = &vasicek::Vasicek;

/// This model reprices the curve and is calibrated to option quotes when no other is named.
pub static DEFAULT_FOR_MARKET: &dyn Model = &hull_white::HullWhite;

pub fn find(name: &str) -> Option<&'static dyn Model> {
    CATALOGUE
        .iter()
        .copied()
        .find(|model| model.name() == name || model.alias() == Some(name))
}

pub fn names() -> Vec<&'static str> {
    CATALOGUE.iter().map(|model| model.name()).collect()
}

/// Names the models that pass `test`, with commas between, so that a refusal can offer them.
/// A model also passes if the form that it takes on a history does.
pub fn names_where(test: impl Fn(&dyn Model) -> bool) -> String {
    let passing = CATALOGUE
        .iter()
        .filter(|model| test(**model) || model.on_history().is_some_and(&test));
    let names: Vec<&str> = passing.map(|model| model.name()).collect();
    names.join(", ")
}
