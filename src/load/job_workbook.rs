//! A workbook that describes a job, read as the arguments and the settings of that job.

use crate::error::{Place, Result};
use crate::input::{DefinedNames, Source};
use crate::request::{
    JOB_NAME, JobCell, JobKind, JobTable, ProjectOptions, Settings, TableUse, file_beside,
};
use crate::words::{folded, quoted};
use crate::xlsx::{Content, Grid};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// A curve that is listed by maturity, with notes beside it, has no more columns than this.
const MOST_COLUMNS_OF_A_LIST: usize = 20;

pub struct JobWorkbook {
    pub kind: JobKind,
    pub settings: Settings,
    pub history: Option<PathBuf>,
    /// This is the user's own model, if a projection names one.
    pub model: Option<PathBuf>,
    pub options: ProjectOptions,
    /// The result's name ends in this.
    pub extension: &'static str,
    /// These are the tables that are read from the workbook's own sheets.
    pub pasted: Vec<(&'static JobTable, Rc<Grid>)>,
    pub unread: Vec<UnreadSheet>,
}

/// A sheet that is not empty, although a file is named in its place.
pub struct UnreadSheet {
    pub table: &'static JobTable,
    pub grid: Rc<Grid>,
    /// This cell names the file.
    pub cell: Place,
}

/// The cells and the sheets of a job workbook.
struct Reader<'a> {
    source: &'a mut Source,
    names: &'a DefinedNames,
    folder: &'a Path,
}

