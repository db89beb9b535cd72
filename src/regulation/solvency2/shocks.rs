//! The standard formula's tables. Between their years a figure moves in a straight line.

use super::spot_rates::{YEARS, maturities};

pub const ARTICLES_2015: &str =
    "Delegated Regulation (EU) 2015/35, Articles 166 (up) and 167 (down)";
pub const ARTICLES_2027: &str =
    "Articles 166 (up) and 167 (down) as amended by Delegated Regulation (EU) 2026/269";
/// The least rise under the 2015 rules.
pub const LEAST_RISE: f64 = 0.01;
/// Under the 2027 rules the up shock raises the ultimate forward rate by this, and the down shock
/// lowers it.
pub const UFR_SHOCK: f64 = 0.0015;

/// Years, with the relative rise and fall in percent.
#[rustfmt::skip]
const OF_2015: [(u8, [u8; 2]); 21] = [
    (1, [70, 75]), (2, [70, 65]), (3, [64, 56]), (4, [59, 50]), (5, [55, 46]), (6, [52, 42]), (7, [49, 39]),
    (8, [47, 36]), (9, [44, 33]), (10, [42, 31]), (11, [39, 30]), (12, [37, 29]), (13, [35, 28]), (14, [34, 28]),
    (15, [33, 27]), (16, [31, 28]), (17, [30, 28]), (18, [29, 28]), (19, [27, 29]), (20, [26, 29]), (90, [20, 20]),
];

/// For the years 1 to 50: the relative rise in percent, the added rise in basis points, and the same for the fall.
#[rustfmt::skip]
const OF_2027: [[u8; 4]; 50] = [
    [61, 214, 58, 116], [53, 186, 51, 99], [49, 172, 44, 83], [46, 161, 40, 74], [45, 158, 40, 71],
    [41, 144, 38, 67], [37, 130, 37, 63], [34, 119, 38, 62], [32, 112, 39, 61], [30, 105, 40, 61],
    [30, 105, 41, 60], [30, 105, 42, 60], [30, 105, 43, 59], [29, 102, 44, 58], [28, 98, 45, 57],
    [28, 98, 47, 56], [27, 95, 48, 55], [26, 91, 49, 54], [26, 91, 49, 52], [25, 88, 50, 50],
    [25, 87, 49, 49], [24, 85, 50, 49], [24, 82, 51, 48], [23, 80, 51, 48], [22, 78, 52, 47],
    [22, 76, 52, 46], [21, 74, 53, 45], [21, 72, 53, 44], [20, 70, 53, 42], [20, 69, 53, 41],
    [20, 70, 53, 40], [20, 71, 53, 39], [20, 71, 54, 37], [20, 71, 54, 36], [20, 71, 54, 35],
    [20, 72, 54, 34], [21, 72, 55, 33], [21, 72, 55, 32], [21, 73, 56, 31], [21, 73, 57, 30],
    [21, 74, 57, 29], [21, 74, 58, 28], [21, 75, 59, 27], [21, 75, 61, 26], [21, 75, 62, 25],
    [21, 75, 62, 23], [21, 75, 63, 22], [21, 74, 64, 21], [21, 74, 64, 19], [21, 73, 65, 18],
];

/// Rows of a year and its figures, as decimals. The last row is the curve's last year.
pub struct Table<const N: usize>(pub Vec<(f64, [f64; N])>);

impl<const N: usize> Table<N> {
    pub fn at(&self, years: f64) -> [f64; N] {
        let after = self
            .0
            .partition_point(|(year, _)| *year <= years)
            .clamp(1, self.0.len() - 1);
        let ((from, low), (to, high)) = (self.0[after - 1], self.0[after]);
        std::array::from_fn(|index| {
            low[index] + (high[index] - low[index]) * (years - from) / (to - from)
        })
    }
}

/// The relative rise and fall.
pub fn of_2015() -> Table<2> {
    let rows = OF_2015.iter().map(|(year, shocks)| {
        (
            f64::from(*year),
            shocks.map(|shock| f64::from(shock) / 100.0),
        )
    });
    Table(rows.chain([(YEARS as f64, [0.2; 2])]).collect())
}

/// The relative and the added rise, and the relative and the added fall. Past 50 years the added parts fall to 0 at
/// 60, and the relative parts move to 20% at 90.
pub fn of_2027() -> Table<4> {
    let decimals = |row: &[u8; 4]| {
        std::array::from_fn(|index| f64::from(row[index]) / [100.0, 10_000.0][index % 2])
    };
    let mut rows: Vec<(f64, [f64; 4])> = maturities().zip(OF_2027.iter().map(decimals)).collect();
    let at_60 = |index: usize| (3.0 * f64::from(OF_2027[49][index]) + 20.0) / 400.0;
    let far = [0.2, 0.0, 0.2, 0.0];
    rows.extend([
        (60.0, [at_60(0), 0.0, at_60(2), 0.0]),
        (90.0, far),
        (YEARS as f64, far),
    ]);
    Table(rows)
}

/// The lowest that the 2027 down curve goes.
pub fn floor_of_2027() -> Table<1> {
    Table(vec![
        (1.0, [-0.0125]),
        (7.0, [-0.0125]),
        (20.0, [-0.00893]),
        (YEARS as f64, [-0.00893]),
    ])
}
