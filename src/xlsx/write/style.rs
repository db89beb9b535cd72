//! How cells look: one format for each kind of quantity, and one look for each role.

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder};

pub const PALETTE: [u32; 6] = [0x0072B2, 0xD55E00, 0x009E73, 0xE69F00, 0x56B4E9, 0xCC79A7];
pub const GREY: u32 = 0x595959;
pub const NAVY: u32 = 0x1F3A5F;
pub const LIGHT_GREY: u32 = 0xD9D9D9;

/// The height of an ordinary row.
pub const ROW_PIXELS: u32 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Text, which is aligned left.
    Text,
    /// A word in a column of numbers.
    Word,
    /// Text that wraps within its cell.
    Prose,
    /// Whatever is typed, with all its digits.
    General,
    Rate,
    /// Discount factors, speeds and other plain numbers.
    Factor,
    Statistic,
    Years,
    /// Years that may be as short as a day.
    Term,
    Count,
    Date,
    Scientific,
    /// A number that is too small for six decimals to show.
    Small,
    BasisPoints,
    Money,
    /// Money with two decimals.
    Cents,
}

impl Kind {
    pub(super) fn number_format(self) -> &'static str {
        match self {
            Self::Text | Self::Word | Self::Prose | Self::General => "General",
            Self::Rate => "0.000%",
            Self::Factor => "0.000000",
            Self::Statistic => "0.0000",
            Self::Years => "0.00",
            Self::Term => "0.000",
            Self::Count => "#,##0",
            Self::Date => "yyyy-mm-dd",
            Self::Scientific => "0.0E+00",
            Self::Small => "0.0000E+00",
            Self::BasisPoints => "0.0",
            Self::Money => "#,##0",
            Self::Cents => "#,##0.00",
        }
    }

    /// Chooses the format for a column of amounts, given the largest of them.
    pub fn of_amounts(largest: f64) -> Self {
        match largest.abs() {
            1e5.. => Self::Money,
            500.0.. => Self::Cents,
            _ => Self::Factor,
        }
    }

    /// A figure too large for its column would show as ####.
    pub(super) fn fitting(self, number: f64) -> Self {
        let largest = match self {
            Self::Rate => 1e3,
            Self::Factor => 1e4,
            Self::Statistic | Self::Years => 1e7,
            Self::Money => 1e14,
            Self::Cents | Self::BasisPoints => 1e9,
            _ => f64::INFINITY,
        };
        if number.abs() < largest {
            self
        } else {
            Self::Scientific
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Look {
    Plain,
    Strong,
    /// The user may type here.
    Input,
    /// The value was computed by ratebook, and is not live.
    Engine,
    Title,
    Heading,
    Header,
    Note,
    Warning,
}

/// Arial has a free twin of the same widths, so pages break alike on every system.
pub const FONT: &str = "Arial";

pub(super) fn base() -> Format {
    Format::new().set_font_name(FONT).set_font_size(10)
}

pub(super) fn format(look: Look, kind: Kind) -> Format {
    let format = base()
        .set_num_format(kind.number_format())
        .set_align(FormatAlign::VerticalCenter);
    let format = match kind {
        Kind::Text => format.set_align(FormatAlign::Left),
        Kind::Prose => format.set_align(FormatAlign::Left).set_text_wrap(),
        _ => format.set_align(FormatAlign::Right),
    };

    match look {
        Look::Plain => format,
        Look::Strong => format.set_bold(),
        Look::Input => format
            .set_font_color(0x0000FF)
            .set_background_color(0xFFF9DB)
            .set_border(FormatBorder::Thin)
            .set_border_color(LIGHT_GREY),
        Look::Engine => format.set_font_color(GREY).set_italic(),
        Look::Title => format.set_bold().set_font_size(16).set_font_color(NAVY),
        Look::Heading => format
            .set_bold()
            .set_font_size(11)
            .set_font_color(NAVY)
            .set_border_bottom(FormatBorder::Thin)
            .set_border_bottom_color(NAVY),
        Look::Header => format
            .set_bold()
            .set_font_color(0xFFFFFF)
            .set_background_color(NAVY)
            .set_text_wrap(),
        Look::Note if matches!(kind, Kind::Text | Kind::Prose) => {
            format.set_font_color(GREY).set_font_size(9).set_indent(1)
        }
        Look::Note => format.set_font_color(GREY).set_font_size(9),
        Look::Warning => format.set_font_color(0x9C3D00),
    }
}

/// Pairs each verdict with its colours.
pub(super) fn verdict_formats() -> [(&'static str, Format); 3] {
    let coloured = |font: u32, fill: u32| {
        Format::new()
            .set_font_color(font)
            .set_background_color(fill)
    };
    [
        ("OK", coloured(0x00573F, 0xD5F0E6)),
        ("EDITED", coloured(0x6B4A00, 0xFFE0B2)),
        ("FAIL", coloured(0xFFFFFF, 0xB3261E)),
    ]
}
