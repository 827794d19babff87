//! Puts the best model into words: the verdict, what is wrong, and what usually causes it.

use halfpixel_spec::results::Kind;

use super::model::{Alpha, Edge, Light, Mapping, Model};
use super::probe::is_as_good;
use super::sites::Site;
use super::{Filter, Finding, Verdict};

const AXES: [&str; 2] = ["x", "y"];

/// The verdict, the faults, and remarks that do not bear on the verdict.
pub(super) fn conclude(site: &Site) -> (Verdict, Vec<Finding>, Vec<String>) {
    let pair = site.probe.pair;
    let model = &site.best().candidate;
    let mut notes = Vec::new();
    if pair.lossy {
        notes.push(
            "The input is lossy, so only brightness was compared and a small offset may be \
             missed. Use PNG files if you can."
                .to_owned(),
        );
    }
    let blind = [0, 1].map(|axis| is_blind(site, axis));
    if pair.source.is_flat() {
        notes.push("The source is one flat color, which looks the same at any offset.".to_owned());
        return (Verdict::CannotDecide, Vec::new(), notes);
    }
    if !site.is_explained() {
        notes.push(why_nothing_fits(site).to_owned());
        return (Verdict::NothingFits, Vec::new(), notes);
    }
    for axis in (0..2).filter(|&axis| blind[axis]) {
        notes.push(format!(
            "The picture has too little detail to show an offset in {}.",
            AXES[axis]
        ));
    }
    let hidden = [0, 1].map(|axis| blind[axis] || is_within_rounding(site, axis));
    let findings =
        if blind == [true; 2] { Vec::new() } else { faults(model, pair.source.size, hidden) };
    if findings.is_empty() && blind.contains(&true) {
        return (Verdict::CannotDecide, findings, notes);
    }
    notes.extend(remarks(site));
    (if findings.is_empty() { Verdict::Correct } else { Verdict::Faulty }, findings, notes)
}

/// Whether the picture could be moved along `axis` unnoticed. One texel has nowhere to move.
fn is_blind(site: &Site, axis: usize) -> bool {
    let best = site.best();
    let size = site.probe.pair.source.size;
    let texel = scale(&best.candidate, size)[axis];
    // Under nearest, nothing need change until every sample is past a boundary.
    let step = if best.candidate.filter == Filter::Nearest { 1.5 * texel.max(1.0) } else { 0.5 };
    let is_unnoticed = |step: f64| {
        let mut moved = best.candidate;
        moved.offset[axis] += step;
        is_as_good(site.probe.error(&moved), best.error.hypot(0.2))
    };
    let is_in_doubt = best.candidate.offset[axis].abs() > 0.125 && is_within_rounding(site, axis);
    size[axis] > 1 && (is_unnoticed(step) || is_unnoticed(-step) || is_in_doubt)
}

/// Whether the offset and stretch along `axis` explain no more than a device's own rounding would.
fn is_within_rounding(site: &Site, axis: usize) -> bool {
    /// The error of a device that always rounds down.
    const TRUNCATION: f64 = 0.3;
    let mut unmoved = site.best().candidate;
    (unmoved.offset[axis], unmoved.stretch[axis]) = (0.0, 0.0);
    site.probe.error(&unmoved) <= TRUNCATION
}

/// Shot pixels for each texel.
pub(super) fn scale(model: &Model, source: [u32; 2]) -> [f64; 2] {
    [0, 1].map(|axis| {
        (f64::from(model.frame[axis].length) + model.stretch[axis]) / f64::from(source[axis])
    })
}

fn why_nothing_fits(site: &Site) -> &'static str {
    if site.relative_error() < 0.5 {
        "The first candidate is close, so its place is probably right, but something else changed \
         the pixels too: a tint, compression, mipmaps, another filter, a second resampling, or \
         something drawn on top."
    } else {
        "Check that the shot shows the whole source, not rotated. If it is a small part of the \
         shot or is stretched, give its rectangle as the crop."
    }
}

fn faults(model: &Model, source: [u32; 2], hidden: [bool; 2]) -> Vec<Finding> {
    let mut findings = Vec::new();

    let mut report = |kind, text: &str, cause: &str| {
        findings.push(Finding { kind, text: text.to_owned(), cause: cause.to_owned() });
    };
    let scale = scale(model, source);
    // Under 1/32 pixel, but over what snapping to 8 sub-texel bits can cause.
    let significant = |values: [f64; 2]| {
        let matters = |i: usize| !hidden[i] && values[i].abs() >= (scale[i] / 256.0).max(0.02);
        [0, 1].map(|axis| if matters(axis) { values[axis] } else { 0.0 })
    };

    match model.flip {
        [false, false] => {}
        [false, true] => report(
            Kind::Flip,
            "The picture is upside down.",
            "OpenGL's bottom-left origin: rows read back bottom first, or a render target sampled \
             with v = 0 on top.",
        ),
        [true, false] => report(
            Kind::Flip,
            "The picture is mirrored left to right.",
            "swapped u coordinates, or a negative scale in x.",
        ),
        [true, true] => report(
            Kind::Flip,
            "The picture is turned by 180 degrees.",
            "uv corners in the wrong order, or a flip made in x instead of y.",
        ),
    }
    match model.mapping {
        Mapping::HalfPixel => {}
        Mapping::AlignCorners => report(
            Kind::Scale,
            "The first and last pixels read the centers of the first and last texels.",
            "uv inset by half a texel, a ratio of (n - 1) / (m - 1), or a resizer's align_corners \
             option.",
        ),
        Mapping::Corner => report(
            Kind::Shift,
            "Pixel p reads texel p * n / m, which lines up corners instead of centers.",
            "a resizer that leaves out the half pixels of (p + 0.5) * n / m - 0.5.",
        ),
    }
    let offset = significant(model.offset);
    if offset != [0.0; 2] {
        let text = format!("The picture is moved {}.", amounts(offset, MOVED));
        report(Kind::Shift, &text, cause_of_offset(offset, scale));
    }
    // Stretch is shared between two edges.
    let stretch = significant(model.stretch.map(|value| value / 2.0)).map(|value| value * 2.0);
    if stretch != [0.0; 2] {
        report(
            Kind::Scale,
            &format!("The picture is {}.", amounts(stretch, STRETCHED)),
            "a quad or a uv range that ends at size - 1, an inset uv, or a size that is not a \
             whole number of pixels.",
        );
    }
    findings
}

