//! Each failure has a plain message and its exit code, and neither leaves a file nor loses one.

use crate::saved::Saved;
use crate::scratch::*;

#[test]
fn bad_input_is_refused_and_nothing_is_written() {
    let scratch = Scratch::new();
    scratch.write("empty.csv", "");
    scratch.write("cut.xlsx", &scratch.read(BILLS)[..3000]);
    scratch.write("cut.csv", csv("rate %", &bills()) + "2009-1");
    scratch.write(
        "constant.csv",
        csv("rate %", &dated("2020-01-01", 1, [2.5; 24])),
    );
    scratch.write("short.csv", csv("rate %", &bills()[..3]));
    let before = scratch.files();
    let cases = [
        ("absent.xlsx", 3, "not-found"),
        ("empty.csv", 3, "empty"),
        ("cut.xlsx", 3, "damaged-file"),
        ("cut.csv", 3, "damaged-file"),
        ("constant.csv", 4, "constant-series"),
        ("short.csv", 4, "too-few-rates"),
    ];
    for (input, exit, code) in cases {
        assert!(
            scratch
                .refusal(&format!("run {input}"), exit, code)
                .starts_with(input)
        );
    }
    assert_eq!(scratch.files(), before);
}

#[test]
fn wrong_usage_exits_with_2() {
    let scratch = Scratch::new();
    for arguments in [
        "--method fast",
        "--params sped=1",
        "--params volatility=-1%",
        "--r0 3,5",
        "--model nonesuch",
        "--nonsense",
        "-o book.csv",
    ] {
        scratch.refusal(&format!("run {BILLS} {arguments}"), 2, "usage");
    }
    assert!(
        scratch
            .refusal("run --params speed=0.4", 2, "usage")
            .contains("--r0")
    );
    scratch.refusal(&format!("run {BILLS} --steps 100001"), 3, "limit");
}

#[test]
fn only_our_own_untouched_output_is_replaced_without_force() {
    let scratch = Scratch::new();
    scratch.json(&format!("run {ISRAEL} -o book.xlsx"));
    scratch.json(&format!("run {BILLS} -o book.xlsx"));
    scratch.refusal("run book.xlsx -o ./book.xlsx", 5, "would-replace-input");
    let mut book = Saved::new(scratch.read("book.xlsx"));
    book.set("rb_speed", 0.4);
    scratch.write("book.xlsx", book.bytes());
    scratch.refusal(&format!("run {BILLS} -o book.xlsx"), 5, "exists");
    scratch.refusal(&format!("run {BILLS} -o {ISRAEL}"), 5, "exists");
    assert!(scratch.read("book.xlsx") == book.bytes());
    scratch.json("run book.xlsx -o book.xlsx --force");
    assert_eq!(
        Saved::new(scratch.read("book.xlsx")).word("rb_checks"),
        "OK"
    );
}

#[test]
fn an_output_that_cannot_be_written_exits_with_5() {
    let scratch = Scratch::new();
    scratch.refusal(&format!("run {BILLS} -o absent/book.xlsx"), 5, "unwritable");
    scratch.json(&format!("run {BILLS} -o book.xlsx"));
    scratch.write("~$book.xlsx", "Excel's lock");
    let before = (scratch.files(), scratch.read("book.xlsx"));
    scratch.refusal(&format!("run {ISRAEL} -o book.xlsx"), 5, "open-elsewhere");
    assert!((scratch.files(), scratch.read("book.xlsx")) == before);
}
