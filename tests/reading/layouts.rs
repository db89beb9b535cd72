//! Where the dates and rates stand in a table.

use crate::files::*;
use chrono::Datelike;

#[test]
fn titles_notes_and_empty_cells_are_passed_over() {
    let body = lines(",%F,,{r}\n", &monthly());
    reads(
        format!("Money market\nUpdated,2024-06-28\n\n,Date,,Rate\n{body}Source: the bank\n"),
        "",
        &monthly(),
    );
}

#[test]
fn any_header_line_names_a_column() {
    let text = format!(
        "Title,Bills,Bonds\nUnit,Percent,Percent\nCode,B1,B2\n{}",
        lines("%F,{r},{o}", &monthly())
    );
    reads(&text, "series=bills", &monthly());
    reads(&text, "series=B1", &monthly());
}

#[test]
fn a_blank_property_does_not_hide_the_title() {
    let text = format!(
        ",Bills\nUnit,\nStep,P1M\nUpdated,2024-06-28\n{}",
        lines("%F,{r}", &monthly())
    );
    assert_eq!(reads(text, "", &monthly())["series"]["name"], "Bills");
}

#[test]
fn rows_may_be_newest_first_and_dates_may_come_last() {
    let reversed: Rows = monthly().into_iter().rev().collect();
    reads(lines("{r},%F", &reversed), "", &monthly());
}

#[test]
fn dates_may_run_across() {
    for (pattern, rows) in [
        ("\t%YM%m", monthly()),
        ("\t%Y", every(12)),
        ("\t%Y [YR%Y]", every(12)),
    ] {
        let (dates, own, other) = (
            across(pattern, &rows),
            across("\t{r} p", &rows),
            across("\t{o}", &rows),
        );
        reads(
            format!("freq,geo{dates}\nM,DK{other}\nM,EA{own}\n"),
            "series=EA",
            &rows,
        );
    }
}

#[test]
fn a_long_table_is_split_by_its_key() {
    let rows = daily();
    reads(
        format!("Date,Tenor,Value\n{}", lines("%F,3M,{r}\n%F,6M,{o}", &rows)),
        "series=3m",
        &rows,
    );
    reads(
        format!(
            "Date,Tenor,Value\n{}",
            lines("%F,0.25,{r}\n%F,10,{o}", &rows)
        ),
        "series=0.25",
        &rows,
    );
    reads(
        format!(
            "Area,Date,Value\n{}{}",
            lines("DK,%F,{o}", &rows),
            lines("SE,%F,{r}", &rows)
        ),
        "series=SE",
        &rows,
    );
}

#[test]
fn each_of_many_series_may_have_its_own_dates() {
    let (rows, header) = (
        daily(),
        (0..300)
            .map(|series| format!("Date,s{series},"))
            .collect::<String>(),
    );
    let body = lines(&format!("{}%F,{{r}}", "2019-%m-%d,{o},".repeat(299)), &rows);
    reads(format!("{header}\n{body}"), "series=s299", &rows);
}

#[test]
fn of_two_date_columns_the_day_of_the_quote_is_taken() {
    let rows = daily();
    reads(
        format!("Month,Date,Rate\n{}", lines("%Y-%m,%F,{r}", &rows)),
        "",
        &rows,
    );
    reads(
        format!(
            "Published,Effective,Rate\n{}",
            lines("2024-%m-%d,%F,{r}", &rows)
        ),
        "",
        &rows,
    );
}

#[test]
fn other_columns_that_look_like_dates_do_not_date_the_rates() {
    let rows = daily();
    reads(
        format!(
            "Auction,Amount,Maturity,Yield\n{}",
            lines("%F,9%j,2024-%m-%d,{r}", &rows)
        ),
        "",
        &rows,
    );
    let remarks = lines("%F,{o},,{r}", &rows)
        .replacen(",,", ",2023-05-01,", 1)
        .replace(",,3.5", ",2023-06-01,3.5");
    reads(format!("Date,A,Checked,B\n{remarks}"), "series=B", &rows);
    reads(
        format!("Month,Index,Rate\n{}", lines("%Y%m,4%y%m,{r}", &monthly())),
        "series=rate",
        &monthly(),
    );
}

