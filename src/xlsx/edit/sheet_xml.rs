//! A worksheet part, opened as far as its cells. What stands before and after them stays as text.

use super::attributes::Attributes;
use super::cell_xml::{CellXml, FormulaXml};
use super::references;
use crate::xlsx::address::{Address, Area};
use crate::xlsx::xml::{self, Tag};
use std::collections::{BTreeMap, HashMap};

#[derive(Clone, Debug, Default)]
pub struct SheetXml {
    pub(super) head: String,
    pub(super) tail: String,
    /// A file that does not use the default namespace has a prefix, such as `x:`, on its tags.
    pub(super) prefix: String,
    pub(super) rows: BTreeMap<u32, Attributes>,
    pub cells: BTreeMap<Address, CellXml>,
}

impl SheetXml {
    pub(super) fn to_xml(&self) -> String {
        let prefix = &self.prefix;
        let used = self.used_area().to_string();
        let head = xml::edit_tags(&self.head, |tag| {
            tag.is("dimension").then(|| ("ref", used.clone()))
        });

        let mut rows: Vec<u32> = self.rows.keys().copied().collect();
        rows.extend(self.cells.keys().map(|at| at.row));
        rows.sort_unstable();
        rows.dedup();

        let mut out = format!("{head}<{prefix}sheetData>");
        for row in rows {
            let attributes = self.rows.get(&row).cloned().unwrap_or_default();
            out += &format!("<{prefix}row r=\"{}\"{attributes}>", row + 1);
            for (at, cell) in self
                .cells
                .range(Address::new(row, 0)..=Address::new(row, u32::MAX))
            {
                cell.push_xml(&mut out, *at, prefix);
            }
            out += &format!("</{prefix}row>");
        }
        out + &format!("</{prefix}sheetData>{}", self.tail)
    }

    fn used_area(&self) -> Area {
        let corner = |pick: fn(u32, u32) -> u32| {
            self.cells
                .keys()
                .copied()
                .reduce(|a, b| Address::new(pick(a.row, b.row), pick(a.column, b.column)))
                .unwrap_or_default()
        };
        Area::new(corner(u32::min), corner(u32::max))
    }

    pub fn formula(&self, at: Address) -> Option<&FormulaXml> {
        self.cells.get(&at)?.formula.as_ref()
    }

    /// Lists the formulas as they are saved, so most cells of a shared formula have no text.
    pub fn saved_formulas(&self) -> impl Iterator<Item = (Address, &FormulaXml)> {
        self.cells
            .iter()
            .filter_map(|(at, cell)| Some((*at, cell.formula.as_ref()?)))
    }

    /// Returns the text of every formula, with shared ones spelt out for each of their cells.
    pub fn formulas(&self) -> BTreeMap<Address, String> {
        let mut originals = HashMap::new();
        for (at, formula) in self.saved_formulas() {
            if formula.is("shared") && !formula.text.is_empty() {
                originals.insert(formula.attributes.get("si"), (at, &formula.text));
            }
        }

        let spelt_out = |at: Address, formula: &FormulaXml| {
            let is_copy = formula.is("shared") && formula.text.is_empty();
            match originals.get(&formula.attributes.get("si")) {
                Some((origin, text)) if is_copy => {
                    let rows = i64::from(at.row) - i64::from(origin.row);
                    let columns = i64::from(at.column) - i64::from(origin.column);
                    references::copied(text, rows, columns)
                }
                _ => formula.text.clone(),
            }
        };
        self.saved_formulas()
            .map(|(at, formula)| (at, spelt_out(at, formula)))
            .collect()
    }

    /// Gives each cell of a shared formula its own text, so that one can change without the others.
    pub(super) fn unshare(&mut self) {
        if !self
            .saved_formulas()
            .any(|(_, formula)| formula.is("shared"))
        {
            return;
        }
        for (at, text) in self.formulas() {
            if let Some(cell) = self.cells.get_mut(&at)
                && let Some(formula) = &mut cell.formula
                && formula.is("shared")
            {
                formula.text = text;
                for name in ["t", "si", "ref"] {
                    formula.attributes.set(name, None);
                }
            }
        }
    }

    /// Lists the array formulas and data tables, each with the area that it fills.
    pub fn blocks(&self) -> impl Iterator<Item = (Area, &FormulaXml)> {
        self.saved_formulas()
            .filter_map(|(_, formula)| Some((formula.block()?, formula)))
    }

    /// An empty cell takes the style of its row, or else that of its column.
    pub(super) fn style(&self, at: Address) -> Option<String> {
        if let Some(cell) = self.cells.get(&at) {
            return cell.attributes.get("s").map(str::to_owned);
        }
        if let Some(row) = self.rows.get(&at.row)
            && row.is_on("customFormat")
            && let Some(style) = row.get("s")
        {
            return Some(style.to_owned());
        }
        self.column_style(at.column)
    }

    fn column_style(&self, column: u32) -> Option<String> {
        let numbers =
            |tag: &Tag| Some(tag.get("min")?.parse().ok()?..=tag.get("max")?.parse().ok()?);
        let covers = |tag: &&Tag| numbers(tag).is_some_and(|range| range.contains(&(column + 1)));
        xml::tags(&self.head, "col")
            .ok()?
            .iter()
            .find(covers)?
            .get("style")
    }

    /// Creates the cell if it is missing, with the style that it showed while it was empty.
    pub fn cell_mut(&mut self, at: Address) -> &mut CellXml {
        let style = self.style(at);
        let cell = self.cells.entry(at).or_default();
        cell.attributes.set("s", style.as_deref());
        cell
    }

    /// Changes the text of a cell's formula, if it has one.
    pub fn set_formula_text(&mut self, at: Address, text: String) {
        if let Some(formula) = &mut self.cell_mut(at).formula {
            formula.text = text;
        }
    }
}
