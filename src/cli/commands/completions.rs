use super::command::Command;
use crate::error::{Error, Result};
use crate::results::{JobResult, Outcome};
use clap::{Arg, ArgMatches, value_parser};
use clap_complete::Shell;

/// The script describes every command, so the list of commands supplies the job.
pub const fn command(job: fn(&ArgMatches) -> Result<Outcome>) -> Command {
    Command {
        name: "completions",
        about: "Print the script that completes commands and flags in a shell",
        examples: &[
            "bash > ~/.local/share/bash-completion/completions/ratebook",
            "powershell | Out-String | Invoke-Expression",
        ],
        arguments,
        common: &[],
        settings: &[],
        job,
    }
}

fn arguments() -> Vec<Arg> {
    vec![
        Arg::new("SHELL")
            .required(true)
            .value_parser(value_parser!(Shell))
            .help("The shell"),
    ]
}

pub fn job(matches: &ArgMatches, mut program: clap::Command) -> Result<Outcome> {
    let shell = *matches
        .get_one::<Shell>("SHELL")
        .ok_or_else(|| Error::usage("Name a shell."))?;
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut program, "ratebook", &mut script);
    let script = String::from_utf8_lossy(&script).into_owned();
    Ok(Outcome::new(JobResult::Script(script), Vec::new()))
}
