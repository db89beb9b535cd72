//! Finds the bonds whose payments are not fixed, so that none is valued as if they were.

use super::fields::{Layout, is_blank};
use super::types::{asset_category, own_type};
use crate::error::{Place, Result};
use crate::input::tables::reader::{Column, Table};
use crate::input::text::words::{is_one_of, mentions, words};
use crate::pricing::InstrumentType;
use crate::words::{counted, listed, quoted};

/// One way in which a bond's payments are not fixed. Each list has bars between its phrases.
struct Feature {
    name: &'static str,
    /// These show it wherever they stand.
    phrases: &'static str,
    /// These show it in a type or in the header of a flag, but may be part of an issuer's name.
    in_types: &'static str,
    /// Only such a bond has a value under these headers.
    columns: &'static str,
}

const INDEX_LINKED: Feature = Feature {
    name: "index-linked",
    phrases: "index linked|indexlinked|inflation|linker|linkers|i l|il gilt|tips|tii|ukti|dbri|\
        obli|ilb|cpi|rpi|hicp|oati|oatei|oat i|btpei|btpi|btp i|btp italia|indexed|infl|\
        real return|inflationsindexiert|inflationsindexierte|indexée|indexé|indicizzato|indexado",
    in_types: "il|linked|indexation",
    columns: "index ratio|inflation ratio|inflation factor|index factor|indexation coefficient|\
        base cpi|base rpi|base index|reference cpi|ref cpi|indexation lag|index lag|\
        inflation index",
};
const FLOATING: Feature = Feature {
    name: "floating-rate",
    phrases: "frn|frns|float|floater|floaters|floating|flt|fltg|variable|euribor|libor|sofr|sonia|\
        estr|cms|cct|ccteu|variabel|variabile|flottant",
    in_types: "var|adjustable|reset",
    columns: "margin|quoted margin|floater spread|float spread|floating spread|reset margin|\
        coupon margin|coupon spread|reset date|next reset|next reset date|reset frequency|\
        reset index|reference rate|floating index|marge|referenzzins",
};
const CALLABLE: Feature = Feature {
    name: "callable",
    phrases: "callable|kündbar|kündbare",
    in_types: "call",
    columns: "call date|next call|next call date|nxt call dt|first call|first call date|\
        call price|next call price|call schedule|call type|kündigungstermin",
};
const PUTABLE: Feature = Feature {
    name: "putable",
    phrases: "putable|puttable|retractable",
    in_types: "put",
    columns: "put date|next put date|nxt put dt|first put date|put price",
};
const CONVERTIBLE: Feature = Feature {
    name: "convertible",
    phrases: "convertible|convertibles|exchangeable|coco|wandelanleihe|convertibile",
    in_types: "hybrid",
    columns: "conversion price|conversion ratio",
};
const PERPETUAL: Feature = Feature {
    name: "perpetual",
    phrases: "perp|perpetual|perpetuals|perpetuity|undated|consol|consols|perpétuelle|perpetuo",
    in_types: "irredeemable",
    columns: "",
};
const AMORTISING: Feature = Feature {
    name: "amortising",
    phrases: "amortising|amortizing|sinkable|sinking|sinker|mbs|rmbs|cmbs|pass through|\
        tilgungsanleihe|amortissable",
    in_types: "abs|clo|cmo|mortgage backed|asset backed|annuity|amort",
    columns: "pool factor|sink factor|current factor|sink schedule",
};
const STEPPED: Feature = Feature {
    name: "stepped",
    phrases: "step up|stepup|step down|step cpn|step coupon|stufenzins|stufenzinsanleihe",
    in_types: "step|stepped",
    columns: "step up date",
};
const FEATURES: [&Feature; 8] = [
    &INDEX_LINKED,
    &FLOATING,
    &CALLABLE,
    &PUTABLE,
    &CONVERTIBLE,
    &PERPETUAL,
    &AMORTISING,
    &STEPPED,
];

const TYPE_HEADERS: &str = "type typ kind class category structure sector feature features \
    optionality redemption art gattung zinsart kuponart tipo soort";
