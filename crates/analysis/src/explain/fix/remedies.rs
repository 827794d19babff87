//! The changes that are worth trying, and how large each is.

use halfpixel_spec::{
    Address, Draw, Filter, Interpolation, Limit, Lod, Output, Rect, Scene, Shape, Source,
};

use super::align::{Edges, Ends, align, carry, for_each_corner};
use crate::explain::mapping::{self, off_grid, texture_size};
use crate::explain::subject::Subject;
use crate::explain::{lines, orientation, probes, words};

// Sizes are in pixels of movement. Anything else counts for more than moving to the nearest pixel,
// and a change that reaches every draw for more than one that does not.
const DRAW_SETTING: f64 = 2.5;
const SCENE_SETTING: f64 = 3.0;

/// Changes one draw, given a scene that holds it alone, and gives the size of the change.
type Remedy = Box<dyn Fn(&Subject<'_>, &mut Draw) -> f64>;

/// Every distinct scene that one remedy makes of `scene` on the draws of one scope, smallest
/// change first.
pub(super) fn candidates(scene: &Scene, scopes: &[&[usize]]) -> Vec<Scene> {
    let mut blank = scene.clone();
    blank.draws.clear();
    let remedies = draw_remedies();
    let mut sized = vec![(0.0, scene.clone())];
    for scope in scopes {
        let mut changed = vec![(0.0, scene.clone()); remedies.len()];
        for &index in *scope {
            blank.draws = vec![scene.draws[index].clone()];
            let subject = Subject::new(&blank);
            for (remedy, (size, scene)) in remedies.iter().zip(&mut changed) {
                let of_draw = remedy(&subject, &mut scene.draws[index]);
                *size += if scene.draws[index] == *subject.draw { 0.0 } else { of_draw };
            }
        }
        sized.extend(changed);
    }
    let with = |(size, scene): &(f64, Scene), setting: fn(&mut Scene)| {
        let mut scene = scene.clone();
        setting(&mut scene);
        (size + SCENE_SETTING, scene)
    };
    let settings: [fn(&mut Scene); 3] = [
        |scene| scene.sampler.address = [Address::Clamp; 2],
        |scene| scene.origin_upper_left = true,
        |scene| scene.native_rects = false,
    ];
    let nearest = |scene: &mut Scene| {
        (scene.sampler.mag, scene.sampler.min) = (Filter::Nearest, Filter::Nearest)
    };
    let mut more: Vec<_> = settings.into_iter().map(|setting| with(&sized[0], setting)).collect();
    more.extend(sized.iter().map(|each| with(each, nearest)));
    sized.extend(more);
    sized.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut distinct: Vec<Scene> = Vec::new();
    let settings_of = |scene: &Scene| (scene.sampler, scene.origin_upper_left, scene.native_rects);
    // The texture never changes, and comparing it would cost more than all the rest.
    let same = |a: &Scene, b: &Scene| a.draws == b.draws && settings_of(a) == settings_of(b);
    for (_, candidate) in sized {
        if !same(&candidate, scene) && !distinct.iter().any(|known| same(known, &candidate)) {
            distinct.push(candidate);
        }
    }
    distinct
}

fn draw_remedies() -> Vec<Remedy> {
    let mut remedies: Vec<Remedy> = Vec::new();
    let all_edges = [
        Edges::Kept,
        Edges::Filling,
        Edges::Moved(-1.0),
        Edges::Moved(1.0),
        Edges::Rounded(-1.0),
        Edges::Rounded(1.0),
        Edges::Resized(f64::floor),
        Edges::Resized(f64::ceil),
    ];
    for axes in [&[0][..], &[1], &[0, 1]] {
        for edges in all_edges {
            for ends in [Ends::Kept, Ends::Rounded, Ends::Widened] {
                remedies.push(Box::new(move |subject, draw| {
                    axes.iter().map(|&axis| align(subject, draw, axis, edges, ends)).sum()
                }));
            }
        }
    }
    let settings: [fn(&Subject<'_>, &mut Draw); 6] =
        [unmirror, center_coordinate, use_centroid, force_level_zero, clamp_to_cell, line_to_rect];
    for setting in settings {
        remedies.push(Box::new(move |subject, draw| {
            setting(subject, draw);
            DRAW_SETTING
        }));
    }
    remedies
}

fn unmirror(subject: &Subject<'_>, draw: &mut Draw) {
    let Some(stretches) = &subject.stretches else { return };
    let mirrored = orientation::mirrored_axes(subject, stretches);
    let uv = subject.uv_bounds();
    for axis in stretches.iter().filter(|each| mirrored[each.axis]).map(|each| each.texture_axis) {
        let [least, most] = [uv.start()[axis], uv.end()[axis]];
        for_each_corner(draw, |_, uv| uv[axis] = carry(uv[axis], [least, most], [most, least]));
    }
}

/// Sets the shader's offset to what its way of reading needs, which is mostly none.
fn center_coordinate(subject: &Subject<'_>, draw: &mut Draw) {
    let Some(stretches) = &subject.stretches else { return };
    if draw.offset == [0.0; 2] && draw.source == Source::Uv && draw.output != Output::Bilinear {
        return;
    }
    let size = if draw.output.reads_texture() { texture_size(subject.scene) } else { [1.0; 2] };
    for stretch in stretches {
        let axis = stretch.texture_axis;
        let excess = off_grid(stretch.source[0]) / (size[axis] * draw.scale[axis]);
        if excess.is_finite() {
            draw.offset[axis] = words::rounded(draw.offset[axis] - excess, 12);
        }
    }
}

fn use_centroid(subject: &Subject<'_>, draw: &mut Draw) {
    let is_smooth = matches!(draw.interpolation, Interpolation::Center | Interpolation::Sample);
    if subject.scene.target.samples > 1 && draw.output.reads_texture() && is_smooth {
        draw.interpolation = Interpolation::Centroid;
    }
}

/// Only at a seam. Elsewhere the coarse level is what keeps a reduced picture from shimmering.
fn force_level_zero(_: &Subject<'_>, draw: &mut Draw) {
    if matches!(
        (draw.limit, draw.lod, draw.output),
        (Some(Limit::Tile(_)), Lod::Derived, Output::Texture)
    ) {
        draw.lod = Lod::Level(0.0);
    }
}

fn clamp_to_cell(subject: &Subject<'_>, draw: &mut Draw) {
    if draw.output == Output::Texture
        && draw.limit.is_none()
        && !matches!(draw.shape, Shape::Blit { .. })
    {
        let [[left, right], [top, bottom]] =
            subject.cell.each_ref().map(|cell| [cell.start as f64 + 0.5, cell.end as f64 - 0.5]);
        draw.limit = Some(Limit::Clamp(subject.scene.uv_of(Rect::new([left, top, right, bottom]))));
    }
}

/// A level or upright line becomes the rectangle that covers the pixels it lights.
fn line_to_rect(subject: &Subject<'_>, draw: &mut Draw) {
    if !matches!(draw.shape, Shape::Lines(_)) || !subject.bounds.size().contains(&0.0) {
        return;
    }
    let mut single = subject.scene.clone();
    single.target.samples = 1;
    let single = Subject::new(&single);
    let lit = lines::lit_pixels(&single, &single.tracer);
    let pixels = probes::bounds(lit.iter().map(|pixel| pixel.map(f64::from)));
    let placed = [pixels.left, pixels.top, pixels.right + 1.0, pixels.bottom + 1.0];
    let rect = Rect::new(std::array::from_fn(|i| mapping::given(subject.scene, i % 2, placed[i])));
    if !lit.is_empty() {
        draw.shape = Shape::Rect { rect, uv: Rect::UNIT, turns: 0, w: [1.0; 4] };
    }
}
