//! Measures how far a model is from the shot, on a grid of columns and rows.

use halfpixel_spec::Rgba;

use super::Pair;
use super::model::{Alpha, Light, Model};
use super::picture::{Color, Extent, Frame, Picture};
use super::resample::{Line, clip, decoding, encode, lines, resample};
use crate::fit::{Fit, fit};

/// The columns and rows of the shot that are compared. Each model adds those at its frame's edges.
pub(super) struct Probe<'a> {
    pub pair: &'a Pair<'a>,
    grid: [Vec<u32>; 2],
}

/// Whether `error` is so close to `best` that rounding and noise could be the difference.
pub(super) fn is_as_good(error: f64, best: f64) -> bool {
    error * error <= best * best * 1.1 + 0.0002
}

impl<'a> Probe<'a> {
    /// A small grid for searching and a large one for deciding, both within `frame`.
    pub fn rough_and_fine(pair: &'a Pair<'a>, frame: Frame) -> [Self; 2] {
        let detail = detail(&pair.shot, frame);
        [24.0, 96.0].map(|most: f64| {
            let grid = [0, 1].map(|axis| {
                // A reduced pixel reads many texels, so fewer are taken.
                let reduction = f64::from(pair.source.size[axis]) / f64::from(frame[axis].length);
                let count = (most / reduction.max(1.0).powf(0.7)).max(most / 8.0);
                choose(frame[axis], &detail[axis], count as usize)
            });
            Self { pair, grid }
        })
    }

    /// Best first. Among those as good as the best, simplest first.
    pub fn rank(&self, models: impl IntoIterator<Item = Model>) -> Vec<Fit<Model>> {
        let mut fits = fit(models, |model| self.error(model));
        let best = fits.first().map_or(0.0, |fit| fit.error);
        let equals = fits.partition_point(|fit| is_as_good(fit.error, best));
        let complexity = |fit: &Fit<Model>| fit.candidate.complexity(self.pair);
        fits[..equals].sort_by(|a, b| complexity(a).total_cmp(&complexity(b)));
        fits
    }

    /// The first in rank of `model` and its `rivals`.
    pub fn best(&self, model: Model, rivals: impl IntoIterator<Item = Model>) -> Model {
        let mut models = vec![model];
        for rival in rivals {
            if !models.contains(&rival) {
                models.push(rival);
            }
        }
        if models.len() == 1 { model } else { self.rank(models)[0].candidate }
    }

    /// The root mean square of the differences that rounding does not explain, in levels of 255.
    /// Infinite if the model leaves too much of its frame unexplained.
    pub fn error(&self, model: &Model) -> f64 {
        let Pair { source, shot, .. } = self.pair;
        if model.spans(source.size).iter().any(|span| span.length < 0.5) {
            return f64::INFINITY;
        }
        let pixels = [0, 1].map(|axis| self.pixels(axis, model.frame[axis]));
        let lines = [0, 1].map(|axis| lines(model, source.size, axis, &pixels[axis]));
        if (0..2).any(|axis| lines[axis].len() * 2 <= pixels[axis].len()) {
            return f64::INFINITY;
        }
        let colors = resample(source, model, &lines);
        let background = match model.alpha {
            Alpha::OverColor => background(shot, model, &lines, &colors),
            _ => [0.0; 3],
        };

        let [columns, rows] = lines.each_ref().map(|lines| choices(lines));
        let (mut sum, mut count) = (0.0, 0_usize);
        for (y, row_choices) in &rows {
            for (x, column_choices) in &columns {
                let mut least = f32::INFINITY;
                for row in row_choices.clone() {
                    for &color in &colors[row * lines[0].len()..][column_choices.clone()] {
                        let seen = shot.at(*x, *y);
                        least = least.min(self.squared_miss(model, color, background, seen));
                    }
                }
                if least.is_finite() {
                    sum += f64::from(least);
                    count += 1;
                }
            }
        }
        if count * 16 < columns.len() * rows.len() {
            return f64::INFINITY;
        }
        (sum / count as f64).sqrt()
    }

    /// The standard deviation of the shot within `frame`: the error of the best flat color.
    pub fn contrast(&self, frame: Frame) -> f64 {
        let [columns, rows] = [0, 1].map(|axis| self.pixels(axis, frame[axis]));
        let places = rows.iter().flat_map(|&y| columns.iter().map(move |&x| (x, y)));
        let seen: Vec<Rgba> = places.map(|(x, y)| self.pair.shot.at(x, y)).collect();
        let variance = |channel: usize| {
            let values = seen.iter().map(|pixel| f64::from(pixel[channel]));
            let mean = values.clone().sum::<f64>() / seen.len() as f64;
            values.map(|value| (value - mean).powi(2)).sum::<f64>() / seen.len() as f64
        };
        let channels = if self.pair.source.has_alpha { 4 } else { 3 };
        ((0..channels).map(variance).sum::<f64>() / 3.0).sqrt()
    }

    fn pixels(&self, axis: usize, extent: Extent) -> Vec<u32> {
        let ends = extent.range().take(2).chain(extent.range().rev().take(2));
        let inside = self.grid[axis].iter().copied().filter(|at| extent.range().contains(at));
        let mut pixels: Vec<u32> = ends.chain(inside).collect();
        pixels.sort_unstable();
        pixels.dedup();
        pixels
    }

