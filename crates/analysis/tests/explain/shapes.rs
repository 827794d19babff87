//! The many ways to write a scene, sound and not.

use halfpixel_analysis::explain::{explain, trace_pixel};

use crate::{CLEAN, INTEGER, LINEAR, STRIPES, check, scene};

const SPRITE: &str = "target.size = [16, 16]\ntexture.size = [4, 3]";

#[test]
#[rustfmt::skip]
fn sound_sprites_have_no_finding() {
    let huge = "target.size = [7680, 4320]\ndraw.ndc = [-1, 1, 1, -1]";
    check(&[
        (&[SPRITE, "draw.rect = [1, 2, 13, 8]"], CLEAN, ""),
        (&[SPRITE, "draw.rect = [-5, 10, 7, 19]"], CLEAN, ""),
        (&[SPRITE, LINEAR, "draw.rect = [14, -1, 18, 2]"], CLEAN, ""),
        (&[SPRITE, "draw = { rect = [0, 0, 5, 6], source = [0, 0, 2.5, 3] }"], CLEAN, ""),
        (&[SPRITE, "scissor = [2, 2, 7, 7]", "draw.rect = [0, 0, 12, 9]"], CLEAN, ""),
        (&[SPRITE, LINEAR, "draw = { rect = [0, 0, 2, 1], uv = [0.25, 0.33333, 0.75, 0.66667] }"], CLEAN, ""),
        (&[SPRITE, LINEAR, "sampler.address = 'repeat'", "draw = { rect = [0, 0, 16, 6], uv = [0, 0, 4, 2] }"], CLEAN, ""),
        (&[SPRITE, LINEAR, "target.samples = 8", "draw.rect = [3, 3, 7, 6]"], CLEAN, ""),
        (&[SPRITE, "draw.blit = [0, 0, 8, 6]"], CLEAN, ""),
        (&["target.size = [9, 9]\ntexture.texels = [[200]]", LINEAR, "draw.rect = [1, 1, 8.25, 4]"], CLEAN, ""),
        (&[huge, "texture.size = [7680, 4320]", LINEAR], CLEAN, ""),
        (&[huge, "texture.size = [320, 180]"], CLEAN, ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn scales() {
    check(&[
        (&[SPRITE, LINEAR, "draw.rect = [0, 0, 8, 6]"], "inexact portable: filter", "2 times"),
        (&[SPRITE, "draw.rect = [0, 0, 6, 3]"], "inexact unportable: scale texel-tie", "1 to 2 pixels wide"),
        (&[SPRITE, "draw.rect = [0, 0, 4, 5]"], "inexact portable: scale", "1 to 2 pixels tall"),
        (&[SPRITE, "draw = { rect = [0, 0, 6, 3], uv = [0, 0, 1.5, 1] }"], "inexact portable: address", "column 4"),
        (&[SPRITE, "draw = { rect = [0, 0, 8, 6], source = [0.5, 0, 4.5, 3] }"], "inexact portable: shift", "1 pixel left"),
        (&[SPRITE, "texture.mips = 'average'", "draw.rect = [0, 0, 2, 3]"], "inexact unportable: scale mip", "level 1"),
        (&[SPRITE, "draw = { rect = [0, 0, 4, 3], output = 'gather' }"], "inexact unportable: gather gather", "gather moves on"),
        (&[SPRITE, LINEAR, "target.samples = 4", "draw = { rect = [0, 0, 4, 3], interpolation = 'sample' }"], "inexact portable: interpolation", "at each sample"),
        (&[SPRITE, "viewport = [0.5, 0, 16, 16]", "draw.rect = [2, 0, 6, 3]"], "exact unportable: precision", "not in whole pixels"),
        (&["target.size = [1920, 1080]\ntexture.size = [256, 224]", "draw.rect = [343, 0, 1577, 1080]"], "inexact unportable: scale scale texel-tie texel-tie", "4 to 5 pixels"),
    ]);
}

#[test]
#[rustfmt::skip]
fn flips_and_turns() {
    check(&[
        (&[SPRITE, "draw = { rect = [0, 0, 4, 3], uv = [0, 1, 1, 0] }"], "exact portable: flip", "upside down"),
        (&[SPRITE, "draw.rect = [4, 0, 0, 3]"], "exact portable: flip", "left to right"),
        (&[SPRITE, "draw = { rect = [4, 0, 0, 3], uv = [1, 0, 0, 1] }"], CLEAN, ""),
        (&["target.size = [4, 3]\ntexture.size = [4, 3]", "draw.ndc = [-1, -1, 1, 1]"], "exact portable: flip", "NDC y runs up"),
        (&[SPRITE, "clip_upper_left = true", "draw.rect = [0, 0, 4, 3]"], "exact portable: flip", "clip_upper_left"),
        (&[SPRITE, LINEAR, "draw = { rect = [1, 1, 4, 5], turns = 1 }"], CLEAN, ""),
        (&[SPRITE, LINEAR, "draw = { rect = [1, 1, 5, 4], turns = 2 }"], CLEAN, ""),
        (&[SPRITE, "draw = { rect = [1, 1, 7, 9], turns = 3 }"], CLEAN, ""),
        (&[SPRITE, LINEAR, "draw = { rect = [1.5, 0.5, 4.5, 4.5], turns = 1 }"], "inexact unportable: shift edge-tie", "0.5 pixel right and 0.5 pixel down"),
        (&[SPRITE, LINEAR, "draw = { rect = [0, 0, 8, 8], w = [1, 1, 2, 2] }"], "inexact portable: scale", "perspective"),
    ]);
}

#[test]
#[rustfmt::skip]
fn triangles() {
    let quad = |[l, t, r, b]: [f64; 4]| format!(
        "draw = [{{ triangle = [[{l}, {t}], [{r}, {t}], [{r}, {b}]], uv = [[0, 0], [1, 0], [1, 1]] }},
                 {{ triangle = [[{l}, {t}], [{r}, {b}], [{l}, {b}]], uv = [[0, 0], [1, 1], [0, 1]] }}]"
    );
    let square = "target.size = [8, 8]\ntexture.size = [4, 4]";
    let cover = "draw = { triangle = [[0, 0], [16, 0], [0, 16]], uv = [[0, 0], [2, 0], [0, 2]] }";
    check(&[
        (&[square, &quad([0.0, 0.0, 8.0, 8.0])], CLEAN, ""),
        (&[square, LINEAR, &quad([1.25, 1.0, 5.25, 5.0])], "inexact portable: shift", "x = 1.25"),
        (&[square, cover], CLEAN, ""),
        (&[INTEGER, square, cover], "inexact unportable: shift texel-tie texel-tie edge-tie", "missing"),
        (&["target.size = [8, 8]", "draw.triangle = [[0, 0], [4, 0], [0, 4]]"], "exact unportable: edge-tie", "from (0, 4) to (4, 0)"),
        (&["target.size = [8, 8]", "draw.triangle = [[0, 0], [4, 0], [0, 2]]"], CLEAN, ""),
        (&["target = { size = [8, 8], samples = 4 }", "draw.triangle = [[0, 0], [7, 0], [0, 3]]"], "inexact unportable: edge-tie sample-position", "upside down"),
        (&["target.size = [16, 16]", "draw.mesh = { rect = [0, 0, 16, 16], cells = [4, 4], jitter = 1, grid = 0.5 }"], CLEAN, ""),
        (&[square, LINEAR, "draw = { triangle = [[1, 0], [7, 3], [0, 2]], uv = [[0, 0], [1, 0], [0, 1]] }"], "inexact unportable: scale edge-tie", "degrees"),
    ]);
}

#[test]
#[rustfmt::skip]
fn several_draws_and_small_shapes() {
    let target = "target.size = [8, 4]";
    check(&[
        (&[target, "draw = [{ rect = [0, 0, 2.5, 4] }, { rect = [2.5, 0, 8, 4] }]"], CLEAN, ""),
        (&[target, "draw = [{ rect = [0, 0, 2.5, 4] }, { rect = [2.5, 0, 8, 4], color = 90 }]"], "exact unportable: edge-tie edge-tie", "column 2"),
        (&[target, STRIPES, LINEAR, "draw = [{ rect = [0.5, 0, 4.5, 1] }, { rect = [0, 0, 8, 4], color = 90 }]"], CLEAN, ""),
        (&[target, "draw = [{ rect = [0, 0, 2, 4] }, { rect = [20, 0, 28, 4] }]"], CLEAN, ""),
        (&[target, "draw.rect = [20, 0, 28, 4]"], "inexact portable: nothing-drawn", "Nothing is drawn"),
        (&[target, "draw.rect = [0, 1.6, 8, 2.4]"], "inexact portable: nothing-drawn", "0.8 pixel tall"),
        (&[target, "draw.rect = [1.75, 2.5, 2.5, 9]"], "inexact unportable: nothing-drawn edge-tie", "row 2"),
        (&[target, "target.samples = 4\ntarget.resolve = false", "draw.rect = [0, 0, 4, 1.5]"], "inexact unportable: sample-position", "Pixel (0, 1)"),
        (&[target, "draw.point = [2.5, 1.5]"], CLEAN, ""),
        (&[target, "draw.point = [2, 1]"], "exact unportable: edge-tie", "square of `point` = [2, 1]"),
        (&[target, "draw.line = [[1, 2], [6, 2]]"], "exact unportable: edge-tie line", "between rows 1 and 2"),
    ]);
}

#[test]
fn a_finding_names_its_draw_and_its_offset() {
    let draws = "draw = [{ rect = [0, 0, 4, 3] }, { rect = [5.25, 4.875, 9.25, 7.875] }]";
    let findings = explain(&scene(&[SPRITE, LINEAR, draws].join("\n"))).findings;
    assert_eq!(findings.len(), 1);
    assert_eq!((findings[0].dx, findings[0].dy), (Some(0.25), Some(-0.125)));
    assert_eq!(findings[0].draws, [1]);
}

#[test]
fn a_pixel_is_traced_in_the_scenes_own_coordinates() {
    let lines = [INTEGER, "target.size = [4, 1]", STRIPES, LINEAR, "draw.rect = [0, -0.5, 4, 0.5]"];
    let scene = scene(&lines.join("\n"));
    let expected = "\
Pixel (3, 0) is (128, 128, 128, 255)
  draw 1 covers the sample at (3, 0)
    uv (0.75, 0.5), which is (3, 0.5) in texels
      50% of texel (2, 0) = (0, 0, 0, 255)
      50% of texel (3, 0) = (255, 255, 255, 255)
";
    assert_eq!(trace_pixel(&scene, [3, 0]).unwrap().to_string(), expected);
    let outside = trace_pixel(&scene, [4, 0]).unwrap_err();
    assert_eq!(outside.to_string(), "pixel (4, 0) is outside the 4x1 target");
}
