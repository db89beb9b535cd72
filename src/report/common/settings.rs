//! The Settings sheet: an input cell for every setting, with the value used beside it.

use super::builder::Builder;
use super::data::Data;
use super::date_value;
use super::record::Provenance;
use crate::models;
use crate::models::{Ability, Model};
use crate::report::model::market::MarketCells;
use crate::request as settings;
use crate::request::{DefaultValue, Group, Key, Setting, Settings, TABLE};
use crate::results::ModelRun;
use crate::xlsx::functions::number_or;
use crate::xlsx::{Address, Area, Cell, Expr, Kind, Look, Range, Rule, Sheet, Value};
use std::collections::BTreeMap;

pub const NAME: &str = "Settings";
const SPARE_TERMS: usize = 4;
/// Formulas follow these at once. The rest take effect in the next run.
pub const LIVE: [Key; 6] = [
    Key::Dt,
    Key::R0,
    Key::RiskPrice,
    Key::Maturities,
    Key::Horizon,
    Key::Measure,
];

/// The cells of the settings that formulas follow.
pub struct SettingCells {
    pub dt: Cell,
    pub r0: Cell,
    pub risk_price: Cell,
    pub horizon: Cell,
    pub measure: Cell,
    pub maturities: Vec<Cell>,
    pub slots: Vec<Slot>,
}

/// One cell of one setting.
pub struct Slot {
    pub setting: &'static Setting,
    pub label: String,
    pub kind: Kind,
    pub cell: Cell,
    /// Where the value used goes.
    beside: Address,
}

/// The whole column of inputs, with the headings between them.
pub fn column(slots: &[Slot]) -> Range {
    Range::spanning(slots.iter().map(|slot| &slot.cell))
}

/// With the value used beside each derived default, except those of `skipped`.
fn with_used(run: &Provenance, live: &[Key], skipped: &[Key]) -> (Sheet, Vec<Slot>) {
    let subtitle = "Settings marked live move the workbook at once; the others apply when you run ratebook on it. \
        A blank cell takes its default. The reading settings are a record, and are not applied to the Data sheet again.";
    let (mut sheet, slots) = table(subtitle, run.given, run.model, Look::Engine, live);
    let is_shown = |setting: &Setting| {
        matches!(setting.fallback, DefaultValue::Derived(_))
            && setting.group != Group::Reading
            && !skipped.contains(&setting.key)
    };
    for slots in slots
        .chunk_by(|a, b| a.setting.key == b.setting.key)
        .filter(|slots| is_shown(slots[0].setting))
    {
        let used = cells_of(
            slots[0].setting,
            run.used.get(slots[0].setting.key),
            run.model,
        );
        // A long name would run over its neighbour, and it already stands beside this cell or on its own sheet.
        for (slot, (_, value)) in slots.iter().zip(used).filter(
            |(_, (_, value))| !matches!(value, Value::Text(text) if text.chars().count() > 15),
        ) {
            sheet.row_at(slot.beside).engine(
                value,
                if slot.kind == Kind::General {
                    Kind::Factor
                } else {
                    slot.kind
                },
            );
        }
    }
    (sheet, slots)
}

pub fn of_a_pack(run: &Provenance) -> (Sheet, Vec<Slot>) {
    with_used(run, &[], &[])
}

