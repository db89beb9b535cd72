//! Running the Solver model of a workbook over its own formulas.

use super::editing::Editing;
use crate::calc::{Goal, ModelError, Operand, Relation, SolverModel};
use crate::error::{Error, Result};
use crate::math::constrained::{Constrained, Failure};
use crate::request as settings;
use crate::results::{Solution, SolvedCell, SolvedConstraint};
use crate::words::{folded, listed, quoted, suggestion};
use crate::xlsx::{CellRef, Datum, Region};

/// Chooses the saved model, or states one. What is stated replaces that part of a saved model.
#[derive(Clone, Copy, Debug, Default)]
pub struct Request<'a> {
    pub sheet: Option<&'a str>,
    pub objective: Option<&'a str>,
    pub changing: Option<&'a str>,
    pub goal: Option<&'a str>,
}

/// `sign × (cell − limit)` must be 0 or less.
struct Inequality {
    cell: CellRef,
    limit: Operand,
    sign: f64,
}

fn model(editing: &Editing, request: Request) -> Result<SolverModel> {
    let (document, place) = (&editing.document, &editing.source.place);
    let (names, saved) = (document.sheet_names(), SolverModel::sheets(document));
    let stated = request.objective.is_some() && request.changing.is_some();
    let sheet = match (request.sheet, saved.as_slice()) {
        (Some(wanted), _) => Some(
            names
                .iter()
                .position(|name| folded(name) == folded(wanted))
                .ok_or_else(|| {
                    place.refuse(
                        "no-such-sheet",
                        format!(
                            "there is no sheet {}.{}",
                            quoted(wanted),
                            suggestion(wanted, names.iter().copied())
                        ),
                    )
                })?,
        ),
        (None, _) if stated => (names.len() == 1).then_some(0),
        (None, [only]) => Some(*only),
        (None, []) => None,
        (None, several) => {
            let several = listed(
                several
                    .iter()
                    .filter_map(|sheet| Some(quoted(names.get(*sheet)?))),
                20,
            );
            return Err(place.refuse(
                "several-models",
                format!("there is a Solver model on each of {several}. Name one with --sheet."),
            ));
        }
    };
    let (place, has_model) = (
        place.sheet(sheet.and_then(|sheet| names.get(sheet).copied())),
        sheet.is_some_and(|sheet| saved.contains(&sheet)),
    );
    if !has_model && !stated {
        return Err(place.refuse(
            "no-model",
            "no Solver model is saved here. State one with --objective, --changing and --goal.",
        ));
    }
    let mut model =
        SolverModel::from_document(document, sheet, request.objective, request.changing).map_err(
            |error| {
                let problem = match &error {
                    ModelError::NoChangingCells => {
                        "the model has no changing cells. Give --changing."
                    }
                    ModelError::TargetIsNoNumber => "the value to reach is no number. Give --goal.",
                    ModelError::Unsupported(problem) => problem,
                };
                place.refuse("unsupported-model", problem)
            },
        )?;
    model.goal = match request.goal.map(str::to_lowercase).as_deref() {
        None if !has_model => {
            return Err(Error::usage(
                "Give --goal max, --goal min, or the value to reach.",
            ));
        }
        None => model.goal,
        Some("max") => Goal::Max,
        Some("min") => Goal::Min,
        Some(value) => Goal::Reach(settings::number(value).map_err(|_| {
            Error::usage(format!(
                "--goal: {} is not max, min or a number.",
                quoted(value)
            ))
        })?),
    };
    Ok(model)
}

