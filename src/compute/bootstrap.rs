//! The bootstraps of a job.

use super::plan::lacks;
use crate::error::{Error, Result};
use crate::estimation::{BootstrapPlan, CalibratedModel, Uncertainty};
use crate::request::{ModelRequest, TimeStep, blame};

/// Without data there is a bootstrap only if the request describes its samples. `is_required` makes
/// that a condition.
pub fn uncertainty(
    calibrated: &CalibratedModel,
    request: &ModelRequest,
    is_required: bool,
) -> Result<Option<Uncertainty>> {
    let plan = &calibrated.plan;
    let bootstrap = BootstrapPlan {
        replications: request.bootstrap.replications,
        length: *request.bootstrap.length,
        scheme: request.simulation.scheme,
        seed: request.simulation.draws.seed,
    };

    if let Some((sample, fit)) = &calibrated.fitted {
        return Ok(bootstrap.of_history(plan, sample.history(), fit));
    }
    if let Some(panel) = &calibrated.panel {
        return Ok(bootstrap.of_panel(plan, panel));
    }
    if calibrated.market.is_some() {
        return Ok(None);
    }

    let wants_a_study = is_required || bootstrap.length.is_some();
    if wants_a_study && plan.model.history().is_none() {
        let cannot = "cannot be studied without data";
        return Err(lacks(plan.model, |model| model.history().is_some(), cannot));
    }
    if !wants_a_study && bootstrap.replications.is_none_or(|count| count == 0) {
        return Ok(None);
    }

    let dt = request.time_step.and_then(TimeStep::years);
    let Some(dt) = dt.filter(|_| bootstrap.length.is_some()) else {
        let error = Error::usage(
            "Without data, a bootstrap needs the step and length of its samples, as in --dt 1/260 \
             --bootstrap-length 1230.",
        );
        return Err(blame(
            error,
            &[&request.time_step.from, &request.bootstrap.length.from],
        ));
    };
    let parameters = &calibrated.parameters;
    Ok(bootstrap.at_known_values(plan, &parameters.values, parameters.r0, dt))
}
