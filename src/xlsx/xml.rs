//! A flat walk over XML that also tells where each piece stands, so that a part can be patched in place.

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use std::borrow::Cow;
use std::ops::Range;

pub struct Tag<'a>(BytesStart<'a>);

impl Tag<'_> {
    /// Without any prefix.
    pub fn is(&self, name: &str) -> bool {
        self.0.local_name().as_ref() == name
    }

    /// With its colon, or empty.
    pub fn prefix(&self) -> String {
        self.0
            .name()
            .as_ref()
            .rsplit_once(':')
            .map(|(prefix, _)| format!("{prefix}:"))
            .unwrap_or_default()
    }

    /// Full names, with values that are still escaped.
    pub fn raw_attributes(&self) -> impl Iterator<Item = (String, String)> {
        let mut attributes = self.0.attributes();
        attributes.with_checks(false);
        attributes.flatten().map(|attribute| {
            (
                attribute.key.as_ref().to_owned(),
                attribute.value.into_owned(),
            )
        })
    }

    /// The first attribute of this name, whatever its prefix.
    pub fn get(&self, name: &str) -> Option<String> {
        let attribute = self
            .0
            .attributes()
            .with_checks(false)
            .flatten()
            .find(|attribute| attribute.key.local_name().as_ref() == name)?;
        Some(unescape(&attribute.value).ok()?.into_owned())
    }
}

pub enum Piece<'a> {
    /// An element that closes itself gives a `Close` of no length as well.
    Open(Tag<'a>),
    Close(String),
    Text(Cow<'a, str>),
}

/// Calls `visit` with each piece and its bytes in `xml`.
pub fn walk<'a>(
    xml: &'a str,
    mut visit: impl FnMut(Piece<'a>, Range<usize>),
) -> Result<(), quick_xml::Error> {
    let skipped = xml.len() - xml.trim_start_matches('\u{feff}').len();
    let mut reader = Reader::from_str(&xml[skipped..]);
    // The head or tail of a part is walked without the rest.
    reader.config_mut().allow_unmatched_ends = true;
    loop {
        let start = skipped + reader.buffer_position() as usize;
        let event = reader.read_event()?;
        let span = start..skipped + reader.buffer_position() as usize;
        match event {
            Event::Start(tag) => visit(Piece::Open(Tag(tag)), span),
            Event::Empty(tag) => {
                let name = tag.local_name().as_ref().to_owned();
                visit(Piece::Open(Tag(tag)), span.clone());
                visit(Piece::Close(name), span.end..span.end);
            }
            Event::End(tag) => visit(Piece::Close(tag.local_name().as_ref().to_owned()), span),
            Event::Text(_) | Event::GeneralRef(_) => {
                visit(Piece::Text(unescape(&xml[span.clone()])?), span)
            }
            Event::CData(text) => visit(Piece::Text(text.into_inner()), span),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// Every opening tag of one name.
pub fn tags<'a>(xml: &'a str, name: &str) -> Result<Vec<Tag<'a>>, quick_xml::Error> {
    let mut found = Vec::new();
    walk(xml, |piece, _| {
        if let Piece::Open(tag) = piece
            && tag.is(name)
        {
            found.push(tag);
        }
    })?;
    Ok(found)
}

/// An element with all that is inside it.
pub struct Element<'a> {
    pub tag: Tag<'a>,
    pub span: Range<usize>,
    pub inside: Range<usize>,
}

/// The outermost elements that pass `test`. The helpers below work on parts that have been walked before, or on
/// their heads and tails, so they stop quietly where the text does.
pub fn elements<'a>(xml: &'a str, mut test: impl FnMut(&Tag) -> bool) -> Vec<Element<'a>> {
    let (mut found, mut depth): (Vec<Element>, usize) = (Vec::new(), 0);
    let _ = walk(xml, |piece, span| match piece {
        Piece::Open(_) if depth > 0 => depth += 1,
        Piece::Open(tag) if test(&tag) => {
            found.push(Element {
                tag,
                inside: span.end..span.end,
                span,
            });
            depth = 1;
        }
        Piece::Close(_) if depth > 0 => {
            depth -= 1;
            found.last_mut().into_iter().for_each(|element| {
                (element.inside.end, element.span.end) = (span.start, span.end)
            });
        }
        _ => {}
    });
    found
}

