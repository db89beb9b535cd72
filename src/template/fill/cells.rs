//! Writing each `rb_` name of a template from the same name in the workbook that `run` or `pack` would write.

use super::{blocked, unit};
use crate::error::{Result, Warning};
use crate::input::{Unit, date};
use crate::request as settings;
use crate::request::Setting;
use crate::results::names;
use crate::template::editing::Editing;
use crate::words::counted;
use crate::xlsx::{Book, CellRef, Datum, Epoch, Kind, Name, Region, Shown, Value};
use chrono::Datelike;

/// Inputs of our own workbook, and its format. In a template they are the user's.
const NOT_RESULTS: [&str; 3] = ["rb_maturity", "rb_fresh_draws", names::FORMAT];

/// One name of the template, with what goes into it.
struct Entry {
    name: Name,
    values: Vec<Value>,
    kind: Kind,
}

pub fn write(
    editing: &mut Editing,
    books: &[Book],
    stated_unit: Option<Unit>,
    new_data: bool,
) -> Result<()> {
    let mut entries = Vec::new();
    for name in editing
        .document
        .names()
        .iter()
        .filter(|name| name.name.to_lowercase().starts_with("rb_"))
    {
        let lower = name.name.to_lowercase();
        let is_data = [names::DATES, names::RATES].contains(&lower.as_str());
        if lower.starts_with(names::SETTING)
            || NOT_RESULTS.contains(&lower.as_str())
            || (is_data && !new_data)
        {
            continue;
        }
        let (values, kind) = books
            .iter()
            .find_map(|book| book.named(&lower))
            .unwrap_or((vec!["none".into()], Kind::Word));
        let entry = Entry {
            name: name.clone(),
            values,
            kind,
        };
        let region = locate(editing, &entry.name)?;
        // A result that the template computes for itself stays its own formula.
        if is_data || !editing.document.has_formula(region.first()) {
            entries.push(entry);
        }
    }
    let unit = template_unit(editing, stated_unit, new_data)?;
    // The template's own formulas expect its own order.
    if is_newest_first(editing)? {
        for entry in &mut entries {
            match entry.name.name.to_lowercase().as_str() {
                names::DATES | names::RATES => entry.values.reverse(),
                // A residual stands on the row of its step's first date, which the newest row is not.
                "rb_residuals" => {
                    entry.values = [Value::Blank]
                        .into_iter()
                        .chain(entry.values.drain(..).rev())
                        .collect()
                }
                _ => {}
            }
        }
    }
    // The data comes first, so that a column of results in the same block has already grown with it.
    entries.sort_by_key(|entry| std::cmp::Reverse(entry.values.len()));
    entries.sort_by_key(|entry| {
        ![names::DATES, names::RATES].contains(&entry.name.name.to_lowercase().as_str())
    });
    if new_data {
        check_no_rows_below(editing)?;
    }
    for entry in &entries {
        make_room(editing, entry, &entries)?;
    }
    let mut assumed = Vec::new();
    for entry in &entries {
        let region = locate(editing, &entry.name)?;
        editing.check_writable(region)?;
        if let Some(spot) = region
            .spots()
            .find(|spot| editing.document.has_formula(*spot))
        {
            return Err(editing.place(spot).refuse(
                "not-writable",
                format!(
                    "{} would overwrite this formula. Point the name at cells that hold values.",
                    entry.name.name
                ),
            ));
        }
        // In a cell with no format at all a day number would show as 45322, so the dates go in as text.
        let serials = editing.document.shown(region.first()) == Shown::Date
            || editing.document.suits_a_serial(region.first());
        let epoch = serials.then_some(editing.document.epoch);
        for (spot, value) in region
            .spots()
            .zip(entry.values.iter().chain(std::iter::repeat(&Value::Blank)))
        {
            let own_unit = unit::by_format(editing.document.shown(spot)).or(unit);
            if entry.kind == Kind::Rate && own_unit.is_none() && spot == region.first() {
                assumed.push(spot);
            }
            let datum = datum(value, entry.kind, epoch, own_unit.unwrap_or(Unit::Decimal));
            editing.document.set(spot, &datum);
        }
    }
    if !assumed.is_empty() {
        let message = format!(
            "Rates were written as decimals in {}. For percent, give the cells a percent format, or set rb_set_unit.",
            editing.labels(assumed)
        );
        editing.warnings.push(Warning::new("unit-assumed", message));
    }
    Ok(())
}

/// A name as it stands now: resizing moves names.
fn locate(editing: &Editing, name: &Name) -> Result<Region> {
    let now = editing
        .document
        .name(&name.name, name.sheet)
        .and_then(|name| editing.document.regions(&name.text, name.sheet));
    match now.as_deref() {
        Some([region]) if region.count() < 1_048_576 => Ok(*region),
        _ => Err(editing.source.place.refuse("broken-name", format!("{} must be one cell or one run of cells, such as Data!$B$2:$B$13. Mend it under Formulas, Name Manager.", name.name))),
    }
}

fn find(editing: &Editing, name: &str) -> Result<Option<Region>> {
    editing
        .document
        .name(name, None)
        .map(|name| locate(editing, name))
        .transpose()
}

