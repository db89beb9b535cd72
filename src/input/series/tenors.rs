//! Works out the tenor of each series of a dated table.

use super::layout::{RawSeries, names_maturities};
use crate::error::Result;
use crate::input::file::Source;
use crate::input::text::tenor;
use crate::input::text::words::mentions;
use crate::words::{listed, quoted};

/// No curve runs further than this many years.
const LONGEST_TENOR: f64 = 150.0;

pub struct TenorSeries<'a> {
    pub tenor: f64,
    pub series: &'a RawSeries,
}

/// A tenor is a number with a unit nearby, or is named in a label or a publisher's code, or is a
/// bare number of years.
pub fn tenor_of(series: &RawSeries) -> Option<f64> {
    let years = match &series.term {
        Some(term) if term.unit.is_some() => term.years(),
        _ => return in_labels(series).or(bare_number(series).filter(is_plausible)),
    };
    Some(years).filter(is_plausible)
}

fn is_plausible(years: &f64) -> bool {
    *years > 0.0 && *years <= LONGEST_TENOR
}

fn in_labels(series: &RawSeries) -> Option<f64> {
    let labels = || [&series.name].into_iter().chain(&series.labels);
    labels()
        .find_map(|label| tenor::named_in(label))
        .or_else(|| labels().find_map(|label| tenor::of_code(label)))
        .or_else(|| labels().find_map(|label| named_twice(label)))
        .or_else(|| labels().find_map(|label| in_dotted_key(label)))
}

/// A title may be followed by its key, as in "Spot rate, 10-year (YC.SR_10Y)".
fn named_twice(label: &str) -> Option<f64> {
    let (title, key) = label.strip_suffix(')')?.rsplit_once('(')?;
    let years = tenor::named_in(key)?;
    (tenor::named_in(title) == Some(years)).then_some(years)
}

/// In an SDMX key the residual maturity may be a part such as `R10XX`, or `R005X` for half a year.
fn in_dotted_key(label: &str) -> Option<f64> {
    label.split('.').find_map(|part| {
        let digits = part.strip_prefix('R').filter(|rest| rest.len() == 4)?;
        match digits.strip_suffix("XX") {
            Some(years) => years.parse::<u8>().ok().map(f64::from),
            None => Some(f64::from(digits.strip_suffix('X')?.parse::<u16>().ok()?) / 10.0),
        }
        .filter(is_plausible)
    })
}

fn bare_number(series: &RawSeries) -> Option<f64> {
    match &series.term {
        Some(term) => term.unit.is_none().then_some(term.count),
        None => series.name.replace(',', ".").parse().ok(),
    }
}

/// Returns the series that have a tenor, from the shortest. It refuses tenors that are in doubt.
pub fn sorted<'a>(source: &Source, all: &[&'a RawSeries]) -> Result<Vec<TenorSeries<'a>>> {
    check_terms_agree(source, all)?;
    check_bare_numbers_are_years(source, all)?;

    let mut with_tenor: Vec<TenorSeries> = all
        .iter()
        .filter_map(|series| tenor_of(series).map(|tenor| TenorSeries { tenor, series }))
        .collect();
    with_tenor.sort_by(|a, b| a.tenor.total_cmp(&b.tenor));

    let mut one_for_each = Vec::new();
    for alike in with_tenor.chunk_by(|a, b| a.tenor == b.tenor) {
        let mut rivals: Vec<&RawSeries> = alike.iter().map(|each| each.series).collect();
        if !rivals.iter().all(|series| is_attribute(series)) {
            rivals.retain(|series| !is_attribute(series));
        }
        if let [first, second, ..] = rivals[..] {
            return Err(source
                .place
                .refuse("several-series", same_tenor(first, second)));
        }
        one_for_each.push(TenorSeries {
            tenor: alike[0].tenor,
            series: rivals[0],
        });
    }
    Ok(one_for_each)
}

/// A long table describes each rate in further columns, such as its decimals or its term in years.
fn is_attribute(series: &RawSeries) -> bool {
    let repeats_the_tenor = |header: &String| {
        let is_term = names_maturities(header) || mentions(header, "years months days");
        is_term && !mentions(header, "rate rates yield yields") && !header.contains('%')
    };
    let is_long = series.parts[0].rows.is_some();
    !series.may_be_rates || (is_long && series.labels.first().is_some_and(repeats_the_tenor))
}

fn same_tenor(first: &RawSeries, second: &RawSeries) -> String {
    match (&first.grid.sheet, &second.grid.sheet) {
        (Some(one), Some(other)) if one != other => format!(
            "the sheets {} and {} have rates for the same tenor. Name one with --sheet.",
            quoted(one),
            quoted(other)
        ),
        _ => format!(
            "the series {} and {} have the same tenor. Keep one for each tenor.",
            quoted(&first.name),
            quoted(&second.name)
        ),
    }
}

fn check_terms_agree(source: &Source, all: &[&RawSeries]) -> Result<()> {
    for series in all {
        if let Some(term) = &series.term
            && let Some(other) = &term.contradiction
        {
            let problem = format!(
                "this column is headed both {other} and {}. Correct one of them.",
                term.label()
            );
            let sheet = source.place.sheet(series.grid.sheet.as_deref());
            return Err(sheet.cell(series.first_cell()).refuse("no-tenors", problem));
        }
    }
    Ok(())
}

/// Numbers such as 3, 6, 12, 24 or 30, 90, 180 hardly count years, and nothing says what they do.
fn check_bare_numbers_are_years(source: &Source, all: &[&RawSeries]) -> Result<()> {
    let bare: Vec<(&RawSeries, f64)> = all
        .iter()
        .filter(|series| in_labels(series).is_none())
        .filter_map(|series| Some((*series, bare_number(series)?)))
        .collect();
    let numbers = || bare.iter().map(|(_, number)| *number);
    let has = |wanted: f64| numbers().any(|number| number == wanted);
    let go_in_threes_above =
        |start: f64| numbers().all(|number| number <= start || number % 3.0 == 0.0);

    let are_too_long = numbers().filter(is_plausible).count() >= 2
        && numbers().any(|number| number > LONGEST_TENOR && number <= 36_500.0)
        && numbers().all(|number| number.fract() == 0.0);
    let look_like_months = ((has(24.0) || has(36.0)) && go_in_threes_above(12.0))
        || (has(6.0) && has(12.0) && go_in_threes_above(2.0));
    if !(are_too_long || look_like_months) {
        return Ok(());
    }

    let problem = format!(
        "the tenors {} look like months or days, and nothing gives their unit. \
         Write them like 3M or 10Y, or head them \"Maturity (months)\" or \"Maturity (years)\".",
        listed(numbers().map(|number| number.to_string()), 12)
    );
    let sheet = source.place.sheet(bare[0].0.grid.sheet.as_deref());
    Err(sheet.refuse("no-tenors", problem))
}
