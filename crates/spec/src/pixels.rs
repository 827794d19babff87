//! Images, as devices and the model return them.

use serde::{Deserialize, Serialize};

use crate::{Target, TargetFormat};

/// Red, green, blue and alpha, 0 to 255.
pub type Rgba = [u8; 4];

/// An upright image: row 0 is on top.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Image {
    size: [u32; 2],
    pixels: Pixels,
}

/// An image's pixels, row after row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub enum Pixels {
    Rgba8(Vec<Rgba>),
    Float(Vec<[f32; 4]>),
}

impl Image {
    /// An image of this width and height.
    ///
    /// # Panics
    ///
    /// If the number of pixels is not width times height.
    pub fn new(size: [u32; 2], pixels: Pixels) -> Self {
        let image = Self { size, pixels };
        assert!(image.is_whole(), "the pixels do not fill {size:?}");
        image
    }

    /// What was read back from `target`, from the bytes of each row, top first.
    /// Padding at the end of a row is passed over.
    ///
    /// # Panics
    ///
    /// If the rows are too few, too many or too short.
    pub fn from_rows<'a>(target: &Target, rows: impl Iterator<Item = &'a [u8]>) -> Self {
        let size = target.image_size();
        let words = |row: &'a [u8]| row.as_chunks::<4>().0;
        let width = size[0] as usize;
        let pixels = match target.format {
            TargetFormat::Rgba8 => {
                Pixels::Rgba8(rows.flat_map(|row| &words(row)[..width]).copied().collect())
            }
            TargetFormat::Float => Pixels::Float(
                rows.flat_map(|row| &words(row).as_chunks::<4>().0[..width])
                    .map(|pixel| pixel.map(f32::from_ne_bytes))
                    .collect(),
            ),
        };
        Self::new(size, pixels)
    }

    /// Builds an image from each pixel's [`value`](Self::value).
    pub fn from_fn(
        size: [u32; 2],
        format: TargetFormat,
        mut value: impl FnMut(u32, u32) -> [f64; 4],
    ) -> Self {
        let values = positions(size).map(|[x, y]| value(x, y));
        let pixels = match format {
            TargetFormat::Rgba8 => Pixels::Rgba8(values.map(|v| v.map(|c| c as u8)).collect()),
            TargetFormat::Float => Pixels::Float(values.map(|v| v.map(|c| c as f32)).collect()),
        };
        Self { size, pixels }
    }

    /// Width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// All pixels.
    pub fn pixels(&self) -> &Pixels {
        &self.pixels
    }

    /// What its pixels hold.
    pub fn format(&self) -> TargetFormat {
        match self.pixels {
            Pixels::Rgba8(_) => TargetFormat::Rgba8,
            Pixels::Float(_) => TargetFormat::Float,
        }
    }

    /// Every `[x, y]`, row after row.
    pub fn positions(&self) -> impl Iterator<Item = [u32; 2]> + use<> {
        positions(self.size)
    }

    /// One pixel in the image's own units: 0 to 255, or the floats themselves.
    pub fn value(&self, x: u32, y: u32) -> [f64; 4] {
        let index = y as usize * self.size[0] as usize + x as usize;
        match &self.pixels {
            Pixels::Rgba8(pixels) => pixels[index].map(f64::from),
            Pixels::Float(pixels) => pixels[index].map(f64::from),
        }
    }

    /// One pixel as a color. Floats are clamped to 0..1.
    pub fn rgba(&self, x: u32, y: u32) -> Rgba {
        let scale = if self.format() == TargetFormat::Float { 255.0 } else { 1.0 };
        self.value(x, y).map(|channel| (channel * scale).round() as u8)
    }

    /// Whether it has the size and format that reading back `target` gives.
    pub fn fits(&self, target: &Target) -> bool {
        self.is_whole() && self.size == target.image_size() && self.format() == target.format
    }

    fn is_whole(&self) -> bool {
        let count = match &self.pixels {
            Pixels::Rgba8(pixels) => pixels.len(),
            Pixels::Float(pixels) => pixels.len(),
        };
        count as u64 == u64::from(self.size[0]) * u64::from(self.size[1])
    }
}

fn positions([width, height]: [u32; 2]) -> impl Iterator<Item = [u32; 2]> {
    (0..height).flat_map(move |y| (0..width).map(move |x| [x, y]))
}