/// Refuses a model whose cells cannot be varied or cannot be trusted.
fn check(editing: &Editing, model: &SolverModel, watched: &[CellRef]) -> Result<()> {
    let (document, refuse) = (&editing.document, |spot: CellRef, problem: &str| {
        Err(editing.place(spot).refuse("unsupported-model", problem))
    });
    for &spot in &model.changing {
        editing.check_writable(Region {
            sheet: spot.sheet,
            area: crate::xlsx::Area::cell(spot.at),
        })?;
        if document.has_formula(spot)
            || !matches!(document.value(spot), Datum::Number(_) | Datum::Blank)
        {
            return refuse(
                spot,
                "this changing cell holds a formula or text, which a solution would overwrite. Enter a starting number, as with --set.",
            );
        }
    }
    let doubts = editing.calculator.doubts(document, &model.changing);
    if let Some(doubt) = doubts.iter().find(|doubt| watched.contains(&doubt.spot)) {
        let root = doubts
            .iter()
            .filter(|root| root.cause.is_some())
            .find(|root| {
                editing
                    .calculator
                    .dependants(document, &[root.spot])
                    .0
                    .contains(&doubt.spot)
            });
        let cause = root
            .and_then(|root| {
                Some(format!(
                    " In {}, {}.",
                    document.label(root.spot),
                    root.cause.as_ref()?
                ))
            })
            .unwrap_or_default();
        return refuse(
            doubt.spot,
            &format!(
                "the model needs this cell, which ratebook cannot compute.{cause} Solve this model in Excel."
            ),
        );
    }
    let (moving, through_tables) = editing.calculator.dependants(document, &model.changing);
    match (
        watched.iter().find(|spot| through_tables.contains(spot)),
        model.objective.filter(|spot| !moving.contains(spot)),
    ) {
        (Some(spot), _) => refuse(
            *spot,
            "the model reads this cell through a data table. Use the formula that the table repeats.",
        ),
        (_, Some(spot)) => refuse(
            spot,
            "the objective does not depend on the changing cells. Check both.",
        ),
        _ => Ok(()),
    }
}

