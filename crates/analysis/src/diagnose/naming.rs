//! Restates a fitted place as a frame, a mapping and the roundest offset that fits as well.

use super::Filter;
use super::model::{Edge, Mapping, Model, Span};
use super::picture::{Extent, SPECK};
use super::probe::Probe;
use super::search::{FINEST, adjust, restyle};
use crate::fit::refine;

/// The ways to describe `free`, a model of any offset and scale, and their nearest rivals.
pub(super) fn descriptions([rough, fine]: &[Probe; 2], free: Model) -> Vec<Model> {
    let pair = fine.pair;
    let spans = free.spans(pair.source.size);
    let mut models = Vec::new();
    for mapping in Mapping::ALL {
        let framed = framed(rough, free, mapping);
        let same_size = framed.frame.map(|extent| extent.length) == pair.source.size;
        if same_size && mapping != Mapping::HalfPixel {
            continue;
        }
        models.push(restyle(rough, Model { offset: [0.0; 2], ..framed }));
        // With an offset, the corner mapping is the half-pixel one with another offset.
        if mapping == Mapping::Corner {
            continue;
        }
        let moved = polished(rough, framed, 0.25);
        // The fine grid is costly, and cannot mend a wrong scale.
        let is_promising = rough.error(&moved) <= 2.0 * rough.error(&free) + 1.0;
        let moved = if is_promising {
            rounded(fine, polished(fine, moved, 0.0625))
        } else {
            rounded(rough, moved)
        };
        models.extend([moved, restyle(rough, moved)]);
        if mapping == Mapping::HalfPixel {
            let gpu_filters = [Filter::Nearest, Filter::Linear];
            models.extend(gpu_filters.map(|filter| moved.with_filter(filter)));
            // Two more free numbers always gain a little, so they must gain a lot.
            let stretched = Model { frame: moved.frame, ..free }.placed(spans);
            if fine.error(&moved) > 1.5 * fine.error(&stretched) + 0.1 {
                models.push(restyle(rough, rounded(fine, adjust(fine, stretched, 1.0 / 32.0))));
            }
        }
    }
    // Ties are rare enough for the rough grid to miss.
    let nearest = models.iter().filter(|model| model.filter == Filter::Nearest);
    let loose: Vec<Model> = nearest.map(|&model| Model { loose_ties: true, ..model }).collect();
    models.extend(loose);
    models
}

/// `free` under `mapping`, with no stretch, in the frame that suits it best.
fn framed(probe: &Probe, free: Model, mapping: Mapping) -> Model {
    let size = probe.pair.source.size;
    let spans = free.spans(size);
    // The same center, so that a scale that is slightly off does the least harm.
    let reframed = |model: Model, axis: usize, extent: Extent| {
        let mut model = model;
        model.frame[axis] = extent;
        model.offset[axis] = 0.0;
        model.offset[axis] = spans[axis].center() - model.spans(size)[axis].center();
        model
    };
    let extents = [0, 1].map(|axis| {
        extents(probe.pair.region[axis], size[axis], spans[axis], mapping, free.filter)
    });
    let mut model = Model { mapping, stretch: [0.0; 2], ..free };
    for (axis, along) in extents.iter().enumerate() {
        model = reframed(model, axis, along[0]);
    }
    // Twice along x, since a wrong frame along y can hide the right one.
    for axis in [0, 1, 0] {
        let rivals = extents[axis].iter().flat_map(|&extent| {
            let moved = reframed(model, axis, extent);
            let mut halves = moved;
            halves.offset[axis] = round_to(moved.offset[axis], 0.5);
            [moved, halves]
        });
        let edges = |rival: Model| [Edge::Clamp, free.edge].map(|edge| Model { edge, ..rival });
        model = probe.best(model, rivals.flat_map(edges));
    }
    model
}

/// The runs of pixels that `mapping` may have been meant to fill, likeliest first.
fn extents(
    region: Extent,
    texels: u32,
    span: Span,
    mapping: Mapping,
    filter: Filter,
) -> Vec<Extent> {
    let length = match mapping {
        Mapping::AlignCorners if texels > 1 => span.length - span.length / f64::from(texels) + 1.0,
        _ => span.length,
    };
    // A picture that just misses a region made for it has the wrong size, not a margin.
    let slack = (f64::from(region.length) / 8.0).min(2.5);
    if region.length.is_multiple_of(texels) && (length - f64::from(region.length)).abs() < slack {
        return vec![region];
    }
    let shortest = f64::from(texels.min(SPECK));
    let mut extents = Vec::new();
    for longer in [0.0, -1.0, 1.0] {
        let length = region.nearest_inside(0.0, (length + longer).max(shortest)).length;
        let start = span.center() - mapping.span(texels, length, filter).center();
        let near = |step: f64| region.nearest_inside(start + step, f64::from(length));
        extents.extend([0.0, -1.0, 1.0].map(near));
    }
    extents.dedup();
    extents
}

fn polished(probe: &Probe, model: Model, coarsest: f64) -> Model {
    let start = model.offset.map(|offset| round_to(offset, FINEST));
    let found =
        refine(start, [coarsest, FINEST], |&offset| probe.error(&Model { offset, ..model }));
    Model { offset: found.candidate, ..model }
}

/// Rounds each offset and stretch as far as the pixels allow.
fn rounded(probe: &Probe, mut model: Model) -> Model {
    let numbers: [fn(&mut Model) -> &mut f64; 4] = [
        |model| &mut model.stretch[0],
        |model| &mut model.stretch[1],
        |model| &mut model.offset[0],
        |model| &mut model.offset[1],
    ];
    for number in numbers {
        let value = *number(&mut model);
        let with = |value: f64| {
            let mut changed = model;
            *number(&mut changed) = value;
            changed
        };
        let steps = std::iter::successors(Some(1.0), |step| Some(step / 2.0));
        let rounder = steps.take_while(|&step| step > FINEST).map(|step| round_to(value, step));
        model = probe.best(with(round_to(value, FINEST)), rounder.chain([0.0]).map(with));
    }
    model
}

fn round_to(value: f64, step: f64) -> f64 {
    // Adding zero turns -0 into 0.
    (value / step).round() * step + 0.0
}
