//! A result file: everything that one run found out about one driver.
//!
//! Reports read nothing else, so a file holds every pixel and sentence that they show.

mod measured;
mod picture;

use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use measured::{Bits, Measured, Row};
pub use picture::Picture;

use crate::{Api, Clause, Device};

/// The version of the file format that this crate writes, and the newest that it reads.
pub const FORMAT: u32 = 1;

/// Result files are refused above this size. The whole catalog takes a few megabytes.
const LARGEST_FILE: u64 = 1 << 30;

/// What one run found out about one driver.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Results {
    /// The version of this file's format.
    pub format: u32,
    /// The version of halfpixel that wrote it.
    #[serde(default)]
    pub tool: String,
    /// A checksum of the catalog's cases. Results with different ones are not comparable.
    #[serde(default)]
    pub catalog: String,
    /// When the run started, in UTC (RFC 3339).
    #[serde(default)]
    pub date: String,
    /// The operating system and architecture.
    #[serde(default)]
    pub os: String,
    /// The run was interrupted, and cases are missing.
    #[serde(default)]
    pub incomplete: bool,
    /// `[k, n]` if this is part k of n.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<[u32; 2]>,
    /// What was tested.
    pub driver: Driver,
    /// What it was measured to do.
    #[serde(default)]
    pub conventions: Measured,
    /// The purpose and clause of each family of cases.
    #[serde(default)]
    pub families: Vec<FamilyInfo>,
    /// The cases, in catalog order.
    pub cases: Vec<CaseResult>,
}

/// A tested driver.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Driver {
    /// Such as `gl-llvmpipe`.
    pub id: String,
    /// The device's own name.
    pub name: String,
    /// The driver's version.
    pub version: String,
    /// The API whose rules it was held to.
    #[serde(default)]
    pub api: Option<Api>,
    /// The results describe wgpu plus the driver.
    #[serde(default)]
    pub through_wgpu: bool,
    /// It draws on the CPU.
    #[serde(default)]
    pub software: bool,
    /// The translation layer that implements its API, if any.
    #[serde(default)]
    pub layer: Option<String>,
}

impl From<&Device> for Driver {
    fn from(device: &Device) -> Self {
        Self {
            id: device.id.clone(),
            name: device.name.clone(),
            version: device.version.clone(),
            api: Some(device.api),
            through_wgpu: device.through_wgpu,
            software: device.software,
            layer: device.layer.clone(),
        }
    }
}

/// What the cases of one sweep share.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct FamilyInfo {
    /// `suite/name`.
    pub id: String,
    /// Its place among all families of the run, of every shard.
    pub index: usize,
    /// Why it matters.
    pub about: String,
    /// What this driver's specification requires of it.
    pub clause: Clause,
    /// The last bit of a CPU's arithmetic can decide its pixels.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub cpu_dependent: bool,
}

impl FamilyInfo {
    /// `family`, as the `index`th of a run under `rules`.
    pub fn new(family: &crate::Family, index: usize, rules: &crate::Rules) -> Self {
        let clause = rules.clause(family.topic);
        let (id, about) = (family.id.clone(), family.about.clone());
        Self { id, index, about, clause, cpu_dependent: family.cpu_dependent }
    }
}

/// One case on one driver.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct CaseResult {
    /// `suite/name`, then `/parameter=value,...` within a sweep.
    pub id: String,
    /// The verdict.
    pub verdict: Verdict,
    /// Why it is a `fail` or a `varies`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<Cause>,
    /// The first illegal pixel, the missing feature, the API's error, or how the worker ended.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
    /// What was drawn, if anything was.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub picture: Option<Picture>,
}

impl CaseResult {
    /// A result with nothing but its verdict.
    pub fn new(id: impl Into<String>, verdict: Verdict) -> Self {
        Self { id: id.into(), verdict, cause: None, detail: None, picture: None }
    }

    /// The id's first part.
    pub fn suite(&self) -> &str {
        self.id.split('/').next().unwrap_or_default()
    }

    /// The id's first two parts.
    pub fn family(&self) -> &str {
        self.id.match_indices('/').nth(1).map_or(&self.id, |(end, _)| &self.id[..end])
    }

