//! From a rough idea of where the picture is to its exact place and the way it was filtered.

use super::model::{Alpha, Edge, FLIPS, Light, Mapping, Model};
use super::picture::Frame;
use super::probe::{Probe, is_as_good};
use super::{Filter, Pair};
use crate::fit::{Fit, fit, refine};

/// The finest step of an offset, in pixels.
pub(super) const FINEST: f64 = 1.0 / 128.0;

/// Every other filter is near enough to one of these to be found from it.
const BASIC_FILTERS: [Filter; 3] = [Filter::Nearest, Filter::Linear, Filter::Area];

/// Starting points for a picture that about fills `frame`: the best for each flip and filter.
pub(super) fn starts_in(probe: &Probe, frame: Frame) -> Vec<Model> {
    // A few pixels have many false fits, but are cheap to compare.
    let is_tiny = frame.iter().all(|extent| extent.length <= 16);
    let (steps, edge) = if is_tiny { (4, Edge::Clamp) } else { (2, Edge::Foreign) };
    let along = (-steps..=steps).map(|step| f64::from(step) / f64::from(steps));
    let offsets: Vec<_> =
        along.clone().flat_map(|dx| along.clone().map(move |dy| [dx, dy])).collect();
    let flipped = FLIPS.map(|flip| Model { flip, ..Model::plain(frame) });
    let starts = flipped.into_iter().flat_map(|model| starts_at(probe.pair, model)).map(|model| {
        let moved = offsets.iter().map(|&offset| Model { offset, edge, ..model });
        let mapped = Mapping::ALL.map(|mapping| Model { mapping, ..model });
        with_best_edge(probe, probe.best(model, moved.chain(mapped)))
    });
    starts.collect()
}

/// Starting points with the geometry of `model`.
pub(super) fn starts_at(pair: &Pair, model: Model) -> Vec<Model> {
    let filtered = |&alpha| BASIC_FILTERS.map(|filter| Model { alpha, filter, ..model });
    alphas(pair).iter().flat_map(filtered).collect()
}

/// The best models that the most promising `starts` lead to, with offset and scale both free.
pub(super) fn descend(probe: &Probe, starts: Vec<Model>) -> Vec<Model> {
    let starts = probe.rank(starts);
    let mut ends = Vec::new();
    for (index, start) in starts.iter().enumerate().take(4) {
        // One far behind the leader is a wrong flip or a wrong place.
        if index > 0 && start.error > 3.0 * starts[0].error {
            break;
        }
        let mut model = adjust(probe, start.candidate, 0.5);
        // Filter and geometry each bias the other, so they are fitted in turns.
        for _ in 0..3 {
            let restyled = restyle(probe, model);
            if restyled == model {
                break;
            }
            model = adjust(probe, restyled, 0.25);
        }
        ends.push(model);
    }
    let ends = probe.rank(ends);
    let best = ends.first().map_or(0.0, |end| end.error);
    let mut distinct: Vec<Model> = Vec::new();
    for Fit { candidate, .. } in ends.into_iter().filter(|end| is_as_good(end.error, best)) {
        if !distinct
            .iter()
            .any(|kept| (kept.flip, kept.filter) == (candidate.flip, candidate.filter))
        {
            distinct.push(candidate);
        }
    }
    distinct
}

/// Moves and resizes the picture, in steps from `coarsest` down.
pub(super) fn adjust(probe: &Probe, model: Model, coarsest: f64) -> Model {
    let [x, y] = model.spans(probe.pair.source.size);
    let adjusted = |&[dx, dy, wider, taller]: &[f64; 4]| {
        model.placed([x.adjusted(dx, wider), y.adjusted(dy, taller)])
    };
    let error = |steps: &[f64; 4]| probe.error(&adjusted(steps));
    // The size is usually right already, and changing it first can lead astray.
    let moved = refine([0.0; 2], [coarsest, FINEST], |&[dx, dy]| error(&[dx, dy, 0.0, 0.0]));
    let [dx, dy] = moved.candidate;
    let found = refine([dx, dy, 0.0, 0.0], [coarsest, FINEST], error);
    adjusted(&found.candidate)
}

/// Keeps the geometry, and picks the filter and the treatment of edges, light and alpha.
pub(super) fn restyle(probe: &Probe, model: Model) -> Model {
    let pair = probe.pair;
    let mut model = with_best_edge(probe, model);
    if pair.source.has_alpha {
        let both =
            |&alpha| [false, true].map(|premultiplied| Model { alpha, premultiplied, ..model });
        model = probe.best(model, alphas(pair).iter().flat_map(both));
    }

    // Linear light passes for a different filter, so the likeliest filters are tried in each.
    let loose = Model { loose_ties: true, ..model.with_filter(Filter::Nearest) };
    let filters = Filter::ALL.map(|filter| model.with_filter(filter));
    let filters = fit(filters.into_iter().chain([loose]), |model| probe.error(model));
    let likeliest = filters.iter().take(3).map(|fit| fit.candidate);
    let basic = BASIC_FILTERS.map(|filter| model.with_filter(filter));
    let lights = |model: Model| Light::ALL.map(|light| Model { light, ..model });
    model = probe.best(model, likeliest.chain(basic).flat_map(lights));

    if model.filter.overshoots() {
        let passes = [None, Some(0), Some(1)].map(|clipped_pass| Model { clipped_pass, ..model });
        model = probe.best(model, passes);
    }
    with_best_edge(probe, model)
}

fn with_best_edge(probe: &Probe, model: Model) -> Model {
    probe.best(model, Edge::ALL.map(|edge| Model { edge, ..model }))
}

fn alphas(pair: &Pair) -> &'static [Alpha] {
    match (pair.source.has_alpha, pair.shot.has_alpha) {
        (false, _) => &[Alpha::Ignored],
        (true, false) if pair.source.is_stencil => &[Alpha::OverColor, Alpha::Ignored],
        (true, false) => &[Alpha::OverColor, Alpha::Ignored, Alpha::OverScene],
        (true, true) => &[Alpha::Kept, Alpha::OverColor],
    }
}
