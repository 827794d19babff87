//! Predicts chosen columns and rows of the shot, one axis after the other.
//!
//! For the filters that GPUs have, this is `render` of one rectangle, and a test holds it to that.

use std::sync::LazyLock;

use halfpixel_spec::Address;

use super::Filter;
use super::model::{Edge, Light, Model};
use super::picture::{Color, Picture};

/// A device with 8 sub-texel bits cannot tell a sample this close to a boundary from one on it.
const TIE: f64 = 1.0 / 256.0;

/// What one column or row of the shot reads.
pub(super) struct Line {
    pub pixel: u32,
    /// Texel indices, with weights that add up to 1.
    taps: Vec<(u32, f32)>,
}

/// The lines for these `pixels` along `axis`. A pixel that may read either of two texels has two,
/// and one that the model says nothing about has none.
pub(super) fn lines(model: &Model, source: [u32; 2], axis: usize, pixels: &[u32]) -> Vec<Line> {
    let span = model.spans(source)[axis];
    let texels = source[axis];
    let footprint = f64::from(texels) / span.length;
    let mut lines = Vec::with_capacity(pixels.len());
    for &pixel in pixels {
        let t = (f64::from(pixel) + 0.5 - span.start) * footprint;
        // A center on the rectangle's edge is covered under some fill rules only.
        if model.edge == Edge::Foreign && !(TIE..f64::from(texels) - TIE).contains(&t) {
            continue;
        }
        // Past the edge, trimming would leave no weights to scale up.
        let t = if model.edge == Edge::Trim { t.clamp(0.0, f64::from(texels)) } else { t };
        let is_tie = model.loose_ties && (t - t.round()).abs() <= TIE;
        let places = if is_tie { &[t - 0.5, t + 0.5][..] } else { &[t] };
        for &t in places {
            let taps = taps(model, axis, texels, model.filter.weights(t, footprint));
            lines.extend(taps.map(|taps| Line { pixel, taps }));
        }
    }
    lines
}

fn taps(
    model: &Model,
    axis: usize,
    texels: u32,
    weights: impl Iterator<Item = (i64, f64)>,
) -> Option<Vec<(u32, f32)>> {
    let address = match model.edge {
        Edge::Trim if model.filter != Filter::Nearest => Address::Border,
        Edge::Clamp | Edge::Trim => Address::Clamp,
        Edge::Repeat => Address::Repeat,
        Edge::Foreign => Address::Border,
    };
    let mut taps = Vec::new();
    for (index, weight) in weights {
        match address.wrap(index, texels) {
            Some(texel) if model.flip[axis] => taps.push((texels - 1 - texel, weight as f32)),
            Some(texel) => taps.push((texel, weight as f32)),
            None if model.edge == Edge::Foreign => return None,
            None => {}
        }
    }
    let total: f32 = taps.iter().map(|tap| tap.1).sum();
    taps.iter_mut().for_each(|tap| tap.1 /= total);
    (total > 0.0).then_some(taps)
}

/// The filtered color where each row meets each column, row after row, in the model's light.
pub(super) fn resample(source: &Picture, model: &Model, lines: &[Vec<Line>; 2]) -> Vec<Color> {
    let first_axis = model.clipped_pass.unwrap_or(0);
    let (first, second) = (&lines[first_axis], &lines[1 - first_axis]);
    let strides = [1, source.size[0] as usize];
    let decoded = decoding(model.light);
    let texel = |along: u32, across: u32| {
        let index =
            along as usize * strides[first_axis] + across as usize * strides[1 - first_axis];
        let [red, green, blue, alpha] = source.pixels[index];
        let alpha = f32::from(alpha);
        let share = if model.premultiplied { alpha / 255.0 } else { 1.0 };
        let channel = |value: u8| decoded[usize::from(value)] * share;
        [channel(red), channel(green), channel(blue), alpha]
    };

    let mut needed: Vec<u32> = second.iter().flat_map(|line| &line.taps).map(|tap| tap.0).collect();
    needed.sort_unstable();
    needed.dedup();
    let mut first_pass = Vec::with_capacity(needed.len() * first.len());
    for &across in &needed {
        first_pass.extend(first.iter().map(|line| {
            let mut sum = [0.0; 4];
            line.taps.iter().for_each(|&(at, weight)| add(&mut sum, texel(at, across), weight));
            if model.clipped_pass.is_some() { clip(sum) } else { sum }
        }));
    }

    let steps = [1, lines[0].len()];
    let mut colors = vec![[0.0; 4]; first.len() * second.len()];
    for (j, line) in second.iter().enumerate() {
        for &(across, weight) in &line.taps {
            let start = needed.partition_point(|&other| other < across) * first.len();
            for (i, &color) in first_pass[start..start + first.len()].iter().enumerate() {
                add(&mut colors[i * steps[first_axis] + j * steps[1 - first_axis]], color, weight);
            }
        }
    }
    colors
}

