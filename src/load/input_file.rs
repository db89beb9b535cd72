//! A job's input file: a publisher's rates, a template, or one of our own workbooks.

use super::history::{History, continue_origin};
use super::our_workbook::{
    OurWorkbook, check_format, has_result_names, is_ours, recorded_series, refuse_projection_report,
};
use crate::error::{Place, Result};
use crate::input::{DefinedNames, Edition, EmbeddedTables, SeriesList, SeriesReading, Source};
use crate::request::{JOB_NAME, Layers, SavedSettings, Settings};
use crate::results::names;
use crate::words::folded;

pub struct InputFile {
    source: Source,
    names: Option<DefinedNames>,
    is_ours: bool,
    pasted: PastedTable,
}

/// The input workbook has names for one series, but a user may paste a whole download over them.
#[derive(Clone, Copy, PartialEq)]
enum PastedTable {
    None,
    /// The workbook's own `series` cell chooses among its series.
    Chosen,
    /// Nothing chooses among so many series, so the one under the names is read.
    Unchosen(usize),
}

impl InputFile {
    /// Adds the settings that the file holds to `layers`.
    pub fn open(mut source: Source, layers: &mut Layers) -> Result<Self> {
        let mut names = DefinedNames::of(&source);
        // A job workbook's settings are for its own job. Any other may only read one of its sheets.
        if names.take_if(|names| names.has(JOB_NAME)).is_some()
            && layers.sheet_to_search().is_none()
        {
            let problem = "this workbook describes a whole job. Give it alone, as in `ratebook \
                FILE`, or drop it on the program.";
            return Err(source.place.refuse("job-workbook", problem));
        }
        let is_ours = names.as_ref().is_some_and(is_ours);
        if let Some(names) = &names {
            refuse_projection_report(&mut source, names)?;
            check_format(&mut source, names)?;
            layers.add_workbook(SavedSettings::read(&mut source, names, is_ours)?);
        }
        let mut file = Self {
            source,
            names,
            is_ours,
            pasted: PastedTable::None,
        };
        file.pasted = file.find_pasted_table(layers).unwrap_or(PastedTable::None);
        Ok(file)
    }

    /// A template is left out, as the columns beside its rates are its own workings.
    fn find_pasted_table(&mut self, layers: &Layers) -> Option<PastedTable> {
        let is_an_input = |defined: &&DefinedNames| !self.is_ours && !has_result_names(defined);
        let dates = self
            .names
            .as_ref()
            .filter(is_an_input)?
            .reference(names::DATES)?;
        let list = SeriesList::of(&mut self.source, Some(&dates.sheet)).ok();
        let list = list.filter(SeriesList::has_several)?;

        let options = layers.merged().series_options();
        let is_found = || {
            let refusal = History::of_series(&list, &self.source, &options).err();
            refusal.is_none_or(|error| error.code() != "no-such-series")
        };
        Some(match !options.series.is_empty() && is_found() {
            true => PastedTable::Chosen,
            false => PastedTable::Unchosen(list.candidates().len()),
        })
    }

    pub fn has_place_for_data(&self) -> bool {
        let names = self.names.as_ref();
        names.is_some_and(|defined| defined.has(names::DATES) && defined.has(names::RATES))
    }

    /// Finds the file's series. There are none in a workbook whose place for data is empty.
    pub fn find_series(&mut self, layers: &Layers) -> Result<Option<SeriesList>> {
        let is_read_by_names = self.is_read_by_names(layers);
        match &self.names {
            Some(defined) if self.is_ours && !defined.has(names::DATES) => Ok(None),
            Some(defined) if is_read_by_names => defined.series_under(
                &mut self.source,
                names::DATES,
                names::RATES,
                Edition::Editable,
            ),
            _ => SeriesList::of(&mut self.source, layers.sheet_to_search().as_deref()).map(Some),
        }
    }

    /// Reads the history, and records in `layers` how it was read.
    pub fn read(
        &mut self,
        series_list: Option<SeriesList>,
        layers: &mut Layers,
    ) -> Result<History> {
        let is_read_by_names = self.is_read_by_names(layers);
        if is_read_by_names {
            layers.read_by_names();
        }

        let mut history = match series_list {
            Some(series_list) => self.read_series(&series_list, layers)?,
            None => self.read_embedded_panel(layers)?,
        };
        if let Some(reading) = history
            .series
            .as_mut()
            .filter(|_| self.is_ours && is_read_by_names)
        {
            self.continue_record(reading, layers)?;
        }
        if let (PastedTable::Unchosen(count), Some(reading)) = (self.pasted, &mut history.series)
            && is_read_by_names
        {
            let message = format!(
                "The sheet has {count} series, and only the one under rb_rates was used. To choose \
                 another, type its header under series on Settings."
            );
            reading.origin.warn("columns-ignored", message);
        }
        if let Some(compounding) = layers.merged().history_compounding() {
            history.make_continuous(compounding, &self.source.place)?;
        }
        history.place = Some(self.source.place.clone());
        Ok(history)
    }

