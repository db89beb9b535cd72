//! The type of each row, and the terms that its type needs.

use super::fields::{ACCRUED, COUPON, EXPIRY, Layout, STRIKE};
use super::frequency::frequency;
use super::maturities::Maturity;
use super::types::{Class, class_of, names_a_zero, refuse_type};
use crate::error::{Error, Result};
use crate::input::origin::Origin;
use crate::input::tables::reader::{Column, Field, size_of_terms};
use crate::input::text::unit::{self, Unit};
use crate::pricing::{Instrument, InstrumentType};
use crate::rates::SHORTEST_PERIOD;
use crate::words::{listed, quoted};

pub struct Contracts<'a> {
    layout: &'a Layout<'a>,
    rows: &'a [u32],
    coupons: &'a [Option<f64>],
    kinds: Vec<InstrumentType>,
    /// The user's frequency, for the rows that state none.
    usual_frequency: Option<u32>,
    /// The strikes of the rows that are options on a rate.
    rate_strikes: Vec<Option<f64>>,
    /// The ids of those that give no frequency.
    yearly: Vec<String>,
    /// The ids of those whose frequency may be the months between payments.
    in_months: Vec<String>,
    /// The ids of those that give a term which their type does not use.
    idle: Vec<String>,
}

impl<'a> Contracts<'a> {
    pub fn new(
        layout: &'a Layout<'a>,
        rows: &'a [u32],
        coupons: &'a [Option<f64>],
        usual_frequency: Option<u32>,
        origin: &mut Origin,
    ) -> Result<Self> {
        let kinds = kinds(layout, rows, coupons, origin)?;
        let mut rate_strikes = vec![None; rows.len()];
        if let Some(column) = layout.strike {
            let on_rates = || (0..rows.len()).filter(|at| kinds[*at].is_on_a_rate());
            let rows: Vec<u32> = on_rates().map(|at| rows[at]).collect();
            let strikes = layout
                .table
                .rates(&rows, column, None, size_of_terms, origin)?;
            for (at, strike) in on_rates().zip(strikes) {
                rate_strikes[at] = strike;
            }
        }
        Ok(Self {
            layout,
            rows,
            coupons,
            kinds,
            usual_frequency,
            rate_strikes,
            yearly: Vec::new(),
            in_months: Vec::new(),
            idle: Vec::new(),
        })
    }

    pub fn instrument(
        &mut self,
        at: usize,
        id: String,
        maturity: Maturity,
        notional: f64,
    ) -> Result<Instrument> {
        let (layout, kind, given_coupon) = (self.layout, self.kinds[at], self.coupons[at]);
        let frequency = self.frequency(at, &id)?;
        let maturity = match kind.has_coupon() {
            true => maturity.coupon_period(frequency).maturity,
            false => maturity.years(),
        };

        let given_expiry = match layout.expiry {
            Some(column) => layout.table.years(self.rows[at], column)?,
            None => None,
        };
        let expiry = match (kind, given_expiry) {
            _ if !kind.is_option() => Some(0.0),
            (InstrumentType::Cap | InstrumentType::Floor, None) => {
                Instrument::usual_first_fixing(maturity, frequency)
            }
            (_, expiry) => expiry.filter(|expiry| *expiry < maturity - SHORTEST_PERIOD),
        };
        let wanted = "an expiry before the maturity; both count from today";
        let expiry = expiry.ok_or_else(|| self.needs(at, &EXPIRY, layout.expiry, wanted))?;

        let coupon = if kind.has_coupon() {
            given_coupon
        } else {
            Some(0.0)
        };
        let coupon =
            coupon.ok_or_else(|| self.needs(at, &COUPON, layout.coupon, "a coupon such as 5%"))?;
        let strike = self.strike(at)?;

        let has_idle_coupon =
            given_coupon.is_some_and(|given| ![0.0, coupon, strike].contains(&given));
        let has_idle_expiry = !kind.is_option() && given_expiry.is_some_and(|years| years > 0.0);
        if has_idle_coupon || has_idle_expiry {
            self.idle.push(quoted(&id));
        }
        Ok(Instrument {
            id,
            kind,
            maturity,
            expiry,
            coupon,
            frequency,
            strike,
            notional,
        })
    }

    fn frequency(&mut self, at: usize, id: &str) -> Result<u32> {
        let (layout, row, kind) = (self.layout, self.rows[at], self.kinds[at]);
        if !kind.has_coupon() && !kind.is_on_a_rate() {
            return Ok(1);
        }
        let given = match layout
            .frequency
            .map(|column| frequency(layout.table, row, column))
        {
            // A bond that pays nothing often has a frequency of 0.
            Some(Err(_)) if kind == InstrumentType::Bond && self.coupons[at] == Some(0.0) => {
                Some(1)
            }
            Some(given) => given?,
            None => None,
        };

        let is_bare = || layout.text(row, layout.frequency) == given.map(|count| count.to_string());
        match given {
            None if self.usual_frequency.is_none() => self.yearly.push(quoted(id)),
            Some(3 | 6) if !layout.is_own && is_bare() => self.in_months.push(quoted(id)),
            _ => {}
        }
        Ok(given.or(self.usual_frequency).unwrap_or(1))
    }

