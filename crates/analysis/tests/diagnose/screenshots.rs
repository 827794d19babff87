//! The picture as a part of a larger shot, and sprites with alpha.

use halfpixel_analysis::diagnose::Verdict::{Correct, Faulty};
use halfpixel_analysis::diagnose::{Options, diagnose};
use halfpixel_spec::Filter::{self, Linear, Nearest};
use halfpixel_spec::{Image, PixelRect};

use crate::shots::*;

const SCREEN: [u32; 2] = [240, 180];

fn screenshot(source: &Image, ground: &Image, rect: [f64; 4], filter: Filter) -> Image {
    over(&draw(&scene(source, SCREEN, rect, filter)), ground)
}

/// A disc of card with a soft rim.
fn sprite() -> Image {
    let card = card([40, 40]);
    paint([40, 40], |x, y| {
        let [red, green, blue, _] = card.rgba(x, y);
        let radius = (f64::from(x) - 19.0).hypot(f64::from(y) - 20.0);
        [red, green, blue, ((18.0 - radius) * 90.0) as u8]
    })
}

#[test]
fn the_picture_is_found_at_any_place_and_scale() {
    let mut random = Random(4);
    let grounds = [paint(SCREEN, |_, _| gray(30)), waves(SCREEN), noise(SCREEN, 5)];
    for source in [card([48, 40]), noise([48, 40], 6)] {
        for ground in &grounds {
            for [width, height] in [[48, 40], [96, 80], [66, 55]] {
                let (x, y) = (1 + random.below(140), 1 + random.below(95));
                let offset = [[0.0; 2], [0.5; 2], [0.25, -0.375]][random.below(3) as usize];
                let edges = [x, y, x + width, y + height].map(f64::from);
                let rect = [0, 1, 2, 3].map(|i| edges[i] + offset[i % 2]);
                let found = run(&source, &screenshot(&source, ground, rect, Linear));
                let verdict = if offset == [0.0; 2] { Correct } else { Faulty };
                let best = check(&found, verdict, "half-pixel", offset);
                assert_eq!(best.frame, PixelRect { x, y, width, height });
            }
        }
    }
}

#[test]
fn small_pixel_art_is_found_enlarged_and_upside_down() {
    let source = noise([12, 10], 7);
    let shot = screenshot(&source, &waves(SCREEN), [101.0, 90.0, 137.0, 60.0], Nearest);
    let best = check(&run(&source, &shot), Faulty, "half-pixel", [0.0; 2]);
    assert_eq!((best.filter.name(), best.flip_y, best.scale_x), ("nearest", true, 3.0));
}

#[test]
fn a_crop_says_where_the_picture_was_meant_to_be() {
    let source = card([32, 32]);
    let shot = screenshot(&source, &waves(SCREEN), [51.0, 41.0, 83.0, 73.0], Linear);
    for ([x, y, width, height], verdict, offset) in [
        ([51, 41, 32, 32], Correct, 0.0),
        ([50, 40, 32, 32], Faulty, 1.0),
        ([30, 20, 90, 70], Correct, 0.0),
    ] {
        let mut options = Options::default();
        options.crop = Some(PixelRect { x, y, width, height });
        let found = diagnose(&source, &shot, &options).unwrap();
        check(&found, verdict, "half-pixel", [offset; 2]);
    }
}

#[test]
fn alpha_may_be_kept_or_blended_over_anything() {
    let source = sprite();
    for (offset, verdict) in [(0.0, Correct), (0.25, Faulty)] {
        let kept = moved(&source, [60, 60], [offset; 2], Linear);
        check(&run(&source, &kept), verdict, "half-pixel", [offset; 2]);
        let rect = [70.0, 50.0, 110.0, 90.0].map(|edge| edge + offset);
        for ground in [paint(SCREEN, |_, _| [20, 90, 200, 255]), waves(SCREEN)] {
            let shot = screenshot(&source, &ground, rect, Linear);
            let best = check(&run(&source, &shot), verdict, "half-pixel", [offset; 2]);
            assert_eq!(best.frame, PixelRect { x: 70, y: 50, width: 40, height: 40 });
        }
    }
}

#[test]
fn a_glyph_that_is_all_alpha_is_found() {
    let shape = card([24, 24]);
    let source = paint([24, 24], |x, y| [255, 255, 255, shape.rgba(x, y)[0]]);
    let shot = screenshot(&source, &paint(SCREEN, |_, _| gray(25)), [9.5, 7.0, 33.5, 31.0], Linear);
    check(&run(&source, &shot), Faulty, "half-pixel", [0.5, 0.0]);
}
