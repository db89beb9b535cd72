//! A workbook opened for editing: its tabs, names, cells and calculation settings.

use super::parts::{Parts, links_part};
use super::resize::Notes;
use super::sheet_xml::{Attributes, SheetXml};
use super::{CellRef, Datum, Region, styles};
use crate::xlsx::address::quote_sheet;
use crate::xlsx::xml::{self, Piece};
use crate::xlsx::{Epoch, ReadError, Shown};
use quick_xml::escape::partial_escape;
use std::collections::BTreeSet;

#[derive(Clone)]
pub struct Tab {
    pub name: String,
    pub(super) part: String,
    /// Empty for a chart sheet.
    pub xml: SheetXml,
    pub(super) changed: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub name: String,
    /// The tab to which it is local.
    pub sheet: Option<usize>,
    pub text: String,
    pub(super) attributes: Attributes,
}

#[derive(Clone)]
pub struct Document {
    pub(super) parts: Parts,
    pub tabs: Vec<Tab>,
    pub calculation: Attributes,
    /// The cells that have been given new content.
    pub touched: BTreeSet<CellRef>,
    /// Rises with each edit, so that a calculation can tell that it is out of date.
    pub edits: usize,
    /// The sheets that came from another workbook.
    pub replaced: Vec<usize>,
    pub(super) moved_charts: Vec<String>,
    pub(super) main: String,
    pub(super) names: Vec<Name>,
    pub(super) formulas_removed: bool,
    pub epoch: Epoch,
    pub notes: Notes,
    original_names: Vec<Name>,
    shared_strings: Vec<String>,
    /// For each cell style: what its number format shows, and whether it has none.
    formats: Vec<Shown>,
    general: Vec<bool>,
}

impl Document {
    pub fn open(bytes: Vec<u8>) -> Result<Self, ReadError> {
        let parts = Parts::open(bytes)?;
        let main = parts
            .links("")?
            .into_iter()
            .find(|link| link.kind == "officeDocument" && link.part.ends_with(".xml"))
            .ok_or(ReadError::NotAWorkbook)?
            .part;
        let (workbook, links) = (parts.text(&main)?, parts.links(&main)?);
        let tab = |tag: &xml::Tag| {
            let link = links
                .iter()
                .find(|link| Some(&link.id) == tag.get("id").as_ref());
            let part = link.map(|link| link.part.clone()).unwrap_or_default();
            let xml = if link.is_some_and(|link| link.kind == "worksheet") {
                SheetXml::parse(&parts.text(&part)?)?
            } else {
                SheetXml::default()
            };
            Ok(Tab {
                name: xml::decoded(&tag.get("name").unwrap_or_default()),
                part,
                xml,
                changed: false,
            })
        };
        let tabs = xml::tags(&workbook, "sheet")?
            .iter()
            .map(tab)
            .collect::<Result<Vec<_>, ReadError>>()?;
        let text_of = |kind: &str| {
            links
                .iter()
                .find(|link| link.kind == kind)
                .map_or(Ok(String::new()), |link| parts.text(&link.part))
        };
        let settings = |name: &str| {
            Ok::<_, ReadError>(
                xml::tags(&workbook, name)?
                    .first()
                    .map(|tag| Attributes::of(tag, &[]))
                    .unwrap_or_default(),
            )
        };
        let names = read_names(&workbook)?;
        Ok(Self {
            shared_strings: read_strings(&text_of("sharedStrings")?)?,
            formats: styles::formats(&text_of("styles")?)?,
            general: styles::general(&text_of("styles")?),
            epoch: if settings("workbookPr")?.is_on("date1904") {
                Epoch::Of1904
            } else {
                Epoch::Of1900
            },
            calculation: settings("calcPr")?,
            original_names: names.clone(),
            touched: BTreeSet::new(),
            edits: 0,
            notes: Notes::default(),
            replaced: Vec::new(),
            moved_charts: Vec::new(),
            formulas_removed: false,
            names,
            tabs,
            main,
            parts,
        })
    }

