//! Replacing some sheets of a workbook with their namesakes from a fresh one, while the rest stay as they are.

use super::document::{Document, Name, Tab};
use super::parts::links_part;
use super::references::Ref;
use super::resize::Obstacle;
use super::tracks::{ResizedColumn, ResizedColumns};
use super::{CellRef, Datum, Region, styles};
use crate::xlsx::{Address, ReadError, xml};

const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

fn links_xml(links: impl Iterator<Item = (String, String, String)>) -> String {
    let links: String = links
        .map(|(id, kind, target)| {
            format!(
                "<Relationship Id=\"{id}\" Type=\"{RELATIONSHIPS}/{kind}\" Target=\"{target}\"/>"
            )
        })
        .collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">{links}</Relationships>"
    )
}

/// A name of our own for a drawing or chart, which none of the host's can have.
fn renamed(part: &str) -> String {
    part.rsplit_once('/').map_or_else(
        || part.to_owned(),
        |(folder, name)| format!("{folder}/ratebook-{name}"),
    )
}

impl Document {
    /// The sheets that hold more than cells and the charts that `original` has: someone's comments, pictures or charts.
    pub fn sheets_with_extras(&self, original: &Self) -> Result<Vec<String>, ReadError> {
        let objects = |document: &Self, tab: &Tab| {
            let links = document.parts.reachable([tab.part.clone()])?;
            Ok::<_, ReadError>(
                links
                    .iter()
                    .filter(|link| {
                        ["chart", "image", "comments", "table", "pivotTable"]
                            .contains(&link.kind.as_str())
                    })
                    .count(),
            )
        };
        let mut found = Vec::new();
        for (ours, theirs) in original
            .tabs
            .iter()
            .filter_map(|tab| Some((tab, &self.tabs[self.sheet(&tab.name)?])))
        {
            found.extend(
                (objects(self, theirs)? > objects(original, ours)?).then(|| ours.name.clone()),
            );
        }
        Ok(found)
    }

    /// Takes every sheet and name of `fresh`. `is_ours` tells the names that may go if `fresh` no longer has them.
    pub fn transplant(
        &mut self,
        fresh: &Self,
        is_ours: impl Fn(&str) -> bool,
    ) -> Result<(), Obstacle> {
        let places = fresh
            .tabs
            .iter()
            .map(|tab| {
                self.sheet(&tab.name)
                    .map_or_else(|| self.add_tab(fresh, tab), Ok)
            })
            .collect::<Result<Vec<usize>, ReadError>>()?;
        self.redirect(fresh, &places)?;
        let replaced = |name: &Name| {
            name.sheet.map_or(is_ours(&name.name), |sheet| {
                places.contains(&sheet)
                    && (name.name.starts_with("solver_") || name.name.starts_with("_xlnm"))
            })
        };
        self.names.retain(|name| !replaced(name));
        self.names.extend(fresh.names.iter().map(|name| Name {
            sheet: name.sheet.map(|sheet| places[sheet]),
            ..name.clone()
        }));

        let styles_of = |document: &Self| {
            document
                .parts
                .links(&document.main)?
                .into_iter()
                .find(|link| link.kind == "styles")
                .map(|link| link.part)
                .ok_or(ReadError::NotAWorkbook)
        };
        let merged = styles::merge(
            &self.parts.text(&styles_of(self)?)?,
            &fresh.parts.text(&styles_of(fresh)?)?,
        );
        self.parts.put(&styles_of(self)?, merged.xml.clone());
        self.drop_attachments(&places)?;
        for (index, &place) in places.iter().enumerate() {
            self.take_cells(fresh, index, place, &merged);
            self.take_attachments(
                fresh,
                &fresh.tabs[index].part,
                &self.tabs[place].part.clone(),
            )?;
        }
        self.formulas_removed = true;
        Ok(())
    }

