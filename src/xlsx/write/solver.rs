//! A model for Excel's Solver, which keeps its dialog in hidden names.

use super::cell::Cell;
use crate::xlsx::address::{Area, Reference};
use quick_xml::escape::partial_escape;

/// The engine is GRG Nonlinear, and `neg=2` lets cells go negative. Central derivatives (`drv=2`),
/// scaling and a tight convergence keep it from stopping early on the flat top of a likelihood.
const OPTIONS: &str = "val=0 eng=1 ver=3 neg=2 drv=2 scl=1 cvg=0.000000001 pre=0.000001 est=1 \
    nwt=1 itr=2147483647 tim=2147483647 mip=2147483647 nod=2147483647 mni=30 mrt=0.075 msl=2 \
    rbv=1 rlx=2 rsd=0 sho=2 ssz=100 tol=0.01";
const MAXIMISE: &str = "1";
const MINIMISE: &str = "2";
const AT_LEAST: &str = "3";

/// A Solver model that maximises or minimises one cell.
#[derive(Clone, Debug)]
pub struct Solver {
    pub objective: Cell,
    pub maximise: bool,
    pub changing: Vec<Cell>,
    /// Each of these pairs a cell with the cell that holds its lower bound.
    pub at_least: Vec<(Cell, Cell)>,
}

impl Solver {
    /// Returns the `definedName` elements of a model on the sheet at this position.
    pub(super) fn names_xml(&self, sheet: usize) -> String {
        let mut settings = self.settings();
        settings.sort();

        let mut xml = String::new();
        for (key, value) in settings {
            xml += &format!(
                "<definedName name=\"solver_{key}\" localSheetId=\"{sheet}\" hidden=\"1\">{}\
                 </definedName>",
                partial_escape(value)
            );
        }
        xml
    }

    fn settings(&self) -> Vec<(String, String)> {
        let mut settings = Vec::new();
        let mut set = |key: &str, value: &str| settings.push((key.to_owned(), value.to_owned()));

        for (key, value) in OPTIONS
            .split(' ')
            .filter_map(|option| option.split_once('='))
        {
            set(key, value);
        }
        set("typ", if self.maximise { MAXIMISE } else { MINIMISE });
        set("opt", &place(&self.objective));
        set("adj", &self.changing_cells());

        set("num", &self.at_least.len().to_string());
        for (number, (cell, bound)) in (1..).zip(&self.at_least) {
            set(&format!("lhs{number}"), &place(cell));
            set(&format!("rel{number}"), AT_LEAST);
            set(&format!("rhs{number}"), &place(bound));
        }
        settings
    }

    /// Adjacent cells are given as one range, and others as a list.
    fn changing_cells(&self) -> String {
        let first = &self.changing[0];
        let last = &self.changing[self.changing.len() - 1];
        let area = Area::new(first.at, last.at);

        if area.addresses().eq(self.changing.iter().map(Cell::at)) {
            return Reference {
                area,
                ..first.reference()
            }
            .to_string();
        }
        let places: Vec<String> = self.changing.iter().map(place).collect();
        places.join(",")
    }
}

fn place(cell: &Cell) -> String {
    cell.reference().to_string()
}
