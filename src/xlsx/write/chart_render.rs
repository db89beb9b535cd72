//! Describing a chart to `rust_xlsxwriter`.

use super::cell::Range;
use super::chart::{Axis, Chart, Label, Line, Stroke};
use super::style::{FONT, GREY, LIGHT_GREY, NAVY, PALETTE};
use rust_xlsxwriter as writer;
use writer::{
    ChartFont, ChartFormat, ChartLine, ChartLineDashType, ChartMarker, ChartMarkerType,
    ChartSolidFill, ChartType,
};

const FAINT_GREY: u32 = 0xB5B5B5;
const GRIDLINE_GREY: u32 = 0xE8E8E8;

impl Label {
    /// The writer takes text that starts with `=` as a link to a cell.
    fn source(&self) -> String {
        match self {
            Self::Fixed(text) => text.clone(),
            Self::Live(cell) => format!("={}", cell.reference()),
        }
    }

    fn present_text(&self) -> String {
        match self {
            Self::Fixed(text) => text.clone(),
            Self::Live(cell) => cell.value().text().unwrap_or_default(),
        }
    }
}

impl Chart {
    pub(super) fn render(&self) -> writer::Chart {
        let mut chart = writer::Chart::new(self.chart_type());
        for line in &self.lines {
            line.render(chart.add_series());
        }
        chart.title().set_name(&self.title.source()).set_font(
            ChartFont::new()
                .set_name(FONT)
                .set_size(10)
                .set_bold()
                .set_color(NAVY),
        );
        self.style_axes(&mut chart);
        self.style_legend(&mut chart);

        chart
            .chart_area()
            .set_format(ChartFormat::new().set_border(ChartLine::new().set_color(LIGHT_GREY)));
        chart
            .set_width(self.width)
            .set_height(self.height)
            .set_alt_text(self.title.present_text());
        chart
    }

    fn chart_type(&self) -> ChartType {
        let has = |stroke: Stroke| self.lines.iter().any(|line| line.stroke == stroke);
        if has(Stroke::Lift) {
            ChartType::ColumnStacked
        } else if has(Stroke::Bars) {
            ChartType::Column
        } else if matches!(self.x, Axis::Dates | Axis::Labels(_)) {
            ChartType::Line
        } else {
            ChartType::ScatterStraight
        }
    }

    fn style_axes(&self, chart: &mut writer::Chart) {
        style_axis(chart.x_axis(), self.x, false);
        style_axis(chart.y_axis(), self.y, true);
        match (self.x, self.lines.first()) {
            (Axis::Dates, Some(line)) if self.fixed_span => space_dates(chart.x_axis(), &line.x),
            (Axis::Dates, _) => {
                chart.x_axis().set_date_axis(true).set_num_format("yyyy-mm");
            }
            _ => {}
        }
    }

    fn style_legend(&self, chart: &mut writer::Chart) {
        let entries = self.lines.iter().filter(|line| line.in_legend).count();
        if entries > 1 {
            chart
                .legend()
                .set_position(writer::ChartLegendPosition::Bottom)
                .set_font(&small_font());
        } else {
            chart.legend().set_hidden();
        }
    }
}

impl Line {
    fn render(&self, series: &mut writer::ChartSeries) {
        series
            .set_name(&self.name.source())
            .set_categories(&self.x.reference().to_string())
            .set_values(&self.y.reference().to_string());

        match self.stroke {
            Stroke::Solid | Stroke::Marked => self.draw(series, 1.75, ChartLineDashType::Solid),
            Stroke::Thin | Stroke::Points => self.draw(series, 1.0, ChartLineDashType::Solid),
            Stroke::Faint => self.draw(series, 0.5, ChartLineDashType::Solid),
            Stroke::Dashed => self.draw(series, 1.5, ChartLineDashType::Dash),
            Stroke::Dotted => self.draw(series, 1.5, ChartLineDashType::SquareDot),
            Stroke::DashDot => self.draw(series, 1.5, ChartLineDashType::DashDot),
            Stroke::LongDash => self.draw(series, 1.5, ChartLineDashType::LongDash),
            Stroke::Bars => {
                series
                    .set_format(ChartSolidFill::new().set_color(self.rgb()))
                    .set_gap(15);
            }
            Stroke::Lift => {
                series
                    .set_format(ChartFormat::new().set_no_fill().set_no_border())
                    .set_gap(30)
                    .delete_from_legend(true);
            }
        }
    }

    fn rgb(&self) -> u32 {
        match self.stroke {
            Stroke::Faint => FAINT_GREY,
            _ => PALETTE[self.colour % PALETTE.len()],
        }
    }

    fn draw(&self, series: &mut writer::ChartSeries, width: f64, dash: ChartLineDashType) {
        series.set_format(
            ChartLine::new()
                .set_color(self.rgb())
                .set_width(width)
                .set_dash_type(dash)
                .set_hidden(self.stroke == Stroke::Points),
        );
        if matches!(self.stroke, Stroke::Marked | Stroke::Points) {
            let mut fill = ChartFormat::new();
            fill.set_solid_fill(ChartSolidFill::new().set_color(self.rgb()))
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
        axis.set_major_gridlines_line(ChartLine::new().set_color(GRIDLINE_GREY).set_width(0.5));
    }

    match kind {
        Axis::FromZero(_) => axis.set_min(0),
        Axis::Bins { .. } => axis.set_label_interval(7).set_tick_interval(7),
        // The other axis stays at the edge, however the values straddle 0.
        Axis::Number(_) if !gridlines => axis.set_crossing(writer::ChartAxisCrossing::Min),
        _ => axis,
    };
}

/// Spaces the dates to give about six labels, however long the history.
fn space_dates(axis: &mut writer::ChartAxis, dates: &Range) {
    use writer::ChartAxisDateUnitType::{Days, Months, Years};
    let days = dates
        .numbers()
        .last()
        .zip(dates.numbers().next())
        .map_or(0.0, |(last, first)| last - first);
    let (unit, unit_days, format) = match days {
        1400.0.. => (Years, 365.25, "yyyy"),
        120.0.. => (Months, 30.4, "yyyy-mm"),
        _ => (Days, 1.0, "yyyy-mm-dd"),
    };

    let step = (days / unit_days / 6.0).ceil().max(1.0);
    axis.set_date_axis(true)
        .set_num_format(format)
        .set_major_unit(step)
        .set_major_unit_date_type(unit);
}
