//! `cargo xtask test`: every test, with no real driver allowed to be absent.

use anyhow::ensure;
use halfpixel::commands::drivers::{Sources, describe};
use halfpixel::console::Exit;
use halfpixel_runner::Control;
use xshell::cmd;

use crate::{conform, setup};

#[derive(clap::Args)]
pub struct Args {
    /// First install the software drivers and the tools that are missing
    #[arg(long)]
    setup: bool,
}

impl Args {
    pub fn run(self) -> anyhow::Result<Exit> {
        if self.setup {
            setup::drivers()?;
            setup::apt(&["chromium", "vulkan-validationlayers"])?;
        }
        let found = Sources::default().find(&[], Control::default())?;
        let absent: Vec<String> = found.absent.iter().map(describe).collect();
        ensure!(
            absent.is_empty(),
            "the tests need the real drivers; --setup installs them\n{}",
            absent.join("\n")
        );
        ensure!(!found.drivers.is_empty(), "the tests need a real driver, and there is none");
        drop(found);

        let shell = crate::shell()?;
        // Tests that would be ignored for want of a driver or a tool fail instead.
        let tests = cmd!(shell, "cargo test --workspace --locked --quiet")
            .env("HALFPIXEL_REQUIRE_ALL", "1")
            .run();
        let snapshots = conform::Args { check: true, ..Default::default() }.run()?;
        Ok(Exit::with_findings(tests.is_err() || snapshots == Exit::Findings))
    }
}
