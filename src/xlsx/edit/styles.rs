//! The styles part: reading number formats from it, and adding another workbook's styles to it.

use crate::xlsx::xml::{self, Tag};
use crate::xlsx::{ReadError, Shown};

fn children<'a>(styles: &'a str, list: &str) -> Vec<&'a str> {
    let inside = xml::elements(styles, |tag| tag.is(list))
        .first()
        .map_or("", |element| &styles[element.inside.clone()]);
    xml::elements(inside, |_| true)
        .into_iter()
        .map(|child| &inside[child.span])
        .collect()
}

fn attribute(element: &str, name: &str) -> Option<String> {
    xml::elements(element, |_| true).first()?.tag.get(name)
}

fn custom_formats(styles: &str) -> Vec<(u32, String)> {
    children(styles, "numFmts")
        .into_iter()
        .filter_map(|format| {
            Some((
                attribute(format, "numFmtId")?.parse().ok()?,
                attribute(format, "formatCode")?,
            ))
        })
        .collect()
}

/// What each cell style says about its number.
pub fn formats(styles: &str) -> Result<Vec<Shown>, ReadError> {
    xml::walk(styles, |_, _| {})?;
    let custom = custom_formats(styles);
    let shown = |style: &str| {
        let id: u32 = attribute(style, "numFmtId")?.parse().ok()?;
        match custom.iter().find(|(other, _)| *other == id) {
            Some((_, code))
                if code
                    .split('"')
                    .step_by(2)
                    .any(|code| code.to_lowercase().contains("yy")) =>
            {
                Some(Shown::Date)
            }
            Some((_, code)) => Some(Shown::by_format(code)),
            None if matches!(id, 9 | 10) => Some(Shown::Percent),
            None => matches!(id, 14..=17 | 22).then_some(Shown::Date),
        }
    };
    Ok(children(styles, "cellXfs")
        .into_iter()
        .map(|style| shown(style).unwrap_or_default())
        .collect())
}

/// For each cell style, whether its number format is General or Text.
pub fn general(styles: &str) -> Vec<bool> {
    let custom = custom_formats(styles);
    let is_general = |id: u32| {
        custom
            .iter()
            .find(|(other, _)| *other == id)
            .map_or(matches!(id, 0 | 49), |(_, code)| {
                code.eq_ignore_ascii_case("general")
            })
    };
    children(styles, "cellXfs")
        .into_iter()
        .map(|style| {
            attribute(style, "numFmtId")
                .and_then(|id| id.parse().ok())
                .is_none_or(is_general)
        })
        .collect()
}

/// A styles part that has taken in another's, with the new number of each of the guest's styles.
pub struct Merged {
    pub xml: String,
    pub cell_styles: Vec<usize>,
    pub conditional_styles: Vec<usize>,
}

/// The host's styles keep their numbers, and one that it already has is not added again.
pub fn merge(host: &str, guest: &str) -> Merged {
    let mut xml = host.to_owned();
    if xml::elements(host, |tag| tag.is("numFmts")).is_empty() {
        let first = xml::elements(host, |tag| tag.is("fonts"))
            .into_iter()
            .next();
        xml = xml::spliced(
            host,
            first.map(|fonts| {
                (
                    fonts.span.start..fonts.span.start,
                    "<numFmts></numFmts>".to_owned(),
                )
            }),
        );
    }
    if xml::elements(host, |tag| tag.is("dxfs")).is_empty() {
        xml = xml::insert_after(&xml, &["cellXfs", "cellStyles"], "<dxfs></dxfs>");
    }
    let mut known = custom_formats(host);
    let mut renumbered = Vec::new();
    for (id, code) in custom_formats(guest) {
        let new = known
            .iter()
            .find(|(_, other)| *other == code)
            .map(|(id, _)| *id)
            .unwrap_or_else(|| {
                let new = known.iter().map(|(id, _)| id + 1).fold(164, u32::max);
                adopt(
                    &mut xml,
                    "numFmts",
                    [format!(
                        "<numFmt numFmtId=\"{new}\" formatCode=\"{}\"/>",
                        quick_xml::escape::escape(&code)
                    )],
                );
                known.push((new, code));
                new
            });
        renumbered.push((id, new));
    }
    let mut adopt_list = |list: &str| {
        adopt(
            &mut xml,
            list,
            children(guest, list).into_iter().map(str::to_owned),
        )
    };
    let (lists, conditional_styles) = (
        [
            ("fontId", adopt_list("fonts")),
            ("fillId", adopt_list("fills")),
            ("borderId", adopt_list("borders")),
        ],
        adopt_list("dxfs"),
    );
    let renumber = |tag: &Tag| {
        let number = |name: &str| tag.get(name)?.parse::<usize>().ok();
        let format = renumbered
            .iter()
            .find(|(old, _)| Some(*old as usize) == number("numFmtId"))
            .map(|(_, new)| ("numFmtId", new.to_string()));
        lists
            .iter()
            .filter_map(|(name, new)| Some((*name, new.get(number(name)?)?.to_string())))
            .chain(format)
            .collect()
    };
    let cell_styles = adopt(
        &mut xml,
        "cellXfs",
        children(guest, "cellXfs")
            .into_iter()
            .map(|style| xml::edit_tags(style, renumber)),
    );
    Merged {
        xml,
        cell_styles,
        conditional_styles,
    }
}

/// Adds to a list the items that it lacks, and gives the position of each.
fn adopt(xml: &mut String, list: &str, items: impl IntoIterator<Item = String>) -> Vec<usize> {
    let mut all: Vec<String> = children(xml, list).into_iter().map(str::to_owned).collect();
    let before = all.len();
    let place = |item: String| {
        all.iter()
            .position(|other| *other == item)
            .unwrap_or_else(|| {
                all.push(item);
                all.len() - 1
            })
    };
    let positions = items.into_iter().map(place).collect();
    if all.len() > before {
        let (longer, mut first) = (xml::append(xml, list, &all[before..].concat()), true);
        *xml = xml::edit_tags(&longer, |tag| {
            if tag.is(list) && std::mem::take(&mut first) {
                vec![("count", all.len().to_string())]
            } else {
                Vec::new()
            }
        });
    }
    positions
}
