//! The Prices sheet: the value of each instrument, by a live formula wherever there is one.

use super::instrument_columns::{self, InstrumentCells, WIDTHS, money_kind};
use super::options::Options;
use super::payments::Payments;
use crate::input::TableKind;
use crate::pricing::{Engine, Instrument, Price, Valuer};
use crate::report::common::{Builder, ENGINE_NOTE, EmbeddedTable, or_words};
use crate::report::formulas::{self, Live, Measure};
use crate::results::figures::values::finite_or_words;
use crate::xlsx::functions::sumproduct;
use crate::xlsx::{Cell, Expr, Kind, Look, Range, Sheet};

pub const NAME: &str = "Prices";
const RESULT_HEADERS: [&str; 4] = ["Value", "Engine", "Standard error", "For +1 bp"];
const RESULT_WIDTHS: [f64; 4] = [17.0, 12.0, 14.0, 14.0];
/// More rows of workings than this would make a workbook too slow to use.
const MOST_PAYMENTS: usize = 20_000;

struct PriceRow {
    instrument: InstrumentCells,
    value: Cell,
    sensitivity: Cell,
}

/// Adds the sheet and those of its workings, if the run has instruments.
pub fn add(book: &mut Builder, live: &Live) {
    let prices = &live.run.prices;
    if prices.is_empty() {
        return;
    }

    let mut sheet = Sheet::new(NAME, &[&WIDTHS[..], &RESULT_WIDTHS].concat());
    sheet.landscape();
    sheet.title(NAME, &subtitle(live));
    sheet.gap();
    let total_label = sheet.row().put("Total", Look::Strong, Kind::Text);

    let money = money_kind(prices.iter().map(|(instrument, _)| instrument));
    let input_headers = instrument_columns::headers(money);
    let headers = input_headers.iter().map(|(header, _)| header.as_str());
    sheet.row().headers(2, headers.chain(RESULT_HEADERS));
    sheet.freeze();

    let mut workings = Workings::new(live);
    let mut rows = Vec::new();
    for (instrument, price) in prices {
        rows.push(write_price(
            &mut sheet,
            &mut workings,
            instrument,
            price,
            money,
        ));
    }

    let inputs: Vec<Vec<Cell>> = rows.iter().map(|row| row.instrument.all.clone()).collect();
    let table = EmbeddedTable::new(&mut sheet, TableKind::Instruments, input_headers, &inputs);
    book.checks.table(table);

    let ids = Range::of(rows.iter().map(|row| &row.instrument.id));
    let values = Range::of(rows.iter().map(|row| &row.value));
    let sensitivities = Range::of(rows.iter().map(|row| &row.sensitivity));
    sheet.define_area("rb_instrument_id", ids.area());
    sheet.define_area("rb_instrument_value", values.area());
    sheet.define_area("rb_instrument_sensitivity", sensitivities.area());

    let total_at = total_label.at().offset(0, WIDTHS.len() as u32);
    let total = or_words(sumproduct(1.0 * &values));
    let total = sheet.row_at(total_at).styled(total, Look::Strong, money);
    let total = sheet.define("rb_total_value", total);
    let engine_total = prices.iter().map(|(_, price)| price.value).sum();
    let label = "Total value of the instruments";
    book.checks.engine(label, &total, engine_total, money);
    book.highlights.figure(label, &total, money);

    book.add(sheet);
    workings.payments.add_to(book);
    workings.options.add_to(book);
}

fn subtitle(live: &Live) -> String {
    let standing = live.calibrated().measure_description();
    let moves = Valuer::what_moves(live.model());
    format!(
        "{standing} A black value is a live formula; see Payments. The last column is its change \
            when {moves} rises by 1 bp. A bond's value includes accrued interest, and a cap's \
            expiry is its first fixing. {ENGINE_NOTE}"
    )
}

fn write_price(
    sheet: &mut Sheet,
    workings: &mut Workings,
    instrument: &Instrument,
    price: &Price,
    money: Kind,
) -> PriceRow {
    let is_live = price.engine == Engine::Formula && workings.cover(instrument);
    let mut row = sheet.row();
    let cells = instrument_columns::write(&mut row, instrument, money, is_live);

    let value = if is_live {
        let formula = or_words(&cells.notional * workings.write(instrument, &cells));
        row.model(formula, price.value, money)
    } else {
        row.engine(price.value, money)
    };
    row.put(price.engine.name(), Look::Note, Kind::Word);

    let small_money = if money == Kind::Factor {
        money
    } else {
        Kind::Cents
    };
    row.engine(price.std_error.map(finite_or_words), small_money);
    let sensitivity = row.engine(price.sensitivity, small_money);
    PriceRow {
        instrument: cells,
        value,
        sensitivity,
    }
}

/// The two sheets on which live values are worked out.
struct Workings<'a> {
    payments: Payments<'a>,
    options: Options<'a>,
    has_live_bonds: bool,
    gaussian_factors: usize,
}

impl<'a> Workings<'a> {
    fn new(live: &'a Live<'a>) -> Self {
        let claims = live
            .run
            .prices
            .iter()
            .flat_map(|(instrument, _)| instrument.claims());
        let payment_count: usize = claims.map(|claim| claim.payments.len()).sum();

        let formulas = formulas::of(live.model());
        let mut scratch = Sheet::new(NAME, &[]);
        let any_time = &live.settings.horizon;
        let rates = formulas.rates(live, &mut scratch.row(), any_time, Measure::RiskNeutral);

        Self {
            payments: Payments::new(live),
            options: Options::new(live),
            has_live_bonds: rates.is_some() && payment_count <= MOST_PAYMENTS,
            gaussian_factors: formulas.factors(live, Measure::RiskNeutral).len(),
        }
    }

    /// An option needs a Gaussian model, and one on several payments needs a single factor.
    fn cover(&self, instrument: &Instrument) -> bool {
        if !self.has_live_bonds {
            return false;
        }
        if !instrument.kind.is_option() {
            return true;
        }
        match self.gaussian_factors {
            0 => false,
            1 => true,
            _ => instrument
                .claims()
                .iter()
                .all(|claim| claim.payments.len() == 1),
        }
    }

    /// Writes an instrument's rows, and returns its value for a notional of 1.
    fn write(&mut self, instrument: &Instrument, cells: &InstrumentCells) -> Expr {
        // An option on a rate is one on a bond whose coupon is the strike, struck at par.
        let is_on_a_rate = instrument.kind.is_on_a_rate();
        let coupon = if is_on_a_rate {
            &cells.strike
        } else {
            &cells.coupon
        };
        let strike: Expr = if is_on_a_rate {
            1.0.into()
        } else {
            (&cells.strike).into()
        };

        let mut values = Vec::new();
        for claim in instrument.claims() {
            let payments = self.payments.write(&instrument.id, &claim, coupon);
            if claim.side.is_some() {
                values.push(self.options.write(
                    &instrument.id,
                    &claim,
                    &strike,
                    &payments,
                    &mut self.payments,
                ));
            } else {
                values.extend(payments.present_values);
            }
        }
        sumproduct(1.0 * &Range::of(&values))
    }
}
