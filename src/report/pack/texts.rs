//! The pack's pages of prose: its method and its limitations. Each paragraph appears only where it applies.

use crate::regulation::solvency2::{Construction, Regime};
use crate::results::Pack;
use crate::xlsx::{Look, Sheet};

pub const METHOD: &str = "Method";
pub const LIMITATIONS: &str = "Limitations";

fn page(name: &'static str, subtitle: &str, paragraphs: &[(bool, &str, &str)]) -> Sheet {
    let mut sheet = Sheet::new(name, &[24.0, 84.0]);
    sheet.print_on_one_page();
    sheet.title(name, subtitle);
    sheet.gap();
    for (_, label, text) in paragraphs.iter().filter(|(applies, ..)| *applies) {
        sheet.line(label).prose(text, Look::Plain);
    }
    sheet
}

pub fn method(pack: &Pack) -> Sheet {
    let has = |regime: Regime| pack.assessments().any(|own| own.regime == regime);
    let is_finished = matches!(
        pack.in_force().sole_currency_curves().construction,
        Construction::Finished
    );
    let (of_2015, of_2027, has_va) = (
        has(Regime::Of2015),
        has(Regime::Of2027),
        pack.in_force().sole_currency_curves().has_va(),
    );
    page(
        METHOD,
        "Spot rates are compounded annually, and rounded to five decimals with halves away from zero.",
        &[
            (
                is_finished,
                "The curve",
                "It is taken as published. Only spot rates are read; the shocked curves are worked out here, and never copied from the source.",
            ),
            (
                of_2015 && !is_finished,
                "2015 curve",
                "The credit risk adjustment is taken off the quotes, and Smith and Wilson's curve is fitted to those up to the last liquid point. α is the smallest value from 0.05, in millionths, that brings the forward intensity within 1 bp of the ultimate one 40 years later, and not before year 60.",
            ),
            (
                of_2015,
                "2015 shocks",
                "A rate r rises by its relative shock times |r|, and by at least one percentage point. It falls by its relative shock, unless it is negative. These rules were read in the consolidated regulation and in the formulas of EIOPA's workbook.",
            ),
            (
                of_2027,
                "2027 curve",
                "Zero rates are bootstrapped from the quotes less the credit risk adjustment, with a constant forward rate between them. The last liquid forward rate (LLFR) is a weighted mean of the forward rate into the first smoothing point and those out of it. h years past that point, the mean forward rate is u + (LLFR − u)(1 − exp(−ah))/(ah), for the continuous ultimate rate u and the speed a.",
            ),
            (
                of_2027,
                "2027 shocks",
                "Each unrounded market rate r becomes r(1 + s) + b or r(1 − s) − b. The LLFR is worked out again, the ultimate rate moves by 15 bp, and the curve is extrapolated afresh. The down curve then has a floor.",
            ),
            (
                of_2027,
                "How sure they are",
                "The 2027 table was not read in the Official Journal. It comes from three independent transcriptions that agree, and with it these steps reproduce an extract of EIOPA's demonstration of May 2026. The floor and the phase-in each rest on two secondary sources, and that extract tests neither.",
            ),
            (
                has_va,
                "Volatility adjustment",
                "It discounts the liabilities only. The gap between the base curves with and without it is added to each shocked curve. Under the 2015 rules it raises the liquid zero rates, which are extrapolated again.",
            ),
            (
                has_va && of_2027,
                "The same in 2027",
                "It raises the forward rates up to the first smoothing point, and that point's own term of the LLFR. No published curve has confirmed this.",
            ),
            (
                pack.has_flows(),
                "Valuation",
                "Between whole years the forward rate is constant, and below a year the one-year rate holds. A dated cash flow lies its days over 365 from the valuation date. Durations are Macaulay's.",
            ),
            (
                pack.risk.is_some(),
                "Value at risk",
                "Real-world. The model is run for a year. On each path, the change in its continuously compounded zero yield at each term is added to the base curve, with no cash flow paid and none moved. A speed below 0 counts as 0 in that change. The Monte Carlo error comes from the neighbouring order statistics.",
            ),
            (
                pack.risk
                    .as_ref()
                    .is_some_and(|(_, found)| found.uncertain.is_some()),
                "Uncertain parameters",
                "Each path draws its own from the normal distribution of the estimates, with the sandwich covariance. They move the rate and, where the model has a closed form, the yields' response to it.",
            ),
            (
                pack.scenarios.is_some(),
                "Scenarios",
                "Risk-neutral, on the base curve with any volatility adjustment. A deflated price must average to today's. Each test allows so many standard errors that sound scenarios fail any of them once in a thousand runs at most. Where rates are normal, an error is at least the lognormal one, which a sample of a long horizon understates.",
            ),
        ],
    )
}

pub fn limitations(pack: &Pack) -> Sheet {
    page(
        LIMITATIONS,
        "Read these with the warnings on Summary.",
        &[
            (
                true,
                "Fixed cash flows",
                "They do not respond to rates. Guarantees, options, profit sharing, lapses and management actions are left out, and so is the loss-absorbing capacity of provisions and deferred tax.",
            ),
            (
                true,
                "One risk",
                "This is interest-rate risk for one currency, before any diversification. Assets are discounted at the risk-free rate, so their value here is not their market value.",
            ),
            (
                true,
                "No approval",
                "No regulator has approved this pack or ratebook. Check the shock tables against the regulation before you sign.",
            ),
            (
                true,
                "Other measures",
                "The matching adjustment, the transitional measures and the risk margin are not covered.",
            ),
            (
                pack.risk.is_some(),
                "Real-world figures",
                "The value at risk is a view of history, for planning and the own risk and solvency assessment. It is not an internal model, and its paths are not fit for valuation. The models have normal shocks, and markets have fatter tails.",
            ),
            (
                pack.risk
                    .as_ref()
                    .is_some_and(|(run, _)| run.calibrated.panel.is_none()),
                "One factor",
                "Every yield moves with the short rate, and long yields much less. A twist of the curve is not modelled.",
            ),
            (
                pack.scenarios.is_some(),
                "Risk-neutral figures",
                "The scenarios are for valuation and forecast nothing. Passing their tests shows that they agree with the curve and the model, up to their horizon. It does not show that the model suits the liabilities.",
            ),
            (
                true,
                "Spreadsheet programs",
                "ratebook's workbooks are recalculated in LibreOffice and schema-validated. They are not tested in Excel.",
            ),
        ],
    )
}
