//! Doubts that do not stop the reading.

use crate::files::*;

fn changed(at: usize, rate: f64) -> Rows {
    let mut rows = monthly();
    rows[at].1 = rate;
    rows
}

#[test]
fn odd_data_is_pointed_out() {
    let still = monthly()
        .into_iter()
        .zip(0..)
        .map(|((date, _), step)| (date, f64::from(12 + step / 6) / 4.0))
        .collect();
    let cases = [
        ([&monthly()[..10], &monthly()[20..]].concat(), "long-gaps"),
        (changed(15, 8.5), "lone-spike"),
        (changed(35, 0.0), "stray-zeros"),
        (still, "seldom-moves"),
    ];
    for (rows, code) in cases {
        warns(table(&rows), "", &rows, &[code]);
    }
}

#[test]
fn odd_rows_are_pointed_out() {
    let (rows, mut shuffled) = (monthly(), monthly());
    shuffled.swap(4, 9);
    warns(table(&shuffled), "", &rows, &["dates-out-of-order"]);
    warns(
        table(&rows) + &lines("%F,{r}", &rows[35..]),
        "",
        &rows,
        &["duplicates-dropped"],
    );
    warns(
        table(&rows) + "Average 2007,3.3\n",
        "",
        &rows,
        &["undated-numbers"],
    );
    warns(
        lines("%b,{r}", &rows[..3]) + &lines("%F,{r}", &rows[3..]),
        "",
        &rows[3..],
        &["undated-numbers"],
    );
    warns(
        table(&rows) + "2008-01-01,-999\n",
        "",
        &rows,
        &["missing-assumed"],
    );
    warns(
        table(&rows).replace("Rate", "Turnover"),
        "",
        &rows,
        &["maybe-not-rates"],
    );
    warns(
        table(&rows[..20]) + "2006-09-01,3.4",
        "",
        &changed(20, 3.4)[..21],
        &["maybe-cut-off"],
    );
}

#[test]
fn averages_matter_only_over_a_period() {
    warns(
        format!("Monthly averages\n{}", table(&monthly())),
        "",
        &monthly(),
        &["period-averages"],
    );
    reads(
        format!("Average of the banks' quotes\n{}", table(&daily())),
        "",
        &daily(),
    );
}

#[test]
fn a_list_of_changes_is_sound_once_filled_forward() {
    let dates = [
        "2020-01-09",
        "2020-02-06",
        "2020-06-04",
        "2020-07-16",
        "2020-12-10",
    ];
    let changes: Rows = dates
        .map(day)
        .into_iter()
        .zip([5.0, 5.25, 5.5, 5.25, 4.75])
        .collect();
    warns(table(&changes), "", &changes, &["change-dates"]);
    let rates = [
        5.0, 5.25, 5.25, 5.25, 5.25, 5.5, 5.25, 5.25, 5.25, 5.25, 5.25, 4.75,
    ];
    let filled = crate::scratch::dated("2020-01-31", 1, rates);
    warns(
        table(&changes),
        "resample=monthly;fill-forward=yes",
        &filled,
        &["seldom-moves"],
    );
}
