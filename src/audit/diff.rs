//! What changed between two runs, each rebuilt from its record.

use super::rebuild;
use super::rebuild::{Job, Rebuilt};
use super::{bridge, verify};
use crate::error::{Result, Warning};
use crate::estimation::CalibratedModel;
use crate::input::Tables;
use crate::request::Settings;
use crate::results::changes::{Changes, Moved, MovedParameter};
use crate::words::{counted, tenor_name};
use crate::xlsx::{Kind, Value};
use std::collections::HashMap;
use std::path::Path;

const RESULTS: [(&str, &str); 13] = [
    ("rb_scr", "Capital requirement"),
    ("rb_assets", "Assets"),
    ("rb_liabilities", "Liabilities"),
    ("rb_net_value_base", "Net value"),
    ("rb_var", "Value at risk"),
    ("rb_total_value", "Total value of the instruments"),
    ("rb_r0", "Today's short rate"),
    ("rb_risk_price", "Market price of risk"),
    ("rb_half_life", "Half-life (years)"),
    ("rb_long_rate", "Long rate"),
    ("rb_forecast_q005", "0.5% point at the horizon"),
    ("rb_forecast_median", "Median at the horizon"),
    ("rb_forecast_q995", "99.5% point at the horizon"),
];
const CURVES: [(&str, &str, &str); 5] = [
    ("Base curve", "rb_solvency_maturity", "rb_solvency_base"),
    ("Up curve", "rb_solvency_maturity", "rb_solvency_up"),
    ("Down curve", "rb_solvency_maturity", "rb_solvency_down"),
    ("Market's yields", "rb_market_maturity", "rb_market_yield"),
    ("Model's yields", "rb_curve_maturity", "rb_curve_yield"),
];

type Figures = Vec<(String, f64, Kind)>;

/// What the two kinds of job have in common.
struct Side<'a> {
    given: &'a Settings,
    used: &'a Settings,
    tables: &'a Tables,
    studies: Vec<&'a CalibratedModel>,
    flows: Vec<&'a crate::regulation::CashFlow>,
}

impl<'a> Side<'a> {
    fn of(job: &'a Job) -> Self {
        match job {
            Job::Model(run) => Self {
                given: &run.given,
                used: &run.used,
                tables: &run.tables,
                studies: vec![&run.calibrated],
                flows: Vec::new(),
            },
            Job::Pack(pack) => {
                let studies = pack.risk.iter().map(|(run, _)| &run.calibrated).chain(
                    pack.scenarios
                        .iter()
                        .map(|scenarios| &scenarios.run.calibrated),
                );
                Self {
                    given: &pack.given,
                    used: &pack.used,
                    tables: &pack.tables,
                    studies: studies.collect(),
                    flows: pack.flows().collect(),
                }
            }
        }
    }

    /// Each table's figures, by a name that does not depend on their row.
    fn data(&self) -> [(&'static str, Figures); 5] {
        let calibrated = self.studies.first();
        let series = calibrated
            .and_then(|calibrated| calibrated.sample())
            .into_iter()
            .flat_map(|sample| sample.series.observations());
        let yields = calibrated
            .and_then(|calibrated| calibrated.panel.as_ref())
            .map(|found| &found.panel.quoted)
            .into_iter()
            .flat_map(|panel| {
                let row = move |(row, date)| {
                    panel.quotes(row).into_iter().map(move |quote| {
                        (format!("{date} {}", tenor_name(quote.maturity)), quote.rate)
                    })
                };
                panel.dates.iter().enumerate().flat_map(row)
            });
        let quotes = self
            .tables
            .curve
            .iter()
            .flat_map(|curve| &curve.quotes)
            .flat_map(|quote| {
                let figures = [
                    ("", Some(quote.rate)),
                    (" weight", quote.weight),
                    (" volatility", quote.volatility),
                ];
                figures.into_iter().filter_map(|(what, value)| {
                    Some((format!("{}{what}", tenor_name(quote.maturity)), value?))
                })
            });
        let dates = self
            .tables
            .cash_flows
            .as_ref()
            .map_or(&[][..], |reading| &reading.dates);
        let money = Kind::of_amounts(self.flows.iter().map(|flow| flow.assets.abs()).sum());
        let flows = self.flows.iter().enumerate().flat_map(|(index, flow)| {
            let when = dates
                .get(index)
                .map_or_else(|| format!("Year {:.4}", flow.time), ToString::to_string);
            [
                (format!("{when} assets"), flow.assets, money),
                (format!("{when} liabilities"), flow.liabilities, money),
            ]
        });
        let terms = |reading: &'a Option<crate::input::InstrumentReading>| {
            reading
                .iter()
                .flat_map(|reading| &reading.lines)
                .flat_map(|line| {
                    let own = &line.instrument;
                    let quote = line.quoted.map(
                        |(crate::input::Quoted::Price(value)
                         | crate::input::Quoted::Volatility(value))| {
                            ("quote", value)
                        },
                    );
                    let terms = [
                        ("maturity", own.maturity),
                        ("expiry", own.expiry),
                        ("coupon", own.coupon),
                        ("frequency", own.frequency.into()),
                        ("strike", own.strike),
                        ("notional", own.notional),
                    ];
                    terms.into_iter().chain(quote).map(|(what, value)| {
                        (
                            format!("{} {} {what}", own.id, own.kind.name()),
                            value,
                            Kind::General,
                        )
                    })
                })
        };
        let as_rates = |(name, rate): (String, f64)| (name, rate, Kind::Rate);
        [
            (
                "History",
                series
                    .map(|(date, rate)| (date.to_string(), rate))
                    .chain(yields)
                    .map(as_rates)
                    .collect(),
            ),
            ("Curve", quotes.map(as_rates).collect()),
            ("Cash flows", flows.collect()),
            ("Option quotes", terms(&self.tables.option_quotes).collect()),
            ("Instruments", terms(&self.tables.instruments).collect()),
        ]
    }
}

