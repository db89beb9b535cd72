//! Vasicek's formulas.

use super::gaussian::{DECAY_HEADERS, Factor, diffusing, write_b};
use super::{
    Bond, ClosedCurve, ExactStep, Formulas, Live, LiveMoments, LiveRates, LiveStep, Local, Measure,
};
use crate::models::Parameters;
use crate::pricing::term_structure;
use crate::report::common::{Bounds, or_words};
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Row, Sheet};

pub struct Vasicek;

fn cells<'a>(live: &Live<'a>) -> [&'a Cell; 3] {
    std::array::from_fn(|index| &live.parameters.values[index])
}

fn drift(live: &Live, rate: &Cell, risk_price: Option<Expr>) -> Expr {
    let [speed, level, volatility] = cells(live);
    let real_world = speed * (level - rate);
    risk_price.map_or_else(
        || real_world.clone(),
        |price| &real_world - price * volatility,
    )
}

/// The lines of a bond's yield, price and forward rate, each stored with the engine's value. `notes` explain the rates.
pub fn rate_lines(
    live: &Live,
    sheet: &mut Sheet,
    found: LiveRates,
    (rate, maturity): (&Cell, &Cell),
    measure: Measure,
    notes: [&str; 2],
) -> [Cell; 3] {
    let process = live.run.calibrated.plan.model.process(&Parameters {
        r0: rate.number(),
        ..live.parameters(measure)
    });
    let (engine, bounds) = (
        term_structure(&*process, &[maturity.number()])[0],
        &live.parameters.bounds,
    );
    let mut line = |label: &str, formula: Expr, value: f64, kind: Kind, note: &str| {
        let mut row = sheet.line(label);
        let cell = row.model(formula, value, kind);
        row.note(note);
        cell
    };
    let zero_yield = line(
        "Yield (% p.a., continuous)",
        bounds.guard(found.zero_yield),
        engine.zero_yield,
        Kind::Rate,
        notes[0],
    );
    let price = or_words(exp(-&zero_yield * maturity));
    let price = line(
        "Bond price",
        price,
        engine.price,
        Kind::Factor,
        "exp(−yield × T), which is A exp(−Br)",
    );
    let forward = line(
        "Forward rate (% p.a., continuous)",
        bounds.guard(found.forward),
        engine.forward,
        Kind::Rate,
        notes[1],
    );
    [zero_yield, price, forward]
}

impl ClosedCurve for Vasicek {
    fn bond(
        &self,
        live: &Live,
        sheet: &mut Sheet,
        rate: &Cell,
        maturity: &Cell,
        measure: Measure,
    ) -> Bond {
        let ([speed, _, volatility], decay) = (cells(live), &live.parameters.decay);
        let mut line = |label: &str, formula: Expr, note: &str| {
            sheet.derived(label, formula, Kind::Factor, note)
        };
        let drift = line(
            "Drift μ",
            drift(live, rate, Some(live.risk_price(measure))),
            "α(γ − r) − λσ",
        );
        let x = line("x", speed * maturity, "αT");
        let f = line(
            "Drift factor f",
            or_words(decay.drift(&x)),
            "(x − 1 + exp(−x)) / x²",
        );
        let g = line(
            "Variance factor g",
            or_words(decay.variance(&x)),
            "(x − 3/2 + 2 exp(−x) − exp(−2x)/2) / x³",
        );
        let b = line(
            "B",
            or_words(maturity * decay.average(&x)),
            "(1 − exp(−x)) / α",
        );
        let factor = Factor {
            speed,
            volatility,
            today: rate.into(),
            drift: drift.into(),
        };
        let found = LiveRates {
            zero_yield: factor.zero_yield(maturity, &f, &g),
            forward: factor.forward(&b),
        };
        let notes = ["r + μTf − σ²T²g/2", "r + μB − σ²B²/2"];
        let [zero_yield, price, forward] =
            rate_lines(live, sheet, found, (rate, maturity), measure, notes);
        let a = sheet.derived(
            "A",
            or_words(exp(&b * rate - &zero_yield * maturity)),
            Kind::Factor,
            "The price when r is 0",
        );
        Bond {
            a,
            b,
            price,
            zero_yield,
            forward,
        }
    }

