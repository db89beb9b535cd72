//! What the words of a header, a label or a title say about the amounts that it stands for.

use super::super::reader::{currency_code, currency_in};
use crate::input::text::words::{bracketed, is_one_of, words};
use crate::regulation::Side;

const ASSETS: &str = "asset assets aktiva actif actifs activo activos attivi attività activa";
const LIABILITIES: &str = "liability liabilities liab liabs passiva verpflichtungen passif passifs \
    pasivo pasivos passivi passività verplichtingen";
/// These add nothing to the name of a side.
const FILLERS: &str = "cash flow flows cashflow cashflows cf cfs amount amounts size payment \
    payments outgo in out of the for expected projected undiscounted flux";
const TOTALS: &str =
    "total totals subtotal sum tot summe gesamt insgesamt totaal totale totaux yhteensä";
/// Figures that are not paid: values, stocks, counts, rates and identifiers.
const NOT_FLOWS: &str = "pv npv present discounted discount df factor cumulative cum cumulated \
    accumulated running balance outstanding reserve reserves res provision provisions bel mv \
    market value values book duration convexity dv rate rates yield spot ratio pct percent share \
    weight count number no num nb pols policies lives inforce if assured age qx px lx probability \
    survival id code index year years month months days date time which surplus gap mismatch \
    difference diff check return notional face barwert rückstellung anzahl";
/// Kinds of payment, whose signs differ from one export to the next.
const VARIABLES: &str = "premium premiums prem prems contribution contributions claim claims \
    benefit benefits expense expenses exp commission commissions comm surrender surrenders surr \
    lapse lapses death deaths dth maturities tax taxes fee fees charges costs income inc outgo \
    inflow inflows outflow outflows receipts recoveries profit prämie prämien beiträge leistungen \
    kosten schäden primes prestations sinistres frais primas siniestros gastos premi sinistri \
    spese premies uitkeringen";
/// Several versions of the same flows.
const VERSIONS: &str = "scenario scen scn sim simulation path trial run base baseline central best \
    worst stress stressed shock shocked up down high low adverse upside downside optimistic \
    pessimistic sensitivity prior previous old revised budget actual gross net nominal real \
    inflated before after mean median percentile szenario scénario escenario brutto netto";
/// Lines of business and kinds of asset, whose flows do add up.
const BUSINESS: &str = "annuity annuities pension pensions pensioners deferred deferreds actives \
    protection savings endowment endowments life health motor property casualty marine disability \
    funeral linked participating profits wp ul group individual reinsurance bond bonds gilts \
    government govt corporate corporates mortgage mortgages loan loans deposits equities swaps \
    coupon coupons interest principal redemption redemptions lob segment product fund portfolio \
    leben kranken renten rente vie épargne prévoyance retraite vida vita leven";

/// The words of a text in lower case, with `NetCF` taken as two.
fn words_of(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_lower_case = false;
    for letter in text.chars() {
        if follows_lower_case && letter.is_uppercase() {
            spaced.push(' ');
        }
        follows_lower_case = letter.is_lowercase();
        spaced.push(letter);
    }

    // These lines of business are made of words that otherwise name variables.
    let mut plain = spaced.to_lowercase().replace(['-', '_'], " ");
    for name in [
        "with profit",
        "non profit",
        "without profit",
        "income protection",
        "fixed income",
        "single premium",
        "regular premium",
        "index linked",
        "real estate",
        "run off",
        "high yield",
        "money market",
        "fixed rate",
        "floating rate",
        "back book",
        "closed book",
        "legacy book",
    ] {
        plain = plain.replace(name, "product ");
    }
    words(&plain.replace("net assets", "surplus")).collect()
}

fn has_any(text: &str, list: &str) -> bool {
    words_of(text).iter().any(|word| is_one_of(word, list))
}

/// The side that a text names, if it names just one.
pub fn side_in(text: &str) -> Option<Side> {
    match (has_any(text, ASSETS), has_any(text, LIABILITIES)) {
        (true, false) => Some(Side::Assets),
        (false, true) => Some(Side::Liabilities),
        _ => None,
    }
}

/// The side of a label such as "Liability cash flows" or "L", which says no more than that.
pub fn side_alone(text: &str) -> Option<Side> {
    match text {
        "A" => Some(Side::Assets),
        "L" => Some(Side::Liabilities),
        _ => side_in(text).filter(|_| qualifier(text).is_none()),
    }
}

