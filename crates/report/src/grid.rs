//! Pixels as small grids of text.

use std::ops::Range;

use halfpixel_spec::{Image, TargetFormat};

/// A pixel as text: `.` if nothing was drawn, a number if gray, hex if colored, or its floats to
/// `digits` significant digits.
pub(crate) fn cell(image: &Image, [x, y]: [u32; 2], digits: i32) -> String {
    let value = image.value(x, y);
    if value == [0.0; 4] {
        return ".".to_owned();
    }
    if image.format() == TargetFormat::Float {
        let shown = if value[2..] == [0.0, 1.0] { &value[..2] } else { &value[..] };
        return shown
            .iter()
            .map(|&channel| significant(channel, digits))
            .collect::<Vec<_>>()
            .join(",");
    }
    match image.rgba(x, y) {
        [r, g, b, 255] if r == g && g == b => r.to_string(),
        [r, g, b, 255] => format!("{r:02x}{g:02x}{b:02x}"),
        rgba => format!("{:08x}", u32::from_be_bytes(rgba)),
    }
}

fn significant(value: f64, digits: i32) -> String {
    let whole_digits = (value.abs().max(0.5) * 1.01).log10().floor() as i32 + 1;
    let scale = 10f64.powi(digits.saturating_sub(whole_digits).max(1));
    // Values such as 0.03125 lie exactly between two roundings, where the last bit of a CPU's
    // arithmetic would decide. The nudge moves that border away from round numbers.
    ((value * scale + 0.137).round() / scale + 0.0).to_string()
}

/// The columns and rows to show: at most `most` of each, around `focus`.
pub(crate) fn window(image: &Image, focus: [u32; 2], most: [u32; 2]) -> [Range<u32>; 2] {
    [0, 1].map(|axis| {
        let count = most[axis].min(image.size()[axis]);
        let start = focus[axis].saturating_sub(count / 3).min(image.size()[axis] - count);
        start..start + count
    })
}

/// How many columns of `image` fit in about `width` characters.
pub(crate) fn columns_in(image: &Image, width: usize, digits: i32) -> u32 {
    let widest = image.positions().take(256).map(|at| cell(image, at, digits).len()).max();
    (width / (widest.unwrap_or(1) + 1)).clamp(2, 16) as u32
}

/// Rows of cells as lines, with the columns aligned to the right.
pub(crate) fn align(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(String::len).max().unwrap_or(0)
    };
    let line = |row: &Vec<String>| {
        let cells: Vec<_> =
            row.iter().enumerate().map(|(i, cell)| format!("{cell:>0$}", width(i))).collect();
        cells.join(" ")
    };
    rows.iter().map(line).collect()
}
