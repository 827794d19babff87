//! `halfpixel card`.

use std::path::PathBuf;

use anyhow::anyhow;
use halfpixel_analysis::diagnose::card;
use halfpixel_runner::write_atomically;
use halfpixel_spec::load::encode_png;

use crate::console::{Exit, note};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Its size in pixels
    #[arg(long, value_name = "WIDTHxHEIGHT", default_value = "64x64", value_parser = size)]
    size: [u32; 2],
    /// The file to write
    #[arg(long, value_name = "FILE.png", default_value = "card.png")]
    out: PathBuf,
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    match text.split_once(['x', 'X']).map(|(width, height)| (width.parse(), height.parse())) {
        Some((Ok(width), Ok(height))) => Ok([width, height]),
        _ => Err("expected a size such as 64x48"),
    }
}

impl Args {
    pub(crate) fn run(self) -> anyhow::Result<Exit> {
        write_atomically(&self.out, &encode_png(&card(self.size)?).map_err(|why| anyhow!(why))?)?;
        note(format_args!("wrote {}", self.out.display()));
        Ok(Exit::Clean)
    }
}
