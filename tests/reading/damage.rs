//! Damage is refused, and its cell is named.

use crate::files::*;

#[test]
fn a_typo_is_refused() {
    let with = |row: &str| table(&monthly()[..5]) + row + &lines("%F,{r}", &monthly()[6..]);
    refuses(with("2005-06-01,3.2l5\n"), "", "bad-number", "cell B7");
    refuses(with("2005-06-01,#DIV/0!\n"), "", "bad-number", "cell B7");
    refuses(with("2005-06-01,3,215\n"), "", "bad-number", "cell B7");
    refuses(with("2005-06-31,3.215\n"), "", "bad-date", "cell A7");
    refuses(with(",3.215\n"), "", "bad-date", "cell A7");
    refuses(
        with("2005-05-01,3.215\n"),
        "",
        "conflicting-dates",
        "cell B7",
    );
    refuses(with("2005-06-01,\"3.215\n"), "", "damaged-file", "cell B7");
}

#[test]
fn dates_in_both_orders_are_refused() {
    let rows = daily();
    refuses(
        lines("%d/%m/%Y,{r}", &rows[..15]) + &lines("%m/%d/%Y,{r}", &rows[15..]),
        "",
        "bad-date",
        "cell A16",
    );
}

#[test]
fn a_change_of_scale_is_refused_unless_one_part_is_chosen() {
    let rows = monthly();
    for factor in [0.01, 100.0, 1000.0] {
        let text = table(&rows[..20]) + &lines("%F,{r}", &scaled(&rows[20..], factor));
        refuses(&text, "", "scale-change", "cell B22");
        reads(&text, "to=2006-08-01", &rows[..20]);
    }
}

#[test]
fn a_real_collapse_is_only_a_warning() {
    let rows = crate::scratch::dated(
        "1994-01-01",
        1,
        [8012.15, 8150.32, 8098.47, 8210.91, 131.06, 129.55, 127.18],
    );
    warns(table(&rows), "unit=percent", &rows, &["large-jump"]);
}

#[test]
fn a_rate_near_zero_may_jump_by_any_ratio() {
    let rows = crate::scratch::dated(
        "2014-01-01",
        1,
        [0.3, 0.25, 0.2, 0.1, 0.001, 0.002, 0.05, 0.1],
    );
    reads(table(&rows), "unit=percent", &rows);
}
