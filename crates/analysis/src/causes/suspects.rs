//! The faults that are tried, and how the probes rank them.

use halfpixel_spec::results::Verdict;
use halfpixel_spec::{
    Address, Allowed, Axis, Fault, Filter, Interpolation, Point, Rules, SamplePattern,
    TargetFormat, judge,
};

use super::spread;
use crate::Observation;
use crate::fit::{fit, refine};

/// Larger probes are ramps. They are slow to try, and their faults need no ranking.
const LARGEST_WITNESS: u32 = 512;
const FINALISTS: usize = 16;

/// The faults that have a size, each from two numbers.
const SIZED: [fn(Point) -> Fault; 8] = [
    Fault::Shift,
    Fault::ViewportShift,
    Fault::ViewportGrowth,
    Fault::TexelShift,
    Fault::PositionShift,
    Fault::BlitShift,
    |[bias, _]| Fault::LodBias(bias),
    |[x, y]| Fault::DerivativeScale([1.0 + x, 1.0 + y]),
];

/// Every fault that has no size, with the more specific before the looser.
fn plain() -> Vec<Fault> {
    use Interpolation::{Affine, Center, Centroid, Flat, Sample};
    let axes = [Axis::X, Axis::Y];
    let mut faults = vec![Fault::NothingDrawn];
    for flip in [Fault::ReadbackFlipped, Fault::ClipSpaceFlipped, Fault::UploadFlipped] {
        faults.extend(axes.map(flip));
    }
    faults.extend([
        Fault::PassFlipped,
        Fault::FacingFlipped,
        Fault::PositionFlipped,
        Fault::ViewportFlipped,
    ]);
    faults.extend([Fault::ScissorIgnored, Fault::ScissorFlipped]);
    // Each axis: unchanged, moved, or one or both edges in or out.
    let edges = [[0, 0], [1, 1], [-1, -1], [0, 1], [0, -1], [1, 0], [-1, 0], [-1, 1], [1, -1]];
    let scissors =
        edges.iter().flat_map(|y| edges.map(|x| Fault::ScissorEdges([x[0], y[0], x[1], y[1]])));
    faults.extend(scissors.skip(1));
    for filter in [Filter::Nearest, Filter::Linear] {
        let (both, unchanged) = (Some(filter), None);
        faults.extend([
            Fault::Filters(both, both),
            Fault::Filters(both, unchanged),
            Fault::Filters(unchanged, both),
        ]);
        faults.extend(axes.map(|axis| Fault::AxisFilter(axis, filter)));
        faults.push(Fault::MipFilter(filter));
    }
    faults.push(Fault::Filters(Some(Filter::Linear), Some(Filter::Nearest)));
    faults.extend([Fault::FiltersSwapped, Fault::MipsIgnored, Fault::AddressAxesSwapped]);
    for axis in [None, Some(Axis::X), Some(Axis::Y)] {
        for to in Address::ALL {
            let sources =
                Address::ALL.into_iter().filter(|&from| from != to).map(Some).chain([None]);
            faults.extend(sources.map(|from| Fault::Address { axis, from, to }));
        }
    }
    faults.extend([Fault::TexelOffsetIgnored, Fault::SrgbIgnored, Fault::ProvokingSwapped]);
    let orders = (0..256).map(|code| [6, 4, 2, 0].map(|shift| code >> shift & 3));
    let orders = orders.filter(|order: &[usize; 4]| (0..4).all(|index| order.contains(&index)));
    faults.extend(orders.skip(1).map(Fault::GatherOrder));
    let swaps = [
        (Centroid, Center),
        (Sample, Center),
        (Sample, Centroid),
        (Center, Centroid),
        (Center, Affine),
        (Affine, Center),
        (Flat, Center),
        (Center, Flat),
    ];
    faults.extend(swaps.map(|(from, to)| Fault::Interpolation(from, to)));
    faults.extend(
        [SamplePattern::Standard, SamplePattern::Flipped, SamplePattern::Centered]
            .map(Fault::Samples),
    );
    faults.extend([Fault::ResolveFirstSample, Fault::Cracks, Fault::DoubleHits]);
    faults
}