    fn add_tab(&mut self, fresh: &Self, tab: &Tab) -> Result<usize, ReadError> {
        let (part, workbook) = (renamed(&tab.part), self.workbook_xml()?);
        let number = xml::tags(&workbook, "sheet")?
            .iter()
            .filter_map(|tag| tag.get("sheetId")?.parse::<u32>().ok())
            .max()
            .unwrap_or(0)
            + 1;
        self.parts.add(
            &part,
            &fresh.parts.content_type(&tab.part)?.unwrap_or_default(),
            String::new(),
        )?;
        let link = format!(
            "<Relationship Id=\"ratebook{number}\" Type=\"{RELATIONSHIPS}/worksheet\" Target=\"/{part}\"/>"
        );
        self.parts.edit(&links_part(&self.main), |links| {
            xml::append(links, "Relationships", &link)
        })?;
        let p = xml::prefix_of(&workbook, "sheets");
        let sheet = format!(
            "<{p}sheet xmlns:r=\"{RELATIONSHIPS}\" name=\"{}\" sheetId=\"{number}\" r:id=\"ratebook{number}\"/>",
            tab.name
        );
        self.put_workbook_xml(xml::append(&workbook, "sheets", &sheet));
        self.tabs.push(Tab {
            name: tab.name.clone(),
            part,
            xml: Default::default(),
            changed: true,
        });
        Ok(self.tabs.len() - 1)
    }

    /// Points the other sheets' references at where the same things stand in `fresh`: by name, or else by a row's label.
    fn redirect(&mut self, fresh: &Self, places: &[usize]) -> Result<(), Obstacle> {
        let old = self.clone();
        let only = |document: &Self, name: &str| {
            document
                .regions(name, None)
                .filter(|regions| regions.len() == 1)
                .map(|regions| regions[0])
        };
        let moves: Vec<(Region, Region)> = fresh
            .names
            .iter()
            .filter_map(|name| only(&old, &name.name).zip(only(fresh, &name.name)))
            .collect();
        let moves: Vec<(Region, Region)> = moves
            .into_iter()
            .filter(|(from, to)| from.sheet == places[to.sheet])
            .collect();
        // The other columns of a table grow with its named one.
        let columns = moves.iter().filter(|(from, to)| {
            from.count() > 1 && from.area.first == to.area.first && from.area.last != to.area.last
        });
        let track = |(from, to): &(Region, Region)| {
            let (from, new_last) = (*from, to.area.last.row);
            (0..64).map(move |column| ResizedColumn {
                sheet: from.sheet,
                column,
                first: from.area.first.row,
                last: from.area.last.row,
                new_last,
            })
        };
        let mut tracks = ResizedColumns::new(self, columns.flat_map(track).collect(), places);
        self.check_room(&tracks.changing(places))?;
        let new_row = |sheet: usize, index: usize, at: Address| {
            let named = moves.iter().find(|(from, _)| {
                from.sheet == sheet && (from.area.first.row..=from.area.last.row).contains(&at.row)
            });
            let by_name = named.map(|(from, to)| {
                Some(if at.row == from.area.last.row {
                    to.area.last.row
                } else {
                    at.row - from.area.first.row + to.area.first.row
                })
                .filter(|row| *row <= to.area.last.row)
            });
            by_name.unwrap_or_else(|| same_label(&old, sheet, fresh, index, at.row))
        };
        self.follow(places, &mut |reference: &mut Ref, sheet, holder| {
            let before = reference.clone();
            tracks.follow(reference, sheet, holder);
            let Some(index) = places.iter().position(|place| *place == sheet) else {
                return;
            };
            if *reference != before || tracks.is_filled_down(holder) {
                return;
            }
            for corner in [Some(&mut reference.first), reference.last.as_mut()]
                .into_iter()
                .flatten()
            {
                let (Some(row), Some(column)) = (corner.row.as_mut(), corner.column) else {
                    continue;
                };
                match new_row(sheet, index, Address::new(row.index, column.index)) {
                    Some(new) => row.index = new,
                    None => tracks.stranded.extend(holder),
                }
            }
        })?;
        self.fill_down(tracks, places)
    }

