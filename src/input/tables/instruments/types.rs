//! What the words in a column of types stand for.

use crate::error::Error;
use crate::input::tables::reader::{Column, Table};
use crate::input::text::words::{is_one_of, mentions, words};
use crate::pricing::InstrumentType;
use crate::words::{quoted, suggestion};

const ZERO_WORDS: &str = "zero zeros zerobond zcb zc bill bills tbill tbills strip strips \
    stripped nullkupon nullkuponanleihe bubill btf bot letra letras";
const BOND_WORDS: &str = "bond bonds note notes government govt gov govie sovereign treasury \
    treasuries gilt gilts conventional nominal corporate corporates corp credit covered agency \
    agencies municipal muni supranational supra senior subordinated unsecured secured fixed \
    income rate coupon bullet straight plain vanilla debt debenture debentures mtn emtn green \
    security securities us uk euro eur usd gbp bund oat btp anleihe anleihen staatsanleihe \
    staatsanleihen unternehmensanleihe unternehmensanleihen bundesanleihe pfandbrief renten \
    festverzinslich obligation obligations bono bonos obligación obbligazione obbligazioni \
    obligatie obligaties staatsobligatie";
const NO_BOND_WORDS: &str = "cash money fx equity equities share shares stock fund funds etf \
    property liquidität kasse geldmarkt aktie aktien fonds liquidités trésorerie actions \
    efectivo liquidità";
const DERIVATIVE_WORDS: &str = "swap swaps irs cds swaption swaptions option options call put \
    cap floor payer receiver future futures forward forwards fra repo derivative derivatives \
    warrant";

/// What a cell says that its row is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    Own(InstrumentType),
    /// It is a bond, whose coupon shows whether it is a zero.
    Bond,
    /// It is cash, a share or a fund, which has no payments to value.
    NoBond,
    Derivative,
    Unknown,
}

pub fn own_type(text: &str) -> Option<InstrumentType> {
    let plain = text.to_lowercase().replace([' ', '_'], "-");
    let mut types = InstrumentType::ALL.into_iter();
    types.find(|(_, name)| *name == plain).map(|(kind, _)| kind)
}

pub fn class_of(text: &str) -> Class {
    if let Some(kind) = own_type(text) {
        return Class::Own(kind);
    }
    if let Some([category, _]) = asset_category(text) {
        return match category {
            b'1' | b'2' => Class::Bond,
            b'3' | b'4' | b'7' | b'9' => Class::NoBond,
            _ => Class::Derivative,
        };
    }

    let is_of_bonds = |word: String| is_one_of(&word, BOND_WORDS) || word.len() == 1;
    if mentions(text, NO_BOND_WORDS) && !mentions(text, "treasury gilt loan") {
        Class::NoBond
    } else if mentions(text, DERIVATIVE_WORDS) {
        Class::Derivative
    } else if words(text).all(|word| is_one_of(&word, ZERO_WORDS) || is_of_bonds(word)) {
        match (mentions(text, ZERO_WORDS), mentions(text, BOND_WORDS)) {
            // "Bills and notes" may be either.
            (true, _) if !mentions(text, "notes bonds") || mentions(text, "zero") => {
                Class::Own(InstrumentType::Zero)
            }
            (_, true) => Class::Bond,
            _ => Class::Unknown,
        }
    } else {
        Class::Unknown
    }
}

/// The last two places of a Solvency II asset code (CIC), such as the 11 of DE11.
pub fn asset_category(text: &str) -> Option<[u8; 2]> {
    let [first, second, category, subcategory] = *text.as_bytes() else {
        return None;
    };
    let is_code = first.is_ascii_uppercase()
        && second.is_ascii_uppercase()
        && category.is_ascii_hexdigit()
        && subcategory.is_ascii_digit();
    is_code.then_some([category, subcategory])
}

pub fn names_a_zero(name: &str) -> bool {
    mentions(name, ZERO_WORDS)
}

pub fn refuse_type(table: &Table, row: u32, column: &Column) -> Error {
    let text = table.text(row, column).unwrap_or_default();
    let names = InstrumentType::ALL.map(|(_, name)| name);
    let problem = format!(
        "{} is no type of instrument.{} The types are {}.",
        quoted(&text),
        suggestion(&text, names),
        names.join(", ")
    );
    table.cell(row, column).refuse("bad-table", problem)
}
