//! Which pixels a line may light, and the bounds that hold for a line as a whole.

use super::coverage::{Cover, Figure};
use super::triangle::snapped;
use super::{Allowed, Place};
use crate::render::diamond;
use crate::rules::{Lines, Precision};
use crate::setup::{Kind, Setup};
use crate::span::Span;
use crate::{Api, Blend, Image, LineRule, Point, Rules, TargetFormat, Vertex};

/// Vulkan gives lines a sub-pixel limit of their own, which wgpu does not query. This is its least.
fn precision(rules: &Rules) -> Precision {
    let least = Precision::AtLeast(rules.subpixel.bits().min(4));
    if rules.api == Api::Vulkan { least } else { rules.subpixel }
}

/// Where a device may put the end of a line.
pub(super) fn end(setup: &Setup<'_>, rules: &Rules, vertex: Vertex) -> Place {
    snapped(setup, &Rules { subpixel: precision(rules), ..rules.clone() }, vertex)
}

impl Figure {
    /// The line with each end at each corner of its box.
    fn placements(&self) -> impl Iterator<Item = [Point; 2]> {
        let ends = [self.triangle.corners[0], self.triangle.corners[1]];
        let count = if self.line_radius() > 0.0 { 16 } else { 1 };
        (0..count).map(move |bits: usize| {
            let pick =
                |span: Span, bit: usize| if bits >> bit & 1 == 0 { span.lo } else { span.hi };
            [0, 1].map(|end| [0, 1].map(|axis| pick(ends[end][axis], end * 2 + axis)))
        })
    }

    fn line_radius(&self) -> f64 {
        let radius = |corner: &Place| corner[0].radius().hypot(corner[1].radius());
        self.triangle.corners.iter().map(radius).fold(0.0, f64::max)
    }
}

