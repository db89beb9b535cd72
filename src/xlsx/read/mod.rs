//! Opening a workbook of any format, told by its content, and streaming its cells into grids.

mod binary;
mod ods;

use super::address::{Address, MAX_COLUMNS, MAX_ROWS, Reference};
use super::error::ReadError;
use super::grid::{Content, Formula, Grid, Shown};
use super::package::Package;
use super::serial::Epoch;
use super::xml;
use binary::Marked;
use calamine::{Data, DataRef, Range, Reader, SheetType, Xls, Xlsb, Xlsx};
use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};

const MAX_UNPACKED_BYTES: u64 = 1_000_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Zip,
    /// The container of xls files, and of password-protected xlsx files.
    Compound,
}

impl Format {
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [b'P', b'K', 3 | 5, 4 | 6, ..] => Some(Self::Zip),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => Some(Self::Compound),
            _ => None,
        }
    }
}

type Stream = BufReader<File>;

enum Opened {
    Xlsx(Box<Xlsx<Stream>>),
    Xlsb(Box<Xlsb<Stream>>, Package),
    /// With the marked cells of each sheet.
    Xls(Box<Xls<Stream>>, Vec<Marked>),
    Ods(Vec<Grid>),
}

pub struct Workbook {
    opened: Opened,
    has_formulas: bool,
    /// The file asks to be recalculated, so its stored results may be placeholders.
    pub marked_for_recalculation: bool,
}

fn rewound(file: &File) -> io::Result<Stream> {
    let mut file = file.try_clone()?;
    file.rewind()?;
    Ok(BufReader::new(file))
}

/// calamine indexes past the end of some damaged files.
fn guarded<T>(read: impl FnOnce() -> Result<T, ReadError>) -> Result<T, ReadError> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| {
        Err(ReadError::Damaged(
            "its records are inconsistent".to_owned(),
        ))
    })
}

impl Workbook {
    pub fn open(file: &File, format: Format) -> Result<Self, ReadError> {
        guarded(|| match format {
            Format::Zip => Self::open_zip(file),
            Format::Compound => match Xls::new(rewound(file)?) {
                Ok(book) => Ok(Self::plain(Opened::Xls(
                    Box::new(book),
                    binary::xls(&xls_stream(file)?),
                ))),
                Err(_)
                    if matches!(
                        Xlsx::new(rewound(file)?),
                        Err(calamine::XlsxError::Password)
                    ) =>
                {
                    Err(ReadError::Password)
                }
                Err(error) => Err(error.into()),
            },
        })
    }

    fn plain(opened: Opened) -> Self {
        Self {
            opened,
            has_formulas: false,
            marked_for_recalculation: false,
        }
    }

    fn open_zip(file: &File) -> Result<Self, ReadError> {
        let mut package = Package::open(rewound(file)?)?;
        let parts = package.listing()?;
        if parts
            .iter()
            .fold(0, |total: u64, part| total.saturating_add(part.size))
            > MAX_UNPACKED_BYTES
        {
            return Err(ReadError::TooLargeUnpacked);
        }
        if package.has("encrypted-package") {
            return Err(ReadError::Password);
        }
        if package.has("xl/workbook.bin") {
            return Ok(Self::plain(Opened::Xlsb(
                Box::new(Xlsb::new(rewound(file)?)?),
                package,
            )));
        }
        if package.has("content.xml") {
            if package
                .text("META-INF/manifest.xml")
                .is_ok_and(|manifest| manifest.contains("encryption-data"))
            {
                return Err(ReadError::Password);
            }
            return Ok(Self::plain(Opened::Ods(ods::read(
                &package.text("content.xml")?,
            )?)));
        }
        let main = parts
            .iter()
            .find(|part| part.name.to_lowercase().ends_with("workbook.xml"))
            .ok_or(ReadError::NotAWorkbook)?;
        let settings = package.text(&main.name)?;
        let marked_for_recalculation = ["fullCalcOnLoad=\"1\"", "fullCalcOnLoad=\"true\""]
            .iter()
            .any(|mark| settings.contains(mark));
        let mut has_formulas = false;
        for part in parts
            .iter()
            .filter(|part| part.name.contains("worksheets") && part.name.ends_with(".xml"))
        {
            has_formulas = has_formulas || mentions_a_formula(package.stream(&part.name)?)?;
        }
        Ok(Self {
            opened: Opened::Xlsx(Box::new(Xlsx::new(rewound(file)?)?)),
            has_formulas,
            marked_for_recalculation,
        })
    }

