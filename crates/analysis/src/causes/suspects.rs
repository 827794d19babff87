//! The faults that are tried, and how the probes rank them.

use std::cell::OnceCell;

use halfpixel_spec::results::{Bits, Measured, Verdict};
use halfpixel_spec::{
    Address, Allowed, Axis, Fault, Filter, Interpolation, LineRule, Point, Rules, SamplePattern,
    TargetFormat, judge,
};

use super::spread;
use crate::Observation;
use crate::fit::{fit, refine};

/// Larger probes are ramps. They are slow to try, and their faults need no ranking.
const LARGEST_WITNESS: u32 = 512;
/// The pixels that each fault is first tried on, half of them wrong ones.
const PIXELS_TRIED: usize = 384;
const FINALISTS: usize = 16;

/// The faults that have a size, each from two numbers.
const SIZED: [fn(Point) -> Fault; 14] = [
    Fault::Shift,
    // In whole pixels: a fractional viewport may be rounded, and so would explain anything near.
    |by| Fault::ViewportShift(by.map(f64::round)),
    |by| Fault::ViewportGrowth(by.map(f64::round)),
    |by| Fault::ReadbackShift(by.map(|distance| distance.round() as i32)),
    |by| Fault::ClipSpaceShift(by.map(|distance| distance / 16.0)),
    Fault::PointShift,
    Fault::LineShift,
    Fault::TexelShift,
    Fault::PositionShift,
    Fault::BlitShift,
    |by| Fault::BlitMoved(by.map(|distance| distance.round() as i32)),
    |[bias, _]| Fault::LodBias(bias),
    |[bias, _]| Fault::DerivedLodBias(bias),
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
    faults.extend([
        Fault::Lines(LineRule::Rectangle),
        Fault::Lines(LineRule::OpenGl),
        Fault::MipTiesToEven,
    ]);
    faults.extend([Fault::ScissorIgnored, Fault::ScissorFlipped]);
    // Each axis: unchanged, moved, or one or both edges in or out.
    let edges = [[0, 0], [1, 1], [-1, -1], [0, 1], [0, -1], [1, 0], [-1, 0], [-1, 1], [1, -1]];
    let scissors =
        edges.iter().flat_map(|y| edges.map(|x| Fault::ScissorEdges([x[0], y[0], x[1], y[1]])));
    faults.extend(scissors.skip(1));
    let halves = [[-0.5, 0.0], [0.0, 0.5], [0.5, 0.5], [-0.5, -0.5], [-0.5, 0.5]];
    faults.extend(
        halves
            .iter()
            .flat_map(|y| halves.map(|x| Fault::SampleScissorEdges([x[0], y[0], x[1], y[1]]))),
    );
    for filter in [Filter::Nearest, Filter::Linear] {
        let (both, unchanged) = (Some(filter), None);
        faults.extend([
            Fault::Filters(both, both),
            Fault::Filters(both, unchanged),
            Fault::Filters(unchanged, both),
        ]);
        faults.extend(axes.map(|axis| Fault::AxisFilter(axis, filter)));
        faults.extend([Fault::MipFilter(filter), Fault::BlitFilter(filter)]);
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
    faults.extend([
        Fault::TexelOffsetIgnored,
        Fault::SrgbIgnored,
        Fault::ProvokingSwapped,
        Fault::PerspectiveAtCenter,
    ]);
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
    faults.extend([Fault::ResolveFirstSample, Fault::Cracks, Fault::DoubleHits, Fault::Leaks]);
    faults
}

/// Too few bits, where that is what was measured. Fewer bits allow more, so unmeasured they would
/// explain anything small.
fn coarse(measured: &Measured) -> Vec<Fault> {
    let exactly = |bits: Bits| bits.measured.filter(|_| !bits.at_least);
    let faults = [
        exactly(measured.subpixel_bits).map(Fault::SubpixelBits),
        exactly(measured.subtexel_bits).map(Fault::SubtexelBits),
        exactly(measured.lod_bits).map(Fault::LodBits),
    ];
    faults.into_iter().flatten().collect()
}

/// These distances along x, y and both diagonals.
fn directions(distances: &[f64]) -> impl Iterator<Item = Point> {
    let units = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1], [1, -1], [-1, 1]];
    distances
        .iter()
        .flat_map(move |distance| units.map(|unit| unit.map(|sign| f64::from(sign) * distance)))
}

/// The probes of one device, as witnesses for and against each fault.
pub(super) struct Inquiry<'a> {
    rules: &'a Rules,
    passing: Vec<Observation<'a>>,
    /// The faults that make failing probes legal, best first, and whether others speak against them.
    ranked: Vec<(Fault, Extent)>,
    /// The usual faults, and once asked, whether every passing probe allows them.
    others: Vec<(Fault, OnceCell<bool>)>,
}

