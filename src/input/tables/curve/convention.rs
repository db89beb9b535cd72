//! How a curve's rates are quoted, from all that its file and the settings say.

use super::fields::{COMPOUNDING, FREQUENCY};
use super::notes::Notes;
use super::wording;
use crate::error::{Error, Place, Result};
use crate::input::origin::Origin;
use crate::input::statement::Statement;
use crate::input::tables::reader::Table;
use crate::input::text::words::mentions;
use crate::rates::{Compounding, Quoting};
use crate::words::{folded, quoted};

/// What the curve's own `labels`, such as its header, and the notes around it state. A note may be
/// about another column, unless the curve `is_alone`.
pub fn stated(
    labels: &[String],
    notes: &Notes,
    is_alone: bool,
    given: Statement,
    place: &Place,
) -> Result<Statement> {
    let near = Statement::of(labels);
    let mut statement = near.or(Statement::of(notes.own.iter().chain(&notes.shared)));
    if near.par.is_none() {
        check_not_forwards(notes, place)?;
    }

    // A remark beside the table may be about anything, so only an express statement counts.
    for remark in &notes.aside {
        statement = statement.or(express(remark));
    }
    if let Some(sheet) = &notes.sheet {
        let named = Statement::of_one(sheet);
        statement = statement.or(Statement {
            par: named.par.filter(|_| given.par.is_none()),
            ..express(sheet)
        });
    }

    let around = notes.own.iter().chain(&notes.aside);
    let texts = labels.iter().chain(around.filter(|_| is_alone));
    check_agreement(&texts.collect::<Vec<_>>(), statement, given, place)?;
    Ok(statement)
}

/// What a text says in so many words.
fn express(text: &str) -> Statement {
    let said = Statement::of_one(text);
    let is_of_compounding =
        text.to_lowercase().contains("compound") || mentions(text, "comp continuous continuously");
    let is_of_coupons = mentions(
        text,
        "fixed coupon coupons payment payments freq frequency swap",
    );
    Statement {
        par: wording::plain_claim(text),
        compounding: said.compounding.filter(|_| is_of_compounding),
        coupons: said.coupons.filter(|_| is_of_coupons && !is_of_compounding),
    }
}

/// Refuses two texts that state different things, unless a setting decides between them.
fn check_agreement(
    texts: &[&String],
    taken: Statement,
    given: Statement,
    place: &Place,
) -> Result<()> {
    let is_par = given.par.or(taken.par);
    for text in texts {
        let said = express(text);
        let (option, is_source): (&str, &dyn Fn(Statement) -> bool) =
            if given.par.is_none() && differ(said.par, taken.par) {
                ("--quotes", &|other| other.par == taken.par)
            } else if is_par == Some(false)
                && given.compounding.is_none()
                && differ(said.compounding, taken.compounding)
            {
                ("--compounding", &|other| {
                    other.compounding == taken.compounding
                })
            } else if is_par == Some(true)
                && given.coupons.is_none()
                && differ(said.coupons, taken.coupons)
            {
                ("--coupon-frequency", &|other| {
                    other.coupons == taken.coupons
                })
            } else {
                continue;
            };

        let source = texts
            .iter()
            .find(|other| is_source(Statement::of_one(other)));
        if let Some(source) = source {
            let problem = format!(
                "the file says both {} and {} of its rates. Correct one, or give {option}.",
                quoted(source),
                quoted(text)
            );
            return Err(place.refuse("quotes-conflict", problem));
        }
    }
    Ok(())
}

fn differ<T: PartialEq>(one: Option<T>, other: Option<T>) -> bool {
    one.zip(other).is_some_and(|(one, other)| one != other)
}

/// The nearest title that says what the rates are decides.
fn check_not_forwards(notes: &Notes, place: &Place) -> Result<()> {
    let is_claimed = (notes.own.iter()).any(|title| wording::plain_claim(title).is_some());
    let says_what = |title: &&String| {
        wording::is_forward_title(title) || Statement::of_one(title).par == Some(false)
    };
    match notes.titles().find(says_what) {
        Some(title) if !is_claimed && wording::is_forward_title(title) => {
            Err(refuse_forwards(title, place))
        }
        _ => Ok(()),
    }
}

pub fn refuse_forwards(label: &str, place: &Place) -> Error {
    let problem = format!(
        "{} says that these are forward rates, which cannot be taken as zero or par rates. Give \
         the spot curve, par rates or discount factors. If they are zero rates, head them so.",
        quoted(label)
    );
    place.refuse("forward-rates", problem)
}

pub fn settle(
    statement: Statement,
    given: Statement,
    place: &Place,
    origin: &mut Origin,
) -> Result<Quoting> {
    let problem = "the file does not say whether its rates are zero or par rates. \
        Give --quotes zero or --quotes par. Swap rates are par \
        rates, and the US Treasury's yields are --quotes par --coupon-frequency 2.";
    statement
        .settle(given, origin)
        .ok_or_else(|| place.refuse("ambiguous-quotes", problem))
}

/// Discount factors have no convention to choose, and are kept as continuous zero rates.
pub fn of_factors(given: Statement, place: &Place, origin: &mut Origin) -> Result<Quoting> {
    let is_compounded = given
        .compounding
        .is_some_and(|c| c != Compounding::Continuous);
    if given.par == Some(true) || is_compounded {
        let problem = "the curve is given as discount factors, which are not par rates and have no \
            compounding. Give --quotes discount and leave out --compounding, or name a column of \
            rates with --columns rate=HEADER.";
        return Err(place.refuse("quotes-conflict", problem));
    }
    let record = "Discount factors, restated as zero rates with continuous compounding.";
    origin.add(Origin::QUOTES, record);

    let statement = Statement::default().overridden_by(Quoting::Zero(Compounding::Continuous));
    settle(statement, given, place, origin)
}

/// What columns such as "compounding" say, as sentences. One curve has one convention.
pub fn in_columns(table: &Table) -> Result<Vec<String>> {
    let mut sentences = Vec::new();
    for (field, noun) in [(COMPOUNDING, "compounding"), (FREQUENCY, "coupons")] {
        let Some(column) = table.column(&field)? else {
            continue;
        };
        let mut filled =
            (table.rows.iter()).filter_map(|row| Some((*row, table.text(*row, column)?)));
        let Some((first_row, first)) = filled.next() else {
            continue;
        };

        let sentence = format!("{first} {noun}");
        if let Some((row, _)) = filled.find(|(_, text)| folded(text) != folded(&first)) {
            let problem = format!(
                "this differs from {} above it, and a curve has one convention. \
                 Restate the rates in one.",
                quoted(&first)
            );
            return Err(table.cell(row, column).refuse("ambiguous-quotes", problem));
        } else if field.name == FREQUENCY.name && mentions(&first, "business daily") {
            // This tells how often the curve is published.
            continue;
        } else if Statement::of([&sentence]) == Statement::default() {
            let problem = format!(
                "{} is no known {}. Write annual, semi-annual, quarterly or monthly, or \
                 continuous for zero rates.",
                quoted(&first),
                column.header
            );
            return Err((table.cell(first_row, column)).refuse("ambiguous-quotes", problem));
        }
        sentences.push(sentence);
    }
    Ok(sentences)
}
