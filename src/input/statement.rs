//! Works out what a file says about how its rates are quoted, and what the settings make of that.

use super::origin::Origin;
use super::text::tenor;
use super::text::words::mentions;
use crate::rates::{Compounding, Quoting};

const ZERO: &str = "zero zeros spot zéro zerocoupon nullkupon nullkuponzins nullkuponkurve \
    kassazins zerorate spotrate";
const CONTINUOUS: &str = "continuous continuously cc nacc stetig stetige";
const HALF_YEARLY: &str = "semi semiannual semiannually halbjährlich semestriel semestral";

/// What a file or the settings state about the quotes. A fact that is not stated is `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Statement {
    /// This is true for par rates, and false for zero rates.
    pub par: Option<bool>,
    pub compounding: Option<Compounding>,
    /// The number of coupons in a year.
    pub coupons: Option<u32>,
}

impl Statement {
    /// Each fact comes from the first text that states it.
    pub fn of<'a>(texts: impl IntoIterator<Item = &'a String>) -> Self {
        texts
            .into_iter()
            .map(|text| Self::of_one(text))
            .fold(Self::default(), Self::or)
    }

    pub fn of_one(text: &str) -> Self {
        let text = without_floating_leg(text.to_lowercase().replace('_', " "));
        // The day on which a swap starts says nothing of spot rates.
        let text = [
            "spot lag",
            "spot date",
            "spot day",
            "spot start",
            "spot-start",
        ]
        .iter()
        .fold(text, |text, phrase| text.replace(phrase, ""));
        // The US Treasury's constant maturities are par yields of half-yearly bonds.
        let is_treasury = text.contains("treasury")
            && (text.contains("constant maturity") || mentions(&text, "par"));
        let is_half_yearly = is_treasury || mentions(&text, HALF_YEARLY);
        let frequency = [Compounding::Quarterly, Compounding::Monthly]
            .into_iter()
            .find(|frequency| names_payments(&text, frequency.name()));

        // "Zero rates from swaps" are zero rates, but "par and zero" says nothing.
        let par = if mentions(&text, ZERO) {
            (!mentions(&text, "par")).then_some(false)
        } else {
            (is_treasury || mentions(&text, "par swap swaps swapsatz swapsätze swapkurve"))
                .then_some(true)
        };

        let is_compounded = text.contains("compound") || mentions(&text, "comp");
        let is_continuous =
            mentions(&text, CONTINUOUS) || (is_compounded && mentions(&text, "cont"));
        let compounding = if is_continuous {
            Some(Compounding::Continuous)
        } else if frequency.is_some() {
            frequency
        } else if is_half_yearly {
            Some(Compounding::SemiAnnual)
        } else if is_compounded && mentions(&text, "annual annually") {
            Some(Compounding::Annual)
        } else {
            None
        };

        let per_year = frequency.and_then(Compounding::per_year);
        let coupons = coupon_count(&text)
            .or(per_year.map(|count| count as u32))
            .or(is_half_yearly.then_some(2))
            .or_else(|| fixed_leg_payments(&text));

        Self {
            par,
            compounding,
            coupons,
        }
    }

    /// Takes from `fallback` each fact that this statement leaves open.
    pub fn or(self, fallback: Self) -> Self {
        Self {
            par: self.par.or(fallback.par),
            compounding: self.compounding.or(fallback.compounding),
            coupons: self.coupons.or(fallback.coupons),
        }
    }

    /// A frequency that is not stated is annual.
    fn quoting(self) -> Option<Quoting> {
        if self.par? {
            Some(Quoting::Par(self.coupons.unwrap_or(1)))
        } else {
            Some(Quoting::Zero(
                self.compounding.unwrap_or(Compounding::Annual),
            ))
        }
    }

    /// Returns this statement, with what `quoting` says in place of what it said.
    pub fn overridden_by(self, quoting: Quoting) -> Self {
        match quoting {
            Quoting::Par(coupons) => Self {
                par: Some(true),
                coupons: Some(coupons),
                ..self
            },
            Quoting::Zero(compounding) => Self {
                par: Some(false),
                compounding: Some(compounding),
                ..self
            },
        }
    }

    /// Combines the file's statement with the settings, which win. Returns `None` when neither says
    /// whether the rates are zero or par.
    pub fn settle(self, settings: Self, origin: &mut Origin) -> Option<Quoting> {
        let quoting = settings.or(self).quoting()?;

        if let Some(in_file) = self.or(settings).quoting()
            && in_file != quoting
        {
            let message = format!(
                "The file seems to hold {}, but the settings say {}, and they were followed.",
                in_file.description(),
                quoting.description()
            );
            origin.warn("quotes-overridden", message);
        }
        if let Some(name) = settings.setting_ignored_by(quoting) {
            let message = format!(
                "The quotes are {}, so the setting {name} has no effect.",
                quoting.description()
            );
            origin.warn("setting-ignored", message);
        }
        Some(quoting)
    }

    /// Par rates have no use for a compounding, nor zero rates for coupons. Such a setting is named
    /// only where it gives another frequency than the quotes have.
    fn setting_ignored_by(self, quoting: Quoting) -> Option<&'static str> {
        let (compounding, coupons, name) = match quoting {
            Quoting::Par(coupons) => (self.compounding?, coupons, "compounding"),
            Quoting::Zero(compounding) => (compounding, self.coupons?, "coupon-frequency"),
        };
        (compounding.per_year() != Some(coupons.into())).then_some(name)
    }
}

