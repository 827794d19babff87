//! The variants of the one shader.

use std::mem::{Discriminant, discriminant};

use crate::{Draw, Interpolation, Lod, Output, Scene, TargetFormat};

/// Lays a multisampled texture's samples side by side. It is drawn as one triangle with no vertex
/// buffer, and binding 0 is the texture. Replace `SAMPLES` with the count.
pub const SAMPLE_READBACK_WGSL: &str = include_str!("sample_readback.wgsl");

/// Everything that differs between variants of the shader. The rest travels in the vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShaderKey {
    output: Output,
    interpolation: Interpolation,
    lod: Discriminant<Lod>,
    texel_offset: [i32; 2],
    format: TargetFormat,
}

impl ShaderKey {
    pub(super) fn new(scene: &Scene, draw: &Draw) -> Self {
        Self {
            output: draw.output,
            interpolation: draw.interpolation,
            lod: discriminant(&draw.lod),
            texel_offset: draw.texel_offset,
            format: scene.target.format,
        }
    }

    /// The WGSL, with entry points `vertex` and `fragment`. Binding 0 is the texture and 1 the
    /// sampler. A float target is `Rgba32Uint`, since not every device renders to `Rgba32Float`.
    pub fn wgsl(&self) -> String {
        let offset = match self.texel_offset {
            [0, 0] => String::new(),
            [x, y] => format!(", vec2i({x}, {y})"),
        };
        let value = match self.output {
            Output::Color => "in.color".to_owned(),
            Output::Facing => "select(vec4f(1, 0, 0, 1), vec4f(0, 1, 0, 1), front)".to_owned(),
            Output::Coordinate => "vec4f(at, 0, 1)".to_owned(),
            Output::Derivative => {
                "vec4f(dpdx(at.x), dpdy(at.x), dpdx(at.y), dpdy(at.y))".to_owned()
            }
            Output::Texture if self.lod == discriminant(&Lod::Level(0.0)) => {
                format!("textureSampleLevel(image, filtering, at, in.control.x{offset})")
            }
            Output::Texture if self.lod == discriminant(&Lod::Bias(0.0)) => {
                format!("textureSampleBias(image, filtering, at, in.control.x{offset})")
            }
            Output::Texture => format!("textureSample(image, filtering, at{offset})"),
            Output::Fetch => "fetch(at, i32(in.control.x))".to_owned(),
            Output::Gather => format!("textureGather(0, image, filtering, at{offset})"),
            Output::Bilinear => "bilinear(at)".to_owned(),
        };
        let interpolation = match self.interpolation {
            Interpolation::Center => "perspective",
            Interpolation::Centroid => "perspective, centroid",
            Interpolation::Sample => "perspective, sample",
            Interpolation::Affine => "linear",
            Interpolation::Flat => "flat, either",
        };
        let (result, value) = match self.format {
            TargetFormat::Rgba8 => ("vec4f", value),
            TargetFormat::Float => ("vec4u", format!("bitcast<vec4u>({value})")),
        };
        let fetches = matches!(self.output, Output::Fetch | Output::Bilinear);
        let source = include_str!("scene.wgsl")
            .replace("INTERPOLATION", interpolation)
            .replace("RESULT", result)
            .replace("VALUE", &value);
        if fetches { source + include_str!("fetch.wgsl") } else { source }
    }
}
