//! Which of a table's columns are cash flows, told from their headers.
//!
//! A column that may be a flow is read, or shown to be a part or a total of what is read, or
//! refused.

use super::super::reader::{Column, Table, TableOptions};
use super::fields::{AMOUNT, ASSETS, LIABILITIES};
use super::wording;
use crate::error::{Error, Result};
use crate::input::origin::Origin;
use crate::regulation::Side;
use crate::words::{folded, listed, quoted};

/// No sum of more columns than this is looked for.
const MOST_PARTS: usize = 9;

/// A column that is read as cash flows.
#[derive(Clone)]
pub struct FlowColumn<'a> {
    pub column: &'a Column,
    pub side: Option<Side>,
    /// What its header says besides its side.
    pub segment: Option<String>,
}

/// Whether a header names a side's cash flows, and not their value or their duration.
pub fn names_a_side(column: &Column) -> bool {
    is_usual_side(column) || wording::side_in(&column.header).is_some() && !is_no_flow(column)
}

pub fn is_usual_side(column: &Column) -> bool {
    let alone = std::slice::from_ref(column);
    ASSETS.is_among(alone) || LIABILITIES.is_among(alone)
}

pub fn names_amounts(column: &Column) -> bool {
    column.chosen_as.is_none() && column.is(AMOUNT.headers)
        || column.chosen_as == Some(AMOUNT.name)
        || wording::mentions_cash_flows(&column.header) && !is_no_flow(column)
}

fn is_no_flow(column: &Column) -> bool {
    wording::is_no_flow(&column.header) || wording::is_no_flow(&column.above) && is_grouped(column)
}

/// Whether the line above a header belongs to it. A line such as "Valuation date" does not.
fn is_grouped(column: &Column) -> bool {
    wording::side_in(&column.above).is_some()
}

struct Chooser<'a> {
    table: &'a Table,
    rows: &'a [u32],
}

/// The columns of cash flows among `candidates`, which are those that neither time nor label a row.
pub fn choose<'a>(
    table: &'a Table,
    candidates: &[&'a Column],
    rows: &'a [u32],
    options: &TableOptions,
    origin: &mut Origin,
) -> Result<Vec<FlowColumn<'a>>> {
    let chooser = Chooser { table, rows };
    let holds_amounts = |column: &&&Column| {
        column.chosen_as.is_some() || is_usual_side(column) || table.has_amounts(rows, column)
    };
    let all = candidates.iter().filter(holds_amounts);
    let all: Vec<FlowColumn> = all.map(|column| described(column, candidates)).collect();
    let of_side = |side: Option<Side>| -> Vec<FlowColumn> {
        let columns = all.iter().filter(|flow| flow.side == side);
        columns.cloned().collect()
    };

    let mut read = Vec::new();
    for side in Side::ALL {
        read.extend(chooser.of_one_side(of_side(Some(side)), side, origin)?);
    }
    let others = of_side(None);
    let lacks = |side: Side| read.iter().all(|flow| flow.side != Some(side));
    let is_chosen = |flow: &FlowColumn| flow.column.chosen_as.is_some();

    if read.is_empty() || options.side.is_some_and(lacks) || others.iter().any(is_chosen) {
        read.extend(chooser.without_side(others, origin)?);
    } else if !read.iter().any(is_chosen) {
        chooser.check_left_out(&others, &read)?;
    }
    read.sort_by_key(|flow| flow.column.index);
    Ok(read)
}

fn described<'a>(column: &'a Column, all: &[&Column]) -> FlowColumn<'a> {
    let side = match column.chosen_as {
        Some("assets") => Some(Side::Assets),
        Some("liabilities") => Some(Side::Liabilities),
        _ if names_a_side(column) => wording::side_in(&column.header),
        _ if is_no_flow(column) => None,
        _ => wording::side_alone(&column.above).or(wording::side_alone(&column.units)),
    };
    // A usual header may be written as one word.
    let side = side.or(column.is(ASSETS.headers).then_some(Side::Assets));
    let side = side.or(column.is(LIABILITIES.headers).then_some(Side::Liabilities));

    // Only the other lines of the header tell two columns of one name apart.
    let is_twin = |other: &&&Column| other.header == column.header;
    let has_twin = all.iter().filter(is_twin).count() > 1;
    let lines = [&column.above, &column.header, &column.units];
    let lines = lines
        .into_iter()
        .filter(|line| has_twin || std::ptr::eq(*line, &column.header));
    let names: Vec<String> = lines.filter_map(|line| wording::qualifier(line)).collect();
    FlowColumn {
        column,
        side,
        segment: (!names.is_empty()).then(|| names.join(" ")),
    }
}

impl<'a> FlowColumn<'a> {
    fn says(&self, test: fn(&str) -> bool) -> bool {
        self.segment.as_deref().is_some_and(test)
    }

    fn is_total(&self) -> bool {
        self.says(wording::mentions_total) && self.says(wording::is_grand_total)
    }