    pub fn is_xlsx(&self) -> bool {
        matches!(self.opened, Opened::Xlsx(_))
    }

    /// The sheets that hold cells, in order.
    pub fn sheet_names(&self) -> Vec<String> {
        let sheets = match &self.opened {
            Opened::Xlsx(book) => book.sheets_metadata(),
            Opened::Xlsb(book, _) => book.sheets_metadata(),
            Opened::Xls(book, _) => book.sheets_metadata(),
            Opened::Ods(grids) => {
                return grids.iter().filter_map(|grid| grid.sheet.clone()).collect();
            }
        };
        sheets
            .iter()
            .filter(|sheet| sheet.typ == SheetType::WorkSheet)
            .map(|sheet| sheet.name.clone())
            .collect()
    }

    /// Each defined name in lower case, with its area if it stands for one.
    pub fn names(&self) -> Vec<(String, Option<Reference>)> {
        let names = match &self.opened {
            Opened::Xlsx(book) => book.defined_names(),
            Opened::Xlsb(book, _) => book.defined_names(),
            Opened::Xls(book, _) => book.defined_names(),
            Opened::Ods(_) => &[],
        };
        names
            .iter()
            .map(|(name, text)| (name.to_lowercase(), Reference::parse(text)))
            .collect()
    }

    pub fn grid(&mut self, sheet: &str) -> Result<Grid, ReadError> {
        let epoch = |is_1904: bool| {
            if is_1904 {
                Epoch::Of1904
            } else {
                Epoch::Of1900
            }
        };
        guarded(|| match &mut self.opened {
            Opened::Xlsx(book) => {
                let grid = Grid::new(Some(sheet), epoch(book.has_1904_epoch()));
                read_xlsx(book, sheet, grid, self.has_formulas)
            }
            Opened::Xlsb(book, package) => {
                let marked = xlsb_marked(package, sheet)?;
                let mut grid = Grid::new(Some(sheet), epoch(book.has_1904_epoch()));
                let mut cells = book.worksheet_cells_reader(sheet)?;
                while let Some(cell) = cells.next_cell()? {
                    add(
                        &mut grid,
                        cell.get_position(),
                        cell.get_value(),
                        shown(&marked, cell.get_position()),
                    );
                }
                Ok(grid)
            }
            Opened::Xls(book, marked) => {
                let marked = book
                    .sheet_names()
                    .iter()
                    .position(|name| name == sheet)
                    .and_then(|index| marked.get(index));
                let grid = Grid::new(Some(sheet), epoch(book.has_1904_epoch()));
                Ok(from_range(
                    grid,
                    &book.worksheet_range(sheet)?,
                    marked.unwrap_or(&Marked::new()),
                ))
            }
            Opened::Ods(grids) => Ok(grids
                .iter()
                .find(|grid| grid.sheet.as_deref() == Some(sheet))
                .cloned()
                .unwrap_or_default()),
        })
        .map(Grid::finish)
    }
}

/// A quick look that saves a second pass over sheets of plain values.
fn mentions_a_formula(mut xml: impl Read) -> io::Result<bool> {
    let mut buffer = vec![0; 1 << 16];
    let mut kept = 0;
    loop {
        let end = kept + xml.read(&mut buffer[kept..])?;
        let seen = &buffer[..end];
        let opens_f = |at: usize| {
            at > 0
                && matches!(seen[at - 1], b'<' | b':')
                && matches!(seen.get(at + 1), Some(b'>' | b' '))
        };
        if end == kept || memchr::memchr_iter(b'f', seen).any(opens_f) {
            return Ok(end > kept);
        }
        kept = end.min(2);
        buffer.copy_within(end - kept..end, 0);
    }
}

