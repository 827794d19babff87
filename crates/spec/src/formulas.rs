//! The right formulas for pixels, normalized device coordinates (NDC) and texels.
//!
//! This file depends on nothing, so it can be copied into another project. The catalog's
//! `formulas` suite is built from these functions and draws them on every driver.
//!
//! Pixels and texels count from the top left, y down. NDC runs from -1 to 1 with y up; negate y
//! for Vulkan without a flipped viewport. Rectangles are `[left, top, right, bottom]`.
//!
//! ```text
//! pixel index      |   0   |   1   |   2   |   3   |
//! Center::Half     0       1       2       3       4      position
//!                 -1     -0.5      0      0.5      1      NDC
//! Center::Integer      0       1       2       3       4  position
//!                     -1     -0.5      0      0.5      1  NDC
//! ```

/// Where an API puts the center of the first pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Center {
    /// At (0.5, 0.5): OpenGL, Vulkan, Metal, WebGPU, and Direct3D 10 and later.
    Half,
    /// At (0, 0): Direct3D 9.
    Integer,
}

impl Center {
    fn position(self) -> f64 {
        if self == Self::Half { 0.5 } else { 0.0 }
    }
}

/// A rectangle of whole texels: a whole texture, or one cell of an atlas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// Its top left texel.
    pub origin: [u32; 2],
    /// Its width and height.
    pub size: [u32; 2],
    /// The width and height of the texture that holds it.
    pub texture: [u32; 2],
}

impl Cell {
    /// All of a texture of this size.
    pub fn whole(texture: [u32; 2]) -> Self {
        Self { origin: [0; 2], size: texture, texture }
    }

    /// The uv for a quad's corners: the cell's outer edges, under either pixel center.
    /// Moving them in by half a texel would change the scale.
    pub fn uv(self) -> [f64; 4] {
        self.inset(0.0)
    }

    /// What a fragment shader clamps uv to, so that linear filtering reads no neighboring cell:
    /// the centers of the outermost texels.
    pub fn uv_clamp(self) -> [f64; 4] {
        self.inset(0.5)
    }

    fn inset(self, texels: f64) -> [f64; 4] {
        let [[left, right], [top, bottom]] = [0, 1].map(|axis| {
            let start = f64::from(self.origin[axis]);
            let end = start + f64::from(self.size[axis]);
            [start + texels, end - texels].map(|edge| edge / f64::from(self.texture[axis]))
        });
        [left, top, right, bottom]
    }
}

/// The NDC of a position in a viewport of this size. It is the same under both pixel centers.
pub fn position_to_ndc([x, y]: [f64; 2], viewport: [f64; 2]) -> [f64; 2] {
    [2.0 * x / viewport[0] - 1.0, 1.0 - 2.0 * y / viewport[1]]
}

/// The inverse of [`position_to_ndc`].
pub fn ndc_to_position([x, y]: [f64; 2], viewport: [f64; 2]) -> [f64; 2] {
    [(x + 1.0) / 2.0 * viewport[0], (1.0 - y) / 2.0 * viewport[1]]
}

/// The NDC of a pixel's center.
pub fn pixel_to_ndc(pixel: [i32; 2], viewport: [u32; 2], center: Center) -> [f64; 2] {
    let position = pixel.map(|index| f64::from(index) + center.position());
    position_to_ndc(position, viewport.map(f64::from))
}

/// The pixel whose center is nearest to `ndc`. It may lie outside the viewport.
pub fn ndc_to_pixel(ndc: [f64; 2], viewport: [u32; 2], center: Center) -> [i32; 2] {
    let position = ndc_to_position(ndc, viewport.map(f64::from));
    position.map(|value| (value + 0.5 - center.position()).floor() as i32)
}

/// The uv of a texel's center. Textures are addressed alike in every API, Direct3D 9 included.
pub fn texel_to_uv(texel: [u32; 2], texture: [u32; 2]) -> [f64; 2] {
    [0, 1].map(|axis| (f64::from(texel[axis]) + 0.5) / f64::from(texture[axis]))
}

/// The texel that holds `uv`, before any address mode is applied.
pub fn uv_to_texel(uv: [f64; 2], texture: [u32; 2]) -> [i32; 2] {
    [0, 1].map(|axis| (uv[axis] * f64::from(texture[axis])).floor() as i32)
}

/// The NDC of the quad that covers exactly `size` pixels, starting at pixel `first`.
///
/// With [`Cell::uv`] at its corners and `size` a whole multiple of the cell's, each texel comes out
/// as an equal block: under either filter at 1:1, and under nearest filtering above that.
pub fn quad(first: [i32; 2], size: [u32; 2], viewport: [u32; 2], center: Center) -> [f64; 4] {
    let start = first.map(|index| f64::from(index) + center.position() - 0.5);
    let end = [0, 1].map(|axis| start[axis] + f64::from(size[axis]));
    let [[left, top], [right, bottom]] =
        [start, end].map(|corner| position_to_ndc(corner, viewport.map(f64::from)));
    [left, top, right, bottom]
}

/// The first pixel of a sprite centered in a viewport. An odd pixel of room goes to the right and
/// the bottom, since splitting it would put the sprite half a pixel off the grid.
pub fn centered(size: [u32; 2], viewport: [u32; 2]) -> [i32; 2] {
    [0, 1].map(|axis| (i64::from(viewport[axis]) - i64::from(size[axis])).div_euclid(2) as i32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pixel_centers_are_symmetric_only_under_half_centers() {
        assert_eq!(pixel_to_ndc([0, 0], [4, 2], Center::Half), [-0.75, 0.5]);
        assert_eq!(pixel_to_ndc([3, 1], [4, 2], Center::Half), [0.75, -0.5]);
        assert_eq!(pixel_to_ndc([0, 0], [4, 2], Center::Integer), [-1.0, 1.0]);
        assert_eq!(pixel_to_ndc([3, 1], [4, 2], Center::Integer), [0.5, 0.0]);
    }

    #[test]
    fn pixels_and_texels_survive_the_round_trip() {
        let size = [1000, 77];
        for index in 0..1000 {
            let texel = [index, index % 77];
            let pixel = texel.map(|value| value as i32);
            assert_eq!(uv_to_texel(texel_to_uv(texel, size), size), pixel);
            for center in [Center::Half, Center::Integer] {
                assert_eq!(ndc_to_pixel(pixel_to_ndc(pixel, size, center), size, center), pixel);
            }
        }
    }

    #[test]
    fn a_full_quad_moves_up_and_left_under_integer_centers() {
        assert_eq!(quad([0, 0], [4, 2], [4, 2], Center::Half), [-1.0, 1.0, 1.0, -1.0]);
        assert_eq!(quad([0, 0], [4, 2], [4, 2], Center::Integer), [-1.25, 1.5, 0.75, -0.5]);
    }

    #[test]
    fn a_cell_has_uv_at_its_edges_and_a_clamp_at_its_outer_centers() {
        let cell = Cell { origin: [2, 0], size: [4, 1], texture: [8, 2] };
        assert_eq!(cell.uv(), [0.25, 0.0, 0.75, 0.5]);
        assert_eq!(cell.uv_clamp(), [0.3125, 0.25, 0.6875, 0.25]);
        assert_eq!(texel_to_uv([1, 0], [8, 8]), [1.5 / 8.0, 0.5 / 8.0]);
    }

    #[test]
    fn centering_stays_on_whole_pixels() {
        assert_eq!(centered([4, 4], [5, 8]), [0, 2]);
        assert_eq!(centered([7, 4], [4, 4]), [-2, 0]);
    }
}
