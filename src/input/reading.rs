//! Interpreting one series, and keeping the part of it that was asked for.

use super::MAX_OBSERVATIONS;
use super::damage::{self, Rate};
use super::date_column::Order;
use super::layout::Found;
use super::origin::Origin;
use super::quotes::{self, Quotes};
use super::source::{Place, Source};

use super::options::{SeriesChoices, SeriesOptions};
use super::text::{mentions, words};
use super::unit;
use crate::error::{Error, Result};
use crate::rates::{Frequency, Period, Resampling, Series};
use crate::words::{counted, listed, quoted};
use crate::xlsx::{Address, Area};
use chrono::NaiveDate;

#[derive(Clone, Debug)]
pub struct Reading {
    pub series: Series,
    pub origin: Origin,
    pub choices: SeriesChoices,
    pub missing: usize,
    /// The cell of the first rate of 0 or below, for the models that cannot have one.
    pub not_positive: Option<(Place, f64)>,
}

/// The dates to keep.
#[derive(Clone, Copy)]
struct Window {
    from: NaiveDate,
    to: NaiveDate,
}

impl Window {
    fn holds(self, date: NaiveDate) -> bool {
        (self.from..=self.to).contains(&date)
    }
}

pub fn read(
    source: &Source,
    found: &Found,
    neighbours: &[Found],
    options: &SeriesOptions,
) -> Result<Reading> {
    let place = source.place.sheet(found.grid.sheet.as_deref());
    let sheet = found
        .grid
        .sheet
        .as_ref()
        .map(|sheet| crate::words::tidy(sheet, 100));
    let mut origin = Origin::default();
    origin.add(Origin::FILE, &source.file_name);
    if let Some(sheet) = &sheet {
        origin.add(Origin::SHEET, sheet);
    }
    origin.add(Origin::SERIES, &found.name);

    let (window, resampling) = selection(options)?;
    let order = options.date_order;
    let mut quotes = quotes::Reader {
        found,
        place: &place,
        order,
    }
    .read(&mut origin)?;
    let date_order = quotes.order.filter(|order| *order != Order::Ymd);
    quotes.unreadable.retain(|(date, ..)| window.holds(*date));
    quotes.missing.retain(|(date, _)| window.holds(*date));
    quotes.settle_unreadable(&place, &mut origin)?;
    if let Some(form) = &source.text_form {
        damage::check_text(found, &quotes.quotes, form, &place, &mut origin)?;
    }
    warn_of_stale_formulas(source, found, &quotes, &mut origin);
    if let Some((one, other)) = &found.other_titles {
        let message = format!(
            "The tables under {} and {} have the same header and were read as one series. If they are two, choose one with --from or --to.",
            quoted(one),
            quoted(other)
        );
        origin.warn("tables-joined", message);
    }

    let outside = keep_window(&mut quotes, window, resampling, &place)?;
    check_count(quotes.quotes.len(), &place)?;

    // A window of low rates says less about the unit than the whole column does, unless the column changes unit.
    let evidence = |quotes| unit::Evidence {
        quotes,
        found,
        neighbours,
        place: &place,
    };
    let whole: Vec<quotes::Quote> = if outside.is_empty() {
        Vec::new()
    } else {
        [&outside[..], &quotes.quotes].concat()
    };
    let decision = evidence(if whole.is_empty() || changes_scale(&whole, &place) {
        &quotes.quotes
    } else {
        &whole
    })
    .decide(options.unit, &mut origin)?;

    let mut rates: Vec<Rate> = quotes
        .quotes
        .drain(..)
        .map(|quote| Rate {
            quote,
            rate: decision.to_decimal(&quote),
        })
        .collect();
    let repeats = damage::sort_and_merge(&mut rates, found.pieces.len() == 1, &place, &mut origin)?;
    check_size(&rates, &place)?;
    damage::check_scale(&rates, &place, &mut origin)?;
    let series = Series::new(rates.iter().map(|rate| (rate.quote.date, rate.rate)))
        .ok_or_else(|| nothing_left(&place))?;
    warn_of_averages(found, &series, &mut origin);
    if !outside.is_empty() {
        origin.add(
            Origin::SELECTION,
            format!(
                "{} outside the dates set by from and to.",
                left_out(outside.len())
            ),
        );
    }
    let series = match resampling {
        Some(resampling) => resample(&series, resampling, window, options, &mut origin)
            .ok_or_else(|| nothing_left(&place))?,
        None => series,
    };
    record_left_out(&quotes, repeats, &mut origin);
    let not_positive = series
        .observations()
        .find(|(_, rate)| *rate <= 0.0)
        .and_then(|(date, rate)| {
            Some((
                place.cell(rates.iter().rfind(|rate| rate.quote.date <= date)?.quote.at),
                rate,
            ))
        });
    Ok(Reading {
        series,
        origin,
        choices: SeriesChoices {
            sheet,
            series: Some(found.name.clone()),
            unit: decision.unit,
            date_order,
        },
        missing: quotes.missing.len(),
        not_positive,
    })
}

