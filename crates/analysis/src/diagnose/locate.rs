//! Finds the picture in a larger shot, to within a pixel.
//!
//! It compares the mean colors of cells, which filters and small offsets hardly change: first 8 by
//! 8 cells at every position, then ever smaller cells around the best.

use std::collections::BTreeMap;

use halfpixel_spec::Rgba;

use super::Pair;
use super::model::{Edge, FLIPS, Model, Span};
use super::picture::{Color, Extent, Frame, SPECK};
use super::sums::{Sums, flattened};
use crate::fit::{Fit, fit, refine};

const CELLS: u32 = 8;
/// Shows through a transparent shot. Both black and white figures stand out against it.
const GRAY: Rgba = [128, 128, 128, 255];

/// What is left of the region without the margin that has the color of its corners.
pub(super) fn inside_margin(pair: &Pair) -> Option<Frame> {
    let [columns, rows] = pair.region;
    let corners = [(columns.end() - 1, rows.end() - 1), (columns.start, rows.start)];
    corners.into_iter().find_map(|(x, y)| {
        let margin = pair.shot.at(x, y);
        let differs = |pixel: &Rgba| *pixel != margin;
        let mut filled = rows.range().filter_map(|y| {
            let row = pair.shot.row(y, columns);
            Some([row.iter().position(differs)? as u32, row.iter().rposition(differs)? as u32, y])
        });
        let [left, right, top] = filled.next()?;
        let [left, right, bottom] = filled
            .fold([left, right, top], |all, row| [all[0].min(row[0]), all[1].max(row[1]), row[2]]);
        let frame = [
            Extent { start: columns.start + left, length: right - left + 1 },
            Extent { start: top, length: bottom - top + 1 },
        ];
        let is_speck = (0..2).any(|axis| frame[axis].length < pair.source.size[axis].min(SPECK));
        (frame != pair.region && !is_speck).then_some(frame)
    })
}

/// A place within the region.
#[derive(Clone, Copy)]
struct Place {
    spans: [Span; 2],
    flip: [bool; 2],
}

/// A part of the picture: two corners, from 0 to 1 across it, and the mean color between them.
type Cell = ([[f64; 2]; 2], Color);

pub(super) struct Locator<'a> {
    pair: &'a Pair<'a>,
    source: Sums,
    shot: Sums,
}

impl<'a> Locator<'a> {
    pub fn new(pair: &'a Pair<'a>) -> Self {
        let source = Sums::new(&pair.source, pair.source.bounds(), commonest_color(pair));
        Self { pair, source, shot: Sums::new(&pair.shot, pair.region, GRAY) }
    }

    /// The likeliest places at the source's own size, or filling the region from some way off.
    pub fn unscaled(&self) -> Vec<Model> {
        let filling = FLIPS.map(|flip| {
            let cells = self.cells([f64::from(CELLS); 2], flip);
            let half_cells = (-4..=4).flat_map(|i| (-4..=4).map(move |j| [i, j]));
            let moved = half_cells.map(|steps| {
                [0, 1].map(|axis| {
                    let length = f64::from(self.shot.size[axis]);
                    Span { start: f64::from(steps[axis]) * length / f64::from(2 * CELLS), length }
                })
            });
            Place { spans: fit(moved, |&spans| self.error(&cells, spans))[0].candidate, flip }
        });
        self.finalists(self.scan(&[1.0]).into_iter().chain(filling))
    }

    /// The likeliest places at any other size with the source's proportions.
    pub fn scaled(&self) -> Vec<Model> {
        let longest = f64::from(self.source.size[0].max(self.source.size[1]));
        let room =
            |axis: usize| f64::from(self.shot.size[axis]) / f64::from(self.source.size[axis]);
        // Each rung is near enough to the next for the cells to overlap.
        let ladder = std::iter::successors(Some(room(0).min(room(1))), |scale| Some(scale / 1.08));
        let ladder = ladder.take_while(|&scale| scale * longest >= 48.0 && scale >= 1.0 / 8.0);
        let usual = [2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 1.5, 1.25, 0.5, 0.75].into_iter();
        let usual = usual.filter(|&scale| scale > 1.0 || scale * longest >= 16.0);
        self.finalists(self.scan(&ladder.chain(usual).collect::<Vec<_>>()))
    }

