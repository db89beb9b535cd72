//! Normal volatilities, and telling them from lognormal ones.

use super::quote::captions;
use crate::error::{Place, Result};
use crate::input::origin::Origin;
use crate::input::tables::reader::Table;
use crate::input::text::unit::Unit;
use crate::input::text::words::words;
use crate::math::stats;

/// No market's normal volatility has reached 500 bp, and few lognormal ones are below 5%.
const HIGHEST: f64 = 0.05;
/// Normal volatilities are seldom below 45 bp, where lognormal ones are usually below 45%.
const LOWEST_USUAL_BASIS_POINTS: f64 = 45.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VolatilityKind {
    Normal,
    Lognormal,
}

impl VolatilityKind {
    /// The kind that the header names, or else the first caption that names one.
    pub fn stated(header: &str, table: &Table) -> Option<Self> {
        [header]
            .into_iter()
            .chain(captions(table))
            .find_map(Self::named_in)
    }

    fn named_in(text: &str) -> Option<Self> {
        let joined = words(text)
            .collect::<Vec<_>>()
            .join(" ")
            .replace("log normal", "lognormal");
        let has = |known: &[&str]| joined.split(' ').any(|word| known.contains(&word));
        if has(&["normal", "bachelier", "nvol", "normalvol", "bpvol"]) {
            Some(Self::Normal)
        } else {
            has(&["lognormal", "black", "blackvol", "sln"]).then_some(Self::Lognormal)
        }
    }
}

/// The unit that bare normal volatilities of this size have, and whether that is a guess.
pub fn unit_by_size(values: &[f64]) -> (Unit, bool) {
    match stats::median(values.iter().copied()) {
        5.0.. => (Unit::BasisPoints, true),
        0.1.. => (Unit::Percent, true),
        _ => (Unit::Decimal, false),
    }
}

/// Says so if bare numbers would be just as ordinary as lognormal volatilities: 0.28 may be 28 bp
/// or 28%, and so may 28.
pub fn may_be_lognormal(values: &[f64]) -> Option<String> {
    let median = stats::median(values.iter().copied());
    let (unit, _) = unit_by_size(values);
    let is_doubtful = match unit {
        Unit::Decimal => false,
        Unit::Percent => median < 1.0,
        Unit::BasisPoints => median < LOWEST_USUAL_BASIS_POINTS,
    };
    is_doubtful.then(|| {
        let basis_points = unit.to_decimal(median) * 1e4;
        format!(
            "volatilities around {median} may be normal ones of {basis_points:.0} bp, or lognormal \
             (Black) ones of {basis_points:.0}%"
        )
    })
}

/// Refuses such a doubt, or only warns of it where `is_lenient`.
pub fn settle_doubt(
    doubt: &str,
    is_lenient: bool,
    place: &Place,
    origin: &mut Origin,
) -> Result<()> {
    const REMEDY: &str = "If they are normal, say so in their header or give their unit, as in \
                          FILE#unit=bp. Lognormal ones must be given as prices.";
    if !is_lenient {
        return Err(place.refuse("lognormal-volatility", format!("{doubt}. {REMEDY}")));
    }
    let file = origin.get(Origin::FILE).unwrap_or_default();
    let message = format!("In {file}, {doubt}. They were taken as normal. {REMEDY}");
    origin.warn("maybe-lognormal", message);
    Ok(())
}

pub fn refuse_lognormal(place: &Place) -> crate::error::Error {
    place.refuse(
        "lognormal-volatility",
        "these are lognormal (Black) volatilities, and ratebook calibrates to normal ones. Give \
         the options' normal volatilities, or their prices.",
    )
}

pub const WANTED: &str =
    "a normal volatility such as 85bp. A lognormal one must be given as its price";

pub fn is_plausible(volatility: f64) -> bool {
    volatility > 0.0 && volatility <= HIGHEST
}