    fn long_rate(&self, live: &Live, bounds: &Bounds) -> Expr {
        let [speed, level, volatility] = cells(live);
        let ratio = volatility / speed;
        let limit = level - &live.inputs.risk_price * &ratio - power(ratio, 2.0) / 2.0;
        if_(greater(speed, 0.0), bounds.guard(limit), "none")
    }

    fn shape(&self, live: &Live) -> Expr {
        let [speed, _, volatility] = cells(live);
        let drift = drift(
            live,
            &live.inputs.r0,
            Some((&live.inputs.risk_price).into()),
        );
        let rising = any([
            equal(volatility, 0.0),
            at_least(speed * &drift, 0.75 * power(volatility, 2.0)),
        ]);
        if_(
            at_most(drift, 0.0),
            "falling",
            if_(rising, "rising", "humped"),
        )
    }
}

impl Formulas for Vasicek {
    fn local(
        &self,
        live: &Live,
        rate: &Cell,
        volatility: &Cell,
        risk_price: Option<&Cell>,
    ) -> Option<Local> {
        Some(Local {
            drift: drift(live, rate, risk_price.map(Expr::from)),
            volatility: volatility.into(),
            floor: None,
        })
    }

    fn exact_headers(&self) -> &'static [&'static str] {
        &DECAY_HEADERS
    }

    fn exact_step(&self, live: &Live, row: &mut Row, step: &LiveStep) -> Option<ExactStep> {
        let [speed, ..] = cells(live);
        let [_, b] = write_b(live, row, speed, step.years, |formula| formula);
        let (mean, sd) = (
            step.rate + drift(live, step.rate, None) * &b,
            step.volatility * sqrt(diffusing(speed, &b)),
        );
        Some(ExactStep {
            moments: LiveMoments { mean, sd },
            observed: step.next.into(),
            log_density: None,
        })
    }

    fn factors<'a>(&self, live: &Live<'a>, measure: Measure) -> Vec<Factor<'a>> {
        let ([speed, _, volatility], r0) = (cells(live), &live.inputs.r0);
        vec![Factor {
            speed,
            volatility,
            today: r0.into(),
            drift: drift(live, r0, Some(live.risk_price(measure))),
        }]
    }

    fn closed_curve(&self) -> Option<&dyn ClosedCurve> {
        Some(self)
    }

    fn description(&self) -> &'static [(&'static str, &'static str)] {
        &[
            (
                "Model",
                "Vasicek (1977): dr = α(γ − r)dt + σ dW, with speed α, level γ and volatility σ. Rates are decimals and times are years. A historical quote is taken as the short rate unchanged.",
            ),
            (
                "One step",
                "After Δt the rate is normal, with mean r + α(γ − r)B and variance σ²B(1 − αB/2), where B = (1 − exp(−αΔt))/α. The Euler likelihood takes Δt for B and σ²Δt for the variance.",
            ),
            (
                "Likelihood",
                "v is a rate less its expected value, in standard deviations. Over N steps, ln L = −N ln(2π)/2 − Σ ln(sd) − Σv²/2.",
            ),
            (
                "Paths",
                "Euler steps: r + α(γ − r)Δt + σ√Δt ε, where ε is a standard normal draw. The mean and the bands are exact.",
            ),
            (
                "Uncertainty",
                "The speed's interval inverts a bootstrap test at each trial speed (Hansen, 1999). The others are percentiles of refits to samples built from the real residuals.",
            ),
            (
                "Forecast",
                "An exact step draws the rate and its integral jointly, so the deflator has no bias from the size of the step. Path k depends only on the seed and k.",
            ),
            (
                "Bonds",
                "The price is A exp(−Br). The market price of risk λ makes the risk-neutral drift α(γ − r) − λσ, so a negative λ raises long yields. Yields are continuously compounded.",
            ),
            (
                "Long rate and shape",
                "With α above 0, yields tend to R = γ − λσ/α − σ²/2α². The curve rises when r is at most R − σ²/4α², falls when r is at least R + σ²/2α², and is humped between.",
            ),
        ]
    }
}
