//! The JSON block of an inspected table.

use crate::input::Origin;
use crate::rates::Quoting;
use crate::results::table::{Convention, InspectedTable, TableValue};
use serde_json::{Value, json};

pub fn table(table: &InspectedTable) -> Value {
    let (quotes, compounding, coupon_frequency) = match table.convention {
        Some(Convention::Rates(Quoting::Par(coupons))) => (Some("par"), None, Some(coupons)),
        Some(Convention::Rates(Quoting::Zero(compounding))) => {
            (Some("zero"), Some(compounding.name()), None)
        }
        Some(Convention::DiscountFactors) => (Some("discount"), None, None),
        None => (None, None, None),
    };
    let used = table
        .columns
        .used
        .iter()
        .map(|(name, header)| json!({"name": name, "header": header}));
    let reading = table
        .origin
        .facts()
        .map(|(label, text)| json!({"label": label, "text": text}));
    let row = |row: &Vec<(&str, TableValue)>| -> Value {
        row.iter().map(|(key, cell)| (*key, value(cell))).collect()
    };

    json!({
        "kind": table.kind.name(),
        "sheet": table.origin.get(Origin::SHEET),
        "date": table.date,
        "currency": table.currency,
        "quotes": quotes,
        "compounding": compounding,
        "coupon_frequency": coupon_frequency,
        "columns_used": used.collect::<Value>(),
        "columns_left_out": table.columns.left_out,
        "reading": reading.collect::<Value>(),
        "rows": table.rows.iter().map(row).collect::<Value>(),
    })
}

fn value(value: &TableValue) -> Value {
    match value {
        TableValue::None => Value::Null,
        TableValue::Text(text) => json!(text),
        TableValue::Count(count) => json!(count),
        TableValue::Years(number) | TableValue::Rate(number) | TableValue::Number(number) => {
            json!(number)
        }
    }
}
