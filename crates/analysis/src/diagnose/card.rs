//! A test image in which every offset, flip and filter shows.

use halfpixel_spec::load::{LARGEST_SIDE, MOST_PIXELS};
use halfpixel_spec::{Image, Pixels, Rgba};

use super::DiagnoseError;

/// The card's tiles: `F` is the letter, `|`, `-` and `+` are one-pixel stripes and checks, and `.`
/// is colored grain.
const LAYOUT: [&[u8; 8]; 8] = [
    b"........", //
    b".FFF.||.", //
    b".F...||.", //
    b".FF.....", //
    b".F...--.", //
    b".F...--.", //
    b"...++...", //
    b"........", //
];

/// An opaque test image of this width and height, the same on every call.
///
/// Stripes and checks turn gray at half a pixel, and the letter shows a flip. The grain never
/// repeats, which pins down the offset, and the tiles' colors let the card be found at any scale.
pub fn card(size: [u32; 2]) -> Result<Image, DiagnoseError> {
    let [width, height] = size;
    let count = u64::from(width) * u64::from(height);
    if count == 0 || count > MOST_PIXELS || width.max(height) > LARGEST_SIDE {
        return Err(DiagnoseError::CardSize(size));
    }
    let pixels = (0..height).flat_map(|y| (0..width).map(move |x| pixel(size, x, y)));
    Ok(Image::new(size, Pixels::Rgba8(pixels.collect())))
}

fn pixel([width, height]: [u32; 2], x: u32, y: u32) -> Rgba {
    let (column, row) = (x * 8 / width, y * 8 / height);
    let black_or_white =
        |count: u32| if count.is_multiple_of(2) { [0, 0, 0, 255] } else { [255; 4] };
    match LAYOUT[row as usize][column as usize] {
        b'F' => [255; 4],
        b'|' => black_or_white(x),
        b'-' => black_or_white(y),
        b'+' => black_or_white(x + y),
        _ => {
            let (tile, grain) = (scramble(column, row + LARGEST_SIDE), scramble(x, y));
            let channel = |i: usize| tile[i] / 2 + grain[i] / 4 + grain[3] / 8;
            [channel(0), channel(1), channel(2), 255]
        }
    }
}

/// Four bytes that look random.
fn scramble(x: u32, y: u32) -> [u8; 4] {
    let stir = |value: u32, _| (value ^ (value >> 15)).wrapping_add(1).wrapping_mul(0x9e37_79b1);
    let stirred = (0..3).fold((y << 16) | x, stir);
    (stirred ^ (stirred >> 16)).to_le_bytes()
}