fn read_xlsx(
    book: &mut Xlsx<Stream>,
    sheet: &str,
    mut grid: Grid,
    has_formulas: bool,
) -> Result<Grid, ReadError> {
    let mut cells = book.worksheet_cells_reader(sheet)?;
    let shown = |style: &calamine::Style| {
        style
            .number_format
            .as_ref()
            .map_or(Shown::Plain, |format| Shown::by_format(&format.format_code))
    };
    let formats: Vec<Shown> = cells.styles().iter().map(shown).collect();
    while let Some((cell, style)) = cells.next_cell_with_style_id()? {
        add(
            &mut grid,
            cell.get_position(),
            cell.get_value(),
            formats.get(style).copied().unwrap_or_default(),
        );
    }
    drop(cells);
    if has_formulas {
        let mut cells = book.worksheet_cells_reader(sheet)?;
        while let Some(cell) = cells.next_cell_with_formula()? {
            if let Some(text) = cell.formula {
                grid.formulas.insert(
                    Address::new(cell.pos.0, cell.pos.1),
                    Formula {
                        text,
                        has_value: cell.value != DataRef::Empty,
                    },
                );
            }
        }
    }
    Ok(grid)
}

fn xls_stream(file: &File) -> io::Result<Vec<u8>> {
    let mut container = cfb::CompoundFile::open(rewound(file)?)?;
    let (name, mut bytes) = (
        if container.exists("Workbook") {
            "Workbook"
        } else {
            "Book"
        },
        Vec::new(),
    );
    container.open_stream(name)?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn xlsb_marked(package: &mut Package, sheet: &str) -> Result<Marked, ReadError> {
    if !package.has("xl/styles.bin") {
        return Ok(Marked::new());
    }
    let id = binary::xlsb_sheets(&package.bytes("xl/workbook.bin")?)
        .into_iter()
        .find(|(name, _)| name == sheet)
        .map(|(_, id)| id);
    let links = package.text("xl/_rels/workbook.bin.rels")?;
    let target = xml::tags(&links, "Relationship")?
        .iter()
        .find(|link| link.get("Id") == id)
        .and_then(|link| link.get("Target"));
    let part = super::package::resolve("xl/workbook.bin", &target.unwrap_or_default());
    Ok(binary::xlsb_sheet(
        &package.bytes(&part)?,
        &binary::xlsb_styles(&package.bytes("xl/styles.bin")?),
    ))
}

fn shown(marked: &Marked, (row, column): (u32, u32)) -> Shown {
    marked
        .get(&Address::new(row, column))
        .copied()
        .unwrap_or_default()
}

fn from_range(mut grid: Grid, range: &Range<Data>, marked: &Marked) -> Grid {
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, data) in range.used_cells() {
        let value = match data {
            Data::Int(number) => DataRef::Int(*number),
            Data::Float(number) => DataRef::Float(*number),
            Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
                DataRef::SharedString(text)
            }
            Data::Bool(truth) => DataRef::Bool(*truth),
            Data::DateTime(moment) => DataRef::DateTime(*moment),
            Data::Error(error) => DataRef::Error(error.clone()),
            Data::Empty => DataRef::Empty,
        };
        let position = (top + row as u32, left + column as u32);
        add(&mut grid, position, &value, shown(marked, position));
    }
    grid
}

fn add(grid: &mut Grid, (row, column): (u32, u32), value: &DataRef, shown: Shown) {
    if row >= MAX_ROWS || column >= MAX_COLUMNS {
        return;
    }
    let at = Address::new(row, column);
    match value {
        DataRef::Int(number) => grid.add(at, Content::Number(*number as f64, shown)),
        DataRef::Float(number) if number.is_finite() => {
            grid.add(at, Content::Number(*number, shown))
        }
        DataRef::Float(_) => grid.add(at, Content::Text("#NUM!")),
        DataRef::DateTime(moment) => grid.add(at, Content::Number(moment.as_f64(), Shown::Date)),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            grid.add(at, Content::Text(text))
        }
        DataRef::SharedString(text) => grid.add(at, Content::Text(text)),
        DataRef::Bool(truth) => grid.add(at, Content::Text(if *truth { "TRUE" } else { "FALSE" })),
        DataRef::Error(error) => grid.add(at, Content::Text(&error.to_string())),
        DataRef::Empty => {}
    }
}
