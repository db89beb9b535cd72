//! The formula engine.
//!
//! Only this file knows `cellrune`, which runs no macros, follows no links and reads no clock.

use crate::xlsx::{Address, ReadError};
use crate::xlsx::{CellRef, Datum, Document, references};
use cellrune::{
    CalculationCellId, CalculationCellResult, CalculationIssueCode, CalculationLimits,
    CalculationOptions, CancellationToken, CellAddress, CellContent, CellValue, EditBatch,
    ExcelError, MaterializedResultOrigin, OpenOptions, ReadLimits, ReadOptions, RecalculationMode,
    SessionLimits, SheetId, WorkbookCalculationSession, WorkbookChange, WorkbookDraft,
};

/// Sizes are limited where a file is opened, so the engine's own, lower limits are lifted.
const PLENTY: usize = 100_000_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Value(Datum),
    /// The cell cannot be computed, for this cause.
    Unable(String),
    /// The cell depends on one that cannot be computed.
    Blocked,
}

impl Answer {
    pub fn value(self) -> Option<Datum> {
        match self {
            Self::Value(value) => Some(value),
            _ => None,
        }
    }

    /// Reads the cell as Solver does: empty is 0, and anything else that is not a number is NaN.
    pub fn number(&self) -> f64 {
        match self {
            Self::Value(Datum::Blank) => 0.0,
            Self::Value(Datum::Number(number)) => *number,
            _ => f64::NAN,
        }
    }
}

pub struct Engine {
    session: WorkbookCalculationSession,
    options: CalculationOptions,
    /// The engine's id of each tab. A chart sheet has none.
    sheets: Vec<Option<SheetId>>,
    /// This keeps what `try_out` has overwritten, so that it can be restored.
    overwritten: Vec<(CalculationCellId, Option<CellContent>)>,
}

/// Saves the document without what the engine cannot take: data tables become plain values, and
/// constant offsets are resolved.
fn simplified(document: &Document) -> Result<Vec<u8>, ReadError> {
    let mut copy = document.clone();
    for (sheet, tab) in document.tabs.iter().enumerate() {
        for (at, formula) in tab.xml.saved_formulas() {
            if formula.is("dataTable") {
                copy.sheet_mut(sheet).cell_mut(at).formula = None;
            } else if formula.text.contains("OFFSET(") {
                let resolved = references::without_constant_offsets(&formula.text);
                copy.sheet_mut(sheet).set_formula_text(at, resolved);
            }
        }
    }
    copy.to_bytes()
}

fn open_options() -> Result<OpenOptions, ReadError> {
    const GIGABYTE: u64 = 1 << 30;
    let limits = ReadLimits::default()
        .with_max_entry_uncompressed_bytes(GIGABYTE)?
        .with_max_total_uncompressed_bytes(GIGABYTE)?
        .with_max_cells_per_sheet(PLENTY as u64)?
        .with_max_total_cells(PLENTY as u64)?
        .with_max_compression_ratio(2000)?
        .with_max_total_formula_bytes(GIGABYTE)?;
    Ok(OpenOptions::new(ReadOptions::new(limits)))
}

fn calculation_options(seed: u64) -> Result<CalculationOptions, ReadError> {
    let limits = CalculationLimits::default()
        .with_max_array_cells(PLENTY as u64 / 10)?
        .with_max_function_iterations(PLENTY as u64)?
        .with_max_dependency_edges(PLENTY as u64)?;
    Ok(CalculationOptions::default()
        .with_limits(limits)
        .with_random_seed((seed ^ (seed >> 32)) as u32))
}

impl Engine {
    /// Loads a document and calculates all of it.
    pub fn open(document: &Document, seed: u64) -> Result<Self, ReadError> {
        let opened = cellrune::open_xlsx_document_vec(simplified(document)?, open_options()?)?;
        let session = WorkbookCalculationSession::with_limits(
            WorkbookDraft::from_document(&opened),
            SessionLimits::new(PLENTY, PLENTY, PLENTY, 1, 100)?,
        );
        let sheets = document
            .tabs
            .iter()
            .map(|tab| {
                session
                    .workbook()
                    .sheet_by_name(&tab.name)
                    .map(cellrune::Sheet::id)
            })
            .collect();

        let mut engine = Self {
            session,
            options: calculation_options(seed)?,
            sheets,
            overwritten: Vec::new(),
        };
        engine.recalculate()?;
        Ok(engine)
    }

    fn id(&self, cell: CellRef) -> Result<CalculationCellId, ReadError> {
        let sheet = self.sheets[cell.sheet].ok_or(ReadError::NotAWorkbook)?;
        Ok(CalculationCellId::new(
            sheet,
            CellAddress::from_indices(cell.at.row + 1, cell.at.column + 1)?,
        ))
    }

    fn cell_ref(&self, id: CalculationCellId) -> Option<CellRef> {
        let sheet = self
            .sheets
            .iter()
            .position(|sheet| *sheet == Some(id.sheet_id()))?;
        Some(CellRef {
            sheet,
            at: Address::new(
                id.address().row().get() - 1,
                id.address().column().get() - 1,
            ),
        })
    }

    fn content(&self, id: CalculationCellId) -> Option<&CellContent> {
        Some(
            self.session
                .workbook()
                .sheet_by_id(id.sheet_id())?
                .cell(id.address())?
                .content(),
        )
    }

    fn apply(&mut self, changes: Vec<WorkbookChange>) -> Result<(), ReadError> {
        if !changes.is_empty() {
            self.session.apply_changes(
                self.session.workbook().semantic_revision(),
                EditBatch::new(changes),
            )?;
        }
        Ok(())
    }

