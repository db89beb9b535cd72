//! CIR's formulas as Excel can hold them, for a rate above 0 or above Pearson and Sun's floor.

use super::bessel::{self, SERIES_TERMS};
use super::bond::{Bond, ClosedCurve, ExplainedRates, write_a};
use super::decay::DecayCells;
use super::live::{Live, Measure};
use super::model_formulas::{Description, Formulas};
use super::step::{LiveMoments, LiveStep, LocalDynamics, Residual, Transition};
use crate::models::Role;
use crate::report::common::curve::LiveRates;
use crate::report::common::or_words;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Row, Sheet};

pub struct Cir(Description);

pub static CIR: Cir = Cir(DESCRIPTION);
pub static PEARSON_SUN: Cir = Cir(&[
    (
        "Model",
        "Pearson and Sun (1994), with one factor: dr = α(γ − r)dt + σ√(r − c) dW. The rate less its \
            floor c follows CIR with the level γ − c, and r and γ stand for those heights below.",
    ),
    DESCRIPTION[1],
    (
        "Floor",
        "The likelihood can rise without bound as the floor nears the lowest rate. So a fitted \
            floor lies below that by at least a hundredth of the history's range, and by at most \
            ten times that range.",
    ),
    DESCRIPTION[2],
    DESCRIPTION[3],
    DESCRIPTION[4],
]);

const DESCRIPTION: Description = &[
    (
        "Model",
        "Cox, Ingersoll and Ross (1985): dr = α(γ − r)dt + σ√r dW, with speed α, level γ and \
            volatility σ.",
    ),
    (
        "Likelihood",
        "Exact: with c = 2/(σ²B), B = (1 − exp(−αΔt))/α, u = c·r·exp(−αΔt), w = c × the next rate \
            and q = 2αγ/σ² − 1, the density is c·exp(−u − w)·(w/u)^(q/2)·I_q(2√(uw)). The Bessel \
            function I is a series, or Debye's expansion for a large argument.",
    ),
    (
        "Forecast",
        "Each step is an exact noncentral chi-squared draw, whether or not the rate can touch 0. \
            The live Euler paths on Paths only stop at 0.",
    ),
    (
        "Bonds",
        "The price is A exp(−Br). The market price of risk is λ√r, so the risk-neutral drift is \
            α(γ − r) − λσr, and a negative λ raises long yields.",
    ),
    (
        "Options",
        "They need the noncentral chi-squared distribution, which Excel lacks, so their values \
            are ratebook's.",
    ),
];

/// The label and the note of each working cell of a bond, in the order of `write_workings`.
pub(super) const WORKINGS: [(&str, &str); 7] = [
    ("Speed k", "α + λσ"),
    ("Root h", "√(k² + 2σ²), with the sign of k"),
    ("x", "hT"),
    ("Average a", "(1 − exp(−x)) / x"),
    ("y", "σ²Ta / (h + k)"),
    ("B", "Ta / (1 − y)"),
    (
        "Mean of B",
        "Over the term, in a form that keeps its digits as σ or k nears 0",
    ),
];

/// One square-root factor.
pub(super) struct Cells<'a> {
    pub speed: &'a Cell,
    /// This is the level's height above the floor.
    pub level: Expr,
    pub volatility: Expr,
    pub floor: Option<&'a Cell>,
}

impl<'a> Cells<'a> {
    fn of(live: &Live<'a>) -> Self {
        let level = live.with_role(Role::Level);
        let floor = live.parameter(Role::Floor);
        Self {
            speed: live.with_role(Role::Speed),
            level: floor.map_or(level.into(), |floor| level - floor),
            volatility: live.with_role(Role::Volatility).into(),
            floor,
        }
    }

    fn height(&self, rate: &Cell) -> Expr {
        self.floor.map_or(rate.into(), |floor| rate - floor)
    }

    fn plus_floor(&self, height: Expr) -> Expr {
        match self.floor {
            Some(floor) => height + floor,
            None => height,
        }
    }

    /// Returns k = α + λσ.
    fn speed_under(&self, live: &Live, measure: Measure) -> Expr {
        self.speed + live.risk_price(measure) * &self.volatility
    }

