//! What each command declares about itself.

use crate::cli::flags;
use crate::error::Result;
use crate::request::Group;
use crate::results::Outcome;
use clap::{Arg, ArgMatches};

pub struct Command {
    pub name: &'static str,
    pub about: &'static str,
    pub(super) examples: &'static [&'static str],
    pub arguments: fn() -> Vec<Arg>,
    /// The help shows the flags of these settings first.
    pub common: &'static [&'static str],
    /// The command takes the flags of these groups.
    pub settings: &'static [Group],
    pub(super) job: fn(&ArgMatches) -> Result<Outcome>,
}

/// The examples go into the template because clap wraps all other text, and a wrapped command
/// cannot be pasted.
pub fn help_with(body: &str, examples: impl Iterator<Item = impl AsRef<str>>) -> String {
    let head =
        format!("{{about-with-newline}}\n{{usage-heading}} {{usage}}\n\n{body}\n\nExamples:");
    examples.fold(head, |text, example| text + "\n  " + example.as_ref())
}

impl Command {
    pub fn examples(&self) -> impl Iterator<Item = String> {
        self.examples.iter().map(|example| {
            format!("ratebook {} {example}", self.name)
                .trim_end()
                .to_owned()
        })
    }

    pub fn definition(&self) -> clap::Command {
        let place = |flag: &Arg| self.common.iter().position(|name| flag.get_id() == name);
        let (mut common, others): (Vec<Arg>, Vec<Arg>) =
            flags::of_settings(self.settings).partition(|flag| place(flag).is_some());
        common.sort_by_key(place);

        clap::Command::new(self.name)
            .about(self.about)
            .help_template(help_with("{all-args}", self.examples()))
            .args((self.arguments)())
            .args(
                common
                    .into_iter()
                    .map(|flag| flag.help_heading("Most used")),
            )
            .args(others)
    }
}
