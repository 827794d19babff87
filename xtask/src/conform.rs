//! `cargo xtask conform`: `halfpixel conform`, and the snapshots.

use std::collections::HashSet;

use anyhow::ensure;
use halfpixel::commands::conform::{self, Run};
use halfpixel::console::{Exit, line};
use halfpixel_report::terminal::plain;
use halfpixel_runner::{Plan, Selection};
use halfpixel_snapshots::{Review, Scope, Store};
use halfpixel_spec::results::{CaseResult, Results};

use crate::wine::Wine;
use crate::{angle, setup};

/// Where a whole run leaves its results, unless told otherwise.
pub const RESULTS: &str = "target/halfpixel/results";

const DIFF_LINES_SHOWN: usize = 24;

#[derive(clap::Args, Default)]
pub struct Args {
    #[command(flatten)]
    pub conform: conform::Args,
    /// First install the software drivers that are missing
    #[arg(long)]
    pub setup: bool,
    /// Write no snapshot, and fail on any that is missing or changed
    #[arg(long)]
    pub check: bool,
    /// Run the Direct3D drivers under Wine, which is first prepared in a cache of about 3 GB
    #[arg(long)]
    wine: bool,
    /// Run ANGLE, which is first fetched into a cache
    #[arg(long)]
    angle: bool,
}

impl Args {
    pub fn run(mut self) -> anyhow::Result<Exit> {
        if self.setup {
            setup::drivers()?;
        }
        let args = &mut self.conform;
        let wine = self.wine.then(Wine::start).transpose()?;
        args.sources.extra.extend(wine.iter().flat_map(|wine| wine.drivers.clone()));
        if self.angle {
            args.sources.extra.extend(angle::prepare()?);
        }
        if args.drivers.is_empty() {
            args.drivers.extend(args.sources.extra.iter().filter_map(|launch| launch.name.clone()));
        }
        let whole = args.filters.is_empty() && args.shard.is_none() && args.suites.is_empty();
        // A snapshot folds a sweep into a few lines, so it can only be compared with all of it.
        let mut selection = args.selection();
        selection.whole_families = true;
        let mut run = args.execute(&selection)?;
        if whole && !self.check && run.tested_a_driver() {
            args.out.get_or_insert_with(|| crate::root().join(RESULTS));
        }
        let reviews =
            if args.suites.is_empty() { review(&run, whole, !self.check)? } else { Vec::new() };
        if !args.filters.is_empty() {
            let mut selection = args.selection();
            selection.shard = None;
            let plan = Plan::new(&selection)?;
            let wanted: HashSet<&str> =
                plan.selected().iter().map(|case| case.id.as_str()).collect();
            run.results
                .iter_mut()
                .for_each(|results| results.cases.retain(|case| wanted.contains(case.id.as_str())));
        }

        let reviewed = |results: &Results, case: &CaseResult| {
            reviews
                .iter()
                .any(|(driver, review)| *driver == results.driver.id && review.records(case))
        };
        let flags = [(self.wine, " --wine"), (self.angle, " --angle")]
            .map(|(set, flag)| if set { flag } else { "" });
        let exit =
            args.report(&run, &format!("cargo xtask conform{}", flags.concat()), &reviewed)?;
        ensure!(
            run.tested_a_driver() || !self.check,
            "--check needs a driver; `cargo xtask conform --setup` installs some"
        );
        if !run.tested_a_driver() {
            line("Next: `cargo xtask conform --setup` installs the software drivers.");
        } else if !args.suites.is_empty() {
            line("Cases from --suite have no snapshots.");
        }
        let changed = !reviews.is_empty() && tell(&reviews, self.check);
        Ok(Exit::with_findings(changed || exit == Exit::Findings))
    }
}

fn review(run: &Run, whole: bool, write: bool) -> anyhow::Result<Vec<(String, Review)>> {
    let mut order = Vec::new();
    if !whole {
        order.extend(
            Plan::new(&Selection::default())?.selected().iter().map(|case| case.family.id.clone()),
        );
        order.dedup();
    }
    let scope = Scope { partial: (!whole).then_some(&order), write };
    let tested =
        run.results.iter().filter(|results| results.driver.id != "reference" && !run.interrupted());
    tested
        .map(|results| Ok((results.driver.id.clone(), Store::default().review(results, scope)?)))
        .collect()
}

/// Prints what differs and what to do next. Returns whether that is something to act on.
fn tell(reviews: &[(String, Review)], check: bool) -> bool {
    let (new, known): (Vec<_>, Vec<_>) = reviews.iter().partition(|(_, review)| review.is_new);
    let differences: Vec<_> = known.iter().flat_map(|(_, review)| &review.differences).collect();
    if let Some((name, diff)) = differences.first() {
        line(format_args!("\nsnapshots/{name}.snap:"));
        diff.lines().take(DIFF_LINES_SHOWN).for_each(|text| line(plain(&format!("  {text}"))));
        if diff.lines().count() > DIFF_LINES_SHOWN {
            line("  ...");
        }
        let names: Vec<&str> = differences.iter().map(|(name, _)| name.as_str()).collect();
        line(format_args!("Snapshots that are changed or missing: {}", names.join(", ")));
    }
    for (driver, _) in &new {
        let state = if check { "it has no snapshots" } else { "its snapshots are pending" };
        line(format_args!("{driver} is a new driver: {state}."));
    }
    line(match (new.is_empty() && differences.is_empty(), check) {
        (true, _) => "All snapshots match. Next: `cargo xtask publish` writes the tables.",
        (false, true) => "Next: run without --check, then `cargo insta review`.",
        (false, false) => "Next: `cargo insta review` (from `cargo install cargo-insta`).",
    });
    !differences.is_empty() || (check && !new.is_empty())
}
