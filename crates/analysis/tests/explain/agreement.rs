//! `explain` looks at few pixels. Its verdicts must hold for whole images all the same.

use halfpixel_analysis::explain::{explain, fix};
use halfpixel_spec::{
    Api, Claims, Conventions, FillRule, Image, LineRule, Origin, Rounding, Rules, SamplePattern,
    Scene, Snap, render,
};

use crate::scene;

const SIZE: u32 = 14;

/// An atlas cell at every mix of a few positions, scales, filters and pixel centers.
fn sprites() -> impl Iterator<Item = (String, &'static str)> {
    let starts = [2.0, 2.25, 2.5, 1.53, 2.47, 1.9, -1.0, -0.5];
    let lengths = [3.0, 6.0, 9.0, 4.0, 4.5, 2.0, 3.05];
    let spans =
        starts.into_iter().flat_map(move |start| lengths.map(|length| [start, start + length]));
    spans.enumerate().flat_map(|(index, [start, end])| {
        [("nearest", "half"), ("linear", "half"), ("nearest", "integer")].map(|(filter, center)| {
            let [a, b] = if center == "half" { [1.0, 4.0] } else { [0.5, 3.5] };
            let rect = if index % 2 == 0 { [start, a, end, b] } else { [a, start, b, end] };
            let text = format!(
                "pixel_center = '{center}'\ntarget.size = [{SIZE}, {SIZE}]\ntexture.size = [7, 5]\n\
                 sampler.filter = '{filter}'\ndraw = {{ rect = {rect:?}, source = [2, 1, 5, 4] }}"
            );
            (text, filter)
        })
    })
}

fn legal_images(scene: &Scene) -> Vec<Image> {
    let snaps =
        || [4, 8].into_iter().flat_map(|bits| Rounding::ALL.map(|way| Snap::new(bits, way)));
    let mut images = Vec::new();
    for (subpixel, nearest) in snaps().flat_map(|a| snaps().map(move |b| (a, b))) {
        for (origin, rule) in
            [(Origin::UpperLeft, FillRule::TopLeft), (Origin::LowerLeft, FillRule::BottomRight)]
        {
            let mut device = Conventions::reference();
            (device.subpixel, device.nearest) = (subpixel, nearest);
            (device.origin, device.fill_rule) = (origin, rule);
            images.push(render(scene, &device));
        }
    }
    // Floating-point error decides a tie that no snapping moves.
    for error in [-1e-7, 1e-7] {
        let mut nudged = scene.clone();
        nudged.draws[0].offset = [error; 2];
        images.push(render(&nudged, &Conventions::reference()));
    }
    images
}

#[test]
fn devices_agree_on_a_portable_scene_and_on_no_other() {
    let mut counts = [0; 2];
    for (text, _) in sprites().filter(|(_, filter)| *filter == "nearest") {
        let scene = scene(&text);
        let (images, explanation) = (legal_images(&scene), explain(&scene));
        let agree = images.iter().all(|image| *image == images[0]);
        assert_eq!(explanation.portable, agree, "{text}\n{explanation:#?}");
        counts[usize::from(agree)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}

#[test]
fn an_exact_scene_shows_only_its_own_texels_in_equal_blocks() {
    let mut exact = 0;
    for (text, _) in sprites() {
        let scene = scene(&text);
        if !explain(&scene).exact {
            continue;
        }
        exact += 1;
        let (image, texture) = (render(&scene, &Conventions::reference()), scene.texture.unwrap());
        let count = |color| image.positions().filter(|&[x, y]| image.rgba(x, y) == color).count();
        let blocks: Vec<usize> =
            (0..9).map(|i| count(texture.texel(0, 2 + i % 3, 1 + i / 3))).collect();
        assert_eq!(blocks.iter().sum::<usize>() + count([0; 4]), (SIZE * SIZE) as usize, "{text}");
        let is_cut = text.contains('-');
        assert!(is_cut || blocks.iter().all(|&block| block == blocks[0]), "{text}\n{blocks:?}");
    }
    assert!(exact > 20, "{exact}");
}

#[test]
fn no_catalog_case_is_called_portable_that_a_legal_device_draws_otherwise() {
    let mut opengl = Rules::new(Api::OpenGl, &Claims::default()).typical();
    (opengl.fill_rule, opengl.point_rule) = (FillRule::BottomLeft, FillRule::BottomRight);
    (opengl.line_rule, opengl.sample_pattern) = (LineRule::OpenGl, SamplePattern::Flipped);
    let mut portable = halfpixel_suites::catalog().unwrap();
    portable.retain(|case| explain(&case.scene).portable);
    assert!(portable.len() > 100);
    for case in portable {
        let [ours, theirs] =
            [&Conventions::reference(), &opengl].map(|each| render(&case.scene, each));
        let close = |[x, y]: [u32; 2]| {
            (0..4).all(|i| ours.rgba(x, y)[i].abs_diff(theirs.rgba(x, y)[i]) <= 2)
        };
        assert!(ours.positions().all(close), "{}", case.id);
    }
}

#[test]
fn every_sprite_with_room_around_it_is_cured() {
    for (text, _) in sprites() {
        let fix = fix(&text, "a.toml".as_ref(), "b.toml".as_ref());
        let after = explain(&scene(&fix.unwrap_or_else(|error| panic!("{error}\n{text}")).text));
        assert!(after.exact && after.portable && after.findings.is_empty(), "{text}\n{after:#?}");
    }
}
