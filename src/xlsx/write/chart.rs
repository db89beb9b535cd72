//! What a native chart shows.

use super::cell::{Cell, Range};
use crate::xlsx::address::Address;

#[derive(Clone, Debug)]
pub enum Label {
    Fixed(String),
    /// The label follows a cell, so that it stays true when inputs change.
    Live(Cell),
}

impl From<&str> for Label {
    fn from(text: &str) -> Self {
        Self::Fixed(text.to_owned())
    }
}

impl From<&Cell> for Label {
    fn from(cell: &Cell) -> Self {
        Self::Live(cell.clone())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    Solid,
    Thin,
    Dashed,
    Dotted,
    DashDot,
    LongDash,
    /// A solid line with a marker on each point.
    Marked,
    /// Markers without a line.
    Points,
    Bars,
    /// Unseen bars, on which the others of the chart are stacked.
    Lift,
    /// A thin, pale line that is left out of the legend.
    Faint,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub(super) name: Label,
    pub(super) x: Range,
    pub(super) y: Range,
    pub(super) colour: usize,
    pub(super) stroke: Stroke,
    pub(super) in_legend: bool,
}

impl Line {
    /// `colour` counts through the colour-blind-safe palette.
    pub fn new(
        name: impl Into<Label>,
        x: &Range,
        y: &Range,
        colour: usize,
        stroke: Stroke,
    ) -> Self {
        Self {
            name: name.into(),
            x: x.clone(),
            y: y.clone(),
            colour,
            stroke,
            in_legend: !matches!(stroke, Stroke::Faint | Stroke::Lift),
        }
    }

    /// Leaves the line out of the legend, as suits the second of a pair such as a lower band.
    pub fn unlisted(self) -> Self {
        Self {
            in_legend: false,
            ..self
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Axis {
    Dates,
    /// Evenly spaced labels, such as names, or dates that Excel cannot hold.
    Labels(&'static str),
    Number(&'static str),
    /// The middles of a histogram's bins.
    Bins {
        title: &'static str,
        format: &'static str,
    },
    FromZero(&'static str),
    Percent(&'static str),
    Amount(&'static str),
}

#[derive(Clone, Debug)]
pub struct Chart {
    pub(super) title: Label,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) lines: Vec<Line>,
    /// The labels of a date axis are spaced for the present data.
    pub(super) fixed_span: bool,
    pub(super) width: u32,
    pub(super) height: u32,
}

impl Chart {
    pub fn new(title: impl Into<Label>, x: Axis, y: Axis, lines: Vec<Line>) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            lines,
            fixed_span: true,
            width: 620,
            height: 300,
        }
    }

    /// Leaves the spacing of dates to the spreadsheet, for a template whose dates will change.
    pub fn of_any_span(self) -> Self {
        Self {
            fixed_span: false,
            ..self
        }
    }

    pub fn sized(self, width: u32, height: u32) -> Self {
        Self {
            width,
            height,
            ..self
        }
    }
}

#[derive(Debug)]
pub(super) struct PlacedChart {
    pub at: Address,
    /// The chart starts this many pixels to the right of its cell's edge.
    pub indent: u32,
    pub chart: Chart,
}
