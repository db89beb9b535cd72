//! The Tree sheet: a lognormal model's textbook tree, fitted to the curve in live formulas.

mod branches;
mod grid;

use crate::models::{Branching, Tree};
use crate::report::common::curve::MarketCells;
use crate::report::common::{Builder, ENGINE_NOTE, or_words, widths};
use crate::report::formulas::Live;
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Cell, Expr, Kind, Range, Sheet};
use branches::Branches;
use grid::Grid;
use std::collections::BTreeMap;

pub const NAME: &str = "Tree";
const NEWTON_STEPS: u32 = 4;

/// The lines of the block that fits each stage to the curve. Newton's steps follow the last.
#[derive(Clone, Copy)]
enum FitLine {
    Multiple,
    Spacing,
    End,
    MarketDiscount,
    TreeDiscount,
    Difference,
    Trial,
}

const FIT_LABELS: [&str; 7] = [
    "Volatility multiple",
    "Spacing of ln r",
    "End of the step (years)",
    "Market discount factor",
    "The tree's",
    "Difference",
    "Trial ln of the central rate",
];

/// For each height, the values that the nodes of one stage pass on to it at the next.
type Arrivals = BTreeMap<i32, Vec<Expr>>;

pub fn add(book: &mut Builder, live: &Live) {
    let (Some(tree), Some(market)) = (&live.run.tree, live.market) else {
        return;
    };
    let mut sheet = Sheet::new(NAME, &widths(&[27.0], 10.5, tree.stages.len().max(8)));
    sheet.landscape();
    sheet.title(NAME, &subtitle(tree));
    sheet.gap();

    let blocks = Blocks::begin(&mut sheet, live, tree, market);
    let mut arrivals = Arrivals::from([(0, vec![Expr::from(1.0)])]);
    let mut differences = Vec::new();
    for stage in 0..tree.stages.len() {
        let prices = blocks.write_prices(&mut sheet, stage, &mut arrivals);
        let fit = blocks.write_fit(&mut sheet, stage);
        blocks.write_rates(&mut sheet, stage, &fit, &prices, &mut arrivals);
        differences.push(fit.difference);
    }

    let reprices = equal(highest(&Range::of(&differences)), 0.0);
    book.checks.rule("The tree reprices the curve", reprices);
    book.add(sheet);
}

fn subtitle(tree: &Tree) -> String {
    let compounding = if tree.annual {
        "annually"
    } else {
        "continuously"
    };
    format!(
        "Each node's rate holds for one step and is compounded {compounding}. Newton's method \
            sets each step's central rate so that the tree reprices the curve. Prices and paths \
            use a finer lattice. {ENGINE_NOTE}"
    )
}

/// The blocks of the sheet, each of which has a column for each stage of the tree.
struct Blocks<'a> {
    tree: &'a Tree,
    market: &'a MarketCells,
    volatility: &'a Cell,
    step: Cell,
    rates: Grid,
    first_fit_row: u32,
    prices: Grid,
    heights: Range,
    branches: Branches,
}

/// A node's ln r is the stage's centre plus its spacing times the node's height.
struct StageFit {
    centre: Cell,
    spacing: Cell,
    /// The tree's discount factor is this far from the market's.
    difference: Cell,
}

fn column_of(stage: usize) -> u32 {
    stage as u32 + 1
}

impl<'a> Blocks<'a> {
    fn begin(sheet: &mut Sheet, live: &Live<'a>, tree: &'a Tree, market: &'a MarketCells) -> Self {
        let mut row = sheet.line("Step (years)");
        let step = row.engine(tree.step, Kind::Term).pinned();
        let top_nodes = tree.stages.iter().flat_map(|stage| stage.nodes.last());
        let highest = top_nodes.map(|node| node.height).max().unwrap_or(0);
        let years: Vec<String> = tree
            .stages
            .iter()
            .map(|stage| format!("Year {}", (stage.time * 1000.0).round() / 1000.0))
            .collect();

        let rates = Grid::write(sheet, "Short rates", highest, &years);

        sheet.heading("Fit to the curve");
        let mut row = sheet.row();
        row.headers(1, [""]);
        row.headers(0, &years);
        let first_fit_row = sheet.next_row();
        for label in FIT_LABELS {
            sheet.line(label);
        }
        for number in 1..=NEWTON_STEPS {
            sheet.line(&format!("Newton {number}"));
        }

        let heading = "Today's value of 1 paid in each node";
        let prices = Grid::write(sheet, heading, highest, &years);
        let heights = prices.column(sheet, 0);
        let branches = branches::write(sheet, live, tree, &step, highest);
        Self {
            tree,
            market,
            volatility: live.volatility(),
            step,
            rates,
            first_fit_row,
            prices,
            heights,
            branches,
        }
    }

