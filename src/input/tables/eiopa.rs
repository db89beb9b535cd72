//! EIOPA's monthly workbook of risk-free rates, as published.
//!
//! Only its two sheets of spot rates are read. Its shocked sheets are formulas whose stored values
//! may be stale.

use super::curve_reading::CurveReading;
use super::reader::TableOptions;
use crate::error::Result;
use crate::input::file::Source;
use crate::input::origin::Origin;
use crate::input::text::cell::number_of;
use crate::rates::{Compounding, Quote, Quoting};
use crate::regulation::solvency2::Published;
use crate::words::{folded, listed, quoted, suggestion};
use crate::xlsx::{Address, Content, Grid};
use chrono::NaiveDate;

pub const WITHOUT_VA: &str = "RFR_spot_no_VA";
const WITH_VA: &str = "RFR_spot_with_VA";
/// The workbook's label, ours, and the power of ten that makes its figure a decimal.
const PARAMETERS: [(&str, &str, i32); 6] = [
    ("UFR", "Published UFR", 2),
    ("LLP", "Published LLP", 0),
    ("Convergence", "Published convergence", 0),
    ("alpha", "Published α", 0),
    ("CRA", "Published CRA", 4),
    ("VA", "Published VA", 4),
];

/// From the record of a reading, which is how a workbook of ours keeps them.
pub fn recorded(origin: &Origin, with_va: Vec<f64>) -> Option<Published> {
    let [ufr, last_liquid_point, convergence, alpha, cra, va] =
        PARAMETERS.map(|(_, label, _)| origin.get(label)?.parse().ok());
    Some(Published {
        ufr: ufr?,
        last_liquid_point: last_liquid_point?,
        convergence: convergence?,
        alpha: alpha?,
        cra: cra?,
        va,
        with_va,
    })
}

/// Where the labels of the parameters stand. The names are two rows above the first, and the codes
/// one.
fn corner(grid: &Grid) -> Option<Address> {
    grid.cells()
        .find(|(at, content)| at.row >= 2 && *content == Content::Text("Coupon_freq"))
        .map(|(at, _)| at)
}

fn parameter(grid: &Grid, corner: Address, column: u32, label: &str) -> Option<f64> {
    let row = (corner.row..corner.row + 8)
        .find(|row| grid.get(*row, corner.column) == Some(Content::Text(label)))?;
    number_of(grid.get(row, column)?)
}

