//! The branches from each height of the tree, with their probabilities.

use super::grid::Grid;
use crate::models::{Branching, Role, Tree};
use crate::report::formulas::Live;
use crate::xlsx::functions::power;
use crate::xlsx::{Cell, Expr, Kind, Look, Sheet};
use std::collections::BTreeMap;

pub struct Branch {
    pub to: i32,
    pub chance: Expr,
}

/// The branches that lead from each height.
pub type Branches = BTreeMap<i32, Vec<Branch>>;

/// Only a trinomial tree's probabilities depend on a parameter, so only they get cells.
pub fn write(sheet: &mut Sheet, live: &Live, tree: &Tree, step: &Cell, highest: i32) -> Branches {
    match (tree.branching, live.parameter(Role::Speed)) {
        (Branching::Trinomial { .. }, Some(speed)) => {
            write_trinomial(sheet, tree, speed, step, highest)
        }
        _ => constant(tree, highest),
    }
}

fn constant(tree: &Tree, highest: i32) -> Branches {
    let mut branches = Branches::new();
    for height in -highest..=highest {
        for (to, chance) in tree.branching.branches(height) {
            let chance = chance.into();
            branches
                .entry(height)
                .or_default()
                .push(Branch { to, chance });
        }
    }
    branches
}

fn write_trinomial(
    sheet: &mut Sheet,
    tree: &Tree,
    speed: &Cell,
    step: &Cell,
    highest: i32,
) -> Branches {
    let headers = ["Middle leads to", "Gap", "Up", "Middle", "Down"];
    let grid = Grid::write(sheet, "Branches", highest, &headers);
    let heights = grid.column(sheet, 0);

    let mut branches = Branches::new();
    for height in -highest..=highest {
        let targets = tree.branching.branches(height);
        let (middle, _) = targets[1];
        let mut row = sheet.row_at(grid.at(height, 1));
        let middle = row.put(f64::from(middle), Look::Plain, Kind::Count);
        let expected = heights.cell(grid.index_of(height)) * (1.0 - speed * step);
        let gap = row.formula(expected - middle, Kind::Statistic);

        let square = power(&gap, 2.0);
        let sixth = Expr::from(1.0) / 6.0;
        let chances = [
            &sixth + (&square + &gap) / 2.0,
            Expr::from(2.0) / 3.0 - &square,
            &sixth + (&square - &gap) / 2.0,
        ];
        for ((to, engine), formula) in targets.into_iter().zip(chances) {
            let chance = row.model(formula, engine, Kind::Statistic).pinned().into();
            branches
                .entry(height)
                .or_default()
                .push(Branch { to, chance });
        }
    }
    branches
}
