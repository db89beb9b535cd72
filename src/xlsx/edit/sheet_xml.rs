//! A worksheet part, opened as far as its cells. What stands before and after them stays as text.

use super::{Datum, references};
use crate::xlsx::address::{Address, Area};
use crate::xlsx::xml::push_number;
use crate::xlsx::xml::{self, Piece, Tag};
use quick_xml::escape::partial_escape;
use std::collections::{BTreeMap, HashMap};

/// Names with their values, still escaped.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Attributes(pub Vec<(String, String)>);

impl Attributes {
    pub fn of(tag: &Tag, without: &[&str]) -> Self {
        Self(
            tag.raw_attributes()
                .filter(|(name, _)| !without.contains(&name.as_str()))
                .collect(),
        )
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0
            .iter()
            .find(|(other, _)| other == name)
            .map(|(_, value)| value.as_str())
    }

    pub fn is_on(&self, name: &str) -> bool {
        matches!(self.get(name), Some("1" | "true"))
    }

    pub fn set(&mut self, name: &str, value: Option<&str>) {
        match (self.0.iter_mut().find(|(other, _)| other == name), value) {
            (Some(pair), Some(value)) => value.clone_into(&mut pair.1),
            (None, Some(value)) => self.0.push((name.to_owned(), value.to_owned())),
            (_, None) => self.0.retain(|(other, _)| other != name),
        }
    }
}

impl std::fmt::Display for Attributes {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.iter().try_for_each(|(name, value)| {
            write!(out, " {name}=\"{}\"", value.replace('"', "&quot;"))
        })
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct FormulaXml {
    pub attributes: Attributes,
    pub text: String,
}

impl FormulaXml {
    pub fn is(&self, kind: &str) -> bool {
        self.attributes.get("t") == Some(kind)
    }

