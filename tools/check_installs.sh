#!/usr/bin/env bash
# Installs the last commit in each of the three ways, and runs the main job from another folder.
# Each way compiles ratebook again, so this is too slow for .ci/run.
set -euo pipefail
cd "$(dirname "$0")/.."
project=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$project/target}

try() {
    (
        cd "$(mktemp -d -p "$scratch")"
        "$1/bin/ratebook" samples
        "$1/bin/ratebook" run us-treasury-bills.xlsx -o vasicek.xlsx
        "$1/bin/ratebook" verify vasicek.xlsx
        "$1/bin/ratebook" new quarterly-report -o report.xlsx
    ) >"$scratch/log" 2>&1 || { cat "$scratch/log" && exit 1; }
    echo "PASS $(basename "$1")"
}

# Cargo would otherwise take an earlier build of the checkout for this one.
cargo clean --quiet --release --package ratebook
cargo install --quiet --locked --git "file://$project" --root "$scratch/git" ratebook
try "$scratch/git"

git clone --quiet . "$scratch/clone"
cd "$scratch/clone"
cargo package --quiet --locked --no-verify --target-dir "$scratch/packed"
tar -xzf "$scratch"/packed/package/ratebook-*.crate -C "$scratch/packed"
cargo install --quiet --locked --path "$scratch"/packed/ratebook-* --root "$scratch/crate"
try "$scratch/crate"

python3 -m venv "$scratch/wheel"
"$scratch/wheel/bin/pip" install --quiet "maturin>=1.9,<2"
"$scratch/wheel/bin/maturin" build --quiet --release --out "$scratch/dist"
cd "$scratch"
rm -rf "$scratch/clone"
"$scratch/wheel/bin/pip" install --quiet --no-index --find-links "$scratch/dist" ratebook
try "$scratch/wheel"
