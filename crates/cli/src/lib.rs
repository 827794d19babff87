//! The `halfpixel` command: arguments in, calls out.
//!
//! This library is shared with the checkout's `xtask` and is not an interface of its own. To build
//! on halfpixel, use `halfpixel-spec` and `halfpixel-trials`.

#[doc(hidden)]
pub mod commands;
#[doc(hidden)]
pub mod console;

use std::process::ExitCode;

use clap::Parser;

/// Finds out where a graphics driver puts pixels and texels, and whether its API allows that.
///
/// Exit status: 0 nothing to act on, 1 something to act on, 2 could not do what was asked.
#[derive(Parser)]
#[command(name = "halfpixel", version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

/// Runs the command that the process was started with.
#[doc(hidden)]
pub fn main() -> ExitCode {
    console::finish(Cli::parse().command.run())
}