    /// A column that is read alone has a segment only if it is named after a line of business.
    fn alone(mut self) -> Vec<Self> {
        let is_business = self.says(wording::is_business) && !self.says(wording::mentions_total);
        self.segment = self.segment.filter(|_| is_business);
        vec![self]
    }
}

impl<'a> Chooser<'a> {
    fn of_one_side(
        &self,
        mut columns: Vec<FlowColumn<'a>>,
        side: Side,
        origin: &mut Origin,
    ) -> Result<Vec<FlowColumn<'a>>> {
        if let Some(chosen) = chosen(&columns) {
            return Ok(chosen);
        }
        if !columns.iter().all(|flow| flow.says(wording::is_no_flow)) {
            columns.retain(|flow| !flow.says(wording::is_no_flow));
        }
        let is_plain = |flow: &FlowColumn| flow.segment.is_none() || flow.is_total();
        if columns.iter().any(is_plain) {
            columns.retain(|flow| !flow.says(wording::is_version));
        }
        if columns.len() <= 1 {
            return Ok(columns.pop().map(FlowColumn::alone).unwrap_or_default());
        }

        let (wholes, parts): (Vec<FlowColumn>, Vec<FlowColumn>) =
            columns.iter().cloned().partition(is_plain);
        if let [whole] = &wholes[..] {
            let is_sum = parts.len() > 1 && self.is_sum_of(whole, &parts)?;
            let is_stated = whole.is_total() && is_usual_side(whole.column);
            if is_stated && !is_sum && parts.len() > 1 {
                origin.warn(
                    "total-differs",
                    format!(
                        "The column {} is not the sum of {}. The total is used.",
                        quoted(&whole.column.header),
                        headers(&parts)
                    ),
                );
            }
            let has_variables = parts.iter().any(|part| part.says(wording::is_variable));
            if is_stated || is_sum && (!whole.is_total() || has_variables) {
                return Ok(whole.clone().alone());
            }
        }
        self.as_segments(columns, side.name())
    }

    fn without_side(
        &self,
        mut columns: Vec<FlowColumn<'a>>,
        origin: &mut Origin,
    ) -> Result<Vec<FlowColumn<'a>>> {
        if let Some(chosen) = chosen(&columns) {
            return Ok(chosen);
        }
        let is_named = |flow: &FlowColumn| flow.column.is(AMOUNT.headers);
        columns.retain(|flow| is_named(flow) || !is_no_flow(flow.column));

        let (named, others): (Vec<FlowColumn>, Vec<FlowColumn>) =
            columns.iter().cloned().partition(is_named);
        match (&named[..], &others[..]) {
            ([only], _) => {
                self.check_left_out(&others, &named)?;
                return Ok(only.clone().alone());
            }
            ([], [only]) if names_amounts(only.column) || !only.says(wording::is_version) => {
                return Ok(only.clone().alone());
            }
            _ => {}
        }

        let segments = self.as_segments(columns, AMOUNT.name)?;
        let is_clear =
            |flow: &FlowColumn| flow.segment.is_none() || flow.says(wording::is_business);
        if !segments.iter().all(is_clear) && !segments.iter().any(FlowColumn::is_total) {
            origin.warn(
                "segments-assumed",
                format!(
                    "{} are taken for lines of business, and added up. If they are not, choose \
                     with --columns amount=HEADER.",
                    headers(&segments)
                ),
            );
        }
        Ok(segments)
    }

    /// Columns can be added up if each is a line of business or a currency of its own.
    fn as_segments(
        &self,
        columns: Vec<FlowColumn<'a>>,
        field: &str,
    ) -> Result<Vec<FlowColumn<'a>>> {
        let identity = |flow: &FlowColumn| {
            let label = format!("{} {}", flow.column.above, flow.column.label());
            (
                flow.segment.as_deref().map(folded),
                wording::currency_named(&label),
            )
        };
        let mut identities: Vec<_> = columns.iter().map(identity).collect();
        identities.sort();
        let has_twins = identities.windows(2).any(|pair| pair[0] == pair[1]);
        let is_numbered = |flow: &FlowColumn| flow.column.header.parse::<f64>().is_ok();
        let any = |test: fn(&str) -> bool| columns.iter().any(|flow| flow.says(test));

        let cause = if has_twins {
            "mean the same, or some of them do"
        } else if any(wording::is_variable) {
            "hold different variables, which are never added up"
        } else if any(wording::is_version) || columns.iter().any(is_numbered) {
            "may be scenarios or versions of the same flows, which are never added up"
        } else {
            return Ok(columns);
        };
        let problem = format!(
            "{} {cause}. Choose with --columns {field}=HEADER, once for each that is to count.",
            headers(&columns)
        );
        Err(self.refuse(&columns[0], problem))
    }

    /// Refuses a column that may be a further flow, unless the sums show that it is in `read`.
    fn check_left_out(&self, others: &[FlowColumn], read: &[FlowColumn]) -> Result<()> {
        let may_be_flow = |flow: &&FlowColumn| {
            let is_like = flow.says(wording::is_variable)
                || flow.says(wording::is_business)
                || wording::mentions_cash_flows(&flow.column.header);
            is_like && !is_no_flow(flow.column) && !flow.says(wording::is_version)
        };
        let suspects: Vec<&FlowColumn> = others.iter().filter(may_be_flow).collect();
        if suspects.is_empty() {
            return Ok(());
        }
        let values = |flow: &FlowColumn| self.values(flow);
        let read_values: Vec<Vec<f64>> = read.iter().map(values).collect::<Result<_>>()?;
        let parts = suspects.iter().map(|flow| self.values(flow));
        let parts: Vec<Vec<f64>> = parts.collect::<Result<_>>()?;

        let is_derived = |part: &Vec<f64>| signs_to_make(part, &read_values).is_some();
        let mut is_explained: Vec<bool> = parts.iter().map(is_derived).collect();
        for whole in &read_values {
            let signs = signs_to_make(whole, &parts).unwrap_or_default();
            for (is_explained, sign) in is_explained.iter_mut().zip(signs) {
                *is_explained |= sign != 0.0;
            }
        }

        let Some(at) = is_explained.iter().position(|is_explained| !is_explained) else {
            return Ok(());
        };
        let field = read[read.len() - 1].side.map_or(AMOUNT.name, Side::name);
        let problem = format!(
            "{} may be a further cash flow, as it is no part of {}. Name each column that is to \
             count, as in --columns {field}={}.",
            quoted(&suspects[at].column.header),
            headers(read),
            read[read.len() - 1].column.header
        );
        Err(self.refuse(suspects[at], problem))
    }

    fn is_sum_of(&self, whole: &FlowColumn, parts: &[FlowColumn]) -> Result<bool> {
        let has_variables = parts.iter().any(|part| part.says(wording::is_variable));
        let values = parts.iter().map(|part| self.values(part));
        let (whole, parts) = (self.values(whole)?, values.collect::<Result<Vec<_>>>()?);
        let uses_all = |signs: Vec<f64>| !signs.contains(&0.0);
        Ok(makes(&whole, &parts, &vec![1.0; parts.len()])
            || has_variables && signs_to_make(&whole, &parts).is_some_and(uses_all))
    }

    fn values(&self, flow: &FlowColumn) -> Result<Vec<f64>> {
        let amounts = self.table.amounts(self.rows, flow.column)?;
        Ok(amounts.into_iter().map(Option::unwrap_or_default).collect())
    }

    fn refuse(&self, flow: &FlowColumn, problem: String) -> Error {
        let cell = self.table.cell(self.rows[0], flow.column);
        cell.refuse("ambiguous-flows", problem)
    }
}

