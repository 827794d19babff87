//! The `formulas` suite. Every position and uv here comes from [`halfpixel_spec::formulas`], so a
//! driver that passes shows those functions to be right on it.

use std::sync::Arc;

use halfpixel_spec::formulas::{self, Cell, Center};
use halfpixel_spec::{
    Blend, Case, Content, Draw, Family, Filter, Limit, Output, PixelCenter, Rect, Scene, Shape,
    Texture, Topic,
};

/// Odd and unequal, so that no formula is right by symmetry.
const TARGET: [u32; 2] = [13, 9];
const ATLAS_CELL: Cell = Cell { origin: [3, 1], size: [4, 2], texture: [11, 5] };
const PIXELS: [[i32; 2]; 4] = [[0, 0], [12, 1], [5, 3], [2, 8]];

type Build = fn(Center) -> Scene;

#[rustfmt::skip]
const FAMILIES: [(&str, Topic, Build, &str); 8] = [
    ("pixel-to-ndc", Topic::Coverage, pixel_to_ndc, "A small square around `pixel_to_ndc` lights that pixel and no other"),
    ("ndc-to-pixel", Topic::Coverage, ndc_to_pixel, "A square one pixel wide around any NDC lights the pixel that `ndc_to_pixel` names"),
    ("texel-to-uv", Topic::Linear, texel_to_uv, "Linear filtering at `texel_to_uv` reads that texel alone"),
    ("full-screen-copy", Topic::Linear, full_screen_copy, "`quad` over the whole target copies a texture of the same size"),
    ("centered-sprite", Topic::Linear, centered_sprite, "`centered` keeps a sprite sharp when the room left over is odd"),
    ("atlas-cell", Topic::Linear, atlas_cell, "`Cell::uv` at 1:1 copies a cell, and reads none of its neighbors"),
    ("upscaled-cell", Topic::Nearest, upscaled_cell, "`quad` at three times a cell's size makes each texel a 3x3 block"),
    ("clamped-cell", Topic::Linear, clamped_cell, "`Cell::uv_clamp` keeps a magnifying linear filter inside the cell"),
];

/// Each family under both pixel centers.
pub(crate) fn cases() -> Vec<Case> {
    let of_family = |(name, topic, build, about): (&str, Topic, Build, &str)| {
        let family = Arc::new(Family::new(format!("formulas/{name}"), about, topic));
        [("center=half", Center::Half), ("center=integer", Center::Integer)]
            .map(|(parameters, center)| Case::new(&family, parameters, build(center)))
    };
    FAMILIES.into_iter().flat_map(of_family).collect()
}

fn pixel_to_ndc(center: Center) -> Scene {
    let around = |pixel| square(formulas::pixel_to_ndc(pixel, TARGET, center), 0.5);
    scene(center, PIXELS.map(|pixel| solid(around(pixel), [255; 4])))
}

/// Red around the NDC and green on its pixel: yellow where the two agree.
fn ndc_to_pixel(center: Center) -> Scene {
    let pair = |ndc| {
        let quad =
            formulas::quad(formulas::ndc_to_pixel(ndc, TARGET, center), [1, 1], TARGET, center);
        [solid(square(ndc, 1.0), [255, 0, 0, 255]), solid(quad, [0, 255, 0, 255])]
    };
    // Each is a quarter pixel off a center under either convention, and far from a tie.
    let positions = [[0.25, 0.25], [3.75, 1.25], [7.25, 4.75], [10.75, 6.75]];
    let places = positions.map(|at| formulas::position_to_ndc(at, TARGET.map(f64::from)));
    scene(center, places.into_iter().flat_map(pair))
}

fn texel_to_uv(center: Center) -> Scene {
    let texel = |pixel: [i32; 2]| {
        let [u, v] = formulas::texel_to_uv(pixel.map(i32::unsigned_abs), TARGET);
        draw(formulas::quad(pixel, [1, 1], TARGET, center), [u, v, u, v], Output::Texture)
    };
    textured(scene(center, PIXELS.map(texel)), TARGET, Filter::Linear)
}

fn full_screen_copy(center: Center) -> Scene {
    sprite(center, Cell::whole(TARGET), 1, Filter::Linear)
}

fn centered_sprite(center: Center) -> Scene {
    sprite(center, Cell::whole([6, 4]), 1, Filter::Linear)
}

fn atlas_cell(center: Center) -> Scene {
    sprite(center, ATLAS_CELL, 1, Filter::Linear)
}

fn upscaled_cell(center: Center) -> Scene {
    sprite(center, ATLAS_CELL, 3, Filter::Nearest)
}

fn clamped_cell(center: Center) -> Scene {
    let mut scene = sprite(center, ATLAS_CELL, 2, Filter::Linear);
    scene.draws[0].limit = Some(Limit::Clamp(Rect::new(ATLAS_CELL.uv_clamp())));
    scene
}

/// `cell`, magnified `scale` times, in the middle of the target.
fn sprite(center: Center, cell: Cell, scale: u32, filter: Filter) -> Scene {
    let size = cell.size.map(|texels| texels * scale);
    let quad = formulas::quad(formulas::centered(size, TARGET), size, TARGET, center);
    textured(scene(center, [draw(quad, cell.uv(), Output::Texture)]), cell.texture, filter)
}

