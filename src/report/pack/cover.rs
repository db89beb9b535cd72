//! The pack's first page with its contents, and the page that people sign.

use super::SHEETS;
use crate::input::Origin;
use crate::report::{names, summary};
use crate::results::Pack;
use crate::xlsx::{Address, Area, Cell, Kind, Look, Sheet, Value};

pub const NAME: &str = "Cover";
pub const SIGN_OFF: &str = "Sign-off";
const COMMENTARY_ROWS: u32 = 6;

pub fn write(pack: &Pack, verdict: &Cell, others: &[Sheet]) -> Sheet {
    let mut sheet = Sheet::new(NAME, &[22.0, 14.0, 62.0]);
    sheet.print_on_one_page();
    sheet.title(&pack.title(), "The standard formula's interest-rate risk for fixed cash flows in one currency. No regulator has approved this pack or the program that wrote it.");
    sheet.gap();
    let origin = &pack.sole_currency().reading.origin;
    let curve = [origin.get(Origin::SERIES), origin.get(Origin::FILE)]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(", from ");
    let rules = format!(
        "The {} rules{}",
        pack.in_force().regime.name(),
        if pack.assessments().count() > 1 {
            ", with the others beside them"
        } else {
            ""
        }
    );
    for (label, text) in [
        ("Rules", rules),
        ("Curve", curve),
        (
            "Written by",
            format!("ratebook {}", env!("CARGO_PKG_VERSION")),
        ),
    ] {
        sheet.line(label).prose(&text, Look::Plain);
    }
    sheet.gap();
    summary::verdict_line(&mut sheet, verdict);
    sheet.heading("Contents");
    for (name, content) in SHEETS
        .iter()
        .skip(1)
        .filter(|(name, _)| others.iter().any(|sheet| sheet.name() == *name))
    {
        sheet.line(name).prose(content, Look::Plain);
    }
    sheet.heading("To re-perform it");
    sheet.paragraph("Its inputs are all in this file, though a long history or table of cash flows prints only its first rows. The command ratebook verify rebuilds every cell from the inputs, and lists each one that differs.", Look::Plain);
    sheet
}

/// The same in every pack, so that `fill` can keep what is typed here.
pub fn sign_off() -> Sheet {
    let mut sheet = Sheet::new(SIGN_OFF, &[18.0, 32.0, 14.0, 34.0]);
    sheet.print_on_one_page();
    sheet
        .title(SIGN_OFF, "What is typed here changes no figure. ratebook verify lists it, and ratebook fill keeps it.");
    sheet.gap();
    sheet
        .row()
        .headers(4, ["Role", "Name", "Date", "Signature"]);
    let top = sheet.next_row();
    for role in ["Prepared by", "Reviewed by", "Approved by"] {
        sheet.set_height(32.0);
        let mut row = sheet.line(role);
        for kind in [Kind::Text, Kind::Date, Kind::Text] {
            row.put(Value::Blank, Look::Input, kind);
        }
    }
    sheet.heading("Commentary");
    for number in 1..=COMMENTARY_ROWS {
        sheet.set_height(64.0);
        sheet.line(&format!("Note {number}")).prose("", Look::Input);
    }
    sheet.define_area(
        names::NOTES,
        Area::new(Address::new(top, 1), Address::new(sheet.next_row() - 1, 3)),
    );
    sheet
}
