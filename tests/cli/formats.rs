//! The workbook formats other than xlsx. Each file is built here, record by record.

use crate::saved::Saved;
use crate::scratch::*;
use std::io::{Cursor, Write};

/// Serials of the first of each month from January 2024, with rates as decimals under a percent format.
const ROWS: [(f64, f64); 4] = [
    (45292.0, 0.031),
    (45323.0, 0.0325),
    (45352.0, 0.35),
    (45383.0, 0.0299),
];
const HEADER: &str = "Rate (%)";

fn assert_read(bytes: Vec<u8>) {
    let scratch = Scratch::new();
    // The extension is wrong on purpose: content tells the format.
    scratch.write("rates.csv", bytes);
    let series = &scratch.json("inspect rates.csv")["series"];
    assert_eq!(
        (&series["name"], &series["count"], &series["first_date"]),
        (&HEADER.into(), &4.into(), &"2024-01-01".into())
    );
    assert_eq!(
        (&series["first_value"], &series["last_value"]),
        (&0.031.into(), &0.0299.into())
    );
}

fn zipped<const N: usize>(parts: [(&str, Vec<u8>); N]) -> Vec<u8> {
    Saved {
        parts: parts
            .into_iter()
            .map(|(name, content)| (name.to_owned(), content))
            .collect(),
    }
    .bytes()
}

fn compound(stream: &str, content: &[u8]) -> Vec<u8> {
    let mut file =
        cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
    // Padded past the size below which a stream is stored another way.
    file.create_stream(stream)
        .unwrap()
        .write_all(&[content, &[0; 4096]].concat())
        .unwrap();
    file.into_inner().into_inner()
}

fn shorts(values: &[u16]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect()
}

#[test]
fn xls_keeps_its_percent_formats_and_its_1904_dates() {
    let record = |kind: u16, data: &[u8]| [&shorts(&[kind, data.len() as u16]), data].concat();
    let begin = |kind: u16| record(0x0809, &shorts(&[0x0600, kind, 0, 0, 0, 0, 0, 0]));
    let style = |format: u16| record(0x00E0, &shorts(&[0, format, 0, 0, 0, 0, 0, 0, 0, 0]));
    let globals = |sheet_start: u16| {
        let format = record(0x041E, &[&shorts(&[164, 6])[..], b"\x000.000%"].concat());
        let sheet = record(
            0x0085,
            &[&shorts(&[sheet_start, 0, 0])[..], b"\x01\x00R"].concat(),
        );
        [
            begin(5),
            record(0x0022, &[1, 0]),
            format,
            style(0),
            style(14),
            style(164),
            sheet,
            record(0x000A, &[]),
        ]
        .concat()
    };
    let mut stream = [globals(globals(0).len() as u16), begin(0x10)].concat();
    stream.extend(record(
        0x0204,
        &[
            &shorts(&[0, 1, 0, HEADER.len() as u16])[..],
            &[0],
            HEADER.as_bytes(),
        ]
        .concat(),
    ));
    for (row, (serial, rate)) in (1..).zip(ROWS) {
        stream.extend(record(
            0x0203,
            &[&shorts(&[row, 0, 1])[..], &(serial - 1462.0).to_le_bytes()].concat(),
        ));
        stream.extend(record(
            0x0203,
            &[&shorts(&[row, 1, 2])[..], &rate.to_le_bytes()].concat(),
        ));
    }
    assert_read(compound(
        "Workbook",
        &[stream, record(0x000A, &[])].concat(),
    ));
}

