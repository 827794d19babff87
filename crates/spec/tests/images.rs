//! PNG files of every kind read as the same pixels, and oversized ones are refused unread.

use halfpixel_spec::load::read_image;
use png::{BitDepth, ColorType, Info};

/// A file with one row: `row` as it is stored.
fn read(change: impl FnOnce(&mut Info<'_>), row: Option<&[u8]>) -> Result<Vec<[u8; 4]>, String> {
    let mut info = Info::with_size(2, 1);
    change(&mut info);
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut writer = png::Encoder::with_info(&file, info).unwrap().write_header().unwrap();
    match row {
        Some(row) => writer.write_image_data(row).unwrap(),
        // Adam7 puts these two pixels in its first and sixth passes: a stored zlib block of both.
        None => writer
            .write_chunk(png::chunk::IDAT, &[0x78, 1, 1, 4, 0, 251, 255, 0, 0, 0, 255, 1, 3, 1, 0])
            .unwrap(),
    }
    drop(writer);
    let image = read_image(file.path())?.image;
    Ok(image.positions().map(|[x, y]| image.rgba(x, y)).collect())
}

const BLACK_THEN_WHITE: [[u8; 4]; 2] = [[0, 0, 0, 255], [255; 4]];

#[test]
fn every_color_type_and_depth() {
    use BitDepth::{Eight, Four, One, Sixteen, Two};
    let with_alpha = [0, 0, 0, 255, 255, 255, 255, 255];
    let doubled = |row: &[u8]| row.iter().flat_map(|&byte| [byte; 2]).collect::<Vec<u8>>();
    let mut files = Vec::new();
    for color in [ColorType::Grayscale, ColorType::Indexed] {
        files.extend(
            [(One, 0b0100_0000), (Two, 0b0011_0000), (Four, 0x0f)]
                .map(|(depth, byte)| (color, depth, vec![byte])),
        );
    }
    files.push((ColorType::Indexed, Eight, vec![0, 255]));
    for (color, row) in [
        (ColorType::Grayscale, &[0, 255][..]),
        (ColorType::GrayscaleAlpha, &[0, 255, 255, 255]),
        (ColorType::Rgb, &[0, 0, 0, 255, 255, 255]),
        (ColorType::Rgba, &with_alpha),
    ] {
        files.extend([(color, Eight, row.to_vec()), (color, Sixteen, doubled(row))]);
    }
    for (color, depth, row) in files {
        let describe = |info: &mut Info<'_>| {
            (info.color_type, info.bit_depth) = (color, depth);
            let palette = || [vec![0; 3], vec![255; 3 * ((1 << depth as u32) - 1)]].concat().into();
            info.palette = (color == ColorType::Indexed).then(palette);
        };
        assert_eq!(read(describe, Some(&row)).unwrap(), BLACK_THEN_WHITE, "{color:?} {depth:?}");
    }
}

#[test]
fn interlaced() {
    assert_eq!(read(|info| info.interlaced = true, None).unwrap(), BLACK_THEN_WHITE);
}

#[test]
fn a_huge_image_is_refused_by_its_header() {
    let error = read(|info| (info.width, info.height) = (60_000, 60_000), None).unwrap_err();
    assert!(error.contains("60000x60000 is over the limit"), "{error}");
}