pub fn write(
    run: &ModelRun,
    data: Option<&Data>,
    market: Option<&MarketCells>,
) -> (Sheet, SettingCells) {
    let (mut sheet, slots) = with_used(&run.provenance(), &LIVE, &[Key::R0, Key::RiskPrice]);
    let mut by_key: BTreeMap<Key, Vec<&Slot>> = BTreeMap::new();
    slots
        .iter()
        .for_each(|slot| by_key.entry(slot.setting.key).or_default().push(slot));
    let named = |key: Key| by_key[&key][0].cell.clone();
    let (model, parameters) = (run.calibrated.plan.model, &run.calibrated.parameters);
    let mut row = sheet.row_at(by_key[&Key::R0][0].beside);
    let r0 = match (market.filter(|_| model.can(Ability::ExactCurve)), data) {
        (Some(market), _) => row.model(market.first_forward().into(), parameters.r0, Kind::Rate),
        _ if model.can(Ability::Panel) => row.engine(parameters.r0, Kind::Rate),
        (_, Some(data)) => row.model(
            number_or(named(Key::R0), data.rates.last()),
            parameters.r0,
            Kind::Rate,
        ),
        _ => row.model(
            number_or(
                named(Key::R0),
                market
                    .and_then(|market| market.fitted_r0.as_ref())
                    .map_or(0.0.into(), Expr::from),
            ),
            parameters.r0,
            Kind::Rate,
        ),
    };
    let fitted = market
        .and_then(|market| market.fitted_risk_price.as_ref())
        .map_or(0.0.into(), Expr::from);
    let risk_price = sheet.row_at(by_key[&Key::RiskPrice][0].beside).model(
        number_or(named(Key::RiskPrice), fitted),
        parameters.risk_price,
        Kind::Factor,
    );
    let inputs = SettingCells {
        dt: named(Key::Dt),
        r0: if model.can(Ability::Panel) {
            r0
        } else {
            sheet.define("rb_r0", r0)
        },
        risk_price: sheet.define("rb_risk_price", risk_price),
        horizon: named(Key::Horizon),
        measure: named(Key::Measure),
        maturities: by_key[&Key::Maturities]
            .iter()
            .map(|slot| slot.cell.clone())
            .filter(|cell| *cell.value() != Value::Blank)
            .collect(),
        slots,
    };
    (sheet, inputs)
}

pub fn table(
    subtitle: &str,
    given: &Settings,
    model: &dyn Model,
    reading_look: Look,
    live: &[Key],
) -> (Sheet, Vec<Slot>) {
    let mut sheet = Sheet::new(NAME, &[21.0, 22.0, 14.0, 6.0, 70.0]);
    sheet.title("Settings", subtitle);
    sheet.gap();
    let mut header = sheet.row();
    header.headers(1, ["Setting", "Value", "Used", "Live"]);
    header.headers(1, ["  Meaning"]);
    sheet.freeze();
    // A long list goes last, so that it does not push the other settings out of sight.
    let mut in_order: Vec<&'static Setting> = TABLE
        .iter()
        .filter(|setting| setting.group != Group::Machine)
        .collect();
    in_order.sort_by_key(|setting| {
        [Group::Scenarios, Group::Curve]
            .iter()
            .position(|group| *group == setting.group)
    });
    let mut slots = Vec::new();
    for group in in_order.chunk_by(|a, b| a.group == b.group) {
        sheet.heading(group[0].group.title());
        for setting in group {
            let look = if setting.group == Group::Reading {
                reading_look
            } else {
                Look::Input
            };
            slots.extend(write_setting(
                &mut sheet,
                setting,
                cells_of(setting, given.get(setting.key), model),
                look,
                live.contains(&setting.key),
            ));
        }
    }
    (sheet, slots)
}

fn write_setting(
    sheet: &mut Sheet,
    setting: &'static Setting,
    cells: Vec<(String, Value)>,
    look: Look,
    is_live: bool,
) -> Vec<Slot> {
    let (kind, rule) = look_and_rule(setting.kind);
    let mut slots = Vec::new();
    for (index, (label, value)) in cells.into_iter().enumerate() {
        let mut row = sheet.line(&label);
        // A long name is cut short on the left by the label, unless it starts at the left of its cell.
        let long = matches!(&value, Value::Text(text) if text.chars().count() > 22);
        let cell = row.put(value, look, if long { Kind::Text } else { kind });
        let beside = row.at();
        if index == 0 {
            row.skip(1)
                .put(is_live.then_some("live"), Look::Note, Kind::Word);
            match setting.fallback {
                DefaultValue::Derived(default) => {
                    row.note(&format!("{}. Default: {default}.", setting.help))
                }
                DefaultValue::Value(_) => row.note(&format!("{}.", setting.help)),
            }
        }
        slots.push(Slot {
            setting,
            label,
            kind,
            cell,
            beside,
        });
    }
    let area = Area::new(slots[0].cell.at(), slots[slots.len() - 1].cell.at());
    if let Some(rule) = rule.filter(|_| look == Look::Input) {
        sheet.restrict(area, rule);
    }
    match slots.as_mut_slice() {
        [only] => only.cell = sheet.define(&setting.defined_name(), only.cell.clone()),
        _ => sheet.define_area(&setting.defined_name(), area),
    }
    slots
}