const MOVED: [[&str; 2]; 2] = [["left", "right"], ["up", "down"]];
const STRETCHED: [[&str; 2]; 2] = [["too narrow", "too wide"], ["too short", "too tall"]];

/// As in "0.5 pixel right and 2 pixels up".
fn amounts(values: [f64; 2], words: [[&str; 2]; 2]) -> String {
    let parts = values.into_iter().zip(words).filter(|(value, _)| *value != 0.0);
    let parts = parts.map(|(value, words)| {
        let unit = if value.abs() > 1.0 { "pixels" } else { "pixel" };
        let amount = (value.abs() * 1000.0).round() / 1000.0;
        format!("{amount} {unit} {}", words[usize::from(value > 0.0)])
    });
    parts.collect::<Vec<_>>().join(" and ")
}

fn cause_of_offset(offset: [f64; 2], scale: [f64; 2]) -> &'static str {
    let is = |amounts: [f64; 2]| {
        (0..2).all(|i| offset[i] == 0.0 || (offset[i].abs() - amounts[i]).abs() <= 1.0 / 32.0)
    };
    if is([0.5; 2]) && offset.contains(&0.0) {
        "centering in a window of odd size, or a Direct3D 9 half-pixel correction that is missing \
         or needless on one axis."
    } else if is([0.5; 2]) {
        "a Direct3D 9 half-pixel correction that is missing (right and down) or needless (left \
         and up), or centering in a window of odd size."
    } else if is([0.25; 2]) {
        "a half-pixel correction made in clip space, which is 2 wide: it takes 1 / size, not \
         0.5 / size."
    } else if is([1.0; 2]) {
        "a half-pixel correction made twice, or made with the wrong sign."
    } else if is(scale.map(|scale| scale / 2.0)) {
        "half a texel added to uv, where half a pixel or nothing was needed."
    } else if offset.iter().all(|value| value.fract() == 0.0) {
        "a wrong position, viewport or crop. Whole pixels do not blur."
    } else {
        "a position that is not rounded to whole pixels, from a camera, a layout or a display scale."
    }
}

fn remarks(site: &Site) -> Vec<String> {
    let Site { probe, .. } = site;
    let best = site.best();
    let model = best.candidate;
    let size = probe.pair.source.size;
    let lengths = model.frame.map(|extent| extent.length);
    let mut upside_down = model;
    upside_down.flip[1] ^= true;
    let is_symmetric = size[1] > 1 && is_as_good(probe.error(&upside_down), best.error);
    let is_nearly_unscaled = (0..2)
        .any(|axis| size[axis] >= 16 && (1..=2).contains(&lengths[axis].abs_diff(size[axis])));
    let is_softened = matches!(model.filter, Filter::Mitchell | Filter::Gaussian);
    let remarks = [
        (
            model.frame != probe.pair.region,
            "The picture was found by searching, so an offset of whole pixels does not show, and \
             +0.5 may be -0.5. Give the intended rectangle as the crop to tell.",
        ),
        (
            is_nearly_unscaled,
            "The picture is a pixel or two off the source's size. If it was meant to be 1:1, look \
             for a size - 1.",
        ),
        (
            model.loose_ties,
            "Some samples lie on texel boundaries, where another device may pick the other texel.",
        ),
        (is_softened, "This filter softens the picture even where it is placed exactly."),
        (
            model.edge == Edge::Repeat,
            "The edges read the opposite side, as under repeat addressing.",
        ),
        (
            model.edge == Edge::Foreign,
            "Pixels at the edge were left out: they are uncovered, or hold color from outside the \
             source.",
        ),
        (model.light == Light::Linear, "Texels were blended in linear light."),
        (
            model.light == Light::LeftLinear,
            "The shot is too dark: texels were decoded from sRGB and not encoded again.",
        ),
        (
            model.alpha == Alpha::OverScene,
            "Only opaque texels were compared, since what lies behind the others is unknown.",
        ),
        (is_symmetric, "The picture looks the same upside down, so a flip would not show."),
    ];
    remarks.into_iter().filter(|remark| remark.0).map(|remark| remark.1.to_owned()).collect()
}
