//! A set of scenarios: a model's with what is added to them, or New York's seven.

use super::market;
use super::model_prices::todays_prices;
use crate::error::{Error, Result, Warning};
use crate::estimation::Market;
use crate::input::{Tables, read_indices};
use crate::rates::Quoting;
use crate::regulation::new_york::{Edition, Floor, NewYorkSeven, SCENARIOS};
use crate::request::{Measure, ModelRequest, SetRequest};
use crate::results::ModelRun;
use crate::simulation::{Additions, Excess, Generator, Indices, Simulation, Variable, Yields};
use crate::words::grouped;

/// Reads the indices, and refuses what does not suit these paths.
pub fn additions(
    request: &SetRequest,
    simulation: &Simulation,
    measure: Measure,
    warnings: &mut Vec<Warning>,
) -> Result<Additions> {
    let is_real_world = measure == Measure::RealWorld;
    let refusal = if request.rate_floor.is_some() && !is_real_world {
        Some(
            "--rate-floor is for real-world scenarios, as floored rates no longer reprice the curve. Leave it out, or give --measure real-world.",
        )
    } else if request.matches_moments && is_real_world {
        Some(
            "--match-moments is for risk-neutral scenarios. Leave it out, or give --measure risk-neutral.",
        )
    } else if request.matches_moments && simulation.draws.first_path > 1 {
        Some(
            "--match-moments rescales a set as a whole, so the set cannot be split. Leave out --first-path.",
        )
    } else if (request.indices.is_some() || request.matches_moments)
        && simulation.parameter_uncertainty.is_some()
    {
        Some(
            "--parameter-uncertainty gives each path its own model. Leave it out, or leave out --indices and --match-moments.",
        )
    } else {
        None
    };
    if let Some(message) = refusal {
        return Err(Error::usage(message));
    }

    let mut indices = Indices::default();
    if let Some(file) = &request.indices {
        let of_table;
        (indices, of_table) = read_indices(file)?;
        warnings.extend(of_table);
    }
    if !indices.list.is_empty() && !Indices::can_follow(&simulation.grid.process.dynamics()) {
        return Err(Error::usage(
            "--indices: this model's rate has no single normal shock for an index to be correlated \
             with. Take hull-white, g2 or another model, or leave the indices out.",
        ));
    }
    if !indices.suit(&simulation.grid) {
        let steps = (simulation.grid.horizon() / Indices::LONGEST_APPROXIMATE_STEP - 1e-9).ceil();
        return Err(Error::usage(format!(
            "--indices: under this model they need steps of a month at most. Give --steps {steps}."
        )));
    }
    Ok(Additions {
        indices,
        is_real_world,
        rate_floor: request.rate_floor,
    })
}

/// Gives the variables at every step, with their moments matched if that is asked for.
pub fn generator(
    run: &mut ModelRun,
    request: &SetRequest,
    simulation: Simulation,
    variables: Vec<Variable>,
    additions: Additions,
) -> Result<Generator> {
    let process = run.calibrated.process();
    let steps = (0..=simulation.grid.steps()).collect();
    let mut generator = Generator::new(simulation, &*process, variables, additions, steps).map_err(|excess| {
        let message = match excess {
            Excess::FittedTimes => format!(
                "{} gives zero rates for at most {} steps. Give fewer --steps, or leave out --tenors.",
                run.calibrated.plan.model.title(),
                grouped(Yields::MOST_FITTED_TIMES as u64)
            ),
            Excess::Yields => format!(
                "The tenors times the steps are past the limit of {}, where each coupon date of a par \
                 yield counts as a tenor. Give fewer --tenors or --steps.",
                grouped(Generator::MOST_YIELDS as u64)
            ),
        };
        Error::input("limit", message)
    })?;

    if request.matches_moments {
        let points = todays_prices(
            &*process,
            run.calibrated.parameters.r0,
            &generator.maturities(),
        );
        generator.match_moments(&points.iter().map(|(price, _)| *price).collect::<Vec<f64>>());
        let message = "The deflators, bond prices and indices were rescaled so that their averages are \
            today's prices. That is no evidence that the scenarios are sound, and the Monte Carlo \
            errors are those without it. Test the same set without --match-moments.";
        run.warnings.push(Warning::new("moments-matched", message));
    }
    Ok(generator)
}

/// Gives today's curve without fitting any model to it. `job` names what needs one.
pub fn todays_market(
    request: &ModelRequest,
    tables: &Tables,
    job: &str,
    warnings: &mut Vec<Warning>,
) -> Result<Market> {
    let Some(reading) = &tables.curve else {
        return Err(Error::usage(format!(
            "{job} needs today's curve. Give it with --curve."
        )));
    };
    tables.check_choices(&request.column_choices)?;
    warnings.extend(tables.warnings());
    market::build(reading, &request.rules, warnings).map(|(market, _)| market)
}

pub fn new_york(market: &Market, (edition, floor): (Edition, Floor)) -> Result<NewYorkSeven> {
    let Quoting::Par(coupons) = market.quoting else {
        return Err(Error::usage(
            "--scenario-set moves par yields, and the curve has zero rates. Give the US Treasury's par yield curve.",
        ));
    };
    let scenarios = NewYorkSeven {
        edition,
        floor,
        quotes: market.quotes.clone(),
        coupons,
    };
    if scenarios.floor_of(0.0).is_none() {
        return Err(Error::usage(
            "--floor parallel needs the 5-year yield, which the curve does not reach. Add it, or give --floor proportional.",
        ));
    }
    Ok(scenarios)
}

/// Gives each of the seven scenarios, with each variable in turn at all the times.
pub fn fixed_scenarios(
    scenarios: &NewYorkSeven,
    times: &[f64],
    variables: &[Variable],
) -> Result<Vec<Vec<f64>>> {
    for variable in variables {
        if let Variable::Par(tenor) = variable
            && scenarios.today(*tenor).is_none()
        {
            return Err(Error::usage(format!(
                "The curve has no par yield at {tenor} years, or on both sides of it. Choose other tenors."
            )));
        }
    }
    let scenario = |number: u32| {
        scenarios.scenario(number, times, variables).ok_or_else(|| {
            let message = format!("No zero rates give the par yields of scenario {number}. Check the curve, or ask for par yields alone.");
            Error::no_solution("not-finite", message)
        })
    };
    (1..=SCENARIOS).map(scenario).collect()
}