fn left_out(count: usize) -> String {
    format!("Left out {}", counted(count, "rate"))
}

fn nothing_left(place: &Place) -> Error {
    place.refuse(
        "no-data",
        "no rate is left. Check the data, and any --from, --to or --resample.",
    )
}

fn selection(options: &SeriesOptions) -> Result<(Window, Option<Resampling>)> {
    let window = Window {
        from: options.from.unwrap_or(NaiveDate::MIN),
        to: options.to.unwrap_or(NaiveDate::MAX),
    };
    if window.from > window.to {
        return Err(Error::usage(format!(
            "--from {} is after --to {}. Exchange them.",
            window.from, window.to
        )));
    }
    let SeriesOptions {
        resample: period,
        day,
        fill_forward,
        ..
    } = *options;
    if day.is_some() && !matches!(period, Some(Period::Months(_))) {
        return Err(Error::usage(
            "--day is a day of the month. Give --resample monthly, quarterly or annual with it.",
        ));
    }
    if fill_forward && period.is_none() {
        return Err(Error::usage(
            "--fill-forward fills resampled periods. Give --resample with it.",
        ));
    }
    Ok((
        window,
        period.map(|period| Resampling {
            period,
            day: day.unwrap_or(31),
            fill_forward,
            until: options.to,
        }),
    ))
}

/// Returns the quotes outside the window. Resampling keeps the last one before it, which its first period may need.
fn keep_window(
    quotes: &mut Quotes,
    mut window: Window,
    resampling: Option<Resampling>,
    place: &Place,
) -> Result<Vec<quotes::Quote>> {
    let dates = || quotes.quotes.iter().map(|quote| quote.date);
    let span = dates()
        .min()
        .zip(dates().max())
        .ok_or_else(|| nothing_left(place))?;
    if resampling.is_some() {
        window.from = dates()
            .filter(|date| *date <= window.from)
            .max()
            .unwrap_or(window.from);
    }
    let outside = quotes
        .quotes
        .extract_if(.., |quote| !window.holds(quote.date))
        .collect();
    if quotes.quotes.is_empty() {
        return Err(place.refuse(
            "no-data",
            format!(
                "the rates run from {} to {}, so --from and --to leave none. Change them.",
                span.0, span.1
            ),
        ));
    }
    Ok(outside)
}

fn changes_scale(quotes: &[quotes::Quote], place: &Place) -> bool {
    let mut rates: Vec<Rate> = quotes
        .iter()
        .map(|quote| Rate {
            quote: *quote,
            rate: quote.value / 100.0,
        })
        .collect();
    rates.sort_by_key(|rate| rate.quote.date);
    damage::check_scale(&rates, place, &mut Origin::default()).is_err()
}

/// Before the rates are copied or sorted, so that a refusal costs little.
fn check_count(count: usize, place: &Place) -> Result<()> {
    if count > MAX_OBSERVATIONS {
        let problem = format!(
            "the series has {}, past the limit of 1,000,000. Choose a period with --from and --to.",
            counted(count, "observation")
        );
        return Err(place.refuse("limit", problem));
    }
    Ok(())
}

fn check_size(rates: &[Rate], place: &Place) -> Result<()> {
    match rates.iter().find(|rate| rate.rate.abs() > 1e7) {
        Some(Rate { quote, .. }) => Err(place.cell(quote.at).refuse(
            "bad-number",
            format!(
                "{:e} is far too large for a rate. Correct it, or clear the cell.",
                quote.value
            ),
        )),
        None => Ok(()),
    }
}

fn resample(
    series: &Series,
    resampling: Resampling,
    window: Window,
    options: &SeriesOptions,
    origin: &mut Origin,
) -> Option<Series> {
    let thinned = Series::new(
        resampling
            .apply(series)?
            .observations()
            .filter(|(date, _)| window.holds(*date)),
    )?;
    let end = match (resampling.period, options.day) {
        (Period::Week, _) => "Friday".to_owned(),
        (_, Some(day)) => format!("day {day} of its last month"),
        (_, None) => "its last day".to_owned(),
    };
    let frequency = match resampling.period {
        Period::Week => "weekly",
        Period::Months(1) => "monthly",
        Period::Months(3) => "quarterly",
        Period::Months(_) => "annual",
    };
    let filled = if resampling.fill_forward {
        " A period without an entry keeps the rate before it."
    } else {
        ""
    };
    let unfinished = if series.last().0 > thinned.last().0 {
        format!(
            " Rates after {} do not complete a period and are left out.",
            thinned.last().0
        )
    } else {
        String::new()
    };
    let text = format!(
        "Resampled from {} to {} {} ones: each period's last rate on or before {end}, labelled with that day.{filled}{unfinished}",
        counted(series.count(), "rate"),
        thinned.count(),
        frequency,
    );
    origin.add(Origin::SELECTION, text);
    Some(thinned)
}

