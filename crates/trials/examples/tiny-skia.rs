//! The catalog on tiny-skia: `cargo run --package halfpixel-trials --example tiny-skia`.
//! Some cases fail; docs/findings.md says why.

use halfpixel_trials::spec::*;
use tiny_skia::{
    FilterQuality, Paint, PathBuilder, Pattern, Pixmap, PixmapRef, SpreadMode, Transform,
};

struct Skia;

impl Backend for Skia {
    fn device(&self) -> Device {
        Device::new("cpu-tiny-skia", "tiny-skia", Api::Unspecified)
    }

    fn draw(&mut self, scene: &Scene) -> Result<Image, DrawError> {
        scene.require(&|feature| feature == Feature::Output(Output::Texture))?;
        let mut target = Pixmap::new(scene.target.size[0], scene.target.size[1]).unwrap();
        let texture = scene.texture.as_ref().map(|texture| (texture.bytes(0), texture.size));
        for primitive in scene.primitives(PixelCenter::Half) {
            let vertices: Vec<Vertex> = primitive.geometry.vertices().collect();
            let place = from_unit_triangle(|corner| vertices[corner].position);
            let [r, g, b, a] = primitive.color;
            let mut paint = Paint { anti_alias: false, ..Paint::default() };
            paint.set_color_rgba8(r, g, b, a);
            if let (Some((bytes, [width, height])), Output::Texture) =
                (&texture, scene.draws[primitive.draw].output)
            {
                let texels = from_unit_triangle(|corner| vertices[corner].uv)
                    .post_scale(*width as f32, *height as f32);
                let inverse = texels
                    .invert()
                    .filter(Transform::is_finite)
                    .ok_or(DrawError::Unsupported("a uv that has no area".into()))?;
                let filter =
                    [FilterQuality::Nearest, FilterQuality::Bilinear][scene.sampler.mag as usize];
                let image = PixmapRef::from_bytes(bytes, *width, *height).unwrap();
                paint.shader =
                    Pattern::new(image, SpreadMode::Pad, filter, 1.0, place.pre_concat(inverse));
            }
            let mut path = PathBuilder::new();
            let [a, b, c] =
                [0, 1, 2].map(|corner| vertices[corner].position.map(|value| value as f32));
            path.move_to(a[0], a[1]);
            path.line_to(b[0], b[1]);
            path.line_to(c[0], c[1]);
            if let Some(path) = path.finish() {
                target.fill_path(&path, &paint, Default::default(), Transform::identity(), None);
            }
        }
        Ok(Image::from_rows(&scene.target, target.data().chunks(target.width() as usize * 4)))
    }
}

/// The transform that takes (0, 0), (1, 0) and (0, 1) to three corners.
fn from_unit_triangle(corner: impl Fn(usize) -> Point) -> Transform {
    let [a, b, c] = [0, 1, 2].map(|index| corner(index).map(|value| value as f32));
    Transform::from_row(b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1], a[0], a[1])
}

fn main() -> std::process::ExitCode {
    halfpixel_trials::run(&mut Skia)
}
