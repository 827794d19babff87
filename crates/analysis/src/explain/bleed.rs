//! Texels read from outside the source rectangle, and the multisampling that often leads there.

use halfpixel_spec::results::Kind;
use halfpixel_spec::{Address, Filter, Output};

use super::Finding;
use super::mapping::{NEGLIGIBLE, texture_size};
use super::subject::{Read, Subject, texels_under};
use super::words::{self, COLUMN_ROW, UV, number, percent};

/// The read that takes most from beyond one side of the source.
struct Leak<'a> {
    read: Read<'a>,
    axis: usize,
    /// The foreign texel, or `None` for the border.
    texel: Option<u32>,
    weight: f64,
    /// The index lies outside the texture too, so the address mode chose the texel.
    wraps: bool,
}

pub(super) fn check(subject: &Subject<'_>) -> Vec<Finding> {
    if subject.draw.output == Output::Gather {
        return Vec::new();
    }
    let sides = [(0, false), (0, true), (1, false), (1, true)];
    let leaks: Vec<Leak<'_>> =
        sides.into_iter().filter_map(|(axis, far)| worst_leak(subject, axis, far)).collect();
    let extrapolated = leaks.iter().find_map(|leak| extrapolation(subject, leak));
    let is_extrapolated = extrapolated.is_some();
    extrapolated.into_iter().chain(bleed(subject, &leaks, is_extrapolated)).collect()
}

fn worst_leak<'a>(subject: &'a Subject<'_>, axis: usize, far: bool) -> Option<Leak<'a>> {
    let cell = &subject.cell[axis];
    let leak = |read: Read<'a>| {
        let level = read.lookup.level;
        let own = if far { cell.end - 1 } else { cell.start } >> level;
        let foreign = read.lookup.taps.iter().filter(|tap| {
            let under = texels_under(level, tap.index[axis]);
            let is_outside = if far { under.start >= cell.end } else { under.end <= cell.start };
            is_outside && subject.texels_differ(read.lookup, axis, [own, tap.index[axis]])
        });
        let (first, weight) = (foreign.clone().next()?, foreign.map(|tap| tap.weight).sum());
        let texel = first.texel.map(|texel| texel[axis]);
        let wraps = texel.map(i64::from) != Some(first.index[axis]);
        (weight >= NEGLIGIBLE).then_some(Leak { read, axis, texel, weight, wraps })
    };
    subject
        .reads(axis)
        .filter_map(leak)
        .reduce(|worst, next| if next.weight > worst.weight { next } else { worst })
}

fn bleed(subject: &Subject<'_>, leaks: &[Leak<'_>], is_extrapolated: bool) -> Option<Finding> {
    let first = leaks.first()?;
    let describe = |leak: &Leak<'_>| {
        let level = leak.read.lookup.level;
        let from = match leak.texel {
            Some(texel) if level > 0 => {
                format!("{} {texel} of level {level}", COLUMN_ROW[leak.axis])
            }
            Some(texel) => format!("texel {} {texel}", COLUMN_ROW[leak.axis]),
            None => "the border".to_owned(),
        };
        format!(
            "{} takes {} from {from}",
            subject.place(leak.read, leak.axis),
            percent(leak.weight)
        )
    };
    let address = subject.scene.sampler.address[first.axis];
    let reason = if first.wraps && address != Address::Clamp {
        format!(" Past the texture's edge, `address = \"{}\"` picks what is read.", address.name())
    } else if first.read.lookup.filter == Some(Filter::Linear) && !is_extrapolated {
        " A linear filter reaches half a texel past its coordinate.".to_owned()
    } else {
        String::new()
    };
    let [columns, rows] = &subject.cell;
    let text = format!(
        "Texels outside the source [{}, {}, {}, {}] are read: {}.{reason}",
        columns.start,
        rows.start,
        columns.end,
        rows.end,
        words::list(&leaks.iter().map(describe).collect::<Vec<_>>()),
    );
    Some(Finding::new(Kind::Bleed, text).inexact().at(first.read.pixel))
}

fn extrapolation(subject: &Subject<'_>, leak: &Leak<'_>) -> Option<Finding> {
    let Leak { read, axis, .. } = *leak;
    let size = texture_size(subject.scene)[axis];
    let uv = read.fragment.coordinate?[axis];
    let cell = &subject.cell[axis];
    let is_outside = uv * size < cell.start as f64 || uv * size >= cell.end as f64;
    let text = format!(
        "With {} samples, {} is partly covered but shaded at its center, outside the draw. There {} is extrapolated to {} (texel {}). `interpolation = \"centroid\"` keeps it inside.",
        subject.scene.target.samples,
        subject.place(read, axis),
        UV[axis],
        words::fine(uv),
        number(uv * size),
    );
    // OpenGL and Vulkan may shade such a pixel anywhere within it.
    let finding = Finding::new(Kind::Interpolation, text).inexact().unportable().at(read.pixel);
    (subject.scene.target.samples > 1 && is_outside).then_some(finding)
}
