//! What each API's specification allows. `clause.rs` cites the text behind each entry.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::span::{Span, tidy};
use crate::{Conventions, FillRule, LineRule, Location, Origin, Provoking, SamplePattern};

/// The project's floor for sub-pixel, sub-texel and LOD bits, where a specification sets none.
/// It is the least that Vulkan accepts, so hardware that runs any modern API has it.
const FLOOR_BITS: u32 = 4;

/// The relative error of one floating-point operation outside shaders, in OpenGL and Vulkan.
/// It is the project's floor for the other APIs.
const ARITHMETIC: f64 = 1e-5;

/// The API whose specification a device is held to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum Api {
    Vulkan,
    OpenGl,
    OpenGlEs,
    Direct3D12,
    Direct3D9,
    Metal,
    /// A rasterizer with no specification of its own. The project's floors apply.
    Unspecified,
}

/// The limits that a device states about itself. They tighten its rules.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Claims {
    /// Fraction bits of a vertex position.
    pub subpixel_bits: Option<u32>,
    /// Fraction bits of a texel coordinate.
    pub subtexel_bits: Option<u32>,
    /// Fraction bits of the level of detail.
    pub lod_bits: Option<u32>,
    /// Fraction bits of the viewport.
    pub viewport_bits: Option<u32>,
    /// Vulkan's `standardSampleLocations`, or what `glGetMultisamplefv` returns.
    pub sample_pattern: Option<SamplePattern>,
    /// Vulkan's `strictLines`.
    pub strict_lines: bool,
}

/// The freedom that one specification leaves a device.
#[derive(Clone, Debug, PartialEq)]
pub struct Rules {
    pub(crate) api: Api,
    pub(crate) through_wgpu: bool,
    pub(crate) origin: Origin,
    /// `None`: any, so long as a shared edge has exactly one owner.
    pub(crate) fill_rule: Option<FillRule>,
    pub(crate) point_rule: Option<FillRule>,
    pub(crate) lines: Lines,
    /// `None`: no shape is required.
    pub(crate) multisample_line_width: Option<Span>,
    pub(crate) subpixel: Precision,
    pub(crate) viewport: Precision,
    pub(crate) subtexel: Precision,
    pub(crate) lod: Precision,
    pub(crate) lod_scale: LodScale,
    /// The least error that a derived level of detail is allowed, whatever its bits.
    pub(crate) derived_lod_error: f64,
    /// A linear magnification filter may last to level 0.5 where minification is nearest and
    /// mipmapped: OpenGL 4.1 §3.9.12.
    pub(crate) late_minification: bool,
    /// Halfway between two levels, the nearest is the smaller image. Otherwise either.
    pub(crate) mip_ties_up: bool,
    /// Relative error of each operation on positions, and on texture coordinates.
    pub(crate) position_error: f64,
    pub(crate) coordinate_error: f64,
    /// How far from its ideal place, in pixels, a value may be interpolated, beyond snapping.
    pub(crate) interpolation_slack: f64,
    /// A constant coordinate exactly on a texel boundary must read the texel that starts there.
    pub(crate) exact_nearest: bool,
    /// A filter may round each blend to 8 bits even when the target holds floats.
    pub(crate) coarse_blend: bool,
    pub(crate) srgb_after_filter: bool,
    /// `None`: anywhere in the pixel. Likewise the next three.
    pub(crate) coverage_samples: Option<SamplePattern>,
    pub(crate) shading_samples: Option<SamplePattern>,
    pub(crate) multisample_position: Option<Location>,
    pub(crate) sample_shading_position: Option<Location>,
    /// Unqualified values lie at the center, and centroid ones at the first covered sample.
    pub(crate) exact_locations: bool,
    pub(crate) average_resolve: bool,
    /// `None`: the first or the last.
    pub(crate) provoking: Option<Provoking>,
}

/// How far a conversion to fixed point may move a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Precision {
    /// This many bits or more, rounded either way.
    AtLeast(u32),
    /// This many bits or more, within 0.6 of a step.
    Near(u32),
    /// Exactly this many bits, within 0.6 of a step.
    Exactly(u32),
}

impl Precision {
    pub fn bits(self) -> u32 {
        let (Self::AtLeast(bits) | Self::Near(bits) | Self::Exactly(bits)) = self;
        bits.min(24)
    }

    pub fn step(self) -> f64 {
        1.0 / f64::from(1u32 << self.bits())
    }

