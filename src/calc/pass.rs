//! One calculation of a whole workbook, data tables included, and what depends on what.

use super::engine::{Answer, Engine};
use super::tables::{self, Table};
use crate::xlsx::ReadError;
use crate::xlsx::{CellRef, Datum, Document, Region, references};
use std::collections::{BTreeMap, BTreeSet};

pub struct Pass {
    pub engine: Engine,
    pub answers: BTreeMap<CellRef, Answer>,
    /// The engine does not know these dependencies: that of an array on its formula, and that of a
    /// data table on its edges.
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
        pass.link(&tables);
        pass.evaluate(document, &tables)?;
        pass.take_results(document);
        pass.mark_shrunken_arrays(document);

        // A formula that gives an empty cell shows 0.
        for answer in pass.answers.values_mut() {
            if *answer == Answer::Value(Datum::Blank) {
                *answer = Answer::Value(Datum::Number(0.0));
            }
        }
        Ok(pass)
    }

    fn link(&mut self, tables: &[Table]) {
        for table in tables {
            let first = table.results.first();
            for edge in table.edges() {
                self.links.entry(edge).or_default().push(first);
            }
            self.links
                .entry(first)
                .or_default()
                .extend(table.results.cells());
            self.in_tables.extend(table.results.cells());
        }
        for (cell, _, owner) in self.engine.results() {
            if cell != owner {
                self.links.entry(owner).or_default().push(cell);
            }
        }
    }

    fn take_results(&mut self, document: &Document) {
        for (cell, answer, owner) in self.engine.results() {
            let formula = document.tabs[owner.sheet].xml.formula(owner.at);
            let saved_area = formula.and_then(|formula| formula.block());
            if cell == owner || saved_area.is_some_and(|area| area.contains(cell.at)) {
                self.answers.entry(cell).or_insert(answer);
            } else {
                let grown = Answer::Unable("it now spills over more cells".to_owned());
                self.answers.insert(owner, grown);
            }
        }
    }

    fn mark_shrunken_arrays(&mut self, document: &Document) {
        for block in blocks(document) {
            let first = block.first();
            let missing: Vec<CellRef> = block
                .cells()
                .filter(|cell| !self.answers.contains_key(cell))
                .collect();
            if !missing.is_empty() && matches!(self.answers.get(&first), Some(Answer::Value(_))) {
                let shrunken = Answer::Unable("it now spills over fewer cells".to_owned());
                self.answers.insert(first, shrunken);
            }
            self.answers
                .extend(missing.iter().map(|cell| (*cell, Answer::Blocked)));
            self.links.entry(first).or_default().extend(missing);
        }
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
                for (cell, answer) in table.evaluate(&mut engine, &|edge| values[&edge].clone())? {
                    if let (Answer::Value(value), Answer::Value(current)) =
                        (&answer, self.engine.value(cell)?)
                        && !agree(&current, value, 1e-13)
                    {
                        changed.push((cell, value.clone()));
                    }
                    self.answers.insert(cell, answer);
                }
            }

            if changed.is_empty() {
                return Ok(());
            }
            self.engine.set(&changed)?;
            self.engine.recalculate()?;
            let readers = changed
                .iter()
                .flat_map(|(cell, _)| self.engine.readers(*cell))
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

    /// Opens an engine for many trials. The cost of each grows with the whole workbook, so the
    /// engine gets a copy in which only the formulas between `inputs` and `targets` are left.
    pub fn reduced(
        &self,
        document: &Document,
        inputs: &[CellRef],
        targets: &[CellRef],
    ) -> Result<Engine, ReadError> {
        let needed = self.cells_between(document, inputs, targets);
        let results = self
            .engine
            .results()
            .into_iter()
            .map(|(cell, answer, _)| (cell, answer))
            .filter(|(cell, _)| !needed.contains(cell));
        let table_results = self
            .answers
            .iter()
            .filter(|(cell, _)| self.in_tables.contains(cell))
            .map(|(cell, answer)| (*cell, answer.clone()));

        // A cell that cannot be computed keeps its formula, and so stays that way.
        let values = results
            .chain(table_results)
            .filter_map(|(cell, answer)| Some((cell, answer.value()?)));
        let mut copy = document.clone();
        copy.freeze(values);
        Engine::open(&copy, self.seed)
    }

    fn cells_between(
        &self,
        document: &Document,
        inputs: &[CellRef],
        targets: &[CellRef],
    ) -> BTreeSet<CellRef> {
        let moving = self.downstream(inputs.iter().copied());
        let mut sources: BTreeMap<CellRef, Vec<CellRef>> = BTreeMap::new();
        for &cell in &moving {
            for reader in self.readers(cell) {
                sources.entry(reader).or_default().push(cell);
            }
        }

        let mut needed = BTreeSet::new();
        let mut pending = targets.to_vec();
        while let Some(cell) = pending.pop() {
            if let Some(its_sources) = sources.get(&cell)
                && needed.insert(cell)
            {
                pending.extend(its_sources);
            }
        }

        // These may come to read cells that they do not read now.
        let indirect = calling(document, &["OFFSET(", "INDIRECT("]);
        if indirect.iter().any(|cell| needed.contains(cell)) {
            needed = moving;
        }
        let arrays: Vec<Region> = blocks(document)
            .filter(|array| needed.contains(&array.first()))
            .collect();
        needed.extend(arrays.into_iter().flat_map(Region::cells));
        needed
    }

    fn readers(&self, cell: CellRef) -> Vec<CellRef> {
        self.engine
            .readers(cell)
            .into_iter()
            .chain(self.links.get(&cell).into_iter().flatten().copied())
            .collect()
    }

    /// Returns these cells and all that depend on them.
    pub fn downstream(&self, from: impl IntoIterator<Item = CellRef>) -> BTreeSet<CellRef> {
        let mut reached = BTreeSet::new();
        let mut pending = Vec::from_iter(from);
        while let Some(cell) = pending.pop() {
            if reached.insert(cell) {
                pending.extend(self.readers(cell));
            }
        }
        reached
    }
}

/// Lists the areas of every array formula and data table.
fn blocks(document: &Document) -> impl Iterator<Item = Region> {
    document.tabs.iter().enumerate().flat_map(|(sheet, tab)| {
        tab.xml
            .blocks()
            .map(move |(area, _)| Region { sheet, area })
    })
}

/// Lists the cells whose formulas call one of `functions`, directly or through a name.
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
            .map(move |(at, _)| CellRef::new(sheet, at))
            .collect::<Vec<_>>()
    };
    (0..document.tabs.len()).flat_map(on_sheet).collect()
}
