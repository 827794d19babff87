//! One way that the source may have become the shot.

use serde::{Serialize, Serializer};

use super::picture::Frame;
use super::{Filter, Pair};

/// Which point of a row of n texels is read by pixel p of m.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mapping {
    /// The outer edges meet: texel `(p + 0.5) * n / m - 0.5`. This is what a GPU does.
    HalfPixel,
    /// The first and last centers meet: texel `p * (n - 1) / (m - 1)`.
    AlignCorners,
    /// Both half-pixel terms are left out: texel `p * n / m`, rounded down under nearest.
    Corner,
}

impl Mapping {
    pub(super) const ALL: [Self; 3] = [Self::HalfPixel, Self::AlignCorners, Self::Corner];

    /// Its name in text and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::HalfPixel => "half-pixel",
            Self::AlignCorners => "align-corners",
            Self::Corner => "corner",
        }
    }

    /// Where it puts the edges of `texels` texels, for a frame of `pixels` pixels that starts at 0.
    pub(super) fn span(self, texels: u32, pixels: u32, filter: Filter) -> Span {
        let [n, m] = [texels, pixels].map(f64::from);
        let centers_meet = |length: f64| Span { start: 0.5 - 0.5 * length / n, length };
        match self {
            Self::HalfPixel => Span { start: 0.0, length: m },
            Self::AlignCorners if texels == 1 => Span { start: 0.0, length: m },
            Self::AlignCorners if pixels == 1 => centers_meet(n),
            Self::AlignCorners => centers_meet(n * (m - 1.0) / (n - 1.0)),
            Self::Corner if filter == Filter::Nearest => Span { start: 0.5, length: m },
            Self::Corner => centers_meet(m),
        }
    }
}

impl Serialize for Mapping {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// Where the source's two edges lie along one axis of the shot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Span {
    pub start: f64,
    pub length: f64,
}

impl Span {
    pub fn center(self) -> f64 {
        self.start + self.length / 2.0
    }

    /// Moved by `shift`, and made longer by `growth` at each end.
    pub fn adjusted(self, shift: f64, growth: f64) -> Self {
        Self { start: self.start + shift - growth, length: self.length + 2.0 * growth }
    }
}

/// Every combination of a flip in x and a flip in y.
pub(super) const FLIPS: [[bool; 2]; 4] =
    [[false, false], [false, true], [true, false], [true, true]];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Model {
    /// The pixels that the picture was meant to fill.
    pub frame: Frame,
    pub mapping: Mapping,
    /// How far the picture's top left corner is from where the mapping puts it.
    pub offset: [f64; 2],
    /// How many pixels larger the picture is than the mapping makes it.
    pub stretch: [f64; 2],
    pub flip: [bool; 2],
    pub filter: Filter,
    /// Under nearest, a sample on a texel boundary takes either texel, and not always the later.
    pub loose_ties: bool,
    /// The axis that is filtered first, if overshoot is clipped before the other is.
    pub clipped_pass: Option<usize>,
    pub edge: Edge,
    pub light: Light,
    pub alpha: Alpha,
    /// Colors are multiplied by alpha before they are filtered.
    pub premultiplied: bool,
}

/// What is read beyond the source's edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edge {
    Clamp,
    /// Nothing: the other weights are scaled up, as resizers do.
    Trim,
    Repeat,
    /// Background, a border color or an atlas neighbor. Pixels that may hold it are not compared.
    Foreign,
}

impl Edge {
    pub const ALL: [Self; 4] = [Self::Clamp, Self::Trim, Self::Repeat, Self::Foreign];
}

/// Which values are blended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Light {
    Stored,
    /// Decoded from sRGB, blended, and encoded again.
    Linear,
    /// Decoded from sRGB, blended, and written as they are.
    LeftLinear,
}

impl Light {
    pub const ALL: [Self; 3] = [Self::Stored, Self::Linear, Self::LeftLinear];
}

/// What became of the source's alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Alpha {
    /// It is in the shot.
    Kept,
    /// The picture was blended over one color.
    OverColor,
    /// It was dropped, or there is none.
    Ignored,
    /// The picture was blended over something unknown, so only opaque pixels are compared.
    OverScene,
}

impl Model {
    /// The source drawn correctly into `frame`.
    pub fn plain(frame: Frame) -> Self {
        Self {
            frame,
            mapping: Mapping::HalfPixel,
            offset: [0.0; 2],
            stretch: [0.0; 2],
            flip: [false; 2],
            filter: Filter::Linear,
            loose_ties: false,
            clipped_pass: None,
            edge: Edge::Clamp,
            light: Light::Stored,
            alpha: Alpha::Ignored,
            premultiplied: false,
        }
    }

    pub fn with_filter(self, filter: Filter) -> Self {
        Self { filter, loose_ties: false, clipped_pass: None, ..self }
    }

    /// Where a source of this size lies in the shot.
    pub fn spans(&self, source: [u32; 2]) -> [Span; 2] {
        [0, 1].map(|axis| {
            let extent = self.frame[axis];
            let mapped = self.mapping.span(source[axis], extent.length, self.filter);
            Span {
                start: f64::from(extent.start) + mapped.start + self.offset[axis],
                length: mapped.length + self.stretch[axis],
            }
        })
    }

    /// The half-pixel model in the same frame that puts the source at `spans`.
    pub fn placed(self, spans: [Span; 2]) -> Self {
        Self {
            mapping: Mapping::HalfPixel,
            offset: [0, 1].map(|axis| spans[axis].start - f64::from(self.frame[axis].start)),
            stretch: [0, 1].map(|axis| spans[axis].length - f64::from(self.frame[axis].length)),
            ..self
        }
    }

    /// How much it assumes. Only the order matters, and only among models that fit equally well:
    /// a legal tie is likelier than another mapping, that than a flip, that than an offset, and
    /// round offsets are likelier than odd ones.
    pub fn complexity(&self, pair: &Pair) -> f64 {
        let cost = |assumed: bool, cost: f64| if assumed { cost } else { 0.0 };
        let number = |value: f64| {
            let halvings = (0..8).take_while(|&n| (value * f64::from(1 << n)).fract() != 0.0);
            let size = value.abs().min(4.0) + cost(value < 0.0, 0.01);
            cost(value != 0.0, 3.0 + halvings.count() as f64 + size)
        };
        let along = |axis: usize| {
            let stretch = cost(self.stretch[axis] != 0.0, 10.0) + number(self.stretch[axis]);
            let extent = self.frame[axis];
            let frame = cost(extent != pair.region[axis], 0.15)
                + cost(!extent.length.is_multiple_of(pair.source.size[axis]), 0.1);
            number(self.offset[axis]) + stretch + frame + cost(self.flip[axis], 2.5)
        };
        let mapping = match self.mapping {
            Mapping::HalfPixel => cost(self.loose_ties, 0.5),
            Mapping::AlignCorners => 2.0 + cost(self.loose_ties, 10.0),
            Mapping::Corner => 2.1 + cost(self.loose_ties, 10.0),
        };
        let edge = [0.0, 0.05, 0.5, 2.4][self.edge as usize];
        let resizer = cost(!matches!(self.filter, Filter::Nearest | Filter::Linear), 1.0);
        let filter = resizer + 0.02 * f64::from(self.filter as u8);
        let color = f64::from(self.light as u8) + 0.1 * f64::from(self.alpha as u8);
        let details = cost(self.premultiplied, 0.1) + cost(self.clipped_pass.is_some(), 0.1);
        along(0) + along(1) + mapping + edge + filter + color + details
    }
}
