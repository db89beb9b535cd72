//! The Assumptions sheet: the curve's parameters and the shock tables, as cells that the curves
//! follow.

use super::live_table::LiveTable;
use super::tabs;
use crate::regulation::solvency2::{Construction, Published, Regime, shocks};
use crate::report::common::settings::PackSettings;
use crate::report::common::{Builder, ENGINE_NOTE};
use crate::results::Pack;
use crate::results::figures::values::date_value;
use crate::xlsx::{Address, Cell, Kind, Look, Sheet, Value};

/// A regime has cells only if the pack assesses it.
pub struct AssumptionCells {
    pub date: Option<Cell>,
    pub of_2015: Option<Cells2015>,
    pub of_2027: Option<Cells2027>,
}

pub struct Cells2015 {
    pub shocks: LiveTable<2>,
    pub least_rise: Cell,
}

pub struct Cells2027 {
    pub parameters: ExtrapolationCells,
    pub shocks: LiveTable<4>,
    pub floor: LiveTable<1>,
    pub ufr_shock: Cell,
}

pub struct ExtrapolationCells {
    pub ufr: Cell,
    pub cra: Cell,
    pub speed: Cell,
}

pub fn add(book: &mut Builder, pack: &Pack, settings: &PackSettings) -> AssumptionCells {
    let mut sheet = Sheet::new(
        tabs::ASSUMPTIONS,
        &[30.0, 13.0, 13.0, 13.0, 13.0, 3.0, 11.0, 13.0],
    );
    let subtitle = format!(
        "The 2027 curves follow the black cells here, which follow Settings. {ENGINE_NOTE}"
    );
    sheet.title(tabs::ASSUMPTIONS, &subtitle);

    sheet.heading("The curve");
    let date = write_basis(&mut sheet, pack);
    write_fixed_parameters(&mut sheet, pack);
    let parameters = write_live_parameters(&mut sheet, pack, settings);

    let of_2015 = pack
        .has_regime(Regime::Of2015)
        .then(|| write_2015_shocks(&mut sheet));
    if of_2015.is_some() && parameters.is_some() {
        sheet.break_page();
    }
    let of_2027 = parameters.map(|parameters| write_2027_shocks(&mut sheet, parameters));

    book.add(sheet);
    AssumptionCells {
        date,
        of_2015,
        of_2027,
    }
}

/// Writes a value that only a new run can change.
fn fact(sheet: &mut Sheet, label: &str, value: impl Into<Value>, kind: Kind, note: &str) -> Cell {
    let mut row = sheet.line(label);
    let cell = row.engine(value.into(), kind).pinned();
    row.note(note);
    cell
}

/// Writes the date, the regime and the volatility adjustment, and returns the date's cell.
fn write_basis(sheet: &mut Sheet, pack: &Pack) -> Option<Cell> {
    let date = pack.date.map(|date| {
        let note = "The 2027 rules apply from 30 January 2027";
        let cell = fact(sheet, "Valuation date", date_value(date), Kind::Date, note);
        sheet.define("rb_valuation_date", cell)
    });

    let regime = pack.in_force().regime.name();
    let cell = fact(sheet, "Rules that apply", regime, Kind::Word, "");
    sheet.define("rb_regime", cell);

    let va = pack.sole_currency().va;
    let note = "It discounts the liabilities only, and is not shocked";
    let cell = fact(sheet, "Volatility adjustment", va, Kind::Rate, note);
    sheet.define("rb_va", cell);
    date
}

fn write_fixed_parameters(sheet: &mut Sheet, pack: &Pack) {
    let currency = pack.sole_currency();
    let has_smith_wilson = pack
        .constructions()
        .any(|construction| matches!(construction, Construction::SmithWilson(_)));

    if let Some(published) = &currency.reading.published {
        write_published(sheet, published);
    } else if has_smith_wilson {
        let label = "Last liquid point (years)";
        let years = currency.assumptions.last_liquid_point;
        fact(sheet, label, years, Kind::Count, "For the 2015 rules");
    }

    if pack.has_regime(Regime::Of2027) {
        let label = "First smoothing point (years)";
        let years = currency.assumptions.first_smoothing_point;
        fact(sheet, label, years, Kind::Count, "For the 2027 rules");
    }
}