/// The NDC of a square that is `pixels` wide.
fn square([x, y]: [f64; 2], pixels: f64) -> [f64; 4] {
    let [half_width, half_height] = TARGET.map(|side| pixels / f64::from(side));
    [x - half_width, y + half_height, x + half_width, y - half_height]
}

fn solid(ndc: [f64; 4], color: [u8; 4]) -> Draw {
    let mut draw = draw(ndc, Rect::UNIT.edges(), Output::Color);
    (draw.colors, draw.blend) = (vec![color], Blend::Add);
    draw
}

/// Scenes hold pixels, and a backend turns them back into this NDC by its own arithmetic.
fn draw([left, top, right, bottom]: [f64; 4], uv: [f64; 4], output: Output) -> Draw {
    let [[left, top], [right, bottom]] = [[left, top], [right, bottom]]
        .map(|ndc| formulas::ndc_to_position(ndc, TARGET.map(f64::from)));
    let rect = Rect::new([left, top, right, bottom]);
    let mut draw =
        Draw::new(Shape::Rect { rect, uv: Rect::new(uv), turns: 0, w: [1.0; 4] }, output);
    draw.given_in_ndc = true;
    draw
}

fn scene(center: Center, draws: impl IntoIterator<Item = Draw>) -> Scene {
    let mut scene = Scene::new(TARGET);
    scene.pixel_center = match center {
        Center::Half => PixelCenter::Half,
        Center::Integer => PixelCenter::Integer,
    };
    scene.draws.extend(draws);
    scene
}

fn textured(mut scene: Scene, size: [u32; 2], filter: Filter) -> Scene {
    scene.texture = Some(Texture::new(size, Content::Pattern));
    (scene.sampler.mag, scene.sampler.min) = (filter, filter);
    scene
}

#[cfg(test)]
mod tests {
    use halfpixel_spec::{Conventions, Rgba, render};

    use super::*;

    /// Under both centers, the reference draws `expected`, which is given the texture's texels.
    #[track_caller]
    fn check(build: Build, expected: impl Fn([u32; 2], &dyn Fn(u32, u32) -> Rgba) -> Option<Rgba>) {
        for scene in [Center::Half, Center::Integer].map(build) {
            let image = render(&scene, &Conventions::reference());
            let texel = |x, y| scene.texture.as_ref().unwrap().texel(0, x, y);
            for [x, y] in image.positions() {
                let expected = expected([x, y], &texel).unwrap_or([0; 4]);
                assert_eq!(image.rgba(x, y), expected, "({x}, {y}), {:?}", scene.pixel_center);
            }
        }
    }

    /// The place of `pixel` within the block of this size that starts at `first`.
    fn inside(pixel: [u32; 2], first: [u32; 2], size: [u32; 2]) -> Option<[u32; 2]> {
        let place =
            |axis: usize| pixel[axis].checked_sub(first[axis]).filter(|&at| at < size[axis]);
        Some([place(0)?, place(1)?])
    }

    #[test]
    fn single_pixels_and_texels_are_the_named_ones() {
        let is_named = |pixel: [u32; 2]| PIXELS.contains(&pixel.map(|index| index as i32));
        check(pixel_to_ndc, |pixel, _| is_named(pixel).then_some([255; 4]));
        check(texel_to_uv, |[x, y], texel| is_named([x, y]).then(|| texel(x, y)));
    }

    #[test]
    fn ndc_lands_on_its_pixel() {
        for scene in [Center::Half, Center::Integer].map(ndc_to_pixel) {
            let image = render(&scene, &Conventions::reference());
            let lit = image.positions().map(|[x, y]| image.rgba(x, y)).filter(|color| color[3] > 0);
            assert_eq!(lit.collect::<Vec<_>>(), [[255, 255, 0, 255]; 4]);
        }
    }

    #[test]
    fn sprites_are_exact_copies() {
        check(full_screen_copy, |[x, y], texel| Some(texel(x, y)));
        check(centered_sprite, |pixel, texel| {
            inside(pixel, [3, 2], [6, 4]).map(|[x, y]| texel(x, y))
        });
        check(atlas_cell, |pixel, texel| {
            inside(pixel, [4, 3], [4, 2]).map(|[x, y]| texel(3 + x, 1 + y))
        });
        check(upscaled_cell, |pixel, texel| {
            inside(pixel, [0, 1], [12, 6]).map(|[x, y]| texel(3 + x / 3, 1 + y / 3))
        });
    }

    #[test]
    fn a_clamped_cell_has_its_own_texels_in_its_corners() {
        for scene in [Center::Half, Center::Integer].map(clamped_cell) {
            let (image, texture) =
                (render(&scene, &Conventions::reference()), scene.texture.unwrap());
            assert_eq!(image.rgba(2, 2), texture.texel(0, 3, 1));
            assert_eq!(image.rgba(9, 5), texture.texel(0, 6, 2));
        }
    }
}
