//! Making a template's blocks as long as their new contents, and saying what stood in the way.

use super::entries::Entry;
use super::template_names::{find, locate};
use crate::error::{Error, Result, Warning};
use crate::results::names;
use crate::template::editing::Editing;
use crate::words::counted;
use crate::xlsx::{CellRef, Kind, Obstacle, Region};

/// Old data just under the named range would stay behind, and be taken for part of the new.
pub fn check_no_data_below(editing: &Editing) -> Result<()> {
    let dates = find(editing, names::DATES)?;
    let rates = find(editing, names::RATES)?;
    let Some((dates, rates)) = dates.zip(rates) else {
        return Ok(());
    };

    let below = |region: Region| CellRef {
        sheet: region.sheet,
        at: region.area.last.offset(1, 0),
    };
    let is_typed_number = |cell: CellRef| {
        editing.document.value(cell).number().is_some() && !editing.document.has_formula(cell)
    };
    if is_typed_number(below(dates)) && is_typed_number(below(rates)) {
        let problem =
            "the data goes on below rb_dates and rb_rates. Extend both, or --map, to its last row.";
        return Err(editing
            .place(below(dates))
            .refuse("cells-in-the-way", problem));
    }
    Ok(())
}

/// Resizes the column of `entry`, with every other on the same rows that needs the same length.
pub fn make_room(editing: &mut Editing, entry: &Entry, entries: &[Entry]) -> Result<()> {
    let region = locate(editing, &entry.name)?;
    let length = entry.values.len();
    if fits(entry, region) {
        return Ok(());
    }

    let change = format!(
        "{} must go from {} to {length}",
        entry.name.name,
        counted(region.count() as usize, "cell")
    );
    // A curve is a column even if it has only one maturity.
    let is_single_figure = length == 1 && !entry.key.starts_with("rb_curve");
    let is_one_column = region.area.first.column == region.area.last.column;
    if is_single_figure || !is_one_column {
        let problem = format!(
            "{change}, and only a column of results can change its length. Mend the name under \
             Formulas, Name Manager."
        );
        return Err(editing.place(region.first()).refuse("broken-name", problem));
    }

    let mut peers = Vec::new();
    for other in entries.iter().filter(|other| other.values.len() == length) {
        if let Ok(column) = locate(editing, &other.name)
            && on_same_rows(column, region)
        {
            peers.push((&other.name, column));
        }
    }
    // A name for a single cell is the top of its column, and would not grow by itself.
    for (name, column) in &peers {
        editing.document.spell_as_range(name, *column);
    }

    let columns: Vec<Region> = peers.into_iter().map(|(_, column)| column).collect();
    let resized = editing.document.resize(&columns, length);
    resized.map_err(|obstacle| blocked(editing, &change, obstacle))
}

fn fits(entry: &Entry, region: Region) -> bool {
    let length = entry.values.len() as u64;
    // The residuals are one fewer than the rates, and may share their block.
    let shares_data_block = entry.key == names::RESIDUALS && region.count() == length + 1;
    // A word such as "none" goes at the top of a column of any length.
    let is_one_word = entry.kind == Kind::Word && length == 1;

    region.count() == length || shares_data_block || is_one_word
}

fn on_same_rows(left: Region, right: Region) -> bool {
    left.sheet == right.sheet
        && left.area.first.row == right.area.first.row
        && left.area.last.row == right.area.last.row
}

/// `change` says what met the obstacle, such as "rb_rates must go from 12 cells to 119".
pub fn blocked(editing: &Editing, change: &str, obstacle: Obstacle) -> Error {
    let place = &editing.source.place;
    let problem = match obstacle {
        Obstacle::InTheWay(cells) => format!(
            "other cells are in the way: {}. Move them above or beside the block.",
            editing.labels(cells)
        ),
        Obstacle::Stranded(cells) => format!(
            "formulas point at rows that would go: {}. Point them at an rb_ name, or at the whole \
             range.",
            editing.labels(cells)
        ),
        Obstacle::Rigid(cell) => format!(
            "{} is an array formula, a data table or a table's total row, which cannot follow. \
             Use ordinary formulas beside the block.",
            editing.labels([cell])
        ),
        Obstacle::PastLastRow => {
            let problem =
                "that is past Excel's last row. Shorten the data with --from or --resample.";
            return place.refuse("limit", format!("{change}, but {problem}"));
        }
        Obstacle::Unreadable(error) => return editing.unreadable(error),
    };
    place.refuse("cells-in-the-way", format!("{change}, but {problem}"))
}

/// Warns of the cells for which resizing had to guess what the user meant.
pub fn warn_of_guesses(editing: &mut Editing) {
    let mut notes = std::mem::take(&mut editing.document.notes);
    notes.partial.sort_unstable();
    notes.partial.dedup();

    if !notes.partial.is_empty() {
        let message = format!(
            "These formulas read only part of a block that changed length, and now keep the same \
             distance from its end: {}. Check that this is what they mean.",
            editing.labels(notes.partial)
        );
        editing
            .warnings
            .push(Warning::new("check-references", message));
    }
    if !notes.left_blank.is_empty() {
        let message = format!(
            "A table has grown, but its typed columns stop at {}. Formulas over them miss the new \
             rows.",
            editing.labels(notes.left_blank)
        );
        editing
            .warnings
            .push(Warning::new("columns-left-blank", message));
    }
}
