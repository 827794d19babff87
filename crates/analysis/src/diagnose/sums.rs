//! A summed-area table: the mean color of any box in constant time.

use halfpixel_spec::Rgba;

use super::picture::{Color, Frame, Picture};

/// Coordinates count from the corner of the frame that it was made from.
pub(super) struct Sums {
    pub size: [u32; 2],
    /// The sums wrap around. Differences are still right for boxes of up to 2^24 pixels.
    table: Vec<[u32; 4]>,
}

impl Sums {
    /// The sums of `frame`, blended over `ground`. Alpha is summed as it is.
    pub fn new(picture: &Picture, [columns, rows]: Frame, ground: Rgba) -> Self {
        let stride = columns.length as usize + 1;
        let mut table = vec![[0_u32; 4]; stride * (rows.length as usize + 1)];
        for (j, y) in rows.range().enumerate() {
            let (above, below) = table[j * stride..].split_at_mut(stride);
            let mut running = [0_u32; 4];
            for (i, &pixel) in picture.row(y, columns).iter().enumerate() {
                let pixel = flattened(picture, pixel, ground);
                for channel in 0..4 {
                    running[channel] += u32::from(pixel[channel]);
                    below[i + 1][channel] = above[i + 1][channel].wrapping_add(running[channel]);
                }
            }
        }
        Self { size: [columns.length, rows.length], table }
    }

    /// The sum over the box of whole pixels from `start` up to `end`.
    pub fn sum(&self, [left, top]: [u32; 2], [right, bottom]: [u32; 2]) -> Color {
        let at = |x: u32, y: u32| self.table[y as usize * (self.size[0] as usize + 1) + x as usize];
        let [a, b, c, d] = [at(right, bottom), at(left, top), at(left, bottom), at(right, top)];
        std::array::from_fn(|i| {
            a[i].wrapping_add(b[i]).wrapping_sub(c[i]).wrapping_sub(d[i]) as f32
        })
    }

    /// The mean over a box with edges anywhere. What lies outside is taken from the edge.
    pub fn mean(&self, start: [f64; 2], end: [f64; 2]) -> Color {
        // Along one axis, the box is a weighted sum of three that start at the same whole pixel.
        let [(left, columns), (top, rows)] = [0, 1].map(|axis| {
            let size = f64::from(self.size[axis]);
            let low = start[axis].min(end[axis]).clamp(0.0, size - 0.01);
            let high = start[axis].max(end[axis]).clamp(low + 0.01, size + 0.01).min(size);
            let (first, last) = (low as u32, (high as u32).min(self.size[axis] - 1));
            let (before, after) = (low - f64::from(first), high - f64::from(last));
            let parts = [(first + 1, -before), (last, 1.0 - after), (last + 1, after)];
            (first, parts.map(|(end, weight)| (end, (weight / (high - low)) as f32)))
        });
        let mut mean = [0.0; 4];
        for (bottom, row_weight) in rows {
            for (right, column_weight) in columns {
                for (total, sum) in mean.iter_mut().zip(self.sum([left, top], [right, bottom])) {
                    *total += sum * row_weight * column_weight;
                }
            }
        }
        mean
    }
}

/// A pixel of `picture` blended over `ground`, with its alpha left in place.
pub(super) fn flattened(picture: &Picture, pixel: Rgba, ground: Rgba) -> Rgba {
    let [red, green, blue, alpha] = pixel;
    if !picture.has_alpha || alpha == 255 {
        return [red, green, blue, 255];
    }
    let share = u32::from(alpha);
    let blend =
        |i: usize| (u32::from(pixel[i]) * share + u32::from(ground[i]) * (255 - share)) / 255;
    [blend(0) as u8, blend(1) as u8, blend(2) as u8, alpha]
}
