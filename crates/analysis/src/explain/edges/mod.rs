//! Samples on or too near an edge. This takes the whole scene: an edge that two primitives share
//! seamlessly, or that is drawn over, does not show.

mod wording;

use std::collections::HashMap;

use halfpixel_spec::results::Kind;
use halfpixel_spec::{
    Geometry, Interpolation, Output, Point, Primitive, Rect, SamplePattern, Scene, Tracer,
};

use super::probes::{self, Block};
use super::words;
use super::{Explanation, Finding, devices, subject};

/// Nearer than this many pixels is on the edge, as far as typed decimals can say.
const ON: f64 = 1e-5;

/// How far the coarsest legal snapping can move a vertex, diagonally.
const REACH: f64 = std::f64::consts::SQRT_2 / (1 << devices::FEWEST_BITS) as f64;

#[derive(Clone, Copy)]
struct Edge {
    draw: usize,
    ends: [Point; 2],
}

/// A sample that legal devices put on different sides of an edge.
struct Tie {
    edge: Edge,
    pixel: [u32; 2],
    margin: f64,
    /// The most sub-pixel bits that leave it in doubt.
    bits: u32,
}

struct Edges<'a> {
    scene: &'a Scene,
    ideal: Tracer<'a>,
    clip: Block,
    /// Where each draw lies.
    bounds: Vec<Rect>,
    /// The scene without its draws.
    blank: Scene,
}

pub(super) fn check(scene: &Scene, explanation: &mut Explanation) {
    let ideal = Tracer::new(scene, &devices::ideal());
    let visible = visible_edges(scene, &ideal);
    let edges = Edges::new(scene, ideal);
    for of_draw in visible.chunk_by(|a, b| a.draw == b.draw) {
        let mut ties: Vec<Tie> =
            of_draw.iter().filter_map(|&edge| edges.tie(edge)).take(4).collect();
        ties.sort_by_key(|tie| (tie.edge.fixed_axis(), tie.pixel));
        let (on, near): (Vec<&Tie>, _) = ties.iter().partition(|tie| tie.margin < ON);
        let findings =
            [wording::on_edge(scene, &on), wording::near_edge(scene, &near)].into_iter().flatten();
        explanation.add(findings.map(|finding| finding.unportable().of_draw(of_draw[0].draw)));
    }
    if scene.target.samples > 1 {
        edges.check_antialiasing(&visible, explanation);
    }
}

/// Every edge but those with the same picture on both sides.
fn visible_edges(scene: &Scene, tracer: &Tracer<'_>) -> Vec<Edge> {
    let mut edges = Vec::new();
    // Each edge counts +1 or -1 by the side that its primitive is on.
    let mut balance: HashMap<_, i32> = HashMap::new();
    for primitive in tracer.primitives().filter(|each| !matches!(each.geometry, Geometry::Line(_)))
    {
        let corners = subject::corners(&primitive.geometry);
        let winding = distance([corners[0], corners[1]], corners[2]);
        for index in (0..corners.len()).filter(|_| winding.abs() > 0.0) {
            let mut pair = [index, (index + 1) % corners.len()];
            let is_backward = corners[pair[0]] > corners[pair[1]];
            if is_backward {
                pair.reverse();
            }
            let ends = pair.map(|corner| corners[corner]);
            let look = pair.map(|corner| look(scene, &primitive, corner));
            let key = (ends.map(|end| end.map(|value| (value / ON).round() as i64)), look);
            *balance.entry(key).or_default() += if is_backward == (winding > 0.0) { 1 } else { -1 };
            edges.push((key, Edge { draw: primitive.draw, ends }));
        }
    }
    edges.into_iter().filter(|(key, _)| balance[key] != 0).map(|(_, edge)| edge).collect()
}

/// What decides a primitive's color at one of its corners.
fn look(scene: &Scene, primitive: &Primitive, corner: usize) -> (Output, [u8; 4], [i64; 2]) {
    let draw = &scene.draws[primitive.draw];
    let corner = if draw.interpolation == Interpolation::Flat { 0 } else { corner };
    let vertex = primitive.geometry.vertices().nth(corner).filter(|_| draw.output != Output::Color);
    let shaded =
        |uv: Point| [0, 1].map(|i| ((uv[i] + draw.offset[i]) * draw.scale[i] * 1e7).round() as i64);
    (draw.output, primitive.color, vertex.map_or([0; 2], |vertex| shaded(vertex.uv)))
}

/// From the line through `from` and `to`; the sign tells the side.
fn distance([from, to]: [Point; 2], point: Point) -> f64 {
    let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    (dx * (point[1] - from[1]) - dy * (point[0] - from[0])) / dx.hypot(dy)
}

impl Edge {
    /// The axis on which both ends have the same value, if there is one.
    fn fixed_axis(self) -> Option<usize> {
        (0..2).find(|&axis| (self.ends[0][axis] - self.ends[1][axis]).abs() < ON)
    }

    /// Whether `point` lies beside the edge, and not beyond an end.
    fn spans(self, point: Point) -> bool {
        let [from, to] = self.ends;
        let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
        let along = (dx * (point[0] - from[0]) + dy * (point[1] - from[1])) / dx.hypot(dy);
        (-REACH..=dx.hypot(dy) + REACH).contains(&along)
    }

