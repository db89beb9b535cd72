//! Making every reference in a workbook follow cells that have moved: in formulas, names, charts, tables,
//! conditional formats and validations.

use super::document::Document;
use super::references::{self, Ref};
use super::{CellRef, Datum, Region};
use crate::xlsx::ReadError;
use crate::xlsx::xml::{self, Tag};
use quick_xml::escape::{partial_escape, unescape};

/// Changes a reference, given the sheet that it points into and the cell that holds it, if a cell does.
pub type Mover<'a> = dyn FnMut(&mut Ref, usize, Option<CellRef>) + 'a;

impl Document {
    /// `skip` are the sheets whose own references are right already.
    pub(super) fn follow(&mut self, skip: &[usize], mover: &mut Mover) -> Result<(), ReadError> {
        self.edits += 1;
        let sheets: Vec<String> = self
            .tabs
            .iter()
            .map(|tab| tab.name.to_lowercase())
            .collect();
        let mut rewrite = |text: &str, home: Option<usize>, holder: Option<CellRef>| {
            references::rewrite(text, |reference| {
                let named = reference.sheet.as_ref().map(|name| {
                    sheets
                        .iter()
                        .position(|other| *other == name.to_lowercase())
                });
                named
                    .unwrap_or(home)
                    .into_iter()
                    .for_each(|sheet| mover(reference, sheet, holder));
            })
        };
        self.names
            .iter_mut()
            .for_each(|name| name.text = rewrite(&name.text, name.sheet, None));
        for sheet in (0..self.tabs.len()).filter(|sheet| !skip.contains(sheet)) {
            for (at, text) in self.tabs[sheet].xml.formulas() {
                let (spot, moved) = (
                    CellRef { sheet, at },
                    rewrite(&text, Some(sheet), Some(CellRef { sheet, at })),
                );
                if moved != text {
                    self.sheet_mut(sheet).unshare();
                    self.sheet_mut(sheet)
                        .cell_mut(at)
                        .formula
                        .iter_mut()
                        .for_each(|formula| formula.text.clone_from(&moved));
                    self.touched.insert(spot);
                }
            }
            let mut on_sheet = |text: &str| rewrite(text, Some(sheet), None);
            let tail = in_markup(&self.tabs[sheet].xml.tail, &mut on_sheet);
            if tail != self.tabs[sheet].xml.tail {
                self.sheet_mut(sheet).tail = tail;
            }
            for link in self.parts.reachable([self.tabs[sheet].part.clone()])? {
                if ["table", "chart", "chartEx"].contains(&link.kind.as_str()) {
                    self.parts
                        .edit(&link.part, |part| in_markup(part, &mut on_sheet))?;
                    self.moved_charts
                        .extend(self.parts.is_changed(&link.part).then_some(link.part));
                }
            }
        }
        Ok(())
    }

    /// The sheets that cells outside `inside` point at.
    pub fn sheets_read_from_outside(&self, inside: &[usize]) -> Result<Vec<usize>, ReadError> {
        let mut read = Vec::new();
        self.clone().follow(inside, &mut |_, sheet, holder| {
            read.extend(holder.map(|_| sheet))
        })?;
        Ok(read)
    }

    /// Has `renew_changed_charts` take in every chart.
    pub fn renew_all_charts(&mut self) -> Result<(), ReadError> {
        let links = self
            .parts
            .reachable(self.tabs.iter().map(|tab| tab.part.clone()))?;
        self.moved_charts
            .extend(links.into_iter().map(|link| link.part));
        Ok(())
    }