    /// Types values into cells for good.
    pub fn set(&mut self, values: &[(CellRef, Datum)]) -> Result<(), ReadError> {
        let change = |(cell, datum): &(CellRef, Datum)| {
            let id = self.id(*cell)?;
            let value = match datum {
                Datum::Blank => return Ok(WorkbookChange::clear_cell(id.sheet_id(), id.address())),
                Datum::Number(number) => CellValue::number(*number)?,
                Datum::Text(text) => CellValue::Text(text.clone()),
                Datum::Bool(truth) => CellValue::Logical(*truth),
                Datum::Error(error) => {
                    CellValue::Error(ExcelError::from_spelling(error).unwrap_or(ExcelError::Value))
                }
            };
            Ok(WorkbookChange::set_cell_value(
                id.sheet_id(),
                id.address(),
                value,
            ))
        };
        self.apply(
            values
                .iter()
                .map(change)
                .collect::<Result<_, ReadError>>()?,
        )
    }

    /// Returns what `targets` would be with `values` typed in. The values stay until `restore`.
    pub fn try_out(
        &mut self,
        values: &[(CellRef, Datum)],
        targets: &[CellRef],
    ) -> Result<Vec<Answer>, ReadError> {
        for (cell, _) in values {
            let id = self.id(*cell)?;
            if self.overwritten.iter().all(|(other, _)| *other != id) {
                self.overwritten.push((id, self.content(id).cloned()));
            }
        }
        self.set(values)?;
        self.recalculate()?;
        targets.iter().map(|cell| self.value(*cell)).collect()
    }

    /// Undoes every `try_out`.
    pub fn restore(&mut self) -> Result<(), ReadError> {
        let change = |(id, content): (CalculationCellId, Option<CellContent>)| match &content {
            Some(CellContent::Literal(value)) => {
                WorkbookChange::set_cell_value(id.sheet_id(), id.address(), value.clone())
            }
            Some(CellContent::Formula(formula)) if let Some(text) = formula.text() => {
                WorkbookChange::set_cell_formula(id.sheet_id(), id.address(), text.clone())
            }
            _ => WorkbookChange::clear_cell(id.sheet_id(), id.address()),
        };
        let changes = self.overwritten.drain(..).map(change).collect();
        self.apply(changes)
    }

    pub fn recalculate(&mut self) -> Result<(), ReadError> {
        self.session.recalculate(
            RecalculationMode::Auto,
            self.options,
            CancellationToken::new(),
        )?;
        Ok(())
    }

    fn literal(&self, id: CalculationCellId) -> Answer {
        Answer::Value(match self.content(id) {
            Some(CellContent::Literal(value)) => datum(value),
            _ => Datum::Blank,
        })
    }

    /// Returns a cell's answer as of the last `recalculate`.
    pub fn value(&self, cell: CellRef) -> Result<Answer, ReadError> {
        let id = self.id(cell)?;
        Ok(self
            .session
            .calculation()
            .and_then(|all| all.materialized_cell(id))
            .map_or_else(|| self.literal(id), |cell| answer(cell.result())))
    }

    /// Lists every cell that a formula fills, with its answer and the cell that holds the formula.
    pub fn results(&self) -> Vec<(CellRef, Answer, CellRef)> {
        let result = |(id, cell): (CalculationCellId, &cellrune::MaterializedCalculationCell)| {
            let owner = match cell.origin() {
                MaterializedResultOrigin::LegacyArray { anchor, .. }
                | MaterializedResultOrigin::DynamicSpill { anchor, .. } => anchor,
                _ => id,
            };
            Some((
                self.cell_ref(id)?,
                answer(cell.result()),
                self.cell_ref(owner)?,
            ))
        };
        self.session
            .calculation()
            .into_iter()
            .flat_map(|all| all.materialized_cells())
            .filter_map(result)
            .collect()
    }

    /// Lists the formulas that read a cell directly.
    pub fn readers(&self, cell: CellRef) -> Vec<CellRef> {
        let dependents = self
            .id(cell)
            .ok()
            .and_then(|id| self.session.dependents(id));
        dependents
            .iter()
            .flat_map(|dependents| dependents.dependents())
            .filter_map(|reader| self.cell_ref(reader.cell()))
            .collect()
    }
}

fn datum(value: &CellValue) -> Datum {
    match value {
        CellValue::Number(number) => Datum::Number(number.get()),
        CellValue::Text(text) => Datum::Text(text.clone()),
        CellValue::Logical(truth) => Datum::Bool(*truth),
        CellValue::Error(error) => Datum::Error(error.as_str().to_owned()),
        _ => Datum::Blank,
    }
}

fn answer(result: &CalculationCellResult) -> Answer {
    let issue = match result {
        CalculationCellResult::Value(value) => return Answer::Value(datum(value)),
        CalculationCellResult::Unavailable(issue) => issue,
    };
    let detail = issue
        .detail()
        .map(|detail| format!(" ({})", crate::words::tidy(detail, 60)))
        .unwrap_or_default();
    Answer::Unable(match issue.code() {
        CalculationIssueCode::BlockedByUpstream => return Answer::Blocked,
        CalculationIssueCode::UnsupportedFunction => {
            format!("it calls a macro, an add-in or a function that ratebook lacks{detail}")
        }
        CalculationIssueCode::VolatileInputMissing => "it reads the clock".to_owned(),
        CalculationIssueCode::CircularReference => "it is part of a circular reference".to_owned(),
        _ => format!("it links to another file, or ratebook cannot evaluate it{detail}"),
    })
}
