"""What the release checks share: the sample files, a bench that runs the binary, and the requirements."""

from __future__ import annotations

import argparse
import json
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import excel_rules
from addresses import Place
from check_workbook import CheckError, LiveBook, Office, StoredBook, Value, faults_of, same

ROOT = Path(__file__).resolve().parent.parent
TREASURY = ROOT / "workbooks/us-treasury-bills.xlsx"
ISRAEL = ROOT / "workbooks/bank-of-israel.xlsx"
SWAPS = ROOT / "workbooks/swap-quotes.csv"
SWAPTIONS = ROOT / "workbooks/swaption-quotes.csv"
INSTRUMENTS = ROOT / "workbooks/instruments.csv"
CASH_FLOWS = ROOT / "workbooks/cash-flows.csv"
OUTSIDE_DATA = ROOT.parent / "shared/data"
EURIBOR = OUTSIDE_DATA / "euribor/euribor-1w-18th-119.csv"
H15 = OUTSIDE_DATA / "rates/fed-h15.csv"
MEAN_VARIANCE = OUTSIDE_DATA / "workbooks/mean-variance.xlsx"
RETIREMENT = OUTSIDE_DATA / "workbooks/retirement-data-tables.xlsx"
MODELS = OUTSIDE_DATA / "models"
REAL_FOLDERS = (MODELS, OUTSIDE_DATA / "workbooks")
FAULTS = OUTSIDE_DATA / "faults"
EIOPA = OUTSIDE_DATA / "eiopa/EIOPA_RFR_20251231_Term_Structures.xlsx"
SAMPLE_PACK: tuple[str | Path, ...] = (
    *("pack", TREASURY, "--curve", SWAPS, "--ufr", "3.3%", "--cra", "10bp"),
    *("--cashflows", CASH_FLOWS, "--option-quotes", SWAPTIONS, "--r0", "2.2%"),
)
# Herrala's start values, and the optimum of his sample.
EURIBOR_START = {"speed": 0.02, "level": 0.03, "volatility": 0.01}
EURIBOR_OPTIMUM = {"speed": 0.2475227909, "level": 0.0324963207, "volatility": 0.0064131492}
# For a history without negative rates, a cell puts anything lower in words.
PLAUSIBLE_FLOOR = -0.25