/// `None` for any other file.
pub fn read(source: &mut Source, options: &TableOptions) -> Result<Option<CurveReading>> {
    if !source.sheet_names().iter().any(|name| name == WITHOUT_VA) {
        return Ok(None);
    }
    let (grid, place) = (
        source.grid(WITHOUT_VA)?,
        source.place.sheet(Some(WITHOUT_VA)),
    );
    let changed = || {
        place.refuse(
            "bad-table",
            "this sheet is not laid out as EIOPA publishes it. Download the workbook again.",
        )
    };
    let corner = corner(&grid).ok_or_else(changed)?;
    let label = |above: u32, column: u32| {
        grid.get(corner.row - above, column)
            .map(Content::describe)
            .unwrap_or_default()
    };
    let columns: Vec<u32> = grid
        .columns()
        .map(|(index, _)| index)
        .filter(|index| *index > corner.column && !label(2, *index).is_empty())
        .collect();
    let names: Vec<String> = columns.iter().map(|column| label(2, *column)).collect();
    let all = listed(names.iter().map(|name| quoted(name)), 60);
    let wanted = options.curve_name.clone().ok_or_else(|| {
        place.refuse(
            "several-series",
            format!(
                "there are {} curves to choose from: {all}. Name one with --curve-name.",
                names.len()
            ),
        )
    })?;
    let is_wanted = |column: &u32| {
        [
            label(2, *column).as_str(),
            label(1, *column).split('_').next().unwrap_or(""),
        ]
        .iter()
        .any(|name| folded(name) == folded(&wanted))
    };
    let hint = suggestion(&wanted, names.iter().map(String::as_str));
    let column = columns.iter().copied().find(is_wanted).ok_or_else(|| {
        place.refuse(
            "no-such-series",
            format!(
                "there is no curve {}.{hint} The workbook has {all}.",
                quoted(&wanted)
            ),
        )
    })?;

    let terms = grid
        .part(corner.column, corner.row, u32::MAX)
        .iter()
        .filter_map(|entry| Some((entry.row, number_of(grid.content(entry))?)));
    let terms: Vec<(u32, f64)> = terms.collect();
    if terms.is_empty()
        || !terms
            .iter()
            .zip(1..)
            .all(|((_, years), expected)| *years == f64::from(expected))
    {
        return Err(changed());
    }
    let quote = |(row, maturity): &(u32, f64)| {
        let rate = grid
            .get(*row, column)
            .and_then(number_of)
            .filter(|rate| (-0.5..5.0).contains(rate));
        let problem = "EIOPA published no rate here. Choose another --curve-name, or download the \
            workbook again.";
        let cell = place.cell(Address::new(*row, column));
        Ok((
            Quote {
                maturity: *maturity,
                rate: rate.ok_or_else(|| cell.refuse("bad-number", problem))?,
                ..Quote::default()
            },
            cell,
        ))
    };
    let (quotes, places) = terms
        .iter()
        .map(quote)
        .collect::<Result<(Vec<_>, Vec<_>)>>()?;
    let adjusted = source
        .sheet_names()
        .iter()
        .any(|name| name == WITH_VA)
        .then(|| source.grid(WITH_VA))
        .transpose()?;
    let adjusted = adjusted
        .filter(|other| other.get(corner.row - 2, column) == grid.get(corner.row - 2, column));
    let with_va = adjusted.as_ref().and_then(|other| {
        terms
            .iter()
            .map(|(row, _)| number_of(other.get(*row, column)?))
            .collect()
    });

    let mut origin = Origin::default();
    origin.add(Origin::FILE, &source.file_name);
    origin.add(Origin::SHEET, WITHOUT_VA);
    origin.add(Origin::SERIES, label(2, column));
    let code = label(1, column);
    let date = NaiveDate::parse_from_str(
        &code
            .split('_')
            .skip(1)
            .take(3)
            .collect::<Vec<_>>()
            .join("-"),
        "%d-%m-%Y",
    );
    date.into_iter()
        .for_each(|date| origin.add(Origin::DATE, date.to_string()));
    for (theirs, ours, places) in PARAMETERS {
        let sheet = if theirs == "VA" {
            adjusted.as_deref().filter(|_| with_va.is_some())
        } else {
            Some(&*grid)
        };
        // Where the VA reads "n/a", the curve with it is the curve without.
        let is_nil = theirs == "VA"
            && with_va == Some(quotes.iter().map(|quote| quote.rate).collect::<Vec<_>>());
        let figure = sheet
            .and_then(|sheet| parameter(sheet, corner, column, theirs))
            .or(is_nil.then_some(0.0));
        let decimal =
            figure.and_then(|figure| format!("{figure:.8}e-{places}").parse::<f64>().ok());
        decimal
            .into_iter()
            .for_each(|decimal| origin.add(ours, decimal.to_string()));
    }
    let published = Some(recorded(&origin, with_va.unwrap_or_default()).ok_or_else(changed)?);
    let quoting = Quoting::Zero(Compounding::Annual);
    if options.quoting.par == Some(true)
        || options
            .quoting
            .compounding
            .is_some_and(|given| given != Compounding::Annual)
    {
        return Err(place.refuse(
            "quotes-conflict",
            format!(
                "EIOPA publishes {}. Leave out --quotes and --compounding.",
                quoting.description()
            ),
        ));
    }
    Ok(Some(CurveReading {
        quoting,
        quotes,
        places,
        published,
        discount_factors: None,
        named_currency: None,
        columns: Default::default(),
        origin,
        file: source.place.clone(),
    }))
}
