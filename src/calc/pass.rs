//! One calculation of a whole workbook, data tables included, and what depends on what.

use super::engine::{Answer, Engine};
use super::tables;
use super::tables::Table;
use crate::xlsx::ReadError;
use crate::xlsx::edit::{CellRef, Datum, Document, Region, references};
use std::collections::{BTreeMap, BTreeSet};

pub struct Pass {
    pub engine: Engine,
    pub answers: BTreeMap<CellRef, Answer>,
    /// What the engine does not know: an array depends on its formula, and a data table on its edges.
    links: BTreeMap<CellRef, Vec<CellRef>>,
    in_tables: BTreeSet<CellRef>,
    pub seed: u64,
}

pub fn agree(stored: &Datum, fresh: &Datum, relative: f64) -> bool {
    match (stored, fresh) {
        (Datum::Number(a), Datum::Number(b)) => {
            (a - b).abs() <= relative * a.abs().max(b.abs()).max(0.01)
        }
        (Datum::Text(a), Datum::Text(b)) => a.replace("\r\n", "\n") == b.replace("\r\n", "\n"),
        _ => stored == fresh,
    }
}

impl Pass {
    pub fn run(document: &Document, seed: u64) -> Result<Self, ReadError> {
        let mut pass = Self {
            engine: Engine::open(document, seed)?,
            answers: BTreeMap::new(),
            links: BTreeMap::new(),
            in_tables: BTreeSet::new(),
            seed,
        };
        let tables = tables::all(document);
        for table in &tables {
            for edge in table.edges() {
                pass.links
                    .entry(edge)
                    .or_default()
                    .push(table.results.first());
            }
            pass.links
                .entry(table.results.first())
                .or_default()
                .extend(table.results.spots());
        }
        pass.in_tables
            .extend(tables.iter().flat_map(|table| table.results.spots()));
        for (spot, _, owner) in pass
            .engine
            .results()
            .into_iter()
            .filter(|(spot, _, owner)| spot != owner)
        {
            pass.links.entry(owner).or_default().push(spot);
        }
        pass.evaluate(document, &tables)?;
        for (spot, answer, owner) in pass.engine.results() {
            let spilled = !document.tabs[owner.sheet]
                .xml
                .cells
                .get(&owner.at)
                .and_then(|cell| cell.formula.as_ref()?.block())
                .is_some_and(|area| area.contains(spot.at));
            if owner != spot && spilled {
                pass.answers.insert(
                    owner,
                    Answer::Unable("it now spills over more cells".to_owned()),
                );
                continue;
            }
            pass.answers.entry(spot).or_insert(answer);
        }
        for (sheet, tab) in document.tabs.iter().enumerate() {
            for region in tab.xml.blocks().map(|(area, _)| Region { sheet, area }) {
                let missing: Vec<CellRef> = region
                    .spots()
                    .filter(|spot| !pass.answers.contains_key(spot))
                    .collect();
                if let (false, Some(Answer::Value(_))) =
                    (missing.is_empty(), pass.answers.get(&region.first()))
                {
                    pass.answers.insert(
                        region.first(),
                        Answer::Unable("it now spills over fewer cells".to_owned()),
                    );
                }
                pass.answers
                    .extend(missing.iter().map(|spot| (*spot, Answer::Blocked)));
                pass.links
                    .entry(region.first())
                    .or_default()
                    .extend(missing);
            }
        }
        // A formula that gives an empty cell shows 0.
        pass.answers
            .values_mut()
            .filter(|answer| **answer == Answer::Value(Datum::Blank))
            .for_each(|answer| *answer = Answer::Value(Datum::Number(0.0)));
        Ok(pass)
    }

    /// One table may feed another, so they are repeated until none changes.
    fn evaluate(&mut self, document: &Document, tables: &[Table]) -> Result<(), ReadError> {
        let edges: Vec<CellRef> = tables.iter().flat_map(Table::edges).collect();
        for _ in 0..tables.len() + usize::from(!tables.is_empty()) {
            let values = edges
                .iter()
                .map(|edge| Ok((*edge, self.engine.value(*edge)?)))
                .collect::<Result<BTreeMap<_, _>, ReadError>>()?;
            let mut engine = self.reduced(
                document,
                &tables.iter().flat_map(Table::inputs).collect::<Vec<_>>(),
                &edges,
            )?;
            let mut changed = Vec::new();
            for table in tables {
                for (spot, answer) in table.evaluate(&mut engine, &|edge| values[&edge].clone())? {
                    if let (Answer::Value(value), Answer::Value(held)) =
                        (&answer, self.engine.value(spot)?)
                        && !agree(&held, value, 1e-13)
                    {
                        changed.push((spot, value.clone()));
                    }
                    self.answers.insert(spot, answer);
                }
            }
            if changed.is_empty() {
                return Ok(());
            }
            self.engine.set(&changed)?;
            self.engine.recalculate()?;
            let readers = changed
                .iter()
                .flat_map(|(spot, _)| self.engine.readers(*spot))
                .collect::<Vec<_>>();
            let fed = self.downstream(readers);
            if !edges.iter().any(|edge| fed.contains(edge)) {
                return Ok(());
            }
        }
        let circular = Answer::Unable("its data table feeds itself".to_owned());
        self.answers.extend(
            tables
                .iter()
                .map(|table| (table.results.first(), circular.clone())),
        );
        Ok(())
    }

