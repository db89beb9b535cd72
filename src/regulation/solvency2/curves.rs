//! One regime's base, up and down curves, from a finished curve or from market quotes.

use super::{Extrapolation, Regime, SmithWilson, UFR_SHOCK, YEARS, published, shocks, years};
use crate::rates::{Compounding, Quote, Quoting, ZeroCurve};

/// Zero rates that reach this far, with no ultimate forward rate beside them, are a finished curve.
const FINISHED_FROM: f64 = 100.0;
const MOST_LIQUID_QUOTES: usize = 150;

/// What EIOPA publishes beside a curve.
#[derive(Clone, Debug)]
pub struct Published {
    pub ufr: f64,
    pub last_liquid_point: f64,
    /// The years from the last liquid point to the convergence point.
    pub convergence: f64,
    pub alpha: f64,
    pub cra: f64,
    /// `None` for a currency that has none.
    pub va: Option<f64>,
    /// The spot rates with it, for the same maturities.
    pub with_va: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub quoting: Quoting,
    pub quotes: &'a [Quote],
    pub published: Option<&'a Published>,
}

/// The volatility adjustment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Adjustment {
    Published,
    Of(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Assumptions {
    pub ufr: Option<f64>,
    pub cra: f64,
    pub va: Adjustment,
    pub last_liquid_point: f64,
    pub first_smoothing_point: f64,
    pub speed: f64,
}

/// Each reads as a cause and a remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Obstacle {
    #[error(
        "the 2027 shocks cannot be applied to a finished curve. They shock the market rates, also those past the first smoothing point, and extrapolate again; applied straight to the curve they would overstate the fall at long maturities. Give the swap quotes with their weights."
    )]
    Finished,
    #[error(
        "a curve from quotes needs an ultimate forward rate. Give --ufr; the euro's is 3.3% for 2024 to 2026."
    )]
    NoUfr,
    #[error("there is no quote at the {what} of {years} years. Add one, or give --{flag}.")]
    NoQuoteAt {
        what: &'static str,
        flag: &'static str,
        years: f64,
    },
    #[error(
        "the 2027 curve needs the weights of its last liquid forward rate. Add a column weight, from the first smoothing point on."
    )]
    NoWeights,
    #[error(
        "the weights must stand at whole years from the first smoothing point to 150, not be negative, and add up to 1. Correct them, or give --fsp."
    )]
    BadWeights,
    #[error(
        "this curve has no published volatility adjustment. Give one, as in --va 20bp, or leave it out."
    )]
    NoPublishedVa,
    #[error(
        "a volatility adjustment of your own needs the curve's parameters. Give EIOPA's workbook, or quotes with --ufr."
    )]
    NoParameters,
    #[error(
        "no curve passes through these quotes and converges to the ultimate forward rate. Check them, their unit and --ufr; at most 150 may be liquid."
    )]
    NoCurve,
}

#[derive(Clone, Debug)]
pub enum Construction {
    Finished,
    SmithWilson(SmithWilson),
    Extrapolated(Extrapolation),
}

#[derive(Clone, Debug)]
pub struct Curves {
    pub regime: Regime,
    pub construction: Construction,
    /// Base, up and down, without the volatility adjustment.
    pub spots: [Vec<f64>; 3],
    /// What the volatility adjustment adds to each year's rate, in every scenario. Empty without one.
    pub spread: Vec<f64>,
}

impl Source<'_> {
    pub fn is_finished(&self, assumptions: &Assumptions) -> bool {
        let is_long = self
            .quotes
            .last()
            .is_some_and(|quote| quote.maturity >= FINISHED_FROM);
        self.published.is_some()
            || assumptions.ufr.is_none() && is_long && matches!(self.quoting, Quoting::Zero(_))
    }

    fn less_cra(&self, assumptions: &Assumptions) -> Vec<Quote> {
        self.quotes
            .iter()
            .map(|quote| Quote {
                rate: quote.rate - assumptions.cra,
                ..*quote
            })
            .collect()
    }

    fn position(
        &self,
        years: f64,
        what: &'static str,
        flag: &'static str,
    ) -> Result<usize, Obstacle> {
        self.quotes
            .iter()
            .position(|quote| quote.maturity == years)
            .ok_or(Obstacle::NoQuoteAt { what, flag, years })
    }
}

fn convergence_point(last_liquid_point: f64) -> f64 {
    (last_liquid_point + 40.0).max(60.0)
}