    /// The cells that an array formula or a data table fills.
    pub fn block(&self) -> Option<Area> {
        Area::parse(self.attributes.get("ref")?)
            .filter(|_| self.is("array") || self.is("dataTable"))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct CellXml {
    pub attributes: Attributes,
    pub formula: Option<FormulaXml>,
    pub value: Option<String>,
    /// The element of an inline string as it was written, and its plain text.
    inline: Option<(String, String)>,
}

impl CellXml {
    pub fn is_filled(&self) -> bool {
        self.formula.is_some() || self.inline.is_some() || self.value.is_some()
    }

    pub fn datum(&self, shared_strings: &[String]) -> Datum {
        match (
            self.attributes.get("t"),
            self.value.as_deref(),
            &self.inline,
        ) {
            (_, _, Some((_, text))) => Datum::Text(xml::decoded(text)),
            (Some("s"), Some(index), _) => index
                .trim()
                .parse()
                .ok()
                .and_then(|index: usize| shared_strings.get(index))
                .map_or(Datum::Blank, |text| Datum::Text(text.clone())),
            (Some("str" | "d"), Some(text), _) => Datum::Text(xml::decoded(text)),
            (Some("e"), Some(error), _) => Datum::Error(error.to_owned()),
            (Some("b"), Some(truth), _) => Datum::Bool(matches!(truth, "1" | "true")),
            (_, number, _) => number
                .and_then(|number| number.trim().parse().ok())
                .map_or(Datum::Blank, Datum::Number),
        }
    }

    /// `computed` says that a formula gives the value: this cell's own, or that of a block it lies in.
    pub fn store(&mut self, datum: &Datum, computed: bool, prefix: &str) {
        self.inline = None;
        let (kind, value) = match datum {
            Datum::Blank => (None, None),
            Datum::Number(number) => {
                let mut text = String::new();
                push_number(&mut text, *number);
                (None, Some(text))
            }
            Datum::Bool(truth) => (Some("b"), Some(u8::from(*truth).to_string())),
            Datum::Error(error) => (Some("e"), Some(error.clone())),
            Datum::Text(text) if computed => (Some("str"), Some(xml::encoded(text))),
            // Inline, so that the table of shared strings need not change.
            Datum::Text(text) => {
                let text = xml::encoded(text);
                self.inline = Some((
                    format!(
                        "<{prefix}is><{prefix}t xml:space=\"preserve\">{}</{prefix}t></{prefix}is>",
                        partial_escape(&text)
                    ),
                    text,
                ));
                (Some("inlineStr"), None)
            }
        };
        self.value = value;
        self.attributes.set("t", kind);
        self.attributes.set("vm", None);
    }
}

#[derive(Clone, Debug, Default)]
pub struct SheetXml {
    pub head: String,
    pub tail: String,
    /// Such as `x:`, where the file does not use the default namespace.
    pub prefix: String,
    pub rows: BTreeMap<u32, Attributes>,
    pub cells: BTreeMap<Address, CellXml>,
}

impl SheetXml {
    pub fn parse(text: &str) -> Result<Self, quick_xml::Error> {
        let mut sheet = Self {
            head: text.to_owned(),
            ..Self::default()
        };
        let (mut inside, mut row, mut column) = (false, None::<u32>, 0);
        let (mut cell, mut at, mut content, mut inline_start) =
            (CellXml::default(), Address::default(), String::new(), None);
        let mut in_text = false;
        xml::walk(text, |piece, span| match piece {
            Piece::Open(tag) if tag.is("sheetData") => {
                (inside, sheet.head, sheet.prefix) =
                    (true, text[..span.start].to_owned(), tag.prefix())
            }
            Piece::Close(name) if name == "sheetData" => {
                (inside, sheet.tail) = (false, text[span.end..].to_owned())
            }
            _ if !inside => {}
            Piece::Open(tag) if tag.is("row") => {
                let number = tag
                    .get("r")
                    .and_then(|number| number.parse::<u32>().ok()?.checked_sub(1))
                    .unwrap_or(row.map_or(0, |row| row.saturating_add(1)));
                sheet
                    .rows
                    .insert(number, Attributes::of(&tag, &["r", "spans"]));
                (row, column) = (Some(number), 0);
            }
            Piece::Open(tag) if tag.is("c") => {
                at = tag
                    .get("r")
                    .and_then(|address| Address::parse(&address))
                    .unwrap_or(Address::new(row.unwrap_or(0), column));
                (cell.attributes, column) = (Attributes::of(&tag, &["r"]), at.column + 1);
            }
            Piece::Open(tag) if tag.is("is") => {
                (inline_start, content) = (Some(span.start), String::new())
            }
            Piece::Open(tag) if inline_start.is_some() => in_text = tag.is("t"),
            Piece::Open(tag) => {
                cell.formula = cell.formula.take().or(tag.is("f").then(|| FormulaXml {
                    attributes: Attributes::of(&tag, &[]),
                    text: String::new(),
                }));
                (in_text, content) = (true, String::new());
            }
            Piece::Text(piece) if in_text => content.push_str(&piece),
            Piece::Text(_) => {}
            Piece::Close(name) => {
                in_text = false;
                match name.as_str() {
                    "f" => cell
                        .formula
                        .iter_mut()
                        .for_each(|formula| formula.text = std::mem::take(&mut content)),
                    "v" => {
                        cell.value = Some(std::mem::take(&mut content)).filter(|value| {
                            !value.is_empty() || cell.attributes.get("t") == Some("str")
                        })
                    }
                    "is" => {
                        cell.inline = inline_start.take().map(|start| {
                            (
                                text[start..span.end].to_owned(),
                                std::mem::take(&mut content),
                            )
                        })
                    }
                    "c" => drop(sheet.cells.insert(at, std::mem::take(&mut cell))),
                    _ => {}
                }
            }
        })?;
        Ok(sheet)
    }

    pub fn to_xml(&self) -> String {
        let p = &self.prefix;
        let corner = |pick: fn(u32, u32) -> u32| {
            self.cells
                .keys()
                .copied()
                .reduce(|a, b| Address::new(pick(a.row, b.row), pick(a.column, b.column)))
                .unwrap_or_default()
        };
        let used = Area::new(corner(u32::min), corner(u32::max)).to_string();
        let head = xml::edit_tags(&self.head, |tag| {
            if tag.is("dimension") {
                vec![("ref", used.clone())]
            } else {
                Vec::new()
            }
        });
        let mut out = format!("{head}<{p}sheetData>");
        let mut rows: Vec<u32> = self
            .rows
            .keys()
            .copied()
            .chain(self.cells.keys().map(|at| at.row))
            .collect();
        rows.sort_unstable();
        rows.dedup();
        for row in rows {
            out += &format!(
                "<{p}row r=\"{}\"{}>",
                row + 1,
                self.rows.get(&row).cloned().unwrap_or_default()
            );
            for (at, cell) in self
                .cells
                .range(Address::new(row, 0)..=Address::new(row, u32::MAX))
            {
                out += &format!("<{p}c r=\"{at}\"{}>", cell.attributes);
                out.extend(
                    cell.formula
                        .iter()
                        .map(|formula| match formula.text.as_str() {
                            "" => format!("<{p}f{}/>", formula.attributes),
                            text => format!(
                                "<{p}f{}>{}</{p}f>",
                                formula.attributes,
                                partial_escape(text)
                            ),
                        }),
                );
                out.extend(
                    cell.value
                        .iter()
                        .map(|value| format!("<{p}v>{}</{p}v>", partial_escape(value))),
                );
                out.extend([
                    cell.inline.as_ref().map_or("", |(element, _)| element),
                    "</",
                    p,
                    "c>",
                ]);
            }
            out += &format!("</{p}row>");
        }
        out + &format!("</{p}sheetData>{}", self.tail)
    }

    /// The text of every formula, with shared ones spelt out for their own cell.
    pub fn formulas(&self) -> BTreeMap<Address, String> {
        let all = || {
            self.cells
                .iter()
                .filter_map(|(at, cell)| Some((*at, cell.formula.as_ref()?)))
        };
        let leads = all().filter(|(_, formula)| formula.is("shared") && !formula.text.is_empty());
        let leads: HashMap<Option<&str>, (Address, &str)> = leads
            .map(|(at, formula)| (formula.attributes.get("si"), (at, formula.text.as_str())))
            .collect();
        let spelt = |(at, formula): (Address, &FormulaXml)| match leads
            .get(&formula.attributes.get("si"))
            .filter(|_| formula.is("shared") && formula.text.is_empty())
        {
            Some((lead, text)) => (
                at,
                references::copied(
                    text,
                    i64::from(at.row) - i64::from(lead.row),
                    i64::from(at.column) - i64::from(lead.column),
                ),
            ),
            None => (at, formula.text.clone()),
        };
        all().map(spelt).collect()
    }

    /// Gives each cell of a shared formula its own text, so that one can change without the others.
    pub fn unshare(&mut self) {
        if !self
            .cells
            .values()
            .filter_map(|cell| cell.formula.as_ref())
            .any(|formula| formula.is("shared"))
        {
            return;
        }
        for (at, text) in self.formulas() {
            if let Some(formula) = self
                .cells
                .get_mut(&at)
                .and_then(|cell| cell.formula.as_mut())
                .filter(|formula| formula.is("shared"))
            {
                formula.text = text;
                ["t", "si", "ref"]
                    .into_iter()
                    .for_each(|name| formula.attributes.set(name, None));
            }
        }
    }

    /// The areas of array formulas and data tables, by their first cell.
    pub fn blocks(&self) -> impl Iterator<Item = (Area, &FormulaXml)> {
        self.cells
            .values()
            .filter_map(|cell| cell.formula.as_ref())
            .filter_map(|formula| Some((formula.block()?, formula)))
    }

    /// A cell's own style, or for an empty cell that of its row or column.
    pub fn style(&self, at: Address) -> Option<String> {
        if let Some(cell) = self.cells.get(&at) {
            return cell.attributes.get("s").map(str::to_owned);
        }
        let of_row = self
            .rows
            .get(&at.row)
            .filter(|row| row.is_on("customFormat"))
            .and_then(|row| row.get("s"));
        of_row.map(str::to_owned).or_else(|| {
            let covers = |tag: &Tag| {
                tag.get("min").zip(tag.get("max")).and_then(|(min, max)| {
                    Some((min.parse().ok()?..=max.parse().ok()?).contains(&(at.column + 1)))
                })
            };
            xml::tags(&self.head, "col")
                .ok()?
                .into_iter()
                .find(|tag| covers(tag) == Some(true))?
                .get("style")
        })
    }

    pub fn cell_mut(&mut self, at: Address) -> &mut CellXml {
        let style = self.style(at);
        let cell = self.cells.entry(at).or_default();
        cell.attributes.set("s", style.as_deref());
        cell
    }
}