impl Allowed<'_> {
    pub(super) fn line_covers(&self, figure: &Figure, place: Place) -> Cover {
        let center = place.map(Span::middle);
        let multisampled = self.setup.scene.target.samples > 1;
        match (self.rules.lines, self.rules.multisample_line_width) {
            (_, Some(width)) if multisampled => self.rectangle_covers(figure, place, width),
            (Lines::Exactly(LineRule::Rectangle), _) if !multisampled => {
                self.rectangle_covers(figure, place, Span::at(1.0))
            }
            (Lines::Exactly(rule), _) if !multisampled && !figure.clipped => {
                let mut lit = figure.placements().map(|ends| diamond::exits(rule, ends, center));
                match lit.next() {
                    Some(first) if lit.any(|other| other != first) => Cover::Maybe,
                    Some(true) => Cover::Yes,
                    _ => Cover::No,
                }
            }
            // Within one pixel of a pixel whose diamond the line meets.
            _ => {
                let [from, to, _] = figure.triangle.middles();
                let ends = [from, to].map(|end| [end[0] - center[0], end[1] - center[1]]);
                let reach = 1.5 + figure.line_radius() + place[0].radius() + 1e-6;
                if diamond::meets_square(ends, reach) { Cover::Maybe } else { Cover::No }
            }
        }
    }

    fn rectangle_covers(&self, figure: &Figure, place: Place, width: Span) -> Cover {
        let [from, to, _] = figure.triangle.middles();
        let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
        let [x, y] = [0, 1].map(|axis| place[axis].middle() - from[axis]);
        let length = dx.hypot(dy);
        let radius = figure.line_radius();
        // The rectangle's corners are snapped too, and moving the ends turns it a little.
        let slack = radius
            + precision(&self.rules).step() * std::f64::consts::SQRT_2
            + place[0].radius().hypot(place[1].radius());
        if length <= 4.0 * radius {
            let near = x.hypot(y) <= length + width.hi / 2.0 + slack;
            return if near && radius > 0.0 { Cover::Maybe } else { Cover::No };
        }
        let slack = slack + 2.0 * width.hi * radius / length;
        let along = (x * dx + y * dy) / length;
        let across = (x * dy - y * dx).abs() / length;
        let depth = |width: f64| along.min(length - along).min(width / 2.0 - across);
        // A line is clipped before it gets its width, so a clipped one's rectangle ends early.
        if depth(width.lo) > slack && !figure.clipped {
            Cover::Yes
        } else if depth(width.hi) >= -slack {
            Cover::Maybe
        } else {
            Cover::No
        }
    }

    /// Which of the Khronos bounds on a whole line `image` breaks, if any.
    ///
    /// They are checked where the image shows nothing but one unclipped line, or one strip whose
    /// segments all run the same way.
    pub fn broken_line_bound(&self, image: &Image) -> Option<&'static str> {
        let (scene, first) = (self.setup.scene, self.figures.first()?);
        let countable = self.rules.lines == Lines::NearDiamondExit
            && (scene.target.samples, scene.target.format) == (1, TargetFormat::Rgba8)
            && scene.target.window.is_none()
            && scene.viewport.is_none()
            && self.setup.scissor.is_none()
            && self.setup.image_flipped == [false; 2]
            && scene.draws.len() == 1
            && self.figures.iter().all(|figure| {
                figure.piece.kind == Kind::Line
                    && !figure.clipped
                    && figure.piece.color == first.piece.color
            });
        let brightest =
            first.piece.color.into_iter().max().filter(|&most| countable && most > 0)?;
        let channel = first.piece.color.iter().position(|&value| value == brightest)?;
        let adds = scene.draws[0].blend == Blend::Add && brightest < 128;
        let hits = |[x, y]: [u32; 2]| match image.value(x, y)[channel] / f64::from(brightest) {
            times if adds => times.round() as u32,
            times => u32::from(times > 0.0),
        };
        let axes: Vec<usize> = (0..2).filter(|&axis| self.all_run_along(axis)).collect();
        let broken = |axis: usize| {
            let mut columns = vec![0; image.size()[axis] as usize];
            image.positions().for_each(|pixel| columns[pixel[axis] as usize] += hits(pixel));
            self.broken_bound_along(axis, &columns)
        };
        let results: Option<Vec<&str>> = axes.into_iter().map(broken).collect();
        results?.first().copied()
    }

    /// Whether `axis` may be the major axis of every segment, all in one direction.
    fn all_run_along(&self, axis: usize) -> bool {
        let run = |figure: &Figure, axis: usize| {
            figure.triangle.corners[1][axis] - figure.triangle.corners[0][axis]
        };
        let runs = || self.figures.iter().map(|figure| run(figure, axis));
        let one_way = self.figures.len() == 1
            || runs().all(|run| run.lo > 0.0)
            || runs().all(|run| run.hi < 0.0);
        one_way && self.figures.iter().all(|f| run(f, axis).abs().hi >= run(f, 1 - axis).abs().lo)
    }

    /// `columns` counts the fragments at each step along the major axis.
    fn broken_bound_along(&self, axis: usize, columns: &[u32]) -> Option<&'static str> {
        let ideal = self
            .figures
            .iter()
            .map(ideal_count)
            .fold(Span::ZERO, |sum, each| sum + each.widened(1.0));
        // Beside the target's border, a legal fragment may fall outside and be lost.
        let size = self.setup.scene.target.size.map(f64::from);
        let is_clear = |end: &Place| (0..2).all(|i| end[i].lo > 1.0 && end[i].hi < size[i] - 1.0);
        let all_seen =
            self.figures.iter().all(|figure| figure.triangle.corners.iter().all(is_clear));
        let ideal = if all_seen { ideal } else { ideal.hull(Span::ZERO) };
        let lit =
            |column: f64| column >= 0.0 && columns.get(column as usize).is_some_and(|&n| n > 0);
        let gap_at_joint = self.figures.iter().skip(1).any(|figure| {
            let joint = figure.triangle.middles()[0][axis].floor();
            [joint - 1.0, joint, joint + 1.0]
                .iter()
                .any(|&c| !lit(c) && lit(c - 1.0) && lit(c + 1.0))
        });
        if ideal.distance(f64::from(columns.iter().sum::<u32>())) > 0.0 {
            Some("the number of fragments differs from diamond exit's by more than one")
        } else if columns.iter().any(|&count| count > 1) {
            Some("there are two fragments at one step along the major axis")
        } else if gap_at_joint && all_seen {
            Some("there is a gap where two segments join")
        } else {
            None
        }
    }
}

/// How many fragments diamond exit gives, over every placement of the ends.
fn ideal_count(figure: &Figure) -> Span {
    let count = |ends: [Point; 2], rule| {
        let axis = usize::from((ends[1][1] - ends[0][1]).abs() > (ends[1][0] - ends[0][0]).abs());
        let run = ends[1][axis] - ends[0][axis];
        let slope = if run == 0.0 { 0.0 } else { (ends[1][1 - axis] - ends[0][1 - axis]) / run };
        let mut count = 0.0;
        for step in Span::between(ends[0][axis], ends[1][axis]).widened(1.0).floors() {
            let major = step as f64 + 0.5;
            let minor = (ends[0][1 - axis] + (major - ends[0][axis]) * slope).floor() + 0.5;
            for minor in [minor - 1.0, minor, minor + 1.0] {
                let center = if axis == 0 { [major, minor] } else { [minor, major] };
                count += f64::from(diamond::exits(rule, ends, center));
            }
        }
        count
    };
    let rules = [LineRule::OpenGl, LineRule::Direct3D];
    Span::of(figure.placements().flat_map(|ends| rules.map(|rule| count(ends, rule))))
}