/// EIOPA's method: the adjustment is added to the liquid zero rates, which are then extrapolated afresh.
fn smith_wilson_with_va(
    spot: &dyn Fn(f64) -> f64,
    va: f64,
    ufr: f64,
    liquid: f64,
    convergence_point: f64,
) -> Result<Vec<f64>, Obstacle> {
    let quotes: Vec<Quote> = years()
        .take_while(|years| *years <= liquid)
        .map(|maturity| Quote {
            maturity,
            rate: spot(maturity) + va,
            ..Quote::default()
        })
        .collect();
    let curve = SmithWilson::fit(
        Quoting::Zero(Compounding::Annual),
        &quotes,
        ufr,
        convergence_point,
    )
    .ok_or(Obstacle::NoCurve)?;
    Ok(years().map(|years| published(curve.spot(years))).collect())
}

impl Curves {
    pub fn has_va(&self) -> bool {
        !self.spread.is_empty()
    }

    pub fn build(
        source: Source,
        assumptions: &Assumptions,
        regime: Regime,
    ) -> Result<Self, Obstacle> {
        let va = match assumptions.va {
            Adjustment::Published => source
                .published
                .filter(|own| own.with_va.len() == YEARS)
                .and_then(|own| own.va)
                .ok_or(Obstacle::NoPublishedVa)?,
            Adjustment::Of(va) => va,
        };
        let (construction, spots, with_va) = match (source.is_finished(assumptions), regime) {
            (true, Regime::Of2027) => return Err(Obstacle::Finished),
            (true, _) => Self::finished(source, va)?,
            (false, Regime::Of2015) => Self::by_smith_wilson(source, assumptions, va)?,
            (false, Regime::Of2027) => Self::by_extrapolation(source, assumptions, va)?,
        };
        let spread: Vec<f64> = with_va
            .iter()
            .zip(&spots[0])
            .map(|(with, without)| published(with - without))
            .collect();
        let is_sound = spots
            .iter()
            .flatten()
            .chain(&with_va)
            .all(|rate| (-0.5..10.0).contains(rate));
        is_sound
            .then_some(Self {
                regime,
                construction,
                spots,
                spread,
            })
            .ok_or(Obstacle::NoCurve)
    }

    fn shocked_as_in_2015(base: Vec<f64>) -> [Vec<f64>; 3] {
        let table = shocks::of_2015();
        let shocked = |shock: fn(f64, [f64; 2]) -> f64| {
            years()
                .zip(&base)
                .map(|(years, rate)| published(shock(*rate, table.at(years))))
                .collect()
        };
        let up = shocked(|rate, [rise, _]| rate + (rise * rate.abs()).max(shocks::LEAST_RISE));
        let down = shocked(|rate, [_, fall]| {
            if rate < 0.0 {
                rate
            } else {
                rate * (1.0 - fall)
            }
        });
        [base, up, down]
    }

    fn finished(source: Source, va: f64) -> Result<Built, Obstacle> {
        let curve = source
            .quoting
            .curve(source.quotes)
            .map_err(|_| Obstacle::NoCurve)?;
        let base: Vec<f64> = years()
            .map(|years| published(libm::expm1(curve.zero(years))))
            .collect();
        let with_va = match source.published {
            _ if va == 0.0 => Vec::new(),
            Some(own)
                if own.va.is_some_and(|theirs| (theirs - va).abs() < 1e-9)
                    && own.with_va.len() == YEARS =>
            {
                own.with_va.clone()
            }
            Some(own) => {
                let (spot, liquid) = (|years: f64| base[years as usize - 1], own.last_liquid_point);
                smith_wilson_with_va(&spot, va, own.ufr, liquid, liquid + own.convergence)?
            }
            None => return Err(Obstacle::NoParameters),
        };
        Ok((
            Construction::Finished,
            Self::shocked_as_in_2015(base),
            with_va,
        ))
    }

    fn by_smith_wilson(
        source: Source,
        assumptions: &Assumptions,
        va: f64,
    ) -> Result<Built, Obstacle> {
        let (ufr, liquid) = (
            assumptions.ufr.ok_or(Obstacle::NoUfr)?,
            assumptions.last_liquid_point,
        );
        let last = Some(source.position(liquid, "last liquid point", "llp")?)
            .filter(|last| *last < MOST_LIQUID_QUOTES)
            .ok_or(Obstacle::NoCurve)?;
        let curve = SmithWilson::fit(
            source.quoting,
            &source.less_cra(assumptions)[..=last],
            ufr,
            convergence_point(liquid),
        )
        .ok_or(Obstacle::NoCurve)?;
        let with_va = if va == 0.0 {
            Vec::new()
        } else {
            smith_wilson_with_va(
                &|years| curve.spot(years),
                va,
                ufr,
                liquid,
                curve.convergence_point,
            )?
        };
        let base = years().map(|years| published(curve.spot(years))).collect();
        Ok((
            Construction::SmithWilson(curve),
            Self::shocked_as_in_2015(base),
            with_va,
        ))
    }

