//! `halfpixel diff`.

use std::path::PathBuf;

use halfpixel_report::{Comparison, terminal};
use halfpixel_spec::results::Results;

use crate::console::{Exit, line, print};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The earlier result file or folder
    old: PathBuf,
    /// The later one. Drivers are paired by id; two single results are compared whatever their ids
    new: PathBuf,
}

impl Args {
    pub(crate) fn run(self) -> anyhow::Result<Exit> {
        let (old, new) = (Results::read_all(&[self.old])?, Results::read_all(&[self.new])?);
        let paired = |a: &Results, b: &Results| {
            a.driver.id == b.driver.id || (old.len(), new.len()) == (1, 1)
        };
        let mut differs = false;
        for results in &new {
            let comparison = Comparison::new(old.iter().find(|old| paired(old, results)), results);
            print(terminal::changes(&comparison));
            differs |= comparison.has_changes();
        }
        for results in old.iter().filter(|old| !new.iter().any(|new| paired(old, new))) {
            line(terminal::plain(&format!("{} is only in the old results", results.driver.id)));
        }
        Ok(Exit::with_findings(differs))
    }
}
