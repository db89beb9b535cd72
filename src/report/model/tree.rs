//! The Tree sheet: a lognormal model's textbook tree, fitted to the curve in live formulas.

use super::market::MarketCells;
use crate::models::{Branching, Role, Tree};
use crate::report::common::CheckList as List;
use crate::report::common::{ENGINE_NOTE, or_words};
use crate::report::formulas::Live;
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Area, Cell, Expr, Kind, Look, Range, Sheet};
use std::collections::BTreeMap;

pub const NAME: &str = "Tree";
const NEWTON_STEPS: usize = 4;
const LINES: [&str; 7] = [
    "Volatility multiple",
    "Spacing of ln r",
    "End of the step (years)",
    "Market discount factor",
    "The tree's",
    "Difference",
    "Trial ln of the central rate",
];

/// A block with a row for each height, the highest first.
struct Grid {
    top: u32,
    widest: i32,
}

impl Grid {
    fn write(
        sheet: &mut Sheet,
        heading: &str,
        widest: i32,
        headers: impl Iterator<Item = String>,
    ) -> Self {
        sheet.heading(heading);
        sheet
            .row()
            .headers(0, ["Height".to_owned()].into_iter().chain(headers));
        let top = sheet.next_row();
        for height in (-widest..=widest).rev() {
            sheet.row().put(f64::from(height), Look::Note, Kind::Count);
        }
        Self { top, widest }
    }

    fn at(&self, height: i32, column: u32) -> Address {
        Address::new(self.top + (self.widest - height) as u32, column)
    }

    fn column(&self, sheet: &Sheet, column: u32) -> Range {
        sheet.range(Area::new(
            self.at(self.widest, column),
            self.at(-self.widest, column),
        ))
    }
}

/// For each height, the heights that it leads to, each with its probability.
fn branches(
    sheet: &mut Sheet,
    live: &Live,
    tree: &Tree,
    step: &Cell,
    widest: i32,
) -> BTreeMap<i32, Vec<(i32, Expr)>> {
    let (Branching::Trinomial { .. }, Some(speed)) = (tree.branching, live.parameter(Role::Speed))
    else {
        let even = |height: i32| {
            tree.branching
                .branches(height)
                .into_iter()
                .map(|(to, chance)| (to, chance.into()))
                .collect()
        };
        return (-widest..=widest)
            .map(|height| (height, even(height)))
            .collect();
    };
    let grid = Grid::write(
        sheet,
        "Branches",
        widest,
        ["Middle leads to", "Gap", "Up", "Middle", "Down"]
            .map(String::from)
            .into_iter(),
    );
    let heights = grid.column(sheet, 0);
    let write = |height: i32| {
        let (targets, mut row) = (
            tree.branching.branches(height),
            sheet.row_at(grid.at(height, 1)),
        );
        let middle = row.put(f64::from(targets[1].0), Look::Plain, Kind::Count);
        let gap = row.formula(
            heights.cell((widest - height) as usize) * (1.0 - speed * step) - middle,
            Kind::Statistic,
        );
        let (square, sixth) = (power(&gap, 2.0), Expr::from(1.0) / 6.0);
        let chances = [
            &sixth + (&square + &gap) / 2.0,
            Expr::from(2.0) / 3.0 - &square,
            &sixth + (&square - &gap) / 2.0,
        ];
        let cell = |((to, engine), formula): ((i32, f64), Expr)| {
            (
                to,
                row.model(formula, engine, Kind::Statistic).pinned().into(),
            )
        };
        (height, targets.into_iter().zip(chances).map(cell).collect())
    };
    (-widest..=widest).map(write).collect()
}

