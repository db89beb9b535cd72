//! Renewing the copy of its points that a chart keeps for viewers that do not calculate.

use super::datum::Datum;
use super::document::Document;
use super::parts::Link;
use super::place::Region;
use crate::xlsx::error::ReadError;
use crate::xlsx::xml::{self, Element};
use quick_xml::escape::{partial_escape, unescape};

impl Document {
    /// Makes `renew_changed_charts` renew every chart.
    pub fn renew_all_charts(&mut self) -> Result<(), ReadError> {
        let links = self.parts_of_sheets()?;
        self.stale_charts
            .extend(links.into_iter().map(|link| link.part));
        Ok(())
    }

    /// Renews each chart that has had to change anyway. Excel renews the others on opening.
    pub fn renew_changed_charts(&mut self) -> Result<(), ReadError> {
        for link in self.parts_of_sheets()? {
            if link.kind == "chart" && self.stale_charts.contains(&link.part) {
                let renewed = self.renewed_chart(&self.parts.text(&link.part)?);
                self.parts.put(&link.part, renewed);
            }
        }
        Ok(())
    }

    fn parts_of_sheets(&self) -> Result<Vec<Link>, ReadError> {
        self.parts
            .reachable(self.tabs.iter().map(|tab| tab.part.clone()))
    }

    fn renewed_chart(&self, chart: &str) -> String {
        let sources = xml::elements(chart, |tag| tag.is_one_of(&["numRef", "strRef"]));
        let edits = sources.iter().filter_map(|source| {
            Some((source.inside.clone(), self.renewed_source(chart, source)?))
        });
        xml::spliced(chart, edits)
    }

    /// Returns the new content of a `numRef` or a `strRef`, if it reads one area of this workbook.
    fn renewed_source(&self, chart: &str, source: &Element) -> Option<String> {
        let inside = &chart[source.inside.clone()];
        let reference = unescape(xml::inside(inside, "f")?).ok()?;
        let [region] = self.regions(&reference, None)?[..] else {
            return None;
        };

        let prefix = source.tag.prefix();
        let is_numeric = source.tag.is("numRef");
        let points = self.points(region, is_numeric, &prefix);
        let cache = if is_numeric {
            let code = xml::inside(inside, "formatCode").unwrap_or("General");
            let format = format!("<{prefix}formatCode>{code}</{prefix}formatCode>");
            format!("<{prefix}numCache>{format}{points}</{prefix}numCache>")
        } else {
            format!("<{prefix}strCache>{points}</{prefix}strCache>")
        };

        let without_cache = xml::without(inside, |tag| tag.is_one_of(&["numCache", "strCache"]));
        Some(xml::insert_after(&without_cache, &["f"], &cache))
    }

    fn points(&self, region: Region, is_numeric: bool, prefix: &str) -> String {
        let mut points = format!("<{prefix}ptCount val=\"{}\"/>", region.count());
        for (index, cell) in region.cells().enumerate() {
            let text = match self.value(cell) {
                Datum::Number(number) => number.to_string(),
                Datum::Text(text) if !is_numeric => {
                    partial_escape(xml::encoded(&text)).into_owned()
                }
                _ => continue,
            };
            points +=
                &format!("<{prefix}pt idx=\"{index}\"><{prefix}v>{text}</{prefix}v></{prefix}pt>");
        }
        points
    }
}
