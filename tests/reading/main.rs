//! Reading files: each test builds a small file with one quirk and checks what is read from it.

mod cash_flows;
mod choosing;
mod curves;
mod damage;
mod dated_tenors;
mod dates;
mod files;
mod formats;
mod holdings;
mod layouts;
mod numbers;
mod option_quotes;
mod round_trip;
#[allow(dead_code)]
#[path = "../cli/scratch.rs"]
mod scratch;
mod steps;
mod table_options;
mod tables;
mod warnings;
mod workbooks;
