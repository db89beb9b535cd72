//! Writes the command reference from the definitions, and holds the page in `docs` to it.

use super::commands::{COMMANDS, Command, TASKS};
use super::{files, flags};
use crate::request::{Group, TABLE};
use clap::Arg;

const INTRODUCTION: &str = "\
# Commands

<!-- Generated from the code. To renew it: RATEBOOK_BLESS=1 cargo test --release --lib reference -->

Every command takes `--help`, and `--json` for [one JSON object](scripting.md#json) in place of its summary.
INPUT is a workbook, delimited text, one of ratebook's own workbooks, or `-` for standard input.
";

const ABOUT_SETTINGS: &str = "\
## Settings

The flag `--risk-price` is `risk_price` in JSON and `rb_set_risk_price` in a workbook; the others follow suit.
A flag overrides the input's Settings sheet, and that overrides the default. The value `default`, as in
`--va default`, clears the sheet's value for any setting but a sheet's, a series' or a curve's name.
Rates may be written `0.03`, `3%` or `300bp`, and years `0.25` or `1/4`. A bare `3` means 300%.
";

fn table(arguments: impl IntoIterator<Item = Arg>) -> String {
    let mut command = clap::Command::new("")
        .disable_help_flag(true)
        .args(arguments);
    command.build();
    let rows = command.get_arguments().map(|argument| {
        let help = argument
            .get_help()
            .map(ToString::to_string)
            .unwrap_or_default();
        let (meaning, default) = help.split_once(" [default: ").unwrap_or((&help, ""));
        let short = argument
            .get_short()
            .map(|letter| format!("-{letter}, "))
            .unwrap_or_default();
        let default = if argument.is_required_set() {
            "required"
        } else {
            default.trim_end_matches(']')
        };
        format!(
            "| `{short}{}` | {meaning} | {default} |\n",
            argument.to_string().replace('|', "\\|")
        )
    });
    format!(
        "| Argument | Meaning | Default |\n| --- | --- | --- |\n{}",
        rows.collect::<String>()
    )
}

fn link(group: &Group) -> String {
    let anchor = group
        .title()
        .to_lowercase()
        .replace('\'', "")
        .replace(' ', "-");
    format!("[{}](#{anchor})", group.title())
}

fn section(command: &Command) -> String {
    let settings = match command.settings {
        [] => String::new(),
        groups => format!(
            "Settings: {}.\n\n",
            groups.iter().map(link).collect::<Vec<_>>().join(", ")
        ),
    };
    let arguments = table((command.arguments)());
    let examples = command.examples().collect::<Vec<_>>().join("\n");
    format!(
        "## {}\n\n{}.\n\n{arguments}\n{settings}```sh\n{examples}\n```\n",
        command.name, command.about
    )
}

fn page() -> String {
    let mut groups: Vec<Group> = TABLE.iter().map(|setting| setting.group).collect();
    groups.dedup();
    let settings = groups.iter().map(|group| {
        format!(
            "### {}\n\n{}",
            group.title(),
            table(flags::of_settings(&[*group]))
        )
    });
    let of_a_file = format!(
        "## A file alone\n\n{}. See [Without a terminal](without-a-terminal.md).\n\n{}\n```sh\n{}\n```\n",
        files::ABOUT,
        table(files::arguments()),
        files::EXAMPLES.join("\n")
    );
    let parts = [INTRODUCTION.to_owned(), of_a_file]
        .into_iter()
        .chain(COMMANDS.iter().map(section));
    parts
        .chain([ABOUT_SETTINGS.to_owned()])
        .chain(settings)
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn the_page_is_what_the_code_gives() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/commands.md");
    if std::env::var_os("RATEBOOK_BLESS").is_some() {
        std::fs::write(path, page()).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == page(),
        "docs/commands.md is out of date; its first lines say how to renew it"
    );
}

#[test]
fn every_example_is_accepted() {
    super::commands::program().debug_assert();
    for command in COMMANDS {
        assert!(
            command.examples().next().is_some(),
            "{} has no example",
            command.name
        );
        for example in command.examples() {
            let typed = example
                .split(['>', '|'])
                .next()
                .unwrap()
                .replace("\"3 Mo\"", "3Mo");
            let matches = super::commands::program().try_get_matches_from(typed.split_whitespace());
            let matches = matches.unwrap_or_else(|error| panic!("{example}: {error}"));
            flags::settings(matches.subcommand().unwrap().1)
                .unwrap_or_else(|error| panic!("{example}: {error}"));
        }
    }
}

#[test]
fn the_help_lists_every_command_and_common_flag() {
    let mut listed: Vec<&str> = TASKS
        .iter()
        .flat_map(|(_, names)| names.iter().copied())
        .collect();
    let mut names: Vec<&str> = COMMANDS.iter().map(|command| command.name).collect();
    listed.sort_unstable();
    names.sort_unstable();
    assert_eq!(listed, names);

    for command in COMMANDS {
        let definition = command.definition();
        let common = definition
            .get_arguments()
            .filter(|flag| flag.get_help_heading() == Some("Most used"));
        assert_eq!(common.count(), command.common.len(), "{}", command.name);
    }
}
