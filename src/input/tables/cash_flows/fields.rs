//! The columns that a table of cash flows may have.

use super::super::reader::Field;

pub const TIME: Field = Field::new("time", "time|t|term|maturity");
pub const DATE: Field = Field::new("date", "date|payment date|cash flow date");
pub const YEAR: Field = Field::new(
    "year",
    "year|years|projection year|proj year|calendar year|cal year|policy year|payment year|\
     cash flow year|year end|yr|jahr|kalenderjahr|projektionsjahr|année|annee|año|ano|anno|jaar|\
     år|vuosi",
);
pub const QUARTER: Field = Field::new(
    "quarter",
    "quarter|quarters|projection quarter|calendar quarter|qtr|quartal|trimestre|kwartaal",
);
pub const MONTH: Field = Field::new(
    "month",
    "month|months|projection month|proj month|calendar month|cal month|policy month|payment month|\
     year month|yyyymm|month end|mth|monat|mois|mes|mese|maand|månad|kuukausi",
);
pub const PERIOD: Field = Field::new(
    "period",
    "period|periods|projection period|proj period|time period|calendar period|period end|\
     period ending|step|time step|periode|période|periodo|período",
);

pub const ASSETS: Field = Field::new(
    "assets",
    "assets|asset|total assets|asset cf|asset cash flows|asset cash flow",
);
pub const LIABILITIES: Field = Field::new(
    "liabilities",
    "liabilities|liability|total liabilities|liability cf|liability cash flows|liability cash flow",
);
pub const AMOUNT: Field = Field::new(
    "amount",
    "cash flow|cash flows|cf|net cf|net cash flow|net cash flows|total cash flow|total cf|\
     expected cash flow|cash flow amount|cf amount|amount|amounts|payment|payments|payment amount|\
     total payment|flow|value|size|betrag|zahlung|zahlungsstrom|wert|montant|flux|importe|flujo|\
     importo|flusso|bedrag|kasstroom|belopp|kassavirta",
);

pub const SIDE: Field = Field::new("side", "side|asset liability|asset or liability|a l|seite");
pub const SEGMENT: Field = Field::new(
    "segment",
    "segment|lob|line of business|business line|line|business|product|product name|product group|\
     product code|prod name|portfolio|fund|asset class|entity|sparte|produkt|bestand|produit|\
     portefeuille|branche|ramo|producto|prodotto",
);
pub const CURRENCY: Field = Field::new(
    "currency",
    "currency|ccy|cur|curr|currency code|währung|waehrung|devise|divisa|moneda|valuta",
);
pub const VARIABLE: Field = Field::new(
    "variable",
    "variable|variable name|var|var name|measure|metric|variabile|variabele",
);
pub const SCENARIO: Field = Field::new(
    "scenario",
    "scenario|scenario id|scenario name|scenario no|scenario number|scen|scn|sim|simulation|path|\
     trial|iteration|run|run id|run name|run no|run number|stress|shock|sensitivity|basis|version|\
     valuation date|reporting date|as of date|as of|szenario|scénario|escenario",
);
pub const SCALE: Field = Field::new("scale", "unit|units|scale|einheit|unité");

pub const TIMING: [Field; 6] = [TIME, DATE, YEAR, QUARTER, MONTH, PERIOD];
pub const ALL: [Field; 15] = [
    TIME,
    DATE,
    YEAR,
    QUARTER,
    MONTH,
    PERIOD,
    ASSETS,
    LIABILITIES,
    AMOUNT,
    SIDE,
    SEGMENT,
    CURRENCY,
    VARIABLE,
    SCENARIO,
    SCALE,
];

/// Under these headers 1, 2 and 3 are times. Under any other they number periods.
pub const COUNTS_TIME: &str =
    "year|years|quarter|quarters|month|months|projection year|projection quarter|projection month";
/// These are looked at only in a table that has none of the usual headers for a time or a date.
pub const OTHER_TIMES: &str = "tenor|time to payment|time to maturity|payment time|cash flow time|\
    projection time|year fraction|zeit|laufzeit|temps|maturité|plazo|looptijd";
pub const OTHER_DATES: &str = "pay date|cf date|flow date|due date|value date|maturity date|\
    projection date|period end date|end date|coupon date|dates|asset date|liability date|datum|\
    zahlungsdatum|zahlungstermin|fälligkeit|échéance|date de paiement|fecha|fecha de pago|data|\
    data pagamento|betaaldatum|päivä";
