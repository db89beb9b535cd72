//! The columns that describe an instrument, with which Prices and Option quotes both start.

use crate::pricing::Instrument;
use crate::xlsx::{Cell, Kind, Look, Row};

pub const WIDTHS: [f64; 8] = [20.0, 17.0, 10.0, 10.0, 10.0, 11.0, 10.0, 16.0];

pub struct InstrumentCells {
    pub id: Cell,
    pub coupon: Cell,
    pub strike: Cell,
    pub notional: Cell,
    /// There is a cell here for each of the `headers`.
    pub all: Vec<Cell>,
}

/// Returns the format of amounts that suits the largest notional.
pub fn money_kind<'a>(instruments: impl Iterator<Item = &'a Instrument>) -> Kind {
    let notionals = instruments.map(|instrument| instrument.notional.abs());
    Kind::of_amounts(notionals.fold(0.0, f64::max))
}

fn notional_kind(money: Kind) -> Kind {
    if money == Kind::Factor {
        Kind::Cents
    } else {
        money
    }
}

pub fn headers(money: Kind) -> Vec<(String, Kind)> {
    let headers = [
        ("Id", Kind::Text),
        ("Type", Kind::Text),
        ("Maturity (years)", Kind::Term),
        ("Expiry (years)", Kind::Term),
        ("Coupon", Kind::Rate),
        ("Frequency", Kind::Count),
        ("Strike", Kind::Rate),
        ("Notional", notional_kind(money)),
    ];
    headers
        .map(|(header, kind)| (header.to_owned(), kind))
        .into()
}

/// Writes a figure, or a plain blank where there is none.
pub fn write_optional(row: &mut Row, value: Option<f64>, look: Look, kind: Kind) -> Cell {
    let look = if value.is_some() { look } else { Look::Plain };
    row.put(value, look, kind)
}

/// The workings are laid out for an instrument's dates, so only its amounts can be inputs. They are
/// so only if it `is_live`, which means that a formula follows them.
pub fn write(
    row: &mut Row,
    instrument: &Instrument,
    money: Kind,
    is_live: bool,
) -> InstrumentCells {
    let kind = instrument.kind;
    let amount_look = if is_live { Look::Input } else { Look::Plain };
    let has_frequency = kind.has_coupon() || kind.is_on_a_rate();
    let strike_kind = if kind.is_on_a_rate() {
        Kind::Rate
    } else {
        Kind::Statistic
    };

    let expiry = kind.is_option().then_some(instrument.expiry);
    let coupon = kind.has_coupon().then_some(instrument.coupon);
    let frequency = has_frequency.then_some(f64::from(instrument.frequency));
    let strike = kind.is_option().then_some(instrument.strike);

    let id = row.label(&instrument.id);
    let kind = row.label(kind.name());
    let maturity = row.put(instrument.maturity, Look::Plain, Kind::Term);
    let expiry = row.put(expiry, Look::Plain, Kind::Term);
    let coupon = write_optional(row, coupon, amount_look, Kind::Rate);
    let frequency = row.put(frequency, Look::Plain, Kind::Count);
    let strike = write_optional(row, strike, amount_look, strike_kind);
    let notional = row.put(instrument.notional, amount_look, notional_kind(money));

    InstrumentCells {
        id: id.clone(),
        coupon: coupon.clone(),
        strike: strike.clone(),
        notional: notional.clone(),
        all: vec![
            id, kind, maturity, expiry, coupon, frequency, strike, notional,
        ],
    }
}