/// `edits` ascend and do not overlap.
pub fn spliced(xml: &str, edits: impl IntoIterator<Item = (Range<usize>, String)>) -> String {
    let (mut out, mut copied) = (String::with_capacity(xml.len()), 0);
    for (span, text) in edits {
        out.extend([&xml[copied..span.start], &text]);
        copied = span.end;
    }
    out + &xml[copied..]
}

pub fn without(xml: &str, test: impl FnMut(&Tag) -> bool) -> String {
    spliced(
        xml,
        elements(xml, test)
            .into_iter()
            .map(|element| (element.span, String::new())),
    )
}

/// Adds children at the end of the first element called `parent`.
pub fn append(xml: &str, parent: &str, children: &str) -> String {
    let edit = |element: Element| match xml[element.span.clone()]
        .strip_suffix("/>")
        .filter(|_| element.inside.end == element.span.end)
    {
        Some(opening) => (
            element.span,
            format!("{opening}>{children}</{}{parent}>", element.tag.prefix()),
        ),
        None => (element.inside.end..element.inside.end, children.to_owned()),
    };
    spliced(
        xml,
        elements(xml, |tag| tag.is(parent))
            .into_iter()
            .take(1)
            .map(edit),
    )
}

/// Inserts an element after the last of its `elders`, as a schema's sequence requires.
pub fn insert_after(xml: &str, elders: &[&str], element: &str) -> String {
    let mut found = elements(xml, |tag| {
        tag.is("extLst") || elders.iter().any(|name| tag.is(name))
    });
    found.retain(|elder| !elder.tag.is("extLst"));
    spliced(
        xml,
        found
            .last()
            .map(|elder| (elder.span.end..elder.span.end, element.to_owned())),
    )
}

pub fn prefix_of(xml: &str, name: &str) -> String {
    elements(xml, |tag| tag.is(name))
        .first()
        .map(|element| element.tag.prefix())
        .unwrap_or_default()
}

/// Sets the attributes that `change` gives for each tag. Their values must need no escaping.
pub fn edit_tags(xml: &str, mut change: impl FnMut(&Tag) -> Vec<(&'static str, String)>) -> String {
    let mut edits = Vec::new();
    let _ = walk(xml, |piece, span| {
        let Piece::Open(tag) = piece else { return };
        let new: Vec<_> = change(&tag)
            .into_iter()
            .filter(|(name, value)| tag.get(name).as_ref() != Some(value))
            .collect();
        if !new.is_empty() {
            let kept = tag
                .raw_attributes()
                .filter(|(name, _)| !new.iter().any(|(other, _)| other == name));
            let attributes = kept.chain(
                new.iter()
                    .map(|(name, value)| ((*name).to_owned(), value.clone())),
            );
            let attributes: String = attributes
                .map(|(name, value)| format!(" {name}=\"{}\"", value.replace('"', "&quot;")))
                .collect();
            let end = if xml[span.clone()].ends_with("/>") {
                "/>"
            } else {
                ">"
            };
            edits.push((span, format!("<{}{attributes}{end}", tag.0.name().as_ref())));
        }
    });
    spliced(xml, edits)
}

/// Text with the characters that XML cannot hold written as `_x0001_`, as spreadsheets do.
pub fn encoded(text: &str) -> String {
    let escape = |(at, c): (usize, char)| match c {
        '\n' | '\t' => c.to_string(),
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => format!("_x{:04X}_", u32::from(c)),
        '_' if escape_at(&text[at..]).is_some() => "_x005F_".to_owned(),
        _ => c.to_string(),
    };
    text.char_indices().map(escape).collect()
}

fn escape_at(text: &str) -> Option<char> {
    let digits = text.get(..7)?.strip_prefix("_x")?.strip_suffix('_')?;
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}

pub fn decoded(text: &str) -> String {
    let (mut out, mut rest) = (String::new(), text);
    while let Some(at) = rest.find("_x") {
        let (letter, length) = escape_at(&rest[at..]).map_or(('_', 1), |letter| (letter, 7));
        out.push_str(&rest[..at]);
        out.push(letter);
        rest = &rest[at + length..];
    }
    out + rest
}

/// Appends the shortest text that reads back as the same number.
pub fn push_number(text: &mut String, number: f64) {
    let mut buffer = zmij::Buffer::new();
    let digits = buffer.format_finite(number);
    text.push_str(digits.strip_suffix(".0").unwrap_or(digits));
}
