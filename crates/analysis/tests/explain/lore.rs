//! What the well-known half-pixel recipes really do.

use crate::{CLEAN, INTEGER, LINEAR, STRIPES, check};

const FOUR: &str = "target.size = [4, 4]\ntexture.size = [4, 4]";
const UPPER_LEFT: &str = "origin_upper_left = true";

#[test]
#[rustfmt::skip]
fn fragment_positions() {
    let float = "target = { size = [4, 4], format = 'float' }";
    let position = "draw = { rect = [0, 0, 4, 4], output = 'position' }";
    let wide = "target = { size = [1000, 1], format = 'float' }";
    let rays = |x| format!("draw = {{ rect = [0, 0, 1000, 1], output = 'position', offset = [{x}, 0], scale = [0.002, 1] }}");
    check(&[
        (&[float, position], "exact unportable: fragment-position", "4 - y"),
        (&[UPPER_LEFT, float, position], CLEAN, ""),
        (&[wide, &rays(-500.5)], "inexact portable: shift", "moves the view 0.5 pixel right"),
        (&[wide, &rays(-500.0)], CLEAN, ""),
        (&["target = { size = [4, 4], samples = 4 }", "draw.rect = [0, 0, 4, 4]"], CLEAN, ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn uv_zero_is_a_corner() {
    let eight = "target.size = [1, 1]\ntexture.size = [8, 8]\ndraw.rect = [0, 0, 1, 1]";
    let seam = "target.size = [1, 1]\ndraw = { rect = [0, 0, 1, 1], uv = [0, 0.5, 0, 0.5] }";
    check(&[
        (&[eight, LINEAR, "draw.uv = [0.1875, 0.0625, 0.1875, 0.0625]"], CLEAN, ""),
        (&[eight, LINEAR, "draw.uv = [0.125, 0, 0.125, 0]"], "inexact portable: shift bleed", "is at u = 0.1875"),
        (&[seam, STRIPES, LINEAR, "sampler.address = 'repeat'"], "inexact portable: shift bleed", "50% from texel column 3"),
        (&[seam, STRIPES, LINEAR], CLEAN, ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn position_over_resolution() {
    let screen = "target.size = [1920, 1080]\ntexture.size = [1920, 1080]\ndraw.ndc = [-1, 1, 1, -1]";
    let by_position = "draw.coordinate = 'position'\ndraw.scale = ['1/1920', '1/1080']";
    check(&[
        (&[screen, LINEAR], CLEAN, ""),
        (&[UPPER_LEFT, screen, LINEAR, by_position], CLEAN, ""),
        (&[screen, LINEAR, by_position], "exact unportable: flip", "origin_upper_left"),
        (&[UPPER_LEFT, screen, LINEAR, by_position, "draw.offset = [0.5, 0.5]"], "inexact portable: shift", "0.5 pixel left and 0.5 pixel up"),
        (&[UPPER_LEFT, screen, LINEAR, by_position, "draw.offset = [-0.5, -0.5]"], "inexact portable: shift", "`offset` = [-0.5, -0.5]"),
    ]);
}

#[test]
#[rustfmt::skip]
fn the_direct3d_9_correction() {
    let (plain, moved) = ("draw.rect = [0, 0, 4, 4]", "draw.rect = [-0.5, -0.5, 3.5, 3.5]");
    let half_texel = "draw.source = [0.5, 0.5, 4.5, 4.5]";
    let doubled = "target.size = [8, 8]\ntexture.size = [4, 4]\ndraw.rect = [0, 0, 8, 8]";
    let sample = "target.size = [256, 256]\ntexture.size = [256, 256]";
    check(&[
        (&[INTEGER, FOUR, LINEAR, plain], "inexact unportable: shift edge-tie", "correction is missing"),
        (&[INTEGER, FOUR, LINEAR, plain, "sampler.address = 'repeat'"], "inexact unportable: shift bleed edge-tie", "0.5 pixel right and 0.5 pixel down"),
        (&[INTEGER, FOUR, LINEAR, moved], CLEAN, ""),
        (&[FOUR, LINEAR, moved], "inexact unportable: shift edge-tie", "needless"),
        (&[FOUR, LINEAR, plain], CLEAN, ""),
        (&[INTEGER, FOUR, LINEAR, plain, half_texel], "exact unportable: edge-tie", "Direct3D 9 itself"),
        (&[INTEGER, doubled, half_texel], "inexact unportable: shift texel-tie texel-tie edge-tie", "only at 1:1"),
        (&[FOUR, LINEAR, plain, half_texel], "inexact portable: shift", "u starts at 0.125 (texel 0.5)"),
        (&[INTEGER, sample, LINEAR, "draw.rect = [-0.5, -0.5, 254.5, 254.5]"], "inexact portable: scale scale", "one pixel short: `rect` right = 254.5"),
        (&[INTEGER, sample, LINEAR, "draw.rect = [-0.5, -0.5, 255.5, 255.5]"], CLEAN, ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn where_a_full_screen_quad_ends() {
    let screen = "target.size = [1280, 720]";
    let texture = "target.size = [1280, 1]\ntexture.size = [1024, 1]";
    let corners = "draw = { ndc = [-1, 1, 0.99921875, -1], uv = [0.00048828125, 0, 0.9999022674, 1] }";
    check(&[
        (&[screen, "draw.ndc = [-1, 1, 1, -1]"], CLEAN, ""),
        (&[INTEGER, screen, "draw.ndc = [-1, 1, 1, -1]"], "exact unportable: edge-tie", "`ndc` left = -1 (x = 0)"),
        (&[screen, "draw.ndc = [-1, 1, 0.9984375, -1]"], "inexact portable: scale", "leaves column 1279 undrawn"),
        (&[INTEGER, screen, "draw.ndc = [-1, 1, 0.9984375, -1]"], "inexact unportable: scale edge-tie", "column 1279"),
        (&[screen, "draw.ndc = [-1, 1, 0.99921875, -0.9986111]"], "exact unportable: edge-tie", "row 719"),
        (&[INTEGER, texture, LINEAR, corners], "inexact unportable: scale edge-tie", "align-corners"),
        (&[texture, LINEAR, corners], "inexact unportable: scale edge-tie", "cuts through texels"),
    ]);
}