    /// Whether snapping to this many bits can move the edge onto or past `point`.
    fn can_reach(self, point: Point, bits: u32) -> bool {
        let side = distance(self.ends, point);
        let snaps = devices::snap_pairs(bits);
        let mut snapped =
            snaps.map(|[x, y]| self.ends.map(|end| [x.apply(end[0]), y.apply(end[1])]));
        side.abs() < ON || snapped.any(|ends| distance(ends, point) * side <= 0.0)
    }
}

impl<'a> Edges<'a> {
    fn new(scene: &'a Scene, ideal: Tracer<'a>) -> Self {
        let mut corners = vec![Vec::new(); scene.draws.len()];
        ideal
            .primitives()
            .for_each(|each| corners[each.draw].extend(subject::corners(&each.geometry)));
        let bounds = corners.into_iter().map(|all| probes::bounds(all.into_iter())).collect();
        let mut blank = scene.clone();
        blank.draws.clear();
        Self { scene, ideal, clip: probes::clip(scene), bounds, blank }
    }

    /// The scene with only the draws that come near `edge`.
    fn around(&self, edge: Edge) -> Scene {
        let own = probes::bounds(edge.ends.into_iter());
        let is_near = |other: &Rect| {
            (0..2).all(|axis| {
                other.start()[axis] <= own.end()[axis] + 2.0
                    && own.start()[axis] <= other.end()[axis] + 2.0
            })
        };
        let near = self.scene.draws.iter().zip(&self.bounds).filter(|(_, bounds)| is_near(bounds));
        let mut scene = self.blank.clone();
        scene.draws.extend(near.map(|(draw, _)| draw.clone()));
        scene
    }

    fn samples(&self, pixel: [u32; 2]) -> impl Iterator<Item = Point> + Clone + use<> {
        let count = self.scene.target.samples;
        let offsets = (0..count).map(move |index| SamplePattern::Standard.position(count, index));
        offsets.map(move |offset| [0, 1].map(|axis| f64::from(pixel[axis]) + offset[axis]))
    }

    /// The sample nearest to `edge` that devices disagree on.
    fn tie(&self, edge: Edge) -> Option<Tie> {
        let samples = probes::near_segment(edge.ends, &self.clip)
            .flat_map(|pixel| self.samples(pixel).map(move |at| (pixel, at)));
        let doubtful = samples.filter_map(|(pixel, at)| {
            let margin = words::rounded(distance(edge.ends, at).abs(), 7);
            let is_near = margin < REACH && edge.spans(at);
            let bits = devices::unsafe_bits(|bits| is_near && edge.can_reach(at, bits))?;
            Some(Tie { edge, pixel, margin, bits })
        });
        let mut doubtful: Vec<Tie> = doubtful.collect();
        doubtful.sort_by(|a, b| a.margin.total_cmp(&b.margin));
        let nearest = doubtful.first()?.margin;

        let scene = self.around(edge);
        let ideal = Tracer::new(&scene, &devices::ideal());
        let colors: Vec<[f64; 4]> = doubtful.iter().map(|tie| ideal.color(tie.pixel)).collect();
        let mut found = None;
        for device in devices::rasterizers() {
            let tracer = Tracer::new(&scene, &device);
            let shows =
                |(tie, &color): (&Tie, _)| devices::differ(&scene, color, tracer.color(tie.pixel));
            if let Some(index) = doubtful.iter().zip(&colors).position(shows) {
                found = doubtful.drain(index..).next();
            }
            if found.as_ref().is_some_and(|tie| tie.margin == nearest) {
                break;
            }
        }
        found
    }

    /// A pixel that an edge splits is a blend, by a share that depends on where its samples lie.
    fn check_antialiasing(&self, edges: &[Edge], explanation: &mut Explanation) {
        let flipped = Tracer::new(
            self.scene,
            &devices::ideal_but(|device| device.sample_pattern = SamplePattern::Flipped),
        );
        for edge in edges {
            let mut split = probes::near_segment(edge.ends, &self.clip)
                .filter(|&pixel| {
                    let mut sides = self
                        .samples(pixel)
                        .filter(|&at| edge.spans(at))
                        .map(|at| distance(edge.ends, at));
                    sides.clone().any(|side| side > 0.0) && sides.any(|side| side < 0.0)
                })
                .peekable();
            if split.peek().is_some() {
                explanation.exact = false;
                explanation.note(
                    "Multisampling blends the pixels that an edge runs through, as it is meant to.",
                );
            }
            if let Some(pixel) = split.find(|&pixel| {
                devices::differ(self.scene, self.ideal.color(pixel), flipped.color(pixel))
            }) {
                let text = format!(
                    "How much of pixel {} is covered depends on where its samples lie, along {}. OpenGL devices often have the standard pattern upside down.",
                    words::pixel(pixel),
                    wording::name(self.scene, *edge),
                );
                explanation.add([Finding::new(Kind::SamplePosition, text)
                    .unportable()
                    .at(pixel)
                    .of_draw(edge.draw)]);
                return;
            }
        }
    }
}
