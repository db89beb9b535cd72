//! The console window that Windows opens for a program that is started from Explorer.
//!
//! It closes when the program ends, so whatever must be read there needs a wait.

use super::{console, report};
use crate::jobs;
use crate::output::Destination;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

/// Each starter workbook has its template, its file's name and its use.
const STARTERS: [(&str, &str, &str); 4] = [
    (
        "input",
        "start-fit.xlsx",
        "fit a model to a history of rates",
    ),
    ("pack", "start-pack.xlsx", "build a Solvency II pack"),
    (
        "scenarios",
        "start-scenarios.xlsx",
        "make a file of scenarios",
    ),
    (
        "project",
        "start-project.xlsx",
        "run your own model over scenarios",
    ),
];

/// Says whether no shell shares the console. A script that redirects either end has no one to wait for.
pub fn is_our_own() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal() && is_alone_in_console()
}

#[cfg(windows)]
fn is_alone_in_console() -> bool {
    // The list comes padded with zeros.
    let processes = win32console::console::WinConsole::get_process_list();
    processes.is_ok_and(|ids| ids.iter().filter(|id| **id != 0).count() == 1)
}

#[cfg(not(windows))]
fn is_alone_in_console() -> bool {
    false
}

fn say(text: &str) {
    let _ = console::print(text);
}

fn next_key() -> Option<char> {
    match ::console::Term::stdout().read_key() {
        Ok(::console::Key::Char(letter)) => Some(letter),
        _ => None,
    }
}

pub fn wait_for_a_key() {
    say("\nPress any key to close this window.");
    next_key();
}

/// Offers the starter workbooks to someone who has started the program with no file.
pub fn offer_starters() -> u8 {
    let program = std::env::current_exe().ok();
    let folder: PathBuf = program
        .as_deref()
        .and_then(Path::parent)
        .map(Path::to_owned)
        .unwrap_or_default();
    say(
        "ratebook works on the files that you drop on its icon: a file of rates, or one of these\nstarter workbooks.\n",
    );
    for (_, name, purpose) in STARTERS {
        say(&format!("  {name:<22} to {purpose}"));
    }
    say(&format!(
        "\nPress Y to write them into {}, or any other key to close.",
        folder.display()
    ));
    if !matches!(next_key(), Some('y' | 'Y')) {
        return 0;
    }

    let mut highest_code = 0;
    for (template, name, _) in STARTERS {
        let file = folder.join(name);
        if file.exists() {
            say(&format!("{name} is there already, and is left as it is."));
        } else {
            let written = jobs::new(Some(template), Some(&Destination::new(file)));
            highest_code = highest_code.max(report::outcome(&written, false));
        }
    }
    say("\nOpen one, follow its first sheet, save it, and drop it on ratebook.");
    wait_for_a_key();
    highest_code
}
