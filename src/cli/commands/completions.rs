use super::Command;
use crate::error::{Error, Result};
use crate::results::{JobResult, Outcome};
use clap::{Arg, ArgMatches, value_parser};
use clap_complete::Shell;

pub const COMMAND: Command = Command {
    name: "completions",
    about: "Print the script that completes commands and flags in a shell",
    examples: &[
        "bash > ~/.local/share/bash-completion/completions/ratebook",
        "powershell | Out-String | Invoke-Expression",
    ],
    arguments,
    settings: &[],
    job,
};

fn arguments() -> Vec<Arg> {
    vec![
        Arg::new("SHELL")
            .required(true)
            .value_parser(value_parser!(Shell))
            .help("The shell"),
    ]
}

fn job(matches: &ArgMatches) -> Result<Outcome> {
    let shell = *matches
        .get_one::<Shell>("SHELL")
        .ok_or_else(|| Error::usage("Name a shell."))?;
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut super::program(), "ratebook", &mut script);
    let script = String::from_utf8_lossy(&script).into_owned();
    Ok(Outcome::new(JobResult::Script(script), Vec::new()))
}
