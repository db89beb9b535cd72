//! The list that gives each model its formulas.

use super::cir::{CIR, PEARSON_SUN};
use super::diffusions::{AitSahalia, Ckls, Dothan, DuffieKan};
use super::g2::G2;
use super::hull_white::HullWhite;
use super::lognormal::{BlackDermanToy, BlackKarasinski};
use super::longstaff::Longstaff;
use super::merton::Merton;
use super::model_formulas::{Description, Formulas};
use super::multi_factor::MultiFactor;
use super::two_factors::{Quadratic, TwoFactorCir};
use super::vasicek::Vasicek;
use super::vasicek_jump::VasicekJump;
use crate::models::Model;

static FORMULAS: &[(&str, &dyn Formulas)] = &[
    ("vasicek", &Vasicek),
    ("vasicek2", &MultiFactor),
    ("vasicek3", &MultiFactor),
    ("cir", &CIR),
    ("ckls", &Ckls),
    ("courtadon", &Ckls),
    ("duffie-kan", &DuffieKan),
    ("dothan", &Dothan),
    ("hull-white", &HullWhite),
    ("black-karasinski", &BlackKarasinski),
    ("bdt", &BlackDermanToy),
    ("g2", &G2),
    ("pearson-sun", &PEARSON_SUN),
    ("vasicek-jump", &VasicekJump),
    ("merton", &Merton),
    ("longstaff", &Longstaff),
    ("ait-sahalia", &AitSahalia),
    ("cir2", &TwoFactorCir),
    ("richard", &TwoFactorCir),
    ("quadratic", &Quadratic),
];

/// This stands in for the formulas of a model that is not on the list.
struct EngineOnly;

impl Formulas for EngineOnly {
    fn description(&self) -> Description {
        &[]
    }
}

pub fn of(model: &dyn Model) -> &'static dyn Formulas {
    match FORMULAS.iter().find(|(name, _)| *name == model.name()) {
        Some((_, formulas)) => *formulas,
        None => &EngineOnly,
    }
}
