//! The lore and field cases against values that were worked out by arithmetic, not by the model.

use std::sync::LazyLock;

use halfpixel_spec::{Case, Conventions, FillRule, Image, Origin, Scene, render};

static CATALOG: LazyLock<Vec<Case>> = LazyLock::new(|| halfpixel_suites::catalog().unwrap());

fn scene(id: &str) -> &'static Scene {
    &CATALOG.iter().find(|case| case.id == id).unwrap_or_else(|| panic!("no case {id}")).scene
}

fn drawn(id: &str) -> Image {
    render(scene(id), &Conventions::reference())
}

/// Each pixel's red, or `.` where nothing is drawn, with `/` between rows.
fn reds(image: &Image) -> String {
    let cell = |x, y| {
        if image.rgba(x, y) == [0; 4] { ".".to_owned() } else { image.rgba(x, y)[0].to_string() }
    };
    let row = |y| (0..image.size()[0]).map(|x| cell(x, y)).collect::<Vec<_>>().join(" ");
    (0..image.size()[1]).map(row).collect::<Vec<_>>().join(" / ")
}

fn is_copy(scene: &Scene) -> bool {
    let (image, texture) =
        (render(scene, &Conventions::reference()), scene.texture.as_ref().unwrap());
    image.positions().all(|[x, y]| image.rgba(x, y) == texture.texel(0, x, y))
}

#[test]
fn pixels() {
    for (id, expected) in [
        ("lore/03-samples-average/center=half,resolve=true", "128"),
        ("lore/03-samples-average/center=integer,resolve=false", "96 223 32 159"),
        ("lore/06-d3d9-blur-stripes/center=integer", "0 128 128 128"),
        ("lore/06-d3d9-blur-stripes/center=half", "0 255 0 255"),
        ("lore/07-move-positions/center=integer", "0 255 0 255"),
        ("lore/07-move-positions/center=half", "128 128 128 ."),
        ("lore/08-move-uv/center=integer,recipe=unscaled", "0 255 0 255"),
        ("lore/08-move-uv/center=integer,recipe=doubled-half-texel", "0 128 255 128 0 128 255 255"),
        ("lore/08-move-uv/center=integer,recipe=doubled-half-pixel", "0 64 191 191 64 64 191 255"),
        ("lore/13-seam/center=half,address=repeat", "128 128"),
        ("lore/13-seam/center=integer,address=clamp", "0 255"),
        ("field/01-odd-window/window=odd", "0 128 128 128 ."),
        ("field/01-odd-window/window=even", ". 0 255 0 255 ."),
        ("field/03-odd-sprite/left=2.5", ". . 255 0 0 . . ."),
        ("field/04-display-scale/filter=linear,left=2.5", ". . 128 30 30 30 30 . . ."),
        ("field/05-magnified-cell/cure=none", "0 0 0 64"),
        ("field/05-magnified-cell/cure=clamp", "0 0 0 0"),
        ("field/06-msaa-extrapolation/interpolation=center", "64 0 191 ."),
        ("field/06-msaa-extrapolation/interpolation=centroid", "0 0 191 ."),
        ("field/08-almost-half/short=0.0078125", "2 253 2 255"),
        ("field/09-clip-space-correction/left=0.25", "0 191 64 191"),
        ("field/11-line-ends/line=forward", ". 255 255 255 255 . . 100"),
        ("field/11-line-ends/line=reversed", ". . 255 255 255 255 . 100"),
        ("field/11-line-ends/line=empty", ". . . . . . . 100"),
        ("field/13-native-scissor/native=true", "255 255 / . . / . . / . ."),
        ("field/14-rendered-texture", "255 / ."),
        ("field/15-bilinear-by-hand/step=0", "128 128 128 255"),
        ("field/15-bilinear-by-hand/step=-0.5", "0 255 0 255"),
        ("field/16-nearest-resize/mapping=centers", "0 100 200"),
        ("field/16-nearest-resize/mapping=corner", "0 50 150"),
        ("field/17-linear-reduction", "128"),
        ("field/18-just-under-a-boundary/bits=8,side=-1", "0"),
        ("field/19-four-bit-edge/left=0.53", ". 255"),
    ] {
        assert_eq!(reds(&drawn(id)), expected, "{id}");
    }
}

#[test]
fn floats() {
    for (id, [x, y], expected) in [
        ("lore/01-centers/center=half", [1, 0], [1.5, 0.5]),
        ("lore/01-centers/center=integer", [1, 0], [1.0, 0.0]),
        ("lore/02-ndc-of-a-center/center=half,recipe=position", [0, 0], [-0.999, 0.0]),
        ("lore/02-ndc-of-a-center/center=half,recipe=position", [999, 0], [0.999, 0.0]),
        ("lore/02-ndc-of-a-center/center=half,recipe=minus-half", [0, 0], [-1.0, 0.0]),
        ("lore/02-ndc-of-a-center/center=half,recipe=minus-half", [999, 0], [0.998, 0.0]),
        ("lore/06-d3d9-blur-uv/center=integer", [3, 1], [0.75, 0.25]),
        ("lore/14-align-corners/center=integer,end=first", [0, 0], [0.5, 0.0]),
        ("lore/14-align-corners/center=integer,end=last", [3, 0], [1023.5, 0.0]),
        ("lore/14-align-corners/center=half,end=first", [0, 0], [0.8999, 0.0]),
    ] {
        let value = drawn(id).value(x, y);
        assert!((0..2).all(|i| (value[i] - expected[i]).abs() < 2e-4), "{id}: {value:?}");
    }
}