impl JobWorkbook {
    /// The result is `None` for a workbook that describes no job.
    pub fn read(path: &Path, source: &mut Source, names: &DefinedNames) -> Result<Option<Self>> {
        if !names.has(JOB_NAME) {
            return Ok(None);
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut reader = Reader {
            source,
            names,
            folder,
        };
        let kinds = JobKind::ALL.map(JobKind::name);
        let Some(kind) = reader
            .choice(JOB_NAME, &kinds)?
            .map(|index| JobKind::ALL[index])
        else {
            let problem =
                "the cell that names the job is empty or gone. Start again from `ratebook new`.";
            return Err(reader.source.place.refuse("bad-setting", problem));
        };

        let settings = Settings::of_job(reader.source, names, folder)?;
        let mut job = Self {
            kind,
            extension: reader
                .extension(kind)?
                .unwrap_or(settings.usual_extension()),
            settings,
            history: None,
            model: reader.file(&JobCell::MODEL.defined_name())?,
            options: reader.project_options()?,
            pasted: Vec::new(),
            unread: Vec::new(),
        };
        for table in kind.tables() {
            job.find_table(&mut reader, table, path)?;
        }

        if job.options.scenarios.is_some() {
            job.settings = job.settings.without_a_model();
            let is_unused = |table: &JobTable| {
                table
                    .setting()
                    .is_some_and(|setting| job.settings.given_value(setting).is_none())
            };
            job.pasted.retain(|(table, _)| !is_unused(table));
        }
        Ok(Some(job))
    }

    /// A table is in the file that its cell names, or else on its sheet, unless that is empty.
    fn find_table(
        &mut self,
        reader: &mut Reader,
        table: &'static JobTable,
        workbook: &Path,
    ) -> Result<()> {
        let (file, naming_cell) = match table.setting() {
            Some(setting) => (None, self.settings.cell_that_replaces(setting)),
            None => {
                let name = table.defined_name();
                (
                    reader.file(&name)?,
                    reader.texts(&name)?.pop().map(|(_, cell)| cell),
                )
            }
        };
        let grid = match naming_cell {
            None => reader.filled_sheet(table)?,
            Some(cell) => {
                // The sheet may be gone, as the job does not need it.
                let grid = reader.filled_sheet(table).unwrap_or_default();
                self.unread
                    .extend(grid.map(|grid| UnreadSheet { table, grid, cell }));
                None
            }
        };
        if let Some(grid) = &grid {
            refuse_eiopas_sheet(grid, &reader.source.place.sheet(Some(table.sheet)))?;
        }
        let is_pasted = grid.is_some();
        self.pasted.extend(grid.map(|grid| (table, grid)));

        let file = file.or(is_pasted.then(|| workbook.to_owned()));
        match table.usage {
            TableUse::Cases => {
                self.options.cases = file;
                self.options.cases_sheet = is_pasted.then_some(table.sheet);
                return Ok(());
            }
            TableUse::History => self.history = file,
            TableUse::Setting(_) => {}
        }
        if is_pasted {
            let sheet = reader.source.place.sheet(Some(table.sheet));
            self.settings.read_from_sheet(table, workbook, sheet);
        }
        Ok(())
    }
}

/// EIOPA's curves are read with the parameters and the dates on the other sheets of its workbook.
fn refuse_eiopas_sheet(grid: &Grid, sheet: &Place) -> Result<()> {
    let is_its_label =
        |content| matches!(content, Content::Text(text) if folded(text).starts_with("coupon_freq"));
    let has_many_curves = grid.columns().count() > MOST_COLUMNS_OF_A_LIST;
    if has_many_curves && grid.cells().any(|(_, content)| is_its_label(content)) {
        let problem = "this is one sheet of EIOPA's workbook, and ratebook needs the others too. \
            Empty this sheet, and name that workbook under curve on Settings.";
        return Err(sheet.refuse("bad-setting", problem));
    }
    Ok(())
}

impl Reader<'_> {
    /// Gives the kind of file that the workbook asks for, if it has a cell for that.
    fn extension(&mut self, kind: JobKind) -> Result<Option<&'static str>> {
        let Some(cell) = kind.cells().iter().find(|cell| !cell.choices.is_empty()) else {
            return Ok(None);
        };
        let chosen = self.choice(&cell.defined_name(), cell.choices)?;
        Ok(chosen.map(|index| cell.choices[index]))
    }

    /// Lists the text of each filled cell of a name, with its place.
    fn texts(&mut self, name: &str) -> Result<Vec<(String, Place)>> {
        let Some((grid, reference)) = self.names.locate(self.source, name)? else {
            return Ok(Vec::new());
        };
        let sheet = self.source.place.sheet(Some(&reference.sheet));
        let cells = grid.within(reference.area);
        Ok(cells
            .map(|(at, content)| (content.describe(), sheet.cell(at)))
            .collect())
    }

    /// Gives the index of the one of `choices` that a cell holds, unless it is blank.
    fn choice(&mut self, name: &str, choices: &[&str]) -> Result<Option<usize>> {
        let find = |(text, cell): (String, Place)| {
            let index = choices
                .iter()
                .position(|choice| choice.eq_ignore_ascii_case(text.trim()));
            index.ok_or_else(|| {
                let problem = format!(
                    "{} is none of {}. Choose one of them.",
                    quoted(&text),
                    choices.join(", ")
                );
                cell.refuse("bad-setting", problem)
            })
        };
        self.texts(name)?.pop().map(find).transpose()
    }

    fn file(&mut self, name: &str) -> Result<Option<PathBuf>> {
        let named = self.texts(name)?.pop();
        named
            .map(|(text, cell)| file_beside(self.folder, &text, &cell))
            .transpose()
    }

    /// Lists the cells of a name, each of which is written like `a=b`.
    fn pairs(&mut self, cell: &JobCell) -> Result<Vec<String>> {
        let check = |(text, place): (String, Place)| match text.contains('=') {
            true => Ok(text),
            false => Err(place.refuse(
                "bad-setting",
                format!("{} has no = in it. {}", quoted(&text), cell.help),
            )),
        };
        self.texts(&cell.defined_name())?
            .into_iter()
            .map(check)
            .collect()
    }

    fn project_options(&mut self) -> Result<ProjectOptions> {
        Ok(ProjectOptions {
            scenarios: self.file(&JobCell::SCENARIOS.defined_name())?,
            map: self.pairs(&JobCell::MAP)?,
            set: self.pairs(&JobCell::SET)?,
            worst: self.pairs(&JobCell::WORST)?,
            ..ProjectOptions::default()
        })
    }

    /// A sheet that is gone may only have been renamed, and its table must not drop out unseen.
    fn filled_sheet(&mut self, table: &JobTable) -> Result<Option<Rc<Grid>>> {
        if !self
            .source
            .sheet_names()
            .iter()
            .any(|name| name == table.sheet)
        {
            let problem = format!(
                "the sheet {} is gone. Add a sheet of that name again, and leave it empty if the job \
                 has no such table.",
                quoted(table.sheet)
            );
            return Err(self.source.place.refuse("no-such-sheet", problem));
        }
        let grid = self.source.grid(table.sheet)?;
        Ok((!grid.is_empty()).then_some(grid))
    }
}
