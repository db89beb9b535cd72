//! What the user has said about how to read one table. What is left open is decided from the file.

use crate::input::statement::Statement;
use crate::input::text::date_column::DateOrder;
use crate::input::text::unit::Unit;
use crate::regulation::Side;
use chrono::NaiveDate;

#[derive(Clone, Debug, Default)]
pub struct TableOptions {
    pub sheet: Option<String>,
    /// The unit of the table's rates, coupons or volatilities.
    pub unit: Option<Unit>,
    pub date_order: Option<DateOrder>,
    /// An order that was given for the whole job. It is used only where the table leaves it open.
    pub usual_date_order: Option<DateOrder>,
    pub columns: Vec<ColumnChoice>,
    /// Dates in the table count from this day.
    pub valuation_date: Option<NaiveDate>,

    /// The curve that is wanted, by its column or its block.
    pub curve_name: Option<String>,
    pub quoting: Statement,
    pub is_discount_factors: bool,

    /// The payments in a year of options or bonds whose table does not say.
    pub frequency: Option<u32>,

    /// The side of cash flows that do not say which they are.
    pub side: Option<Side>,
    pub timing: Option<Timing>,
    pub sign: Sign,
}

/// The user's word that the column under `header` holds `field`.
#[derive(Clone, Debug, PartialEq)]
pub struct ColumnChoice {
    pub field: String,
    pub header: String,
    /// A choice for all the tables of a job need suit only one of them.
    pub is_required: bool,
}

/// When in a period its cash flow falls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    Start,
    Middle,
    End,
}

/// Which way the amounts of a table of cash flows are signed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sign {
    /// A liability is positive when it is paid out.
    #[default]
    Outgo,
    /// Money that is paid out is negative.
    Income,
}

impl Timing {
    pub const ALL: [Self; 3] = [Self::Start, Self::Middle, Self::End];

    pub fn name(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Middle => "middle",
            Self::End => "end",
        }
    }
}