    /// Returns √(k² + 2σ²).
    fn root(&self, k: impl Into<Expr>) -> Expr {
        sqrt(power(k, 2.0) + 2.0 * power(&self.volatility, 2.0))
    }
}

pub(super) struct Workings {
    pub rates: LiveRates,
    b: Cell,
    mean_b: Cell,
}

/// Hands the formula of each of `WORKINGS` to `write`, which puts it in a cell.
pub(super) fn write_workings(
    live: &Live,
    cells: &Cells,
    height: &Expr,
    years: &Cell,
    measure: Measure,
    mut write: impl FnMut(Expr) -> Cell,
) -> Workings {
    let (speed, level, volatility) = (cells.speed, &cells.level, &cells.volatility);
    let decay = &live.parameters.decay;

    let k = write(cells.speed_under(live, measure));
    let h = write(if_(less(&k, 0.0), -1.0, 1.0) * cells.root(&k));
    let x = write(&h * years);
    let a = write(or_words(decay.average(&x)));
    let y = write(or_words(power(volatility, 2.0) * years * &a / (&h + &k)));
    let b = write(or_words(years * &a / (1.0 - &y)));

    // The textbook form of the mean cancels when y is small.
    let tail = (-ln(1.0 - &y) - &y) / power(&y, 2.0);
    let tail = decay.near_zero(&y, log_tail_coefficient, tail);
    let drift_term = &h / (&h + &k) * decay.drift(&x);
    let variance_term = power(volatility * &a / (&h + &k), 2.0) * tail;
    let for_small_y = 2.0 * years * (drift_term - variance_term);
    let textbook = 2.0 / (&h + &k) + 2.0 * ln(1.0 - &y) / (power(volatility, 2.0) * years);
    let mean_b = write(or_words(if_(less(abs(&y), 0.1), for_small_y, textbook)));

    let zero_yield = speed * level * &mean_b + height * &a / (1.0 - &y);
    let forward = speed * level * &b + height * (1.0 - &k * &b - power(volatility * &b, 2.0) / 2.0);
    Workings {
        rates: LiveRates {
            zero_yield: cells.plus_floor(zero_yield),
            forward: cells.plus_floor(forward),
        },
        b,
        mean_b,
    }
}

/// Returns the coefficient of (−y)ⁿ in (−ln(1 − y) − y)/y², as a numerator and a denominator.
fn log_tail_coefficient(n: usize) -> (f64, f64) {
    let sign = if n.is_multiple_of(2) { 1.0 } else { -1.0 };
    (sign, n as f64 + 2.0)
}

impl Formulas for Cir {
    fn description(&self) -> Description {
        self.0
    }

    fn local_dynamics(
        &self,
        live: &Live,
        rate: &Cell,
        volatility: &Cell,
        risk_price: Option<&Cell>,
    ) -> Option<LocalDynamics> {
        let cells = Cells::of(live);
        let real_world = cells.speed * (live.with_role(Role::Level) - rate);
        let drift = match risk_price {
            Some(price) => real_world - price * volatility * cells.height(rate),
            None => real_world,
        };
        Some(LocalDynamics {
            drift,
            volatility: volatility * sqrt(cells.height(rate)),
            floor: Some(cells.floor.map_or(0.0.into(), Expr::from)),
        })
    }

