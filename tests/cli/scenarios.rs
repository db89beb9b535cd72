use crate::scratch::*;
use calamine::{DataType, Reader, Xlsx, open_workbook};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::RowAccessor;

const SIMULATE: &str = "simulate --params speed=0.4,level=5%,volatility=1% --r0 3%";

fn simulate(scratch: &Scratch, arguments: &str, name: &str) -> Vec<u8> {
    scratch.json(&format!("{SIMULATE} {arguments} -o {name} --force"));
    scratch.read(name)
}

fn body(csv: &[u8]) -> &[u8] {
    &csv[csv.iter().position(|byte| *byte == b'\n').unwrap() + 1..]
}

fn numbers(lines: &[u8]) -> Vec<Vec<f64>> {
    let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    str::from_utf8(lines).unwrap().lines().map(row).collect()
}

#[test]
fn zero_rates_match_quantlib() {
    // Source: -ln(discountBond(0, T, 0.03))/T of QuantLib 1.44's Vasicek(0.03, 0.4, 0.05, 0.01, lambda).
    // Its lambda has the opposite sign to ours.
    let cases = [
        (
            "0",
            [
                0.030966516546151925,
                0.03350352135645953,
                0.04489341697987621,
            ],
        ),
        (
            "-0.2",
            [
                0.031208387447949626,
                0.034382521931905115,
                0.04866631152848712,
            ],
        ),
    ];
    let scratch = Scratch::new();
    for (risk_price, expected) in cases {
        let csv = simulate(
            &scratch,
            &format!("--paths 2 --steps 4 --tenors 1m,3m,1,10 --risk-price {risk_price}"),
            "a.csv",
        );
        assert!(csv.starts_with(
            b"scenario,time,short_rate,deflator,zero_1m,zero_0.25y,zero_1y,zero_10y\n1,0,0.03,1.0,"
        ));
        let rows = numbers(body(&csv));
        assert_eq!((rows.len(), &rows[9][..2]), (10, &[2.0, 10.0][..]));
        assert!(
            rows[0][5..]
                .iter()
                .zip(expected)
                .all(|(ours, theirs)| (ours - theirs).abs() < 1e-14),
            "{:?}",
            rows[0]
        );
        // Vasicek's yield moves by B/T for each unit of the short rate.
        let slope = (1.0 - (-4.0f64).exp()) / 4.0;
        assert!(
            rows.iter()
                .all(|row| (row[7] - expected[2] - slope * (row[2] - 0.03)).abs() < 1e-14)
        );
    }
}

#[test]
fn deflated_bonds_are_martingales_and_agree_with_the_forecast() {
    let scratch = Scratch::new();
    let report = scratch.json(&format!(
        "{SIMULATE} --paths 50000 --horizon 9 --steps 3 --tenors 1 --risk-price -0.2 --measure risk-neutral -o a.csv"
    ));
    assert!(warnings(&report).is_empty());
    let rows = numbers(body(&scratch.read("a.csv")));
    let mean = |of: fn(&Vec<f64>) -> f64| {
        rows.iter().filter(|row| row[1] == 9.0).map(of).sum::<f64>() / 50_000.0
    };
    assert_near(&report["forecast"]["mean"], mean(|row| row[2]), 1e-13);
    assert_near(
        &report["forecast"]["bond"]["monte_carlo"],
        mean(|row| row[3]),
        1e-12,
    );
    // Source: QuantLib's ten-year yield, as above. The tolerance is four standard errors.
    assert!((mean(|row| row[3] * (-row[4]).exp()) - (-0.4866631152848712f64).exp()).abs() < 7e-4);
    let real_world = scratch.json(&format!("{SIMULATE} --paths 2 --risk-price -0.2 -o b.csv"));
    assert_eq!(warnings(&real_world), ["deflator-not-risk-neutral"]);
}

#[test]
fn shards_join_into_the_whole_run() {
    let scratch = Scratch::new();
    for options in [
        "--steps 7 --tenors 5",
        "--steps 6000 --antithetic",
        "--steps 5 --scheme euler --antithetic",
    ] {
        let whole = simulate(&scratch, &format!("{options} --paths 100"), "whole.csv");
        let shards = [(1, 1), (2, 36), (38, 27), (65, 36)].map(|(first, paths)| {
            body(&simulate(
                &scratch,
                &format!("{options} --first-path {first} --paths {paths}"),
                "part.csv",
            ))
            .to_vec()
        });
        assert!(shards.concat() == body(&whole), "{options}");
    }
}