    /// An engine for many trials. Its cost grows with the whole workbook, so it gets a copy in which only the formulas
    /// between `inputs` and `targets` are left.
    pub fn reduced(
        &self,
        document: &Document,
        inputs: &[CellRef],
        targets: &[CellRef],
    ) -> Result<Engine, ReadError> {
        let moving = self.downstream(inputs.iter().copied());
        let mut sources: BTreeMap<CellRef, Vec<CellRef>> = BTreeMap::new();
        for (spot, reader) in moving.iter().flat_map(|spot| {
            self.readers(*spot)
                .into_iter()
                .map(move |reader| (*spot, reader))
        }) {
            sources.entry(reader).or_default().push(spot);
        }
        let (mut needed, mut pending) = (BTreeSet::new(), targets.to_vec());
        while let Some(spot) = pending.pop() {
            pending.extend(
                sources
                    .get(&spot)
                    .filter(|_| needed.insert(spot))
                    .into_iter()
                    .flatten(),
            );
        }
        // These may come to read cells that they do not read now.
        if calling(document, &["OFFSET(", "INDIRECT("])
            .iter()
            .any(|spot| needed.contains(spot))
        {
            needed = moving;
        }
        let mut copy = document.clone();
        let arrays = |sheet: usize| {
            document.tabs[sheet]
                .xml
                .blocks()
                .map(move |(area, _)| Region { sheet, area })
        };
        needed.extend(
            (0..document.tabs.len())
                .flat_map(arrays)
                .filter(|array| needed.contains(&array.first()))
                .flat_map(Region::spots)
                .collect::<Vec<_>>(),
        );
        // A cell that cannot be computed keeps its formula, and so stays that way.
        let results = self
            .engine
            .results()
            .into_iter()
            .map(|(spot, answer, _)| (spot, answer))
            .filter(|(spot, _)| !needed.contains(spot));
        let tables = self
            .answers
            .iter()
            .map(|(spot, answer)| (*spot, answer.clone()))
            .filter(|(spot, _)| self.in_tables.contains(spot));
        copy.freeze(results.chain(tables).filter_map(|(spot, answer)| {
            if let Answer::Value(value) = answer {
                Some((spot, value))
            } else {
                None
            }
        }));
        Engine::open(&copy, self.seed)
    }

    fn readers(&self, spot: CellRef) -> Vec<CellRef> {
        self.engine
            .readers(spot)
            .into_iter()
            .chain(self.links.get(&spot).into_iter().flatten().copied())
            .collect()
    }

    /// These cells and all that depend on them.
    pub fn downstream(&self, from: impl IntoIterator<Item = CellRef>) -> BTreeSet<CellRef> {
        let (mut found, mut pending): (BTreeSet<CellRef>, Vec<CellRef>) =
            (BTreeSet::new(), from.into_iter().collect());
        while let Some(spot) = pending.pop() {
            if found.insert(spot) {
                pending.extend(self.readers(spot));
            }
        }
        found
    }
}

/// The cells whose formulas call one of `functions`, directly or through a name.
pub fn calling(document: &Document, functions: &[&str]) -> Vec<CellRef> {
    let mut wanted: Vec<String> = functions
        .iter()
        .map(|function| (*function).to_owned())
        .collect();
    let uses = |text: &str, wanted: &[String]| {
        let upper = text.to_uppercase();
        wanted.iter().any(|word| upper.contains(word))
            && references::words(text).iter().any(|word| {
                wanted.contains(word)
                    || wanted.iter().any(|name| name == word.trim_end_matches('('))
            })
    };
    while let Some(name) = document
        .names()
        .iter()
        .find(|name| !wanted.contains(&name.name.to_uppercase()) && uses(&name.text, &wanted))
    {
        wanted.push(name.name.to_uppercase());
    }
    let on_sheet = |sheet: usize| {
        document.tabs[sheet]
            .xml
            .formulas()
            .into_iter()
            .filter(|(_, text)| uses(text, &wanted))
            .map(move |(at, _)| CellRef { sheet, at })
            .collect::<Vec<_>>()
    };
    (0..document.tabs.len()).flat_map(on_sheet).collect()
}