    /// Infinite where the model does not say what the pixel holds.
    fn squared_miss(&self, model: &Model, color: Color, background: [f32; 3], seen: Rgba) -> f32 {
        let color = straight(model, color);
        let opacity = color[3] / 255.0;
        if model.alpha == Alpha::OverScene && color[3] < 254.5 {
            return f32::INFINITY;
        }
        let miss = |channel: usize| {
            let mut value = color[channel];
            if model.alpha == Alpha::OverColor {
                value = value * opacity + background[channel] * (1.0 - opacity);
            }
            let stored = if model.light == Light::Linear { encode(value) } else { value };
            // Resizers write any color under a transparent pixel.
            let visibility = if model.alpha == Alpha::Kept { opacity } else { 1.0 };
            (stored - f32::from(seen[channel])) * visibility
        };
        let squared = |miss: f32| (miss.abs() - 0.5).max(0.0).powi(2);
        let [red, green, blue] = [miss(0), miss(1), miss(2)];
        if self.pair.lossy {
            // JPEG keeps brightness at full resolution, and color often at half.
            return squared(0.299 * red + 0.587 * green + 0.114 * blue);
        }
        let alpha = if model.alpha == Alpha::Kept { color[3] - f32::from(seen[3]) } else { 0.0 };
        (squared(red) + squared(green) + squared(blue) + squared(alpha)) / 3.0
    }
}

/// A filtered color, in range and not premultiplied.
fn straight(model: &Model, color: Color) -> Color {
    let [red, green, blue, alpha] = color;
    let gain = if model.premultiplied && alpha > 0.0 { 255.0 / alpha } else { 1.0 };
    clip([red * gain, green * gain, blue * gain, alpha])
}

/// The color that best explains what shows through the picture, by least squares.
fn background(shot: &Picture, model: &Model, lines: &[Vec<Line>; 2], colors: &[Color]) -> [f32; 3] {
    let decoded = decoding(if model.light == Light::Linear { model.light } else { Light::Stored });
    let [columns, rows] = lines;
    let seen = rows.iter().flat_map(|y| columns.iter().map(|x| shot.at(x.pixel, y.pixel)));
    let (mut sums, mut weight) = ([0.0; 3], f64::MIN_POSITIVE);
    for (seen, &color) in seen.zip(colors) {
        let color = straight(model, color);
        let opacity = color[3] / 255.0;
        for (channel, sum) in sums.iter_mut().enumerate() {
            let rest = decoded[usize::from(seen[channel])] - color[channel] * opacity;
            *sum += f64::from(rest * (1.0 - opacity));
        }
        weight += f64::from(1.0 - opacity).powi(2);
    }
    sums.map(|sum| (sum / weight).clamp(0.0, 255.0) as f32)
}

/// Each pixel, and the indices of its lines.
fn choices(lines: &[Line]) -> Vec<(u32, std::ops::Range<usize>)> {
    let mut end = 0;
    let groups = lines.chunk_by(|a, b| a.pixel == b.pixel).map(|group| {
        end += group.len();
        (group[0].pixel, end - group.len()..end)
    });
    groups.collect()
}

/// How much each column of `frame` differs from the one before, and each row.
fn detail(shot: &Picture, [columns, rows]: Frame) -> [Vec<u64>; 2] {
    let difference = |a: Rgba, b: Rgba| (0..4).map(|c| u64::from(a[c].abs_diff(b[c]))).sum::<u64>();
    let mut detail = [columns, rows].map(|extent| vec![0; extent.length as usize]);
    for (j, y) in rows.range().enumerate() {
        let row = shot.row(y, columns);
        let above = shot.row(y.saturating_sub(1).max(rows.start), columns);
        for (total, pair) in detail[0][1..].iter_mut().zip(row.windows(2)) {
            *total += difference(pair[0], pair[1]);
        }
        detail[1][j] = row.iter().zip(above).map(|(&a, &b)| difference(a, b)).sum();
    }
    // The root keeps one strong edge from drawing the whole grid to itself.
    detail.map(|totals| totals.into_iter().map(|total: u64| (total * 256).isqrt()).collect())
}

/// About `count` pixels of `extent`, in neighboring pairs. Most are where the detail is, so that a
/// small figure on a plain ground is not missed.
fn choose(extent: Extent, detail: &[u64], count: usize) -> Vec<u32> {
    if detail.len() <= count {
        return extent.range().collect();
    }
    let floor = detail.iter().sum::<u64>() / (2 * detail.len() as u64) + 1;
    let running = detail.iter().scan(0, |total, value| {
        *total += value + floor;
        Some(*total)
    });
    let running: Vec<u64> = running.collect();
    let pairs = count.div_ceil(2);
    let share = running[running.len() - 1] as f64 / pairs as f64;
    let chosen = (0..pairs).flat_map(|index| {
        // Steps of the golden ratio keep the grid out of step with any pattern.
        let wanted = (index as f64 + (0.5 + index as f64 * 0.618_034).fract()) * share;
        let at = running.partition_point(|&total| (total as f64) < wanted);
        [at.saturating_sub(1), at].map(|at| extent.start + at as u32)
    });
    chosen.collect()
}
