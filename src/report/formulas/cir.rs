//! CIR's formulas as Excel can hold them.
//!
//! BESSELI takes only whole orders and overflows on real data, so the density has the engine's two branches written out.

use super::gaussian::write_b;
use super::{
    Bond, ClosedCurve, ExactStep, Formulas, Live, LiveMoments, LiveRates, LiveStep, Local, Measure,
};
use crate::math::bessel::debye_polynomial;
use crate::report::common::{Bounds, or_words};
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Row, Sheet};

pub struct Cir;

/// From a radius of this many, five terms of Debye's expansion are good to 1e-12. Below it, this many of the series are.
const SERIES_TERMS: usize = 100;
const EXPANSION_TERMS: usize = 5;

const WORKING: [(&str, &str); 7] = [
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

fn cells<'a>(live: &Live<'a>) -> [&'a Cell; 3] {
    std::array::from_fn(|index| &live.parameters.values[index])
}

/// Hands each formula of `WORKING` to `write`, and returns the rates with B/T and the mean of B.
fn rates(
    live: &Live,
    rate: &Cell,
    years: &Cell,
    measure: Measure,
    write: &mut dyn FnMut(Expr) -> Cell,
) -> (LiveRates, Cell, Cell) {
    let ([speed, level, volatility], decay) = (cells(live), &live.parameters.decay);
    let k = write(speed + live.risk_price(measure) * volatility);
    let h =
        write(if_(less(&k, 0.0), -1.0, 1.0) * sqrt(power(&k, 2.0) + 2.0 * power(volatility, 2.0)));
    let x = write(&h * years);
    let a = write(or_words(decay.average(&x)));
    let y = write(or_words(power(volatility, 2.0) * years * &a / (&h + &k)));
    let b = write(or_words(years * &a / (1.0 - &y)));
    let tail = decay.near_zero(
        &y,
        |n| (if n % 2 == 0 { 1.0 } else { -1.0 }, n as f64 + 2.0),
        (-ln(1.0 - &y) - &y) / power(&y, 2.0),
    );
    let near = 2.0
        * years
        * (&h / (&h + &k) * decay.drift(&x) - power(volatility * &a / (&h + &k), 2.0) * tail);
    let far = 2.0 / (&h + &k) + 2.0 * ln(1.0 - &y) / (power(volatility, 2.0) * years);
    let mean_b = write(or_words(if_(less(abs(&y), 0.1), near, far)));
    let zero_yield = speed * level * &mean_b + rate * &a / (1.0 - &y);
    let forward = speed * level * &b + rate * (1.0 - &k * &b - power(volatility * &b, 2.0) / 2.0);
    (
        LiveRates {
            zero_yield,
            forward,
        },
        b,
        mean_b,
    )
}

