//! The pack's Curve sheet, with the bootstrap that the 2027 rules start from, and the Smith-Wilson sheet.

use super::assumptions::Assumed;
use crate::regulation::solvency2::{Construction, SmithWilson};
use crate::report::checks::List;
use crate::report::market::{self, BOOTSTRAP_HEADERS, Bootstrap, MarketCells, PAR_HEADERS};
use crate::results::Pack;
use crate::xlsx::functions::*;
use crate::xlsx::{Address, Cell, Expr, Kind, Range, Sheet};

pub const NAME: &str = market::NAME;
pub const SMITH_WILSON: &str = "Smith-Wilson";

pub struct Quoted {
    /// For each quote: its maturity, its rate, and then its weight if any has one.
    pub rows: Vec<Vec<Cell>>,
    pub bootstrapped: Option<MarketCells>,
    pub smith_wilson: Option<Kernel>,
}

pub struct Kernel {
    ufr: Cell,
    alpha: Cell,
    dates: Range,
    weights: Range,
}

impl Kernel {
    pub fn spot(&self, years: &Cell) -> Expr {
        let (far, near) = (
            &self.alpha * (&self.dates + years),
            &self.alpha * abs(&self.dates - years),
        );
        let heart = (&far + exp(-&far) - &near - exp(-&near)) / 2.0;
        (1.0 + &self.ufr) * power(1.0 + sumproduct(heart * &self.weights), -1.0 / years) - 1.0
    }
}

pub fn write(pack: &Pack, assumed: &Assumed, checks: &mut List) -> (Vec<Sheet>, Quoted) {
    let (reading, constructions) = (&pack.sole_currency().reading, || {
        pack.assessments()
            .map(|own| &own.sole_currency_curves().construction)
    });
    let method = constructions()
        .find_map(|own| {
            if let Construction::Extrapolated(method) = own {
                Some(method)
            } else {
                None
            }
        })
        .zip(assumed.of_2027.as_ref());
    let more = if method.is_some() {
        [&["Less the CRA"][..], &BOOTSTRAP_HEADERS].concat()
    } else {
        Vec::new()
    };
    let width = (2 + reading.extra_columns() + more.len()).max(6) as u32;
    let mut sheet = Sheet::new(NAME, &vec![13.0; width as usize + 7]);
    sheet.span(width);
    let subtitle = match (
        &method,
        constructions().any(|own| matches!(own, Construction::Finished)),
    ) {
        (_, true) => "The finished curve, as it was read.",
        (Some(_), _) => {
            "The quotes, and the zero rates that the 2027 rules start from. Those curves follow an edit here; Smith-Wilson needs a new run."
        }
        _ => "The quotes. After an edit here, Smith-Wilson needs a new run.",
    };
    sheet.title(NAME, subtitle);
    sheet.gap();
    let top = sheet.next_row();
    let rows = market::quotes(&mut sheet, reading, &more, checks);
    sheet.end_print(width);
    let bootstrapped = method.map(|(method, assumed)| {
        let counts = Bootstrap::counts(
            &mut sheet,
            Address::new(top, width + 1),
            reading.quoting,
            method.bootstrapped.last_maturity(),
        );
        sheet
            .row_at(Address::new(top, width + 2))
            .headers(0, PAR_HEADERS.iter().filter(|_| counts.is_some()));
        let mut bootstrap = Bootstrap::new(reading.quoting, &method.bootstrapped, counts.as_ref());
        for row in &rows {
            let rate = sheet
                .row_at(row[row.len() - 1].at().offset(0, 1))
                .formula(&row[1] - &assumed.cra, Kind::Rate);
            bootstrap.push(
                &mut sheet,
                rate.at().offset(0, 1),
                Address::new(rate.at().row, width + 2),
                &row[0],
                &rate,
            );
        }
        bootstrap.cells()
    });
    let fitted = constructions().find_map(|own| {
        if let Construction::SmithWilson(curve) = own {
            Some(smith_wilson(curve, checks))
        } else {
            None
        }
    });
    let (kernel_sheet, smith_wilson) = fitted.unzip();
    (
        [sheet].into_iter().chain(kernel_sheet).collect(),
        Quoted {
            rows,
            bootstrapped,
            smith_wilson,
        },
    )
}

fn smith_wilson(curve: &SmithWilson, checks: &mut List) -> (Sheet, Kernel) {
    let mut sheet = Sheet::new(SMITH_WILSON, &[38.0, 16.0, 16.0, 24.0]);
    let subtitle = "ratebook solves for α and the weights Qb. The 2015 base curve is a formula of them: P(t) = (1 + UFR)^−t × (1 + Σ H(t, u) Qb).";
    sheet.title(SMITH_WILSON, subtitle);
    sheet.gap();
    let ufr = sheet
        .line("Ultimate forward rate")
        .engine(curve.ufr, Kind::Rate)
        .pinned();
    let alpha = sheet.line("α").engine(curve.alpha, Kind::Factor);
    let alpha = sheet.define("rb_alpha", alpha);
    sheet
        .line("Convergence point (years)")
        .engine(curve.convergence_point, Kind::Count);
    let tests = [
        (
            "Gap to the ultimate rate there",
            curve.gap(),
            SmithWilson::TOLERANCE,
            "Smith-Wilson converges to the UFR",
        ),
        (
            "Largest error in a quote's price",
            crate::math::stats::rounded(curve.largest_error, 11),
            1e-9,
            "Smith-Wilson reprices the liquid quotes",
        ),
    ];
    for (label, found, limit, name) in tests {
        let mut row = sheet.line(&format!("{label}, and its limit"));
        let (found, limit) = (
            row.engine(found, Kind::Small),
            row.put(limit, crate::xlsx::Look::Plain, Kind::Small),
        );
        checks.rule(name, at_most(found, limit));
    }
    sheet.gap();
    sheet
        .row()
        .headers(0, ["Payment date u (years)", "Weight Qb"]);
    let write = |(date, weight): &(f64, f64)| {
        let mut row = sheet.row();
        vec![
            row.engine(*date, Kind::Term),
            row.engine(*weight, Kind::Factor),
        ]
    };
    let rows: Vec<Vec<Cell>> = curve.weights.iter().map(write).collect();
    (
        sheet,
        Kernel {
            ufr,
            alpha,
            dates: Range::column(&rows, 0),
            weights: Range::column(&rows, 1),
        },
    )
}