    /// Every result of converting a value in `span`.
    pub fn convert(self, span: Span) -> Span {
        let steps = f64::from(1u32 << self.bits());
        let Span { lo, hi } = span.map(tidy) * steps;
        let converted = match self {
            Self::AtLeast(_) => Span { lo: lo.floor(), hi: hi.ceil() },
            Self::Near(_) => Span { lo: lo.floor().max(lo - 0.6), hi: hi.ceil().min(hi + 0.6) },
            Self::Exactly(_) => Span { lo: (lo - 0.6).ceil(), hi: (hi + 0.6).floor() },
        };
        converted * self.step()
    }
}

/// Which single-sampled lines are legal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lines {
    Exactly(LineRule),
    /// Anything within the four Khronos bounds around diamond exit.
    NearDiamondExit,
    /// Anything within the first of those bounds: a pixel from the ideal.
    Nearby,
}

/// How the scale factor behind the level of detail may be approximated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LodScale {
    Euclidean,
    /// From the largest derivative up to √2 times the sum along one screen axis.
    Vulkan,
    /// That, or up to the sum of the largest u and the largest v derivative.
    OpenGl,
}

/// One respect in which a legal device can differ from the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum Aspect {
    Origin,
    FillRule(Option<FillRule>),
    PointRule(Option<FillRule>),
    Lines,
    Viewport,
    Provoking,
    SamplePattern(Option<SamplePattern>),
    MultisamplePosition,
    InterpolationLocation,
    Resolve,
    BlendPrecision,
    CoordinatePrecision,
    Lod,
    SubpixelPrecision,
}

impl Rules {
    /// The rules of `api` for a device that makes these claims.
    pub fn new(api: Api, claims: &Claims) -> Self {
        let claimed = |bits: Option<u32>| Precision::AtLeast(bits.unwrap_or(0).max(FLOOR_BITS));
        let floor = Self {
            api,
            through_wgpu: false,
            origin: Origin::UpperLeft,
            fill_rule: None,
            point_rule: None,
            lines: Lines::Nearby,
            multisample_line_width: None,
            subpixel: claimed(claims.subpixel_bits),
            viewport: Precision::AtLeast(claims.viewport_bits.unwrap_or(0)),
            subtexel: claimed(claims.subtexel_bits),
            lod: claimed(claims.lod_bits),
            lod_scale: LodScale::OpenGl,
            derived_lod_error: 0.0,
            late_minification: false,
            mip_ties_up: false,
            position_error: ARITHMETIC,
            coordinate_error: ARITHMETIC,
            interpolation_slack: 0.0,
            exact_nearest: false,
            coarse_blend: true,
            srgb_after_filter: true,
            coverage_samples: None,
            shading_samples: claims.sample_pattern,
            multisample_position: None,
            sample_shading_position: None,
            exact_locations: false,
            average_resolve: false,
            provoking: None,
        };
        let strict = claims.strict_lines;
        match api {
            Api::Vulkan => Self {
                lines: if strict {
                    Lines::Exactly(LineRule::Rectangle)
                } else {
                    Lines::NearDiamondExit
                },
                multisample_line_width: strict.then_some(Span::at(1.0)),
                lod_scale: LodScale::Vulkan,
                exact_nearest: true,
                srgb_after_filter: false,
                coverage_samples: claims.sample_pattern,
                multisample_position: Some(Location::Center),
                sample_shading_position: Some(Location::Sample),
                average_resolve: true,
                provoking: Some(Provoking::First),
                ..floor
            },
            Api::OpenGl | Api::OpenGlEs => Self {
                origin: Origin::LowerLeft,
                lines: Lines::NearDiamondExit,
                multisample_line_width: Some(Span::at(1.0)),
                late_minification: api == Api::OpenGl,
                exact_nearest: true,
                provoking: Some(Provoking::Last),
                ..floor
            },
            // Only the standard pattern's quality level pins sample positions and the resolve.
            Api::Direct3D12 => Self {
                multisample_line_width: Some(Span::between(1.0, 1.4)),
                // §7.18.11 lets the calculation be approximated, and gives no bound.
                lod_scale: LodScale::OpenGl,
                derived_lod_error: Precision::AtLeast(FLOOR_BITS).step(),
                position_error: ARITHMETIC,
                coordinate_error: ARITHMETIC,
                coarse_blend: true,
                coverage_samples: claims.sample_pattern,
                shading_samples: claims.sample_pattern,
                average_resolve: claims.sample_pattern.is_some(),
                ..Self::reference()
            },
            Api::Direct3D9 => Self {
                fill_rule: Some(FillRule::TopLeft),
                point_rule: Some(FillRule::TopLeft),
                interpolation_slack: floor.subpixel.step(),
                ..floor
            },
            Api::Metal | Api::Unspecified => floor,
        }
    }

