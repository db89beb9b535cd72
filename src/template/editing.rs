//! What `recalc`, `solve` and `fill` share: opening a user's workbook, typing into it, and saving it recalculated.

use crate::calc::{Calculator, Tally};
use crate::error::{Error, Result, Warning};
use crate::input::{Place, Source};
use crate::output::Destination;
use crate::request as settings;
use crate::request::Settings;
use crate::results::{Calculation, SkippedCell};
use crate::words::{counted, listed, quoted, suggestion};
use crate::xlsx::{CellRef, Datum, Document, ReadError, Region, Shown};
use std::path::Path;

pub struct Editing {
    pub document: Document,
    pub calculator: Calculator,
    pub source: Source,
    pub warnings: Vec<Warning>,
}

/// The edited workbook as a file, with an account of its recalculation.
pub struct Recalculated {
    pub bytes: Vec<u8>,
    pub calculation: Calculation,
    pub warnings: Vec<Warning>,
}

impl Editing {
    /// `inputs` are the files that the output must not replace, the workbook first.
    pub fn open(inputs: &[&Path], settings: &Settings, output: &Destination) -> Result<Self> {
        let source = Source::open(inputs[0])?;
        let document = Document::open(source.bytes()?).map_err(|error| match error {
            _ if !source.is_xlsx() => source.place.refuse(
                "not-xlsx",
                "only xlsx and xlsm workbooks can be changed. Save it as one of those in Excel.",
            ),
            error => source.place.unreadable(error),
        })?;
        output.check(&[document.extension()], inputs)?;
        let calculator = Calculator::check(&document, settings.seed())
            .map_err(|error| source.place.unreadable(error))?;
        Ok(Self {
            document,
            calculator,
            source,
            warnings: Vec::new(),
        })
    }

    pub fn place(&self, spot: CellRef) -> Place {
        self.source
            .place
            .sheet(Some(self.document.sheet_names()[spot.sheet]))
            .cell(spot.at)
    }

    pub fn unreadable(&self, error: ReadError) -> Error {
        self.source.place.unreadable(error)
    }

    pub fn labels(&self, spots: impl IntoIterator<Item = CellRef>) -> String {
        listed(spots.into_iter().map(|spot| self.document.label(spot)), 6)
    }

    /// The one area that a name or `Sheet!A1` stands for. `flag` names the argument in a refusal.
    pub fn region(&self, flag: &str, target: &str) -> Result<Region> {
        let only_sheet = (self.document.sheet_names().len() == 1).then_some(0);
        match self
            .document
            .regions(target, None)
            .or_else(|| self.document.regions(target, only_sheet))
            .as_deref()
        {
            Some([region]) => Ok(*region),
            _ => {
                let hint = match target.rsplit_once('!') {
                    Some((sheet, _)) => {
                        suggestion(sheet.trim_matches('\''), self.document.sheet_names())
                    }
                    None => suggestion(
                        target,
                        self.document.names().iter().map(|name| name.name.as_str()),
                    ),
                };
                Err(Error::usage(format!(
                    "{flag}: {} has no cell {}.{hint} Give a defined name, or Sheet!A1.",
                    self.source.place,
                    quoted(target)
                )))
            }
        }
    }

    /// Refuses cells that an array formula or a data table fills.
    pub fn check_writable(&self, region: Region) -> Result<()> {
        self.document.first_in_block(region).map_or(Ok(()), |spot| {
            Err(self.place(spot).refuse("not-writable", "this cell is part of an array formula or a data table, which cannot be changed in part. Choose an input cell."))
        })
    }

    /// Applies each `CELL=VALUE`.
    pub fn assign(&mut self, assignments: &[&str]) -> Result<()> {
        for assignment in assignments {
            let after_sheet = assignment
                .find('!')
                .filter(|bang| assignment.starts_with('\'') || !assignment[..*bang].contains('='))
                .unwrap_or(0);
            let equals = assignment[after_sheet..]
                .find('=')
                .map(|at| at + after_sheet);
            let equals = equals.ok_or_else(|| {
                Error::usage(format!(
                    "--set: write {} as CELL=VALUE.",
                    quoted(assignment)
                ))
            })?;
            let region = self.region("--set", &assignment[..equals])?;
            if region.count() != 1 {
                return Err(Error::usage(format!(
                    "--set: {} is more than one cell. Set each by its address.",
                    quoted(&assignment[..equals])
                )));
            }
            self.check_writable(region)?;
            let (spot, datum) = (
                region.first(),
                self.typed(region.first(), &assignment[equals + 1..])?,
            );
            if self.document.has_formula(spot) {
                self.warnings.push(Warning::new(
                    "formula-replaced",
                    format!(
                        "The formula in {} was replaced by a value.",
                        self.document.label(spot)
                    ),
                ));
            }
            self.document.set(spot, &datum);
        }
        Ok(())
    }

