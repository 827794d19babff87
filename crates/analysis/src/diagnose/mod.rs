//! Given what was meant and what came out, finds the offset, scale, flip and filter between them.
//!
//! `sites` tries the places that `locate` proposes. At each, `search` fits a `model` with a free
//! offset and scale, and `naming` restates it as a mapping. `probe` gives a model's error from what
//! `resample` predicts, and `findings` puts the winner into words.

mod card;
mod filter;
mod findings;
mod locate;
mod model;
mod naming;
mod picture;
mod probe;
mod resample;
mod search;
mod sites;
mod sums;

use halfpixel_spec::load::{LARGEST_SIDE, MOST_PIXELS};
use halfpixel_spec::results::Kind;
use halfpixel_spec::{Image, PixelRect};
use serde::Serialize;

pub use card::card;
pub use filter::Filter;
pub use model::Mapping;

use crate::fit::Fit;
use model::{Light, Model};
use picture::{Frame, Picture, frame_of, rect_of};

const MOST_CANDIDATES: usize = 5;

/// Finds how `source` became `shot`, or a part of it.
///
/// ```
/// use halfpixel_analysis::diagnose::{Options, Verdict, card, diagnose};
///
/// let image = card([32, 32])?;
/// assert_eq!(diagnose(&image, &image, &Options::default())?.verdict, Verdict::Correct);
/// # Ok::<(), halfpixel_analysis::diagnose::DiagnoseError>(())
/// ```
pub fn diagnose(
    source: &Image,
    shot: &Image,
    options: &Options,
) -> Result<Diagnosis, DiagnoseError> {
    let pair = Pair::new(source, shot, options)?;
    let site = sites::best_site(&pair);
    let (verdict, findings, notes) = findings::conclude(&site);
    let mut candidates: Vec<Candidate> = Vec::new();
    for fit in site.fits.iter().filter(|fit| fit.error.is_finite()) {
        let candidate = Candidate::new(fit, source.size());
        if !candidates.iter().any(|listed| listed.reads_like(&candidate)) {
            candidates.push(candidate);
        }
    }
    candidates.truncate(MOST_CANDIDATES);
    Ok(Diagnosis { verdict, findings, notes, candidates })
}

/// What is known besides the pixels.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The part of the shot to look at. If the picture about fills it, offsets count from it.
    pub crop: Option<PixelRect>,
    /// Either image went through a format that changes pixels, as JPEG does.
    pub lossy: bool,
}

/// How the source became the shot.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The answer in a word.
    pub verdict: Verdict,
    /// What is wrong, by the first candidate. Empty unless the verdict is [`Verdict::Faulty`].
    pub findings: Vec<Finding>,
    /// What else was seen, and what limits the answer.
    pub notes: Vec<String>,
    /// Best first. Among those that fit equally well, simplest first.
    pub candidates: Vec<Candidate>,
}

/// The answer in a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// The half-pixel mapping, with no offset or flip.
    Correct,
    /// An offset, a flip, a wrong size or another mapping.
    Faulty,
    /// The picture would look the same with an offset.
    CannotDecide,
    /// No candidate explains the shot.
    NothingFits,
}

/// One thing that is wrong.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// What sort of thing.
    pub kind: Kind,
    /// A sentence on what happened.
    pub text: String,
    /// What usually causes it.
    pub cause: String,
}

/// One way that the source may have become the shot.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// How pixels of the frame map to texels.
    pub mapping: Mapping,
    /// How texels were combined.
    pub filter: Filter,
    /// Shot pixels that the picture lies to the right of where the mapping puts it.
    pub dx: f64,
    /// Shot pixels that it lies below that place.
    pub dy: f64,
    /// It is mirrored left to right.
    pub flip_x: bool,
    /// It is upside down.
    pub flip_y: bool,
    /// Its width in pixels over its width in texels.
    pub scale_x: f64,
    /// Its height in pixels over its height in texels.
    pub scale_y: f64,
    /// The part of the shot that it was meant to fill.
    pub frame: PixelRect,
    /// Texels were decoded from sRGB before they were blended.
    pub linear_light: bool,
    /// The root mean square of the differences beyond rounding, in levels of 255.
    pub error: f64,
}

impl Candidate {
    fn new(fit: &Fit<Model>, source: [u32; 2]) -> Self {
        let model = &fit.candidate;
        let [scale_x, scale_y] = findings::scale(model, source);
        Self {
            mapping: model.mapping,
            filter: model.filter,
            dx: model.offset[0],
            dy: model.offset[1],
            flip_x: model.flip[0],
            flip_y: model.flip[1],
            scale_x,
            scale_y,
            frame: rect_of(model.frame),
            linear_light: model.light != Light::Stored,
            error: (fit.error * 1000.0).round() / 1000.0,
        }
    }

    fn reads_like(&self, other: &Self) -> bool {
        let gist = |c: &Self| (c.mapping, c.filter, c.flip_x, c.flip_y);
        gist(self) == gist(other) && (self.dx - other.dx).hypot(self.dy - other.dy) < 0.05
    }
}

/// Why a request was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DiagnoseError {
    /// The source or the shot has a side of zero.
    #[error("an image has no pixels")]
    EmptyImage,
    /// The crop is empty, or reaches outside a shot of the given size.
    #[error(
        "the crop of {}x{} at ({}, {}) is not a part of the {}x{} shot",
        .0.width, .0.height, .0.x, .0.y, .1[0], .1[1]
    )]
    Crop(PixelRect, [u32; 2]),
    /// A card of this size is empty, or too large to be read back.
    #[error(
        "a card cannot be {}x{}: sides run from 1 to {LARGEST_SIDE}, with {MOST_PIXELS} pixels at most",
        .0[0], .0[1]
    )]
    CardSize([u32; 2]),
}

/// The two images, and the part of the shot that is searched.
struct Pair<'a> {
    source: Picture<'a>,
    shot: Picture<'a>,
    region: Frame,
    lossy: bool,
}

impl<'a> Pair<'a> {
    fn new(source: &'a Image, shot: &'a Image, options: &Options) -> Result<Self, DiagnoseError> {
        if source.size().contains(&0) || shot.size().contains(&0) {
            return Err(DiagnoseError::EmptyImage);
        }
        let (source, shot) = (Picture::new(source), Picture::new(shot));
        let region = options.crop.map_or(shot.bounds(), frame_of);
        let is_inside = region.iter().zip(shot.size).all(|(extent, side)| {
            extent.length > 0 && extent.length <= side && extent.start <= side - extent.length
        });
        if !is_inside {
            return Err(DiagnoseError::Crop(rect_of(region), shot.size));
        }
        Ok(Self { source, shot, region, lossy: options.lossy })
    }
}
