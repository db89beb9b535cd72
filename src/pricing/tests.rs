//! Properties that hold under every model, on seeded random cases.

use super::*;
use crate::models::{self, Parameters};
use crate::rates::ZeroCurve;
use crate::simulation::Draws;
use InstrumentType::*;
use proptest::prelude::*;

fn parameters(params: &[f64], r0: f64, slope: f64) -> Parameters {
    let curve =
        ZeroCurve::through([1.0, 3.0, 10.0].map(|years| (years, r0 + slope * years))).into();
    Parameters {
        values: params.to_vec(),
        r0,
        risk_neutral: true,
        curve,
        ..Parameters::default()
    }
}

fn instrument(kind: InstrumentType, expiry: f64, maturity: f64, strike: f64) -> Instrument {
    let coupon = if kind.has_coupon() { 0.04 } else { 0.0 };
    Instrument {
        id: String::new(),
        kind,
        maturity,
        expiry,
        coupon,
        frequency: 2,
        strike,
        notional: 1.0,
    }
}

#[test]
fn jamshidians_critical_rate_is_the_textbooks() {
    // Source: Hull's exercise, recomputed with SciPy.
    let process = models::CATALOGUE[0].process(&parameters(&[0.05, 0.08, 0.015], 0.06, 0.0));
    let claim = Instrument {
        coupon: 0.05,
        ..instrument(BondCall, 2.1, 3.0, 0.99)
    }
    .claims()
    .remove(0);
    assert!((formula::jamshidian(&*process, &claim).unwrap().0 - 0.0659896916).abs() < 1e-10);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(6), ..ProptestConfig::with_cases(48) })]

    #[test]
    fn parities_hold(
        model in 0..6usize, speed in 0.0..1.0, volatility in 0.002..0.02, r0 in 0.002..0.08, slope in 0.0..0.003,
        expiry in 0.1..5.0, term in 0.6..6.0, strike in 0.01..0.08f64,
    ) {
        let (name, params) = [
            ("vasicek", vec![speed - 0.05, 0.04, volatility]),
            ("cir", vec![speed, 0.04, 15.0 * volatility]),
            ("hull-white", vec![speed, volatility]),
            ("ckls", vec![speed, 0.04, 30.0 * volatility, 1.2]),
            ("black-karasinski", vec![speed, 20.0 * volatility]),
            ("bdt", vec![15.0 * volatility]),
        ][model].clone();
        let (model, parameters, maturity) = (models::find(name).unwrap(), parameters(&params, r0, slope), expiry + term);
        let price = libm::exp(-strike * term);
        let pairs = [(ZeroCall, ZeroPut, price), (BondCall, BondPut, price), (Floor, Cap, strike), (ReceiverSwaption, PayerSwaption, strike)];
        for (call, put, strike) in pairs {
            let both = [call, put].map(|kind| instrument(kind, expiry, maturity, strike));
            let values = Valuer { model, parameters: &parameters, engine: None, draws: Draws::new(1, 1) }.values(&both).unwrap();
            // A call less a put is a forward purchase, and a floor less a cap is a swap.
            let discount = |years: f64| term_structure(&*model.process(&parameters), &[years])[0].price;
            let forward = |claim: &Claim| {
                claim.payments.iter().map(|payment| payment.amount * discount(payment.time)).sum::<f64>() - claim.strike * discount(claim.expiry)
            };
            let forward: f64 = both[0].claims().iter().map(forward).sum();
            // CKLS has no closed form, so its two sides come from different lattices.
            let tolerance = if name == "ckls" { 2e-5 } else { 1e-11 };
            prop_assert!((values[0] - values[1] - forward).abs() < tolerance, "{name} {call:?}: {values:?} against {forward}");
        }
    }

    #[test]
    fn the_lattice_agrees_with_the_formula(
        model in 0..3usize, speed in 0.0..1.5, volatility in 0.003..0.02, r0 in 0.001..0.08, slope in -0.001..0.003,
        expiry in 0.05..12.0, term in 0.5..15.0, moneyness in -1.0..1.0f64, kind in 0..10usize,
    ) {
        let (name, params) = [
            ("vasicek", vec![speed, 0.04, volatility]),
            ("cir", vec![speed + 0.05, 0.04, 12.0 * volatility]),
            ("hull-white", vec![speed - 0.02, volatility]),
        ][model].clone();
        let (model, parameters, kind) = (models::find(name).unwrap(), parameters(&params, r0, slope), InstrumentType::ALL[kind].0);
        let (process, mut instrument) = (model.process(&parameters), instrument(kind, if kind.is_option() { expiry } else { 0.0 }, expiry + term, 0.0));
        let discount = |years: f64| process.discount(years).unwrap();
        // Within about a standard deviation of the money.
        let shift = 0.5 * moneyness * volatility * expiry.min(1.0).sqrt() * crate::math::decay::average(speed * term);
        let forward: f64 = instrument.claims()[0].payments.iter().map(|payment| payment.amount * discount(payment.time)).sum();
        instrument.strike = match kind.is_on_a_rate() {
            true => libm::log(discount(expiry) / discount(expiry + term)) / term + shift,
            false => forward / discount(instrument.expiry) * libm::exp(shift * term),
        };
        let by = |engine| Valuer { model, parameters: &parameters, engine: Some(engine), draws: Draws::new(1, 1) }.values(&[instrument.clone()]).unwrap()[0];
        let (formula, lattice) = (by(Engine::Formula), by(Engine::Lattice));
        prop_assert!((lattice - formula).abs() <= 0.002 * formula + 1e-12, "{name} {instrument:?}: {lattice} against {formula}");
    }
}