#[test]
fn threads_do_not_change_a_byte() {
    let scratch = Scratch::new();
    for (name, paths) in [("a.csv", 2000), ("a.parquet", 4000), ("a.xlsx", 40)] {
        let [one, three] = [1, 3].map(|threads| {
            simulate(
                &scratch,
                &format!("--paths {paths} --tenors 1 --threads {threads}"),
                name,
            )
        });
        assert!(one == three, "{name}");
    }
}

#[test]
fn every_format_holds_the_same_numbers() {
    let (scratch, options) = (
        Scratch::new(),
        "--paths 40 --steps 300 --first-path 30 --tenors 3m,30",
    );
    let [csv, ..] = ["a.csv", "a.parquet", "a.xlsx"].map(|name| simulate(&scratch, options, name));
    let expected = numbers(body(&csv));
    let parquet =
        SerializedFileReader::new(std::fs::File::open(scratch.path("a.parquet")).unwrap()).unwrap();
    let rows = parquet
        .get_row_iter(None)
        .unwrap()
        .map(Result::unwrap)
        .map(|row| {
            let doubles = (1..row.len()).map(|column| row.get_double(column).unwrap());
            [row.get_long(0).unwrap() as f64]
                .into_iter()
                .chain(doubles)
                .collect::<Vec<_>>()
        });
    assert!(rows.eq(expected.iter().cloned()));
    let mut book: Xlsx<_> = open_workbook(scratch.path("a.xlsx")).unwrap();
    let sheet = book.worksheet_range("Scenarios").unwrap();
    assert_eq!(
        sheet.headers().unwrap(),
        [
            "scenario",
            "time",
            "short_rate",
            "deflator",
            "zero_0.25y",
            "zero_30y"
        ]
    );
    let rows = sheet.rows().skip(1).map(|row| {
        row.iter()
            .map(|cell| cell.as_f64().unwrap())
            .collect::<Vec<_>>()
    });
    assert!(rows.eq(expected));
}

#[test]
fn the_academy_layout_has_a_file_per_tenor() {
    let (scratch, options) = (Scratch::new(), "--paths 70 --horizon 30 --steps 360");
    scratch.json(&format!("{SIMULATE} {options} --layout academy -o out.csv"));
    let names = scratch
        .files()
        .into_iter()
        .filter(|name| name.starts_with("out"))
        .collect::<Vec<_>>()
        .join(" ");
    assert_eq!(
        names.replace("out_", "").replace(".csv", ""),
        "0.25y 0.5y 10y 1y 20y 2y 30y 3y 5y 7y"
    );
    let wide = numbers(&scratch.read("out_10y.csv"));
    assert!(wide.len() == 70 && wide.iter().all(|row| row.len() == 361));
    // Source: QuantLib's InterestRate.equivalentRate(Compounded, Semiannual) of its ten-year yield.
    assert!((wide[0][0] - 0.04540106291306101).abs() < 1e-14);
    let long = numbers(body(&simulate(
        &scratch,
        &format!("{options} --tenors 10"),
        "long.csv",
    )));
    assert!(
        wide.concat()
            .iter()
            .zip(long)
            .all(|(wide, long)| (2.0 * (wide / 2.0).ln_1p() - long[4]).abs() < 1e-15)
    );
}