    fn exact_headers(&self) -> &'static [&'static str] {
        &[
            "x = α × time",
            "B (years)",
            "Scale c",
            "√u",
            "√w",
            "Order q",
            "z = 2√(uw)",
            "Radius √(q² + z²)",
            "(q / radius)²",
            "ln I(z) − z",
        ]
    }

    fn exact_transition(&self, live: &Live, row: &mut Row, step: &LiveStep) -> Option<Transition> {
        let cells = Cells::of(live);
        let (speed, level) = (cells.speed, &cells.level);
        let series_terms = live.parameters.series_terms.as_ref()?;
        let variance = power(step.volatility, 2.0);

        let DecayCells { x, b } = live.parameters.decay.write_b(row, speed, step.years);
        let mut write = |formula: Expr| row.formula(formula, Kind::Statistic);
        let scale = write(2.0 / (&variance * &b));
        let root_u = write(sqrt(&scale * cells.height(step.rate) * exp(-x)));
        let root_w = write(sqrt(&scale * cells.height(step.next)));
        let order = write(max([2.0 * speed * level / variance, 0.0.into()]) - 1.0);
        let z = write(2.0 * &root_u * &root_w);
        let bessel = bessel::write_scaled_log(row, &order, &z, series_terms);

        let remaining = cells.height(step.rate) * (1.0 - speed * &b);
        let inflow = max([speed * level, 0.0.into()]) * &b;
        let sd = step.volatility * sqrt(&b * (&remaining + inflow / 2.0));
        let mean = cells.plus_floor(remaining + speed * level * &b);
        let log_density =
            ln(scale) - power(&root_u - &root_w, 2.0) + order * ln(root_w / root_u) + bessel;
        Some(Transition {
            residual: Residual::Of(step.next.into()),
            moments: LiveMoments { mean, sd },
            log_density: Some(log_density),
        })
    }

    fn series_terms(&self) -> usize {
        SERIES_TERMS
    }

    fn closed_curve(&self) -> Option<&dyn ClosedCurve> {
        Some(self)
    }

    fn rates_headers(&self, _: &Live) -> Vec<String> {
        WORKINGS.map(|(label, _)| label.to_owned()).into()
    }

    fn rates(
        &self,
        live: &Live,
        row: &mut Row,
        years: &Cell,
        measure: Measure,
    ) -> Option<LiveRates> {
        let write = |formula: Expr| row.formula(formula, Kind::Factor);
        let cells = Cells::of(live);
        let height = cells.height(&live.settings.r0);
        Some(write_workings(live, &cells, &height, years, measure, write).rates)
    }
}

impl ClosedCurve for Cir {
    fn bond(
        &self,
        live: &Live,
        sheet: &mut Sheet,
        rate: &Cell,
        maturity: &Cell,
        measure: Measure,
    ) -> Bond {
        let mut labels = WORKINGS.iter();
        let write = |formula: Expr| {
            let (label, note) = labels.next().expect("each working cell has a label");
            sheet.derived(label, formula, Kind::Factor, note)
        };
        let cells = Cells::of(live);
        let height = cells.height(rate);
        let Workings { rates, b, mean_b } =
            write_workings(live, &cells, &height, maturity, measure, write);

        let ln_a = -cells.speed * &cells.level * mean_b * maturity;
        let a = write_a(
            sheet,
            cells
                .floor
                .map_or(ln_a.clone(), |floor| ln_a + floor * (&b - maturity)),
        );
        let explained = ExplainedRates {
            rates,
            yield_note: "αγ × the mean of B + rB/T",
            forward_note: "αγB + r(1 − kB − σ²B²/2)",
        };
        let lines = explained.write(live, sheet, rate, maturity, measure);
        lines.into_bond(a, b)
    }

    fn long_rate(&self, live: &Live) -> Expr {
        let cells = Cells::of(live);
        let k = cells.speed_under(live, Measure::RiskNeutral);
        let h = cells.root(&k);

        let limit = 2.0 * cells.speed * &cells.level / (&k + &h);
        let limit = live.parameters.bounds.guard(cells.plus_floor(limit));
        iferror(if_(greater(k + h, 0.0), limit, "none"), "none")
    }

    fn shape(&self, live: &Live) -> Expr {
        let cells = Cells::of(live);
        let r0 = &cells.height(&live.settings.r0);
        let k = cells.speed_under(live, Measure::RiskNeutral);
        let h = cells.root(&k);

        let threshold = 2.0 * cells.speed * &cells.level * ln(2.0 * &h / (&h + &k)) / (&h - &k);
        let rises = at_most(r0, iferror(threshold, r0));
        let falls = at_most(cells.speed * &cells.level, k * r0);
        if_(falls, "falling", if_(rises, "rising", "humped"))
    }
}
