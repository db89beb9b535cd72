//! The columns of a list of quotes.

use crate::error::Result;
use crate::input::tables::reader::{Column, Field, Table, TableShape};

const ID: Field = Field::new("id", "id|name|instrument id|swaption|instrument|label");
pub const TYPE: Field = Field::new(
    "type",
    "type|instrument type|kind|option type|payer receiver",
);
pub const EXPIRY: Field = Field::new(
    "expiry",
    "expiry|expiration|expiry or first fixing|expiry date|expiration date|option expiry|\
     option expiration|option maturity|option term|option tenor|expiry tenor|exercise|exercise date|\
     time to expiry|optionslaufzeit",
);
pub const MATURITY: Field = Field::new("maturity", "maturity|maturity date|end date|cap maturity");
pub const TENOR: Field = Field::new(
    "tenor",
    "tenor|swap tenor|swap term|swap length|swap maturity|underlying|underlying tenor|\
     underlying term|underlying maturity|tail|term|cap tenor|swaplaufzeit",
);
pub const FREQUENCY: Field = Field::new(
    "frequency",
    "frequency|freq|payments a year|fixed frequency",
);
pub const STRIKE: Field = Field::new("strike", "strike|strike rate|atm strike");
/// A swaption's fixed rate is as often called its coupon.
pub const COUPON: Field = Field::new("coupon", "coupon|coupon rate");
pub const NOTIONAL: Field = Field::new("notional", "notional|face|face value|nominal");
pub const PRICE: Field = Field::new("price", "price|premium|market price");
pub const VOLATILITY: Field = Field::new(
    "volatility",
    "normal volatility|normal vol|volatility|vol|bachelier volatility|bachelier vol|nvol|\
     normal vols|vols|atm normal vol|atm normal volatility|implied normal vol|\
     implied normal volatility|normal implied vol|normal implied volatility|bp vol|implied vol|\
     implied volatility|market vol|market volatility|atm vol|atm volatility|iv|volatilität|\
     black vol|black volatility|lognormal vol|lognormal volatility|atm",
);

pub const SHAPE: TableShape = TableShape {
    fields: &[
        ID, TYPE, EXPIRY, MATURITY, TENOR, FREQUENCY, STRIKE, COUPON, NOTIONAL, PRICE, VOLATILITY,
    ],
    is_header,
};

fn is_header(columns: &[Column]) -> bool {
    let has = |field: Field| field.is_among(columns);
    let has_end = has(MATURITY) || has(TENOR);
    let has_terms =
        has_end && (has(TYPE) || has(EXPIRY) || has(STRIKE)) || has(MATURITY) && has(TENOR);
    let is_quoted = has(PRICE) || has(VOLATILITY);
    has(TYPE) && has(MATURITY) || has_terms && is_quoted || has(ID) && has(VOLATILITY)
}

/// A list of bonds has a type, a maturity and a price too, but no expiry, strike or volatility.
pub fn has_quotes(table: &Table) -> bool {
    let has = |field: Field| field.is_among(&table.columns);
    let is_of_options = has(TYPE) || has(EXPIRY) || has(STRIKE);
    has(VOLATILITY) && is_of_options || has(PRICE) && (has(EXPIRY) || has(STRIKE))
}

/// The columns that are read.
pub struct Columns<'a> {
    pub id: Option<&'a Column>,
    pub kind: Option<&'a Column>,
    pub expiry: Option<&'a Column>,
    pub maturity: Option<&'a Column>,
    pub tenor: Option<&'a Column>,
    pub frequency: Option<&'a Column>,
    pub strike: Option<&'a Column>,
    pub coupon: Option<&'a Column>,
    pub notional: Option<&'a Column>,
    pub price: Option<&'a Column>,
    pub volatility: Option<&'a Column>,
}

impl<'a> Columns<'a> {
    pub fn of(table: &'a Table) -> Result<Self> {
        let mut columns = Self {
            id: table.preferred_column(&ID),
            kind: table.preferred_column(&TYPE),
            expiry: table.preferred_column(&EXPIRY),
            maturity: table.preferred_column(&MATURITY),
            tenor: table.preferred_column(&TENOR),
            frequency: table.column(&FREQUENCY)?,
            strike: table.preferred_column(&STRIKE),
            coupon: table.column(&COUPON)?,
            notional: table.column(&NOTIONAL)?,
            price: table.column(&PRICE)?,
            volatility: table.preferred_column(&VOLATILITY),
        };

        if columns.kind.is_none() && columns.expiry.is_none() && columns.tenor.is_some() {
            // Beside the swap's tenor, a maturity is the option's.
            columns.expiry = columns.maturity.take();
        }
        if columns.tenor.is_some_and(|tenor| tenor.chosen_as.is_some()) {
            columns.maturity = None;
        } else if columns.maturity.is_some() {
            columns.tenor = None;
        }
        Ok(columns)
    }

    pub fn used(&self) -> impl Iterator<Item = (&'static str, &'a Column)> {
        let all = [
            self.id,
            self.kind,
            self.expiry,
            self.maturity,
            self.tenor,
            self.frequency,
            self.strike,
            self.coupon,
            self.notional,
            self.price,
            self.volatility,
        ];
        SHAPE
            .fields
            .iter()
            .zip(all)
            .filter_map(|(field, column)| Some((field.name, column?)))
    }
}