fn write_published(sheet: &mut Sheet, published: &Published) {
    let label = "Ultimate forward rate";
    let note = "As EIOPA published it";
    fact(sheet, label, published.ufr, Kind::Rate, note);

    let label = "Credit risk adjustment";
    let note = "Already taken off its rates";
    fact(sheet, label, published.cra, Kind::Rate, note);

    let label = "Last liquid point (years)";
    fact(sheet, label, published.last_liquid_point, Kind::Count, "");

    let alpha = fact(sheet, "Smith-Wilson α", published.alpha, Kind::Factor, "");
    sheet.define("rb_alpha", alpha);
}

/// Writes the parameters of a curve from quotes. Returns their cells if the 2027 curves need them.
fn write_live_parameters(
    sheet: &mut Sheet,
    pack: &Pack,
    settings: &PackSettings,
) -> Option<ExtrapolationCells> {
    let currency = pack.sole_currency();
    if currency.reading.published.is_some() {
        return None;
    }
    let assumptions = &currency.assumptions;

    // A setting that was left blank cannot be followed, so the value used stands in for it.
    let mut follow = |label: &str, setting: &Cell, used: f64, note: &str| {
        if *setting.value() == used.into() {
            sheet.derived(label, setting, Kind::Rate, note)
        } else {
            sheet.constant(label, used, Kind::Rate, note)
        }
    };
    let ufr = follow("Ultimate forward rate", &settings.ufr, assumptions.ufr?, "");
    let cra = follow(
        "Credit risk adjustment",
        &settings.cra,
        assumptions.cra,
        "Taken off each quote",
    );
    if !pack.has_regime(Regime::Of2027) {
        return None;
    }

    let speed = follow(
        "Convergence speed",
        &settings.convergence_speed,
        assumptions.speed,
        "For the 2027 rules",
    );
    Some(ExtrapolationCells { ufr, cra, speed })
}

fn write_2015_shocks(sheet: &mut Sheet) -> Cells2015 {
    sheet.heading("Shocks until 29 January 2027");
    let source = format!(
        "{}. A negative rate is not shocked down.",
        shocks::ARTICLES_2015
    );
    sheet.paragraph(&source, Look::Note);
    let least_rise = sheet.constant("Least rise", shocks::LEAST_RISE, Kind::Rate, "Article 166");

    let corner = Address::new(sheet.next_row(), 0);
    let headers = ["Relative rise", "Relative fall"];
    Cells2015 {
        shocks: LiveTable::write(sheet, corner, headers, &shocks::of_2015()),
        least_rise,
    }
}

fn write_2027_shocks(sheet: &mut Sheet, parameters: ExtrapolationCells) -> Cells2027 {
    sheet.heading("Shocks from 30 January 2027");
    let source = format!(
        "{}. Method says how sure these figures are.",
        shocks::ARTICLES_2027
    );
    sheet.paragraph(&source, Look::Note);
    let ufr_shock = sheet.constant(
        "Shock to the ultimate rate",
        shocks::UFR_SHOCK,
        Kind::Rate,
        "Up in the one curve, and down in the other",
    );

    let corner = Address::new(sheet.next_row(), 0);
    let headers = ["Relative rise", "Added rise", "Relative fall", "Added fall"];
    let shocks = LiveTable::write(sheet, corner, headers, &shocks::of_2027());

    let beside = corner.offset(0, 6);
    let headers = ["Floor of the down curve"];
    let floor = LiveTable::write(sheet, beside, headers, &shocks::floor_of_2027());

    Cells2027 {
        parameters,
        shocks,
        floor,
        ufr_shock,
    }
}