/// One number to a cell, so that a list or a set of parameters means the same in every locale.
fn cells_of(
    setting: &Setting,
    value: Option<settings::Value>,
    model: &dyn Model,
) -> Vec<(String, Value)> {
    use settings::Value as Given;
    let single = |value: Value| vec![(setting.name.to_owned(), value)];
    match (setting.kind, value) {
        (settings::Kind::Parameters, value) => {
            let pairs = if let Some(Given::Parameters(pairs)) = value {
                pairs
            } else {
                Vec::new()
            };
            let given = |name: &str| {
                pairs
                    .iter()
                    .find(|(other, _)| other == name)
                    .map(|(_, value)| *value)
            };
            model
                .parameters()
                .iter()
                .map(|parameter| {
                    (
                        format!("{}: {}", setting.name, parameter.name),
                        given(parameter.name).into(),
                    )
                })
                .collect()
        }
        (settings::Kind::YearsList, value) => {
            let numbers = if let Some(Given::Numbers(numbers)) = value {
                numbers
            } else {
                Vec::new()
            };
            let values = numbers
                .into_iter()
                .map(Value::from)
                .chain(std::iter::repeat_n(Value::Blank, SPARE_TERMS));
            values
                .enumerate()
                .map(|(index, value)| {
                    (
                        if index == 0 {
                            setting.name.to_owned()
                        } else {
                            String::new()
                        },
                        value,
                    )
                })
                .collect()
        }
        (_, None) => single(Value::Blank),
        (_, Some(Given::Number(number))) => single(number.into()),
        (_, Some(Given::Count(count))) => single((count as f64).into()),
        (_, Some(Given::Date(date))) => single(date_value(date)),
        (_, Some(other)) => single(other.to_string().into()),
    }
}

fn look_and_rule(kind: settings::Kind) -> (Kind, Option<Rule>) {
    use settings::Kind as Holds;
    let one_of = |choices: &[&str]| {
        (
            Kind::Word,
            Some(Rule::OneOf(
                choices.iter().map(|choice| (*choice).to_owned()).collect(),
            )),
        )
    };
    match kind {
        Holds::Text | Holds::Names | Holds::File => (Kind::Word, None),
        Holds::Choice(choices) => one_of(choices),
        Holds::Model => one_of(&[models::names(), vec!["all"]].concat()),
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

/// What the other sheets of a pack take from its settings.
pub struct PackSettings {
    pub slots: Vec<Slot>,
    pub ufr: Cell,
    pub cra: Cell,
    pub convergence_speed: Cell,
    /// The volatility adjustment that the run used.
    pub volatility_adjustment: f64,
}

pub fn add_for_pack(book: &mut Builder, run: &Provenance) -> PackSettings {
    let (sheet, slots) = with_used(run, &[], &[]);
    book.add(sheet);
    let cell = |key: Key| {
        slots
            .iter()
            .find(|slot| slot.setting.key == key)
            .expect("every setting has a cell")
            .cell
            .clone()
    };
    PackSettings {
        ufr: cell(Key::Ufr),
        cra: cell(Key::Cra),
        convergence_speed: cell(Key::ConvergenceSpeed),
        volatility_adjustment: run.used.number(Key::Va).unwrap_or(0.0),
        slots,
    }
}

/// Returns the model that the settings name, or else the default one.
pub fn named_model(given: &Settings) -> &'static dyn Model {
    models::find(&given.text(Key::Model).unwrap_or_default()).unwrap_or(models::CATALOGUE[0])
}