    fn by_extrapolation(
        source: Source,
        assumptions: &Assumptions,
        va: f64,
    ) -> Result<Built, Obstacle> {
        let (ufr, point) = (
            assumptions.ufr.ok_or(Obstacle::NoUfr)?,
            assumptions.first_smoothing_point,
        );
        let weights = source.quotes.iter().filter_map(|quote| {
            Some((
                quote.maturity,
                quote.weight.filter(|weight| *weight != 0.0)?,
            ))
        });
        let weights = Some(weights.collect::<Vec<_>>())
            .filter(|weights| !weights.is_empty())
            .ok_or(Obstacle::NoWeights)?;
        let previous = source
            .position(point, "first smoothing point", "fsp")?
            .checked_sub(1)
            .map_or(0.0, |before| source.quotes[before].maturity);
        let is_in_place = |(years, weight): &(f64, f64)| {
            years.fract() == 0.0 && (point..=YEARS as f64).contains(years) && *weight > 0.0
        };
        if !weights.iter().all(is_in_place)
            || previous.fract() != 0.0
            || (weights.iter().map(|(_, weight)| weight).sum::<f64>() - 1.0).abs() > 1e-6
        {
            return Err(Obstacle::BadWeights);
        }
        let bootstrapped = source
            .quoting
            .curve(&source.less_cra(assumptions))
            .map_err(|_| Obstacle::NoCurve)?;
        let mut method = Extrapolation {
            bootstrapped,
            previous,
            first_smoothing_point: point,
            weights,
            speed: assumptions.speed,
            llfr: [0.0; 3],
        };
        let (table, floor) = (shocks::of_2027(), shocks::floor_of_2027());
        let scenario = |index: usize| {
            let spot = |years: f64| {
                let (rate, [rise, added, fall, taken]) =
                    (method.market_spot(years), table.at(years));
                [
                    rate,
                    rate * (1.0 + rise) + added,
                    rate * (1.0 - fall) - taken,
                ][index]
            };
            let llfr = method.last_liquid_forward(&spot);
            let spots =
                years().zip(method.spots(&spot, llfr, ufr + [0.0, UFR_SHOCK, -UFR_SHOCK][index]));
            let floored = |(years, rate): (f64, f64)| {
                if index == 2 {
                    published(rate).max(published(floor.at(years)[0]))
                } else {
                    published(rate)
                }
            };
            (llfr, spots.map(floored).collect::<Vec<f64>>())
        };
        let scenarios = [0, 1, 2].map(scenario);
        method.llfr = scenarios.each_ref().map(|(llfr, _)| *llfr);
        // The adjustment raises the forward rates up to the first smoothing point, and so only that one's term of the LLFR.
        let own_weight = method
            .weights
            .iter()
            .find(|(years, _)| *years == point)
            .map_or(0.0, |(_, weight)| *weight);
        let raised = |years: f64| (1.0 + method.market_spot(years)) * (1.0 + va) - 1.0;
        let with_va = method
            .spots(&raised, method.llfr[0] + own_weight * libm::log1p(va), ufr)
            .into_iter()
            .map(published)
            .filter(|_| va != 0.0)
            .collect();
        Ok((
            Construction::Extrapolated(method),
            scenarios.map(|(_, spots)| spots),
            with_va,
        ))
    }

    /// One scenario's rates for the liabilities.
    pub fn with_va(&self, scenario: usize) -> Vec<f64> {
        let spreads = self.spread.iter().chain(std::iter::repeat(&0.0));
        self.spots[scenario]
            .iter()
            .zip(spreads)
            .map(|(rate, spread)| published(rate + spread))
            .collect()
    }

    /// One scenario's discount factors for the assets and for the liabilities.
    pub fn discounting(&self, scenario: usize) -> [ZeroCurve; 2] {
        [&self.spots[scenario], &self.with_va(scenario)].map(|spots| {
            ZeroCurve::through(years().zip(spots.iter().map(|rate| libm::log1p(*rate))))
        })
    }
}

/// How it was made, its three scenarios, and the base with the volatility adjustment if there is one.
type Built = (Construction, [Vec<f64>; 3], Vec<f64>);
