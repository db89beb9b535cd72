//! The pack's pages of prose: its method and its limitations. Each paragraph appears only where it
//! applies.

use super::tabs;
use crate::regulation::solvency2::{Construction, Curves, Regime};
use crate::report::common::Builder;
use crate::results::Pack;
use crate::xlsx::{Look, Sheet};

pub fn add_method(book: &mut Builder, pack: &Pack) {
    let mut sheet = begin_page(
        tabs::METHOD,
        "Spot rates are compounded annually, and rounded to five decimals with halves away from \
         zero.",
    );
    describe_curves(&mut sheet, pack);
    describe_valuation(&mut sheet, pack);
    describe_models(&mut sheet, pack);
    book.add(sheet);
}

pub fn add_limitations(book: &mut Builder, pack: &Pack) {
    let mut sheet = begin_page(
        tabs::LIMITATIONS,
        "Read these with the warnings on Summary.",
    );
    list_limitations(&mut sheet, pack);
    book.add(sheet);
}

fn begin_page(name: &str, subtitle: &str) -> Sheet {
    let mut sheet = Sheet::new(name, &[24.0, 84.0]);
    sheet.print_on_one_page();
    sheet.title(name, subtitle);
    sheet.gap();
    sheet
}

fn paragraph(sheet: &mut Sheet, label: &str, text: &str) {
    sheet.line(label).prose(text, Look::Plain);
}

fn describe_curves(sheet: &mut Sheet, pack: &Pack) {
    if pack.constructions().any(Construction::is_finished) {
        paragraph(
            sheet,
            "The curve",
            "It is taken as published. Only spot rates are read; the shocked curves are worked \
             out here, and never copied from the source.",
        );
    } else if pack.has_regime(Regime::Of2015) {
        paragraph(
            sheet,
            "2015 curve",
            "The credit risk adjustment is taken off the quotes, and Smith and Wilson's curve is \
             fitted to those up to the last liquid point. α is the smallest value from 0.05, in \
             millionths, that brings the forward intensity within 1 bp of the ultimate one 40 \
             years later, and not before year 60.",
        );
    }

    if pack.has_regime(Regime::Of2015) {
        paragraph(
            sheet,
            "2015 shocks",
            "A rate r rises by its relative shock times |r|, and by at least one percentage \
             point. It falls by its relative shock, unless it is negative. These rules were read \
             in the consolidated regulation and in the formulas of EIOPA's workbook.",
        );
    }

    if pack.has_regime(Regime::Of2027) {
        paragraph(
            sheet,
            "2027 curve",
            "Zero rates are bootstrapped from the quotes less the credit risk adjustment, with a \
             constant forward rate between them. The last liquid forward rate (LLFR) is a \
             weighted mean of the forward rate into the first smoothing point and those out of \
             it. h years past that point, the mean forward rate is u + (LLFR − u)(1 − \
             exp(−ah))/(ah), for the continuous ultimate rate u and the speed a.",
        );
        paragraph(
            sheet,
            "2027 shocks",
            "Each unrounded market rate r becomes r(1 + s) + b or r(1 − s) − b. The LLFR is \
             worked out again, the ultimate rate moves by 15 bp, and the curve is extrapolated \
             afresh. The down curve then has a floor.",
        );
        paragraph(
            sheet,
            "How sure they are",
            "The 2027 table was not read in the Official Journal. It comes from three independent \
             transcriptions that agree, and with it these steps reproduce an extract of EIOPA's \
             demonstration of May 2026. The floor and the phase-in each rest on two secondary \
             sources, and that extract tests neither.",
        );
    }
}

fn describe_valuation(sheet: &mut Sheet, pack: &Pack) {
    let has_va = pack.in_force().curves.iter().any(Curves::has_va);
    if has_va {
        paragraph(
            sheet,
            "Volatility adjustment",
            "It discounts the liabilities only. The gap between the base curves with and without \
             it is added to each shocked curve. Under the 2015 rules it raises the liquid zero \
             rates, which are extrapolated again.",
        );
    }
    if has_va && pack.has_regime(Regime::Of2027) {
        paragraph(
            sheet,
            "The same in 2027",
            "It raises the forward rates up to the first smoothing point, and that point's own \
             term of the LLFR. No published curve has confirmed this.",
        );
    }

    if pack.has_flows() {
        paragraph(
            sheet,
            "Valuation",
            "Between whole years the forward rate is constant, and below a year the one-year rate \
             holds. A dated cash flow lies its days over 365 from the valuation date. Durations \
             are Macaulay's.",
        );
    }
}

fn describe_models(sheet: &mut Sheet, pack: &Pack) {
    if let Some((_, risk)) = &pack.risk {
        paragraph(
            sheet,
            "Value at risk",
            "Real-world. The model is run for a year. On each path, the change in its \
             continuously compounded zero yield at each term is added to the base curve, with no \
             cash flow paid and none moved. A speed below 0 counts as 0 in that change. The Monte \
             Carlo error comes from the neighbouring order statistics.",
        );
        if risk.uncertain.is_some() {
            paragraph(
                sheet,
                "Uncertain parameters",
                "Each path draws its own from the normal distribution of the estimates, with the \
                 sandwich covariance. They move the rate and, where the model has a closed form, \
                 the yields' response to it.",
            );
        }
    }

    if pack.scenarios.is_some() {
        paragraph(
            sheet,
            "Scenarios",
            "Risk-neutral, on the base curve with any volatility adjustment. A deflated price \
             must average to today's. Each test allows so many standard errors that sound \
             scenarios fail any of them once in a thousand runs at most. Where rates are normal, \
             an error is at least the lognormal one, which a sample of a long horizon \
             understates.",
        );
    }
}

fn list_limitations(sheet: &mut Sheet, pack: &Pack) {
    paragraph(
        sheet,
        "Fixed cash flows",
        "They do not respond to rates. Guarantees, options, profit sharing, lapses and management \
         actions are left out, and so is the loss-absorbing capacity of provisions and deferred \
         tax.",
    );
    paragraph(
        sheet,
        "One risk",
        "This is interest-rate risk for one currency, before any diversification. Assets are \
         discounted at the risk-free rate, so their value here is not their market value.",
    );
    paragraph(
        sheet,
        "No approval",
        "No regulator has approved this pack or ratebook. Check the shock tables against the \
         regulation before you sign.",
    );
    paragraph(
        sheet,
        "Other measures",
        "The matching adjustment, the transitional measures and the risk margin are not covered.",
    );

    if let Some((run, _)) = &pack.risk {
        paragraph(
            sheet,
            "Real-world figures",
            "The value at risk is a view of history, for planning and the own risk and solvency \
             assessment. It is not an internal model, and its paths are not fit for valuation. \
             The models have normal shocks, and markets have fatter tails.",
        );
        if run.calibrated.panel.is_none() {
            paragraph(
                sheet,
                "One factor",
                "Every yield moves with the short rate, and long yields much less. A twist of the \
                 curve is not modelled.",
            );
        }
    }
    if pack.scenarios.is_some() {
        paragraph(
            sheet,
            "Risk-neutral figures",
            "The scenarios are for valuation and forecast nothing. Passing their tests shows that \
             they agree with the curve and the model, up to their horizon. It does not show that \
             the model suits the liabilities.",
        );
    }

    paragraph(
        sheet,
        "Spreadsheet programs",
        "ratebook's workbooks are recalculated in LibreOffice and schema-validated. They are not \
         tested in Excel.",
    );
}