/// What a header says besides its side and its unit, as "with-profit" in "Liabilities with-profit".
pub fn qualifier(text: &str) -> Option<String> {
    let says_nothing = |word: &String| {
        let lists = [ASSETS, LIABILITIES, FILLERS];
        lists.iter().any(|list| is_one_of(word, list)) || is_unit_word(word)
    };
    let says_more = |part: &&str| {
        let is_count = part.parse::<u32>().is_ok_and(|count| count > 0);
        is_count || !words_of(part).iter().all(says_nothing)
    };
    let parts = text.split([' ', '_', '(', ')', '[', ']', ':', ',']);
    let kept: Vec<&str> = parts.filter(says_more).collect();
    (!kept.is_empty()).then(|| kept.join(" "))
}

pub fn mentions_total(text: &str) -> bool {
    let is_all = matches!(&words_of(text)[..], [first, ..] if first == "all");
    (is_all || has_any(text, TOTALS)) && !has_any(text, "lump assured insured return")
}

/// Whether it is a total of everything, and not of some part such as "Total life".
pub fn is_grand_total(text: &str) -> bool {
    let is_general = |word: &String| {
        is_one_of(word, TOTALS) || is_one_of(word, "grand all products lines segments business")
    };
    qualifier(text).is_none_or(|rest| words_of(&rest).iter().all(is_general))
}

pub fn is_no_flow(text: &str) -> bool {
    let compares_sides = has_any(text, ASSETS) && has_any(text, LIABILITIES);
    compares_sides || has_any(text, NOT_FLOWS) || text.contains('%')
}

pub fn is_variable(text: &str) -> bool {
    has_any(text, VARIABLES)
}

pub fn is_version(text: &str) -> bool {
    let is_year = |digits: &str| digits.len() == 4 && digits.starts_with("20");
    let mut numbers = text.split(|letter: char| !letter.is_ascii_digit());
    has_any(text, VERSIONS) || has_any(text, "bp bps") || numbers.any(is_year)
}

pub fn is_business(text: &str) -> bool {
    has_any(text, BUSINESS)
}

pub fn mentions_cash_flows(text: &str) -> bool {
    let words = words_of(text);
    words.concat().contains("cashflow") || words.iter().any(|word| word == "cf")
}

/// The power of ten that a word stands for. It may be joined to a currency, as in `kEUR`.
fn power_of(word: &str) -> Option<u8> {
    const POWERS: [(&str, u8); 3] = [
        ("k thousand thousands tsd tausend milliers teur", 3),
        ("m mn mm mln mio million millions millionen", 6),
        ("bn billion billions mrd", 9),
    ];
    let is_joined = |name: &str| {
        let rest = word.strip_prefix(name).or(word.strip_suffix(name));
        rest.is_some_and(|rest| rest.is_empty() || currency_code(rest).is_some())
    };
    let mut powers = POWERS.iter();
    let (_, power) = powers.find(|(names, _)| names.split(' ').any(is_joined))?;
    Some(*power)
}

fn is_unit_word(word: &str) -> bool {
    word == "s" || power_of(word).is_some() || word.len() <= 5 && currency_code(word).is_some()
}

/// The scale that a header or a unit states, as a power of ten. A currency alone states 0.
pub fn scale_in(text: &str) -> Option<u8> {
    let has_currency = currency_named(text).is_some() || text.contains(['$', '¥']);
    // A lone letter is a scale only where a unit is expected.
    let is_scale = |word: &String| {
        word.len() > 1 || has_currency || words(bracketed(text)).any(|other| other == *word)
    };
    let mut numbers = text.split(|letter: char| !letter.is_ascii_digit());
    let by_zeros = numbers.any(|digits| digits == "000" || digits == "1000");

    let by_word = words(text)
        .filter(is_scale)
        .find_map(|word| power_of(&word));
    let is_plain = has_currency && !bracketed(text).is_empty();
    by_word.or(by_zeros.then_some(3)).or(is_plain.then_some(0))
}

/// The currency that a text names, perhaps joined to a scale.
pub fn currency_named(text: &str) -> Option<&'static str> {
    let joined = |word: String| {
        power_of(&word).filter(|_| word.is_ascii() && word.len() > 3)?;
        currency_code(&word[..3]).or(currency_code(&word[word.len() - 3..]))
    };
    // A benchmark or a kind of bond tells of a curve's currency, but not of a cash flow's.
    let is_hint =
        |part: &&str| has_any(part, "gilt gilts sofr sonia saron euribor estr eonia tona");
    currency_code(text)
        .filter(|_| !is_hint(&text))
        .or_else(|| currency_in(text.split(' ').filter(|part| !is_hint(part))))
        .or_else(|| words(text).find_map(joined))
}
