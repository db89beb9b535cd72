//! The one table of settings. Flags, JSON keys, `rb_set_` names and the Settings sheet all come
//! from it.

use crate::models::DEFAULT_NAME;
use std::ops::RangeInclusive;

/// What a setting holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Text,
    /// The path of a table. A workbook and the JSON keep only the file's name.
    File,
    /// A number, or else the path of a table.
    NumberOrFile,
    /// A currency's code, such as `EUR`.
    Currency,
    /// `EUR,DKK`.
    Currencies,
    /// `USD=0.94,DKK=0.1345`.
    ExchangeRates,
    /// Text that may be given several times.
    Names,
    Choice(&'static [&'static str]),
    /// The name of a model; the catalogue of models checks it.
    Model,
    Date,
    Switch,
    Rate,
    /// A rate, or the word `published`.
    Adjustment,
    Number,
    Years,
    /// Years, or the word `actual`.
    Step,
    Count {
        min: u64,
        max: u64,
    },
    YearsList,
    /// `speed=0.02,level=3%`.
    Parameters,
}

/// The step of the work that a setting steers. A command takes the flags of the steps that it runs,
/// and lists those in its file under `cli/commands`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Reading,
    TimeStep,
    Fitting,
    Market,
    Quotes,
    Rules,
    Pack,
    OwnVa,
    RiskMargin,
    Ifrs17,
    /// These say how a table's file is read. Our workbooks hold the table as it was read, so they
    /// have no cells for them.
    Tables,
    Pricing,
    Curve,
    Draws,
    Uncertainty,
    Simulation,
    Scenarios,
    /// No workbook of ours depends on these two groups, so they have no cells.
    ScenarioSet,
    ScenarioLayout,
    /// These never change a result, and never go into a file.
    Machine,
}

impl Group {
    /// Whether only a pack uses its settings.
    pub fn is_of_a_pack(self) -> bool {
        matches!(
            self,
            Self::Pack | Self::OwnVa | Self::RiskMargin | Self::Ifrs17
        )
    }

