//! Follows each path in a crate, through any re-exports, to the file that defines its item.
//!
//! The reader sees only what is written: a method that another file adds to a type is no import.

use super::source_file::{Segments, SourceFile};
use std::collections::BTreeMap;

/// A chain of re-exports that is longer than this is taken to be going round.
const MAX_HOPS: usize = 12;

/// An item that one file takes from another. A glob is an item called `*`.
pub struct Import<'a> {
    pub from: &'a SourceFile,
    pub to: &'a SourceFile,
    pub item: String,
}

enum Target<'a> {
    Module(&'a SourceFile),
    Item(&'a SourceFile, String),
}

/// How a name is being looked up.
#[derive(Clone, Copy)]
struct Lookup {
    /// More segments follow. A module and a function may share a name, and this tells them apart.
    wants_module: bool,
    hops: usize,
}

pub struct Crate {
    files: BTreeMap<Segments, SourceFile>,
}

impl Crate {
    /// Loads `lib.rs`, the modules below it, and any `main.rs`. `read` is given paths below `src`.
    pub fn load(read: impl Fn(&str) -> Option<String>) -> Self {
        let mut pending = vec![Segments::new()];
        if read("main.rs").is_some() {
            pending.push(vec!["main".to_owned()]);
        }

        let mut files = BTreeMap::new();
        while let Some(module) = pending.pop() {
            let stem = if module.is_empty() {
                "lib".to_owned()
            } else {
                module.join("/")
            };
            let file = [format!("{stem}.rs"), format!("{stem}/mod.rs")]
                .iter()
                .find_map(|name| Some(SourceFile::parse(name, module.clone(), &read(name)?)))
                .unwrap_or_else(|| panic!("the module {stem} has no file"));
            pending.extend(file.children.iter().map(|child| child_of(&module, child)));
            files.insert(module, file);
        }
        Self { files }
    }

    pub fn files(&self) -> impl Iterator<Item = &SourceFile> {
        self.files.values()
    }

    /// Lists every import between two files. A re-export counts as an import by the file it is in.
    pub fn imports(&self) -> Vec<Import<'_>> {
        let lookup = Lookup {
            wants_module: false,
            hops: 0,
        };
        let mut imports = Vec::new();
        for from in self.files() {
            for path in from.paths() {
                if let Some(Target::Item(to, item)) = self.resolve(from, path, lookup) {
                    imports.push(Import { from, to, item });
                }
            }
            for to in self.globs(from, lookup) {
                imports.push(Import {
                    from,
                    to,
                    item: "*".to_owned(),
                });
            }
        }
        imports.retain(|import| import.from.name != import.to.name);
        imports
    }

    /// Returns `None` for a path that leaves the crate, or that starts at a local item.
    fn resolve<'a>(
        &'a self,
        file: &'a SourceFile,
        path: &[String],
        lookup: Lookup,
    ) -> Option<Target<'a>> {
        if lookup.hops > MAX_HOPS {
            return None;
        }
        let mut module = file;
        for (index, segment) in path.iter().enumerate() {
            let lookup = Lookup {
                wants_module: lookup.wants_module || index + 1 < path.len(),
                hops: lookup.hops + 1,
            };
            module = match segment.as_str() {
                "crate" => self.files.get(&Segments::new())?,
                "self" => module,
                "super" => self.files.get(module.module.split_last()?.1)?,
                name => match self.look_up(module, name, lookup) {
                    Some(Target::Module(inner)) => inner,
                    Some(item) => return Some(item),
                    None if index == 0 => return None,
                    None => return Some(Target::Item(module, name.to_owned())),
                },
            };
        }
        Some(Target::Module(module))
    }

    /// Finds a name among a module's children and its `use` lines.
    fn look_up<'a>(
        &'a self,
        module: &'a SourceFile,
        name: &str,
        lookup: Lookup,
    ) -> Option<Target<'a>> {
        let is_child = module.children.iter().any(|child| child == name);
        let child = || Target::Module(&self.files[&child_of(&module.module, name)]);
        if is_child && lookup.wants_module {
            return Some(child());
        }
        // A line such as `use open::open;` must not be resolved by way of itself.
        let by_name = module.uses.iter().filter(|leaf| leaf.name == name);
        let mut by_name = by_name.filter(|leaf| is_child || leaf.path[0] != name);
        if let Some(target) = by_name.find_map(|leaf| self.resolve(module, &leaf.path, lookup)) {
            return Some(target);
        }
        if module.defines(name) && !lookup.wants_module {
            return Some(Target::Item(module, name.to_owned()));
        }
        if is_child {
            return Some(child());
        }

        let source = self
            .globs(module, lookup)
            .into_iter()
            .find(|source| source.defines(name))?;
        Some(Target::Item(source, name.to_owned()))
    }

    /// Returns the modules of this crate that a file imports with `*`.
    fn globs<'a>(&'a self, file: &'a SourceFile, lookup: Lookup) -> Vec<&'a SourceFile> {
        let lookup = Lookup {
            wants_module: true,
            ..lookup
        };
        let globs = file.uses.iter().filter(|leaf| leaf.name == "*");
        globs
            .filter(|glob| starts_in_crate(file, &glob.path))
            .filter_map(|glob| match self.resolve(file, &glob.path, lookup)? {
                Target::Module(module) => Some(module),
                Target::Item(..) => None,
            })
            .collect()
    }
}

fn starts_in_crate(file: &SourceFile, path: &[String]) -> bool {
    ["crate", "self", "super"].contains(&path[0].as_str()) || file.children.contains(&path[0])
}

fn child_of(module: &[String], name: &str) -> Segments {
    let mut child = module.to_vec();
    child.push(name.to_owned());
    child
}