    /// Renews the cached points of each chart that has had to change anyway. Excel renews the others on opening.
    pub fn renew_changed_charts(&mut self) -> Result<(), ReadError> {
        let links = self
            .parts
            .reachable(self.tabs.iter().map(|tab| tab.part.clone()))?;
        for link in links
            .iter()
            .filter(|link| link.kind == "chart" && self.moved_charts.contains(&link.part))
            .collect::<Vec<_>>()
        {
            let chart = self.parts.text(&link.part)?;
            let renewed = xml::elements(&chart, |tag| tag.is("numRef") || tag.is("strRef"))
                .into_iter()
                .filter_map(|data| {
                    let (inside, p) = (&chart[data.inside.clone()], data.tag.prefix());
                    let text_of = |name: &str| {
                        xml::elements(inside, |tag| tag.is(name))
                            .first()
                            .map(|element| &inside[element.inside.clone()])
                    };
                    let [region] = self.regions(&unescape(text_of("f")?).ok()?, None)?[..] else {
                        return None;
                    };
                    let (kind, format) = if data.tag.is("numRef") {
                        ("num", Some(text_of("formatCode").unwrap_or("General")))
                    } else {
                        ("str", None)
                    };
                    let format = format
                        .map(|code| format!("<{p}formatCode>{code}</{p}formatCode>"))
                        .unwrap_or_default();
                    let cache = format!(
                        "<{p}{kind}Cache>{format}{}</{p}{kind}Cache>",
                        self.points(region, kind == "num", &p)
                    );
                    Some((
                        data.inside.clone(),
                        xml::insert_after(
                            &xml::without(inside, |tag| tag.is("numCache") || tag.is("strCache")),
                            &["f"],
                            &cache,
                        ),
                    ))
                });
            let renewed = xml::spliced(&chart, renewed.collect::<Vec<_>>());
            self.parts.put(&link.part, renewed);
        }
        Ok(())
    }

    fn points(&self, region: Region, numeric: bool, p: &str) -> String {
        let point = |(index, spot): (usize, CellRef)| {
            let text = match self.value(spot) {
                Datum::Number(number) => number.to_string(),
                Datum::Text(text) if !numeric => partial_escape(xml::encoded(&text)).into_owned(),
                _ => return None,
            };
            Some(format!(
                "<{p}pt idx=\"{index}\"><{p}v>{text}</{p}v></{p}pt>"
            ))
        };
        format!(
            "<{p}ptCount val=\"{}\"/>{}",
            region.count(),
            region
                .spots()
                .enumerate()
                .filter_map(point)
                .collect::<String>()
        )
    }
}

/// Rewrites the references in the elements and attributes that hold them, outside the cells.
fn in_markup(markup: &str, rewrite: &mut dyn FnMut(&str) -> String) -> String {
    let holds_formula = |tag: &Tag| {
        [
            "f",
            "formula",
            "formula1",
            "formula2",
            "sqref",
            "calculatedColumnFormula",
        ]
        .iter()
        .any(|name| tag.is(name))
    };
    let mut edits = Vec::new();
    for element in xml::elements(markup, holds_formula) {
        let inside = &markup[element.inside.clone()];
        let moved = match unescape(inside) {
            _ if inside.contains('<') => in_markup(inside, rewrite),
            Ok(text) => Some(rewrite(&text))
                .filter(|moved| *moved != text)
                .map_or(inside.to_owned(), |moved| {
                    partial_escape(moved).into_owned()
                }),
            Err(_) => continue,
        };
        edits.push((element.inside, moved));
    }
    xml::edit_tags(&xml::spliced(markup, edits), |tag| {
        let covers_cells = ["table", "autoFilter", "sortState", "sortCondition"]
            .iter()
            .any(|name| tag.is(name));
        let name = if covers_cells { "ref" } else { "sqref" };
        // A lone cell with a format or a rule stays where it is.
        let moved = |areas: String| {
            areas
                .split(' ')
                .map(|area| {
                    if area.contains(':') {
                        rewrite(area)
                    } else {
                        area.to_owned()
                    }
                })
                .collect::<Vec<_>>()
                .join(" ")
        };
        tag.get(name)
            .map(moved)
            .map(|areas| (name, areas))
            .into_iter()
            .collect()
    })
}
