//! Samples on or too near the boundary between two texels.

use halfpixel_spec::results::Kind;
use halfpixel_spec::{Filter, Output, Shape, Snap, Tracer};

use super::subject::{Read, Subject};
use super::words::{self, UV, count, number};
use super::{Finding, devices, mapping};

/// A sample that picks between two texels that differ.
struct Choice<'a> {
    read: Read<'a>,
    /// The second of the two texels.
    boundary: i64,
    /// In texels.
    margin: f64,
}

/// The tie along u and the tie along v.
pub(super) fn check(subject: &Subject<'_>) -> [Option<Finding>; 2] {
    [0, 1].map(|axis| along(subject, axis))
}

fn along(subject: &Subject<'_>, axis: usize) -> Option<Finding> {
    let gathers = subject.draw.output == Output::Gather;
    // Its samples are half a pixel from every boundary, and no scene can do better.
    if !gathers && subject.stretch_of(axis).is_some_and(|stretch| stretch.is_aligned(subject.scene))
    {
        return None;
    }
    let choices = choices(subject, axis);
    // A few steps of a 32-bit float.
    let float_error =
        mapping::texture_size(subject.scene)[axis] * 2.0 * f64::from(f32::EPSILON) + 1e-6;
    let mut tied: Vec<&Choice<'_>> =
        choices.iter().take_while(|choice| choice.margin <= float_error).collect();
    let screen_axis = subject.stretch_of(axis).map(|stretch| stretch.axis);
    let place =
        |choice: &Choice<'_>| screen_axis.map_or(choice.read.pixel, |i| [choice.read.pixel[i]; 2]);
    tied.sort_by_key(|choice| place(choice));
    tied.dedup_by_key(|choice| place(choice));
    let kind = if gathers { Kind::Gather } else { Kind::TexelTie };
    let describe = |choice: &Choice<'_>| {
        let Choice { read, boundary, .. } = *choice;
        let at = format!(
            "{} reads {} at texel {}",
            subject.place(read, axis),
            UV[axis],
            number(read.lookup.coordinate[axis])
        );
        let between = match gathers {
            true => format!(
                "the point where a gather moves on from texel {} to {boundary}",
                boundary - 1
            ),
            false => format!("the boundary between texels {} and {boundary}", boundary - 1),
        };
        (words::capitalized(&at), between)
    };
    if let Some(first) = tied.first() {
        let (at, between) = describe(first);
        let others = match tied.len() - 1 {
            0 => String::new(),
            1 => " One more does the same.".to_owned(),
            more => format!(" {more} more do the same."),
        };
        let text = format!(
            "{at}, exactly on {between}.{others} With a margin of 0, rounding picks the texel at any precision, and devices differ."
        );
        return Some(Finding::new(kind, text).inexact().unportable().at(first.read.pixel));
    }
    let choice = first_unsafe(subject, axis, &choices, devices::FEWEST_BITS)?;
    let is_unsafe =
        |bits| first_unsafe(subject, axis, std::slice::from_ref(choice), bits).is_some();
    let (at, between) = describe(choice);
    let text = format!(
        "{at}, only {} from {between}. That is {}.",
        count(choice.margin, "texel"),
        words::precision(devices::unsafe_bits(is_unsafe)?, "sub-texel and sub-pixel"),
    );
    Some(Finding::new(kind, text).unportable().at(choice.read.pixel))
}

/// Those that snapping might reach, the nearest to a boundary first.
fn choices<'a>(subject: &'a Subject<'_>, axis: usize) -> Vec<Choice<'a>> {
    let texels_per_pixel =
        subject.stretch_of(axis).map_or(f64::INFINITY, |stretch| 1.0 / stretch.scale());
    let reach = (1.0 + texels_per_pixel) / f64::from(1 << devices::FEWEST_BITS);
    let choice = |read: Read<'a>| {
        let (texels, last) = match subject.draw.output {
            Output::Gather => (read.lookup.coordinate[axis] - 0.5, 1),
            Output::Fetch => (read.lookup.coordinate[axis], 0),
            _ if read.lookup.filter == Some(Filter::Nearest) => (read.lookup.coordinate[axis], 0),
            _ => return None,
        };
        let (boundary, margin) =
            (texels.round().clamp(-1e15, 1e15) as i64, (texels - texels.round()).abs());
        let shows = || {
            (0..=last)
                .any(|i| subject.texels_differ(read.lookup, axis, [boundary + i - 1, boundary + i]))
        };
        (margin <= reach && shows()).then_some(Choice { read, boundary, margin })
    };
    let mut choices: Vec<Choice<'_>> = subject.reads(axis).filter_map(choice).collect();
    choices.sort_by(|a, b| words::rounded(a.margin, 7).total_cmp(&words::rounded(b.margin, 7)));
    choices
}

/// The first choice that a device with this many bits makes differently, or leaves to rounding.
fn first_unsafe<'a, 'b>(
    subject: &Subject<'_>,
    axis: usize,
    choices: &'a [Choice<'b>],
    bits: u32,
) -> Option<&'a Choice<'b>> {
    choices.first()?;
    // An upright rectangle has each axis to itself, so there the origin adds nothing.
    let is_separable =
        subject.stretches.is_some() && !matches!(subject.draw.shape, Shape::Triangles(_));
    let origins = &devices::ORIGINS[..if is_separable { 1 } else { 2 }];
    let tracer = |[vertices, texels]: [Snap; 2], origin| {
        let device = devices::ideal_but(|device| {
            (device.subpixel, device.origin) = (vertices, origin);
            (device.nearest, device.subtexel) = (texels, texels);
        });
        Tracer::new(subject.scene, &device)
    };
    let tracers: Vec<Tracer<'_>> = devices::snap_pairs(bits)
        .flat_map(|snaps| origins.iter().map(move |&origin| tracer(snaps, origin)))
        .collect();
    choices.iter().find(|Choice { read, .. }| {
        let fragments = tracers.iter().flat_map(|tracer| tracer.fragments(read.pixel));
        let lookups = fragments
            .filter(|each| each.sample == read.fragment.sample)
            .flat_map(|each| each.lookups);
        lookups.filter(|lookup| lookup.level == read.lookup.level).any(|lookup| {
            let moved_onto_boundary =
                lookup.coordinate[axis].fract() == 0.0 && subject.draw.output != Output::Gather;
            moved_onto_boundary || lookup.taps[0].index[axis] != read.lookup.taps[0].index[axis]
        })
    })
}
