//! The figures of a regulatory pack.

use super::list::Figures;
use super::record;
use super::values::{NONE, date_value, finite_or_words};
use crate::regulation::solvency2::{Construction, Requirement};
use crate::regulation::{Segment, Shock, Side};
use crate::results::pack::Pack;
use crate::risk::Loss;
use crate::xlsx::{Kind, Value};

impl Pack {
    pub fn figures(&self) -> Figures {
        let mut figures = Figures::default();
        let history = self.history();
        let money = self.money_kind();

        let origin = history.map(|run| &run.origin);
        record::add_description(&mut figures, origin, self.model, &self.warnings);
        if let Some(sample) = history.and_then(|run| run.calibrated.sample()) {
            record::add_series(&mut figures, sample);
        }

        add_assumptions(&mut figures, self);
        add_curves(&mut figures, self);
        if let Some(requirement) = &self.in_force().requirement {
            add_balance_sheet(&mut figures, requirement, money);
        }

        if let Some((run, risk)) = &self.risk {
            record::add_parameters(&mut figures, &run.calibrated);
            for (suffix, loss) in [
                ("", risk.loss),
                ("_uncertain", risk.uncertain),
                ("_prediction", risk.predicted),
            ] {
                if let Some(loss) = loss {
                    add_loss(&mut figures, loss, suffix, money);
                }
            }
        }
        figures
    }

    /// Returns the format that suits amounts of the size of this pack's cash flows.
    pub fn money_kind(&self) -> Kind {
        let size = |segment: &Segment| {
            let larger_sides = segment
                .all_flows()
                .map(|flow| flow.assets.abs().max(flow.liabilities.abs()));
            self.currencies[segment.currency.0].fx * larger_sides.sum::<f64>()
        };
        let modelled = self.model_value(self.in_force().regime, Shock::Base);
        let modelled = modelled.map_or(0.0, |model| model.value.abs());
        Kind::of_amounts(self.segments.iter().map(size).sum::<f64>() + modelled)
    }
}

fn add_assumptions(figures: &mut Figures, pack: &Pack) {
    if let Some(date) = pack.date {
        figures.add("rb_valuation_date", Kind::Date, date_value(date));
    }
    figures.add("rb_regime", Kind::Word, pack.in_force().regime.name());
    figures.add("rb_va", Kind::Rate, pack.in_force().first_curves().va);

    if let Some(published) = &pack.currencies[0].reading.published {
        figures.add("rb_alpha", Kind::Factor, published.alpha);
    }
    for construction in pack
        .assessments()
        .map(|assessment| &assessment.first_curves().construction)
    {
        if let Construction::SmithWilson(curve) = construction {
            figures.add("rb_alpha", Kind::Factor, curve.alpha);
        }
        if let Construction::Extrapolated(extrapolation) = construction {
            figures.add("rb_llfr", Kind::Rate, extrapolation.llfr[Shock::Base]);
        }
    }
}

fn add_curves(figures: &mut Figures, pack: &Pack) {
    let spots = &pack.in_force().first_curves().spots;
    let years = (1..=spots[Shock::Base].len()).map(|year| year as f64);
    figures.add_column("rb_solvency_maturity", Kind::Count, years);

    for shock in Shock::ALL {
        let key = format!("rb_solvency_{}", shock.name());
        figures.add_column(&key, Kind::Rate, spots[shock].iter().copied());
    }
}

fn add_balance_sheet(figures: &mut Figures, requirement: &Requirement, money: Kind) {
    let sides = [
        (Side::Assets, "rb_assets", "rb_asset_duration"),
        (Side::Liabilities, "rb_liabilities", "rb_liability_duration"),
    ];
    for (side, value_key, duration_key) in sides {
        figures.add(value_key, money, requirement.value(side, Shock::Base));

        // A side that is worth nothing has no duration.
        let years = requirement.duration(side);
        let duration = if years.is_finite() {
            Value::from(years)
        } else {
            NONE.into()
        };
        figures.add(duration_key, Kind::Years, duration);
    }
}

fn add_loss(figures: &mut Figures, loss: Loss, suffix: &str, money: Kind) {
    let amounts = [
        ("rb_var", loss.value_at_risk),
        ("rb_var_std_error", loss.std_error),
        ("rb_expected_shortfall", loss.expected_shortfall),
    ];
    for (key, amount) in amounts {
        figures.add(&format!("{key}{suffix}"), money, finite_or_words(amount));
    }
}
