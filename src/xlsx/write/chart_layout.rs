//! Placing charts on a sheet, so that they cover neither its cells nor each other.

use super::chart::{Chart, PlacedChart};
use super::sheet::Sheet;
use super::style::ROW_PIXELS;
use crate::xlsx::address::Address;

const GAP_PIXELS: u32 = 8;

fn rows_for(height: u32) -> u32 {
    (height + GAP_PIXELS).div_ceil(ROW_PIXELS)
}

impl Sheet {
    /// Returns the width of the first `columns`, in pixels.
    pub fn pixels(&self, columns: u32) -> u32 {
        (0..columns)
            .map(|column| (self.width(column) * 7.0 + 5.0) as u32)
            .sum()
    }

    /// Stacks charts downward from `at`, and returns the first row below them.
    pub fn charts_beside(
        &mut self,
        mut at: Address,
        charts: impl IntoIterator<Item = Chart>,
    ) -> u32 {
        for chart in charts {
            let rows = chart.height.div_ceil(ROW_PIXELS) + 1;
            self.charts.push(PlacedChart {
                at,
                indent: 0,
                chart,
            });
            at.row += rows;
        }
        at.row
    }

    /// Skips the rows for `count` calls of `charts_across`, and returns the first.
    pub fn leave_room_for_charts(&mut self, count: u32, height: u32) -> u32 {
        let first = self.next_row;
        self.next_row += count * rows_for(height);
        first
    }

    /// Shares the span's width between charts on the next free rows.
    pub fn charts_across(&mut self, charts: Vec<Chart>, height: u32) {
        let step = (self.pixels(self.span) + GAP_PIXELS - 4) / charts.len().max(1) as u32;
        for (index, chart) in (0..).zip(charts) {
            self.charts.push(PlacedChart {
                at: Address::new(self.next_row, 0),
                indent: index * step,
                chart: chart.sized(step - GAP_PIXELS, height),
            });
        }
        self.next_row += rows_for(height);
    }
}
