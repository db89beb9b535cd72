//! The tables that a job reads besides its history: from their own files, or from a workbook of ours that holds them.

use super::{
    CashFlowReading, CurveReading, DefinedNames, InstrumentReading, Origin, PanelReading, Source,
    Table, read_pairs,
};
use crate::error::{Result, Warning};
use crate::request::{Key, Settings};
use std::path::Path;

/// A table that our workbooks hold: once to be edited, and once more in the record of the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableKind {
    Curve,
    OptionQuotes,
    Instruments,
    Panel,
    CashFlows,
}

impl TableKind {
    pub const ALL: [Self; 5] = [
        Self::Curve,
        Self::OptionQuotes,
        Self::Instruments,
        Self::Panel,
        Self::CashFlows,
    ];

    fn key(self) -> &'static str {
        [
            "curve",
            "option_quotes",
            "instruments",
            "panel",
            "cash_flows",
        ][self as usize]
    }

    pub fn title(self) -> &'static str {
        [
            "Curve",
            "Option quotes",
            "Instruments",
            "Yields",
            "Cash flows",
        ][self as usize]
    }

    pub fn name(self, edition: Edition) -> String {
        format!(
            "ratebook_{}_{}",
            if edition == Edition::Editable {
                "table"
            } else {
                "kept"
            },
            self.key()
        )
    }

    pub fn origin_name(self) -> String {
        format!("ratebook_origin_{}", self.key())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    Editable,
    Recorded,
}

/// One of our own workbooks, as a source of tables.
pub struct EmbeddedTables<'a> {
    pub source: &'a mut Source,
    pub named: &'a DefinedNames,
    pub edition: Edition,
}

impl EmbeddedTables<'_> {
    fn take<T>(
        &mut self,
        held: TableKind,
        read: impl FnOnce(&Table, Origin) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(table) = Table::named(
            self.source,
            self.named,
            &held.name(self.edition),
            self.edition == Edition::Editable,
        )?
        else {
            return Ok(None);
        };
        let mut origin = Origin {
            lines: read_pairs(self.named, self.source, &held.origin_name())?,
        };
        let kept = Table::named(
            self.source,
            self.named,
            &held.name(Edition::Recorded),
            false,
        )
        .ok()
        .flatten();
        if kept.is_some_and(|kept| !kept.has_cells_of(&table)) {
            origin.add(
                Origin::EDITED,
                format!("Changed by hand in {}.", self.source.file_name),
            );
        }
        read(&table, origin).map(Some)
    }

    pub fn panel(&mut self) -> Result<Option<PanelReading>> {
        self.take(TableKind::Panel, PanelReading::of_table)
    }

    pub fn instruments(&mut self, held: TableKind) -> Result<Option<InstrumentReading>> {
        self.take(held, |table, origin| {
            InstrumentReading::of_table(table, held == TableKind::OptionQuotes, false, origin)
        })
    }
}

#[derive(Clone, Default)]
pub struct Tables {
    pub curve: Option<CurveReading>,
    pub option_quotes: Option<InstrumentReading>,
    pub instruments: Option<InstrumentReading>,
    pub cash_flows: Option<CashFlowReading>,
}

impl Tables {
    pub fn warnings(&self) -> Vec<Warning> {
        TableKind::ALL
            .iter()
            .filter_map(|held| self.origin(*held))
            .flat_map(Origin::warnings)
            .collect()
    }

    /// Reads the files that `settings` name, and leaves only their names there. A setting in `shelved` stands for the
    /// table on the shelf instead.
    pub fn read(
        settings: &mut Settings,
        mut shelf: Option<EmbeddedTables>,
        shelved: &[Key],
        has_history: bool,
    ) -> Result<Self> {
        let mut open = |key: Key| -> Result<Option<Source>> {
            let path = settings
                .text(key)
                .filter(|path| !shelved.contains(&key) && !path.is_empty());
            let source = path
                .map(|path| Source::open(Path::new(&path)))
                .transpose()?;
            source
                .iter()
                .for_each(|source| settings.put_text(key, &source.file_name));
            Ok(source)
        };
        let (curve, option_quotes, cash_flows) = (
            open(Key::Curve)?,
            open(Key::OptionQuotes)?,
            open(Key::Cashflows)?,
        );
        let order = settings.text(Key::DateOrder);
        let mut tables = Self {
            curve: curve
                .map(|mut source| CurveReading::read(&mut source, settings, has_history))
                .transpose()?,
            option_quotes: option_quotes
                .map(|mut source| InstrumentReading::read(&mut source, true))
                .transpose()?,
            instruments: None,
            cash_flows: cash_flows
                .map(|mut source| CashFlowReading::read(&mut source, order.as_deref()))
                .transpose()?,
        };
        let Some(shelf) = &mut shelf else {
            return Ok(tables);
        };
        if shelved.contains(&Key::Curve) {
            let quoting = settings.filtered(|setting| {
                [Key::Quotes, Key::Compounding, Key::CouponFrequency].contains(&setting.key)
            });
            tables.curve = shelf.take(TableKind::Curve, |table, origin| {
                CurveReading::of_table(table, &quoting, origin)
            })?;
        }
        if shelved.contains(&Key::OptionQuotes) {
            tables.option_quotes = shelf.instruments(TableKind::OptionQuotes)?;
        }
        if shelved.contains(&Key::Cashflows) {
            tables.cash_flows = shelf.take(TableKind::CashFlows, |table, origin| {
                CashFlowReading::of_table(table, false, None, origin)
            })?;
        }
        tables.instruments = shelf.instruments(TableKind::Instruments)?;
        Ok(tables)
    }

    pub fn origin(&self, held: TableKind) -> Option<&Origin> {
        match held {
            TableKind::Curve => Some(&self.curve.as_ref()?.origin),
            TableKind::OptionQuotes => Some(&self.option_quotes.as_ref()?.origin),
            TableKind::Instruments => Some(&self.instruments.as_ref()?.origin),
            TableKind::CashFlows => Some(&self.cash_flows.as_ref()?.origin),
            TableKind::Panel => None,
        }
    }
}