pub fn solve(editing: &mut Editing, request: Request) -> Result<Solution> {
    let model = model(editing, request)?;
    // New starting values alone need no new calculation: the search types its own in.
    if !editing.document.differs_only_in(&model.changing) {
        editing
            .calculator
            .update(&editing.document)
            .map_err(|error| editing.source.place.unreadable(error))?;
    }
    let limit_cell = |limit: Operand| {
        if let Operand::Cell(spot) = limit {
            Some(spot)
        } else {
            None
        }
    };
    let constrained = model
        .constraints
        .iter()
        .flat_map(|(cell, _, limit)| [Some(*cell), limit_cell(*limit)]);
    let mut watched: Vec<CellRef> = constrained.chain([model.objective]).flatten().collect();
    watched.sort_unstable();
    watched.dedup();
    check(editing, &model, &watched)?;

    let moving = editing
        .calculator
        .dependants(&editing.document, &model.changing)
        .0;
    let start: Vec<f64> = model
        .changing
        .iter()
        .map(|spot| editing.document.value(*spot).number().unwrap_or(0.0))
        .collect();
    let read = |values: &[f64], operand: Operand| match operand {
        Operand::Number(number) => number,
        Operand::Cell(spot) => watched
            .binary_search(&spot)
            .map_or(f64::NAN, |index| values[index]),
    };
    let mut function = editing
        .calculator
        .function(&editing.document, &model.changing, &watched)
        .map_err(|error| editing.unreadable(error))?;
    let at_start = function(&start);
    let mut bounds = vec![(f64::NEG_INFINITY, f64::INFINITY); start.len()];
    let mut inequalities = Vec::new();
    let target = if let (Some(cell), Goal::Reach(value)) = (model.objective, model.goal) {
        Some((cell, Relation::Equal, Operand::Number(value)))
    } else {
        None
    };
    for (cell, relation, limit) in model.constraints.iter().copied().chain(target) {
        let is_bound = limit_cell(limit).is_none_or(|spot| !moving.contains(&spot))
            && read(&at_start, limit).is_finite();
        for sign in [
            (relation != Relation::AtLeast).then_some(1.0),
            (relation != Relation::AtMost).then_some(-1.0),
        ]
        .into_iter()
        .flatten()
        {
            match model
                .changing
                .iter()
                .position(|spot| *spot == cell)
                .filter(|_| is_bound)
            {
                Some(index) if sign > 0.0 => {
                    bounds[index].1 = bounds[index].1.min(read(&at_start, limit))
                }
                Some(index) => bounds[index].0 = bounds[index].0.max(read(&at_start, limit)),
                None => inequalities.push(Inequality { cell, limit, sign }),
            }
        }
    }
    bounds
        .iter_mut()
        .filter(|(low, _)| model.non_negative && low.is_infinite())
        .for_each(|(low, _)| *low = 0.0);
    if let Some(index) = bounds.iter().position(|(low, high)| low > high) {
        return Err(Error::no_solution(
            "infeasible",
            format!(
                "{}: this cell's lower bound is above its upper bound. Change one.",
                editing.place(model.changing[index])
            ),
        ));
    }

    let objective = |values: &[f64]| {
        model
            .objective
            .map(|spot| read(values, Operand::Cell(spot)))
    };
    let mut evaluate = |point: &[f64]| {
        let values = function(point);
        let cost = objective(&values).map_or(0.0, |value| match model.goal {
            Goal::Max => -value,
            Goal::Min => value,
            Goal::Reach(target) => (value - target).powi(2),
        });
        [cost]
            .into_iter()
            .chain(inequalities.iter().map(|rule| {
                rule.sign * (read(&values, Operand::Cell(rule.cell)) - read(&values, rule.limit))
            }))
            .collect()
    };
    let found = Constrained {
        evaluate: &mut evaluate,
        bounds: &bounds,
    }
    .minimise(&start);
    let (point, evaluations) =
        found.map_err(|failure| no_solution(editing, &failure, &inequalities))?;
    for (spot, value) in model.changing.iter().zip(&point) {
        editing.document.set(*spot, &Datum::Number(*value));
    }
    // What is reported comes from the whole workbook, not from the copy that was searched.
    editing
        .calculator
        .update(&editing.document)
        .map_err(|error| editing.source.place.unreadable(error))?;
    let at_end = editing.calculator.numbers(&watched);
    let label = |spot: CellRef| editing.document.label(spot);
    let constraint = |(cell, relation, limit): &(CellRef, Relation, Operand)| {
        let symbol = ["<=", "=", ">="][*relation as usize];
        SolvedConstraint {
            label: label(*cell),
            relation: symbol,
            value: read(&at_end, Operand::Cell(*cell)),
            limit: read(&at_end, *limit),
        }
    };
    let solved = |(cell, (start, end)): (CellRef, (f64, f64))| SolvedCell {
        label: label(cell),
        start,
        end,
    };
    Ok(Solution {
        objective: model
            .objective
            .zip(objective(&at_start).zip(objective(&at_end)))
            .map(solved),
        changing: model
            .changing
            .iter()
            .copied()
            .zip(start.into_iter().zip(point))
            .map(solved)
            .collect(),
        constraints: model.constraints.iter().map(constraint).collect(),
        evaluations,
    })
}

fn no_solution(editing: &Editing, failure: &Failure, inequalities: &[Inequality]) -> Error {
    let (code, problem) = match failure {
        Failure::NoValueAtStart => (
            "no-solution",
            "the objective or a constraint is no number at the starting values. Choose others with --set.".to_owned(),
        ),
        Failure::Infeasible(index) => {
            let cell = editing.labels(inequalities.get(*index).map(|rule| rule.cell));
            (
                "infeasible",
                format!(
                    "no values were found that meet the condition on {cell}. Relax it, or start elsewhere with --set."
                ),
            )
        }
        Failure::Unbounded => {
            ("unbounded", "the objective improves without limit. Add bounds, or check the goal.".to_owned())
        }
        Failure::NotConverged => (
            "not-converged",
            "the search did not converge, so nothing was written. Start elsewhere with --set, or add bounds."
                .to_owned(),
        ),
    };
    Error::no_solution(code, format!("{}: {problem}", editing.source.place))
}