fn moved(old: Figures, new: Figures) -> Vec<Moved> {
    let (mut all, mut places) = (Vec::<Moved>::new(), HashMap::new());
    for (is_new, (name, value, kind)) in old
        .into_iter()
        .map(|entry| (false, entry))
        .chain(new.into_iter().map(|entry| (true, entry)))
    {
        let place = *places.entry(name.clone()).or_insert_with(|| {
            all.push(Moved {
                name,
                old: None,
                new: None,
                kind,
            });
            all.len() - 1
        });
        let Moved { old, new, .. } = &mut all[place];
        *if is_new { new } else { old }.get_or_insert(0.0) += value;
    }
    all.retain(|moved| {
        moved
            .old
            .zip(moved.new)
            .is_none_or(|(old, new)| (old - new).abs() > 1e-13 * old.abs())
    });
    all
}

fn parameters(old: &Side, new: &Side) -> Vec<MovedParameter> {
    let alike = |before: &CalibratedModel| {
        new.studies
            .iter()
            .find(|after| after.plan.model.name() == before.plan.model.name())
    };
    let of_model = |(before, after): (&CalibratedModel, &CalibratedModel)| {
        let moved = |(index, parameter): (usize, &crate::models::Parameter)| {
            let later = after
                .plan
                .model
                .parameters()
                .iter()
                .position(|other| other.name == parameter.name)?;
            let std_error = before.fit().and_then(|fit| fit.std_errors[index]);
            Some(MovedParameter {
                model: before.plan.model,
                parameter: *parameter,
                old: before.parameters.values[index],
                new: after.parameters.values[later],
                std_error,
            })
        };
        before
            .plan
            .model
            .parameters()
            .iter()
            .enumerate()
            .filter_map(moved)
            .collect::<Vec<_>>()
    };
    old.studies
        .iter()
        .filter_map(|before| Some((*before, *alike(before)?)))
        .flat_map(of_model)
        .collect()
}

fn read(path: &Path, warnings: &mut Vec<Warning>) -> Result<(String, Rebuilt)> {
    let mut workbook = verify::open(path)?;
    let rebuilt = rebuild::rebuild(&mut workbook)?;
    let found = verify::against(&rebuilt, &mut workbook)?;
    let name = workbook.source.file_name;
    warnings.extend(
        found
            .warnings
            .into_iter()
            .filter(|warning| warning.code == "other-version")
            .map(|warning| Warning::new(&warning.code, format!("{name}: {}", warning.message))),
    );
    if !found.differences.is_empty() {
        let cells = counted(found.differences.len(), "cell");
        warnings.push(Warning::new("edits-not-compared", format!("{name} differs from its own record in {cells}, and this comparison is of the record. `ratebook verify` lists them.")));
    }
    Ok((name, rebuilt))
}

pub fn changes(old: &Path, new: &Path) -> Result<(Changes, Vec<Warning>)> {
    let mut warnings = Vec::new();
    let ((old_name, old), (new_name, new)) = (read(old, &mut warnings)?, read(new, &mut warnings)?);
    let (before, after) = (Side::of(&old.job), Side::of(&new.job));
    let number = |value: &Value| {
        if let Value::Number(number) = value {
            Some(*number)
        } else {
            None
        }
    };
    let result = |(name, label): &(&str, &str)| {
        let [old, new] = [&old, &new].map(|side| {
            side.book
                .named(name)
                .and_then(|(values, kind)| Some((number(&values[0])?, kind)))
        });
        Some(Moved {
            name: (*label).to_owned(),
            kind: new.or(old)?.1,
            old: old.map(|own| own.0),
            new: new.map(|own| own.0),
        })
    };
    let curve = |(title, maturities, rates): &(&'static str, &str, &str)| {
        let points = |side: &Rebuilt| {
            Some(
                side.book
                    .named(maturities)?
                    .0
                    .into_iter()
                    .zip(side.book.named(rates)?.0)
                    .filter_map(|(x, y)| number(&x).zip(number(&y)))
                    .collect::<Vec<_>>(),
            )
        };
        let later = points(&new)?;
        let both = points(&old)?.into_iter().filter_map(|(maturity, old)| {
            Some([
                maturity,
                old,
                later.iter().find(|point| point.0 == maturity)?.1,
            ])
        });
        Some((*title, both.collect::<Vec<_>>())).filter(|(_, points)| !points.is_empty())
    };
    let [old_settings, new_settings] =
        [&before, &after].map(|side| Settings::for_comparison(side.given, side.used));
    let data = before
        .data()
        .into_iter()
        .zip(after.data())
        .map(|((table, old), (_, new))| (table, moved(old, new)));
    let changes = Changes {
        data: data.filter(|(_, moved)| !moved.is_empty()).collect(),
        settings: old_settings.changes_to(&new_settings),
        parameters: parameters(&before, &after),
        results: RESULTS.iter().filter_map(result).collect(),
        curves: CURVES.iter().filter_map(curve).collect(),
        bridge: if let (Job::Pack(old), Job::Pack(new)) = (&old.job, &new.job) {
            bridge::steps(old, new)
        } else {
            Vec::new()
        },
        files: [old_name, new_name],
    };
    Ok((changes, warnings))
}