#[test]
fn xlsb_keeps_its_percent_formats() {
    let record = |kind: u16, data: &[u8]| {
        let kind = if kind < 128 {
            vec![kind as u8]
        } else {
            vec![kind as u8 | 0x80, (kind >> 7) as u8]
        };
        [&kind[..], &[data.len() as u8], data].concat()
    };
    let text = |text: &str| {
        shorts(
            &[
                &[text.len() as u16, 0][..],
                &text.encode_utf16().collect::<Vec<_>>(),
            ]
            .concat(),
        )
    };
    let style = |format: u16| record(47, &shorts(&[0, format, 0, 0, 0, 0, 0, 0]));
    let styles = [
        record(617, &shorts(&[3, 0])),
        style(0),
        style(14),
        style(10),
        record(618, &[]),
    ]
    .concat();
    let workbook = [
        record(
            156,
            &[shorts(&[0, 0, 1, 0]), text("rId1"), text("R")].concat(),
        ),
        record(144, &[]),
        record(132, &[]),
    ]
    .concat();
    let row = |row: u16| record(0, &shorts(&[row, 0, 0, 0, 0, 0, 0, 0, 0]));
    let mut sheet = [
        record(129, &[]),
        record(148, &shorts(&[0, 0, 4, 0, 0, 0, 1, 0])),
        record(145, &[]),
        row(0),
    ]
    .concat();
    sheet.extend(record(6, &[shorts(&[1, 0, 0, 0]), text(HEADER)].concat()));
    for (number, (serial, rate)) in (1..).zip(ROWS) {
        let cell = |column: u16, value: f64| {
            record(
                5,
                &[
                    &shorts(&[column, 0, column + 1, 0])[..],
                    &value.to_le_bytes(),
                ]
                .concat(),
            )
        };
        sheet.extend([row(number), cell(0, serial), cell(1, rate)].concat());
    }
    let links = r#"<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>"#;
    assert_read(zipped([
        ("xl/workbook.bin", workbook),
        ("xl/_rels/workbook.bin.rels", links.into()),
        ("xl/styles.bin", styles),
        (
            "xl/worksheets/sheet1.bin",
            [sheet, record(146, &[])].concat(),
        ),
    ]));
}

fn ods(rows: &str) -> Vec<u8> {
    zipped([(
        "content.xml",
        format!("<o:document><t:table t:name=\"R\">{rows}</t:table></o:document>").into(),
    )])
}

#[test]
fn ods_keeps_its_percent_formats_and_a_stray_cell_costs_nothing() {
    let mut rows = format!(
        "<t:table-row><t:table-cell/><t:table-cell><x:p>{HEADER}</x:p></t:table-cell></t:table-row>"
    );
    for (month, (_, rate)) in (1..).zip(ROWS) {
        let date = format!(
            "<t:table-cell o:value-type=\"date\" o:date-value=\"2024-0{month}-01\"><x:p>01/0{month}/24</x:p></t:table-cell>"
        );
        rows += &format!(
            "<t:table-row>{date}<t:table-cell o:value-type=\"percentage\" o:value=\"{rate}\"/></t:table-row>"
        );
    }
    rows += "<t:table-row t:number-rows-repeated=\"1048570\"><t:table-cell t:number-columns-repeated=\"1024\"/></t:table-row>";
    rows += "<t:table-row><t:table-cell t:number-columns-repeated=\"94\"/><t:table-cell><x:p>x</x:p></t:table-cell></t:table-row>";
    assert_read(ods(&rows));
}

#[test]
fn files_past_a_limit_or_behind_a_password_are_refused() {
    let scratch = Scratch::new();
    let filled = "<t:table-cell t:number-columns-repeated=\"1000\" o:value=\"1\"/>";
    scratch.write(
        "repeats.ods",
        ods(&format!(
            "<t:table-row t:number-rows-repeated=\"1000000\">{filled}</t:table-row>"
        )),
    );
    scratch.refusal("inspect repeats.ods", 3, "limit");
    std::fs::File::create(scratch.path("huge.csv"))
        .unwrap()
        .set_len(200_000_001)
        .unwrap();
    scratch.refusal("inspect huge.csv", 3, "limit");

    let mut swollen = scratch.read(BILLS);
    let entry = swollen
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap();
    swollen[entry + 24..entry + 28].copy_from_slice(&1_100_000_000u32.to_le_bytes());
    scratch.write("swollen.xlsx", swollen);
    assert!(
        scratch
            .refusal("inspect swollen.xlsx", 3, "limit")
            .contains("1 GB unpacked")
    );

    scratch.write("locked.xlsx", compound("EncryptedPackage", b"secret"));
    scratch.refusal("inspect locked.xlsx", 3, "password");
}