impl Formulas for Cir {
    fn description(&self) -> &'static [(&'static str, &'static str)] {
        &[
            (
                "Model",
                "Cox, Ingersoll and Ross (1985): dr = α(γ − r)dt + σ√r dW, with speed α, level γ and volatility σ. A historical quote is taken as the short rate unchanged.",
            ),
            (
                "Likelihood",
                "Exact: with c = 2/(σ²B), B = (1 − exp(−αΔt))/α, u = c·r·exp(−αΔt), w = c × the next rate and q = 2αγ/σ² − 1, the density is c·exp(−u − w)·(w/u)^(q/2)·I_q(2√(uw)). The Bessel function I is a series, or Debye's expansion for a large argument.",
            ),
            (
                "Forecast",
                "Each step is an exact noncentral chi-squared draw, whether or not the rate can touch 0. The live Euler paths on Paths only stop at 0.",
            ),
            (
                "Bonds",
                "The price is A exp(−Br). The market price of risk is λ√r, so the risk-neutral drift is α(γ − r) − λσr, and a negative λ raises long yields.",
            ),
            (
                "Options",
                "They need the noncentral chi-squared distribution, which Excel lacks, so their values are ratebook's.",
            ),
        ]
    }

    fn local(
        &self,
        live: &Live,
        rate: &Cell,
        volatility: &Cell,
        risk_price: Option<&Cell>,
    ) -> Option<Local> {
        let [speed, level, _] = cells(live);
        let drift = speed * (level - rate);
        let drift =
            risk_price.map_or_else(|| drift.clone(), |price| &drift - price * volatility * rate);
        Some(Local {
            drift,
            volatility: volatility * sqrt(rate),
            floor: Some(0.0.into()),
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

    fn exact_step(&self, live: &Live, row: &mut Row, step: &LiveStep) -> Option<ExactStep> {
        let ([speed, level, _], counts) = (cells(live), live.parameters.counts.as_ref()?);
        let [x, b] = write_b(live, row, speed, step.years, |formula| formula);
        let mut write = |formula: Expr| row.formula(formula, Kind::Statistic);
        let scale = write(2.0 / (power(step.volatility, 2.0) * &b));
        let (u, w) = (
            write(sqrt(&scale * step.rate * exp(-x))),
            write(sqrt(&scale * step.next)),
        );
        let order = write(
            max([
                2.0 * speed * level / power(step.volatility, 2.0),
                0.0.into(),
            ]) - 1.0,
        );
        let z = write(2.0 * &u * &w);
        let radius = write(sqrt(power(&order, 2.0) + power(&z, 2.0)));
        let p2 = write(power(&order / &radius, 2.0));
        let polynomial = |k: usize| {
            debye_polynomial(k)
                .iter()
                .rev()
                .map(|term| Expr::from(*term))
                .reduce(|sum, term| term + &p2 * sum)
        };
        let expansion = (0..=EXPANSION_TERMS)
            .rev()
            .filter_map(polynomial)
            .reduce(|sum, term| term + sum / &radius)?;
        let far = power(&order, 2.0) / (&radius + &z)
            + &order * ln(&z / (&order + &radius))
            + ln(expansion / sqrt(2.0 * pi() * &radius));
        // The order −1 is the order 1, and the only one at which GAMMALN would meet 0.
        let whole = if_(greater(&order, -1.0), &order, 1.0);
        let terms = exp(2.0 * counts * ln(&z / 2.0)
            - ln_gamma(counts + 1.0)
            - ln_gamma(counts + &whole + 1.0));
        let near = ln(sumproduct(terms)) + whole * ln(&z / 2.0) - &z;
        let bessel = write(if_(less(&radius, count(counts)), near, far));
        let kept = step.rate * (1.0 - speed * &b);
        let sd = step.volatility * sqrt(&b * (&kept + max([speed * level, 0.0.into()]) * &b / 2.0));
        Some(ExactStep {
            moments: LiveMoments {
                mean: kept + speed * level * &b,
                sd,
            },
            observed: step.next.into(),
            log_density: Some(ln(scale) - power(&u - &w, 2.0) + order * ln(w / u) + bessel),
        })
    }

    fn series_terms(&self) -> usize {
        SERIES_TERMS
    }

    fn closed_curve(&self) -> Option<&dyn ClosedCurve> {
        Some(self)
    }

    fn rates_headers(&self, _: &Live) -> Vec<String> {
        WORKING.map(|(label, _)| label.to_owned()).into()
    }

    fn rates(
        &self,
        live: &Live,
        row: &mut Row,
        years: &Cell,
        measure: Measure,
    ) -> Option<LiveRates> {
        Some(
            rates(live, &live.inputs.r0, years, measure, &mut |formula| {
                row.formula(formula, Kind::Factor)
            })
            .0,
        )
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
        let mut lines = WORKING.iter().cycle();
        let mut write = |formula: Expr| {
            let (label, note) = lines.next().unwrap_or(&WORKING[0]);
            sheet.derived(label, formula, Kind::Factor, note)
        };
        let (found, b, mean_b) = rates(live, rate, maturity, measure, &mut write);
        let [speed, level, _] = cells(live);
        let a = sheet.derived(
            "A",
            or_words(exp(-speed * level * mean_b * maturity)),
            Kind::Factor,
            "The price when r is 0",
        );
        let notes = ["αγ × the mean of B + rB/T", "αγB + r(1 − kB − σ²B²/2)"];
        let [zero_yield, price, forward] =
            super::vasicek::rate_lines(live, sheet, found, (rate, maturity), measure, notes);
        Bond {
            a,
            b,
            price,
            zero_yield,
            forward,
        }
    }

    fn long_rate(&self, live: &Live, bounds: &Bounds) -> Expr {
        let ([speed, level, _], [k, h]) = (cells(live), speed_and_root(live));
        if_error(
            if_(
                greater(&k + &h, 0.0),
                bounds.guard(2.0 * speed * level / (k + h)),
                "none",
            ),
            "none",
        )
    }

    fn shape(&self, live: &Live) -> Expr {
        let ([speed, level, _], [k, h], r0) = (cells(live), speed_and_root(live), &live.inputs.r0);
        let rises_up_to = if_error(
            2.0 * speed * level * ln(2.0 * &h / (&h + &k)) / (&h - &k),
            r0,
        );
        if_(
            at_most(speed * level, k * r0),
            "falling",
            if_(at_most(r0, rises_up_to), "rising", "humped"),
        )
    }
}

fn speed_and_root(live: &Live) -> [Expr; 2] {
    let [speed, _, volatility] = cells(live);
    let k = speed + &live.inputs.risk_price * volatility;
    let h = sqrt(power(&k, 2.0) + 2.0 * power(volatility, 2.0));
    [k, h]
}
