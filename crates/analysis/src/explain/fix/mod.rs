//! The smallest change to a scene file that cures its findings.
//!
//! Remedies are tried on the scene, cheapest first. The best is written into the file's own text,
//! and that text is read and explained again before it is offered.

mod align;
mod document;
mod remedies;
mod values;

use std::path::Path;

use halfpixel_spec::load::{self, LoadError};
use halfpixel_spec::results::Kind;
use halfpixel_spec::{Draw, Filter, Lod, Scene, Shape};
use serde::Serialize;

use super::words::{WIDE_TALL, count, number};
use super::{Explanation, explain, probes};
use document::Document;

/// Each round cures at least one finding, on as many draws as it can.
const MOST_ROUNDS: usize = 8;

/// With more faulty draws than this, a remedy is only tried on all of them at once.
const MOST_SINGLE_DRAWS: usize = 8;

/// A scene file with fewer findings.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fix {
    /// The new file.
    #[serde(skip)]
    pub text: String,
    /// The values that differ. None do if there was nothing to cure.
    pub changes: Vec<Change>,
    /// What the cure costs: a fault of another kind, or a picture that differs in another way.
    pub trade_offs: Vec<String>,
    /// The new file, explained. A finding here is one that the fix leaves or brings.
    pub after: Explanation,
}

/// One value of a scene file, changed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// The draw that it belongs to, counted from 0.
    pub draw: Option<usize>,
    /// The line as it was, such as `rect = [0.5, 0, 4.5, 1]`, if there was one.
    pub before: Option<String>,
    /// The line as it is.
    pub after: String,
}

/// Why there is no [`Fix`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FixError {
    /// The text is not a scene.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// No remedy leaves fewer findings.
    #[error("no small change to positions, source, sampler or shader cures any of these findings")]
    NoCure,
    /// The values that would have to change are not written out in the file.
    #[error(
        "the values to change come from `repeat`, `sweep`, a fan, a mesh or a texture's pass, which are not rewritten"
    )]
    NotWritten,
}

/// Fixes `text`, the scene file at `path`, for saving at `destination`. Comments and layout stay.
pub fn fix(text: &str, path: &Path, destination: &Path) -> Result<Fix, FixError> {
    let scene = load::parse_scene(text, path)?;
    let before = explain(&scene);
    let mut document = Document::parse(text).ok_or(FixError::NotWritten)?;
    let editable = document.editable_draws(scene.draws.len());
    let cured = search(&scene, &before, &editable);
    let changes = document.rewrite(&scene, &cured).ok_or(FixError::NotWritten)?;

    let written = load::parse_scene(&document.text(), path).map_err(|_| FixError::NotWritten)?;
    let after = if changes.is_empty() { before.clone() } else { explain(&written) };
    if trouble(&before) > 0 && trouble(&after) >= trouble(&before) {
        let is_out_of_reach = before
            .findings
            .iter()
            .any(|finding| finding.pass > 0 || finding.draws.iter().any(|&draw| !editable[draw]));
        return Err(if is_out_of_reach || cured != scene {
            FixError::NotWritten
        } else {
            FixError::NoCure
        });
    }
    document.move_images(path, destination);
    let trade_offs = trade_offs([&scene, &written], [&before, &after]);
    Ok(Fix { text: document.text(), changes, trade_offs, after })
}

fn trouble(explanation: &Explanation) -> usize {
    explanation.findings.iter().map(|finding| finding.draws.len().max(1)).sum()
}

fn search(scene: &Scene, explanation: &Explanation, editable: &[bool]) -> Scene {
    let mut best = (scene.clone(), explanation.clone());
    for _ in 0..MOST_ROUNDS {
        let own = best.1.findings.iter().filter(|finding| finding.pass == 0);
        let mut faulty: Vec<usize> = own
            .flat_map(|finding| finding.draws.iter().copied())
            .filter(|&draw| editable[draw])
            .collect();
        faulty.sort_unstable();
        faulty.dedup();
        let mut scopes = vec![&faulty[..]];
        if (2..=MOST_SINGLE_DRAWS).contains(&faulty.len()) {
            scopes.extend(faulty.chunks(1));
        }
        let start = trouble(&best.1);
        for candidate in remedies::candidates(&best.0, &scopes) {
            if trouble(&best.1) == 0 {
                break;
            }
            let explanation = explain(&candidate);
            if trouble(&explanation) < trouble(&best.1)
                && !is_spoiled([scene, &candidate], [&best.1, &explanation])
            {
                best = (candidate, explanation);
            }
        }
        if trouble(&best.1) == 0 || trouble(&best.1) == start {
            break;
        }
    }
    best.0
}

/// Fewer findings are no cure if a draw vanished, or was resized and is still at a bad scale.
fn is_spoiled([old, new]: [&Scene; 2], [before, after]: [&Explanation; 2]) -> bool {
    let is_resized = |&draw: &usize| {
        sizes([&old.draws[draw], &new.draws[draw]]).any(|(_, [old, new])| (old - new).abs() > 1.01)
    };
    let mut scaled =
        after.findings.iter().filter(|each| each.kind == Kind::Scale && each.pass == 0);
    (after.has(Kind::NothingDrawn) && !before.has(Kind::NothingDrawn))
        || scaled.any(|finding| finding.draws.iter().any(is_resized))
}

/// Each axis, with the two draws' extents along it. Lines and points have none.
fn sizes(draws: [&Draw; 2]) -> impl Iterator<Item = (usize, [f64; 2])> {
    let [old, new] = draws.map(|draw| match &draw.shape {
        Shape::Rect { rect, .. } => Some(rect.size()),
        Shape::Triangles(list) => {
            Some(probes::bounds(list.iter().flatten().map(|vertex| vertex.position)).size())
        }
        _ => None,
    });
    (0..2).filter_map(move |axis| Some((axis, [old?[axis].abs(), new?[axis].abs()])))
}

fn trade_offs([old, new]: [&Scene; 2], [before, after]: [&Explanation; 2]) -> Vec<String> {
    let mut costs = Vec::new();
    for finding in after.findings.iter().filter(|finding| !before.has(finding.kind)) {
        costs.push(format!(
            "It trades one fault for another: the new file has a `{}` finding.",
            finding.kind.name()
        ));
    }
    if old.sampler.mag != new.sampler.mag && new.sampler.mag == Filter::Nearest {
        costs.push("Every draw now has nearest filtering, so a sprite that moves will jump by whole pixels.".to_owned());
    }
    if before.has(Kind::Flip)
        && !after.has(Kind::Flip)
        && old.origin_upper_left == new.origin_upper_left
        && old.native_rects == new.native_rects
    {
        costs.push(
            "The picture is no longer mirrored. If it was meant to be, swap its source back."
                .to_owned(),
        );
    }
    for (index, (old, new)) in old.draws.iter().zip(&new.draws).enumerate() {
        if old.lod != new.lod && new.lod == Lod::Level(0.0) {
            costs.push(format!(
                "Draw {} no longer uses mips, and will shimmer if it is drawn smaller.",
                index + 1
            ));
        }
        for (axis, [old, new]) in sizes([old, new]) {
            let word = WIDE_TALL[axis];
            if (old - new).abs() > 0.01 {
                costs.push(format!(
                    "Draw {} is now {} {word}, not {}.",
                    index + 1,
                    count(new, "pixel"),
                    number(old)
                ));
            }
        }
    }
    costs.dedup();
    costs
}
