//! `halfpixel list`.

use std::path::PathBuf;

use halfpixel_report::terminal::plain;
use halfpixel_runner::{Plan, Selection};

use crate::console::{Exit, print};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A suite, a family, a case, or any part of an id
    #[arg(value_name = "FILTER")]
    filters: Vec<String>,
    /// Use these case files in place of the catalog
    #[arg(long = "suite", value_name = "FILE_OR_DIR")]
    suites: Vec<PathBuf>,
    /// List families with their purpose, not cases
    #[arg(long)]
    about: bool,
}

impl Args {
    pub(crate) fn run(self) -> anyhow::Result<Exit> {
        let mut selection = Selection::default();
        (selection.filters, selection.suites) = (self.filters, self.suites);
        let plan = Plan::new(&selection)?;
        let mut lines: Vec<String> = (plan.selected().iter())
            .map(|case| match self.about {
                true => format!("{}\n    {}\n", case.family.id, case.family.about),
                false => format!("{}\n", case.id),
            })
            .collect();
        lines.dedup();
        print(plain(&lines.concat()));
        Ok(Exit::Clean)
    }
}
