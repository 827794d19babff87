//! `cargo xtask publish`: the site for this checkout's results.

use std::path::PathBuf;

use halfpixel::commands::report;
use halfpixel::console::Exit;

use crate::conform;

#[derive(clap::Args)]
pub struct Args {
    /// Result files or folders. Without any, the drivers are run first
    #[arg(value_name = "RESULTS")]
    results: Vec<PathBuf>,
    /// Where the site goes [default: target/halfpixel/site]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Args {
    pub fn run(mut self) -> anyhow::Result<Exit> {
        if self.results.is_empty() {
            // Findings are what is published, so they are no reason to stop.
            let mut run = conform::Args::default();
            run.conform.out = Some(crate::root().join(conform::RESULTS));
            self.results.extend(run.conform.out.clone());
            run.run()?;
        }
        report::publish(
            &self.results,
            &self.out.unwrap_or_else(|| crate::root().join("target/halfpixel/site")),
        )
    }
}