    /// What agrees with [`Conventions::reference`]: Direct3D 10+ with exact arithmetic, so that a
    /// tie which float error decides the other way counts as a difference.
    pub fn reference() -> Self {
        Self {
            api: Api::Direct3D12,
            through_wgpu: false,
            origin: Origin::UpperLeft,
            fill_rule: Some(FillRule::TopLeft),
            point_rule: Some(FillRule::TopLeft),
            lines: Lines::Exactly(LineRule::Direct3D),
            multisample_line_width: Some(Span::at(1.4)),
            subpixel: Precision::Exactly(8),
            viewport: Precision::AtLeast(24),
            subtexel: Precision::Near(8),
            lod: Precision::AtLeast(8),
            lod_scale: LodScale::Euclidean,
            derived_lod_error: 0.0,
            late_minification: false,
            mip_ties_up: true,
            position_error: 0.0,
            coordinate_error: 0.0,
            interpolation_slack: 0.0,
            exact_nearest: true,
            coarse_blend: false,
            srgb_after_filter: false,
            coverage_samples: Some(SamplePattern::Standard),
            shading_samples: Some(SamplePattern::Standard),
            multisample_position: Some(Location::Center),
            sample_shading_position: Some(Location::Center),
            exact_locations: true,
            average_resolve: true,
            provoking: Some(Provoking::First),
        }
    }

    /// The same device behind wgpu: coordinates are held to WebGPU, and the rest passes through.
    pub fn through_wgpu(self) -> Self {
        Self {
            through_wgpu: true,
            origin: Origin::UpperLeft,
            viewport: Precision::AtLeast(0),
            multisample_position: Some(Location::Center),
            sample_shading_position: None,
            // The shaders ask for `flat, either`, the one form that every wgpu backend has.
            provoking: None,
            ..self
        }
    }

    /// These rules, with one aspect as free as it is under `other`, or pinned to the given value.
    pub fn relaxed(mut self, aspect: Aspect, other: &Self) -> Self {
        match aspect {
            Aspect::Origin => self.origin = other.origin,
            Aspect::FillRule(rule) => self.fill_rule = rule,
            Aspect::PointRule(rule) => self.point_rule = rule,
            Aspect::Lines => {
                self.lines = other.lines;
                self.multisample_line_width = other.multisample_line_width;
            }
            Aspect::Viewport => self.viewport = other.viewport,
            Aspect::Provoking => self.provoking = other.provoking,
            Aspect::SamplePattern(pattern) => {
                self.coverage_samples = pattern;
                self.shading_samples = pattern;
            }
            Aspect::MultisamplePosition => {
                self.multisample_position = other.multisample_position;
                self.sample_shading_position = other.sample_shading_position;
            }
            Aspect::InterpolationLocation => self.exact_locations = other.exact_locations,
            Aspect::Resolve => self.average_resolve = other.average_resolve,
            Aspect::BlendPrecision => {
                self.coarse_blend = other.coarse_blend;
                self.srgb_after_filter = other.srgb_after_filter;
            }
            Aspect::CoordinatePrecision => {
                self.subtexel = other.subtexel;
                self.coordinate_error = other.coordinate_error;
                self.exact_nearest = other.exact_nearest;
            }
            Aspect::Lod => {
                (self.lod, self.lod_scale) = (other.lod, other.lod_scale);
                self.late_minification = other.late_minification;
                (self.mip_ties_up, self.derived_lod_error) =
                    (other.mip_ties_up, other.derived_lod_error);
            }
            Aspect::SubpixelPrecision => {
                self.subpixel = other.subpixel;
                self.position_error = other.position_error;
                self.interpolation_slack = other.interpolation_slack;
            }
        }
        self
    }

    /// The legal device that is closest to the reference.
    pub fn typical(&self) -> Conventions {
        let mut device = Conventions::reference();
        device.origin = self.origin;
        device.fill_rule = self.fill_rule.unwrap_or(device.fill_rule);
        device.point_rule = self.point_rule.unwrap_or(device.point_rule);
        device.line_rule = match self.lines {
            Lines::Exactly(rule) => rule,
            // Direct3D's extra corner can put two fragments in one row, which the bounds forbid.
            Lines::NearDiamondExit | Lines::Nearby => LineRule::OpenGl,
        };
        device.multisample_line_width = self.multisample_line_width.map_or(1.0, |width| width.hi);
        device.subpixel.bits = self.subpixel.bits().max(8);
        device.subtexel.bits = self.subtexel.bits().max(8);
        device.lod.bits = self.lod.bits().max(8);
        device.sample_pattern = self.shading_samples.unwrap_or(device.sample_pattern);
        device.sample_shading_position = self.sample_shading_position.unwrap_or(Location::Center);
        device.provoking = self.provoking.unwrap_or(device.provoking);
        device
    }
}