pub fn write(live: &Live, tree: &Tree, market: &MarketCells, checks: &mut List) -> Sheet {
    let mut sheet = Sheet::new(
        NAME,
        &[vec![27.0], vec![10.5; tree.stages.len().max(8)]].concat(),
    );
    sheet.landscape();
    let compounding = if tree.annual {
        "annually"
    } else {
        "continuously"
    };
    sheet.title("Tree", &format!(
        "Each node's rate holds for one step and is compounded {compounding}. Newton's method sets each step's central rate so that the \
         tree reprices the curve. Prices and paths use a finer lattice. {ENGINE_NOTE}"
    ));
    sheet.gap();
    let step = sheet
        .line("Step (years)")
        .engine(tree.step, Kind::Term)
        .pinned();
    let widest = tree
        .stages
        .iter()
        .flat_map(|stage| stage.nodes.last())
        .map(|node| node.height)
        .max()
        .unwrap_or(0);
    let times = || {
        tree.stages
            .iter()
            .map(|stage| format!("Year {}", (stage.time * 1000.0).round() / 1000.0))
    };
    let rates = Grid::write(&mut sheet, "Short rates", widest, times());
    sheet.heading("Fit to the curve");
    sheet
        .row()
        .headers(1, [String::new()].into_iter().chain(times()));
    let top = sheet.next_row();
    for label in LINES
        .map(String::from)
        .into_iter()
        .chain((1..=NEWTON_STEPS).map(|step| format!("Newton {step}")))
    {
        sheet.line(&label);
    }
    let prices = Grid::write(
        &mut sheet,
        "Today's value of 1 paid in each node",
        widest,
        times(),
    );
    let branches = branches(&mut sheet, live, tree, &step, widest);
    let (heights, volatility) = (
        prices.column(&sheet, 0),
        live.parameter(Role::Volatility)
            .unwrap_or(&live.parameters.least_volatility),
    );
    let discount = |rate: Expr| {
        if tree.annual {
            power(1.0 + rate, -&step)
        } else {
            exp(-&step * rate)
        }
    };
    let (mut reaching, mut differences) =
        (BTreeMap::from([(0, vec![Expr::from(1.0)])]), Vec::new());
    for (column, stage) in (1..).zip(&tree.stages) {
        let write = |node: &crate::models::Node| {
            let formula = or_words(added(reaching.remove(&node.height).unwrap_or_default()));
            sheet
                .row_at(prices.at(node.height, column))
                .model(formula, node.price, Kind::Factor)
        };
        let node_prices: Vec<Cell> = stage.nodes.iter().map(write).collect();
        let (all_prices, line) = (prices.column(&sheet, column), |line: usize| {
            Address::new(top + line as u32, column)
        });
        let multiple = if volatility.number() > 0.0 {
            stage.volatility / volatility.number()
        } else {
            1.0
        };
        let multiple = sheet.row_at(line(0)).engine(multiple, Kind::Statistic);
        let apart = if tree.branching == Branching::Binomial {
            sqrt(&step)
        } else {
            sqrt(3.0 * &step)
        };
        let spacing = sheet
            .row_at(line(1))
            .formula(volatility * multiple * apart, Kind::Statistic);
        let end = sheet
            .row_at(line(2))
            .formula(f64::from(column) * &step, Kind::Term);
        let wanted = sheet
            .row_at(line(3))
            .formula(exp(-market.integral(&end)), Kind::Factor);
        let mut centre = sheet
            .row_at(line(6))
            .engine(libm::log(stage.centre), Kind::Statistic);
        let worth = |centre: &Cell| &all_prices * discount(exp(centre + &spacing * &heights));
        for newton in 1..=NEWTON_STEPS {
            let rate = exp(&centre + &spacing * &heights);
            let slope = &step
                * sumproduct(
                    worth(&centre)
                        * if tree.annual {
                            &rate / (1.0 + &rate)
                        } else {
                            rate
                        },
                );
            centre = sheet.row_at(line(6 + newton)).formula(
                or_words(&centre + (sumproduct(worth(&centre)) - &wanted) / slope),
                Kind::Statistic,
            );
        }
        let own = sheet
            .row_at(line(4))
            .formula(or_words(sumproduct(worth(&centre))), Kind::Factor);
        differences.push(sheet.row_at(line(5)).formula(
            if_error(round(abs(own - wanted), 10), 1.0),
            Kind::Scientific,
        ));
        for (node, price) in stage.nodes.iter().zip(node_prices) {
            let formula =
                or_words(exp(&centre
                    + &spacing
                        * heights.cell((widest - node.height) as usize).pinned()));
            let rate =
                sheet
                    .row_at(rates.at(node.height, column))
                    .model(formula, node.rate, Kind::Rate);
            for (to, chance) in &branches[&node.height] {
                reaching
                    .entry(*to)
                    .or_default()
                    .push(chance * &price * discount((&rate).into()));
            }
        }
    }
    checks.rule(
        "The tree reprices the curve",
        equal(highest(&Range::of(&differences)), 0.0),
    );
    sheet
}