@dataclass(eq=False)
class Bench:
    binary: Path
    folder: Path
    office: Office
    count: int = 0

    def path(self, extension: str = "xlsx") -> Path:
        self.count += 1
        return self.folder / f"{self.count}.{extension}"

    def ratebook(self, *arguments: str | Path) -> Any:
        command = [self.binary, *arguments, "--json"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
        require(done.returncode == 0, f"ratebook {arguments[0]} exits with {done.returncode}: {done.stderr}")
        return json.loads(done.stdout)

    def build(self, *arguments: str | Path) -> Path:
        book = self.path()
        self.ratebook("run", *arguments, "-o", book)
        return book

    def edit(self, *arguments: str | Path) -> tuple[Path, Any]:
        """The workbook that a command writes, and its report."""
        book = self.path()
        return book, self.ratebook(*arguments, "-o", book)

    def verify(self, book: Path, *flags: str) -> tuple[int, Any]:
        """The exit code and the report, whether or not the workbook passes."""
        command: list[str | Path] = [self.binary, "verify", book, *flags, "--json"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
        require(bool(done.stdout), f"ratebook verify exits with {done.returncode} and no report: {done.stderr}")
        return done.returncode, json.loads(done.stdout)

    def require_recalculates(self, book: Path) -> None:
        with self.office.open(book) as live:
            require_none(faults_of(StoredBook(book), live))
        require_valid(book)

    def require_sound(self, book: Path) -> None:
        with self.office.open(book) as live:
            require_none(faults_of(StoredBook(book), live))
            require_same("rb_checks", live.column("rb_checks"), ["OK"])
        require_valid(book)


Check = Callable[[Bench], None]


def passes(check: Check, bench: Bench) -> bool:
    try:
        check(bench)
    except Exception as error:  # noqa: BLE001  One broken check must not hide the rest.
        print(f"FAIL {check.__name__}: {type(error).__name__}: {error}", flush=True)
        return False
    print(f"PASS {check.__name__}", flush=True)
    return True


def run_checks(description: str | None, own: list[Check], outside: list[Check], outside_subject: str) -> int:
    """The whole of a script that runs checks. The outside ones need data that the project does not carry."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("ratebook", type=Path, help="the binary to check")
    parser.add_argument("--only", default="", metavar="TEXT", help="run the checks whose names contain this")
    options = parser.parse_args()
    checks = own + outside
    if not OUTSIDE_DATA.is_dir():
        print(f"SKIP {outside_subject} are NOT checked, because {OUTSIDE_DATA} is absent")
        checks = own
    checks = [check for check in checks if options.only in check.__name__]
    if not checks:
        parser.error("no check has such a name")
    with tempfile.TemporaryDirectory() as folder, Office() as office:
        bench = Bench(options.ratebook.resolve(), Path(folder), office)
        passed = sum(passes(check, bench) for check in checks)
    print(f"{passed} of {len(checks)} checks passed")
    return int(passed < len(checks))


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise CheckError(otherwise)


def require_none(faults: list[str]) -> None:
    require(not faults, f"{len(faults)} faults: " + "; ".join(faults[:5]))


def require_same(what: str, got: Sequence[Value], wanted: Sequence[Value], relative: float = 1e-9) -> None:
    require(len(got) == len(wanted) > 0, f"{what} has {len(got)} values, not {len(wanted)}")
    for index, (one, other) in enumerate(zip(got, wanted, strict=True)):
        require(same(one, other, relative), f"{what}[{index}] is {one!r}, not {other!r}")


def require_rules(book: Path, source: Path | None = None) -> None:
    """Excel's own rules. `source` is someone else's file that the workbook was made from, whose faults are not ours."""
    require_none([str(breach) for breach in excel_rules.breaches(book, source)])


def require_valid(book: Path) -> None:
    """Both Excel's own rules and the schemas."""
    require_rules(book)
    done = subprocess.run(["ooxml-validator", book], capture_output=True, text=True, timeout=300, check=False)
    require(done.returncode == 0 and json.loads(done.stdout)["ok"], f"schema: {(done.stdout + done.stderr)[:800]}")


def schema_error_count(book: Path) -> int:
    done = subprocess.run(["ooxml-validator", book], capture_output=True, text=True, timeout=300, check=False)
    verdict = json.loads(done.stdout)
    require(verdict["ok"] or bool(verdict["errors"]), f"the validator gives no verdict on {book.name}")
    return len(verdict["errors"])


def parts_of(book: Path) -> dict[str, bytes]:
    with ZipFile(book) as package:
        return {part: package.read(part) for part in package.namelist()}


def stored_number(book: Path, sheet: str, address: str) -> float:
    value = StoredBook(book).sheets[sheet].values.get(Place.parse(address))
    if not isinstance(value, float):
        raise CheckError(f"{sheet}!{address} stores {value!r}")
    return value


def require_rounds_to(what: str, got: Value, wanted: float, decimals: int) -> None:
    require(isinstance(got, float) and round(got, decimals) == wanted, f"{what} is {got!r}, not {wanted}")


def flag(params: dict[str, float]) -> str:
    return ",".join(f"{name}={value!r}" for name, value in params.items())


def type_parameters(live: LiveBook, params: dict[str, float]) -> None:
    live.enter({f"rb_{name}": value for name, value in params.items()})
    require_none(live.errors())
    require_same("rb_checks", live.column("rb_checks"), ["EDITED"])


def warning_codes(report: Any) -> list[str]:
    return [warning["code"] for warning in report["warnings"]]
