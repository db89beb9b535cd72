//! Native charts.

use super::expr::{Cell, Range};
use super::style::{FONT, GREY, NAVY, PALETTE, RULE};
use rust_xlsxwriter as writer;
use writer::{
    ChartFont, ChartFormat, ChartLine, ChartLineDashType, ChartMarker, ChartMarkerType,
    ChartSolidFill, ChartType,
};

#[derive(Clone, Debug)]
pub enum Label {
    Fixed(String),
    /// Follows a cell, so that it stays true when inputs change.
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

impl Label {
    fn text(&self) -> String {
        match self {
            Self::Fixed(text) => text.clone(),
            Self::Live(cell) => format!("={}", cell.reference()),
        }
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
    /// Thin, pale and left out of the legend.
    Faint,
}

#[derive(Clone, Debug)]
pub struct Line {
    name: Label,
    x: Range,
    y: Range,
    colour: usize,
    stroke: Stroke,
    in_legend: bool,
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

    /// For the second line of a pair, such as a lower band.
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
    title: Label,
    x: Axis,
    y: Axis,
    lines: Vec<Line>,
    /// The labels of a date axis are spaced for the present data.
    spaced: bool,
    width: u32,
    pub(super) height: u32,
}

impl Chart {
    pub fn new(title: impl Into<Label>, x: Axis, y: Axis, lines: Vec<Line>) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            lines,
            spaced: true,
            width: 620,
            height: 300,
        }
    }

    /// For a template, whose dates will change.
    pub fn of_any_span(self) -> Self {
        Self {
            spaced: false,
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

    pub(super) fn render(&self) -> writer::Chart {
        let mut chart = writer::Chart::new(match self.x {
            _ if self.lines.iter().any(|line| line.stroke == Stroke::Lift) => {
                ChartType::ColumnStacked
            }
            _ if self.lines.iter().any(|line| line.stroke == Stroke::Bars) => ChartType::Column,
            Axis::Dates | Axis::Labels(_) => ChartType::Line,
            _ => ChartType::ScatterStraight,
        });
        for line in &self.lines {
            let series = chart.add_series();
            series
                .set_name(&line.name.text())
                .set_categories(&line.x.reference().to_string())
                .set_values(&line.y.reference().to_string());
            line.style(series);
        }
        chart.title().set_name(&self.title.text()).set_font(
            ChartFont::new()
                .set_name(FONT)
                .set_size(10)
                .set_bold()
                .set_color(NAVY),
        );
        style_axis(chart.x_axis(), self.x, false);
        style_axis(chart.y_axis(), self.y, true);
        match (self.x, self.lines.first()) {
            (Axis::Dates, Some(line)) if self.spaced => space_dates(chart.x_axis(), &line.x),
            (Axis::Dates, _) => {
                chart.x_axis().set_date_axis(true).set_num_format("yyyy-mm");
            }
            _ => {}
        }
        if self.lines.iter().filter(|line| line.in_legend).count() > 1 {
            chart
                .legend()
                .set_position(writer::ChartLegendPosition::Bottom)
                .set_font(&small_font());
        } else {
            chart.legend().set_hidden();
        }
        chart
            .chart_area()
            .set_format(ChartFormat::new().set_border(ChartLine::new().set_color(RULE)));
        let title = match &self.title {
            Label::Fixed(text) => text.clone(),
            Label::Live(cell) => cell.value().text().unwrap_or_default(),
        };
        chart
            .set_width(self.width)
            .set_height(self.height)
            .set_alt_text(title);
        chart
    }
}

impl Line {
    fn style(&self, series: &mut writer::ChartSeries) {
        let colour = if self.stroke == Stroke::Faint {
            0xB5B5B5
        } else {
            PALETTE[self.colour % PALETTE.len()]
        };
        let (width, dash) = match self.stroke {
            Stroke::Solid | Stroke::Marked => (1.75, ChartLineDashType::Solid),
            Stroke::Bars => {
                series
                    .set_format(ChartSolidFill::new().set_color(colour))
                    .set_gap(15);
                return;
            }
            Stroke::Lift => {
                series
                    .set_format(ChartFormat::new().set_no_fill().set_no_border())
                    .set_gap(30)
                    .delete_from_legend(true);
                return;
            }
            Stroke::Thin | Stroke::Points => (1.0, ChartLineDashType::Solid),
            Stroke::Faint => (0.5, ChartLineDashType::Solid),
            Stroke::Dashed => (1.5, ChartLineDashType::Dash),
            Stroke::Dotted => (1.5, ChartLineDashType::SquareDot),
            Stroke::DashDot => (1.5, ChartLineDashType::DashDot),
            Stroke::LongDash => (1.5, ChartLineDashType::LongDash),
        };
        series.set_format(
            ChartLine::new()
                .set_color(colour)
                .set_width(width)
                .set_dash_type(dash)
                .set_hidden(self.stroke == Stroke::Points),
        );
        if matches!(self.stroke, Stroke::Marked | Stroke::Points) {
            let mut fill = ChartFormat::new();
            fill.set_solid_fill(ChartSolidFill::new().set_color(colour))
                .set_no_border();
            series.set_marker(
                ChartMarker::new()
                    .set_type(ChartMarkerType::Circle)
                    .set_size(4)
                    .set_format(&mut fill),
            );
        }
        series.delete_from_legend(!self.in_legend);
    }
}

fn small_font() -> ChartFont {
    ChartFont::new()
        .set_name(FONT)
        .set_size(8)
        .set_color(GREY)
        .unset_bold()
        .clone()
}

fn style_axis(axis: &mut writer::ChartAxis, kind: Axis, gridlines: bool) {
    let (title, format) = match kind {
        Axis::Dates => ("Date", "yyyy"),
        Axis::Labels(title) | Axis::Number(title) | Axis::FromZero(title) => (title, "General"),
        Axis::Bins { title, format } => (title, format),
        Axis::Amount(title) => (title, "[>=100]#,##0;General"),
        Axis::Percent(title) => (title, "0.0#%"),
    };
    axis.set_name(title)
        .set_name_font(&small_font())
        .set_font(&small_font())
        .set_num_format(format);
    // Labels stay at the edge when values go negative.
    axis.set_label_position(writer::ChartAxisLabelPosition::Low)
        .set_major_gridlines(gridlines);
    if gridlines {
        axis.set_major_gridlines_line(ChartLine::new().set_color(0xE8E8E8).set_width(0.5));
    }
    match kind {
        Axis::FromZero(_) => axis.set_min(0),
        Axis::Bins { .. } => axis.set_label_interval(7).set_tick_interval(7),
        // The other axis stays at the edge, however the values straddle 0.
        Axis::Number(_) if !gridlines => axis.set_crossing(writer::ChartAxisCrossing::Min),
        _ => axis,
    };
}

/// About six labels, however long the history.
fn space_dates(axis: &mut writer::ChartAxis, dates: &Range) {
    use writer::ChartAxisDateUnitType::{Days, Months, Years};
    let days = dates
        .numbers()
        .last()
        .zip(dates.numbers().next())
        .map_or(0.0, |(last, first)| last - first);
    let (unit, length, format) = match days {
        1400.0.. => (Years, 365.25, "yyyy"),
        120.0.. => (Months, 30.4, "yyyy-mm"),
        _ => (Days, 1.0, "yyyy-mm-dd"),
    };
    let step = (days / length / 6.0).ceil().max(1.0);
    axis.set_date_axis(true)
        .set_num_format(format)
        .set_major_unit(step)
        .set_major_unit_date_type(unit);
}
