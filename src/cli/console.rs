//! Printing to consoles, pipes and files that may not read UTF-8.

use std::borrow::Cow;
use std::io::{self, IsTerminal, Write};

/// ratebook's own symbols. The letters of a user's names are left alone, so that they can be given
/// back to a flag.
const SPELLED_OUT: &[(char, &str)] = &[
    ('α', "alpha"),
    ('γ', "gamma"),
    ('λ', "lambda"),
    ('μ', "mu"),
    ('ρ', "rho"),
    ('σ', "sigma"),
    ('Δ', "d"),
    ('−', "-"),
    ('κ', "kappa"),
    ('×', "x"),
    ('±', "+/-"),
    ('²', "^2"),
    ('√', "sqrt "),
    ('…', "..."),
    ('₀', "0"),
    ('₁', "1"),
];

/// A reader that stops early, such as `head`, is no failure.
pub fn print(text: &str) -> io::Result<()> {
    write_line(io::stdout().lock(), text).or_else(|error| {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Ok(())
        } else {
            Err(error)
        }
    })
}

pub fn print_to_stderr(text: &str) {
    let _ = write_line(io::stderr().lock(), text);
}

fn write_line(mut stream: impl Write + IsTerminal, text: &str) -> io::Result<()> {
    let text = if reads_unicode(&stream) {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(spelled_out(text))
    };
    // A control character in a file's name could move the cursor, or rewrite what is shown.
    let is_control = |c: char| c.is_control() && !matches!(c, '\n' | '\t');
    writeln!(stream, "{}", text.replace(is_control, "?"))
}

/// A Windows console takes UTF-16 whatever its code page, but what reads a pipe there assumes that
/// code page.
fn reads_unicode(stream: &impl IsTerminal) -> bool {
    if cfg!(windows) {
        return stream.is_terminal();
    }
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()));
    locale.is_some_and(|locale| locale.to_lowercase().replace('-', "").contains("utf8"))
}

fn spelled_out(text: &str) -> String {
    SPELLED_OUT
        .iter()
        .fold(text.to_owned(), |text, (symbol, plain)| {
            text.replace(*symbol, plain)
        })
}
