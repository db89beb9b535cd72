//! Curves as `curve` exports them: a row for each curve and maturity.

use super::pack::Pack;
use crate::estimation::Market;
use crate::pricing::Curve;
use crate::regulation::{Shock, Side};
use crate::request::Settings;
use chrono::NaiveDate;

/// These headers are ones that ratebook reads back as a curve.
pub const HEADERS: [&str; 6] = [
    "date",
    "currency",
    "curve",
    "maturity",
    "annual spot rate (decimal)",
    "discount factor",
];

pub struct NamedCurve {
    pub name: String,
    pub currency: Option<String>,
    /// Each point is a maturity and its annually compounded spot rate.
    pub points: Vec<(f64, f64)>,
}

pub struct CurveTable {
    pub date: Option<NaiveDate>,
    pub curves: Vec<NamedCurve>,
}

pub fn discount_factor((maturity, spot): (f64, f64)) -> f64 {
    libm::pow(1.0 + spot, -maturity)
}

impl CurveTable {
    /// Lists every curve of a pack. Those of the rules that do not apply have their year in front.
    pub fn of_pack(pack: &Pack) -> Self {
        let mut curves = Vec::new();
        for (position, currency) in pack.currencies.iter().enumerate() {
            let mut add = |name: String, spots: &[f64]| {
                curves.push(NamedCurve {
                    name,
                    currency: currency.code.clone(),
                    points: (1..)
                        .map(|year: u32| year.into())
                        .zip(spots.iter().copied())
                        .collect(),
                });
            };
            for (index, assessment) in pack.assessments().enumerate() {
                let own = &assessment.curves[position];
                let prefix = if index > 0 {
                    format!("{}_", assessment.regime.name())
                } else {
                    String::new()
                };
                let estimate = if own.is_estimate() { "_estimate" } else { "" };
                let with_va = own.has_va().then_some((Side::Liabilities, "_with_va"));
                for (side, suffix) in [(Side::Assets, "")].into_iter().chain(with_va) {
                    for shock in Shock::ALL {
                        add(
                            format!("{prefix}{}{suffix}{estimate}", shock.name()),
                            own.rates(side, shock),
                        );
                    }
                }
            }
            if let Some(ifrs17) = &pack.ifrs17 {
                add("ifrs17".to_owned(), &ifrs17.curves[position]);
            }
        }
        Self {
            date: pack.date,
            curves,
        }
    }
}

/// The smooth curve of some quotes, with no model behind it.
pub struct SmoothedCurve {
    pub used: Settings,
    pub market: Market,
    pub curve: Curve,
}
