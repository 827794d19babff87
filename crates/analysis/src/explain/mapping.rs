//! How an upright draw lays its texture over the pixels, one axis at a time.

use std::ops::Range;

use halfpixel_spec::{
    Geometry, Interpolation, Limit, Output, PixelCenter, Point, Rect, Scene, Source, Tracer,
};

use super::devices;

/// Less than this many pixels or texels is lost in an 8-bit conversion, and counts as nothing.
pub(super) const NEGLIGIBLE: f64 = 1.0 / 512.0;

/// One screen axis of a draw on which a texture coordinate depends on that axis alone.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    pub axis: usize,
    /// The same as `axis`, unless the picture is turned by a quarter.
    pub texture_axis: usize,
    /// The draw's edges in the target, ascending.
    pub edges: [f64; 2],
    /// The coordinate at those edges, in texels, carried on through any tiling.
    pub source: [f64; 2],
}

/// A position in the scene's own coordinates, as it lies in the target with centers at halves.
pub(super) fn placed(scene: &Scene, axis: usize, position: f64) -> f64 {
    mirrored(scene, axis, position + correction(scene))
}

/// The inverse of [`placed`].
pub(super) fn given(scene: &Scene, axis: usize, position: f64) -> f64 {
    mirrored(scene, axis, position) - correction(scene)
}

/// How far the model moves the scene's positions to put pixel centers at halves.
pub(super) fn correction(scene: &Scene) -> f64 {
    PixelCenter::Half.position() - scene.pixel_center.position()
}

fn mirrored(scene: &Scene, axis: usize, position: f64) -> f64 {
    let viewport = scene.viewport_rect();
    match axis == 1 && scene.clip_upper_left {
        true => viewport.top + viewport.bottom - position,
        false => position,
    }
}

/// How far `value` lies past the nearest whole number. A half counts from the one nearer zero.
pub(super) fn off_grid(value: f64) -> f64 {
    value - (value.abs() - 0.5 - 1e-6).ceil().copysign(value)
}

pub(super) fn is_whole(value: f64) -> bool {
    off_grid(value).abs() < NEGLIGIBLE
}

pub(super) fn texture_size(scene: &Scene) -> Point {
    scene.texture.as_ref().map_or([1; 2], |texture| texture.size).map(f64::from)
}

/// The texels that a span of coordinates touches; at least one.
pub(super) fn touched([a, b]: [f64; 2], size: f64) -> Range<i64> {
    // A typed uv may overshoot an edge a little. A constant one lies in the texel that it lies in.
    let slack = if (a - b).abs() < NEGLIGIBLE { 1e-6 } else { NEGLIGIBLE };
    let ends = [(a.min(b) + slack).floor(), (a.max(b) - slack).ceil()];
    let [start, end] = ends.map(|end| end.clamp(-1e15, 1e15));
    match end > start {
        true => start as i64..end as i64,
        // A constant coordinate on the far edge means the last texel.
        false if start == size => start as i64 - 1..start as i64,
        false => start as i64..start as i64 + 1,
    }
}

/// The shader's coordinate at each of `positions` before any limit, in texels.
pub(super) fn texels_at(scene: &Scene, positions: &[Point]) -> Option<Vec<Point>> {
    let mut unlimited = scene.clone();
    let draw = unlimited.draws.first_mut()?;
    let (limit, output, offset) = (draw.limit.take(), draw.output, draw.texel_offset);
    let size = if output.reads_texture() { texture_size(scene) } else { [1.0; 2] };
    // Blending from floor(t) reads what a sampler would read half a texel on.
    let by_hand = if output == Output::Bilinear { 0.5 } else { 0.0 };
    let tracer = Tracer::new(&unlimited, &devices::ideal());
    let texels = |&position: &Point| {
        let coordinate = tracer.coordinate(0, position)?;
        Some([0, 1].map(|axis| {
            let uv = match limit {
                Some(Limit::Tile(tile)) => {
                    tile.start()[axis] + coordinate[axis] * tile.size()[axis]
                }
                _ => coordinate[axis],
            };
            uv * size[axis] + f64::from(offset[axis]) + by_hand
        }))
    };
    positions.iter().map(texels).collect()
}

