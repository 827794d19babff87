//! Output and exit codes.

use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

use anstyle::AnsiColor;
use halfpixel_report::terminal::plain;

/// How a command that could do its work ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Status 0.
    Clean,
    /// Status 1: there is something to act on.
    Findings,
}

impl Exit {
    /// `Findings` if there are any.
    pub fn with_findings(any: bool) -> Self {
        if any { Self::Findings } else { Self::Clean }
    }
}

/// Prints to stdout, in color where that is wanted. A closed pipe is no error: the work goes on,
/// so that files are still written and the exit status still holds.
pub fn print(text: impl Display) {
    let _ = write!(anstream::stdout().lock(), "{text}");
}

/// Prints a line to stdout.
pub fn line(text: impl Display) {
    print(format_args!("{text}\n"));
}

/// Prints a line to stderr.
pub fn note(text: impl Display) {
    let _ = writeln!(anstream::stderr().lock(), "{text}");
}

/// The process's exit code. An error is printed, and is status 2.
pub fn finish(result: anyhow::Result<Exit>) -> ExitCode {
    match result {
        Ok(Exit::Clean) => ExitCode::SUCCESS,
        Ok(Exit::Findings) => ExitCode::from(1),
        Err(error) => {
            let red = AnsiColor::Red.on_default().bold();
            note(format_args!("{red}error:{red:#} {}", plain(&format!("{error:#}"))));
            ExitCode::from(2)
        }
    }
}