#[test]
fn a_refusal_leaves_no_file() {
    let scratch = Scratch::new();
    scratch.write("out_30y.csv", "mine");
    scratch.json(&format!(
        "run {BILLS} --bootstrap 0 --paths 100 -o book.xlsx"
    ));
    let before = scratch.files();
    let cases = [
        ("--layout academy -o a.csv", 2, "usage", "--steps 120"),
        (
            "--layout academy --horizon 1.01 -o a.csv",
            2,
            "usage",
            "--horizon 12/12 --steps 12",
        ),
        (
            "--layout academy --steps 120 -o a.parquet",
            2,
            "usage",
            ".csv",
        ),
        (
            "--layout academy --steps 120 -o out.csv",
            5,
            "exists",
            "out_30y.csv",
        ),
        ("--paths 2 -o book.xlsx", 5, "exists", "--force"),
        ("--paths 100000000 -o a.xlsx", 3, "limit", "--paths 2614"),
        (
            "--paths 1024 --steps 1023 -o a.xlsx",
            3,
            "limit",
            "1,048,576 rows",
        ),
        (
            "--parameter-uncertainty --tenors 1 -o a.csv",
            2,
            "usage",
            "its own parameters",
        ),
        (
            "--parameter-uncertainty --layout academy -o a.csv",
            2,
            "usage",
            "its own parameters",
        ),
        ("-o a.txt", 2, "usage", ".parquet"),
        ("-o nowhere/a.csv", 5, "unwritable", "folder"),
    ];
    for (arguments, exit, code, words) in cases {
        let message = scratch.refusal(&format!("{SIMULATE} {arguments}"), exit, code);
        assert!(message.contains(words), "{message}");
    }
    scratch.refusal(
        &format!("simulate {BILLS} --paths 2 -o {BILLS}"),
        5,
        "would-replace-input",
    );
    for output in [
        "a.csv",
        "a.parquet",
        "a.xlsx",
        "out.csv --layout academy --force",
    ] {
        let runaway =
            "simulate --params speed=-100,level=5%,volatility=1% --r0 3% --paths 40 --steps 120";
        scratch.refusal(&format!("{runaway} -o {output}"), 4, "not-finite");
    }
    assert_eq!(
        (scratch.files(), scratch.read("out_30y.csv")),
        (before, b"mine".to_vec())
    );
}

#[test]
fn force_replaces_every_academy_file() {
    let scratch = Scratch::new();
    ["out_1y.csv", "out_2y.csv"]
        .iter()
        .for_each(|name| scratch.write(name, "old"));
    let before = scratch.files();
    scratch.json(&format!(
        "{SIMULATE} --paths 3 --steps 120 --layout academy --tenors 1,2 -o out.csv --force"
    ));
    assert_eq!(scratch.files(), before);
    assert!(
        ["out_1y.csv", "out_2y.csv"]
            .iter()
            .all(|name| numbers(&scratch.read(name)).len() == 3)
    );
}

/// Starts a long job, and returns once it is writing rows.
#[cfg(unix)]
fn writing(scratch: &Scratch, arguments: &str) -> std::process::Child {
    let mut command = scratch.command(&format!("{SIMULATE} --steps 120 --threads 1 {arguments}"));
    let mut child = command.stdout(std::process::Stdio::null()).spawn().unwrap();
    let has_rows = |name: &String| {
        name.ends_with(".tmp")
            && scratch
                .path(name)
                .metadata()
                .is_ok_and(|file| file.len() > 0)
    };
    while !scratch.files().iter().any(has_rows) {
        assert!(
            child.try_wait().unwrap().is_none(),
            "{arguments} ended too soon"
        );
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_no_file() {
    let scratch = Scratch::new();
    scratch.write("old.csv", "mine");
    let before = scratch.files();
    for (signal, output) in [
        ("INT", "old.csv --force"),
        ("TERM", "a.parquet"),
        ("INT", "a.csv --layout academy"),
    ] {
        let mut child = writing(&scratch, &format!("--paths 200000 -o {output}"));
        let kill = format!("kill -{signal} {}", child.id());
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert_eq!(
            (&scratch.files(), scratch.read("old.csv")),
            (&before, b"mine".to_vec())
        );
    }
}

#[cfg(unix)]
#[test]
fn a_failed_rename_puts_the_other_files_back() {
    let scratch = Scratch::new();
    scratch.write("out_1y.csv", "mine");
    let mut expected = [scratch.files(), vec!["out_3y.csv".to_owned()]].concat();
    expected.sort();
    let mut child = writing(
        &scratch,
        "--paths 20000 --layout academy --tenors 1,2,3 -o out.csv --force",
    );
    std::fs::create_dir(scratch.path("out_3y.csv")).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(5));
    assert_eq!(
        (scratch.files(), scratch.read("out_1y.csv")),
        (expected, b"mine".to_vec())
    );
}