const YES: &str = "y yes true t 1 x ja j oui si sí wahr vrai";
const NO: &str = "n no false f nein non falsch faux fixed bullet none not";
const NEGATIONS: &str = "non not no nicht ex excl excluding without";
/// A date this late is how a system says that a bond never matures.
const NEVER: u16 = 2200;

/// What a column can show of a bond.
enum Evidence {
    Name,
    Type,
    /// A yes in it shows the feature.
    Flag(&'static Feature),
    /// Any value in it shows the feature.
    Term(&'static Feature),
}

struct Finding {
    feature: &'static Feature,
    label: String,
    text: String,
    place: Place,
}

pub fn refuse_unfixed(blocks: &[Table]) -> Result<()> {
    let mut findings = Vec::new();
    for block in blocks {
        findings.extend(findings_in(&Layout::of(block)?));
    }
    let Some(first) = findings.first() else {
        return Ok(());
    };

    let group = |feature: &&Feature| {
        let found = findings
            .iter()
            .filter(|found| found.feature.name == feature.name);
        let labels: Vec<String> = found.map(|found| quoted(&found.label)).collect();
        (!labels.is_empty()).then(|| format!("{}: {}", feature.name, listed(labels, 8)))
    };
    let groups: Vec<String> = FEATURES.iter().filter_map(group).collect();
    let problem = format!(
        "{} marks this bond as {}, and only fixed payments can be valued. The list has {} of such \
         kinds ({}). Take them out and value them apart. If a bond's payments are fixed after \
         all, remove its mark.",
        quoted(&first.text),
        first.feature.name,
        counted(findings.len(), "bond"),
        groups.join("; ")
    );
    Err(first.place.refuse("bond-not-fixed", problem))
}

fn findings_in(layout: &Layout) -> Vec<Finding> {
    let table = layout.table;
    let columns = table.columns.iter();
    let columns: Vec<(&Column, Evidence)> = columns
        .filter_map(|column| Some((column, evidence(layout, column)?)))
        .collect();

    // In our own layout, a callable bond is entered as a fixed one and an option on it.
    let kind = |row: u32| own_type(&layout.text(row, layout.kind)?);
    let is_option = |row: u32| kind(row).is_some_and(InstrumentType::is_option);
    let has_options = table.rows.iter().any(|row| is_option(*row));
    let is_modelled =
        |feature: &Feature| has_options && [CALLABLE.name, PUTABLE.name].contains(&feature.name);

    let mut heading = table.title.clone().filter(|_| !layout.is_own);
    let mut findings = Vec::new();
    for &row in table.rows.iter().filter(|row| !is_option(**row)) {
        if table.is_note(row) {
            heading = Some(layout.label(row)).filter(|_| !layout.is_own);
            continue;
        }
        let in_cell = |(column, evidence): &(&Column, Evidence)| {
            let feature = shown_by(layout, row, column, evidence)?;
            let text = format!("{}: {}", column.header, table.text(row, column)?);
            Some((feature, text, table.cell(row, column)))
        };
        let in_heading = || {
            let heading = heading.clone()?;
            let is_mixed = mentions(&heading, "and conventional fixed nominal und et");
            let feature = in_name(&heading).filter(|_| !is_mixed)?;
            layout.text(row, Some(layout.maturity))?;
            Some((feature, heading, table.cell(row, layout.maturity)))
        };

        let found = columns.iter().find_map(in_cell).or_else(in_heading);
        if let Some((feature, text, place)) = found
            && !is_modelled(feature)
            && may_be_a_bond(layout, row)
        {
            findings.push(Finding {
                feature,
                label: layout.label(row),
                text,
                place,
            });
        }
    }
    findings
}

/// A footnote or a subtotal may speak of such bonds without being one.
fn may_be_a_bond(layout: &Layout, row: u32) -> bool {
    let has = |column: Option<&Column>| layout.text(row, column).is_some();
    has(Some(layout.maturity)) || has(layout.coupon) || has(layout.kind) && has(layout.id)
}

fn evidence(layout: &Layout, column: &Column) -> Option<Evidence> {
    let is = |other: &Column| other.index == column.index;
    let has_column = |feature: &&Feature| !feature.columns.is_empty() && column.is(feature.columns);
    let is_flag = |feature: &&Feature| {
        let mut phrases = feature
            .phrases
            .split('|')
            .chain(feature.in_types.split('|'));
        phrases.any(|phrase| phrase.split(' ').all(|word| column.mentions(word)))
    };
    let mut terms = [layout.kind, layout.coupon, Some(layout.maturity)]
        .into_iter()
        .flatten();

    if layout.names.iter().any(|name| is(name)) {
        Some(Evidence::Name)
    } else if terms.any(is) {
        Some(Evidence::Type)
    } else if let Some(feature) = FEATURES.into_iter().find(has_column) {
        Some(Evidence::Term(feature))
    } else if let Some(feature) = FEATURES.into_iter().find(is_flag) {
        Some(Evidence::Flag(feature))
    } else if column.mentions(TYPE_HEADERS) || column.is("cic|cic code") {
        Some(Evidence::Type)
    } else {
        column
            .mentions("comment comments note notes remarks")
            .then_some(Evidence::Name)
    }
}

fn shown_by(
    layout: &Layout,
    row: u32,
    column: &Column,
    evidence: &Evidence,
) -> Option<&'static Feature> {
    let table = layout.table;
    let text = table.text(row, column)?;
    if column.index == layout.maturity.index
        && let Some(date) = table.written_date(row, column)
    {
        return (date.year >= NEVER).then_some(&PERPETUAL);
    }

    match evidence {
        Evidence::Name => in_name(&text),
        Evidence::Type => in_type(&text),
        Evidence::Flag(feature) if is_one_of(&text.to_lowercase(), YES) => Some(feature),
        Evidence::Flag(_) => in_type(&text),
        Evidence::Term(feature) => {
            // Systems fill these columns for a plain bond with a 0, a ratio of 1 or its maturity.
            let figure = table.figure(row, column, "").ok().flatten();
            let is_ratio = column.mentions("ratio factor coefficient");
            let is_neutral = |value: f64| value == 0.0 || is_ratio && value == 1.0;
            let is_plain = is_blank(&text)
                || text.starts_with("#N/A")
                || mentions(&text, NO)
                || figure.is_some_and(|figure| is_neutral(figure.value))
                || table.text(row, layout.maturity) == Some(text);
            (!is_plain).then_some(feature)
        }
    }
}

fn in_name(name: &str) -> Option<&'static Feature> {
    // Letters inside a code such as an ISIN spell words by chance.
    let is_code = |token: &&str| {
        token.len() >= 7
            && token
                .chars()
                .all(|letter| letter.is_ascii_uppercase() || letter.is_ascii_digit())
            && token.contains(|letter: char| letter.is_ascii_digit())
    };
    let tokens: Vec<&str> = name
        .split_whitespace()
        .filter(|token| !is_code(token))
        .collect();
    let words: Vec<String> = tokens.iter().flat_map(|token| words(token)).collect();

