//! A scratch folder in which to run ratebook, and the sample data.

use calamine::{Data, Reader, Xlsx, open_workbook};
use chrono::{Months, NaiveDate};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub const BILLS: &str = "us-treasury-bills.xlsx";
pub const ISRAEL: &str = "bank-of-israel.xlsx";

pub const PACK: &str =
    "pack --curve swap-quotes.csv --ufr 3.3% --cra 10bp --cashflows cash-flows.csv";

pub struct Scratch(tempfile::TempDir);

pub fn project(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Every file under a folder, joined.
pub fn source_text(folder: &Path) -> String {
    let text = |path: &Path| {
        if path.is_dir() {
            source_text(path)
        } else {
            std::fs::read_to_string(path).unwrap()
        }
    };
    std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| text(&entry.unwrap().path()))
        .collect()
}

impl Scratch {
    /// With a copy of each sample input.
    pub fn new() -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        let tables = [
            "swap-quotes.csv",
            "swap-quotes-next.csv",
            "swaption-quotes.csv",
            "instruments.csv",
            "cash-flows.csv",
        ];
        for name in tables.into_iter().chain([BILLS, ISRAEL]) {
            scratch.write(
                name,
                std::fs::read(project("workbooks").join(name)).unwrap(),
            );
        }
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let mut names: Vec<_> = std::fs::read_dir(self.0.path())
            .unwrap()
            .map(|file| file.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Arguments are split at spaces; `~` stands for a space inside one.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ratebook"));
        command.current_dir(self.0.path()).args(
            arguments
                .split_whitespace()
                .map(|argument| argument.replace('~', " ")),
        );
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        let output = self.run(&format!("{arguments} --json"));
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        serde_json::from_slice(&output.stdout).unwrap()
    }

    /// Checks the exit code and the error's code, and returns its message.
    #[track_caller]
    pub fn refusal(&self, arguments: &str, exit: i32, code: &str) -> String {
        let output = self.run(&format!("{arguments} --json"));
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(
            (output.status.code(), report["error"]["code"].as_str()),
            (Some(exit), Some(code)),
            "{arguments}: {report}"
        );
        report["error"]["message"].as_str().unwrap().to_owned()
    }
}

/// The Treasury bill rates in percent, read without ratebook.
pub fn bills() -> Vec<(NaiveDate, f64)> {
    let mut book: Xlsx<_> = open_workbook(project("workbooks").join(BILLS)).unwrap();
    let sheet = book.worksheet_range("Rates").unwrap();
    let rates = sheet.rows().filter_map(|row| {
        if let Data::Float(rate) = row[1] {
            Some(rate)
        } else {
            None
        }
    });
    dated("1959-01-01", 3, rates)
}

pub fn dated(
    first: &str,
    months: u32,
    rates: impl IntoIterator<Item = f64>,
) -> Vec<(NaiveDate, f64)> {
    let first: NaiveDate = first.parse().unwrap();
    (0..)
        .map(|step| first + Months::new(step * months))
        .zip(rates)
        .collect()
}

pub fn csv(header: &str, rows: &[(NaiveDate, f64)]) -> String {
    rows.iter()
        .fold(format!("date,{header}\n"), |text, (date, rate)| {
            text + &format!("{date},{rate}\n")
        })
}

pub fn warnings(report: &Value) -> Vec<&str> {
    report["warnings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|warning| warning["code"].as_str().unwrap())
        .collect()
}

#[track_caller]
pub fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!(
        value
            .as_f64()
            .is_some_and(|value| (value - expected).abs() <= tolerance),
        "{value} is not within {tolerance:e} of {expected}"
    );
}

pub fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is no number"))
}

/// The number under `key` in each object of a list.
pub fn numbers(list: &Value, key: &str) -> Vec<f64> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| number(&item[key]))
        .collect()
}

#[track_caller]
pub fn assert_params(report: &Value, expected: [f64; 3], tolerance: f64) {
    for (name, expected) in ["speed", "level", "volatility"].into_iter().zip(expected) {
        assert_near(&report["fit"]["params"][name], expected, tolerance);
    }
}