fn add(sum: &mut Color, color: Color, weight: f32) {
    for (total, value) in sum.iter_mut().zip(color) {
        *total += value * weight;
    }
}

pub(super) fn clip([red, green, blue, alpha]: Color) -> Color {
    let clip = |value: f32| value.clamp(0.0, 255.0);
    [clip(red), clip(green), clip(blue), clip(alpha)]
}

/// The value that is blended for each stored one.
pub(super) fn decoding(light: Light) -> &'static [f32; 256] {
    static STORED: LazyLock<[f32; 256]> = LazyLock::new(|| std::array::from_fn(|i| i as f32));
    static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| {
        STORED.map(|stored| match stored / 255.0 {
            unit if unit <= 0.04045 => stored / 12.92,
            unit => ((unit + 0.055) / 1.055).powf(2.4) * 255.0,
        })
    });
    if light == Light::Stored { &STORED } else { &LINEAR }
}

/// The sRGB value of a linear one.
pub(super) fn encode(linear: f32) -> f32 {
    match linear / 255.0 {
        unit if unit <= 0.003_130_8 => linear * 12.92,
        unit => (1.055 * unit.powf(1.0 / 2.4) - 0.055) * 255.0,
    }
}

#[cfg(test)]
mod tests {
    use halfpixel_spec::{self as spec, Conventions, Draw, Output, Rect, Scene, Shape, Snap};

    use super::super::picture::Extent;
    use super::*;

    #[test]
    fn agrees_with_render() {
        let mut unsnapped = Conventions::reference();
        unsnapped.subtexel = Snap::NONE;
        let mut texture = spec::Texture::new([7, 5], spec::Content::Pattern);
        let image = spec::Image::from_fn(texture.size, spec::TargetFormat::Rgba8, |x, y| {
            texture.texel(0, x, y).map(f64::from)
        });
        let source = Picture::new(&image);
        // Each bit of `case` switches one thing.
        for case in 0..128_usize {
            let pick = |bit: usize| case >> bit & 1;
            let size = [[16, 9], [4, 3]][pick(0)];
            let model = Model {
                offset: [[0.0, 0.0], [0.265625, -0.390625]][pick(1)],
                flip: [pick(2) == 1, pick(3) == 1],
                filter: [Filter::Nearest, Filter::Linear][pick(4)],
                edge: [Edge::Clamp, Edge::Repeat][pick(5)],
                light: [Light::Stored, Light::LeftLinear][pick(6)],
                ..Model::plain(size.map(|length| Extent { start: 0, length }))
            };
            let mut scene = Scene::new(size);
            texture.format = [spec::TextureFormat::Rgba8, spec::TextureFormat::Srgb][pick(6)];
            scene.texture = Some(texture.clone());
            scene.sampler.mag = [spec::Filter::Nearest, spec::Filter::Linear][pick(4)];
            scene.sampler.min = scene.sampler.mag;
            scene.sampler.address = [[Address::Clamp, Address::Repeat][pick(5)]; 2];
            let [x, y] = model.spans(source.size);
            let [u, v] = model.flip.map(f64::from);
            let rect = Rect::new([x.start, y.start, x.start + x.length, y.start + y.length]);
            let uv = Rect::new([u, v, 1.0 - u, 1.0 - v]);
            let shape = Shape::Rect { rect, uv, turns: 0, w: [1.0; 4] };
            scene.draws.push(Draw::new(shape, Output::Texture));
            let rendered = spec::render(&scene, &unsnapped);

            let all = |axis: usize| Vec::from_iter(0..size[axis]);
            let lines = [0, 1].map(|axis| lines(&model, source.size, axis, &all(axis)));
            let colors = resample(&source, &model, &lines);
            assert_eq!(colors.len(), rendered.positions().count());
            for (color, [x, y]) in colors.into_iter().zip(rendered.positions()) {
                for (ours, theirs) in color.into_iter().zip(rendered.value(x, y)) {
                    assert!((f64::from(ours) - theirs).abs() < 0.501, "({x}, {y}) of {model:?}");
                }
            }
        }
    }
}