    pub fn place(&self) -> &Place {
        &self.source.place
    }

    /// The file, unless it is one of our workbooks.
    pub fn unless_ours(&mut self) -> Option<&mut Source> {
        (!self.is_ours).then_some(&mut self.source)
    }

    /// Any other file is closed here, as Windows does not replace a file that is open.
    pub fn into_our_workbook(self) -> Option<OurWorkbook> {
        let names = self.names.filter(|_| self.is_ours)?;
        Some(OurWorkbook {
            source: self.source,
            names,
        })
    }

    /// A workbook with a place for data is read there, unless the settings point elsewhere in it.
    fn is_read_by_names(&self, layers: &Layers) -> bool {
        let Some(defined) = self.names.as_ref().filter(|_| self.has_place_for_data()) else {
            return false;
        };
        let asked = layers.asked_series();
        let is_data_sheet = |sheet: &String| {
            let dates = defined.reference(names::DATES);
            dates.is_some_and(|dates| folded(&dates.sheet) == folded(sheet))
        };

        if self.is_ours {
            // It holds one series, so the flags that first chose that need not be taken off.
            let sheets = self.source.sheet_names();
            asked
                .sheet
                .is_none_or(|sheet| is_data_sheet(&sheet) || !sheets.contains(&sheet))
        } else {
            self.pasted != PastedTable::Chosen
                && asked.series.is_empty()
                && asked.sheet.as_ref().is_none_or(is_data_sheet)
        }
    }

    /// The model decides whether the file is read as one series or as a panel of tenors.
    fn read_series(&self, series_list: &SeriesList, layers: &mut Layers) -> Result<History> {
        let settings = layers.merged();
        let model = settings.model()?;
        let options = settings.series_options();

        if model.panel().is_none() {
            let history = History::of_series(series_list, &self.source, &options)?;
            if let Some(reading) = &history.series {
                layers.record_reading(&reading.choices);
            }
            return Ok(history);
        }

        let Some(panel) = series_list.panel(&self.source, &options)? else {
            let problem = format!(
                "{} is fitted to the yields of several tenors. Give a column for each, headed \
                 like 3M or 10Y, or take vasicek for one series.",
                model.title()
            );
            return Err(self.source.place.refuse("no-tenors", problem));
        };
        if let Some(choices) = &panel.choices {
            layers.record_reading(choices);
        }
        Ok(History {
            panel: Some(panel),
            ..History::default()
        })
    }

    fn read_embedded_panel(&mut self, layers: &mut Layers) -> Result<History> {
        let Some(defined) = &self.names else {
            return Ok(History::default());
        };
        let mut tables = EmbeddedTables {
            source: &mut self.source,
            names: defined,
            edition: Edition::Editable,
        };
        let panel = tables.panel()?;

        if panel.is_some() {
            let recorded = Settings::recorded(&mut self.source, defined).unwrap_or_default();
            layers.continue_panel(&recorded, &self.source.file_name)?;
        }
        Ok(History {
            panel,
            ..History::default()
        })
    }

    fn continue_record(&mut self, reading: &mut SeriesReading, layers: &mut Layers) -> Result<()> {
        let Some(defined) = &self.names else {
            return Ok(());
        };
        // A damaged record loses the account of the data, but the Data sheet is still good.
        let Ok(Some(earlier)) = recorded_series(&mut self.source, defined) else {
            return Ok(());
        };
        let Ok(recorded) = Settings::recorded(&mut self.source, defined) else {
            return Ok(());
        };

        if let Some(wanted) = layers.asked_series().only_series()
            && let Some(name) = recorded.series_options().only_series()
            && wanted != "all"
            && folded(name) != folded(wanted)
        {
            let problem = format!(
                "this workbook holds one series, and it is not \"{wanted}\". Leave out --series, \
                 or run on the original file."
            );
            return Err(self.source.place.refuse("no-such-series", problem));
        }

        continue_origin(reading, earlier, &self.source.file_name);
        layers.continue_reading(&recorded);
        Ok(())
    }
}
