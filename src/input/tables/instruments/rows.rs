//! Tells the rows of instruments from totals, headings, footers and other assets.

use super::fields::{Layout, NOTIONAL};
use super::names::coupon_in;
use super::types::{Class, class_of, names_a_zero};
use crate::input::origin::Origin;
use crate::input::text::words::{has_digit, is_one_of, mentions, words};
use crate::words::{listed, quoted};

const TOTAL_WORDS: &str = "total totals subtotal sum summe gesamt gesamtsumme zwischensumme \
    totaal totale average avg";
/// Beside these, a word such as "Total" is no issuer.
const WHOLE_WORDS: &str = "grand sub weighted portfolio bonds bond holdings assets fund fixed \
    income government corporate all of net général general";
const CASH_WORDS: &str = "cash collateral margin liquidity receivable receivables payable \
    payables kasse liquidität liquidités trésorerie";

/// The rows that hold an instrument. Those of other assets are named in a warning.
pub fn of_instruments(layout: &Layout, origin: &mut Origin) -> Vec<u32> {
    let table = layout.table;
    let mut rows = Vec::new();
    let mut totals = Vec::new();
    let mut others = Vec::new();
    let mut section_start = 0;

    for &row in &table.rows {
        if is_prose(layout, row) {
            continue;
        }
        if is_total(layout, row, [&rows, &rows[section_start..]]) {
            totals.push((row + 1).to_string());
            section_start = rows.len();
        } else if is_other_asset(layout, row) {
            others.push(quoted(&layout.label(row)));
        } else {
            rows.push(row);
        }
    }

    if !totals.is_empty() {
        let text = format!("Totals, in row {}.", listed(totals, 8));
        origin.add(Origin::LEFT_OUT, text);
    }
    if !others.is_empty() {
        let others = listed(others, 8);
        let message = format!("These rows are no bonds, and are not valued: {others}.");
        origin.warn("rows-left-out", message);
    }
    rows
}

/// A heading or a footer has no figure. A lone id among the rows is one that was cut short.
fn is_prose(layout: &Layout, row: u32) -> bool {
    let table = layout.table;
    if table.is_note(row) {
        let text = layout.text(row, table.columns.first()).unwrap_or_default();
        let is_id = match layout.is_own {
            true => (1..12).contains(&text.len()),
            false => has_digit(&text) && !text.contains(' '),
        };
        return !is_id || Some(&row) == table.rows.last();
    }

    let has_type = layout
        .text(row, layout.kind)
        .is_some_and(|text| class_of(&text) != Class::Unknown);
    let has_figure = |column| table.has_numbers(&[row], column);
    !has_type
        && layout.text(row, Some(layout.maturity)).is_none()
        && !table.columns.iter().any(has_figure)
}

/// `above` has the rows that a total and a subtotal would add up.
fn is_total(layout: &Layout, row: u32, above: [&[u32]; 2]) -> bool {
    let table = layout.table;
    let kind = layout.text(row, layout.kind);
    let has_maturity = layout.text(row, Some(layout.maturity)).is_some();
    let is_dated = table.written_date(row, layout.maturity).is_some();
    if is_dated || has_maturity && kind.is_some_and(|text| !mentions(&text, TOTAL_WORDS)) {
        return false;
    }

    let adds_up = || {
        let Some(column) = table.preferred_column(&NOTIONAL) else {
            return false;
        };
        let sum = |rows: &[u32]| -> Option<f64> {
            Some(
                table
                    .amounts(rows, column)
                    .ok()?
                    .into_iter()
                    .flatten()
                    .sum(),
            )
        };
        let is_sum = |rows: &&[u32]| {
            let sums = sum(rows).zip(sum(&[row]));
            rows.len() > 1 && sums.is_some_and(|(sum, own)| (sum - own).abs() < 1e-9 * own.abs())
        };
        above.iter().any(is_sum)
    };
    let mut texts = table
        .columns
        .iter()
        .filter_map(|column| table.text(row, column));
    let Some(label) = texts.find(|text| mentions(text, TOTAL_WORDS)) else {
        // A line of sums may have no label at all.
        let is_unnamed = layout.id.is_some() && layout.text(row, layout.id).is_none();
        return is_unnamed && Some(&row) == table.rows.last() && adds_up();
    };

    let is_general = |word: String| is_one_of(&word, TOTAL_WORDS) || is_one_of(&word, WHOLE_WORDS);
    let names_no_issuer = words(&label).all(is_general) && !has_digit(&label);
    let has_no_terms = !has_maturity && layout.text(row, layout.coupon).is_none();
    // Adding up is slow, so a long list is summed only for its last row.
    let is_worth_adding = above[0].len() < 2000 || Some(&row) == table.rows.last();
    names_no_issuer || has_no_terms || is_worth_adding && adds_up()
}

fn is_other_asset(layout: &Layout, row: u32) -> bool {
    let class = layout.text(row, layout.kind).map(|text| class_of(&text));
    let is_named_bond = |name: String| names_a_zero(&name) || coupon_in(&name).is_some();
    if layout.text(row, Some(layout.maturity)).is_some() {
        // Bills and short bonds are often classed as cash.
        return class == Some(Class::NoBond) && !layout.names_of(row).any(is_named_bond);
    }

    let coupon = layout
        .coupon
        .map(|column| layout.table.figure(row, column, ""));
    let has_coupon = matches!(coupon, Some(Ok(Some(figure))) if figure.value != 0.0);
    let is_cash = mentions(&layout.label(row), CASH_WORDS)
        || layout.names_of(row).any(|name| mentions(&name, CASH_WORDS));
    match class {
        Some(Class::NoBond | Class::Derivative) => true,
        Some(Class::Own(_)) => false,
        Some(Class::Bond) => is_cash,
        Some(Class::Unknown) | None => {
            let may_be_a_bond = has_coupon || layout.names_of(row).any(is_named_bond);
            is_cash || !may_be_a_bond && !layout.is_own && !layout.table.is_note(row)
        }
    }
}
