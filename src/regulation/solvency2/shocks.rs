//! The standard formula's tables. Between their years a figure moves in a straight line.

use super::spot_rates::{YEARS, maturities};

pub const ARTICLES_2015: &str =
    "Delegated Regulation (EU) 2015/35, Articles 166 (up) and 167 (down)";
pub const ARTICLES_2027: &str =
    "Articles 166 (up) and 167 (down) as amended by Delegated Regulation (EU) 2026/269";
/// Under the 2015 rules the up shock raises a rate by at least this.
pub const LEAST_RISE: f64 = 0.01;
/// Under the 2027 rules the up shock raises the ultimate forward rate by this, and the down shock
/// lowers it.
pub const UFR_SHOCK: f64 = 0.0015;

/// Under both regimes the relative shocks reach this at 90 years, and stay there.
const FAR_SHOCK: f64 = 0.2;

/// Each entry is a year, with the relative rise and fall in percent.
#[rustfmt::skip]
const OF_2015: [(u8, [u8; 2]); 21] = [
    (1, [70, 75]), (2, [70, 65]), (3, [64, 56]), (4, [59, 50]), (5, [55, 46]),
    (6, [52, 42]), (7, [49, 39]), (8, [47, 36]), (9, [44, 33]), (10, [42, 31]),
    (11, [39, 30]), (12, [37, 29]), (13, [35, 28]), (14, [34, 28]), (15, [33, 27]),
    (16, [31, 28]), (17, [30, 28]), (18, [29, 28]), (19, [27, 29]), (20, [26, 29]),
    (90, [20, 20]),
];

/// The entries are for the years 1 to 50. Each has the relative rise in percent, the added rise in
/// basis points, and the same two for the fall.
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

/// Each row is a year with `N` figures, as decimals. The last row is the curve's last year.
pub struct Table<const N: usize>(Vec<(f64, [f64; N])>);

impl<const N: usize> Table<N> {
    pub fn rows(&self) -> &[(f64, [f64; N])] {
        &self.0
    }

    pub fn at(&self, years: f64) -> [f64; N] {
        let rows = self.rows();
        let after = rows
            .partition_point(|(year, _)| *year <= years)
            .clamp(1, rows.len() - 1);
        let (from, low) = rows[after - 1];
        let (to, high) = rows[after];

        std::array::from_fn(|index| {
            low[index] + (high[index] - low[index]) * (years - from) / (to - from)
        })
    }
}

fn from_percent(figure: u8) -> f64 {
    f64::from(figure) / 100.0
}

fn from_basis_points(figure: u8) -> f64 {
    f64::from(figure) / 10_000.0
}

/// The figures are the relative rise and the relative fall.
pub fn of_2015() -> Table<2> {
    let mut rows = Vec::new();
    for (year, shocks) in OF_2015 {
        rows.push((f64::from(year), shocks.map(from_percent)));
    }
    rows.push((YEARS as f64, [FAR_SHOCK; 2]));
    Table(rows)
}

/// The figures are the relative rise, the added rise, the relative fall and the added fall.
pub fn of_2027() -> Table<4> {
    let mut rows = Vec::new();
    for (year, [rise, added_rise, fall, added_fall]) in maturities().zip(OF_2027) {
        let figures = [
            from_percent(rise),
            from_basis_points(added_rise),
            from_percent(fall),
            from_basis_points(added_fall),
        ];
        rows.push((year, figures));
    }

    // The added parts fall to 0 at 60 years. By then the relative parts have gone a quarter of the
    // way from their values at 50 years to 20%.
    let [.., [rise_at_50, _, fall_at_50, _]] = OF_2027;
    let at_60 = |percent_at_50: u8| (3.0 * f64::from(percent_at_50) + 20.0) / 400.0;
    let far = [FAR_SHOCK, 0.0, FAR_SHOCK, 0.0];
    rows.extend([
        (60.0, [at_60(rise_at_50), 0.0, at_60(fall_at_50), 0.0]),
        (90.0, far),
        (YEARS as f64, far),
    ]);
    Table(rows)
}

/// The 2027 down curve goes no lower than this.
pub fn floor_of_2027() -> Table<1> {
    Table(vec![
        (1.0, [-0.0125]),
        (7.0, [-0.0125]),
        (20.0, [-0.00893]),
        (YEARS as f64, [-0.00893]),
    ])
}
