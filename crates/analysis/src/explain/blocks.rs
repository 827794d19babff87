//! Whether each texel comes out as an equal block of pixels, and why not.

use halfpixel_spec::results::Kind;
use halfpixel_spec::{Address, Interpolation, Output, Shape};

use super::mapping::{NEGLIGIBLE, Stretch, is_whole, texture_size};
use super::subject::{Probe, Read, Subject};
use super::words::{self, UV, WIDE_TALL, XY, count, fine, number, percent};
use super::{Finding, shift};

/// What goes wrong along one screen axis.
pub(super) struct Symptoms {
    pub blend: Option<Blend>,
    /// The fewest and the most pixels that a texel gets, if they are not all equal.
    pub uneven: Option<[usize; 2]>,
    pub tied: bool,
}

/// The strongest blend of two texels that differ.
pub(super) struct Blend {
    pub pixel: [u32; 2],
    /// Such as `column 1 is 75% texel 0 and 25% texel 1`.
    pub text: String,
    /// Some blend is of two of the draw's own texels, which is more than bleeding.
    inner: bool,
}

/// `tied` says whether a sample lies on or near a texel boundary, along u and along v.
pub(super) fn check(subject: &Subject<'_>, tied: [bool; 2]) -> Vec<Finding> {
    if !subject.draw.output.reads_texture() || subject.draw.output == Output::Gather {
        return Vec::new();
    }
    let Some(stretches) = &subject.stretches else { return Vec::new() };
    let symptoms = stretches.each_ref().map(|stretch| Symptoms {
        blend: strongest_blend(subject, stretch),
        uneven: uneven_widths(subject, stretch)
            .filter(|_| subject.varies_along(stretch.texture_axis)),
        tied: tied[stretch.texture_axis],
    });
    let mut findings = Vec::from_iter(shift::check(subject, stretches, &symptoms));
    let is_shifted = !findings.is_empty();
    for (stretch, symptoms) in stretches.iter().zip(&symptoms) {
        findings.extend(scale(subject, stretch, symptoms));
        findings.extend(smear(subject, stretch).filter(|_| !is_shifted));
    }
    let mut filtered = stretches.iter().zip(&symptoms);
    findings.extend(filtered.find_map(|(stretch, symptoms)| filter(subject, stretch, symptoms)));
    findings
}

