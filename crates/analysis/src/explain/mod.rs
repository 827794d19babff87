//! Says whether a scene is exact and portable, and what is wrong with it, with no GPU.
//!
//! ```
//! use halfpixel_analysis::explain::explain;
//! use halfpixel_spec::{load, results::Kind};
//!
//! let text = r#"
//!     target.size = [5, 1]
//!     texture.texels = [[0, 255, 0, 255]]
//!     sampler.filter = "linear"
//!     draw.rect = [0.25, 0, 4.25, 1]"#;
//! let explanation = explain(&load::parse_scene(text, "sprite.toml".as_ref())?);
//! assert!(!explanation.exact && explanation.portable);
//! assert_eq!(explanation.findings[0].kind, Kind::Shift);
//! # Ok::<(), load::LoadError>(())
//! ```
//!
//! Each draw becomes a `Subject`: the model's fragments at enough pixels to stand for all. Each
//! check is a module that reads those. A fault counts only where it can show, so a blend of two
//! equal texels is none.

mod apis;
mod bleed;
mod blocks;
mod devices;
mod edges;
mod finding;
mod fix;
mod lines;
mod mapping;
mod mips;
mod orientation;
mod outline;
mod pixel;
mod probes;
mod shift;
mod subject;
mod texel_ties;
mod text;
mod words;

use halfpixel_spec::results::Kind;
use halfpixel_spec::{Blend, Content, Draw, Rect, Scene, Shape};
use serde::Serialize;

pub use finding::Finding;
pub use fix::{Change, Fix, FixError, fix};
pub use pixel::{OutsideTarget, PixelTrace, SampleTrace, TexelRead, trace_pixel};

use subject::Subject;

/// What [`explain`] found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// Every texel of each source rectangle comes out unblended, as an equal block of pixels.
    pub exact: bool,
    /// No legal device differs from another by more than filter and color rounding.
    pub portable: bool,
    /// What is wrong, causes before their effects.
    pub findings: Vec<Finding>,
    /// What is worth knowing and is no fault.
    pub notes: Vec<String>,
}

/// Works out what legal devices draw for `scene`, and what is wrong with that.
pub fn explain(scene: &Scene) -> Explanation {
    let mut explanation =
        Explanation { exact: true, portable: true, findings: Vec::new(), notes: Vec::new() };
    if let Some(Content::Pass(pass)) = scene.texture.as_ref().map(|texture| &texture.content) {
        explanation = explain(pass);
        explanation.findings.iter_mut().for_each(|finding| finding.pass += 1);
    }
    explanation.add(apis::fractional_viewport(scene));

    let mut alone = scene.clone();
    alone.draws.clear();
    let mut drew = false;
    for (index, draw) in scene.draws.iter().enumerate() {
        alone.draws = vec![draw.clone()];
        let subject = Subject::new(&alone);
        drew |= subject.draws_something();
        let findings = check(&subject);
        if !findings.is_empty() && !is_hidden(scene, index, subject.bounds) {
            explanation.add(findings.into_iter().map(|finding| finding.of_draw(index)));
        }
        if subject.is_spot_checked() {
            explanation.note("A large draw that is not upright was checked along its edges and on a lattice, not at every pixel.");
        }
    }
    if !drew && !explanation.has(Kind::NothingDrawn) {
        let text = "Nothing is drawn: no draw covers a sample inside the target, its viewport and its scissor rectangle.";
        explanation.add([Finding::new(Kind::NothingDrawn, text).inexact()]);
    }
    edges::check(scene, &mut explanation);
    explanation
}

/// The findings that need only one draw.
fn check(subject: &Subject<'_>) -> Vec<Finding> {
    if matches!(subject.draw.shape, Shape::Lines(_)) {
        return lines::check(subject);
    }
    let mut findings = Vec::new();
    if subject.draws_something() {
        let ties = texel_ties::check(subject);
        findings.extend(blocks::check(subject, ties.each_ref().map(Option::is_some)));
        findings.extend(orientation::check(subject));
        findings.extend(ties.into_iter().flatten());
        findings.extend(bleed::check(subject));
        findings.extend(mips::check(subject));
        findings.extend(shift::of_normalized_coordinate(subject));
    }
    findings.extend(outline::check(subject));
    findings.extend(apis::check(subject));
    findings
}

/// Whether a later rectangle overwrites all of `bounds`, which are those of draw `index`.
fn is_hidden(scene: &Scene, index: usize, bounds: Rect) -> bool {
    let hides = |draw: &Draw| match (&draw.shape, draw.blend) {
        (Shape::Rect { rect, .. }, Blend::Replace) => (0..2).all(|axis| {
            let [start, end] = [rect.start(), rect.end()].map(|corner| corner[axis]);
            let [start, end] = [start, end].map(|edge| mapping::placed(scene, axis, edge));
            start.min(end) <= bounds.start()[axis].floor().max(0.0)
                && start.max(end) >= bounds.end()[axis].ceil().min(scene.target.size[axis].into())
        }),
        _ => false,
    };
    scene.draws[index + 1..].iter().any(hides)
}

impl Explanation {
    /// Whether there is a finding of this kind.
    pub fn has(&self, kind: Kind) -> bool {
        self.findings.iter().any(|finding| finding.kind == kind)
    }

    /// The two triangles of a quad have the same faults, and each is listed once.
    fn add(&mut self, findings: impl IntoIterator<Item = Finding>) {
        const RECENT: usize = 16;
        for finding in findings {
            self.exact &= !finding.spoils_exact;
            self.portable &= !finding.spoils_portable;
            let mut recent = self.findings.iter_mut().rev().take(RECENT);
            match recent.find(|known| known.pass == 0 && known.text == finding.text) {
                Some(known) => known.draws.extend(finding.draws),
                None => self.findings.push(finding),
            }
        }
    }

    fn note(&mut self, text: &str) {
        if !self.notes.iter().any(|known| known == text) {
            self.notes.push(text.to_owned());
        }
    }
}
