//! `cargo xtask test`: every test, with no real driver allowed to be absent.

use anyhow::ensure;
use halfpixel::commands::drivers::{Sources, describe};
use halfpixel::console::{Exit, note};
use halfpixel_runner::Control;
use xshell::cmd;

use crate::setup;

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

        // `cargo test` may build this program anew, so its path is taken first.
        let xtask = std::env::current_exe()?;
        let shell = crate::shell()?;
        // Tests that would be ignored for want of a driver or a tool fail instead.
        let tests = cmd!(shell, "cargo test --workspace --locked --quiet")
            .env("HALFPIXEL_REQUIRE_ALL", "1")
            .run();
        let example =
            cmd!(shell, "cargo run --locked --quiet --example tiny-skia -- --quiet mapping/copy")
                .run();
        // Once plainly, and once with the Vulkan validation layer and GL's debug output.
        let snapshots = ["0", "1"]
            .map(|on| cmd!(shell, "{xtask} conform --check").env("HALFPIXEL_VALIDATE", on).run());
        let failures: Vec<_> =
            [tests, example].into_iter().chain(snapshots).filter_map(Result::err).collect();
        failures.iter().for_each(note);
        Ok(Exit::with_findings(!failures.is_empty()))
    }
}
