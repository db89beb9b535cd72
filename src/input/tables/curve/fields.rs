//! The columns that a curve may have, and the words that tell them apart.

use crate::input::tables::reader::{Column, Field, TableShape};

/// Where a table has several of these, an earlier header is preferred.
pub const MATURITY: Field = Field::new(
    "maturity",
    "maturity|maturities|tenor|tenors|term|years|year|months|t|time|time to maturity|laufzeit|\
     restlaufzeit|maturité|échéance|plazo|looptijd",
);
/// These give the maturities only where no column has one of the usual headers.
pub const OTHER_TERMS: Field = Field::new(
    "maturity",
    "ttm|term to maturity|years to maturity|months to maturity|days to maturity|residual maturity|\
     days|weeks|month|yrs|jahre|monate|tage|années|mois|jours|scadenza|vencimiento|löptid|pillar|\
     year frac|year fraction|yf|day count|day count fraction|dcf",
);
pub const MATURITY_DATE: Field = Field::new(
    "maturity",
    "maturity date|end date|pillar date|node date|term date|tenor date|fälligkeit|\
     fälligkeitsdatum|enddatum|date d échéance|fecha de vencimiento|payment date|pay date",
);
/// With these three the user says in which unit a column gives the maturities.
pub const TERM_UNITS: [(Field, f64); 3] = [
    (Field::new("years", "years"), 1.0),
    (Field::new("months", "months"), 12.0),
    (Field::new("days", "days"), 365.0),
];
pub const UNIT: Field = Field::new(
    "unit",
    "unit|units|term unit|tenor unit|time unit|period|einheit|unité|unidad",
);
pub const RATE: Field = Field::new("rate", "rate|zero rate|spot rate|par rate|swap rate|yield");
pub const DISCOUNT: Field = Field::new("discount", "discount|discount factor|df");
pub const CURVE: Field = Field::new("curve", "curve|curve name|curve id|scenario");
pub const CURRENCY: Field = Field::new("currency", "currency|ccy|währung|devise|divisa|valuta");
pub const WEIGHT: Field = Field::new("weight", "weight|weights|llfr weight");
pub const VOLATILITY: Field = Field::new("volatility", "volatility|vol|yield volatility|yield vol");
pub const WITH_VA: Field = Field::new("with-va", "with va");
pub const COMPOUNDING: Field = Field::new("compounding", "compounding");
pub const FREQUENCY: Field =
    Field::new("frequency", "frequency|coupon frequency|payment frequency");

pub const SHAPE: TableShape = TableShape {
    fields: &[
        MATURITY,
        TERM_UNITS[0].0,
        TERM_UNITS[1].0,
        TERM_UNITS[2].0,
        UNIT,
        RATE,
        DISCOUNT,
        CURVE,
        CURRENCY,
        WEIGHT,
        VOLATILITY,
        WITH_VA,
        COMPOUNDING,
        FREQUENCY,
    ],
    is_header: |columns| columns.len() > 1 && columns.iter().any(is_usual_maturity),
};

/// The same table under a rarer header, which is looked for only where there is no usual one.
pub const RARER_SHAPE: TableShape = TableShape {
    fields: SHAPE.fields,
    is_header: |columns| columns.len() > 1 && columns.iter().any(is_any_maturity),
};

pub const RATE_WORDS: &str = "rate rates yield yields zero zeros spot par swap swaps zins zinssatz \
    zinsen rendite taux tasa tipo tasso rente ränta korko";

/// The user has said that the column holds the maturities.
pub fn is_chosen_maturity(column: &Column) -> bool {
    column.chosen_as == Some(MATURITY.name) || chosen_unit(column).is_some()
}

pub fn chosen_unit(column: &Column) -> Option<f64> {
    let is_chosen = |(field, _): &&(Field, f64)| column.chosen_as == Some(field.name);
    let (_, per_year) = TERM_UNITS.iter().find(is_chosen)?;
    Some(*per_year)
}

pub fn holds(column: &Column, field: &Field) -> bool {
    field.is_among(std::slice::from_ref(column))
}

pub fn is_usual_maturity(column: &Column) -> bool {
    is_chosen_maturity(column) || holds(column, &MATURITY)
}

pub fn is_any_maturity(column: &Column) -> bool {
    is_usual_maturity(column) || holds(column, &OTHER_TERMS) || holds(column, &MATURITY_DATE)
}

pub fn is_year_fraction(column: &Column) -> bool {
    column.mentions("frac yf dcf yearfrac accrual") && !column.mentions(RATE_WORDS)
        || column.is("year fraction|day count fraction")
}