    /// Removes the drawings and whatever else hangs from these sheets, unless another sheet shares it.
    fn drop_attachments(&mut self, places: &[usize]) -> Result<(), ReadError> {
        let of_sheets = |replaced: bool| {
            self.parts.reachable(
                (0..self.tabs.len())
                    .filter(|sheet| places.contains(sheet) == replaced)
                    .map(|sheet| self.tabs[sheet].part.clone()),
            )
        };
        let (going, staying) = (of_sheets(true)?, of_sheets(false)?);
        // The sheets themselves come first, and have no kind. A pivot's cache belongs to the workbook.
        for link in going.iter().filter(|link| {
            !link.kind.is_empty()
                && !link.kind.starts_with("pivotCache")
                && staying.iter().all(|kept| kept.part != link.part)
        }) {
            self.parts.remove(&link.part)?;
        }
        places
            .iter()
            .try_for_each(|place| self.parts.remove(&links_part(&self.tabs[*place].part)))
    }

    fn take_attachments(&mut self, fresh: &Self, from: &str, to: &str) -> Result<(), ReadError> {
        let links = fresh.parts.links(from)?;
        for link in &links {
            self.parts.add(
                &renamed(&link.part),
                &fresh.parts.content_type(&link.part)?.unwrap_or_default(),
                fresh.parts.text(&link.part)?,
            )?;
            self.take_attachments(fresh, &link.part, &renamed(&link.part))?;
        }
        if !links.is_empty() {
            self.parts.put(
                &links_part(to),
                links_xml(
                    links
                        .into_iter()
                        .map(|link| (link.id, link.kind, format!("/{}", renamed(&link.part)))),
                ),
            );
        }
        Ok(())
    }

    fn take_cells(&mut self, fresh: &Self, index: usize, place: usize, merged: &styles::Merged) {
        let renumbered = |numbers: &[usize], old: Option<&str>| {
            Some(numbers.get(old?.parse::<usize>().ok()?)?.to_string())
        };
        let mut sheet = fresh.tabs[index].xml.clone();
        let blocks: Vec<_> = sheet.blocks().map(|(area, _)| area).collect();
        for (at, cell) in &mut sheet.cells {
            let style = renumbered(&merged.cell_styles, cell.attributes.get("s"));
            cell.attributes.set("s", style.as_deref());
            if cell.attributes.get("t") == Some("s") {
                cell.store(
                    &fresh.value(CellRef {
                        sheet: index,
                        at: *at,
                    }),
                    blocks.iter().any(|area| area.contains(*at)),
                    "",
                );
            }
        }
        // Two selected tabs would make Excel edit both at once.
        let selected = xml::elements(&self.tabs[place].xml.head, |tag| tag.is("sheetView"))
            .iter()
            .any(|view| matches!(view.tag.get("tabSelected").as_deref(), Some("1" | "true")));
        sheet.head = xml::edit_tags(&sheet.head, |tag| {
            match renumbered(&merged.cell_styles, tag.get("style").as_deref()) {
                Some(style) if tag.is("col") => vec![("style", style)],
                _ if tag.is("sheetView") => vec![("tabSelected", u8::from(selected).to_string())],
                _ => Vec::new(),
            }
        });
        sheet.tail = xml::edit_tags(&sheet.tail, |tag| {
            renumbered(&merged.conditional_styles, tag.get("dxfId").as_deref())
                .map(|style| ("dxfId", style))
                .into_iter()
                .collect()
        });
        self.touched.extend(sheet.cells.keys().map(|at| CellRef {
            sheet: place,
            at: *at,
        }));
        self.replaced.push(place);
        *self.sheet_mut(place) = sheet;
    }
}

/// The row of the fresh sheet that has the same label in its first column. A row without a label stays where it is.
fn same_label(
    old: &Document,
    sheet: usize,
    fresh: &Document,
    index: usize,
    row: u32,
) -> Option<u32> {
    let label = |document: &Document, sheet: usize, row: u32| {
        document.value(CellRef {
            sheet,
            at: Address::new(row, 0),
        })
    };
    let wanted = label(old, sheet, row);
    // Titles and notes change their words, not their place.
    if !matches!(&wanted, Datum::Text(text) if text.len() < 45) || row < 2 {
        return Some(row);
    }
    let earlier = (0..row)
        .filter(|row| label(old, sheet, *row) == wanted)
        .count();
    fresh.tabs[index]
        .xml
        .rows
        .keys()
        .copied()
        .filter(|row| label(fresh, index, *row) == wanted)
        .nth(earlier)
}