    /// The extension that Excel insists on for this kind of file.
    pub fn extension(&self) -> &'static str {
        let kind = self
            .parts
            .content_type(&self.main)
            .ok()
            .flatten()
            .unwrap_or_default();
        [["xlsx", "xlsm"], ["xltx", "xltm"]][usize::from(kind.contains("template"))]
            [usize::from(kind.contains("macroEnabled"))]
    }

    pub fn has_pivot_tables(&self) -> bool {
        self.parts
            .links(&self.main)
            .is_ok_and(|links| links.iter().any(|link| link.kind == "pivotCacheDefinition"))
    }

    pub fn sheet_names(&self) -> Vec<&str> {
        self.tabs.iter().map(|tab| tab.name.as_str()).collect()
    }

    pub fn sheet(&self, name: &str) -> Option<usize> {
        self.tabs
            .iter()
            .position(|tab| tab.name.to_lowercase() == name.to_lowercase())
    }

    pub fn names(&self) -> &[Name] {
        &self.names
    }

    /// A name as a formula on `sheet` sees it. Without a sheet, a name that only one sheet has counts too.
    pub fn name(&self, name: &str, sheet: Option<usize>) -> Option<&Name> {
        let called: Vec<&Name> = self
            .names
            .iter()
            .filter(|other| other.name.to_lowercase() == name.to_lowercase())
            .collect();
        let in_scope =
            |scope: Option<usize>| called.iter().copied().find(|other| other.sheet == scope);
        in_scope(sheet).or(in_scope(None)).or(called
            .first()
            .copied()
            .filter(|_| sheet.is_none() && called.len() == 1))
    }

    /// Defines or redefines a name for as long as this document is open; `forget` takes it off again.
    pub fn define(&mut self, name: &str, region: Region) {
        let text = format!(
            "{}!{}",
            quote_sheet(&self.tabs[region.sheet].name),
            region.area.absolute()
        );
        self.names.push(Name {
            name: name.to_owned(),
            sheet: None,
            text,
            attributes: Attributes::default(),
        });
    }

    /// Respells a name for one cell as a range of one cell, which can then grow.
    pub fn spell_as_range(&mut self, name: &Name, region: Region) {
        let text = format!(
            "{}!{}:{}",
            quote_sheet(&self.tabs[region.sheet].name),
            region.area.first.absolute(),
            region.area.last.absolute()
        );
        self.names
            .iter_mut()
            .filter(|other| other.name == name.name && other.sheet == name.sheet)
            .for_each(|name| name.text.clone_from(&text));
    }

    /// Whether the only edits are new values in these cells.
    pub fn differs_only_in(&self, spots: &[CellRef]) -> bool {
        !self.formulas_removed && self.touched.iter().all(|spot| spots.contains(spot))
    }

    pub fn is_edited(&self) -> bool {
        !self.touched.is_empty()
    }

    /// Whether a day number belongs in a cell whose format we do not know as a date's: it has some format, or a number.
    pub fn suits_a_serial(&self, spot: CellRef) -> bool {
        let sheet = &self.tabs[spot.sheet].xml;
        let format = sheet
            .style(spot.at)
            .and_then(|style| self.general.get(style.parse::<usize>().ok()?).copied());
        format == Some(false)
            || self
                .value(spot)
                .number()
                .is_some_and(|number| number > 10_000.0)
    }

    pub fn forget(&mut self, name: &str) {
        self.names.retain(|other| other.name != name);
    }

    /// The areas of a name, a reference, or a list of them with commas. `None` unless all of it is cells of this workbook.
    pub fn regions(&self, text: &str, sheet: Option<usize>) -> Option<Vec<Region>> {
        self.regions_within(text, sheet, 0)
    }

    /// A name may stand for another, or in a broken file for itself.
    fn regions_within(
        &self,
        text: &str,
        sheet: Option<usize>,
        depth: usize,
    ) -> Option<Vec<Region>> {
        let mut quoted = false;
        let items = text.trim().trim_start_matches('=').split(|c| {
            quoted ^= c == '\'';
            c == ',' && !quoted
        });
        let regions = items.map(|item| match self.name(item.trim(), sheet) {
            Some(name) if depth < 10 => {
                self.regions_within(&name.text, name.sheet.or(sheet), depth + 1)
            }
            _ => self.region(item.trim(), sheet).map(|region| vec![region]),
        });
        Some(regions.collect::<Option<Vec<_>>>()?.concat())
    }

    fn region(&self, text: &str, sheet: Option<usize>) -> Option<Region> {
        match crate::xlsx::Reference::parse(text) {
            Some(reference) => Some(Region {
                sheet: self.sheet(&reference.sheet)?,
                area: reference.area,
            }),
            None => Some(Region {
                sheet: sheet?,
                area: crate::xlsx::Area::parse(text)?,
            }),
        }
    }

    /// Such as `Data!B2`.
    pub fn label(&self, spot: CellRef) -> String {
        format!("{}!{}", self.tabs[spot.sheet].name, spot.at)
    }

    pub fn value(&self, spot: CellRef) -> Datum {
        self.tabs[spot.sheet]
            .xml
            .cells
            .get(&spot.at)
            .map_or(Datum::Blank, |cell| cell.datum(&self.shared_strings))
    }

    pub fn shown(&self, spot: CellRef) -> Shown {
        self.tabs[spot.sheet]
            .xml
            .style(spot.at)
            .and_then(|style| self.formats.get(style.parse::<usize>().ok()?).copied())
            .unwrap_or_default()
    }

    pub fn has_formula(&self, spot: CellRef) -> bool {
        self.tabs[spot.sheet]
            .xml
            .cells
            .get(&spot.at)
            .is_some_and(|cell| cell.formula.is_some())
    }

    /// The first cell of `region` that lies in an array formula or a data table, which cannot be changed in part.
    pub fn first_in_block(&self, region: Region) -> Option<CellRef> {
        let blocks: Vec<_> = self.tabs[region.sheet]
            .xml
            .blocks()
            .map(|(area, _)| area)
            .collect();
        region
            .spots()
            .find(|spot| blocks.iter().any(|area| area.contains(spot.at)))
    }

    pub fn sheet_mut(&mut self, sheet: usize) -> &mut SheetXml {
        self.tabs[sheet].changed = true;
        &mut self.tabs[sheet].xml
    }

    /// Types a value into a cell, over any formula.
    pub fn set(&mut self, spot: CellRef, datum: &Datum) {
        if self.has_formula(spot) {
            self.sheet_mut(spot.sheet).unshare();
            self.formulas_removed = true;
        } else if self.value(spot) == *datum {
            return;
        }
        let sheet = self.sheet_mut(spot.sheet);
        let prefix = sheet.prefix.clone();
        let cell = sheet.cell_mut(spot.at);
        cell.formula = None;
        cell.store(datum, false, &prefix);
        self.touched.insert(spot);
        self.edits += 1;
    }

    /// Replaces formulas by these values, in a copy that is only calculated.
    pub fn freeze(&mut self, values: impl Iterator<Item = (CellRef, Datum)>) {
        (0..self.tabs.len())
            .filter(|sheet| !self.tabs[*sheet].xml.cells.is_empty())
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|sheet| self.sheet_mut(sheet).unshare());
        for (spot, value) in values {
            let cell = self.tabs[spot.sheet].xml.cells.entry(spot.at).or_default();
            cell.formula = None;
            cell.attributes.set("cm", None);
            cell.store(&value, true, "");
        }
    }

    /// Stores the result of the formula that fills a cell.
    pub fn store(&mut self, spot: CellRef, datum: &Datum) {
        self.sheet_mut(spot.sheet)
            .cell_mut(spot.at)
            .store(datum, true, "");
    }

    pub fn workbook_xml(&self) -> Result<String, ReadError> {
        self.parts.text(&self.main)
    }

    pub fn put_workbook_xml(&mut self, text: String) {
        self.parts.put(&self.main.clone(), text);
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>, ReadError> {
        let mut parts = self.parts.clone();
        for tab in self.tabs.iter().filter(|tab| tab.changed) {
            parts.put(&tab.part, tab.xml.to_xml());
        }
        if self.names != self.original_names {
            parts.edit(&self.main, |workbook| with_names(workbook, &self.names))?;
        }
        // Excel calls a file damaged if its calculation chain lists a cell without a formula. It rebuilds a missing chain.
        for chain in parts
            .links(&self.main)?
            .iter()
            .filter(|link| link.kind == "calcChain" && self.formulas_removed)
        {
            parts.remove(&chain.part)?;
            parts.edit(&links_part(&self.main), |links| {
                xml::without(links, |tag| tag.get("Id").as_ref() == Some(&chain.id))
            })?;
        }
        parts.to_bytes()
    }
}