fn strongest_blend(subject: &Subject<'_>, stretch: &Stretch) -> Option<Blend> {
    let axis = stretch.texture_axis;
    let mut inner = false;
    let mut strongest: Option<(Read<'_>, i64, f64)> = None;
    for read in subject.reads(axis).filter(|read| read.lookup.level == 0) {
        let taps = &read.lookup.taps;
        let first = taps.first()?.index[axis];
        let second: f64 =
            taps.iter().filter(|tap| tap.index[axis] != first).map(|tap| tap.weight).sum();
        if second.min(1.0 - second) < NEGLIGIBLE
            || !subject.texels_differ(read.lookup, axis, [first, first + 1])
        {
            continue;
        }
        inner |= subject.cell[axis].contains(&first) && subject.cell[axis].contains(&(first + 1));
        if strongest.is_none_or(|(.., known)| (second - 0.5).abs() < (known - 0.5).abs()) {
            strongest = Some((read, first, second));
        }
    }
    let (read, first, second) = strongest?;
    let (place, shares) = (subject.place(read, axis), [1.0 - second, second].map(percent));
    let text =
        format!("{place} is {} texel {first} and {} texel {}", shares[0], shares[1], first + 1);
    Some(Blend { pixel: read.pixel, text, inner })
}

fn uneven_widths(subject: &Subject<'_>, stretch: &Stretch) -> Option<[usize; 2]> {
    let (axis, samples) = (stretch.axis, subject.scene.target.samples as usize);
    let line: Vec<&Probe> =
        subject.lines[axis].iter().filter(|probe| probe.fragments.len() >= samples).collect();
    let unbroken =
        line.chunk_by(|a, b| a.pixel[axis] + 1 == b.pixel[axis]).max_by_key(|part| part.len())?;
    let texel_at = |probe: &&Probe| {
        (stretch.source_at(f64::from(probe.pixel[axis]) + 0.5) + 1e-7).floor() as i64
    };
    let texels: Vec<i64> = unbroken.iter().map(texel_at).collect();
    let mut widths: Vec<usize> = texels.chunk_by(|a, b| a == b).map(<[i64]>::len).collect();
    // Where the picture is cut off, the last texel is narrower and the rest are missing.
    let is_cut = unbroken.len() < subject.lines[axis].len()
        || matches!(subject.draw.shape, Shape::Triangles(_))
        || stretch.edges[0] < subject.block[axis].start.into()
        || stretch.edges[1] > subject.block[axis].end.into();
    let skips = texels.windows(2).any(|pair| pair[0].abs_diff(pair[1]) > 1)
        || (!is_cut && (widths.len() as f64) < stretch.texels().round());
    let most = *widths.iter().max()?;
    if is_cut {
        widths.pop();
        widths.drain(..widths.len().min(1));
    }
    let fewest = if skips { 0 } else { widths.into_iter().min().unwrap_or(most) };
    (fewest != most && !stretch.is_constant()).then_some([fewest, most])
}

fn scale(subject: &Subject<'_>, stretch: &Stretch, symptoms: &Symptoms) -> Option<Finding> {
    if stretch.is_constant() || stretch.whole_scale().is_some() {
        return None;
    }
    let blend = symptoms.blend.as_ref().filter(|blend| blend.inner);
    let effect = match (blend, symptoms.uneven) {
        (Some(blend), _) => format!("texels are blended: {}", blend.text),
        (None, Some([0, _])) => "some texels get no pixel of their own".to_owned(),
        (None, Some([fewest, most])) => {
            format!("texels come out {fewest} to {most} pixels {}", WIDE_TALL[stretch.axis])
        }
        (None, None) => return None,
    };
    let text = format!(
        "Along {}, {} go onto {}. A scale of {} is not a whole number, so {effect}.{}",
        XY[stretch.axis],
        count(stretch.texels(), "texel"),
        count(stretch.pixels(), "pixel"),
        number(stretch.scale()),
        scale_cause(subject, stretch),
    );
    let finding = Finding::new(Kind::Scale, text).inexact();
    Some(blend.into_iter().fold(finding, |finding, blend| finding.at(blend.pixel)))
}

fn scale_cause(subject: &Subject<'_>, stretch: &Stretch) -> String {
    let axis = stretch.texture_axis;
    let size = texture_size(subject.scene)[axis];
    let [from, to] = stretch.source;
    let range = format!(
        "The source runs from texel {} to {} ({} = {} to {})",
        number(from),
        number(to),
        UV[axis],
        fine(from / size),
        fine(to / size)
    );
    let line = &subject.lines[stretch.axis];
    let on_center = |probe: Option<&Probe>| {
        probe
            .and_then(|probe| probe.reads().next())
            .is_some_and(|read| is_whole(read.lookup.coordinate[axis] - 0.5))
    };
    if is_whole(from - 0.5)
        && is_whole(to - 0.5)
        && is_whole(stretch.pixels() / (stretch.texels() + 1.0))
    {
        format!(" {range}: moving uv in by half a texel changes the scale.")
    } else if !is_whole(from) && on_center(line.first()) && on_center(line.last()) {
        format!(
            " {range}, which puts the outer pixels on texel centers: the align-corners mapping."
        )
    } else if !is_whole(from) || !is_whole(to) {
        format!(" {range}, which cuts through texels.")
    } else if (stretch.pixels() + 1.0 - stretch.texels()).abs() < NEGLIGIBLE
        && stretch.pixels() > 2.0
    {
        let edge = words::edge(subject.scene, 0, stretch.axis, stretch.edges[1]);
        format!(" It is one pixel short: {edge} is where the last pixel ends, not its index.")
    } else {
        String::new()
    }
}

/// Blending that would remain at a whole scale, with the picture on the pixel grid.
fn filter(subject: &Subject<'_>, stretch: &Stretch, symptoms: &Symptoms) -> Option<Finding> {
    let blend = symptoms.blend.as_ref().filter(|blend| blend.inner)?;
    let (scale, example) = (stretch.whole_scale()?, &blend.text);
    let per_sample =
        subject.scene.target.samples > 1 && subject.draw.interpolation == Interpolation::Sample;
    let finding = if scale > 1.0 {
        let text = format!(
            "Linear filtering blends neighboring texels when it magnifies, here {scale} times: {example}. Nearest filtering keeps them apart."
        );
        Finding::new(Kind::Filter, text)
    } else if per_sample {
        let text = format!(
            "With `interpolation = \"sample\"` the texture is read at each sample, away from the texel's center: a sample in {example}."
        );
        Finding::new(Kind::Interpolation, text)
    } else if stretch.is_aligned(subject.scene) {
        Finding::new(
            Kind::Interpolation,
            format!("The texture is read away from the pixel's center: {example}."),
        )
    } else {
        return None;
    };
    Some(finding.inexact().at(blend.pixel))
}

/// A source that runs past a clamped texture.
fn smear(subject: &Subject<'_>, stretch: &Stretch) -> Option<Finding> {
    let axis = stretch.texture_axis;
    let size = texture_size(subject.scene)[axis];
    let outside =
        |read: &Read<'_>| !(-NEGLIGIBLE..size + NEGLIGIBLE).contains(&read.lookup.coordinate[axis]);
    let runs_past = stretch.source.iter().any(|end| !(-0.5..=size + 0.5).contains(end));
    if subject.scene.sampler.address[axis] != Address::Clamp || !runs_past {
        return None;
    }
    let read = subject.reads(axis).find(outside)?;
    let text = format!(
        "{} runs from {} to {}, past the texture, and `address = \"clamp\"` smears the outermost texel over the rest, as in {}.",
        UV[axis],
        fine(stretch.source[0] / size),
        fine(stretch.source[1] / size),
        subject.place(read, axis),
    );
    subject.varies_along(axis).then(|| Finding::new(Kind::Address, text).inexact().at(read.pixel))
}
