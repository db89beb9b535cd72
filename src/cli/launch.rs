//! Opening a finished file in the user's own program.

use crate::error::Warning;
use crate::results::Outcome;
use std::io;
use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

/// A launcher that fails does so at once. One that works may not return until the user closes the
/// program.
const PATIENCE: Duration = Duration::from_secs(2);

/// Opens the first file that a job wrote, and warns if that fails.
pub fn show_result(outcome: &mut Outcome) {
    let failure = outcome.written.first().and_then(|file| show(file).err());
    outcome.warnings.extend(failure);
}

fn show(file: &Path) -> Result<(), Warning> {
    // An absolute path cannot be taken for a flag or a URL.
    std::path::absolute(file)
        .and_then(|file| start(&file))
        .map_err(|_| {
            let message = format!(
                "{} was written, but no program could be started for it. Open it yourself.",
                file.display()
            );
            Warning::new("not-opened", message)
        })
}

fn start(file: &Path) -> io::Result<()> {
    if cfg!(windows) {
        // This calls the shell's API, so no interpreter reads the % or & in a file's name.
        return open::that_detached(file);
    }
    let file = file.to_owned();
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || sender.send(open::that(file)))?;
    receiver.recv_timeout(PATIENCE).unwrap_or(Ok(()))
}
