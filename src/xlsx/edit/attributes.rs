//! The attributes of an XML element, kept so that they can be written back as they came.

use crate::xlsx::xml::Tag;
use std::fmt;

/// The attributes are in their original order, and their values are still escaped.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Attributes(Vec<(String, String)>);

impl Attributes {
    pub(super) fn of(tag: &Tag, without: &[&str]) -> Self {
        let kept = tag
            .raw_attributes()
            .filter(|(name, _)| !without.contains(&name.as_str()));
        Self(kept.collect())
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        let (_, value) = self.0.iter().find(|(other, _)| other == name)?;
        Some(value)
    }

    pub fn is_on(&self, name: &str) -> bool {
        matches!(self.get(name), Some("1" | "true"))
    }

    /// A value of `None` removes the attribute.
    pub(super) fn set(&mut self, name: &str, value: Option<&str>) {
        let Some(value) = value else {
            self.0.retain(|(other, _)| other != name);
            return;
        };
        match self.0.iter_mut().find(|(other, _)| other == name) {
            Some((_, old_value)) => value.clone_into(old_value),
            None => self.0.push((name.to_owned(), value.to_owned())),
        }
    }
}

impl fmt::Display for Attributes {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (name, value) in &self.0 {
            write!(out, " {name}=\"{}\"", value.replace('"', "&quot;"))?;
        }
        Ok(())
    }
}
