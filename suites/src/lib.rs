//! The catalog: every case file in the folders beside this crate's manifest, embedded.

mod formulas;

use std::path::Path;

use halfpixel_spec::Case;
use halfpixel_spec::load::{LoadError, decode_text, parse_cases};

/// Each file's suite, name and content.
const FILES: &[(&str, &str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// Every case, suite by suite.
pub fn catalog() -> Result<Vec<Case>, LoadError> {
    let mut cases = Vec::new();
    for (suite, name, bytes) in FILES {
        let path = Path::new("suites").join(suite).join(name);
        let text =
            decode_text(bytes.to_vec()).map_err(|reason| LoadError::in_file(&path, &reason))?;
        cases.extend(parse_cases(&text, &path, suite)?);
    }
    cases.extend(formulas::cases());
    Ok(cases)
}