    /// The rest of the id. Empty outside a sweep.
    pub fn parameters(&self) -> &str {
        self.id[self.family().len()..].trim_start_matches('/')
    }
}

/// What became of a case.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Legal, and agrees with the reference.
    Pass,
    /// Legal, but unlike the reference.
    Varies,
    /// The device lacks a feature.
    Skip,
    /// Breaks a clause of the driver's own API.
    Fail,
    /// The API refused.
    Error,
    /// The worker died, lost its device or broke the protocol.
    Crash,
    /// The worker hung.
    Timeout,
    /// A rerun disagreed.
    Flaky,
}

impl Verdict {
    /// All of them, from good to bad.
    pub const ALL: [Self; 8] = [
        Self::Pass,
        Self::Varies,
        Self::Skip,
        Self::Fail,
        Self::Error,
        Self::Crash,
        Self::Timeout,
        Self::Flaky,
    ];

    /// Whether someone has to act on it.
    pub fn is_bad(self) -> bool {
        self >= Self::Fail
    }

    /// Its name in results.
    pub fn name(self) -> &'static str {
        ["pass", "varies", "skip", "fail", "error", "crash", "timeout", "flaky"][self as usize]
    }
}

/// What explains a difference.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Cause {
    /// Its kind.
    pub kind: Kind,
    /// For a shift, target pixels to the right.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dx: Option<f64>,
    /// For a shift, target pixels down.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dy: Option<f64>,
    /// In words.
    pub text: String,
}

impl Cause {
    /// A cause with no distance.
    pub fn new(kind: Kind, text: impl Into<String>) -> Self {
        Self { kind, dx: None, dy: None, text: text.into() }
    }

    /// The same cause, by this many pixels right and down.
    pub fn by(self, [dx, dy]: crate::Point) -> Self {
        // Adding zero turns -0 into 0.
        Self { dx: Some(dx + 0.0), dy: Some(dy + 0.0), ..self }
    }
}

/// The kind of a cause or a finding.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum Kind {
    Shift,
    Scale,
    Flip,
    EdgeTie,
    TexelTie,
    Bleed,
    Filter,
    Address,
    Mip,
    Scissor,
    FragmentPosition,
    Derivative,
    Gather,
    Interpolation,
    Precision,
    SamplePosition,
    Line,
    NothingDrawn,
    Unknown,
}

impl Kind {
    /// Its name in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Shift => "shift",
            Self::Scale => "scale",
            Self::Flip => "flip",
            Self::EdgeTie => "edge-tie",
            Self::TexelTie => "texel-tie",
            Self::Bleed => "bleed",
            Self::Filter => "filter",
            Self::Address => "address",
            Self::Mip => "mip",
            Self::Scissor => "scissor",
            Self::FragmentPosition => "fragment-position",
            Self::Derivative => "derivative",
            Self::Gather => "gather",
            Self::Interpolation => "interpolation",
            Self::Precision => "precision",
            Self::SamplePosition => "sample-position",
            Self::Line => "line",
            Self::NothingDrawn => "nothing-drawn",
            Self::Unknown => "unknown",
        }
    }
}

/// Why a result file cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("{}: {reason}", path.display())]
pub struct ReadError {
    /// The file or folder.
    pub path: PathBuf,
    /// What is wrong with it.
    pub reason: String,
}

impl Results {
    /// Results with no cases yet.
    pub fn new(driver: Driver) -> Self {
        Self {
            format: FORMAT,
            tool: env!("CARGO_PKG_VERSION").to_owned(),
            catalog: String::new(),
            date: String::new(),
            os: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            incomplete: false,
            shard: None,
            driver,
            conventions: Measured::default(),
            families: Vec::new(),
            cases: Vec::new(),
        }
    }

    /// The family that `case` belongs to.
    pub fn family(&self, case: &CaseResult) -> Option<&FamilyInfo> {
        self.families.iter().find(|family| family.id == case.family())
    }

