//! What a file says about how its rates are quoted, and what the settings make of that.

use super::origin::Origin;
use super::text::mentions;
use crate::rates::{Compounding, Quoting};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Statement {
    pub par: Option<bool>,
    pub compounding: Option<Compounding>,
    pub coupons: Option<u32>,
}

impl Statement {
    /// Each fact comes from the first text that states it.
    pub fn of<'a>(texts: impl IntoIterator<Item = &'a String>) -> Self {
        texts
            .into_iter()
            .map(|text| Self::of_one(text))
            .fold(Self::default(), |first, next| Self {
                par: first.par.or(next.par),
                compounding: first.compounding.or(next.compounding),
                coupons: first.coupons.or(next.coupons),
            })
    }

    fn of_one(text: &str) -> Self {
        let lower = text.to_lowercase().replace('_', " ");
        // The US Treasury's constant maturities are par yields of half-yearly bonds.
        let treasury = lower.contains("treasury")
            && (lower.contains("constant maturity") || mentions(&lower, "par"));
        let (par, zero) = (
            treasury || mentions(&lower, "par swap swaps"),
            mentions(&lower, "zero zeros spot"),
        );
        let half_yearly = treasury || mentions(&lower, "semi semiannual semiannually");
        let counted = lower
            .split_once(" coupon")
            .and_then(|(before, _)| before.rsplit([' ', '(']).next()?.parse().ok());
        let is_compounded = lower.contains("compound") || mentions(&lower, "comp");
        // "Monthly swap rates" tells how often they are published, and "swap rate (monthly)" how often they pay.
        let pays = |word: &str| {
            let beside = [" comp", " coupon", " pay", " fixed", ")"]
                .iter()
                .any(|next| lower.contains(&format!("{word}{next}")));
            beside
                || ["compounded ", "paid ", "compounding: "]
                    .iter()
                    .any(|before| lower.contains(&format!("{before}{word}")))
        };
        let often = [Compounding::Quarterly, Compounding::Monthly]
            .into_iter()
            .find(|kind| pays(kind.name()));
        let compounding = match () {
            () if mentions(&lower, "continuous continuously cc nacc")
                || is_compounded && mentions(&lower, "cont") =>
            {
                Some(Compounding::Continuous)
            }
            () if often.is_some() => often,
            () if half_yearly => Some(Compounding::SemiAnnual),
            () => (mentions(&lower, "annual annually") && is_compounded)
                .then_some(Compounding::Annual),
        };
        // "Zero rates from swaps" are zero rates, but "par and zero" says nothing.
        let par = if zero {
            (!mentions(&lower, "par")).then_some(false)
        } else {
            par.then_some(true)
        };
        Self {
            par,
            compounding,
            coupons: counted
                .filter(|count| (1..=13).contains(count))
                .or(often
                    .and_then(Compounding::per_year)
                    .map(|count| count as u32))
                .or(half_yearly.then_some(2)),
        }
    }

    /// This statement, with what `quoting` says in place of what it said.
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

    /// A setting beats the file. `None` when neither says whether the rates are zero or par.
    pub fn settle(self, given: Self, origin: &mut Origin) -> Option<Quoting> {
        let Self {
            compounding,
            coupons,
            ..
        } = given;
        let combine = |first: Self, second: Self| match first.par.or(second.par)? {
            true => Some(Quoting::Par(first.coupons.or(second.coupons).unwrap_or(1))),
            false => Some(Quoting::Zero(
                first
                    .compounding
                    .or(second.compounding)
                    .unwrap_or(Compounding::Annual),
            )),
        };

        let quoting = combine(given, self)?;
        if let Some(own) = combine(self, given).filter(|own| *own != quoting) {
            let message = format!(
                "The file seems to hold {}, but the settings say {}, and they were followed.",
                own.description(),
                quoting.description()
            );
            origin.warn("quotes-overridden", message);
        }
        let idle = match quoting {
            Quoting::Par(count) => compounding
                .filter(|kind| kind.per_year() != Some(count.into()))
                .map(|_| "compounding"),
            Quoting::Zero(kind) => coupons
                .filter(|count| kind.per_year() != Some((*count).into()))
                .map(|_| "coupon-frequency"),
        };
        if let Some(name) = idle {
            origin.warn(
                "setting-ignored",
                format!(
                    "The quotes are {}, so the setting {name} has no effect.",
                    quoting.description()
                ),
            );
        }
        Some(quoting)
    }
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
        let by_name = [Quoting::Par(12), Quoting::Zero(Compounding::Monthly)]
            .map(|own| (own.description(), own));
        for (header, quoting) in headers
            .map(|(header, own)| (header.to_owned(), own))
            .into_iter()
            .chain(by_name)
        {
            let found =
                Statement::of([&header]).settle(Statement::default(), &mut Origin::default());
            assert_eq!(found, Some(quoting), "{header}");
        }
    }
}
