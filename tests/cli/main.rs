//! Tests that run the real binary in a scratch folder. They share one executable, which keeps linking quick.

mod audit;
mod curve;
mod failures;
mod fill;
mod fit;
mod forecast;
mod formats;
mod market;
mod models;
mod pack;
mod price;
mod recalc;
mod rerun;
mod saved;
mod scenarios;
mod scratch;
mod uncertainty;
mod workbook;
