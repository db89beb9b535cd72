//! The formulas of any sum of Vasicek factors: Hull-White, and Vasicek with several factors or one.

use super::vasicek::Vasicek;
use super::{ExactStep, Formulas, Live, LiveMoments, LiveRates, LiveStep, Local, Measure};
use crate::models::{PER_FACTOR, Role};
use crate::report::common::or_words;
use crate::xlsx::functions::*;
use crate::xlsx::{Cell, Expr, Kind, Row};

pub struct Factor<'a> {
    pub speed: &'a Cell,
    pub volatility: &'a Cell,
    /// Today's value, and the drift there.
    pub today: Expr,
    pub drift: Expr,
}

/// Each of `names` for each factor, numbered if there are several.
fn headers(live: &Live, names: &[&str]) -> Vec<String> {
    let count = live.model.factors(live, Measure::RiskNeutral).len();
    let number = |factor: usize| {
        if count > 1 {
            format!(", factor {factor}")
        } else {
            String::new()
        }
    };
    (1..=count)
        .flat_map(|factor| {
            names
                .iter()
                .map(move |name| format!("{name}{}", number(factor)))
        })
        .collect()
}

pub const DECAY_HEADERS: [&str; 2] = ["x = α × time", "B (years)"];

/// Writes x and B = (1 − exp(−x))/α, and returns them.
pub fn write_b(
    live: &Live,
    row: &mut Row,
    speed: &Cell,
    years: impl Into<Expr>,
    guard: fn(Expr) -> Expr,
) -> [Cell; 2] {
    let years = years.into();
    let x = row.formula(speed * &years, Kind::Factor);
    let b = row.formula(
        guard(years * live.parameters.decay.average(&x)),
        Kind::Factor,
    );
    [x, b]
}

/// (1 − e^(−2x))/2α is B(1 − αB/2), which needs no second series.
pub fn diffusing(speed: &Cell, b: &Cell) -> Expr {
    b * (1.0 - speed * b / 2.0)
}

pub fn normal_rate_headers(live: &Live) -> Vec<String> {
    headers(live, &DECAY_HEADERS)
}

/// The distribution of the rate at a time, under the measure that is simulated. Writes its working cells into `row`.
pub fn normal_rate(live: &Live, row: &mut Row, time: &Cell) -> Option<LiveMoments> {
    let factors =
        Some(live.model.factors(live, Measure::Simulated)).filter(|factors| !factors.is_empty())?;
    let (mut means, mut variances) = (Vec::new(), Vec::new());
    for Factor {
        speed,
        volatility,
        today,
        drift,
    } in factors
    {
        let [_, b] = write_b(live, row, speed, time, or_words);
        variances.push(power(volatility, 2.0) * diffusing(speed, &b));
        means.push(match live.exact_curve() {
            Some(market) => market.rates(time).forward + power(volatility * &b, 2.0) / 2.0,
            None => today + drift * &b,
        });
    }
    Some(LiveMoments {
        mean: added(means),
        sd: sqrt(added(variances)),
    })
}

pub fn rates_headers(live: &Live) -> Vec<String> {
    headers(
        live,
        &[&DECAY_HEADERS[..], &["Drift factor f", "Variance factor g"]].concat(),
    )
}

pub fn rates(live: &Live, row: &mut Row, years: &Cell, measure: Measure) -> Option<LiveRates> {
    let factors = Some(live.model.factors(live, measure)).filter(|factors| !factors.is_empty())?;
    let of_factor = |factor: Factor| {
        let [x, b] = write_b(live, row, factor.speed, years, or_words);
        let decay = &live.parameters.decay;
        let [f, g] = [decay.drift(&x), decay.variance(&x)]
            .map(|formula| row.formula(or_words(formula), Kind::Factor));
        (factor.zero_yield(years, &f, &g), factor.forward(&b))
    };
    let (yields, forwards): (Vec<Expr>, Vec<Expr>) = factors.into_iter().map(of_factor).unzip();
    Some(LiveRates {
        zero_yield: added(yields),
        forward: added(forwards),
    })
}

impl Factor<'_> {
    pub fn zero_yield(&self, years: &Cell, f: &Cell, g: &Cell) -> Expr {
        &self.today + &self.drift * years * f - power(self.volatility * years, 2.0) * g / 2.0
    }

    pub fn forward(&self, b: &Cell) -> Expr {
        &self.today + &self.drift * b - power(self.volatility * b, 2.0) / 2.0
    }
}

