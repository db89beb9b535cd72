//! The cells that hold a setting: their values, their formats and what may be typed into them.

use crate::models::{self, Model};
use crate::results::figures::values::date_value;

use crate::request::{self, Key, Setting};
use crate::xlsx::{Address, Cell, Kind, Range, Rule, Value};

/// A list has this many blank cells at its end, so that it can be made longer.
const SPARE_CELLS: usize = 4;

/// One cell of one setting. A list or a set of parameters has several.
pub struct Slot {
    pub setting: &'static Setting,
    pub label: String,
    pub kind: Kind,
    pub cell: Cell,
}

impl Slot {
    /// Returns the place beside the cell, where the value used goes.
    pub(super) fn used_at(&self) -> Address {
        self.cell.at().offset(0, 1)
    }
}

/// Returns the whole column of inputs, with the headings between them.
pub fn column(slots: &[Slot]) -> Range {
    Range::spanning(slots.iter().map(|slot| &slot.cell))
}

/// Returns each setting with its slots, in the order of the sheet.
pub fn by_setting(slots: &[Slot]) -> impl Iterator<Item = (&'static Setting, &[Slot])> {
    slots
        .chunk_by(|a, b| a.setting.key == b.setting.key)
        .map(|slots| (slots[0].setting, slots))
}

pub(super) fn slots_of(slots: &[Slot], key: Key) -> &[Slot] {
    let (_, slots) = by_setting(slots)
        .find(|(setting, _)| setting.key == key)
        .expect("the sheet has a cell for this setting");
    slots
}

pub(super) fn cell_of(slots: &[Slot], key: Key) -> Cell {
    slots_of(slots, key)[0].cell.clone()
}

/// Returns the label and the value of each cell of a setting.
///
/// A cell holds one number, so that a list or a set of parameters means the same in every locale.
pub(super) fn contents(
    setting: &Setting,
    value: Option<request::Value>,
    model: &dyn Model,
) -> Vec<(String, Value)> {
    match (setting.kind, value) {
        (request::Kind::Parameters, value) => parameter_contents(setting, value, model),
        (request::Kind::YearsList, value) => list_contents(setting, value),
        (_, Some(request::Value::ByCurrency(values))) => values
            .into_iter()
            .map(|(code, value)| (currency_label(setting, &code), single_value(Some(value))))
            .collect(),
        (request::Kind::File, Some(request::Value::Texts(files))) => files
            .into_iter()
            .map(|file| (setting.name.to_owned(), file.into()))
            .collect(),
        (_, value) => vec![(setting.name.to_owned(), single_value(value))],
    }
}

pub(super) fn currency_label(setting: &Setting, code: &str) -> String {
    format!("{}: {code}", setting.name)
}

pub(super) fn single_value(value: Option<request::Value>) -> Value {
    match value {
        None => Value::Blank,
        Some(request::Value::Number(number)) => number.into(),
        Some(request::Value::Count(count)) => (count as f64).into(),
        Some(request::Value::Date(date)) => date_value(date),
        Some(other) => other.to_string().into(),
    }
}

fn parameter_contents(
    setting: &Setting,
    value: Option<request::Value>,
    model: &dyn Model,
) -> Vec<(String, Value)> {
    let given = match value {
        Some(request::Value::Parameters(pairs)) => pairs,
        _ => Vec::new(),
    };

    let mut contents = Vec::new();
    for parameter in model.parameters() {
        let label = format!("{}: {}", setting.name, parameter.name);
        let pair = given.iter().find(|(name, _)| name == parameter.name);
        contents.push((label, pair.map(|(_, value)| *value).into()));
    }
    contents
}

fn list_contents(setting: &Setting, value: Option<request::Value>) -> Vec<(String, Value)> {
    let numbers = match value {
        Some(request::Value::Numbers(numbers)) => numbers,
        _ => Vec::new(),
    };
    let spare = std::iter::repeat_n(Value::Blank, SPARE_CELLS);
    let values = numbers.into_iter().map(Value::from).chain(spare);

    let labels = std::iter::once(setting.name).chain(std::iter::repeat(""));
    labels.map(String::from).zip(values).collect()
}

/// Returns the number format of a kind of setting, and the rule for what may be typed.
pub(super) fn format_and_rule(kind: request::Kind) -> (Kind, Option<Rule>) {
    use request::Kind as Holds;

    let one_of = |choices: &[&str]| {
        let choices = choices.iter().copied().map(String::from).collect();
        (Kind::Word, Some(Rule::OneOf(choices)))
    };
    match kind {
        Holds::Text | Holds::Names | Holds::File => (Kind::Word, None),
        Holds::Currency | Holds::Currencies => (Kind::Word, None),
        Holds::NumberOrFile | Holds::ExchangeRates => (Kind::General, None),
        Holds::Choice(choices) => {
            // A workbook holds discount factors as zero rates, so its cell does not offer them.
            let offered = choices.iter().filter(|choice| **choice != "discount");
            one_of(&offered.copied().collect::<Vec<_>>())
        }
        Holds::Model => one_of(&[models::names(), vec!["all", "every"]].concat()),
        Holds::Switch => one_of(&["yes", "no"]),
        Holds::Date => (Kind::Date, Some(Rule::Date)),
        Holds::Rate => (Kind::Rate, Some(Rule::Between(-1.0, 1000.0))),
        Holds::Adjustment => (Kind::Rate, Some(Rule::BetweenOr(-0.05, 0.05, "published"))),
        Holds::Number | Holds::Parameters => {
            (Kind::General, Some(Rule::Between(-10_000.0, 10_000.0)))
        }
        Holds::Years | Holds::YearsList => (Kind::General, Some(Rule::Between(0.000_001, 1000.0))),
        Holds::Step => (
            Kind::General,
            Some(Rule::BetweenOr(0.000_001, 1000.0, "actual")),
        ),
        Holds::Count { min, max } => (Kind::Count, Some(Rule::Whole(min, max))),
    }
}