    fn strike(&self, at: usize) -> Result<f64> {
        let (layout, kind) = (self.layout, self.kinds[at]);
        if kind.is_on_a_rate() {
            // A swaption's fixed rate is as often called its coupon.
            let strike = self.rate_strikes[at].or(self.coupons[at]);
            return strike
                .ok_or_else(|| self.needs(at, &STRIKE, layout.strike, "a strike rate such as 3%"));
        } else if !kind.is_option() {
            return Ok(0.0);
        }

        let wanted =
            "a price for each unit of notional, such as 0.87 for 87 on a face value of 100";
        let refusal = || self.needs(at, &STRIKE, layout.strike, wanted);
        let column = layout.strike.ok_or_else(refusal)?;
        let unit = unit::in_header(&column.header).unwrap_or(Unit::Decimal);
        let figure = layout.table.figure(self.rows[at], column, wanted)?;
        let price = figure.map(|figure| figure.decimal(unit));
        price
            .filter(|price| *price > 0.0 && *price < 10.0)
            .ok_or_else(refusal)
    }

    fn needs(&self, at: usize, field: &Field, column: Option<&Column>, wanted: &str) -> Error {
        let (layout, row) = (self.layout, self.rows[at]);
        if let Some(column) = column {
            return layout.table.refuse_number(row, column, wanted);
        }
        let (kind, name) = (self.kinds[at].name(), field.name);
        let problem = format!(
            "a {kind} needs a column {name}. Add it, with {wanted}, or name it with --columns \
             {name}=HEADER."
        );
        let place = layout
            .table
            .cell(row, layout.kind.unwrap_or(layout.maturity));
        place.refuse("bad-table", problem)
    }

    pub fn warn(self, origin: &mut Origin) {
        if !self.yearly.is_empty() {
            let ids = listed(self.yearly, 5);
            let message =
                format!("These have no frequency, and were taken to pay once a year: {ids}.");
            origin.warn("frequency-assumed", message);
        }
        if !self.in_months.is_empty() {
            let message = format!(
                "These were taken to pay 3 or 6 times a year: {}. If the column counts months, \
                 head it \"Frequency (months)\".",
                listed(self.in_months, 5)
            );
            origin.warn("frequency-assumed", message);
        }
        if !self.idle.is_empty() {
            let ids = listed(self.idle, 5);
            let message =
                format!("These have a coupon or an expiry that their type does not use: {ids}.");
            origin.warn("values-ignored", message);
        }
    }
}

/// Where no type settles it, a coupon makes a bond, and none a zero.
fn kinds(
    layout: &Layout,
    rows: &[u32],
    coupons: &[Option<f64>],
    origin: &mut Origin,
) -> Result<Vec<InstrumentType>> {
    let table = layout.table;
    let may_have_options = layout.expiry.is_some() || layout.strike.is_some();
    // Without a column of coupons, these show that a bond's coupon is missing and not nil.
    let lacks_coupons = layout.coupon.is_none()
        && (layout.frequency.is_some()
            || layout.possible_coupons().is_some()
            || coupons.iter().flatten().any(|coupon| *coupon != 0.0));
    let accrued = table.preferred_column(&ACCRUED);

    let mut kinds = Vec::new();
    let mut assumed = Vec::new();
    for (&row, &coupon) in rows.iter().zip(coupons) {
        let class = layout.text(row, layout.kind).map(|text| class_of(&text));
        let is_named_zero =
            coupon.is_none() && layout.names_of(row).any(|name| names_a_zero(&name));
        let is_unknown = class == Some(Class::Unknown);
        let is_refused = match class {
            Some(Class::Derivative) => true,
            Some(Class::Unknown) => may_have_options || coupon.is_none() && !is_named_zero,
            None => may_have_options,
            _ => false,
        };
        if is_refused {
            return Err(match layout.kind {
                Some(column) => refuse_type(table, row, column),
                None => table.cell(row, layout.maturity).refuse(
                    "bad-table",
                    "a table with expiries or strikes needs a column type. Add it.",
                ),
            });
        }

        let figure = accrued.and_then(|column| table.figure(row, column, "").ok()?);
        let accrues = figure.is_some_and(|figure| figure.value != 0.0);
        let kind = match (class, coupon) {
            (Some(Class::Own(InstrumentType::Bond)), None) if is_named_zero && !layout.is_own => {
                InstrumentType::Zero
            }
            (Some(Class::Own(kind)), _) => kind,
            (_, Some(0.0)) => InstrumentType::Zero,
            (_, None) if is_named_zero => InstrumentType::Zero,
            (None, None) if !lacks_coupons && !accrues => InstrumentType::Zero,
            _ => InstrumentType::Bond,
        };
        if is_unknown || class.is_none() && coupon.is_none() && !is_named_zero {
            assumed.push(format!("{} ({})", quoted(&layout.label(row)), kind.name()));
        }
        kinds.push(kind);
    }

    if !assumed.is_empty() {
        let message = format!(
            "These have no type that is known, and were taken as fixed bonds, or as zeros where \
             they give no coupon: {}.",
            listed(assumed, 5)
        );
        origin.warn("type-assumed", message);
    }
    Ok(kinds)
}
