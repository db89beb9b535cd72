//! How dates are written.

use crate::files::*;
use chrono::Datelike;

#[test]
fn every_form_of_a_day_is_read() {
    let forms = "%F|%FT16:30:00.000Z|%Y/%m/%d|%Y%m%d|%d/%m/%Y|%-m/%-d/%Y|%d.%m.%y|%m/%d/%y|%y/%m/%d|%d-%b-%y|%y-%b-%d|%B %-d, %Y|\
        %-m/%-d/%Y 12:00:00 AM|%a %b %d 00:00:00 UTC %Y|%d%b%Y:00:00:00|%Y年%-m月%-d日|R5.%-m.%-d|%F*";
    for form in forms.split('|') {
        reads(lines(&format!("{form};{{r}}"), &daily()), "", &daily());
    }
}

#[test]
fn a_period_stands_for_its_first_day() {
    let forms = [
        (
            1,
            "%Y-%m|%Y%m|%YM%m|%b-%y|%Y%b|%m/%Y|%Y.%m|%Y. %m|%b %Y (p)|01/%m/%Y|%m/01/%Y",
        ),
        (3, "%YQ{q}|%yQ{q}|Q{q} %Y|%Y{q}|%Y.{q}|%Y:{q}|%Y-{q}"),
        (12, "%Y|%b-%y"),
    ];
    for (months, forms) in forms {
        for form in forms.split('|') {
            reads(
                lines(&format!("{form},{{r}}"), &every(months)),
                "",
                &every(months),
            );
        }
    }
}

#[test]
fn months_are_known_in_other_languages() {
    for names in [
        "Jan Feb Mär Apr Mai Jun Jul Aug Sep Okt Nov Dez",
        "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
        "ene feb mar abr may jun jul ago sep oct nov dic",
        "gen feb mar apr mag giu lug ago set ott nov dic",
        "янв фев мар апр май июн июл авг сен окт ноя дек",
        "I II III IV V VI VII VIII IX X XI XII",
    ] {
        let rows = monthly().into_iter().zip(names.split(' ').cycle());
        let text: String = rows
            .map(|(row, name)| fill(&format!("%Y {name};{{c}}\n"), row))
            .collect();
        reads(text, "", &monthly());
    }
}

#[test]
fn dates_may_be_bare_numbers() {
    let numbered = |rows: &Rows, number: &dyn Fn(chrono::NaiveDate) -> f64| -> String {
        rows.iter()
            .map(|(date, rate)| format!("{},{rate}\n", number(*date)))
            .collect()
    };
    for (start, per_day) in [
        ("1899-12-30", 1),
        ("1904-01-01", 1),
        ("1970-01-01", 86_400),
        ("1970-01-01", 86_400_000),
    ] {
        reads(
            numbered(&daily(), &|date| {
                ((date - day(start)).num_days() * per_day) as f64
            }),
            "",
            &daily(),
        );
    }
    reads(
        numbered(&monthly(), &|date| {
            f64::from(date.year()) + f64::from(date.month0()) / 12.0
        }),
        "",
        &monthly(),
    );
    let serials = numbered(&monthly(), &|date| {
        (date - day("1899-12-30")).num_days() as f64
    });
    warns(serials, "", &monthly(), &["epoch-assumed"]);
}

#[test]
fn two_digit_years_cross_the_century() {
    let rows = crate::scratch::dated("1998-07-01", 1, monthly().into_iter().map(|row| row.1));
    reads(lines("%b-%y,{r}", &rows), "", &rows);
}

#[test]
fn an_open_order_needs_the_setting() {
    let rows = crate::scratch::dated("1985-07-01", 12, monthly().into_iter().map(|row| row.1));
    let text = lines("%d/%m/%Y,{r}", &rows);
    refuses(&text, "", "ambiguous-dates", "--date-order");
    reads(&text, "date-order=dmy", &rows);
    refuses(
        lines("%d/%m/%Y,{r}", &daily()),
        "date-order=mdy",
        "bad-date",
        "A10",
    );
}

#[test]
fn days_without_a_year_and_financial_years_are_not_taken_for_months() {
    refuses(
        lines("%b %d,{r}", &daily()),
        "",
        "bad-date",
        "without a year",
    );
    refuses(
        lines("%d-%b,{r}", &daily()[..20]),
        "",
        "bad-date",
        "without a year",
    );
    refuses(
        "2001/02,3.1\n2002/03,3.3\n2003/04,3.2\n",
        "",
        "bad-date",
        "financial year",
    );
}