    /// Returns the discount factor over one step.
    fn discount(&self, rate: Expr) -> Expr {
        if self.tree.annual {
            power(1.0 + rate, -&self.step)
        } else {
            exp(-&self.step * rate)
        }
    }

    /// Writes today's value of 1 paid in each node of a stage.
    fn write_prices(&self, sheet: &mut Sheet, stage: usize, arrivals: &mut Arrivals) -> Vec<Cell> {
        let mut cells = Vec::new();
        for node in &self.tree.stages[stage].nodes {
            let price = added(arrivals.remove(&node.height).unwrap_or_default());
            let mut row = sheet.row_at(self.prices.at(node.height, column_of(stage)));
            cells.push(row.model(or_words(price), node.price, Kind::Factor));
        }
        cells
    }

    fn fit_at(&self, line: FitLine, stage: usize) -> Address {
        Address::new(self.first_fit_row + line as u32, column_of(stage))
    }

    fn write_spacing(&self, sheet: &mut Sheet, stage: usize) -> Cell {
        let volatility = self.volatility.number();
        let multiple = if volatility > 0.0 {
            self.tree.stages[stage].volatility / volatility
        } else {
            1.0
        };
        let mut row = sheet.row_at(self.fit_at(FitLine::Multiple, stage));
        let multiple = row.engine(multiple, Kind::Statistic);

        let unit_spacing = match self.tree.branching {
            Branching::Binomial => sqrt(&self.step),
            Branching::Trinomial { .. } => sqrt(3.0 * &self.step),
        };
        let mut row = sheet.row_at(self.fit_at(FitLine::Spacing, stage));
        row.formula(self.volatility * multiple * unit_spacing, Kind::Statistic)
    }

    /// Finds the centre at which the tree reprices the bond that matures at the end of the step.
    fn write_fit(&self, sheet: &mut Sheet, stage: usize) -> StageFit {
        let at = |line: FitLine| self.fit_at(line, stage);
        let prices = self.prices.column(sheet, column_of(stage));
        let spacing = self.write_spacing(sheet, stage);
        let end = (stage + 1) as f64 * &self.step;
        let end = sheet.row_at(at(FitLine::End)).formula(end, Kind::Term);
        let mut row = sheet.row_at(at(FitLine::MarketDiscount));
        let market = row.formula(exp(-self.market.integral(&end)), Kind::Factor);

        let rates = |centre: &Cell| exp(centre + &spacing * &self.heights);
        let values = |centre: &Cell| &prices * self.discount(rates(centre));
        let trial = libm::log(self.tree.stages[stage].centre);
        let trial_at = at(FitLine::Trial);
        let mut centre = sheet.row_at(trial_at).engine(trial, Kind::Statistic);
        for number in 1..=NEWTON_STEPS {
            // This is how fast the continuously compounded rate rises with the centre.
            let sensitivity = if self.tree.annual {
                rates(&centre) / (1.0 + rates(&centre))
            } else {
                rates(&centre)
            };
            let slope = &self.step * sumproduct(values(&centre) * sensitivity);
            let next = &centre + (sumproduct(values(&centre)) - &market) / slope;
            let mut row = sheet.row_at(trial_at.offset(number, 0));
            centre = row.formula(or_words(next), Kind::Statistic);
        }

        let mut row = sheet.row_at(at(FitLine::TreeDiscount));
        let fitted = row.formula(or_words(sumproduct(values(&centre))), Kind::Factor);
        let difference = iferror(round(abs(fitted - market), 10), 1.0);
        let mut row = sheet.row_at(at(FitLine::Difference));
        let difference = row.formula(difference, Kind::Scientific);
        StageFit {
            centre,
            spacing,
            difference,
        }
    }

    /// Writes each node's rate, and passes its discounted price along its branches.
    fn write_rates(
        &self,
        sheet: &mut Sheet,
        stage: usize,
        fit: &StageFit,
        prices: &[Cell],
        arrivals: &mut Arrivals,
    ) {
        for (node, price) in self.tree.stages[stage].nodes.iter().zip(prices) {
            let height = self.heights.cell(self.prices.index_of(node.height));
            let rate = or_words(exp(&fit.centre + &fit.spacing * height.pinned()));
            let mut row = sheet.row_at(self.rates.at(node.height, column_of(stage)));
            let rate = row.model(rate, node.rate, Kind::Rate);

            for branch in &self.branches[&node.height] {
                let value = &branch.chance * price * self.discount((&rate).into());
                arrivals.entry(branch.to).or_default().push(value);
            }
        }
    }
}