/// Fewer bits allow more, so these explain anything small and must come last.
fn coarse() -> impl Iterator<Item = Fault> {
    (0..8).rev().flat_map(|bits| {
        [Fault::SubpixelBits(bits), Fault::SubtexelBits(bits), Fault::LodBits(bits)]
    })
}

/// These distances along x, y and both diagonals.
fn directions(distances: &[f64]) -> impl Iterator<Item = Point> {
    let units = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1], [1, -1], [-1, 1]];
    distances
        .iter()
        .flat_map(move |distance| units.map(|unit| unit.map(|sign| f64::from(sign) * distance)))
}

/// What is tried on a case that no ranked suspect explains.
pub(super) fn common() -> impl Iterator<Item = Fault> {
    let sized = SIZED.into_iter().flat_map(|fault| directions(&[0.5, 1.0, 0.25, 0.125]).map(fault));
    plain().into_iter().chain(sized).chain(coarse())
}

/// The faults that make more of the probes legal, best first.
pub(super) fn ranked(rules: &Rules, probes: &[Observation<'_>]) -> Vec<Fault> {
    let is_small =
        |probe: &&Observation<'_>| probe.image.size().iter().product::<u32>() <= LARGEST_WITNESS;
    let witnesses: Vec<_> = probes.iter().filter(is_small).collect();
    let mut failing = Vec::new();
    for &witness in &witnesses {
        let judgment = judge(&witness.case.scene, rules, witness.image);
        if judgment.verdict == Verdict::Fail {
            let all: Vec<_> = witness.image.positions().collect();
            failing.push((witness, [spread(&judgment.marked, 5), spread(&all, 7)].concat()));
        }
    }
    // A quick score, on a few pixels of a few probes. A near miss counts less than a far one, so
    // that there is a slope to follow.
    let sample = spread(&failing, 32);
    let quick = |fault: Fault| -> f64 {
        let score = |(witness, pixels): &(&Observation<'_>, Vec<[u32; 2]>)| -> f64 {
            let legal = Allowed::assuming(&witness.case.scene, rules, fault);
            let far = if witness.image.format() == TargetFormat::Float { 0.5 } else { 32.0 };
            let distances =
                pixels.iter().map(|&[x, y]| legal.at(x, y).distance(witness.image.value(x, y)));
            distances
                .filter(|&distance| distance > 0.0)
                .map(|distance| 1.0 - 0.7 * far / (distance + far))
                .sum()
        };
        sample.iter().map(score).sum()
    };
    let sized = SIZED.map(|fault| {
        let starts = [[0.0; 2]].into_iter().chain(directions(&[1.0, 0.5, 2.0]));
        let start = fit(starts, |&size| quick(fault(size))).swap_remove(0).candidate;
        fault(refine(start, [0.5, 1.0 / 256.0], |&size| quick(fault(size))).candidate)
    });
    let candidates: Vec<_> = plain().into_iter().chain(sized).chain(coarse()).enumerate().collect();
    let unexplained = quick(Fault::Shift([0.0; 2]));
    let promising = fit(candidates, |&(_, fault)| quick(fault))
        .into_iter()
        .filter(|each| each.error < unexplained);
    let mut finalists: Vec<_> = promising.take(FINALISTS).map(|each| each.candidate).collect();
    finalists.sort_by_key(|&(order, _)| order);
    let rejected = fit(finalists, |&(_, fault)| {
        let rejects = |each: &&&Observation<'_>| {
            !Allowed::assuming(&each.case.scene, rules, fault).accepts(each.image)
        };
        witnesses.iter().filter(rejects).count() as f64
    });
    rejected
        .into_iter()
        .filter(|each| each.error < failing.len() as f64)
        .map(|each| each.candidate.1)
        .collect()
}
