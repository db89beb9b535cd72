//! From a cell of a matrix to the option that it quotes.

use crate::error::{Error, Place, Result};
use crate::pricing::{Instrument, InstrumentType};
use crate::words::{percent, tenor_name};

/// What the rows and the columns of a matrix stand for.
pub enum Axes {
    Swaptions {
        top: Vec<f64>,
        expiries_are_rows: bool,
    },
    Caps {
        kind: InstrumentType,
        strikes: Vec<f64>,
    },
}

impl Axes {
    pub fn description(&self) -> &'static str {
        match self {
            Self::Swaptions {
                expiries_are_rows: true,
                ..
            } => "with the expiries down the side",
            Self::Swaptions { .. } => "with the expiries along the top",
            Self::Caps { .. } => "with the maturities down the side and the strikes along the top",
        }
    }

    /// The option in the row of `term` and in the column of numbers at `index`.
    pub fn instrument(
        &self,
        term: f64,
        index: usize,
        frequency: Option<u32>,
        place: &Place,
    ) -> Result<Instrument> {
        let mut instrument = Instrument {
            id: String::new(),
            kind: InstrumentType::PayerSwaption,
            maturity: term,
            expiry: 0.0,
            coupon: 0.0,
            frequency: frequency.unwrap_or(1),
            strike: f64::NAN,
            notional: 1.0,
        };

        match self {
            Self::Swaptions {
                top,
                expiries_are_rows,
            } => {
                let (expiry, tenor) = if *expiries_are_rows {
                    (term, top[index])
                } else {
                    (top[index], term)
                };
                instrument.id = format!("{} into {}", tenor_name(expiry), tenor_name(tenor));
                instrument.expiry = expiry;
                instrument.maturity = expiry + tenor;
            }
            Self::Caps { kind, strikes } => {
                let strike = strikes[index];
                let at = if strike.is_nan() {
                    "the money".to_owned()
                } else {
                    percent(strike)
                };
                instrument.id = format!("{} {} at {at}", tenor_name(term), kind.name());
                instrument.kind = *kind;
                instrument.strike = strike;
                instrument.expiry = frequency
                    .and_then(|frequency| Instrument::usual_first_fixing(term, frequency))
                    .ok_or_else(|| needs_frequency(place))?;
            }
        }
        Ok(instrument)
    }
}

fn needs_frequency(place: &Place) -> Error {
    place.refuse(
        "ambiguous-quotes",
        "a cap needs its fixings in a year, and more than one period. Give them after the file, as \
         in FILE#coupon-frequency=4.",
    )
}