/// Where a fault shows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    Everywhere,
    SomeScenes,
}

impl<'a> Inquiry<'a> {
    pub fn new(rules: &'a Rules, probes: &[Observation<'a>], measured: &Measured) -> Self {
        let (mut passing, mut failing) = (Vec::new(), Vec::new());
        for &probe in probes
            .iter()
            .filter(|probe| probe.image.size().iter().product::<u32>() <= LARGEST_WITNESS)
        {
            let judgment = judge(&probe.case.scene, rules, probe.image);
            if judgment.verdict == Verdict::Fail {
                failing.push((probe, judgment.marked));
            } else {
                passing.push(probe);
            }
        }
        let scored = finalists(rules, &failing, measured).into_iter().map(|fault| {
            let cured = failing.iter().filter(|(probe, _)| explains(rules, fault, *probe)).count();
            (fault, cured, passing.iter().filter(|&&probe| !explains(rules, fault, probe)).count())
        });
        let best_first = fit(scored, |&(_, cured, broken)| broken as f64 / 4.0 - cured as f64);
        let ranked = best_first.into_iter().filter_map(|each| match each.candidate {
            (fault, 1.., 0) => Some((fault, Extent::Everywhere)),
            (fault, cured, broken) if cured >= 4 * broken.max(1) => {
                Some((fault, Extent::Everywhere))
            }
            (fault, cured @ 3.., _) if cured * 2 >= failing.len() => {
                Some((fault, Extent::SomeScenes))
            }
            _ => None,
        });
        let sized =
            SIZED.into_iter().flat_map(|fault| directions(&[1.0, 0.5, 0.25, 0.125]).map(fault));
        let others = plain()
            .into_iter()
            .chain(sized)
            .chain(coarse(measured))
            .map(|fault| (fault, OnceCell::new()));
        Self { rules, ranked: ranked.collect(), passing, others: others.collect() }
    }

    /// The likeliest fault that `fits`. One that only this case speaks for is a guess if any
    /// probe speaks against it.
    pub fn culprit(&self, fits: impl Fn(Fault) -> bool) -> Option<(Fault, Extent)> {
        let unopposed =
            |fault| self.passing.iter().all(|&probe| explains(self.rules, fault, probe));
        self.ranked.iter().copied().find(|&(fault, _)| fits(fault)).or_else(|| {
            let mut open = self.others.iter().filter(|(_, allowed)| allowed.get() != Some(&false));
            let found = open.find(|(fault, allowed)| {
                fits(*fault) && *allowed.get_or_init(|| unopposed(*fault))
            });
            found.map(|&(fault, _)| (fault, Extent::Everywhere))
        })
    }
}

fn explains(rules: &Rules, fault: Fault, probe: Observation<'_>) -> bool {
    Allowed::assuming(&probe.case.scene, rules, fault).accepts(probe.image)
}

/// The faults that do best on a few pixels of the failing probes, simplest first.
fn finalists(
    rules: &Rules,
    failing: &[(Observation<'_>, Vec<[u32; 2]>)],
    measured: &Measured,
) -> Vec<Fault> {
    // A near miss counts less than a far one, so that there is a slope to follow.
    let mut sample = spread(failing, 32);
    let share = PIXELS_TRIED / sample.len().max(1) / 2;
    for (probe, pixels) in &mut sample {
        let all: Vec<_> = probe.image.positions().collect();
        *pixels = [spread(pixels, share), spread(&all, share)].concat();
    }
    let quick = |fault: Fault| -> f64 {
        let score = |(witness, pixels): &(Observation<'_>, Vec<[u32; 2]>)| -> f64 {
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
        let starts = [[0.0; 2]].into_iter().chain(directions(&[1.0, 0.5, 0.25, 2.0]));
        let start = fit(starts, |&size| quick(fault(size))).swap_remove(0).candidate;
        fault(refine(start, [0.5, 1.0 / 256.0], |&size| quick(fault(size))).candidate)
    });
    let candidates: Vec<_> =
        plain().into_iter().chain(sized).chain(coarse(measured)).enumerate().collect();
    let unexplained = quick(Fault::Shift([0.0; 2]));
    let promising = fit(candidates, |&(_, fault)| quick(fault))
        .into_iter()
        .filter(|each| each.error < unexplained);
    let mut finalists: Vec<_> = promising.take(FINALISTS).map(|each| each.candidate).collect();
    finalists.sort_by_key(|&(order, _)| order);
    finalists.into_iter().map(|(_, fault)| fault).collect()
}
