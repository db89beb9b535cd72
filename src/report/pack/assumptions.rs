//! The Assumptions sheet: the curve's parameters and the shock tables, as cells that the curves follow.

use crate::regulation::solvency2::{
    Construction, Regime,
    shocks::{self, UFR_SHOCK},
};
use crate::report::settings::Slot;
use crate::report::{ENGINE_NOTE, date_value};
use crate::request::Key;
use crate::results::Pack;
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Cell, Expr, Kind, Look, Range, Sheet};

pub const NAME: &str = "Assumptions";

/// A table of years and figures, between which a figure moves in a straight line.
pub struct LiveTable(Vec<Range>);

impl LiveTable {
    fn write<const N: usize>(
        sheet: &mut Sheet,
        at: Address,
        headers: [&str; N],
        table: &shocks::Table<N>,
    ) -> Self {
        sheet
            .row_at(at)
            .headers(0, ["Years"].into_iter().chain(headers));
        let write = |(below, (years, figures)): (u32, &(f64, [f64; N]))| {
            let mut row = sheet.row_at(at.offset(below, 0));
            [row.put(*years, Look::Plain, Kind::Count)]
                .into_iter()
                .chain(figures.map(|figure| row.put(figure, Look::Plain, Kind::Rate)))
                .collect()
        };
        let rows: Vec<Vec<Cell>> = (1..).zip(&table.0).map(write).collect();
        sheet.skip_to(at.row + rows.len() as u32 + 1);
        Self((0..=N).map(|column| Range::column(&rows, column)).collect())
    }

    /// `column` counts the figures from 0.
    pub fn at(&self, years: &Cell, column: usize) -> Expr {
        let rows = self.0[0].count();
        let end = |column: &Range, later: usize| {
            lookup(
                years,
                &self.0[0].part(0..rows - 1),
                &column.part(later..rows - 1 + later),
            )
        };
        let [from, to, low, high] = [(0, 0), (0, 1), (column + 1, 0), (column + 1, 1)]
            .map(|(column, later)| end(&self.0[column], later));
        &low + (high - &low) * (years - &from) / (to - from)
    }
}

pub struct Of2015 {
    pub shocks: LiveTable,
    pub least_rise: Cell,
}

pub struct Of2027 {
    pub shocks: LiveTable,
    pub floor: LiveTable,
    pub ufr: Cell,
    pub ufr_shock: Cell,
    pub cra: Cell,
    pub speed: Cell,
}

pub struct Assumed {
    pub date: Option<Cell>,
    pub of_2015: Option<Of2015>,
    pub of_2027: Option<Of2027>,
}

