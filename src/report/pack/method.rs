//! The Method sheet. Each paragraph appears only where it applies.

use super::layout::{paragraph, prose_page};
use super::tabs;
use crate::regulation::solvency2::{Assessment, Construction, Curves, Regime};
use crate::report::common::Builder;
use crate::results::Pack;
use crate::xlsx::Sheet;

pub fn add(book: &mut Builder, pack: &Pack) {
    let mut sheet = prose_page(
        tabs::METHOD,
        "Spot rates are compounded annually, and rounded to five decimals with halves away from \
         zero.",
    );
    describe_curves(&mut sheet, pack);
    describe_adjustment(&mut sheet, pack);
    describe_valuation(&mut sheet, pack);
    describe_further_figures(&mut sheet, pack);
    describe_models(&mut sheet, pack);
    book.add(sheet);
}

fn describe_curves(sheet: &mut Sheet, pack: &Pack) {
    if pack.constructions().any(Construction::is_finished) {
        paragraph(
            sheet,
            "The curve",
            "It is taken as published. Only spot rates are read; the shocked curves are worked \
             out here, and never copied from the source.",
        );
    }
    if pack
        .constructions()
        .any(|construction| construction.smith_wilson().is_some())
    {
        paragraph(
            sheet,
            "2015 curve",
            "The credit risk adjustment is taken off the quotes, and Smith and Wilson's curve is \
             fitted to those up to the last liquid point. α is the smallest value from 0.05, in \
             millionths, that brings the forward intensity within 1 bp of the ultimate one at \
             the convergence point.",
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
            "The 2027 table was not read in the Official Journal. It and the floor equal a third \
             party's copy of EIOPA's demonstration workbook of May 2026, whose curves these steps \
             reproduce, with and without a volatility adjustment. The phase-in rests on secondary \
             sources.",
        );
    }
    if pack.assessments().any(Assessment::is_estimate) {
        paragraph(
            sheet,
            "The 2027 estimate",
            "A finished curve does not show the market's rates past the first smoothing point, so \
             its own stand in for them. The euro takes its weights of December 2025. Any other \
             currency has all its weight at that point.",
        );
    }
}

fn describe_adjustment(sheet: &mut Sheet, pack: &Pack) {
    let has_va = |regime| {
        pack.assessment(regime)
            .is_some_and(|rules| rules.curves.iter().any(Curves::has_va))
    };
    if has_va(Regime::Of2015) {
        paragraph(
            sheet,
            "2015 adjustment",
            "The volatility adjustment raises the liquid zero rates, which are extrapolated again. \
             The gap between the base curves with and without it is added to each shocked curve.",
        );
    }
    if has_va(Regime::Of2027) {
        paragraph(
            sheet,
            "2027 adjustment",
            "On each curve it raises the forward rates up to the first smoothing point, and that \
             point's own term of the LLFR. The base curve starts from its rounded rates, and the \
             floor comes last.",
        );
    }
}

fn describe_valuation(sheet: &mut Sheet, pack: &Pack) {
    if pack.has_business() {
        paragraph(
            sheet,
            "Valuation",
            "Between whole years the forward rate is constant, and below a year the one-year rate \
             holds. A dated payment lies its days over 365 from the valuation date. Durations are \
             Macaulay's.",
        );
    }
    if pack.tables.holdings.is_some() {
        paragraph(
            sheet,
            "Bonds",
            "Coupon dates are counted back from maturity. Each bond has the constant spread over \
             the annual spot rates that gives its market value with accrued interest. It keeps that \
             spread under every shock.",
        );
    }
    if pack.modelled_segment().is_some() {
        paragraph(
            sheet,
            "Liability model",
            "The firm's workbook is run on each curve with its volatility adjustment. Where it reads \
             scenarios, their drift is fitted to that curve, and their volatilities and draws stay \
             the same. Its duration is measured by a parallel move.",
        );
    }
    if pack.currencies.len() > 1 {
        paragraph(
            sheet,
            "Several currencies",
            "Each currency's loss is floored at 0 before the losses are summed for each shock. That \
             is ratebook's reading of Articles 165 and 83(5), so the netted figure stands beside it. \
             Segments of one currency are netted.",
        );
    }
}

fn describe_further_figures(sheet: &mut Sheet, pack: &Pack) {
    if pack.sensitivities.is_some() {
        paragraph(
            sheet,
            "Sensitivities",
            "A key rate moves the annual spot rates by a weight that falls to 0 at its neighbours, \
             one basis point each way and without rounding. A quote's move is extrapolated again, at \
             the same α. Moving the UFR, the speed or the adjustment leaves market values as they are.",
        );
    }
    if pack.runoff.is_some() {
        paragraph(
            sheet,
            "Risk margin",
            "It is the cost of capital times the sum of each year's requirement, tapered, and \
             discounted from that year's end without the volatility adjustment. The 2027 taper of \
             0.96 comes from secondary sources.",
        );
    }
    if pack.ifrs17.is_some() {
        paragraph(
            sheet,
            "IFRS 17",
            "The illiquidity premium is added to the annual spot rates without the volatility \
             adjustment. At locked-in rates, a payment is discounted by the ratio of that curve's \
             discount factors at its date and at today's. The standard sets no formula.",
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
        if risk.predicted.is_some() {
            paragraph(
                sheet,
                "Prediction range",
                "Each path draws its own parameters here too, but a speed is moved against the \
                 bias of its estimate, and is never below 0. In simulated histories, only this \
                 basis has a 99.5% point that is passed about as seldom as it claims.",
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