    /// Whether a fit to a history, with its forecast and its curve, uses its settings.
    pub fn is_of_a_fit(self) -> bool {
        use Group::*;
        matches!(
            self,
            Reading | TimeStep | Fitting | Market | Curve | Draws | Uncertainty | Simulation
        )
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Reading => "Reading",
            Self::TimeStep => "Time step",
            Self::Fitting => "Fitting",
            Self::Market => "Today's market",
            Self::Quotes => "Market quotes",
            Self::Rules => "Solvency II curve",
            Self::Pack => "Regulatory pack",
            Self::OwnVa => "Your own 2027 volatility adjustment",
            Self::RiskMargin => "Risk margin",
            Self::Ifrs17 => "IFRS 17",
            Self::Tables => "Reading tables",
            Self::Pricing => "Pricing",
            Self::Curve => "Term structure",
            Self::Draws => "Random draws",
            Self::Uncertainty => "Uncertainty",
            Self::Simulation => "Simulation",
            Self::Scenarios => "Scenario files",
            Self::ScenarioSet => "Scenario sets",
            Self::ScenarioLayout => "Columns of a scenario file",
            Self::Machine => "Machine",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DefaultValue {
    /// A default written as the flag would be.
    Value(&'static str),
    /// A default that depends on the data, in words. Its cell on the Settings sheet stays blank.
    Derived(&'static str),
}

/// When a job takes a setting over from the run that wrote its input workbook.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inherited {
    Always,
    /// The setting is only a record of how the workbook's data was first read.
    Never,
    /// It belongs to a date, so it is kept with a warning when the curve or its date is new.
    Dated,
    /// It is dropped when a new curve is given.
    WithTheCurve,
    /// It is dropped when a first curve is given, as until then it described a panel of yields.
    NotFromAPanel,
    /// It is dropped when another model is chosen.
    WithTheModel,
    /// It would mean something else under another model, so choosing one is then refused.
    OnlyByTheModel,
}

#[derive(Debug)]
pub struct Setting {
    pub key: Key,
    /// The name of its flag, without the dashes in front.
    pub name: &'static str,
    pub group: Group,
    pub kind: Kind,
    /// A rate outside this range was probably typed without its % sign.
    pub range: RangeInclusive<f64>,
    pub fallback: DefaultValue,
    pub inherited: Inherited,
    pub help: &'static str,
}

impl Setting {
    /// The seed is the one setting that `recalc` and `solve` take.
    pub fn seed() -> &'static Self {
        Key::Seed.setting()
    }

    /// These settings of a pack make further curves, so `curve` takes them too.
    pub fn making_curves() -> [&'static Self; 2] {
        [Key::Approximate, Key::IlliquidityPremium].map(Key::setting)
    }

    /// `validate` takes these, and none of the others in their groups.
    pub fn for_validation() -> [&'static Self; 3] {
        [Key::Horizon, Key::Antithetic, Key::Indices].map(Key::setting)
    }

    /// Whether it says how a curve's file is read, which is all that `inspect` needs.
    pub fn is_for_reading_quotes(&self) -> bool {
        self.group == Group::Quotes && self.kind != Kind::File && self.key != Key::Smooth
    }

    /// Whether the Settings sheet of our workbooks has a cell for it.
    pub fn has_cell(&self) -> bool {
        !matches!(
            self.group,
            Group::Tables | Group::ScenarioSet | Group::ScenarioLayout | Group::Machine
        )
    }

    /// Whether it may have a value for each currency, as in `EUR=14bp,GBP=35bp`.
    pub fn is_by_currency(&self) -> bool {
        use Key::*;
        let of_a_curve = [Ufr, Cra, Va, Llp, Fsp, ConvergencePeriod, ConvergenceSpeed];
        let of_a_pack = [
            Fx,
            RiskCorrectedSpread,
            VaScaling,
            SpreadSensitivityRatio,
            IlliquidityPremium,
        ];
        of_a_curve.contains(&self.key) || of_a_pack.contains(&self.key)
    }

    /// Whether it may name several files.
    pub fn takes_several_files(&self) -> bool {
        [Key::Curve, Key::Cashflows, Key::Holdings, Key::LockedIn].contains(&self.key)
    }

    /// Whether its flag may be given more than once.
    pub fn is_repeatable(&self) -> bool {
        self.kind == Kind::Names || self.takes_several_files() || self.is_by_currency()
    }

    pub fn may_name_a_file(&self) -> bool {
        matches!(self.kind, Kind::File | Kind::NumberOrFile)
    }

    pub fn json_name(&self) -> String {
        self.name.replace('-', "_")
    }

    pub fn defined_name(&self) -> String {
        format!("rb_set_{}", self.json_name())
    }

    /// The name of its cells in the record of a run.
    pub fn recorded_name(&self) -> String {
        format!("ratebook_run_{}", self.json_name())
    }
}

/// Each line gives the key, the flag's name and the group; the kind, with `=>` and a range if it
/// has one; the default; when it is inherited; and the help.
macro_rules! settings {
    (@range) => { f64::MIN..=f64::MAX };
    (@range $range:expr) => { $range };
    ($(
        $key:ident $name:literal $group:ident, $kind:expr $(=> $range:expr)?,
        $fallback:expr, $inherited:ident, $help:literal;
    )*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Key { $($key),* }

        pub static TABLE: &[Setting] = {
            use {DefaultValue::*, Kind::*};
            &[$(Setting {
                key: Key::$key,
                name: $name,
                group: Group::$group,
                kind: $kind,
                range: settings!(@range $($range)?),
                fallback: $fallback,
                inherited: Inherited::$inherited,
                help: $help,
            }),*]
        };
    };
}

impl Key {
    pub fn setting(self) -> &'static Setting {
        &TABLE[self as usize]
    }
}

/// The largest whole number that survives Excel's 15 significant digits.
const CELL_INTEGER: u64 = 999_999_999_999_999;

settings! {
    Sheet "sheet" Reading, Text, Derived("the only sheet with rates"), Never,
        "The sheet that holds the rates";
    Series "series" Reading, Names, Derived("the only series"), Never,
        "The series to read: any header line of its column, its row label or its key. Repeat \
         it, or give all, to compare several";
    Unit "unit" Reading, Choice(&["percent", "decimal", "bp"]),
        Derived("from the format, the header or the size"), Never,
        "The unit of the rates in the file";
    DateOrder "date-order" Reading, Choice(&["dmy", "mdy"]),
        Derived("from the whole column"), Never,
        "Whether 01/02/2024 has the day or the month first";
    From "from" Reading, Date, Derived("the first date"), Never,
        "The first date to use";
    To "to" Reading, Date, Derived("the last date"), Never,
        "The last date to use";
    Resample "resample" Reading, Choice(&["weekly", "monthly", "quarterly", "annual"]),
        Derived("none"), Never,
        "Keep the last rate of each period";
    Day "day" Reading, Count { min: 1, max: 31 }, Derived("the period's end"), Never,
        "The day of the month on which a resampled period ends";
    FillForward "fill-forward" Reading, Switch, Value("no"), Never,
        "Carry a rate into resampled periods that have no entry, for lists of policy changes";
    HistoryCompounding "history-compounding" Reading,
        Choice(&["annual", "semi-annual", "quarterly", "monthly", "continuous"]),
        Derived("continuous, which takes them unchanged"), Never,
        "The compounding of the rates in a history of one series";
    Dt "dt" TimeStep, Step, Derived("from the dates"), Always,
        "Years in every step between observations, or actual for days/365";
    Model "model" Fitting, Model, Value(DEFAULT_NAME), Always,
        "The short-rate model; all ranks the usual six on one history, and every ranks all that fit one";
    Method "method" Fitting, Choice(&["mle", "ols", "euler", "gmm", "martingale"]),
        Derived("mle, where the model has it"), Always,
        "Exact likelihood, least squares (divisor n - 2), the discrete Euler likelihood, the \
         generalised method of moments, or martingale estimating functions";
    Optimizer "optimizer" Fitting, Choice(&["nelder-mead", "lm"]), Value("nelder-mead"), Always,
        "The search: Nelder-Mead or Levenberg-Marquardt";
    Start "start" Fitting, Parameters, Derived("the regression estimates"), WithTheModel,
        "Where the search starts";
    Params "params" Fitting, Parameters, Derived("none"), OnlyByTheModel,
        "Parameters to hold fixed; the rest are fitted";
    R0 "r0" Market, Rate, Derived("the last observation, or from the curve"), Dated,
        "Today's short rate";
    RiskPrice "risk-price" Market, Number,
        Derived("0, or what joins a history to the curve"), OnlyByTheModel,
        "The market price of risk: the real-world drift exceeds the risk-neutral one by this times the volatility";
    Curve "curve" Quotes, File, Derived("none"), Always,
        "Today's curve: maturities and rates, a dated table of tenors, or EIOPA's workbook. For \
         a pack, repeat it as USD=FILE";
    CurveName "curve-name" Quotes, Text, Derived("the only curve"), Always,
        "The curve's column, such as Euro";
    Quotes "quotes" Quotes, Choice(&["zero", "par", "discount"]), Derived("what the file says"), NotFromAPanel,
        "Whether the rates by maturity are zero rates or par rates";
    Compounding "compounding" Quotes,
        Choice(&["annual", "semi-annual", "quarterly", "monthly", "continuous"]),
        Derived("what the file says, or annual"), NotFromAPanel,
        "The compounding of zero rates";
    CouponFrequency "coupon-frequency" Quotes, Count { min: 1, max: 13 },
        Derived("what the file says, or 1"), NotFromAPanel,
        "The coupons in a year, for par rates";
    Smooth "smooth" Quotes, Choice(&["nelson-siegel", "svensson"]), Derived("none"), Always,
        "Replace the curve by a smooth one that is fitted to its zero rates";
    ValuationDate "valuation-date" Quotes, Date, Derived("the curve file's date"), WithTheCurve,
        "Today's date; it picks the row of a dated table";
    OptionQuotes "option-quotes" Quotes, File, Derived("none"), Dated,
        "Caps or swaptions with a price or a normal volatility, to calibrate to";
    Regime "regime" Rules, Choice(&["2015", "2027"]), Derived("by the valuation date"), Always,
        "The Solvency II rules: those until 29 January 2027, or those from the next day";
    Currency "currency" Rules, Currency, Derived("the curve's"), Always,
        "The reporting currency, such as EUR; it picks the curve from EIOPA's workbook";
    Ufr "ufr" Rules, Rate => -0.01..=0.2, Derived("EIOPA's own, or none"), Always,
        "The ultimate forward rate; with it, quotes are made into the prescribed curve";
    Cra "cra" Rules, Rate => -0.01..=0.02, Derived("EIOPA's own, or 0"), Always,
        "The credit risk adjustment, which is taken off the quotes";
    Va "va" Rules, Adjustment => -0.05..=0.05, Derived("0"), Dated,
        "The volatility adjustment, for liabilities only; published takes EIOPA's";
    Llp "llp" Rules, Years, Derived("EIOPA's own, or 20; 10 for SEK"), Always,
        "The last liquid point of the 2015 rules, in years";
    ConvergencePeriod "convergence-period" Rules, Years,
        Derived("40, and not before year 60; 10 for SEK"), Always,
        "The years from there to the point where the 2015 curve has converged";
    Fsp "fsp" Rules, Years, Derived("20; 10 for SEK"), Always,
        "The first smoothing point of the 2027 rules, in years";
    ConvergenceSpeed "convergence-speed" Rules, Rate => 0.001..=1.0, Derived("11%; 40% for SEK"), Always,
        "How fast the 2027 curve nears the ultimate forward rate";
    PhaseIn "phase-in" Rules, Switch, Value("no"), Always,
        "Take that speed from the transition of 2027 to 2032";
    Cashflows "cashflows" Pack, File, Derived("none"), Dated,
        "A table with time (or date), assets and liabilities; may be repeated";
    Holdings "holdings" Pack, File, Derived("none"), Dated,
        "A list of bonds, with their market values if you have them; may be repeated";
    LiabilityModel "liability-model" Pack, File, Derived("none"), Dated,
        "Your own workbook, whose rb_out_liabilities is run on each curve";
    Entity "entity" Pack, Text, Derived("none"), Always,
        "The firm's name";
    Fx "fx" Pack, ExchangeRates, Derived("none"), Dated,
        "Units of the reporting currency for one of each other currency, as in USD=0.94,DKK=0.1345";
    JointCurrencies "joint-currencies" Pack, Currencies, Derived("none"), Always,
        "The euro and a currency pegged to it, whose losses the 2027 rules let you net";
    Approximate "approximate" Pack, Switch, Value("no"), Always,
        "Estimate the 2027 curves from EIOPA's finished curve";
    Stresses "stresses" Pack, File, Derived("none"), Always,
        "A table of your own shifts by tenor, of the UFR and of the volatility adjustment";
    RiskCorrectedSpread "risk-corrected-spread" OwnVa, Rate => -0.05..=0.1, Derived("none"), Dated,
        "EIOPA's spread, from which your own 2027 volatility adjustment is worked out";
    SpreadSensitivityRatio "spread-sensitivity-ratio" OwnVa, Number => 0.0..=1.0,
        Derived("from the assets and liabilities"), Dated,
        "The fall in fixed-income assets over the fall in the best estimate";
    VaScaling "va-scaling" OwnVa, Number => 0.0..=1.05, Derived("1"), Always,
        "Your approved factor on that spread, at most 1.05";
    CountrySpread "country-spread" OwnVa, Rate => -0.05..=0.2, Derived("none"), Dated,
        "The risk-corrected spread of your country in the euro";
    CountryDebtShare "country-debt-share" OwnVa, Rate => 0.0..=1.0, Derived("none"), Dated,
        "The share of debt in the assets of that country's insurers";
    ScrRunoff "scr-runoff" RiskMargin, NumberOrFile => 0.0..=f64::MAX, Derived("none"), Dated,
        "The requirement for non-hedgeable risks: a table by year from 0, or one figure that \
         runs off with the best estimate";
    CostOfCapital "cost-of-capital" RiskMargin, Rate => 0.0..=0.5,
        Derived("6%, or 4.75% from 2027"), Always,
        "The cost of capital";
    Taper "taper" RiskMargin, Number => 0.0..=1.0, Derived("1, or 0.96 from 2027"), Always,
        "Each year's capital counts for this share of the year's before";
    TaperFloor "taper-floor" RiskMargin, Number => 0.0..=1.0, Derived("0, or 0.5 from 2027"), Always,
        "The least share that any year's capital counts for";
    IlliquidityPremium "illiquidity-premium" Ifrs17, NumberOrFile => -0.05..=0.1,
        Derived("none"), Dated,
        "A rate, or a table by term, to add to the risk-free curve";
    LockedIn "locked-in" Ifrs17, File, Derived("none"), Always,
        "The dated discount curve at recognition; repeat it as SEGMENT=FILE";
    Columns "columns" Tables, Text, Derived("by their headers"), Always,
        "The headers of columns that are not recognised, as in time=Period,liabilities=NET_CF";
    Side "side" Tables, Choice(&["assets", "liabilities"]), Derived("what the file says"), Always,
        "The side of cash flows that do not say which they are";
    Timing "timing" Tables, Choice(&["start", "middle", "end"]), Derived("none"), Always,
        "When in a calendar year, a month or a numbered period its cash flow falls";
    Sign "sign" Tables, Choice(&["outgo", "income"]), Derived("outgo"), Always,
        "Whether a liability that is paid out is positive (outgo) or negative (income)";
    Engine "engine" Pricing, Choice(&["formula", "lattice", "monte-carlo"]),
        Derived("the formula where there is one"), Always,
        "How instruments are valued";
    TreeStep "tree-step" Curve, Years, Value("1"), Always,
        "The years in a step of the tree on the Tree sheet";
    Maturities "maturities" Curve, YearsList,
        Value("0.001,0.1,0.5,1,2,3,4,5,6,7,8,9,10,13,16,20,25,30"), Always,
        "The maturities of the yield curve, in years";
    Horizon "horizon" Simulation, Years, Value("10"), Always,
        "Years to simulate";
    Steps "steps" Simulation, Count { min: 1, max: 100_000 }, Value("400"), Always,
        "Time steps over the whole horizon";
    Measure "measure" Simulation, Choice(&["real-world", "risk-neutral"]),
        Derived("real-world, or risk-neutral for a fit to a curve"), Always,
        "Whether paths drift as history did, or as prices imply";
    Paths "paths" Simulation, Count { min: 1, max: 100_000_000 }, Value("50000"), Always,
        "The number of simulated paths";
    FirstPath "first-path" Simulation, Count { min: 1, max: CELL_INTEGER }, Value("1"), Always,
        "The number of the first path, to split a run across machines";
    Antithetic "antithetic" Simulation, Switch, Value("no"), Always,
        "Make each even path the mirror image of the one before";
    ParameterUncertainty "parameter-uncertainty" Simulation, Switch, Value("no"), Always,
        "Widen the forecast, by giving each path its own draw of the fitted parameters";
    Scheme "scheme" Draws, Choice(&["exact", "euler"]), Value("exact"), Always,
        "How the forecast, the scenarios and the bootstrap take a step";
    Seed "seed" Draws, Count { min: 0, max: CELL_INTEGER }, Value("1"), Always,
        "The seed of the random draws";
    Bootstrap "bootstrap" Uncertainty, Count { min: 0, max: 10_000_000 },
        Derived("10,000, or fewer for a long sample or a slow model"), Always,
        "Simulated samples to refit; 0 for none";
    BootstrapLength "bootstrap-length" Uncertainty, Count { min: 4, max: 1_000_000 },
        Derived("the sample's own"), Always,
        "Observations in each simulated sample";
    Tenors "tenors" Scenarios, YearsList, Derived("none"), Always,
        "The tenors of the yields in a scenario file, in years";
    Layout "layout" Scenarios, Choice(&["long", "academy", "academy-par", "wide"]), Value("long"), Always,
        "A row per scenario and time; the American Academy of Actuaries' file per tenor, of spot or \
         par yields; or a column per date, in Prophet's style";
    Yields "yields" ScenarioLayout, Text, Derived("zero"), Always,
        "The columns for each tenor: any of zero, par and price, as in zero,par";
    WideKeys "key-names" ScenarioLayout, Text, Derived("SIMULATION,ECONOMY,CLASS,MEASURE,OS_TERM"), Always,
        "The headers of the five key columns of the wide layout";
    LinesBeforeHeader "lines-before-header" ScenarioLayout, Count { min: 0, max: 10 }, Derived("0"), Always,
        "The lines that the wide layout writes before its header";
    Indices "indices" ScenarioSet, File, Derived("none"), Always,
        "A table of total-return indices, with their volatilities, risk premiums and correlations";
    RateFloor "rate-floor" ScenarioSet, Rate => -0.2..=0.1, Derived("none"), Always,
        "The lowest rate that real-world scenarios give";
    MatchMoments "match-moments" ScenarioSet, Switch, Value("no"), Always,
        "Rescale risk-neutral scenarios, so that even a small set reprices the curve";
    ScenarioSet "scenario-set" ScenarioSet, Choice(&["ny7", "ny7-2025"]), Derived("a model's paths"), Always,
        "New York's seven from --curve, by Regulation 126 or by the letter for 2025";
    Floor "floor" ScenarioSet, Choice(&["parallel", "proportional"]), Derived("parallel"), Always,
        "The floor of New York's seven";
    Threads "threads" Machine, Count { min: 1, max: 512 }, Derived("all cores"), Always,
        "Threads to use; results do not depend on it";
}
