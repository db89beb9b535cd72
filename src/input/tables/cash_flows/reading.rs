//! Cash flows as they were read, whatever the layout of their table.

use super::super::reader::ColumnUse;
use crate::error::{Place, Result, Warning};
use crate::input::origin::Origin;
use crate::rates::days_between;
use crate::regulation::CashFlow;
use crate::words::listed;
use chrono::NaiveDate;
use std::collections::BTreeSet;

/// The signs that several currencies share, with the one that is usually meant first.
pub(super) const SHARED_SIGNS: [(&str, &str); 2] = [
    ("$", "USD AUD CAD CLP COP HKD MXN NZD SGD TWD ARS BRL"),
    ("¥", "JPY CNY"),
];

#[derive(Clone)]
pub struct CashFlowReading {
    /// Their times are 0 where they have dates.
    pub(super) flows: Vec<CashFlow>,
    /// Empty where they have times.
    pub dates: Vec<NaiveDate>,
    /// Where the earliest date stands.
    pub(super) earliest: Place,
    pub(super) file: Place,
    /// Each flow has a label.
    pub labels: Vec<FlowLabel>,
    /// The currencies as the table names them, which may be by a shared sign.
    pub(super) currencies: BTreeSet<String>,
    pub columns: ColumnUse,
    pub origin: Origin,
}

/// What a table says that a cash flow belongs to.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct FlowLabel {
    pub segment: Option<String>,
    pub currency: Option<String>,
}

impl CashFlowReading {
    pub const DAYS_IN_A_YEAR: f64 = 365.0;

    /// With times from `today`, which dated cash flows need.
    pub fn flows(&self, today: Option<NaiveDate>) -> Result<Vec<CashFlow>> {
        let Some(first) = self.dates.iter().min() else {
            return Ok(self.flows.clone());
        };
        let today = today.ok_or_else(|| {
            self.earliest.refuse(
                "no-valuation-date",
                "dated cash flows need a valuation date. Give --valuation-date.",
            )
        })?;
        if *first < today {
            return Err(self.earliest.refuse(
                "bad-date",
                format!(
                    "{first} is before the valuation date {today}. \
                     Delete the cash flows that are already paid."
                ),
            ));
        }
        Ok(self.still_due(today))
    }

    /// The dated flows from `today` on, with their times from then.
    pub fn still_due(&self, today: NaiveDate) -> Vec<CashFlow> {
        let timed = |(flow, date): (&CashFlow, &NaiveDate)| CashFlow {
            time: f64::from(days_between(today, *date)) / Self::DAYS_IN_A_YEAR,
            ..*flow
        };
        self.flows
            .iter()
            .zip(&self.dates)
            .map(timed)
            .filter(|flow| flow.time >= 0.0)
            .collect()
    }

    /// Refuses cash flows that one curve cannot discount. `curve` is the code of its currency, if
    /// its file names one.
    pub fn check_currency(&self, curve: Option<&str>) -> Result<Option<Warning>> {
        let Some(own) = self.currencies.first() else {
            return Ok(None);
        };
        if self.currencies.len() > 1 {
            let problem = format!(
                "the amounts are in {}. A pack covers one currency: pick it, as in \
                 FILE#currency={own}, or restate them.",
                listed(self.currencies.iter().cloned(), 6)
            );
            return Err(self.file.refuse("mixed-units", problem));
        }

        // A label such as "Local" names no currency.
        let is_code = own.len() == 3 && own.bytes().all(|byte| byte.is_ascii_uppercase());
        let codes = match SHARED_SIGNS.iter().find(|(sign, _)| sign == own) {
            Some((_, codes)) => *codes,
            None if is_code => own,
            None => return Ok(None),
        };
        match curve {
            Some(curve) if !codes.contains(curve) => {
                let problem = format!(
                    "the cash flows are in {own}, but the curve is for {curve}. Give a curve in \
                     their currency with --curve or --curve-name."
                );
                Err(self.file.refuse("currency-differs", problem))
            }
            None if own != "EUR" => Ok(Some(Warning::new(
                "currency-unconfirmed",
                format!(
                    "The cash flows are in {own}, and the curve's file names no currency. Check \
                     that the curve, its ultimate forward rate and its last liquid point are for \
                     {own}."
                ),
            ))),
            _ => Ok(None),
        }
    }
}