#[test]
fn the_parts_of_a_date_may_have_their_own_columns() {
    reads(
        format!("Year,Month,Rate\n{}", lines("%Y,%-m,{r}", &monthly())),
        "",
        &monthly(),
    );
    reads(
        format!("Month,Year,Rate\n{}", lines("%B,%Y,{r}", &monthly())),
        "",
        &monthly(),
    );
    reads(
        format!("Year,Quarter,Rate\n{}", lines("%Y,{q},{r}", &every(3))),
        "",
        &every(3),
    );
    reads(
        format!("Day,Month,Year,Rate\n{}", lines("%-d,%-m,%Y,{r}", &daily())),
        "",
        &daily(),
    );
}

#[test]
fn a_year_may_be_written_once() {
    let written = |rows: &Rows, january: &str, other: &str| -> String {
        rows.iter()
            .map(|row| fill(if row.0.month() == 1 { january } else { other }, *row) + "\n")
            .collect()
    };
    let (rows, reversed) = (monthly(), monthly().into_iter().rev().collect());
    reads(written(&rows, "%Y,%b,{r}", ",%b,{r}"), "", &rows);
    reads(written(&rows, "%Y %b,{r}", "%b,{r}"), "", &rows);
    reads(written(&rows, "%Y,\n%B,{r}", "%B,{r}"), "", &rows);
    reads(written(&reversed, "%Y,%b,{r}", ",%b,{r}"), "", &rows);
    refuses(
        written(&reversed, "%Y %b,{r}", "%b,{r}"),
        "",
        "bad-date",
        "in full",
    );
}

#[test]
fn a_row_may_hold_a_whole_year() {
    for (heading, rows, per_year) in [(",%b", monthly(), 12), (",Q{q}", every(3), 4)] {
        let year = |year: &[_]| format!("{}{},3.3\n", fill("%Y", year[0]), across(",{r}", year));
        let body: String = rows.chunks(per_year).map(year).collect();
        reads(
            format!("Year{},Annual\n{body}", across(heading, &rows[..per_year])),
            "",
            &rows,
        );
    }
}

#[test]
fn years_quarters_and_months_in_one_column_are_separate_series() {
    let (years, quarters) = (&every(12)[..3], &every(3)[..12]);
    let text =
        lines("%Y,{r}", years) + &lines("%Y Q{q},{r}", quarters) + &lines("%Y %b,{r}", &monthly());
    reads(&text, "series=monthly", &monthly());
    reads(&text, "series=quarterly", quarters);
    reads(&text, "series=annual", years);
}

#[test]
fn a_table_may_wrap_or_go_on_below() {
    let rows = monthly();
    let (first, second) = (table(&rows[..18]), table(&rows[18..]));
    let beside: String = first
        .lines()
        .zip(second.lines())
        .map(|(left, right)| format!("{left},,{right}\n"))
        .collect();
    reads(beside, "", &rows);
    reads(
        format!("Rates 2005\n{first}\nRates 2006\n{second}"),
        "",
        &rows,
    );
    warns(
        format!("EUR\n{first}\nUSD\n{second}"),
        "",
        &rows,
        &["tables-joined"],
    );
    warns(table(&rows).repeat(2), "", &rows, &["duplicates-dropped"]);
}

#[test]
fn volumes_flags_and_row_numbers_are_not_series() {
    let body: String = (1..)
        .zip(daily())
        .map(|(n, row)| fill(&format!("{n},%F,{{r}},9%j,A,4\n"), row))
        .collect();
    reads(
        format!(",Date,Value,Volume,Status,Decimals\n{body}"),
        "",
        &daily(),
    );
}