pub fn write(pack: &Pack, slots: &[Slot]) -> (Sheet, Assumed) {
    let mut sheet = Sheet::new(NAME, &[30.0, 13.0, 13.0, 13.0, 13.0, 3.0, 11.0, 13.0]);
    sheet.title(
        NAME,
        &format!(
            "The 2027 curves follow the black cells here, which follow Settings. {ENGINE_NOTE}"
        ),
    );
    sheet.heading("The curve");
    let mut fact = |label: &str, value: crate::xlsx::Value, kind: Kind, note: &str| {
        let mut row = sheet.line(label);
        let cell = row.engine(value, kind).pinned();
        row.note(note);
        cell
    };
    let date = pack.date.map(|date| {
        fact(
            "Valuation date",
            date_value(date),
            Kind::Date,
            "The 2027 rules apply from 30 January 2027",
        )
    });
    let regime = fact(
        "Rules that apply",
        pack.in_force().regime.name().into(),
        Kind::Word,
        "",
    );
    let va = fact(
        "Volatility adjustment",
        pack.sole_currency().va.into(),
        Kind::Rate,
        "It discounts the liabilities only, and is not shocked",
    );
    let mut alpha = None;
    if let Some(own) = &pack.sole_currency().reading.published {
        fact(
            "Ultimate forward rate",
            own.ufr.into(),
            Kind::Rate,
            "As EIOPA published it",
        );
        fact(
            "Credit risk adjustment",
            own.cra.into(),
            Kind::Rate,
            "Already taken off its rates",
        );
        fact(
            "Last liquid point (years)",
            own.last_liquid_point.into(),
            Kind::Count,
            "",
        );
        alpha = Some(fact("Smith-Wilson α", own.alpha.into(), Kind::Factor, ""));
    } else if pack.assessments().any(|own| {
        matches!(
            own.sole_currency_curves().construction,
            Construction::SmithWilson(_)
        )
    }) {
        fact(
            "Last liquid point (years)",
            pack.sole_currency().assumptions.last_liquid_point.into(),
            Kind::Count,
            "For the 2015 rules",
        );
    }
    let has = |regime: Regime| pack.assessments().any(|own| own.regime == regime);
    if has(Regime::Of2027) {
        fact(
            "First smoothing point (years)",
            pack.sole_currency()
                .assumptions
                .first_smoothing_point
                .into(),
            Kind::Count,
            "For the 2027 rules",
        );
    }
    let date = date.map(|cell| sheet.define("rb_valuation_date", cell));
    for (name, cell) in [
        ("rb_regime", Some(regime)),
        ("rb_va", Some(va)),
        ("rb_alpha", alpha),
    ] {
        cell.into_iter()
            .for_each(|cell| drop(sheet.define(name, cell)));
    }
    let mut followed = |label: &str, key: Key, used: f64, note: &str| {
        let setting = slots
            .iter()
            .find(|slot| slot.setting.key == key)
            .map(|slot| &slot.cell)
            .filter(|cell| *cell.value() == used.into());
        match setting {
            Some(cell) => sheet.derived(label, cell, Kind::Rate, note),
            None => sheet.constant(label, used, Kind::Rate, note),
        }
    };
    let from_quotes = pack
        .sole_currency()
        .assumptions
        .ufr
        .filter(|_| pack.sole_currency().reading.published.is_none())
        .map(|ufr| {
            [
                followed("Ultimate forward rate", Key::Ufr, ufr, ""),
                followed(
                    "Credit risk adjustment",
                    Key::Cra,
                    pack.sole_currency().assumptions.cra,
                    "Taken off each quote",
                ),
            ]
        });
    let speed = has(Regime::Of2027).then(|| {
        followed(
            "Convergence speed",
            Key::ConvergenceSpeed,
            pack.sole_currency().assumptions.speed,
            "For the 2027 rules",
        )
    });

    let of_2015 = has(Regime::Of2015).then(|| {
        sheet.heading("Shocks until 29 January 2027");
        sheet.paragraph(
            &format!(
                "{}. A negative rate is not shocked down.",
                shocks::ARTICLES_2015
            ),
            Look::Note,
        );
        let least_rise =
            sheet.constant("Least rise", shocks::LEAST_RISE, Kind::Rate, "Article 166");
        let at = Address::new(sheet.next_row(), 0);
        Of2015 {
            shocks: LiveTable::write(
                &mut sheet,
                at,
                ["Relative rise", "Relative fall"],
                &shocks::of_2015(),
            ),
            least_rise,
        }
    });
    let of_2027 = from_quotes.zip(speed).map(|([ufr, cra], speed)| {
        if of_2015.is_some() {
            sheet.break_page();
        }
        sheet.heading("Shocks from 30 January 2027");
        sheet.paragraph(
            &format!(
                "{}. Method says how sure these figures are.",
                shocks::ARTICLES_2027
            ),
            Look::Note,
        );
        let ufr_shock = sheet.constant(
            "Shock to the ultimate rate",
            UFR_SHOCK,
            Kind::Rate,
            "Up in the one curve, and down in the other",
        );
        let at = Address::new(sheet.next_row(), 0);
        let shocks = LiveTable::write(
            &mut sheet,
            at,
            ["Relative rise", "Added rise", "Relative fall", "Added fall"],
            &shocks::of_2027(),
        );
        let floor = LiveTable::write(
            &mut sheet,
            at.offset(0, 6),
            ["Floor of the down curve"],
            &shocks::floor_of_2027(),
        );
        Of2027 {
            shocks,
            floor,
            ufr,
            ufr_shock,
            cra,
            speed,
        }
    });
    (
        sheet,
        Assumed {
            date,
            of_2015,
            of_2027,
        },
    )
}