/// Whether the only draw of `scene` is interpolated with perspective.
pub(super) fn has_perspective(scene: &Scene, triangles: &[Geometry]) -> bool {
    let draw = &scene.draws[0];
    let mut depths = triangles.iter().flat_map(Geometry::vertices).map(|vertex| vertex.w);
    let first = depths.next();
    draw.source == Source::Uv
        && !matches!(draw.interpolation, Interpolation::Affine | Interpolation::Flat)
        && depths.any(|w| Some(w) != first)
}

/// The two stretches of the only draw of `scene`, if it is upright or turned by quarters.
pub(super) fn stretches(scene: &Scene, bounds: Rect) -> Option<[Stretch; 2]> {
    let [corner, right, _, below] =
        <[Point; 4]>::try_from(texels_at(scene, &bounds.corners())?).ok()?;
    let holds = |other: Point, texture_axis: usize| {
        (other[texture_axis] - corner[texture_axis]).abs() < NEGLIGIBLE
    };
    let along_x = (0..2).find(|&axis| holds(below, axis) && holds(right, 1 - axis))?;
    Some([(0, along_x, right), (1, 1 - along_x, below)].map(|(axis, texture_axis, far)| Stretch {
        axis,
        texture_axis,
        edges: [bounds.start()[axis], bounds.end()[axis]],
        source: [corner[texture_axis], far[texture_axis]],
    }))
}

impl Stretch {
    pub fn pixels(&self) -> f64 {
        self.edges[1] - self.edges[0]
    }

    pub fn texels(&self) -> f64 {
        (self.source[1] - self.source[0]).abs()
    }

    pub fn is_constant(&self) -> bool {
        self.texels() < NEGLIGIBLE
    }

    pub fn is_reversed(&self) -> bool {
        !self.is_constant() && self.source[1] < self.source[0]
    }

    /// The part that lies over these pixels.
    pub fn within(&self, pixels: &Range<u32>) -> Self {
        let edges = [self.edges[0].max(pixels.start.into()), self.edges[1].min(pixels.end.into())];
        Self { edges, source: edges.map(|edge| self.source_at(edge)), ..*self }
    }

    /// The coordinate at a position, in texels.
    pub fn source_at(&self, position: f64) -> f64 {
        let along = (position - self.edges[0]) / self.pixels();
        self.source[0] + along * (self.source[1] - self.source[0])
    }

    /// Pixels to a texel.
    pub fn scale(&self) -> f64 {
        self.pixels() / self.texels()
    }

    /// The scale, if it is a whole number.
    pub fn whole_scale(&self) -> Option<f64> {
        let scale = self.scale().round();
        let is_exact = (self.pixels() - scale * self.texels()).abs() < NEGLIGIBLE * scale;
        (!self.is_constant() && is_exact).then_some(scale)
    }

    /// The end that the picture's position is measured at: one on a texel's edge, if there is one.
    pub fn anchor(&self) -> usize {
        usize::from(!is_whole(self.source[0]) && is_whole(self.source[1]))
    }

    /// How far the picture lies off the pixel grid, in pixels: because of the draw's edge, and
    /// because of its coordinate.
    pub fn offsets(&self, scene: &Scene) -> [f64; 2] {
        let by_edge = match off_grid(self.edges[self.anchor()]) {
            half if (half.abs() - 0.5).abs() < 1e-6 && correction(scene) > 0.0 => 0.5,
            other => other,
        };
        let per_texel = self.pixels() / (self.source[1] - self.source[0]);
        let by_source = -off_grid(self.source[self.anchor()]) * per_texel;
        [by_edge, if self.is_corner_mapped() { 0.5 } else { by_source }]
    }

    /// Whether the first pixel's center, and not its edge, lies on a texel's edge, at a scale that
    /// tells this from a shift of half a texel.
    pub fn is_corner_mapped(&self) -> bool {
        let half_pixel = (self.source[1] - self.source[0]) / self.pixels() / 2.0;
        is_whole(self.edges[0])
            && !is_whole(2.0 * self.source[0])
            && is_whole(self.source[0] + half_pixel)
    }

    /// Whether every texel's edges lie on pixel edges.
    pub fn is_aligned(&self, scene: &Scene) -> bool {
        self.whole_scale().is_some() && is_whole(self.offsets(scene).iter().sum())
    }
}
