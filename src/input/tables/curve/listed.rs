//! Reads a curve that is listed by maturity, once it has been chosen.

use super::choice::Curve;
use super::factors::{self, Evidence};
use super::fields::{self, CURRENCY, RATE_WORDS};
use super::figures::Holds;
use super::rows::{self, Rows};
use super::{convention, date, dated, notes, sense, wording};
use crate::error::Result;
use crate::input::origin::Origin;
use crate::input::statement::Statement;
use crate::input::tables::curve_reading::CurveReading;
use crate::input::tables::reader::{
    Column, ColumnUse, Table, TableOptions, currency_in, size_of_market_rates,
};
use crate::input::text::unit::{self, Unit};
use crate::rates::{Compounding, Quote, Quoting};
use crate::words::quoted;
use chrono::NaiveDate;

struct Listed<'a> {
    curve: &'a Curve<'a>,
    /// The curve's block, with its own rows only.
    table: Table,
    options: &'a TableOptions,
    origin: Origin,
}

pub fn read(curve: &Curve, options: &TableOptions, origin: Origin) -> Result<CurveReading> {
    let mut table = curve.block.table.clone();
    table.rows = curve.rows.to_vec();
    let listed = Listed {
        curve,
        table,
        options,
        origin,
    };
    listed.read()
}

