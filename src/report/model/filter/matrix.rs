//! A small symmetric matrix in the cells of one row.

use crate::xlsx::functions::added;
use crate::xlsx::{Cell, Expr, Kind, Row};

/// The lower triangle of a symmetric matrix of two or three rows.
pub struct Matrix(Vec<Vec<Cell>>);

impl Matrix {
    pub fn headers(name: &str, size: usize) -> Vec<String> {
        (1..=size)
            .flat_map(|i| (1..=i).map(move |j| format!("{name} {j},{i}")))
            .collect()
    }

    pub fn write(row: &mut Row, size: usize, entry: impl Fn(usize, usize) -> Expr) -> Self {
        let mut triangle = Vec::new();
        for i in 0..size {
            let cells = (0..=i).map(|j| row.formula(entry(i, j), Kind::Small));
            triangle.push(cells.collect());
        }
        Self(triangle)
    }

    pub fn at(&self, i: usize, j: usize) -> &Cell {
        &self.0[i.max(j)][i.min(j)]
    }

    pub fn cofactor(&self, i: usize, j: usize) -> Expr {
        match self.0.len() {
            2 if i == j => self.at(1 - i, 1 - j).into(),
            2 => -self.at(0, 1),
            _ => {
                // Taking the rows and columns cyclically gives the cofactor its sign.
                let at = |down: usize, across: usize| self.at((i + down) % 3, (j + across) % 3);
                at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1)
            }
        }
    }

    pub fn determinant(&self) -> Expr {
        added((0..self.0.len()).map(|j| self.at(0, j) * self.cofactor(0, j)))
    }
}
