//! The interface between halfpixel and something that draws.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{
    Address, Api, Blend, Claims, Content, Conventions, Image, Interpolation, Lod, Output, Rules,
    Scene, Shape, Source, TargetFormat, TextureFormat, render,
};

/// Draws scenes on one device. It knows nothing of cases or verdicts.
pub trait Backend {
    /// What the device is, and what it claims.
    fn device(&self) -> Device;

    /// Draws `scene` and reads back the upright image of [`Target::image_size`](crate::Target::image_size).
    fn draw(&mut self, scene: &Scene) -> Result<Image, DrawError>;

    /// How many scenes [`draw_all`](Self::draw_all) is best given at once.
    fn batch_size(&self) -> usize {
        1
    }

    /// Draws several scenes, each into a target of its own. Override it to submit them together.
    fn draw_all(&mut self, scenes: &[Scene]) -> Vec<Result<Image, DrawError>> {
        scenes.iter().map(|scene| self.draw(scene)).collect()
    }
}

/// Why there is no image.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[non_exhaustive]
pub enum DrawError {
    /// The device lacks what is named. The case is skipped.
    #[error("needs {0}")]
    Unsupported(String),
    /// The API reported an error.
    #[error("{0}")]
    Refused(String),
    /// The device is gone, and no further scene can be drawn on it.
    #[error("the device was lost: {0}")]
    Lost(String),
}

/// A device, as it describes itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Device {
    /// `<backend>-<driver>`, with no version in it.
    pub id: String,
    /// The device's own name.
    pub name: String,
    /// The driver's version.
    pub version: String,
    /// The API whose rules it is held to.
    pub api: Api,
    /// It is reached through wgpu.
    pub through_wgpu: bool,
    /// It draws on the CPU.
    pub software: bool,
    /// The layer that implements its API on another, such as `Zink`.
    pub layer: Option<String>,
    /// The limits that it states.
    pub claims: Claims,
}

impl Device {
    /// A device that claims nothing.
    pub fn new(id: impl Into<String>, name: impl Into<String>, api: Api) -> Self {
        Self {
            id: id.into(),
            name: name.into(),
            version: String::new(),
            api,
            through_wgpu: false,
            software: false,
            layer: None,
            claims: Claims::default(),
        }
    }

    /// The rules that it is judged by.
    pub fn rules(&self) -> Rules {
        let rules = Rules::new(self.api, &self.claims);
        if self.through_wgpu { rules.through_wgpu() } else { rules }
    }
}

/// The CPU model as a backend.
#[derive(Clone, Debug)]
pub struct Model {
    device: Device,
    conventions: Conventions,
}

impl Model {
    /// A device that describes itself as `device` and draws by `conventions`.
    pub fn new(device: Device, conventions: Conventions) -> Self {
        Self { device, conventions }
    }

    /// The driver called `reference`.
    pub fn reference() -> Self {
        let mut device = Device::new("reference", "halfpixel's CPU model", Api::Direct3D12);
        device.version = env!("CARGO_PKG_VERSION").to_owned();
        device.software = true;
        device.claims.sample_pattern = Some(crate::SamplePattern::Standard);
        Self::new(device, Conventions::reference())
    }
}

impl Backend for Model {
    fn device(&self) -> Device {
        self.device.clone()
    }

    fn draw(&mut self, scene: &Scene) -> Result<Image, DrawError> {
        Ok(render(scene, &self.conventions))
    }
}

/// Something that a scene needs beyond solid triangles in a single-sampled RGBA8 target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum Feature {
    /// A target or texture with a side this long. Listed only above 2048.
    Size(u32),
    FloatTarget,
    Multisampling(u32),
    SampleReadback,
    Window,
    Viewport,
    FractionalViewport,
    Scissor,
    ClipControl,
    PositionQualifiers,
    Lines,
    Points,
    Blit,
    Perspective,
    AdditiveBlending,
    /// Any output but a solid color.
    Output(Output),
    /// Any interpolation but the default.
    Interpolation(Interpolation),
    FragmentPosition,
    /// An offset, a scale or a limit on the coordinate.
    CoordinateArithmetic,
    /// A stated level of detail, or a bias.
    LodControl,
    TexelOffset,
    /// Any format but RGBA8.
    TextureFormat(TextureFormat),
    Mips,
    /// Different magnification and minification filters.
    MixedFilters,
    /// Any mode but clamp.
    Address(Address),
    RenderToTexture,
}