#[test]
fn covered_pixels() {
    for (id, count) in [
        ("lore/06-d3d9-blur/center=integer,address=clamp", 16),
        ("lore/09-quad-to-255/center=integer,end=255", 255),
        ("lore/09-quad-to-255/center=integer,end=256", 256),
        ("lore/10-ndc-one/center=half,size=5x3", 15),
        ("lore/10-ndc-one/center=integer,size=5x3", 15),
        // The last four columns, or the last 4x4 pixels, are read back.
        ("lore/11-end-a-pixel-early/center=half", 12),
        ("lore/11-end-a-pixel-early/center=integer", 12),
        ("lore/12-end-half-a-pixel-early/center=integer", 16),
        ("lore/12-end-half-a-pixel-early/center=half", 9),
    ] {
        let image = drawn(id);
        assert_eq!(
            image.positions().filter(|&[x, y]| image.rgba(x, y)[3] > 0).count(),
            count,
            "{id}"
        );
    }
}

#[test]
fn copies() {
    for (id, exact) in [
        ("lore/05-position-over-resolution/center=half,size=33x7,recipe=position", true),
        ("lore/05-position-over-resolution/center=half,size=33x7,recipe=uv", true),
        ("lore/05-position-over-resolution/center=half,size=5x3,recipe=plus-half", false),
        ("lore/05-position-over-resolution/center=half,size=5x3,recipe=minus-half", false),
        ("lore/05-position-over-resolution/center=integer,size=5x3,recipe=plus-half", true),
        ("lore/09-quad-to-255/center=integer,end=256", true),
        ("lore/09-quad-to-255/center=integer,end=255", false),
    ] {
        assert_eq!(is_copy(scene(id)), exact, "{id}");
    }
    let mut whole_frame = scene("lore/05-position-over-resolution-hd/recipe=position").clone();
    whole_frame.target.window = None;
    assert!(is_copy(&whole_frame));
    let second_texel = "lore/04-uv-corner/center=half,at=texel-center";
    assert_eq!(
        drawn(second_texel).rgba(0, 0),
        scene(second_texel).texture.as_ref().unwrap().texel(0, 1, 0)
    );
}

#[test]
fn direct3d_9_blends_four_texels() {
    for address in ["clamp", "repeat"] {
        let image = drawn(&format!("lore/06-d3d9-blur/center=integer,address={address}"));
        // 3/4 gray and 1/4 red; then 1/2 gray, 1/4 red and 1/4 green.
        assert_eq!([image.rgba(1, 1), image.rgba(2, 1)], [[160, 96, 96, 255], [128, 128, 64, 255]]);
    }
}

#[test]
fn other_conventions() {
    let mut gl = Conventions::reference();
    (gl.origin, gl.fill_rule, gl.multisample_line_width) =
        (Origin::LowerLeft, FillRule::BottomLeft, 1.0);
    let column = |id, conventions: &Conventions, x| -> Vec<u8> {
        let image = render(scene(id), conventions);
        (0..image.size()[1]).map(|y| image.rgba(x, y)[3]).collect()
    };
    for (id, x, on_direct3d, on_gl) in [
        (
            "field/10-thin-rule/top=3.5",
            2,
            &[0, 0, 0, 255, 255, 255, 255, 0, 0][..],
            &[0, 0, 0, 0, 255, 255, 255, 255, 0][..],
        ),
        ("field/12-msaa-line", 3, &[64, 255, 64, 0], &[0, 255, 0, 0]),
        ("field/13-native-scissor/native=true", 0, &[255, 0, 0, 0], &[0, 0, 0, 255]),
        ("field/13-native-viewport/native=true", 0, &[255, 0, 0, 0], &[0, 0, 0, 255]),
        ("field/14-rendered-texture", 0, &[255, 0], &[0, 255]),
        ("field/14-uploaded-texture", 0, &[255, 0], &[255, 0]),
    ] {
        assert_eq!(
            [column(id, &Conventions::reference(), x), column(id, &gl, x)],
            [on_direct3d, on_gl],
            "{id}"
        );
    }
}

#[test]
fn a_tiled_cell_has_a_seam_unless_level_0_is_forced() {
    let seam = |id| (0..16).filter(|&x| drawn(id).rgba(x, 0) != [255; 4]).collect::<Vec<_>>();
    assert_eq!(seam("field/20-tiled-cell"), [6, 7, 14, 15]);
    assert_eq!(seam("field/20-tiled-cell-level-0"), [0u32; 0]);
}

#[test]
fn every_case_says_what_it_is_for() {
    for case in CATALOG.iter() {
        assert!(case.family.about.len() > 20, "{}", case.id);
    }
}