    /// The best position for each scale and flip, best first, without those far behind.
    fn scan(&self, scales: &[f64]) -> Vec<Place> {
        let mut found = Vec::new();
        let mut bound = f32::INFINITY;
        for scale in scales {
            let size = self.source.size.map(|side| (f64::from(side) * scale).round() as u32);
            if (0..2).any(|axis| !(1..=self.shot.size[axis]).contains(&size[axis])) {
                continue;
            }
            let grid = Grid::new(&self.shot, size);
            for flip in FLIPS {
                if let Some(best) = grid.best_match(&self.source, flip, bound) {
                    bound = bound.min(best.error as f32 * 2.0 + 1.0);
                    found.push(best);
                }
            }
        }
        let ranked = fit(found, |found| found.error);
        ranked.into_iter().take(8).map(|fit| fit.candidate.candidate).collect()
    }

    fn finalists(&self, places: impl IntoIterator<Item = Place>) -> Vec<Model> {
        let aligned = fit(places.into_iter().map(|place| self.align(place)), |fit| fit.error);
        let mut models: Vec<Model> = Vec::new();
        for Fit { candidate: Fit { candidate: place, .. }, error } in &aligned {
            let region = self.pair.region;
            let spans = [0, 1].map(|i| place.spans[i].adjusted(f64::from(region[i].start), 0.0));
            let frame = [0, 1].map(|i| region[i].nearest_inside(spans[i].start, spans[i].length));
            let is_new = models.iter().all(|model| model.frame != frame);
            if is_new && models.len() < 2 && *error <= 2.0 * aligned[0].error + 1.0 {
                let model = Model { flip: place.flip, edge: Edge::Foreign, ..Model::plain(frame) };
                models.push(model.placed(spans));
            }
        }
        models
    }

    /// Adjusts `place` while the cells shrink to about two pixels.
    fn align(&self, mut place: Place) -> Fit<Place> {
        let mut divisions = f64::from(CELLS);
        loop {
            let most = |axis: usize| (place.spans[axis].length / 2.0).max(f64::from(CELLS));
            let counts = [0, 1].map(|axis| divisions.min(most(axis)));
            let cells = self.cells(counts, place.flip);
            let sizes = [0, 1].map(|axis| place.spans[axis].length / counts[axis]);
            let adjusted = |steps: &[f64; 4]| {
                let along = |i: usize| [steps[i], steps[i + 2]].map(|step| step * sizes[i]);
                [0, 1].map(|i| place.spans[i].adjusted(along(i)[0], along(i)[1]))
            };
            let found = refine([0.0; 4], [0.25, 0.0625], |steps| {
                let spans = adjusted(steps);
                if (0..2).any(|axis| spans[axis].length < place.spans[axis].length * 0.75) {
                    return f64::INFINITY;
                }
                self.error(&cells, spans)
            });
            let is_finest = divisions >= most(0).max(most(1));
            place.spans = adjusted(&found.candidate);
            if is_finest {
                return Fit { candidate: place, error: found.error };
            }
            divisions *= 3.0;
        }
    }

    /// The mean squared miss of the cells that lie in the region, which must be half or more.
    fn error(&self, cells: &[Cell], spans: [Span; 2]) -> f64 {
        let at = |unit: [f64; 2]| [0, 1].map(|i| spans[i].start + unit[i] * spans[i].length);
        let (mut sum, mut count) = (0.0, 0);
        for (corners, color) in cells {
            let [start, end] = corners.map(at);
            let center = |i: usize| (start[i] + end[i]) / 2.0;
            if (0..2).all(|i| (0.0..f64::from(self.shot.size[i])).contains(&center(i))) {
                sum += f64::from(squared_miss(*color, self.shot.mean(start, end)));
                count += 1;
            }
        }
        if count * 2 < cells.len() { f64::INFINITY } else { sum / count as f64 }
    }

    /// An even spread of the cells that `counts` divisions give.
    fn cells(&self, counts: [f64; 2], flip: [bool; 2]) -> Vec<Cell> {
        const SIDE: u32 = 12;
        let cell = |index: u32| {
            let at = [index % SIDE, index / SIDE].map(|i| f64::from(i) / f64::from(SIDE - 1));
            let start = [0, 1].map(|axis| at[axis] * (1.0 - 1.0 / counts[axis]));
            let corners = [start, [0, 1].map(|axis| start[axis] + 1.0 / counts[axis])];
            (corners, source_mean(&self.source, corners, flip))
        };
        (0..SIDE * SIDE).map(cell).collect()
    }
}

/// The shot's mean over a cell at every half cell, for a picture of one size.
struct Grid {
    picture: [u32; 2],
    cell: [u32; 2],
    step: [u32; 2],
    /// How many positions the picture can take along each axis.
    positions: [u32; 2],
    width: u32,
    means: Vec<Color>,
}

