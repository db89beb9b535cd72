//! Finds circles of imports, among files and among sibling folders.

use super::imports::Import;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// For each file or folder, this holds those that it imports, each with one import as an example.
#[derive(Default)]
struct Graph(BTreeMap<String, BTreeMap<String, String>>);

pub fn among_files(imports: &[Import]) -> Vec<String> {
    let mut graph = Graph::default();
    for Import { from, to, item } in imports {
        graph.add(from.name.clone(), to.name.clone(), item.clone());
    }
    graph.circles()
}

pub fn among_sibling_folders(imports: &[Import]) -> Vec<String> {
    let mut graph = Graph::default();
    for Import { from, to, item } in imports {
        let importer = from.folders();
        let imported = to.folders();
        let Some(fork) = importer.iter().zip(&imported).position(|(a, b)| a != b) else {
            continue;
        };
        let example = format!("{item}, in {}", from.name);
        graph.add(
            importer[..=fork].join("/"),
            imported[..=fork].join("/"),
            example,
        );
    }
    graph.circles()
}

impl Graph {
    fn add(&mut self, from: String, to: String, example: String) {
        self.0.entry(from).or_default().entry(to).or_insert(example);
    }

    /// Describes enough circles to show every file or folder that lies on one.
    fn circles(&self) -> Vec<String> {
        let mut shown = BTreeSet::new();
        let mut descriptions = Vec::new();
        for start in self.0.keys() {
            if !shown.contains(start.as_str())
                && let Some(circle) = self.shortest_circle(start)
            {
                descriptions.push(self.describe(&circle));
                shown.extend(circle);
            }
        }
        descriptions
    }

    /// The circle begins and ends with `start`.
    fn shortest_circle<'a>(&'a self, start: &'a str) -> Option<Vec<&'a str>> {
        let mut reached = BTreeSet::new();
        let mut routes = VecDeque::from([vec![start]]);
        while let Some(route) = routes.pop_front() {
            let Some(imported) = self.0.get(*route.last()?) else {
                continue;
            };
            for next in imported.keys().filter(|next| reached.insert(*next)) {
                let longer = [route.as_slice(), &[next]].concat();
                if next == start {
                    return Some(longer);
                }
                routes.push_back(longer);
            }
        }
        None
    }

    fn describe(&self, circle: &[&str]) -> String {
        let mut description = circle[0].to_owned();
        for pair in circle.windows(2) {
            description += &format!(" -> {} ({})", pair[1], self.0[pair[0]][pair[1]]);
        }
        description
    }
}