pub fn bond_volatility_headers(live: &Live) -> Vec<String> {
    headers(
        live,
        &["α × expiry", "B to expiry", "α × term", "B from expiry"],
    )
}

/// The standard deviation of ln P(expiry, maturity). Writes its working cells into `row`.
pub fn bond_volatility(live: &Live, row: &mut Row, expiry: &Cell, maturity: &Cell) -> Expr {
    let variance = |Factor {
                        speed, volatility, ..
                    }: Factor| {
        let [_, before] = write_b(live, row, speed, expiry, or_words);
        let [_, after] = write_b(live, row, speed, maturity - expiry, or_words);
        power(volatility * after, 2.0) * diffusing(speed, &before)
    };
    sqrt(added(
        live.model
            .factors(live, Measure::RiskNeutral)
            .into_iter()
            .map(variance)
            .collect::<Vec<_>>(),
    ))
}

pub struct HullWhite;
pub struct MultiFactor;

impl Formulas for HullWhite {
    fn description(&self) -> &'static [(&'static str, &'static str)] {
        &[
            (
                "Model",
                "Hull and White (1990): dr = (θ(t) − αr)dt + σ dW, with speed α and volatility σ. θ(t) is such that the model reprices today's curve exactly.",
            ),
            (
                "The rate",
                "At time t it is normal, with mean f(t) + σ²B²/2 and variance σ²B(1 − αB/2), where f is today's forward rate and B = (1 − exp(−αt))/α.",
            ),
            (
                "Paths",
                "On Paths, the rate's distance from its mean takes Euler steps. The forecast and the scenarios draw the rate and its integral jointly and exactly.",
            ),
            (
                "History",
                "Where a history is given, α and σ are those of a Vasicek fit to it. Its level γ plays no part in any price.",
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
        // A history is described by Vasicek, but a path follows the curve.
        risk_price
            .is_none()
            .then(|| Vasicek.local(live, rate, volatility, None))?
    }

    fn exact_headers(&self) -> &'static [&'static str] {
        Vasicek.exact_headers()
    }

    fn exact_step(&self, live: &Live, row: &mut Row, step: &LiveStep) -> Option<ExactStep> {
        Vasicek.exact_step(live, row, step)
    }

    fn factors<'a>(&self, live: &Live<'a>, _: Measure) -> Vec<Factor<'a>> {
        let cells = live
            .parameter(Role::Speed)
            .zip(live.parameter(Role::Volatility));
        cells
            .map(|(speed, volatility)| Factor {
                speed,
                volatility,
                today: 0.0.into(),
                drift: 0.0.into(),
            })
            .into_iter()
            .collect()
    }
}

impl Formulas for MultiFactor {
    fn description(&self) -> &'static [(&'static str, &'static str)] {
        &[
            (
                "Model",
                "The short rate is the sum of independent factors, each with dx = α(γ − x)dt + σ dW and a price of risk λ (Herrala, equations 7 to 10). Only the sum of the levels shows in yields, so all but the first are held at 0.",
            ),
            (
                "Bonds",
                "A bond's price is the product of a Vasicek price for each factor, with the drift α(γ − x) − λσ. Yields are continuously compounded.",
            ),
            (
                "Likelihood",
                "Each observed zero yield is the model's plus independent normal noise. Kalman's filter gives the likelihood and the factors, which start in their stationary distribution.",
            ),
            (
                "Forecast",
                "An exact step draws each factor and its integral jointly. Path k depends only on the seed and k.",
            ),
        ]
    }

    fn factors<'a>(&self, live: &Live<'a>, measure: Measure) -> Vec<Factor<'a>> {
        let factor = |[speed, level, volatility, price, today]: &'a [Cell; PER_FACTOR]| {
            let price = if measure == Measure::Simulated {
                &live.parameters.risk_neutral * price
            } else {
                price.into()
            };
            Factor {
                speed,
                volatility,
                today: today.into(),
                drift: speed * (level - today) - price * volatility,
            }
        };
        live.parameters
            .values
            .as_chunks()
            .0
            .iter()
            .map(factor)
            .collect()
    }
}
