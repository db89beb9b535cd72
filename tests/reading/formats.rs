//! Delimiters, encodings, line ends and limits of text files.

use crate::files::*;
use crate::scratch::Scratch;

#[test]
fn every_delimiter_and_line_end_is_read() {
    for pattern in [
        "%F,{r}",
        "%F;{c}",
        "%F\t{c}",
        "%F|{r}",
        "%F   {r}",
        "\"%F\",\"{c}\"",
        "=\"%F\", {r}",
        "\"%F,{r}\"",
    ] {
        for end in ["\n", "\r\n", "\r"] {
            reads(
                lines(pattern, &monthly()).replace('\n', end),
                "",
                &monthly(),
            );
        }
    }
}

#[test]
fn every_encoding_keeps_the_name() {
    let text = |name: &str| table(&monthly()).replace("Rate", name);
    let (french, japanese) = ("Taux d'intérêt", "国債金利情報");
    let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| {
        (mark.to_owned() + &text(french))
            .encode_utf16()
            .flat_map(order)
            .collect::<Vec<u8>>()
    };
    let cases = [
        (french, text(french).into_bytes()),
        (french, format!("\u{feff}{}", text(french)).into_bytes()),
        (french, utf16("\u{feff}", u16::to_le_bytes)),
        (french, utf16("\u{feff}", u16::to_be_bytes)),
        (french, utf16("", u16::to_le_bytes)),
        (
            french,
            encoding_rs::WINDOWS_1252
                .encode(&text(french))
                .0
                .into_owned(),
        ),
        (
            japanese,
            encoding_rs::SHIFT_JIS
                .encode(&text(japanese))
                .0
                .into_owned(),
        ),
    ];
    for (name, bytes) in cases {
        assert_eq!(reads(bytes, "", &monthly())["series"]["name"], name);
    }
}

#[test]
fn standard_input_is_read() {
    let scratch = Scratch::new();
    scratch.write("rates", table(&monthly()));
    let input = std::fs::File::open(scratch.path("rates")).unwrap();
    let output = scratch
        .command("inspect - --json")
        .stdin(input)
        .output()
        .unwrap();
    assert_series(&serde_json::from_slice(&output.stdout).unwrap(), &monthly());
}

#[test]
fn a_blank_between_spaces_does_not_shift_a_column() {
    let rows = monthly();
    let (head, tail) = ("Date        A      B\n", lines("%F  {r}  {o}", &rows[2..]));
    refuses(
        format!("{head}{}{tail}", lines("%F         {o}", &rows[..2])),
        "series=A",
        "ambiguous-columns",
        "B2",
    );
    reads(
        format!("{head}{}{tail}", lines("%F  {r}", &rows[..2])),
        "series=A",
        &rows,
    );
}

#[test]
fn other_kinds_of_file_are_named() {
    refuses(
        "<html><body>Not found</body></html>",
        "",
        "unreadable",
        "web page",
    );
    refuses("{\"rates\": [1, 2]}", "", "unreadable", "JSON");
    refuses("%PDF-1.7", "", "unreadable", "PDF");
    refuses("Rate\n3.1\n3.2\n3.3\n", "", "no-data", "dates");
}

#[test]
fn too_many_lines_are_refused() {
    refuses("1,2\n".repeat(1_048_577), "", "limit", "1,000,000");
}