fn read_names(workbook: &str) -> Result<Vec<Name>, ReadError> {
    let (mut names, mut inside): (Vec<Name>, bool) = (Vec::new(), false);
    xml::walk(workbook, |piece, _| match piece {
        Piece::Open(tag) if tag.is("definedName") => {
            let (name, sheet) = (
                tag.get("name").unwrap_or_default(),
                tag.get("localSheetId").and_then(|index| index.parse().ok()),
            );
            names.push(Name {
                name,
                sheet,
                text: String::new(),
                attributes: Attributes::of(&tag, &["name", "localSheetId"]),
            });
            inside = true;
        }
        Piece::Text(text) if inside => names
            .last_mut()
            .into_iter()
            .for_each(|name| name.text.push_str(&text)),
        _ => inside = false,
    })?;
    Ok(names)
}

fn with_names(workbook: &str, names: &[Name]) -> String {
    let p = xml::prefix_of(workbook, "sheets");
    let element = |name: &Name| {
        let scope = name
            .sheet
            .map(|sheet| format!(" localSheetId=\"{sheet}\""))
            .unwrap_or_default();
        format!(
            "<{p}definedName name=\"{}\"{scope}{}>{}</{p}definedName>",
            partial_escape(&name.name),
            name.attributes,
            partial_escape(&name.text)
        )
    };
    let list = names.iter().map(element).collect::<String>();
    let list = if list.is_empty() {
        list
    } else {
        format!("<{p}definedNames>{list}</{p}definedNames>")
    };
    xml::insert_after(
        &xml::without(workbook, |tag| tag.is("definedNames")),
        &["sheets", "functionGroups", "externalReferences"],
        &list,
    )
}

fn read_strings(table: &str) -> Result<Vec<String>, ReadError> {
    let (mut strings, mut in_text, mut phonetic): (Vec<String>, bool, bool) =
        (Vec::new(), false, false);
    xml::walk(table, |piece, _| match piece {
        Piece::Open(tag) if tag.is("si") => strings.push(String::new()),
        Piece::Open(tag) => (in_text, phonetic) = (tag.is("t"), phonetic || tag.is("rPh")),
        Piece::Text(text) => strings
            .last_mut()
            .filter(|_| in_text && !phonetic)
            .into_iter()
            .for_each(|string| string.push_str(&xml::decoded(&text))),
        Piece::Close(name) => (in_text, phonetic) = (false, phonetic && name != "rPh"),
    })?;
    Ok(strings)
}