/// "Monthly swap rates" tells how often they are published, but "swap rate (monthly)" tells how
/// often they pay.
fn names_payments(text: &str, frequency: &str) -> bool {
    let is_followed = [" comp", " coupon", " pay", " fixed", ")"]
        .iter()
        .any(|after| text.contains(&format!("{frequency}{after}")));
    let is_preceded = ["compounded ", "paid ", "compounding: "]
        .iter()
        .any(|before| text.contains(&format!("{before}{frequency}")));
    is_followed || is_preceded
}

/// A swap's rate is that of its fixed leg, so what is said of the other leg is left out.
fn without_floating_leg(text: String) -> String {
    const FLOATING: &str = "float floating flt variable";
    if !mentions(&text, FLOATING) || !mentions(&text, "leg fixed freq frequency") {
        return text;
    }
    let text = [" vs", " versus ", " against ", " and ", " / ", ";"]
        .iter()
        .fold(text, |text, joint| text.replace(joint, ","));
    let is_kept = |clause: &&str| !mentions(clause, FLOATING) || mentions(clause, "fixed");
    let clauses: Vec<&str> = text.split(',').filter(is_kept).collect();
    clauses.join(",")
}

/// Reads the payments in a year from a text such as "Fixed leg frequency: 6M" or "annual coupons".
fn fixed_leg_payments(text: &str) -> Option<u32> {
    let is_of_zeros = mentions(text, ZERO);
    if is_of_zeros || !mentions(text, "fixed coupon coupons payment payments") {
        return None;
    }
    if mentions(text, "annual annually yearly") {
        return Some(1);
    }

    let (label, value) = text.rsplit_once(':')?;
    let value = value.trim();
    let count = match value {
        "quarterly" => 4.0,
        "monthly" => 12.0,
        _ if !mentions(label, "freq frequency period tenor") => return None,
        "a" => 1.0,
        "s" | "sa" | "s/a" => 2.0,
        "q" => 4.0,
        _ => (value.parse().ok()).or_else(|| Some(1.0 / tenor::named_in(value)?))?,
    };
    [1, 2, 4, 12]
        .into_iter()
        .find(|known| (f64::from(*known) - count).abs() < 1e-9)
}

/// Reads the 4 of "4 coupons a year".
fn coupon_count(text: &str) -> Option<u32> {
    let (before, _) = text.split_once(" coupon")?;
    let count = before.rsplit([' ', '(']).next()?.parse().ok()?;
    (1..=13).contains(&count).then_some(count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_says_how_its_rates_are_quoted() {
        let headers = [
            ("par swap rate (quarterly)", Quoting::Par(4)),
            ("Monthly swap rates", Quoting::Par(1)),
            (
                "zero rate (quarterly compounded)",
                Quoting::Zero(Compounding::Quarterly),
            ),
            (
                "Spot rate, compounded monthly",
                Quoting::Zero(Compounding::Monthly),
            ),
            (
                "zero rate (cont. comp.)",
                Quoting::Zero(Compounding::Continuous),
            ),
        ];
        let headers = headers.map(|(header, quoting)| (header.to_owned(), quoting));
        let descriptions = [Quoting::Par(12), Quoting::Zero(Compounding::Monthly)]
            .map(|quoting| (quoting.description(), quoting));

        for (header, quoting) in headers.into_iter().chain(descriptions) {
            let stated =
                Statement::of([&header]).settle(Statement::default(), &mut Origin::default());
            assert_eq!(stated, Some(quoting), "{header}");
        }
    }
}