fn chosen<'a>(columns: &[FlowColumn<'a>]) -> Option<Vec<FlowColumn<'a>>> {
    let chosen = columns
        .iter()
        .filter(|flow| flow.column.chosen_as.is_some());
    match &chosen.cloned().collect::<Vec<_>>()[..] {
        [] => None,
        [only] => Some(only.clone().alone()),
        several => Some(several.to_vec()),
    }
}

fn headers(columns: &[FlowColumn]) -> String {
    listed(columns.iter().map(|flow| quoted(&flow.column.header)), 8)
}

/// Whether a stated sum is that of `count` amounts, each of which may have been rounded.
pub fn adds_up(stated: f64, sum: f64, size: f64, count: usize) -> bool {
    let rounding = (0.5 * count as f64).min(0.02 * size);
    (stated - sum).abs() <= rounding.max(1e-4 * size)
}

fn makes(whole: &[f64], parts: &[Vec<f64>], signs: &[f64]) -> bool {
    whole.iter().enumerate().all(|(row, stated)| {
        let terms = parts.iter().zip(signs).map(|(part, sign)| sign * part[row]);
        let size = terms.clone().map(f64::abs).sum();
        adds_up(*stated, terms.sum(), size, parts.len())
    })
}

/// The signs with which some of `parts` add up to `whole` in every row. A part that is not needed
/// has the sign 0.
fn signs_to_make(whole: &[f64], parts: &[Vec<f64>]) -> Option<Vec<f64>> {
    let count = parts.len();
    if count > MOST_PARTS {
        return Some(vec![1.0; count]).filter(|signs| makes(whole, parts, signs));
    }
    let signs = |code: usize| -> Vec<f64> {
        let digit = |place: usize| code / 3_usize.pow(place as u32) % 3;
        (0..count)
            .map(|place| [1.0, -1.0, 0.0][digit(place)])
            .collect()
    };
    let mut trials = (0..3_usize.pow(count as u32)).map(signs);
    trials.find(|signs| makes(whole, parts, signs))
}