impl Listed<'_> {
    fn read(mut self) -> Result<CurveReading> {
        self.check_column()?;
        let date = self.date()?;
        if let Some(date) = date {
            self.origin.add(Origin::DATE, date.to_string());
        }

        // Whether the figures are discount factors may show only once their maturities are known.
        let mut is_discounts = self.is_called_discounts();
        let mut years = self.years(date, is_discounts)?;
        if !is_discounts && self.looks_like_discounts(&years)? {
            is_discounts = true;
            years = self.years(date, true)?;
        }

        let values = match is_discounts {
            true => self.factors(self.curve.column)?,
            false => self.rates()?,
        };
        let mut rows = rows::assemble(
            &self.table,
            (&self.curve.block.axis.key, &years),
            (self.curve.column, &values),
            &mut self.origin,
        )?;
        let mut discount_factors = None;
        if is_discounts {
            self.check_first_factor(&years, &values)?;
            discount_factors = Some(factors::restate(&mut rows.quotes, &rows.places)?);
        } else {
            sense::check_one_unit(&rows.quotes, &rows.places)?;
        }
        sense::warn_of_spikes(&rows.quotes, &mut self.origin);
        sense::warn_if_short(&rows.quotes, &mut self.origin);

        let place = self.table.place.clone();
        let quoting = match is_discounts {
            true => convention::of_factors(self.options.quoting, &place, &mut self.origin)?,
            false => self.quoting(&rows)?,
        };
        Ok(CurveReading {
            quoting,
            quotes: rows.quotes,
            places: rows.places,
            discount_factors,
            named_currency: self.currency(),
            columns: self.column_use(is_discounts),
            published: None,
            origin: self.origin,
            file: place,
        })
    }

    fn check_column(&self) -> Result<()> {
        let (header, place) = (&self.curve.column.header, &self.table.place);
        let mut labels = self.labels().into_iter();
        if let Some(label) = labels.find(|label| wording::is_forward_header(label))
            && Statement::of_one(header).par != Some(false)
            && !self.is_called_discounts()
        {
            return Err(convention::refuse_forwards(&label, place));
        } else if self.curve.holds == Holds::Terms {
            let problem = format!(
                "the column {} repeats the maturities, so it holds no rates. Add the rates, or if \
                 these are they, give --columns rate=HEADER.",
                quoted(header)
            );
            return Err(place.refuse("no-curve", problem));
        }
        match self.forward_starts() {
            Some(starts) => Err(convention::refuse_forwards(&starts.header, place)),
            None => Ok(()),
        }
    }

    /// A column of start dates, where each rate is for the period since the maturity above it.
    fn forward_starts(&self) -> Option<&Column> {
        let is_zero = Statement::of_one(&self.curve.column.header).par == Some(false);
        if is_zero || self.is_called_discounts() {
            return None;
        }
        let ends = self.curve.block.axis.due_dates(&self.table, self.options)?;
        let continues = |column: &&Column| {
            let starts = self.table.dates(&self.table.rows, column, self.options);
            starts.is_ok_and(|starts| starts.len() > 2 && starts[1..] == ends[..ends.len() - 1])
        };
        let columns = self.table.columns.iter();
        columns.filter(|c| c.mentions("start from")).find(continues)
    }

    /// The texts that are about this curve alone.
    fn labels(&self) -> Vec<String> {
        let column = self.curve.column;
        let above = Some(&column.above).filter(|_| self.curve.block.has_upper_header);
        let others = above.into_iter().chain(self.curve.keys.iter()).cloned();
        [column.label()].into_iter().chain(others).collect()
    }

    fn is_alone(&self) -> bool {
        let is_rates = |(_, holds): &&(Column, Holds)| *holds <= Holds::DiscountRates;
        let count = self.curve.block.figures.iter().filter(is_rates).count();
        self.curve.keys.is_empty() && count <= 1 + self.curve.ask.iter().count()
    }

    /// Each column that says one thing in all its rows, as a line with its header.
    fn constants(&self) -> Vec<(&Column, String)> {
        let table = &self.table;
        let constant = |column| {
            let mut cells = (table.rows.iter()).filter_map(|row| table.content(*row, column));
            let first = notes::shown(&table.grid, cells.next()?);
            let is_constant = cells.all(|other| notes::shown(&table.grid, other) == first);
            is_constant.then(|| (column, format!("{}: {first}", column.header)))
        };
        let others = (table.columns.iter()).filter(|column| !self.curve.block.axis.has(column));
        others.filter_map(constant).collect()
    }

    /// Finds the curve's date. Of a table with several days, it keeps the rows of that day.
    fn date(&mut self) -> Result<Option<NaiveDate>> {
        let block = self.curve.block;
        if let Some(column) = &block.keys.date {
            let days = self.table.dates(&self.table.rows, column, self.options)?;
            let day = dated::choose_day(&days, self.options, &self.table.place)?;
            let mut days = days.into_iter();
            self.table.rows.retain(|_| days.next() == Some(day));
            return Ok(Some(day));
        }

        let mut around: Vec<String> = self.constants().into_iter().map(|(_, line)| line).collect();
        around.extend(block.notes.own.iter().chain(&block.notes.aside).cloned());
        let is_figure = |column: &Column| block.figures.iter().any(|f| f.0.index == column.index);
        let others = self
            .table
            .columns
            .iter()
            .filter(|column| !is_figure(column));
        around.extend(others.map(Column::label));
        let mut labels = self.labels();
        if self.is_alone() {
            labels.append(&mut around);
        }

        let groups = [labels, around, block.notes.shared.clone()];
        let place = &self.table.place;
        let stated = date::stated(&groups, self.options, place, &mut self.origin)?;
        let of_sheet = || date::in_label(block.notes.sheet.as_ref()?, self.options);
        Ok(
            (stated.or_else(|| block.axis.start(&self.table, self.options)))
                .or_else(|| self.day_of_unit_factor())
                .or_else(of_sheet),
        )
    }

    /// A discount factor of exactly 1 in the first row marks the day from which the others count.
    fn day_of_unit_factor(&self) -> Option<NaiveDate> {
        let axis = &self.curve.block.axis;
        let factors = self.factors(self.curve.column).ok()?;
        let is_marked = matches!(factors[..], [Some(1.0), Some(next), ..] if next != 1.0);
        if axis.terms.is_some() || !is_marked || !self.is_called_discounts() {
            return None;
        }
        axis.due_dates(&self.table, self.options)?.first().copied()
    }

    fn years(&mut self, date: Option<NaiveDate>, is_discounts: bool) -> Result<Vec<Option<f64>>> {
        let (axis, options) = (&self.curve.block.axis, self.options);
        let start = (axis.start(&self.table, options).or(date)).or(options.valuation_date);
        axis.years(&self.table, start, is_discounts, options, &mut self.origin)
    }

    fn is_called_discounts(&self) -> bool {
        let column = self.curve.column;
        let labels = self.labels();
        let mut titles = labels.iter().chain(self.curve.block.notes.titles());
        let is_open = column.chosen_as.is_none()
            && !column.mentions(RATE_WORDS)
            && self.table.stated_unit(column, self.options.unit).is_none();
        self.options.is_discount_factors
            || self.curve.holds == Holds::DiscountFactors
            || is_open
                && titles.any(|title| wording::is_discount_title(title))
                && (self.factors(column).ok())
                    .and_then(|factors| factors.into_iter().flatten().next())
                    .is_some_and(|first| (0.5..1.1).contains(&first))
    }

    fn looks_like_discounts(&mut self, years: &[Option<f64>]) -> Result<bool> {
        let (table, column) = (&self.table, self.curve.column);
        let figures = table.figures(&table.rows, column, "a rate such as 3.1%")?;
        let has_unit = table.stated_unit(column, self.options.unit).is_some()
            || figures.iter().flatten().any(|figure| figure.unit.is_some())
            || (table.notes.iter()).any(|note| unit::in_note(note) == Some(Unit::Percent));
        if has_unit || column.chosen_as.is_some() {
            return Ok(false);
        }

        let mut points: Vec<(f64, f64)> = (years.iter().zip(figures))
            .filter_map(|(years, figure)| {
                Some((years.filter(|years| *years > 0.0)?, figure?.value))
            })
            .collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let is_called_rates = column.mentions(RATE_WORDS) || self.options.quoting.par == Some(true);
        sense::are_factors(&points, is_called_rates, &table.place, &mut self.origin)
    }

    fn factors(&self, column: &Column) -> Result<Vec<Option<f64>>> {
        let wanted = "a discount factor such as 0.97";
        let figures = self.table.figures(&self.table.rows, column, wanted)?;
        let bare = figures.iter().flatten().filter(|f| f.unit.is_none());
        let unit = match factors::are_per_hundred(bare.map(|figure| figure.value)) {
            true => Unit::Percent,
            false => Unit::Decimal,
        };
        let factors = figures.iter().map(|figure| Some((*figure)?.decimal(unit)));
        Ok(factors.collect())
    }

    fn check_first_factor(&self, years: &[Option<f64>], values: &[Option<f64>]) -> Result<()> {
        let is_wrong = |(years, value): (&Option<f64>, &Option<f64>)| {
            *years == Some(0.0) && value.is_some_and(|value| (value - 1.0).abs() > 1e-3)
        };
        let Some(index) = years.iter().zip(values).position(is_wrong) else {
            return Ok(());
        };
        let wanted = "1, which is the discount factor for the curve's own date";
        Err((self.table).refuse_number(self.table.rows[index], self.curve.column, wanted))
    }

    fn rates(&mut self) -> Result<Vec<Option<f64>>> {
        let (table, unit) = (&self.table, self.options.unit);
        let mut read = |column| {
            table.rates(
                &table.rows,
                column,
                unit,
                size_of_market_rates,
                &mut self.origin,
            )
        };
        let rates = read(self.curve.column)?;
        let Some(ask) = self.curve.ask else {
            return Ok(rates);
        };

        let asks = read(ask)?;
        let message = format!(
            "The curve is the middle of {} and {}. To take one side, name it with --curve-name.",
            quoted(&self.curve.column.header),
            quoted(&ask.header)
        );
        self.origin.warn("mid-assumed", message);
        let middle = |(bid, ask): (Option<f64>, Option<f64>)| Some((bid? + ask?) / 2.0);
        Ok(rates.into_iter().zip(asks).map(middle).collect())
    }

    fn quoting(&mut self, rows: &Rows) -> Result<Quoting> {
        let (given, place) = (self.options.quoting, self.table.place.clone());
        let mut labels = convention::in_columns(&self.table)?;
        labels.extend(self.labels());
        labels.push(self.curve.block.axis.key.header.clone());

        let mut notes = self.curve.block.notes.clone();
        let is_of_quotes = |column: &Column| column.mentions("type quote basis convention curve");
        let constants = self.constants().into_iter();
        (notes.aside).extend(constants.filter_map(|(c, line)| is_of_quotes(c).then_some(line)));
        let mut statement = convention::stated(&labels, &notes, self.is_alone(), given, &place)?;

        let evidence = self.evidence(rows);
        let known = given.or(statement);
        match evidence {
            _ if known.par == Some(true) => {}
            Evidence::Fits(found) if known.compounding.is_none() => {
                statement = statement.overridden_by(Quoting::Zero(found));
                if found != Compounding::Annual {
                    let record = format!("Compounding: {}, by the discount factors.", found.name());
                    self.origin.add(Origin::QUOTES, record);
                }
            }
            Evidence::Fits(found) if known.compounding != Some(found) => {
                let message = format!(
                    "The discount factors beside the curve's rates fit {} compounding, which is \
                     not the one stated. The rates were taken as stated.",
                    found.name()
                );
                self.origin.warn("factors-disagree", message);
            }
            Evidence::Contradicts => {
                let message = "The discount factors beside the curve's rates do not fit them. The \
                    rates were taken; --quotes discount takes the factors.";
                self.origin.warn("factors-disagree", message);
            }
            Evidence::Fits(_) | Evidence::Unclear => {}
        }
        convention::settle(statement, given, &place, &mut self.origin)
    }

    /// Compares the rates with the discount factors beside them, if those are surely theirs.
    fn evidence(&self, rows: &Rows) -> Evidence {
        let mut columns = (self.curve.block.figures.iter())
            .filter(|(column, holds)| *holds == Holds::DiscountFactors && !column.is("price"));
        let (Some((column, _)), None) = (columns.next(), columns.next()) else {
            return Evidence::Unclear;
        };
        let values = self.factors(column).unwrap_or_default();
        let pair = |(quote, row): (&Quote, &u32)| {
            let index = self.table.rows.binary_search(row).ok()?;
            Some((*quote, (*values.get(index)?)?))
        };
        let pairs: Vec<(Quote, f64)> = rows
            .quotes
            .iter()
            .zip(&rows.rows)
            .filter_map(pair)
            .collect();
        match factors::compare(&pairs) {
            Evidence::Contradicts if !self.is_alone() => Evidence::Unclear,
            evidence => evidence,
        }
    }

    /// A title may name the currency of another column, so it counts only for a curve on its own.
    fn currency(&self) -> Option<&'static str> {
        let notes = &self.curve.block.notes;
        let mut labels = self.labels();
        let constants = self.constants().into_iter();
        let is_naming =
            |c: &Column| fields::holds(c, &CURRENCY) || fields::holds(c, &fields::CURVE);
        labels.extend(constants.filter_map(|(column, line)| is_naming(column).then_some(line)));

        let named_in = |texts: &[String]| currency_in(texts.iter().map(String::as_str));
        let is_plain = self.is_alone() || self.curve.column.mentions("zero spot par mid bid ask");
        let in_titles = || {
            let titles: Vec<String> = notes.titles().cloned().collect();
            named_in(&notes.own).or_else(|| named_in(&titles))
        };
        named_in(&labels).or_else(|| in_titles().filter(|_| is_plain))
    }

    fn column_use(&self, is_discounts: bool) -> ColumnUse {
        let (axis, keys) = (&self.curve.block.axis, &self.curve.block.keys);
        let figure = if is_discounts {
            fields::DISCOUNT
        } else {
            fields::RATE
        };
        let mut used = vec![(fields::MATURITY.name, &axis.key)];
        used.extend(axis.unit.iter().map(|column| (fields::UNIT.name, column)));
        used.push((figure.name, self.curve.column));
        used.extend(self.curve.ask.map(|column| (figure.name, column)));
        used.extend(keys.names.iter().map(|column| (fields::CURVE.name, column)));
        used.extend(keys.date.iter().map(|column| ("date", column)));

        let others = [
            fields::WEIGHT,
            fields::VOLATILITY,
            fields::COMPOUNDING,
            fields::FREQUENCY,
            CURRENCY,
        ];
        for field in others {
            let columns = field.among(&self.table.columns).into_iter();
            used.extend(columns.map(|column| (field.name, column)));
        }
        let as_chosen = |(name, column): (&'static str, _)| {
            let chosen = |column: &Column| column.chosen_as;
            (chosen(column).unwrap_or(name), column)
        };
        self.table.column_use(used.into_iter().map(as_chosen))
    }
}
