//! What the GPU backends share: a scene as vertices and calls, one WGSL shader, and driver names.
//!
//! It changes with halfpixel's own backends, and is no stable interface.

mod identity;
mod shader;

use std::ops::Range;

pub use identity::identify;
pub use shader::{SAMPLE_READBACK_WGSL, ShaderKey};

use crate::{
    Blend, Geometry, Limit, Lod, PixelCenter, Primitive, Rect, Scene, Shape, Source, Vertex,
};

/// The result of opening one of a backend's devices.
pub struct Opened {
    /// How many devices the backend has.
    pub count: usize,
    /// The one that was asked for, or why it cannot start.
    pub backend: Result<Box<dyn crate::Backend>, String>,
}

impl Opened {
    /// Starts the `index`th of `devices`.
    pub fn nth<D, B: crate::Backend + 'static>(
        devices: Result<Vec<D>, String>,
        index: usize,
        start: impl FnOnce(D) -> Result<B, String>,
    ) -> Self {
        let count = devices.as_ref().map_or(0, Vec::len);
        let device = devices
            .and_then(|all| all.into_iter().nth(index).ok_or("no device was found".to_owned()));
        Self { count, backend: device.and_then(start).map(|backend| Box::new(backend) as _) }
    }
}

/// Whether `HALFPIXEL_VALIDATE` asks for the API's own debug layer, whose complaints become errors.
pub fn validation_requested() -> bool {
    std::env::var_os("HALFPIXEL_VALIDATE").is_some_and(|value| !value.is_empty() && value != "0")
}

/// Six `vec4` attributes, at locations 0 to 5: clip position, uv, color, the coordinate's factor
/// and term, its limit, and (level of detail, reads position, tiles, 0).
pub type GpuVertex = [[f32; 4]; 6];

/// How a call's vertices are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Topology {
    Triangles,
    Lines,
    Points,
}

/// One command for the API.
#[derive(Clone, Debug, PartialEq)]
pub enum Call {
    /// A draw call.
    Draw {
        /// Its fragment shader.
        shader: ShaderKey,
        /// Its primitives.
        topology: Topology,
        /// Its blend state.
        blend: Blend,
        /// Its part of the vertex list.
        vertices: Range<u32>,
    },
    /// A stretching copy from the texture.
    Blit {
        /// The destination, in upright pixels.
        rect: Rect,
        /// The source, in texels.
        source: Rect,
    },
}

/// Appends the scene's vertices to `vertices` and returns the calls that draw them, on a device
/// whose pixel centers are `device`.
pub fn encode(scene: &Scene, device: PixelCenter, vertices: &mut Vec<GpuVertex>) -> Vec<Call> {
    let mut calls = Vec::new();
    let mut last_draw = None;
    for primitive in scene.primitives(device) {
        let draw = &scene.draws[primitive.draw];
        let is_first = last_draw.replace(primitive.draw) != Some(primitive.draw);
        if let Shape::Blit { rect, source } = draw.shape {
            calls.extend(is_first.then_some(Call::Blit { rect, source }));
            continue;
        }
        let first = vertices.len() as u32;
        vertices.extend(
            primitive
                .geometry
                .vertices()
                .map(|vertex| attributes(scene, device, &primitive, vertex)),
        );
        let end = vertices.len() as u32;
        let topology = match primitive.geometry {
            Geometry::Triangle(_) => Topology::Triangles,
            Geometry::Line(_) => Topology::Lines,
            Geometry::Point(_) => Topology::Points,
        };
        let state = (ShaderKey::new(scene, draw), topology, draw.blend);
        match calls.last_mut() {
            Some(Call::Draw { shader, topology, blend, vertices })
                if (*shader, *topology, *blend) == state =>
            {
                vertices.end = end;
            }
            _ => calls.push(Call::Draw {
                shader: state.0,
                topology,
                blend: draw.blend,
                vertices: first..end,
            }),
        }
    }
    calls
}

/// One vertex of `primitive`. This is the one conversion to clip space, with +y up.
pub fn attributes(
    scene: &Scene,
    device: PixelCenter,
    primitive: &Primitive,
    vertex: Vertex,
) -> GpuVertex {
    let (draw, viewport) = (&scene.draws[primitive.draw], scene.viewport_rect());
    let position_correction = scene.pixel_center.position() - device.position();
    let reads_position = draw.source == Source::Position;
    let correction = if reads_position { position_correction } else { 0.0 };
    let term = [0, 1].map(|axis| (draw.offset[axis] + correction) * draw.scale[axis]);
    let (limit, tiles) = match draw.limit {
        None => ([-1e30, -1e30, 1e30, 1e30], false),
        Some(Limit::Clamp(rect)) => (rect.edges(), false),
        Some(Limit::Tile(rect)) => (rect.edges(), true),
    };
    let lod = if let Lod::Bias(value) | Lod::Level(value) = draw.lod { value } else { 0.0 };
    let [x, y] = viewport.map_to(Rect::new([-1.0, 1.0, 1.0, -1.0]), vertex.position);
    [
        [x, y, 0.5, 1.0].map(|value| value * vertex.w),
        [vertex.uv[0], vertex.uv[1], 0.0, 0.0],
        primitive.color.map(|value| f64::from(value) / 255.0),
        [draw.scale[0], draw.scale[1], term[0], term[1]],
        limit,
        [lod, f64::from(reads_position), f64::from(tiles), 0.0],
    ]
    .map(|attribute| attribute.map(|value| value as f32))
}