    // At the start of a name these are issuers.
    let start = usize::from(
        words
            .first()
            .is_some_and(|word| is_one_of(word, "cms cpi sonia")),
    );
    let is_variable = tokens.iter().skip(1).any(|token| *token == "VAR");
    let mut features = FEATURES.into_iter();
    features
        .find(|feature| has_phrase(&words[start..], feature.phrases))
        .or(is_variable.then_some(&FLOATING))
}

fn in_type(text: &str) -> Option<&'static Feature> {
    if let Some([b'2', b'2' | b'5']) = asset_category(text) {
        return Some(&CONVERTIBLE);
    }
    let words: Vec<String> = words(text).collect();
    let is_option = words
        .iter()
        .any(|word| is_one_of(word, "option options zero"));
    FEATURES.into_iter().find(|feature| {
        has_phrase(&words, feature.phrases) || !is_option && has_phrase(&words, feature.in_types)
    })
}

/// "Non-callable" does not count as "callable".
fn has_phrase(words: &[String], phrases: &str) -> bool {
    let starts_at = |at: usize| {
        let is_there = |phrase: &str| {
            let mut rest = words[at..].iter();
            phrase.starts_with(words[at].as_str())
                && phrase
                    .split(' ')
                    .all(|word| rest.next().is_some_and(|next| next == word))
        };
        phrases.split('|').any(is_there) && (at == 0 || !is_one_of(&words[at - 1], NEGATIONS))
    };
    (0..words.len()).any(starts_at)
}
