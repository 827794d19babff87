//! Text and image files, as people save them. Errors are reasons; the caller adds the path.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use image::{ImageDecoder, ImageFormat, ImageReader};

use super::{LARGEST_SIDE, MOST_PIXELS};
use crate::{Image, Pixels};

/// An uncompressed 8K frame of 16-bit RGBA is a quarter of this.
const LARGEST_IMAGE_FILE: u64 = 1 << 30;

fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, String> {
    let unreadable = |error: std::io::Error| format!("cannot be read: {error}");
    let too_large = || format!("the file is larger than the limit of {} MiB", limit >> 20);
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > limit {
        return Err(too_large());
    }
    // A pipe or a device has no length to check first.
    let mut bytes = Vec::new();
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// Reads UTF-8 or UTF-16 text of at most `limit` bytes, with or without a byte-order mark.
pub fn read_text(path: &Path, limit: u64) -> Result<String, String> {
    decode_text(read_bytes(path, limit)?)
}

/// Decodes a text file's bytes, as [`read_text`] does.
pub fn decode_text(bytes: Vec<u8>) -> Result<String, String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = bytes.as_chunks::<2>();
        let units: Vec<u16> = pairs.iter().map(|&pair| unit(pair)).collect();
        let text =
            String::from_utf16(&units).ok().filter(|text| rest.is_empty() && !text.contains('\0'));
        text.ok_or_else(|| {
            "the file is not valid UTF-8 or UTF-16 text; save it as UTF-8".to_owned()
        })
    };
    let text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
            format!("line {line} is not UTF-8 or UTF-16 text; save the file as UTF-8")
        })?,
    };
    Ok(text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text))
}

/// An image from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedImage {
    /// Its pixels, as RGBA8.
    pub image: Image,
    /// The format changes pixels, as JPEG does.
    pub lossy: bool,
}

/// Reads a PNG, JPEG or BMP file, whatever its name ends in.
pub fn read_image(path: &Path) -> Result<LoadedImage, String> {
    let bytes = read_bytes(path, LARGEST_IMAGE_FILE)?;
    let format = image::guess_format(&bytes).ok().filter(|format| format.reading_enabled());
    let format = format.ok_or("the file is not a PNG, JPEG or BMP image")?;
    let damaged = |error: image::ImageError| format!("the image is damaged: {error}");
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.no_limits();
    let decoder = reader.into_decoder().map_err(damaged)?;
    let size = decoder.dimensions().into();
    check_size(size)?;
    let rgba = image::DynamicImage::from_decoder(decoder).map_err(damaged)?.into_rgba8();
    let pixels = Pixels::Rgba8(rgba.as_chunks::<4>().0.to_vec());
    Ok(LoadedImage { image: Image::new(size, pixels), lossy: format == ImageFormat::Jpeg })
}

pub(super) fn check_size([width, height]: [u32; 2]) -> Result<(), String> {
    if width == 0 || height == 0 {
        return Err(format!("a size of {width}x{height} has no pixels"));
    }
    if width.max(height) > LARGEST_SIDE || u64::from(width) * u64::from(height) > MOST_PIXELS {
        return Err(format!(
            "{width}x{height} is over the limit of {LARGEST_SIDE} on a side and {MOST_PIXELS} pixels in all"
        ));
    }
    Ok(())
}

/// `image` as the bytes of a PNG file.
pub fn encode_png(image: &Image) -> Result<Vec<u8>, String> {
    let bytes: Vec<u8> = image.positions().flat_map(|[x, y]| image.rgba(x, y)).collect();
    let [width, height] = image.size();
    let mut file = Cursor::new(Vec::new());
    image::write_buffer_with_format(
        &mut file,
        &bytes,
        width,
        height,
        image::ColorType::Rgba8,
        ImageFormat::Png,
    )
    .map_err(|error| error.to_string())?;
    Ok(file.into_inner())
}

/// `path` itself if it is a file. For a folder, the files in and below it that end in `extension`,
/// sorted, without hidden ones and without following links to folders.
pub fn files_under(path: &Path, extension: &str) -> Result<Vec<PathBuf>, String> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = Vec::new();
    for entry in std::fs::read_dir(path).map_err(|error| format!("cannot be read: {error}"))? {
        let entry = entry.map_err(|error| format!("cannot be read: {error}"))?;
        let path = entry.path();
        if entry.file_name().to_string_lossy().starts_with('.') {
            continue;
        } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            files.extend(files_under(&path, extension)?);
        } else if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(extension)) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