fn is_newest_first(editing: &Editing) -> Result<bool> {
    let Some(dates) = find(editing, names::DATES)? else {
        return Ok(false);
    };
    let day = |spot: CellRef| match editing.document.value(spot) {
        Datum::Text(text) => {
            date::parse(&text).map(|date| (date.year.into(), date.month.into(), date.day.into()))
        }
        other => other
            .number()
            .and_then(|serial| editing.document.epoch.date(serial))
            .map(|date| (date.year(), date.month(), date.day())),
    };
    // Within a year, text dates may have day and month either way round; most steps still go the column's way.
    let days: Vec<_> = dates.spots().filter_map(day).collect();
    Ok(days.windows(2).filter(|pair| pair[0] > pair[1]).count()
        > days.windows(2).filter(|pair| pair[0] < pair[1]).count())
}

fn template_unit(editing: &Editing, stated: Option<Unit>, new_data: bool) -> Result<Option<Unit>> {
    let rates = find(editing, names::RATES)?;
    let unit = stated.or_else(|| unit::of_cells(&editing.document, rates?));
    match (unit, rates) {
        (None, Some(rates)) if new_data => {
            let problem = "nothing shows whether this column holds 3.109 or 0.03109. Give it a percent format, or put percent or decimal in a cell named rb_set_unit.";
            Err(editing
                .place(rates.first())
                .refuse("ambiguous-unit", problem))
        }
        _ => Ok(unit),
    }
}

/// Old data just under the named range would stay behind, and be taken for part of the new.
fn check_no_rows_below(editing: &Editing) -> Result<()> {
    let Some((dates, rates)) = find(editing, names::DATES)?.zip(find(editing, names::RATES)?)
    else {
        return Ok(());
    };
    let below = [dates, rates].map(|region| CellRef {
        sheet: region.sheet,
        at: region.area.last.offset(1, 0),
    });
    if below.iter().all(|spot| {
        editing.document.value(*spot).number().is_some() && !editing.document.has_formula(*spot)
    }) {
        let problem =
            "the data goes on below rb_dates and rb_rates. Extend both, or --map, to its last row.";
        return Err(editing.place(below[0]).refuse("cells-in-the-way", problem));
    }
    Ok(())
}

fn make_room(editing: &mut Editing, entry: &Entry, all: &[Entry]) -> Result<()> {
    let (region, wanted) = (locate(editing, &entry.name)?, entry.values.len());
    // The residuals are one fewer than the rates, and may share their block.
    if region.count() == wanted as u64
        || (region.count() == wanted as u64 + 1
            && entry.name.name.eq_ignore_ascii_case("rb_residuals"))
        || entry.kind == Kind::Word && wanted == 1
    {
        return Ok(());
    }
    let what = format!(
        "{} must go from {} to {}",
        entry.name.name,
        counted(region.count() as usize, "cell"),
        wanted
    );
    if wanted == 1 && !entry.name.name.to_lowercase().starts_with("rb_curve")
        || region.area.first.column != region.area.last.column
    {
        return Err(editing.place(region.first()).refuse("broken-name", format!("{what}, and only a column of results can change its length. Mend the name under Formulas, Name Manager.")));
    }
    let same_rows = |other: &Region| {
        other.sheet == region.sheet
            && other.area.first.row == region.area.first.row
            && other.area.last.row == region.area.last.row
    };
    let peers: Vec<&Entry> = all
        .iter()
        .filter(|other| {
            other.values.len() == wanted
                && locate(editing, &other.name).is_ok_and(|other| same_rows(&other))
        })
        .collect();
    let columns = peers
        .iter()
        .map(|peer| locate(editing, &peer.name))
        .collect::<Result<Vec<_>>>()?;
    // A name for a single cell is the top of its column, and would not grow by itself.
    for (peer, column) in peers.iter().zip(&columns) {
        editing.document.spell_as_range(&peer.name, *column);
    }
    editing
        .document
        .resize(&columns, wanted)
        .map_err(|obstacle| blocked(editing, &what, obstacle))
}

fn datum(value: &Value, kind: Kind, epoch: Option<Epoch>, unit: Unit) -> Datum {
    match (value, kind) {
        (Value::Number(rate), Kind::Rate) => Datum::Number(unit.of_decimal(*rate)),
        (Value::Number(serial), Kind::Date) => {
            let date = Epoch::Of1900.date(*serial);
            let serial = date.zip(epoch).and_then(|(date, epoch)| epoch.serial(date));
            serial.map_or_else(
                || Datum::Text(date.unwrap_or_default().to_string()),
                Datum::Number,
            )
        }
        (Value::Number(number), _) => Datum::Number(*number),
        (Value::Text(text), _) => Datum::Text(text.to_string()),
        _ => Datum::Blank,
    }
}

/// A flag beats the template, so the template must show the value that was used.
pub fn record_settings(
    editing: &mut Editing,
    updates: Vec<(&Setting, Option<settings::Value>)>,
) -> Result<()> {
    for (setting, value) in &updates {
        let Some(region) = find(editing, &setting.defined_name())? else {
            continue;
        };
        if region.count() > 1 || editing.document.has_formula(region.first()) {
            let message = format!(
                "--{} was used, but {} still shows the template's own value.",
                setting.name,
                setting.defined_name()
            );
            editing
                .warnings
                .push(Warning::new("setting-overridden", message));
            continue;
        }
        let datum = match value {
            Some(settings::Value::Number(number)) => Datum::Number(
                unit::by_format(editing.document.shown(region.first()))
                    .unwrap_or(Unit::Decimal)
                    .of_decimal(*number),
            ),
            Some(settings::Value::Count(count)) => Datum::Number(*count as f64),
            Some(other) => Datum::Text(other.to_string()),
            None => Datum::Blank,
        };
        editing.document.set(region.first(), &datum);
    }
    Ok(())
}