impl Grid {
    fn new(shot: &Sums, picture: [u32; 2]) -> Self {
        let cell = picture.map(|side| (side / CELLS).max(1));
        let step = cell.map(|side| side.div_ceil(2));
        let room = |size: [u32; 2]| [0, 1].map(|i| (shot.size[i] - size[i]) / step[i] + 1);
        let [width, height] = room(cell);
        let per_pixel = 1.0 / (cell[0] * cell[1]) as f32;
        let mut means = Vec::with_capacity(width as usize * height as usize);
        for y in (0..height).map(|j| j * step[1]) {
            means.extend(
                (0..width).map(|i| i * step[0]).map(|x| {
                    shot.sum([x, y], [x + cell[0], y + cell[1]]).map(|sum| sum * per_pixel)
                }),
            );
        }
        Self { picture, cell, step, positions: room(picture), width, means }
    }

    /// The position with the least mean squared miss, if that is under `bound`.
    fn best_match(&self, source: &Sums, flip: [bool; 2], bound: f32) -> Option<Fit<Place>> {
        let cells = self.template(source, flip);
        let mut least = bound * cells.len() as f32;
        let mut best = None;
        for j in 0..self.positions[1] {
            for i in 0..self.positions[0] {
                let means = &self.means[(j * self.width + i) as usize..];
                let total = cells.iter().try_fold(0.0, |total, &(index, color)| {
                    Some(total + squared_miss(color, means[index])).filter(|&total| total < least)
                });
                if let Some(total) = total {
                    (least, best) = (total, Some([i, j]));
                }
            }
        }
        let at = best?;
        let spans = [0, 1].map(|axis| Span {
            start: f64::from(at[axis] * self.step[axis]),
            length: f64::from(self.picture[axis]),
        });
        Some(Fit { candidate: Place { spans, flip }, error: f64::from(least) / cells.len() as f64 })
    }

    /// The source's cells, each with its index in the grid. The most unusual come first, so that
    /// most positions are ruled out early.
    fn template(&self, source: &Sums, flip: [bool; 2]) -> Vec<(usize, Color)> {
        let [columns, rows] = [0, 1].map(|axis| {
            let last = (self.picture[axis] - self.cell[axis]) / self.step[axis];
            let mut indices: Vec<u32> = (0..CELLS).map(|i| i * last / (CELLS - 1)).collect();
            indices.dedup();
            indices
        });
        let cells = rows.iter().flat_map(|&j| columns.iter().map(move |&i| [i, j])).map(|at| {
            let corners = [[0; 2], self.cell].map(|reach| {
                [0, 1].map(|i| {
                    f64::from(at[i] * self.step[i] + reach[i]) / f64::from(self.picture[i])
                })
            });
            ((at[1] * self.width + at[0]) as usize, source_mean(source, corners, flip))
        });
        let sample = self.means.iter().step_by(self.means.len() / 61 + 1);
        let usualness = |&(_, color): &(usize, Color)| {
            -sample.clone().map(|&mean| f64::from(squared_miss(color, mean)).sqrt()).sum::<f64>()
        };
        fit(cells, usualness).into_iter().map(|fit| fit.candidate).collect()
    }
}

fn source_mean(source: &Sums, corners: [[f64; 2]; 2], flip: [bool; 2]) -> Color {
    let [start, end] = corners.map(|unit| {
        [0, 1].map(|i| f64::from(source.size[i]) * if flip[i] { 1.0 - unit[i] } else { unit[i] })
    });
    source.mean(start, end)
}

/// What lies under a transparent cell is a guess, so such a cell counts for little.
fn squared_miss(expected: Color, seen: Color) -> f32 {
    let miss = |channel: usize| (expected[channel] - seen[channel]).powi(2);
    (miss(0) + miss(1) + miss(2)) * (0.02 + (expected[3] / 255.0).powi(4))
}

/// The best guess at what a transparent source was drawn over.
fn commonest_color(pair: &Pair) -> Rgba {
    let [columns, rows] = pair.region.map(|e| e.range().step_by(e.length as usize / 64 + 1));
    let mut counts = BTreeMap::new();
    for (x, y) in rows.flat_map(|y| columns.clone().map(move |x| (x, y))) {
        *counts.entry(flattened(&pair.shot, pair.shot.at(x, y), GRAY)).or_insert(0) += 1;
    }
    counts.into_iter().max_by_key(|&(_, count)| count).map_or(GRAY, |(color, _)| color)
}