fn warn_of_stale_formulas(source: &Source, found: &Found, quotes: &Quotes, origin: &mut Origin) {
    let grid = &found.grid;
    let in_series = |at: &Address| {
        let at = grid.address(at.row, at.column);
        let holds = |piece: &&super::layout::Piece| {
            (piece.column == at.column || piece.block.axis.columns.contains(&at.column))
                && at.row + 1 >= piece.block.first()
        };
        found
            .pieces
            .iter()
            .filter(holds)
            .any(|piece| at.row <= piece.block.last() + 1)
    };
    let marked = source
        .workbook()
        .is_some_and(|workbook| workbook.marked_for_recalculation);
    let stale = grid.formulas.iter().filter(|(at, formula)| {
        (marked || !formula.has_value) && in_series(at) && !quotes.undated.contains(at)
    });
    let cells: Vec<String> = stale.map(|(at, _)| at.to_string()).collect();
    if !cells.is_empty() {
        let cause = if marked {
            "in a file that is marked for recalculation"
        } else {
            "with no stored result"
        };
        let message = format!(
            "The data comes from formulas {cause} ({}), so values may be missing or out of date. Open the file in Excel, save it, and run again.",
            listed(cells, 3)
        );
        origin.warn("stale-formulas", message);
    }
}

fn warn_of_averages(found: &Found, series: &Series, origin: &mut Origin) {
    const AVERAGES: &str = "average averages averaged avg mean durchschnitt monatsdurchschnitt monatsdurchschnitte durchschnitte moyenne moyennes \
        promedio media média gemiddelde keskiarvo genomsnitt";
    // An overnight index is an average over trades, not over a period.
    let says = |text: &&String| {
        mentions(
            &text
                .to_lowercase()
                .replace("index average", "")
                .replace("weighted average", ""),
            AVERAGES,
        )
    };
    let text = found.labels.iter().find(says).or_else(|| {
        found
            .notes
            .iter()
            .filter(|note| words(note).count() > 1)
            .find(says)
    });
    if let Some(text) = text.filter(|_| {
        !matches!(
            Frequency::of(series.dates()),
            Frequency::BusinessDaily | Frequency::Daily
        )
    }) {
        // A long title is cut when quoted, so the quote is the clause that says it.
        let clause = text
            .split([',', ';', '('])
            .find(|clause| text.len() > 80 && mentions(clause, AVERAGES));
        let message = format!(
            "The file says {}. Averages over a period move less than the rate itself, so the volatility is understated, by about a fifth. \
             Prefer end-of-period rates.",
            quoted(clause.unwrap_or(text))
        );
        origin.warn("period-averages", message);
    }
}

/// Lists every cell that was left out, with neighbours joined into ranges.
fn record_left_out(quotes: &Quotes, repeats: Vec<Address>, origin: &mut Origin) {
    const PER_LINE: usize = 12;
    if let Some(first) = quotes.undated.first() {
        let message = format!(
            "Left out {} without a date beside it, the first in {first}.",
            counted(quotes.undated.len(), "number")
        );
        origin.warn("undated-numbers", message);
    }
    let missing = quotes.missing.iter().map(|(_, at)| *at).collect();
    for (reason, mut cells) in [
        ("No value", missing),
        ("Repeat", repeats),
        ("No date", quotes.undated.clone()),
    ] {
        cells.sort_by_key(|at: &Address| (at.column, at.row));
        let runs: Vec<&[Address]> = cells
            .chunk_by(|a, b| {
                *b == a.offset(1, 0)
                    || *b == a.offset(0, 1)
                        && cells.first().map(|at| at.row) == cells.last().map(|at| at.row)
            })
            .collect();
        for line in runs.chunks(PER_LINE) {
            let ranges: Vec<String> = line
                .iter()
                .map(|run| Area::new(run[0], run[run.len() - 1]).to_string())
                .collect();
            origin.add(Origin::LEFT_OUT, format!("{reason}: {}", ranges.join(", ")));
        }
    }
}
