//! From settings and a table of instruments to their prices.

use super::plan::lacks;
use super::simulate;
use crate::error::{Error, Result, Warning};
use crate::estimation::ParameterSource;
use crate::models;
use crate::models::{Ability, Model};
use crate::pricing::{Engine, Instrument, Valuer};
use crate::request::Key;
use crate::results::ModelRun;
use crate::words::{listed, quoted};

/// Does nothing for a run without instruments.
pub fn instruments(run: &mut ModelRun) -> Result<()> {
    let Some(reading) = &run.tables.instruments else {
        return Ok(());
    };
    let (model, calibrated) = (run.calibrated.plan.model, &mut run.calibrated);
    let instruments: Vec<Instrument> = reading
        .lines
        .iter()
        .map(|line| line.instrument.clone())
        .collect();
    let engine = Engine::ALL
        .into_iter()
        .find(|engine| run.given.is(Key::Engine, engine.name()));
    let valuer = Valuer {
        model,
        parameters: &calibrated.parameters,
        engine,
        draws: simulate::draws(&run.given),
    };
    let prices = valuer
        .prices(&instruments)
        .map_err(|index| no_engine(model, engine, &instruments[index]))?;
    if let Some(index) = prices
        .iter()
        .position(|price| !(price.value + price.sensitivity).is_finite())
    {
        let message = format!(
            "{}: under these parameters the value overflows. Choose others, or a shorter maturity.",
            reading.lines[index].place
        );
        return Err(Error::no_solution("not-finite", message));
    }
    if prices.iter().all(|price| price.engine == prices[0].engine) {
        run.used.put_text(Key::Engine, prices[0].engine.name());
    }
    run.prices = instruments.into_iter().zip(prices).collect();
    let is_rough =
        |value: f64, error: f64| error.is_nan() || error > 0.05 * value.abs() || value == 0.0;
    let rough = run.prices.iter().filter(|(_, price)| {
        price
            .std_error
            .is_some_and(|error| is_rough(price.value, error))
    });
    let rough: Vec<String> = rough
        .map(|(instrument, _)| quoted(&instrument.id))
        .collect();
    if !rough.is_empty() {
        let message = format!(
            "Few paths pay, or the Monte Carlo error is over 5% of the value, for {}. Give more --paths.",
            listed(rough, 5)
        );
        run.warnings.push(Warning::new("rough-price", message));
    }
    if matches!(
        calibrated.basis,
        ParameterSource::History | ParameterSource::Panel
    ) && !model.can(Ability::ExactCurve)
    {
        let message = "These values come from a model of history, which does not reprice today's curve. For a valuation use hull-white with --curve.";
        run.warnings
            .push(Warning::new("not-market-consistent", message));
    }
    Ok(())
}

fn no_engine(model: &dyn Model, engine: Option<Engine>, instrument: &Instrument) -> Error {
    let what = format!("the {} {}", instrument.kind.name(), quoted(&instrument.id));
    if engine == Some(Engine::Lattice) {
        return lacks(
            model,
            Ability::Lattice,
            &format!("cannot value {what} on a lattice"),
        );
    }
    let others = models::CATALOGUE
        .iter()
        .filter(|other| other.can(Ability::Formula) && other.can(Ability::Lattice));
    let others = others
        .map(|other| other.name())
        .collect::<Vec<_>>()
        .join(", ");
    Error::usage(format!(
        "{} has no formula for {what}. Leave out --engine. The models that have one are {others}.",
        model.title()
    ))
}
