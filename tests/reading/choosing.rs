//! Choosing a series and a part of it.

use crate::files::*;
use crate::scratch::Scratch;

#[test]
fn several_series_are_listed_until_one_is_named() {
    let text = format!("Date,1 Week,3 Months\n{}", lines("%F,{r},{o}", &monthly()));
    let listing = inspect(&text, "").unwrap();
    assert_eq!(
        [
            &listing["candidates"][0]["name"],
            &listing["candidates"][1]["name"]
        ],
        ["1 Week", "3 Months"]
    );
    reads(&text, "series=1WEEK", &monthly());
    refuses(
        &text,
        "series=1 Weak",
        "no-such-series",
        "Did you mean \"1 Week\"?",
    );
    let scratch = Scratch::new();
    scratch.write("two.csv", text);
    assert!(
        scratch
            .refusal("fit two.csv", 3, "several-series")
            .contains("--series")
    );
}

#[test]
fn from_and_to_include_their_days() {
    reads(
        table(&monthly()),
        "from=2005-03-01;to=2006-01-01",
        &monthly()[2..13],
    );
    refuses(
        table(&monthly()),
        "from=2010-01-01",
        "no-data",
        "2007-12-01",
    );
}

#[test]
fn resampling_takes_the_last_rate_of_each_whole_period() {
    let rows = daily();
    let fridays: Rows = rows.iter().copied().skip(4).step_by(5).collect();
    reads(table(&rows), "resample=weekly", &fridays);
    // 18 February 2023 is a Saturday, so it takes Friday's rate.
    reads(
        table(&rows),
        "resample=monthly;day=18",
        &[rows[12], (day("2023-02-18"), rows[34].1)],
    );
    let years = crate::scratch::dated(
        "2005-12-31",
        12,
        monthly().chunks(12).map(|year| year[11].1),
    );
    reads(table(&monthly()), "resample=annual", &years);
}

#[test]
fn namesakes_are_called_by_the_label_that_tells_them_apart() {
    let header = "Country,Code,Indicator,Series,2019,2020,2021,2022,2023\n";
    let rows = |indicator: &str| {
        format!(
            "Northland,NOR,{indicator},2.1,2.3,2.2,2.6,2.4\n\
             Southland,SOU,{indicator},3.1,3.4,3.2,3.7,3.5\n"
        )
    };
    let names = |text: &str| -> Vec<String> {
        let listing = inspect(text, "").unwrap();
        let candidates = listing["candidates"].as_array().unwrap().iter();
        candidates
            .map(|series| series["name"].as_str().unwrap().to_owned())
            .collect()
    };

    let one_indicator = header.to_owned() + &rows("Deposit rate (%),DEP");
    assert_eq!(names(&one_indicator), ["Northland", "Southland"]);
    for name in ["Southland", "SOU", "Deposit rate (%) DEP at E3"] {
        let report = inspect(&one_indicator, &format!("series={name}")).unwrap();
        assert_eq!(report["series"]["last_value"], 0.035);
    }

    let two_indicators = one_indicator + &rows("Lending rate (%),LEND");
    assert_eq!(
        names(&two_indicators)[3],
        "Southland: Lending rate (%) LEND"
    );
}