    /// Text is always text, never a formula. Where a number stands, text is taken for a mistyped number.
    fn typed(&self, spot: CellRef, text: &str) -> Result<Datum> {
        let date = text
            .parse()
            .ok()
            .and_then(|date| self.document.epoch.serial(date));
        // A format of 0.00"%" shows 3.1 as 3.10%.
        let shown_with_sign = text
            .strip_suffix('%')
            .filter(|_| self.document.shown(spot) == Shown::PercentSign);
        Ok(
            match (
                date.or(settings::number(shown_with_sign.unwrap_or(text)).ok()),
                text.to_uppercase().as_str(),
            ) {
                (Some(number), _) => Datum::Number(number),
                (_, "") => Datum::Blank,
                (_, truth @ ("TRUE" | "FALSE")) => Datum::Bool(truth == "TRUE"),
                _ if let Some(text) = text.strip_prefix('\'') => Datum::Text(text.to_owned()),
                _ if self.document.value(spot).number().is_some() => {
                    let cell = self.document.label(spot);
                    return Err(Error::usage(format!(
                        "--set: {cell} holds a number, and {} is none. Write it like 0.03, 3% or 2024-01-31, or put ' in front for text.",
                        quoted(text)
                    )));
                }
                _ => Datum::Text(text.to_owned()),
            },
        )
    }

    /// Recalculates, and gives the new file with what was found.
    pub fn finish(mut self) -> Result<Recalculated> {
        let tally = self
            .calculator
            .store(&mut self.document)
            .map_err(|error| self.source.place.unreadable(error))?;
        self.warnings.extend(self.doubt_warning(&tally));
        if !tally.new_errors.is_empty() {
            let message = format!(
                "These cells now hold an error: {}. Check their formulas.",
                self.labels(tally.new_errors.iter().copied())
            );
            self.warnings.push(Warning::new("new-errors", message));
        }
        if self.document.has_pivot_tables() && (tally.changed > 0 || self.document.is_edited()) {
            self.warnings.push(Warning::new(
                "pivots-not-refreshed",
                "The workbook has pivot tables, which still show their old figures. Choose Data, Refresh All in Excel.",
            ));
        }
        let doubts = tally
            .doubts
            .iter()
            .map(|doubt| SkippedCell {
                sheet: self.document.sheet_names()[doubt.spot.sheet].to_owned(),
                at: doubt.spot.at,
                cause: doubt.cause.clone(),
            })
            .collect();
        let bytes = self
            .document
            .to_bytes()
            .map_err(|error| self.unreadable(error))?;
        Ok(Recalculated {
            bytes,
            calculation: Calculation {
                tally,
                not_recalculated: doubts,
            },
            warnings: self.warnings,
        })
    }

    fn doubt_warning(&self, tally: &Tally) -> Option<Warning> {
        tally.doubts.first()?;
        let causes = tally.doubts.iter().filter_map(|doubt| {
            Some(format!(
                "{} ({})",
                self.document.label(doubt.spot),
                doubt.cause.as_ref()?
            ))
        });
        let dependants: Vec<CellRef> = tally
            .doubts
            .iter()
            .filter(|doubt| doubt.cause.is_none())
            .map(|doubt| doubt.spot)
            .collect();
        let following = if dependants.is_empty() {
            String::new()
        } else {
            format!(", with their dependants {}", self.labels(dependants))
        };
        let message = format!(
            "No result was stored for {}: {}{following}. The file is marked for Excel to recalculate on opening; --json lists every cell.",
            counted(tally.doubts.len(), "cell"),
            listed(causes, 4)
        );
        Some(Warning::new("not-recalculated", message))
    }
}