impl fmt::Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |value: &dyn fmt::Debug| format!("{value:?}").to_lowercase();
        f.write_str(match self {
            Self::Size(side) => return write!(f, "a size of {side}"),
            Self::Multisampling(samples) => return write!(f, "{samples}x multisampling"),
            Self::Output(output) => return write!(f, "the {} output", word(output)),
            Self::Interpolation(kind) => return write!(f, "{} interpolation", word(kind)),
            Self::TextureFormat(format) => return write!(f, "filtered {} textures", word(format)),
            Self::Address(mode) => return write!(f, "the {} address mode", mode.name()),
            Self::FloatTarget => "a float target",
            Self::SampleReadback => "reading single samples",
            Self::Window => "reading part of a target",
            Self::Viewport => "a viewport",
            Self::FractionalViewport => "a fractional viewport",
            Self::Scissor => "a scissor test",
            Self::ClipControl => "glClipControl",
            Self::PositionQualifiers => "gl_FragCoord layout qualifiers",
            Self::Lines => "lines",
            Self::Points => "points",
            Self::Blit => "a stretching blit",
            Self::Perspective => "perspective",
            Self::AdditiveBlending => "additive blending",
            Self::FragmentPosition => "the fragment position",
            Self::CoordinateArithmetic => "arithmetic on the coordinate",
            Self::LodControl => "a stated level of detail",
            Self::TexelOffset => "texel offsets",
            Self::Mips => "mip levels",
            Self::MixedFilters => "separate min and mag filters",
            Self::RenderToTexture => "rendering to a texture",
        })
    }
}

impl Scene {
    /// Fails with the first feature that the scene needs and `has` denies.
    pub fn require(&self, has: &dyn Fn(Feature) -> bool) -> Result<(), DrawError> {
        let need = |needed: bool, feature: Feature| match needed && !has(feature) {
            true => Err(DrawError::Unsupported(feature.to_string())),
            false => Ok(()),
        };
        let size = |[width, height]: [u32; 2]| {
            need(width.max(height) > 2048, Feature::Size(width.max(height)))
        };
        let target = &self.target;
        let fractional = self.viewport_rect().edges().iter().any(|edge| edge.fract() != 0.0);
        size(target.size)?;
        need(target.format == TargetFormat::Float, Feature::FloatTarget)?;
        need(target.samples > 1, Feature::Multisampling(target.samples))?;
        need(target.columns_per_pixel() > 1, Feature::SampleReadback)?;
        need(target.window.is_some(), Feature::Window)?;
        need(self.viewport.is_some(), Feature::Viewport)?;
        need(fractional, Feature::FractionalViewport)?;
        need(self.scissor.is_some(), Feature::Scissor)?;
        need(self.clip_upper_left, Feature::ClipControl)?;
        need(self.origin_upper_left || self.pixel_center_integer, Feature::PositionQualifiers)?;
        for draw in &self.draws {
            match &draw.shape {
                Shape::Rect { w, .. } => need(*w != [1.0; 4], Feature::Perspective)?,
                Shape::Triangles(list) => {
                    need(
                        list.as_flattened().iter().any(|vertex| vertex.w != 1.0),
                        Feature::Perspective,
                    )?;
                }
                Shape::Lines(_) => need(true, Feature::Lines)?,
                Shape::Point(_) => need(true, Feature::Points)?,
                Shape::Blit { .. } => need(true, Feature::Blit)?,
            }
            let computes = (draw.offset, draw.scale, draw.limit) != ([0.0; 2], [1.0; 2], None);
            need(draw.blend == Blend::Add, Feature::AdditiveBlending)?;
            need(draw.output != Output::Color, Feature::Output(draw.output))?;
            need(
                draw.interpolation != Interpolation::Center,
                Feature::Interpolation(draw.interpolation),
            )?;
            need(draw.source == Source::Position, Feature::FragmentPosition)?;
            need(computes, Feature::CoordinateArithmetic)?;
            need(draw.lod != Lod::Derived, Feature::LodControl)?;
            need(draw.texel_offset != [0; 2], Feature::TexelOffset)?;
        }
        let Some(texture) = &self.texture else { return Ok(()) };
        size(texture.size)?;
        need(texture.format != TextureFormat::Rgba8, Feature::TextureFormat(texture.format))?;
        need(texture.mips.is_some(), Feature::Mips)?;
        need(self.sampler.mag != self.sampler.min, Feature::MixedFilters)?;
        for mode in self.sampler.address {
            need(mode != Address::Clamp, Feature::Address(mode))?;
        }
        match &texture.content {
            Content::Pass(pass) => {
                need(true, Feature::RenderToTexture).and_then(|()| pass.require(has))
            }
            _ => Ok(()),
        }
    }
}
