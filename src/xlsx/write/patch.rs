//! What `rust_xlsxwriter` cannot write: Solver's hidden names, and chart points for formula cells.
//!
//! These patches search the writer's own output as text, and fail loudly if its form ever changes.

use super::book::Book;
use super::expr::{Cell, Value};
use super::sheet::Solver;
use crate::xlsx::WriteError;
use crate::xlsx::address::Reference;
use crate::xlsx::xml::push_number;
use quick_xml::escape::{partial_escape, unescape};
use std::fmt::Write;

pub fn workbook(book: &Book, xml: &str) -> String {
    let solvers = book
        .sheets
        .iter()
        .enumerate()
        .filter_map(|(index, sheet)| Some(solver_names(sheet.solver.as_ref()?, index)));
    // Every stored value is right, so there is nothing to recalculate on opening.
    xml.replace(" fullCalcOnLoad=\"1\"", "").replace(
        "</definedNames>",
        &format!("{}</definedNames>", solvers.collect::<String>()),
    )
}

/// Writes a chart with the points of every range that it reads, so that a preview is not blank.
pub fn chart(book: &Book, xml: &str, out: &mut impl std::io::Write) -> Result<(), WriteError> {
    const OPENING: &str = "Ref><c:f>";
    let xml = with_markers_in_order(xml);
    let mut rest = xml.as_str();
    while let Some(found) = rest.find(OPENING) {
        let pieces = || {
            let (reference, after) = rest[found + OPENING.len()..].split_once("</c:f>")?;
            Some((
                &rest[..rest[..found].rfind('<')?],
                Reference::parse(&unescape(reference).ok()?)?,
                after.split_once("Ref>")?.1,
            ))
        };
        let (before, reference, after) =
            pieces().ok_or_else(|| WriteError::Cell("a chart has an unknown form".to_owned()))?;
        write!(out, "{before}{}", chart_data(book, &reference))?;
        rest = after;
    }
    Ok(out.write_all(rest.as_bytes())?)
}

/// In a scatter series the writer puts the marker before the line, and the schema wants it after.
fn with_markers_in_order(xml: &str) -> String {
    let reorder = |series: &str| {
        let (marker, rest) = series.split_once("</c:marker>")?;
        let (line, rest) = rest
            .split_once("</c:spPr>")
            .filter(|(line, _)| line.starts_with("<c:spPr>"))?;
        Some(format!(
            "{line}</c:spPr><c:marker>{marker}</c:marker>{rest}"
        ))
    };
    let mut pieces = xml.split("</c:tx><c:marker>");
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |xml, series| {
        xml + "</c:tx>" + &reorder(series).unwrap_or_else(|| format!("<c:marker>{series}"))
    })
}

fn chart_data(book: &Book, reference: &Reference) -> String {
    let sheet = book
        .sheets
        .iter()
        .find(|sheet| sheet.name == reference.sheet);
    let cells: Vec<_> = reference
        .area
        .addresses()
        .map(|at| sheet.and_then(|sheet| sheet.written(at)))
        .collect();
    let numeric = cells
        .iter()
        .flatten()
        .any(|cell| matches!(cell.value, Value::Number(_)));
    let kind = if numeric { "num" } else { "str" };
    let mut xml = format!(
        "<c:{kind}Ref><c:f>{}</c:f><c:{kind}Cache>",
        partial_escape(reference.to_string())
    );
    if numeric {
        let dated = cells
            .iter()
            .flatten()
            .any(|cell| cell.kind == crate::xlsx::Kind::Date);
        let _ = write!(
            xml,
            "<c:formatCode>{}</c:formatCode>",
            if dated {
                crate::xlsx::Kind::Date.number_format()
            } else {
                "General"
            }
        );
    }
    let _ = write!(xml, "<c:ptCount val=\"{}\"/>", cells.len());
    for (index, cell) in cells.iter().enumerate() {
        match cell.map(|cell| &cell.value) {
            Some(Value::Number(number)) => {
                let _ = write!(xml, "<c:pt idx=\"{index}\"><c:v>");
                push_number(&mut xml, *number);
            }
            Some(Value::Text(text)) if !numeric => {
                xml.extend([
                    "<c:pt idx=\"",
                    &index.to_string(),
                    "\"><c:v>",
                    &partial_escape(&**text),
                ]);
            }
            _ => continue,
        }
        xml.push_str("</c:v></c:pt>");
    }
    xml + &format!("</c:{kind}Cache></c:{kind}Ref>")
}

/// The names in which Excel's Solver keeps its dialog.
fn solver_names(solver: &Solver, sheet: usize) -> String {
    let place = |cell: &Cell| cell.reference().to_string();
    // GRG Nonlinear. `neg` 2 lets cells go negative; central derivatives (`drv` 2), scaling and a tight
    // convergence keep it from stopping early on the flat top of a likelihood.
    let options = "val=0 eng=1 ver=3 neg=2 drv=2 scl=1 cvg=0.000000001 pre=0.000001 est=1 nwt=1 itr=2147483647 \
        tim=2147483647 mip=2147483647 nod=2147483647 mni=30 mrt=0.075 msl=2 rbv=1 rlx=2 rsd=0 sho=2 ssz=100 tol=0.01";
    let mut names: Vec<(String, String)> = options
        .split(' ')
        .filter_map(|option| option.split_once('='))
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .collect();
    names.push((
        "typ".to_owned(),
        if solver.maximise { "1" } else { "2" }.to_owned(),
    ));
    names.push(("opt".to_owned(), place(&solver.objective)));
    let (first, last) = (
        &solver.changing[0],
        &solver.changing[solver.changing.len() - 1],
    );
    let block = Reference {
        area: crate::xlsx::Area::new(first.at, last.at),
        ..first.reference()
    };
    let adjacent = block
        .area
        .addresses()
        .eq(solver.changing.iter().map(Cell::at));
    names.push((
        "adj".to_owned(),
        if adjacent {
            block.to_string()
        } else {
            solver
                .changing
                .iter()
                .map(place)
                .collect::<Vec<_>>()
                .join(",")
        },
    ));
    names.push(("num".to_owned(), solver.at_least.len().to_string()));
    for (number, (cell, bound)) in (1..).zip(&solver.at_least) {
        names.extend([
            (format!("lhs{number}"), place(cell)),
            (format!("rel{number}"), "3".to_owned()),
            (format!("rhs{number}"), place(bound)),
        ]);
    }
    names.sort();
    let element = |(name, value): &(String, String)| {
        format!(
            "<definedName name=\"solver_{name}\" localSheetId=\"{sheet}\" hidden=\"1\">{}</definedName>",
            partial_escape(value)
        )
    };
    names.iter().map(element).collect()
}