    /// Reads a result file's text, or says why it is not one.
    pub fn parse(text: &str) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Header {
            format: Option<serde_json::Value>,
            driver: Option<serde::de::IgnoredAny>,
        }
        let damage = match serde_json::from_str::<Self>(text) {
            Ok(results) if results.format == FORMAT => {
                let unsound = |case: &&CaseResult| {
                    case.picture.as_ref().is_some_and(|picture| !picture.is_sound())
                };
                match results.cases.iter().find(unsound) {
                    Some(case) => format!("the picture of `{}` does not fit together", case.id),
                    None => return Ok(results),
                }
            }
            Ok(results) => format!("there is no format {}", results.format),
            Err(error) => error.to_string(),
        };
        Err(match serde_json::from_str::<Header>(text) {
            Err(error) if error.is_eof() => "the file is cut short".to_owned(),
            Err(error) if error.is_syntax() => {
                format!("not a halfpixel result file: it is not JSON ({error})")
            }
            _ if !text.trim_start().starts_with('{') => {
                "not a halfpixel result file: it is not a JSON object".to_owned()
            }
            Ok(Header { format: Some(format), .. }) if format.as_u64() > Some(FORMAT.into()) => {
                format!(
                    "format {format} is newer than this halfpixel reads (format {FORMAT}); upgrade halfpixel"
                )
            }
            Ok(Header { format: Some(_), driver: Some(_) }) => {
                format!("the file is damaged: {damage}")
            }
            _ => "not a halfpixel result file: it has no `format` and `driver`".to_owned(),
        })
    }

    /// Reads one result file.
    pub fn read(path: &Path) -> Result<Self, ReadError> {
        let error = |reason| ReadError { path: path.to_owned(), reason };
        Self::parse(&crate::load::read_text(path, LARGEST_FILE).map_err(error)?).map_err(error)
    }

    /// Reads result files, and every `.json` file in or below the folders among `paths`.
    /// The shards of one run come back merged.
    pub fn read_all(paths: &[PathBuf]) -> Result<Vec<Self>, ReadError> {
        let mut runs: Vec<Vec<Self>> = Vec::new();
        for path in paths {
            let error = |reason: String| ReadError { path: path.clone(), reason };
            let files = crate::load::files_under(path, "json").map_err(error)?;
            if files.is_empty() {
                return Err(error("there is no result file (.json) in this folder".to_owned()));
            }
            for file in files {
                let results = Self::read(&file)?;
                match runs
                    .iter_mut()
                    .find(|parts| parts.iter().all(|part| part.is_sibling(&results)))
                {
                    Some(parts) => parts.push(results),
                    None => runs.push(vec![results]),
                }
            }
        }
        Ok(runs.into_iter().filter_map(Self::merge).collect())
    }

    /// Whether `other` is another shard of the same run.
    fn is_sibling(&self, other: &Self) -> bool {
        let (Some([part, count]), Some([other_part, other_count])) = (self.shard, other.shard)
        else {
            return false;
        };
        (&self.driver, &self.catalog, count) == (&other.driver, &other.catalog, other_count)
            && part != other_part
    }

    /// The whole run, marked incomplete if a shard is missing. A lone shard stays as it is.
    fn merge(parts: Vec<Self>) -> Option<Self> {
        let found = parts.len();
        let mut parts = parts.into_iter();
        let mut whole = parts.next()?;
        let Some([_, count]) = whole.shard.filter(|&[_, count]| found > 1 || count == 1) else {
            return Some(whole);
        };
        for part in parts {
            whole.incomplete |= part.incomplete;
            whole.date = whole.date.min(part.date);
            whole.families.extend(part.families);
            whole.cases.extend(part.cases);
        }
        whole.shard = None;
        whole.incomplete |= found < count as usize;
        whole.families.sort_by_key(|family| family.index);
        let places: std::collections::HashMap<_, _> =
            whole.families.iter().map(|family| (family.id.as_str(), family.index)).collect();
        whole.cases.sort_by_cached_key(|case| places.get(case.family()).copied());
        Some(whole)
    }

    /// The JSON Schema of a result file.
    pub fn schema() -> String {
        format!("{:#}\n", schemars::schema_for!(Results).as_value())
    }
}
